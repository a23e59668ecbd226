using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// The multifrontal LU factors of a sum of triangles' matrices. Unlike the volume's factors these need no symmetry,
/// which a ferrite breaks, and they pivot within each front, since a diagonal vanishes where n² = εμ.
/// </summary>
internal sealed class FrontLu
{
    /// <summary>Smaller subtrees are not worth a task.</summary>
    private const int ParallelDepth = 4;

    private readonly SectionSpace _space;
    private readonly Func<int, Complex[]> _matrixOf;
    private readonly ParallelOptions _parallelism;
    private readonly Factors[] _factors;

    /// <param name="matrixOf">A triangle's matrix, column by column. It is asked for once.</param>
    public FrontLu(SectionSpace space, Func<int, Complex[]> matrixOf, ParallelOptions parallelism)
    {
        (_space, _matrixOf, _parallelism) = (space, matrixOf, parallelism);
        _factors = new Factors[space.Fronts.Nodes.Count];
        Factor(space.Fronts.Nodes[^1], 0);
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Complex[] vector)
    {
        var nodes = _space.Fronts.Nodes;
        var room = new Complex[nodes.Max(node => node.Unknowns.Length)];
        foreach (var node in nodes)
        {
            var (factors, size) = (_factors[node.Index], node.Unknowns.Length);
            var work = Gather(vector, factors.Rows, room);
            for (int k = 0; k < node.Pivots; k++)
            {
                ComplexSpans.Add(work[(k + 1)..], -work[k], factors.Left.AsSpan(k * size + k + 1, size - k - 1));
            }

            Scatter(work, node.Unknowns, vector);
        }

        for (int index = nodes.Count - 1; index >= 0; index--)
        {
            var (unknowns, pivots, factors) = (nodes[index].Unknowns, nodes[index].Pivots, _factors[index]);
            var work = Gather(vector, unknowns, room);
            for (int j = pivots; j < unknowns.Length && pivots > 0; j++)
            {
                ComplexSpans.Add(work[..pivots], -work[j], factors.Top.AsSpan((j - pivots) * pivots, pivots));
            }

            for (int k = pivots - 1; k >= 0; k--)
            {
                work[k] *= factors.Left[k * unknowns.Length + k];
                ComplexSpans.Add(work[..k], -work[k], factors.Left.AsSpan(k * unknowns.Length, k));
            }

            Scatter(work[..pivots], unknowns, vector);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Complex> Gather(Complex[] vector, int[] unknowns, Complex[] room)
    {
        for (int i = 0; i < unknowns.Length; i++)
        {
            room[i] = vector[unknowns[i]];
        }

        return room.AsSpan(0, unknowns.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(Span<Complex> values, int[] unknowns, Complex[] vector)
    {
        for (int i = 0; i < values.Length; i++)
        {
            vector[unknowns[i]] = values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);

    /// <summary>Adds a matrix on some unknowns to a front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(Complex[] front, int[] unknowns, Complex[] part, int[] own)
    {
        int[] places = Array.ConvertAll(own, unknown => Array.IndexOf(unknowns, unknown));
        for (int j = 0; j < own.Length; j++)
        {
            for (int i = 0; i < own.Length && places[j] >= 0; i++)
            {
                if (places[i] >= 0)
                {
                    front[places[j] * unknowns.Length + places[i]] += part[j * own.Length + i];
                }
            }
        }
    }

    /// <summary>
    /// Eliminates the pivots, one column at a time. A pivot is judged against its own row, since the rows of curls may
    /// be many orders larger than those of gradients.
    /// </summary>
    /// <returns>The unknown of each row after the swaps.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Eliminate(Complex[] front, int[] unknowns, int pivots)
    {
        int size = unknowns.Length;
        int[] rows = [.. unknowns];
        var scales = new double[pivots];
        for (int j = 0; j < size; j++)
        {
            for (int i = 0; i < pivots; i++)
            {
                scales[i] = double.MaxNative(scales[i], Size(front[j * size + i]));
            }
        }

        for (int j = 0; j < size; j++)
        {
            var column = front.AsSpan(j * size, size);
            for (int k = 0; k < Math.Min(j, pivots); k++)
            {
                ComplexSpans.Add(column[(k + 1)..], -column[k], front.AsSpan(k * size + k + 1, size - k - 1));
            }

            if (j >= pivots)
            {
                continue;
            }

            int best = j;
            for (int i = j + 1; i < pivots; i++)
            {
                best = Size(column[i]) * scales[best] > Size(column[best]) * scales[i] ? i : best;
            }

            (rows[j], rows[best], scales[best]) = (rows[best], rows[j], scales[j]);
            for (int start = 0; start < front.Length && best != j; start += size)
            {
                (front[start + j], front[start + best]) = (front[start + best], front[start + j]);
            }

            column[j] = 1 / column[j];
            for (int i = j + 1; i < size; i++)
            {
                column[i] *= column[j];
            }
        }

        return rows;
    }

    /// <returns>What is left on the unknowns that are not its pivots.</returns>
    private Complex[] Factor(FrontNode node, int depth)
    {
        _parallelism.CancellationToken.ThrowIfCancellationRequested();
        var updates = new Complex[node.Halves.Length][];
        bool isShared = depth < ParallelDepth && 2 << depth <= 2 * _parallelism.MaxDegreeOfParallelism - 2;
        if (isShared)
        {
            Parallel.For(0, updates.Length, _parallelism, half => updates[half] = Factor(node.Halves[half], depth + 1));
        }

        var (size, pivots) = (node.Unknowns.Length, node.Pivots);
        var front = new Complex[size * size];
        foreach (var (index, half) in node.Halves.Index())
        {
            Add(front, node.Unknowns, updates[index] ?? Factor(half, depth + 1), half.Unknowns[half.Pivots..]);
        }

        if (node.Halves.Length == 0)
        {
            Add(front, node.Unknowns, _matrixOf(node.Cell), _space.Unknowns[node.Cell]);
        }

        int[] rows = Eliminate(front, node.Unknowns, pivots);
        int rest = size - pivots;
        var (top, update) = (new Complex[pivots * rest], new Complex[rest * rest]);
        for (int j = 0; j < rest; j++)
        {
            Array.Copy(front, (pivots + j) * size, top, j * pivots, pivots);
            Array.Copy(front, (pivots + j) * size + pivots, update, j * rest, rest);
        }

        _factors[node.Index] = new(rows, front[..(pivots * size)], top);
        return update;
    }

    /// <param name="Left">The pivots' columns: U above the diagonal, its inverse on it, and L below.</param>
    /// <param name="Top">The pivots' rows of the other columns.</param>
    private sealed record Factors(int[] Rows, Complex[] Left, Complex[] Top);
}
