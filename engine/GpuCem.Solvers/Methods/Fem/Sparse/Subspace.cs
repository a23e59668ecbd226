using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>A few sparse combinations of the unknowns: the columns of a real matrix P.</summary>
internal sealed class Subspace(int size, (int Unknown, double Weight)[][] columns)
{
    public (int Unknown, double Weight)[][] Columns => columns;

    /// <summary>Some of the unknowns themselves.</summary>
    public static Subspace Of(int size, IEnumerable<int> unknowns) =>
        new(size, [.. unknowns.Select(unknown => new[] { (unknown, 1.0) })]);

    /// <summary>
    /// The gradient of each node's first-order potential, over some edges. Nodes that touch metal are grounded and have
    /// none.
    /// </summary>
    public static (int Unknown, double Weight)[][] NodeGradients(IReadOnlyList<(int From, int To, int Unknown)> edges)
    {
        var grounded = edges
            .Where(edge => edge.Unknown == EdgeSpace.OnMetal)
            .SelectMany(edge => new[] { edge.From, edge.To })
            .ToHashSet();

        // In a piece that touches no metal, a potential is fixed only up to a constant.
        var pieces = new DisjointSets(edges.Select(edge => edge.To).DefaultIfEmpty().Max() + 1);
        foreach (var (from, to, _) in edges)
        {
            pieces.Join(from, to);
        }

        grounded.UnionWith([.. edges.Select(edge => pieces.Find(edge.From)).Except(grounded.Select(pieces.Find))]);
        return
        [
            .. edges
                .SelectMany(edge =>
                    new[] { (Node: edge.From, edge.Unknown, Weight: -1.0), (Node: edge.To, edge.Unknown, Weight: 1.0) }
                )
                .Where(end => !grounded.Contains(end.Node))
                .GroupBy(end => end.Node, end => (end.Unknown, end.Weight))
                .Select(node => node.ToArray()),
        ];
    }

    /// <summary>One column of P in full.</summary>
    public Complex[] Column(int index) => new Subspace(size, [columns[index]]).Expand([1]);

    /// <summary>Pᵀ·vector.</summary>
    public Complex[] Restrict(Complex[] vector) => Array.ConvertAll(columns, column =>
        {
            Complex sum = default;
            foreach (var (unknown, weight) in column)
            {
                sum += weight * vector[unknown];
            }

            return sum;
        });

    /// <summary>P·coefficients.</summary>
    public Complex[] Expand(Complex[] coefficients)
    {
        var vector = new Complex[size];
        AddExpanded(coefficients, vector);
        return vector;
    }

    /// <summary>vector += P·coefficients.</summary>
    public void AddExpanded(Complex[] coefficients, Complex[] vector)
    {
        for (int i = 0; i < columns.Length; i++)
        {
            foreach (var (unknown, weight) in columns[i])
            {
                vector[unknown] += weight * coefficients[i];
            }
        }
    }

    /// <summary>The pattern of PᵀAP.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparsePattern Project(SparsePattern pattern)
    {
        var (rows, starts, found, seen) = (
            Rows(),
            new int[columns.Length + 1],
            new List<int>(),
            new int[columns.Length]
        );
        for (int i = 0; i < columns.Length; i++)
        {
            foreach (var (unknown, _) in columns[i])
            {
                foreach (int neighbour in pattern.Row(unknown))
                {
                    foreach (var (j, _) in rows[neighbour])
                    {
                        if (seen[j] <= i)
                        {
                            seen[j] = i + 1;
                            found.Add(j);
                        }
                    }
                }
            }

            starts[i + 1] = found.Count;
            found.Sort(starts[i], found.Count - starts[i], null);
        }

        return new(starts, [.. found]);
    }

    /// <summary>PᵀAP.</summary>
    /// <param name="projected">Its pattern, if that is known.</param>
    public SparseMatrix Project(SparseMatrix matrix, SparsePattern? projected = null) =>
        Project(matrix.Pattern, projected ?? Project(matrix.Pattern), row =>
            matrix.Values.AsSpan(matrix.Pattern.Starts[row]..matrix.Pattern.Starts[row + 1])
        );

    /// <summary>PᵀAP, for an A that is given row by row. A row may be left out by giving no entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix Project(SparsePattern pattern, SparsePattern projected, Func<int, ReadOnlySpan<Complex>> row)
    {
        var (rows, values, slots) = (Rows(), new Complex[projected.Count], new int[columns.Length]);
        for (int i = 0; i < columns.Length; i++)
        {
            for (int slot = projected.Starts[i]; slot < projected.Starts[i + 1]; slot++)
            {
                slots[projected.Columns[slot]] = slot;
            }

            foreach (var (unknown, left) in columns[i])
            {
                var entries = row(unknown);
                for (int at = 0; at < entries.Length; at++)
                {
                    foreach (var (j, right) in rows[pattern.Columns[pattern.Starts[unknown] + at]])
                    {
                        values[slots[j]] += left * right * entries[at];
                    }
                }
            }
        }

        return new(projected, values);
    }

    /// <summary>The map from b to P(PᵀAP)⁻¹Pᵀb, for a small subspace.</summary>
    public Func<Complex[], Complex[]> Inverse(SparseMatrix matrix)
    {
        var solve = Project(matrix).FactorWithPivots();
        return side => Expand(solve(Restrict(side)));
    }

    /// <summary>The entries of P, row by row.</summary>
    private (int Column, double Weight)[][] Rows()
    {
        (int, double)[][] rows = [.. Enumerable.Repeat<(int, double)[]>([], size)];
        foreach (var (i, column) in columns.Index())
        {
            Array.ForEach(column, entry => rows[entry.Unknown] = [.. rows[entry.Unknown], (i, entry.Weight)]);
        }

        return rows;
    }
}
