using System.Text.RegularExpressions;

namespace GpuCem.Formats;

/// <summary>The goals and the limits of the <c>[optimize]</c> table.</summary>
internal static partial class GoalKinds
{
    public static readonly Kind<OptimizeGoal[]> Goals = ListOf(ReadGoal, "a goal");

    public static readonly Kind<OptimizeGoal[]> Limits = ListOf(ReadLimit, "a limit");

    private static readonly Kind<GoalReading> Reading = Kinds.Word(
        ("magnitude", GoalReading.Magnitude),
        ("decibels", GoalReading.Decibels),
        ("real", GoalReading.Real),
        ("imaginary", GoalReading.Imaginary),
        ("phase", GoalReading.Phase),
        ("dip", GoalReading.Dip),
        ("peak", GoalReading.Peak),
        ("resonance", GoalReading.Resonance)
    );

    /// <summary>A number of any dimension in SI units, or a level such as "-20 dB".</summary>
    private static readonly Kind<Amount> Value = new(
        Kinds.Number.Schema,
        (node, context) =>
            node is ScalarNode { Value: string text } && Level().Match(text) is { Success: true } level
                ? new(
                    Kinds.Number.Read(new ScalarNode(node.Origin, text[..level.Index]), context),
                    IsLevel: true,
                    default
                )
                : Amount.Of(context.Evaluate(node)),
        default
    );

    private static Kind<OptimizeGoal[]> ListOf(Func<CaseTable, OptimizeGoal> read, string name) =>
        Kinds.List(Kinds.Table(read, new("", GoalAim.Minimize)), name);

    private static OptimizeGoal ReadGoal(CaseTable table)
    {
        var goal = ReadPlace(table);
        var least = table.Find("minimize", Reading, "The number to make small.");
        var most = table.Find("maximize", Reading, "The number to make large.");
        var until = table.Find("until", Value, "With minimize or maximize: the value that is good enough.");
        var target = table.Find("equal", Value, "The value to bring a number to.");
        var of = table.Find("of", Reading, "With equal: that number. The default is magnitude, or decibels for dB.");
        var within = table.Find("within", Value, "With equal: the distance that is near enough.");
        double weight = table.Get("weight", Kinds.Number, 1, "Its factor in the objective. The default is 1.");
        table.Require(
            new object?[] { least, most, target }.Count(aim => aim is not null) == 1,
            "table",
            "A goal needs exactly one of minimize, maximize and equal, as in minimize = \"magnitude\"."
        );
        table.Require(
            target is null ? of is null && within is null : until is null,
            "table",
            "The keys of and within go with equal, and until goes with minimize or maximize. Remove the other."
        );
        return goal with
        {
            Aim =
                least is not null ? GoalAim.Minimize
                : most is not null ? GoalAim.Maximize
                : GoalAim.Equal,
            Reading = Agreed(table, least ?? most ?? of, target, until, within),
            Value = target?.Value ?? 0,
            Until = (until ?? within)?.Value,
            Weight = weight,
            ValueUnits = UnitsOf(target, until, within),
        };
    }

    private static OptimizeGoal ReadLimit(CaseTable table)
    {
        var goal = ReadPlace(table);
        var of = table.Find("of", Reading, "The number to limit. The default is magnitude, or decibels for dB.");
        var below = table.Find("below", Value, "The most that it may be.");
        var above = table.Find("above", Value, "The least that it may be.");
        table.Require(
            below is null != above is null,
            "table",
            "A limit needs either below or above, as in below = \"-10 dB\". For both, write two limits."
        );
        return goal with
        {
            Aim = below is null ? GoalAim.Above : GoalAim.Below,
            Reading = Agreed(table, of, below, above),
            Value = (below ?? above)?.Value ?? 0,
            ValueUnits = UnitsOf(below, above),
        };
    }

    private static GoalReading Agreed(CaseTable table, GoalReading? given, params Amount?[] amounts)
    {
        bool hasLevel = amounts.Any(amount => amount is { IsLevel: true });
        table.Require(
            !hasLevel || given is null or GoalReading.Decibels,
            "table",
            "A value in dB goes with the number \"decibels\". Name that, or give the value as a plain number."
        );
        return given ?? (hasLevel ? GoalReading.Decibels : GoalReading.Magnitude);
    }

    private static string[] UnitsOf(params Amount?[] amounts) =>
        [
            .. amounts
                .Select(amount => amount?.Dimension ?? default)
                .Where(unit => !unit.IsBare)
                .Select(unit =>
                    unit == Dimension.Frequency ? "Hz"
                    : unit == Dimension.Angle ? "degrees"
                    : ""
                ),
        ];

    private static OptimizeGoal ReadPlace(CaseTable table)
    {
        string name = table.Need("table", Kinds.Text, "A table of results.h5, such as ports/S or pattern/gain.");
        int[] at = table.Get(
            "at",
            Kinds.List(Kinds.Count, "an index"),
            [],
            "Indices from 1 along the table's axes, but for frequency, theta and phi. The default is all."
        );
        double? frequency = table.Find("frequency", Kinds.Frequency, "One frequency. The default is all.");
        var band = table.Find(
            "band",
            Kinds.Tuple(Kinds.Frequency, 2).Select(ends => new Band(ends[0], ends[1])),
            "The lowest and highest frequency, in place of one."
        );
        table.Require(frequency is null || band is null, "band", "Give frequency or band, and not both.");
        return new(name.Trim(), GoalAim.Minimize)
        {
            Origin = table.Origin,
            At = at,
            Band = frequency is { } one ? new(one, one) : band,
            Theta = table.Get("theta", Kinds.Series(Kinds.Angle), [], "Some of the table's θ. The default is all."),
            Phi = table.Get("phi", Kinds.Series(Kinds.Angle), [], "Some of the table's φ. The default is all."),
            Over = table.Get(
                "over",
                Kinds.Word(("worst", GoalSpread.Worst), ("mean", GoalSpread.Mean), ("best", GoalSpread.Best)),
                GoalSpread.Worst,
                "Which of several entries counts. The default is worst."
            ),
        };
    }

    [GeneratedRegex(@"dB(i|sm)?\s*$")]
    private static partial Regex Level();

    private readonly record struct Amount(double Value, bool IsLevel, Dimension Dimension)
    {
        public static Amount Of(Quantity quantity) => new(quantity.Value, IsLevel: false, quantity.Dimension);
    }
}
