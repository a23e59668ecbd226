namespace GpuCem.Solvers.Fem;

/// <summary>What part a function plays in the hierarchy.</summary>
internal enum FunctionKind : byte
{
    /// <summary>
    /// First order: its coefficient is the voltage along its edge, from the lower node to the higher.
    /// </summary>
    Whitney,

    /// <summary>The gradient of a bubble, of the second order or higher.</summary>
    Gradient,

    /// <summary>Any other function of the second order or higher.</summary>
    Rotational,
}

/// <summary>
/// A vector function: a polynomial's gradient, or that polynomial times a Whitney function or another's gradient.
/// </summary>
/// <param name="Order">The lowest order whose elements have it.</param>
internal sealed record EdgeFunction(FunctionKind Kind, int Order, ShapePolynomial Scalar)
{
    /// <summary>A bit for each corner of the edge, face or cell that it belongs to.</summary>
    public int Corners { get; init; }

    /// <summary>Its place among the functions of that edge, face or cell, which rise in order.</summary>
    public int Index { get; init; }

    /// <summary>The coordinates i and j of the factor λi∇λj − λj∇λi.</summary>
    private (int From, int To) Pair { get; init; }

    /// <summary>The polynomial whose gradient is the factor, in place of a pair.</summary>
    private ShapePolynomial? Potential { get; init; }

    /// <summary>
    /// The functions of an edge, a face or a cell, which have no tangential part on its rim. It is a product of
    /// simplices, and each function is a vector along one of them times a bubble of each of the others.
    /// </summary>
    /// <param name="spans">The coordinates of each simplex, by rising node number.</param>
    /// <param name="rest">The coordinates that are 1 all over it.</param>
    public static IEnumerable<EdgeFunction> Inside(int[][] spans, int rest, int order)
    {
        // Every choice of a bubble from each simplex but one.
        IEnumerable<Bubble[]> Choices(int[]? but) =>
            spans
                .Where(span => span != but)
                .Aggregate<int[], IEnumerable<Bubble[]>>(
                    [
                        [],
                    ],
                    (choices, span) =>
                        choices.SelectMany(choice => Bubbles(span, order).Select(Bubble[] (next) => [.. choice, next]))
                );
        ShapePolynomial Product(IEnumerable<Bubble> bubbles) =>
            bubbles.Aggregate(new ShapePolynomial(rest, []), (product, bubble) => product * bubble.Shape);
        var turning =
            from span in spans
            from vector in Turning(span, order)
            from others in Choices(span)
            select vector with
            {
                Kind = others.Length == 0 ? vector.Kind : FunctionKind.Rotational,
                Order = others.Select(bubble => bubble.Order).Append(vector.Order).Max(),
                Scalar = vector.Scalar * Product(others),
            };

        // The gradient of a product has a term for each simplex. It stands in for the first of them.
        var derived =
            from choice in spans.Length == 0 ? [] : Choices(null)
            let highest = choice.Max(bubble => bubble.Order)
            from term in choice.Index()
            select term.Index == 0
                ? new EdgeFunction(FunctionKind.Gradient, highest, Product(choice))
                : new(FunctionKind.Rotational, highest, Product(choice.Where((_, i) => i != term.Index)))
                {
                    Potential = term.Item.Shape,
                };
        return turning.Concat(derived).OrderBy(function => function.Order);
    }

    public (Vec3 Value, Vec3 Curl) At(ReadOnlySpan<Jet> coordinates)
    {
        var (scalar, slope) = Scalar.At(coordinates);
        if (Kind == FunctionKind.Gradient)
        {
            return (slope, default);
        }

        if (Potential?.At(coordinates).Gradient is { } gradient)
        {
            return (scalar * gradient, slope.Cross(gradient));
        }

        var (from, to) = (coordinates[Pair.From], coordinates[Pair.To]);
        var whitney = from.Value * to.Gradient - to.Value * from.Gradient;
        return (scalar * whitney, slope.Cross(whitney) + 2 * scalar * from.Gradient.Cross(to.Gradient));
    }

    /// <summary>The polynomials that vanish on the rim of a simplex.</summary>
    private static IEnumerable<Bubble> Bubbles(int[] simplex, int order) =>
        from degree in Enumerable.Range(1, order)
        from shape in ShapePolynomial.OfDegree(simplex, degree - simplex.Length)
        select new Bubble(degree, shape.Times(ShapePolynomial.MaskOf(simplex)));

    /// <summary>
    /// The functions inside a simplex that are no gradients: the Whitney functions of some edges, times the coordinates
    /// off the edge and a polynomial. Those of the last edge do without the last coordinate's polynomials, since a
    /// gradient and the other edges make up each of these.
    /// </summary>
    private static IEnumerable<EdgeFunction> Turning(int[] simplex, int order)
    {
        (int From, int To)[] pairs =
            simplex.Length == 3
                ? [(simplex[0], simplex[1]), (simplex[1], simplex[2])]
                : [.. simplex[1..].Select(to => (simplex[0], to))];
        return from level in Enumerable.Range(1, order)
            from pair in pairs
            let offEdge = ShapePolynomial.MaskOf(simplex.Except([pair.From, pair.To]))
            from shape in ShapePolynomial.OfDegree(
                pair == pairs[^1] ? simplex[..^1] : simplex,
                level + 1 - simplex.Length
            )
            select new EdgeFunction(
                simplex.Length == 2 ? FunctionKind.Whitney : FunctionKind.Rotational,
                level,
                shape.Times(offEdge)
            )
            {
                Pair = pair,
            };
    }

    private sealed record Bubble(int Order, ShapePolynomial Shape);
}
