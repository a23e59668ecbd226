using System.Numerics;

namespace GpuCem.Engine;

/// <summary>
/// Finds how far one design's response is shifted in frequency from another's. A resonance that moves by more than its
/// width changes the response at one frequency wildly, and its own place only linearly.
/// </summary>
internal static class Alignment
{
    private const int FewestFrequencies = 7;

    /// <summary>The largest shift that is sought, as a logarithm.</summary>
    private const double Furthest = 0.35;

    /// <summary>
    /// The logarithm of each trace's frequencies over the centre's, or null if shifts explain little.
    /// </summary>
    public static double[]? Shifts(Trace centre, Trace[] others)
    {
        if (centre.Frequency.Length < FewestFrequencies || centre.Frequency[0] <= 0)
        {
            return null;
        }

        double[] shifts = Array.ConvertAll(others, other => Shift(centre, other));
        double Misfit(Trace other, double shift) =>
            Shifted(other, shift)
                .Zip(centre.Values().ToArray(), (a, b) => Math.Pow(a.Magnitude - b.Magnitude, 2))
                .Sum();
        return others.Zip(shifts, Misfit).Sum() < 0.7 * others.Sum(other => Misfit(other, 0)) ? shifts : null;
    }

    /// <summary>A trace's entries with a shift taken out.</summary>
    public static Complex[] Shifted(Trace trace, double shift) =>
        shift == 0
            ? trace.Values().ToArray()
            :
            [
                .. from frequency in trace.Frequency
                from column in Enumerable.Range(0, trace.Columns)
                select trace.At(frequency * Math.Exp(shift), column),
            ];

    /// <summary>The shift at which the powers correlate best, whatever the depths of their features.</summary>
    private static double Shift(Trace centre, Trace other)
    {
        double[] own = Features(centre, 0);
        double Unlikeness(double shift) =>
            0.1 * Math.Abs(shift) - own.Zip(Features(other, shift), (a, b) => a * b).Sum();
        double span = Math.Log(centre.Frequency[^1] / centre.Frequency[0]);
        double reach = Math.Min(Furthest, 0.8 * span);
        int steps = (int)Math.Min(100, Math.Ceiling(reach / span * centre.Rows));
        double coarse = Enumerable.Range(-steps, 2 * steps + 1).Select(step => reach * step / steps).MinBy(Unlikeness);
        return Minimum.OnLine(Unlikeness, coarse - reach / steps, coarse + reach / steps);
    }

    /// <summary>The powers, with a mean of zero and a norm of one.</summary>
    private static double[] Features(Trace trace, double shift)
    {
        double[] powers = Array.ConvertAll(Shifted(trace, shift), entry => entry.Magnitude * entry.Magnitude);
        double mean = powers.Average();
        double norm = Math.Sqrt(powers.Sum(power => (power - mean) * (power - mean)));
        return Array.ConvertAll(powers, power => norm > 1e-9 * mean ? (power - mean) / norm : 0);
    }
}
