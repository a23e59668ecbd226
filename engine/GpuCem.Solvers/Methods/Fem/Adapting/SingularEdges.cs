namespace GpuCem.Solvers.Fem;

/// <summary>
/// The edges of a mesh at which the field has no bound: the rims of sheets, the sharp edges of metal and dielectrics,
/// and the lines where metal ends on a magnetic wall or an aperture. No order makes up for large cells there.
/// </summary>
internal sealed class SingularEdges
{
    /// <summary>
    /// A wedge is singular beyond π between like walls, and beyond π/2 between unlike ones. The facets of a curved
    /// surface exceed those a little, so an angle must be this many times as large.
    /// </summary>
    private const double Sharp = 1.3;

    private readonly FemMesh _mesh;
    private readonly VolumeMesh _volume;
    private readonly HashSet<Side> _open;
    private readonly HashSet<FaceKey> _edges = [];
    private readonly HashSet<int> _nodes;

    public SingularEdges(FemMesh mesh)
    {
        (_mesh, _volume) = (mesh, mesh.Volume);
        _open = [.. mesh.Faces.Where(face => face.Kind is FaceKind.Open or FaceKind.Port).Select(face => face.Side)];
        foreach (var side in _volume.Sides().Where(side => mesh.IsLive(side.Cell) && BorderAt(side) != Border.None))
        {
            var edges = HuygensSurface.Edges(_volume.Ring(side)).Where(edge => IsSingular(side, edge.From, edge.To));
            _edges.UnionWith(edges.Select(edge => MixedOrders.Edge(edge.From, edge.To)));
        }

        _nodes = [.. _edges.SelectMany(edge => new[] { edge.C, edge.D })];
    }

    private enum Border
    {
        None,
        Interface,
        Metal,
        Magnetic,
        Aperture,

        /// <summary>A port, a periodic side or an absorbing condition, beyond which the model goes on.</summary>
        Cut,
    }

    /// <summary>The corners of a cell that lie on a singular edge.</summary>
    public int[] NodesOf(int cell) => Array.FindAll(_volume.Corners(cell).ToArray(), _nodes.Contains);

    /// <summary>The edges that leave the singular ones at some of their nodes.</summary>
    public IEnumerable<CellEdge> Spokes(HashSet<int> nodes) =>
        from cell in _mesh.Cells
        where NodesOf(cell).Any(nodes.Contains)
        from edge in _mesh.FreeEdgesOf(cell)
        where
            (nodes.Contains(edge.From) || nodes.Contains(edge.To))
            && !_edges.Contains(MixedOrders.Edge(edge.From, edge.To))
        select edge;

    private Border BorderAt(Side side) =>
        _open.Contains(side)
            ? _mesh.HasAperture && _volume.WallAt(side) == Boundary.Absorbing
                ? Border.Aperture
                : Border.Cut
            : _volume.WallAt(side) is { } wall
                ? wall switch
                {
                    Boundary.Pec => Border.Metal,
                    Boundary.Pmc => Border.Magnetic,
                    _ => Border.Cut,
                }
                : _volume.Across(side) is not { } other || !_mesh.IsLive(other.Cell)
                    ? Border.Metal
                    : _volume.Medium(other.Cell) != _volume.Medium(side.Cell)
                        ? Border.Interface
                        : Border.None;

    /// <summary>Turns about an edge from a border to the next. Only a turn from an interface ends at one.</summary>
    private bool IsSingular(Side side, int from, int to)
    {
        var (start, angle) = (BorderAt(side), 0.0);
        while (true)
        {
            var next = OtherSide(side, from, to);
            angle += Math.Acos(Math.Clamp(-Normal(side).Dot(Normal(next)), -1, 1));
            var end = BorderAt(next);
            if (end != Border.None && (end != Border.Interface || start == Border.Interface))
            {
                return (start, end) switch
                {
                    (Border.Metal, Border.Aperture) => true,
                    (Border.Metal, Border.Magnetic) => angle > Sharp * Math.PI / 2,
                    (Border.Metal or Border.Magnetic or Border.Interface, _) => end == start && angle > Sharp * Math.PI,
                    _ => false,
                };
            }

            side = _volume.Across(next)!.Value;
        }
    }

    private Vec3 Normal(Side side) => _volume.Face(side).Area.Normalized();

    /// <summary>The other face of the same cell at an edge.</summary>
    private Side OtherSide(Side side, int from, int to) =>
        Enumerable
            .Range(0, _volume.FaceCount(side.Cell))
            .Select(face => new Side(side.Cell, face))
            .First(other =>
                other != side && _volume.Ring(other) is var ring && ring.Contains(from) && ring.Contains(to)
            );
}
