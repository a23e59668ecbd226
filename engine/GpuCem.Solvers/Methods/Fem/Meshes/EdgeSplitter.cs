namespace GpuCem.Solvers.Fem;

/// <summary>A mesh whose cells are parts of another's.</summary>
/// <param name="Parents">The cell that each is a part of.</param>
/// <param name="Middles">The middle of each edge of a curved cell.</param>
/// <param name="ParentSides">The side that a side is a part of, if there is one.</param>
internal sealed record SplitMesh(
    VolumeMesh Volume,
    int[] Parents,
    List<(int From, int To, Vec3 At)> Middles,
    Func<Side, Side?> ParentSides
);

/// <summary>
/// Halves some edges of a mesh, and keeps it conforming. Edges that are parallel in a prism or a brick, or opposite in
/// a periodic cell, form a family that is halved together. Every cell is cut by its families from the longest on, so
/// both sides of a face cut it alike. New nodes lie on the old cells' curved edges and faces.
/// </summary>
internal sealed class EdgeSplitter
{
    /// <summary>
    /// A triangle or a tetrahedron in which an edge under this share of the longest is halved has that one halved too.
    /// </summary>
    private const double Slender = 0.3;

    private readonly FemMesh _mesh;
    private readonly VolumeMesh _volume;
    private readonly Dictionary<FaceKey, int> _edges = [];
    private readonly DisjointSets _families;

    /// <summary>The longest edge of each family.</summary>
    private readonly Dictionary<int, double> _lengths = [];
    private readonly HashSet<int> _halved = [];

    /// <summary>New nodes, by the cell or the corners that they are the middle of.</summary>
    private readonly Dictionary<FaceKey, int> _made = [];

    private EdgeSplitter(FemMesh mesh)
    {
        (_mesh, _volume) = (mesh, mesh.Volume);
        foreach (var edge in AllCells.SelectMany(mesh.EdgesOf))
        {
            _edges.TryAdd(MixedOrders.Edge(edge.From, edge.To), _edges.Count);
        }

        _families = new(_edges.Count);
        JoinParallel();
        JoinOpposite();
        foreach (var (edge, number) in _edges)
        {
            int family = _families.Find(number);
            double length = (_volume.Nodes[edge.C] - _volume.Nodes[edge.D]).Length;
            _lengths[family] = Math.Max(_lengths.GetValueOrDefault(family), length);
        }
    }

    private IEnumerable<int> AllCells => Enumerable.Range(0, _volume.Count);

    public static SplitMesh Halve(FemMesh mesh, IEnumerable<CellEdge> edges)
    {
        var splitter = new EdgeSplitter(mesh);
        splitter._halved.UnionWith(edges.Select(splitter.Family));
        splitter.KeepShapes();
        return splitter.Split();
    }

    /// <summary>The parts of a piece of a cell, each by its corners in the whole cell's reference.</summary>
    /// <param name="cuts">The pairs of coordinates whose edges are halved, in their turn.</param>
    private static IEnumerable<Vec3[]> Pieces(ReferenceCell cell, Vec3[] piece, int[] cuts)
    {
        if (cuts is not [var cut, .. var later])
        {
            return [piece];
        }

        Vec3 Middle(int corner) =>
            0.5 * (piece[corner] + piece[Array.IndexOf(cell.CornerMasks, cell.CornerMasks[corner] ^ cut)]);
        int[] ends = [cut & -cut, cut & cut - 1];
        return ends.SelectMany(moved =>
            Pieces(
                cell,
                [.. piece.Select((at, corner) => (cell.CornerMasks[corner] & moved) != 0 ? Middle(corner) : at)],
                Array.FindAll(later, other => (other & moved) == 0)
            )
        );
    }

    private int Number(int from, int to) => _edges[MixedOrders.Edge(from, to)];

    private int Family(CellEdge edge) => _families.Find(Number(edge.From, edge.To));

    private void JoinParallel()
    {
        foreach (var parallel in AllCells.SelectMany(cell => _mesh.EdgesOf(cell).GroupBy(edge => edge.Direction)))
        {
            int[] numbers = [.. parallel.Select(edge => Number(edge.From, edge.To))];
            Array.ForEach(numbers, number => _families.Join(numbers[0], number));
        }
    }

    private void JoinOpposite()
    {
        foreach (var side in _mesh.Periodic.Twins.Keys)
        {
            var (own, other) = (_volume.Ring(side), _mesh.OppositeRing(side));
            for (int i = 0, last = own.Length - 1; i < own.Length; last = i++)
            {
                _families.Join(Number(own[last], own[i]), Number(other[last], other[i]));
            }
        }
    }

