using GpuCem.Kernels.Integral;

namespace GpuCem.Solvers.Integral;

/// <summary>A meshed problem of the method of moments, and its cost.</summary>
internal sealed class MomPlan : IPlan
{
    /// <summary>The near pairs of a facet in an even mesh, the host's tables for it, and the code that the runtime compiles.</summary>
    private const long NearPairs = 45, HostBytesPerFacet = 6000, CodeBytes = 30_000_000;

    private readonly MomModel _model;

    public MomPlan(MomModel model)
    {
        _model = model;
        var (job, size) = (model.Job, model.Unknowns);
        job.Findings.ThrowIfRefused();
        long matrix = DenseMatrix.Length(size, size) * job.RealSize;
        long facets = model.Basis.Facets.Length;
        long sides = Math.Min(MonostaticRecorder.BlockSize, job.Problem.Monitors.OfType<MonostaticMonitor>().Select(radar => 2L * radar.Theta.Count * radar.Phi.Count).DefaultIfEmpty(1).Max());
        long solver = model.Settings.Solver == LinearSolver.Lu ? MatrixProduct.Length(size) : DenseMatrix.Length(DenseSystem.Restart + DenseSystem.PreconditionerBlock, size);
        double fields = job.Problem.Monitors.OfType<FieldMonitor>().Sum(monitor => NearFieldRecorder.Bytes(model, monitor)) * (job.Problem.Ports.Count + Math.Min(1, job.Problem.Sources.Count));
        job.RequireMemory(fields);
        Summary = job.NewSummary("mom") with
        {
            Unknowns = size,
            EstimatedMemoryBytes = Job.ProcessBytes + CodeBytes + (model.CancelsStaticCurl(model.Frequencies[0]) ? 2 : 1) * matrix + (long)fields
                + (job.Device.IsGpu ? RegionFill.GpuTileBytes : RegionFill.CpuTileBytes) + facets * HostBytesPerFacet
                + job.RealSize * (facets * NearPairs * NearPairKernel.PairSize + solver) + sides * size * 2 * (job.RealSize + 2 * sizeof(double)),
            Details = new Dictionary<string, object>
            {
                ["triangles"] = model.Mesh.Count,
                ["longest_edge"] = model.Mesh.Shapes.Max(shape => shape.LongestEdge),
                ["formulation"] = model.Equations.Names(model.Frequencies[^1]),
                ["frequencies"] = model.Frequencies.Length,
                ["matrix_bytes"] = matrix,
            },
        };
    }

    public RunSummary Summary { get; }

    public IReadOnlyList<MeshPicture> Pictures() => _model.Mesh.Pictures();

    public Results Solve(Device device) => new MomRun(_model, device).Solve(Summary);
}
