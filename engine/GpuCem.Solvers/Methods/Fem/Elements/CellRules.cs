using System.Collections.Concurrent;
using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// Quadrature on the reference shapes, exact for the product of two functions of an order. The first two orders share
/// symmetric rules, and the others take Gauss's points on a collapsed cube.
/// </summary>
internal static class CellRules
{
    private static readonly ConcurrentDictionary<(int, int), WeightedPoint[]> Faces = [];

    /// <summary>The rule on the unit triangle or square, in its first two components.</summary>
    public static WeightedPoint[] Face(int corners, int order) =>
        Faces.GetOrAdd((corners, Math.Max(2, order)), static key =>
            key is (3, var order) ? Triangle(order) : Swept(Line(key.Item2 + 1), 1, key.Item2)
        );

    public static WeightedPoint[] Volume(ElementShape shape, int order) =>
        shape != ElementShape.Tetrahedron ? Swept(Face(shape == ElementShape.Prism ? 3 : 4, order), 2, order)
        : order > 2 ? Collapsed(Face(3, order), 2, order + 2)
        : FourteenPoints();

    private static WeightedPoint[] Line(int count)
    {
        var rule = new GaussLegendreRule(0, 1, count);
        return [.. rule.Abscissas.Zip(rule.Weights, (at, weight) => new WeightedPoint((at, 0, 0), weight))];
    }

    private static WeightedPoint[] Triangle(int order) =>
        order > 2 ? Collapsed(Line(order + 1), 1, order + 1) : SixPoints();

    private static WeightedPoint[] Swept(WeightedPoint[] rule, int axis, int order) =>
        [
            .. from level in Line(order + 1)
            from point in rule
            select new WeightedPoint(point.At.With(axis, level.At.X), point.Weight * level.Weight),
        ];

    /// <summary>A rule swept along an axis, and shrunk to a point at its end.</summary>
    private static WeightedPoint[] Collapsed(WeightedPoint[] rule, int axis, int count) =>
        [
            .. from level in Line(count)
            let width = 1 - level.At.X
            from point in rule
            select new WeightedPoint(
                (width * point.At).With(axis, level.At.X),
                point.Weight * level.Weight * Math.Pow(width, axis)
            ),
        ];

    /// <summary>On a triangle, exact to degree 4.</summary>
    private static WeightedPoint[] SixPoints() =>
        [
            .. new (double A, double Weight)[]
            {
                (0.445948490915965, 0.223381589678011),
                (0.091576213509771, 0.109951743655322),
            }.SelectMany(orbit =>
                new Vec3[]
                {
                    (orbit.A, orbit.A, 0),
                    (1 - 2 * orbit.A, orbit.A, 0),
                    (orbit.A, 1 - 2 * orbit.A, 0),
                }.Select(at => new WeightedPoint(at, orbit.Weight / 2))
            ),
        ];

    /// <summary>On a tetrahedron, exact to degree 5.</summary>
    private static WeightedPoint[] FourteenPoints()
    {
        const double B = 0.045503704125649649,
            C = 0.5 - B,
            EdgeWeight = 0.042546020777081466;
        (double A, double Weight)[] orbits =
        [
            (0.31088591926330061, 0.11268792571801585),
            (0.092735250310891226, 0.07349304311636195),
        ];
        return
        [
            .. from orbit in orbits
            from corner in Enumerable.Range(0, 4)
            select new WeightedPoint(Vec3.Of(axis => axis == corner ? 1 - 3 * orbit.A : orbit.A), orbit.Weight / 6),
            .. new Vec3[] { (B, B, C), (B, C, B), (C, B, B), (C, C, B), (C, B, C), (B, C, C) }.Select(
                at => new WeightedPoint(at, EdgeWeight / 6)
            ),
        ];
    }
}
