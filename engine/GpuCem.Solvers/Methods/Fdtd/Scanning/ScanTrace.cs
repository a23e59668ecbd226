namespace GpuCem.Solvers.Fdtd;

/// <summary>What the probes record in one march of a scan. Components 0 to 2 are E, and 3 to 5 are H.</summary>
/// <param name="Signals">For each probe, as [time, component].</param>
/// <param name="Spectra">For each probe, as [frequency, component].</param>
internal sealed record ScanTrace(double[] Time, double[][] Signals, Complex[][] Spectra, long Steps, double Updates)
{
    public const int Components = 6;

    public static ScanTrace Of(Results results, bool keepsSignals)
    {
        ProbeResult[] probes = [.. results.Items.OfType<ProbeResult>()];
        return new(
            keepsSignals ? probes[0].Time : [],
            Array.ConvertAll(probes, probe => keepsSignals ? Joined(probe.E, probe.H) : []),
            Array.ConvertAll(probes, probe => Joined(probe.ESpectrum, probe.HSpectrum)),
            results.Summary.Steps!.Value,
            (double)results.Summary.Details["cell_updates"]
        );
    }

    /// <summary>Writes a trace, or reads one if it is given null. It returns the trace.</summary>
    public static ScanTrace Keep(Archive archive, ScanTrace? trace)
    {
        var probes = Enumerable.Range(0, archive.Value(trace?.Signals.Length ?? 0));
        return new(
            archive.Array(trace?.Time),
            [.. probes.Select(probe => archive.Array(trace?.Signals[probe]))],
            [.. probes.Select(probe => archive.Array(trace?.Spectra[probe]))],
            archive.Value(trace?.Steps ?? 0),
            archive.Value(trace?.Updates ?? 0)
        );
    }

    private static T[] Joined<T>(T[,] electric, T[,] magnetic)
    {
        var joined = new T[Components * electric.GetLength(0)];
        for (int place = 0; place < joined.Length; place++)
        {
            var (row, component) = Math.DivRem(place, Components);
            joined[place] = component < 3 ? electric[row, component] : magnetic[row, component - 3];
        }

        return joined;
    }
}
