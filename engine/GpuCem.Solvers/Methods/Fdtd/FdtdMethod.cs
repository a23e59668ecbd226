using GpuCem.Kernels.Analysis;
using GpuCem.Kernels.Fdtd;

namespace GpuCem.Solvers.Fdtd;

/// <summary>The finite-difference time-domain method on a rectilinear Yee grid.</summary>
internal sealed class FdtdMethod : IMethod
{
    public string Name => "fdtd";

    public Precision DefaultPrecision => Precision.Single;

    public const Sampled Offers =
        Sampled.Points
        | Sampled.Signals
        | Sampled.Terminals
        | Sampled.Snapshots
        | Sampled.RawFields
        | Sampled.FarField
        | Sampled.FarFieldInTime
        | Sampled.Ringing
        | Sampled.Powers
        | Sampled.Media
        | Sampled.PeriodicCell
        | Sampled.BlochModes;

    public Capability Capability { get; } =
        new(
            Offers,
            Feature.Dielectrics,
            Feature.Dispersion,
            Feature.LossTangents,
            Feature.Anisotropy,
            Feature.FullTensors,
            Feature.Ferrites,
            Feature.AnisotropicMetal,
            Feature.LossyMetal,
            Feature.ResistiveSheets,
            Feature.LayeredWalls,
            Feature.ThinWires,
            Feature.InsulatedWires,
            Feature.VoxelModels,
            Feature.Walls,
            Feature.PeriodicFaces,
            Feature.SlantedLattices,
            Feature.ScanAngles,
            Feature.Scans,
            Feature.MirrorPlanes,
            Feature.PlaneWaves,
            Feature.Beams,
            Feature.Dipoles,
            Feature.MixedWaveforms,
            Feature.SineBesidePulses,
            Feature.LumpedParts,
            Feature.ParallelElements,
            Feature.Circuits,
            Feature.PortsTogether,
            Feature.ModePorts,
            Feature.HigherModes
        )
        {
            Divides = "the grid",
            Advice =
            {
                [Feature.MeshFiles] =
                    "it makes its own grid from objects, and a surface can be an object with shape = \"mesh\"",
            },
        };

    public bool MeshesThinWalls(Problem problem) => problem.Settings<FdtdSettings>().Conformal;

    public IEnumerable<Use> Limits(Problem problem, Band band) =>
        [
            .. Use.Of(problem.Objects, body => SceneBuilder.Obstacle(body, band)),
            .. Phasing.Limits(problem, band),
            .. Use.Of(problem.Monitors, monitor =>
                Obstacle(problem, monitor) is { } why ? $"monitor '{monitor.Name}' {why}" : null
            ),
        ];

    public IPlan Plan(Job job)
    {
        var (problem, findings) = (job.Problem, job.Findings);
        var settings = problem.Settings<FdtdSettings>();
        findings.Require(
            settings.Courant is >= 0.01 and <= 2,
            settings.Where("courant"),
            "courant must be from 0.01 to 1; 0.99 is the default."
        );
        findings.Require(
            (settings.TileDepth ?? 1) is >= 1 and <= 256,
            settings.Where("tile_depth"),
            "tile_depth must be from 1 to 256."
        );
        findings.Require(
            settings.SweepTolerance is null or (>= 0 and <= 0.1),
            settings.Where("sweep_tolerance"),
            "sweep_tolerance must be from 0 to 0.1."
        );
        findings.Require(
            (settings.SkinOrder ?? 1) is >= 1 and <= SurfaceImpedance.HighestOrder,
            settings.Where("skin_order"),
            "skin_order must be 1, 2 or 3."
        );
        findings.Require(
            settings.SkinTolerance is null or (> 0 and < 1),
            settings.Where("skin_tolerance"),
            "skin_tolerance must be above 0 and below 1."
        );
        if (settings.Courant > 1)
        {
            findings.Warn(
                settings.Where("courant"),
                "courant is above 1, the limit of stability, so the run will probably diverge."
            );
        }

        var task = DesignTask.Of(problem);
        if (task is not null)
        {
            AdjointRules.Check(job, DesignSettings.Of(problem), task.Place);
        }

        AnisotropyChecks.Apply(job);
        ScanRules.Check(problem, findings);
        if (Phasing.IsNeeded(problem))
        {
            findings.ThrowIfRefused();
            return new PhasedPlan(job);
        }

        StoppingRule.Check(
            job,
            problem.Ports.Count > 0
                || problem.Elements.Any(element => element.Resistance is not null || element.Circuit is not null)
                || problem.Domain.Boundaries.All.Any(face => face is Boundary.Pml or Boundary.Absorbing)
                || problem.Objects.Any(body => !body.Material.IsPec && !body.Material.IsLossless)
        );
        findings.ThrowIfRefused();
        return task is not null ? new AdjointPlan(job, task)
            : ScanSettings.Of(problem) is { } scan ? new ScanPlan(job, scan)
            : new FdtdPlan(job);
    }

    public IEnumerable<(string Name, Problem Problem)> SelfTests() => FdtdSelfTests.All();

    public IEnumerable<(string Name, Problem Problem, int Copies)> SelfTestsOf(DeviceInfo device) =>
        FdtdSelfTests.Of(device);

    public IEnumerable<Type> LikelyKernels(Job job) =>
        [
            typeof(SelectedRows<CellKernel>),
            job.Device.IsGpu ? typeof(SelectedRows<FinishingCellKernel>) : typeof(SelectedColumns<FinishKernel>),
            typeof(GroupIntensityKernel),
            .. job.Problem.Monitors.All(monitor => monitor is Probe)
                ? []
                : new[] { typeof(LatticeKernel), typeof(RunningDftKernel) },
        ];

    /// <summary>Why a monitor makes no sense in a problem, if it does not.</summary>
    private static string? Obstacle(Problem problem, Observer monitor)
    {
        var faces = problem.Domain.Boundaries;
        bool IsClosed(int axis) =>
            Enumerable.Range(0, 2).All(side => faces[axis, side] is not (Boundary.Pml or Boundary.Absorbing));
        return monitor switch
        {
            FarFieldMonitor or MonostaticMonitor when Enumerable.Range(0, 3).Any(IsClosed) =>
                "in a domain that is periodic, or has walls on both sides, since a far field needs open space",
            PowerBalanceMonitor when problem.Objects.Any(body => body.Material.IsWall) =>
                "with a layered wall, whose loss it would leave out (flux monitors on both sides give that)",
            MonostaticMonitor when problem.Domain.Symmetry != default =>
                "with mirror planes, which a moving radar does not keep",
            _ => null,
        };
    }
}
