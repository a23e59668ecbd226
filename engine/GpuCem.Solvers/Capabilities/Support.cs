namespace GpuCem.Solvers;

/// <summary>Holds a problem to a method's allow-list, and says which other methods would take it.</summary>
internal static class Support
{
    /// <summary>
    /// Refuses the parts and properties that no method has been told of. Every later check may then rely on knowing
    /// each part.
    /// </summary>
    public static void RequireKnown(IMethod method, Problem problem, Vocabulary vocabulary, Findings findings)
    {
        var monitors = Use.Of(problem.Monitors, monitor =>
            Output.Of(monitor) is null ? $"monitor '{monitor.Name}' of the type {monitor.GetType().Name}" : null
        );
        foreach (var (origin, what) in vocabulary.Unknown(problem).Concat(monitors))
        {
            findings.Refuse(
                origin,
                $"The method {method.Name} cannot honour {what}. No method knows it, so remove it."
            );
        }

        foreach (
            var settings in problem.Methods.Where(each => each is not DesignTask && !Vocabulary.IsOurs(each.GetType()))
        )
        {
            findings.Warn(
                settings.Origin,
                $"No method reads settings of the type {settings.GetType().Name}, so they change nothing."
            );
        }

        findings.ThrowIfRefused();
    }

    /// <summary>
    /// Refuses the parts that a method cannot honour, and names the methods that take the whole case.
    /// </summary>
    /// <param name="objection">
    /// Why a method that honours every part still refuses the case when it meshes it, or null.
    /// </param>
    public static void Require(
        IMethod method,
        Problem problem,
        Band band,
        Findings findings,
        Func<IMethod, string?>? objection = null
    )
    {
        RequirePassivePoles(problem, band, findings);
        var obstacles = Obstacles(method, problem, band).ToList();
        List<Alternative> others =
        [
            .. from other in Methods.All
            where obstacles.Count > 0 && other.Capability.IsSubstitute
            let own = Obstacles(other, problem, band).ToList()
            orderby own.Count
            select new Alternative(other.Name, own, own.Count == 0 ? objection?.Invoke(other) : null),
        ];
        foreach (var (origin, what) in obstacles)
        {
            findings.Refuse(origin, $"The method {method.Name} cannot honour {what}. {Cure(origin, others)}");
        }

        findings.ThrowIfRefused();
    }

    public static IEnumerable<Use> Obstacles(IMethod asked, Problem problem, Band band)
    {
        var method = asked.For(problem);
        var capability = method.Capability;
        var features =
            from feature in Feature.All.Except(capability.Features)
            from use in feature.In(problem, band)
            select capability.Advice.TryGetValue(feature, out string? advice)
                ? use with
                {
                    What = $"{use.What} ({advice})",
                }
                : use;
        var monitors = Use.Of(problem.Monitors, monitor =>
            Output.Of(monitor)!.Obstacle(monitor, problem, capability.Offers) is { } why
                ? $"monitor '{monitor.Name}': {why}"
                : null
        );
        return features.Concat(monitors).Concat(method.Limits(problem, band));
    }

    /// <summary>Refuses monitors that nothing drives, and a problem with nothing to solve for.</summary>
    public static void RequireDrive(IMethod method, Problem problem, Findings findings)
    {
        if (problem.Sources.Count + problem.Ports.Count > 0 || InversionSettings.Of(problem) is not null)
        {
            return;
        }

        string cure = method.Capability.Offers.HasFlag(Sampled.Sound)
            ? "Add a monitor of the type sound or ghost."
            : "Add a [[sources]] or a [[ports]] table.";
        bool findsModes = method.Capability.Offers.HasFlag(Sampled.Eigenmodes);
        var idle = problem
            .Monitors.Where(monitor =>
                monitor is not (MonostaticMonitor or BandMonitor or SoundMonitor)
                && !(findsModes && monitor is ResonanceMonitor)
            )
            .ToList();
        findings.Require(idle.Count < problem.Monitors.Count, problem.Origin, $"Nothing drives the fields. {cure}");
        findings.ThrowIfRefused();
        foreach (var monitor in idle)
        {
            findings.Refuse(
                monitor.Origin,
                $"Nothing drives the fields, so monitor '{monitor.Name}' has nothing to record. {cure}"
            );
        }

        findings.ThrowIfRefused();
    }

    /// <summary>A user's own pole has no parameters to check, so its values in the band are.</summary>
    private static void RequirePassivePoles(Problem problem, Band band, Findings findings)
    {
        var active =
            from filling in problem.Fillings()
            from pole in filling.Material.Poles.Concat(filling.Material.MagneticPoles)
            where !Vocabulary.IsOurs(pole.GetType())
            where
                Spacing.Linear(band.Low, band.High, 201).Any(frequency => pole.Susceptibility(frequency).Imaginary > 0)
            select new Mistake(
                filling.Owner.Origin,
                $"A pole of the type {pole.GetType().Name} has gain in the band. "
                    + "Under exp(+jωt), loss is a negative imaginary part."
            );
        findings.Refuse(active);
    }

    private static string Cure(Origin? origin, List<Alternative> others)
    {
        string able = string.Join(
            ", ",
            others.Where(other => other is { Obstacles: [], Objection: null }).Select(other => other.Name)
        );
        var nearest = others.Find(other => other.Obstacles.TrueForAll(part => part.Origin != origin));
        return able.Length > 0 ? $"Change it, or use a method that can: {able}."
            : nearest is null ? "No other method can either, so change or remove it."
            : $"Change it: no method takes the whole case. The method {nearest.Name} takes this part, but "
                + (nearest.Objection is { } why ? $"then says: {why}" : $"not {nearest.Obstacles[0].What}.");
    }

    private sealed record Alternative(string Name, List<Use> Obstacles, string? Objection);
}
