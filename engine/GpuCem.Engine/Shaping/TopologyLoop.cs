using GpuCem.Solvers;
using static System.FormattableString;

namespace GpuCem.Engine;

/// <summary>Solves the designs of a search in turn, and keeps their history.</summary>
internal sealed class TopologyLoop(Problem problem, RunOptions options)
{
    private readonly DesignSettings _design = DesignSettings.Of(problem);
    private readonly List<TopologyStep> _history = [];

    private readonly List<double[]> _stills = [];

    /// <summary>Is given what loads the state of an earlier try, before the first design.</summary>
    public Action<Action<Archive>>? Restore { get; init; }

    /// <summary>Is given what saves the state, after each design.</summary>
    public Action<Action<Archive>>? Save { get; init; }

    /// <summary>The designs at the end of each stage of sharpness.</summary>
    public IReadOnlyList<double[]> Stills => _stills;

    /// <summary>On a cluster, only the first rank gets an outcome.</summary>
    /// <param name="conclude">Is called there while the other ranks still wait.</param>
    public TopologyOutcome? Run(Action<TopologyOutcome>? conclude = null) =>
        AdjointSolver.Use(
            problem,
            solver =>
            {
                var outcome = Optimize(solver);
                conclude?.Invoke(outcome);
                return outcome;
            },
            options with
            {
                OnProgress = options.OnProgress is { } report ? run => report(Progress(run)) : null,
            }
        );

    private TopologyOutcome Optimize(AdjointSolver solver)
    {
        var search = new TopologySearch(problem, solver.Pixels);
        void Keep(Archive archive)
        {
            search.Keep(archive);
            archive.List(_stills, solver.Pixels.Count);
            KeepHistory(archive);
        }

        Restore?.Invoke(Keep);
        while (!search.IsOver)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var (density, sharpness) = (search.Density, search.Sharpness);
            var solved = solver.Solve(solver.Pixels.Table(density), search.NeedsGradient);
            double[]? gradient = solved.Gradient is { } table ? [.. Arrays.Flat<double>(table)] : null;
            if (!double.IsFinite(solved.Objective + (gradient?.Sum() ?? 0)))
            {
                throw new RunFailedException(
                    Failure.Diverged,
                    $"The objective of design {_history.Count + 1}, or its gradient, is not finite. "
                        + "Check that some field reaches the goals."
                );
            }

            _history.Add(
                new(solved.Objective, sharpness, density.Average(each => 4 * each * (1 - each)), solved.Values)
            );
            search.Tell(solved.Objective, gradient);
            _stills.AddRange(search.Sharpness != sharpness ? [density] : []);
            Save?.Invoke(Keep);
        }

        return new(solver.Pixels, solver.Pixels.Table(search.Best), search.MinFeature, _history);
    }

    private void KeepHistory(Archive archive)
    {
        string[] labels = [.. _design.Goals.SelectMany(goal => goal.Frequencies.Select(goal.Label))];
        var rows = _history.ConvertAll<double[]>(step =>
            [step.Objective, step.Sharpness, step.Greyness, .. step.Values.Select(value => value.Value)]
        );
        archive.List(rows, 3 + labels.Length);
        _history.AddRange(
            from row in rows[_history.Count..]
            select new TopologyStep(
                row[0],
                row[1],
                row[2],
                [.. labels.Zip(row[3..], (label, value) => new DesignValue(label, value))]
            )
        );
    }

    /// <summary>All the runs of one design count as one stage.</summary>
    private RunProgress Progress(RunProgress run)
    {
        string last = _history.Count > 0 ? Invariant($", after an objective of {_history[^1].Objective:G4}") : "";
        double earlier = run.Stage.StartsWith("adjoint", StringComparison.Ordinal) ? 1 : 0;
        return run with
        {
            Stage = $"design {_history.Count + 1} of {_design.Iterations}{last}",
            Fraction = (earlier + run.Fraction) / 2,
        };
    }
}
