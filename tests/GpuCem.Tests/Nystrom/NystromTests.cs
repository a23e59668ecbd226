using GpuCem.Formats;
using GpuCem.Solvers.Nystrom;
using GpuCem.Tests.Examples;
using static GpuCem.Tests.Nystrom.NystromCases;

namespace GpuCem.Tests.Nystrom;

/// <summary>The locally corrected Nyström method, against series and against the other integral methods.</summary>
public class NystromTests
{
    private static readonly Box Plate = new((0, 0, 0), (1, 1, 0));

    [SkippableFact]
    [Example("curved_sphere")]
    public void ExampleHasFiveDigits()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("curved_sphere"));
        var rcs = results.Get<FarFieldResult>("far").Rcs!;
        Measure.AtMost(1e-5, FromMie(results), "error");
        Measure.AtMost(1e-4, Measure.Relative(rcs[0, 180, 0] / Math.PI, 1.3026370), "back");
        Measure.AtMost(1e-4, Measure.Relative(rcs[0, 0, 0] / Math.PI, 39.719498), "forward");
    }

    [Fact]
    public void ExampleHasThePapersCellsAndUnknowns()
    {
        var summary = Cpu.Check(Cpu.Example("curved_sphere", "nystrom.order=5"));
        Assert.Equal((24, 1200), ((int)summary.Details["curved_cells"], summary.Unknowns));
    }

    [SkippableTheory]
    [Trait("Tier", "Long")]
    [InlineData(NystromEquation.Mfie, NystromBasis.Complete, 1e-5)]
    [InlineData(NystromEquation.Cfie, NystromBasis.Complete, 1e-5)]
    [InlineData(NystromEquation.Efie, NystromBasis.Complete, 1e-4)]
    [InlineData(NystromEquation.Efie, NystromBasis.Mixed, 1e-5)]
    public void SphereConvergesExponentially(NystromEquation equation, NystromBasis basis, double last)
    {
        Needs.Time();
        double bound = 1;
        foreach (int order in new[] { 3, 5, 7, 9 })
        {
            double error = FromMie(
                Cpu.Run(
                    Lit(
                        6,
                        new()
                        {
                            Order = order,
                            Formulation = equation,
                            Basis = basis,
                        },
                        Ball
                    )
                )
            );
            Measure.AtMost(order == 9 ? Math.Min(last, bound) : bound, error, $"{equation}, {basis}, p = {order}");
            bound = error / 5;
        }
    }

    [Theory]
    [InlineData(NystromEquation.Mfie)]
    [InlineData(NystromEquation.Cfie)]
    [InlineData(NystromEquation.Efie)]
    public void SmallSphereGainsADigitWithTwoOrders(NystromEquation equation)
    {
        double Error(int order) =>
            FromMie(
                Cpu.Run(
                    Lit(
                        1,
                        new()
                        {
                            Order = order,
                            Formulation = equation,
                            Basis = NystromBasis.Mixed,
                        },
                        Ball
                    )
                )
            );
        Measure.AtMost(Math.Min(1e-3, Error(4) / 10), Error(6), $"{equation}");
    }

    [Fact]
    public void DefaultEquationHoldsAtAnInnerResonanceAndFarBelowIt()
    {
        Measure.AtMost(5e-3, FromMie(Cpu.Run(Lit(2.743707, new(), Ball))), "at the resonance");

        // A small sphere has a null at 60°, where no relative error can be taken.
        var small = Cpu.Run(Lit(1e-3, new(), Ball)).Get<FarFieldResult>("far");
        var series = new Mie(1, Hertz(1e-3));
        var exact = small.Theta.SelectMany(theta => small.Phi.Select(phi => series.Rcs(theta, phi)));
        Measure.AtMost(1e-3, Measure.L2(small.Rcs!.Cast<double>(), exact), "at ka = 0.001");
    }

    /// <summary>
    /// The series gives the echo of a sphere that is turned, far from the origin and a micrometre large.
    /// </summary>
    [Fact]
    public void RevolvedSphereIsSmoothWhereverItStands()
    {
        var arc = Spacing.Linear(0, 1, 49).Select(turn => (1e-6 * double.SinPi(turn), 1e-6 * double.CosPi(turn)));
        var ball = Sweeps.Revolve([.. arc]).Rotated((1, 2, 0.5), 37).Moved((2e-5, -1e-5, 3e-6));
        var problem = Lit(1.2e6, new() { Order = 5 }, ball) with
        {
            Sources = [],
            Monitors = [new MonostaticMonitor("radar", [20, 110], [40])],
        };
        var radar = Cpu.Run(problem).Get<MonostaticResult>("radar");
        double exact = new Mie(1e-6, Hertz(1.2e6)).Rcs(180, 0);
        var echoes = radar.ThetaTheta.Cast<double>().Concat(radar.PhiPhi.Cast<double>());
        Measure.AtMost(2e-3, echoes.Max(echo => Measure.Relative(echo, exact)), "error");
    }

    /// <summary>A small disk has the polarisability 16a³/3, and so the echo 64k⁴a⁶/9π.</summary>
    [Fact]
    public void DiskConvergesAsItsRimIsGraded()
    {
        const double K = 0.02;
        double Error(int levels) =>
            Measure.Relative(
                Cpu.Run(Lit(K, new() { Order = 5, EdgeLevels = levels }, Polygon.Disk(default, 2, 1)))
                    .Get<FarFieldResult>("far")
                    .Rcs![0, 90, 0],
                64 * Math.Pow(K, 4) / (9 * Math.PI)
            );
        double plain = Error(0);
        Measure.AtMost(0.2, plain, "not graded");
        Measure.AtMost(Math.Min(0.01, plain / 10), Error(2), "two levels");
    }

    [SkippableTheory]
    [InlineData("plate")]
    [InlineData("corner")]
    [InlineData("box")]
    [InlineData("cone")]
    [InlineData("wedge")]
    public void BodiesWithEdgesAgreeWithMoments(string name)
    {
        Needs.Time();
        Shape[] shapes = name switch
        {
            "plate" => [Plate],
            "corner" => [Plate, new Box((0, 0, 0), (0, 1, 1))],
            "box" => [new Box((0, 0, 0), (1, 0.7, 0.5))],
            "cone" => [new Cone((0, 0, 0), (0, 0, 1), 0.4, 0)],
            _ => [new Polygon([(0, 0, 0), (1, 0, 0), (0.3, 0.8, 0)], (0, 0, 0.5))],
        };
        var problem = Lit(3, new(), [.. shapes.Select(shape => shape.Rotated((1, 2, 3), 50).Moved((3, -2, 1)))]);
        Measure.AtMost(0.04, Apart(Pattern(problem), Pattern(problem.By("mom"))), name);
    }

    [SkippableFact]
    public void SolidCylinderConvergesOnBorAsItsEdgesAreGraded()
    {
        Needs.Time();
        var can = new Cylinder(default, (0, 0, 1), 0.4).Rotated((1, 2, 3), 50);
        var exact = Pattern(Lit(3, new(), can).By("bor"));
        double plain = Apart(Pattern(Lit(3, new(), can)), exact);
        Measure.AtMost(0.02, plain, "not graded");
        Measure.AtMost(plain / 2, Apart(Pattern(Lit(3, new() { EdgeLevels = 1 }, can)), exact), "one level");
        Measure.AtMost(0.02, Apart(Pattern(Lit(3, new(), can).By("mom")), exact), "mom");
    }

    [Fact]
    public void DipoleBesideASphereBalancesItsPowerAndLeavesNoFieldInside()
    {
        var problem = Lit(1, new(), Ball) with
        {
            Sources = [new Dipole((0.3, 0.2, 1.9), (1, 0, 1))],
            Monitors =
            [
                new PowerBalanceMonitor("power"),
                new Probe("in", (0.2, 0.1, 0.5)),
                new Probe("out", (0.2, 0.1, 1.05)),
            ],
        };
        var results = Cpu.Run(problem);
        double Strength(string probe) => results.Get<ProbeResult>(probe).ESpectrum.Cast<Complex>().Max(Complex.Abs);
        Measure.AtMost(1e-3, Math.Abs(results.Get<PowerBalanceResult>("power").Imbalance[0]), "imbalance");
        Measure.AtMost(1e-3, Strength("in") / Strength("out"), "field inside");
        Assert.Contains("'in'", Assert.Single(results.Summary.Warnings, warning => warning.Contains("lies inside")));
    }

    /// <summary>On metal E is normal and H is tangential.</summary>
    [Fact]
    public void ProbeOnTheSurfaceIsLiftedAndMeetsTheBoundaryCondition()
    {
        var normal = new Vec3(0.6, 0.3, -0.5).Normalized();
        var results = Cpu.Run(Lit(1, new(), Ball) with { Monitors = [new Probe("on", normal)] });
        var probe = results.Get<ProbeResult>("on");
        var (e, h) = (
            ComplexVec3.Of(axis => probe.ESpectrum[0, axis]),
            ComplexVec3.Of(axis => probe.HSpectrum[0, axis])
        );
        Measure.AtMost(0.03, Math.Sqrt(e.Cross(normal).SquaredLength() / e.SquaredLength()), "tangential E");
        Measure.AtMost(0.03, h.Dot(normal).Magnitude / Math.Sqrt(h.SquaredLength()), "normal H");
        Assert.Contains(results.Summary.Warnings, warning => warning.Contains("on a surface"));
    }

    [SkippableTheory]
    [InlineData(2, true, 0.02)]
    [InlineData(4, true, 1e-3)]
    [InlineData(6, true, 1e-4)]
    [InlineData(10, true, 1e-4)]
    [InlineData(8, false, 1e-3)]
    public void GmshSphereIsFollowedToItsOrder(int order, bool isRecombined, double bound)
    {
        Needs.Time();
        Needs.Program("gmsh");
        using var scratch = new Scratch();
        string script = scratch.Write(
            "sphere.geo",
            $$"""
            r = 1 / Sqrt(3);
            Point(1) = {0, 0, 0};
            Point(2) = {-r, -r, -r}; Point(3) = {r, -r, -r}; Point(4) = {r, r, -r}; Point(5) = {-r, r, -r};
            Point(6) = {-r, -r, r}; Point(7) = {r, -r, r}; Point(8) = {r, r, r}; Point(9) = {-r, r, r};
            For i In {0:3}
              j = (i + 1) % 4;
              Circle(1 + i) = {2 + i, 1, 2 + j}; Circle(5 + i) = {6 + i, 1, 6 + j}; Circle(9 + i) = {2 + i, 1, 6 + i};
            EndFor
            For i In {0:3}
              Curve Loop(1 + i) = {1 + i, 9 + (i + 1) % 4, -(5 + i), -(9 + i)};
            EndFor
            Curve Loop(5) = {1:4}; Curve Loop(6) = {5:8};
            For i In {1:6}
              Surface(i) = {i} In Sphere {1};
            EndFor
            Transfinite Curve {:} = {{(isRecombined ? 3 : 2)}}; Transfinite Surface {:};
            {{(isRecombined ? "Recombine Surface {:};" : "")}}
            Physical Surface("ball") = {1:6};
            """
        );
        Assert.Equal(0, Outside.Run("gmsh", ["-2", "-order", $"{order}", script, "-o", scratch["sphere.msh"]]).Status);
        var mesh = new MeshSettings
        {
            File = MeshFile.Load(scratch["sphere.msh"]),
            Regions = [new("ball", Material.Pec)],
        };
        var results = Cpu.Run(Lit(1, new() { Order = 5, Formulation = NystromEquation.Mfie }) with { Mesh = mesh });
        Measure.AtMost(bound, FromMie(results), $"order {order}");
    }

    /// <summary>Three of the six faces are listed the other way round.</summary>
    [Fact]
    public void FacesOfAMeshAreTurnedOutwards()
    {
        var box = new Box((0, 0, 0), (1, 0.7, 0.5));
        int[] corners = [0, 1, 3, 2, 4, 5, 7, 6, 0, 1, 5, 4, 2, 3, 7, 6, 0, 2, 6, 4, 1, 3, 7, 5];
        var faces = new ElementBlock(ElementShape.Quadrilateral, 4, corners, [new(2, 1, "skin")]);
        var mesh = new MeshSettings { File = new([.. box.Corners()], [faces]), Regions = [new("skin", Material.Pec)] };
        var settings = new NystromSettings { Order = 3 };
        Measure.AtMost(
            1e-5,
            Apart(Pattern(Lit(2, settings) with { Mesh = mesh }), Pattern(Lit(2, settings, box))),
            "difference"
        );
    }

    [Fact]
    public void TeamDividesTheSweep()
    {
        double[] frequencies = [Hertz(0.5), Hertz(1)];
        var problem = Lit(1, new() { Order = 3 }, Ball) with
        {
            Monitors =
            [
                new Probe("near", (0, 0, 2)) { Frequencies = frequencies },
                new MonostaticMonitor("radar", [30], [0]) { Frequencies = frequencies },
            ],
        };
        Assert.Equal(
            0,
            ComputeDevices.Difference(
                Cpu.Run(problem),
                Simulation.Run(problem, new() { Device = "cpu,cpu", Threads = 2 })
            )
        );
    }

    [Fact]
    public void SolidsThatCrossAnywhereAreRefusedAndThoseThatComeCloseAreNot()
    {
        var way = new Vec3(-0.3, 0.5, 0.8).Normalized();
        Shape[] crossing =
        [
            Ball.Moved(1.5 * way),
            Ball.Moved(1.98 * way),
            new Cylinder(0.9 * way, 3 * way, 0.02),
            new Box((-0.13, 0.21, 0.8), (-0.13, 0.37, 3)),
        ];
        Assert.All(crossing, shape => Assert.Contains("touches, crosses", Cpu.Refusal(Lit(1, new(), Ball, shape))));
        Assert.Equal(12, (int)Cpu.Check(Lit(1, new(), Ball, Ball.Moved(2.01 * way))).Details["curved_cells"]);
    }

    [Fact]
    public void WhatItCannotSolveIsRefused()
    {
        Assert.Contains("touches, crosses or lies in", Cpu.Refusal(Lit(1, new(), Ball, Ball.Moved((1.5, 0.2, 0)))));
        Assert.Contains("touches, crosses or lies in", Cpu.Refusal(Lit(1, new(), Ball, Ball.Scaled(0.3))));
        Assert.Contains(
            "touches, crosses or lies in",
            Cpu.Refusal(Lit(1, new(), Plate, new Box((0.4, 0, -0.37), (0.4, 1, 0.5))))
        );
        Assert.Contains("cut by others", BodyShells.Obstacle(new("cut", Ball.Subtract(Plate), Material.Pec)));
        Assert.Contains("need a closed body", Cpu.Refusal(Lit(1, new() { Formulation = NystromEquation.Mfie }, Plate)));
        Assert.Contains("from 2 to 12", Cpu.Refusal(Lit(1, new() { Order = 13 }, Ball)));
        Assert.Contains("limit of 20000 cells", Cpu.Refusal(Lit(1e5, new(), Ball)));
        Assert.Contains(
            "in or on metal",
            Cpu.Refusal(Lit(1, new(), Ball) with { Sources = [new Dipole(default, (0, 0, 1))] })
        );
        Assert.Contains("far below a wavelength", Assert.Single(Cpu.Check(Lit(1e-4, new(), Plate)).Warnings));
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void OgiveIsTheSameByThreeMethods()
    {
        Needs.Time();
        var ogive = Cpu.Example("ogive");
        var problems = new[] { ogive.By("nystrom"), ogive.By("bor"), ogive.By("mom") };
        var echoes = problems.ToDictionary(problem => problem.Solver.Method, Revolved.BorCases.Echoes);
        foreach (var (one, other) in new[] { ("nystrom", "bor"), ("nystrom", "mom"), ("bor", "mom") })
        {
            Measure.AtMost(
                0.3,
                echoes[one].Zip(echoes[other], (a, b) => Math.Abs(a - b)).Average(),
                $"mean dB, {one} and {other}"
            );
        }
    }
}
