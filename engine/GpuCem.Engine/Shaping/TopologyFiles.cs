using System.Text.Json.Nodes;
using GpuCem.Formats;
using static System.FormattableString;

namespace GpuCem.Engine;

/// <summary>The page and the history of a topology optimisation, and its entries in the summary of the check.</summary>
internal static class TopologyFiles
{
    public const string CaseName = "design.toml",
        TablesName = "design.h5",
        PageName = "design.html";

    private const string HistoryName = "design.csv";

    private const int MostCurves = 12;

    public static string[] Names => [CaseName, TablesName, PageName, HistoryName];

    public static void WriteDesign(string folder, string caseText, TopologyOutcome outcome) =>
        StudyFolder.Guarded(folder, () =>
        {
            new DesignTables(outcome.Pixels, outcome.Density).Write(Path.Combine(folder, TablesName));
            OutputFile.WriteText(Path.Combine(folder, CaseName), caseText);
            WriteHistory(Path.Combine(folder, HistoryName), outcome);
        });

    /// <param name="stills">The design at the end of each stage of sharpness.</param>
    public static void WriteReport(
        string folder,
        string title,
        TopologyOutcome outcome,
        IReadOnlyList<double[]> stills,
        IReadOnlyList<string> warnings
    ) => StudyFolder.Guarded(folder, () =>
        {
            StudyFolder.AddToSummary(folder, summary => Describe(summary, outcome));
            string? obstacle = Report.DrawingObstacle();
            var page = new Page(title, $"topology optimisation in {outcome.History.Count} designs");
            void Show(IEnumerable<Figure> figures) =>
                page.Pictures(
                    figures.Where(_ => obstacle is null).Select(each => new Still(each.Title, each.ToPng(), ""))
                );
            page.Warnings([.. warnings.Append(obstacle).OfType<string>()]);
            page.Table(outcome.Table().Select(row => row.Select(Page.Text)));
            page.Facts([
                ("pixels", string.Join(" × ", outcome.Pixels.Counts)),
                ("least feature", Si.Metres(outcome.MinFeature)),
            ]);
            page.Add(
                $"<p><a href=\"report.html\">The report of the ordinary run</a> of "
                    + $"<a href=\"{CaseName}\">{CaseName}</a></p>"
            );
            page.Section("Design");
            Show(DesignFigure.Cuts("The design", outcome.Pixels, outcome.Density, isSigned: false));
            page.Section("History");
            Show([.. HistoryFigures(outcome), .. StillFigures(outcome, stills)]);
            page.Save(Path.Combine(folder, PageName));
        });

    private static void Describe(JsonNode summary, TopologyOutcome outcome)
    {
        var goals = outcome.Best.Values.Zip(outcome.Check!.Values, (designed, again) => new JsonObject
            {
                ["label"] = designed.Label,
                ["designed"] = designed.Value,
                ["solved_again"] = again.Value,
            });
        summary["parameters"] = new JsonObject();
        summary["objective"] = outcome.Check.Objective;
        summary["evaluations"] = outcome.History.Count;
        summary["design"] = new JsonObject
        {
            ["case"] = CaseName,
            ["pixels"] = new JsonArray([.. outcome.Pixels.Counts.Select(count => JsonValue.Create(count))]),
            ["min_feature"] = outcome.MinFeature,
            ["objective"] = outcome.Best.Objective,
            ["goals"] = new JsonArray([.. goals]),
        };
    }

    private static void WriteHistory(string path, TopologyOutcome outcome)
    {
        using var table = new StringWriter();
        CsvFile.WriteRow(
            table,
            ["design", "objective", "sharpness", "greyness", .. outcome.Best.Values.Select(value => value.Label)]
        );
        foreach (var (index, step) in outcome.History.Index())
        {
            double? sharpness = double.IsFinite(step.Sharpness) ? step.Sharpness : null;
            CsvFile.WriteRow(
                table,
                [index + 1, step.Objective, sharpness, step.Greyness, .. step.Values.Select(value => value.Value)]
            );
        }

        OutputFile.WriteText(path, table.ToString());
    }

    private static IEnumerable<Figure> HistoryFigures(TopologyOutcome outcome)
    {
        double[] numbers = [.. outcome.History.Select((_, index) => index + 1.0)];
        Curve Of(string label, Func<TopologyStep, double> value) =>
            new(label, numbers, [.. outcome.History.Select(value)]);
        LineFigure Figure(string title, string quantity, IEnumerable<Curve> curves) =>
            new("history", title, "design", "", quantity, "", [.. curves]);
        var goals = outcome
            .Best.Values.Take(MostCurves)
            .Select((value, i) => Of(value.Label, step => step.Values[i].Value));
        return
        [
            Figure("The objective", "objective", [Of("objective", step => step.Objective)]),
            Figure("The goals", "measure", goals),
            Figure("How far the densities are from 0 and 1", "greyness", [Of("greyness", step => step.Greyness)]),
        ];
    }

    private static IEnumerable<Figure> StillFigures(TopologyOutcome outcome, IReadOnlyList<double[]> stills)
    {
        var sharpnesses = outcome.History.Select(step => step.Sharpness).Distinct();
        return stills.Zip(sharpnesses, (still, sharpness) =>
            DesignFigure.Cuts(
                Invariant($"At sharpness {sharpness}"),
                outcome.Pixels,
                outcome.Pixels.Table(still),
                isSigned: false
            )[0]
        );
    }
}
