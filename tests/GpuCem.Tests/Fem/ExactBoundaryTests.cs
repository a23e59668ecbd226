using GpuCem.Tests.Examples;
using static GpuCem.Tests.Fem.FemCases;
using static GpuCem.Tests.Fem.OpenCases;

namespace GpuCem.Tests.Fem;

public class ExactBoundaryTests
{
    private static readonly FemSettings Robin = new() { OpenBoundary = FemOpenBoundary.Robin },
        Integral = new() { BoundaryIntegral = true },
        Fft = Integral with { ApertureProduct = FemApertureProduct.Fft };

    /// <summary>A cavity of 0.75 by 0.5 wavelengths under a slanted wave, far from the origin and facing −y.</summary>
    private static Problem Cavity(FemSettings settings) =>
        Closed(new((7, 3, -2), (7.75, 3.125, -1.5)), Physics.C0, Physics.C0, 0.125, settings) is var box
            ? box with
            {
                Domain = box.Domain with { Boundaries = new(Boundary.Pec) { YMin = Boundary.Absorbing } },
                Sources = [new PlaneWave((1, 2, -2), (2, -1, 0))],
                Monitors = [new FarFieldMonitor("far", [20, 60, 90, 140], [200, 250, 300])],
            }
            : null;

    /// <summary>A box of vacuum away from the origin, open all round, with a slanted dipole off its middle.</summary>
    private static Problem Box(FemSettings settings, int cells) =>
        Closed(new((2, 1, -3), (2.3, 1.3, -2.7)), Physics.C0, Physics.C0, 0.3 / cells, settings) is var box
            ? box with
            {
                Domain = box.Domain with { Boundaries = new(Boundary.Absorbing) },
                Sources = [new Dipole((2.16, 1.14, -2.85), (1, 2, 2))],
                Monitors = [Pattern],
            }
            : null;

    [Theory]
    [InlineData(1, false, "aperture_fft")]
    [InlineData(2, false, "aperture_fft")]
    [InlineData(3, false, "aperture_fft")]
    [InlineData(2, true, "aperture_overlay")]
    public void TheFftGivesWhatTheDenseMatrixDoes(int order, bool isGraded, string product)
    {
        var cavity = Cavity(Fft with { Order = order }) with
        {
            Objects = [new("patch", new Box((7.25, 3, -1.875), (7.5, 3, -1.625)), Material.Pec)],
        };
        cavity = isGraded ? cavity with { Mesh = new() { Cell = 0.2 } } : cavity;
        var (fft, dense) = (
            Cpu.Run(cavity),
            Cpu.Run(cavity.With(settings => settings with { ApertureProduct = FemApertureProduct.Dense }))
        );
        Assert.Equal(product, fft.Summary.Details["open_boundary"]);
        Measure.AtMost(1e-3, Distance(FarField(fft), FarField(dense)), $"{product} at order {order}");
    }

    [SkippableFact]
    public void TheOverlayOnTrianglesGivesWhatTheDenseMatrixDoes()
    {
        Needs.Time();
        Needs.Program("gmsh");
        var cavity = Cavity(Fft with { Tetrahedra = true });
        var dense = Cpu.Run(cavity.With(settings => settings with { ApertureProduct = FemApertureProduct.Dense }));
        Measure.AtMost(1e-3, Distance(FarField(Cpu.Run(cavity)), FarField(dense)), "difference");
    }

