using GpuCem.Kernels.Rings;

namespace GpuCem.Solvers.Bor;

/// <summary>
/// The method of moments for bodies of revolution: polynomials along the profile, and Fourier modes round the axis.
/// </summary>
internal sealed class BorMethod : IMethod
{
    public const Sampled Offers = Sampled.Points | Sampled.ScatteredPoints | Sampled.FarField | Sampled.Powers;

    public string Name => "bor";

    public Precision DefaultPrecision => Precision.Double;

    public Capability Capability { get; } =
        new(
            Offers,
            Feature.Dielectrics,
            Feature.Dispersion,
            Feature.OwnPoles,
            Feature.LossTangents,
            Feature.LossyMetal,
            Feature.ResistiveSheets,
            Feature.ThinWires,
            Feature.MirrorPlanes,
            Feature.PlaneWaves,
            Feature.Dipoles,
            Feature.MixedWaveforms,
            Feature.LumpedParts,
            Feature.ParallelElements,
            Feature.IdealReactances
        )
        {
            Divides = "the sweep",
            Notes =
            {
                [Feature.MirrorPlanes] = "solved whole",
                [Feature.ResistiveSheets] = "in one medium",
                [Feature.ThinWires] = "on the axis",
                [Feature.Dipoles] = "on the axis",
                [Feature.LumpedParts] = "on the axis",
            },
            Advice =
            {
                [Feature.Walls] = "it solves in free space: model a ground as a disk",
                [Feature.ModePorts] = "use a lumped one on the axis",
                [Feature.InsulatedWires] = "draw the sleeve as a cylinder",
                [Feature.LayeredWalls] = "draw each layer as an object",
            },
        };

    public IEnumerable<Use> Limits(Problem problem, Band band) =>
        problem.Objects.Count == 0 ? [new(problem.Origin, "a case with no object")]
        : new SharedAxis(problem) is var axis ? axis.Misfits(axis.Frame)
        : [];

    public IPlan Plan(Job job)
    {
        BorRules.CheckSettings(job);
        return new BorPlan(job);
    }

    public IEnumerable<Type> LikelyKernels(Job job) =>
        [typeof(RingKernel), typeof(RingMomentKernel), typeof(RingAssembleKernel), .. DenseLu.GpuKernels];

    public IEnumerable<(string Name, Problem Problem)> SelfTests() =>
        [("a ring of film", Tiny(Polygon.Disk(default, 2, 0.5, 0.4), new("film") { SheetResistance = 100 }, 0.25))];

    /// <summary>The magnetic currents and the rules near the axis are too much work for a simulated device.</summary>
    public IEnumerable<(string Name, Problem Problem, int Copies)> SelfTestsOf(DeviceInfo device) =>
        device.IsGpu || device.Id == "cpu"
            ?
            [
                (
                    "a lossy ball",
                    Tiny(new Sphere(default, 0.4), new("resin") { Epsilon = 2, Conductivity = 0.002 }, 0.3),
                    1
                ),
            ]
            : [];

    private static Problem Tiny(Shape shape, Material material, double refine) =>
        new()
        {
            Band = new(1e8, 1e8),
            Mesh = new() { Refine = refine },
            Objects = [new("body", shape, material)],
            Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))],
            Monitors = [new Probe("probe", (0.4, 0.3, 0.7)) { Frequencies = [1e8], IsScattered = true }],
            Methods = [new BorSettings { Order = 2, Grading = 1 }],
        };
}
