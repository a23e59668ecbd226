namespace GpuCem.Solvers.Fem;

/// <summary>The defaults of adaptation, and the checks on its settings.</summary>
internal static class AdaptRules
{
    private const double UsualForPorts = 5e-3,
        UsualForModes = 1e-4;

    private const int UsualHighestOrder = 4,
        UsualPasses = 15,
        PassLimit = 50,
        UsualUnknowns = 300_000;

    public static double Tolerance(Problem problem) =>
        problem.Settings<FemSettings>().AdaptTolerance ?? (problem.Ports.Count > 0 ? UsualForPorts : UsualForModes);

    public static int HighestOrder(FemSettings settings) =>
        settings.MaxOrder
        ?? (settings.CrossSection ? EdgeBasis.HighestOrder : Math.Max(settings.Order, UsualHighestOrder));

    public static int MostPasses(FemSettings settings) => settings.AdaptPasses ?? UsualPasses;

    public static int MostUnknowns(FemSettings settings) => settings.MaxUnknowns ?? UsualUnknowns;

    public static void CheckSettings(Job job)
    {
        var (problem, findings, settings) = (job.Problem, job.Findings, job.Problem.Settings<FemSettings>());
        if (settings.Adapt == FemAdaptation.Off)
        {
            WarnOfIdle(settings, findings);
            return;
        }

        findings.Require(
            problem.Ports.Count > 0 || problem.Monitors.Any(monitor => monitor is ResonanceMonitor or BandMonitor),
            settings.Where("adapt"),
            "adapt runs until the S-parameters or the modes settle, and this case has neither. "
                + "Add a port or a monitor of resonances, or remove adapt and use gpucem converge."
        );
        findings.Require(
            settings.AdaptTolerance is null or >= 1e-9 and <= 0.1,
            settings.Where("adapt_tolerance"),
            "adapt_tolerance must be from 1e-9 to 0.1."
        );
        findings.Require(
            settings.AdaptPasses is null or >= 2 and <= PassLimit,
            settings.Where("adapt_passes"),
            $"adapt_passes must be from 2 to {PassLimit}."
        );
        findings.Require(
            settings.MaxOrder is not { } highest || highest >= settings.Order && highest <= EdgeBasis.HighestOrder,
            settings.Where("max_order"),
            $"max_order must be from order, which is {settings.Order}, to {EdgeBasis.HighestOrder}."
        );
        findings.Require(
            settings.MaxUnknowns is null or >= 1,
            settings.Where("max_unknowns"),
            "max_unknowns must be at least 1."
        );
        findings.Require(
            !settings.BoundaryIntegral || settings.Order <= MixedOrders.HighestOnAperture,
            settings.Where("order"),
            $"adapt cannot judge a boundary integral from cells above order {MixedOrders.HighestOnAperture}. "
                + "Remove order: adapt raises the other cells by itself."
        );
        foreach (var monitor in problem.Monitors.Where(IsNamedLikeHistory))
        {
            findings.Refuse(monitor.Origin, $"The history of adapt is called '{monitor.Name}'. Rename the monitor.");
        }

        foreach (var (part, _) in LumpedPlaces.Lines(problem).Take(1))
        {
            findings.Warn(
                part.Origin,
                "A port or an element that is a line has no radius, so its inductance never settles. "
                    + "adapt leaves the cells at it out of its estimate. Make it a rectangle along the axes."
            );
        }
    }

    /// <summary>
    /// A parabola through an arc θ lies inside its circle by θ⁴/960 of the radius on average, however it is split.
    /// </summary>
    public static void WarnOfCoarseCurves(FemModel model)
    {
        var (problem, error) = (model.Job.Problem, Math.Pow(model.Mesh.Curves.TypicalArc, 4) / 960);
        model.Job.Findings.WarnIf(
            model.FindsModes && error > Tolerance(problem),
            problem.Mesh.WhereSize ?? problem.Mesh.Origin,
            FormattableString.Invariant($"The curved edges follow their surfaces only to {error:0.0e0} of the radius, ")
                + "and adapt keeps their shape. The frequencies may be off by as much, beyond the estimated error. "
                + "Use smaller cells on those surfaces."
        );
    }

    private static bool IsNamedLikeHistory(Observer monitor) =>
        monitor.Name.Equals(AdaptationResult.UsualName, StringComparison.OrdinalIgnoreCase);

    private static void WarnOfIdle(FemSettings settings, Findings findings)
    {
        (string Key, bool IsSet)[] keys =
        [
            ("adapt_tolerance", settings.AdaptTolerance is not null),
            ("adapt_passes", settings.AdaptPasses is not null),
            ("keep_mesh", settings.KeepMesh),
            ("max_order", settings.MaxOrder is not null),
            ("max_unknowns", settings.MaxUnknowns is not null),
        ];
        foreach (var (key, isSet) in keys)
        {
            findings.WarnIf(isSet, settings.Where(key), $"{key} has no effect without adapt.");
        }
    }
}