    /// <summary>Later looks are put together from earlier ones, and must be as good as those.</summary>
    [Fact]
    public void ARadarsLooksAreThoseOfTheDenseMatrix()
    {
        var radar = Cavity(Fft with { Order = 1 }) with
        {
            Sources = [],
            Monitors = [new MonostaticMonitor("radar", Spacing.Linear(20, 160, 21), [240])],
        };
        double[] Echoes(Problem problem) =>
            Cpu.Run(problem).Get<MonostaticResult>("radar") is var result
                ? [.. result.ThetaTheta.Cast<double>(), .. result.PhiPhi.Cast<double>()]
                : null;
        var dense = Echoes(radar.With(settings => settings with { ApertureProduct = FemApertureProduct.Dense }));
        Measure.AtMost(1e-3, Measure.L2(Echoes(radar), dense), "difference");
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void ASlottedPanelTransmitsAsItsPeriodicCell() =>
        Measure.AtMost(1, PanelAgainstCell(6, [8e9, 9e9, 10e9, 11e9, 12e9]), "largest difference in dB");

    [SkippableFact]
    [Example("slot_radome")]
    public void ASmallSlottedPanelTransmitsAsItsPeriodicCell() =>
        Measure.AtMost(1, PanelAgainstCell(3, [10e9]), "difference in dB");

    /// <summary>The first TM and TE resonances of the space within the boundary.</summary>
    [SkippableTheory]
    [InlineData(2.7437)]
    [InlineData(4.4934)]
    public void AClosedSurfaceHasNoInteriorResonance(double size)
    {
        Needs.Time();
        double outer = size / (2 * Math.PI);
        var results = Cpu.Run(Ball(outer - 0.08, outer, size < 4 ? 4 : 5, 1, Integral));
        Measure.AtMost(0.02, FromMie(results, new(outer - 0.08, Physics.C0)), $"error at ka = {size}");
    }

    [Theory]
    [InlineData(1, 1.5)]
    [InlineData(2, 3)]
    public void AClosedSurfaceConvergesToMie(int order, double rate)
    {
        var mie = new Mie(0.2, Physics.C0);
        double Error(int divisions) =>
            FromMie(Cpu.Run(Ball(0.2, 0.26, divisions, divisions / 2, Integral with { Order = order })), mie);
        var (coarse, fine) = (Error(2), Error(4));
        Measure.AtMost(order == 1 ? 0.1 : 0.003, fine, $"error at order {order}");
        Measure.Between(rate, 2 * order + 1, Math.Log2(coarse / fine), $"rate at order {order}");
    }

    /// <summary>An empty box scatters nothing. Its first resonance is swept in steps far finer than any peak.</summary>
    [SkippableFact]
    public void AnEmptyClosedBoxStaysSilentThroughItsResonance()
    {
        Needs.Time();
        var box = Box(Integral, 1);
        var results = Cpu.Run(
            box with
            {
                Domain = box.Domain with { Region = new(default, (Math.Sqrt(0.5), Math.Sqrt(0.5), 0.24)) },
                Mesh = new() { Cell = 0.24, Uniform = true },
                Band = new(0.99 * Physics.C0, 1.01 * Physics.C0),
                Sources = [new PlaneWave((1, 2, -2), (2, 0, 1))],
                Monitors = [Pattern with { Frequencies = Spacing.Linear(0.999 * Physics.C0, 1.001 * Physics.C0, 7) }],
            }
        );
        Measure.AtMost(
            -50,
            Si.Decibels(results.Get<FarFieldResult>("far").Rcs.Cast<double>().Max()),
            "largest echo in dB"
        );
    }

    /// <summary>Only the substrate is meshed, and the patch and its finite ground lie in the surface.</summary>
    [SkippableFact]
    public void APatchOnAClosedSurfaceRadiatesAllItsPower()
    {
        Needs.Time();
        var far = Cpu.Run(Patch(Integral) with { Monitors = [Pattern] }).Get<FarFieldResult>("far");
        Measure.AtMost(0.005, Math.Abs(far.Efficiency[0] - 1), "error of the power");
    }

    /// <summary>
    /// Orders that differ from cell to cell, with the iterative solver within. The second-order condition is the only
    /// one that is not exact.
    /// </summary>
    [SkippableTheory]
    [InlineData(FemOpenBoundary.SecondOrder, 0.1)]
    [InlineData(FemOpenBoundary.Robin, 0.03)]
    [InlineData(FemOpenBoundary.AsGiven, 0.03)]
    public void MixedOrdersRadiateAllThePower(FemOpenBoundary boundary, double bound)
    {
        Needs.Time();
        var settings = new FemSettings
        {
            OpenBoundary = boundary,
            BoundaryIntegral = boundary == FemOpenBoundary.AsGiven,
            Order = 1,
            MaxOrder = 3,
            Adapt = FemAdaptation.OneStep,
            AdaptPasses = 2,
            KeepMesh = boundary == FemOpenBoundary.AsGiven,
        };
        var whip = Octant(0.4, 4, settings) with
        {
            Sources = [],
            Ports = [new LumpedPort(default, (0.1, 0, 0.1), (0, 0, 1))],
            Monitors = [Pattern],
        };
        var results = Cpu.Run(settings.BoundaryIntegral ? Patch(settings) with { Monitors = [Pattern] } : whip);
        Measure.AtMost(bound, Math.Abs(results.Get<FarFieldResult>("far").Efficiency[0] - 1), $"{boundary}");
    }

    [Fact]
    public void TheIterativeSolverServesAsThePreconditioner()
    {
        var cavity = Cavity(Fft with { Order = 1 }) with { Band = new(0.9 * Physics.C0, Physics.C0) };
        cavity = cavity with { Monitors = [cavity.Monitors[0] with { Frequencies = [0.9 * Physics.C0, Physics.C0] }] };
        var iterated = Cpu.Run(cavity.With(settings => settings with { Solver = FemSolver.Iterative }));
        Measure.AtMost(1e-4, Distance(FarField(iterated), FarField(Cpu.Run(cavity))), "difference");
    }

    /// <summary>The graded bricks of a thin plate of vacuum have slender faces, and faces that all but touch.</summary>
    [SkippableFact]
    [Trait("Tier", "Long")]
    public void APrintedStripOnAClosedSurfaceScattersAsInMom()
    {
        Needs.Time();
        var board = new Box((-0.3, -0.1, -0.02), (0.3, 0.1, 0));
        var strip = new Problem
        {
            Band = new(Physics.C0, Physics.C0),
            Solver = new() { Method = "fem" },
            Domain = new() { Region = board, Boundaries = new(Boundary.Absorbing) },
            Mesh = new() { Cell = 0.2 },
            Methods = [Integral],
            Objects = [new("strip", new Box((-0.2, -0.05, 0), (0.2, 0.05, 0)), Material.Pec)],
            Sources = [new PlaneWave((1, 0, -2), (2, 0, 1))],
            Monitors = [Pattern],
        };
        var mom = Cpu.Run(
            strip with
            {
                Solver = new() { Method = "mom" },
                Domain = new(),
                Mesh = new() { Cell = 0.02 },
                Methods = [],
            }
        );
        Measure.AtMost(0.05, Distance(FarField(Cpu.Run(strip)), FarField(mom)), "difference");
    }

    [SkippableTheory]
    [InlineData(2)]
    [InlineData(3)]
    public void ADipoleInAClosedBoxRadiatesAllItsPower(int order)
    {
        Needs.Time();
        var far = Cpu.Run(Box(Integral with { Order = order }, 3)).Get<FarFieldResult>("far");
        Measure.AtMost(0.005, Math.Abs(far.Efficiency[0] - 1), $"error of the power at order {order}");

        // r·E = jkη₀·p·sin ψ/4π, and the dipole's x component is a third.
        double across = Math.Sqrt(
            Math.Pow(far.ETheta[0, 9, 0].Magnitude, 2) + Math.Pow(far.EPhi[0, 9, 0].Magnitude, 2)
        );
        Measure.AtMost(
            0.005,
            Measure.Relative(across, Physics.Eta0 / 2 * Math.Sqrt(8) / 3),
            $"error of the field at order {order}"
        );
    }

    /// <summary>Every cell touches the surface, so the dipole's false near field lies on it.</summary>
    [Fact]
    public void AClosedSurfaceKeepsThePowerUnderAStrongNearField() =>
        Measure.AtMost(
            0.001,
            Math.Abs(Cpu.Run(Box(Integral, 2)).Get<FarFieldResult>("far").Efficiency[0] - 1),
            "error of the power"
        );

    [SkippableTheory]
    [InlineData(2, 6)]
    [InlineData(3, 4)]
    public void TheRobinBoundaryIsExactCloseToADipole(int order, int cells)
    {
        Needs.Time();
        var octant = Octant(0.2, cells, Robin with { Order = order });
        octant = octant with { Monitors = [.. octant.Monitors, Pattern] };
        var results = Cpu.Run(octant);
        Measure.AtMost(0.02, FromDipole(octant, results), $"error at order {order}");
        Measure.AtMost(
            0.01,
            Math.Abs(results.Get<FarFieldResult>("far").Efficiency[0] - 1),
            $"error of the power at order {order}"
        );
        Assert.InRange((int)results.Summary.Details["boundary_iterations"], 1, 12);
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheRobinBoundaryConvergesToMie(int order)
    {
        Needs.Time();
        var mie = new Mie(0.2, Physics.C0);
        double Error(int divisions) =>
            FromMie(Cpu.Run(Ball(0.2, 0.35, divisions, divisions, Robin with { Order = order })), mie);
        var (coarse, fine) = (Error(2), Error(4));
        Measure.AtMost(order == 1 ? 0.1 : 0.005, fine, $"error at order {order}");
        Measure.Between(2 * order - 1, 2 * order + 1, Math.Log2(coarse / fine), $"rate at order {order}");
    }

    /// <summary>Adaptation leaves the boundary's cells alone, so two of the default size must do.</summary>
    [SkippableFact]
    public void TwoCellsToTheRobinBoundaryGiveTheEchoOfFour()
    {
        Needs.Time();
        Complex Echo(int room) =>
            Cpu.Run(
                Octant(0.125 * (1 + room), 1 + room, Robin) with
                {
                    Sources = [],
                    Monitors = [],
                    Ports = [new LumpedPort(default, (0.125, 0, 0.125), (0, 0, 1), 300)],
                }
            ).Network.S[0, 0, 0];
        Measure.AtMost(0.005, (Echo(2) - Echo(4)).Magnitude, "difference of S11");
    }

    /// <summary>Alfonzetti's kind of antenna: half of a patch in a ground plane, with a little air above.</summary>
    [SkippableFact]
    public void APatchHasOneImpedanceByRobinAndByTheAperture()
    {
        Needs.Time();
        var patch = Cpu.Example("cavity_patch") with { PortFrequencies = [6.4e9], Monitors = [] };
        var half = patch with
        {
            Mesh = new() { Cell = 0.002, Uniform = true },
            Domain = patch.Domain with
            {
                Region = new((-0.011, -0.001, -0.002), (0.011, 0.009, 0)),
                Boundaries = patch.Domain.Boundaries,
            },
            Objects = [patch.Objects[1] with { Shape = new Box((-0.009, 0.001, 0), (0.009, 0.007, 0)) }],
            Ports = [new LumpedPort((-0.003, 0.003, -0.002), (-0.003, 0.003, 0), (0, 0, 1))],
        };
        var open = half with
        {
            Domain = new()
            {
                Region = new((-0.015, -0.005, -0.002), (0.015, 0.013, 0.006)),
                Boundaries = new(Boundary.Absorbing) { ZMin = Boundary.Pec },
            },
            Objects =
            [
                new("ground", new Box((-0.015, -0.005, -0.002), (0.015, 0.013, 0)), Material.Pec),
                new("cavity", half.Domain.Region, Material.Vacuum),
                .. half.Objects,
            ],
            Methods = [Robin],
        };
        var (exact, iterated) = (Cpu.Run(half).Network.Z[0, 0, 0], Cpu.Run(open).Network.Z[0, 0, 0]);
        Measure.AtMost(0.05, (iterated / exact - 1).Magnitude, "difference of the impedance");
    }

    /// <summary>Each boundary through ILGPU in single precision, against the CPU's kernels in double.</summary>
    [SkippableTheory]
    [InlineData("overlay")]
    [InlineData("closed")]
    [InlineData("robin")]
    public void TheDevicesAgree(string boundary)
    {
        Needs.Time();
        var problem = boundary switch
        {
            "overlay" => Cavity(Fft with { Order = 1 }) with
            {
                Mesh = new() { Cell = 0.4, LinesX = [7.2] },
            },
            "closed" => Box(Integral with { Order = 1 }, 1),
            _ => Octant(0.2, 2, Robin with { Order = 1 }) with { Monitors = [Pattern] },
        };
        var single = problem with { Solver = problem.Solver with { Precision = Precision.Single } };
        var results = Simulation.Run(single, Cpu.Options with { Device = "reference" });
        Measure.AtMost(1e-3, Distance(FarField(results), FarField(Cpu.Run(problem))), boundary);
    }

    [Fact]
    public void WhatABoundaryCannotDoIsRefused()
    {
        var (box, modes) = (Box(Integral with { Order = 1 }, 3), new ResonanceMonitor("modes"));
        var robin = box with { Methods = [Robin with { Order = 1 }] };
        Problem Walled(Problem problem, Faces<Boundary> faces) =>
            problem with
            {
                Domain = problem.Domain with { Boundaries = faces },
            };
        (Problem Problem, string Message)[] refusals =
        [
            (Walled(box, new(Boundary.Absorbing) { ZMin = Boundary.Pec }), "meets a pec face"),
            (Walled(box, new(Boundary.Absorbing) { ZMin = Boundary.Pmc }), "has a magnetic wall"),
            (box with { Monitors = [modes] }, "Modes cannot be found"),
            (robin with { Monitors = [modes] }, "Modes cannot be found"),
            (box.With(settings => settings with { Sweep = FemSweep.Fast }), "has no fast sweep"),
            (box.With(settings => settings with { BoundaryTolerance = 0 }), "boundary_tolerance must"),
            (robin.With(settings => settings with { BoundaryIntegral = true }), "Remove one of them"),
            (Walled(robin, new(Boundary.Pec)), "needs an open face"),
            (Walled(robin, new(Boundary.Absorbing) { ZMin = Boundary.Pec, ZMax = Boundary.Pec }), "face each other"),
            (robin with { Sources = [new Dipole((2.05, 1.14, -2.85), (0, 0, 1))] }, "needs a free cell"),
        ];
        Assert.All(refusals, each => Assert.Contains(each.Message, Cpu.Refusal(each.Problem)));
    }

    private static Problem Patch(FemSettings settings)
    {
        var board = new Box((-0.24, -0.16, -0.02), (0.24, 0.16, 0));
        return Closed(board, Physics.C0, Physics.C0, new(0.08, 0.08, 0.02), settings) with
        {
            Domain = new() { Region = board, Boundaries = new(Boundary.Absorbing) },
            Objects =
            [
                new("substrate", board, new("laminate") { Epsilon = 2.2 }),
                new("ground", new Box(board.Min, (0.24, 0.16, -0.02)), Material.Pec),
                new("patch", new Box((-0.16, -0.08, 0), (0.16, 0.08, 0)), Material.Pec),
            ],
            Ports = [new LumpedPort((0.08, 0, -0.02), (0.08, 0.08, 0), (0, 0, 1))],
        };
    }

    private static double PanelAgainstCell(int slots, double[] frequencies)
    {
        Needs.Time();
        Problem At(Problem problem) =>
            problem with
            {
                Monitors = [problem.Monitors[0] with { Frequencies = frequencies }],
            };
        var cell = GpuCem.Formats.CaseFile.Load(
            Path.Combine(Needs.Repository, "datasets", "slot_radome", "periodic_cell.toml")
        );
        double[] endless = Cpu.Run(At(cell)).Get<ReflectionResult>("through").Transmittance,
            powers =
                Cpu.Run(At(Cpu.Example("slot_radome", $"parameters.slots={slots}"))).Get<FluxResult>("through").Power;
        double incident = slots * slots * 0.015 * 0.012 / (2 * Physics.Eta0);
        return powers.Zip(endless, (power, share) => Math.Abs(Si.Decibels(-power / incident / share))).Max();
    }
}
