using static System.FormattableString;

namespace GpuCem.Solvers.Inversion;

/// <summary>Says when a contrast should not be believed.</summary>
internal static class InversionWarnings
{
    private const double PixelsPerWavelength = 8;

    /// <summary>A smooth misfit below this share of the data is that of any real measurement.</summary>
    private const double UsualMisfit = 0.05;

    private const double NothingExplained = 0.9;

    public static void Give(
        Findings findings,
        InversionSettings settings,
        InversionResult result,
        PixelGrid pixels,
        bool hasSettled,
        Periodogram residual
    )
    {
        var kept = result.Steps[result.Kept];
        Complex[] contrast = [.. result.Contrast.Cast<Complex>()];
        findings.WarnIf(
            !hasSettled,
            settings.Where("max_iterations"),
            $"The inversion had not settled after {result.Steps.Count} iterations, so the contrast is that of "
                + Invariant($"iteration {result.Kept + 1}, which fits best and misses by {100 * kept.Misfit:F1}%. ")
                + (
                    result.Kept == result.Steps.Count - 1
                        ? "Raise max_iterations."
                        : "The body may be too large or too dense for this method. Use a lower frequency."
                )
        );

        bool isWhite = residual.Departure(UsualMisfit * result.Measured.Norm()) < 1.5;
        findings.WarnIf(
            hasSettled && !isWhite,
            settings.Origin,
            Invariant($"The contrast leaves {100 * kept.Misfit:F1}% of the fields unexplained, and that is not noise. ")
                + "Check the frequency, the background and the positions, and that the region holds the whole body."
        );
        findings.WarnIf(
            isWhite && kept.Misfit > NothingExplained,
            settings.Origin,
            "The fields cannot be told from white noise, so next to no contrast was found. "
                + "Use receivers that are closer together, or set lambda."
        );

        var sum = contrast.Aggregate(Complex.Add);
        findings.WarnIf(
            sum.Imaginary > 0.1 * contrast.Sum(value => value.Magnitude),
            settings.Origin,
            "The contrast has gain, which no passive body has. If the fields go as exp(−iωt), set conjugate = true. "
                + "Else check the transmitters, whose angle is the direction of travel."
        );

        double perWavelength = pixels.ToWavelength(contrast);
        findings.WarnIf(
            perWavelength < PixelsPerWavelength,
            settings.Where("pixels"),
            Invariant($"The densest part has only {perWavelength:F1} pixels to a wavelength. Raise pixels for 10.")
        );
    }
}
