namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// Scalar scattering by soft, hard and impedance bodies on the cells of the Nyström method, and the control of their
/// surfaces (Fatone, Recchioni and Zirilli, 2008).
/// </summary>
internal sealed class SoundMethod : IMethod
{
    private const string OwnWave = "its wave is given under [sound]";

    public string Name => "sound";

    public Precision DefaultPrecision => Precision.Double;

    public Capability Capability { get; } =
        new(Sampled.Sound, Feature.MeshFiles)
        {
            IsSubstitute = false,
            Divides = "the sweep",
            Advice =
            {
                [Feature.PlaneWaves] = OwnWave,
                [Feature.Dipoles] = OwnWave,
                [Feature.Dielectrics] = "its bodies are impenetrable: make them pec",
                [Feature.LossyMetal] = "make it pec, and give its impedance under [sound]",
            },
        };

    public IEnumerable<Use> Limits(Problem problem, Band band) =>
        Use.Of(problem.Objects, body =>
            body.Shape.HasNoThickness ? "a sheet (give it a thickness)" : BodyShells.Obstacle(body)
        );

    public IPlan Plan(Job job)
    {
        IdleSettings.WarnOfDomainAndGrid(job);
        IdleSettings.WarnOfLength(job);
        return new SoundPlan(job);
    }

    public IEnumerable<Type> LikelyKernels(Job job) => OperatorFill.Kernels;

    public IEnumerable<(string Name, Problem Problem)> SelfTests() =>
        [
            (
                "a box in wavelets",
                new()
                {
                    Band = new(50, 50),
                    Objects = [new("box", new Box((0, 0, 0), (1, 1.1, 0.9)), Material.Pec)],
                    Monitors = [new SoundMonitor("far") { Theta = [30, 100] }],
                    Methods =
                    [
                        new NystromSettings { Order = 2 },
                        new SoundSettings
                        {
                            Direction = (1, 2, 2),
                            Impedance = 0.5,
                            Compression = 1e-9,
                        },
                    ],
                }
            ),
        ];
}
