using static GpuCem.Tests.GuidedModes.Sections;

namespace GpuCem.Tests.GuidedModes;

/// <summary>The modes monitor against the closed forms of metal guides, lines and slabs.</summary>
public class GuideTests
{
    private const double A = 22.86,
        B = 10.16;

    private static readonly Faces<Boundary> Closed = Sides(Boundary.Pec, Boundary.Pec),
        Plates = Sides(Boundary.Pec, Boundary.Pmc);

    [Fact]
    public void AHollowGuideHasItsModesAboveAndUnderTheirCutOffs()
    {
        const double F = 17e9;
        var modes = Solve(Across(0, 0, A, B, F) with { Count = 6, Boundaries = Closed });
        (int M, int N)[] orders = [(1, 0), (2, 0), (0, 1), (1, 1), (1, 1), (3, 0)];
        var errors = orders.Select((order, i) => (modes.EffectiveIndex[0, i] - Hollow(order.M, order.N, F)).Magnitude);
        Measure.AtMost(1e-6, errors.Max(), "error");

        // TE11 and TM11 have one index, and are told apart.
        var index = Hollow(1, 1, F);
        Assert.Equal(1, (modes.Impedance[0, 3] * index / Eta0).Real, 1e-3);
        Assert.Equal(1, (modes.Impedance[0, 4] / index / Eta0).Real, 1e-3);

        var (group, dispersion) = Slopes(f => Hollow(1, 0, f).Real, F);
        Assert.Equal(group, modes.GroupIndex[0, 0], 1e-5);
        Assert.Equal(1, modes.Dispersion[0, 0] / dispersion, 1e-4);
        Assert.True(double.IsNaN(modes.GroupIndex[0, 5]));

        // One watt is ab·E²/4Z.
        double impedance = Eta0 / Hollow(1, 0, F).Real;
        double peak = Math.Sqrt(4 * impedance / (A * B * Mm * Mm));
        Assert.Equal(1, modes.E[0, 0, 0, 4, 4, 1].Real / peak, 1e-3);
        Assert.Equal(-1, modes.H[0, 0, 0, 4, 4, 0].Real * impedance / peak, 1e-3);
    }

    [Fact]
    public void ACopperGuideHasItsLossWhenItIsMovedTurnedAndCutFromABlock()
    {
        const double F = 10e9;
        Shape Placed(Shape shape) =>
            shape.Rotated((0, 0, 1), 31).Rotated((1, 0, 0), 90).Moved(Mm * new Vec3(300, 7, -40));
        var pipe = Bar(-13, -7, 13, 7).Subtract(Bar(-A / 2, -B / 2, A / 2, B / 2));
        var monitor = new ModesMonitor("guide", new(Mm * new Vec3(285, 7, -53), Mm * new Vec3(315, 7, -27)))
        {
            Frequencies = [F],
            Direction = (0, -1, 0),
            Near = 0.7,
            Tolerance = 1e-4,
            Samples = 9,
        };
        var modes = Solve(monitor, (Placed(pipe), Material.Copper));
        double index = Hollow(1, 0, F).Real;
        double exact = Resistance(F) / (Eta0 * B * Mm * index) * (1 + 2 * B / A * (1 - index * index));
        Measure.AtMost(1e-3, Measure.Relative(modes.Loss[0, 0], 20 / Math.Log(10) * exact), "error");
        Assert.Equal(index, modes.EffectiveIndex[0, 0].Real, 2e-4);

        // The power flows down y.
        Complex Part(Complex[,,,,,] field, int axis) => field[0, 0, 4, 0, 4, axis];
        Assert.True((Part(modes.E, 2) * Part(modes.H, 0) - Part(modes.E, 0) * Part(modes.H, 2)).Real < 0);
    }

    [Fact]
    public void ACoaxialLineHasItsImpedanceAndLoss()
    {
        const double F = 1e9;
        var filling = new Material("ptfe") { Epsilon = 2.1, LossTangent = 2e-4 };
        var modes = Solve(
            Across(-2, -2, 2, 2, F),
            (Bar(-2, -2, 2, 2), Material.Copper),
            (Rod(0, 0, 1.5), filling),
            (Rod(0, 0, 0.45), Material.Copper)
        );
        double shape = Math.Log(1.5 / 0.45) / (2 * Math.PI);
        var wall = new Complex(1, 1) * Resistance(F) / (2 * Math.PI * Mm) * (1 / 1.5 + 1 / 0.45);
        var series = new Complex(0, Wavenumber(F) * Eta0 * shape) + wall;
        var shunt = new Complex(0, Wavenumber(F) / Eta0 / shape) * filling.Permittivity(F);
        var index = Complex.Sqrt(-series * shunt) / Wavenumber(F);
        Measure.AtMost(1e-6, (modes.EffectiveIndex[0, 0] / index - 1).Magnitude, "index");
        Measure.AtMost(1e-5, (modes.Impedance[0, 0] / Complex.Sqrt(series / shunt) - 1).Magnitude, "impedance");
    }

