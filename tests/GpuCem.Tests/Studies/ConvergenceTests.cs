using System.Text.Json.Nodes;
using GpuCem.Analysis;
using GpuCem.Engine;
using GpuCem.Formats;

namespace GpuCem.Tests.Studies;

public sealed class ConvergenceTests : IDisposable
{
    private static readonly double[] Meshes = [0.7, 1, 2];

    private readonly Scratch _scratch = new();

    private static string Box => ClosedFormCases.All().First().Text;

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public void BarsHoldTheTrueErrorAndAreNotFarAboveIt()
    {
        Needs.Time();
        var ratios = new List<double>();
        foreach (var (name, text, label, exact) in ClosedFormCases.All())
        {
            var goal = new ConvergenceGoal { Only = [label], Finest = 2 };
            var number = ConvergenceStudy
                .Run(_scratch.Write("case.toml", text), _scratch[name], goal, Cpu.Options)
                .Numbers.Single();
            ratios.Add(number.Bar / Math.Abs(number.Value - exact));
            Measure.Between(0.1, double.PositiveInfinity, ratios[^1], $"bar over error, {name}");
        }

        Measure.Between(9, 10, ratios.Count(ratio => ratio >= 1 && double.IsFinite(ratio)), "cases inside their bars");
        Measure.Between(7, 10, ratios.Count(ratio => ratio < 5), "bars under five times the error");
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(2)]
    [InlineData(3.5)]
    public void PowerLawGivesItsLimitAndOrder(double order)
    {
        var estimate = ErrorEstimate.Of(Meshes, [.. Meshes.Select(mesh => 5 - Math.Pow(mesh, -order))]);
        Assert.Equal(5, estimate.Extrapolated, 1e-7);
        Assert.Equal(order, estimate.Order.Value, 1e-7);
        Assert.InRange(estimate.Bar / Math.Pow(2, -order), 1.49, 6);
    }

    [Theory]
    [InlineData(1, 2, 4)]
    [InlineData(1, 1.1, 0.5)]
    [InlineData(double.NaN, 2, 2)]
    public void ValuesThatDriftOrSwingHaveNoBar(double first, double second, double third) =>
        Assert.Equal(double.PositiveInfinity, ErrorEstimate.Of(Meshes, [first, second, third], noise: 0.01).Bar);

    [SkippableFact]
    public void CommandLeavesTheFinestRunAndGoesOnFromIt()
    {
        Needs.Time();
        string[] command = ["converge", _scratch.Write("case.toml", Box), "--out", _scratch["out"], "--threads", "1"];
        JsonNode Summary() => JsonNode.Parse(File.ReadAllText(_scratch["out/summary.json"]));
        var loose = Scratch.Command(command);
        Assert.True(loose.Status == 0, loose.Error);
        Assert.Equal(1.414, (double)Summary()["refine"]);
        Assert.True((bool)Summary()["estimated_error"]["modes: mode 1"]["settled"]);
        string firstMesh = File.ReadAllLines(_scratch["out/convergence.csv"])[1];

        var tight = Scratch.Command([.. command, "--tolerance", "0.0001%", "--finest", "2"]);
        Assert.Equal(3, tight.Status);
        Assert.Contains("have not settled", tight.Error);
        Assert.Equal(2, (double)Summary()["refine"]);
        Assert.Equal(firstMesh, File.ReadAllLines(_scratch["out/convergence.csv"])[1]);
        Assert.Contains("not settled", File.ReadAllText(_scratch["out/convergence.html"]));
    }

    [SkippableFact]
    public void RunThatStillRingsIsLengthened()
    {
        Needs.Time();
        var (_, text, label, exact) = ClosedFormCases.All().Single(each => each.Name == "slab by fdtd");
        string[] settings = ["solver.duration=\"1 ns\"", "solver.tail=\"cut\""];
        var outcome = ConvergenceStudy.Run(
            _scratch.Write("case.toml", text),
            _scratch["out"],
            new() { Only = [label] },
            Cpu.Options,
            settings
        );
        Assert.InRange(outcome.Duration.Value, 1.9e-9, 1e-8);
        Assert.Equal(exact, outcome.Numbers[0].Value, outcome.Numbers[0].Bar);
    }

