using GpuCem.Formats;
using GpuCem.Tests.LargeRuns;
using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

/// <summary>
/// The iterative solver where it is meant to be used: on fine meshes, and on several devices at once.
/// </summary>
public sealed class LargeSystemTests : IDisposable
{
    /// <summary>A shorted guide, whose S11 is −exp(−2jβL).</summary>
    private const string Guide = """
        length_unit = "mm"
        band = ["5 GHz", "5 GHz"]
        solver = { method = "fem" }
        fem = { solver = "iterative" }
        mesh = { cell = 8, uniform = true }
        domain = { min = [0, 0, 0], max = [40, 24, 48], boundary = "pec" }
        ports = [{ type = "waveguide", from = [0, 0, 0], to = [40, 24, 0], direction = "z" }]
        """;

    private const string Open = """
        band = ["200 MHz", "200 MHz"]
        solver = { method = "fem" }
        mesh = { cell = 0.15, uniform = true }
        domain = { min = [0, 0, 0], max = [0.6, 0.45, 0.45], boundary = { x = "absorbing", y = ["pmc", "absorbing"], z = ["pec", "absorbing"] } }
        materials.wet = { epsilon = 3, conductivity = 0.01 }
        objects = [{ shape = "box", min = [0.15, 0, 0.15], max = [0.3, 0.15, 0.3], material = "wet" }]
        ports = [{ type = "lumped", from = [0.3, 0.3, 0], to = [0.3, 0.3, 0.15] }]
        monitors = [{ name = "p", type = "probe", at = [0.1, 0.1, 0.35] }, { name = "far", type = "far_field", theta = [40], phi = [10] }]
        """;

