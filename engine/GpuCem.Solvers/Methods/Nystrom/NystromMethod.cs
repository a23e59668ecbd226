namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// The locally corrected Nyström method on curved quadrilateral cells of perfect metal (Gedney, 2003), one frequency at
/// a time.
/// </summary>
internal sealed class NystromMethod : IMethod
{
    public const Sampled Offers = Sampled.Points | Sampled.ScatteredPoints | Sampled.FarField | Sampled.Powers;

    public string Name => "nystrom";

    public Precision DefaultPrecision => Precision.Double;

    public Capability Capability { get; } =
        new(
            Offers,
            Feature.MeshFiles,
            Feature.MirrorPlanes,
            Feature.PlaneWaves,
            Feature.Dipoles,
            Feature.MixedWaveforms
        )
        {
            Divides = "the sweep",
            Notes = { [Feature.MirrorPlanes] = "solved whole" },
            Advice = { [Feature.LossyMetal] = "use pec" },
        };

    public IEnumerable<Use> Limits(Problem problem, Band band) =>
        [
            .. Use.Of(problem.Objects, BodyShells.Obstacle),
            .. Use.If(problem.Objects.Count == 0 && problem.Mesh.File is null, problem.Origin, "a case with no object"),
        ];

    public IPlan Plan(Job job)
    {
        IdleSettings.WarnOfDomainAndGrid(job);
        IdleSettings.WarnOfLength(job);
        return new NystromPlan(new(job));
    }

    public IEnumerable<Type> LikelyKernels(Job job) => [.. OperatorFill.Kernels, .. DenseLu.GpuKernels];

    public IEnumerable<(string Name, Problem Problem)> SelfTests() =>
        [
            (
                "a plate of one cell",
                new()
                {
                    Band = new(2e8, 2e8),
                    Objects =
                    [
                        new("plate", new Polygon([(0, 0, 0), (1, 0, 0), (1.1, 0.9, 0), (0, 1, 0)]), Material.Pec),
                    ],
                    Sources = [new PlaneWave((1, 2, 2), (2, -1, 0))],
                    Monitors = [new FarFieldMonitor("far", [30, 100], [20])],
                    Methods =
                    [
                        new NystromSettings
                        {
                            Order = 2,
                            EdgeLevels = 0,
                            Basis = NystromBasis.Complete,
                        },
                    ],
                }
            ),
        ];
}
