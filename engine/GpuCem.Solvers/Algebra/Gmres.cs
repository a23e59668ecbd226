namespace GpuCem.Solvers;

/// <summary>How an iteration ended.</summary>
/// <param name="History">The residual over the right-hand side, before the first iteration and after each one.</param>
internal sealed record Convergence(bool IsConverged, IReadOnlyList<double> History)
{
    public int Iterations => History.Count - 1;

    /// <summary>A few residuals along the way, for a message.</summary>
    public string Outline() =>
        string.Join(
            ", ",
            Spacing
                .Linear(0, Iterations, 6)
                .Select(at => (int)at)
                .Distinct()
                .Select(at => FormattableString.Invariant($"{History[at]:G2} after {at}"))
        );
}

/// <summary>
/// Restarted GMRES, preconditioned on the right so that its residual is the true one. The Krylov vectors stay on the
/// device, where classical Gram–Schmidt is done twice, and only the Hessenberg matrix comes to the host.
/// </summary>
/// <param name="team">Those among whom the entries of every vector are divided, if they are.</param>
/// <param name="isFlexible">
/// Whether the preconditioned vectors are kept too, so that rounding in the preconditioner does no harm. It then stops
/// on the residual of its recurrence, and the caller must check the true one.
/// </param>
internal sealed class Gmres(Device device, int size, int restart, Team? team = null, bool isFlexible = false)
{
    /// <summary>A cycle that leaves this share of its residual has stalled, and so would every later one.</summary>
    private const double Stalled = 0.99;

    private readonly DenseMatrix _basis = new(device, restart + 1, size);
    private readonly DenseMatrix _work = new(device, 2, size);
    private readonly DenseMatrix _small = new(device, 1, restart + 1);
    private readonly DenseMatrix? _directions = isFlexible ? new(device, restart, size) : null;

    /// <summary>What the last solution leaves of its right-hand side, over the norm of that side.</summary>
    public DenseMatrix Residual => _basis.Row(0);

    /// <summary>
    /// Improves a solution, which holds the first guess, until the residual, computed afresh, is below a share of the
    /// right-hand side.
    /// </summary>
    /// <param name="onIteration">Gets each residual, and may throw to stop.</param>
    public Convergence Solve(
        ILinearOperator matrix,
        ILinearOperator? preconditioner,
        DenseMatrix side,
        DenseMatrix solution,
        double tolerance,
        int mostIterations,
        Action<double>? onIteration = null
    )
    {
        double scale = Norm(side);
        if (scale == 0)
        {
            solution.Assign(side);
            return new(true, [0]);
        }

        List<double> history = [1];
        for (double before = double.PositiveInfinity; ; )
        {
            var residual = Residual;
            bool isZero = Norm(solution) == 0;
            if (!isZero)
            {
                matrix.Apply(solution, residual);
            }

            residual.Assign(side, 1 / scale, keep: isZero ? 0 : -1 / scale);
            double norm = history[^1] = Norm(residual);
            if (norm <= tolerance || history.Count > mostIterations || !(norm < Stalled * before))
            {
                return new(norm <= tolerance, history);
            }

            before = norm;
            residual.Assign(residual, 1 / norm);
            var leastSquares = new HessenbergSystem(norm);
            while (leastSquares.Count < restart && history.Count <= mostIterations && history[^1] > tolerance)
            {
                history.Add(leastSquares.Append(Extend(matrix, preconditioner, leastSquares.Count + 1)));
                onIteration?.Invoke(history[^1]);
            }

            var weights = leastSquares.Solve();
            _small.Write((_, j) => j < weights.Length ? weights[j] : 0);
            _work.Clear();
            VectorProduct.AddRows(_work.Row(0), 1, (_directions ?? _basis).RowRange(0, weights.Length), _small);
            solution.Assign(isFlexible ? _work.Row(0) : Precondition(preconditioner, _work.Row(0)), scale, keep: 1);
            if (isFlexible && history[^1] <= tolerance)
            {
                return new(true, history);
            }
        }
    }

    private DenseMatrix Precondition(ILinearOperator? preconditioner, DenseMatrix vector)
    {
        preconditioner?.Apply(vector, _work.Row(1));
        return preconditioner is null ? vector : _work.Row(1);
    }

    /// <summary>Adds a vector to the basis, and returns the new column of the Hessenberg matrix.</summary>
    private Complex[] Extend(ILinearOperator matrix, ILinearOperator? preconditioner, int count)
    {
        var (known, next) = (_basis.RowRange(0, count), _basis.Row(count));
        var direction = Precondition(preconditioner, _basis.Row(count - 1));
        _directions?.Row(count - 1).Assign(direction);
        matrix.Apply(direction, next);
        var column = new Complex[count + 1];
        for (int pass = 0; pass < 2; pass++)
        {
            Project(known, next);
            VectorProduct.AddRows(next, -1, known, _small);
            _small.Block(0, 0, 1, count).Read((_, j, value) => column[j] += value);
        }

        double norm = Norm(next);
        column[count] = norm;
        next.Assign(next, norm > 0 ? 1 / norm : 0);
        return column;
    }

    /// <summary>Leaves the inner products of some vectors with another in the small row.</summary>
    private void Project(DenseMatrix vectors, DenseMatrix vector)
    {
        VectorProduct.Multiply(vectors, vector, _small, conjugate: true);
        if (team?.Size > 1)
        {
            var sums = _small.Block(0, 0, 1, vectors.Rows).ReadRow();
            team.Add(sums);
            _small.Write((_, j) => j < sums.Length ? sums[j] : 0);
        }
    }

    private double Norm(DenseMatrix vector)
    {
        Project(vector, vector);
        return Math.Sqrt(_small.Block(0, 0, 1, 1).ReadRow()[0].Real);
    }

    /// <summary>The small least-squares problem, kept triangular by Givens rotations.</summary>
    private sealed class HessenbergSystem(double norm)
    {
        private readonly List<Complex[]> _columns = [];
        private readonly List<(Complex Cosine, Complex Sine)> _rotations = [];
        private readonly List<Complex> _side = [norm];

        public int Count => _columns.Count;

        /// <summary>Takes a column, and returns the residual that is left.</summary>
        public double Append(Complex[] column)
        {
            int last = Count;
            for (int i = 0; i < last; i++)
            {
                (column[i], column[i + 1]) = Rotate(i, column[i], column[i + 1]);
            }

            double length = double.Hypot(column[last].Magnitude, column[last + 1].Magnitude);
            _rotations.Add((column[last] / length, column[last + 1] / length));
            column[last] = length;
            _columns.Add(column);
            (_side[last], var rest) = Rotate(last, _side[last], 0);
            _side.Add(rest);
            return rest.Magnitude;
        }

        public Complex[] Solve()
        {
            Complex[] weights = [.. _side.Take(Count)];
            for (int j = Count - 1; j >= 0; j--)
            {
                weights[j] /= _columns[j][j];
                for (int i = 0; i < j; i++)
                {
                    weights[i] -= _columns[j][i] * weights[j];
                }
            }

            return weights;
        }

        private (Complex, Complex) Rotate(int index, Complex upper, Complex lower)
        {
            var (cosine, sine) = _rotations[index];
            return (Complex.Conjugate(cosine) * upper + Complex.Conjugate(sine) * lower, cosine * lower - sine * upper);
        }
    }
}
