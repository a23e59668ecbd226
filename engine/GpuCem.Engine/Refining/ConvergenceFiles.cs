using System.Text.Json.Nodes;
using GpuCem.Formats;
using static System.FormattableString;

namespace GpuCem.Engine;

/// <summary>The page and the table of a convergence study, and its entry in the finest run's summary.</summary>
internal static class ConvergenceFiles
{
    private const string PageName = "convergence.html",
        TableName = "convergence.csv";

    private const int MostPlots = 12;

    public static string[] Names => [PageName, TableName];

    public static void Write(string folder, string title, List<MeshRecord> meshes, ConvergenceOutcome outcome) =>
        StudyFolder.Guarded(folder, () =>
        {
            StudyFolder.AddToSummary(folder, summary => AddToSummary(summary, outcome));
            WriteTable(Path.Combine(folder, TableName), meshes, outcome);
            WritePage(Path.Combine(folder, PageName), title, meshes, outcome);
        });

    private static double? ValueOf(MeshRecord mesh, SettlingNumber number) =>
        mesh.Numbers.FirstOrDefault(each => each.Label == number.Label)?.Value;

    private static void AddToSummary(JsonNode summary, ConvergenceOutcome outcome)
    {
        static double? Finite(double value) => double.IsFinite(value) ? value : null;
        summary["refine"] = outcome.Meshes[^1];
        summary["estimated_error"] = new JsonObject(
            outcome.Numbers.Select(number =>
                KeyValuePair.Create<string, JsonNode?>(
                    number.Label,
                    new JsonObject
                    {
                        ["value"] = Finite(number.Value),
                        ["unit"] = number.Unit,
                        ["error"] = Finite(number.Bar),
                        ["extrapolated"] = double.IsFinite(number.Bar) ? Finite(number.Extrapolated) : null,
                        ["order"] = number.Order,
                        ["settled"] = number.HasSettled,
                        ["at_band_edge"] = number.IsAtBandEdge,
                    }
                )
            )
        );
    }

    private static void WriteTable(string path, List<MeshRecord> meshes, ConvergenceOutcome outcome)
    {
        using var table = new StringWriter();
        var headings = outcome.Numbers.Select(number =>
            number.Unit == "" ? number.Label : $"{number.Label} ({number.Unit})"
        );
        CsvFile.WriteRow(table, ["refine", "size", "seconds", .. headings]);
        foreach (var mesh in meshes)
        {
            CsvFile.WriteRow(
                table,
                [mesh.Refine, mesh.Size, mesh.Seconds, .. outcome.Numbers.Select(number => ValueOf(mesh, number))]
            );
        }

        OutputFile.WriteText(path, table.ToString());
    }

    private static void WritePage(string path, string title, List<MeshRecord> meshes, ConvergenceOutcome outcome)
    {
        string? obstacle = Report.DrawingObstacle();
        var page = new Page(title, $"convergence on {meshes.Count} meshes");
        page.Warnings([.. meshes[^1].Warnings.Prepend(outcome.Shortfall).Append(obstacle).OfType<string>()]);
        page.Table(outcome.Table().Select(row => row.Select(Page.Text)));
        page.Note(
            "The bars are those of the mesh alone. They leave out the model's own errors, and the absorbing faces."
        );
        page.Add("<p><a href=\"report.html\">The report of the finest run</a></p>");
        page.Section("Meshes");
        page.Table([
            ["refine", "cells or unknowns", "time"],
            .. meshes.Select(mesh =>
                new[] { Invariant($"{mesh.Refine}"), Invariant($"{mesh.Size:N0}"), Invariant($"{mesh.Seconds:F1} s") }
            ),
        ]);
        var figures = outcome
            .Numbers.Where(_ => obstacle is null)
            .Take(MostPlots)
            .Select(number => Figure(meshes, number));
        page.Pictures(figures.Select(figure => new Still(figure.Title, figure.ToPng(), "")));
        page.Save(path);
    }

    private static LineFigure Figure(List<MeshRecord> meshes, SettlingNumber number)
    {
        var having = meshes.FindAll(mesh => ValueOf(mesh, number) is not null);
        double[] sizes = [.. having.Select(mesh => 1 / mesh.Refine)];
        List<Curve> curves = [new("solved", sizes, [.. having.Select(mesh => ValueOf(mesh, number)!.Value)])];
        if (double.IsFinite(number.Bar))
        {
            curves.Add(new("extrapolated", [0, sizes[^1]], [number.Extrapolated, number.Value]) { IsDashed = true });
            curves.Add(
                new("error bar", [sizes[^1], sizes[^1]], [number.Value - number.Bar, number.Value + number.Bar])
            );
        }

        return new(
            "convergence",
            number.Label,
            "size of the cells, against the case's own",
            "",
            "value",
            number.Unit,
            curves
        );
    }
}
