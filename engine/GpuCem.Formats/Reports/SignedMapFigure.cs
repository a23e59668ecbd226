using ScottPlot;

namespace GpuCem.Formats;

/// <summary>A table of either sign as an image on a linear scale, with white for zero.</summary>
/// <param name="Values">As [row, column], from the top left.</param>
/// <param name="Across">The edges of the image, from left to right.</param>
/// <param name="Down">The same from top to bottom.</param>
/// <param name="Limit">The magnitude of the strongest colours.</param>
internal sealed record SignedMapFigure(
    string Name,
    string Title,
    double[,] Values,
    (string Name, string Unit, double From, double To) Across,
    (string Name, string Unit, double From, double To) Down,
    (string Name, string Unit) Quantity,
    double Limit
) : Figure(Name, Title)
{
    protected override (int Width, int Height) Size => (760, 600);

    protected override void Draw(Plot plot)
    {
        var (x, xUnit) = Scale([Across.From, Across.To], Across.Unit);
        var (y, yUnit) = Scale([Down.From, Down.To], Down.Unit);
        var (factor, unit) = Scale([Limit], Quantity.Unit);
        double limit = Limit > 0 ? factor * Limit : 1;
        var map = plot.Add.Heatmap(
            Arrays.Of(Values.GetLength(0), Values.GetLength(1), (row, column) => factor * Values[row, column])
        );
        (map.Colormap, map.ManualRange) = (new ScottPlot.Colormaps.Balance(), new ScottPlot.Range(-limit, limit));
        map.Rectangle = new CoordinateRect(
            x * Across.From,
            x * Across.To,
            y * Math.Min(Down.From, Down.To),
            y * Math.Max(Down.From, Down.To)
        );
        plot.Add.ColorBar(map).Label = Label(Quantity.Name, unit);
        plot.XLabel(Label(Across.Name, xUnit));
        plot.YLabel(Label(Down.Name, yUnit));
        plot.HideGrid();
        plot.Axes.SetLimits(x * Across.From, x * Across.To, y * Down.To, y * Down.From);
        if (xUnit == yUnit)
        {
            plot.Axes.SquareUnits();
        }
    }

    /// <summary>The outer edges of equal cells round some centres.</summary>
    public static (double Low, double High) Edges(double[] centres)
    {
        double half = centres.Length > 1 ? (centres[^1] - centres[0]) / (centres.Length - 1) / 2 : 0.5;
        return (centres[0] - half, centres[^1] + half);
    }
}
