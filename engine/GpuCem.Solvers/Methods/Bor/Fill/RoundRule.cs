namespace GpuCem.Solvers.Bor;

/// <summary>
/// The quadrature over half a turn, for an even function of the angle that oscillates and is nearly singular at 0.
/// It is the midpoint rule in s, where α = c·asinh(ε·sinh s). The nodes are even far from 0 and geometric near it,
/// and the error falls exponentially however close the singularity is.
/// </summary>
internal static class RoundRule
{
    /// <summary>The error is about exp(−this).</summary>
    private const double Digits = 19;

    /// <summary>With a larger c the map would not be straight at π.</summary>
    private const double WidestBend = 0.3;

    /// <param name="rate">The most radians by which the function's phase turns in a radian.</param>
    /// <param name="clearance">The distance of its singularity from the real axis.</param>
    public static (double Angle, double Weight)[] Of(double rate, double clearance)
    {
        (double Count, double Bend, double Start, double End) Mapped(double step)
        {
            double bend = Math.Min(WidestBend, (2 * Math.PI / step - 2 * Digits / Math.PI) / rate);
            double start = Math.Min(1, clearance / bend);
            double end = Math.PI / bend - Math.Log(start);
            return (Math.Ceiling(end / step), bend, start, end);
        }

        var (count, bend, start, end) = new[] { 0.4, 0.3, 0.2, 0.1 }.Select(Mapped).Min();
        double even = EvenCount(rate, clearance);
        if (even <= count)
        {
            return [.. Enumerable.Range(0, (int)even).Select(i => (Math.PI * (i + 0.5) / even, Math.PI / even))];
        }

        return
        [
            .. from i in Enumerable.Range(0, (int)count)
            let s = (i + 0.5) * end / count
            let isStraight = s + Math.Log(start) > Digits
            let inner = isStraight ? 0 : start * Math.Sinh(s)
            select isStraight
                ? (bend * (s + Math.Log(start)), bend * end / count)
                : (bend * Math.Asinh(inner), bend * end / count * start * Math.Cosh(s) / double.Hypot(1, inner)),
        ];
    }

    /// <summary>The nodes that an even rule needs.</summary>
    public static double EvenCount(double rate, double clearance) =>
        Math.Ceiling((rate + 6 * Math.Cbrt(rate) + Digits / clearance) / 2);

    /// <summary>
    /// The clearance for two rings, from their radii and the distance between them in the half-plane.
    /// </summary>
    public static double Clearance(double radius, double other, double distance) =>
        2 * Math.Asinh(distance / (2 * Math.Sqrt(Math.Abs(radius * other))));
}
