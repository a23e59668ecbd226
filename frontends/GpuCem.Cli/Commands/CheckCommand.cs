using System.CommandLine;
using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Cli;

/// <summary><c>gpucem check</c>.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Prints JSON, with the keys of summary.json." };
        var command = new Command("check", "Validates and meshes a case, and prints its size, time step, memory and warnings. Solves nothing.") { json };
        var options = new CaseOptions(command);
        command.SetAction(parsed =>
        {
            var simulation = Simulation.Prepare(options.Load(parsed), options.Run(parsed, terminal));
            var summary = simulation.Summary;
            foreach (string warning in summary.Warnings)
            {
                terminal.Error.WriteLine($"warning: {Terminal.Plain(warning)}");
            }

            if (parsed.GetValue(json))
            {
                terminal.Output.WriteLine(SummaryFile.ToJson(summary));
                return;
            }

            terminal.Table(SummaryFile.Facts(summary).Select(fact => new[] { fact.Name, fact.Value }));
        });
        return command;
    }
}
