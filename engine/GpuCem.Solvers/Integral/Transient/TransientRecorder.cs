using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GpuCem.Solvers.Integral.Transient;

/// <summary>Takes the currents of one excitation step by step, and keeps only what its monitors need of them.</summary>
internal sealed class TransientRecorder
{
    /// <summary>The field at an instant needs the currents of this many later steps.</summary>
    public const int ExtraSteps = FieldSignal.Sharpening - Taps.Future;

    /// <summary>By default there are this many snapshots in the shortest period, and no more than that in a run of known length.</summary>
    private const double SnapshotsPerPeriod = 3, MostSnapshots = 300;

    /// <summary>The energy is measured this often in the shortest period. No resonance is likely to keep in step with it.</summary>
    private const double MeasuresPerPeriod = 1.618;

    /// <summary>Currents whose energy rises by this many decibels after the pulse, and to above that, are growing.</summary>
    private const double LateGrowth = 20, Noticeable = -80;

    private readonly TransientModel _model;
    private readonly Excitation _excitation;
    private readonly FourierSum _fourier;
    private readonly List<(Observer Monitor, SignalMonitor? Signals)> _monitors;
    private readonly Dictionary<double, Complex[]> _spectra;
    private readonly List<(double[] Weights, List<double> Samples)> _gaps;
    private readonly double[] _sums;
    private readonly long _snapshotStride;
    private readonly int _energyStride;
    private readonly CellMesh _cells;
    private (double Electric, double Magnetic) _energy;

    public TransientRecorder(TransientModel model, Excitation excitation)
    {
        (_model, _excitation, Timeline) = (model, excitation, model.TimelineOf(excitation));
        Stopping = model.StoppingOf(Timeline);
        _fourier = new(excitation.Signal, Timeline.Start, Time(Stopping.LastStep));
        var monitors = excitation.Look is { } look ? [look.Monitor] : model.Job.Problem.Monitors.Where(monitor => monitor is not MonostaticMonitor);
        _monitors = [.. monitors.Select(monitor => (monitor with { Name = Named(monitor.Name) }, SignalMonitor.Of(model, monitor)))];
        _spectra = monitors.SelectMany(Frequencies).Distinct().ToDictionary(frequency => frequency, _ => new Complex[model.Unknowns]);
        _gaps = [.. model.Mesh.Gaps.Select((_, gap) => (Array.ConvertAll(FieldTesting.OfGap(model.Basis, gap), weight => weight.Real / Physics.Eta0), new List<double>()))];
        _sums = new double[model.Unknowns];
        _cells = model.Mesh.AsCells();

        double period = 1 / (model.Highest * model.TimeStep);
        double every = model.Settings.CurrentsEvery / model.TimeStep ?? Math.Max(period / SnapshotsPerPeriod, Stopping.IsFixed ? Stopping.LastStep / MostSnapshots : 0);
        _snapshotStride = every == 0 || excitation.Look is not null && excitation != model.Excitations[0] ? 0 : (long)Math.Clamp(Math.Round(every), 1, int.MaxValue);
        _energyStride = (int)Math.Clamp(period / MeasuresPerPeriod, 1, int.MaxValue);
    }

    public Timeline Timeline { get; }

    public StoppingRule Stopping { get; }

    /// <summary>The instants recorded.</summary>
    public long Steps { get; private set; }

    public bool IsDone => Stopping.IsDone || Steps > Stopping.LastStep + ExtraSteps;

    /// <summary>What the monitors of one excitation need.</summary>
    public static long Bytes(TransientModel model) => (long)model.Job.Problem.Monitors.Sum(monitor =>
        (double)model.Unknowns * (SignalMonitor.Count(monitor) * DelayTable.BytesPerFunction + 8 * sizeof(double) * Math.Max(1, monitor.Frequencies.Count))
        + (monitor is FieldMonitor field ? NearFieldRecorder.Bytes(model.Surfaces, field) * model.Excitations.Length : 0));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(double[] currents)
    {
        for (int i = 0; i < currents.Length; i++)
        {
            _sums[i] += currents[i];
        }

        foreach (var (frequency, spectrum) in _spectra)
        {
            var kernel = _model.TimeStep * _fourier.Kernel(frequency, Time(Steps));
            for (int i = 0; i < currents.Length; i++)
            {
                spectrum[i] += currents[i] * kernel;
            }
        }

        _gaps.ForEach(gap => gap.Samples.Add(gap.Weights.Zip(currents, (weight, current) => weight * current).Sum()));
        _monitors.ForEach(monitor => monitor.Signals?.Record(_sums));
        if (_snapshotStride > 0 && Steps % _snapshotStride == 0 && Steps <= Stopping.LastStep)
        {
            _model.Job.Options.Snapshots?.Write(Snapshot(currents));
        }

        MeasureEnergy(currents);
        if (++Steps % _energyStride == 0)
        {
            Stopping.Observe(Steps, _energy.Electric, _energy.Magnetic);
            _energy = default;
            _model.Report(Stopping.Progress(_excitation.Stage, Steps, 0) with { CellsPerSecond = null });
        }
    }

