using System.Runtime.CompilerServices;
using GpuCem.Kernels.Fmm;

namespace GpuCem.Kernels.Fem;

/// <summary>
/// The products of the transposes of many dense blocks, each with the start of its own stretch of a vector. A row of
/// the launch is a strip of one block's columns.
/// </summary>
/// <param name="blocks">As for <see cref="BlockProductKernel"/>.</param>
/// <param name="strips">[strip]: its block, and its first column there.</param>
internal readonly struct BlockCombineKernel(
    RealSpan values,
    IntSpan blocks,
    IntSpan strips,
    RealSpan picked,
    RealSpan products,
    int allColumns
) : IKernel
{
    /// <summary>The rows that a CPU reads side by side, which are as many streams as its prefetcher follows.</summary>
    private const int Streams = 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        var block = T.Slice(blocks, (long)BlockProductKernel.BlockSize * T.Read(strips, 2L * row));
        int rows = T.Read(block, 1);
        int columns = T.Read(block, 2);
        int start = T.Read(strips, 2L * row + 1);
        int stop = start + end < columns ? start + end : columns;
        var matrix = new MatrixSpan(values, (long)Lanes.Block * T.Read(block, 0), columns);
        var weights = new MatrixSpan(picked, T.Read(block, 4), allColumns);
        var result = new MatrixSpan(products, T.Read(block, 4), allColumns);
        int band = T.Count > 1 ? Streams : rows;
        for (int top = 0; top < rows; top += band)
        {
            int bottom = top + band < rows ? top + band : rows;
            for (int column = start + first; column < stop; column += T.Count)
            {
                Complex<T> sum = default;
                if (top > 0)
                {
                    sum = result.Load<T>(0, column);
                }

                for (int i = top; i < bottom; i++)
                {
                    sum = Complex<T>.MultiplyAdd(weights.Broadcast<T>(0, i), matrix.Load<T>(i, column), sum);
                }

                result.Store(0, column, sum);
            }
        }
    }
}

/// <summary>
/// Sets some entries of a result to sums of a vector's entries, or adds those to them. Launch it one lane wide, a
/// column for each target.
/// </summary>
/// <param name="starts">Where each target's terms begin among the places, and then their number.</param>
internal readonly struct ScatterKernel(
    IntSpan targets,
    IntSpan starts,
    IntSpan places,
    MatrixSpan vector,
    MatrixSpan result,
    int adds
) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int column = first; column < end; column++)
        {
            int target = T.Read(targets, column);
            Complex<T> sum = default;
            if (adds != 0)
            {
                sum = result.Load<T>(0, target);
            }

            long stop = T.Read(starts, column + 1);
            for (long term = T.Read(starts, column); term < stop; term++)
            {
                sum += vector.Load<T>(0, T.Read(places, term));
            }

            result.Store(0, target, sum);
        }
    }
}
