namespace GpuCem.Solvers;

/// <summary>Tells a method to serve a <see cref="AdjointSolver"/>, in place of solving its problem once.</summary>
/// <param name="Place">
/// That of the design's box among the objects. The next is the same box, of the background, so the mesh is made for the
/// one material and filled with the other.
/// </param>
internal sealed record DesignTask(int Place, [field: NotDigested] Action<AdjointSolver> Lead) : MethodSettings
{
    public static DesignTask? Of(Problem problem) => problem.Methods.OfType<DesignTask>().FirstOrDefault();

    /// <summary>The problem as its designs are solved: at the goals' frequencies alone, and explicitly.</summary>
    public static Problem Posed(Problem problem, Action<AdjointSolver> lead)
    {
        var (design, findings) = (DesignSettings.Of(problem), new Findings());
        ProblemRules.Check(problem, findings);
        findings.Require(
            problem.Solver.Method.Equals("fdtd", StringComparison.OrdinalIgnoreCase),
            problem.Solver.Where("method"),
            "Only the method fdtd gives the gradient of a design. Use that."
        );
        var settings = problem.Settings<FdtdSettings>();
        findings.Require(
            settings.Implicit is ImplicitAxis.Auto or ImplicitAxis.None,
            settings.Where("implicit"),
            "Implicit steps are not exactly reciprocal, so a design is stepped explicitly. Remove implicit."
        );
        findings.ThrowIfRefused();

        Observer Tuned(Observer monitor) =>
            FrequenciesOf(design.Goals.Where(goal => goal.MonitorIn(problem) == monitor)) is { Length: > 0 } own
                ? monitor with
                {
                    Frequencies = own,
                }
                : monitor;
        int place = design.PlaceIn(problem);
        var blank = problem.Objects[place] with { Material = design.Background };
        return problem with
        {
            Objects = [.. problem.Objects.Take(place + 1), blank, .. problem.Objects.Skip(place + 1)],
            Monitors = [.. problem.Monitors.Select(Tuned)],
            PortFrequencies = FrequenciesOf(design.Goals),
            Methods =
            [
                .. problem.Methods.Where(each => each is not FdtdSettings),
                settings with
                {
                    Implicit = ImplicitAxis.None,
                },
                new DesignTask(place, lead),
            ],
        };
    }

    public static double[] FrequenciesOf(IEnumerable<DesignGoal> goals) =>
        [.. goals.SelectMany(goal => goal.Frequencies).Distinct().Order()];
}
