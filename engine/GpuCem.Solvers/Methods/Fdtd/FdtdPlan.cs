namespace GpuCem.Solvers.Fdtd;

/// <summary>A problem on a Yee grid, with the runs that it takes and what they record.</summary>
internal sealed class FdtdPlan : IPlan
{
    private readonly Job _job;
    private readonly GridLayout _layout;
    private readonly SceneBuilder _scene;
    private readonly FdtdModel? _model;
    private readonly MarchSchedule? _schedule;
    private readonly IGridSource[] _sources = [];
    private string? _stepCause;

    /// <param name="isDriven">Whether to plan its sources and monitors, and not the grid alone.</param>
    /// <param name="onFilled">Is shown the media of the objects, before anything corrects or loads them.</param>
    public FdtdPlan(Job job, bool isDriven = true, Action<MediumMap>? onFilled = null)
    {
        _job = job;
        (_layout, _scene, var media) = FilledGrid.Of(job);
        if (media is null)
        {
            return;
        }

        onFilled?.Invoke(media.Map);
        _model = new(job, _layout, _scene, media);
        if (!isDriven)
        {
            return;
        }

        _sources = [.. job.Problem.Sources.Select((source, i) => OnGrid(Model, source, $"Source {i + 1}"))];
        _schedule = new(job, () => new GridSampling(_model, _sources));
        foreach (var (radar, _, _) in _schedule.Radars.Where(_ => job.Findings.Mistakes.Count == 0))
        {
            _ = SourcesOf(radar.Excitation(0));
        }
    }

    public RunSummary Summary
    {
        get
        {
            var (grid, solver, timeStep) = (_layout.Grid, _job.Problem.Solver, _model?.TimeStep ?? _layout.WantedStep);
            double media = _model?.Coefficients.Sum(tables => tables.Bytes(_job.RealSize)) ?? 2.0 * grid.Cells;
            media += _sources.OfType<TabulatedWave>().Sum(wave => wave.Bytes);
            media += _model is { Couplings.Exist: true }
                ? _model.Couplings.Bytes(_job.RealSize) + _model.JoinedBytes
                : 0;
            media += _job.Device.Connections is null
                ? 0
                : PlainRegion.BytesPerCell * grid.Cells / _job.Seat.Members.Count;
            return _job.NewSummary("fdtd") with
            {
                Cells = grid.Cells,
                TimeStep = timeStep,
                Steps = solver.Steps
                    ?? (
                        solver.Duration is { } duration ? (long)Math.Min(1e15, Math.Ceiling(duration / timeStep)) : null
                    ),
                EstimatedMemoryBytes = (long)
                    Math.Min(1e18, Job.ProcessBytes + _layout.BaseBytes + media + (_schedule?.Bytes ?? 0)),
                Details = new Dictionary<string, object>
                {
                    ["precision"] = _job.IsDouble ? "double" : "single",
                    ["grid"] = grid.Axes.Select(axis => axis.Cells).ToArray(),
                    ["smallest_cell"] = grid.Axes.Select(axis => axis.SmallestCell).ToArray(),
                    ["largest_cell"] = grid
                        .Axes.Select(axis => Enumerable.Range(0, axis.Cells).Max(axis.Width))
                        .ToArray(),
                    ["courant"] = timeStep / _layout.StabilityLimit,
                    ["implicit"] = grid.Thin.Describe(grid.Axes),
                    ["time_step_set_by"] = _stepCause ??=
                        StepCause.Of(_job.Problem, grid, timeStep / _layout.WantedStep),
                    ["runs"] = _schedule?.Runs ?? 1,
                }
                    .Concat(_model?.CurvedConductors.Details ?? [])
                    .ToDictionary(),
            };
        }
    }

    public Effort Effort
    {
        get
        {
            const double UpdatesPerSecond = 6e8;
            var summary = Summary;
            var pulses = _schedule?.Excitations.Select(each => FdtdRun.TimingOf(Model, each, SourcesOf(each)).QuietFrom)
                ?? [];
            double pulse = pulses.DefaultIfEmpty(Waveform.Covering(_job.Band).EndTime).Max();
            var (least, expected) = Effort.Steps(summary.Steps, pulse, summary.TimeStep!.Value);
            return new((int)summary.Details["runs"] * least * _layout.Grid.Cells / UpdatesPerSecond, expected);
        }
    }

    public bool Fits => _model is not null;

    /// <summary>The filled grid, if it fits the device.</summary>
    public FdtdModel Model => _model!;

    public IReadOnlyList<MeshPicture> Pictures() => new GridPictures(_job, _layout.Grid, _scene).Draw();

    public Results Solve(Device device)
    {
        using var marches = Open(device);
        return marches.Finish();
    }

    public IMarches Open(Device device)
    {
        Job.ReturnGarbage(_layout.BaseBytes);
        var state = new YeeState(device, Model);
        return new TimeRun(_schedule!, Summary, device, (excitation, frequencies) =>
            new FdtdRun(Model, state, excitation, SourcesOf(excitation), frequencies)
        );
    }

    public IGridSource[] SourcesOf(Excitation excitation) =>
        excitation.Look is var (radar, _)
            ? [OnGrid(Model, excitation.Sources[0], $"The wave of monitor '{radar.Name}'")]
        : excitation.Port is null ? _sources
        : [];

    public static IGridSource OnGrid(FdtdModel model, Source source, string name) =>
        source switch
        {
            Dipole dipole => new DipoleSource(model, dipole, name),
            GaussianBeam beam => new BeamSource(model, beam, name),
            PlaneWave wave when GroundWaveSource.LayersFor(model, wave) is { } strata => new GroundWaveSource(
                model,
                strata,
                wave,
                name
            ),
            _ => new PlaneWaveSource(model, (PlaneWave)source, name),
        };
}
