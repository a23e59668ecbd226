namespace GpuCem.Solvers.Inversion;

/// <summary>Chooses the weight of the penalty for one step of an inversion.</summary>
internal static class WeightChoice
{
    /// <summary>The share of the data that no model of pixels is trusted to explain.</summary>
    public const double ModelError = 0.01;

    /// <summary>The share of a residual that a linear step is not trusted to explain.</summary>
    private const double StepError = 0.1;

    /// <summary>A residual that only just reaches the limits does so at a weight that is far too small.</summary>
    private const double WellInside = 0.8;

    /// <summary>Ten to a decade, from the largest.</summary>
    public static double[] Trials { get; } =
        Array.ConvertAll(Spacing.Linear(1, Math.Log10(TikhonovFamily.Least), 51), power => Math.Pow(10, power));

    /// <summary>
    /// The largest weight whose residual looks like white noise. The errors of the model are smooth, so the residual of
    /// clean data never would, and the least weight would wreck the contrast. The test therefore sees each residual
    /// under a white floor as large as those errors, which is raised until some residual passes.
    /// </summary>
    /// <param name="misfit">The norm of the residual before the step.</param>
    /// <param name="data">The norm of the data.</param>
    public static double ByPeriodogram(TikhonovFamily family, double misfit, double data)
    {
        var residuals = Array.ConvertAll(Trials, lambda => new Periodogram(family.Residual(lambda)));
        double floor = Math.Max(ModelError * data, StepError * misfit);
        while (residuals.All(residual => residual.Departure(floor) > WellInside))
        {
            floor *= 2;
        }

        return Trials[Math.Max(0, Array.FindIndex(residuals, residual => residual.Departure(floor) < 1))];
    }

    /// <summary>The weight at which the L-curve bends most, or NaN if it has no corner among the trials.</summary>
    public static double AtCorner(IEnumerable<double> curvatures) =>
        curvatures.Index().MaxBy(point => point.Item) is (> 0 and var index, > 0) && index < Trials.Length - 1
            ? Trials[index]
            : double.NaN;
}
