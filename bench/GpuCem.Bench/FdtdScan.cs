namespace GpuCem.Bench;

/// <summary>A scan meshes and fills once, so it should cost little more than its time steps.</summary>
internal sealed class FdtdScan : IBenchmark
{
    private const string Survey = """
        length_unit = "mm"
        band = ["0.2 GHz", "2.5 GHz"]
        solver = { duration = "20 ns" }
        scan = { traces = 50, step = [20, 0, 0], subtract_mean = true }
        domain = { min = [-600, -800, 0], max = [600, 100, 2], boundary = { z = "pec" } }
        mesh = { cell = 2, uniform = true }
        materials = { soil = { epsilon = 6, conductivity = 0.002 }, rock = { epsilon = 9 } }
        objects = [
          { shape = "box", min = [-600, -800, 0], max = [600, 0, 2], material = "soil" },
          { shape = "cylinder", from = [-150, -400, 0], to = [-150, -400, 2], radius = 40, material = "pec" },
          { shape = "cylinder", from = [250, -250, 0], to = [250, -250, 2], radius = 60, material = "rock" },
        ]
        sources = [{ type = "dipole", at = [-510, 0, 1], direction = "z" }]
        monitors = [{ name = "receiver", type = "probe", at = [-470, 0, 1] }]
        """;

    public string Name => "fdtd-scan";

    public string Description => "a B-scan of 50 traces on 600 × 450 cells, against its time stepping";

    public void Run(Bench bench)
    {
        var (summary, seconds) = bench.Command(Survey);
        double stepping = summary.GetProperty("solve_seconds").GetDouble();
        double setUp = summary.GetProperty("setup_seconds").GetDouble();
        Bench.Print("seconds of stepping", stepping);
        Bench.Print("the scan against its stepping", 1 + setUp / stepping, "meshing, filling and every trace's set-up");
        Bench.Print("the whole command against its stepping", seconds / stepping, "with start and report; target 1.2");
    }
}
