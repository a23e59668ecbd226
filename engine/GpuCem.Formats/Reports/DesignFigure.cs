using ScottPlot;

namespace GpuCem.Formats;

/// <summary>A table over a design's pixels, in the middle plane across an axis.</summary>
/// <param name="IsSigned">Whether it is a gradient, in red and blue, and not a density.</param>
internal sealed record DesignFigure(string Title, DesignPixels Pixels, double[,,] Values, int Normal, bool IsSigned)
    : Figure("design", Title)
{
    protected override (int Width, int Height) Size => (700, 600);

    /// <summary>One cut of a flat design, or three of a solid one, with the largest first.</summary>
    public static DesignFigure[] Cuts(string title, DesignPixels pixels, double[,,] values, bool isSigned)
    {
        int[] normals = [.. Enumerable.Range(0, 3).Reverse().OrderBy(axis => pixels.Counts[axis])];
        string Place(int axis) =>
            $"{title}, at {Si.AxisName(axis)} = {Si.Coordinate(pixels.Centers(axis)[pixels.Counts[axis] / 2])}";
        return pixels.Counts[normals[0]] == 1
            ? [new(title, pixels, values, normals[0], isSigned)]
            : Array.ConvertAll(normals, axis => new DesignFigure(Place(axis), pixels, values, axis, isSigned));
    }

    protected override void Draw(Plot plot)
    {
        var (across, up) = (Normal == 0 ? 1 : 0, Normal == 2 ? 1 : 2);
        var (low, high, counts) = (Pixels.Region.Min, Pixels.Region.Max, Pixels.Counts);
        int plane = counts[Normal] / 2 * Pixels.Stride(Normal);
        var cut = Arrays.Of(counts[up], counts[across], (row, column) =>
            Arrays.Real(Values, plane + (counts[up] - 1 - row) * Pixels.Stride(up) + column * Pixels.Stride(across))
        );
        double peak = Math.Max(
            1e-300,
            Arrays.Reals(cut).Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max()
        );
        var (factor, unit) = Scale([low[across], high[across], low[up], high[up]], "m");
        var map = plot.Add.Heatmap(cut);
        map.Colormap = IsSigned ? new ScottPlot.Colormaps.Balance() : new ScottPlot.Colormaps.Blues().Reversed();
        map.ManualRange = IsSigned ? new(-peak, peak) : new ScottPlot.Range(0, 1);
        var region = new CoordinateRect(
            factor * low[across],
            factor * high[across],
            factor * low[up],
            factor * high[up]
        );
        map.Rectangle = region;
        var outline = plot.Add.Rectangle(region);
        (outline.FillColor, outline.LineColor) = (Colors.Transparent, Colors.Gray);
        plot.Add.ColorBar(map).Label = IsSigned ? "derivative" : "density";
        plot.XLabel(Label(Si.AxisName(across), unit));
        plot.YLabel(Label(Si.AxisName(up), unit));
        plot.HideGrid();
        plot.Axes.Margins(0, 0);
        if (Math.Abs(Math.Log(Pixels.Region.Size[across] / Pixels.Region.Size[up])) < Math.Log(8))
        {
            plot.Axes.SquareUnits();
        }
    }
}