    [SkippableTheory]
    [InlineData(1e6)]
    [InlineData(1e3)]
    public void CoupledStripsHaveCohnsImpedancesAtAnyLowFrequency(double frequency)
    {
        Needs.Time();
        var modes = Solve(
            Across(-8, -1, 8, 1, frequency) with
            {
                Count = 2,
                Boundaries = Closed,
            },
            (Bar(-8, -1, 8, 0), new Material("lower") { Epsilon = 3 }),
            (Bar(-1.25, 0, -0.25, 0), Material.Pec),
            (Bar(0.25, 0, 1.25, 0), Material.Pec)
        );

        // With the strips on the interface, both modes see the mean permittivity.
        double Cohn(double k) => Eta0 / 4 / Math.Sqrt(2) * Mean(Math.Sqrt(1 - k * k)) / Mean(k);
        var (narrow, wide) = (Math.Tanh(Math.PI / 4), Math.Tanh(1.5 * Math.PI / 4));
        var (even, odd) = (Cohn(narrow * wide), Cohn(narrow / wide));
        Assert.Equal(Math.Sqrt(2), modes.EffectiveIndex[0, 0].Real, 1e-6);
        double[] found = [.. new[] { modes.Impedance[0, 0].Real, modes.Impedance[0, 1].Real }.Order()];
        Measure.AtMost(1e-3, Math.Max(Measure.Relative(found[0], odd), Measure.Relative(found[1], even)), "error");
    }

    [Theory]
    [InlineData(false, 1, 2.92353)]
    [InlineData(false, -1, 2.92353)]
    [InlineData(true, 1, 2.20961)]
    [InlineData(true, -1, 2.29977)]
    public void AFerriteSlabIsNotReciprocalOnMetal(bool isOnMetal, int sense, double published)
    {
        const double F = 33e9;
        var ferrite = new Material("ferrite")
        {
            Epsilon = 12.5,
            Ferrite = new(397.9e3, (0, 2e6, 0)) { G = 2.11 },
        };
        var monitor = Across(isOnMetal ? 0 : -2, 0, 3, 0.5, F) with
        {
            Direction = (0, 0, sense),
            Boundaries = Sides(Boundary.Pml, Boundary.Pec) with { XMin = isOnMetal ? Boundary.Pec : Boundary.Pml },
        };
        double found = Solve(monitor, (Bar(0, 0, 1, 0.5), ferrite)).EffectiveIndex[0, 0].Real;
        Measure.AtMost(1e-5, Math.Abs(found - published), "error");
        if (isOnMetal)
        {
            // Hz is continuous at the open face, which fixes which direction is the slower.
            var (mu, kappa) = (ferrite.Ferrite.Polder(F).Mu.Real, ferrite.Ferrite.Polder(F).Kappa.Real);
            double Mismatch(double n)
            {
                double inside = Math.Sqrt(12.5 * (mu - kappa * kappa / mu) - n * n);
                double outside = Math.Sqrt(n * n - 1) * (mu * mu - kappa * kappa);
                return sense * kappa * n + mu * inside / Math.Tan(inside * Wavenumber(F) * Mm) + outside;
            }

            Assert.Equal(Root(Mismatch, 2, 2.5), found, 3e-6);
        }
    }

    [SkippableFact]
    public void ARoundPipeInOpenSpaceHasOnlyTheModesInsideIt()
    {
        Needs.Time();
        const double F = 20e9;
        var modes = Solve(
            Across(-12, -12, 12, 12, F) with
            {
                Count = 8,
            },
            (Rod(0, 0, 11), Material.Pec),
            (Rod(0, 0, 10), Material.Vacuum)
        );
        double[] zeros =
        [
            1.84118378,
            1.84118378,
            2.40482556,
            3.05423693,
            3.05423693,
            3.83170597,
            3.83170597,
            3.83170597,
        ];
        var exact = zeros.Select(zero => Math.Sqrt(1 - Math.Pow(zero / (Wavenumber(F) * 10 * Mm), 2)));
        Measure.AtMost(
            1e-6,
            exact.Select((index, mode) => (modes.EffectiveIndex[0, mode] - index).Magnitude).Max(),
            "error"
        );
    }

