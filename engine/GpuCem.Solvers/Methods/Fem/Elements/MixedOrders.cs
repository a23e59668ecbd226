namespace GpuCem.Solvers.Fem;

/// <summary>
/// The orders of a mesh's edges and faces. Each has the highest order of the cells round it, and of what lies opposite
/// it in a periodic cell. So every cell has all the functions of its own order, and the tangential field is continuous.
/// </summary>
internal sealed class MixedOrders
{
    /// <summary>
    /// The singular integrals of <see cref="ApertureFace"/> and <see cref="SurfacePanel"/> know no higher polynomials.
    /// </summary>
    public const int HighestOnAperture = 2;

    private readonly VolumeMesh _volume;
    private readonly int[] _cells;
    private readonly int _lowest;

    /// <summary>The edges and faces whose order is not that of the lowest cell.</summary>
    private readonly Dictionary<FaceKey, int> _parts = [];

    /// <param name="cells">The order of each cell of the volume.</param>
    public MixedOrders(FemMesh mesh, int[] cells)
    {
        int[] live = [.. mesh.Cells.Select(cell => cells[cell]).DefaultIfEmpty(1)];
        (_volume, _cells, _lowest, Highest) = (mesh.Volume, cells, live.Min(), live.Max());
        foreach (var side in _volume.Sides().Where(side => mesh.IsLive(side.Cell) && cells[side.Cell] > _lowest))
        {
            foreach (var part in Parts(_volume.Ring(side)))
            {
                _parts[part] = Math.Max(Of(part), cells[side.Cell]);
            }
        }

        MatchOpposites(mesh);
        var aperture = mesh.Faces.Where(face => face.Kind == FaceKind.Open && mesh.HasAperture);
        foreach (var part in aperture.SelectMany(face => Parts(_volume.Ring(face.Side))))
        {
            if (Of(part) > HighestOnAperture)
            {
                _parts[part] = HighestOnAperture;
            }
        }
    }

    public int Highest { get; }

    public bool IsUniform => _parts.Count == 0;

    public static FaceKey Edge(int a, int b) => new(-1, -1, Math.Min(a, b), Math.Max(a, b));

    public int Of(FaceKey part) => _parts.GetValueOrDefault(part, _lowest);

    /// <summary>A cell's own order, which is that of its inside.</summary>
    public int Of(int cell) => _cells[cell];

    /// <summary>The highest order on a face and its edges.</summary>
    public int On(Side side) => IsUniform ? _lowest : Parts(_volume.Ring(side)).Max(Of);

    /// <summary>The highest order anywhere in a cell.</summary>
    public int Within(int cell) =>
        IsUniform
            ? _lowest
            : Math.Max(_cells[cell], Enumerable.Range(0, _volume.FaceCount(cell)).Max(face => On(new(cell, face))));

    /// <summary>A face and its edges.</summary>
    private static IEnumerable<FaceKey> Parts(int[] ring) =>
        ring.Select((node, i) => Edge(node, ring[(i + 1) % ring.Length])).Append(MeshDraft.Key(ring));

    /// <summary>An edge of the periodic cell itself has three images, so this goes on until nothing changes.</summary>
    private void MatchOpposites(FemMesh mesh)
    {
        var pairs = mesh
            .Periodic.Twins.Keys.Where(_ => !IsUniform)
            .SelectMany(side => Parts(_volume.Ring(side)).Zip(Parts(mesh.OppositeRing(side))))
            .ToList();
        while (pairs.FindAll(pair => Of(pair.First) != Of(pair.Second)) is { Count: > 0 } unequal)
        {
            foreach (var (first, second) in unequal)
            {
                _parts[first] = _parts[second] = Math.Max(Of(first), Of(second));
            }
        }
    }
}
