namespace GpuCem.Model;

/// <summary>One iteration of an inversion. Weights are relative to the largest singular value.</summary>
/// <param name="Lambda">The weight of the penalty that it took.</param>
/// <param name="Corner">The weight at the corner of its L-curve, or NaN if that has none.</param>
/// <param name="Misfit">The norm of the data that its contrast leaves unexplained, over that of the data.</param>
/// <param name="Change">The norm of its step, over that of its contrast.</param>
/// <param name="Error">The relative error of its contrast, or NaN if the true one is unknown.</param>
public readonly record struct InversionStep(double Lambda, double Corner, double Misfit, double Change, double Error);

/// <summary>
/// The contrast ε/ε_background − 1 that explains some scattered fields. Loss is a negative imaginary part.
/// </summary>
/// <param name="X">The centres of the pixels.</param>
/// <param name="Y">The same along y.</param>
/// <param name="Contrast">As [y, x].</param>
/// <param name="Steps">Every iteration.</param>
/// <param name="Kept">
/// The index of the one that gave the contrast: the last, or the best of a run that did not settle.
/// </param>
public sealed record InversionResult(
    string Name,
    double[] X,
    double[] Y,
    Complex[,] Contrast,
    IReadOnlyList<InversionStep> Steps,
    int Kept
) : Result(Name)
{
    /// <summary>
    /// The mean contrast of the problem's objects over each pixel, if it has any and they are dielectric.
    /// </summary>
    public Complex[,]? TrueContrast { get; init; }

    /// <summary>The frequency of the fields.</summary>
    public required double Frequency { get; init; }

    /// <summary>The fields before any noise was added, in V/m, by transmitter and then by receiver.</summary>
    public required IReadOnlyList<ScatteredField> Data { get; init; }

    /// <summary>The same fields as they were inverted, with the noise.</summary>
    public required Complex[] Measured { get; init; }

    /// <summary>Those that the contrast scatters.</summary>
    public required Complex[] Predicted { get; init; }

    /// <summary>The weights that every iteration tries.</summary>
    public required double[] Trials { get; init; }

    /// <summary>The L-curves' residuals over the norm of the data, as [iteration, trial].</summary>
    public required double[,] ResidualNorm { get; init; }

    /// <summary>The norms of their penalties, as [iteration, trial].</summary>
    public required double[,] PenaltyNorm { get; init; }

    /// <summary>The normalised cumulative periodogram of the data.</summary>
    public required double[] DataPeriodogram { get; init; }

    /// <summary>The same for what the contrast leaves unexplained.</summary>
    public required double[] ResidualPeriodogram { get; init; }

    /// <summary>‖contrast − true‖ / ‖true‖, or NaN if the true contrast is unknown.</summary>
    public double Error => Steps[Kept].Error;

    /// <summary>How far a periodogram of white noise strays from a straight line, at the level of 5%.</summary>
    internal static double WhiteLimit(int samples) => 1.36 / Math.Sqrt(samples);

    /// <inheritdoc/>
    public override IEnumerable<Dataset> Datasets()
    {
        double[] Each(Func<InversionStep, double> value) => [.. Steps.Select(value)];
        return Present(
            ("x", "m", X, "x"),
            ("y", "m", Y, "y"),
            ("contrast", "1", Contrast, "y x"),
            ("true_contrast", "1", TrueContrast, "y x"),
            ("iteration", "1", Spacing.Linear(1, Steps.Count, Steps.Count), "iteration"),
            ("lambda", "1", Each(step => step.Lambda), "iteration"),
            ("l_curve_corner", "1", Each(step => step.Corner), "iteration"),
            ("misfit", "1", Each(step => step.Misfit), "iteration"),
            ("change", "1", Each(step => step.Change), "iteration"),
            ("error", "1", TrueContrast is null ? null : Each(step => step.Error), "iteration"),
            ("trial", "1", Trials, "trial"),
            ("residual_norm", "1", ResidualNorm, "iteration trial"),
            ("penalty_norm", "1", PenaltyNorm, "iteration trial"),
            ("measured", "V/m", Measured, "sample"),
            ("predicted", "V/m", Predicted, "sample"),
            ("data_periodogram", "1", DataPeriodogram, "bin"),
            ("residual_periodogram", "1", ResidualPeriodogram, "bin")
        );
    }

    internal override IEnumerable<Headline> Headlines()
    {
        var (place, peak) = Contrast.Cast<Complex>().Index().MaxBy(pixel => pixel.Item.Magnitude);
        string where = $"at x = {Si.Coordinate(X[place % X.Length])}, y = {Si.Coordinate(Y[place / X.Length])}";
        yield return new("peak contrast, real part", peak.Real, "", where);
        yield return new("peak contrast, imaginary part", peak.Imaginary, "", "");
        yield return new("misfit", 100 * Steps[Kept].Misfit, "%", $"at iteration {Kept + 1}");
        if (TrueContrast is not null)
        {
            yield return new("error of the contrast", 100 * Error, "%", "against the objects");
        }
    }
}
