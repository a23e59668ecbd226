using GpuCem.Tests.Support;

namespace GpuCem.Bench;

/// <summary>A metal sphere 100 wavelengths across, as a body of revolution on the default mesh.</summary>
internal sealed class BorSphere : IBenchmark
{
    private const double Radius = 50;

    public string Name => "bor-sphere";

    public string Description => "A metal sphere 100 wavelengths across by bor, against the Mie series";

    public void Run(Bench bench)
    {
        var results = Simulation.Run(
            new()
            {
                Band = new(Physics.C0, Physics.C0),
                Solver = new() { Method = "bor" },
                Objects = [new("ball", new Sphere(default, Radius), Material.Pec)],
                Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))],
                Monitors = [new FarFieldMonitor("far", Spacing.Linear(0, 180, 721), [0, 90])],
            },
            Bench.Cpu
        );
        var (far, series, summary) = (results.Get<FarFieldResult>("far"), new Mie(Radius, Physics.C0), results.Summary);
        var errors = far.Rcs!.Cast<double>()
            .Select((value, i) => Math.Abs(Si.Decibels(value / series.Rcs(far.Theta[i / 2], far.Phi[i % 2]))))
            .ToList();
        Bench.Print("unknowns", summary.Unknowns!.Value);
        Bench.Print("mean dB from the Mie series", errors.Average());
        Bench.Print("largest dB from the Mie series", errors.Max());
        Bench.Print("seconds", summary.SetupSeconds!.Value + summary.SolveSeconds!.Value);
        Bench.Print("peak GB", summary.PeakMemoryBytes!.Value / 1e9);
        Bench.Print("estimated GB", summary.EstimatedMemoryBytes / 1e9);
    }
}
