using GpuCem.Tests.Examples;
using static GpuCem.Tests.Revolved.BorCases;

namespace GpuCem.Tests.Revolved;

/// <summary>The ogives of Hill and Van (2004).</summary>
public class OgiveTests
{
    private const double Inch = 0.0254;

    private static readonly Body TenFeet = Metal(Ogive(120 * Inch, 12 * Inch));

    [Fact]
    [Example("ogive")]
    public void ExampleHasConverged()
    {
        var problem = Cpu.Example("ogive");
        var changes = Echoes(problem).Zip(Echoes(problem.With(order: 6)), (a, b) => Math.Abs(a - b));
        Measure.AtMost(0.01, changes.Average(), "mean dB");
    }

    [Fact]
    public void TenFootOgiveMeetsThePaper() => Measure.Between(-70.5, -68.5, Echoes(Watched([0], 5e9, TenFeet))[0], "dBsm");

    /// <summary>With the paper's exponent, from 6 to 16 unknowns in a wavelength.</summary>
    [SkippableFact]
    public void GradedOgiveConvergesMonotonically()
    {
        Needs.Time();
        var problem = Watched([0], 5e9, TenFeet);
        double settled = Echoes(problem)[0];
        double[] refinements = [0.4, 0.55, 0.75, 1];
        double[] errors = [.. refinements.Select(refine => Echoes(problem.With(2, 2, refine))[0] - settled)];
        foreach (var (refine, error) in refinements.Zip(errors))
        {
            Measure.AtMost(10, Math.Abs(error), $"dB at refine {refine}");
        }

        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.InRange(pair.Second / pair.First, 0, 1));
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