    [SkippableFact]
    public void AThinWireFillsWithCurrentAtLowFrequencies()
    {
        Needs.Time();
        double[] frequencies = [1e3, 1e5, 1e10];
        var modes = Solve(
            Across(-1, -1, 1, 1, 0) with
            {
                Frequencies = frequencies,
                Boundaries = Closed,
            },
            (Bar(-1, -1, 1, 1), Material.Pec),
            (Rod(0, 0, 0.9), Material.Vacuum),
            (Rod(0, 0, 0.2), Material.Copper)
        );
        double shape = Math.Log(0.9 / 0.2) / (2 * Math.PI);
        foreach (var (f, frequency) in frequencies.Index())
        {
            // n² is the whole inductance over the outer one, with the wire's own from Bessel's functions.
            var inner = SurfaceImpedance.Of(Material.Copper).OfRod(0.2 * Mm, frequency) / (2 * Math.PI * 0.2 * Mm);
            var index = Complex.Sqrt(1 + inner / shape);
            Assert.InRange((modes.EffectiveIndex[f, 0] / index - 1).Magnitude, 0, 1e-5);
            Assert.InRange((modes.Impedance[f, 0] / (index * Eta0 * shape) - 1).Magnitude, 0, 1e-4);
        }
    }

    [SkippableFact]
    public void APlasmonIsFoundAboveTheIndexOfLight()
    {
        Needs.Time();
        const double F = 4e14;
        var plasma = new Material("plasma") { Poles = [new DrudePole(2.4 * F, 0.02 * F)] };
        var monitor = Across(-2e-4, 0, 2e-4, 1e-4, F) with { Boundaries = Sides(Boundary.Pml, Boundary.Pmc) };
        var modes = Solve(monitor, (Bar(-1, -1, 0, 1), plasma));
        var epsilon = plasma.Permittivity(F);
        Assert.InRange((modes.EffectiveIndex[0, 0] - Complex.Sqrt(epsilon / (epsilon + 1))).Magnitude, 0, 2e-6);
    }

    [Fact]
    public void ATiltedCrystalBetweenPlatesHasTheIndexOfItsFieldAcrossThem()
    {
        // Ez is zero, while Dz and the phase across the gap are not.
        var crystal = new Material("crystal") { Epsilon = new(4, 2, 3), EpsilonOffDiagonal = new(0, 1.2, 0) };
        var modes = Solve(Across(0, 0, 3, 1, 10e9) with { Boundaries = Plates }, (Bar(0, 0, 3, 1), crystal));
        Assert.Equal(2, modes.EffectiveIndex[0, 0].Real, 1e-6);
    }

    [Fact]
    public void AFilmAlongAGuideSolvesItsTransverseResonance()
    {
        const double F = 10e9,
            Ohms = 2000;
        var film = new Material("film") { SheetResistance = Ohms };
        var modes = Solve(Across(0, 0, A, B, F) with { Boundaries = Closed }, (Bar(A / 2, 0, A / 2, B), film));

        // 2·κ·cot(κa/2) = −j·k₀·η₀/R, with κ = k₀·q.
        double half = Wavenumber(F) * A * Mm / 2;
        Complex q = Math.PI / 2 / half;
        for (int step = 0; step < 100; step++)
        {
            q = (Math.PI / 2 + Complex.Atan(new Complex(0, Eta0 / Ohms / 2) / q)) / half;
        }

        Measure.AtMost(1e-6, (modes.EffectiveIndex[0, 0] - Complex.Sqrt(1 - q * q)).Magnitude, "error");
    }

    [Theory]
    [InlineData(1e10)]
    [InlineData(1e5)]
    public void EachFaceOfACopperSheetCarriesItsOwnCurrent(double frequency)
    {
        // The sheet is the top plate of one gap, and the bottom plate of another that is far wider.
        var modes = Solve(
            Across(0, 0, 4, 1, frequency) with
            {
                Boundaries = Plates,
            },
            (Bar(0, 0, 1, 1), new Material("filling") { Epsilon = 4 }),
            (Bar(1, 0, 1, 1), Material.Copper)
        );
        var series = new Complex(1, -1) * Resistance(frequency) / (Wavenumber(frequency) * Eta0 * Mm);
        Assert.InRange((modes.EffectiveIndex[0, 0] - 2 * Complex.Sqrt(1 + series)).Magnitude, 0, 2e-6);
    }

