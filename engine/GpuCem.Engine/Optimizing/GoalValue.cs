using System.Numerics;

namespace GpuCem.Engine;

/// <summary>The one number that a goal takes from its trace.</summary>
internal static class GoalValue
{
    /// <summary>The level that stands for that of zero.</summary>
    private const double Floor = -300;

    public static double Of(OptimizeGoal goal, Trace trace)
    {
        var columns = Enumerable.Range(0, trace.Columns);
        var numbers = goal.Locates
            ? columns.Select(column => Landmarks.Find(goal, trace, column))
            : from frequency in Frequencies(goal, trace)
            from column in columns
            select Read(goal.Reading, trace, trace.At(frequency, column));
        double[] all = [.. numbers];
        return Array.Exists(all, double.IsNaN) ? double.NaN
            : goal.Over == GoalSpread.Mean ? all.Average()
            : goal.Over == GoalSpread.Best ? all.MinBy(number => Badness(goal, number))
            : all.MaxBy(number => Badness(goal, number));
    }

    /// <summary>What the goal wants small: how far a number is from its target, or beyond its bound.</summary>
    public static double Badness(OptimizeGoal goal, double number) =>
        goal.Aim switch
        {
            GoalAim.Minimize => number,
            GoalAim.Maximize => -number,
            GoalAim.Below => number - goal.Value,
            GoalAim.Above => goal.Value - number,
            _ when goal.Reading == GoalReading.Phase => Math.Abs(Math.IEEERemainder(number - goal.Value, 360)),
            _ => Math.Abs(number - goal.Value),
        };

    public static double Read(GoalReading reading, Trace trace, Complex entry) =>
        reading switch
        {
            GoalReading.Decibels when trace.Decibels > 0 => Math.Max(
                Floor,
                trace.Decibels * Math.Log10(entry.Magnitude)
            ),
            GoalReading.Decibels or GoalReading.Real => entry.Real,
            GoalReading.Imaginary => entry.Imaginary,
            GoalReading.Phase => double.RadiansToDegrees(entry.Phase),
            _ => trace.Decibels > 0 ? entry.Magnitude : entry.Real,
        };

    public static bool CanInterpolate(double[] frequencies, double frequency) =>
        Array.FindIndex(frequencies, each => each >= frequency) is > 0 and var above
        && frequencies[above] - frequencies[above - 1] <= GoalTable.WidestGap * frequency;

    /// <summary>The trace's own within the goal's band, and the band's ends where those can be interpolated.</summary>
    private static double[] Frequencies(OptimizeGoal goal, Trace trace)
    {
        if (goal.Band is not var (low, high))
        {
            return [.. trace.Frequency.DefaultIfEmpty()];
        }

        var inside = trace.Frequency.Where(each => each >= low * (1 - 1e-9) && each <= high * (1 + 1e-9));
        var ends = new[] { low, high }.Where(end => CanInterpolate(trace.Frequency, end));
        return [.. inside.Union(ends).DefaultIfEmpty(low).Order()];
    }
}
