using GpuCem.Engine;
using GpuCem.Formats;
using GpuCem.Tests.Examples;

namespace GpuCem.Tests.Studies;

/// <summary>Objects with switches, and the reduced model that solves all their states.</summary>
public sealed class SwitchTests : IDisposable
{
    /// <summary>
    /// Two ports and a load. The sheets overlap each other and the fixed metal, and one stands on another.
    /// </summary>
    private const string Strips = """
        length_unit = "mm"
        band = ["1 GHz", "1.5 GHz"]
        port_frequencies = ["1 GHz", "1.5 GHz"]
        parameters = { p = 1, q = 1, r = 1 }
        solver = { method = "mom" }
        mom = { refine_edges = false }
        mesh = { cell = 20 }
        materials = { glass = { epsilon = 3 } }
        ports = [
            { type = "lumped", from = [0, 0, 0], to = [10, 10, 0], direction = "x" },
            { type = "lumped", from = [0, 30, 0], to = [10, 40, 0], direction = "x", impedance = 75 },
        ]
        elements = [{ type = "series", from = [-20, 10, 0], to = [-10, 30, 0], direction = "y", resistance = 30, inductance = "2 nH" }]
        objects = [
            { shape = "box", min = [-40, 0, 0], max = [0, 10, 0], material = "pec", array = { count = 2, step = [0, 30, 0] } },
            { shape = "box", min = [10, 0, 0], max = [30, 10, 0], material = "pec", array = { count = 2, step = [0, 30, 0] } },
            { shape = "box", min = [35, -10, -5], max = [70, 20, 0], material = "glass" },
            { shape = "box", min = [20, 0, 0], max = [50, 10, 0], material = "pec", switch = "p" },
            { shape = "box", min = [40, 0, 0], max = [60, 40, 0], material = "pec", switch = "q" },
            { shape = "box", min = [50, 0, 0], max = [50, 10, 20], material = "pec", switch = "r" },
        ]
        """;

    private readonly Scratch _scratch = new();

    private static string Patch =>
        Path.Combine(Needs.Repository, "datasets", "dual_band_patch", "dual_band_patch.toml");

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public void ReducedModelGivesTheWholeRunOfEveryState()
    {
        Needs.Time();
        var reduced = Simulation.Prepare(CaseFile.Parse(Strips), Cpu.Options).Reduce(["p", "q", "r"]);
        List<NetworkResult> all = [];
        reduced.Enumerate([], all.Add);
        Assert.Equal(8, all.DistinctBy(network => network.S[1, 0, 0]).Count());
        static double Apart(Array a, Array b) =>
            a.Cast<Complex>().Zip(b.Cast<Complex>(), (x, y) => (x - y).Magnitude / y.Magnitude).Max();
        foreach (var (state, network) in all.Index())
        {
            var whole = Cpu.Run(Strips, $"p={state >> 2}", $"q={state >> 1 & 1}", $"r={state & 1}").Network;
            var single = reduced.Solve([state >= 4, (state & 2) > 0, (state & 1) > 0]);
            Measure.AtMost(
                1e-8,
                new[] { Apart(network.S, whole.S), Apart(network.Z, whole.Z), Apart(single.S, whole.S) }.Max(),
                "difference"
            );
        }
    }

    [SkippableFact]
    public void WholeRunsOfOtherStatesReuseTheFixedFactors()
    {
        Needs.Time();
        Problem[] states = [CaseFile.Parse(Strips), CaseFile.Parse(Strips, "case.toml", "q=0", "r=0")];
        var options = Cpu.Options with { Cache = new() { Problems = states } };
        var summary = states.Select(state => Simulation.Run(state, options).Summary).ToList()[1];
        Assert.InRange((int)summary.Details["reused_unknowns"], 0.7 * summary.Unknowns.Value, summary.Unknowns.Value);
    }

    [Fact]
    public void SwitchLeavesItsObjectOutAndMustBeZeroOrOne()
    {
        Assert.Equal(6, CaseFile.Parse(Strips, "case.toml", "p=0", "r=0").Objects.Count);
        var error = Assert.Throws<BadInputException>(() => CaseFile.Parse(Strips, "case.toml", "q=2"));
        Assert.Equal("case.toml:19: switch is \"q\": the name of a parameter that is 0 or 1 is needed.", error.Message);
    }

