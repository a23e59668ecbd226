namespace GpuCem.Solvers.Cylinders;

/// <summary>Takes the corners of a polygon as samples of a smooth closed curve.</summary>
internal static class SmoothOutline
{
    public const int FewestPoints = 16;

    /// <summary>A turn of this many degrees is a corner, and so is a smaller one that stands alone.</summary>
    private const double SharpTurn = 70,
        LoneTurn = 10;

    /// <summary>Without its noise, the curve through even samples misses none by this share of its size.</summary>
    private const double Even = 5e-4,
        Rounding = 1e-14;

    private const int Resampled = 4096,
        MostHarmonics = 200;

    /// <summary>Whether the points are too few or turn too sharply for a smooth curve.</summary>
    public static bool HasCorners(IReadOnlyList<Complex> points)
    {
        int count = points.Count;
        Complex Side(int i) => points[(i + 1) % count] - points[i % count];
        double Turn(int i) => double.RadiansToDegrees(Math.Abs((Side(i + 1) / Side(i)).Phase));
        return count < FewestPoints
            || Enumerable
                .Range(1, count)
                .Any(i => Turn(i) > Math.Min(SharpTurn, Math.Max(LoneTurn, 4 * Math.Max(Turn(i - 1), Turn(i + 1)))));
    }

    /// <summary>
    /// Points at even steps of any smooth parameter give their trigonometric interpolant, less the noise of their last
    /// digits. Others are spread evenly along the polygon and filtered.
    /// </summary>
    /// <param name="isFiltered">Whether the curve only passes near the points.</param>
    public static Contour Through(IReadOnlyList<Complex> points, out bool isFiltered)
    {
        var curve = Periodic.Through(points);
        double size = Math.Max(curve[1].Magnitude, curve[-1].Magnitude);
        double noise = Enumerable
            .Range(0, curve.Highest / 4 + 1)
            .Max(i => Math.Max(curve[curve.Highest - i].Magnitude, curve[i - curve.Highest].Magnitude));
        int highest = curve.Reach(Math.Max(3 * noise, Rounding * (size + curve[0].Magnitude)));
        var kept = Periodic.Of(highest, m => curve[m]);
        double miss = kept.Sample(points.Count).Zip(points, (own, given) => (own - given).Magnitude).Max();
        isFiltered = miss > Even * size || highest > MostHarmonics;
        return new(isFiltered ? Filtered(points) : kept);
    }

    private static Periodic Filtered(IReadOnlyList<Complex> points)
    {
        Complex[] loop = [.. points, points[0]];
        var lengths = new double[loop.Length];
        for (int i = 1; i < loop.Length; i++)
        {
            lengths[i] = lengths[i - 1] + (loop[i] - loop[i - 1]).Magnitude;
        }

        Complex At(double length)
        {
            int side = Array.BinarySearch(lengths, length) is var found && found >= 0 ? found : ~found - 1;
            return loop[side]
                + (length - lengths[side]) / (lengths[side + 1] - lengths[side]) * (loop[side + 1] - loop[side]);
        }

        // The filter removes the harmonic of the corners themselves, which the sides at the bends set.
        double usual = loop.Zip(loop.Skip(1), (a, b) => (b - a).Magnitude).Order().ElementAt(points.Count / 2);
        int highest = (int)Math.Clamp(0.6 * lengths[^1] / usual, FewestPoints / 2, MostHarmonics);
        var curve = Periodic.Through(Enumerable.Range(0, Resampled).Select(i => At(lengths[^1] * i / Resampled)));
        return Periodic.Of(highest, m => curve[m] * Math.Exp(-12 * Math.Pow((double)m / highest, 6)));
    }
}
