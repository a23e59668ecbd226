using System.Globalization;

namespace GpuCem.Model;

/// <summary>What a goal makes of an entry of a table.</summary>
public enum DesignMeasure
{
    /// <summary>The entry of a real table, or the real part of a phasor.</summary>
    Real,

    /// <summary>The imaginary part.</summary>
    Imaginary,

    /// <summary>The magnitude.</summary>
    Magnitude,

    /// <summary>The square of a phasor's magnitude. A real table holds a power already.</summary>
    Power,

    /// <summary>That in decibels.</summary>
    Decibels,

    /// <summary>The phase in degrees.</summary>
    Phase,
}

/// <summary>
/// A part of a design's objective: its weight times the mean, over its frequencies, of a measure of one result.
/// </summary>
/// <param name="Table">
/// As <c>results.h5</c> names it: <c>ports/S</c>, a flux monitor's <c>power</c>, or a table of a far field.
/// </param>
public sealed record DesignGoal(string Table, IReadOnlyList<double> Frequencies, DesignMeasure Measure) : ProblemPart
{
    internal const string Network = "ports/S";

    /// <summary>Keeps the decibels of nothing finite.</summary>
    private const double Least = 1e-300;

    /// <summary>Whether the measure is to rise, and so enters the objective with a minus sign.</summary>
    public bool Maximize { get; init; }

    /// <summary>If there is one, the square of the measure's distance from it is minimised.</summary>
    public double? Target { get; init; }

    /// <summary>The factor on it in the objective.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>Of an S-parameter, the port that receives and the one that is driven, from 1.</summary>
    public (int To, int From)? Ports { get; init; }

    /// <summary>Of a far field, the direction in degrees.</summary>
    public (double Theta, double Phi)? Direction { get; init; }

    /// <summary>The name of the result that holds its table.</summary>
    internal string Group => Table[..Math.Max(0, Table.LastIndexOf('/'))];

    /// <summary>The name of the table within that.</summary>
    internal string Quantity => Table[(Table.LastIndexOf('/') + 1)..];

    internal bool IsOfPhasor => Quantity is "S" or "E_theta" or "E_phi";

    /// <summary>The monitor that gives its table, under the first excitation or that of a later port.</summary>
    internal Observer? MonitorIn(Problem problem) =>
        problem.Monitors.FirstOrDefault(monitor => monitor.Name == Group)
        ?? problem.Monitors.FirstOrDefault(monitor =>
            Enumerable.Range(1, problem.Ports.Count).Any(port => Group == $"{monitor.Name}_port{port}")
        );

    /// <summary>The measure of an entry z, and the slope s with which it changes by Re(s·δz).</summary>
    internal (double Value, Complex Slope) Measured(Complex entry)
    {
        double size = Math.Max(entry.Magnitude, Least);
        var backwards = Complex.Conjugate(entry) / size;
        double perDecade = IsOfPhasor ? 20 : 10;
        return Measure switch
        {
            DesignMeasure.Imaginary => (entry.Imaginary, -Complex.ImaginaryOne),
            DesignMeasure.Magnitude => (entry.Magnitude, backwards),
            DesignMeasure.Power when IsOfPhasor => (size * size, 2 * Complex.Conjugate(entry)),
            DesignMeasure.Decibels => (perDecade * Math.Log10(size), perDecade / Math.Log(10) * backwards / size),
            DesignMeasure.Phase => (
                double.RadiansToDegrees(entry.Phase),
                new Complex(0, -180 / Math.PI) * backwards / size
            ),
            _ => (entry.Real, 1),
        };
    }

    /// <summary>What its measure at one frequency adds to the objective, and the slope of that.</summary>
    internal (double Value, double Slope) Cost(double measure)
    {
        double share = Weight / Frequencies.Count;
        if (Target is not { } target)
        {
            return Maximize ? (-share * measure, -share) : (share * measure, share);
        }

        double miss = Measure == DesignMeasure.Phase ? Math.IEEERemainder(measure - target, 360) : measure - target;
        return (share * miss * miss, 2 * share * miss);
    }

    /// <summary>What tables and plots call its measure at one frequency.</summary>
    internal string Label(double frequency)
    {
        string place =
            Ports is var (to, from) ? $"[{to}, {from}]"
            : Direction is var (theta, phi) ? string.Create(CultureInfo.InvariantCulture, $"({theta}°, {phi}°)")
            : "";
        string measure =
            Measure == DesignMeasure.Decibels ? " in dB"
            : !IsOfPhasor ? ""
            : " " + Measure.ToString().ToLowerInvariant();
        return $"{Table}{place}{measure} at {Si.Hertz(frequency)}";
    }
}
