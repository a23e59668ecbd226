using System.CommandLine;
using System.Text;
using GpuCem.Formats;

namespace GpuCem.Cli;

/// <summary>The <c>gpucem</c> command.</summary>
internal static class Program
{
    public const int BadInput = 2;
    public const int Diverged = 3;
    public const int Unavailable = 4;
    public const int Interrupted = 130;

    /// <summary>A fault of the program itself (EX_SOFTWARE).</summary>
    private const int Fault = 70;

    public static int Main(string[] arguments)
    {
        FileSizeLimit.MakeRoom();
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        // A log that cannot be written must not cost a run.
        using var output = new PatientStream(Console.OpenStandardOutput());
        using var log = new PatientStream(Console.OpenStandardError());
        var error = Console.IsErrorRedirected ? Writer(log) : Console.Error;
        using var signals = new Signals(error);
        var terminal = new Terminal(Writer(output), error, !Console.IsErrorRedirected, signals.Cancellation)
        {
            OnSolving = signals.Protect,
        };
        int status = arguments is ["run" or "converge" or "optimize" or "gradient" or "invert", ..]
            ? MpiLaunch.Run(terminal, own => Run(arguments, own))
            : Run(arguments, terminal);
        return status == 0 && output.Failure is { } failure
            ? Fail(
                terminal,
                Unavailable,
                $"The command finished, but its standard output cannot be written: {DiskFault.Explain(failure)}"
            )
            : status;
    }

    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new RootCommand(
            "GpuCem solves electromagnetic problems on CPUs and GPUs. Start with: gpucem example"
        )
        {
            RunCommand.Create(terminal),
            CheckCommand.Create(terminal),
            ViewCommand.Create(terminal),
            CompareCommand.Create(terminal),
            SweepCommand.Create(terminal),
            ConvergeCommand.Create(terminal),
            new OptimizeCommand(terminal),
            DesignCommand.Gradient(terminal),
            RunCommand.CreateInvert(terminal),
            ConvertCommand.Create(terminal),
            ExportCommand.Create(terminal),
            new NetworkCommand(terminal),
            TrlKitCommand.Create(terminal),
            PatternCommand.Create(terminal),
            ArrayCommand.Create(terminal),
            BeamformCommand.Create(terminal),
            DoaCommand.Create(terminal),
            RadarCommand.Create(terminal),
            ClutterCommand.Create(terminal),
            ExampleCommand.Create(terminal),
            SchemaCommand.Create(terminal),
            DevicesCommand.Create(terminal),
            BenchCommand.Create(terminal),
            ServeCommand.Create(terminal),
        };
        var parsed = root.Parse(
            arguments.Length > 0 ? arguments : ["--help"],
            new() { ResponseFileTokenReplacer = null }
        );
        try
        {
            return parsed.Errors.Count > 0
                ? throw new BadInputException([
                    .. parsed.Errors.Select(error => new Mistake(
                        null,
                        $"{error.Message} See gpucem "
                            + $"{(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help."
                    )),
                ])
                : parsed.Invoke(
                    new()
                    {
                        EnableDefaultExceptionHandler = false,
                        ProcessTerminationTimeout = null,
                        Output = terminal.Output,
                        Error = terminal.Error,
                    }
                );
        }
        catch (Exception error) when (Explain(error) is var (status, messages))
        {
            return Fail(terminal, status, messages);
        }
    }

    /// <summary>The exit status and the messages of a failure, or null for a fault that is to be traced.</summary>
    public static (int Status, string[] Messages)? Explain(Exception error) =>
        error switch
        {
            BadInputException bad => (BadInput, [.. bad.Mistakes.Select(mistake => mistake.ToString())]),
            RunFailedException { Failure: Failure.Diverged } => (Diverged, [error.Message]),
            RunFailedException { Failure: Failure.Unavailable } => (Unavailable, [error.Message]),
            RunFailedException => (Interrupted, [error.Message]),
            _ when DiskFault.Is(error) => (Unavailable, [$"A file cannot be written: {DiskFault.Explain(error)}"]),
            OutOfMemoryException => (
                Unavailable,
                ["The system ran out of memory. Close other programs, or record fewer values."]
            ),
            _ when Environment.GetEnvironmentVariable("GPUCEM_TRACE") is null => (
                Fault,
                [
                    $"GpuCem has a fault of its own: {error.GetBaseException().Message} Please report it with the "
                        + "case, and the output of a run with GPUCEM_TRACE=1.",
                ]
            ),
            _ => null,
        };

    private static TextWriter Writer(Stream stream) =>
        TextWriter.Synchronized(new StreamWriter(stream) { AutoFlush = true });

    private static int Fail(Terminal terminal, int status, params IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            terminal.Error.WriteLine($"error: {Terminal.Plain(message)}");
        }

        return status;
    }
}
