using System.Text.Json.Nodes;
using GpuCem.Formats;
using static System.FormattableString;

namespace GpuCem.Engine;

/// <summary>The page and the table of an optimisation, and its entries in the best run's summary.</summary>
internal static class OptimizationFiles
{
    private const string PageName = "optimization.html",
        TableName = "optimization.csv";

    private const int MostListed = 15;

    public static string[] Names => [PageName, TableName];

    /// <param name="first">The traces of the first design, and those of the best.</param>
    public static void Write(string folder, string title, OptimizationOutcome outcome, Trace[] first, Trace[] best) =>
        StudyFolder.Guarded(folder, () =>
        {
            StudyFolder.AddToSummary(folder, summary => AddToSummary(summary, outcome));
            WriteTable(Path.Combine(folder, TableName), outcome);
            WritePage(Path.Combine(folder, PageName), title, outcome, OptimizationFigures.Of(outcome, first, best));
        });

    private static void AddToSummary(JsonNode summary, OptimizationOutcome outcome)
    {
        summary["parameters"] = new JsonObject(
            outcome.Parameters.Select(each => KeyValuePair.Create<string, JsonNode?>(each.Key, each.Value))
        );
        summary["objective"] = outcome.Best.Objective;
        summary["evaluations"] = outcome.Evaluations;
        summary["keeps_limits"] = outcome.Best.KeepsLimits;
    }

    private static string Remark(TriedDesign design) =>
        design.Error
        ?? string.Join(
            ", ",
            new[]
            {
                design.KeepsLimits ? null : "breaks a limit",
                design.IsOnMovedMesh ? "moved mesh" : null,
                design.IsWritten ? "whole run" : null,
            }.OfType<string>()
        );

    private static void WriteTable(string path, OptimizationOutcome outcome)
    {
        static string Heading(string name, string unit) => unit == "" ? name : $"{name} ({unit})";
        using var table = new StringWriter();
        var goals = Enumerable.Range(0, outcome.Search.Goals.Count).ToList();
        CsvFile.WriteRow(
            table,
            [
                "solve",
                .. outcome.Variables.Select(variable => Heading(variable.Name, variable.Unit)),
                "objective",
                .. goals.Select(goal => Heading(outcome.Label(goal), outcome.UnitOf(goal))),
                "remark",
            ]
        );
        foreach (var (index, design) in outcome.Designs.Index())
        {
            double? Sound(Func<double> number) => design.Error is null ? number() : null;
            CsvFile.WriteRow(
                table,
                [
                    index + 1,
                    .. design.Values,
                    Sound(() => design.Objective),
                    .. goals.Select(goal => Sound(() => design.Numbers[goal])),
                    Remark(design),
                ]
            );
        }

        OutputFile.WriteText(path, table.ToString());
    }

    private static void WritePage(
        string path,
        string title,
        OptimizationOutcome outcome,
        IEnumerable<LineFigure> figures
    )
    {
        string? obstacle = Report.DrawingObstacle();
        var failed = outcome.Designs.Where(design => design.Error is not null).ToList();
        string?[] warnings =
        [
            outcome.Best.KeepsLimits ? null : "No design keeps the limits. This one comes nearest.",
            failed.Count > 0 ? $"{failed.Count} of the designs failed. The first did so: {failed[0].Error}" : null,
            obstacle,
        ];
        var page = new Page(title, Invariant($"optimisation in {outcome.Evaluations:N0} solves"));
        page.Warnings([.. warnings.OfType<string>()]);
        page.Table(outcome.Table().Select(row => row.Select(Page.Text)));
        page.Note(outcome.Ending);
        page.Add("<p><a href=\"report.html\">The report of the best design, with its model</a></p>");
        page.Section("The search");
        page.Pictures(
            figures.Where(_ => obstacle is null).Select(figure => new Still(figure.Title, figure.ToPng(), ""))
        );
        page.Section("The best designs");
        page.Table(Leaders(outcome).Select(row => row.Select(Page.Text)));
        page.Save(path);
    }

    private static IEnumerable<string[]> Leaders(OptimizationOutcome outcome) =>
        outcome
            .Designs.Index()
            .Where(each => each.Item.Error is null)
            .OrderBy(each => (!each.Item.KeepsLimits, each.Item.Objective))
            .Take(MostListed)
            .Select(each =>
                (string[])
                    [
                        $"{each.Index + 1}",
                        Invariant($"{each.Item.Objective:G4}"),
                        .. outcome.Variables.Zip(each.Item.Values, DesignSpace.Text),
                        Remark(each.Item),
                    ]
            )
            .Prepend(["solve", "objective", .. outcome.Variables.Select(variable => variable.Name), ""]);
}