    private const string Aperture = """
        band = ["250 MHz", "250 MHz"]
        solver = { method = "fem" }
        fem = { boundary_integral = true }
        mesh = { cell = 0.2, uniform = true }
        domain = { min = [0, 0, -0.4], max = [0.6, 0.4, 0], boundary = { x = "pec", y = "pec", z = ["pec", "absorbing"] } }
        sources = [{ type = "plane_wave", direction = [1, 2, -2], polarization = [2, -1, 0] }]
        monitors = [{ name = "p", type = "probe", at = [0.13, 0.28, -0.17] }]
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public void IterationsDoNotGrowWithTheMeshAndTheErrorFalls()
    {
        Needs.Time();
        var (coarse, fine) = (Cpu.Run(Case(Guide)), Cpu.Run(Case(Guide, "mesh.cell=3.43")));
        Assert.True(fine.Summary.Unknowns > 10 * coarse.Summary.Unknowns);
        Assert.Equal(("double", "single"), (Precision(coarse), Precision(fine)));
        Measure.AtMost(2, (double)Iterations(fine) / Iterations(coarse), "growth of the iterations");

        // The cells along the guide shrink from a sixth of it to a fourteenth.
        Measure.Between(3.5, 4.5, Math.Log(Error(coarse) / Error(fine)) / Math.Log(14 / 6.0), "rate");
    }

    [Theory]
    [InlineData(Guide, "cpu,cpu")]
    [InlineData(Guide, "cpu,cpu,cpu,cpu,cpu")]
    [InlineData(Open, "cpu,cpu,cpu")]
    [InlineData(Aperture, "cpu,cpu")]
    public void DevicesSolveOneSystemTogether(string text, string devices)
    {
        var (problem, direct) = (
            Case(text, "fem.solver=iterative", "fem.tolerance=1e-8"),
            Cpu.Run(Case(text, "fem.solver=direct"))
        );
        var together = Simulation.Run(problem, Cpu.Options with { Device = devices });
        Measure.AtMost(1e-5, Worst(Values(together), Values(direct)), "difference from the direct solution");
        Assert.DoesNotContain(together.Summary.Warnings, warning => warning.Contains("devices have work"));
        Assert.InRange(Iterations(together), 1, 1.3 * Iterations(Cpu.Run(problem)));
    }

    [Fact]
    public void DevicesShareAFastSweep()
    {
        string[] sweep =
        [
            "band=['4.9 GHz','5.1 GHz']",
            "mesh.cell=12",
            "port_frequencies={from='4.9 GHz',to='5.1 GHz',count=5}",
        ];
        var shared = Simulation.Run(Case(Guide, sweep), Cpu.Options with { Device = "cpu,cpu" });
        var direct = Cpu.Run(Case(Guide, [.. sweep, "fem.solver=direct", "fem.sweep=discrete"]));
        Assert.Equal(1, shared.Summary.Details["factorisations"]);
        Measure.AtMost(1e-3, Worst(Values(shared), Values(direct)), "difference of S11");
    }

    [Fact]
    public void InterruptedTeamGoesOnFromItsLastFrequency()
    {
        var problem = Case(
            Guide,
            "band=['4.9 GHz','5.1 GHz']",
            "mesh.cell=12",
            "port_frequencies=['4.9 GHz','5.1 GHz']"
        );
        var options = Cpu.Options with
        {
            Device = "cpu,cpu,cpu",
            Checkpoints = new CheckpointFolder(_scratch.Folder),
            Resume = true,
        };
        using var stop = new CancellationTokenSource();
        List<double> begun = [];
        void Watch(RunProgress progress)
        {
            if (progress.Stage.Contains("frequencies"))
            {
                begun.Add(progress.Fraction);
                (begun.Count == 2 ? stop : null)?.Cancel();
            }
        }

        var failure = Assert.Throws<RunFailedException>(() =>
            Simulation.Run(problem, options with { Cancellation = stop.Token, OnProgress = Watch })
        );
        Assert.Equal(Failure.Interrupted, failure.Failure);
        var resumed = Simulation.Run(problem, options with { OnProgress = Watch });
        Assert.Equal([0, 0.5, 0.5], begun);
        Measure.AtMost(1e-5, Worst(Values(resumed), Values(Cpu.Run(problem))), "difference of S11");
    }

    [SkippableFact]
    public void RanksSolveOneSystemTogether()
    {
        Needs.Time();
        Needs.Program("mpirun.openmpi");
        string[] run = ["run", _scratch.Write("guide.toml", Guide), "--out", _scratch["out"], "--device", "cpu"];
        var outcome = Outside.Run("mpirun.openmpi", [.. ProcessTests.Launch("openmpi", 3), Outside.GpuCem, .. run]);
        Assert.True(outcome.Status == 0, outcome.Error);
        Assert.DoesNotContain("devices have work", outcome.Error);
        var direct = Cpu.Run(Case(Guide, "fem.solver=direct"));
        var shared = TouchstoneFile.Load(_scratch["out/ports.s1p"]);
        Measure.AtMost(1e-5, Worst(shared.S.Trace(0, 0), Values(direct)), "difference of S11");
    }

    /// <summary>Within a part in a million of a lossless resonance, single precision has no digit left.</summary>
    [SkippableFact]
    public void SinglePrecisionGivesWayToDoubleNearAResonance()
    {
        Needs.Time();
        double resonance = Physics.C0 / 2 * double.Hypot(1 / 0.04, 1 / 0.048);
        string[] cavity =
        [
            "ports=[]",
            "mesh.cell=3.43",
            "sources=[{type='dipole',at=[17,11,23],direction='y'}]",
            $"monitors=[{{name='p',type='probe',at=[30,5,9],frequencies=[{resonance * 1.000001:F0}]}}]",
            "band=['4 GHz','5 GHz']",
        ];
        var iterated = Cpu.Run(Case(Guide, cavity));
        Assert.Equal("double", Precision(iterated));
        var direct = Cpu.Run(Case(Guide, [.. cavity, "fem.solver=direct"]));
        Measure.AtMost(1e-4, Worst(Values(iterated), Values(direct)), "difference of the field");
    }

    private static Problem Case(string text, params string[] settings) => CaseFile.Parse(text, "case.toml", settings);

    private static int Iterations(Results results) => (int)results.Summary.Details["iterations"];

    private static string Precision(Results results) => (string)results.Summary.Details["iterated_in"];

    private static double Error(Results guide) =>
        (guide.Network.S[0, 0, 0] + Complex.FromPolarCoordinates(1, -2 * Beta() * 0.048)).Magnitude;

    private static double Beta() =>
        Math.Sqrt(Math.Pow(2 * Math.PI * 5e9 / Physics.C0, 2) - Math.Pow(Math.PI / 0.04, 2));

    private static List<Complex> Values(Results results) =>
        [
            .. results.Network?.S.Trace(0, 0) ?? [],
            .. results.Items.OfType<ProbeResult>().Select(probe => probe.ESpectrum[0, 1]),
            .. results.Items.OfType<FarFieldResult>().Select(far => far.ETheta[0, 0, 0]),
        ];
}
