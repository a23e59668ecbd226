using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The multifrontal factors A = UᵀD⁻¹U of a complex symmetric matrix, with D the diagonal of U. There is no pivoting,
/// so whoever needs an exact solution checks the residual.
/// </summary>
internal sealed class FrontalFactors
{
    private readonly List<Front> _fronts;
    private readonly ParallelOptions _parallelism;
    private readonly List<double[]> _rows;
    private readonly FrontalMatrix _dense;

    /// <summary>The updates that wait for their parents, one after another.</summary>
    private readonly double[] _stack;

    private readonly int _largest;

    /// <summary>Takes all the memory once, for any number of matrices of one pattern.</summary>
    public FrontalFactors(List<Front> fronts, ParallelOptions parallelism)
    {
        (_fronts, _parallelism, _largest) = (fronts, parallelism, fronts.Max(front => front.Unknowns.Length));
        _rows = fronts.ConvertAll(front => GC.AllocateUninitializedArray<double>((int)(2 * front.Entries)));
        (_dense, _stack) = (
            new(_largest, parallelism),
            GC.AllocateUninitializedArray<double>((int)StackLength(fronts))
        );
    }

    /// <summary>
    /// The factors, the largest front and the updates that wait. It is infinite if one of them is beyond an array.
    /// </summary>
    public static double Bytes(List<Front> fronts)
    {
        var (dense, stack) = (FrontalMatrix.Length(fronts.Max(front => front.Unknowns.Length)), StackLength(fronts));
        return Math.Max(dense, stack) > Array.MaxLength
            ? double.PositiveInfinity
            : sizeof(double) * (dense + stack)
                + fronts.Sum(front => 2 * sizeof(double) * front.Entries + sizeof(int) * front.Unknowns.Length);
    }

    public void Factor(SparseMatrix matrix)
    {
        var (dense, waiting, top) = (_dense, new Stack<Front>(), 0);
        var places = new int[matrix.Size];
        foreach (var (front, rows) in _fronts.Zip(_rows))
        {
            _parallelism.CancellationToken.ThrowIfCancellationRequested();
            int[] unknowns = front.Unknowns;
            dense.Assemble(front, matrix, places);
            for (int i = 0; i < front.Children; i++)
            {
                var child = waiting.Pop();
                top -= (int)child.UpdateLength;
                dense.AddUpdate(child, _stack.AsSpan(top), places);
            }

            dense.Eliminate(front.Pivots);
            dense.Pack(0, front.Pivots, rows);
            dense.Pack(front.Pivots, unknowns.Length, _stack.AsSpan(top));
            top += (int)front.UpdateLength;
            waiting.Push(front);
            Array.ForEach(unknowns[..front.Pivots], pivot => places[pivot] = FrontalMatrix.Elsewhere);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Solve(Complex[] side)
    {
        Complex[] solution = [.. side];
        var (real, imaginary) = (new double[_largest], new double[_largest]);

        // Forwards through Uᵀ, and then backwards through U.
        for (int step = 0; step < 2 * _fronts.Count; step++)
        {
            bool isForward = step < _fronts.Count;
            int index = isForward ? step : 2 * _fronts.Count - 1 - step;
            var (unknowns, pivots, _) = _fronts[index];
            for (int i = 0; i < unknowns.Length; i++)
            {
                (real[i], imaginary[i]) = (solution[unknowns[i]].Real, solution[unknowns[i]].Imaginary);
            }

            for (int turn = 0; turn < pivots; turn++)
            {
                int k = isForward ? turn : pivots - 1 - turn,
                    length = unknowns.Length - k;
                var row = _rows[index].AsSpan(k * (2 * unknowns.Length - k + 1), 2 * length);
                var (diagonal, value) = (new Complex(row[0], row[length]), new Complex(real[k], imaginary[k]));
                if (isForward)
                {
                    FrontalMatrix.Subtract(
                        real.AsSpan(k + 1, length - 1),
                        imaginary.AsSpan(k + 1, length - 1),
                        value / diagonal,
                        row[1..length],
                        row[(length + 1)..]
                    );
                    continue;
                }

                value =
                    (value - Dot(row[1..length], row[(length + 1)..], real.AsSpan(k + 1), imaginary.AsSpan(k + 1)))
                    / diagonal;
                (real[k], imaginary[k]) = (value.Real, value.Imaginary);
            }

            for (int i = 0; i < unknowns.Length; i++)
            {
                solution[unknowns[i]] = new(real[i], imaginary[i]);
            }
        }

        return solution;
    }

    private static long StackLength(List<Front> fronts)
    {
        var (waiting, top, most) = (new Stack<long>(), 0L, 0L);
        foreach (var front in fronts)
        {
            for (int child = 0; child < front.Children; child++)
            {
                top -= waiting.Pop();
            }

            waiting.Push(front.UpdateLength);
            top += front.UpdateLength;
            most = Math.Max(most, top);
        }

        return most;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Dot(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y
    )
    {
        Lane real = default,
            imaginary = default;
        int j = 0;
        for (; j <= a.Length - Lane.Count; j += Lane.Count)
        {
            var (p, q, r, s) = (new Lane(a[j..]), new Lane(b[j..]), new Lane(x[j..]), new Lane(y[j..]));
            real += p * r - q * s;
            imaginary += p * s + q * r;
        }

        var sum = new Complex(Vector.Sum(real), Vector.Sum(imaginary));
        for (; j < a.Length; j++)
        {
            sum += new Complex(a[j], b[j]) * new Complex(x[j], y[j]);
        }

        return sum;
    }
}
