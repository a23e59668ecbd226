using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Fem;

/// <summary>
/// A complex matrix in compressed rows. Its kernels follow indices, so they are launched one lane wide.
/// </summary>
/// <param name="values">[entry, real and imaginary part].</param>
internal readonly struct SparseRows(IntSpan starts, IntSpan columns, RealSpan values)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex<T> Times<T>(int row, in MatrixSpan vector)
        where T : struct, ILanes<T>
    {
        var (real, imaginary) = (vector.RealParts<T>(0), vector.ImaginaryParts<T>(0));
        Complex<T> sum = default;
        long end = T.Read(starts, row + 1);
        for (long entry = T.Read(starts, row); entry < end; entry++)
        {
            int column = T.Read(columns, entry);
            sum +=
                Complex<T>.Broadcast(values, 2 * entry)
                * new Complex<T>(T.Load(real, column), T.Load(imaginary, column));
        }

        return sum;
    }
}

/// <summary>result = matrix·vector.</summary>
internal readonly struct SparseProductKernel(SparseRows matrix, MatrixSpan vector, MatrixSpan result) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int i = first; i < end; i++)
        {
            result.Store(0, i, matrix.Times<T>(i, vector));
        }
    }
}

/// <summary>
/// A Gauss–Seidel step, x += (b − A·x)/diagonal, on rows of one colour, none of which is coupled to another.
/// </summary>
/// <param name="offset">The first of them.</param>
internal readonly struct RelaxKernel(
    SparseRows matrix,
    int offset,
    MatrixSpan inverseDiagonal,
    MatrixSpan side,
    MatrixSpan solution
) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int place = first; place < end; place++)
        {
            int i = offset + place;
            var residual = side.Load<T>(0, i) - matrix.Times<T>(i, solution);
            solution.Store(
                0,
                i,
                Complex<T>.MultiplyAdd(inverseDiagonal.Load<T>(0, i), residual, solution.Load<T>(0, i))
            );
        }
    }
}
