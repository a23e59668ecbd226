using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Rings;

/// <summary>
/// Integrates the reactions of <see cref="RingKernel"/> over pairs of panels, against the products of two Legendre
/// polynomials. A row is one operator of one pair, and a column is one product.
/// </summary>
/// <param name="starts">Where each pair's points start.</param>
/// <param name="degrees">[2, pitch]: the two degrees of each column.</param>
/// <param name="recurrence">[n]: n + ½, (2n + 1)/(n + 1) and −n/(n + 1).</param>
/// <param name="moments">[pair, operator, reaction, part, pitch].</param>
internal readonly struct RingMomentKernel(
    RealSpan points,
    RealSpan values,
    IntSpan starts,
    RealSpan degrees,
    RealSpan recurrence,
    int order,
    int operators,
    int firstPair,
    int pitch,
    RealSpan moments
) : IKernel
{
    private const int Step = Lanes.Block;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        int pair = row / operators;
        int stop = T.Read(starts, pair + 1);
        var reactions = T.Slice(values, row % operators * 2 * RingKernel.Reactions * Step);
        var places = T.Slice(points, RingKernel.PlaceField * Step);
        for (int column = first; column < end; column += T.Count)
        {
            var (testDegree, sourceDegree) = (T.Load(degrees, column), T.Load(degrees, pitch + column));
            Complex<T> along = default,
                alongRound = default,
                roundAlong = default,
                round = default,
                charges = default;
            for (int point = T.Read(starts, pair); point < stop; point++)
            {
                long place = RingKernel.Index(point, RingKernel.PointFields);
                var weight =
                    T.Broadcast(places, place + 2 * Step)
                    * Legendre(testDegree, T.Broadcast(places, place))
                    * Legendre(sourceDegree, T.Broadcast(places, place + Step));
                long at = RingKernel.Index(point, RingKernel.ValueFields);
                along = Add(along, weight, reactions, at);
                alongRound = Add(alongRound, weight, reactions, at + 2 * Step);
                roundAlong = Add(roundAlong, weight, reactions, at + 4 * Step);
                round = Add(round, weight, reactions, at + 6 * Step);
                charges = Add(charges, weight, reactions, at + 8 * Step);
            }

            long target = ((long)firstPair * operators + row) * 2 * RingKernel.Reactions * pitch + column;
            Store(target, along);
            Store(target + 2 * pitch, alongRound);
            Store(target + 4 * pitch, roundAlong);
            Store(target + 6 * pitch, round);
            Store(target + 8 * pitch, charges);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex<T> Add<T>(Complex<T> sum, T weight, in RealSpan span, long at)
        where T : struct, ILanes<T> =>
        Complex<T>.MultiplyAdd(weight, new(T.Broadcast(span, at), T.Broadcast(span, at + Step)), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Legendre<T>(T degree, T x)
        where T : struct, ILanes<T>
    {
        var (before, current, result) = (T.Constant(0), T.Constant(1), T.Constant(1));
        for (int n = 0; n < 3 * order; n += 3)
        {
            var next = T.MultiplyAdd(
                T.Broadcast(recurrence, n + 1) * x,
                current,
                T.Broadcast(recurrence, n + 2) * before
            );
            before = current;
            current = next;
            result = T.IfLess(T.Broadcast(recurrence, n), degree, next, result);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store<T>(long target, Complex<T> value)
        where T : struct, ILanes<T>
    {
        T.Store(moments, target, value.Re);
        T.Store(moments, target + pitch, value.Im);
    }
}
