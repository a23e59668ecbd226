namespace GpuCem.Solvers.Fem;

/// <summary>A meshed problem of the finite-element method, and its cost.</summary>
internal sealed class FemPlan : IPlan
{
    /// <summary>
    /// An entry has two terms, and its column among them. In a uniaxial layer it has four more terms.
    /// </summary>
    private const double BytesPerEntry = 20,
        LayerBytesPerEntry = 32;

    private const double BytesPerCell = 1200,
        CodeBytes = 50_000_000;

    /// <summary>About how many vectors a search for modes, a port of a fast sweep, and a plain solution hold.</summary>
    private const int ModeVectors = 100,
        SweepVectors = 25,
        WorkVectors = 10;

    /// <summary>For one frequency, on one thread, at best.</summary>
    private const double SecondsPerUnknown = 2e-5;

    private readonly FemModel _model;
    private readonly SolverChoice _choice;
    private readonly MonitorSet _monitors;

    private FemPlan(FemModel model, MonitorSet monitors)
    {
        (_model, _choice, _monitors) = (model, new(model), monitors);
        var (mesh, ports) = (model.Mesh, model.Job.Problem.Ports.Count);
        double layerShare = mesh.Cells.Count(mesh.Meshed.IsInLayer) / (double)mesh.Cells.Length;
        double vectors =
            WorkVectors + Math.Max(model.FindsModes ? ModeVectors : 0, model.SweepsFast ? SweepVectors * ports : 0);
        double entryBytes =
            BytesPerEntry + layerShare * LayerBytesPerEntry + (model.FindsModes ? 2 * sizeof(double) : 0);

        // The iterative solver sums no matrix on the host, but a search for modes needs one.
        entryBytes += model.FindsModes ? sizeof(int) : 0;
        double host =
            Job.ProcessBytes
            + CodeBytes
            + BytesPerCell * mesh.Volume.Count
            + (sizeof(int) + entryBytes / _choice.Members) * model.Local.Count
            + model.Open.Bytes
            + 2 * sizeof(double) * vectors * model.Space.Count
            + monitors.Fields.Bytes;
        double exterior = model.Open.Exterior is null ? 0 : model.Open.Bytes;
        double onDevice = Job.ProcessBytes + _choice.Memory.Device + exterior + monitors.Fields.Bytes;
        Placement = (host + _choice.Memory.Host, onDevice);
        Summary = model.Job.NewSummary("fem") with
        {
            Cells = mesh.Cells.Length,
            Unknowns = model.Space.Count,
            EstimatedMemoryBytes = (long)(host + _choice.Memory.Together),
            Details = new Dictionary<string, object>(model.Open.Details)
            {
                ["order"] = model.Space.Order,
                ["solver"] = _choice.Name,
                ["matrix_entries"] = model.Pattern.Count,
                ["curved_edges"] = mesh.Curves.Count,
                ["frequencies"] = model.Frequencies.Length,
            },
        };
    }

    public RunSummary Summary { get; }

    public (double Host, double Device)? Placement { get; }

    public FemModel Model => _model;

    public double Seconds =>
        SecondsPerUnknown
        * _model.Space.Count
        * (
            (_model.SweepsFast ? 1 : _model.Frequencies.Length)
            + _model.Job.Problem.Monitors.OfType<BandMonitor>().Sum(bands => bands.Points.Length)
        );

    public Effort Effort => new(Seconds);

    /// <summary>Checks that a model's sources and monitors can do their work, and plans it.</summary>
    public static FemPlan Of(FemModel model)
    {
        FemRules.WarnOfRounding(model);
        FemRules.CheckPlaces(model);
        OpenRules.CheckModel(model);
        model.Lattice?.Ends?.WarnOfCloseObjects();
        var monitors = new MonitorSet(new ElementSampling(model));
        model.Job.Findings.ThrowIfRefused();
        return new(model, monitors);
    }

    public IReadOnlyList<MeshPicture> Pictures() => MeshSlices.Of(_model.Mesh.Meshed, _model.Job);

    public MeshSketch? Sketch() => MeshSketches.Of(_model.Mesh.Meshed);

    public Results Solve(Device device)
    {
        _model.Report("assembly", 0);
        var garbage = new GarbageLimit(Summary.EstimatedMemoryBytes);
        _model.Share = _choice.Share();
        garbage.EndStage();
        var system = new FemSystem(_model);
        garbage.EndStage();
        using var solver = new SystemSolver(_model, system, _choice, device, garbage);
        var run = new FemRun(_model, _monitors, system, solver, device);
        _model.Job.Solving.Start();
        var items = run.Solve();
        _model.Job.Solving.Stop();
        return new(Summary with { Details = Summary.Details.Concat(run.Details).ToDictionary() }, items);
    }
}
