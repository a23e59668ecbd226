using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Fmm;

/// <summary>
/// One radix-2 stage of Stockham's FFT, which needs no reordering. Launch it one lane wide, a column for each
/// butterfly and a row for each vector.
/// </summary>
/// <param name="twiddles">exp(−jπi/half).</param>
/// <param name="length">The length of the transforms that are already done: 1, 2, 4 and so on up to half.</param>
internal readonly struct FourierStageKernel(
    MatrixSpan source,
    MatrixSpan target,
    MatrixSpan twiddles,
    int half,
    int length
) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        int stride = half / length;
        for (int column = first; column < end; column++)
        {
            int harmonic = column & (length - 1);
            var even = source.Load<T>(row, column);
            var odd = twiddles.Load<T>(0, harmonic * stride) * source.Load<T>(row, column + half);
            target.Store(row, 2 * column - harmonic, even + odd);
            target.Store(row, 2 * column - harmonic + length, even - odd);
        }
    }
}

/// <summary>Multiplies groups of vectors by a small matrix, which differs from column to column.</summary>
/// <param name="factors">A row for each entry of that matrix.</param>
/// <param name="kinds">The vectors in a group.</param>
internal readonly struct FilterKernel(MatrixSpan source, MatrixSpan factors, MatrixSpan target, int kinds) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        int kind = row % kinds;
        for (int column = first; column < end; column += T.Count)
        {
            Complex<T> sum = default;
            for (int other = 0; other < kinds; other++)
            {
                sum += source.Load<T>(row - kind + other, column) * factors.Load<T>(kind * kinds + other, column);
            }

            target.Store(row, column, sum);
        }
    }
}
