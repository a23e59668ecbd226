using GpuCem.Tests.Examples;
using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

public class FemRadiationTests
{
    private static readonly FarFieldMonitor Pattern = new("far", Spacing.Linear(0, 180, 37), [0, 90]);

    /// <summary>A slot of 0.6 by 0.3 wavelengths over a lossless cavity.</summary>
    private static Problem Slot(FemSettings settings) =>
        Closed(new((0, 0, -0.2), (0.6, 0.3, 0)), Physics.C0, Physics.C0, 0.1, settings with { BoundaryIntegral = true })
            is var box
            ? box with
            {
                Domain = box.Domain with { Boundaries = new(Boundary.Pec) { ZMax = Boundary.Absorbing } },
            }
            : null;

    private static Problem Corner(double size, Boundary open) =>
        Closed(new((0, 0, 0), (size, size, size)), Physics.C0, Physics.C0, new(0.17, 0.17, 0.085)) is var box
            ? box with
            {
                Domain = box.Domain with
                {
                    Boundaries = new(Boundary.Pmc, open, Boundary.Pmc, open, Boundary.Pec, open),
                },
                Sources = [new Dipole((0, 0, 0), (0, 0, 1))],
                Monitors = [new FarFieldMonitor("far", [45, 90, 135], [210])],
            }
            : null;

