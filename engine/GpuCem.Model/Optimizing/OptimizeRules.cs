namespace GpuCem.Model;

/// <summary>The checks of an optimisation that need no solve.</summary>
internal static class OptimizeRules
{
    public const int MostVariables = 1000,
        MostContinuous = 30,
        MostGoals = 100,
        MostEvaluations = 1 << 20,
        MostLevels = 1 << 20;

    public static void Check(OptimizeSettings settings, Findings findings)
    {
        void Require(bool condition, string key, string message) =>
            findings.Require(condition, settings.Where(key), message);
        Require(
            settings.Vary.Count is >= 1 and <= MostVariables
                && settings.Vary.DistinctBy(variable => variable.Name).Count() == settings.Vary.Count,
            "vary",
            $"Vary from 1 to {MostVariables} different parameters, as in vary = {{ length = [20, 40] }}."
        );
        int continuous = settings.Vary.Count(variable => variable.Step is null);
        Require(
            continuous <= MostContinuous,
            "vary",
            $"The limit is {MostContinuous} continuous variables. Fix some, or give them a step."
        );
        Require(
            settings.Goals.Count is >= 1 and <= MostGoals,
            "goals",
            $"Give from 1 to {MostGoals} goals and limits, as in "
                + "goals = [{ table = \"ports/S\", at = [1, 1], frequency = \"2.44 GHz\", minimize = \"magnitude\" }]."
        );
        Require(
            settings.Evaluations is null or (>= 2 and <= MostEvaluations),
            "evaluations",
            $"evaluations must be from 2 to {MostEvaluations}."
        );
        Require(settings.Tolerance is >= 1e-7 and <= 0.1, "tolerance", "tolerance must be from 1e-7 to 0.1.");
        Require(settings.Population is >= 4 and <= 1000, "population", "population must be from 4 to 1000.");
        Require(settings.Generations is >= 1 and <= 1000, "generations", "generations must be from 1 to 1000.");
        Require(
            settings.Search != SearchKind.Local || continuous > 0,
            "search",
            "A local search needs a variable with no step. Use \"genetic\" or \"all\"."
        );
        Require(
            settings.Search != SearchKind.All
                || settings.Vary.Aggregate(1.0, (count, each) => count * each.Levels ?? double.NaN) <= MostEvaluations,
            "search",
            $"To try all designs, every variable needs a step, and there may be at most {MostEvaluations} designs. "
                + "Use \"genetic\"."
        );
        settings.Vary.ToList().ForEach(variable => Check(variable, findings));
        settings.Goals.ToList().ForEach(goal => Check(goal, findings));
    }

    private static void Check(OptimizeVariable variable, Findings findings)
    {
        bool rises = variable.To - variable.From is > 0 and < double.PositiveInfinity;
        findings.Require(
            rises && double.IsFinite(variable.Start ?? 0),
            variable.Origin,
            $"The bounds of '{variable.Name}' must be finite and rise, as in [20, 40]."
        );
        findings.Require(
            !rises || variable.Step is null || variable is { Step: > 0, Levels: >= 2 and <= MostLevels },
            variable.Origin,
            $"The step of '{variable.Name}' must give it from 2 to {MostLevels} values."
        );
    }

    private static void Check(OptimizeGoal goal, Findings findings)
    {
        findings.Require(
            goal.Table.LastIndexOf('/') is > 0 and var slash && slash < goal.Table.Length - 1,
            goal.Where("table"),
            "Name a table with its group, as results.h5 does, such as \"ports/S\" or \"pattern/gain\"."
        );
        findings.Require(goal.At.All(index => index >= 1), goal.Where("at"), "The indices of at start from 1.");
        findings.Require(
            goal.Weight is > 0 and < double.PositiveInfinity,
            goal.Where("weight"),
            "weight must be above 0."
        );
        findings.Require(
            double.IsFinite(goal.Value + (goal.Until ?? 0)) && (goal.Aim != GoalAim.Equal || goal.Until is not <= 0),
            goal.Where("within"),
            "A goal's values must be finite, and within must be above 0."
        );
        findings.Require(
            goal.Band is not { } band || band.Low >= 0 && (goal.Locates ? band.Low < band.High : band.Low <= band.High),
            goal.Where("band"),
            "A goal's band must rise from a frequency that is not negative. "
                + "A dip, a peak or a resonance is sought in a band, and not at one frequency."
        );
    }
}
