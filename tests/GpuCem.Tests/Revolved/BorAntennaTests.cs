using GpuCem.Tests.Examples;
using static GpuCem.Tests.Revolved.BorCases;

namespace GpuCem.Tests.Revolved;

/// <summary>Ports, loads and dipoles on the axis of a body of revolution.</summary>
public class BorAntennaTests
{
    private static Problem Fed(params Body[] bodies) =>
        Case(bodies) with
        {
            Ports = [new LumpedPort((0, 0, -0.01), (0, 0, 0.01), (0, 0, 1))],
            PortFrequencies = [Physics.C0],
            Monitors = [new PowerBalanceMonitor("power"), new FarFieldMonitor("far", [90], [0])],
        };

    private static Body Rod(double from, double to, Material material = null) =>
        new("rod", new Wire((0, 0, from), (0, 0, to), 0.001), material ?? Material.Pec);

    private static Complex Impedance(Results results) => results.Items.OfType<NetworkResult>().Single().Z[0, 0, 0];

    private static double Imbalance(Results results) =>
        results.Get<PowerBalanceResult>("power") is var power
            ? Measure.Relative(power.Radiated[0] + power.Absorbed[0] + power.IntoPorts[0], power.Input[0])
            : 0;

    [Fact]
    public void ThinDipoleAgreesWithWires()
    {
        var problem = Fed(Rod(-0.24, 0.24));
        var (own, thin) = (Cpu.Run(problem), Cpu.Run(problem with { Solver = new() { Method = "wires" } }));
        Measure.AtMost(0.05, Difference([Impedance(own)], [Impedance(thin)]), "impedance");
        double Gain(Results results) => Si.Decibels(results.Get<FarFieldResult>("far").Gain[0, 0, 0]);
        Measure.AtMost(0.02, Math.Abs(Gain(own) - Gain(thin)), "gain in dB");
        Measure.AtMost(1e-4, Imbalance(own), "imbalance");
        var split = Cpu.Run(Fed(Rod(-0.24, -0.01), Rod(0.01, 0.24)));
        Measure.AtMost(1e-6, Difference([Impedance(split)], [Impedance(own)]), "two arms against one wire");
    }

    [Fact]
    public void LoadedLossyDipoleHasTheEfficiencyOfWires()
    {
        var problem = Fed(Rod(-0.24, 0.24, new("steel") { Conductivity = 1e6 })) with
        {
            Elements = [new((0, 0, 0.1), (0, 0, 0.12), (0, 0, -1)) { Resistance = 20 }],
        };
        var (own, thin) = (Cpu.Run(problem), Cpu.Run(problem with { Solver = new() { Method = "wires" } }));
        double Lost(Results results) => 1 - results.Get<FarFieldResult>("far").Efficiency[0];
        Measure.AtMost(0.02, Measure.Relative(Lost(own), Lost(thin)), "share lost");
        Measure.AtMost(1e-4, Imbalance(own), "imbalance");
    }

    [SkippableFact]
    public void FeedInALossyBeadConservesPower()
    {
        Needs.Time();
        var bead = new Body("bead", new Sphere(default, 0.05), new("paste") { Epsilon = 5, Conductivity = 0.01 });
        Measure.AtMost(1e-3, Imbalance(Cpu.Run(Fed(bead, Rod(-0.2, 0.2)))), "imbalance");
    }

    /// <summary>A dipole's far field is the field at its place under a wave from that direction.</summary>
    [Theory]
    [InlineData(0.1)]
    [InlineData(0.23)]
    public void DipoleObeysReciprocity(double height)
    {
        var (ball, at, along) = (
            new Body("ball", new Sphere(default, 0.2), Glass),
            new Vec3(0, 0, height),
            new Vec3(0.6, 0, 0.8)
        );
        var (towards, theta, _) = Vec3.Spherical(50, 20);
        var sent = Cpu.Run(
            Case(ball) with
            {
                Sources = [new Dipole(at, along)],
                Monitors = [new FarFieldMonitor("far", [50], [20]), new PowerBalanceMonitor("power")],
            }
        );
        var heard = Cpu.Run(
            Case(ball) with
            {
                Sources = [new PlaneWave(-towards, theta)],
                Monitors = [new Probe("probe", at)],
            }
        );
        var field = ComplexVec3.Of(axis => heard.Get<ProbeResult>("probe").ESpectrum[0, axis]);
        var expected = new Complex(0, -Physics.Eta0 / 2) * field.Dot(along);
        Measure.AtMost(
            1e-3,
            Difference([sent.Get<FarFieldResult>("far").ETheta[0, 0, 0]], [expected]),
            $"error at {height}"
        );
        Measure.AtMost(1e-3, Imbalance(sent), $"imbalance at {height}");
    }

    [SkippableFact]
    [Example("bicone")]
    public void ExampleSwingsAboutTheImpedanceOfItsCones()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("bicone"));
        var network = results.Items.OfType<NetworkResult>().Single();
        double line = Physics.Eta0 / Math.PI * Math.Log(1 / Math.Tan(Math.PI / 12));
        Measure.AtMost(0.1, Measure.Relative(network.Z.Cast<Complex>().Average(z => z.Real), line), "mean resistance");
        Measure.AtMost(1e-3, Imbalance(results), "imbalance");
    }

    /// <summary>What one device hands to another is all that a checkpoint keeps.</summary>
    [SkippableFact]
    public void TwoDevicesShareASweepOfTwoPorts()
    {
        Needs.Time();
        double[] frequencies = [0.9 * Physics.C0, Physics.C0];
        var problem = Fed(Rod(-0.24, 0.24)).With(order: 3, grading: 2) with
        {
            Band = new(frequencies[0], frequencies[1]),
            Ports = [.. Fed().Ports, new LumpedPort((0, 0, 0.1), (0, 0, 0.12), (0, 0, -1), 75)],
            PortFrequencies = frequencies,
            Monitors =
            [
                new FarFieldMonitor("far", [60], [0]) { Frequencies = frequencies },
                new MonostaticMonitor("radar", [60], [0]) { Frequencies = frequencies },
            ],
        };
        var (alone, thin) = (Cpu.Run(problem), Cpu.Run(problem with { Solver = new() { Method = "wires" } }));
        var shared = Simulation.Run(problem, Cpu.Options with { Device = "cpu,cpu" });
        Measure.AtMost(1e-12, ComputeDevices.Difference(alone, shared), "two devices");
        Measure.AtMost(
            0.03,
            Difference(alone.Network.S.Cast<Complex>(), thin.Network.S.Cast<Complex>()),
            "S against wires"
        );
        Complex[] Echo(Results results) => [.. results.Get<MonostaticResult>("radar").ScatteringMatrix.Cast<Complex>()];
        Measure.AtMost(0.03, Difference(Echo(alone), Echo(thin)), "loaded echo against wires");
    }

    [Fact]
    public void FeedsOffTheMetalOrTheAxisAreRefused()
    {
        Assert.Contains("must touch metal", Cpu.Refusal(Fed(Rod(0.01, 0.24))));
        Assert.Contains(
            "does not run along",
            Obstacles(Fed(Rod(-0.2, 0.2)) with { Ports = [new LumpedPort(default, (0.01, 0, 0), (1, 0, 0))] })
        );
    }
}
