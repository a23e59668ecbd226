namespace GpuCem.Solvers.Fem;

/// <summary>What one pass leaves for the next.</summary>
internal sealed record Pass(int Unknowns, int Cells, int HighestOrder, PassValues Values, CellError[] Errors)
{
    /// <summary>The errors of all the cells together.</summary>
    public double Indicator { get; } = Errors.Sum(error => error.Total);

    public static Pass Of(EdgeSpace space, Results results, ErrorSurvey survey) =>
        new(space.Count, space.Mesh.Cells.Length, space.Order, PassValues.Of(results), survey.Errors());

    public static Pass Keep(Archive archive, Pass? pass) =>
        new(
            archive.Value(pass?.Unknowns ?? 0),
            archive.Value(pass?.Cells ?? 0),
            archive.Value(pass?.HighestOrder ?? 0),
            PassValues.Keep(archive, pass?.Values),
            archive.Array(pass?.Errors)
        );
}

/// <summary>
/// The passes so far, and the error that they suggest. The error is taken to be a multiple of the indicator, and the
/// change between two passes tells what multiple.
/// </summary>
internal sealed class PassHistory(double tolerance)
{
    /// <summary>A pass is clearly worse than another if its indicator is this many times as large.</summary>
    private const double Clearly = 2;

    /// <summary>How many such passes are compared with.</summary>
    private const int Consulted = 3;

    /// <summary>The factor of safety on an error that is foretold.</summary>
    private const double Safety = 2;

    public List<Pass> Passes { get; } = [];

    /// <summary>The error of the last pass.</summary>
    public double Estimate => EstimateOf(Passes.Count - 1);

    /// <summary>The same without its margin of safety, to plan the next pass by.</summary>
    public double LikelyError => Foretold(Passes.Count - 1);

    public bool HasSettled =>
        Passes is [.., var before, var last] && !last.Values.HasNewMode(before.Values) && Estimate <= tolerance;

    public AdaptationResult Result() =>
        new(
            AdaptationResult.UsualName,
            [.. Passes.Select(pass => (double)pass.Unknowns)],
            [.. Passes.Select((_, i) => Change(i))],
            [.. Passes.Select((_, i) => EstimateOf(i))],
            tolerance
        )
        {
            Cells = [.. Passes.Select(pass => (double)pass.Cells)],
            HighestOrder = [.. Passes.Select(pass => (double)pass.HighestOrder)],
            Indicator = [.. Passes.Select(pass => pass.Indicator)],
            LowestMode = Passes[^1].Values.Spectra.Length > 0 ? [.. Passes.Select(pass => pass.Values.LowestMode)] : [],
        };

    private double Change(int pass) => pass > 0 ? Passes[pass].Values.ChangeSince(Passes[pass - 1].Values) : double.NaN;

    private List<Pass> ClearlyWorse(int pass) =>
        [.. Passes[..pass].Where(other => other.Indicator > Clearly * Passes[pass].Indicator).TakeLast(Consulted)];

    /// <summary>
    /// A pass's indicator times the largest multiple that the clearly worse ones show. Errors of opposite signs can
    /// hide one change, but hardly several. The multiple is never taken below 1.
    /// </summary>
    private double Foretold(int pass) =>
        Passes[pass].Indicator
        * ClearlyWorse(pass)
            .Select(other => Passes[pass].Values.ChangeSince(other.Values) / (other.Indicator - Passes[pass].Indicator))
            .Append(1)
            .Max();

    /// <summary>
    /// Twice that, and no less than the changes since the pass before and the last that was clearly worse. NaN if there
    /// was no field to judge.
    /// </summary>
    private double EstimateOf(int pass) =>
        pass == 0 && Passes[0].Indicator == 0
            ? double.NaN
            : ClearlyWorse(pass)
                .TakeLast(1)
                .Select(other => Passes[pass].Values.ChangeSince(other.Values))
                .Concat([pass > 0 ? Change(pass) : 0, Safety * Foretold(pass)])
                .Max();
}
