namespace GpuCem.Solvers.Nystrom;

/// <summary>A triangle or a quadrilateral, flat or curved, that shares its corners with its neighbours.</summary>
/// <param name="At">Over the unit square, or over its lower left half.</param>
internal sealed record Face(Vec3[] Corners, Func<double, double, Vec3> At, int Degree)
{
    private static readonly Vec3[] Square = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)];
    private static readonly Vec3[] HalfSquare = [(0, 0, 0), (1, 0, 0), (0, 1, 0)];
    private static readonly Sides[] SidesInTurn = [Sides.SecondLow, Sides.FirstHigh, Sides.SecondHigh, Sides.FirstLow];

    private Vec3[] Reference => Corners.Length == 4 ? Square : HalfSquare;

    public static Face Flat(params Vec3[] corners) =>
        new(
            corners,
            corners is [var a, var b, var c]
                ? (s, t) => a + s * (b - a) + t * (c - a)
                : (s, t) => Bilinear(corners, s, t),
            1
        );

    /// <summary>The same face, seen from behind.</summary>
    public Face Flipped() => new([Corners[0], .. Corners[1..].Reverse()], (s, t) => At(t, s), Degree);

    /// <summary>The unit normal in the middle of the side that leaves a corner.</summary>
    public Vec3 NormalOnSide(int side)
    {
        const double Step = 1e-5;
        var (s, t, _) = 0.5 * (Reference[side] + Reference[(side + 1) % Corners.Length]);
        return (At(s + Step, t) - At(s - Step, t)).Cross(At(s, t + Step) - At(s, t - Step)).Normalized();
    }

    /// <summary>Itself, or the three quadrilaterals about the middle of a triangle.</summary>
    /// <param name="isSharp">For the side that leaves each corner.</param>
    public IEnumerable<Patch> Patches(bool[] isSharp)
    {
        if (Corners.Length == 4)
        {
            return [new(At, Degree, SidesInTurn.Where((_, i) => isSharp[i]).Aggregate(Sides.None, (a, b) => a | b))];
        }

        Patch AtCorner(int i)
        {
            var (own, next, last) = (HalfSquare[i], HalfSquare[(i + 1) % 3], HalfSquare[(i + 2) % 3]);
            Vec3[] kite = [own, 0.5 * (own + next), (own + next + last) / 3, 0.5 * (own + last)];
            var sharp = (isSharp[i] ? Sides.SecondLow : 0) | (isSharp[(i + 2) % 3] ? Sides.FirstLow : 0);
            return new((s, t) => Bilinear(kite, s, t) is var place ? At(place.X, place.Y) : default, Degree, sharp);
        }

        return Enumerable.Range(0, 3).Select(AtCorner);
    }

    private static Vec3 Bilinear(Vec3[] corners, double s, double t) =>
        (1 - t) * ((1 - s) * corners[0] + s * corners[1]) + t * ((1 - s) * corners[3] + s * corners[2]);
}
