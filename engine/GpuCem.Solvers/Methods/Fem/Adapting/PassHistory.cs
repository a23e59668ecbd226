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

    /// <summary>The first change may be small by chance, so it ends the run only below this share of the tolerance.</summary>
    private const double FirstChange = 0.1;

    public List<Pass> Passes { get; } = [];

    /// <summary>The error of the last pass. NaN for the first.</summary>
    public double Estimate => EstimateOf(Passes.Count - 1);

    public bool HasSettled =>
        Passes is [.., var before, var last]
        && !last.Values.HasNewMode(before.Values)
        && Estimate <= (Passes.Count == 2 ? FirstChange : 1) * tolerance;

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

    /// <summary>
    /// The change since the last pass that was clearly worse. Errors of opposite signs can hide a change, so the
    /// estimate is no less than what earlier ones foretell. While no pass was clearly worse, the indicator stands in.
    /// </summary>
    private double EstimateOf(int pass)
    {
        var now = Passes[pass];
        var worse = Passes[..pass].Where(other => other.Indicator > Clearly * now.Indicator).TakeLast(Consulted).ToList();
        double Foretold(Pass other) => now.Values.ChangeSince(other.Values) * now.Indicator / (other.Indicator - now.Indicator);
        double least = worse.Count > 0 ? Math.Max(now.Values.ChangeSince(worse[^1].Values), worse.Max(Foretold)) : now.Indicator;
        return Math.Max(Change(pass), least);
    }
}
