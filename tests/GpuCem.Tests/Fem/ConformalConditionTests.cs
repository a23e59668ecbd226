using GpuCem.Tests.Examples;
using static GpuCem.Tests.Fem.FemCases;
using static GpuCem.Tests.Fem.OpenCases;

namespace GpuCem.Tests.Fem;

public class ConformalConditionTests
{
    private static readonly FemSettings Second = new() { OpenBoundary = FemOpenBoundary.SecondOrder };

    /// <summary>
    /// Between a metal and a magnetic wall, the lowest wave meets the open end at 50°. Its admittance is cos θ for TE
    /// and 1/cos θ for TM, and the condition's is 1 ∓ sin²θ/2.
    /// </summary>
    [Theory]
    [InlineData(true, 1, 24, 0)]
    [InlineData(false, 1, 24, 0)]
    [InlineData(true, 2, 4, 0)]
    [InlineData(false, 2, 4, 0)]
    [InlineData(false, 3, 2, 0)]
    [InlineData(true, 2, 4, 50)]
    [InlineData(false, 2, 4, 50)]
    public void APlaneReflectsAsItsSymbolSays(bool isTe, int order, int cells, double exactAt)
    {
        const double Length = 2,
            First = 1;
        var (sine, cosine) = double.SinCosPi(50.0 / 180);
        var (width, step) = (1 / (4 * sine), 1.0 / (3 * cells));
        var sides = isTe ? Boundary.Pec : Boundary.Pmc;
        var guide = Closed(
            new(default, (width, 0.1, Length)),
            Physics.C0,
            Physics.C0,
            new(width / cells, 0.1, step),
            Second with
            {
                Order = order,
                AbsorberAngle = exactAt,
            }
        );
        var results = Cpu.Run(
            guide with
            {
                Domain = guide.Domain with
                {
                    Boundaries = new(Boundary.Pec, Boundary.Pmc, sides, sides, Boundary.Pec, Boundary.Absorbing),
                },
                Sources = [new Dipole((0.4 * width, 0.05, 0.2), isTe ? (0, 1, 0) : (1, 0, 0))],
                Monitors =
                [
                    .. Enumerable.Range(0, 3).Select(i => new Probe($"p{i}", (0.3 * width, 0.05, First + i / 3.0))),
                ],
            }
        );
        Complex[] e =
        [
            .. Enumerable.Range(0, 3).Select(i => results.Get<ProbeResult>($"p{i}").ESpectrum[0, isTe ? 1 : 0]),
        ];
        var turn = Complex.FromPolarCoordinates(1, Math.Acos(((e[0] + e[2]) / (2 * e[1])).Real));
        var reflection = (e[1] - e[0] / turn) / (e[0] * turn - e[1]) * Complex.Pow(turn, 2 * 3 * (Length - First));
        var (wave, wall) = isTe ? (cosine, 1 - sine * sine / 2) : (1 / cosine, 1 + sine * sine / 2);
        double expected = exactAt == 0 ? (wave - wall) / (wave + wall) : 0;
        Measure.AtMost(
            0.003,
            (reflection - expected).Magnitude,
            $"error of {expected:F3} for {(isTe ? "TE" : "TM")} at order {order}"
        );
    }

    [Fact]
    public void ASphereFollowsMieFarBetterThanAtFirstOrder()
    {
        var mie = new Mie(0.25, Physics.C0);
        double first = FromMie(Cpu.Run(Ball(0.25, 0.5, 4, 2, new())), mie),
            second = FromMie(Cpu.Run(Ball(0.25, 0.5, 4, 2, Second)), mie);
        Measure.AtMost(0.1, first, "first order");
        Measure.AtMost(Math.Min(0.015, first / 3), second, "second order");
    }

    /// <summary>The probes lie close to the faces, edges and corner, where the condition is at its worst.</summary>
    [Fact]
    public void ABoxFollowsADipoleBetterThanAtFirstOrder()
    {
        var (plain, conformal) = (Octant(0.6, 5, new()), Octant(0.6, 5, Second));
        double first = FromDipole(plain, Cpu.Run(plain));
        Measure.AtMost(0.3, first, "first order");
        Measure.AtMost(0.8 * first, FromDipole(conformal, Cpu.Run(conformal)), "second order");
    }

    /// <summary>The fast sweep and the iterative solver work with its terms as with any others.</summary>
    [Fact]
    public void EverySolverGivesTheSameImpedance()
    {
        var whip = Octant(0.4, 4, Second with { Order = 1 }) with
        {
            Band = new(0.8 * Physics.C0, Physics.C0),
            Sources = [],
            Monitors = [],
            Ports = [new LumpedPort(default, (0, 0, 0.1), (0, 0, 1))],
            PortFrequencies = Spacing.Linear(0.8 * Physics.C0, Physics.C0, 5),
        };
        Complex[] Impedances(FemSweep sweep, FemSolver solver) =>
            Cpu.Run(whip.With(settings => settings with { Sweep = sweep, Solver = solver })).Network.Z.Trace(0, 0);
        var direct = Impedances(FemSweep.Discrete, FemSolver.Direct);
        Measure.AtMost(1e-4, Worst(Impedances(FemSweep.Fast, FemSolver.Direct), direct), "fast sweep");
        Measure.AtMost(1e-4, Worst(Impedances(FemSweep.Discrete, FemSolver.Iterative), direct), "iterative");
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void TheReportsConeSphereFollowsMom() => CompareWithMom(1.5, 8);

    [SkippableFact]
    [Example("cone_sphere")]
    public void ASmallConeSphereFollowsMom() =>
        CompareWithMom(
            1.5,
            8,
            "parameters.radius=20",
            "parameters.apex=60",
            "parameters.gap=30",
            "objects.tip.cell=20",
            "monitors.radar.theta.count=19"
        );

    private static void CompareWithMom(double bound, int momCells, params string[] settings)
    {
        Needs.Time();
        Needs.Program("gmsh");
        double[] Decibels(params string[] more) =>
            Cpu.Run(Cpu.Example("cone_sphere", [.. settings, .. more])).Get<MonostaticResult>("radar") is var radar
                ? [.. radar.ThetaTheta.Cast<double>().Concat(radar.PhiPhi.Cast<double>()).Select(Si.Decibels)]
                : null;
        double[] errors =
        [
            .. Decibels()
                .Zip(Decibels("solver.method=mom", $"mesh.cells_per_wavelength={momCells}"), (a, b) => Math.Abs(a - b)),
        ];
        string test =
            settings.Length == 0 ? nameof(TheReportsConeSphereFollowsMom) : nameof(ASmallConeSphereFollowsMom);
        Measure.AtMost(bound, errors.Average(), "mean error in dB", test);

        // The bound is on the mean of the two, so neither can exceed twice that.
        Measure.AtMost(2 * bound, errors[..(errors.Length / 2)].Average(), "mean error of theta-theta in dB", test);
        Measure.AtMost(2 * bound, errors[(errors.Length / 2)..].Average(), "mean error of phi-phi in dB", test);
    }
}
