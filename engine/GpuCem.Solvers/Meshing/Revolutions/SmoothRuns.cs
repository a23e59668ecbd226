using MathNet.Numerics.Interpolation;

namespace GpuCem.Solvers;

/// <summary>Tells the points of a profile that sample a smooth curve from its true corners.</summary>
internal static class SmoothRuns
{
    /// <summary>
    /// On a curve, neighbouring sides differ by less than this factor, and no turn exceeds both its neighbours by it.
    /// </summary>
    private const double Unevenness = 4;

    /// <summary>Fewer gentle turns in a row are the corners of a cone.</summary>
    private const int FewestTurns = 3;

    private const int EndPoints = 5;

    private const double Straight = 1e-9;

    /// <summary>The lines and splines through a chain of points.</summary>
    /// <param name="degrees">A turn of this much is a corner.</param>
    public static IEnumerable<Generatrix> Through(IReadOnlyList<Complex> chain, double degrees)
    {
        var points = WithoutStraightPoints(chain);
        bool IsGentle(int i)
        {
            double ratio = (points[i + 1] - points[i]).Magnitude / (points[i] - points[i - 1]).Magnitude;
            double turn = Turn(points, i);
            return turn < double.DegreesToRadians(degrees)
                && ratio is < Unevenness and > 1 / Unevenness
                && turn <= Unevenness * Math.Max(Turn(points, i - 1), Turn(points, i + 1));
        }

        for (int first = 0, last; first < points.Count - 1; first = last)
        {
            for (last = first + 1; last < points.Count - 1 && IsGentle(last); last++) { }

            last = last - first > FewestTurns ? last : first + 1;
            yield return last == first + 1
                ? Generatrix.Line(points[first], points[last])
                : Spline(points[first..(last + 1)]);
        }
    }

    private static double Turn(IReadOnlyList<Complex> points, int i) =>
        i == 0 || i == points.Count - 1
            ? 0
            : Math.Abs(((points[i + 1] - points[i]) / (points[i] - points[i - 1])).Phase);

    private static List<Complex> WithoutStraightPoints(IReadOnlyList<Complex> chain) =>
        [.. chain.Where((_, i) => i == 0 || i == chain.Count - 1 || Turn(chain, i) > Straight)];

    /// <summary>A cubic spline by the length of the chords, which leaves each end as a quartic does.</summary>
    private static Generatrix Spline(List<Complex> points)
    {
        var lengths = new double[points.Count];
        for (int i = 1; i < points.Count; i++)
        {
            lengths[i] = lengths[i - 1] + (points[i] - points[i - 1]).Magnitude;
        }

        CubicSpline Fit(Func<Complex, double> part)
        {
            double[] values = [.. points.Select(part)];
            double Slope(Range near, double at) =>
                NevillePolynomialInterpolation.InterpolateSorted(lengths[near], values[near]).Differentiate(at);
            return CubicSpline.InterpolateBoundariesSorted(
                lengths,
                values,
                SplineBoundaryCondition.FirstDerivative,
                Slope(..EndPoints, 0),
                SplineBoundaryCondition.FirstDerivative,
                Slope(^EndPoints.., lengths[^1])
            );
        }

        var (radius, height) = (Fit(point => point.Real), Fit(point => point.Imaginary));
        return new(
            t => new(radius.Interpolate(t * lengths[^1]), height.Interpolate(t * lengths[^1])),
            Math.Clamp(2 * points.Count, 64, 2000)
        );
    }
}
