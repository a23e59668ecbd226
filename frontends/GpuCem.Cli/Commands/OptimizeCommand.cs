using System.CommandLine;
using GpuCem.Engine;
using static System.FormattableString;

namespace GpuCem.Cli;

/// <summary><c>gpucem optimize</c>.</summary>
internal sealed class OptimizeCommand : Command
{
    private readonly Terminal _terminal;
    private readonly CaseOptions _case;
    private readonly Option<int?> _evaluations = new("--evaluations")
    {
        Description = "The most solves, in place of the case's own number.",
    };
    private readonly Option<int?> _seed = new("--seed")
    {
        Description = "That of a genetic search, in place of the case's own.",
    };
    private readonly Option<string> _output = new("--out")
    {
        Description = "The folder for the results. The default is CASE.optimize.results in the current folder.",
        HelpName = "DIR",
    };
    private readonly Option<bool> _quiet = new("--quiet") { Description = "Prints only warnings and errors." };

    public OptimizeCommand(Terminal terminal)
        : base(
            "optimize",
            "Searches for the design that best meets the goals of the case's [optimize] or [design] table."
        )
    {
        Array.ForEach<Option>([_evaluations, _seed, _output, _quiet], Add);
        (_terminal, _case) = (terminal, new(this));
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        string folder = _case.Folder(parsed, _output, ".optimize.results");
        if (DesignRules.IsToBeShaped(_case.Load(parsed)))
        {
            return Shape(parsed, folder);
        }

        IEnumerable<string> Setting(Option<int?> option) =>
            parsed.GetValue(option) is { } value ? [Invariant($"optimize.{option.Name[2..]}={value}")] : [];
        var outcome = ProgressDisplay.While(_terminal, parsed.GetValue(_quiet), (progress, warn) =>
            Optimization.Run(
                _case.Path(parsed),
                folder,
                _case.Run(parsed, _terminal) with
                {
                    OnProgress = progress,
                    OnWarning = warn,
                    Cluster = _terminal.Cluster,
                },
                [.. _case.Settings(parsed), .. Setting(_evaluations), .. Setting(_seed)]
            )
        );
        if (!parsed.GetValue(_quiet))
        {
            Conclude(outcome, folder);
        }

        return outcome.Best.KeepsLimits
            ? 0
            : throw new RunFailedException(Failure.Diverged, $"No design keeps the limits. {outcome.Ending}");
    }

    private int Shape(ParseResult parsed, string folder)
    {
        if (parsed.GetValue(_seed) is not null)
        {
            throw new BadInputException(null, "The search of a design region draws no random numbers. Remove --seed.");
        }

        string[] own = parsed.GetValue(_evaluations) is { } count ? [Invariant($"design.iterations={count}")] : [];
        string[] settings = [.. _case.Settings(parsed), .. own];
        var options = _case.Run(parsed, _terminal);
        return DesignCommand.Optimize(
            _terminal,
            _case.Path(parsed),
            settings,
            folder,
            options,
            parsed.GetValue(_quiet)
        );
    }

    private void Conclude(OptimizationOutcome outcome, string folder)
    {
        string recalled = outcome.Recalled > 0 ? Invariant($", {outcome.Recalled:N0} of them made earlier") : "";
        _terminal.Output.WriteLine(Invariant($"{outcome.Evaluations:N0} solves{recalled}. {outcome.Ending}"));
        _terminal.Output.WriteLine($"Results and report: {Path.Combine(folder, "optimization.html")}");
        _terminal.Table(outcome.Table());
    }
}
