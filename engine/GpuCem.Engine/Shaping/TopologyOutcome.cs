namespace GpuCem.Engine;

/// <summary>One design that an optimisation has solved.</summary>
/// <param name="Sharpness">That of the tanh which pressed its densities, or infinity if all are 0 or 1.</param>
/// <param name="Greyness">The mean of 4ρ(1 − ρ): 1 if every density is a half, and 0 if none lies between.</param>
/// <param name="Values">The measures of the goals.</param>
public sealed record TopologyStep(
    double Objective,
    double Sharpness,
    double Greyness,
    IReadOnlyList<DesignValue> Values
);

/// <summary>What a topology optimisation has made.</summary>
/// <param name="Density">The result, as [z, y, x], with only zeros and ones.</param>
/// <param name="MinFeature">The width in metres that each of its parts and gaps has at least.</param>
public sealed record TopologyOutcome(
    DesignPixels Pixels,
    double[,,] Density,
    double MinFeature,
    IReadOnlyList<TopologyStep> History
)
{
    /// <summary>The step that solved the result.</summary>
    public TopologyStep Best => History.Where(step => double.IsInfinity(step.Sharpness)).MinBy(step => step.Objective)!;

    /// <summary>What an ordinary run of the result gives, once it has been solved again.</summary>
    public TopologyStep? Check { get; init; }

    /// <summary>The goals at the start, as designed, and solved again, under a row of headings.</summary>
    public IEnumerable<string[]> Table()
    {
        TopologyStep[] steps = [History[0], Best, .. new[] { Check }.OfType<TopologyStep>()];
        string[] Row(string label, Func<TopologyStep, double> value) =>
            [label, .. steps.Select(step => FormattableString.Invariant($"{value(step):G4}"))];
        string[] headings = ["", "at the start", "as designed", "solved again"];
        return
        [
            headings[..(steps.Length + 1)],
            .. Best.Values.Select((value, i) => Row(value.Label, step => step.Values[i].Value)),
            Row("objective", step => step.Objective),
        ];
    }
}
