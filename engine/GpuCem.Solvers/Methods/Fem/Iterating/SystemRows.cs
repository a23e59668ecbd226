using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The system at one frequency, in double precision on the host. A row is summed from the terms when it is asked for,
/// so the matrix takes no memory of its own.
/// </summary>
internal sealed class SystemRows
{
    private const int RowsOfATask = 4096;

    private readonly (SparsePattern Pattern, double[][] Values, Complex[] Weights)[] _groups;
    private readonly ParallelOptions _parallelism;

    public SystemRows(FemModel model, FemSystem system, Complex frequency)
    {
        var ports = system.Terms.OfType<PortTerm>().ToList();
        (Pattern, _parallelism) = (model.Pattern, model.Job.Parallelism);
        Ports = new(new(Pattern.Size, [.. ports.Select(term => term.Port.Column)]), [.. ports.Select(Weight)]);
        _groups =
        [
            .. from term in system.Terms.OfType<SparseTerm>()
            group term by term.Pattern into alike
            select (alike.Key, alike.Select(term => term.Values).ToArray(), alike.Select(Weight).ToArray()),
        ];

        Complex Weight(Term term) => term.At(frequency);
    }

    public SparsePattern Pattern { get; }

    public PortLoads Ports { get; }

    /// <summary>The sparse part's entries in the row's columns of <see cref="Pattern"/>.</summary>
    /// <param name="scratch">It is made longer if need be.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Complex> Row(int row, scoped ref Complex[] scratch)
    {
        var columns = Pattern.Row(row);
        scratch = scratch.Length >= columns.Length ? scratch : new Complex[2 * columns.Length];
        var sums = scratch.AsSpan(0, columns.Length);
        sums.Clear();
        foreach (var (part, values, weights) in _groups)
        {
            for (int entry = part.Starts[row], end = part.Starts[row + 1], at = 0; entry < end; entry++)
            {
                while (columns[at] != part.Columns[entry])
                {
                    at++;
                }

                for (int term = 0; term < weights.Length; term++)
                {
                    sums[at] += weights[term] * values[term][entry];
                }
            }
        }

        return sums;
    }

    /// <summary>Every member gives the whole vector, multiplies its own rows, and gets the whole product.</summary>
    public Complex[] Times(Complex[] vector, RowShare share)
    {
        var product = new Complex[vector.Length];
        InParallel(0, vector.Length, (first, end) => Multiply(first, end, share.Holds, vector, product));
        share.Team.Merge<Complex>(product);
        Ports.AddProduct(vector, product);
        return product;
    }

    /// <summary>Hands runs of a range to the run's threads.</summary>
    public void InParallel(int first, int end, Action<int, int> work) =>
        Parallel.For(0, (end - first + RowsOfATask - 1) / RowsOfATask, _parallelism, task =>
            work(first + task * RowsOfATask, Math.Min(end, first + (task + 1) * RowsOfATask))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int first, int end, bool[] holds, Complex[] vector, Complex[] product)
    {
        Complex[] scratch = [];
        for (int row = first; row < end; row++)
        {
            var columns = holds[row] ? Pattern.Row(row) : [];
            var values = holds[row] ? Row(row, ref scratch) : [];
            for (int i = 0; i < columns.Length; i++)
            {
                product[row] += values[i] * vector[columns[i]];
            }
        }
    }
}
