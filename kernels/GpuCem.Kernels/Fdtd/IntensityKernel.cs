using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Fdtd;

/// <summary>Sums |E|² and |η₀H|² along each row, weighted by the cells' widths. Launched with one column.</summary>
/// <param name="sums">[row, E and H].</param>
internal readonly struct IntensityKernel(YeeLayout layout, RealSpan fields, RealSpan widths, RealSpan sums) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        T.StoreSum(sums, 2L * row, Sum<T>(layout.Start(row)));
        T.StoreSum(sums, 2L * row + 1, Sum<T>(layout.Start(row) + 3L * layout.Pitch));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Sum<T>(long start)
        where T : struct, ILanes<T>
    {
        // The floor keeps the squares of a decayed field from being denormal.
        var floor = T.Constant(1e-15);
        var sum = T.Constant(0);
        for (long u = 0; u < layout.Pitch; u += T.Count)
        {
            var a = T.Abs(T.Load(fields, start + u)) + floor;
            var b = T.Abs(T.Load(fields, start + layout.Pitch + u)) + floor;
            var c = T.Abs(T.Load(fields, start + 2L * layout.Pitch + u)) + floor;
            sum = T.MultiplyAdd(T.Load(widths, u), T.MultiplyAdd(a, a, T.MultiplyAdd(b, b, c * c)), sum);
        }

        return sum;
    }
}
