using GpuCem.Kernels.Integral;

namespace GpuCem.Solvers.Mom;

/// <summary>A meshed problem of the method of moments, the way that its matrix is held, and its cost.</summary>
internal sealed class MomPlan : IPlan
{
    /// <summary>
    /// The near pairs of a facet in an even mesh, the host's tables for it, and the code that the runtime compiles.
    /// </summary>
    private const long NearPairs = 45,
        HostBytesPerFacet = 6000,
        CodeBytes = 30_000_000;

    /// <summary>
    /// The MLFMM is not considered for fewer unknowns. It has to promise this many times the speed of factors, which
    /// cannot stall.
    /// </summary>
    private const int FewestForMlfmm = 6000,
        Advantage = 2;

    /// <summary>
    /// On the scale of <see cref="FmmDesign.Nanoseconds"/>: filling an entry, and a complex multiplication in LU and in
    /// a dense product.
    /// </summary>
    private const double FillCost = 50,
        FactorCost = 0.07,
        ProductCost = 0.3;

    private readonly MomModel _model;
    private readonly MlfmmLayout? _layout;
    private readonly SurfaceSampling _fields;
    private readonly MonitorSet _monitors;

    public MomPlan(MomModel model)
    {
        _model = model;
        var (job, size) = (model.Job, model.Unknowns);
        _fields = new(model, MomMethod.Offers);
        _monitors = new(_fields);
        job.Findings.ThrowIfRefused();
        double fields = _fields.Bytes;
        job.RequireMemory(fields);
        _layout = Choose();
        Summary = job.NewSummary("mom") with
        {
            Unknowns = size,
            EstimatedMemoryBytes = Job.ProcessBytes + CodeBytes + (long)fields + (_layout?.Bytes ?? DenseBytes),
            Details = new Dictionary<string, object>
            {
                ["triangles"] = model.Mesh.Count,
                ["longest_edge"] = model.Mesh.Shapes.Max(shape => shape.LongestEdge),
                ["formulation"] = model.Equations.Names(model.Frequencies[^1]),
                ["frequencies"] = model.Frequencies.Length,
                ["acceleration"] = _layout is null ? "dense" : "mlfmm",
                ["matrix_bytes"] = _layout?.NearBytes ?? MatrixBytes,
            }
                .Concat(_layout?.Details() ?? [])
                .ToDictionary(),
        };
    }

    public RunSummary Summary { get; }

    private long MatrixBytes => DenseMatrix.Length(_model.Unknowns, _model.Unknowns) * _model.Job.RealSize;

    private long DenseBytes
    {
        get
        {
            var (job, size, iterates) = (_model.Job, _model.Unknowns, _model.Settings.Solver == LinearSolver.Gmres);
            long facets = _model.Basis.Facets.Length;
            long solver = iterates
                ? RecyclingSolver.Length(size, DenseSystem.Limits(_model.Settings), RadarRuns.KeptSolutions(_model))
                    + DenseMatrix.Length(DenseSystem.PreconditionerBlock, size)
                : MatrixProduct.Length(size);
            return (_model.CancelsStaticCurl(_model.Frequencies[0]) ? 2 : 1) * MatrixBytes
                + (job.Device.IsGpu ? RegionFill.GpuTileBytes : RegionFill.CpuTileBytes)
                + facets * HostBytesPerFacet
                + job.RealSize * (facets * NearPairs * NearPairKernel.PairSize + solver)
                + (long)RadarRuns.Sides(_model, iterates) * size * 2 * (job.RealSize + 2 * sizeof(double));
        }
    }

    public Effort Effort =>
        new(
            _layout is null
                ? _model.Frequencies.Length * Effort.OfDense(_model.Unknowns)
                    + Effort.OfLooks(_model.Job.Problem, _model.Unknowns)
                : Math.Max(_model.Frequencies.Length, Effort.Looks(_model.Job.Problem))
                    * Effort.OfIterations(_model.Unknowns)
        );

    public IReadOnlyList<MeshPicture> Pictures() => _model.Mesh.Pictures();

    public MeshSketch? Sketch() => MeshSketches.Of(_model.Mesh);

    public Results Solve(Device device) =>
        new MomRun(_model, _layout, _monitors, _fields.KeptFrequencies, device).Solve(Summary);

    public SwitchedNetwork? Reduce(List<string> switches, Device device) =>
        _layout is null ? SwitchedSheets.Reduce(_model, switches, device) : null;

    /// <summary>The MLFMM's layout, or null for a dense matrix. Every member of a team makes the same choice.</summary>
    private MlfmmLayout? Choose()
    {
        var (job, settings) = (_model.Job, _model.Settings);
        if (
            settings.Acceleration == Acceleration.Dense
            || settings.Solver == LinearSolver.Lu
            || settings.Acceleration == Acceleration.Auto && _model.Unknowns < FewestForMlfmm
        )
        {
            return null;
        }

        string? obstacle = MlfmmLayout.Obstacle(_model);
        if (settings.Acceleration == Acceleration.Mlfmm)
        {
            return obstacle is null
                ? new(_model)
                : throw new BadInputException(
                    settings.Where("acceleration"),
                    $"{obstacle} Or set acceleration = \"dense\"."
                );
        }

        // A sweep of cases may reuse factors, and loops and paths need the whole matrix.
        bool fits = DenseBytes + CodeBytes <= job.Seat.Members.Min(member => member.MemoryBytes);
        if (obstacle is not null && !fits)
        {
            job.Findings.Warn(settings.Origin, $"The dense matrix does not fit. {obstacle}");
        }

        if (
            obstacle is not null
            || fits
                && (
                    job.Options.Cache is not null && job.Seat.Members.Count == 1
                    || _model.SplitAt(_model.Frequencies[0]) is not null
                )
        )
        {
            return null;
        }

        var layout = new MlfmmLayout(_model);
        return layout.Bytes < DenseBytes && (!fits || IsFaster(layout)) ? layout : null;
    }

    private bool IsFaster(MlfmmLayout layout)
    {
        var (problem, frequency, size) = (_model.Job.Problem, _model.Frequencies[^1], (double)_model.Unknowns);
        double Solves(bool iterates) =>
            _model.Mesh.Gaps.Count
            + Math.Min(1, problem.Sources.Count)
            + Radar
                .All(_model.Job)
                .Sum(radar =>
                    new RadarRuns(_model, radar).At(radar.Frequencies.Max(), iterates).Sum(run => run.Solves)
                );
        string equations = _model.Equations.Names(frequency);
        double products =
            Solves(iterates: true)
            * (
                equations == "cfie" ? 30
                : _model.HasDielectric ? 200
                : 100
            );
        double dense =
            size
            * size
            * (
                FillCost
                + (
                    _model.Settings.Solver == LinearSolver.Gmres
                        ? ProductCost * products
                        : FactorCost * (size / 3 + Solves(iterates: false))
                )
            );
        return Advantage * layout.Nanoseconds(products) < dense;
    }
}
