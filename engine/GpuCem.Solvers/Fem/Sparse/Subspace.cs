using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>A few sparse combinations of the unknowns: the columns of a real matrix P.</summary>
internal sealed class Subspace(int size, (int Unknown, double Weight)[][] columns)
{
    public (int Unknown, double Weight)[][] Columns => columns;

    /// <summary>Some of the unknowns themselves.</summary>
    public static Subspace Of(int size, IEnumerable<int> unknowns) => new(size, [.. unknowns.Select(unknown => new[] { (unknown, 1.0) })]);

    /// <summary>The gradient of each node's first-order potential, over some edges. Nodes that touch metal are grounded and have none.</summary>
    public static (int Unknown, double Weight)[][] NodeGradients(IReadOnlyList<(int From, int To, int Unknown)> edges)
    {
        var grounded = edges.Where(edge => edge.Unknown == EdgeSpace.OnMetal).SelectMany(edge => new[] { edge.From, edge.To }).ToHashSet();

        // Without metal, a potential is fixed only up to a constant.
        grounded.UnionWith(grounded.Count == 0 ? [edges[0].From] : []);
        return [.. edges.SelectMany(edge => new[] { (Node: edge.From, edge.Unknown, Weight: -1.0), (Node: edge.To, edge.Unknown, Weight: 1.0) })
            .Where(end => !grounded.Contains(end.Node)).GroupBy(end => end.Node, end => (end.Unknown, end.Weight)).Select(node => node.ToArray())];
    }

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
        for (int i = 0; i < columns.Length; i++)
        {
            foreach (var (unknown, weight) in columns[i])
            {
                vector[unknown] += weight * coefficients[i];
            }
        }

        return vector;
    }

    /// <summary>PᵀAP. Without values, only its pattern means anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix Project(SparsePattern pattern, Complex[]? values)
    {
        var rows = new List<(int Column, double Weight)>?[size];
        foreach (var (i, column) in columns.Index())
        {
            Array.ForEach(column, entry => (rows[entry.Unknown] ??= new(1)).Add((i, entry.Weight)));
        }

        var (starts, found, entries) = (new int[columns.Length + 1], new List<int>(), new List<Complex>());
        var (sums, seen) = (new Complex[columns.Length], new int[columns.Length]);
        for (int i = 0; i < columns.Length; i++)
        {
            foreach (var (unknown, left) in columns[i])
            {
                for (int entry = pattern.Starts[unknown]; entry < pattern.Starts[unknown + 1]; entry++)
                {
                    foreach (var (j, right) in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(rows[pattern.Columns[entry]]))
                    {
                        if (seen[j] <= i)
                        {
                            (seen[j], sums[j]) = (i + 1, 0);
                            found.Add(j);
                        }

                        sums[j] += left * right * (values?[entry] ?? 0);
                    }
                }
            }

            starts[i + 1] = found.Count;
            found.Sort(starts[i], found.Count - starts[i], null);
            entries.AddRange(found[starts[i]..].Select(j => sums[j]));
        }

        return new(new(starts, [.. found]), [.. entries]);
    }

    /// <summary>The map from b to P(PᵀAP)⁻¹Pᵀb, for a small subspace.</summary>
    public Func<Complex[], Complex[]> Inverse(SparseMatrix matrix)
    {
        var solve = Project(matrix.Pattern, matrix.Values).FactorWithPivots();
        return side => Expand(solve(Restrict(side)));
    }
}
