using GpuCem.Engine;

namespace GpuCem.Tests.Studies;

/// <summary>The searches and the goals, on responses that are given by formulas.</summary>
public sealed class SearchTests
{
    private static readonly OptimizeGoal Match = new("ports/S", GoalAim.Minimize) { Band = new(1e9, 1e9) };

    [Theory]
    [InlineData(1, 1.1)]
    [InlineData(1, 0.9)]
    [InlineData(61, 1.1)]
    [InlineData(61, 0.9)]
    public void SharpResonatorIsMatchedFromTenPercentOff(int frequencies, double length)
    {
        double[] band = frequencies == 1 ? [1e9] : Spacing.Linear(0.8e9, 1.2e9, frequencies);
        OptimizeVariable[] vary = [new("length", 0.8, 1.2) { Start = length }, new("feed", 0.1, 0.9) { Start = 0.3 }];
        var solved = Local(vary, [Match], design => Resonator(band, design[0], design[1]));
        Measure.Between(1, 25, 1 + solved.FindIndex(trial => trial.Numbers[0] < 0.1), "solves to -20 dB");
        Measure.AtMost(0.02, solved.Min(trial => trial.Numbers[0]), "least reflection");
    }

    [Fact]
    public void LimitHoldsTheOptimumOnItsEdge()
    {
        // The largest x + y + z in the unit ball is at 1/√3 each.
        OptimizeGoal[] goals =
        [
            new("m/power", GoalAim.Maximize, GoalReading.Real) { Band = new(1, 1) },
            new("m/power", GoalAim.Below) { Band = new(2, 2), Value = 1 },
        ];
        OptimizeVariable[] vary =
        [
            .. "xyz".Select((name, i) => new OptimizeVariable($"{name}", 0, 2) { Start = 1.5 - 0.6 * i }),
        ];
        var solved = Local(vary, goals, design => new FluxResult("m", [1, 2], [design.Sum(), design.Sum(x => x * x)]));
        var best = solved.Where(trial => trial.Numbers[1] <= 1).MaxBy(trial => trial.Numbers[0]);
        Measure.AtMost(60, solved.Count, "solves");
        Assert.Equal(Math.Sqrt(3), best.Numbers[0], 0.005);
    }

    [Fact]
    public void TransformerOfThreeSectionsReachesChebyshevsRipple()
    {
        // From 1 to 10 ohms over a band of 100%, the least ripple is k/√(1 + k²) with k = 9/(2√10·T₃(√2)).
        double[] band = Spacing.Linear(0.5, 1.5, 41);
        Complex S(double[] design, double f)
        {
            Complex load = 10;
            for (int section = 2; section >= 0; section--)
            {
                var (ohms, tangent) = (
                    design[section],
                    new Complex(0, Math.Tan(Math.PI / 2 * f * design[3 + section]))
                );
                load = ohms * (load + ohms * tangent) / (ohms + load * tangent);
            }

            return (load - 1) / (load + 1);
        }

        OptimizeVariable[] vary =
        [
            .. new[] { 1, 3, 9 }.Select(ohms => new OptimizeVariable($"z{ohms}", 0.5 * ohms, 2 * ohms)
            {
                Start = ohms,
            }),
            .. new[] { 0.8, 1.2, 0.9 }.Select(length => new OptimizeVariable($"l{length}", 0.6, 1.4)
            {
                Start = length,
            }),
        ];
        var solved = Local(vary, [Match with { Band = null }], design =>
            Arrays.Of(band.Length, 1, 1, (f, _, _) => S(design, band[f])) is var s
                ? new NetworkResult(band, s, s, [1])
                : null
        );
        double k = 9 / (2 * Math.Sqrt(10) * 5 * Math.Sqrt(2));
        Measure.AtMost(0.01, solved.Min(trial => trial.Numbers[0]) / (k / double.Hypot(1, k)) - 1, "excess ripple");
        Measure.AtMost(79, solved.Count, "solves");
    }

