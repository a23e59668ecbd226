namespace GpuCem.Solvers.Nystrom;

/// <summary>A meshed problem of the Nyström method, and its cost.</summary>
internal sealed class NystromPlan : IPlan
{
    /// <summary>What the corrections of one row take, for each point of a cell.</summary>
    public const double CorrectionSeconds = 5e-6;

    private readonly NystromModel _model;
    private readonly MonitorSet _monitors;

    public NystromPlan(NystromModel model)
    {
        _model = model;
        var (job, size) = (model.Job, model.Sampled.Count);
        _monitors = new(new NystromSampling(model));
        job.Findings.ThrowIfRefused();
        long matrix = DenseMatrix.Length(size, size) * job.RealSize;
        double strips = NystromSampling.StripRows + Math.Min(NystromRun.LooksAtOnce, Effort.Looks(job.Problem));
        double vectors = (2.0 * job.RealSize + 16) * size * (strips + model.Frequencies.Length);
        Dictionary<string, object> details = new(model.Sampled.Details())
        {
            ["mixed_order_cells"] = model.MixedCells,
            ["formulation"] = model.Equations(model.Frequencies[^1]),
            ["frequencies"] = model.Frequencies.Length,
            ["matrix_bytes"] = matrix,
        };
        Summary = job.NewSummary("nystrom") with
        {
            Unknowns = size,
            EstimatedMemoryBytes =
                Job.ProcessBytes
                + matrix
                + MatrixProduct.Length(size) * job.RealSize
                + OperatorFill.Bytes(model.Sampled, job)
                + (long)(vectors + _monitors.Fields.Bytes),
            Details = details,
        };
    }

    public RunSummary Summary { get; }

    public Effort Effort
    {
        get
        {
            double size = _model.Sampled.Count;
            double each = Effort.OfDense(size) + CorrectionSeconds * size * _model.Sampled.Bases[0].Nodes.Length;
            return new(_model.Frequencies.Length * each + Effort.OfLooks(_model.Job.Problem, size));
        }
    }

    public IReadOnlyList<MeshPicture> Pictures() => CellViews.Pictures(_model.Surface);

    public MeshSketch? Sketch() => CellViews.Sketch(_model.Surface);

    public Results Solve(Device device) => new(Summary, new NystromRun(_model, _monitors, device).Solve());
}
