using ScottPlot;
using static System.FormattableString;

namespace GpuCem.Formats;

/// <summary>The pictures of an inversion.</summary>
internal static class InversionFigures
{
    public static IEnumerable<Figure> Of(InversionResult result)
    {
        (string Name, Complex[,]? Table)[] contrasts =
        [
            ("contrast", result.Contrast),
            ("true_contrast", result.TrueContrast),
        ];
        var maps = contrasts
            .Where(each => each.Table is not null)
            .Select(each => (each.Name, Table: each.Table!))
            .ToList();
        double limit = maps.SelectMany(map => map.Table.Cast<Complex>())
            .Max(value => Math.Max(Math.Abs(value.Real), Math.Abs(value.Imaginary)));
        return
        [
            .. maps.Select(map => Map(result, map.Name, "real", (j, i) => map.Table[j, i].Real, limit)),
            .. maps.Select(map => Map(result, map.Name, "imaginary", (j, i) => map.Table[j, i].Imaginary, limit)),
            Cut(result),
            History(result),
            Weights(result),
            Periodograms(result),
            new LCurveFigure("l_curve", "The L-curve of the first iteration", result),
        ];
    }

    private static SignedMapFigure Map(
        InversionResult result,
        string name,
        string part,
        Func<int, int, double> value,
        double limit
    )
    {
        var ((left, right), (bottom, top)) = (SignedMapFigure.Edges(result.X), SignedMapFigure.Edges(result.Y));
        return new(
            $"{name}_{part}",
            $"The {name.Replace('_', ' ')} at {Si.Hertz(result.Frequency)}, {part} part",
            Arrays.Of(result.Y.Length, result.X.Length, (row, i) => value(result.Y.Length - 1 - row, i)),
            ("x", "m", left, right),
            ("y", "m", top, bottom),
            ("contrast", ""),
            limit
        );
    }

    /// <summary>Along x through the largest contrast.</summary>
    private static LineFigure Cut(InversionResult result)
    {
        int row = result.Contrast.Cast<Complex>().Index().MaxBy(pixel => pixel.Item.Magnitude).Index / result.X.Length;
        IEnumerable<Curve> Part(string label, Func<Complex, double> part)
        {
            double[] Along(Complex[,] table) => [.. result.X.Select((_, i) => part(table[row, i]))];
            yield return new(label, result.X, Along(result.Contrast));
            if (result.TrueContrast is { } truth)
            {
                yield return new($"{label}, true", result.X, Along(truth)) { IsDashed = true };
            }
        }

        return new(
            "contrast_cut",
            $"The contrast at y = {Si.Coordinate(result.Y[row])}",
            "x",
            "m",
            "contrast",
            "",
            [.. Part("real", value => value.Real), .. Part("imaginary", value => value.Imaginary)]
        );
    }

    private static Curve ByIteration(InversionResult result, string label, Func<InversionStep, double> value) =>
        new(label, Spacing.Linear(1, result.Steps.Count, result.Steps.Count), [.. result.Steps.Select(value)]);

    private static LineFigure History(InversionResult result)
    {
        Curve[] curves =
        [
            ByIteration(result, "misfit", step => step.Misfit),
            ByIteration(result, "change", step => step.Change),
            ByIteration(result, "error", step => step.Error),
        ];
        var known = result.TrueContrast is null ? curves[..^1] : curves;
        return new("iterations", "The course of the iteration", "iteration", "", "relative norm", "", known);
    }

    private static LineFigure Weights(InversionResult result)
    {
        Curve[] curves =
        [
            ByIteration(result, "taken", step => Math.Log10(step.Lambda)),
            ByIteration(result, "corner of the L-curve", step => Math.Log10(step.Corner)),
        ];
        var known = Array.FindAll(curves, curve => curve.Y.Any(double.IsFinite));
        return new("weights", "The weight of the penalty", "iteration", "", "log10 λ", "", known);
    }

    private static LineFigure Periodograms(InversionResult result)
    {
        int count = result.DataPeriodogram.Length;
        double[] bins = Spacing.Linear(1, count, count);
        double limit = InversionResult.WhiteLimit(count);
        return new(
            "periodogram",
            "Normalised cumulative periodograms",
            "bin",
            "",
            "share of the power",
            "",
            [
                new("data", bins, result.DataPeriodogram),
                new("residual", bins, result.ResidualPeriodogram),
                new("white noise, upper limit", [0, count], [limit, 1 + limit]),
                new("white noise, lower limit", [0, count], [-limit, 1 - limit]) { IsDashed = true },
            ]
        );
    }

    private sealed record LCurveFigure(string Name, string Title, InversionResult Result) : Figure(Name, Title)
    {
        protected override void Draw(Plot plot)
        {
            double[] Logarithms(double[,] table) =>
                [.. Result.Trials.Select((_, j) => Math.Log10(Math.Max(table[0, j], 1e-30)))];
            var (x, y) = (Logarithms(Result.ResidualNorm), Logarithms(Result.PenaltyNorm));
            var line = plot.Add.Scatter(x, y, Palette.GetColor(0));
            (line.LineWidth, line.MarkerSize) = (2, 0);
            void Mark(string label, double lambda, MarkerShape shape, int colour)
            {
                int nearest = Result.Trials.Index().MinBy(trial => Math.Abs(Math.Log(trial.Item / lambda))).Index;
                var marker = plot.Add.Marker(x[nearest], y[nearest], shape, 12, Palette.GetColor(colour));
                marker.LegendText = Invariant($"{label}: λ = {lambda:G2}");
            }

            Mark("taken", Result.Steps[0].Lambda, MarkerShape.FilledCircle, 1);
            if (double.IsFinite(Result.Steps[0].Corner))
            {
                Mark("corner", Result.Steps[0].Corner, MarkerShape.FilledDiamond, 2);
            }

            plot.XLabel("log10 of the residual over the data");
            plot.YLabel("log10 of the penalty");
            plot.ShowLegend(Alignment.UpperRight);
        }
    }
}
