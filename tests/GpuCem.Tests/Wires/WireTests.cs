using GpuCem.Solvers.Wiring;

namespace GpuCem.Tests.Wires;

/// <summary>Wires against closed forms and limits.</summary>
public class WireTests
{
    private const string Pair = "GW 1 11 0 0 -.25 0 0 .25 .001\nGW 2 11 .2 0 -.25 .2 0 .25 .001\nGE\n";

    /// <summary>Where the reactance last rises through zero.</summary>
    internal static double Resonance(double[] frequencies, Complex[] impedances)
    {
        int i = Enumerable
            .Range(1, frequencies.Length - 1)
            .Last(i => impedances[i - 1].Imaginary < 0 && impedances[i].Imaginary >= 0);
        return double.Lerp(
            frequencies[i - 1],
            frequencies[i],
            impedances[i - 1].Imaginary / (impedances[i - 1].Imaginary - impedances[i].Imaginary)
        );
    }

    [Fact]
    public void ASmallLoopConvergesToItsClosedFormAtSecondOrder()
    {
        double size = 2 * Math.PI * 2e5 / Physics.C0;
        Complex Loop(int sides) => Impedance($"GA 1 {sides} 1 0 360 .002\nGE\nEX 0 1 1 0 1\nFR 0 1 0 0 .2");
        double Error(int sides) => Measure.Relative(Loop(sides).Real, Physics.Eta0 * Math.PI / 6 * Math.Pow(size, 4));
        Measure.Between(1.8, 2.2, Math.Log2(Error(16) / Error(32)), "order of the radiation resistance");
        Measure.AtMost(
            0.003,
            Measure.Relative(Loop(96).Imaginary, Physics.Eta0 * size * (Math.Log(8 / 0.002) - 2)),
            "error of the inductance"
        );
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1)]
    [InlineData(1e4)]
    public void TheInternalImpedanceFollowsBesselsFunctions(double megahertz)
    {
        const double Radius = 1e-4;
        var x = Radius * Complex.Sqrt(new(0, 2e6 * Math.PI * megahertz * Physics.Mu0 * 5.8e7));
        var exact =
            x
            * MathNet.Numerics.SpecialFunctions.BesselIScaled(0, x)
            / MathNet.Numerics.SpecialFunctions.BesselIScaled(1, x)
            / (2 * Math.PI * Radius * Radius * 5.8e7);
        Measure.AtMost(
            1e-5,
            (WireModel.InternalImpedance(Material.Copper, Radius, 1e6 * megahertz) / exact - 1).Magnitude,
            "error"
        );
    }

    [Fact]
    public void SoilTendsToAPerfectGroundAndAMonopoleIsHalfADipole()
    {
        Complex Over(string ground) =>
            Impedance($"GW 1 11 -7 0 2 7 3 9 .001\nGE\nGN {ground}\nEX 0 1 6 0 1\nFR 0 1 0 0 9");
        double Distance(string conductivity) => (Over($"2 0 0 0 10 {conductivity}") / Over("1") - 1).Magnitude;
        Measure.Between(
            9,
            11,
            Distance("10") / Distance("1000"),
            "fall of the difference for 100 times the conductivity"
        );
        var dipole = Impedance("GW 1 20 0 0 -.25 0 0 .25 .001\nGE\nEX 0 1 10 0 1\nEX 0 1 11 0 1");
        Measure.AtMost(
            1e-4,
            (Impedance("GW 1 10 0 0 0 0 0 .25 .001\nGE 1\nGN 1\nEX 0 1 1 0 1") / dipole - 1).Magnitude,
            "monopole against dipole"
        );
        Assert.Equal(Over("1"), Over("3 0 0 0 13 .005"));
    }

    [Theory]
    [InlineData("GW 1 9 0 0 -.1 0 0 .1 .001\nGE\nEX 0 1 5 0 1", 1.5)]
    [InlineData("GW 1 9 0 0 0 0 0 .1 .001\nGE 1\nGN 1\nEX 0 1 1 0 1", 3)]
    public void AShortWireHasADipolesDirectivityAtEveryFrequency(string wire, double directivity) =>
        Measure.AtMost(
            0.001,
            Cpu.Run(Nec2c.Parse(wire + "\nFR 0 3 0 0 5 5\nRP 0 1 1 0 90 0"))
                .Get<FarFieldResult>("pattern")
                .Gain.Cast<double>()
                .Max(gain => Measure.Relative(gain, directivity)),
            "error"
        );

    [Fact]
    public void AFieldMonitorKeepsItsStrideAndWarnsOfWhatOnlySnapshotsUse()
    {
        var plane = new FieldMonitor("plane", new((0.1, 0, 0), (0.1, 0.2, 0.3))) { Frequencies = [3e8] };
        var results = Cpu.Run(
            Nec2c.Parse(Pair + "EX 0 1 6 0 1") with
            {
                Monitors = [plane, plane with { Name = "thin", Stride = 3, Components = ["Ez"] }],
            }
        );
        var (full, thin) = (results.Get<FieldResult>("plane"), results.Get<FieldResult>("thin"));
        Assert.Equal(full.Z.Where((_, index) => index % 3 == 0), thin.Z);
        Assert.Equal(full.E[0, 6, 3, 0, 2], thin.E[0, 2, 1, 0, 2]);
        Assert.Contains("'thin': components and compress", Assert.Single(results.Summary.Warnings));
    }

    [Fact]
    public void ActiveImpedancesFollowFromThePortsMatrix()
    {
        var driven = Nec2c.Parse(Pair + "EX 6 1 6 0 2 0\nEX 6 2 6 0 0 1");
        var feeds = Cpu.Run(driven).Get<FeedResult>("feeds");
        var results = Cpu.Run(
            driven with
            {
                Sources = [],
                Ports =
                [
                    .. driven
                        .Sources.Cast<WireFeed>()
                        .Select(feed => new LumpedPort(feed.From, feed.To, feed.To - feed.From)),
                ],
            }
        );
        var z = results.Network.Z;
        Measure.AtMost(
            1e-9,
            (feeds.Impedance[0, 0] / (z[0, 0, 0] + z[0, 0, 1] * new Complex(0, 0.5)) - 1).Magnitude,
            "active impedance"
        );
        Measure.AtMost(1e-9, (z[0, 0, 1] / z[0, 1, 0] - 1).Magnitude, "reciprocity");
        Measure.AtMost(
            1e-4,
            Math.Abs(results.Get<PowerBalanceResult>("power_port2").Imbalance[0]),
            "imbalance with an idle port"
        );
        double reflection = results.Network.S[0, 0, 0].Magnitude;
        Assert.Equal((1 + reflection) / (1 - reflection), results.Get<FeedResult>("feeds").Swr[0, 0], 1e-9);
        Assert.Equal(
            1,
            results.Get<WireCurrentResult>("wire_currents").Current[0, 5].Magnitude
                / results.Get<FeedResult>("feeds").Current[0, 0].Magnitude,
            0.025
        );
    }

    [Fact]
    public void AHalfWaveLinePutsItsEndsInParallel()
    {
        var both = Impedance(Pair + "EX 0 1 6 0 1\nEX 0 2 6 0 1\nFR 0 1 0 0 299.792458");
        Measure.AtMost(
            1e-9,
            (2 * Impedance(Pair + "TL 1 6 2 6 -300 .5\nEX 0 1 6 0 1\nFR 0 1 0 0 299.792458") / both - 1).Magnitude,
            "error"
        );
    }

    [Fact]
    public void TheMonostaticEchoIsTheBistaticOneBackwards()
    {
        var lit = Nec2c.Parse(
            "GW 1 11 -7 0 6 7 3 20 .001\nGE\nGN 0 0 0 0 13 .005\nEX 1 1 1 0 50 160 0\nFR 0 1 0 0 7.1\nRP 0 1 1 0 50 160"
        );
        var results = Cpu.Run(lit with { Monitors = [.. lit.Monitors, new MonostaticMonitor("radar", [50], [160])] });
        double bistatic = 4 * Math.PI * Math.Pow(results.Get<FarFieldResult>("pattern").ETheta[0, 0, 0].Magnitude, 2);
        Measure.AtMost(
            1e-6,
            Measure.Relative(results.Get<MonostaticResult>("radar").ThetaTheta[0, 0, 0], bistatic),
            "error"
        );
    }

    [Fact]
    public void SinglePrecisionAndAPortThatBridgesTwoWiresGiveTheSameDipole()
    {
        var whole = Nec2c.Parse("GW 1 21 0 0 -.21 0 0 .21 .001\nGE\nEX 0 1 11 0 1\nFR 0 1 0 0 350");
        var halves = whole with
        {
            Objects =
            [
                new("a", new Wire((0, 0, -0.21), (0, 0, -0.01), 0.001), Material.Pec),
                new("b", new Wire((0, 0, 0.21), (0, 0, 0.01), 0.001), Material.Pec),
            ],
        };
        var expected = Cpu.Run(whole).Network.Z[0, 0, 0];
        Measure.AtMost(0.01, (Cpu.Run(halves).Network.Z[0, 0, 0] / expected - 1).Magnitude, "two wires against one");
        Measure.AtMost(
            1e-3,
            (
                Cpu.Run(whole with { Solver = whole.Solver with { Precision = Precision.Single } }).Network.Z[0, 0, 0]
                    / expected
                - 1
            ).Magnitude,
            "single against double"
        );
    }

    [Fact]
    public void TheNearFieldsOverSoilKeepFaradaysLaw()
    {
        const double Step = 0.05;
        var field = Cpu.Run(
                Nec2c.Parse(
                    $"SY s={Step}\nGW 1 11 -7 0 6 7 3 20 .001\nGE\nGN 2 0 0 0 13 .005\nEX 0 1 6 0 1\nFR 0 1 0 0 "
                        + "7.1\nNE 0 3 3 3 -9 4 2 s s s"
                )
            )
            .Get<FieldResult>("near");
        ComplexVec3 At(int axis, int place) =>
            ComplexVec3.Of(c => field.E[0, axis == 2 ? place : 1, axis == 1 ? place : 1, axis == 0 ? place : 1, c]);
        var curl = Enumerable
            .Range(0, 3)
            .Aggregate(default(ComplexVec3), (sum, axis) =>
                sum + ((ComplexVec3)Vec3.Unit(axis)).Cross(At(axis, 2) - At(axis, 0))
            );
        var h = ComplexVec3.Of(c => field.H[0, 1, 1, 1, c]);
        Measure.AtMost(
            0.003,
            Math.Sqrt(
                (new Complex(0, 1 / (2 * Step * 2 * Math.PI * 7.1e6 * Physics.Mu0)) * curl - h).SquaredLength()
                    / h.SquaredLength()
            ),
            "error of H"
        );
    }

    [Fact]
    public void WiresMayNotPassThroughSurfacesOrLeavePortsLoose()
    {
        Assert.Contains(
            "through or along a metal object",
            Cpu.Refusal(Cpu.Example("whip_on_box", "objects.whip.from=[10, 0, -20]"))
        );
        Assert.Contains("joins nothing", Cpu.Refusal(Cpu.Example("j_pole", "ports.1.to=[0, 1, \"tap * stub\"]")));
        Assert.Contains(
            "is on no wire",
            Cpu.Refusal(Cpu.Example("j_pole", "ports.1.from=[5, 0, 0]", "ports.1.to=[6, 0, 0]"))
        );
    }

    [Fact]
    public void EveryOtherMethodRefusesEachPartByName()
    {
        var problem = Nec2c.Parse(
            "GW 1 11 0 0 1 0 0 1.5 .001\nGE\nGN 1\nLD 4 1 2 2 0 9\nTL 1 3 1 9 50\nEX 0 1 5 "
                + "0 1\nEX 6 1 7 0 1\nNE 0 1 1 1 1 1 1"
        );
        foreach (var method in Methods.All.Where(method => method.Name is not ("mom" or "wires")))
        {
            string message = Cpu.Refusal(problem with { Solver = new() { Method = method.Name } });
            Assert.All(
                "segments|[ground]|fixed reactance|transmission line|voltage source|current source|a method that can: mom, wires"
                    .Split('|')
                    .Except(method.Name == "skin" ? ["current source"] : [])
                    .Except(method.Name == "bor" ? ["fixed reactance"] : [])
                    .Except(method.Name is "mot" or "laguerre" ? ["segments", "[ground]", "voltage source"] : []),
                part => Assert.Contains(part, message)
            );
        }
    }

    private static Complex Impedance(string deck) =>
        Cpu.Run(Nec2c.Parse(deck)).Get<FeedResult>("feeds").Impedance[0, 0];
}
