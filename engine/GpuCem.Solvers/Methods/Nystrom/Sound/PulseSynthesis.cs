namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// A pulse as a sum of frequencies, by the midpoint rule. That repeats the signal, so the spacing leaves room for all
/// that the bodies send out, and for a control that starts before the pulse arrives.
/// </summary>
internal sealed class PulseSynthesis
{
    private const int MostFrequencies = 2000;

    /// <summary>The time left for ringing and for anticipation, in crossings of the bodies and their ghost.</summary>
    private const double Crossings = 4;

    /// <summary>
    /// A frequency with less than this share of the strongest is left out. More at the top is warned of.
    /// </summary>
    private const double Negligible = 1e-6,
        Cut = 1e-2;

    private readonly IReadOnlyList<double> _times;
    private readonly Complex[] _weights;

    public PulseSynthesis(SoundModel model, SoundMonitor monitor)
    {
        var (job, waveform) = (model.Job, model.Settings.Waveform ?? Waveform.Covering(model.Job.Band));
        double period = Period(model, monitor, waveform);
        job.Findings.Require(
            period * job.Band.High <= MostFrequencies,
            monitor.Where("times"),
            $"Monitor '{monitor.Name}': its times and its pulse need more than the limit of {MostFrequencies} "
                + "frequencies. Check the units of time, lower the band, and use a pulse that ends."
        );
        job.Findings.ThrowIfRefused();
        int count = (int)Math.Ceiling(period * job.Band.High);
        double step = job.Band.High / count;
        double[] all = [.. Enumerable.Range(0, count).Select(i => (i + 0.5) * step)];
        var spectrum = Array.ConvertAll(all, frequency => IncidentField.Spectrum(waveform, frequency));
        double peak = spectrum.Max(Complex.Abs);
        job.Findings.WarnIf(
            spectrum[^1].Magnitude > Cut * peak,
            model.Settings.Where("waveform") ?? monitor.Origin,
            $"The pulse is still strong at the top of the band, where monitor '{monitor.Name}' cuts it off, so its "
                + "signals ripple. Raise the band, or give a wider waveform under [sound]."
        );
        int[] kept = [.. Enumerable.Range(0, count).Where(i => spectrum[i].Magnitude > Negligible * peak)];
        (_times, Frequencies) = (monitor.Times, Array.ConvertAll(kept, i => all[i]));
        _weights = Array.ConvertAll(kept, i => 2 * step * spectrum[i]);
    }

    public double[] Frequencies { get; }

    /// <summary>[time, point], given the phasor by frequency and point.</summary>
    public double[,] Signals(int points, Func<double, int, Complex> phasor)
    {
        var terms = Arrays.Of(Frequencies.Length, points, (f, point) => _weights[f] * phasor(Frequencies[f], point));
        Complex Turn(int f, int n) => Complex.FromPolarCoordinates(1, 2 * Math.PI * Frequencies[f] * _times[n]);
        return Arrays.Of(_times.Count, points, (n, point) =>
            Enumerable.Range(0, Frequencies.Length).Sum(f => (terms[f, point] * Turn(f, n)).Real)
        );
    }

    /// <summary>So long that no copy of the signal reaches the times that are asked for.</summary>
    private static double Period(SoundModel model, SoundMonitor monitor, Waveform waveform)
    {
        var (frame, speed) = (model.Surface.Frame, model.Settings.Speed);
        double size = 2 * frame.Unit + (monitor.Ghost?.Shift?.Length ?? 0);
        var delays = monitor.Points.Select(point =>
            (model.Direction.Dot(frame.Center) + (point - frame.Center).Length) / speed
        );
        double first = waveform.StartTime + delays.Min() - (monitor.Ghost is null ? 2 : Crossings) * size / speed;
        double last = waveform.EndTime + delays.Max() + Crossings * size / speed;
        return Math.Max(last - monitor.Times.Min(), monitor.Times.Max() - first);
    }
}
