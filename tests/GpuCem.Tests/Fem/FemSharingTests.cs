using GpuCem.Formats;
using GpuCem.Tests.LargeRuns;

namespace GpuCem.Tests.Fem;

public sealed class FemSharingTests : IDisposable
{
    /// <summary>
    /// Two ports and a dipole in a quarter of open space, with every kind of monitor that they can have.
    /// </summary>
    private const string Points = """
        band = ["150 MHz", "300 MHz"]
        port_frequencies = { from = "200 MHz", to = "300 MHz", count = 7 }
        solver = { method = "fem" }
        fem = { sweep = "discrete" }
        mesh = { cell = 0.2, uniform = true }
        domain = { min = [0, 0, 0], max = [0.6, 0.4, 0.4], boundary = { x = "absorbing", y = ["pmc", "absorbing"], z = ["pec", "absorbing"] } }
        sources = [{ type = "dipole", at = [0.3, 0.1, 0.1], direction = "y" }]
        ports = [{ type = "lumped", from = [0.2, 0.2, 0], to = [0.2, 0.2, 0.2] }, { type = "lumped", from = [0.4, 0.2, 0], to = [0.4, 0.2, 0.2] }]
        monitors = [
            { name = "p", type = "probe", at = [0.1, 0.1, 0.3], frequencies = ["200 MHz", "210 MHz"] },
            { name = "cut", type = "field", min = [0, 0.1, 0], max = [0.6, 0.1, 0.4], frequencies = ["300 MHz"] },
            { name = "far", type = "far_field", theta = [40], phi = [10, 80], frequencies = ["200 MHz", "300 MHz"] },
        ]
        """;

    /// <summary>A line that resonates too often for one expansion point.</summary>
    private const string Fast = """
        length_unit = "mm"
        band = ["4 GHz", "24 GHz"]
        port_frequencies = { from = "4 GHz", to = "24 GHz", count = 41 }
        solver = { method = "fem" }
        mesh = { cell = [3, 4, 4], uniform = true }
        domain = { min = [0, 0, 0], max = [150, 4, 2], boundary = { x = "pmc", y = "pmc", z = "pec" } }
        ports = [{ type = "lumped", from = [0, 0, 0], to = [0, 4, 2], direction = "z" }]
        monitors = [{ name = "p", type = "probe", at = [70, 1, 1], frequencies = ["5 GHz"] }]
        """;

    private const string Radar = """
        band = ["250 MHz", "300 MHz"]
        solver = { method = "fem" }
        fem = { boundary_integral = true }
        mesh = { cell = 0.2, uniform = true }
        domain = { min = [0, 0, -0.2], max = [0.6, 0.4, 0], boundary = { x = "pec", y = "pec", z = ["pec", "absorbing"] } }
        monitors = [{ name = "echo", type = "monostatic_rcs", theta = { from = 0, to = 80, count = 9 }, phi = [0, 30], frequencies = ["250 MHz", "300 MHz"] }]
        """;

    private const string Iterated = """
        band = ["250 MHz", "300 MHz"]
        solver = { method = "fem" }
        fem = { boundary_integral = true, aperture_product = "fft", order = 1 }
        mesh = { cell = 0.2, uniform = true }
        domain = { min = [0, 0, -0.2], max = [0.6, 0.4, 0], boundary = { x = "pec", y = "pec", z = ["pec", "absorbing"] } }
        monitors = [{ name = "echo", type = "monostatic_rcs", theta = [0, 20, 40], phi = [30], frequencies = { from = "250 MHz", to = "300 MHz", count = 4 } }]
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>No piece is long enough to do the whole, so the run ends only if each goes on from the last.</summary>
    [Theory]
    [InlineData(Points, 3)]
    [InlineData(Fast, 16)]
    [InlineData(Radar, 3)]
    [InlineData(Iterated, 3)]
    public void InterruptedSweepGivesTheSameBits(string text, int reports)
    {
        var problem = CaseFile.Parse(text, "case.toml");
        Scenes.AssertSame(Cpu.Run(problem), Interruptions.Run(problem, _scratch.Folder, reports, "cpu", "cpu,cpu"));
    }

    [Theory]
    [InlineData(Points, 8)]
    [InlineData(Radar, 6)]
    [InlineData(Iterated, 4)]
    public void DevicesDivideThePointsAndGiveTheSameBits(string text, int points)
    {
        var (problem, reports) = (CaseFile.Parse(text, "case.toml"), 0);
        var split = Simulation.Run(
            problem,
            new()
            {
                Device = "cpu,cpu,cpu",
                Threads = 6,
                OnProgress = _ => reports++,
            }
        );
        Scenes.AssertSame(Cpu.Run(problem), split);

        // The first device reports its assembly, and each point that it takes.
        Assert.Equal(1 + (points + 2) / 3, reports);
    }

    [Fact]
    public void ModesFoundOnAnotherDeviceAreKeptAndIdleOnesAreNamed()
    {
        var problem = CaseFile.Parse(
            Fast,
            "case.toml",
            [
                "band=['4 GHz','6 GHz']",
                "port_frequencies=['4 GHz']",
                "fem.sweep=fast",
                "monitors=[{name='modes',type='resonances'}]",
            ]
        );
        var split = Simulation.Run(problem, Cpu.Options with { Device = "cpu,cpu,cpu" });
        Assert.NotEmpty(split.Get<ResonanceResult>("modes").Frequency);
        Scenes.AssertSame(Cpu.Run(problem), split);
        Assert.Contains(split.Summary.Warnings, warning => warning.Contains("Only 2 of the 3 devices"));
    }
}
