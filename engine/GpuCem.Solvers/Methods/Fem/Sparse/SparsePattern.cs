using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>Where a symmetric sparse matrix has entries: both triangles, row by row, with rising columns.</summary>
internal sealed record SparsePattern(int[] Starts, int[] Columns)
{
    public int Size => Starts.Length - 1;

    public int Count => Columns.Length;

    /// <summary>Couples the members of each clique with one another. Negative members are passed over.</summary>
    /// <param name="holds">The rows to fill, if not all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparsePattern Of(int size, IReadOnlyList<int[]> cliques, bool[]? holds = null)
    {
        var (firsts, holders) = Holders(size, cliques, holds);
        var (starts, seen, row) = (new int[size + 1], new int[size], new int[size]);

        // The rows are counted first, so that the columns are allocated once.
        for (int i = 0; i < size; i++)
        {
            starts[i + 1] = checked(starts[i] + Unite(holders.AsSpan(firsts[i]..firsts[i + 1]), seen, i + 1, row));
        }

        var columns = new int[starts[size]];
        for (int i = 0; i < size; i++)
        {
            var found = columns.AsSpan(starts[i]..starts[i + 1]);
            Unite(holders.AsSpan(firsts[i]..firsts[i + 1]), seen, -i - 1, found);
            found.Sort();
        }

        return new(starts, columns);
    }

    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    /// <summary>The place of an entry, or a negative number if there is none.</summary>
    public int Slot(int row, int column) =>
        Row(row).BinarySearch(column) is >= 0 and var found ? Starts[row] + found : -1;

    /// <summary>The place here of each entry of a pattern that this one contains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] SlotsOf(SparsePattern part)
    {
        var slots = new int[part.Count];
        for (int row = 0; row < Size; row++)
        {
            for (int entry = part.Starts[row], slot = Starts[row]; entry < part.Starts[row + 1]; slot++)
            {
                if (Columns[slot] == part.Columns[entry])
                {
                    slots[entry++] = slot;
                }
            }
        }

        return slots;
    }

    /// <summary>result += weight·matrix·vector, for a real matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(double[] values, Complex weight, Complex[] vector, Complex[] result)
    {
        var (starts, columns) = (Starts, Columns);
        for (int row = 0; row < result.Length; row++)
        {
            double real = 0,
                imaginary = 0;
            for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++)
            {
                var x = vector[columns[entry]];
                real += values[entry] * x.Real;
                imaginary += values[entry] * x.Imaginary;
            }

            result[row] += weight * new Complex(real, imaginary);
        }
    }

    /// <summary>The cliques that each unknown is in, one unknown after another, and where each one's begin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Firsts, int[][] Holders) Holders(int size, IReadOnlyList<int[]> cliques, bool[]? holds)
    {
        var firsts = new int[size + 2];
        foreach (int[] clique in cliques)
        {
            foreach (int member in clique)
            {
                if (member >= 0 && holds?[member] != false)
                {
                    firsts[member + 2]++;
                }
            }
        }

        for (int i = 2; i < firsts.Length; i++)
        {
            firsts[i] += firsts[i - 1];
        }

        var holders = new int[firsts[^1]][];
        foreach (int[] clique in cliques)
        {
            foreach (int member in clique)
            {
                if (member >= 0 && holds?[member] != false)
                {
                    holders[firsts[member + 1]++] = clique;
                }
            }
        }

        return (firsts, holders);
    }

    /// <summary>Lists the members of some cliques once each, by a mark not used before, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Unite(ReadOnlySpan<int[]> cliques, int[] seen, int mark, Span<int> found)
    {
        int count = 0;
        foreach (int[] clique in cliques)
        {
            foreach (int member in clique)
            {
                if (member >= 0 && seen[member] != mark)
                {
                    (seen[member], found[count++]) = (mark, member);
                }
            }
        }

        return count;
    }
}

/// <summary>A complex symmetric sparse matrix.</summary>
internal sealed record SparseMatrix(SparsePattern Pattern, Complex[] Values)
{
    public int Size => Pattern.Size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Times(Complex[] vector)
    {
        var (starts, columns, values, result) = (Pattern.Starts, Pattern.Columns, Values, new Complex[Size]);
        for (int row = 0; row < result.Length; row++)
        {
            Complex sum = default;
            for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++)
            {
                sum += values[entry] * vector[columns[entry]];
            }

            result[row] = sum;
        }

        return result;
    }

    /// <summary>
    /// Factors it with pivoting, by CSparse. Rows serve as its columns, since the matrix is symmetric.
    /// </summary>
    public Func<Complex[], Complex[]> FactorWithPivots()
    {
        const double PivotThreshold = 0.01;
        if (Size == 0)
        {
            return side => side;
        }

        var factors = CSparse.Complex.Factorization.SparseLU.Create(
            new CSparse.Complex.SparseMatrix(Size, Size, Values, Pattern.Columns, Pattern.Starts),
            CSparse.ColumnOrdering.MinimumDegreeAtPlusA,
            PivotThreshold
        );
        return side =>
        {
            var solution = new Complex[Size];

            // CSparse's factors have one workspace, so threads must take turns.
            lock (factors)
            {
                factors.Solve(side, solution);
            }

            return solution;
        };
    }
}
