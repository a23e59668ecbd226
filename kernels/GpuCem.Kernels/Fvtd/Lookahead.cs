using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Fvtd;

/// <summary>
/// Fetches what a sweep will need a few blocks on. A CPU's own prefetcher keeps up with neither the many streams of a kernel nor its
/// gathers, and waiting for them takes a third of the time on a large mesh.
/// </summary>
internal static class Lookahead
{
    /// <summary>How far ahead tables are fetched. Tables of places have so many spare entries at their end.</summary>
    public const int Entries = 32 * Blocks.Row;

    /// <summary>A shorter stretch of columns is part of a mesh that stays in the cache anyway.</summary>
    private const int ShortestStretch = 256;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Pays(int first, int end) => end - first >= ShortestStretch;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Vector<T>(in RealSpan span, long at)
        where T : struct, ILanes<T>
    {
        T.Prefetch(span, at + Entries);
        T.Prefetch(span, at + Entries + Blocks.Row);
        T.Prefetch(span, at + Entries + 2 * Blocks.Row);
    }

    /// <param name="vectors">How many are gathered from each place: 1 or 2.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gathered<T>(in RealSpan span, in IntSpan places, long at, int vectors)
        where T : struct, ILanes<T>
    {
        for (long lane = 0; lane + 1 < T.Count; lane += 2)
        {
            long first = T.Read(places, at + Entries / 2 + lane), second = T.Read(places, at + Entries / 2 + lane + 1);
            T.Prefetch(span, first);
            T.Prefetch(span, second);
            if (vectors > 1)
            {
                T.Prefetch(span, first + Blocks.Vector);
                T.Prefetch(span, second + Blocks.Vector);
            }
        }
    }
}
