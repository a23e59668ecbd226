using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>A point of the reference triangle, with every function there.</summary>
/// <param name="Shapes">
/// For a function of the transverse field, its x, its y and its curl. For one of the field along the guide, its
/// gradient's x and y and its value.
/// </param>
internal sealed record BasisPoint(Vec3 At, double Weight, Vec3[] Shapes);

/// <summary>
/// The functions of a triangle. The transverse field has the gradients of the three corners' weights and the edge
/// functions. The field along the guide has those weights, and the bubble of each edge function that is a gradient.
/// </summary>
internal static class SectionBasis
{
    public const int Order = 4;

    private static readonly EdgeBasis Edges = EdgeBasis.OfSection(ElementShape.Prism, Order, [0, 1, 2, 3, 4, 5]);

    /// <summary>The edge functions, which follow the first three transverse functions.</summary>
    public static EdgeFunction[] Functions { get; } = Edges.Functions;

    /// <summary>Those of them whose bubbles follow the first three functions along the guide.</summary>
    public static int[] Bubbles { get; } =
    [.. Enumerable.Range(0, Functions.Length).Where(i => Functions[i].Kind == FunctionKind.Gradient)];

    public static int Transverse { get; } = 3 + Functions.Length;

    public static int Count { get; } = Transverse + 3 + Bubbles.Length;

    /// <summary>A rule of one order more than a straight triangle needs.</summary>
    public static BasisPoint[] Inside { get; } =
        Array.ConvertAll(CellRules.Face(3, Order + 1), point => new BasisPoint(point.At, point.Weight, At(point.At)));

    /// <summary>A rule along each edge, from its lower node to its higher.</summary>
    public static BasisPoint[][] OnEdges { get; } = Array.ConvertAll(SectionCell.Edges, RuleAlong);

    /// <summary>From the start of an edge of the reference triangle to its end.</summary>
    public static Vec3 Direction(int edge) =>
        SectionCell.ReferenceCorners[SectionCell.Edges[edge].To]
        - SectionCell.ReferenceCorners[SectionCell.Edges[edge].From];

    /// <summary>The edge that a function belongs to, or −1 if it belongs to the inside.</summary>
    public static int EdgeOf(EdgeFunction function) =>
        Array.FindIndex(SectionCell.Edges, edge => (function.Corners & 7) == (1 << edge.From | 1 << edge.To));

    /// <inheritdoc cref="BasisPoint" path="/param[@name='Shapes']"/>
    public static Vec3[] At(Vec3 point)
    {
        var (edges, potentials) = (Edges.At(point), Edges.Potentials(point));
        Vec3[] corners = [(-1, -1, 1 - point.X - point.Y), (1, 0, point.X), (0, 1, point.Y)];
        return
        [
            .. corners.Select(corner => corner.With(2, 0)),
            .. edges.Select(
                (each, i) => each.Value.With(2, Functions[i].Kind == FunctionKind.Gradient ? 0 : each.Curl.Z)
            ),
            .. corners,
            .. Bubbles.Select(i => edges[i].Value.With(2, potentials[i])),
        ];
    }

    private static BasisPoint[] RuleAlong((int From, int To) edge)
    {
        var rule = new GaussLegendreRule(0, 1, Order + 2);
        var (from, to) = (SectionCell.ReferenceCorners[edge.From], SectionCell.ReferenceCorners[edge.To]);
        return
        [
            .. rule
                .Abscissas.Select(share => from + share * (to - from))
                .Zip(rule.Weights, (point, weight) => new BasisPoint(point, weight, At(point))),
        ];
    }
}
