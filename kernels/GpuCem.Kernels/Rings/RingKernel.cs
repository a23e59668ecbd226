using System.Runtime.CompilerServices;
using GpuCem.Kernels.Integral;

namespace GpuCem.Kernels.Rings;

/// <summary>
/// The reactions between two coaxial rings of current in one Fourier mode, by quadrature round the axis. Each column
/// is a pair of rings. Tables hold the columns in blocks, as [block, field, lane].
/// </summary>
/// <param name="points">
/// The fields ρ, ρ′, ρ − ρ′, z − z′, the two tangents as (ρ, z), the places ξ and ξ′ on the panels, and a weight.
/// </param>
/// <param name="rules">The rule of each block.</param>
/// <param name="starts">Where each rule's nodes start.</param>
/// <param name="nodes">[node]: 1 − cos α, w·cos mα and w·sin α·sin mα.</param>
/// <param name="values">
/// For L and then for its curl K, the complex reactions tt, tφ, φt, φφ and that of the charges.
/// </param>
internal readonly struct RingKernel(
    RealSpan points,
    IntSpan rules,
    IntSpan starts,
    RealSpan nodes,
    Green green,
    int hasCurl,
    RealSpan values
) : IKernel
{
    public const int PointFields = 11,
        PlaceField = 8,
        Reactions = 5,
        ValueFields = 4 * Reactions;

    private const int Step = Lanes.Block;

    /// <summary>Keeps the cube of an inverse distance within single precision.</summary>
    private const double SmallestSquare = 1e-24;

    /// <summary>Where a column's first field lies in a table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Index(int column, int fields) => (long)(column / Step) * Step * fields + column % Step;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int column = first; column < end; column += T.Count)
        {
            var own = T.Slice(points, Index(column, PointFields));
            var (across, along) = (T.Load(own, 2 * Step), T.Load(own, 3 * Step));
            var gap = T.Max(across * across + along * along, T.Constant(SmallestSquare));
            var spread = T.Constant(2) * T.Load(own, 0) * T.Load(own, Step);
            Complex<T> plain = default,
                versed = default,
                odd = default,
                curlPlain = default,
                curlVersed = default,
                curlOdd = default;
            int rule = T.Read(rules, column / Step);
            int last = 3 * T.Read(starts, rule + 1);
            for (int node = 3 * T.Read(starts, rule); node < last; node += 3)
            {
                var versine = T.Broadcast(nodes, node);
                var cosine = T.Broadcast(nodes, node + 1);
                var sine = T.Broadcast(nodes, node + 2);
                var distance = T.Sqrt(T.MultiplyAdd(spread, versine, gap));
                var inverse = T.Constant(1) / distance;
                var value = inverse * green.Wave(distance);
                plain = Complex<T>.MultiplyAdd(cosine, value, plain);
                versed = Complex<T>.MultiplyAdd(cosine * versine, value, versed);
                odd = Complex<T>.MultiplyAdd(sine, value, odd);
                if (hasCurl != 0)
                {
                    var slope = green.Slope(value, inverse);
                    curlPlain = Complex<T>.MultiplyAdd(cosine, slope, curlPlain);
                    curlVersed = Complex<T>.MultiplyAdd(cosine * versine, slope, curlVersed);
                    curlOdd = Complex<T>.MultiplyAdd(sine, slope, curlOdd);
                }
            }

            long place = Index(column, ValueFields);
            StorePotentials(column, place, plain, versed, odd);
            if (hasCurl != 0)
            {
                StoreCurls(column, place + 2 * Reactions * Step, curlPlain, curlVersed, curlOdd);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StorePotentials<T>(int column, long place, Complex<T> plain, Complex<T> versed, Complex<T> odd)
        where T : struct, ILanes<T>
    {
        var own = T.Slice(points, Index(column, PointFields));
        var (radius, other) = (T.Load(own, 0), T.Load(own, Step));
        var (outwards, otherOutwards) = (T.Load(own, 4 * Step), T.Load(own, 6 * Step));
        var upwards = T.Load(own, 5 * Step) * T.Load(own, 7 * Step);
        var gamma = green.Gamma<T>();
        var (even, turned) = (gamma * (plain - versed), gamma * odd);
        Store(place, 0, outwards * otherOutwards * even + upwards * (gamma * plain));
        Store(place, 1, outwards * other * turned);
        Store(place, 2, radius * otherOutwards * turned);
        Store(place, 3, radius * other * even);
        Store(place, 4, gamma.Reciprocal() * plain);
    }

    /// <summary>The steepest integral is multiplied by the offset along the normal, which vanishes with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StoreCurls<T>(int column, long place, Complex<T> plain, Complex<T> versed, Complex<T> odd)
        where T : struct, ILanes<T>
    {
        var own = T.Slice(points, Index(column, PointFields));
        var (radius, other) = (T.Load(own, 0), T.Load(own, Step));
        var (across, along) = (T.Load(own, 2 * Step), T.Load(own, 3 * Step));
        var (a, b) = (T.Load(own, 4 * Step), T.Load(own, 5 * Step));
        var (c, d) = (T.Load(own, 6 * Step), T.Load(own, 7 * Step));
        Store(place, 0, TimesJ(c * b * radius - a * d * other - a * c * along, odd));
        Store(place, 1, TimesJ(other, (b * across - a * along) * plain - (b * radius - a * along) * versed));
        Store(place, 2, TimesJ(radius, (d * across - c * along) * plain + (d * other + c * along) * versed));
        Store(place, 3, TimesJ(-radius * other * along, odd));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex<T> TimesJ<T>(T factor, Complex<T> value)
        where T : struct, ILanes<T> => new(-factor * value.Im, factor * value.Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store<T>(long place, int reaction, Complex<T> value)
        where T : struct, ILanes<T>
    {
        T.Store(values, place + 2 * reaction * Step, value.Re);
        T.Store(values, place + (2 * reaction + 1) * Step, value.Im);
    }
}
