using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Nystrom;

/// <summary>A Gauss point of a cell that carries an unknown.</summary>
/// <param name="Direction">For a current: 0 along a₁, and 1 along a₂.</param>
internal readonly record struct Node(double U, double V, double Weight, int Direction);

/// <summary>
/// The unknowns of one kind of cell, and the polynomials that are 1 at one of them and 0 at the others.
/// </summary>
internal sealed class CellBasis
{
    private readonly (GaussLegendreRule U, GaussLegendreRule V)[] _grids;

    /// <param name="grids">The points along u and v for each component.</param>
    private CellBasis(int order, params (int U, int V)[] grids)
    {
        Order = order;
        Modes = grids.Max(grid => grid.U);
        _grids =
        [
            .. grids.Select(grid => (new GaussLegendreRule(-1, 1, grid.U), new GaussLegendreRule(-1, 1, grid.V))),
        ];
        Nodes =
        [
            .. from grid in _grids.Index()
            from u in grid.Item.U.Abscissas.Zip(grid.Item.U.Weights)
            from v in grid.Item.V.Abscissas.Zip(grid.Item.V.Weights)
            select new Node(u.First, v.First, u.Second * v.Second, grid.Index),
        ];
    }

    public int Order { get; }

    /// <summary>One more than the highest power of u or v.</summary>
    public int Modes { get; }

    public Node[] Nodes { get; }

    public bool IsScalar => _grids.Length == 1;

    /// <summary>
    /// A rule that also follows the phase of a wave across the cell, with the polynomials at its points.
    /// </summary>
    public (double U, double V, double Weight, double[] Values)[] FineRule =>
        field ??= new GaussLegendreRule(-1, 1, Modes + 3) is var rule
            ?
            [
                .. from u in rule.Abscissas.Zip(rule.Weights)
                from v in rule.Abscissas.Zip(rule.Weights)
                select (u.First, v.First, u.Second * v.Second, Values(u.First, v.First)),
            ]
            : [];

    public static CellBasis Scalar(int order) => new(order, (order, order));

    public static CellBasis Complete(int order) => new(order, (order, order), (order, order));

    /// <summary>Çalışkan and Peterson's: both parts of the divergence have the same degrees.</summary>
    public static CellBasis Mixed(int order) => new(order, (order + 1, order), (order, order + 1));

    /// <summary>Every node's polynomial at a point.</summary>
    public double[] Values(double u, double v) =>
        [
            .. from grid in _grids
            let alongV = Lagrange.Weights(grid.V.Abscissas, v)
            from first in Lagrange.Weights(grid.U.Abscissas, u)
            from second in alongV
            select first * second,
        ];

    /// <summary>
    /// For each node, the weights on a cell's moments [Chebyshev polynomial of u, that of v, term] that give the
    /// reaction to its polynomial.
    /// </summary>
    public IEnumerable<(int Place, double Weight)[]> FromMoments() =>
        from grid in _grids.Index()
        let ofU = Series(grid.Item.U.Abscissas)
        let ofV = Series(grid.Item.V.Abscissas)
        from u in ofU
        from v in ofV
        let terms = IsScalar ? [(0, u.Value, v.Value), (1, u.Slope, v.Value), (2, u.Value, v.Slope)]
        : grid.Index == 0 ? [(0, u.Value, v.Value), (2, u.Slope, v.Value)]
        : new[] { (1, u.Value, v.Value), (2, u.Value, v.Slope) }
        select terms.SelectMany(Products).ToArray();

    private IEnumerable<(int, double)> Products((int Index, double[] U, double[] V) term) =>
        from u in term.U.Index()
        from v in term.V.Index()
        where Math.Abs(u.Item * v.Item) > 1e-14
        select (3 * (u.Index * Modes + v.Index) + term.Index, u.Item * v.Item);

    /// <summary>The Chebyshev series of each Lagrange polynomial through some points, and of its derivative.</summary>
    private (double[] Value, double[] Slope)[] Series(double[] points)
    {
        double[] angles = [.. Enumerable.Range(0, Modes).Select(i => (i + 0.5) / Modes)];
        double[] Of(int point, int derivative)
        {
            var values = Array.ConvertAll(angles, angle =>
                Lagrange.Weights(points, double.CosPi(angle), derivative)[point]
            );
            double Term(int mode) => angles.Zip(values, (angle, value) => value * double.CosPi(mode * angle)).Average();
            return [.. Enumerable.Range(0, Modes).Select(mode => (mode == 0 ? 1 : 2) * Term(mode))];
        }

        return [.. points.Select((_, point) => (Of(point, 0), Of(point, 1)))];
    }
}
