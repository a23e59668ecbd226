using System.CommandLine;
using GpuCem.Engine;
using GpuCem.Formats;
using static System.FormattableString;

namespace GpuCem.Cli;

/// <summary><c>gpucem run</c>, and <c>gpucem invert</c>, which runs only inversions.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal) =>
        Create(terminal, "run", "Solves a case, and writes its results and report.", problem => problem);

    public static Command CreateInvert(Terminal terminal) =>
        Create(terminal, "invert", "Finds a two-dimensional contrast from scattered fields.", problem =>
            problem.Methods.OfType<InversionSettings>().Any()
                ? problem
                : throw new BadInputException(
                    problem.Origin,
                    "The case has no [invert] table. Add one, as in: gpucem example born_inversion"
                )
        );

    private static Command Create(Terminal terminal, string name, string description, Func<Problem, Problem> accept)
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results. The default is CASE.results in the current folder.",
            HelpName = "DIR",
        };
        var quiet = new Option<bool>("--quiet") { Description = "Prints only warnings and errors." };
        var resume = new Option<bool>("--resume")
        {
            Description = "Continues from the checkpoint in the folder of results.",
        };
        var command = new Command(name, description) { output, quiet, resume };
        var options = new CaseOptions(command);
        command.SetAction(parsed =>
        {
            var problem = accept(options.Load(parsed));
            string folder = options.Folder(parsed, output, ".results");
            var results = ProgressDisplay.While(terminal, parsed.GetValue(quiet), (progress, warn) =>
                Study.Run(
                    problem,
                    folder,
                    options.Run(parsed, terminal) with
                    {
                        OnProgress = progress,
                        OnWarning = warn,
                        Resume = parsed.GetValue(resume),
                        Cluster = terminal.Cluster,
                    },
                    ("command", $"gpucem {string.Join(' ', parsed.Tokens.Select(token => token.Value))}")
                )
            );
            if (!parsed.GetValue(quiet))
            {
                Conclude(terminal, results, folder);
            }
        });
        return command;
    }

    private static void Conclude(Terminal terminal, Results results, string folder)
    {
        var summary = results.Summary;
        string?[] facts =
        [
            summary.Cells is { } cells ? Invariant($"{cells:N0} cells") : null,
            summary.Unknowns is { } unknowns ? Invariant($"{unknowns:N0} unknowns") : null,
            summary.Steps is { } steps ? Invariant($"{steps:N0} steps") : null,
            Invariant($"{summary.SetupSeconds + summary.SolveSeconds:F1} s"),
            summary.Details.GetValueOrDefault("cell_updates") is double updates
                ? Invariant($"{updates / summary.SolveSeconds / 1e6:F0} Mcells/s")
                : null,
            summary.Details.GetValueOrDefault("extrapolation_error") is double error
                ? Invariant($"spectra extrapolated with an estimated error of {Math.Max(0.01, 100 * error):0.0#}%")
                : null,
            summary.Warnings.Count > 0
                ? $"{summary.Warnings.Count} warning{(summary.Warnings.Count > 1 ? "s" : "")}"
                : null,
        ];
        terminal.Output.WriteLine(
            $"Solved by {summary.Method} on {summary.Device}: {string.Join(", ", facts.OfType<string>())}."
        );
        terminal.Output.WriteLine($"Results and report: {Path.Combine(folder, "report.html")}");
        terminal.Table(
            Highlights
                .Of(results with { Items = Highlights.Shown(results) })
                .Select(highlight => new[] { "", highlight.Label, highlight.Text })
        );
    }
}
