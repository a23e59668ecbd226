using GpuCem.Tests.Examples;
using MathNet.Numerics;
using static GpuCem.Tests.GuidedModes.Sections;

namespace GpuCem.Tests.GuidedModes;

/// <summary>The example <c>crystal_fibre</c>.</summary>
public class FibreTests
{
    private const double Telecom = Physics.C0 / 1.55e-6;

    [Fact]
    public void ARodHasItsExactMode()
    {
        const double F = Physics.C0 / 1.5e-6;
        Assert.Equal(1.18813748, RodIndex(F), 1e-8);
        var modes = Solve(Example("crystal_fibre", "rod"));
        var (group, dispersion) = Slopes(RodIndex, F);
        double error = Enumerable.Range(0, 2).Max(mode => (modes.EffectiveIndex[0, mode] - RodIndex(F)).Magnitude);
        Measure.AtMost(1e-6, error, "error");
        Assert.InRange(modes.EstimatedError[0, 0], error / 2, 1e-6);
        Assert.Equal(0, modes.Loss[0, 0]);
        Assert.Equal(group, modes.GroupIndex[0, 0], 1e-5);
        Measure.AtMost(1e-3, Measure.Relative(modes.Dispersion[0, 0], dispersion), "dispersion");
        Assert.True(modes.Polarization[0, 0] > 0.98 && modes.Polarization[0, 1] < 0.02);
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void ATighterToleranceIsMet()
    {
        Needs.Time();
        var modes = Solve(Example("crystal_fibre", "rod").With(rod => rod with { Count = 1, Tolerance = 2e-8 }));
        Measure.AtMost(2e-8, (modes.EffectiveIndex[0, 0] - RodIndex(modes.Frequency[0])).Magnitude, "error");
    }

    [SkippableFact]
    public void SixHolesLeakAsTheMultipoleMethodSays()
    {
        Needs.Time();
        var index = Solve(Example("crystal_fibre", "six_holes")).EffectiveIndex[0, 0];
        Measure.AtMost(1e-5, Math.Abs(index.Real - 1.445395), "index");
        Measure.AtMost(0.1, Measure.Relative(index.Imaginary, -3.2e-8), "loss");
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void ALeakyModeIsFoundWithNoIndexToLookNear()
    {
        Needs.Time();
        var index = Solve(Example("crystal_fibre", "six_holes").With(each => each with { Near = null })).EffectiveIndex[
            0,
            0
        ];
        Assert.Equal(1.445395, index.Real, 1e-5);
        Assert.Equal(1, index.Imaginary / -3.2e-8, 0.1);
    }

    [SkippableFact]
    [Example("crystal_fibre")]
    public void TwoCoresCoupleAsFiniteDifferencesSay()
    {
        Needs.Time();
        var modes = Solve(
            Cpu.Example("crystal_fibre").With(each => each with { Frequencies = [Telecom], Tolerance = 1e-5 })
        );
        var grid = Grid(nx: 80, ny: 52);
        double split =
            grid.Index(Silica(Telecom), Wavenumber(Telecom), (-1, 1), 1.419)
            - grid.Index(Silica(Telecom), Wavenumber(Telecom), (1, 1), 1.4165);
        Measure.AtMost(
            0.03,
            Measure.Relative(modes.CouplingLength[0, 0], Math.PI / Wavenumber(Telecom) / split),
            "error"
        );
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void TwoCoresHaveTheCouplingAndDispersionOfFiniteDifferences()
    {
        Needs.Time();
        var modes = Solve(Cpu.Example("crystal_fibre").With(each => each with { Frequencies = [Telecom] }));
        var grid = Grid(nx: 200, ny: 130);
        double Index(double f, int x, int y, double guess) => grid.Index(Silica(f), Wavenumber(f), (x, y), guess);
        var (evenX, evenY) = (Index(Telecom, -1, 1, 1.419), Index(Telecom, 1, -1, 1.419));
        var (oddX, oddY) = (Index(Telecom, 1, 1, 1.4165), Index(Telecom, -1, -1, 1.4165));
        double Coupling(int mode, double split) =>
            Measure.Relative(modes.CouplingLength[0, mode], Math.PI / Wavenumber(Telecom) / split);
        double dispersion = Slopes(f => f == Telecom ? evenX : Index(f, -1, 1, 1.419), Telecom).Dispersion;
        Measure.AtMost(0.01, Math.Max(Coupling(0, evenX - oddX), Coupling(1, evenY - oddY)), "coupling");
        Measure.AtMost(0.5, 1e6 * Math.Abs(modes.Dispersion[0, 0] - dispersion), "dispersion");
    }

    /// <summary>
    /// The birefringence from Yee's grid scatters by a fifth as the grid is changed, so it is no judge of that.
    /// </summary>
    [SkippableFact]
    [Trait("Tier", "Long")]
    public void TwoCoresInOneRingHaveTheBirefringenceOfMultipoles()
    {
        Needs.Time();
        const double Pitch = 2e-3,
            Radius = 0.7e-3;
        Complex[] holes =
        [
            .. new[] { -2.0, 0, 2 }.Select(x => (Complex)(x * Pitch)),
            .. from x in new[] { -1.5, -0.5, 0.5, 1.5 }
            from y in new[] { -1, 1 }
            select Pitch * new Complex(x, y * Math.Sqrt(3) / 2),
        ];
        var modes = Solve(
            Across(-6e-3, -4e-3, 6e-3, 4e-3, Telecom) with
            {
                Count = 4,
                Near = 1.4,
            },
            [
                (Bar(-1, -1, 1, 1), new Material("silica") { Epsilon = Silica(Telecom) }),
                .. holes.Select(hole => ((Shape)Rod(hole.Real, hole.Imaginary, Radius), Material.Vacuum)),
            ]
        );
        double scale = Wavenumber(Telecom) * Mm;
        var judge = new Multipoles(Array.ConvertAll(holes, hole => scale * hole), scale * Radius, Silica(Telecom));
        Complex[] found = [.. Enumerable.Range(0, 4).Select(mode => modes.EffectiveIndex[0, mode])];
        var exact = Array.ConvertAll(found, judge.Index);
        Measure.AtMost(2e-6, found.Zip(exact, (a, b) => (a - b).Magnitude).Max(), "index");
        Measure.AtMost(
            0.01,
            Measure.Relative(Math.Abs(modes.Birefringence[0]), (exact[0] - exact[1]).Real),
            "birefringence"
        );
    }

    [SkippableFact]
    public void OneCoreHasNoDispersionNearAMicrometre()
    {
        Needs.Time();
        var fibre = Cpu.Example("crystal_fibre");
        var core = fibre.Objects[^1] with { Shape = fibre.Objects[^1].Shape.Moved((-2e-6, 0, 0)) };
        var quarter = (fibre with { Objects = [.. fibre.Objects.SkipLast(2), core] }).With(each =>
            each with
            {
                Region = each.Region with { Min = default },
                Boundaries = new Faces<Boundary>(Boundary.Pec) with { YMin = Boundary.Pmc },
                Frequencies = [Physics.C0 / 0.95e-6, Physics.C0 / 1.01e-6],
                Count = 1,
            }
        );
        var dispersion = Solve(quarter).Dispersion;
        Measure.Between(
            0.97,
            0.99,
            0.95 + 0.06 * dispersion[0, 0] / (dispersion[0, 0] - dispersion[1, 0]),
            "wavelength"
        );
    }

    private static YeeModes Grid(int nx, int ny)
    {
        const double Pitch = 2e-6;
        double row = Pitch * Math.Sqrt(3) / 2;
        var holes =
            from j in Enumerable.Range(0, 4)
            from i in Enumerable.Range(0, 5)
            where (i, j) != (1, 0)
            select ((i + j % 2 / 2.0) * Pitch, j * row);
        return new(4 * Pitch, 3 * row, nx, ny, [.. holes], 0.4e-6);
    }

    /// <summary>HE11 of a rod of index 1.45 and radius 0.5 µm, from its characteristic equation.</summary>
    private static double RodIndex(double frequency)
    {
        const double Core = 1.45 * 1.45;
        double Mismatch(double n)
        {
            double size = Wavenumber(frequency) * 0.5e-6;
            var (u, w) = (size * Math.Sqrt(Core - n * n), size * Math.Sqrt(n * n - 1));
            double inside = SpecialFunctions.BesselJ(0, u) / SpecialFunctions.BesselJ(1, u) / u - 1 / (u * u);
            double outside = -SpecialFunctions.BesselK(0, w) / SpecialFunctions.BesselK(1, w) / w - 1 / (w * w);
            return (inside + outside) * (Core * inside + outside) - Math.Pow(n * (1 / (u * u) + 1 / (w * w)), 2);
        }

        return Root(Mismatch, 1.1, 1.3);
    }
}
