using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Algebra;

/// <summary>
/// The products of a matrix's rows with a vector. Several GPU threads share a row, so that their loads are coalesced, and each
/// leaves a partial sum; a CPU takes a whole row with one vector of lanes.
/// </summary>
/// <param name="partial">[share, row].</param>
/// <param name="conjugation">−1 to conjugate the matrix, else 1.</param>
internal readonly struct RowProductKernel(MatrixSpan matrix, MatrixSpan vector, MatrixSpan partial, int rows, int columns, int shares, Real conjugation) : IKernel
{
    /// <summary>A row of the launch is this many rows of the matrix. One alone has too few streams to keep a CPU's memory busy.</summary>
    public const int GroupRows = 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        // A last group that is not full repeats its last row.
        int row0 = GroupRows * row;
        int row1 = row0 + 1 < rows ? row0 + 1 : row0;
        int row2 = row1 + 1 < rows ? row1 + 1 : row1;
        int row3 = row2 + 1 < rows ? row2 + 1 : row2;
        var entries = matrix;
        var sign = T.From(conjugation);
        Complex<T> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        for (int column = first * T.Count; column < columns; column += shares * T.Count)
        {
            var x = vector.Load<T>(0, column);
            var turned = sign * new Complex<T>(-x.Im, x.Re);
            sum0 = Add(sum0, entries.Load<T>(row0, column), x, turned);
            sum1 = Add(sum1, entries.Load<T>(row1, column), x, turned);
            sum2 = Add(sum2, entries.Load<T>(row2, column), x, turned);
            sum3 = Add(sum3, entries.Load<T>(row3, column), x, turned);
        }

        partial.StoreSum(first, row0, sum0);
        partial.StoreSum(first, row1, sum1);
        partial.StoreSum(first, row2, sum2);
        partial.StoreSum(first, row3, sum3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex<T> Add<T>(Complex<T> sum, Complex<T> entry, Complex<T> x, Complex<T> turned)
        where T : struct, ILanes<T> => Complex<T>.MultiplyAdd(entry.Re, x, Complex<T>.MultiplyAdd(entry.Im, turned, sum));
}

/// <summary>result += scale·Σ weights[i]·(row i of a matrix).</summary>
internal readonly struct CombineRowsKernel(MatrixSpan matrix, MatrixSpan weights, MatrixSpan result, int rows, Real scale) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int i = 0; i < rows; i++)
        {
            var weight = T.From(scale) * weights.Broadcast<T>(0, i);
            for (int column = first; column < end; column += T.Count)
            {
                result.Store(0, column, Complex<T>.MultiplyAdd(weight, matrix.Load<T>(i, column), result.Load<T>(0, column)));
            }
        }
    }
}

/// <summary>target = keep·target + scale·source, for blocks of one shape. With a keep of zero the target is not read.</summary>
internal readonly struct ScaledSumKernel(MatrixSpan target, Real keep, MatrixSpan source, Real scale) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        bool keeps = T.AnyLess(T.Constant(0), T.Abs(T.From(keep)));
        for (int column = first; column < end; column += T.Count)
        {
            var sum = T.From(scale) * source.Load<T>(row, column);
            if (keeps)
            {
                sum = Complex<T>.MultiplyAdd(T.From(keep), target.Load<T>(row, column), sum);
            }

            target.Store(row, column, sum);
        }
    }
}

/// <summary>
/// A change of basis as a list of steps, line[target] += weight·line[source], taken in order. The lines are the rows of the
/// matrix or, launched one lane wide, its columns.
/// </summary>
/// <param name="lines">[step, target and source].</param>
internal readonly struct LineStepsKernel(MatrixSpan matrix, IntSpan lines, RealSpan weights, int steps, int onColumns) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int step = 0; step < steps; step++)
        {
            int target = T.Read(lines, 2 * step);
            int source = T.Read(lines, 2 * step + 1);
            var weight = T.Broadcast(weights, step);
            if (onColumns != 0)
            {
                matrix.Store(row, target, Complex<T>.MultiplyAdd(weight, matrix.Load<T>(row, source), matrix.Load<T>(row, target)));
                continue;
            }

            for (int column = first; column < end; column += T.Count)
            {
                matrix.Store(target, column, Complex<T>.MultiplyAdd(weight, matrix.Load<T>(source, column), matrix.Load<T>(target, column)));
            }
        }
    }
}

/// <summary>Multiplies each entry by its row's and its column's factor, then adds another matrix's entry times its own two factors.</summary>
internal readonly struct RescaleKernel(MatrixSpan matrix, RealSpan factors, MatrixSpan other, RealSpan otherFactors, Real otherSign) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        var own = T.Broadcast(factors, row);
        var added = T.From(otherSign) * T.Broadcast(otherFactors, row);
        for (int column = first; column < end; column += T.Count)
        {
            var scaled = own * T.Load(factors, column) * matrix.Load<T>(row, column);
            matrix.Store(row, column, Complex<T>.MultiplyAdd(added * T.Load(otherFactors, column), other.Load<T>(row, column), scaled));
        }
    }
}
