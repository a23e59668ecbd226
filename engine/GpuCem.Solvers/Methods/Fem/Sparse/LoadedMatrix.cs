using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem;

/// <summary>A sparse matrix, and the loads of the mode ports on it.</summary>
internal sealed record LoadedMatrix(SparseMatrix Sparse, Subspace Ports, Complex[] Loads)
{
    private PortLoads Loading => new(Ports, Loads);

    public Complex[] Times(Complex[] vector)
    {
        var product = Sparse.Times(vector);
        Loading.AddProduct(vector, product);
        return product;
    }

    /// <inheritdoc cref="PortLoads.Inverse"/>
    public Func<Complex[], Complex[]> Inverse(Func<Complex[], Complex[]> solveSparse, Subspace? coarse = null) =>
        Loading.Inverse(solveSparse, coarse);
}

/// <summary>
/// C·diag(loads)·Cᵀ. A mode port couples every unknown of its section to every other, so its load stays out of the
/// sparse matrix.
/// </summary>
/// <param name="Columns">Those of C.</param>
internal sealed record PortLoads(Subspace Columns, Complex[] Loads)
{
    public void AddProduct(Complex[] vector, Complex[] product) =>
        Columns.AddExpanded([.. Columns.Restrict(vector).Zip(Loads, Complex.Multiply)], product);

    /// <summary>Turns an inverse of the sparse part into one of the whole, by Woodbury's formula.</summary>
    /// <param name="coarse">The subspace that both work in, if they do.</param>
    public Func<Complex[], Complex[]> Inverse(Func<Complex[], Complex[]> solveSparse, Subspace? coarse = null)
    {
        if (Loads.Length == 0)
        {
            return solveSparse;
        }

        Complex[][] columns =
        [
            .. Loads.Select((_, port) => Columns.Column(port)).Select(column => coarse?.Restrict(column) ?? column),
        ];
        var responses = Array.ConvertAll(columns, column => solveSparse(column));
        var coupling = Matrix<Complex>
            .Build.Dense(Loads.Length, Loads.Length, (i, j) =>
                (i == j ? 1 : 0) + Loads[i] * Vectors.Dot(columns[i], responses[j])
            )
            .LU();
        return side =>
        {
            var open = solveSparse(side);
            var currents = coupling.Solve(
                CreateVector.Dense(Loads.Length, port => Loads[port] * Vectors.Dot(columns[port], open))
            );
            Vectors.Add(open, -1, Vectors.Combine([.. currents], responses));
            return open;
        };
    }
}
