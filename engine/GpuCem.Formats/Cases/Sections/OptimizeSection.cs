using System.Globalization;
using System.Text.RegularExpressions;

namespace GpuCem.Formats;

/// <summary>The <c>[optimize]</c> table.</summary>
internal sealed partial class OptimizeSection : IMethodSection
{
    /// <summary>A number that stays in the unit that it was written with.</summary>
    private static readonly Kind<Bound> End = new(Kinds.Number.Schema, ReadBound, new(0, ""));

    private static readonly Kind<Range> Bounds = Kinds
        .Tuple(End, 2)
        .Select(ends => new Range(ends[0], ends[1], null))
        .Or(node => node is ScalarNode, Kinds.Word(("switch", new Range(new(0, ""), new(1, ""), new(1, "")))))
        .Or(node => node is MapNode, Kinds.Table(ReadSteps, new(default, default, null)));

    private static readonly Kind<OptimizeVariable[]> Variables = new(Kinds.Map(Bounds).Schema, ReadVariables, []);

    public string Name => "optimize";

    public string Description => "What gpucem optimize varies and seeks. A single run ignores it.";

    public MethodSettings Read(CaseTable table)
    {
        var usual = new OptimizeSettings();
        var settings = new OptimizeSettings
        {
            Origin = table.Origin,
            Vary = table.Need(
                "vary",
                Variables,
                "Parameters with their bounds: [low, high], { from, to, step }, or \"switch\" for 0 or 1."
            ),
            Goals =
            [
                .. table.Get("goals", GoalKinds.Goals, [], "What to seek. Their weighted sum is the objective."),
                .. table.Get("limits", GoalKinds.Limits, [], "What a design must keep to."),
            ],
            Search = table.Get(
                "search",
                Kinds.Word(
                    ("auto", SearchKind.Auto),
                    ("local", SearchKind.Local),
                    ("genetic", SearchKind.Genetic),
                    ("all", SearchKind.All)
                ),
                usual.Search,
                "The default is local if every variable is continuous, and genetic otherwise."
            ),
            Evaluations = table.Find(
                "evaluations",
                Kinds.Count,
                "The most solves. The default is 20 and 20 for each continuous variable, "
                    + "beside population × generations in a genetic search."
            ),
            Tolerance = table.Get(
                "tolerance",
                Kinds.Number,
                usual.Tolerance,
                "A local search ends at steps below this share of each range. The default is 0.001."
            ),
            Seed = table.Get("seed", Kinds.Count, usual.Seed, "That of a genetic search. The default is 1."),
            Population = table.Get(
                "population",
                Kinds.Count,
                usual.Population,
                "The designs in each generation. The default is 30."
            ),
            Generations = table.Get("generations", Kinds.Count, usual.Generations, "The default is 30."),
            Screen = table.Get(
                "screen",
                Kinds.Flag,
                usual.Screen,
                "Whether a genetic search solves only the children that a model favours. The default is true."
            ),
            FixMesh = table.Get(
                "fix_mesh",
                Kinds.Flag,
                usual.FixMesh,
                "Whether a local search moves the nodes of one mesh, and does not mesh anew. The default is true."
            ),
        };
        if (table.IsSound)
        {
            OptimizeRules.Check(settings, table.Context.Findings);
        }

        return settings;
    }

    private static Range ReadSteps(CaseTable table) =>
        new(
            table.Need("from", End, "The lowest value."),
            table.Need("to", End, "The highest value."),
            table.Find("step", End, "The distance between its values, such as 1. Without it, it is continuous.")
        );

    private static Bound ReadBound(Node node, CaseContext context)
    {
        var (value, dimension) = context.Evaluate(node);
        return dimension.IsBare ? new(value, "")
            : NumberAndUnit().Match((string)((ScalarNode)node).Value) is { Success: true } match
                ? new(double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), match.Groups[2].Value)
            : throw new FormatException("a bound with a unit must be a number and that unit, such as \"2 pF\"");
    }

    private static OptimizeVariable[] ReadVariables(Node node, CaseContext context) =>
        [
            .. Kinds
                .Map(Bounds)
                .Read(node, context)
                .Select(each => Variable(each.Key, each.Value, ((MapNode)node).Entries[each.Key].Origin, context)),
        ];

    private static OptimizeVariable Variable(string name, Range range, Origin origin, CaseContext context)
    {
        if (!context.Parameters.ContainsKey(name))
        {
            throw new BadInputException(
                origin,
                $"There is no parameter '{InputFile.Excerpt(name)}' to vary. Define it under [parameters]. "
                    + Spelling.Suggest(name, [.. context.Parameters.Keys])
            );
        }

        string unit = range.From.Unit;
        var (own, one) = (context.Parameter(name), context.Evaluate(new ScalarNode(origin, $"1 {unit}")));
        Quantity AsLength(Quantity value) =>
            value.Dimension.IsBare ? new(value.Value * context.LengthUnit, Dimension.Length) : value;
        if (own.Dimension == Dimension.Length || one.Dimension == Dimension.Length)
        {
            (own, one) = (AsLength(own), AsLength(one));
        }

        bool agree = range.To.Unit == unit && (range.Step?.Unit ?? unit) == unit;
        return agree && (own.Dimension == one.Dimension || own.Dimension.IsBare)
            ? new(name, range.From.Value, range.To.Value)
            {
                Origin = origin,
                Step = range.Step?.Value,
                Unit = unit,
                Start = own.Value / one.Value,
            }
            : throw new BadInputException(
                origin,
                $"Give the bounds of '{name}' one and the same unit, of the kind that the parameter has."
            );
    }

    [GeneratedRegex(@"^\s*([-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\s*([\p{L}°/]+)\s*$")]
    private static partial Regex NumberAndUnit();

    private readonly record struct Bound(double Value, string Unit);

    private readonly record struct Range(Bound From, Bound To, Bound? Step);
}
