using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The fields that repeat with a phase. Each unknown on a high periodic face follows those opposite it, so all the
/// unknowns are x = P·y of the free ones, and a field goes as exp(−jk·r) from cell to cell.
/// </summary>
internal sealed class BlochSpace
{
    private readonly EdgeSpace _space;
    private readonly Dictionary<int, List<Link>> _links = [];
    private readonly HashSet<int> _onMetal = [EdgeSpace.OnMetal];

    public BlochSpace(EdgeSpace space, PeriodicSides sides)
    {
        _space = space;
        foreach (
            var (side, twin) in sides.Twins.Where(pair =>
                space.Mesh.IsLive(pair.Key.Cell) && space.Mesh.IsLive(pair.Value.Cell)
            )
        )
        {
            Join(side, twin, sides.Shift(side));
        }

        // Metal that only touches one side holds the field opposite it at zero too, and so on round an edge of the
        // cell.
        bool IsHeld(List<Link> links) => links.Exists(link => link.Parts.All(part => _onMetal.Contains(part.Unknown)));
        while (
            _links.Where(each => !_onMetal.Contains(each.Key) && IsHeld(each.Value)).Select(each => each.Key).ToList()
                is { Count: > 0 } held
        )
        {
            _onMetal.UnionWith(held);
        }

        Rows = new Link[space.Count];
        for (int unknown = 0; unknown < space.Count; unknown++)
        {
            if (!_onMetal.Contains(unknown) && Leader(unknown) is null)
            {
                Rows[unknown] = new(default, [(Count++, 1)]);
            }
        }

        for (int unknown = 0; unknown < space.Count; unknown++)
        {
            Resolve(unknown);
        }
    }

    /// <summary>The free unknowns.</summary>
    public int Count { get; }

    /// <summary>Each unknown in the free ones.</summary>
    public Link[] Rows { get; }

    /// <summary>The phase of each row of P.</summary>
    public Complex[] Phases(Vec3 wavevector) =>
        Array.ConvertAll(Rows, row => Complex.FromPolarCoordinates(1, wavevector.Dot(row.Shift)));

    /// <summary>Pᴴ·vector.</summary>
    public Complex[] Restrict(Complex[] vector, Complex[] phases)
    {
        var free = new Complex[Count];
        for (int i = 0; i < Rows.Length; i++)
        {
            foreach (var (unknown, weight) in Rows[i].Parts)
            {
                free[unknown] += weight * Complex.Conjugate(phases[i]) * vector[i];
            }
        }

        return free;
    }

    /// <summary>P·free.</summary>
    public Complex[] Expand(Complex[] free, Complex[] phases)
    {
        var vector = new Complex[Rows.Length];
        for (int i = 0; i < Rows.Length; i++)
        {
            foreach (var (unknown, weight) in Rows[i].Parts)
            {
                vector[i] += weight * phases[i] * free[unknown];
            }
        }

        return vector;
    }

    /// <summary>What an unknown on a high face follows.</summary>
    private Link? Leader(int unknown) => _links.GetValueOrDefault(unknown)?.Find(link => link.Shift.Smallest < 0);

    private Link Resolve(int unknown)
    {
        if (_onMetal.Contains(unknown))
        {
            return unknown < 0 ? Link.None : Rows[unknown] = Link.None;
        }

        if (Rows[unknown] is null && Leader(unknown) is { } link)
        {
            var parts = link.Parts.Select(part => (Row: Resolve(part.Unknown), part.Weight)).ToList();
            Rows[unknown] = new(
                link.Shift + parts[0].Row.Shift,
                [.. parts.SelectMany(part => part.Row.Parts.Select(free => (free.Unknown, free.Weight * part.Weight)))]
            );
        }

        return Rows[unknown];
    }

    /// <summary>
    /// Finds a face's unknowns in its twin's. The two order their nodes differently, which turns and mixes their
    /// functions, and a least-squares fit finds how.
    /// </summary>
    private void Join(Side side, Side twin, Vec3 shift)
    {
        const double Rounding = 1e-9;
        var own = _space.Traces(side, _space.Mesh.Volume.Ring(side));
        var theirs = _space.Traces(twin, _space.Mesh.OppositeRing(side));
        var factors = CreateMatrix
            .DenseOfRowArrays(own.Samples)
            .QR()
            .Solve(CreateMatrix.DenseOfRowArrays(theirs.Samples))
            .Map(factor => Math.Abs(factor - Math.Round(factor)) < Rounding ? Math.Round(factor) : factor);
        foreach (var (i, unknown) in own.Unknowns.Index().Where(each => each.Item != EdgeSpace.OnMetal))
        {
            var parts = theirs
                .Unknowns.Select((other, j) => (Unknown: other, Weight: factors[i, j]))
                .Where(part => part.Weight != 0);
            _links.TryAdd(unknown, []);
            _links[unknown].Add(new(shift, [.. parts]));
        }
    }
}

/// <summary>An unknown as exp(jk·shift) times a sum of others, which lie that shift away.</summary>
internal sealed record Link(Vec3 Shift, (int Unknown, double Weight)[] Parts)
{
    public static Link None { get; } = new(default, []);
}
