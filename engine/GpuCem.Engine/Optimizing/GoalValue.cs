using System.Numerics;

namespace GpuCem.Engine;

/// <summary>The one number that a goal takes from its trace.</summary>
internal static class GoalValue
{
    /// <summary>The level that stands for that of zero.</summary>
    private const double Floor = -300;

    public static double Of(OptimizeGoal goal, Trace trace)
    {
        double[] frequencies = Frequencies(goal, trace);
        var columns = Enumerable.Range(0, trace.Columns);
        var numbers = goal.Locates
            ? columns.Select(column => Locate(goal.Reading, frequencies, frequency => trace.At(frequency, column)))
            : from frequency in frequencies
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

    private static double Locate(GoalReading reading, double[] frequencies, Func<double, Complex> at)
    {
        double Height(double frequency) =>
            reading switch
            {
                GoalReading.Dip => at(frequency).Magnitude,
                GoalReading.Peak => -at(frequency).Magnitude,
                _ => Math.Abs(at(frequency).Imaginary),
            };
        double middle = (frequencies[0] + frequencies[^1]) / 2;
        var crossings = frequencies
            .Zip(frequencies.Skip(1))
            .Where(pair =>
                reading == GoalReading.Resonance && at(pair.First).Imaginary * at(pair.Second).Imaginary <= 0
            )
            .Select(pair => Minimum.OnLine(Height, pair.First, pair.Second))
            .ToList();
        if (crossings.Count > 0)
        {
            return crossings.MinBy(frequency => Math.Abs(frequency - middle));
        }

        int lowest = frequencies.Index().MinBy(each => Height(each.Item)).Index;
        int centre = Math.Clamp(lowest, 1, frequencies.Length - 2);
        double[] near = frequencies[(centre - 1)..(centre + 2)];

        // A real trace is joined by lines, whose extreme would stay on a sample.
        double OnParabola(double frequency) =>
            Solvers.Lagrange.Weights(near, frequency).Zip(near, (w, f) => w * Height(f)).Sum();
        bool isReal = Array.TrueForAll(near, frequency => at(frequency).Imaginary == 0);
        return Minimum.OnLine(isReal ? OnParabola : Height, near[0], near[2]);
    }
}
