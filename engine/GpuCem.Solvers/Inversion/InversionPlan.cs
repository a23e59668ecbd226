namespace GpuCem.Solvers.Inversion;

/// <summary>
/// An inversion, after the runs that make its fields if it has none. A team shares those runs, and its first member
/// then inverts alone.
/// </summary>
internal sealed class InversionPlan : IPlan
{
    private const string Part = "inversion";

    private readonly Job _job;
    private readonly InversionSettings _settings;
    private readonly PixelGrid _pixels;
    private readonly IPlan? _runs;
    private readonly int _transmitters;
    private readonly int _receivers;

    private InversionPlan(Job job, InversionSettings settings, IMethod method)
    {
        (_job, _settings, _pixels) = (job, settings, new(settings));
        _runs = settings.Data.Count == 0 ? method.Plan(job) : null;
        _transmitters = settings.Transmitters.Count + settings.Data.DistinctBy(each => each.Transmitter).Count();
        _receivers = settings.Receivers.Count + settings.Data.DistinctBy(each => each.Receiver).Count();
    }

    public RunSummary Summary => SummaryAfter(_runs?.Summary);

    public Effort Effort =>
        (_runs?.Effort ?? default) is var runs
            ? runs with
            {
                ThreadSeconds = runs.ThreadSeconds + 2 * Effort.OfDense(_pixels.Count),
            }
            : default;

    /// <summary>The method's own plan, or the inversion round it.</summary>
    public static IPlan Around(IMethod method, Job job) =>
        InversionSettings.Of(job.Problem) is { } settings ? new InversionPlan(job, settings, method) : method.Plan(job);

    public IReadOnlyList<MeshPicture> Pictures() => _runs?.Pictures() ?? [];

    public IMarches Open(Device device) =>
        throw new BadInputException(_settings.Origin, "An inversion cannot be stepped. Run it whole.");

    public Results Solve(Device device)
    {
        var iteration = new BornIteration(_job, _settings, _pixels);
        List<ScatteredField> fields = [.. _settings.Data];
        void Keep(Archive archive)
        {
            archive.List(fields);
            foreach (string warning in archive.Texts([.. _job.Findings.Warnings]))
            {
                _job.Findings.Warn(null, warning);
            }

            iteration.Keep(archive);
        }

        bool isFirst = _job.Team.Rank == 0;
        if (isFirst)
        {
            _job.Checkpoints.Restore(Part, Keep);
        }

        Span<bool> needsRuns = [isFirst && fields.Count == 0];
        _job.Team.Merge(needsRuns);
        var runs = needsRuns[0] ? _runs!.Solve(device) : null;
        var summary = SummaryAfter(runs?.Summary ?? _runs?.Summary);
        if (!isFirst)
        {
            return new(summary, []);
        }

        fields.AddRange(runs is null ? [] : Survey.Fields(_settings, runs));
        var result = Invert(device, iteration, fields, () => _job.Checkpoints.Save(Part, Keep));
        var details = new Dictionary<string, object>(summary.Details) { ["iterations"] = result.Steps.Count };
        var results = new Results(summary with { Details = details }, [result]);
        return iteration.HasDiverged
            ? throw new RunFailedException(
                Failure.Diverged,
                $"The inversion diverged, and fitted best at iteration {result.Kept + 1} of {result.Steps.Count}. "
                    + "The body may delay a wave by over a quarter of a period: use a lower frequency. "
                    + "Check the unit of measured fields, and whether they need conjugate = true.",
                results
            )
            : results;
    }

    private InversionResult Invert(Device device, BornIteration iteration, List<ScatteredField> fields, Action save)
    {
        if (fields.TrueForAll(each => each.Value == 0))
        {
            throw new RunFailedException(
                Failure.Diverged,
                "The objects scatter nothing, so there is nothing to find. Make them differ from the background."
            );
        }

        save();
        var medium = new Medium2D(_settings, _pixels.Width * _pixels.Height);
        var data = new Measurements(_settings, fields, medium);
        var scatterer = new Scatterer(device, _pixels, medium, data);
        InversionResult? result = null;
        _job.Timed(() => result = iteration.Run(scatterer, data, save));
        return result!;
    }

    /// <summary>The solving time holds both stages, so the runs' count of updates would give a false rate.</summary>
    private RunSummary SummaryAfter(RunSummary? runs)
    {
        const double HostBytesPerValue = 64;
        var summary = runs ?? _job.NewSummary("");
        double bytes =
            Job.ProcessBytes
            + _job.RealSize * Scatterer.Length(_pixels.Count, _transmitters, _receivers)
            + HostBytesPerValue * _pixels.Count * (_transmitters + _receivers + _settings.MaxIterations);
        return summary with
        {
            Method = runs is null ? "born" : $"{runs.Method} and born",
            Unknowns = _pixels.Count,
            EstimatedMemoryBytes = Math.Max(summary.EstimatedMemoryBytes, (long)bytes),
            Details = new Dictionary<string, object>(
                summary.Details.Where(fact => fact.Key is not ("cell_updates" or "traces"))
            )
            {
                ["precision"] = _job.IsDouble ? "double" : "single",
                ["pixels"] = new[] { _pixels.X.Length, _pixels.Y.Length },
                ["transmitters"] = _transmitters,
                ["receivers"] = _receivers,
                ["penalty"] = _settings.Penalty.ToString().ToLowerInvariant(),
            },
        };
    }
}
