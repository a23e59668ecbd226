namespace GpuCem.Solvers.Fem;

/// <summary>
/// The orders of a mesh's edges and faces. Each has the lowest order of the cells round it, and of what lies opposite it
/// in a periodic cell, so the tangential field stays continuous.
/// </summary>
internal sealed class MixedOrders
{
    /// <summary>The singular integrals of an aperture are for polynomials of this order.</summary>
    public const int HighestOnAperture = 2;

    private readonly int[] _cells;

    /// <summary>The edges and faces that are below the highest order.</summary>
    private readonly Dictionary<FaceKey, int> _lowered = [];

    /// <param name="cells">The order of each cell of the volume.</param>
    public MixedOrders(FemMesh mesh, int[] cells)
    {
        (_cells, Highest) = (cells, mesh.Cells.Select(cell => cells[cell]).DefaultIfEmpty(1).Max());
        var volume = mesh.Volume;
        foreach (var side in volume.Sides().Where(side => mesh.IsLive(side.Cell) && cells[side.Cell] < Highest))
        {
            Lower(volume.Ring(side), cells[side.Cell]);
        }

        foreach (var face in mesh.Faces.Where(face => mesh.HasAperture && face.Kind == FaceKind.Open))
        {
            Lower(volume.Ring(face.Side), HighestOnAperture);
        }

        MatchOpposites(mesh);
        Lowest = _lowered.Values.DefaultIfEmpty(Highest).Min();
    }

    public int Highest { get; }

    public int Lowest { get; }

    public static FaceKey Edge(int a, int b) => new(-1, -1, Math.Min(a, b), Math.Max(a, b));

    public int Of(FaceKey part) => _lowered.GetValueOrDefault(part, Highest);

    /// <summary>The order of a part of a cell, which may be its inside.</summary>
    public int Of(FaceKey part, int cell) => Math.Min(_cells[cell], Of(part));

    /// <summary>A face and its edges.</summary>
    private static IEnumerable<FaceKey> Parts(int[] ring) =>
        ring.Select((node, i) => Edge(node, ring[(i + 1) % ring.Length])).Append(MeshDraft.Key(ring));

    private void Lower(int[] ring, int order)
    {
        foreach (var part in Parts(ring).Where(part => order < Of(part)))
        {
            _lowered[part] = order;
        }
    }

    /// <summary>An edge of the periodic cell itself has three images, so this goes on until nothing changes.</summary>
    private void MatchOpposites(FemMesh mesh)
    {
        var pairs = mesh
            .Periodic.Twins.Keys.Where(_ => _lowered.Count > 0)
            .SelectMany(side => Parts(mesh.Volume.Ring(side)).Zip(Parts(mesh.OppositeRing(side))))
            .ToList();
        while (pairs.FindAll(pair => Of(pair.First) != Of(pair.Second)) is { Count: > 0 } unequal)
        {
            foreach (var (first, second) in unequal)
            {
                _lowered[first] = _lowered[second] = Math.Min(Of(first), Of(second));
            }
        }
    }
}
