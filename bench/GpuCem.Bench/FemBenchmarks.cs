using GpuCem.Engine;
using GpuCem.Formats;

namespace GpuCem.Bench;

/// <summary>The fast sweep of the shielded stub against the same 201 frequencies solved one by one.</summary>
internal sealed class FemSweepBenchmark : IBenchmark
{
    public string Name => "fem-sweep";

    public string Description => "The finite-element fast sweep against solving 201 frequencies one by one.";

    public void Run(Bench bench)
    {
        string path = Examples.Write("shielded_stub", bench.Folder);
        Results Solve(string sweep) => Simulation.Run(CaseFile.Load(path, [$"fem.sweep={sweep}"]), Bench.Cpu);

        // The first run compiles the code, and counts for neither.
        var (_, fast, discrete) = (Solve("fast"), Solve("fast"), Solve("discrete"));
        double Whole(Results results) => results.Summary.SetupSeconds!.Value + results.Summary.SolveSeconds!.Value;
        Bench.Print("unknowns", fast.Summary.Unknowns!.Value);
        Bench.Print("point by point", discrete.Summary.SolveSeconds!.Value, "s");
        Bench.Print(
            "fast sweep",
            fast.Summary.SolveSeconds!.Value,
            $"s, {fast.Summary.Details["reduced_order"]} vectors, "
                + $"{fast.Summary.Details["factorisations"]} factorisations"
        );
        Bench.Print("speed-up of the solution", discrete.Summary.SolveSeconds.Value / fast.Summary.SolveSeconds.Value);
        Bench.Print("speed-up with meshing and assembly", Whole(discrete) / Whole(fast));
        Bench.Print(
            "largest relative difference of the impedance",
            fast.Network!.Z.Trace(0, 0).Zip(discrete.Network!.Z.Trace(0, 0), (a, b) => (a / b - 1).Magnitude).Max()
        );
    }
}
