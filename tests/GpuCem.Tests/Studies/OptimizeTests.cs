using System.Text.Json.Nodes;
using GpuCem.Engine;
using GpuCem.Formats;
using GpuCem.Tests.Examples;

namespace GpuCem.Tests.Studies;

/// <summary>Whole optimisations, from the command and from code.</summary>
public sealed class OptimizeTests : IDisposable
{
    private const string Dipole = """
        length_unit = "mm"
        band = ["250 MHz", "350 MHz"]
        port_frequencies = { from = "250 MHz", to = "350 MHz", count = 11 }
        parameters = { arm = 270, gap = 12 }
        solver = { method = "wires" }
        objects = [{ shape = "wire", from = [0, 0, "-arm"], to = [0, 0, "arm"], radius = 1, material = "pec" }]
        ports = [{ type = "lumped", from = [0, 0, "-gap/2"], to = [0, 0, "gap/2"], impedance = 72 }]

        [optimize]
        vary = { arm = ["20 cm", "30 cm"] }
        goals = [{ table = "ports/Z", of = "resonance", equal = "300 MHz" }]
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    [Example("patch_match")]
    public void PatchTenPercentOffIsMatchedInFewSolves()
    {
        Needs.Time();
        string path = Path.Combine(Needs.Repository, "datasets", "patch_match", "patch_match.toml");
        var outcome = Optimization.Run(path, _scratch["out"], Cpu.Options);
        var ports = ResultsFile.Read(_scratch["out/results.h5"])["ports"].ToDictionary(table => table.Name);
        int nearest = ((double[])ports["frequency"].Values).Index().MinBy(each => Math.Abs(each.Item - 2.44e9)).Index;
        Assert.InRange(outcome.Designs[0].Objective, 0.9, 1);
        Assert.Contains(outcome.Designs, design => design.IsOnMovedMesh);
        Measure.AtMost(25, outcome.Evaluations, "solves");
        Measure.AtMost(-20, 20 * Math.Log10(((Complex[,,])ports["S"].Values)[nearest, 0, 0].Magnitude), "S11 in dB");
    }

    [Fact]
    public void CommandTunesADipoleAndWritesItsFiles()
    {
        var outcome = Optimize(Dipole);
        Assert.True(outcome.Status == 0, outcome.Error);
        var summary = JsonNode.Parse(File.ReadAllText(_scratch["out/summary.json"]));

        // NEC-2 has arms of 250 mm resonant at 284.5 MHz.
        Assert.Equal(25 * 284.5 / 300, (double)summary["parameters"]["arm"], 0.15);
        Assert.InRange((double)summary["objective"], 0, 1e-3);
        Assert.Equal((int)summary["evaluations"] + 1, File.ReadAllLines(_scratch["out/optimization.csv"]).Length);
        Assert.Contains("data:image/png", File.ReadAllText(_scratch["out/optimization.html"]));
        Assert.Matches(@"arm +27 cm +23\.\d+ cm", outcome.Output);
    }

    [SkippableFact]
    public void InterruptedSearchGoesOnAndSolvesNothingTwice()
    {
        Needs.Time();
        string path = _scratch.Write("case.toml", Dipole);
        var whole = Optimization.Run(path, _scratch["whole"], Cpu.Options);
        using var stop = new CancellationTokenSource();
        int solves = 0;
        var options = Cpu.Options with { OnSolving = () => stop.CancelAfter(++solves == 3 ? 0 : -1) };
        options = options with
        {
            OnProgress = _ => SpinWait.SpinUntil(() => solves != 3 || stop.IsCancellationRequested),
        };
        Assert.Throws<RunFailedException>(() =>
            Optimization.Run(path, _scratch["out"], options with { Cancellation = stop.Token })
        );
        File.AppendAllText(_scratch["out/optimization.jsonl"], "\n{\"Design\":[2");

        var resumed = Optimization.Run(path, _scratch["out"], options);
        Assert.InRange(resumed.Recalled, 2, 3);
        Assert.Equal(whole.Evaluations - resumed.Recalled, solves - 3);
        Assert.Equal(
            whole.Designs.Select(design => design.Objective),
            resumed.Designs.Select(design => design.Objective)
        );
        Assert.Equal(
            whole.Evaluations,
            Optimization.Run(path, _scratch["out"], options, "optimize.evaluations=30").Recalled
        );
        Assert.Equal(0, Optimization.Run(path, _scratch["out"], options, "gap=11").Recalled);
    }

    [SkippableFact]
    public void SearchFromCodeSurvivesRefusedDesignsOnTwoDevices()
    {
        Needs.Time();
        var search = new OptimizeSettings
        {
            Vary = [new("arm", 0, 300) { Step = 20, Start = 300 }],
            Goals = [new("ports/S", GoalAim.Minimize) { Band = new(3e8, 3e8) }],
            Search = SearchKind.All,
        };
        List<string> warnings = [];
        var outcome = Optimization.Run(
            search,
            design => CaseFile.Parse(Dipole, "case.toml", $"arm={design["arm"]}"),
            "dipole",
            _scratch["out"],
            new()
            {
                Device = "cpu,cpu",
                Threads = 2,
                OnWarning = warnings.Add,
            }
        );
        Assert.Equal(240, outcome.Parameters["arm"]);
        Assert.Equal(17, outcome.Evaluations);
        Assert.Equal([0], outcome.Designs.Single(design => design.Error is not null).Values);
        Assert.Contains(warnings, warning => warning.StartsWith("A design failed", StringComparison.Ordinal));
    }

    [SkippableFact]
    public void LimitThatCannotBeKeptGivesStatusThree()
    {
        Needs.Time();
        var outcome = Optimize(Dipole + "\nlimits = [{ table = \"ports/S\", below = \"-30 dB\" }]\nevaluations = 4");
        Assert.Equal(3, outcome.Status);
        Assert.Contains("below -30.00 dB: not met", outcome.Output);
        Assert.Contains("The solves are used up", outcome.Error);
    }

    [SkippableTheory]
    [InlineData("optimize", "wires")]
    [InlineData("converge", "fem")]
    [InlineData("converge", "fvtd")]
    public void RanksGiveWhatAsManyDevicesDo(string command, string method)
    {
        Needs.Time();
        Needs.Program("mpirun.openmpi");
        string text =
            command == "optimize" ? Dipole : ClosedFormCases.All().First(each => each.Name == $"box by {method}").Text;
        string[] words =
        [
            command,
            _scratch.Write("case.toml", text),
            .. command == "converge" ? ["--finest", "2", "--tolerance", "20%"] : Array.Empty<string>(),
        ];
        var alone = Scratch.Command([.. words, "--out", _scratch["alone"], "--device", "cpu,cpu", "--threads", "2"]);
        var shared = Outside.Run(
            "mpirun.openmpi",
            [
                .. LargeRuns.ProcessTests.Launch("openmpi", 2),
                Outside.GpuCem,
                .. words,
                "--out",
                _scratch["ranks"],
                "--device",
                "cpu",
                "--threads",
                "1",
            ]
        );
        Assert.True(alone.Status == 0 && shared.Status == 0, alone.Error + shared.Error);
        Assert.Contains(alone.Output.Replace("alone", "ranks", StringComparison.Ordinal), shared.Output);
    }

    [Theory]
    [InlineData("arm = [", "arn = [", ":10: There is no parameter 'arn' to vary.")]
    [InlineData("\"20 cm\"", "\"40 cm\"", ":10: The bounds of 'arm' must be finite and rise")]
    [InlineData("\"20 cm\"", "200", ":10: Give the bounds of 'arm' one and the same unit")]
    [InlineData("of = ", "minimize = ", ":11: A goal needs exactly one of")]
    [InlineData("equal = \"300 MHz\"", "equal = \"3 dB\"", ":11: A value in dB goes with")]
    [InlineData("of = \"resonance\", ", "", ":11: The unit of the value does not suit this number of ports/Z.")]
    [InlineData("\"300 MHz\"", "\"50 ohm\"", ":11: The unit of the value does not suit")]
    [InlineData("of = \"resonance\", equal = \"300 MHz\"", "equal = -10", ":11: A magnitude is never negative.")]
    [InlineData("ports/Z", "ports/Y", ":11: The results have no table 'ports/Y'.")]
    [InlineData("of = ", "at = [1, 2], of = ", ":11: In the table ports/Z, at can be [port 1 to 1, port 1 to 1].")]
    [InlineData("of = ", "band = [\"1 GHz\", \"2 GHz\"], of = ", "Add those of the goal to port_frequencies.")]
    [InlineData("[optimize]", "[optimize]\nsearch = \"all\"", ":10: To try all designs, every variable needs a step")]
    public void MistakeNamesItsLineAndWritesNothing(string right, string wrong, string message)
    {
        var outcome = Optimize(Dipole.Replace(right, wrong, StringComparison.Ordinal));
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    [Fact]
    public void CaseWithNoTableAndFileOfTheUsersAreRefused()
    {
        Assert.Contains(
            "has no [optimize] table",
            Optimize(Dipole[..Dipole.IndexOf("[optimize]", StringComparison.Ordinal)]).Error
        );
        _scratch.Write("out/optimization.csv", "mine");
        Assert.Contains("No optimisation wrote this file", Optimize(Dipole).Error);
    }

    private Outcome Optimize(string text) =>
        Scratch.Command(
            "optimize",
            _scratch.Write("case.toml", text),
            "--out",
            _scratch["out"],
            "--device",
            "cpu",
            "--threads",
            "1"
        );
}
