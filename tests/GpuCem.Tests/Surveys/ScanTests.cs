using GpuCem.Formats;
using GpuCem.Tests.Examples;

namespace GpuCem.Tests.Surveys;

public sealed class ScanTests
{
    /// <summary>No step is a whole number of cells, and the pipe's curved metal is cut by the grid.</summary>
    private const string Ground = """
        length_unit = "mm"
        band = ["0.5 GHz", "2 GHz"]
        solver = { duration = "4 ns" }
        domain = { min = [-80, -100, 0], max = [80, 30, 1], boundary = { z = "pec" }, pml_cells = 6 }
        mesh = { cell = 5, uniform = true }
        materials = { soil = { epsilon = 3, conductivity = 0.01 } }
        objects = [
          { name = "soil", shape = "box", min = [-80, -100, 0], max = [80, 0, 1], material = "soil" },
          { name = "pipe", shape = "cylinder", from = [7, -61, 0], to = [7, -61, 1], radius = 13, material = "pec" },
        ]
        sources = [{ type = "dipole", at = [-50, 2, 0.5], direction = "z" }]
        monitors = [{ name = "rx", type = "probe", at = [-30, 2, 0.5], frequencies = ["1 GHz"] }]

        """;

    private const string Scan = Ground + "scan = { traces = 5, step = [17, 0, 0] }\n";

    [Theory]
    [InlineData(0, 17)]
    [InlineData(3, 17)]
    [InlineData(4, -6)]
    public void ATraceIsAPlainRunAtItsPlace(int trace, int receiverStep)
    {
        var scan = Run(Scan, $"scan.receiver_step=[{receiverStep}, 0, 0]");
        var plain = Cpu.Run(
                Ground,
                $"sources.1.at=[{-50 + 17 * trace}, 2, 0.5]",
                $"monitors.rx.at=[{-30 + receiverStep * trace}, 2, 0.5]"
            )
            .Get<ProbeResult>("rx");
        Assert.Equal(plain.Time, scan.Time);
        Measure.AtMost(1e-6, Measure.L2(scan.BScan().Row(trace), plain.E.Column(2)), "difference of Ez");
        Measure.AtMost(1e-6, Measure.L2(scan.Time.Select((_, n) => scan.H[trace, n, 0]), plain.H.Column(0)), "of Hx");
        Measure.AtMost(
            1e-6,
            Tables.Difference([scan.ESpectrum[trace, 0, 2]], [plain.ESpectrum[0, 2]]),
            "of the phasor"
        );
        Assert.Equal(1e-3 * (-30 + receiverStep * trace), scan.Receiver[trace, 0], 12);
    }

    [Fact]
    public void ScansWithDifferentTimeStepsAreCompared()
    {
        var (own, other) = (Cpu.Run(Scan), Cpu.Run(Scan, "fdtd.courant=0.5"));
        var scan = other.Get<ScanResult>("rx");
        var lastDoubled = Arrays.Of(5, scan.Time.Length, 3, (k, n, axis) => (k == 4 ? 2 : 1) * scan.E[k, n, axis]);
        double Difference(Results results) =>
            ResultDifference.Between(own, results).Single(each => each.Table == "bscan").Relative!.Value;
        var table = own.Get<ScanResult>("rx").BScan();
        double share = Math.Sqrt(table.Row(4).Sum(e => e * e) / table.Cast<double>().Sum(e => e * e));
        Measure.AtMost(0.02, Difference(other), "difference");
        Assert.Equal(share, Difference(other with { Items = [scan with { E = lastDoubled }] }), 0.02);
    }

    [Fact]
    public void AWindowThatIsTooShortForPhasorsIsWarnedOfOnce()
    {
        var warnings = Cpu.Run(Scan, "solver.duration=3 ns", "scan.without=pipe").Summary.Warnings;
        Assert.Contains("Set a longer duration", Assert.Single(warnings, warning => warning.Contains("decayed")));
    }

    [Fact]
    public void TheMeanTraceIsSubtracted()
    {
        var (raw, scan) = (Run(Scan).BScan(), Run(Scan, "scan.subtract_mean=true"));
        double[] mean = [.. scan.Time.Select((_, n) => raw.Column(n).Average())];
        Measure.AtMost(1e-12, Measure.L2(scan.Background.Row(2), mean), "error of the background");
        Measure.AtMost(1e-9, Measure.L2(scan.BScan().Row(1), raw.Row(1).Zip(mean, (a, b) => a - b)), "of a trace");
    }