    /// <summary>The results of all but a radar's monitor, and the decay.</summary>
    public IEnumerable<Result> Results(Device device)
    {
        var solved = _spectra.Keys.Where(_ => _excitation.Look is null).ToDictionary(frequency => frequency, Excited);
        foreach (var (monitor, signals) in _monitors.Where(_ => _excitation.Look is null))
        {
            IRecorder phasors = monitor is FarFieldMonitor far ? new FarFieldRecorder(_model.Surfaces, device, far) : new NearFieldRecorder(_model.Surfaces, device, monitor);
            Array.ForEach([.. Frequencies(monitor).Distinct()], frequency => phasors.Record(solved[frequency]));
            var result = Frequencies(monitor).Length > 0 ? phasors.Finish() : SignalMonitor.WithoutSpectra(monitor.Name);
            yield return signals?.AddTo(result, _excitation.Waves, Timeline.Start, Stopping.IsDone ? null : Math.Min(Stopping.LastStep, Steps - 1 - ExtraSteps)) ?? result;
        }

        if (_excitation.Look is null || _excitation == _model.Excitations[0])
        {
            yield return Stopping.Decay(Named("energy_decay"));
        }
    }

    /// <summary>Writes the cross-section of a radar's look at each of its frequencies.</summary>
    public void RecordEcho(MonostaticResult result)
    {
        var ((_, theta, phi, alongTheta), wave) = (_excitation.Look!.Value, _excitation.Waves[0]);
        foreach (var (f, frequency) in result.Frequency.Index())
        {
            double field = new FieldTesting(_model.Surfaces.Equations, frequency).Echo(wave.Direction, wave.Polarization, Phasors(frequency)).Magnitude;
            (alongTheta ? result.ThetaTheta : result.PhiPhi)[f, theta, phi] = 4 * Math.PI * field * field;
        }
    }

    /// <summary>The phasors across and through each gap.</summary>
    public (Complex[] Voltages, Complex[] Currents) Gaps(double frequency)
    {
        var drive = Drive(frequency);
        Complex[] currents = [.. _gaps.Select(gap => _fourier.Transform(CollectionsMarshal.AsSpan(gap.Samples), Timeline.Start, _model.TimeStep, frequency) / drive)];
        return ([.. currents.Select((current, gap) => (gap == _excitation.Port ? 1 : 0) - _model.Mesh.Gaps[gap].Impedance(frequency) * current)], currents);
    }

    /// <summary>Warns of currents that have not died away by the end, or that have begun to grow.</summary>
    public void WarnOfLateCurrents()
    {
        Stopping.WarnIfCutShort(_model.Job, _excitation.Stage, _spectra.Count > 0 || _excitation.Port is not null);
        var decay = Stopping.Decay("");
        double[] late = [.. decay.Decibels.Where((_, i) => decay.Time[i] > Timeline.QuietFrom + _model.Transit)];
        double[] levels = [.. late.Chunk(Math.Max(1, late.Length / 8)).Select(Enumerable.Max)];
        if (_model.IsClassic && levels.Length > 0 && levels[^1] > Math.Max(Noticeable, levels.Min() + LateGrowth))
        {
            _model.Job.Findings.Warn(_model.Settings.Where("scheme"), FormattableString.Invariant(
                $"The currents grew by {levels[^1] - levels.Min():F0} dB after the pulse had passed, so the late results are wrong. Remove scheme to use the stable one."));
        }
    }

    private double Time(long step) => Timeline.Start + step * _model.TimeStep;

    private string Named(string name) => NetworkAlgebra.ResultName(name, _model.Job.Problem, _excitation.Port);

    private double[] Frequencies(Observer monitor) => monitor is Probe ? [.. monitor.Frequencies] : monitor.FrequenciesOrCenter(_model.Job.Band);

    /// <summary>The waveform's spectrum. A pulse is taken whole, since a wave may pass the origin before it meets the body.</summary>
    private Complex Drive(double frequency) =>
        (_fourier.IsContinuous ? _fourier : new(_excitation.Signal, _excitation.Signal.StartTime, _excitation.Signal.EndTime)).OfWaveform([frequency], _model.TimeStep)[0];

    private Complex[] Phasors(double frequency) => 1 / Drive(frequency) is var factor ? Array.ConvertAll(_spectra[frequency], value => factor * value) : [];

    private Excited Excited(double frequency)
    {
        var (coefficients, (voltages, currents)) = (Phasors(frequency), Gaps(frequency));
        var sources = _excitation.Port is null ? IncidentField.Of(_model.Job.Problem, _model.Job.Band, _model.Mesh, frequency) : [];
        return new(frequency, _excitation.Port, new(coefficients, voltages, currents), new(_model.Basis, coefficients), sources);
    }

    /// <summary>Adds the rough energies of each panel's own charge and currents.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureEnergy(double[] currents)
    {
        foreach (var panel in _model.Panels)
        {
            var (charge, squares) = (0.0, 0.0);
            foreach (var (function, _, weight) in panel.Halves)
            {
                (charge, squares) = (charge + weight * _sums[function], squares + currents[function] * currents[function]);
            }

            _energy = (_energy.Electric + charge * charge / panel.Size, _energy.Magnetic + squares * panel.Size);
        }
    }

    /// <summary>J at each centroid. On a sheet it is the sum over both sides.</summary>
    private Snapshot Snapshot(double[] currents)
    {
        var values = new double[3 * _model.Mesh.Count];
        foreach (var (panel, facet) in _model.Panels.Zip(_model.Basis.Facets))
        {
            var moment = panel.Halves.Aggregate(default(Vec3), (sum, half) => sum + half.Weight * currents[half.Function] * (panel.Centroid - panel.Corners[half.Corner]));
            (values[3 * facet.Triangle], values[3 * facet.Triangle + 1], values[3 * facet.Triangle + 2]) = _model.Unit / (2 * facet.Shape.Area * Physics.Eta0) * moment;
        }

        return new(Named("currents"), Steps, Time(Steps), _cells, [new("J", "A/m", values, Time(Steps))]);
    }
}
