namespace GpuCem.Solvers.Fem.Guides;

/// <summary>A point of a triangle, with the columns of the Jacobian J of the map from the reference triangle.</summary>
internal readonly record struct CellPoint(Complex At, Complex AlongX, Complex AlongY)
{
    public double Determinant => Arc.Cross(AlongX, AlongY);

    /// <summary>The first column of J⁻ᵀ, which maps fields and gradients.</summary>
    public Complex DualX => new Complex(AlongY.Imaginary, -AlongY.Real) / Determinant;

    public Complex DualY => new Complex(-AlongX.Imaginary, AlongX.Real) / Determinant;

    /// <summary>J·t.</summary>
    public Complex Tangent(Vec3 t) => t.X * AlongX + t.Y * AlongY;
}

/// <summary>A triangle whose edges may be arcs of circles, which it follows exactly.</summary>
/// <param name="Nodes">In rising order, so that all triangles have one basis. It may then run clockwise.</param>
/// <param name="Sweeps">Of each edge, from its lower node to its higher.</param>
/// <param name="Walls">The metal or the film on each edge.</param>
internal sealed record SectionCell(
    int[] Nodes,
    Complex[] Corners,
    double[] Sweeps,
    Material?[] Walls,
    Material Material
)
{
    public static readonly (int From, int To)[] Edges = [(0, 1), (0, 2), (1, 2)];

    public static readonly Vec3[] ReferenceCorners = [(0, 0, 0), (1, 0, 0), (0, 1, 0)];

    /// <summary>Of the barycentric coordinates, as ∂/∂x + j·∂/∂y.</summary>
    private static readonly Complex[] Slopes = [new(-1, -1), 1, Complex.ImaginaryOne];

    /// <summary>Bit 0 if it lies in an absorbing layer across u, and bit 1 across v.</summary>
    public int Layers { get; init; }

    public Complex Middle => Map((1 / 3.0, 1 / 3.0, 0)).At;

    /// <summary>Twice the signed area between its chords.</summary>
    public double Span => Arc.Cross(Corners[1] - Corners[0], Corners[2] - Corners[0]);

    public double Longest => Edges.Max(edge => (Corners[edge.To] - Corners[edge.From]).Magnitude);

    /// <summary>Over its longest edge.</summary>
    public double Height => Math.Abs(Span) / Longest;

    public Box Bounds =>
        Enumerable.Range(0, 3).Select(edge => ArcOf(edge).Bounds).Aggregate((all, next) => all.Union(next));

    public (int From, int To) Ends(int edge) => (Nodes[Edges[edge].From], Nodes[Edges[edge].To]);

    public Arc ArcOf(int edge) => new(Corners[Edges[edge].From], Corners[Edges[edge].To], Sweeps[edge]);

    /// <summary>x = Σ λᵢ·xᵢ + Σ 4·λa·λb·bulge(λb − λa), over the corners and the edges.</summary>
    public CellPoint Map(Vec3 reference)
    {
        ReadOnlySpan<double> weights = [1 - reference.X - reference.Y, reference.X, reference.Y];
        var (alongX, alongY) = (Corners[1] - Corners[0], Corners[2] - Corners[0]);
        var at = Corners[0] + reference.X * alongX + reference.Y * alongY;
        for (int edge = 0; edge < 3; edge++)
        {
            if (Sweeps[edge] == 0)
            {
                continue;
            }

            var (a, b) = Edges[edge];
            var (bulge, slope) = Bulge(Corners[b] - Corners[a], Sweeps[edge] / 2, weights[b] - weights[a]);
            double bubble = 4 * weights[a] * weights[b];
            var (ofBubble, ofPlace) = (4 * (weights[a] * Slopes[b] + weights[b] * Slopes[a]), Slopes[b] - Slopes[a]);
            at += bubble * bulge;
            alongX += ofBubble.Real * bulge + bubble * ofPlace.Real * slope;
            alongY += ofBubble.Imaginary * bulge + bubble * ofPlace.Imaginary * slope;
        }

        return new(at, alongX, alongY);
    }

    /// <summary>The reference point that maps to a point, or null if that lies outside.</summary>
    public Vec3? Locate(Complex point)
    {
        const int NewtonSteps = 8;
        const double Slack = 1e-9;
        Vec3 reference = (1 / 3.0, 1 / 3.0, 0);
        for (int step = 0; step < NewtonSteps && reference.Length < 3; step++)
        {
            var mapped = Map(reference);
            Vec3 change = (Arc.Dot(mapped.DualX, point - mapped.At), Arc.Dot(mapped.DualY, point - mapped.At), 0);
            reference += change;
            if (change.Length < Slack)
            {
                double depth = Math.Min(1 - reference.X - reference.Y, Math.Min(reference.X, reference.Y));
                return depth > -Slack ? reference : null;
            }
        }

        return null;
    }

    /// <summary>
    /// How far an arc of half-angle α lies from its chord at ξ in [−1, 1], over 1 − ξ², and the slope of that. The
    /// series of (sin αξ − ξ·sin α) − j(cos αξ − cos α) is divided term by term, so the ends need no care.
    /// </summary>
    private static (Complex Value, Complex Slope) Bulge(Complex chord, double half, double place)
    {
        const int Terms = 6;
        Complex value = 0,
            slope = 0;
        var (sum, sumSlope, term) = (0.0, 0.0, -1.0);
        for (int k = 1; k <= Terms; k++)
        {
            // The sum is 1 + ξ² + … + ξ^(2k−2), and the term ±α^2k/(2k)!.
            (sum, sumSlope) = (1 + place * place * sum, 2 * place * sum + place * place * sumSlope);
            term *= -half * half / (2 * k * (2 * k - 1));
            double odd = half / (2 * k + 1);
            value += term * new Complex(odd * place * sum, -sum);
            slope += term * new Complex(odd * (sum + place * sumSlope), -sumSlope);
        }

        var scale = chord / (2 * Math.Sin(half));
        return (scale * value, scale * slope);
    }
}
