using CSparse;
using CSparse.Complex.Factorization;
using CSparse.Storage;
using MathNet.Numerics.LinearAlgebra;
using Field = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace GpuCem.Solvers.Fdtd;

/// <summary>A mode at one frequency, unscaled.</summary>
/// <param name="Voltages">Along each live edge.</param>
/// <param name="Currents">(k²ε − CᵀνC)·e, which is k·β·η₀ times H × n̂ across each edge's width.</param>
/// <param name="IsAmbiguous">Whether another mode has the same β, and polarisation does not tell them apart.</param>
internal sealed record RawMode(Complex BetaSquared, Complex[] Voltages, Complex[] Currents, bool IsAmbiguous);

/// <summary>
/// The full-vector modes of a cross-section, on the very cells and media that the run steps. With Gauss's law in place
/// of the field along the line, β²·e = ν⊥⁻¹(k²ε − Cᵀν C)·e − G·ε∥⁻¹·Gᵀ·ε·e, where C is the curl and G the gradient in
/// the plane.
/// </summary>
internal static class ModeSolver
{
    /// <param name="wavenumber">ω/c as the time stepping sees it.</param>
    /// <param name="number">Which mode, from 1 by falling β².</param>
    public static RawMode Solve(CrossSection section, double frequency, double wavenumber, int number)
    {
        var (modes, shift, currentsOf) = Spectrum(section, frequency, wavenumber, number + 1);
        var chosen = modes[Math.Min(number, modes.Count) - 1];
        var alike = modes.FindAll(mode =>
            (mode.BetaSquared - chosen.BetaSquared).Magnitude < 1e-3 * Math.Max(shift, chosen.BetaSquared.Magnitude)
        );
        var polarised =
            alike.Count == 2
                ? Polarised(
                    section,
                    alike[0].Vector,
                    alike[1].Vector,
                    ReferenceEquals(chosen.Vector, alike[0].Vector) ? section.C : section.B
                )
                : null;
        Complex[] voltages = [.. polarised ?? chosen.Vector];
        return new(chosen.BetaSquared, voltages, currentsOf(voltages), alike.Count > 1 && polarised is null);
    }

    /// <summary>The first few modes, in whatever mixtures those of equal β are found.</summary>
    public static List<RawMode> Lowest(CrossSection section, double frequency, double wavenumber, int count)
    {
        var (modes, _, currentsOf) = Spectrum(section, frequency, wavenumber, count + 1, starts: count);
        return
        [
            .. modes
                .Take(count)
                .Select(mode => new RawMode(
                    mode.BetaSquared,
                    [.. mode.Vector],
                    currentsOf([.. mode.Vector]),
                    IsAmbiguous: false
                )),
        ];
    }

