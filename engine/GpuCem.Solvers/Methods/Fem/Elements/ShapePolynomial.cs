namespace GpuCem.Solvers.Fem;

/// <summary>A scalar and its gradient at one point.</summary>
internal readonly record struct Jet(double Value, Vec3 Gradient)
{
    public static Jet operator +(Jet a, Jet b) => new(a.Value + b.Value, a.Gradient + b.Gradient);

    public static Jet operator -(Jet a, Jet b) => new(a.Value - b.Value, a.Gradient - b.Gradient);

    public static Jet operator *(double a, Jet b) => new(a * b.Value, a * b.Gradient);

    public static Jet operator *(Jet a, Jet b) => new(a.Value * b.Value, a.Value * b.Gradient + b.Value * a.Gradient);
}

/// <summary>
/// A scaled Jacobi polynomial tⁿ·P(x/t), with x = λ − Σλ′ and t = λ + Σλ′. It depends on no other coordinate, so its
/// trace is the same from every cell that has these.
/// </summary>
/// <param name="Coordinate">λ.</param>
/// <param name="Earlier">A bit for each λ′.</param>
/// <param name="Alpha">The power of Σλ′ in the weight that it is orthogonal under. That of λ is 1.</param>
internal readonly record struct JacobiFactor(int Degree, int Alpha, int Coordinate, int Earlier)
{
    public Jet At(ReadOnlySpan<Jet> coordinates)
    {
        const int Beta = 1;
        Jet others = default;
        for (int mask = Earlier; mask != 0; mask &= mask - 1)
        {
            others += coordinates[BitOperations.TrailingZeroCount(mask)];
        }

        var (x, t) = (coordinates[Coordinate] - others, coordinates[Coordinate] + others);
        var (before, last) = (new Jet(1, default), 0.5 * ((Alpha + Beta + 2) * x + (Alpha - Beta) * t));
        for (int n = 2; n <= Degree; n++)
        {
            double sum = 2 * n + Alpha + Beta,
                scale = 2 * n * (sum - n) * (sum - 2);
            var next =
                (sum - 1) / scale * ((sum * (sum - 2) * x + (Alpha * Alpha - Beta * Beta) * t) * last)
                - 2 * (n + Alpha - 1) * (n + Beta - 1) * sum / scale * (t * t * before);
            (before, last) = (last, next);
        }

        return last;
    }
}

/// <summary>A product of distinct barycentric coordinates and of Jacobi polynomials in them.</summary>
/// <param name="Mask">A bit for each coordinate in the product.</param>
/// <param name="Factors">Each of the first degree or more.</param>
internal sealed record ShapePolynomial(int Mask, JacobiFactor[] Factors)
{
    public static ShapePolynomial operator *(ShapePolynomial a, ShapePolynomial b) =>
        new(a.Mask | b.Mask, [.. a.Factors, .. b.Factors]);

    /// <summary>Polynomials on a simplex whose highest terms span all those of one degree.</summary>
    /// <param name="simplex">Its coordinates, by rising node number.</param>
    public static IEnumerable<ShapePolynomial> OfDegree(int[] simplex, int degree)
    {
        if (simplex.Length == 1 || degree < 0)
        {
            return degree == 0 ? [new(0, [])] : [];
        }

        int earlier = MaskOf(simplex[..^1]);
        return from last in Enumerable.Range(0, degree + 1)
            let alpha = 2 * (degree - last + simplex.Length) - 3
            from lower in OfDegree(simplex[..^1], degree - last)
            select last == 0 ? lower : lower * new ShapePolynomial(0, [new(last, alpha, simplex[^1], earlier)]);
    }

    public static int MaskOf(IEnumerable<int> coordinates) => coordinates.Sum(coordinate => 1 << coordinate);

    public ShapePolynomial Times(int mask) => this with { Mask = Mask | mask };

    public Jet At(ReadOnlySpan<Jet> coordinates)
    {
        var product = new Jet(1, default);
        for (int mask = Mask; mask != 0; mask &= mask - 1)
        {
            product *= coordinates[BitOperations.TrailingZeroCount(mask)];
        }

        foreach (var factor in Factors)
        {
            product *= factor.At(coordinates);
        }

        return product;
    }
}