    /// <summary>The dipole resonates at 285 MHz.</summary>
    [SkippableTheory]
    [InlineData("[1e8, 2e8]", "", true, 0)]
    [InlineData("[3.2e8, 4e8]", "best match", true, 3)]
    [InlineData("[2e8, 4e8]", "best match", false, 0)]
    public void BestMatchAtTheBandsEdgeIsNoResonance(string band, string only, bool isAtEdge, int status)
    {
        Needs.Time();
        string path = _scratch.Write(
            "case.toml",
            $$"""
            format = 1
            band = {{band}}
            solver.method = "wires"
            objects = [
                { shape = "wire", from = [0, 0, -0.25], to = [0, 0, -0.006], radius = 0.001, material = "pec" },
                { shape = "wire", from = [0, 0, 0.006], to = [0, 0, 0.25], radius = 0.001, material = "pec" },
            ]
            ports = [{ type = "lumped", from = [0, 0, -0.006], to = [0, 0, 0.006], impedance = 72 }]
            """
        );
        var outcome = Scratch.Command("converge", path, "--out", _scratch["out"], "--only", only, "--threads", "1");
        Assert.True(outcome.Status == status, outcome.Error);
        var summary = JsonNode.Parse(File.ReadAllText(_scratch["out/summary.json"]));
        var best = summary["estimated_error"]["best match of port 1"];
        Assert.Equal(isAtEdge, (bool)best["at_band_edge"]);
        Assert.Equal(isAtEdge, best["error"] is null);
        Assert.Equal(!isAtEdge, (bool)best["settled"]);
        Assert.Equal(isAtEdge, outcome.Output.Contains("no resonance"));
    }

    [Theory]
    [InlineData("--tolerance", "150%", "below 100%")]
    [InlineData("--finest", "1", "from 1.4 to 16")]
    [InlineData("--set", "mesh.refine=0", "refine must be from 0.25 to 64")]
    public void MistakesAreRefused(string option, string value, string cure)
    {
        var outcome = Scratch.Command(
            "converge",
            _scratch.Write("case.toml", Box),
            "--out",
            _scratch["out"],
            option,
            value
        );
        Assert.Equal(2, outcome.Status);
        Assert.Contains(cure, outcome.Error);
    }

    [Fact]
    public void UsersFileIsLeftAlone()
    {
        string theirs = _scratch.Write("convergence.csv", "mine");
        var outcome = Scratch.Command("converge", _scratch.Write("case.toml", Box), "--out", _scratch.Folder);
        Assert.Equal(2, outcome.Status);
        Assert.Equal("mine", File.ReadAllText(theirs));
    }

    /// <summary>The error that it reports is judged by the Mie series, which the comparison does not know.</summary>
    [SkippableFact]
    public void EqualErrorFindsTheCoarsestSufficientMesh()
    {
        Needs.Time();
        string path = _scratch.Write("case.toml", ClosedFormCases.Sphere("mom", "pec"));
        var contenders = Contender.Of(path, ["mom", "mot", "laguerre"], []);
        var runs = Comparison.AtEqualError(contenders, 0.01, _scratch["out"], "echo/rcs", Cpu.Options);
        double exact = new Mie(0.1, 5e8).Rcs(180, 0);
        double Error(Results results) => Measure.Relative(results.Get<FarFieldResult>("echo").Rcs[0, 0, 0], exact);
        Measure.AtMost(0.01 / 3, Error(runs[0].Results), "error of the reference");
        foreach (var (contender, run) in contenders.Zip(runs.Skip(1)))
        {
            Assert.InRange(run.Cost.Reached, 0, 0.01);
            Assert.Equal(Error(run.Results), run.Cost.Reached, 0.01 / 3);
            Assert.InRange(run.Cost.Seconds.Value, double.Epsilon, run.Seconds);
        }

        Assert.Contains("seconds_at_error", File.ReadAllText(_scratch["out/compare.csv"]));
        Assert.Contains(ComparedRun.Table(runs), row => row[0] == "time at an error of 1%");
    }
}
