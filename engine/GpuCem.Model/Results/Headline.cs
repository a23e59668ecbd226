namespace GpuCem.Model;

/// <summary>One of the few numbers of a result that the terminal, the report and a sweep's table show.</summary>
/// <param name="Label">What it is, without the result's name.</param>
/// <param name="Detail">Where it occurs.</param>
internal sealed record Headline(string Label, double Value, string Unit, string Detail)
{
    /// <summary>The significant digits to show of a plain number.</summary>
    public int Digits { get; init; } = 4;

    /// <summary>The value of largest magnitude, against frequency.</summary>
    public static Headline Peak(string label, IEnumerable<double> values, string unit, double[] frequencies) =>
        Peak(label, values, unit, f => Si.Hertz(frequencies[f]));

    /// <summary>The value of largest magnitude, against time.</summary>
    public static Headline PeakInTime(string label, IEnumerable<double> values, string unit, double[] times) =>
        Peak(label, values, unit, n => Si.Seconds(times[n]));

    private static Headline Peak(string label, IEnumerable<double> values, string unit, Func<int, string> place)
    {
        var (index, value) = values.Index().MaxBy(entry => Math.Abs(entry.Item));
        return new(label, value, unit, $"at {place(index)}");
    }
}
