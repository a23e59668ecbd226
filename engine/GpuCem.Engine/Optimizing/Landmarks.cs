namespace GpuCem.Engine;

/// <summary>
/// Finds the frequency of a dip, a peak or a resonance. One that has left the goal's band is followed beyond it, since
/// the band's edge would pass for a result and give a search no slope.
/// </summary>
internal static class Landmarks
{
    /// <summary>An extreme within this share of a step from the table's end is only where the table stops.</summary>
    private const double AtEnd = 1e-4;

    /// <returns>NaN if the trace has none.</returns>
    public static double Find(OptimizeGoal goal, Trace trace, int column)
    {
        var band = goal.Band ?? new(trace.Frequency[0], trace.Frequency[^1]);
        double Size(double frequency) => GoalValue.Read(GoalReading.Magnitude, trace, trace.At(frequency, column));
        return goal.Reading switch
        {
            GoalReading.Dip => Lowest(trace, band, Size),
            GoalReading.Peak => Lowest(trace, band, frequency => -Size(frequency)),
            _ => NearestZero(trace.Frequency, band, frequency => trace.At(frequency, column).Imaginary),
        };
    }

    private static double NearestZero(double[] frequencies, Band band, Func<double, double> height) =>
        frequencies
            .Zip(frequencies.Skip(1))
            .Where(pair => height(pair.First) * height(pair.Second) <= 0)
            .Select(pair => Minimum.OnLine(frequency => Math.Abs(height(frequency)), pair.First, pair.Second))
            .DefaultIfEmpty(double.NaN)
            .MinBy(frequency => Math.Abs(frequency - (band.Low + band.High) / 2));

    private static double Lowest(Trace trace, Band band, Func<double, double> height)
    {
        double[] all = trace.Frequency;
        int lowest = Enumerable
            .Range(0, all.Length)
            .Where(row => all[row] >= band.Low * (1 - 1e-9) && all[row] <= band.High * (1 + 1e-9))
            .MinBy(row => height(all[row]));
        int centre = Math.Clamp(Downhill(Array.ConvertAll(all, height.Invoke), lowest), 1, all.Length - 2);
        double[] near = all[(centre - 1)..(centre + 2)];

        // A real trace is joined by lines, whose extreme would stay on a sample.
        double OnParabola(double frequency) =>
            Solvers.Lagrange.Weights(near, frequency).Zip(near, (weight, each) => weight * height(each)).Sum();
        double found = Minimum.OnLine(trace.IsComplex ? height : OnParabola, near[0], near[2]);
        return Math.Min(found - all[0], all[^1] - found) < AtEnd * (near[1] - near[0]) ? double.NaN : found;
    }

    private static int Downhill(double[] heights, int row)
    {
        foreach (int way in (ReadOnlySpan<int>)[-1, 1])
        {
            while (row + way >= 0 && row + way < heights.Length && heights[row + way] < heights[row])
            {
                row += way;
            }
        }

        return row;
    }
}
