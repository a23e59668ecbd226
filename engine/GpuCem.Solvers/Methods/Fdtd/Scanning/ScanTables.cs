namespace GpuCem.Solvers.Fdtd;

/// <summary>Puts the traces of a scan side by side, and takes their background away.</summary>
/// <param name="marches">The traces, and after them any that were taken without some objects.</param>
internal sealed class ScanTables(Problem problem, ScanSettings scan, ScanTrace[] marches)
{
    private const int Components = ScanTrace.Components;

    /// <summary>Two grids' time steps may differ by a rounding, and so their records by one sample.</summary>
    private readonly double[] _time = marches.MinBy(march => march.Time.Length)!.Time;

    public ScanResult Of(Probe probe, int index)
    {
        var signals = Array.ConvertAll(marches, march => march.Signals[index]);
        var spectra = Array.ConvertAll(marches, march => march.Spectra[index]);
        var (signalsBehind, spectraBehind) = (Background(signals), Background(spectra));
        string component = scan.Component ?? AlongFirstSource();
        int shown = Array.IndexOf(ScanSettings.Components, component);
        double stride = (scan.ProbeStep == default ? scan.Step : scan.ProbeStep).Length;
        return new(
            probe.Name,
            [.. Enumerable.Range(0, scan.Traces).Select(trace => trace * stride)],
            Path((problem.Sources[0] as Dipole)?.At ?? default, scan.Step),
            Path(probe.At, scan.ProbeStep),
            _time,
            Table(signals, signalsBehind, _time.Length, 0),
            Table(signals, signalsBehind, _time.Length, Site.Magnetic),
            component
        )
        {
            Background = signalsBehind is null
                ? null
                : Arrays.Of(scan.Traces, _time.Length, (trace, n) => signalsBehind[trace][Components * n + shown]),
            Frequency = [.. probe.Frequencies],
            ESpectrum = Table(spectra, spectraBehind, probe.Frequencies.Count, 0),
            HSpectrum = Table(spectra, spectraBehind, probe.Frequencies.Count, Site.Magnetic),
        };
    }

    private static T[] Mean<T>(T[][] traces)
        where T : INumberBase<T>
    {
        var (mean, count) = (new T[traces[0].Length], T.CreateChecked(traces.Length));
        foreach (var trace in traces)
        {
            for (int place = 0; place < mean.Length; place++)
            {
                mean[place] += trace[place] / count;
            }
        }

        return mean;
    }

    private string AlongFirstSource() =>
        problem.Sources[0] is Dipole dipole
            ? ScanSettings.Components[
                Enumerable.Range(0, 3).MaxBy(axis => Math.Abs(dipole.Direction[axis]))
                    + (dipole.IsMagnetic ? Site.Magnetic : 0)
            ]
            : "Ez";

    private double[,] Path(Vec3 start, Vec3 step) =>
        Arrays.Of(scan.Traces, 3, (trace, axis) => start[axis] + trace * step[axis]);

    /// <summary>What is to be subtracted from each trace, if anything is.</summary>
    private T[][]? Background<T>(T[][] records)
        where T : INumberBase<T> =>
        scan.SubtractsMean ? [.. Enumerable.Repeat(Mean(records), scan.Traces)]
        : records.Length > scan.Traces ? records[scan.Traces..]
        : null;

    private T[,,] Table<T>(T[][] records, T[][]? background, int rows, int first)
        where T : INumberBase<T> => Arrays.Of(scan.Traces, rows, 3, (trace, row, axis) =>
        {
            int place = Components * row + first + axis;
            return background is null ? records[trace][place] : records[trace][place] - background[trace][place];
        });
}
