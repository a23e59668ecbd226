namespace GpuCem.Solvers.Fem;

/// <summary>The error that a cell is expected to have at an order, and how refining would change it.</summary>
/// <param name="Jumps">The part that the jumps show.</param>
/// <param name="Wave">The part that a wave leaves.</param>
/// <param name="Phase">The wavenumber times its length.</param>
/// <param name="Rate">The factor on the jumps' part for each order, where the field is smooth but no wave.</param>
internal readonly record struct CellForecast(int Order, double Jumps, double Wave, double Phase, double Rate)
{
    /// <summary>No order is expected to leave less of an error than the first share, or more than the second.</summary>
    private const double BestRate = 0.003,
        WorstRate = 0.4;

    /// <summary>The rate of a cell that lies as far from a singular edge as it is long.</summary>
    private const double RateBesideEdge = 0.1;

    public double Error => Jumps + Wave;

    /// <summary>
    /// A field that varies over the length L leaves the share (h/L)^2p of its energy, so that share tells the rate.
    /// </summary>
    public static CellForecast Of(int order, CellError error) =>
        new(
            order,
            error.Jumps,
            error.Wave,
            error.Phase,
            error.Energy > 0 ? Math.Pow(error.Jumps / error.Energy, 1.0 / order) : 0
        );

    /// <summary>At a singular edge the error falls only as the square of the order.</summary>
    public CellForecast Raised(bool isSingular)
    {
        double wave = WaveRate(Order + 1),
            jumps = isSingular ? Math.Pow(Order / (Order + 1.0), 2) : Math.Clamp(Rate, wave, WorstRate);
        return this with { Order = Order + 1, Jumps = jumps * Jumps, Wave = wave * Wave };
    }

    public CellForecast Lowered() =>
        this with
        {
            Order = Order - 1,
            Jumps = Jumps / Math.Clamp(Rate, WaveRate(Order), WorstRate),
            Wave = Wave / WaveRate(Order),
        };

    /// <summary>A part of the cell, in a smooth field.</summary>
    /// <param name="volume">Its share of the volume.</param>
    /// <param name="length">Its share of the length.</param>
    public CellForecast Part(double volume, double length)
    {
        double factor = volume * Math.Pow(Math.Min(1, length), 2 * Order);
        return new(Order, factor * Jumps, factor * Wave, length * Phase, length * length * Rate);
    }

    /// <summary>
    /// A part of a cell at a singular edge. The error there goes as the distance that a cell reaches from the edge.
    /// </summary>
    /// <param name="touching">The share of the volume in all the parts that still touch the edge.</param>
    public CellForecast PartAtEdge(double volume, double length, double touching, bool touches) =>
        Part(volume, length) with
        {
            Jumps = touches
                ? Jumps * volume / Math.Sqrt(touching)
                : Jumps * volume * Order * Order * Math.Pow(RateBesideEdge, Order),
            Rate = RateBesideEdge,
        };

    private double WaveRate(int order) => Math.Clamp(ErrorIndicator.WaveRate(Phase, order), BestRate, WorstRate);
}
