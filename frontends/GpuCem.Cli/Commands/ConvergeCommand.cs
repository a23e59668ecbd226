using System.CommandLine;
using GpuCem.Engine;

namespace GpuCem.Cli;

/// <summary><c>gpucem converge</c>.</summary>
internal static class ConvergeCommand
{
    public static Command Create(Terminal terminal)
    {
        var usual = new ConvergenceGoal();
        var tolerance = new ShareOption(
            "--tolerance",
            "The error bar at which a number has settled. The default is 1%."
        );
        var finest = new Option<double>("--finest")
        {
            Description = "The finest mesh to try, as a factor on the case's own.",
            DefaultValueFactory = _ => usual.Finest,
        };
        var only = new Option<string[]>("--only")
        {
            Description = "Follows only the numbers with this in their label, such as \"mode 1\". May be repeated.",
            HelpName = "WORDS",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results. The default is CASE.converge.results in the current folder.",
            HelpName = "DIR",
        };
        var quiet = new Option<bool>("--quiet") { Description = "Prints only warnings and errors." };
        var command = new Command(
            "converge",
            "Refines the mesh until the headline numbers settle, and gives their error bars."
        )
        {
            tolerance,
            finest,
            only,
            output,
            quiet,
        };
        var options = new CaseOptions(command);
        command.SetAction(parsed =>
        {
            var goal = new ConvergenceGoal
            {
                Tolerance = tolerance.Share(parsed) ?? usual.Tolerance,
                Finest = parsed.GetValue(finest),
                Only = parsed.GetValue(only) ?? [],
            };
            string folder = options.Folder(parsed, output, ".converge.results");
            var outcome = ProgressDisplay.While(terminal, parsed.GetValue(quiet), (progress, warn) =>
                ConvergenceStudy.Run(
                    options.Path(parsed),
                    folder,
                    goal,
                    options.Run(parsed, terminal) with
                    {
                        OnProgress = progress,
                        OnWarning = warn,
                        Cluster = terminal.Cluster,
                    },
                    options.Settings(parsed)
                )
            );
            if (!parsed.GetValue(quiet))
            {
                Conclude(terminal, outcome, folder);
            }

            if (outcome.Numbers.All(number => number.IsAtBandEdge))
            {
                throw new RunFailedException(Failure.Diverged, $"{outcome.Shortfall} Widen or move the band.");
            }

            var open = outcome.Numbers.Where(number => !number.HasSettled && !number.IsAtBandEdge).ToList();
            return open.Count > 0
                ? throw new RunFailedException(
                    Failure.Diverged,
                    $"{open.Count} of {outcome.Numbers.Count} numbers have not settled, the first being "
                        + $"'{open[0].Label}'. {outcome.Shortfall} Raise --tolerance or --finest, or choose with "
                        + "--only."
                )
                : 0;
        });
        return command;
    }

    private static void Conclude(Terminal terminal, ConvergenceOutcome outcome, string folder)
    {
        string lengthened = outcome.Duration is { } duration ? $", and duration = {Si.Seconds(duration)}" : "";
        terminal.Output.WriteLine(
            FormattableString.Invariant(
                $"Solved {outcome.Meshes.Count} meshes, up to refine = {outcome.Meshes[^1]}{lengthened}. "
            ) + $"Results and report: {Path.Combine(folder, "convergence.html")}"
        );
        terminal.Table(outcome.Table());
    }
}