    /// <summary>Halves the longest edges of the simplices that would else grow too slender.</summary>
    private void KeepShapes()
    {
        var rules = (
            from cell in AllCells
            let simplex = ReferenceCell.Of(_volume.Shape(cell)).Factors[0]
            let edges = Array.FindAll(_mesh.EdgesOf(cell), edge => (edge.Direction & simplex) != 0)
            let longest = edges.MaxBy(edge => edge.Length)
            from edge in edges
            where edge.Length < Slender * longest.Length
            select (If: Family(edge), Then: Family(longest))
        ).ToLookup(rule => rule.If, rule => rule.Then);
        var waiting = new Stack<int>(_halved);
        while (waiting.TryPop(out int family))
        {
            rules[family].Where(_halved.Add).ToList().ForEach(waiting.Push);
        }
    }

    private SplitMesh Split()
    {
        var draft = new MeshDraft([.. _volume.Nodes]);
        var (middles, parentFaces) = (new List<(int, int, Vec3)>(), new Dictionary<(int, FaceKey), int>());
        foreach (int parent in AllCells)
        {
            var (cell, map) = (ReferenceCell.Of(_volume.Shape(parent)), _mesh.Map(parent));
            foreach (var piece in Pieces(cell, cell.Corners, Cuts(parent)))
            {
                int[] between = Array.ConvertAll(piece, at => CornersRound(cell, at));
                int[] nodes = [.. piece.Select((at, i) => Node(draft.Nodes, parent, between[i], () => map.At(at).At))];

                // An element below zero is in no file, and carries the parent through the mesh's new numbering.
                draft.Add(cell.Shape, nodes, _volume.Material(parent), ~parent);
                middles.AddRange(
                    from edge in map.IsCurved ? cell.Edges : []
                    select (nodes[edge.From], nodes[edge.To], map.At(0.5 * (piece[edge.From] + piece[edge.To])).At)
                );
                foreach (var (face, ring) in OuterFaces(cell.Shape, between, nodes))
                {
                    parentFaces[(parent, MeshDraft.Key(ring))] = face;
                    if (_volume.WallAt(new(parent, face)) is { } wall)
                    {
                        draft.AddWall(wall, ring);
                    }
                }
            }
        }

        var volume = new VolumeMesh(draft);
        int[] parents = [.. Enumerable.Range(0, volume.Count).Select(cell => ~volume.Element(cell))];
        return new(volume, parents, middles, side =>
            parentFaces.TryGetValue((parents[side.Cell], volume.Key(side)), out int face)
                ? new Side(parents[side.Cell], face)
                : null
        );
    }

    private int[] Cuts(int cell) =>
        [
            .. _mesh
                .EdgesOf(cell)
                .Where(edge => _halved.Contains(Family(edge)))
                .OrderByDescending(edge => (_lengths[Family(edge)], Family(edge), edge.Length))
                .Select(edge => edge.Direction)
                .Distinct(),
        ];

    /// <summary>A bit for each corner of the edge, face or cell that a reference point lies inside.</summary>
    private static int CornersRound(ReferenceCell cell, Vec3 at) =>
        cell.CornerMasks.Select((mask, corner) => cell.Monomial(mask, at).Value > 0 ? 1 << corner : 0).Sum();

    /// <summary>The faces of a piece that lie in a face of the whole cell, with that face's number.</summary>
    private static IEnumerable<(int Face, int[] Ring)> OuterFaces(ElementShape shape, int[] between, int[] nodes) =>
        from own in Elements.Faces(shape)
        let reach = own.Aggregate(0, (mask, corner) => mask | between[corner])
        let face = Array.FindIndex(Elements.Faces(shape), whole => (reach & ~ShapePolynomial.MaskOf(whole)) == 0)
        where face >= 0
        select (face, Array.ConvertAll(own, corner => nodes[corner]));

    private int Node(List<Vec3> nodes, int cell, int corners, Func<Vec3> place)
    {
        if (BitOperations.IsPow2(corners))
        {
            return _volume.Corners(cell)[BitOperations.TrailingZeroCount(corners)];
        }

        var key = _mesh.Key(cell, corners);
        if (_made.TryAdd(key, nodes.Count))
        {
            nodes.Add(place());
        }

        return _made[key];
    }
}
