using GpuCem.Devices;
using GpuCem.Solvers.Groove;
using GpuCem.Tests.Examples;

namespace GpuCem.Tests.Fmm;

/// <summary>
/// The groove solver against series solutions, and its fast products against the dense one. The wavelength is 1 m.
/// </summary>
public class GrooveTests
{
    private static readonly Material Filling = new("filling") { Epsilon = 4 };

    private static Body Slot(double from, double to, Material material = null, double depth = 0.35) =>
        new("slot", new Box((from, 0, -depth), (to, 0, 0)), material ?? Filling);

    private static Problem Groove(
        Body[] bodies,
        bool isElectric,
        double degrees,
        double? cell,
        BoundaryProduct product = BoundaryProduct.Dense
    )
    {
        var travel = -Vec3.Spherical(degrees, 0).Radial;
        return new()
        {
            Band = new(Physics.C0, Physics.C0),
            Solver = new() { Method = "groove" },
            Mesh = cell is { } size ? new() { Cell = size } : new(),
            Objects = bodies,
            Sources = [new PlaneWave(travel, isElectric ? Vec3.Unit(1) : Vec3.Unit(1).Cross(travel))],
            Monitors = [new FarFieldMonitor("far", Spacing.Linear(0.25, 89.75, 180), [0, 180])],
            Methods = [new GrooveSettings { Product = product, Tolerance = 1e-7 }],
        };
    }

    /// <summary>√(kρ)·u·exp(+jkρ) at each angle from +z towards +x.</summary>
    private static (double Angle, Complex Field)[] Pattern(Problem problem, bool isElectric)
    {
        var far = Cpu.Run(problem).Get<EchoWidthResult>("far");
        double root = Math.Sqrt(2 * Math.PI * far.Frequency[0] / Physics.C0);
        return
        [
            .. far.Theta.SelectMany(
                (theta, i) =>
                    new[] { 1, -1 }.Select(
                        (sign, j) =>
                            (sign * theta * Math.PI / 180, sign * root * (isElectric ? far.EPhi : far.ETheta)[0, i, j])
                    )
            ),
        ];
    }

    private static double Error((double Angle, Complex Field)[] pattern, Func<double, Complex> exact) =>
        Math.Sqrt(
            pattern.Sum(look => Math.Pow((look.Field - exact(look.Angle)).Magnitude, 2))
                / pattern.Sum(look => Math.Pow(exact(look.Angle).Magnitude, 2))
        );

    private static double Difference(
        (double Angle, Complex Field)[] pattern,
        (double Angle, Complex Field)[] reference
    ) => Error(pattern, reference.ToDictionary().GetValueOrDefault);

    /// <summary>The corners of the aperture limit the order to 4/3 in the end.</summary>
    [Theory]
    [InlineData(true, 1, 0)]
    [InlineData(false, 1, 0)]
    [InlineData(true, 1.5, 0.2)]
    [InlineData(false, 1.5, 0.2)]
    public void RectangleConvergesToModeMatching(bool isElectric, double mu, double lossTangent)
    {
        var material = Filling with { Mu = mu, LossTangent = lossTangent };
        var exact = GrooveSeries.Rectangle(
            2 * Math.PI * 2.3,
            2 * Math.PI * 0.35,
            material.Permittivity(Physics.C0),
            mu,
            isElectric,
            Math.PI / 6
        );
        double[] errors =
        [
            .. new double?[] { 0.05, 0.025, null }.Select(cell =>
                Error(Pattern(Groove([Slot(0, 2.3, material)], isElectric, 30, cell), isElectric), exact)
            ),
        ];
        Measure.AtMost(0.02, errors[2], $"error on the default mesh, {(isElectric ? "E" : "H")}, μ = {mu}");
        Measure.Between(1.2, 3, Math.Log2(errors[0] / errors[1]), $"order, {(isElectric ? "E" : "H")}, μ = {mu}");
    }