    [Fact]
    public void ASellmeierTableHasItsFormulasDispersion()
    {
        var fibre = Example("crystal_fibre", "crystal_fibre");
        double[] frequencies = [.. new[] { 0.6e-6, 1.0e-6, 1.27e-6, 1.55e-6 }.Select(wave => Physics.C0 / wave)];
        var monitor = Across(0, 0, 1e-4, 1e-4, 0) with { Boundaries = Plates, Frequencies = frequencies };
        var modes = Solve(monitor, (Bar(0, 0, 1e-4, 1e-4), fibre.Objects[0].Material));
        var exact = Array.ConvertAll(frequencies, frequency => Slopes(f => Math.Sqrt(Silica(f)), frequency));
        Assert.All(exact.Index(), each => Assert.Equal(each.Item.Group, modes.GroupIndex[each.Index, 0], 1e-6));
        double worst = exact.Select((each, f) => Math.Abs(each.Dispersion - modes.Dispersion[f, 0])).Max();
        Measure.AtMost(0.05, 1e6 * worst, "error");
    }

    /// <summary>The makers' glasses have a formula for n, and a few rows of k.</summary>
    [Fact]
    public void RowsOfLossLeaveAGlassItsFormulasDispersion()
    {
        using var scratch = new Scratch();
        string path = scratch.Write(
            "glass.yml",
            File.ReadAllText(Path.Combine(Needs.Repository, "datasets", "crystal_fibre", "silica.yml"))
                + "  - type: tabulated k\n    data: |\n        0.5 0\n        1.06 1e-8\n        1.53 1e-7\n        2 0\n"
        );
        double[] frequencies = [Physics.C0 / 1.064e-6, Physics.C0 / 1.53e-6];
        var monitor = Across(0, 0, 1e-4, 1e-4, 0) with { Boundaries = Plates, Frequencies = frequencies };
        var modes = Solve(monitor, (Bar(0, 0, 1e-4, 1e-4), GpuCem.Formats.RefractiveIndexFile.Read(path, null, null)));
        foreach (var (f, frequency) in frequencies.Index())
        {
            Assert.Equal(Slopes(at => Math.Sqrt(Silica(at)), frequency).Dispersion, modes.Dispersion[f, 0], 0.05e-6);
        }
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void TouchingAndOverlappingShapesMeshInAnyPosition()
    {
        Needs.Time();
        var (glass, other) = (new Material("glass") { Epsilon = 4 }, new Material("other") { Epsilon = 2.5 });
        (Shape Shape, Material Material)[] heap =
        [
            (Bar(-3, -2, 3, -1), other),
            (Rod(0, 0, 1), glass),
            (Rod(2, 0, 1), other),
            (Rod(0.5, 0, 0.5), other),
            (new Sphere(Mm * new Vec3(-1.2, 0.4, 0.3), 0.8 * Mm).Subtract(Bar(-3, 0.8, 0, 2)), glass),
        ];
        double IndexAt(double degrees) =>
            Solve(
                Across(-5, -5, 5, 5, 80e9) with
                {
                    Tolerance = 1e-5,
                },
                [.. heap.Select(each => (each.Shape.Rotated((0, 0, 1), degrees), each.Material))]
            )
                .EffectiveIndex[0, 0]
                .Real;
        Assert.Equal(IndexAt(0), IndexAt(37), 3e-5);
    }

    private static Complex Hollow(int m, int n, double frequency)
    {
        double cutoff = Math.PI / Mm * double.Hypot(m / A, n / B) / Wavenumber(frequency);
        return cutoff < 1 ? Math.Sqrt(1 - cutoff * cutoff) : new Complex(0, -Math.Sqrt(cutoff * cutoff - 1));
    }

    private static double Resistance(double frequency) => Math.Sqrt(Math.PI * frequency * Physics.Mu0 / 5.8e7);

    /// <summary>The arithmetic–geometric mean of 1 and k, which is π/2K′(k).</summary>
    private static double Mean(double k) =>
        Enumerable.Range(0, 10).Aggregate((A: 1.0, B: k), (m, _) => ((m.A + m.B) / 2, Math.Sqrt(m.A * m.B))).A;
}
