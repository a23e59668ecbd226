namespace GpuCem.Engine;

/// <summary>Weighs the numbers of the goals and limits, in their order, into one.</summary>
internal sealed class Scoring(IReadOnlyList<OptimizeGoal> goals)
{
    /// <summary>The decibels in which an amplitude changes by its own size, to first order.</summary>
    private const double Neper = 8.686;

    /// <summary>A local search aims this far inside a limit, so that it ends on the right side.</summary>
    private const double Margin = 1e-3;

    /// <summary>Breaking a limit by some share costs this many times that share of the objective.</summary>
    private const double Penalty = 20;

    public IReadOnlyList<OptimizeGoal> Goals => goals;

    /// <summary>The weighted sum of the goals. With limits alone, it is the excess over the worst of them.</summary>
    public double Objective(double[] numbers) =>
        goals.All(goal => goal.IsLimit)
            ? goals.Zip(numbers, Term).Max()
            : goals.Zip(numbers).Where(each => !each.First.IsLimit).Sum(each => Term(each.First, each.Second));

    /// <summary>The sum of the shares by which limits are broken.</summary>
    public double Violation(double[] numbers, double margin = 0) =>
        goals
            .Zip(numbers)
            .Where(each => each.First.IsLimit)
            .Sum(each => Math.Max(0, Term(each.First, each.Second) + margin));

    /// <summary>Whether nothing is left to seek.</summary>
    public bool IsReached(double[] numbers) => goals.Zip(numbers, IsMet).All(met => met == true);

    /// <summary>Null for a goal with no end.</summary>
    public static bool? IsMet(OptimizeGoal goal, double number) =>
        (
            goal.IsLimit ? 0
            : goal.Aim == GoalAim.Maximize ? -goal.Until
            : goal.Until
        )
            is { } enough
            ? GoalValue.Badness(goal, number) <= enough
            : null;

    /// <summary>The objective with a penalty on broken limits, on the scale that the first design gives it.</summary>
    public Func<double[], double> Merit(double[] first)
    {
        double size = goals
            .Zip(first)
            .Where(each => !each.First.IsLimit)
            .Sum(each => each.First.Weight * (each.First.Aim == GoalAim.Equal ? 1 : Scale(each.First, each.Second)));
        return numbers => Objective(numbers) + Penalty * size * Violation(numbers, Margin);
    }

    private static double Scale(OptimizeGoal goal, double typical) =>
        goal.Reading == GoalReading.Decibels ? Neper
        : goal.Reading == GoalReading.Phase ? 90
        : typical == 0 ? 1
        : Math.Abs(typical);

    private static double Term(OptimizeGoal goal, double number) =>
        goal.Weight
        * GoalValue.Badness(goal, number)
        / (goal.Aim is GoalAim.Minimize or GoalAim.Maximize ? 1 : Scale(goal, goal.Value));
}
