using System.CommandLine;
using GpuCem.Formats;

namespace GpuCem.Cli;

/// <summary><c>gpucem convert</c>.</summary>
internal static class ConvertCommand
{
    public static Command Create(Terminal terminal)
    {
        var deck = new Argument<string>("DECK")
        {
            Description = "A NEC deck (.nec), a gprMax input file (.in) or an openEMS model (.xml).",
        };
        var output = new Option<string>("--out")
        {
            Description = "The case file, which must not exist yet. The default is standard output.",
            HelpName = "FILE",
        };
        var settings = new Option<string[]>("--set")
        {
            Description = "Gives a symbol or a key a value, or chooses a run, as in run=2. May be repeated.",
            HelpName = "key=value",
        };
        var traces = new Option<int?>("--traces")
        {
            Description = "Makes a gprMax model a B-scan of so many traces, as gprMax's -n does.",
            HelpName = "N",
        };
        var command = new Command(
            "convert",
            "Writes a NEC, gprMax or openEMS model out as a case, and names what it cannot carry over."
        )
        {
            deck,
            output,
            settings,
            traces,
        };
        command.SetAction(parsed =>
        {
            var (model, overrides) = (parsed.GetRequiredValue(deck), parsed.GetValue(settings) ?? []);
            var converted = parsed.GetValue(traces) is { } count
                ? ConvertedCase.ScanFrom(model, count, overrides)
                : ConvertedCase.From(model, overrides);
            if (parsed.GetValue(output) is { } path)
            {
                converted.Save(path);
            }
            else if (converted.Files.Count > 0)
            {
                throw new BadInputException(
                    null,
                    $"The case needs files beside it, such as {converted.Files.Keys.First()}. "
                        + "Name its place with --out."
                );
            }
            else
            {
                terminal.Output.Write(converted.Text);
            }

            foreach (string warning in converted.Warnings)
            {
                terminal.Error.WriteLine($"warning: {Terminal.Plain(warning)}");
            }
        });
        return command;
    }
}
