using GpuCem.Tests.Examples;

namespace GpuCem.Tests.RunLayer;

/// <summary>The voltage along a path and the current through a loop, in every method that samples fields.</summary>
public class PathTests
{
    private static readonly Vec3[] Bent = [(0.11, -0.05, -0.08), (0.13, 0.02, 0.01), (0.09, 0.06, 0.1)];

    private static readonly Vec3[] Skew =
    [
        (0.1, -0.06, -0.07),
        (0.13, 0.07, -0.05),
        (0.09, 0.05, 0.08),
        (0.12, -0.04, 0.06),
    ];

    [SkippableTheory]
    [InlineData("fdtd")]
    [InlineData("fem")]
    [Example("line_probes")]
    public void MatchedLineHasHalfAVoltAndItsOwnImpedance(string method)
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("line_probes", $"solver.method={method}"));
        var (voltage, current) = (results.Get<PathResult>("v").Spectrum, results.Get<PathResult>("i").Spectrum);
        for (int f = 0; f < voltage.Length; f++)
        {
            Assert.InRange((voltage[f] / current[f] / results.Network.LineImpedance[f, 0] - 1).Magnitude, 0, 0.02);
            Assert.InRange(voltage[f].Magnitude, 0.49, 0.51);
        }
    }

    /// <summary>
    /// The paths run askew through the cells, beside a dipole whose closed form is integrated finely.
    /// </summary>
    [SkippableTheory]
    [InlineData("fdtd", 0.008)]
    [InlineData("fvtd", 0.008)]
    [InlineData("fem", 0.02)]
    [InlineData("mom", 0.01)]
    [Trait("Tier", "Long")]
    public void PathsBesideADipoleMatchItsClosedForm(string method, double cell)
    {
        Needs.Time();
        var dipole = new Dipole((0.01, 0.004, -0.006), (1, 0.5, 2));
        var results = Cpu.Run(
            new Problem
            {
                Band = new(6e8, 1.2e9),
                Solver = new() { Method = method },
                Domain = new() { Region = new((-0.08, -0.1, -0.12), (0.16, 0.1, 0.14)) },
                Mesh = new() { Cell = cell },
                Objects = method == "mom" ? [new("far", new Sphere((9, 0, 0), 0.005), Material.Pec)] : [],
                Sources = [dipole],
                Monitors =
                [
                    new VoltageMonitor("v", Bent) { Frequencies = [9e8] },
                    new CurrentMonitor("i", Skew) { Frequencies = [9e8] },
                    new FieldGridMonitor("near", [0.1], [0, 40], [70])
                    {
                        Kind = GridKind.Spherical,
                        Frequencies = [9e8],
                    },
                ],
            }
        );
        var field = new IncidentField(dipole, 1, 0, WaveMedium.Of(Material.Vacuum, 9e8));
        var near = results.Get<PolarFieldResult>("near");
        var exact = PointDipole.Phasor(dipole, 0.1 * Vec3.Spherical(70, 40).Radial, 9e8);
        var error = ComplexVec3.Of(axis => near.E[0, 0, 1, 0, axis]) - exact;
        Assert.InRange(Math.Sqrt(error.SquaredLength() / exact.SquaredLength()), 0, 0.03);
        var voltage = -Integral(Bent, at => PointDipole.Phasor(dipole, at, 9e8));
        var current = Integral([.. Skew, Skew[0]], at => 1 / Physics.Eta0 * field.At(at).H);
        Measure.AtMost(
            3,
            100 * (results.Get<PathResult>("v").Spectrum[0] / voltage - 1).Magnitude,
            $"{method}, voltage, %"
        );
        Measure.AtMost(
            3,
            100 * (results.Get<PathResult>("i").Spectrum[0] / current - 1).Magnitude,
            $"{method}, current, %"
        );
    }

    /// <summary>
    /// A pulse passes a path with next to nothing in its way, so the voltage in time is the wave's own.
    /// </summary>
    [SkippableTheory]
    [InlineData("fdtd")]
    [InlineData("fvtd")]
    [InlineData("mot")]
    [InlineData("laguerre")]
    public void VoltageInTimeIsThatOfThePassingWave(string method)
    {
        Needs.Time();
        var pulse = new GaussianDerivative(1e-9, 5e-9);
        var wave = new PlaneWave((1, 0, 0), (0, 0, 1)) { Waveform = pulse };
        bool isSurface = method is "mot" or "laguerre";
        var result = Cpu.Run(
                new Problem
                {
                    Band = new(1e8, 5e8),
                    Solver = new() { Method = method, Duration = 1.2e-8 },
                    Domain = isSurface ? new() : new() { Region = new((-0.1, -0.1, -0.12), (0.2, 0.1, 0.14)) },
                    Objects = isSurface ? [new("speck", new Box((-0.3, 0, 0), (-0.3, 0.01, 0.01)), Material.Pec)] : [],
                    Sources = [wave],
                    Monitors = [new VoltageMonitor("v", Bent)],
                }
            )
            .Get<PathResult>("v");
        var exact = result.Time.Select(time =>
            -Integral(Bent, at => new Vec3(0, 0, pulse.At(time - at.X / Physics.C0))).Real
        );
        Assert.InRange(Measure.L2(result.Signal, exact), 0, 0.01);
    }

    /// <summary>Ampère's law: a tight loop round a wire finds the current that the solver has on it.</summary>
    [Fact]
    public void LoopRoundAWireFindsItsCurrent()
    {
        var results = Cpu.Run(
            """
            band = ["140 MHz", "140 MHz"]
            port_frequencies = ["140 MHz"]
            solver.method = "mom"
            objects = [{ shape = "wire", from = [0, 0, -0.5], to = [0, 0, 0.5], radius = 0.001, material = "pec", segments = 25 }]
            ports = [{ type = "lumped", from = [0, 0, -0.02], to = [0, 0, 0.02], direction = "z" }]
            monitors = [{ name = "i", type = "current", frequencies = ["140 MHz"], points = [[0.005, 0, 0.2], [0, 0.005, 0.2], [-0.005, 0, 0.2], [0, -0.005, 0.2]] }]
            """
        );
        var onWire = results.Get<WireCurrentResult>("wire_currents");
        Assert.Equal("mom", results.Summary.Method);
        Assert.InRange((results.Get<PathResult>("i").Spectrum[0] / onWire.Current[0, 17] - 1).Magnitude, 0, 0.01);
    }

    [SkippableFact]
    public void LoopRoundAStripAgreesInTimeAndInFrequency()
    {
        Needs.Time();
        PathResult By(string method) =>
            Cpu.Run(
                    $$"""
                    band = ["100 MHz", "400 MHz"]
                    solver.method = "{{method}}"
                    objects = [{ shape = "box", min = [-0.02, 0, -0.3], max = [0.02, 0, 0.3], material = "pec" }]
                    sources = [{ type = "plane_wave", direction = [0, 1, 0], polarization = [0, 0, 1] }]
                    monitors = [{ name = "i", type = "current", frequencies = ["230 MHz"], points = [[0.06, 0, 0], [0, 0.05, 0], [-0.06, 0, 0], [0, -0.05, 0]] }]
                    """
                )
                .Get<PathResult>("i");
        var (marched, solved, pulse) = (By("mot"), By("mom"), Waveform.Covering(new(1e8, 4e8)));
        Complex Transform(IEnumerable<double> values) =>
            values
                .Zip(marched.Time, (value, time) => Complex.FromPolarCoordinates(value, -2 * Math.PI * 2.3e8 * time))
                .Aggregate(Complex.Add);
        var ofSignal = Transform(marched.Signal) / Transform(marched.Time.Select(pulse.At));
        Assert.InRange((ofSignal / marched.Spectrum[0] - 1).Magnitude, 0, 0.005);
        Assert.InRange((marched.Spectrum[0] / solved.Spectrum[0] - 1).Magnitude, 0, 0.03);
    }

    [Theory]
    [InlineData("monitors.v.points=[[20, 0, 0], [20, 0, 0]]", "give from 2 to 1000 different points")]
    [InlineData("monitors.i.points=[[20, 0, 0], [20, 1, 0]]", "give from 3 to 1000 different points")]
    [InlineData("monitors.v.points=[[20, 0, 0], [20, 0, 5]]", "lies outside the domain")]
    public void BadPathIsRefused(string setting, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<BadInputException>(() => Cpu.Check(Cpu.Example("line_probes", setting))).Message
        );

    private static Complex Integral(Vec3[] corners, Func<Vec3, ComplexVec3> field)
    {
        const int Steps = 200;
        var parts =
            from leg in corners.Zip(corners.Skip(1))
            from i in Enumerable.Range(0, Steps)
            select field(leg.First + (i + 0.5) / Steps * (leg.Second - leg.First))
                .Dot((leg.Second - leg.First) / Steps);
        return parts.Aggregate(Complex.Add);
    }
}
