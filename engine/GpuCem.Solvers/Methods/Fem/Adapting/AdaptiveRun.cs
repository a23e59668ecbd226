namespace GpuCem.Solvers.Fem;

/// <summary>
/// Solves, estimates the error and refines, until the S-parameters or the modes settle. The results are those of the
/// last pass. A checkpoint holds the errors of the finished passes, from which their meshes follow without solving.
/// </summary>
internal sealed class AdaptiveRun
{
    private const string Part = "adapt";

    /// <summary>The share of the tolerance that a pass aims for.</summary>
    private const double Margin = 0.3;

    /// <summary>
    /// An iterative pass aims to leave no less of the indicator than the first share, and no more than the second.
    /// </summary>
    private const double BoldestShare = 0.1,
        MildestShare = 0.35;

    /// <summary>The frequencies spread over the sweep at which the ports' fields are judged.</summary>
    private const int Samples = 5;

    /// <summary>The parts of the checkpoint that a pass writes while it runs.</summary>
    private static readonly string[] PartsOfPass = ["points", "fast-sweep"];

    private readonly Device _device;
    private readonly Job _job;
    private readonly FemSettings _settings;
    private readonly double _tolerance;
    private readonly PassHistory _history;
    private FemPlan _plan;

    /// <summary>
    /// Those of the present pass. They are held back, since only the last pass's hold for the results.
    /// </summary>
    private List<string> _warnings = [];

    public AdaptiveRun(FemPlan first, Device device)
    {
        (_plan, _device, _job, _settings) = (first, device, first.Model.Job, first.Model.Settings);
        _tolerance = AdaptRules.Tolerance(_job.Problem);
        _history = new(_tolerance);
    }

    private List<Pass> Passes => _history.Passes;

    public (Results Results, FemPlan Last) Solve()
    {
        Resume();
        while (true)
        {
            var results = SolvePass();
            string? obstacle = _history.HasSettled ? null : Advance();
            if (_history.HasSettled || obstacle is not null)
            {
                _warnings.ForEach(warning => _job.Findings.Warn(null, warning));
                return (Conclude(results, obstacle), _plan);
            }

            Save();
        }
    }

    /// <summary>Goes on to the pass that follows those of the checkpoint, if it has any.</summary>
    private void Resume()
    {
        List<Pass> finished = [];
        _job.Checkpoints.Restore(Part, archive => finished = Keep(archive, []));
        var space = _plan.Model.Space;
        foreach (var pass in finished)
        {
            Passes.Add(pass);
            space = Refine(space)!;
        }

        if (finished.Count > 0)
        {
            _plan = Quietly(() => FemPlan.Of(new(_job, space)), _warnings);
            if (IsTrueOfAny(!Fits(_plan)))
            {
                throw new RunFailedException(
                    Failure.Unavailable,
                    $"The checkpoint's next pass, of {space.Count} unknowns, does not fit the memory. "
                        + "Resume on a larger machine, or run without --resume."
                );
            }
        }
    }

    private static List<Pass> Keep(Archive archive, List<Pass> passes) =>
        [
            .. Enumerable
                .Range(0, archive.Value(passes.Count))
                .Select(i => Pass.Keep(archive, passes.ElementAtOrDefault(i))),
        ];

    private void Save()
    {
        Array.ForEach(PartsOfPass, _job.Checkpoints.Remove);
        _job.Checkpoints.Save(Part, archive => Keep(archive, Passes));

        // No member may look for the next pass's parts before those of this one are gone.
        IsTrueOfAny(false);
    }

    /// <summary>Does some work, and lists its warnings in place of giving them.</summary>
    private T Quietly<T>(Func<T> work, List<string> warnings)
    {
        int known = _job.Findings.Warnings.Count;
        using var provisional = _job.Findings.Provisionally();
        var outcome = work();
        warnings.AddRange(_job.Findings.Warnings.Skip(known));
        return outcome;
    }

    private Results SolvePass()
    {
        var survey = _plan.Model.Survey = new(_plan.Model, JudgedFrequencies());
        var results = Quietly(() => _plan.Solve(_device), _warnings);
        Passes.Add(Pass.Of(_plan.Model.Space, results, survey));
        return results;
    }

    /// <summary>Some over the sweep, and those at which S changed most in earlier passes, as at a resonance.</summary>
    private HashSet<double> JudgedFrequencies()
    {
        double[] all = _plan.Model.PortFrequencies;
        var restless = Passes
            .Zip(Passes.Skip(1), (before, after) => after.Values.ChangesOfS(before.Values).Index().ToList())
            .Where(changes => changes.Count > 0)
            .Select(changes => changes.MaxBy(change => change.Item).Index);
        var spread = Spacing.Linear(0, all.Length - 1, Samples).Select(place => (int)Math.Round(place));
        return all.Length == 0 ? [] : [.. spread.Concat(restless).Select(index => all[index])];
    }

