using System.Globalization;

namespace GpuCem.Bench;

/// <summary>
/// A shorted guide of tetrahedra at two sizes, each in a process of its own for the memory that it takes.
/// </summary>
internal sealed class FemSizeBenchmark : IBenchmark
{
    private const double Width = 0.1,
        Length = 0.1,
        Frequency = 5e9;

    public string Name => "fem-size";

    public string Description =>
        "The memory and iterations of 300,000 and 3 million finite-element unknowns. It needs Gmsh.";

    public static string Case(double cell) =>
        FormattableString.Invariant(
            $$"""
            format = 1
            length_unit = "mm"
            band = ["5 GHz", "5 GHz"]
            solver = { method = "fem" }
            fem = { tetrahedra = true }
            mesh = { cell = {{cell}} }
            domain = { min = [0, 0, 0], max = [100, 80, 100], boundary = "pec" }
            ports = [{ type = "waveguide", from = [0, 0, 0], to = [100, 80, 0], direction = "z" }]
            """
        );

    public void Run(Bench bench)
    {
        foreach (var (size, cell) in new[] { ("small", 4.3), ("large", 1.96) })
        {
            var (summary, seconds) = bench.Command(Case(cell));
            double Number(string key) => summary.GetProperty(key).GetDouble();
            Bench.Print($"{size}: unknowns", Number("unknowns"));
            Bench.Print($"{size}: iterations", Number("iterations"));
            Bench.Print($"{size}: peak GB", Number("peak_memory_bytes") / 1e9);
            Bench.Print($"{size}: estimated GB", Number("estimated_memory_bytes") / 1e9);
            Bench.Print($"{size}: error of S11", Error(bench));
            Bench.Print($"{size}: wall time", seconds, "s");
        }

        var shorter = bench.Command(Case(4.3), "--set", "band=['9 GHz','9 GHz']").Summary;
        Bench.Print("small: iterations at 9 GHz", shorter.GetProperty("iterations").GetDouble());
    }

    /// <summary>The guide is shorted, so S11 = −exp(−2jβL).</summary>
    private static double Error(Bench bench)
    {
        double[] row =
        [
            .. File.ReadLines(Path.Combine(bench.Folder, "out", "ports.s1p"))
                .Last(line => !line.StartsWith('!'))
                .Split(' ')
                .Select(word => double.Parse(word, CultureInfo.InvariantCulture)),
        ];
        double beta = Math.Sqrt(Math.Pow(2 * Math.PI * Frequency / Physics.C0, 2) - Math.Pow(Math.PI / Width, 2));
        return (new Complex(row[1], row[2]) + Complex.FromPolarCoordinates(1, -2 * beta * Length)).Magnitude;
    }
}

/// <summary>The same guide on two ranks of one thread, against one.</summary>
internal sealed class FemRanksBenchmark : IBenchmark
{
    public string Name => "fem-ranks";

    public string Description =>
        "One finite-element system of 800,000 unknowns on two MPI ranks. It needs Gmsh and Open MPI.";

    public void Run(Bench bench)
    {
        string text = FemSizeBenchmark.Case(3);
        string[] launcher =
        [
            "mpirun.openmpi",
            "--allow-run-as-root",
            "--oversubscribe",
            "--bind-to",
            "none",
            "-n",
            "2",
        ];
        var one = bench.Command(text, "--threads", "1").Summary;
        var two = bench.Command(launcher, text, "--threads", "1").Summary;
        double Ratio(string key) => two.GetProperty(key).GetDouble() / one.GetProperty(key).GetDouble();
        Bench.Print("unknowns", one.GetProperty("unknowns").GetDouble());
        Bench.Print("memory of the first rank", Ratio("peak_memory_bytes"));
        Bench.Print("iterations", Ratio("iterations"));
        Bench.Print("time of solving", Ratio("solve_seconds"));
    }
}
