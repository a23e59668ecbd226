using System.Globalization;
using System.Text.Json.Nodes;
using GpuCem.Engine;
using GpuCem.Formats;
using GpuCem.Tests.Examples;
using GpuCem.Tests.LargeRuns;
using static GpuCem.Tests.Designs.DesignCases;

namespace GpuCem.Tests.Designs;

/// <summary>Topology optimisation and the table of a gradient, as users run them.</summary>
public class TopologyTests
{
    private static readonly string[] OnCpu = ["--device", "cpu", "--threads", "1"];

    [SkippableFact]
    [Example("designed_bend")]
    public void BendPassesItsPowerWhenSolvedAgain()
    {
        Needs.Time();
        using var scratch = new Scratch();
        string path = Path.Combine(Needs.Repository, "datasets", "designed_bend", "designed_bend.toml");
        var outcome = Scratch.Command(["optimize", path, "--out", scratch["out"], .. OnCpu]);
        Assert.True(outcome.Status == 0, outcome.Error);
        Assert.DoesNotContain("warning", outcome.Error);

        static double[] Passed(Problem problem) =>
            [
                .. Cpu.Run(problem with { PortFrequencies = Spacing.Linear(186.5e12, 199.5e12, 27) })
                    .Network.S.Trace(1, 0)
                    .Select(s => s.Magnitude * s.Magnitude),
            ];
        string written = scratch["out/design.toml"];
        Measure.AtMost(0.1, Passed(CaseFile.Load(path)).Max(), "power through the plain block");
        Measure.Between(0.95, 1, Passed(CaseFile.Load(written)).Min(), "least power through the bend");
        Measure.Between(
            0.95,
            1,
            Passed(CaseFile.Load(written, "mesh.refine=2")).Min(),
            "least power on cells of half the size"
        );

        double[] density = [.. VoxelFile.Load(scratch["out/design.h5"]).Cast<float>().Select(value => (double)value)];
        Assert.Equal(0, FeatureTests.TooNarrow(new(new((0, 0, 0), (1, 1, 1)), [100, 100, 1]), density, width: 8));
    }

    [Fact]
    public void StudyThatIsStoppedGoesOnToTheSameDesign()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("lens.toml", Lens + "\niterations = 12");
        var whole = TopologyStudy.Optimize(CaseFile.Load(path), Cpu.Options);
        Assert.True(whole.Check.Objective < whole.History[0].Objective - 0.5, $"{whole.Check.Objective}");
        foreach (int last in new[] { 5, 11 })
        {
            using var stop = new CancellationTokenSource();
            void Watch(RunProgress progress) => (progress.Stage.StartsWith($"design {last} ") ? stop : null)?.Cancel();
            var options = Cpu.Options with { OnProgress = Watch, Cancellation = stop.Token };
            var failure = Assert.Throws<RunFailedException>(() => TopologyStudy.Run(path, scratch["out"], options));
            Assert.Equal(Failure.Interrupted, failure.Failure);
        }

        List<string> stages = [];
        var resumed = TopologyStudy.Run(
            path,
            scratch["out"],
            Cpu.Options with
            {
                OnProgress = each => stages.Add(each.Stage),
            }
        );
        Assert.StartsWith("design 11 ", stages[0]);
        Assert.Equal(whole.Density, resumed.Density);
        Assert.Equal(whole.History.Select(step => step.Objective), resumed.History.Select(step => step.Objective));
        Assert.Equal(whole.Check.Objective, resumed.Check.Objective, 1e-3);

