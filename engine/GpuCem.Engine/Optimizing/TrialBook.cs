using static System.FormattableString;

namespace GpuCem.Engine;

/// <summary>What a search has its designs solved by.</summary>
internal interface ITrials
{
    /// <summary>How many more designs may be solved.</summary>
    int Left { get; }

    /// <summary>How many are solved at once.</summary>
    int Width { get; }

    /// <summary>The trials of some designs. One that is new is left out once no solves are left.</summary>
    /// <param name="anchor">The design whose mesh they follow, if any.</param>
    IReadOnlyList<Trial> Solve(IReadOnlyList<double[]> designs, double[]? anchor = null);
}

/// <summary>Has each design solved once, by a crew, and keeps the count.</summary>
/// <param name="most">The solves in all, of which the last is kept for the run into the folder.</param>
internal sealed class TrialBook(DesignSolver solver, TrialJournal journal, StudyCrew crew, Scoring scoring, int most)
    : ITrials
{
    private readonly OrderedDictionary<string, Trial> _trials = [];
    private double _best = double.PositiveInfinity;

    /// <summary>In the order in which they were asked for.</summary>
    public IReadOnlyList<Trial> Trials => _trials.Values;

    /// <summary>How many of them an earlier call had solved.</summary>
    public int Recalled { get; private set; }

    public int Left => most - 1 - _trials.Count;

    public int Width => crew.Size;

    public IReadOnlyList<Trial> Solve(IReadOnlyList<double[]> designs, double[]? anchor = null)
    {
        double[]? AnchorOf(double[] design) => anchor is null || anchor.SequenceEqual(design) ? null : anchor;
        string KeyOf(double[] design) => Trial.KeyOf(design, AnchorOf(design), isWritten: false);
        Trial? Known(double[] design) =>
            _trials.GetValueOrDefault(KeyOf(design))
            ?? (
                AnchorOf(design) is null ? _trials.GetValueOrDefault(Trial.KeyOf(design, null, isWritten: true)) : null
            );
        double[][] fresh = [.. designs.Where(design => Known(design) is null).DistinctBy(KeyOf).Take(Left)];
        double[][] open = Array.FindAll(fresh, design => journal.Find(KeyOf(design)) is null);
        int done = _trials.Count + fresh.Length - open.Length;
        var solved = crew.Map(
                open.Length,
                (index, seat) =>
                    solver.Solve(
                        open[index],
                        AnchorOf(open[index]),
                        isFirst: _trials.Count == 0 && open[index] == designs[0],
                        seat with
                        {
                            OnProgress = seat.ProgressOf(Stage(done + index + 1)),
                        }
                    ),
                (_, trial) => Note(trial)
            )
            .ToDictionary(trial => trial.Key);
        Recalled += fresh.Length - open.Length;
        foreach (string key in fresh.Select(KeyOf))
        {
            Enter(solved.GetValueOrDefault(key) ?? journal.Find(key)!);
        }

        if (solver.Switched is not null)
        {
            crew.Alone.OnProgress?.Invoke(new("designs", (double)_trials.Count / most));
        }

        return [.. designs.Select(Known).OfType<Trial>()];
    }

    /// <summary>The run of a design into the folder, on its own mesh.</summary>
    /// <param name="mustBeThere">Whether it is run again if other results have replaced its own since.</param>
    public Trial Write(double[] design, string folder, bool mustBeThere)
    {
        string key = Trial.KeyOf(design, null, isWritten: true);
        var known = _trials.GetValueOrDefault(key) ?? journal.Find(key);
        if (known is null || mustBeThere && known.Written != crew.FromLeader(() => StudyFolder.Written(folder)))
        {
            var options = crew.Alone with { OnProgress = crew.Alone.ProgressOf("the best design") };
            journal.Add(known = crew.FromLeader(() => solver.Write(design, folder, options)));
        }
        else if (!_trials.ContainsKey(key))
        {
            Recalled++;
        }

        return _trials[key] = known;
    }

    /// <summary>Takes a trial that was solved elsewhere.</summary>
    public void Enter(Trial trial)
    {
        _trials[trial.Key] = trial;
        if (trial.Error is null && scoring.Violation(trial.Numbers) == 0)
        {
            _best = Math.Min(_best, scoring.Objective(trial.Numbers));
        }
    }

    private string Stage(int number) =>
        double.IsFinite(_best) ? Invariant($"design {number} (best {_best:G4})") : $"design {number}";

    private void Note(Trial trial)
    {
        journal.Add(trial);
        if (trial.Error is { } error)
        {
            crew.Alone.OnWarning?.Invoke($"A design failed, and the search goes on. {error}");
        }
    }
}
