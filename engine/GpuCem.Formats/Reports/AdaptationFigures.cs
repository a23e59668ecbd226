namespace GpuCem.Formats;

/// <summary>The picture of how an adaptive run settled.</summary>
internal static class AdaptationFigures
{
    /// <summary>A change below this is rounding, and is drawn here.</summary>
    private const double Floor = 1e-15;

    /// <summary>The first pass has no change, so a run of one pass has no picture.</summary>
    public static IEnumerable<Figure> Of(AdaptationResult history)
    {
        static double[] Logarithms(double[] values) =>
            Array.ConvertAll(values, value => Math.Log10(Math.Max(Floor, value)));
        if (history.Unknowns.Length < 2)
        {
            yield break;
        }

        double[] sizes = Logarithms(history.Unknowns);
        yield return new LineFigure(
            history.Name,
            "Error against unknowns, pass by pass",
            "log10 of the unknowns",
            "",
            "log10 of the error",
            "",
            [
                new("estimated error", sizes, Logarithms(history.EstimatedError)),
                new("change since the last pass", sizes[1..], Logarithms(history.Change[1..])) { IsDashed = true },
                new("tolerance", [sizes.Min(), sizes.Max()], Logarithms([history.Tolerance, history.Tolerance])),
            ]
        );
    }
}