        var summary = JsonNode.Parse(File.ReadAllText(scratch["out/summary.json"]));
        Assert.Equal((12, resumed.Check.Objective), ((int)summary["evaluations"], (double)summary["objective"]));
        Assert.Equal(1, (int)summary["grid"][2]);
        Assert.Equal(13, File.ReadAllLines(scratch["out/design.csv"]).Length);
        Assert.Contains("data:image/png", File.ReadAllText(scratch["out/design.html"]));
    }

    /// <summary>A design in two dimensions stays flat, and a block that stops short of a wall does not.</summary>
    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0.2, false)]
    public void OneLayerOfVoxelsIsFlatOnlyFromWallToWall(double top, bool isFlat)
    {
        var problem = Parse(Lens);
        var block = new Box(default, (0.001, 0.001, 1e-3 * top));
        var materials = new Dictionary<int, Material> { [1] = problem.Objects[0].Material };
        var voxels = VoxelBodies.OfNumbers("block", block, Arrays.Of(1, 10, 10, (_, _, _) => 1f), materials);
        var summary = Cpu.Check(problem with { Objects = [.. voxels], Methods = [] });
        Assert.Equal(isFlat, ((int[])summary.Details["grid"])[2] == 1);
    }

    [SkippableFact]
    public void SolidDesignUnderMirrorsIsWrittenWithItsFilesAndAngles()
    {
        Needs.Time();
        using var scratch = new Scratch();
        scratch.Write(
            "my case/tables/stuff.csv",
            "frequency,eps_real,eps_imag\n3e9,3.02,0.06\n5e9,3,0.06\n7e9,2.99,0.06\n"
        );
        string path = scratch.Write(
            "my case/echo.toml",
            Scatterer
                .Replace("materials.stuff = { epsilon = 3 }", "materials.\"odd stuff\" = { file = 'tables/stuff.csv' }")
                .Replace("\"stuff\"", "\"odd stuff\"")
        );
        string[] settings =
        [
            "design.iterations=8",
            "design.min_feature=6",
            Goals("table = 'far/rcs', theta = 30, phi = 40, frequency = '5.5 GHz', maximize = 'decibels'"),
        ];
        var outcome = TopologyStudy.Run(path, scratch["out"], Cpu.Options, settings);
        double[] density = [.. outcome.Density.Cast<double>()];
        Assert.Equal([6, 6, 4], outcome.Pixels.Counts);
        Assert.Equal(density, new DensityFilter(outcome.Pixels, 1e-9, [0, 1]).Apply(density));
        Assert.True(outcome.Best.Objective < outcome.History[0].Objective - 3, $"{outcome.Best.Objective}");
        Assert.Equal(outcome.Best.Objective, outcome.Check.Objective, 0.05);
    }

    [Fact]
    public void UsersFileIsLeftAloneAndADamagedStateStartsAgain()
    {
        using var scratch = new Scratch();
        string[] command =
        [
            "optimize",
            scratch.Write("guide.toml", Guide + "\niterations = 2"),
            "--out",
            scratch["out"],
            .. OnCpu,
        ];
        scratch.Write("out/design.toml", "mine");
        var refused = Scratch.Command(command);
        Assert.Equal((2, "mine"), (refused.Status, File.ReadAllText(scratch["out/design.toml"])));
        Assert.Contains("Move it away", refused.Error);

        scratch.Write("out/design.state", "GpuCem design 1\nand no more");
        var again = Scratch.Command(command);
        Assert.Equal(0, again.Status);
        Assert.Contains("is damaged", again.Error);
        Assert.Contains("solved again", again.Output);
        Assert.Contains("Solved 3 designs", Scratch.Command([.. command, "--evaluations", "3"]).Output);
        Assert.Contains("Remove --seed", Scratch.Command([.. command, "--seed", "1"]).Error);
        Assert.Contains("Check its unit", Scratch.Command([.. command, "--set", "design.min_feature='1 m'"]).Error);
    }

    [Fact]
    public void CommandWritesTheGradientAsATableThatADesignCanStartFrom()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("guide.toml", Guide);
        var outcome = Scratch.Command([
            "gradient",
            path,
            "--out",
            scratch["out"],
            "--set",
            "design.start=0.25",
            .. OnCpu,
        ]);
        Assert.True(outcome.Status == 0, outcome.Error);
        Assert.DoesNotContain("warning", outcome.Error);
        Assert.Contains("took 2 runs", outcome.Output);

        var expected = AdjointSolver.Gradient(
            CaseFile.Load(path, "design.file=out/gradient.h5", "design.dataset=design/density"),
            Cpu.Options
        );
        var written = File.ReadLines(scratch["out/gradient.csv"])
            .Skip(1)
            .Select(row => double.Parse(row.Split(',')[^1], CultureInfo.InvariantCulture));
        Assert.Equal(expected.Gradient.Cast<double>(), written);
        Assert.Equal(
            expected.Gradient,
            ResultsFile.Read(scratch["out/gradient.h5"])["design"].Single(table => table.Name == "gradient").Values
        );
    }

    [SkippableFact]
    public void RanksShareTheRunsOfADesign()
    {
        Needs.Time();
        Needs.Program("mpirun.openmpi");
        using var scratch = new Scratch();
        string path = scratch.Write("lens.toml", Lens + "\niterations = 4");
        var shared = Outside.Run(
            "mpirun.openmpi",
            [.. ProcessTests.Launch("openmpi", 2), Outside.GpuCem, "optimize", path, "--out", scratch["out"], .. OnCpu]
        );
        Assert.True(shared.Status == 0, shared.Error);
        var alone = TopologyStudy.Optimize(CaseFile.Load(path), Cpu.Options);
        var summary = JsonNode.Parse(File.ReadAllText(scratch["out/summary.json"]));
        Assert.Equal(alone.Check.Objective, (double)summary["objective"], 1e-3);
    }
}
