namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// Numbers the unknowns of a section, the transverse ones first. The first-order edge functions on a spanning tree
/// give way to the gradients of the nodes' weights, whose curl is exactly zero. Rounding in the curls then cannot swamp
/// the quasi-static field of a line that is a millionth of a wavelength wide.
/// </summary>
internal sealed class SectionSpace
{
    /// <summary>Stands in a triangle's list for a function that is left out.</summary>
    public const int None = -1;

    private readonly Dictionary<(int From, int To, int Index), int> _numbers = [];

    public SectionSpace(SectionMesh mesh)
    {
        Mesh = mesh;

        // All the nodes of a perfect conductor have one potential.
        var potentials = mesh.JoinedBy(wall => wall.IsPec);
        var (tree, pieces) = SpanningTree(mesh);
        int Potential(int node) =>
            potentials.Find(node) is var own && own != pieces.Find(node) ? Number((own, own, 0)) : None;
        int OfFunction(int cell, EdgeFunction function)
        {
            int edge = SectionBasis.EdgeOf(function);
            if (edge < 0)
            {
                return Count++;
            }

            var (from, to) = mesh.Cells[cell].Ends(edge);
            bool isOnTree = function.Kind == FunctionKind.Whitney && tree.Contains((from, to));
            return isOnTree || mesh.Cells[cell].Walls[edge] is { IsPec: true }
                ? None
                : Number((from, to, function.Index));
        }

        var transverse = mesh
            .Cells.Select(
                int[] (cell, index) =>
                    [
                        .. cell.Nodes.Select(Potential),
                        .. SectionBasis.Functions.Select(function => OfFunction(index, function)),
                    ]
            )
            .ToList();
        TransverseCount = Count;
        _numbers.Clear();
        var onMetal = NodesOnMetal(mesh);
        Unknowns =
        [
            .. mesh.Cells.Select(
                int[] (cell, index) =>
                    [
                        .. transverse[index],
                        .. cell.Nodes.Select(node => onMetal.Contains(node) ? None : Number((node, node, 0))),
                        .. SectionBasis.Bubbles.Select(bubble => OfFunction(index, SectionBasis.Functions[bubble])),
                    ]
            ),
        ];
        Fronts = new(Unknowns, mesh.Cells.ConvertAll(cell => cell.Middle), Count);
    }

    public SectionMesh Mesh { get; }

    public int Count { get; private set; }

    public int TransverseCount { get; }

    /// <summary>
    /// For each triangle and each function of <see cref="SectionBasis"/>. A potential may come twice.
    /// </summary>
    public int[][] Unknowns { get; }

    public FrontTree Fronts { get; }

    private static HashSet<int> NodesOnMetal(SectionMesh mesh) =>
        [
            .. from edge in SectionMesh.EdgesOf(mesh.Cells)
            where mesh.Cells[edge.Cell].Walls[edge.Edge] is { IsPec: true }
            let ends = mesh.Cells[edge.Cell].Ends(edge.Edge)
            from node in new[] { ends.From, ends.To }
            select node,
        ];

    /// <summary>
    /// Kruskal's tree, with each perfect conductor as one node. It takes the shortest edges first, so that the loop
    /// which a short edge closes is small. Each connected piece of the mesh has its potential zero at its root.
    /// </summary>
    private static (HashSet<(int, int)> Edges, DisjointSets Pieces) SpanningTree(SectionMesh mesh)
    {
        var pieces = mesh.JoinedBy(wall => wall.IsPec);
        HashSet<(int, int)> tree = [];
        var edges = SectionMesh.EdgesOf(mesh.Cells).Select(edge => mesh.Cells[edge.Cell].Ends(edge.Edge));
        foreach (var (from, to) in edges.OrderBy(edge => (mesh.Nodes[edge.To] - mesh.Nodes[edge.From]).Magnitude))
        {
            if (pieces.Find(from) != pieces.Find(to))
            {
                pieces.Join(from, to);
                tree.Add((from, to));
            }
        }

        return (tree, pieces);
    }

    private int Number((int, int, int) key) =>
        _numbers.TryGetValue(key, out int known) ? known : _numbers[key] = Count++;
}
