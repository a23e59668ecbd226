using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Nystrom;

/// <summary>A point of a cell, with its tangents a₁ = ∂r/∂u and a₂ = ∂r/∂v.</summary>
internal readonly record struct CellPoint(Vec3 At, Vec3 U, Vec3 V)
{
    /// <summary>The normal times the area for each unit of du·dv.</summary>
    public Vec3 Area => U.Cross(V);

    public Vec3 Tangent(int direction) => direction == 0 ? U : V;

    /// <summary>The multiples of a₁ and a₂ that make up the tangential part of a vector.</summary>
    public (double U, double V) Components(Vec3 vector)
    {
        var normal = Area / Area.Dot(Area);
        return (vector.Cross(V).Dot(normal), U.Cross(vector).Dot(normal));
    }
}

/// <summary>A curved quadrilateral: a polynomial in u and v, which both run from −1 to 1.</summary>
internal sealed class Cell
{
    private const int NewtonSteps = 12;

    private static readonly double[] Trials = [-0.9, -0.45, 0, 0.45, 0.9];

    private readonly Vec3[,] _powers;

    /// <param name="at">The surface over the unit square.</param>
    /// <param name="fit">From <see cref="Fit"/>.</param>
    public Cell(Func<double, double, Vec3> at, double[,] fit)
    {
        int count = fit.GetLength(0);
        var nodes = Arrays.Of(count, count, (i, j) => at((1 + Node(i, count)) / 2, (1 + Node(j, count)) / 2));
        Vec3 Sum(int power, Func<int, Vec3> node) =>
            Enumerable.Range(0, count).Aggregate(default(Vec3), (sum, n) => sum + fit[power, n] * node(n));
        var alongU = Arrays.Of(count, count, (i, j) => Sum(i, n => nodes[n, j] - nodes[0, 0]));
        _powers = Arrays.Of(count, count, (i, j) => Sum(j, n => alongU[i, n]));
        _powers[0, 0] += nodes[0, 0];
        Radius = nodes.Cast<Vec3>().Max(node => (node - Center).Length);
    }

    /// <summary>The index of its shell.</summary>
    public int Shell { get; init; }

    /// <summary>Whether it lies at an edge, a rim or a tip, where the current is not smooth.</summary>
    public bool IsAtEdge { get; init; }

    public bool IsAtTip { get; init; }

    public Vec3 Center => _powers[0, 0];

    public double Radius { get; }

    /// <summary>[power of u, power of v, xyz].</summary>
    public IEnumerable<double> Powers => _powers.Cast<Vec3>().SelectMany(term => new[] { term.X, term.Y, term.Z });

    /// <summary>
    /// What turns values at Chebyshev's extreme points into powers. Those include the ends, so cells meet without gaps.
    /// </summary>
    public static double[,] Fit(int degree) =>
        CreateMatrix
            .Dense(degree + 1, degree + 1, (i, power) => Math.Pow(Node(i, degree + 1), power))
            .Inverse()
            .ToArray();

    public CellPoint At(double u, double v)
    {
        int last = _powers.GetLength(0) - 1;
        Vec3 place = default,
            alongU = default,
            alongV = default;
        for (int i = last; i >= 0; i--)
        {
            Vec3 value = default,
                slope = default;
            for (int j = last; j >= 0; j--)
            {
                slope = v * slope + value;
                value = v * value + _powers[i, j];
            }

            alongU = u * alongU + place;
            place = u * place + value;
            alongV = u * alongV + slope;
        }

        return new(place, alongU, alongV);
    }

    /// <summary>The point that is nearest to another, and whether it lies on a side.</summary>
    public (CellPoint Foot, bool IsOnSide) Nearest(Vec3 point)
    {
        const double Inner = 1 - 1e-9;
        var (u, v) = Trials
            .SelectMany(x => Trials.Select(y => (x, y)))
            .MinBy(each => (At(each.x, each.y).At - point).Length);
        var foot = At(u, v);
        for (int step = 0; step < NewtonSteps; step++)
        {
            var miss = point - foot.At;
            var (du, dv) = foot.Components(miss);

            // Against a side, only the step along it is left.
            (du, dv) =
                Math.Abs(u + du) > 1 && Math.Abs(u) == Inner ? (0, miss.Dot(foot.V) / foot.V.Dot(foot.V))
                : Math.Abs(v + dv) > 1 && Math.Abs(v) == Inner ? (miss.Dot(foot.U) / foot.U.Dot(foot.U), 0)
                : (du, dv);
            if (!double.IsFinite(du + dv))
            {
                break;
            }

            (u, v) = (Math.Clamp(u + du, -Inner, Inner), Math.Clamp(v + dv, -Inner, Inner));
            foot = At(u, v);
        }

        return (foot, Math.Max(Math.Abs(u), Math.Abs(v)) > 1 - 1e-6);
    }

    /// <summary>The middles of so many equal parts each way.</summary>
    public IEnumerable<CellPoint> Grid(int count) =>
        from i in Enumerable.Range(0, count)
        from j in Enumerable.Range(0, count)
        select At((2.0 * i + 1) / count - 1, (2.0 * j + 1) / count - 1);

    /// <summary>The same parts as flat quadrilaterals.</summary>
    public IEnumerable<Vec3[]> Facets(int count)
    {
        var nodes = Arrays.Of(count + 1, count + 1, (i, j) => At(2.0 * i / count - 1, 2.0 * j / count - 1).At);
        return from i in Enumerable.Range(0, count)
            from j in Enumerable.Range(0, count)
            select new[] { nodes[i, j], nodes[i + 1, j], nodes[i + 1, j + 1], nodes[i, j + 1] };
    }

    private static double Node(int index, int count) => -double.CosPi(index / (count - 1.0));
}
