namespace GpuCem.Model;

/// <summary>How far a run has come.</summary>
/// <param name="Stage">What is being done, such as <c>port 2 of 4</c>.</param>
/// <param name="Fraction">The estimated share of that stage that is done, from 0 to 1.</param>
public sealed record RunProgress(string Stage, double Fraction)
{
    /// <summary>The time step reached.</summary>
    public long? Step { get; init; }

    /// <summary>Cell updates a second.</summary>
    public double? CellsPerSecond { get; init; }

    /// <summary>The energy in the domain against its peak, in decibels.</summary>
    public double? Decay { get; init; }
}