    [Fact]
    public void HalfRoundChannelFollowsItsSeries()
    {
        Body channel = new("channel", Polygon.Disk(default, 1, 0.5, 0, 90, 270), Material.Vacuum);
        Measure.AtMost(
            0.02,
            Error(Pattern(Groove([channel], true, 40, null), true), GrooveSeries.Channel(Math.PI, 40 * Math.PI / 180)),
            "error"
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void OverlappingBodiesGiveTheShapeThatTheyLeave(bool isElectric)
    {
        static Polygon Outline(params (double X, double Z)[] points) =>
            new([.. points.Select(point => new Vec3(point.X, 0, point.Z))]);
        Body[] plain = [new("vee", Outline((0, 0), (1.5, 0), (0.4, -0.5)), Filling)];
        Body[] carved =
        [
            Slot(0, 1.5, depth: 0.6),
            new("rod", new Cylinder((0.5, -1, -0.3), (0.5, 1, -0.3), 0.25), Filling with { Name = "same" }),
            new("metal", Outline((0, 0), (0.4, -0.5), (1.5, 0), (1.5, -0.7), (0, -0.7)), Material.Pec),
        ];
        Measure.AtMost(
            0.01,
            Difference(
                Pattern(Groove(carved, isElectric, 20, 0.0125), isElectric),
                Pattern(Groove(plain, isElectric, 20, 0.0125), isElectric)
            ),
            "difference"
        );
    }

    /// <summary>The optical theorem: what a lossless groove scatters is missing from the specular wave.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TwoUnevenGroovesConservePower(bool isElectric)
    {
        Body[] grooves =
        [
            Slot(0, Math.Sqrt(2)),
            new("overhang", new Polygon([(3.1, 0, 0), (4.1, 0, 0), (4.4, 0, -0.3), (2.9, 0, -0.45)]), Material.Vacuum),
        ];
        var pattern = Pattern(Groove(grooves, isElectric, 30.25, 0.025, BoundaryProduct.Auto), isElectric);
        var specular = pattern.MinBy(look => Math.Abs(look.Angle + 30.25 * Math.PI / 180)).Field;
        double extinct = (isElectric ? 2 : -2) * (Complex.Sqrt(new(0, -2 * Math.PI)) * specular).Real;
        Measure.AtMost(
            0.01,
            Measure.Relative(
                pattern.Sum(look => Math.Pow(look.Field.Magnitude, 2)) * Math.PI / pattern.Length,
                extinct
            ),
            $"imbalance, {(isElectric ? "E" : "H")}"
        );
        Measure.AtMost(
            1e-4,
            Difference(pattern, Pattern(Groove(grooves, isElectric, 30.25, 0.025), isElectric)),
            "FMM against dense"
        );
        Assert.Contains("product = \"fmm\"", Cpu.Refusal(Groove(grooves, isElectric, 30, 0.025, BoundaryProduct.Fft)));
    }

    [Fact]
    public void FftSpansTheMetalBetweenGrooves()
    {
        Body[] grooves = [Slot(0, 1), Slot(1.5, 2), Slot(4, 4.75)];
        Measure.AtMost(
            1e-6,
            Difference(
                Pattern(Groove(grooves, true, 50, 0.06, BoundaryProduct.Fft), true),
                Pattern(Groove(grooves, true, 50, 0.06), true)
            ),
            "difference"
        );
    }

    /// <summary>Table 1 of Bindiganavale and Volakis, on its mesh and with its errors as the bounds.</summary>
    [SkippableTheory]
    [InlineData(25, false, 0.0752, 0.6218, 1.12)]
    [InlineData(35, false, 0.1058, 0.721, 1.2)]
    [InlineData(50, false, 0.1123, 0.843, 1.36)]
    [InlineData(25, true, 0.0752, 0.6218, 1.12)]
    public void FastProductsAreNoWorseThanThePapers(
        double width,
        bool isElectric,
        double exact,
        double windowed,
        double farField
    )
    {
        Needs.Time();
        double[] Decibels(BoundaryProduct product) =>
            [
                .. Pattern(Groove([Slot(0, width)], isElectric, 0, 1.0 / 15, product), isElectric)
                    .Select(look => 2 * Si.Decibels(look.Field.Magnitude)),
            ];
        double[] dense = Decibels(BoundaryProduct.Dense);
        foreach (
            var (product, limit) in new[]
            {
                (BoundaryProduct.Fmm, exact),
                (BoundaryProduct.WindowedFmm, windowed),
                (BoundaryProduct.FarField, farField),
                (BoundaryProduct.Fft, 1e-3),
            }
        )
        {
            Measure.AtMost(
                limit,
                Math.Sqrt(Decibels(product).Zip(dense, (a, b) => (a - b) * (a - b)).Average()),
                $"RMS dB, {width} wavelengths, {(isElectric ? "E" : "H")}, {product}"
            );
        }
    }

    [Fact]
    public void MonostaticSweepEqualsSingleWavesInEitherPrecision()
    {
        var problem = Groove([Slot(0, 2.3)], true, 30, 0.05) with
        {
            Sources = [],
            Monitors = [new MonostaticMonitor("radar", Spacing.Linear(0, 80, 81), [0, 180])],
            Methods = [],
        };
        var radar = Cpu.Run(problem with { Solver = problem.Solver with { Precision = Precision.Single } })
            .Get<EchoWidthResult>("radar");
        foreach (bool isElectric in new[] { true, false })
        {
            var far = Cpu.Run(
                    Groove([Slot(0, 2.3)], isElectric, 37, 0.05) with
                    {
                        Monitors = [new FarFieldMonitor("far", [37], [0])],
                    }
                )
                .Get<EchoWidthResult>("far");
            Measure.AtMost(
                1e-3,
                isElectric
                    ? Measure.Relative(radar.WidthPhi[0, 37, 0], far.WidthPhi[0, 0, 0])
                    : Measure.Relative(radar.WidthTheta[0, 37, 0], far.WidthTheta[0, 0, 0]),
                "difference"
            );
        }
    }

    [Fact]
    [Example("groove")]
    public void ExampleFollowsModeMatching()
    {
        var problem = Cpu.Example("groove");
        double k = 2 * Math.PI * 10e9 / Physics.C0;
        Measure.AtMost(
            0.02,
            Error(Pattern(problem, false), GrooveSeries.Rectangle(k * 0.15, k * 0.0105, 4, 1, false, Math.PI / 4)),
            "error"
        );
    }

    [Fact]
    public void StalledIterationGivesItsHistoryAndNoResult()
    {
        var error = Assert.Throws<RunFailedException>(() =>
            Cpu.Run(
                Groove([Slot(0, 10)], false, 60, 0.05) with
                {
                    Methods = [new GrooveSettings { MaxIterations = 3 }],
                }
            )
        );
        Assert.Equal((Failure.Diverged, null), (error.Failure, error.Partial));
        Assert.Matches(@"1 after 0, .* after 3 iterations\. In \[groove\], raise max_iterations", error.Message);
    }

    /// <summary>Side lobes lie far below the main one, and a surface wave gathers the errors of the entries.</summary>
    [SkippableTheory]
    [Trait("Tier", "Long")]
    [InlineData(50)]
    [InlineData(1000)]
    public void ApproximateProductsHoldForAWideGroove(double width)
    {
        Needs.Time();
        double[] Decibels(BoundaryProduct product)
        {
            var results = Cpu.Run(
                Groove([Slot(0, width)], false, 0, 1.0 / 15, product) with
                {
                    Methods = [new GrooveSettings { Product = product }],
                }
            );
            double thousands = (long)results.Summary.Details["product_multiplications"] / 1e3;
            Measure.AtMost(
                0.3 * Math.Pow(15 * width, 2) / 1e3,
                thousands,
                $"thousand multiplications, {width}, {product}"
            );
            return [.. results.Get<EchoWidthResult>("far").WidthTheta.Cast<double>().Select(Si.Decibels)];
        }

        double[] exact = Decibels(BoundaryProduct.Fft);
        foreach (var product in new[] { BoundaryProduct.WindowedFmm, BoundaryProduct.FarField })
        {
            double error = Math.Sqrt(Decibels(product).Zip(exact, (a, b) => (a - b) * (a - b)).Average());
            Measure.AtMost(0.1, error, $"RMS dB, {width}, {product}");
        }
    }

    [SkippableFact]
    public void WindowedProductOfAVeryWideGrooveIsWarnedOf()
    {
        Needs.Time();
        Problem Wide(double width) =>
            Groove([Slot(0, width, depth: 0.05)], true, 0, 1.0 / 15, BoundaryProduct.WindowedFmm);
        Assert.Empty(Cpu.Check(Wide(100)).Warnings);
        Assert.Contains("passes 0.1 dB", Assert.Single(Cpu.Check(Wide(1100)).Warnings));
    }

    /// <summary>One column of the matrix holds every distance.</summary>
    [Theory]
    [InlineData(BoundaryProduct.WindowedFmm, 1e-3)]
    [InlineData(BoundaryProduct.FarField, 1e-4)]
    public void ApproximateProductsHaveEveryEntryRight(BoundaryProduct kind, double limit)
    {
        using var device = DeviceCatalog.Open("cpu", isDouble: true, 1);
        var integrals = new ApertureIntegrals(Aperture.Of([(0, 60)], 1.0 / 15).Scaled(2 * Math.PI));
        var vectors = new DenseMatrix(device, 2, integrals.Aperture.Count);
        vectors.Write((row, element) => row == 0 && element == 300 ? 1 : 0);
        new GroupedProduct(device, integrals, kind).Apply(vectors.Row(0), vectors.Row(1));
        Measure.AtMost(
            limit,
            vectors.ReadRow(1).Select((entry, i) => (entry / integrals[i, 300] - 1).Magnitude).Max(),
            $"{kind}"
        );
    }

    [SkippableFact]
    public void WhatIsNoGrooveIsRefused()
    {
        Needs.Time();
        var good = Groove([Slot(0, 2)], true, 30, 0.05);
        Assert.Contains(
            "above the ground plane",
            Cpu.Refusal(good with { Objects = [new("bump", new Box((0, 0, -1), (1, 0, 0.1)), Filling)] })
        );
        Assert.Contains(
            "changes along y",
            Cpu.Refusal(good with { Objects = [new("ball", new Sphere((0, 0, -2), 1), Filling)] })
        );
        Assert.Contains(
            "No groove opens",
            Cpu.Refusal(good with { Objects = [new("cave", new Box((0, 0, -2), (1, 0, -1)), Filling)] })
        );
        Assert.Contains("use pec", Cpu.Refusal(good with { Objects = [Slot(0, 2), Slot(0.5, 1, Material.Copper)] }));
        Assert.Contains(
            "does not come down",
            Cpu.Refusal(good with { Sources = [new PlaneWave((0, 0, 1), (0, 1, 0))] })
        );
        Assert.Contains(
            "phi = [0, 180]",
            Cpu.Refusal(good with { Monitors = [new FarFieldMonitor("far", [30], [90])] })
        );
        Assert.Contains("cannot describe a wavelength", Cpu.Refusal(good with { Mesh = new() { Cell = 0.5 } }));
    }
}
