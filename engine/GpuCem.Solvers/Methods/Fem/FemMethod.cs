namespace GpuCem.Solvers.Fem;

/// <summary>Edge finite elements in the frequency domain.</summary>
internal sealed class FemMethod : IMethod
{
    public string Name => "fem";

    public Precision DefaultPrecision => Precision.Double;

    public const Sampled Offers =
        Sampled.Points
        | Sampled.ScatteredPoints
        | Sampled.FarField
        | Sampled.Eigenmodes
        | Sampled.Powers
        | Sampled.Media
        | Sampled.PeriodicCell
        | Sampled.BlochModes;

    public Capability Capability { get; } =
        new(
            Offers,
            Feature.Dielectrics,
            Feature.Dispersion,
            Feature.OwnPoles,
            Feature.LossTangents,
            Feature.Anisotropy,
            Feature.AnisotropicMetal,
            Feature.LossyMetal,
            Feature.ResistiveSheets,
            Feature.MeshFiles,
            Feature.VoxelModels,
            Feature.Walls,
            Feature.PeriodicFaces,
            Feature.SlantedLattices,
            Feature.ScanAngles,
            Feature.PlaneWaves,
            Feature.Dipoles,
            Feature.LumpedParts,
            Feature.ParallelElements,
            Feature.ModePorts
        )
        {
            Divides = "the sweep, or one system",
            Advice =
            {
                [Feature.ThinWires] = "a cylinder is meshed",
                [Feature.MirrorPlanes] = "model half of the problem, with a pec or pmc face",
            },
        };

    public bool MeshesThinWalls(Problem problem) =>
        !problem.Settings<FemSettings>().Tetrahedra
        && !problem.Mesh.Uniform
        && problem.Objects.All(body => body.Shape is Box);

    public IEnumerable<Use> Limits(Problem problem, Band band) =>
        Use.Of(problem.Objects, body =>
                body.Material.SheetResistance is not null && !Solid.IsSheet(body.Shape)
                    ? "a sheet_resistance on a solid"
                    : VolumeMesher.Obstacle(body, problem, band)
            )
            .Concat(LatticeRules.Limits(problem));

    public IPlan Plan(Job job)
    {
        FemRules.CheckSettings(job);
        LatticeRules.CheckSettings(job);
        OpenRules.CheckSettings(job);
        AdaptRules.CheckSettings(job);
        CrossSection.Check(job);
        job.Findings.ThrowIfRefused();
        var model = new FemModel(job);
        FemRules.WarnOfIdleParts(model);
        var plan = FemPlan.Of(model);
        if (model.Settings.Adapt == FemAdaptation.Off)
        {
            return plan;
        }

        AdaptRules.WarnOfCoarseCurves(model);
        return new AdaptivePlan(plan);
    }

    /// <summary>Whether it iterates on the device or factors on the host is known only from the mesh.</summary>
    public IEnumerable<Type> LikelyKernels(Job job) => [];

    public IEnumerable<(string Name, Problem Problem)> SelfTests()
    {
        var cavity = new Box((0, 0, 0), (0.3, 0.2, 0.1));
        var settings = new FemSettings { Order = 1, BoundaryIntegral = true };
        var aperture = new Problem
        {
            Band = new(1e8, 1e8),
            Domain = new()
            {
                Region = cavity,
                Boundaries = new(Boundary.Pec) { ZMax = Boundary.Absorbing },
            },
            Mesh = new() { Cell = 0.1, Uniform = true },
            Objects = [new("filling", cavity, new("lossy") { Epsilon = 2, LossTangent = 0.3 })],
            Sources = [new PlaneWave((1, 2, -2), (2, -1, 0))],
            Monitors = [new Probe("probe", (0.13, 0.08, 0.07)) { Frequencies = [1e8] }],
        };
        yield return (
            "aperture by GMRES",
            aperture with
            {
                Methods = [settings with { Solver = FemSolver.Iterative }],
            }
        );
        yield return (
            "aperture by FFT",
            aperture with
            {
                Mesh = new() { Cell = new(0.15, 0.2, 0.1), Uniform = true },
                Methods = [settings with { ApertureProduct = FemApertureProduct.Fft }],
            }
        );
    }
}
