namespace GpuCem.Solvers.Nystrom;

/// <summary>The curved faces of a mesh file, through their nodes in Gmsh's order.</summary>
internal static class GmshFaces
{
    private const int HighestOrder = 10,
        Serendipity = 8;

    /// <summary>The order of a block's faces, or null if they have no complete set of nodes.</summary>
    public static int? Order(ElementBlock block) =>
        block is { Shape: ElementShape.Quadrilateral, NodesPerElement: Serendipity }
            ? 2
            : Enumerable
                .Range(1, HighestOrder)
                .Cast<int?>()
                .FirstOrDefault(order => Lattice(block.Shape, order!.Value).Count() == block.NodesPerElement);

    public static IEnumerable<Face> Of(UnstructuredMesh mesh, ElementBlock block)
    {
        int order = Order(block)!.Value;
        var fit = new FaceFit(block.Shape == ElementShape.Triangle, order, [.. Lattice(block.Shape, order)]);
        return from numbers in block.Nodes.Chunk(block.NodesPerElement)
            let nodes = Completed(Array.ConvertAll(numbers, number => mesh.Nodes[number]))
            select new Face(nodes[..Elements.CornerCount(block.Shape)], fit.Through(nodes), order);
    }

    /// <summary>A quadrilateral of eight nodes implies the ninth.</summary>
    private static Vec3[] Completed(Vec3[] nodes) =>
        nodes.Length == Serendipity
            ? [.. nodes, nodes.Select((node, i) => (i < 4 ? -0.25 : 0.5) * node).Aggregate((a, b) => a + b)]
            : nodes;

    /// <summary>Gmsh lists the corners, then each side in turn, and then the inside as a face of lower order.</summary>
    private static IEnumerable<(int I, int J)> Lattice(ElementShape shape, int order)
    {
        if (order <= 0)
        {
            return order == 0 ? [(0, 0)] : [];
        }

        bool isTriangle = shape == ElementShape.Triangle;
        (int I, int J)[] corners = isTriangle ? [(0, 0), (1, 0), (0, 1)] : [(0, 0), (1, 0), (1, 1), (0, 1)];
        var onSides =
            from side in corners.Zip([.. corners[1..], corners[0]])
            from step in Enumerable.Range(1, order - 1)
            select (
                (order - step) * side.First.I + step * side.Second.I,
                (order - step) * side.First.J + step * side.Second.J
            );
        return
        [
            .. corners.Select(corner => (order * corner.I, order * corner.J)),
            .. onSides,
            .. Lattice(shape, order - (isTriangle ? 3 : 2)).Select(node => (node.I + 1, node.J + 1)),
        ];
    }
}
