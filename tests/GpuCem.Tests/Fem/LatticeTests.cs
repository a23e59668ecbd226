using GpuCem.Tests.Examples;
using GpuCem.Tests.LargeRuns;
using static GpuCem.Tests.Fem.PeriodicCases;

namespace GpuCem.Tests.Fem;

/// <summary>Periodic cells at any phasing.</summary>
public sealed class LatticeTests
{
    [SkippableTheory]
    [Example("slanted_slab")]
    [InlineData(0)]
    [InlineData(1)]
    public void ASlabFollowsFresnelUpToSeventyDegrees(int te)
    {
        Needs.Time();
        double Error(int angle) =>
            SlabError(Cpu.Example("slanted_slab", $"parameters.angle={angle}", $"parameters.te={te}"), angle, 90 * te);
        Measure.AtMost(0.01, new[] { 0, 20, 45, 60, 70 }.Max(Error), te == 1 ? "TE" : "TM");
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheErrorFallsAtTwiceTheOrder(int order)
    {
        Needs.Time();
        double Error(double cell) =>
            SlabError(
                Lit(55, 30, 35) with
                {
                    Mesh = new() { Cell = cell, Uniform = true },
                    Domain = Slab.Domain with { Region = new((0, 0, -0.003), (cell, cell, 0.009)) },
                    Methods = [new FemSettings { Order = order }],
                },
                55,
                35
            );
        Measure.Between(2 * order - 0.2, 2 * order + 0.2, Math.Log2(Error(1e-3) / Error(5e-4)), $"order {order}: rate");
    }

    /// <summary>A mixed polarisation comes back turned, since TE and TM are reflected differently.</summary>
    [Fact]
    public void ASlabAtAnyAzimuthHasItsCrossPolarisation() =>
        Measure.AtMost(0.01, SlabError(Lit(60, 130, 40), 60, 40), "error");

    [SkippableFact]
    public void OnTetrahedraTheSlabIsTheSame()
    {
        Needs.Time();
        Needs.Program("gmsh");
        Measure.AtMost(
            0.01,
            SlabError(Lit(65, 25, 50) with { Methods = [new FemSettings { Tetrahedra = true }] }, 65, 50),
            "error"
        );
    }

    /// <summary>
    /// The cell lies across x, far from the origin, and its wave comes from the high end onto a lossy half space.
    /// </summary>
    [Fact]
    public void AHalfSpaceMovedAndTurnedHasFresnelsReflection()
    {
        var (soil, at, cosine) = (new Material("soil") { Epsilon = 6, Conductivity = 1 }, 0.05, 0.6);
        var cell = Cpu.Run(
                Lit(0, 0, 0) with
                {
                    Domain = new()
                    {
                        Region = new((at - 0.004, 1, -2), (at + 0.004, 1.002, -1.998)),
                        Boundaries = new(Boundary.Periodic) { XMin = Boundary.Pml, XMax = Boundary.Pml },
                    },
                    Objects = [new("soil", new Box((-9, -9, -9), (at, 9, 9)), soil)],
                    Sources = [new PlaneWave((-cosine, 0, 0.8), (0, 1, 0))],
                }
            )
            .Get<ReflectionResult>("wall");
        var inside = Complex.Sqrt(soil.Permittivity(cell.Frequency[0]) - 0.64);
        var toOrigin = Complex.FromPolarCoordinates(1, 4 * Math.PI * cell.Frequency[0] / Physics.C0 * cosine * at);
        Assert.InRange((cell.Reflection[0] - toOrigin * (cosine - inside) / (cosine + inside)).Magnitude, 0, 0.002);
        Assert.Empty(cell.Transmission);
    }

    [SkippableFact]
    public void AGratingsOrdersAreThoseOfCoupledWaves()
    {
        Needs.Time();
        const double Period = 1.7,
            Depth = 0.4,
            Theta = 25;
        var bar = new Material("bar") { Epsilon = 2.5 };
        var cell = Cpu.Run(
                new Problem
                {
                    Band = new(Physics.C0, Physics.C0),
                    Solver = new() { Method = "fem" },
                    Domain = Slab.Domain with { Region = new((0, 0, -0.3), (Period, 0.05, Depth + 0.3)) },
                    Mesh = new() { CellsPerWavelength = 12 },

                    // The bar is cut by the periodic faces.
                    Objects =
                    [
                        new("left", new Box((0, 0, 0), (0.3 * Period, 1, Depth)), bar),
                        new("right", new Box((0.9 * Period, 0, 0), (Period, 1, Depth)), bar),
                    ],
                    Sources = [new PlaneWave(Vec3.Spherical(Theta, 0).Radial, (0, 1, 0))],
                    Monitors = [new ReflectionMonitor("cell")],
                }
            )
            .Get<ReflectionResult>("cell");
        var (reflected, transmitted) = Lamellae.Orders(Period, Depth, 0.4, 2.5, Theta);
        double Error(double number, int order) =>
            Math.Max(
                Math.Abs(cell.OrderReflectance[0, order] - reflected[Lamellae.Highest + (int)number]),
                Math.Abs(cell.OrderTransmittance[0, order] - transmitted[Lamellae.Highest + (int)number])
            );

        Assert.Equal([0, -1, -2], cell.Orders.Column(0));
        Measure.AtMost(0.002, cell.Orders.Column(0).Select(Error).Max(), "error of an order's share");
        Measure.AtMost(1e-3, Math.Abs(cell.Reflectance[0] + cell.Transmittance[0] - 1), "error of R + T");
    }

    /// <summary>Moved, the patch is cut by both pairs of faces, or has two edges and a corner on them.</summary>
    [SkippableFact]
    public void WhereTheCellIsCutMakesNoDifference()
    {
        Needs.Time();
        const double Period = 0.008;
        Complex[] Waves(double x, double y)
        {
            var copies =
                from i in new[] { 0, -Period }
                from j in new[] { 0, -Period }
                let box = new Box((x + i, y + j, 0), (x + i + 0.006, y + j + 0.004, 0))
                where box.Max.X > 1e-9 && box.Max.Y > 1e-9
                select new Body($"patch {i} {j}", box, Material.Pec);
            var problem = Lit(50, 35, 20) with
            {
                Objects = [.. copies],
                Mesh = new() { Cell = 0.002, Uniform = true },
                Domain = Slab.Domain with { Region = new((0, 0, -0.004), (Period, Period, 0.004)) },
            };
            var cell = Cpu.Run(problem).Get<ReflectionResult>("wall");
            return [.. cell.Reflection, .. cell.CrossTransmission];
        }

        var onCorner = Waves(0, 0);
        double Change(Complex[] moved) => onCorner.Zip(moved, (a, b) => (a - b).Magnitude).Max();
        Assert.InRange(onCorner[^1].Magnitude, 0.01, 1);
        Measure.AtMost(1e-7, Math.Max(Change(Waves(0.004, 0.006)), Change(Waves(0.002, 0.004))), "change");
    }

    [SkippableFact]
    [Example("scanned_array")]
    [Trait("Tier", "Long")]
    public void PrintedDipolesHaveTheirActiveImpedance()
    {
        Needs.Time();
        var impedance = Cpu.Run(Cpu.Example("scanned_array")).Network.Z[0, 0, 0];
        Measure.AtMost(0.02, (impedance / Dipoles.Impedance(0, 0) - 1).Magnitude, "error at broadside");
        Assert.Equal(45.8, Dipoles.BlindAngle, 0.1);
    }

    /// <summary>
    /// The example's dipoles are made endless along y. By the series they then radiate nothing at 38°.
    /// </summary>
    [SkippableFact]
    public void ScannedStripsHaveTheirActiveImpedanceAndGoBlind()
    {
        Needs.Time();
        var strips = Dipoles with { Width = 0.05 };
        var problem = Cpu.Example("scanned_array", "parameters.width=0.05", "mesh.cells_per_wavelength=16");
        var region = new Box((-0.25, -0.025, 0), (0.25, 0.025, 0.3));
        Complex Run(double theta)
        {
            var results = Cpu.Run(
                problem with
                {
                    Domain = problem.Domain with { Region = region, Scan = new(theta) },
                    Monitors = [new PowerBalanceMonitor("power")],
                }
            );
            var power = results.Get<PowerBalanceResult>("power");

            // At the blind angle nothing goes in, so the balance is also held against what the port offers.
            const double Offered = 1 / (8 * 75.0);
            Assert.Equal(power.Input[0], power.Radiated[0], 1e-3 * power.Input[0] + 1e-5 * Offered);
            return results.Network.Z[0, 0, 0];
        }

        var (broadside, scanned, blind) = (Run(0), Run(28), Run(38));
        Measure.AtMost(0.02, (broadside / strips.ImpedanceOfEndless(0) - 1).Magnitude, "error at broadside");
        Measure.AtMost(0.02, (scanned / strips.ImpedanceOfEndless(28) - 1).Magnitude, "error at 28°");
        Measure.Between(
            0.99,
            1,
            ((blind - broadside) / (blind + Complex.Conjugate(broadside))).Magnitude,
            "reflection at the blind angle"
        );
    }

    /// <summary>Two ports of one cell are reciprocal only under opposite scans, so that gives no warning.</summary>
    [SkippableFact]
    public void OppositeScansHaveTransposedNetworks()
    {
        Needs.Time();
        var problem = Cpu.Example("scanned_array");
        Results Run(double phi) =>
            Cpu.Run(
                problem with
                {
                    Domain = problem.Domain with
                    {
                        Region = new((-0.25, 0, 0), (0.25, 0.05, 0.4)),
                        Scan = new(30, phi),
                    },
                    Objects = [problem.Objects[0]],
                    Ports =
                    [
                        .. new[] { -0.1, 0.05 }.Select(x => new LumpedPort((x, 0, 0), (x, 0.05, 0.19), (0, 0, 1))
                        {
                            Impedance = 600,
                        }),
                    ],
                }
            );

        var (onward, back) = (Run(0), Run(180));
        Assert.InRange((onward.Network.S[0, 0, 1] - onward.Network.S[0, 1, 0]).Magnitude, 0.05, 2);
        Assert.InRange((onward.Network.S[0, 0, 1] - back.Network.S[0, 1, 0]).Magnitude, 0, 1e-8);
        Assert.DoesNotContain(onward.Summary.Warnings, text => text.Contains("differ by"));
    }

    [SkippableFact]
    [Example("bragg_stack")]
    public void AStackHasTheBandsOfKronigAndPenney()
    {
        Needs.Time();
        var bands = Cpu.Run(Cpu.Example("bragg_stack")).Get<BandResult>("bands");
        Measure.AtMost(0.002, KronigPenneyError(bands), "error");
    }

    /// <summary>In a uniform lossy medium a Bloch wave is a plane wave, whose Q is ωε/σ.</summary>
    [Fact]
    public void ALossyBlochWaveHasItsQ()
    {
        var problem = Cpu.Example("bragg_stack");
        var medium = new Material("lossy") { Epsilon = 4, Conductivity = 0.05 };
        var bands = Cpu.Run(
                problem with
                {
                    Band = new(4e9, 6e9),
                    Mesh = new() { Cell = 1e-3 },
                    Objects = [Layers.Slab(medium, -1, 1)],
                    Monitors = [new BandMonitor("bands", [(0.01, 0, 0.3)])],
                }
            )
            .Get<BandResult>("bands");
        double frequency = Physics.C0 / 2 * Math.Sqrt(10 * 10 + 30 * 30);
        Assert.Equal(2, bands.Frequency.Length);
        Assert.Equal(1, bands.Frequency[0, 1] / frequency, 1e-3);
        Assert.Equal(1, bands.Q[0, 0] / (2 * Math.PI * frequency * 4 * Physics.Epsilon0 / 0.05), 2e-3);
    }

    [SkippableFact]
    public void ThreadsThatShareTheFactorsGiveTheResultOfOne()
    {
        Needs.Time();
        var shared = Simulation.Run(Slab, Cpu.Options with { Threads = 8 });
        Measure.AtMost(1e-12, ComputeDevices.Difference(Cpu.Run(Slab), shared), "difference");
    }

    [SkippableTheory]
    [InlineData("slanted_slab")]
    [InlineData("bragg_stack")]
    public void AResumedOrSharedRunHasTheSameBits(string name)
    {
        Needs.Time();
        using var scratch = new Scratch();
        var problem = Cpu.Example(name, "solver.checkpoint_every=3600");
        problem = problem.Monitors is [BandMonitor bands]
            ? problem with
            {
                Band = new(3e9, 6e9),
                Monitors = [bands with { Steps = 1 }],
            }
            : problem;
        var unbroken = Cpu.Run(problem);
        Scenes.AssertSame(unbroken, Interruptions.Run(problem, scratch.Folder, name == "bragg_stack" ? 60 : 5, "cpu"));
        Scenes.AssertSame(unbroken, Simulation.Run(problem, Cpu.Options with { Device = "cpu,cpu" }));
    }

    [Fact]
    public void MistakesAreRefused()
    {
        var (array, stack) = (Cpu.Example("scanned_array", "parameters.theta=30"), Cpu.Example("bragg_stack"));
        Problem By(string method, Problem problem) => problem with { Solver = new() { Method = method } };
        Assert.Contains(
            "at a slant, and not at normal incidence. Change it, or use a method that can: fdtd, fem",
            Cpu.Refusal(By("fvtd", Slab))
        );
        Assert.Contains("a scan angle", Cpu.Refusal(By("fvtd", array)));
        Assert.Contains("no band diagrams", Cpu.Refusal(By("fvtd", stack)));
        Assert.Contains(
            "scan phases the ports",
            Cpu.Refusal(Slab with { Domain = Slab.Domain with { Scan = new(10) } })
        );
        Assert.Contains("no far field", Cpu.Refusal(array with { Monitors = [new FarFieldMonitor("far", [0], [0])] }));
        Assert.Contains(
            "through an open end",
            Cpu.Refusal(Slab with { Sources = [new PlaneWave((1, 0, 0), (0, 1, 0))] })
        );
        Assert.Contains(
            "one isotropic medium",
            Cpu.Refusal(Slab with { Objects = [Slab.Objects[0] with { Shape = new Box((0, 0, 0), (0.001, 1, 1)) }] })
        );
        Assert.Contains("not periodic", Cpu.Refusal(stack with { Domain = Slab.Domain }));
        Assert.Contains(
            "Remove solver",
            Cpu.Refusal(Slab with { Methods = [new FemSettings { Solver = FemSolver.Iterative }] })
        );
    }
}