    [SkippableFact]
    [Example("dual_band_patch")]
    public void ShortSearchImprovesThePatchAndAWholeRunAgrees()
    {
        Needs.Time();
        var outcome = Optimization.Run(Patch, _scratch["out"], Cpu.Options, "optimize.generations=8");
        Assert.Equal(outcome.Designs.SkipLast(1).Min(design => design.Objective), outcome.Best.Objective, 1e-9);
        Assert.Equal(
            outcome.Evaluations - 1,
            outcome.Designs.DistinctBy(design => string.Concat(design.Values)).Count()
        );
        Measure.AtMost(0.94, outcome.Best.Objective, "objective, against the paper's");
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void GeneticSearchComesNearTheBestOfAllDesigns()
    {
        Needs.Time();
        var all = Optimization.Run(Patch, _scratch["out"], Cpu.Options, "optimize.search=all");
        var table = Table(all, design => design.Objective);
        Assert.Equal(65_536, table.Count);
        Assert.Equal(table.Values.Min(), all.Best.Objective, 1e-9);
        int successes = Searches(table, all.Search, seeds: 10).Count(found => found <= 1.02 * all.Best.Objective);
        Measure.Between(9, 10, successes, "seeds of ten within 2%");
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void ScreenAlsoHelpsWithGoalsThatItWasNotChosenOn()
    {
        Needs.Time();
        int[] megahertz = [1176, 1227, 1300, 1400, 1480, 1572, 1700];
        string Each(Func<int, string> text) => $"[{string.Join(", ", megahertz.Select(text))}]";
        var all = Optimization.Run(
            Patch,
            _scratch["out"],
            Cpu.Options,
            "optimize.search=all",
            "band=[1176e6, 1700e6]",
            "port_frequencies=" + Each(f => $"{f}e6"),
            "optimize.goals=" + Each(f => $"{{ table = 'ports/S', frequency = {f}e6, minimize = 'magnitude' }}")
        );
        var tables = new[] { (0, 2, 4), (0, 3, 5), (0, 4, 6), (1, 2, 4), (1, 4, 6), (2, 4, 5), (2, 5, 6), (3, 5, 6) }
            .Select(f =>
                Table(all, each => each.Numbers[f.Item1] + 0.1 * each.Numbers[f.Item2] + each.Numbers[f.Item3])
            )
            .ToList();
        (int Near, int AmongTen) Successes(bool screens)
        {
            var ends = tables
                .SelectMany(table =>
                {
                    double[] best = [.. table.Values.Order().Take(10)];
                    return Searches(table, all.Search with { Screen = screens }, seeds: 20)
                        .Select(found => (IsNear: found <= 1.02 * best[0], IsAmongTen: found <= best[^1]));
                })
                .ToList();
            return (ends.Count(end => end.IsNear), ends.Count(end => end.IsAmongTen));
        }

        var (screened, plain) = (Successes(screens: true), Successes(screens: false));
        Measure.Between(plain.Near + 1, 160, screened.Near, $"searches within 2%, against {plain.Near}");
        Measure.Between(plain.AmongTen + 1, 160, screened.AmongTen, $"among the ten best, against {plain.AmongTen}");
    }

    private static Dictionary<string, double> Table(OptimizationOutcome all, Func<TriedDesign, double> objective) =>
        all.Designs.SkipLast(1).ToDictionary(design => Trial.KeyOf([.. design.Values], null, false), objective);

    /// <summary>The least objective that a genetic search finds in a table, for each seed from 1.</summary>
    private static IEnumerable<double> Searches(Dictionary<string, double> table, OptimizeSettings search, int seeds) =>
        Enumerable
            .Range(1, seeds)
            .Select(seed =>
            {
                var settings = search with { Seed = seed, Goals = [new("", GoalAim.Minimize)] };
                var trials = new TabledTrials(x => new(x, null, [table[Trial.KeyOf(x, null, false)]], [], null), 900);
                return new GeneticSearch(trials, new(settings), new(settings.Goals), settings)
                    .Run()
                    .Min(trial => trial.Numbers[0]);
            });
}
