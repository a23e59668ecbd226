using GpuCem.Tests.Examples;
using static GpuCem.Tests.Revolved.BorCases;

namespace GpuCem.Tests.Contours;

/// <summary>
/// Nested cylinders against their series and the laws that they must obey. The wavenumber outside is 1.
/// </summary>
public class CylinderTests
{
    private const double Frequency = ConcentricSeries.Frequency;

    private static readonly double[] Angles = Spacing.Linear(0, 350, 36);

    private static readonly Dictionary<string, (double Radius, Material Material)[]> Rods = new()
    {
        ["three layers"] = [(1, Medium(4)), (2, Medium(9)), (3, Medium(16))],
        ["bare metal at its own resonance"] = [(2.404825557695773, Material.Pec)],
        ["glass at a resonance of the outside"] = [(3.831705970207512, Medium(4))],
        ["metal in one lossy coat"] = [(2, Material.Pec), (3, Medium(4, 2) with { Mu = 2 })],
        ["metal in two coats"] = [(1, Material.Pec), (2, Medium(6, 1)), (2.2, Medium(2))],
        ["very lossy"] = [(1, Medium(2)), (3, Medium(20, 60))],
        ["thin"] = [(1e-4, Material.Pec), (2e-4, Medium(4))],
    };

    public static TheoryData<string> RodNames => [.. Rods.Keys];

    private static Material Medium(double epsilon, double loss = 0) =>
        new($"medium {epsilon}")
        {
            Epsilon = epsilon,
            Conductivity = loss * 2 * Math.PI * Frequency * Physics.Epsilon0,
        };

    private static Body Rod(double radius, Material material, double x = 0) =>
        new($"rod {radius}", new Cylinder((x, 0, 0), (x, 0, 1), radius), material);

    private static Body Kite(Material material) =>
        new(
            "kite",
            new Polygon([
                .. Enumerable
                    .Range(0, 48)
                    .Select(i => new Vec3(
                        double.CosPi(i / 24.0) + 0.65 * double.CosPi(i / 12.0) - 0.65,
                        1.5 * double.SinPi(i / 24.0),
                        0
                    )),
            ]),
            material
        );

    private static Problem Section(bool isElectric, double degrees, params Body[] bodies) =>
        new()
        {
            Band = new(Frequency, Frequency),
            Solver = new() { Method = "cylinder" },
            Objects = bodies,
            Sources =
            [
                new PlaneWave(
                    Vec3.Spherical(90, degrees).Radial,
                    isElectric ? (0, 0, 1) : Vec3.Spherical(90, degrees).Phi
                ),
            ],
            Monitors = [new FarFieldMonitor("far", [90], Angles)],
        };

    private static Problem Concentric(bool isElectric, (double Radius, Material Material)[] layers) =>
        Section(isElectric, 0, [.. layers.Reverse().Select(layer => Rod(layer.Radius, layer.Material))]);

    /// <summary>The far field of E or η₀H along z.</summary>
    private static Complex[] Far(Problem problem, bool isElectric) =>
        Cpu.Run(problem).Get<EchoWidthResult>("far") is var far
            ? [.. isElectric ? far.ETheta.Cast<Complex>().Select(Complex.Negate) : far.EPhi.Cast<Complex>()]
            : [];

    [Theory]
    [InlineData(true, 13.5953000, 24.7836624)]
    [InlineData(false, 19.3222196, 11.0930508)]
    public void SeriesGivesTheKnownWidths(bool isElectric, double back, double forward)
    {
        var series = new ConcentricSeries(isElectric, Rods["three layers"]);
        Assert.Equal(back, 2 * Math.PI * Math.Pow(series.Far(180).Magnitude, 2), 1e-7);
        Assert.Equal(forward, 2 * Math.PI * Math.Pow(series.Far(0).Magnitude, 2), 1e-7);
    }

    [SkippableTheory]
    [MemberData(nameof(RodNames))]
    public void ConcentricRodsFollowTheirSeries(string name)
    {
        if (name is "very lossy" or "metal in two coats")
        {
            Needs.Time();
        }

        foreach (bool isElectric in new[] { true, false })
        {
            var exact = Angles.Select(new ConcentricSeries(isElectric, Rods[name]).Far);
            double error = Difference(Far(Concentric(isElectric, Rods[name]), isElectric), exact);
            Measure.AtMost(1e-8, error, $"{name}, {(isElectric ? "TM" : "TE")}");
        }
    }

