using System.CommandLine;
using GpuCem.Engine;
using GpuCem.Solvers;

namespace GpuCem.Cli;

/// <summary><c>gpucem gradient</c>, and what <c>gpucem optimize</c> does with a design region.</summary>
internal static class DesignCommand
{
    public static Command Gradient(Terminal terminal)
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the tables. The default is CASE.gradient.results in the current folder.",
            HelpName = "DIR",
        };
        var quiet = new Option<bool>("--quiet") { Description = "Prints only warnings and errors." };
        var command = new Command("gradient", "Gives the adjoint gradient of the goals over a design region.")
        {
            output,
            quiet,
        };
        var options = new CaseOptions(command, takesMethod: false);
        command.SetAction(parsed =>
        {
            string folder = options.Folder(parsed, output, ".gradient.results");
            var gradient = Watched(terminal, options.Run(parsed, terminal), parsed.GetValue(quiet), run =>
                GradientStudy.Run(options.Load(parsed), folder, run)
            );
            if (gradient is not null && !parsed.GetValue(quiet))
            {
                terminal.Output.WriteLine(
                    $"The gradient over {string.Join(" × ", gradient.Pixels.Counts)} pixels took {gradient.Runs} runs. "
                        + $"Tables and pictures: {Path.Combine(folder, "gradient.html")}"
                );
                terminal.Table(GradientStudy.Table(gradient));
            }

            return 0;
        });
        return command;
    }

    public static int Optimize(
        Terminal terminal,
        string casePath,
        string[] settings,
        string folder,
        RunOptions options,
        bool quiet
    )
    {
        var outcome = Watched(terminal, options, quiet, run => TopologyStudy.Run(casePath, folder, run, settings));
        if (outcome is not null && !quiet)
        {
            terminal.Output.WriteLine(
                $"Solved {outcome.History.Count} designs, and the best again as "
                    + $"{Path.Combine(folder, "design.toml")}. "
                    + $"Results and report: {Path.Combine(folder, "design.html")}"
            );
            terminal.Table(outcome.Table());
        }

        return 0;
    }

    private static T Watched<T>(Terminal terminal, RunOptions options, bool quiet, Func<RunOptions, T> work) =>
        ProgressDisplay.While(terminal, quiet, (progress, warn) =>
            work(options with { OnProgress = progress, OnWarning = warn, Cluster = terminal.Cluster })
        );
}
