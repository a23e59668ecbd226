using System.Collections.Concurrent;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// A cell as a product of simplices: a tetrahedron is one, a prism is a triangle times a line, and a brick is three
/// lines. Each factor has barycentric coordinates λ, and a product of distinct ones is written as a mask with a bit for
/// each.
/// </summary>
internal sealed class ReferenceCell
{
    private static readonly ConcurrentDictionary<
        (ReferenceCell Like, int Order, bool IsSection),
        ReferenceCell
    > Known = [];

    private static readonly ReferenceCell Tetrahedron = new(
        ElementShape.Tetrahedron,
        [0b1111],
        [(1, (-1, -1, -1)), (0, (1, 0, 0)), (0, (0, 1, 0)), (0, (0, 0, 1))],
        [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
        CellRules.Volume(ElementShape.Tetrahedron, 2),
        [(0, 1), (1, 2), (0, 2), (0, 3), (2, 3), (1, 3)]
    );

    private static readonly ReferenceCell Prism = new(
        ElementShape.Prism,
        [0b00111, 0b11000],
        [(1, (-1, -1, 0)), (0, (1, 0, 0)), (0, (0, 1, 0)), (1, (0, 0, -1)), (0, (0, 0, 1))],
        [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (0, 1, 1)],
        CellRules.Volume(ElementShape.Prism, 2),
        [(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (3, 5), (4, 5)]
    );

    private static readonly ReferenceCell Brick = new(
        ElementShape.Hexahedron,
        [0b000011, 0b001100, 0b110000],
        [(1, (-1, 0, 0)), (0, (1, 0, 0)), (1, (0, -1, 0)), (0, (0, 1, 0)), (1, (0, 0, -1)), (0, (0, 0, 1))],
        [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)],
        CellRules.Volume(ElementShape.Hexahedron, 2),
        [(0, 1), (0, 3), (0, 4), (1, 2), (1, 5), (2, 3), (2, 6), (3, 7), (4, 5), (4, 7), (5, 6), (6, 7)]
    );

    private readonly (double Offset, Vec3 Gradient)[] _coordinates;

    private ReferenceCell(
        ElementShape shape,
        int[] factors,
        (double, Vec3)[] coordinates,
        Vec3[] corners,
        WeightedPoint[] rule,
        (int, int)[] edges
    )
    {
        (Shape, Factors, _coordinates, Corners, Rule, Edges) = (shape, factors, coordinates, corners, rule, edges);
        CornerMasks = Array.ConvertAll(corners, corner =>
            Enumerable.Range(0, coordinates.Length).Where(c => Monomial(1 << c, corner).Value == 1).Sum(c => 1 << c)
        );
        Center = corners.Aggregate((a, b) => a + b) / corners.Length;
        RuleWeights = Array.ConvertAll(rule, point => MapWeights(point.At));
    }

    public ElementShape Shape { get; }

    /// <summary>The coordinates of each simplex.</summary>
    public int[] Factors { get; }

    public Vec3[] Corners { get; }

    public Vec3 Center { get; }

    /// <summary>The product that is 1 at each corner and 0 at the others.</summary>
    public int[] CornerMasks { get; }

    /// <summary>In the order in which Gmsh lists their middle nodes.</summary>
    public (int From, int To)[] Edges { get; }

    /// <summary>Exact for the products of functions of its order on an undistorted cell.</summary>
    public WeightedPoint[] Rule { get; }

    /// <summary><see cref="MapWeights"/> at each point of the rule.</summary>
    public (double Value, Vec3 Gradient)[][] RuleWeights { get; }

    public static ReferenceCell Of(ElementShape shape) =>
        shape == ElementShape.Tetrahedron ? Tetrahedron
        : shape == ElementShape.Prism ? Prism
        : Brick;

    /// <summary>The same cell with the rule for an order.</summary>
    public static ReferenceCell Of(ElementShape shape, int order) =>
        order <= 2
            ? Of(shape)
            : Known.GetOrAdd((Of(shape), order, false), static key =>
                key.Like.With(key.Like.Factors, CellRules.Volume(key.Like.Shape, key.Order))
            );

    /// <summary>A prism or a brick in which nothing varies along the third axis, with its rule at the bottom.</summary>
    public static ReferenceCell Section(ElementShape shape, int order) =>
        Known.GetOrAdd((Of(shape), order, true), static key =>
            key.Like.With(key.Like.Factors[..^1], FaceRule(key.Like.Corners.Length / 2, key.Order))
        );

    /// <summary>The rule on the unit triangle or square, in its first two components.</summary>
    public static WeightedPoint[] FaceRule(int corners, int order = 2) => CellRules.Face(corners, order);

    /// <summary>The barycentric coordinates of all the factors at a point.</summary>
    public Jet[] Coordinates(Vec3 at) =>
        Array.ConvertAll(_coordinates, each => new Jet(each.Offset + each.Gradient.Dot(at), each.Gradient));

    public Vec3 Gradient(int coordinate) => _coordinates[coordinate].Gradient;

    public (double Value, Vec3 Gradient) Monomial(int mask, Vec3 at)
    {
        (double value, Vec3 gradient) = (1, default);
        for (; mask != 0; mask &= mask - 1)
        {
            var (offset, slope) = _coordinates[BitOperations.TrailingZeroCount(mask)];
            double factor = offset + slope.Dot(at);
            (value, gradient) = (value * factor, factor * gradient + value * slope);
        }

        return (value, gradient);
    }

    /// <summary>
    /// The weights of the corners, and then of each edge's bulge, in the map from this cell to a real one.
    /// </summary>
    public (double Value, Vec3 Gradient)[] MapWeights(Vec3 at) =>
        [
            .. CornerMasks.Select(mask => Monomial(mask, at)),
            .. Edges
                .Select(edge => Monomial(CornerMasks[edge.From] | CornerMasks[edge.To], at))
                .Select(bubble => (4 * bubble.Value, 4 * bubble.Gradient)),
        ];

    /// <summary>The smallest barycentric coordinate, which is negative outside.</summary>
    public double Depth(Vec3 at) => _coordinates.Min(coordinate => coordinate.Offset + coordinate.Gradient.Dot(at));

    private ReferenceCell With(int[] factors, WeightedPoint[] rule) =>
        new(Shape, factors, _coordinates, Corners, rule, Edges);
}