    [SkippableFact]
    public void DielectricSphereFollowsMie()
    {
        Needs.Time();
        Needs.Program("gmsh");
        var results = Cpu.Run(
            new Problem
            {
                Band = new(Physics.C0, Physics.C0),
                Solver = new() { Method = "fem" },
                Domain = new() { Region = new Box(default, default).Grown(0.35) },
                Mesh = new() { Cell = 0.2 },
                Objects = [new("ball", new Sphere(default, 0.2), new("glass") { Epsilon = 2.56 }) { Cell = 0.1 }],
                Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))],
                Monitors = [Pattern, new MonostaticMonitor("radar", [40], [10])],
            }
        );
        var mie = new Mie(0.2, Physics.C0, 2.56);
        Measure.AtMost(0.3, mie.MeanError(results.Get<FarFieldResult>("far"), 0), "mean error in dB");
        Measure.AtMost(
            0.5,
            Math.Abs(Si.Decibels(results.Get<MonostaticResult>("radar").PhiPhi[0, 0, 0] / mie.Rcs(180, 0))),
            "error of the echo in dB"
        );
    }

    /// <summary>
    /// A quarter of the space above a ground plane, between two magnetic walls, with the dipole on their corner. Its
    /// far field does not depend on what the boundary reflects, but the power that it gives does.
    /// </summary>
    [Theory]
    [InlineData(Boundary.Pml, 0.02)]
    [InlineData(Boundary.Absorbing, 0.1)]
    public void DipoleOnAGroundPlaneHasItsFarFieldAndPower(Boundary open, double bound)
    {
        var far = Cpu.Run(Corner(0.5, open)).Get<FarFieldResult>("far");

        // It is its own image, so r·E = jkη₀·p·sin θ/4π.
        Measure.AtMost(
            0.02,
            Worst(
                [far.ETheta[0, 0, 0], far.ETheta[0, 1, 0]],
                [new(0, Physics.Eta0 / 2 * Math.Sqrt(0.5)), new(0, Physics.Eta0 / 2)]
            ),
            "error of the field"
        );
        Measure.AtMost(0.01, Measure.Relative(far.Directivity[0, 1, 0], 3), "error of the directivity");
        Measure.AtMost(bound, Math.Abs(far.Efficiency[0] - 1), $"error of the power with {open}");
        Assert.Equal(0, far.Directivity[0, 2, 0]);
    }

    [Fact]
    public void MetalBlockAcrossTheDomainIsAGroundPlane()
    {
        var corner = Corner(0.5, Boundary.Absorbing);
        var results = Cpu.Run(
            corner with
            {
                Domain = corner.Domain with { Region = new((0, 0, -0.5 / 6), (0.5, 0.5, 0.5)) },
                Objects = [new("ground", new Box((0, 0, -0.5 / 6), (0.5, 0.5, 0)), Material.Pec)],
            }
        );
        Assert.Empty(results.Summary.Warnings);
        Measure.AtMost(
            0.01,
            Measure.Relative(results.Get<FarFieldResult>("far").Directivity[0, 1, 0], 3),
            "error of the directivity"
        );
    }

    [Fact]
    public void BoundaryThatIsTooCloseIsWarnedOf() =>
        Assert.Contains(Cpu.Run(Corner(0.17, Boundary.Absorbing)).Summary.Warnings, warning =>
            warning.Contains("power into the open boundary")
        );

    /// <summary>A strip in a magnetic wall does not make that wall a ground plane.</summary>
    [Fact]
    public void SheetInAPlaneOfSymmetryKeepsItsImage()
    {
        var strip = new Body("strip", new Box((0, 0, 0.085), (0.17, 0, 0.17)), Material.Pec);
        var far = Cpu.Run(
                Corner(0.5, Boundary.Absorbing) with
                {
                    Objects = [strip],
                    Monitors = [new FarFieldMonitor("far", [90], [0, 60, -60])],
                }
            )
            .Get<FarFieldResult>("far");
        Assert.True(far.Directivity[0, 0, 0] > 1);
        Assert.Equal(far.Directivity[0, 0, 1], far.Directivity[0, 0, 2], 1e-9);
    }

    [Fact]
    public void DefaultDomainHasAMarginOfAQuarterWave()
    {
        var open = Corner(0.5, Boundary.Pml) with { Domain = new(), Mesh = new() };

        // Five cells of about a tenth of a wavelength, and two layers of three.
        Assert.Equal(11 * 11 * 11, Cpu.Check(open).Cells);
    }

    /// <summary>
    /// What a dipole in the cavity sends in a direction is what a wave from there brings to the dipole.
    /// </summary>
    [Theory]
    [InlineData(FemSolver.Direct)]
    [InlineData(FemSolver.Iterative)]
    public void ApertureIsReciprocalAndConservesPower(FemSolver solver)
    {
        var (slot, at, frame) = (Slot(new() { Solver = solver }), new Vec3(0.23, 0.12, -0.13), Vec3.Spherical(35, 70));
        var far = Cpu.Run(
                slot with
                {
                    Sources = [new Dipole(at, (0, 1, 0))],
                    Monitors = [new FarFieldMonitor("far", [35], [70])],
                }
            )
            .Get<FarFieldResult>("far");
        var probe = Cpu.Run(
                slot with
                {
                    Sources = [new PlaneWave(-frame.Radial, frame.Theta)],
                    Monitors = [new Probe("p", at)],
                }
            )
            .Get<ProbeResult>("p");
        Measure.AtMost(1e-4, Math.Abs(far.Efficiency[0] - 1), "error of the power");
        Measure.AtMost(
            1e-4,
            Worst([far.ETheta[0, 0, 0]], [new Complex(0, -Physics.Eta0 / 2) * probe.ESpectrum[0, 1]]),
            "error of reciprocity"
        );
    }

    [SkippableFact]
    [Example("cavity_patch")]
    [Trait("Tier", "Long")]
    public void PatchResonatesAlikeByIntegralAbsorberAndFdtd()
    {
        Needs.Time();
        var patch = Cpu.Example("cavity_patch");
        var exact = Cpu.Run(patch);
        Measure.AtMost(0.01, Math.Abs(exact.Get<FarFieldResult>("pattern").Efficiency[0] - 1), "error of the power");

        // Half of the same antenna, in a ground plane that runs on through the absorbing layers.
        var open = patch with
        {
            Domain = new()
            {
                Region = new((-0.017, 0, -0.002), (0.017, 0.015, 0.008)),
                Boundaries = new(Boundary.Pml) { YMin = Boundary.Pmc, ZMin = Boundary.Pec },
            },
            Objects = [new("ground", new Box((-0.017, 0, -0.002), (0.017, 0.015, 0)), Material.Pec), .. patch.Objects],
            Methods = [],
            Monitors = [],
        };
        double[] peaks =
        [
            Peak(exact),
            Peak(Cpu.Run(open)),
            Peak(
                Cpu.Run(
                    open with
                    {
                        Solver = new() { Method = "fdtd" },
                        Mesh = new() { Cell = 0.0005 },
                    }
                )
            ),
        ];
        Measure.AtMost(0.015, peaks.Max() / peaks.Min() - 1, $"spread of {string.Join(", ", peaks)}");
        Measure.AtMost(
            0.005,
            Measure.Relative(Modes(patch with { Ports = [] }).Frequency.Single(), peaks[0]),
            "distance of the free mode from the peak"
        );
    }

    [SkippableFact]
    [Example("conformal_patch")]
    public void PatchOnASphereFollowsTheCavityModel()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("conformal_patch"));
        Measure.AtMost(0.03, Measure.Relative(Peak(results), 4.14e9), "error of the resonance");
        Measure.AtMost(0.03, Math.Abs(results.Get<FarFieldResult>("pattern").Efficiency[0] - 1), "error of the power");
    }
}
