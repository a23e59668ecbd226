namespace GpuCem.Model;

/// <summary>What one probe records in a scan. Where a background is asked for, every field is without it.</summary>
/// <param name="Distance">How far the probe has moved at each trace, or the dipoles if the probe stays.</param>
/// <param name="Source">Where the first dipole is, as [trace, xyz].</param>
/// <param name="Receiver">Where the probe is, as [trace, xyz].</param>
/// <param name="E">As [trace, time, xyz].</param>
/// <param name="H">As [trace, time, xyz].</param>
/// <param name="Component">What the B-scan shows, from <c>Ex</c> to <c>Hz</c>.</param>
public sealed record ScanResult(
    string Name,
    double[] Distance,
    double[,] Source,
    double[,] Receiver,
    double[] Time,
    double[,,] E,
    double[,,] H,
    string Component
) : Result(Name)
{
    /// <summary>What was subtracted from the B-scan, as [trace, time], if anything was.</summary>
    public double[,]? Background { get; init; }

    /// <summary>The probe's frequencies.</summary>
    public double[] Frequency { get; init; } = [];

    /// <summary>The phasors of E, as [trace, frequency, xyz].</summary>
    public Complex[,,] ESpectrum { get; init; } = new Complex[0, 0, 0];

    /// <summary>The same for H.</summary>
    public Complex[,,] HSpectrum { get; init; } = new Complex[0, 0, 0];

    internal string Unit => Component[0] == 'E' ? "V/m" : "A/m";

    /// <summary>The chosen component, as [trace, time].</summary>
    public double[,] BScan()
    {
        var (table, axis) = (Component[0] == 'E' ? E : H, Component[1] - 'x');
        return Arrays.Of(Distance.Length, Time.Length, (trace, n) => table[trace, n, axis]);
    }

    /// <inheritdoc/>
    public override IEnumerable<Dataset> Datasets() =>
        Present(
            ("distance", "m", Distance, "distance"),
            ("source", "m", Source, "distance xyz"),
            ("receiver", "m", Receiver, "distance xyz"),
            ("time", "s", Time, "time"),
            ("bscan", Unit, BScan(), "distance time"),
            ("background", Unit, Background, "distance time"),
            ("E", "V/m", E, "distance time xyz"),
            ("H", "A/m", H, "distance time xyz"),
            ("frequency", "Hz", Frequency, "frequency"),
            ("E_spectrum", "V/m", ESpectrum, "distance frequency xyz"),
            ("H_spectrum", "A/m", HSpectrum, "distance frequency xyz")
        );

    /// <summary>The trace and the instant of the B-scan's largest magnitude, and its value.</summary>
    internal (int Trace, int Instant, double Value) Peak()
    {
        var (place, value) = Arrays.Reals(BScan()).Index().MaxBy(entry => Math.Abs(entry.Item));
        return (place / Time.Length, place % Time.Length, value);
    }

    internal override IEnumerable<Headline> Headlines()
    {
        var (trace, instant, value) = Peak();
        return [new($"peak {Component}", value, Unit, $"in trace {trace + 1} at {Si.Seconds(Time[instant])}")];
    }
}
