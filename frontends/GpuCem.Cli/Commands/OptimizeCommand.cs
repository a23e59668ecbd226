using System.CommandLine;

namespace GpuCem.Cli;

/// <summary><c>gpucem optimize</c>.</summary>
internal static class OptimizeCommand
{
    public static Command Create(Terminal terminal)
    {
        var output = new Option<string>("--out") { Description = "The folder for the results.", HelpName = "DIR" };
        var quiet = new Option<bool>("--quiet") { Description = "Prints only warnings and errors." };
        var command = new Command("optimize", "Optimises a case's design region.") { output, quiet };
        var options = new CaseOptions(command);
        command.SetAction(parsed =>
            DesignCommand.Optimize(
                terminal,
                options.Path(parsed),
                options.Settings(parsed),
                options.Folder(parsed, output, ".optimize.results"),
                options.Run(parsed, terminal),
                parsed.GetValue(quiet)
            )
        );
        return command;
    }
}