    /// <summary>
    /// Some modes by falling β², the bound on that, and the map from a mode's voltages to its currents.
    /// </summary>
    /// <param name="starts">How many modes of one β can be found.</param>
    private static (
        List<(Complex BetaSquared, Field Vector)> Modes,
        double Shift,
        Func<Complex[], Complex[]> CurrentsOf
    ) Spectrum(CrossSection section, double frequency, double wavenumber, int wanted, int starts = 2)
    {
        int count = section.Edges.Length;
        var (transverse, whole) = (
            new CoordinateStorage<Complex>(count, count, 9 * count),
            new CoordinateStorage<Complex>(count, count, 20 * count)
        );
        Complex[] permittivity =
        [
            .. section.Edges.Select(edge =>
                section.Response(edge, frequency) * section.Width(edge) / section.Length(edge)
            ),
        ];
        Complex[] permeability =
        [
            .. section.Edges.Select(edge =>
                section.Response(edge.Face(3 - section.Normal - edge.Axis), frequency)
                * section.Length(edge)
                / section.Width(edge)
            ),
        ];
        void AddTransverse(int row, int column, Complex value)
        {
            transverse.At(row, column, value);
            whole.At(row, column, permeability[row] * value);
        }

        // No mode is slower than light in the densest medium, so the wanted ones are those nearest to that.
        double shift =
            1.01
            * wavenumber
            * wavenumber
            * section.Edges.Select((_, e) => (permittivity[e] * permeability[e]).Magnitude).Max();
        for (int e = 0; e < count; e++)
        {
            AddTransverse(e, e, wavenumber * wavenumber * permittivity[e]);
            whole.At(e, e, -shift);
        }

        foreach (var face in section.Faces.Where(face => !section.Map[face].IsMetal))
        {
            var sides = section.Map.Grid.Extent(face);
            var stiffness = 1 / (section.Response(face, frequency) * sides[section.B] * sides[section.C]);
            var rim = face.Rim()
                .Select((edge, i) => (Number: section.Number(edge), Sign: i is 0 or 3 ? 1 : -1))
                .Where(side => side.Number >= 0)
                .ToList();
            rim.ForEach(row =>
                rim.ForEach(column => AddTransverse(row.Number, column.Number, -row.Sign * column.Sign * stiffness))
            );
        }

        foreach (var node in section.Nodes.Where(section.IsFree))
        {
            var capacity =
                section.Response(node, frequency) * section.Extent(node, section.B) * section.Extent(node, section.C);
            var star = section
                .Star(node)
                .Select(arm => (Number: section.Number(arm.Edge), arm.Sign))
                .Where(arm => arm.Number >= 0)
                .ToList();
            star.ForEach(row =>
                star.ForEach(column =>
                    whole.At(
                        row.Number,
                        column.Number,
                        -row.Sign * column.Sign * permittivity[column.Number] / capacity
                    )
                )
            );
        }

        var modes = Nearest(
                SparseLU.Create(
                    CompressedColumnStorage<Complex>.OfIndexed(whole),
                    ColumnOrdering.MinimumDegreeAtPlusA,
                    0.1
                ),
                section,
                wanted,
                starts
            )
            .Select(mode => (BetaSquared: shift + 1 / mode.Value, mode.Vector))
            .OrderByDescending(mode => mode.BetaSquared.Real)
            .ToList();
        var reaction = CompressedColumnStorage<Complex>.OfIndexed(transverse);
        Complex[] CurrentsOf(Complex[] voltages)
        {
            var currents = new Complex[count];
            reaction.Multiply(voltages, currents);
            return currents;
        }

        return (modes, shift, CurrentsOf);
    }

    /// <summary>
    /// The mixture of two modes of equal β that has no mean field along an axis, if they have a mean field at all.
    /// </summary>
    private static Field? Polarised(CrossSection section, Field first, Field second, int without)
    {
        Complex Mean(Field mode, int axis) =>
            section
                .Edges.Select((edge, e) => edge.Axis == axis ? mode[e] * section.Width(edge) : 0)
                .Aggregate(Complex.Add);
        var mixture = Mean(second, without) * first - Mean(first, without) * second;
        double size = section.Edges.Select((edge, e) => mixture[e].Magnitude * section.Width(edge)).Sum();
        return Mean(mixture, 3 - section.Normal - without).Magnitude > 0.1 * size ? mixture : null;
    }

    /// <summary>
    /// The largest eigenvalues of the shifted inverse, from a Krylov space of several vectors so that equal ones are
    /// found.
    /// </summary>
    private static IEnumerable<(Complex Value, Field Vector)> Nearest(
        SparseLU inverse,
        CrossSection section,
        int wanted,
        int starts
    )
    {
        int count = section.Edges.Length;
        var random = new Random(1);
        Complex[] Noise() =>
            [.. section.Edges.Select(edge => new Complex(section.Length(edge) * (random.NextDouble() - 0.3), 0))];
        Complex[] Inverse(Complex[] vector)
        {
            var image = new Complex[count];
            inverse.Solve(vector, image);
            return image;
        }

        var space = new ModeSpace(Inverse, Noise, [.. Enumerable.Range(0, starts).Select(_ => Noise())]);
        return space
            .Pairs(10 * (starts + wanted))
            .Take(wanted)
            .Select(pair => (pair.Value, CreateVector.Dense(space.VectorOf(pair))));
    }
}
