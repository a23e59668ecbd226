using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Takes an optimisation through its searches, and runs the best design into the folder.</summary>
internal sealed class SearchPlan
{
    /// <summary>
    /// The search goes on from the best design's own mesh if that loses more than this share of what was gained, and at
    /// most this often.
    /// </summary>
    private const double MostLoss = 0.02;

    private const int MostRestarts = 3;

    private readonly OptimizeSettings _settings;
    private readonly string _folder;
    private readonly DesignSpace _space;
    private readonly Scoring _scoring;
    private readonly DesignSolver _solver;
    private readonly StudyCrew _crew;
    private readonly TrialBook _book;
    private readonly SearchKind _kind;

    public SearchPlan(
        OptimizeSettings settings,
        Func<double[], Problem> build,
        string fingerprint,
        string folder,
        RunOptions options
    )
    {
        (_settings, _folder) = (settings, folder);
        (_space, _scoring, _solver) = (new(settings), new(settings.Goals), new(settings, build));
        _kind =
            settings.Search != SearchKind.Auto ? settings.Search
            : _space.Continuous.Length == settings.Vary.Count ? SearchKind.Local
            : SearchKind.Genetic;
        _crew = new(options, () => _solver.Cache(_space));
        _book = new(_solver, new(folder, fingerprint, _crew), _crew, _scoring, settings.Evaluations ?? UsualSolves());
    }

    public OptimizationOutcome Run(string title)
    {
        _crew.InEachProcess(_solver.Reduce);
        var found = Explore();
        var best = _space.Continuous.Length > 0 ? Refine(found) : Written(Best(found));
        best = _book.Write(best.Design, _folder, mustBeThere: true);
        best.Warnings.ToList().ForEach(warning => _crew.Alone.OnWarning?.Invoke(warning));
        var outcome = new OptimizationOutcome(_settings, [.. _book.Trials.Select(Shown)], Shown(best), Ending(best))
        {
            Recalled = _book.Recalled,
            Units = [.. best.Traces.Select(trace => trace.Units)],
        };
        var first = _book.Trials.First(trial => trial.Traces.Length > 0);
        _crew.OnLeader(() => OptimizationFiles.Write(_folder, title, outcome, first.Traces, best.Traces));
        return outcome;
    }

    private int UsualSolves() =>
        (_space.Continuous.Length > 0 ? 20 * (_space.Continuous.Length + 1) : 1)
        + _kind switch
        {
            SearchKind.Genetic => _settings.Population * _settings.Generations,
            SearchKind.All => OptimizeRules.MostEvaluations,
            _ => 0,
        };

    /// <summary>The trials of a search over the whole space. A local search has none.</summary>
    private IReadOnlyList<Trial> Explore()
    {
        if (_kind == SearchKind.All)
        {
            Enumeration.Run(_book, _space, _solver, _crew, _scoring);
            return _book.Trials;
        }

        return _kind == SearchKind.Genetic ? new GeneticSearch(_book, _space, _scoring, _settings).Run() : [];
    }

    /// <summary>
    /// A moved mesh errs a little differently from the design's own, which is the one that a user will get.
    /// </summary>
    private Trial Refine(IReadOnlyList<Trial> found)
    {
        var search = new LocalSearch(_book, _space, _scoring, _settings);
        var tried = search.Run(found.Count > 0 ? Best(found).Design : _space.Start, LocalSearch.FirstRadius);
        var promised = Best(tried);
        List<Trial> written = [Written(promised)];
        double first = search.Merit!(tried.First(trial => trial.Error is null).Numbers);
        bool Disappoints(Trial own) =>
            !_scoring.IsReached(own.Numbers)
            && (
                _scoring.IsReached(promised.Numbers)
                || _scoring.Violation(own.Numbers) > 0 && _scoring.Violation(promised.Numbers) == 0
                || search.Merit(own.Numbers) - search.Merit(promised.Numbers)
                    > MostLoss * Math.Abs(first - search.Merit(promised.Numbers))
            );
        while (written.Count <= MostRestarts && _book.Left > 0 && promised.WasMoved && Disappoints(written[^1]))
        {
            promised = Best(search.Run(written[^1].Design, LocalSearch.FineRadius));
            written.Add(Written(promised));
        }

        return Best(written);
    }

    private Trial Written(Trial trial) => Best([_book.Write(trial.Design, _folder, mustBeThere: false)]);

    /// <exception cref="RunFailedException">All have failed.</exception>
    private Trial Best(IReadOnlyList<Trial> trials) =>
        trials
            .Where(trial => trial.Error is null)
            .MinBy(trial =>
                (
                    !_scoring.IsReached(trial.Numbers),
                    _scoring.Violation(trial.Numbers),
                    _scoring.Objective(trial.Numbers)
                )
            )
        ?? throw new RunFailedException(
            Failure.Diverged,
            $"No design could be solved. The first failed so: {trials[0].Error}"
        );

    private TriedDesign Shown(Trial trial) =>
        new(
            trial.Design,
            trial.Numbers,
            trial.Error is null ? _scoring.Objective(trial.Numbers) : double.NaN,
            trial.Error
        )
        {
            KeepsLimits = trial.Error is null && _scoring.Violation(trial.Numbers) == 0,
            IsOnMovedMesh = trial.WasMoved,
            IsWritten = trial.Written is not null,
        };

    private string Ending(Trial best) =>
        _scoring.IsReached(best.Numbers) ? "Everything that was asked for is reached."
        : _book.Left < 0 && (_settings.Evaluations is not null || _space.Continuous.Length > 0)
            ? "The solves are used up. Run it again with more --evaluations to go on."
        : _kind == SearchKind.All ? "Every design was tried."
        : _space.Continuous.Length == 0 ? "The generations are over. Another --seed may find a better design."
        : "No better design was found nearby. Another start, or wider bounds, may give one.";
}
