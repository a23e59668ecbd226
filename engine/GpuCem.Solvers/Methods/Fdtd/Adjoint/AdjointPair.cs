namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// The forward run of one excitation, and the one adjoint run that serves all the goals that read it.
/// </summary>
internal sealed class AdjointPair
{
    /// <summary>Closer frequencies than this share of themselves would need pulses of thousands of periods.</summary>
    private const double LeastSpacing = 1e-3;

    private readonly Excitation _excitation;
    private readonly IReadOnlyList<IGridSource> _sources;
    private readonly DesignCells _cells;

    /// <summary>Each with its place among the design's goals.</summary>
    private readonly List<(int Index, DesignGoal Goal)> _goals;
    private readonly Dictionary<string, GoalMonitor> _monitors = [];
    private readonly double[] _frequencies;

    /// <summary>One warning of a run that was too short speaks for those of all later designs.</summary>
    private bool _hasWarned;

    public AdjointPair(
        FdtdPlan plan,
        DesignCells cells,
        Excitation excitation,
        List<(int Index, DesignGoal Goal)> goals
    )
    {
        (_excitation, _sources, _cells, _goals) = (excitation, plan.SourcesOf(excitation), cells, goals);
        var job = plan.Model.Job;
        _frequencies = DesignTask.FrequenciesOf(goals.Select(each => each.Goal));
        job.Findings.Require(
            _frequencies.Zip(_frequencies.Skip(1)).All(pair => pair.Second > (1 + LeastSpacing) * pair.First),
            goals[0].Goal.Where("frequency"),
            "Two of the goals' frequencies are within 0.1% of each other, which one adjoint run would take very long "
                + "to tell apart. Make them equal, or move them apart."
        );
        foreach (var (_, goal) in goals.Where(each => each.Goal.Ports is null))
        {
            _monitors.TryAdd(goal.Group, new(plan.Model, goal.MonitorIn(job.Problem)!));
            _monitors[goal.Group].Check(goal, excitation);
        }

        double held = 16.0 * _frequencies.Length * cells.Lattices.Sum(lattice => lattice.Count);
        Bytes =
            held
            + LatticePhasors.Bytes(cells.Lattices, _frequencies.Length, plan.Model)
            + _frequencies.Length * _monitors.Values.Sum(monitor => monitor.Bytes);
    }

    /// <summary>The memory that it needs beyond that of an ordinary run.</summary>
    public double Bytes { get; }

    /// <summary>The marches so far.</summary>
    public int Runs { get; private set; }

    private AdjointPulses? Pulses { get; set; }

    /// <summary>Fills in its goals' measures as [goal][frequency], and adds their part to a gradient.</summary>
    public void Solve(FdtdModel model, YeeState state, double[][] measures, double[]? gradient)
    {
        Pulses ??= new(_frequencies, model.Job.Band);
        var source = gradient is null ? null : new AdjointSource(Pulses);
        var forward = Forward(model, state, measures, source);
        if (source is { IsSilent: false })
        {
            Backward(model, state, source, forward, gradient!);
        }
    }

    /// <summary>Returns the field in the design at each frequency, if there is an adjoint source to make.</summary>
    private Complex[][] Forward(FdtdModel model, YeeState state, double[][] measures, AdjointSource? source)
    {
        using var scope = state.Device.Scope();
        using var run = new FdtdRun(model, state, _excitation, _sources, _frequencies);
        var entries = _monitors.ToDictionary(each => each.Key, each => each.Value.Attach(run));
        var fields = source is null ? null : new LatticePhasors(run, _cells.Lattices, _frequencies);
        March(run);
        foreach (var (index, goal) in _goals)
        {
            foreach (var (f, frequency) in goal.Frequencies.Index())
            {
                var ports = new PortReadouts(run, frequency);
                var entry = goal.Ports is var (to, from)
                    ? ports.Scattering(to - 1, from - 1)
                    : entries[goal.Group](goal, frequency);
                var (measure, slope) = goal.Measured(entry.Value);
                measures[index][f] = measure;
                var cost = entry.Through(0, goal.Cost(measure).Slope * slope);
                source?.Add(Array.IndexOf(_frequencies, frequency), ports.Normalised(cost));
            }
        }

        return fields is null ? [] : [.. _frequencies.Select((_, f) => _cells.OnEdges(fields, f))];
    }

    private void Backward(FdtdModel model, YeeState state, AdjointSource source, Complex[][] forward, double[] gradient)
    {
        using var scope = state.Device.Scope();
        var excitation = Excitation.Of($"adjoint of {_excitation.Stage}", [source.Source], model.Job.Band);
        using var run = new FdtdRun(Lengthened(model, source.EndTime), state, excitation, [source], _frequencies);
        var fields = new LatticePhasors(run, _cells.Lattices, _frequencies);
        March(run);
        foreach (var (f, frequency) in _frequencies.Index())
        {
            var unit = source.Unit(run, frequency);
            var adjoint = Array.ConvertAll(_cells.OnEdges(fields, f), value => unit * value);
            _cells.AddGradient(gradient, forward[f], adjoint, frequency, model);
        }
    }

    /// <summary>
    /// In a run of set length the adjoint fields get as long to decay, however long their pulses are.
    /// </summary>
    private FdtdModel Lengthened(FdtdModel model, double pulsesEnd)
    {
        var (problem, solver) = (model.Job.Problem, model.Job.Problem.Solver);
        if ((solver.Steps * model.TimeStep ?? solver.Duration) is not { } duration)
        {
            return model;
        }

        double longer = duration + Math.Max(0, pulsesEnd - _excitation.Waveform.EndTime);
        var lengthened = problem with { Solver = solver with { Steps = null, Duration = longer } };
        return model with { Job = model.Job with { Problem = lengthened } };
    }

    private void March(FdtdRun run)
    {
        var job = run.Job;
        run.Begin($"design-run-{++Runs}");
        job.Timed(() => run.AdvanceTo(long.MaxValue));
        run.End(isLast: true);
        int known = job.Findings.Warnings.Count;
        if (!_hasWarned && run.Fourier.Filter is null)
        {
            run.Stopping.WarnIfCutShort(job, run.Excitation.Stage, hasSpectra: true);
            _hasWarned = job.Findings.Warnings.Count > known;
        }
    }
}
