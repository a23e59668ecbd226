using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text;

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
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var interruption = new CancellationTokenSource();

        // The first signal ends the run in good order. A second one ends the process at once.
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !interruption.IsCancellationRequested;
            interruption.Cancel();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        var terminal = new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected, interruption.Token);
        return arguments is ["run", ..] ? MpiLaunch.Run(terminal, own => Run(arguments, own)) : Run(arguments, terminal);
    }

    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new RootCommand("GpuCem solves electromagnetic problems on CPUs and GPUs. Start with: gpucem example")
        {
            RunCommand.Create(terminal),
            CheckCommand.Create(terminal),
            CompareCommand.Create(terminal),
            SweepCommand.Create(terminal),
            ConvertCommand.Create(terminal),
            ExportCommand.Create(terminal),
            ExampleCommand.Create(terminal),
            SchemaCommand.Create(terminal),
            DevicesCommand.Create(terminal),
            BenchCommand.Create(terminal),
        };
        var parsed = root.Parse(arguments.Length > 0 ? arguments : ["--help"], new() { ResponseFileTokenReplacer = null });
        try
        {
            return parsed.Errors.Count > 0
                ? throw new BadInputException([.. parsed.Errors.Select(error => new Mistake(null, $"{error.Message} See gpucem {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help."))])
                : parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null, Output = terminal.Output, Error = terminal.Error });
        }
        catch (BadInputException error)
        {
            return Fail(terminal, BadInput, error.Mistakes.Select(mistake => mistake.ToString()));
        }
        catch (RunFailedException error)
        {
            return Fail(terminal, error.Failure switch { Failure.Diverged => Diverged, Failure.Unavailable => Unavailable, _ => Interrupted }, error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Fail(terminal, Unavailable, $"{error.Message} Free some space, or choose another folder.");
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("GPUCEM_TRACE") is null)
        {
            return Fail(terminal, Fault, $"GpuCem has a fault of its own: {error.GetBaseException().Message} Please report it with the case, and the output of a run with GPUCEM_TRACE=1.");
        }
    }

    private static int Fail(Terminal terminal, int status, params IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            terminal.Error.WriteLine($"error: {Terminal.Plain(message)}");
        }

        return status;
    }
}
