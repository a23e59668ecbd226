using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Writes the gradient of a design into a folder, as <c>gpucem gradient</c> does.</summary>
public static class GradientStudy
{
    private const string PageName = "gradient.html";

    private const string TablesName = "gradient.h5",
        TextName = "gradient.csv";

    /// <summary>Writes <c>gradient.h5</c>, <c>gradient.csv</c> and <c>gradient.html</c>.</summary>
    /// <returns>The gradient, or null on any rank of a cluster but the first.</returns>
    /// <exception cref="BadInputException">The problem has mistakes, or a file of the user's is in the way.</exception>
    /// <exception cref="RunFailedException">A run did not finish, or the folder cannot be written.</exception>
    public static DesignGradient? Run(Problem problem, string folder, RunOptions? options = null)
    {
        options ??= new();
        List<string> warnings = [];
        DesignGradient Solve(AdjointSolver solver)
        {
            RequireFree(folder);
            var gradient = solver.Solve(solver.Start);
            StudyFolder.Guarded(folder, () =>
            {
                WritePage(OutputFile.CreateFolder(folder), problem, gradient, warnings);
                new DesignTables(gradient.Pixels, gradient.Density, gradient.Gradient).Write(
                    Path.Combine(folder, TablesName)
                );
                WriteText(Path.Combine(folder, TextName), gradient);
            });
            return gradient;
        }

        return AdjointSolver.Use(problem, Solve, options with { OnWarning = warnings.Add + options.OnWarning });
    }

    /// <summary>The goals and the objective, under a row of headings.</summary>
    public static IEnumerable<string[]> Table(DesignGradient gradient) =>
        gradient
            .Values.Append(new("objective", gradient.Objective))
            .Select(value => new[] { value.Label, FormattableString.Invariant($"{value.Value:G6}") })
            .Prepend(["", "value"]);

    /// <summary>The page, which is written first, tells that the tables beside it are an earlier study's.</summary>
    private static void RequireFree(string folder)
    {
        string page = Path.Combine(folder, PageName);
        bool isOwn = File.Exists(page) && Page.IsOwn(page);
        StudyFolder.RequireFree(folder, isOwn ? [] : [PageName, TablesName, TextName], "earlier gradient");
    }

    private static void WriteText(string path, DesignGradient gradient) => OutputFile.Write(path, stream =>
        {
            using var table = new StreamWriter(stream, leaveOpen: true);
            var pixels = gradient.Pixels;
            double[][] centers = [pixels.Centers(0), pixels.Centers(1), pixels.Centers(2)];
            CsvFile.WriteRow(table, ["x (m)", "y (m)", "z (m)", "density", "gradient"]);
            for (int pixel = 0; pixel < pixels.Count; pixel++)
            {
                var place = centers.Select((along, axis) => along[pixels.Along(axis, pixel)]);
                CsvFile.WriteRow(
                    table,
                    [.. place, Arrays.Real(gradient.Density, pixel), Arrays.Real(gradient.Gradient!, pixel)]
                );
            }
        });

    private static void WritePage(string folder, Problem problem, DesignGradient gradient, List<string> warnings)
    {
        string? obstacle = Report.DrawingObstacle();
        var page = new Page(
            Path.GetFileName(problem.Origin?.File) ?? "GpuCem design",
            $"adjoint gradient from {gradient.Runs} runs"
        );
        page.Warnings([.. warnings.Append(obstacle).OfType<string>()]);
        page.Table(Table(gradient).Select(row => row.Select(Page.Text)));
        page.Note(
            "The gradient is the derivative of the objective by each pixel's density. "
                + "More material helps where it is blue."
        );
        var figures = DesignFigure
            .Cuts("The gradient", gradient.Pixels, gradient.Gradient!, isSigned: true)
            .Concat(DesignFigure.Cuts("The design", gradient.Pixels, gradient.Density, isSigned: false));
        page.Pictures(
            figures.Where(_ => obstacle is null).Select(figure => new Still(figure.Title, figure.ToPng(), ""))
        );
        page.Save(Path.Combine(folder, PageName));
    }
}