    /// <summary>The next space. If it has too many unknowns, a milder step is tried.</summary>
    private EdgeSpace? Refine(EdgeSpace space)
    {
        var last = Passes[^1];
        EdgeSpace? Leaving(double share) =>
            new RefinementPlanner(space, last.Errors, _settings).Reach(share * last.Indicator);
        bool isOneStep = _settings.Adapt == FemAdaptation.OneStep && Passes.Count == 1;
        double wanted = Math.Clamp(
            Margin * _tolerance / _history.LikelyError,
            isOneStep ? 0 : BoldestShare,
            MildestShare
        );
        var refined = Leaving(wanted);
        return refined?.Count > AdaptRules.MostUnknowns(_settings) && wanted < MildestShare
            ? Leaving(MildestShare)
            : refined;
    }

    /// <summary>Plans the next pass, or returns what prevents one and its cure.</summary>
    private string? Advance()
    {
        if (Passes.Count >= AdaptRules.MostPasses(_settings))
        {
            return "Raise adapt_passes or adapt_tolerance.";
        }

        if (_plan.Model.Space.Count > AdaptRules.MostUnknowns(_settings))
        {
            return $"That has {_plan.Model.Space.Count} unknowns already. Raise max_unknowns.";
        }

        if (Refine(_plan.Model.Space) is not { } space)
        {
            return Passes[^1].Indicator == 0
                ? "It found no field to judge the cells by. Check band, or start from a finer mesh."
                : "No cell can be refined further. Raise max_order, remove keep_mesh, or start from a finer mesh.";
        }

        if (space.Count > AdaptRules.MostUnknowns(_settings))
        {
            return $"The next pass would have {space.Count} unknowns. Raise max_unknowns or adapt_tolerance.";
        }

        try
        {
            return Adopt(space);
        }
        catch (BadInputException error)
        {
            return $"The next mesh is refused, so set keep_mesh or raise adapt_tolerance: {error.Message}";
        }
    }

    private string? Adopt(EdgeSpace space)
    {
        List<string> warnings = [];
        var plan = Quietly(() => PlanWithinMemory(space), warnings);
        if (IsTrueOfAny(plan is null))
        {
            return $"The next pass, of {space.Count} unknowns, does not fit the memory. Raise adapt_tolerance.";
        }

        (_plan, _warnings) = (plan!, warnings);
        return null;
    }

    /// <summary>The entries alone are counted first, since listing them may be too much already.</summary>
    private FemPlan? PlanWithinMemory(EdgeSpace space)
    {
        const double LeastBytesPerEntry = 16;
        double entries = space.Mesh.Cells.Sum(cell => Math.Pow(space.Unknowns(cell).Count(unknown => unknown >= 0), 2));
        try
        {
            var plan = Fits(LeastBytesPerEntry * entries, 0) ? FemPlan.Of(new(_job, space)) : null;
            return plan is not null && Fits(plan) ? plan : null;
        }
        catch (RunFailedException error) when (error.Failure == Failure.Unavailable)
        {
            return null;
        }
    }

    private bool Fits(FemPlan plan) =>
        _job.Device.IsGpu && plan.Placement is var (host, device)
            ? Fits(host, device)
            : Fits(plan.Summary.EstimatedMemoryBytes, 0);

    private bool Fits(double onHost, double onGpu) =>
        _job.Device.IsGpu
            ? onHost <= CpuDevice.Describe().MemoryBytes && _job.Shortage(onGpu) is null
            : _job.Shortage(onHost) is null;

    private bool IsTrueOfAny(bool own)
    {
        Span<bool> flags = [own];
        _job.Team.Merge(flags);
        return flags[0];
    }

    private Results Conclude(Results results, string? obstacle)
    {
        var space = _plan.Model.Space;
        var details = new Dictionary<string, object>(results.Summary.Details)
        {
            ["passes"] = Passes.Count,
            ["settled"] = obstacle is null ? "yes" : "no",
            ["cells_of_each_order"] = Enumerable
                .Range(1, space.Order)
                .Select(order => (double)space.Mesh.Cells.Count(cell => space.OrderOf(cell) == order))
                .ToArray(),
        };
        string state = "with no estimate of its error";
        if (double.IsFinite(_history.Estimate))
        {
            details["estimated_error"] = _history.Estimate;
            state = FormattableString.Invariant(
                $"at an estimated error of {_history.Estimate:0.0e0}, for {_tolerance:0.#e0} wanted"
            );
        }

        _job.Findings.WarnIf(
            obstacle is not null,
            _settings.Where("adapt"),
            $"adapt has not settled: it ended with pass {Passes.Count}, {state}. {obstacle}"
        );
        return new(results.Summary with { Details = details }, [.. results.Items, _history.Result()]);
    }
}
