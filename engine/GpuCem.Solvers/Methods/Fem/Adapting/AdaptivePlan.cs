namespace GpuCem.Solvers.Fem;

/// <summary>A plan that is solved again and again on better elements. Before that it tells of its first pass.</summary>
internal sealed class AdaptivePlan(FemPlan first) : IPlan
{
    /// <summary>About how many times its first pass a whole run takes.</summary>
    private const double TimesFirstPass = 10;

    private readonly FemPlan _first = first;
    private FemPlan _shown = first;

    public RunSummary Summary { get; } = first.Summary;

    public (double Host, double Device)? Placement { get; } = first.Placement;

    public Effort Effort { get; } = new(TimesFirstPass * first.Seconds);

    /// <summary>Of the last pass, once it is solved.</summary>
    public IReadOnlyList<MeshPicture> Pictures() => _shown.Pictures();

    public MeshSketch? Sketch() => _shown.Sketch();

    public Results Solve(Device device)
    {
        (var results, _shown) = new AdaptiveRun(_first, device).Solve();
        return results;
    }
}
