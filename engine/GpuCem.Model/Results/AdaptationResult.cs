namespace GpuCem.Model;

/// <summary>How the passes of an adaptive run went. Each table has an entry for each pass.</summary>
/// <param name="Change">
/// The largest change of an S-parameter, or relative change of a mode, since the pass before. NaN for the first.
/// </param>
/// <param name="EstimatedError">In the same measure.</param>
/// <param name="Tolerance">The error that was asked for.</param>
public sealed record AdaptationResult(
    string Name,
    double[] Unknowns,
    double[] Change,
    double[] EstimatedError,
    double Tolerance
) : Result(Name)
{
    /// <summary>What a run calls it.</summary>
    public const string UsualName = "adaptation";

    /// <summary>The cells that fields fill.</summary>
    public double[] Cells { get; init; } = [];

    /// <summary>The highest order of any cell.</summary>
    public double[] HighestOrder { get; init; } = [];

    /// <summary>The errors that the cells show, together.</summary>
    public double[] Indicator { get; init; } = [];

    /// <summary>The frequency of the lowest mode, if modes were sought.</summary>
    public double[] LowestMode { get; init; } = [];

    internal override bool IsAboutRun => true;

    /// <inheritdoc/>
    public override IEnumerable<Dataset> Datasets() =>
        Present(
            ("unknowns", "1", Unknowns, "unknowns"),
            ("cells", "1", Cells, "unknowns"),
            ("highest_order", "1", HighestOrder, "unknowns"),
            ("indicator", "1", Indicator, "unknowns"),
            ("change", "1", Change, "unknowns"),
            ("estimated_error", "1", EstimatedError, "unknowns"),
            ("lowest_mode", "Hz", LowestMode, "unknowns")
        );

    internal override IEnumerable<Headline> Headlines() =>
        EstimatedError is [.., var last and >= 0]
            ? [new("estimated error", last, "", $"at pass {Unknowns.Length}")]
            : [];
}
