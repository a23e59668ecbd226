using GpuCem.Kernels.Contours;

namespace GpuCem.Solvers.Cylinders;

/// <summary>The Nyström method for endless cylinders whose cross-sections are nested smooth contours.</summary>
internal sealed class CylinderMethod : IMethod
{
    public const Sampled Offers = Sampled.Points | Sampled.ScatteredPoints | Sampled.FarField;

    public string Name => "cylinder";

    public Precision DefaultPrecision => Precision.Double;

    public Capability Capability { get; } =
        new(
            Offers,
            Feature.Dielectrics,
            Feature.Dispersion,
            Feature.OwnPoles,
            Feature.LossTangents,
            Feature.LossyMetal,
            Feature.ThinWires,
            Feature.MirrorPlanes,
            Feature.PlaneWaves
        )
        {
            Divides = "the sweep",

            // It reads a case as a cross-section.
            IsSubstitute = false,
            Notes = { [Feature.MirrorPlanes] = "solved whole", [Feature.ThinWires] = "endless" },
            Advice =
            {
                [Feature.Walls] = "it solves in free space",
                [Feature.LayeredWalls] = "draw each layer as an object",
            },
        };

    public IEnumerable<Use> Limits(Problem problem, Band band)
    {
        var plane = new SectionPlane(problem);
        string? Obstacle(Observer monitor) =>
            monitor is FarFieldMonitor { InTime: true } ? "a far field in time"
            : EchoWidths.Angles(monitor) is var (theta, phi)
            && FarFieldPattern.Frames(theta, phi).TrueForAll(frame => plane.Holds(frame.Radial))
                ? null
            : $"directions that are not {plane.Named} (across z give theta = [90], and across y give phi = [0, 180])";
        return
        [
            .. Use.If(problem.Objects.Count == 0, problem.Origin, "a case with no object"),
            .. Use.Of(problem.Objects, body => plane.Obstacle(body.Shape)),
            .. Use.Of(problem.Sources.OfType<PlaneWave>(), wave =>
                plane.Holds(wave.Direction) ? null : $"a wave that does not travel {plane.Named}"
            ),
            .. Use.Of(problem.Monitors, monitor =>
                Obstacle(monitor) is { } why ? $"monitor '{monitor.Name}': {why}" : null
            ),
        ];
    }

    public IPlan Plan(Job job)
    {
        var problem = job.Problem;
        job.Findings.Require(
            problem.Monitors.Count > 0,
            problem.Origin,
            "Nothing is recorded. Add a far_field, monostatic_rcs, probe or field monitor."
        );
        job.Findings.Require(
            problem.Sources is not [{ Amplitude: 0 }, ..],
            problem.Sources.Select(source => source.Where("amplitude")).FirstOrDefault(),
            "Echo widths are taken against the first wave, so its amplitude must not be zero."
        );
        job.Findings.ThrowIfRefused();
        IdleSettings.WarnOfDomainAndGrid(job);
        IdleSettings.WarnOfLength(job);
        return new CylinderPlan(job);
    }

    public IEnumerable<Type> LikelyKernels(Job job) => [typeof(LayerKernel), .. DenseLu.GpuKernels];

    public IEnumerable<(string Name, Problem Problem)> SelfTests() =>
        [
            (
                "a coated rod",
                new()
                {
                    Band = new(1e8, 1e8),
                    Mesh = new() { Refine = 0.25 },
                    Objects =
                    [
                        new(
                            "coat",
                            new Cylinder(default, (0, 0, 1), 0.5),
                            new("resin") { Epsilon = 2, Conductivity = 0.002 }
                        ),
                        new("rod", new Cylinder((0.05, 0, 0), (0.05, 0, 1), 0.15), Material.Pec),
                    ],
                    Sources = [new PlaneWave((1, 0, 0), (0, 0, 1))],
                    Monitors = [new Probe("probe", (2, 1, 0)) { Frequencies = [1e8], IsScattered = true }],
                }
            ),
        ];
}
