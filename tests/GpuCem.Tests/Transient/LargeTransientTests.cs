using GpuCem.Formats;
using GpuCem.Tests.LargeRuns;
using static GpuCem.Tests.Transient.Pulses;

namespace GpuCem.Tests.Transient;

/// <summary>Whole marches through a grid, on several devices, and in single precision.</summary>
public sealed class LargeTransientTests : IDisposable
{
    /// <summary>A strip of two patches of functions, long enough for most of its interactions to be far.</summary>
    private const string Strip = """
        band = ["10 MHz", "260 MHz"]
        solver = { duration = "34 ns", decay = 20 }
        mesh = { cell = 0.14 }
        objects = [{ shape = "box", min = [0, 0, 0], max = [1.5, 0.4, 0], material = "pec" }]
        sources = [{ type = "plane_wave", direction = [1, 2, 2], polarization = [2, -1, 0], waveform = { type = "gaussian", width = "2.4 ns", delay = "8 ns" } }]
        monitors = [{ name = "echo", type = "far_field", theta = [30], phi = [0], time = true }]
        mot = { refine_edges = false, acceleration = "grid" }
        laguerre = { refine_edges = false, acceleration = "grid" }
        """;

    private const string Echo = "echo/E_theta_time";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("mot")]
    [InlineData("laguerre")]
    public void GridGivesTheDenseEcho(string method)
    {
        var (dense, grid) = (Cpu.Run(By(method, $"{method}.acceleration=dense")), Cpu.Run(By(method)));
        Assert.Equal("grid", grid.Summary.Details["acceleration"]);
        Measure.AtMost(1e-2, Difference(dense, grid, Echo), $"echo from dense, {method}");
    }

    [SkippableTheory]
    [InlineData("mot", "10000")]
    [InlineData("laguerre", "1000")]
    public void NothingGrowsOnAGrid(string method, string steps)
    {
        Needs.Time();
        var problem = By(method, "objects.1.max=[0.9,0.3,0]", "solver.decay=90");
        var length = problem.Solver with { Duration = int.Parse(steps, provider: null) / (20 * 2.6e8) };
        Measure.AtMost(1e-4, LateCurrent(problem with { Solver = length, Monitors = [] }), $"late current, {method}");
    }

    [SkippableTheory]
    [InlineData("mot")]
    [InlineData("laguerre")]
    public void TeamsDivideAMarchAndResumeItToTheBit(string method)
    {
        Needs.Time();
        var problem = By(method);
        var whole = Cpu.Run(problem);
        Assert.DoesNotContain(
            Simulation.Prepare(problem, Cpu.Options with { Device = "cpu,cpu" }).Summary.Warnings,
            warning => warning.Contains("idle")
        );
        Scenes.AssertSame(
            whole,
            Interruptions.Run(problem, _scratch.Folder, method == "mot" ? 10 : 40, "cpu,cpu", "cpu", "cpu,cpu,cpu")
        );
    }

    [SkippableFact]
    public void RanksDivideAMarchToTheBit()
    {
        Needs.Time();
        Needs.Program("mpirun.openmpi");
        Assert.Equal(0, _scratch.Run(Strip, "--method", "mot").Status);
        Directory.Move(_scratch["out"], _scratch["whole"]);
        string[] run =
        [
            Outside.GpuCem,
            "run",
            _scratch["case.toml"],
            "--out",
            _scratch["out"],
            "--method",
            "mot",
            "--device",
            "cpu",
        ];
        var outcome = Outside.Run("mpirun.openmpi", [.. ProcessTests.Launch("openmpi", 2), .. run]);
        Assert.True(outcome.Status == 0, outcome.Error);
        Scenes.AssertSame(_scratch["whole"], _scratch["out"]);
    }

    /// <summary>Metal that resonates inside, in a coat, has every term of the reactions.</summary>
    [SkippableTheory]
    [InlineData("mot", "dense")]
    [InlineData("laguerre", "grid")]
    public void DeviceFillsWhatTheHostDoes(string method, string acceleration)
    {
        Needs.Time();
        Needs.OpenCl();
        string[] coated =
        [
            "materials.glass.epsilon=2",
            "materials.glass.conductivity=0.005",
            "mesh.cell=0.2",
            "mot.time_step=0.4 ns",
            "solver.duration=16 ns",
            "objects=[{shape='box',min=[0,0,0],max=[0.8,0.25,0.25],material='glass'},"
                + "{shape='box',min=[0.05,0.05,0.05],max=[0.75,0.2,0.2],material='pec'}]",
        ];
        var problem = By(
            method,
            [
                $"{method}.acceleration={acceleration}",
                .. acceleration == "dense" ? coated : ["objects.1.max=[0.9,0.3,0]"],
            ]
        );
        var onDevice = Simulation.Run(problem, Cpu.Options with { Device = "opencl:0" });
        Measure.AtMost(1e-8, Difference(Cpu.Run(problem), onDevice, Echo), $"{method}, {acceleration}");
    }

    [Theory]
    [InlineData("gaussian_derivative", "2.4 ns", "12 ns", false)]
    [InlineData("gaussian", "12 ns", "40 ns", true)]
    public void SeriesConvergesInSinglePrecisionOrIsRefined(string type, string width, string delay, bool isRefined)
    {
        var problem = By(
            "laguerre",
            "laguerre.acceleration=dense",
            $"band=[1e7,{(isRefined ? 5e7 : 2.6e8)}]",
            "solver.duration=1 us",
            "solver.decay=70",
            $"sources.1.waveform={{type='{type}',width='{width}',delay='{delay}'}}",
            "objects.1.max=[0.5,0.4,0]"
        );
        var single = Cpu.Run(problem with { Solver = problem.Solver with { Precision = Precision.Single } });
        Assert.Equal(isRefined, single.Summary.Warnings.Any(warning => warning.Contains("found again in double")));
        Measure.AtMost(1e-3, Difference(Cpu.Run(problem), single, Echo), $"from double, {width}");
    }

    [Theory]
    [InlineData("mot", 0.14, "dense")]
    [InlineData("mot", 0.05, "grid")]
    [InlineData("laguerre", 0.05, "grid")]
    public void GridIsChosenWhenItWins(string method, double cell, string expected)
    {
        var problem = By(method, $"{method}.acceleration=auto", $"mesh.cell={cell}") with
        {
            Objects = [new("ball", new Sphere((0.5, 0.5, 0.5), 0.5), Material.Pec)],
        };
        Assert.Equal(expected, Cpu.Check(problem).Details["acceleration"]);
    }

    [Theory]
    [InlineData("mot.tolerance=1e-6", "from 0.001 to 0.01")]
    [InlineData("mot.scheme=classic", "does not take the classic scheme")]
    public void WhatTheGridCannotDoIsRefused(string setting, string message) =>
        Assert.Contains(message, Cpu.Refusal(By("mot", setting)));

    private static Problem By(string method, params string[] settings) =>
        CaseFile.Parse(Strip, "case.toml", [$"solver.method={method}", .. settings]);
}
