using System.Collections.Concurrent;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// Nédélec's curl-conforming functions of the first kind, in a hierarchy that keeps gradients apart. They are oriented
/// by the order of the mesh's node numbers, so cells of any shape and order agree on the faces that they share.
/// </summary>
internal sealed class EdgeBasis
{
    public const int HighestOrder = 5;

    private static readonly ConcurrentDictionary<(ReferenceCell, int, int), EdgeBasis> Known = [];

    private readonly int[] _ranks;
    private readonly (Vec3 Value, Vec3 Curl)[][]? _atRule;

    private EdgeBasis(ReferenceCell cell, int order, int[] ranks)
    {
        (Cell, Order, _ranks) = (cell, order, ranks);
        var entities = Enumerable
            .Range(1, cell.Factors.Sum())
            .Where(mask => cell.Factors.All(factor => (mask & factor) != 0));
        Functions = [.. entities.SelectMany(FunctionsOf)];

        // Prisms and bricks can be numbered in thousands of ways, and at a high order each table takes megabytes.
        _atRule = order <= 2 || cell.Factors.Length == 1 ? AtRule : null;
    }

    /// <summary>The cell, with a rule that suits the order.</summary>
    public ReferenceCell Cell { get; }

    public int Order { get; }

    public EdgeFunction[] Functions { get; }

    /// <summary>[point of the cell's rule][function]. A large table is made anew at each call.</summary>
    public (Vec3 Value, Vec3 Curl)[][] AtRule => _atRule ?? Array.ConvertAll(Cell.Rule, point => At(point.At));

    public static EdgeBasis Of(ElementShape shape, int order, ReadOnlySpan<int> nodes) =>
        Of(ReferenceCell.Of(shape, order), order, nodes);

    /// <summary>The functions of the triangle or quadrilateral that a prism or a brick is swept from.</summary>
    /// <param name="nodes">Those of the prism or the brick.</param>
    public static EdgeBasis OfSection(ElementShape shape, int order, ReadOnlySpan<int> nodes) =>
        Of(ReferenceCell.Section(shape, order), order, nodes);

    /// <summary>Every function and its curl at a point of the reference cell.</summary>
    public (Vec3 Value, Vec3 Curl)[] At(Vec3 point)
    {
        var coordinates = Cell.Coordinates(point);
        return Array.ConvertAll(Functions, function => function.At(coordinates));
    }

    /// <summary>
    /// For each function that is a gradient the bubble that it is the gradient of, and zero for the others. With the
    /// corners' weights these span the continuous scalars of the same order.
    /// </summary>
    public double[] Potentials(Vec3 point)
    {
        var coordinates = Cell.Coordinates(point);
        return Array.ConvertAll(Functions, function =>
            function.Kind == FunctionKind.Gradient ? function.Scalar.At(coordinates).Value : 0
        );
    }

    private static EdgeBasis Of(ReferenceCell cell, int order, ReadOnlySpan<int> nodes)
    {
        var (ranks, key) = (new int[nodes.Length], 0);
        for (int i = 0; i < nodes.Length; i++)
        {
            foreach (int node in nodes)
            {
                ranks[i] += node < nodes[i] ? 1 : 0;
            }

            key = nodes.Length * key + ranks[i];
        }

        return Known.GetOrAdd((cell, order, key), _ => new(cell, order, ranks));
    }

    private static IEnumerable<int> Bits(int mask) => Enumerable.Range(0, 8).Where(bit => (mask >> bit & 1) != 0);

    /// <param name="entity">The coordinates that do not vanish on a corner, an edge, a face or the whole cell.</param>
    private IEnumerable<EdgeFunction> FunctionsOf(int entity)
    {
        int absent = Cell.Factors.Sum() & ~entity;
        int[] corners = [.. Enumerable.Range(0, _ranks.Length).Where(i => (Cell.CornerMasks[i] & absent) == 0)];
        int origin = Cell.CornerMasks[corners.MinBy(corner => _ranks[corner])];
        int RankAlong(int factor, int coordinate) =>
            _ranks[Array.IndexOf(Cell.CornerMasks, origin & ~factor | 1 << coordinate)];

        // The factors that the entity extends along, each with its coordinates by rising node number.
        int[][] spans =
        [
            .. Cell
                .Factors.Select(factor =>
                    (
                        Factor: factor,
                        Ends: Bits(entity & factor).OrderBy(coordinate => RankAlong(factor, coordinate)).ToArray()
                    )
                )
                .Where(span => span.Ends.Length > 1)
                .OrderBy(span => RankAlong(span.Factor, span.Ends[1]))
                .Select(span => span.Ends),
        ];
        return EdgeFunction
            .Inside(spans, entity & ~spans.Sum(ShapePolynomial.MaskOf), Order)
            .Select((function, index) => function with { Corners = ShapePolynomial.MaskOf(corners), Index = index });
    }
}
