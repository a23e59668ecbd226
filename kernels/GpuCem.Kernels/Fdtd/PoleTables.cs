using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Fdtd;

/// <summary>
/// The memory of dispersive media, lumped elements and lossy walls, kept only in the lane blocks that have any. Each pole is
/// a linear filter from the field to a current, with one or two states, stepped by the trapezoidal rule.
/// </summary>
/// <param name="entries">
/// Per dispersive block: its coefficient block, and for each component its recipe and its first state block.
/// </param>
/// <param name="recipes">
/// Shared lists. Each is a count of terms, then per term: its block of weights, the start of its filters, and how many
/// of them have one and two states.
/// </param>
/// <param name="weights">Per lane, how much of a term's medium is there.</param>
/// <param name="filters">The constants of each filter.</param>
internal readonly struct PoleTables(IntSpan entries, IntSpan recipes, RealSpan weights, RealSpan filters, RealSpan states)
{
    public const int EntrySize = 7;
    public const int FirstOrderSize = 3;
    public const int SecondOrderSize = 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CoefficientBlock<T>(int entry)
        where T : struct, ILanes<T> => T.Read(entries, (long)entry * EntrySize);

    /// <summary>
    /// Steps the filters of one component with the field before its update, and returns the part of their current that
    /// is already known. The part that depends on the new field is in the update's own coefficients.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Advance<T>(int entry, int component, long lane, T field)
        where T : struct, ILanes<T>
    {
        long place = (long)entry * EntrySize + 1 + 2 * component;
        int recipe = T.Read(entries, place);
        long state = (long)T.Read(entries, place + 1) * Lanes.Block + lane;
        var current = T.Constant(0);
        for (int terms = T.Read(recipes, recipe); terms > 0; terms--, recipe += 4)
        {
            var input = field * T.Load(weights, (long)T.Read(recipes, recipe + 1) * Lanes.Block + lane);
            int filter = T.Read(recipes, recipe + 2);
            for (int left = T.Read(recipes, recipe + 3); left > 0; left--, filter += FirstOrderSize, state += Lanes.Block)
            {
                // A state is stored without the half of its drive that needs the field of the next step.
                var drive = input * T.Broadcast(filters, filter);
                var x = T.Load(states, state) + drive;
                current = T.MultiplyAdd(T.Broadcast(filters, filter + 2), x, current);
                T.Store(states, state, T.FlushTiny(x + T.MultiplyAdd(T.Broadcast(filters, filter + 1), x, drive)));
            }

            for (int left = T.Read(recipes, recipe + 4); left > 0; left--, filter += SecondOrderSize, state += 2 * Lanes.Block)
            {
                var driveX = input * T.Broadcast(filters, filter);
                var driveY = input * T.Broadcast(filters, filter + 1);
                var x = T.Load(states, state) + driveX;
                var y = T.Load(states, state + Lanes.Block) + driveY;
                var changeX = T.MultiplyAdd(T.Broadcast(filters, filter + 2), x, T.MultiplyAdd(T.Broadcast(filters, filter + 3), y, driveX));
                var changeY = T.MultiplyAdd(T.Broadcast(filters, filter + 4), x, T.MultiplyAdd(T.Broadcast(filters, filter + 5), y, driveY));
                current = T.MultiplyAdd(T.Broadcast(filters, filter + 6), x, T.MultiplyAdd(T.Broadcast(filters, filter + 7), y, current));
                T.Store(states, state, T.FlushTiny(x + changeX));
                T.Store(states, state + Lanes.Block, T.FlushTiny(y + changeY));
            }
        }

        return current;
    }
}
