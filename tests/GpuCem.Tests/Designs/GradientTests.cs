using GpuCem.Engine;
using static GpuCem.Tests.Designs.DesignCases;

namespace GpuCem.Tests.Designs;

/// <summary>Adjoint gradients against finite differences, and goals against ordinary runs.</summary>
public class GradientTests
{
    private const double Allowed = 0.01;

    private const string Band = "frequency = { from = '9.5 GHz', to = '11.5 GHz', count = 5 }";

    private const string Slanted = "theta = 70, phi = 20, frequency = '5 GHz'";

    [Fact]
    public void GradientOfTransmissionIsThatOfEachPixel()
    {
        var problem = Parse(Guide, "design.pixel=[4, 1, 7]");
        double error = Error(problem, runs: 2, EachPixel);
        Measure.AtMost(Allowed, error, "error of the gradient of an S-parameter");
    }

    [Fact]
    public void GradientOfFluxAgrees() =>
        Measure.AtMost(Allowed, Error(Parse(Lens)), "error of the gradient of a flux");

    [SkippableFact]
    public void GradientOfFarFieldAgrees()
    {
        Needs.Time();
        Measure.AtMost(Allowed, Error(Parse(Antenna)), "error of the gradient of a far field");
    }

    [SkippableTheory]
    [InlineData(nameof(Guide), 2, $"table = 'ports/S', at = [1, 1], {Band}, minimize = 'decibels'")]
    [InlineData(nameof(Guide), 2, $"table = 'ports/S', at = [1, 2], {Band}, equal = 170, of = 'phase'")]
    [InlineData(
        nameof(Guide),
        2,
        "table = 'half/power', frequency = '10 GHz', maximize = 'decibels'",
        "table = 'ports/S', at = [2, 1], frequency = '11 GHz', maximize = 'imaginary', weight = 3"
    )]
    [InlineData(
        nameof(Guide),
        4,
        "table = 'ports/S', at = [1, 1], frequency = '10 GHz', equal = 0.1, of = 'magnitude'",
        "table = 'half_port2/power', frequency = '10 GHz', maximize = 'value', weight = 1e4"
    )]
    [InlineData(nameof(Grating), 2, "table = 'beyond/power', frequency = '9 GHz', minimize = 'decibels'")]
    [InlineData(
        nameof(Scatterer),
        2,
        "table = 'far/rcs', theta = 30, phi = 40, frequency = ['4.5 GHz', '5.5 GHz'], minimize = 'decibels'"
    )]
    public void EachGoalAgrees(string model, int runs, params string[] goals)
    {
        Needs.Time();
        var problem = Parse(Named(model), Goals(goals));
        Measure.AtMost(Allowed, Error(problem, runs), $"error of the gradient of {goals[0]}");
        AssertSameAsOrdinaryRun(problem);
    }

    [SkippableTheory]
    [InlineData("table = 'ports/S', at = [1, 1], frequency = '5 GHz', minimize = 'magnitude'")]
    [InlineData($"table = 'far/gain', {Slanted}, maximize = 'value'")]
    [InlineData($"table = 'far/directivity', {Slanted}, maximize = 'decibels'")]
    [InlineData($"table = 'far/E_theta', {Slanted}, maximize = 'phase'")]
    [InlineData($"table = 'far/E_phi', {Slanted}, maximize = 'real'")]
    [InlineData("table = 'far/radiated_power', frequency = '4.5 GHz', maximize = 'value'")]
    public void EachGoalOfAnAntennaAgrees(string goal)
    {
        Needs.Time();
        Measure.AtMost(Allowed, Error(Parse(Antenna, Goals(goal))), $"error of the gradient of {goal}");
    }