    /// <summary>Loss changes the far field by parts in a thousand, and that change must be right.</summary>
    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public void LossyMetalFollowsItsSeries(bool isElectric, bool isCoated)
    {
        (double, Material)[] coat = isCoated ? [(3, Medium(2))] : [];
        (double, Material)[] layers = [(2, new("steel") { Conductivity = 1e5 }), .. coat];
        var exact = Angles.Select(new ConcentricSeries(isElectric, layers).Far).ToList();
        double change = Difference(
            Angles.Select(new ConcentricSeries(isElectric, [(2, Material.Pec), .. coat]).Far),
            exact
        );
        Measure.AtMost(
            0.01,
            Difference(Far(Concentric(isElectric, layers), isElectric), exact) / change,
            $"error of the change, {isElectric}, {isCoated}"
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void KiteInACircleConvergesExponentially(bool isElectric)
    {
        var problem = Section(isElectric, 30, Rod(3, Medium(4)), Kite(Medium(9)));
        Complex[] At(double refine) => Far(problem with { Mesh = new() { Refine = refine } }, isElectric);
        var (settled, name) = (At(1.5), isElectric ? "TM" : "TE");
        double[] errors = [.. new[] { 0.4, 0.55, 0.7 }.Select(refine => Difference(At(refine), settled))];
        Array.ForEach([0, 1, 2], i => Measure.AtMost(Math.Pow(0.03, i + 1), errors[i], $"{name}, error {i + 1}"));
        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.InRange(pair.Second / pair.First, 0, 0.1));
        Measure.AtMost(1e-8, Difference(At(1), settled), $"{name}, error on the default mesh");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void KiteInACircleObeysReciprocityAndConservesPower(bool isElectric)
    {
        Body[] bodies = [Rod(3, Medium(4)), Kite(Medium(9)), Rod(0.3, Material.Pec, 2), Rod(0.5, Medium(3), -4.5)];
        var (there, back) = (
            Far(Section(isElectric, 30, bodies), isElectric),
            Far(Section(isElectric, 290, bodies), isElectric)
        );
        Measure.AtMost(1e-8, Difference([there[11]], [back[21]]), $"reciprocity, {(isElectric ? "TM" : "TE")}");
        double scattered = 2 * Math.PI * there.Average(far => Math.Pow(far.Magnitude, 2));
        double taken = -Math.Sqrt(8 * Math.PI) * (Complex.FromPolarCoordinates(1, -Math.PI / 4) * there[3]).Real;
        Measure.AtMost(1e-8, Measure.Relative(scattered, taken), $"optical theorem, {(isElectric ? "TM" : "TE")}");
    }

    /// <summary>Outside it is the series. Across each contour the tangential fields must go on.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void NearFieldsHoldUpToTheContours(bool isElectric)
    {
        double[] radii = [1 - 1e-10, 1 + 1e-10, 2 - 1e-10, 2 + 1e-10, 3 - 1e-10, 3 + 1e-10, 3.001, 3.1, 40];
        var (radial, _, round) = Vec3.Spherical(90, 50);
        var results = Cpu.Run(
            Concentric(isElectric, Rods["three layers"]) with
            {
                Monitors = [.. radii.Select((radius, i) => new Probe($"probe{i}", radius * radial))],
            }
        );
        Complex Part(int i, bool ofE, Vec3 along) =>
            results.Get<ProbeResult>($"probe{i}") is var probe
                ? ComplexVec3.Of(c => ofE ? probe.ESpectrum[0, c] : Physics.Eta0 * probe.HSpectrum[0, c]).Dot(along)
                : 0;
        var series = new ConcentricSeries(isElectric, Rods["three layers"]);
        int[] outside = [5, 6, 7, 8];
        Measure.AtMost(
            1e-7,
            Difference(
                outside.Select(i => Part(i, isElectric, (0, 0, 1))),
                outside.Select(i => series.Near(radii[i], 50))
            ),
            $"error outside, {(isElectric ? "TM" : "TE")}"
        );
        IEnumerable<Complex> Tangential(params int[] probes) =>
            probes.SelectMany(i => new[] { Part(i, isElectric, (0, 0, 1)), Part(i, !isElectric, round) });
        Measure.AtMost(1e-6, Difference(Tangential(0, 2, 4), Tangential(1, 3, 5)), "jump");
        var slope = (series.Near(3.1001, 50) - series.Near(3.0999, 50)) / 2e-4;
        var expected = new Complex(0, isElectric ? -1 : 1) * slope;
        Measure.AtMost(1e-6, Difference([Part(7, !isElectric, round)], [expected]), "error across");
    }

    /// <summary>A pipe drawn as a ring along y, away from the origin, is the pipe of two rods along z.</summary>
    [Fact]
    public void RadarSeesAMovedRingAsItsSeries()
    {
        var pipe = new Body("pipe", Polygon.Disk((5, 7, -2), 1, 2, 1.5), Medium(3, 1));
        var problem = Section(true, 0, pipe) with
        {
            Sources = [],
            Monitors = [new MonostaticMonitor("radar", [35], [0, 180])],
        };
        var radar = Cpu.Run(problem).Get<EchoWidthResult>("radar");
        double Width(bool isElectric) =>
            2
            * Math.PI
            * Math.Pow(
                new ConcentricSeries(isElectric, (1.5, Material.Vacuum), (2, Medium(3, 1))).Far(180).Magnitude,
                2
            );
        Measure.AtMost(1e-8, Measure.Relative(radar.WidthPhi[0, 0, 0], Width(true)), "TM");
        Measure.AtMost(1e-8, Measure.Relative(radar.WidthTheta[0, 0, 1], Width(false)), "TE");
    }

    [Fact]
    public void TwoDevicesShareASweep()
    {
        double[] frequencies = [0.5 * Frequency, Frequency];
        var problem = Section(true, 20, Rod(1, Medium(4))) with
        {
            Band = new(frequencies[0], frequencies[1]),
            Monitors =
            [
                new MonostaticMonitor("radar", [90], [0, 40]) { Frequencies = frequencies },
                new Probe("probe", (2, 0, 0)) { Frequencies = frequencies },
            ],
        };
        var shared = Simulation.Run(problem, Cpu.Options with { Device = "cpu,cpu" });
        Measure.AtMost(1e-12, ComputeDevices.Difference(Cpu.Run(problem), shared), "difference");
    }

    [Fact]
    public void UnevenPointsAreFilteredWithAWarning()
    {
        var turns = Spacing.Linear(0, 1, 61).SkipLast(1).Concat(Spacing.Linear(1, 2, 151).SkipLast(1));
        var body = new Body(
            "oval",
            new Polygon([.. turns.Select(t => new Vec3(double.CosPi(t), double.SinPi(t), 0))]),
            Medium(4)
        );
        Assert.Contains(Cpu.Check(Section(true, 0, body)).Warnings, warning => warning.Contains("too uneven"));
        var exact = Angles.Select(new ConcentricSeries(true, (1, Medium(4))).Far);
        Measure.AtMost(1e-3, Difference(Far(Section(true, 0, body), true), exact), "error");
    }

    [Fact]
    [Example("kite")]
    public void KiteExampleHasConverged()
    {
        var problem = Cpu.Example("kite");
        problem = problem with { Monitors = [problem.Monitors[0]] };
        Measure.AtMost(
            1e-8,
            Difference(Far(problem, true), Far(problem with { Mesh = new() { Refine = 1.5 } }, true)),
            "change"
        );
    }

    [Fact]
    public void MistakesAreNamed()
    {
        var (rod, square) = (Rod(1, Medium(4)), new Polygon([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]));
        Assert.Contains("cross or touch", Cpu.Refusal(Section(true, 0, rod, Rod(0.5, Material.Pec, 1))));
        Assert.Contains("too close", Cpu.Refusal(Section(true, 0, rod, Rod(0.9999, Material.Pec))));
        Assert.Contains("with corners", Obstacles(Section(true, 0, rod with { Shape = square })));
        Assert.Contains(
            "other than a cylinder",
            Obstacles(Section(true, 0, rod with { Shape = new Sphere(default, 1) }))
        );
        Assert.Contains(
            "is not square to",
            Obstacles(Section(true, 0, rod, rod with { Shape = rod.Shape.Rotated((1, 0, 0), 5) }))
        );
        Assert.Contains(
            "does not travel",
            Obstacles(Section(true, 0, rod) with { Sources = [new PlaneWave((1, 0, 1), (0, 1, 0))] })
        );
        Assert.Contains(
            "directions that",
            Obstacles(Section(true, 0, rod) with { Monitors = [new FarFieldMonitor("far", [10], [0])] })
        );
        Assert.Contains("nothing scatters", Cpu.Refusal(Section(true, 0, Rod(1, Material.Vacuum))));
    }
}