    [Fact]
    public void LocalSearchStartsAndStepsRoundFailedDesigns()
    {
        OptimizeGoal goal = new("m/power", GoalAim.Minimize);
        var solved = Local([new("x", 0, 1) { Start = 0.9 }, new("y", 0, 1)], [goal], design =>
            design[0] > 0.8 || design[1] < 0.25
                ? null
                : new FluxResult("m", [1], [1 + Math.Pow(design[0] - 0.7, 2) + 3 * Math.Pow(design[1] - 0.3, 2)])
        );
        var best = solved.Where(trial => trial.Error is null).MinBy(trial => trial.Numbers[0]);
        Assert.NotNull(solved[0].Error);
        Assert.InRange(DesignSpace.Distance(best.Design, [0.7, 0.3]), 0, 0.02);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void GeneticSearchFindsWholeNumbersAndRepeatsWithItsSeed(bool screens)
    {
        List<Trial> Run(int seed)
        {
            var settings = new OptimizeSettings
            {
                Vary = [new("n", 3, 22) { Step = 1 }, new("r", 0.5, 3) { Step = 0.1 }, OptimizeVariable.Switch("s")],
                Goals = [new("", GoalAim.Minimize)],
                Seed = seed,
                Screen = screens,
                Generations = screens ? 5 : 30,
            };
            var trials = new TabledTrials(
                x => new(x, null, [Math.Abs(x[0] - 17) + 10 * Math.Abs(x[1] - 1.2) + x[2]], [], null),
                900
            );
            return [.. new GeneticSearch(trials, new(settings), new(settings.Goals), settings).Run()];
        }

        var first = Run(1);
        Assert.Equal([17, 1.2, 0], first.MinBy(trial => trial.Numbers[0]).Design);
        Assert.Equal(first.Select(trial => trial.Key), Run(1).Select(trial => trial.Key));
        Assert.NotEqual(first.Select(trial => trial.Key), Run(2).Select(trial => trial.Key));
    }

    [Fact]
    public void GoalsReadBetweenTheFrequencies()
    {
        double[] band = Spacing.Linear(0.8e9, 1.2e9, 201);
        double Read(OptimizeGoal goal) => Trial.Of([], [goal], [Resonator(band, 1 / 1.0007, 0.6, probe: 0)]).Numbers[0];
        double ohms = 200 * Math.Pow(Math.Sin(Math.PI * 0.3), 2);
        var resonant = new Band(1.0007e9, 1.0007e9);
        Assert.Equal(1.0007e9, Read(new("ports/S", GoalAim.Equal, GoalReading.Dip)), 1e5);
        Assert.Equal(1.0007e9, Read(new("ports/Z", GoalAim.Equal, GoalReading.Peak)), 1e5);
        Assert.Equal(1.0007e9, Read(new("ports/Z", GoalAim.Equal, GoalReading.Resonance)), 1e5);
        Assert.Equal(
            20 * Math.Log10((ohms - 50) / (ohms + 50)),
            Read(new("ports/S", GoalAim.Minimize, GoalReading.Decibels) { Band = resonant, At = [1, 1] }),
            0.01
        );
        var edge = Resonator([1.0211e9], 1 / 1.0007, 0.6, probe: 0).S[0, 0, 0].Magnitude;
        Assert.Equal(edge, Read(Match with { Band = new(0.99e9, 1.0211e9) }), 1e-4);
    }

    [Theory]
    [InlineData("ports/S", GoalReading.Dip)]
    [InlineData("ports/Z", GoalReading.Peak)]
    [InlineData("ports/Z", GoalReading.Resonance)]
    public void EdgeOfABandIsNoResonance(string table, GoalReading reading)
    {
        double[] band = Spacing.Linear(0.8e9, 1.2e9, 201);
        OptimizeGoal goal = new(table, GoalAim.Equal, reading) { Band = new(0.99e9, 1.01e9), Value = 1e9 };
        Trial At(double gigahertz) => Trial.Of([], [goal], [Resonator(band, 1 / gigahertz, 0.6, probe: 0)]);
        Assert.Equal(0.9007e9, At(0.9007).Numbers[0], 1e5);
        Assert.Equal(1.1007e9, At(1.1007).Numbers[0], 1e5);
        Assert.All([0.7, 1.3], outside => Assert.Contains("between 800 MHz and 1.2 GHz", At(outside).Error));

        OptimizeVariable[] vary = [new("length", 0.7, 1.4) { Start = 1.35 }];
        var solved = Local(vary, [goal], design => Resonator(band, design[0], 0.6, probe: 0));
        Assert.Contains(solved, trial => trial.Error is null && Math.Abs(trial.Design[0] - 1) < 1e-3);
    }

    [Fact]
    public void DipOfALevelMayBeNegative()
    {
        // The parabola 10·(f − 3.2)² − 12 in decibels, whose magnitude is least at f = 2.
        Complex[] levels = [36.4, 2.4, -11.6, -5.6, 20.4];
        var trace = new GpuCem.Engine.Trace([], [], IsComplex: false, "dB", Decibels: 0).With([1, 2, 3, 4, 5], levels);
        Assert.Equal(3.2, GoalValue.Of(new("probe/shielding", GoalAim.Equal, GoalReading.Dip), trace), 1e-6);
    }

    [Fact]
    public void GeneticSearchStartsFromTheUsersOwnDesign()
    {
        var settings = new OptimizeSettings
        {
            Vary = [new("length", 0, 40) { Start = 36 }, OptimizeVariable.Switch("s") with { Start = 1 }],
            Goals = [new("", GoalAim.Minimize)],
            Generations = 1,
        };
        var trials = new TabledTrials(x => new(x, null, [x[0]], [], null), 900);
        Assert.Equal([36, 1], new GeneticSearch(trials, new(settings), new(settings.Goals), settings).Run()[0].Design);
    }

    [Fact]
    public void GoalsPickAnglesAndKnowPowersFromAmplitudes()
    {
        var table = Arrays.Of(1, 3, 2, (_, theta, phi) => 10.0 * (theta + 1) + phi);
        FarFieldResult far = new("far", [1e9], [0, 30, 60], [0, 90], new Complex[1, 3, 2], new Complex[1, 3, 2])
        {
            Gain = table,
            AxialRatio = table,
        };
        double Read(OptimizeGoal goal) => Trial.Of([], [goal], [far]).Numbers[0];
        OptimizeGoal gain = new("far/gain", GoalAim.Maximize) { Theta = [30, 60] };
        Assert.Equal([20, 25.5, 31], Enum.GetValues<GoalSpread>().Select(over => Read(gain with { Over = over })));
        gain = gain with { Reading = GoalReading.Decibels, Theta = [0], Phi = [0] };
        Assert.Equal([10, 20], [Read(gain), Read(gain with { Table = "far/axial_ratio" })]);
        Assert.Contains(
            "has no theta = 45",
            Assert.Throws<BadInputException>(() => Read(gain with { Theta = [45] })).Message
        );
    }

    /// <summary>A parallel resonance with a Q of 40 behind a probe's reactance and a line, as a patch has.</summary>
    private static NetworkResult Resonator(double[] band, double length, double feed, double probe = 15)
    {
        Complex Z(double f) =>
            new Complex(0, probe)
            + 200
                * Math.Pow(Math.Sin(Math.PI * feed / 2), 2)
                / new Complex(1, 40 * (f * length / 1e9 - 1e9 / f / length));
        Complex S(double f) => (Z(f) - 50) / (Z(f) + 50) * Complex.Exp(new(0, -probe * f / 1e10));
        return new(
            band,
            Arrays.Of(band.Length, 1, 1, (f, _, _) => S(band[f])),
            Arrays.Of(band.Length, 1, 1, (f, _, _) => Z(band[f])),
            [50]
        );
    }

    private static List<Trial> Local(OptimizeVariable[] vary, OptimizeGoal[] goals, Func<double[], Result> solve)
    {
        var settings = new OptimizeSettings { Vary = vary, Goals = goals };
        var space = new DesignSpace(settings);
        var trials = new TabledTrials(
            x => solve(x) is { } result ? Trial.Of(x, goals, [result]) : Trial.Failed(x, "No."),
            80
        );
        new LocalSearch(trials, space, new(goals), settings).Run(space.Start, LocalSearch.FirstRadius);
        return [.. trials.Solved.Values];
    }
}