    /// <summary>
    /// The cells and the time step follow the object that is left out. A background on any other grid would leave some
    /// of the direct wave, which is all that there is before the first echo can return.
    /// </summary>
    [Theory]
    [InlineData("pec", "mesh.uniform=false")]
    [InlineData("pec", "sources.1.type=magnetic_dipole", "domain.boundary.z=pmc")]
    [InlineData("fast", "materials.fast.epsilon=0.5")]
    public void NothingIsLeftBeforeTheEchoOfTheObjectsLeftOut(string material, params string[] settings)
    {
        var scan = Run(
            Scan,
            [
                .. settings,
                $"objects.pipe.material={material}",
                "scan.without=pipe",
                "scan.traces=2",
                "sources.1.waveform={type=\"ricker\",width=\"0.2 ns\",delay=\"0.7 ns\"}",
            ]
        );
        double echo = 2 * 0.048 * Math.Sqrt(3) / Physics.C0;
        int early = Array.FindIndex(scan.Time, time => time > echo);
        var (left, direct) = (scan.BScan().Row(1), scan.Background.Row(1));
        Measure.AtMost(1e-4, left[..early].Max(Math.Abs) / direct[..early].Max(Math.Abs), $"{material}: left over");
        Assert.True(left.Max(Math.Abs) > 1e-3 * direct.Max(Math.Abs), "The echo is missing.");
    }

