using GpuCem.Formats;

namespace GpuCem.Engine;

/// <summary>The pictures of an optimisation.</summary>
internal static class OptimizationFigures
{
    private const int MostPlots = 6;

    public static IEnumerable<LineFigure> Of(OptimizationOutcome outcome, Trace[] first, Trace[] best)
    {
        var sound = outcome.Designs.Index().Where(each => each.Item.Error is null).ToList();
        double[] solves = [.. sound.Select(each => each.Index + 1.0)];
        Curve Of(string label, Func<TriedDesign, double> number) =>
            new(label, solves, [.. sound.Select(each => number(each.Item))]);

        double least = double.PositiveInfinity;
        var record = Of("the best so far", design =>
            least = design.KeepsLimits ? Math.Min(least, design.Objective) : least
        );
        yield return new(
            "objective",
            "The objective",
            "solve",
            "",
            "objective",
            "",
            [Of("each design", design => design.Objective), record]
        );

        var goals = outcome
            .Search.Goals.Index()
            .Where(each => first[each.Index] is { Frequency.Length: > 1, Columns: 1 });
        foreach (
            int goal in goals
                .DistinctBy(each => (each.Item.Table, string.Join(' ', each.Item.At)))
                .Take(MostPlots)
                .Select(each => each.Index)
        )
        {
            yield return Response(outcome.Search.Goals[goal], first[goal], best[goal]);
        }

        foreach (
            var (index, variable) in outcome.Variables.Index().Where(each => each.Item.Levels is not 2).Take(MostPlots)
        )
        {
            yield return new(
                "variable",
                variable.Name,
                "solve",
                "",
                AxisName(variable),
                "",
                [Of(variable.Name, design => design.Values[index])]
            );
        }
    }

    private static string AxisName(OptimizeVariable variable) =>
        variable.Unit == "" ? variable.Name : $"{variable.Name} ({variable.Unit})";

    /// <summary>Magnitudes are shown as levels.</summary>
    private static LineFigure Response(OptimizeGoal goal, Trace first, Trace best)
    {
        var (reading, name, unit) = goal.Reading switch
        {
            GoalReading.Real => (goal.Reading, "real part", first.Units),
            GoalReading.Imaginary or GoalReading.Resonance => (GoalReading.Imaginary, "imaginary part", first.Units),
            GoalReading.Phase => (goal.Reading, "phase", "°"),
            _ => (GoalReading.Decibels, "level", "dB"),
        };
        Curve Of(string label, Trace trace) =>
            new(
                label,
                trace.Frequency,
                [.. trace.Frequency.Select((_, row) => GoalValue.Read(reading, trace, trace.Entry(row, 0)))]
            );
        string title = goal.Table + (goal.At.Count > 0 ? $" [{string.Join(", ", goal.At)}]" : "");
        return new(
            "response",
            title,
            "frequency",
            "Hz",
            name,
            unit == "1" ? "" : unit,
            [Of("first design", first), Of("best design", best)]
        );
    }
}
