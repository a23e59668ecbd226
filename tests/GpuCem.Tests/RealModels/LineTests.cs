namespace GpuCem.Tests.RealModels;

/// <summary>Lines on default meshes, against Laplace's equation on their cross-sections and Wheeler's rule.</summary>
public class LineTests
{
    private static readonly Band Band = new(4e9, 10e9);

    private static Line Of(string kind, double width, double thickness) =>
        kind switch
        {
            "microstrip" => Line.Microstrip(width, thickness),
            "stripline" => Line.Stripline(width, thickness),
            _ => Line.Coplanar(width, thickness),
        };

    [Fact]
    public void TheJudgeHasCohnsStriplineImpedance()
    {
        // A strip of no thickness: Z = η/4√ε · K(k)/K(k′) with k = sech(πw/2b), and K by the arithmetic-geometric mean.
        static double Mean(double a, double b) => Math.Abs(a - b) < 1e-14 ? a : Mean((a + b) / 2, Math.Sqrt(a * b));
        double angle = Math.PI * 0.3 / (2 * 0.6);
        double exact = Physics.Eta0 / (4 * Math.Sqrt(3)) * Mean(1, 1 / Math.Cosh(angle)) / Mean(1, Math.Tanh(angle));
        Measure.AtMost(
            0.005,
            Measure.Relative(Line.Stripline(0.3, 1e-4).Exact.Impedance, exact),
            "error of the impedance"
        );
    }

    [SkippableTheory]
    [InlineData("microstrip", 0.4, 0.018)]
    public void CopperTraceLosesWhatWheelerSays(string kind, double width, double thickness)
    {
        Needs.Time();
        Judge(kind, width, thickness, "fdtd");
    }

    [SkippableTheory]
    [InlineData("microstrip", 0.1, 0.1)]
    [InlineData("stripline", 0.3, 0.018)]
    [InlineData("stripline", 0.12, 0.12)]
    [InlineData("coplanar", 0.3, 0.035)]
    [InlineData("coplanar", 0.1, 0.1)]
    [Trait("Tier", "Long")]
    public void SoDoThinAndSquareOnes(string kind, double width, double thickness)
    {
        Needs.Time();
        Judge(kind, width, thickness, "fdtd");
    }

    [SkippableTheory]
    [InlineData("microstrip", 0.4, 0.035)]
    [InlineData("stripline", 0.12, 0.12)]
    [InlineData("coplanar", 0.3, 0.035)]
    [Trait("Tier", "Long")]
    public void SoDoFiniteElementsWithPortsOnTheCopper(string kind, double width, double thickness)
    {
        Needs.Time();
        Judge(kind, width, thickness, "fem");
    }

    [SkippableTheory]
    [InlineData("fdtd", true)]
    [InlineData("fdtd", false)]
    [InlineData("fem", true)]
    [Trait("Tier", "Long")]
    public void PairHasItsFourImpedances(string method, bool isMicrostrip)
    {
        Needs.Time();
        Line Pair(double volts) =>
            new(
                new(-1.5, 1.5, 0, 1),
                new(-1.5, 1.5, 0, isMicrostrip ? 0.25 : 1, Epsilon: 3.4),
                new(-0.45, -0.1, 0.25, 0.28, Volts: 1),
                new(0.1, 0.45, 0.25, 0.28, Volts: volts)
            );
        var problem = Pair(1).Problem(Material.Pec, new(1e9, 2e9), method, length: 2);
        problem = problem with
        {
            Ports = [.. problem.Ports.Cast<ModePort>().SelectMany(port => new[] { port, port with { Mode = 2 } })],
        };
        var network = Cpu.Run(problem).Network;

        // The odd mode has a grounded wall between the strips, so half of the section holds one of them.
        var half = Pair(1);
        double odd = new Line(half.Shield with { Left = 0 }, half.Parts[0] with { Left = 0 }, half.Parts[2])
            .Exact
            .Impedance;
        double common = Pair(1).Exact.Impedance;
        string name = $"{method}, {(isMicrostrip ? "microstrip" : "stripline")}";
        Measure.AtMost(
            0.02,
            Measure.Relative(network.CommonImpedance[0, 0].Real, common),
            $"error of the common impedance, {name}"
        );
        Measure.AtMost(
            0.02,
            Measure.Relative(network.DifferentialImpedance[0, 0].Real, 2 * odd),
            $"error of the differential impedance, {name}"
        );
        Assert.InRange(network.EvenImpedance[0, 1].Real / (2 * common), 0.98, 1.02);
        Assert.InRange(network.OddImpedance[0, 1].Real / odd, 0.98, 1.02);
        Assert.Equal(
            [network.CommonImpedance[0, 0].Real, network.DifferentialImpedance[0, 0].Real],
            new[] { network.LineImpedance[0, 0].Real, network.LineImpedance[0, 1].Real }.Order(),
            (a, b) => Measure.Relative(a, b) < 1e-6
        );
    }

    /// <summary>
    /// The loss is that of the power between the ports, so it judges the solve and not only the port's mode.
    /// </summary>
    private static void Judge(string kind, double width, double thickness, string method)
    {
        const double Length = 3;
        var line = Of(kind, width, thickness);
        var exact = line.Exact;
        var problem = line.Problem(Material.Copper, Band, method, Length);
        var network = Cpu.Run(problem with { Solver = problem.Solver with { Precision = Precision.Double } }).Network;
        double passed = Math.Pow(network.S[0, 0, 0].Magnitude, 2) + Math.Pow(network.S[0, 1, 0].Magnitude, 2);
        double attenuation = -Math.Log(passed) / (2e-3 * Length);
        string name = FormattableString.Invariant($"{method}, {kind} {width} by {thickness}");
        double wheeler = exact.Attenuation(Band.Low);
        Measure.Between(-0.07, 0.07, attenuation / wheeler - 1, $"error of the loss, {name}");
        Assert.InRange(network.PropagationConstant[0, 0].Real / wheeler, 0.93, 1.07);
        Measure.AtMost(
            0.02,
            Measure.Relative(network.LineImpedance[0, 0].Real, exact.Impedance),
            $"error of the impedance, {name}"
        );
    }
}
