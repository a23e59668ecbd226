using GpuCem.Tests.Examples;
using static GpuCem.Tests.Revolved.BorCases;

namespace GpuCem.Tests.Revolved;

/// <summary>The ogives of Hill and Van (2004).</summary>
public class OgiveTests
{
    private const double Inch = 0.0254;

    private static readonly Body TenFeet = Metal(Ogive(120 * Inch, 12 * Inch));

    [SkippableFact]
    [Example("ogive")]
    public void OgiveExampleHasConverged()
    {
        Needs.Time();
        var problem = Cpu.Example("ogive");
        var changes = Echoes(problem).Zip(Echoes(problem.With(order: 6)), (a, b) => Math.Abs(a - b));
        Measure.AtMost(0.01, changes.Average(), "mean dB");
    }

    /// <summary>
    /// At 5 GHz the echo misses the paper's −69.5 dBsm by more than the target of 1 dB. It lies in a null between the
    /// echoes of the two tips, so the last digits of the wavelength matter, and the paper does not give its c.
    /// </summary>
    [SkippableFact]
    [Trait("Tier", "Long")]
    public void TenFootOgiveSettlesInANullNearThePapersEcho()
    {
        Needs.Time();
        double Echo(double frequency, int order = 4) => Echoes(Watched([0], frequency, TenFeet).With(order))[0];
        double settled = Echo(5e9, order: 6);
        Measure.AtMost(0.01, Math.Abs(Echo(5e9) - settled), "dB from order 4 to 6");
        Measure.Between(-71.5, -69.5, settled, "dBsm at 5 GHz");
        Measure.Between(-69.5, -60, Echo(5.005e9), "dBsm at 5.005 GHz");
        Measure.Between(-70.5, -68.5, Echo(Physics.C0 / 0.06), "dBsm at 60 mm");
    }

    /// <summary>With the paper's exponent, from 9 to 22 unknowns in a wavelength.</summary>
    [SkippableFact]
    [Trait("Tier", "Long")]
    public void GradedOgiveConvergesMonotonically()
    {
        Needs.Time();
        var problem = Watched([0], 5e9, TenFeet);
        double settled = Echoes(problem.With(order: 6))[0];
        double[] errors =
        [
            .. new[] { 0.55, 0.7, 1, 1.4 }.Select(refine => Echoes(problem.With(2, 2, refine))[0] - settled),
        ];
        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.InRange(pair.Second / pair.First, 0, 1));
        Measure.Between(0, 3, Math.Abs(errors[0]), "dB on the coarsest mesh");
        Measure.AtMost(0.01, Math.Abs(errors[^1]), "dB on the finest mesh");
    }

    [SkippableFact]
    public void OgiveWithGapConvergesFasterWhenGraded()
    {
        Needs.Time();
        var groove = Polygon.Disk((0, 0, -Inch / 8), 2, 2 * Inch, 0.75 * Inch) with { Extrusion = (0, 0, Inch / 4) };
        var problem = Watched([0], 2e9, Metal(Ogive(10 * Inch, 2 * Inch).Subtract(groove)));
        double settled = Echoes(problem.With(order: 6, refine: 2))[1];
        double[] Errors(double grading) =>
            [.. new[] { 0.5, 1, 2 }.Select(refine => Echoes(problem.With(1, grading, refine))[1] - settled)];
        var (graded, even) = (Errors(2), Errors(1));
        Measure.Between(-80, -20, settled, "dBsm");
        Measure.AtMost(0.01, Math.Abs(Echoes(problem)[1] - settled), "dB on the default mesh");
        Measure.AtMost(0.5 * Math.Abs(even[^1]), Math.Abs(graded[^1]), "dB, graded");
        Measure.AtMost(1, Math.Abs(even[^1]), "dB, not graded");
        Assert.All(graded.Zip(graded.Skip(1)), pair => Assert.InRange(pair.Second / pair.First, 0, 1));
    }
}
