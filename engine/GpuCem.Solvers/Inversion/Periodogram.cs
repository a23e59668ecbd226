using MathNet.Numerics.IntegralTransforms;

namespace GpuCem.Solvers.Inversion;

/// <summary>
/// Tells a residual from white noise by its normalised cumulative periodogram. The mean counts as a bin like any other,
/// since a small body scatters the same field everywhere.
/// </summary>
internal sealed class Periodogram
{
    /// <summary>They sum to the squared norm.</summary>
    private readonly double[] _powers;

    public Periodogram(Complex[] values)
    {
        Complex[] spectrum = [.. values];
        Fourier.Forward(spectrum, FourierOptions.Default);
        _powers = Array.ConvertAll(spectrum, bin => bin.Real * bin.Real + bin.Imaginary * bin.Imaginary);
    }

    /// <param name="floor">The norm of perfectly white noise that is added first.</param>
    public double[] Cumulative(double floor = 0)
    {
        var (total, sum) = (_powers.Sum() + floor * floor, 0.0);
        return Array.ConvertAll(_powers, power => (sum += power + floor * floor / _powers.Length) / total);
    }

    /// <summary>
    /// The largest distance from a straight line, over Kolmogorov and Smirnov's limit. Below 1 it is white.
    /// </summary>
    public double Departure(double floor) =>
        Cumulative(floor).Select((share, bin) => Math.Abs(share - (bin + 1.0) / _powers.Length)).Max()
        / InversionResult.WhiteLimit(_powers.Length);
}
