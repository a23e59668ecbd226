namespace GpuCem.Solvers.Fdtd;

/// <summary>A problem on a Yee grid, with the runs that it takes and what they record.</summary>
internal sealed class FdtdPlan : IPlan
{
    private readonly Job _job;
    private readonly GridLayout _layout;
    private readonly SceneBuilder _scene;
    private readonly FdtdModel? _model;
    private readonly List<Excitation> _excitations = [];
    private readonly List<IGridMonitor> _monitors = [];

    public FdtdPlan(Job job)
    {
        _job = job;
        _layout = new(job);
        _scene = new SceneBuilder(job, _layout.Grid, _layout.Weld).Build();
        job.Findings.ThrowIfRefused();

        // A grid that cannot fit is not filled: its size is all that the user needs to hear.
        if (job.Shortage(Job.ProcessBytes + _layout.BaseBytes) is null)
        {
            _model = new(job, _layout, _scene);
            var problem = job.Problem;
            IGridSource[] sources = [.. problem.Sources.Select((source, index) => new DipoleSource(_model, (Dipole)source, $"Source {index + 1}"))];
            _excitations.Add(new("sources", sources, problem.Sources[0].Signal(job.Band)));
            _monitors.AddRange(problem.Monitors.Select(monitor => Discretize(_model, monitor)));
            CheckCoverage(_model);
        }
    }

    public RunSummary Summary => _job.NewSummary("fdtd") with
    {
        Cells = _layout.Grid.Cells,
        TimeStep = _model?.TimeStep ?? _layout.WantedStep,
        Steps = _job.Problem.Solver.Steps ?? (_job.Problem.Solver.Duration is { } duration ? (long)Math.Min(1e15, Math.Ceiling(duration / (_model?.TimeStep ?? _layout.WantedStep))) : null),
        EstimatedMemoryBytes = (long)(Job.ProcessBytes + _layout.BaseBytes + (_model?.Coefficients.Sum(tables => tables.Bytes(_job.RealSize)) ?? _layout.Grid.Cells * 2.0) + _monitors.Sum(monitor => monitor.Bytes)),
        Details = new Dictionary<string, object>
        {
            ["precision"] = _job.IsDouble ? "double" : "single",
            ["grid"] = _layout.Grid.Axes.Select(axis => axis.Cells).ToArray(),
            ["smallest_cell"] = _layout.Grid.Axes.Select(axis => axis.SmallestCell).ToArray(),
            ["largest_cell"] = _layout.Grid.Axes.Select(axis => Enumerable.Range(0, axis.Cells).Max(axis.Width)).ToArray(),
            ["courant"] = (_model?.TimeStep ?? _layout.WantedStep) / _layout.StabilityLimit,
            ["excitations"] = _excitations.Count,
        },
    };

    /// <summary>The filled grid, if it fits the device.</summary>
    public FdtdModel Model => _model!;

    public IReadOnlyList<MeshPicture> Pictures() => [];

    public Results Solve(Device device)
    {
        // The mesher's garbage goes back to the system before the fields are allocated.
        if (_layout.BaseBytes > Job.ProcessBytes)
        {
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        var state = new YeeState(device, Model);
        var items = new List<Result>();
        var (longest, total) = (0L, 0L);
        Results Gathered() => new(Summary with { Steps = longest, Details = new Dictionary<string, object>(Summary.Details) { ["cell_updates"] = (double)total * Model.Grid.Cells } }, items);
        foreach (var excitation in _excitations)
        {
            using var scope = device.Scope();
            var run = new FdtdRun(Model, state, excitation, _monitors.SelectMany(monitor => monitor.Frequencies).DefaultIfEmpty().Max());
            var finishers = _monitors.Select(monitor => (monitor, Finish: monitor.Attach(run, NetworkAlgebra.ResultName(monitor.Monitor.Name, _job.Problem, excitation.Port)))).ToList();
            var failure = run.Execute();
            (longest, total) = (Math.Max(longest, run.Steps), total + run.Steps);

            // After a divergence only the records in time mean anything.
            items.AddRange(finishers.Where(each => failure?.Failure != Failure.Diverged || each.monitor.Monitor is Probe).Select(each => each.Finish()).OfType<Result>());
            items.Add(run.Stopping.Decay(NetworkAlgebra.ResultName("energy_decay", _job.Problem, excitation.Port)));
            if (failure is var (kind, message))
            {
                throw new RunFailedException(kind, message, Gathered());
            }

            run.Stopping.WarnIfCutShort(_job, excitation.Stage, _monitors.Any(monitor => monitor.Frequencies.Length > 0));
        }

        return Gathered();
    }

    private static IGridMonitor Discretize(FdtdModel model, Observer monitor) => monitor switch
    {
        Probe probe => new ProbeRecorder(model, probe, probe.At),
        ResonanceMonitor resonances => new ProbeRecorder(model, resonances, resonances.At.GetValueOrDefault()),
        _ => new FieldRecorder(model, (FieldMonitor)monitor),
    };

    private void CheckCoverage(FdtdModel model)
    {
        foreach (var (excitation, monitor) in _excitations.SelectMany(excitation => _monitors.Select(monitor => (excitation, monitor))))
        {
            model.Spectrum(excitation.Waveform).RequireCovers(monitor.Frequencies, monitor.Monitor.Where("frequencies"), $"Monitor '{monitor.Monitor.Name}'", _job.Findings);
        }
    }
}
