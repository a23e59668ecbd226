namespace GpuCem.Solvers.Nystrom;

/// <summary>The curved faces of a mesh file, through evenly spaced nodes in Gmsh's order.</summary>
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
        var lattice = Lattice(block.Shape, order).ToArray();
        foreach (int[] numbers in block.Nodes.Chunk(block.NodesPerElement))
        {
            var nodes = Completed(Array.ConvertAll(numbers, number => mesh.Nodes[number]));
            Vec3 At(double s, double t)
            {
                var sum = nodes[0];
                for (int n = 1; n < nodes.Length; n++)
                {
                    var (i, j) = lattice[n];
                    double rest =
                        block.Shape == ElementShape.Triangle
                            ? Silvester(order - i - j, order * (1 - s - t))
                            : Silvester(order - i, order * (1 - s)) * Silvester(order - j, order * (1 - t));
                    sum += Silvester(i, order * s) * Silvester(j, order * t) * rest * (nodes[n] - nodes[0]);
                }

                return sum;
            }

            yield return new(nodes[..Elements.CornerCount(block.Shape)], At, order);
        }
    }

    /// <summary>The polynomial that is 1 at x = i and vanishes at the whole numbers below: Gedney's equation 14.</summary>
    private static double Silvester(int i, double x)
    {
        double product = 1;
        for (int k = 0; k < i; k++)
        {
            product *= (x - k) / (k + 1);
        }

        return product;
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
