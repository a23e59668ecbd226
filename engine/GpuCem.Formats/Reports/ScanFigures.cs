namespace GpuCem.Formats;

/// <summary>The pictures of a scan.</summary>
internal static class ScanFigures
{
    /// <summary>A longer record keeps the largest value of each stretch.</summary>
    private const int MostRows = 500;

    public static IEnumerable<Figure> Of(ScanResult scan)
    {
        var (values, peak) = (scan.BScan(), scan.Peak().Value);
        string what = scan.Component + (scan.Background is null ? "" : " less the background");
        var (left, right) = SignedMapFigure.Edges(scan.Distance);
        var (early, late) = SignedMapFigure.Edges(scan.Time);
        yield return new SignedMapFigure(
            $"{scan.Name}_bscan",
            $"{scan.Name}: B-scan of {what}",
            Image(values),
            ("distance moved", "m", left, right),
            ("time", "s", early, late),
            (scan.Component, scan.Unit),
            Math.Abs(peak)
        );

        Curve Trace(int trace) =>
            new($"trace {trace + 1}", scan.Time, [.. scan.Time.Select((_, n) => values[trace, n])]);
        int[] shown = [0, scan.Distance.Length / 4, scan.Distance.Length / 2, scan.Distance.Length - 1];
        yield return new LineFigure(
            $"{scan.Name}_traces",
            $"{scan.Name}: traces of {what}",
            "time",
            "s",
            scan.Component,
            scan.Unit,
            [.. shown.Distinct().Select(Trace)]
        );
    }

    private static double[,] Image(double[,] values)
    {
        long instants = values.GetLength(1);
        int rows = (int)Math.Min(MostRows, instants);
        return Arrays.Of(rows, values.GetLength(0), (row, trace) =>
        {
            double largest = 0;
            for (long n = row * instants / rows; n < (row + 1) * instants / rows; n++)
            {
                largest = double.MaxMagnitude(largest, values[trace, n]);
            }

            return largest;
        });
    }
}
