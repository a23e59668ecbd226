using GpuCem.Formats;
using static System.FormattableString;

namespace GpuCem.Engine;

/// <summary>One solve of an optimisation.</summary>
/// <param name="Values">One for each variable, in its unit.</param>
/// <param name="Numbers">One for each goal and limit, in SI units. A failed run has none.</param>
/// <param name="Objective">The weighted sum of the goals, which is made small.</param>
/// <param name="Error">Why it failed, if it did.</param>
public sealed record TriedDesign(
    IReadOnlyList<double> Values,
    IReadOnlyList<double> Numbers,
    double Objective,
    string? Error
)
{
    /// <summary>Whether it was solved, and breaks no limit.</summary>
    public bool KeepsLimits { get; init; }

    /// <summary>Whether it was solved on another design's mesh, moved to fit.</summary>
    public bool IsOnMovedMesh { get; init; }

    /// <summary>Whether it was a whole run into the folder.</summary>
    public bool IsWritten { get; init; }
}

/// <summary>What an <see cref="Optimization"/> found.</summary>
/// <param name="Designs">Every solve, in order.</param>
/// <param name="Best">The run whose files are in the folder.</param>
/// <param name="Ending">Why the search ended.</param>
public sealed record OptimizationOutcome(
    OptimizeSettings Search,
    IReadOnlyList<TriedDesign> Designs,
    TriedDesign Best,
    string Ending
)
{
    /// <summary>The variables.</summary>
    public IReadOnlyList<OptimizeVariable> Variables => Search.Vary;

    /// <summary>The best design's values, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters =>
        Variables.Select(each => each.Name).Zip(Best.Values).ToDictionary();

    /// <summary>The same as settings of a case, such as <c>length=29.4</c>.</summary>
    public IReadOnlyList<string> Settings => [.. DesignSpace.Settings(Variables, Best.Values)];

    /// <summary>The number of solves, with those that were recalled.</summary>
    public int Evaluations => Designs.Count;

    /// <summary>How many of them an earlier call had made.</summary>
    public int Recalled { get; init; }

    /// <summary>Those of each goal's table.</summary>
    internal IReadOnlyList<string> Units { get; init; } = [];

    /// <summary>The first and the best design as text, under a row of headings.</summary>
    public IReadOnlyList<string[]> Table()
    {
        var first = Designs.First(design => design.Error is null);
        string[] OfVariable(OptimizeVariable variable, int i) =>
            [
                variable.Name,
                DesignSpace.Text(variable, first.Values[i]),
                DesignSpace.Text(variable, Best.Values[i]),
                variable.Step is null && (Best.Values[i] == variable.From || Best.Values[i] == variable.To)
                    ? "at its bound"
                    : "",
            ];
        string[] OfGoal(OptimizeGoal goal, int i) =>
            [
                Label(i),
                Text(i, first.Numbers[i]),
                Text(i, Best.Numbers[i]),
                Wish(i)
                    + Scoring.IsMet(goal, Best.Numbers[i]) switch
                    {
                        true => ": met",
                        false => ": not met",
                        null => "",
                    },
            ];
        return
        [
            ["", "first", "best", ""],
            .. Variables.Select(OfVariable),
            .. Search.Goals.Select(OfGoal),
            ["objective", Invariant($"{first.Objective:G4}"), Invariant($"{Best.Objective:G4}"), ""],
        ];
    }

    /// <summary>What a goal reads, such as "magnitude of ports/S [1, 1] at 2.44 GHz".</summary>
    internal string Label(int index)
    {
        var goal = Search.Goals[index];
        static string Angles(string name, IReadOnlyList<double> angles) =>
            angles is [var one] ? Invariant($", {name} = {one}°") : "";
        return $"{goal.Reading.ToString().ToLowerInvariant()} of {goal.Table}"
            + (goal.At.Count > 0 ? $" [{string.Join(", ", goal.At)}]" : "")
            + goal.Band switch
            {
                var (low, high) when low == high => $" at {Si.Hertz(low)}",
                var (low, high) => $" from {Si.Hertz(low)} to {Si.Hertz(high)}",
                _ => "",
            }
            + Angles("θ", goal.Theta)
            + Angles("φ", goal.Phi);
    }

    internal string UnitOf(int index) =>
        Search.Goals[index] switch
        {
            { Locates: true } => "Hz",
            { Reading: GoalReading.Decibels } => "dB",
            { Reading: GoalReading.Phase } => "°",
            _ => Units.ElementAtOrDefault(index) is { } own and not "1" ? own : "",
        };

    private string Text(int index, double number) => new Highlight("", number, UnitOf(index)).Text;

    private string Wish(int index)
    {
        var goal = Search.Goals[index];
        string aim = goal.Aim.ToString().ToLowerInvariant();
        bool hasValue = goal.IsLimit || goal.Aim == GoalAim.Equal;
        return (hasValue ? $"{aim} {Text(index, goal.Value)}" : aim)
            + (goal.Until is { } until ? $" {(hasValue ? "within" : "until")} {Text(index, until)}" : "");
    }
}
