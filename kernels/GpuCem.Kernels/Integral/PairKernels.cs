using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Integral;

/// <summary>Fills a tile by three Gauss points on each triangle. A row is a test triangle and a column a source triangle.</summary>
internal readonly struct FarPairKernel(PairTile tile, Green green) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int column = first; column < end; column += T.Count)
        {
            for (int point = 0; point < 3; point++)
            {
                var fromCentroid = Vector3<T>.MultiplyAdd(T.Constant(0.5), tile.Test<T>(row, 1 + point), tile.Test<T>(row, 0) - tile.Source<T>(column, 0));
                Potentials<T> seen = default;
                for (int sourcePoint = 0; sourcePoint < 3; sourcePoint++)
                {
                    var there = T.Constant(0.5) * tile.Source<T>(column, 1 + sourcePoint);
                    var offset = fromCentroid - there;
                    var distance = Green.Distance(offset);
                    var inverse = T.Constant(1) / distance;
                    var value = T.Constant(1 / (12 * Math.PI)) * inverse * green.Wave(distance);
                    seen.Scalar += value;
                    seen.Moment = seen.Moment.Plus(value, there);
                    if (tile.HasCurl)
                    {
                        seen.Gradient = seen.Gradient.Plus(green.Slope(value, inverse), offset);
                    }
                }

                // ∇G lies along r − r′, so r may stand for r′ in the vector product.
                seen.Twist = seen.Gradient.Cross(fromCentroid);
                tile.Add(row, column, point, seen, default);
            }
        }
    }
}

/// <summary>
/// Overwrites the near pairs of a tile. Of 4πG = 1/R + γ²R/2 + a smooth rest, the first two terms come from a table of exact
/// integrals that holds for every frequency, and the rest from three Gauss points. Launch it one lane wide, a column for each pair.
/// </summary>
/// <param name="pairs">[pair]: its row of the tile, its source triangle, and its test triangle if the two are the same, else −1.</param>
/// <param name="singular">[pair, test point, 1/R and R, <see cref="TermSize"/>]: the members of <see cref="Potentials{T}"/> in order.</param>
/// <param name="local">[test triangle, real and imaginary].</param>
/// <param name="series">1/n! from n = 3 on.</param>
internal readonly struct NearPairKernel(PairTile tile, Green green, IntSpan pairs, RealSpan singular, RealSpan local, RealSpan series, int firstPair) : IKernel
{
    public const int TermSize = 10;
    public const int PairSize = 6 * TermSize;
    public const int SeriesTerms = 12;

    /// <summary>Below this |γR|² the rest is summed as a series, since its closed form would cancel.</summary>
    private const double SeriesLimit = 0.25;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        var gamma = green.Gamma<T>();
        var halfSquare = T.Constant(0.5) * (gamma * gamma);
        for (long pair = firstPair + first; pair < firstPair + end; pair++)
        {
            int test = T.Read(pairs, 3 * pair);
            int source = T.Read(pairs, 3 * pair + 1);
            int self = T.Read(pairs, 3 * pair + 2);
            Complex<T> own = default;
            if (self >= 0)
            {
                own = Complex<T>.Broadcast(local, 2 * self);
            }

            for (int point = 0; point < 3; point++)
            {
                var fromCentroid = Vector3<T>.MultiplyAdd(T.Constant(0.5), tile.Test<T>(test, 1 + point), tile.Test<T>(test, 0) - tile.Source<T>(source, 0));
                Potentials<T> seen = default;
                for (int sourcePoint = 0; sourcePoint < 3; sourcePoint++)
                {
                    var there = T.Constant(0.5) * tile.Source<T>(source, 1 + sourcePoint);
                    var offset = fromCentroid - there;
                    Rest(Green.Distance(offset), out var value, out var slope);
                    seen.Scalar += value;
                    seen.Moment = seen.Moment.Plus(value, there);
                    seen.Gradient = seen.Gradient.Plus(slope, offset);
                }

                seen.Twist = seen.Gradient.Cross(fromCentroid);
                for (int term = 0; term < 2; term++)
                {
                    long index = PairSize * pair + TermSize * (2 * point + term);
                    var factor = term == 0 ? new Complex<T>(T.Constant(1), T.Constant(0)) : halfSquare;
                    seen.Scalar = Complex<T>.MultiplyAdd(T.Broadcast(singular, index), factor, seen.Scalar);
                    seen.Moment = seen.Moment.Plus(factor, Vector3<T>.Broadcast(singular, index + 1));
                    seen.Gradient = seen.Gradient.Plus(factor, Vector3<T>.Broadcast(singular, index + 4));
                    seen.Twist = seen.Twist.Plus(factor, Vector3<T>.Broadcast(singular, index + 7));
                }

                tile.Add(test, source, point, seen, own);
            }
        }
    }

    /// <summary>The smooth rest of G and of its slope, with the Gauss weight. With x = −γR they are (x + Σxⁿ/n!)/R and Σ(n − 1)xⁿ/n!/R³, from n = 3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rest<T>(T distance, out Complex<T> value, out Complex<T> slope)
        where T : struct, ILanes<T>
    {
        var minusGamma = default(Complex<T>) - green.Gamma<T>();
        var x = distance * minusGamma;
        var one = new Complex<T>(T.Constant(1), T.Constant(0));

        // The tail is Σxⁿ⁻³/n!, and the slope's sum is (x − 1)·tail + 1/2.
        Complex<T> tail = default;
        if (T.AnyLess(T.MultiplyAdd(x.Re, x.Re, x.Im * x.Im), T.Constant(SeriesLimit)))
        {
            for (int n = SeriesTerms - 1; n >= 0; n--)
            {
                tail = Complex<T>.MultiplyAdd(x, tail, new(T.Broadcast(series, n), T.Constant(0)));
            }
        }
        else
        {
            tail = (green.Wave(distance) - one - x - T.Constant(0.5) * (x * x)) * (x * x * x).Reciprocal();
        }

        var weighted = T.Constant(1 / (12 * Math.PI)) * minusGamma;
        value = weighted * Complex<T>.MultiplyAdd(x * x, tail, one);
        slope = weighted * minusGamma * minusGamma * Complex<T>.MultiplyAdd(x - one, tail, T.Constant(0.5) * one);
    }
}