    [SkippableFact]
    [Example("radar_scan")]
    public void TheEchoOfAPipeFollowsItsTravelTimes()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("radar_scan"));
        var scan = results.Get<ScanResult>("receiver");
        var table = scan.BScan();

        // The middle of an echo's energy does not move with its phase, which the surface turns at a slant.
        double Arrival(int trace) =>
            table.Row(trace).Zip(scan.Time, (value, time) => value * value * time).Sum()
            / table.Row(trace).Sum(value => value * value);
        double Ray(int trace) =>
            Enumerable
                .Range(0, 1800)
                .Select(tenth =>
                    (X: 0.015 * double.CosPi(tenth / 1800.0), Y: 0.015 * double.SinPi(tenth / 1800.0) - 0.2)
                )
                .Min(at =>
                    double.Hypot(scan.Source[trace, 0] - at.X, at.Y)
                    + double.Hypot(scan.Receiver[trace, 0] - at.X, at.Y)
                )
            * 2
            / Physics.C0;
        double worst = Enumerable
            .Range(0, 25)
            .Max(trace => Math.Abs(Arrival(trace) - Arrival(12) - Ray(trace) + Ray(12)));
        Measure.AtMost(100, 1e12 * worst, "largest error of the delay in ps");
        Measure.Between(400, 500, 1e12 * (Ray(0) - Ray(12)), "largest delay in ps");
        Assert.Empty(results.Summary.Warnings);
    }

    [Fact]
    public void AnAutomaticDomainHoldsTheWholePathInThreeDimensions()
    {
        var problem = new Problem
        {
            Band = new(1e9, 2e9),
            Solver = new() { Duration = 4e-9 },
            Mesh = new() { Cell = 0.012, Uniform = true },
            Sources = [new Dipole(default, (1, 0, 0))],
            Monitors = [new Probe("rx", (0, 0.048, 0))],
            Methods = [new ScanSettings { Traces = 2, Step = (0, 0.12, 0.12) }],
        };
        var scan = Cpu.Run(problem).Get<ScanResult>("rx");
        Assert.Equal("Ex", scan.Component);
        Measure.AtMost(0.01, Measure.L2(scan.BScan().Row(1), scan.BScan().Row(0)), "change along empty space");
    }

    [Fact]
    public void DevicesShareTheTracesAndAnInterruptedScanContinues()
    {
        var problem = CaseFile.Parse(Scan, "case.toml", "scan.without=pipe");
        var whole = Cpu.Run(problem);
        Tables.AssertSame(whole, Simulation.Run(problem, Cpu.Options with { Device = "cpu,cpu,cpu" }));
        var (resumed, first) = Tables.Resumed(problem, progress => progress.Fraction > 0.62);
        Tables.AssertSame(whole, resumed);
        Assert.InRange(first.Fraction, 0.6, 0.7);
    }

    [SkippableFact]
    public void IlgpuGivesTheSameScan()
    {
        Needs.Time();
        var problem = CaseFile.Parse(
            Scan,
            "case.toml",
            "scan.without=soil",
            "scan.traces=2",
            "mesh.cell=20",
            "domain.pml_cells=4",
            "solver.steps=24"
        );
        var other = Simulation.Run(problem, Cpu.Options with { Device = "reference" }).Get<ScanResult>("rx");
        var own = Cpu.Run(problem).Get<ScanResult>("rx");
        Measure.AtMost(1e-4, Measure.L2(other.BScan().Cast<double>(), own.BScan().Cast<double>()), "difference");
    }

    [SkippableFact]
    public void RanksShareTheTracesOfAScanAndOfAnInversion()
    {
        Needs.Time();
        Needs.Program("mpirun.openmpi");
        using var scratch = new Scratch();
        foreach (var (verb, text) in new[] { ("run", Scan), ("invert", InversionTests.Rod) })
        {
            string[] command =
            [
                verb,
                scratch.Write("case.toml", text),
                "--out",
                scratch[verb],
                "--device",
                "cpu",
                "--threads",
                "1",
            ];
            var outcome = Outside.Run(
                "mpirun.openmpi",
                [.. LargeRuns.ProcessTests.Launch("openmpi", 2), Outside.GpuCem, .. command]
            );
            Assert.True(outcome.Status == 0, outcome.Error);
            Assert.Contains("x 2 ranks", outcome.Output);
            Assert.Equal(
                Tables.Bits(Cpu.Run(text).Items.Single().Datasets()),
                Tables.Bits(ResultsFile.Read(Path.Combine(scratch[verb], "results.h5")).Single().Value)
            );
        }
    }

    [SkippableFact]
    public void AGprMaxModelBecomesAScanWithItsPicture()
    {
        Needs.Time();
        using var scratch = new Scratch();
        string model = Path.Combine(Needs.Repository, "datasets", "from_gprmax", "survey.in");
        Assert.Equal(0, Scratch.Command("convert", model, "--traces", "3", "--out", scratch["scan.toml"]).Status);
        Assert.Equal(0, scratch.Run(File.ReadAllText(scratch["scan.toml"])).Status);
        var table = (double[,])
            ResultsFile.Read(scratch["out/results.h5"])["rx1_Ez"].Single(each => each.Name == "bscan").Values;
        var third = Cpu.Run(Cpu.Example("from_gprmax", "trace=3")).Get<ProbeResult>("rx1_Ez");
        Measure.AtMost(1e-6, Measure.L2(table.Row(2), third.E.Column(2)), "difference from the model at trace 3");
        Assert.True(File.Exists(scratch["out/plots/rx1_Ez_bscan.png"]));
    }

    [Theory]
    [InlineData("At trace 9, source 1 lies outside the domain", "scan.traces=9")]
    [InlineData("traces must be from 1", "scan.traces=0")]
    [InlineData("step that is not zero", "scan.step=[0, 0, 0]")]
    [InlineData("Did you mean 'pipe'", "scan.without=pip")]
    [InlineData("one background", "scan.without=pipe", "scan.subtract_mean=true")]
    [InlineData("Trace 4: Source 1 is inside the metal object 'pipe'", "scan.step=[19, -21, 0]")]
    [InlineData("across a mirror plane", "domain.symmetry.x=pmc")]
    [InlineData("records only probes", "monitors=[{name=\"m\",type=\"resonances\",at=[0,0,0.5]}]")]
    [InlineData("cannot honour a scan", "solver.method=fvtd")]
    [InlineData("Set duration", "solver={}")]
    public void MistakesAreExplained(string message, params string[] settings) =>
        Assert.Contains(message, Cpu.Refusal(CaseFile.Parse(Scan, "case.toml", settings)));

    private static ScanResult Run(string text, params string[] settings) =>
        Cpu.Run(text, settings).Get<ScanResult>("rx");
}
