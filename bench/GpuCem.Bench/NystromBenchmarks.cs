using GpuCem.Tests.Support;

namespace GpuCem.Bench;

/// <summary>
/// Each method is refined until the mean relative error of the cross-section is 1e-3, or it no longer fits.
/// </summary>
internal sealed class NystromAgainstMoments : IBenchmark
{
    private const double Goal = 1e-3,
        Frequency = 6 * Physics.C0 / (2 * Math.PI),
        MostBytes = 6e9;

    private static readonly Problem Sphere = new()
    {
        Band = new(Frequency, Frequency),
        Objects = [new("ball", new Sphere(default, 1), Material.Pec)],
        Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))],
        Monitors = [new FarFieldMonitor("far", Spacing.Linear(0, 180, 181), [0, 90])],
    };

    public string Name => "nystrom-sphere";

    public string Description => "A sphere of ka = 6 to an error of 1e-3, by nystrom and by mom";

    public void Run(Bench bench)
    {
        static Problem OfOrder(int order) =>
            Sphere with
            {
                Solver = new() { Method = "nystrom" },
                Methods = [new NystromSettings { Order = order }],
            };
        static Problem OfDensity(double cells) =>
            Sphere with
            {
                Solver = new() { Method = "mom" },
                Mesh = new() { CellsPerWavelength = cells },
                Methods = [new MomSettings { Acceleration = Acceleration.Dense }],
            };
        Simulation.Run(OfOrder(3), Bench.Cpu);
        Simulation.Run(OfDensity(5), Bench.Cpu);
        Climb("nystrom", Enumerable.Range(5, 5).Select(OfOrder));
        Climb("mom", Enumerable.Range(0, 8).Select(step => OfDensity(10 + 2 * step)));
    }

    private static void Climb(string method, IEnumerable<Problem> ladder)
    {
        var series = new Mie(1, Frequency);
        var (last, error) = (default(RunSummary), double.PositiveInfinity);
        foreach (var problem in ladder)
        {
            var simulation = Simulation.Prepare(problem, Bench.Cpu);
            if (error <= Goal || simulation.Summary.EstimatedMemoryBytes > MostBytes)
            {
                break;
            }

            var results = simulation.Solve();
            var far = results.Get<FarFieldResult>("far");
            var exact = far.Theta.SelectMany(theta => far.Phi.Select(phi => series.Rcs(theta, phi)));
            (last, error) = (
                results.Summary,
                far.Rcs!.Cast<double>().Zip(exact, (ours, its) => Math.Abs(ours / its - 1)).Average()
            );
            Bench.Print($"{method}, {last.Unknowns} unknowns: error", error);
        }

        Bench.Print($"{method}: error", error);
        Bench.Print($"{method}: unknowns", last!.Unknowns!.Value);
        Bench.Print($"{method}: seconds", last.SetupSeconds!.Value + last.SolveSeconds!.Value);
    }
}

/// <summary>The dense matrix of this sphere would take 4.2 GB.</summary>
internal sealed class WaveletCompression : IBenchmark
{
    private const double Wavenumber = 20;

    public string Name => "sound-wavelets";

    public string Description => "A hard sphere of ka = 20 with 16,224 unknowns, compressed in wavelets";

    public void Run(Bench bench)
    {
        var results = Simulation.Run(
            new()
            {
                Band = new(Wavenumber, Wavenumber),
                Solver = new() { Method = "sound" },
                Objects = [new("ball", new Sphere(default, 1), Material.Pec)],
                Monitors = [new SoundMonitor("far") { Theta = Spacing.Linear(0, 180, 361) }],
                Methods =
                [
                    new NystromSettings { Order = 4, Cell = Math.PI / 2 / 13 },
                    new SoundSettings { Speed = 2 * Math.PI, Compression = 0.02 },
                ],
            },
            Bench.Cpu
        );
        var (far, summary) = (results.Get<SoundResult>("far"), results.Summary);
        var pairs = far
            .Scattered.FarField.Cast<Complex>()
            .Zip(far.Theta.Select(new SphericalWaves(Wavenumber).FarField))
            .ToList();
        double squares = pairs.Sum(pair => Math.Pow((pair.First - pair.Second).Magnitude, 2));
        Bench.Print("unknowns", summary.Unknowns!.Value);
        Bench.Print("share of the entries", (double)summary.Details["share_of_entries"]);
        Bench.Print(
            "L2 error of the far field",
            Math.Sqrt(squares / pairs.Sum(pair => Math.Pow(pair.Second.Magnitude, 2)))
        );
        Bench.Print("largest error in any direction", pairs.Max(pair => (pair.First / pair.Second - 1).Magnitude));
        Bench.Print("iterations", (int)summary.Details["iterations"]);
        Bench.Print("peak MB", summary.PeakMemoryBytes!.Value / 1e6);
        Bench.Print("seconds", summary.SetupSeconds!.Value + summary.SolveSeconds!.Value);
    }
}