    [SkippableFact]
    public void AntennaOnALayerWithACircuitAgrees()
    {
        Needs.Time();
        var problem = Parse(
            Antenna,
            Goals($"table = 'far/gain', {Slanted}, maximize = 'decibels'"),
            "fdtd.courant=0.6"
        );
        var soil = new Body("layer", new Box((-0.018, -0.018, 0), (0.018, 0.018, 0.003)), new("soil") { Epsilon = 2 });
        var tank = new Netlist(
            "tank",
            ["a", "b"],
            [new Inductor("L", "a", "b", 2e-9), new Resistor("R", "a", "b", 200)]
        );
        var load = new LumpedElement((0.006, 0, 0), (0.006, 0, 0.003), (0, 0, 1)) { Circuit = tank };
        var post = new Body("post", new Wire((0.006, 0, 0.003), (0.006, 0, 0.012), 3e-4), Material.Pec);
        problem = problem with { Objects = [soil, .. problem.Objects, post], Elements = [load] };
        Measure.AtMost(Allowed, Error(problem), "error of the gradient among layers");
        AssertSameAsOrdinaryRun(problem with { Elements = [] });
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void MessyMicrostripAgrees()
    {
        Needs.Time();
        Measure.AtMost(Allowed, Error(Parse(Microstrip)), "error of the gradient on a microstrip");
    }

    [SkippableFact]
    public void TablesOfAnAntennaAreThoseOfAnOrdinaryRun()
    {
        Needs.Time();
        string[] tables = ["gain", "realized_gain", "directivity", "E_theta", "E_phi"];
        string[] goals =
        [
            .. tables.Select(table => $"table = 'far/{table}', {Slanted}, maximize = 'value'"),
            "table = 'far/radiated_power', frequency = '5 GHz', maximize = 'value'",
            "table = 'ports/S', at = [1, 1], frequency = '5 GHz', minimize = 'phase'",
        ];
        AssertSameAsOrdinaryRun(Parse(Antenna, Goals(goals)));
    }

    /// <summary>
    /// The judge here shares nothing with the design's own media: it is two ordinary runs of a plain block.
    /// </summary>
    [Fact]
    public void SumOfTheGradientIsTheSlopeOfOrdinaryRuns()
    {
        const double Step = 0.02;
        string uniform = "mesh={ cell = 1, uniform = true }";
        var problem = Parse(Guide, uniform);
        double Plain(double density) =>
            DesignedProblem
                .Measure(
                    problem,
                    Cpu.Run(Guide, uniform, $"materials.stuff.epsilon={1 + 3 * density}", "port_frequencies='10.5 GHz'")
                )
                .Objective;
        double slope = (Plain(0.5 + Step) - Plain(0.5 - Step)) / (2 * Step);
        double sum = AdjointSolver.Gradient(problem, Cpu.Options).Gradient.Cast<double>().Sum();
        Measure.AtMost(Allowed, Measure.Relative(sum, slope), "error against ordinary runs");
    }

    /// <summary>
    /// The adjoint is that of the discrete equations, so only the run's end and the differences' step are left.
    /// </summary>
    [SkippableFact]
    public void ErrorIsThatOfTheDifferences()
    {
        Needs.Time();
        var problem = Parse(Guide, "design.pixel=[6, 1, 13]", "solver={ precision = 'double', decay = 120 }");
        double[] errors = [.. from step in new[] { 0.04, 0.02 } select Error(problem, runs: 2, EachPixel, step)];
        Measure.Between(1.8, 2.2, Math.Log2(errors[0] / errors[1]), "order of the error in the step");
    }

    [SkippableFact]
    public void RunOfSetLengthAgrees()
    {
        Needs.Time();
        Measure.AtMost(
            Allowed,
            Error(Parse(Lens, "solver.duration='3 ns'", "solver.tail=cut")),
            "error in a run of set length"
        );
    }

    [SkippableTheory]
    [InlineData("cpu,cpu")]
    [InlineData("opencl")]
    public void OtherDevicesGiveTheSameGradient(string device)
    {
        Needs.Time();
        if (device == "opencl")
        {
            Needs.OpenCl();
        }

        var problem = Parse(Lens);
        var expected = AdjointSolver.Gradient(problem, Cpu.Options).Gradient.Cast<double>();
        var actual = AdjointSolver.Gradient(problem, new() { Device = device, Threads = 2 }).Gradient.Cast<double>();
        Measure.AtMost(1e-3, Measure.L2(actual, expected), $"difference on {device}");
    }

    /// <summary>Each goal of the full block.</summary>
    private static void AssertSameAsOrdinaryRun(Problem problem)
    {
        var full = AdjointSolver.Use(
            problem,
            solver =>
                solver.Solve(
                    solver.Pixels.Table([.. Enumerable.Repeat(1.0, solver.Pixels.Count)]),
                    withGradient: false
                ),
            Cpu.Options
        );
        var plain = TopologyStudy.Designed(problem, full.Density) with { Objects = problem.Objects };
        var ordinary = DesignedProblem.Measure(problem, Cpu.Run(plain));
        foreach (var (own, judge) in full.Values.Zip(ordinary.Values))
        {
            Measure.AtMost(Allowed, Measure.Relative(own.Value, judge.Value), $"difference of {own.Label}");
        }
    }

    private static double[][] EachPixel(int count) =>
        [
            .. from one in Enumerable.Range(0, count)
            select Enumerable.Range(0, count).Select(each => each == one ? 1.0 : 0).ToArray(),
        ];

    private static double[][] TwoAtRandom(int count)
    {
        var random = new Random(2);
        double[] Direction(double mean) =>
            [.. Enumerable.Range(0, count).Select(_ => mean + random.NextDouble() - 0.5)];
        return [Direction(0), Direction(0.1)];
    }

    /// <summary>
    /// The relative L2 error of the derivatives along some directions, at a random design. The gradient is taken on the
    /// problem's own settings. The differences are of runs in double precision that decay much further, since they
    /// divide whatever a run's end leaves out by their small step.
    /// </summary>
    private static double Error(
        Problem problem,
        int runs = 2,
        Func<int, double[][]> directionsOf = null,
        double step = 0.02
    )
    {
        var random = new Random(1);
        double[] Design(int count) => [.. Enumerable.Range(0, count).Select(_ => 0.2 + 0.6 * random.NextDouble())];
        var solved = AdjointSolver.Use(
            problem,
            solver => solver.Solve(solver.Pixels.Table(Design(solver.Pixels.Count))),
            Cpu.Options
        );
        Assert.Equal(runs, solved.Runs);

        double[][] directions = (directionsOf ?? TwoAtRandom)(solved.Pixels.Count);
        double Along(AdjointSolver solver, double[] direction, double length)
        {
            double[] moved = [.. solved.Density.Cast<double>().Zip(direction, (at, by) => at + length * by)];
            return solver.Solve(solver.Pixels.Table(moved), withGradient: false).Objective;
        }

        double[] differences = AdjointSolver.Use(
            problem with
            {
                Solver = new() { Precision = Precision.Double, DecayDecibels = 120 },
            },
            solver =>
                Array.ConvertAll(directions, each =>
                    (Along(solver, each, step) - Along(solver, each, -step)) / (2 * step)
                ),
            Cpu.Options
        );
        var derivatives = directions.Select(each =>
            each.Zip(solved.Gradient.Cast<double>(), (by, slope) => by * slope).Sum()
        );
        return Measure.L2(derivatives, differences);
    }
}
