namespace GpuCem.Solvers.Fem;

/// <summary>
/// Solves the system at one frequency after another. Every solution is judged by its residual in double precision.
/// </summary>
internal sealed class SystemSolver(
    FemModel model,
    FemSystem system,
    SolverChoice choice,
    Device device,
    GarbageLimit garbage
) : IDisposable
{
    /// <summary>
    /// A direct solution is refined until its residual is below the first, and counts as singular above the second.
    /// </summary>
    private const double Exact = 1e-9,
        Singular = 1e-5;

    private readonly IterativeSolver? _iterative = choice.Iteration is { } plan
        ? new(model, plan, model.Share!, device, garbage)
        : null;

    private (Complex Frequency, Vec3 Wavevector, Func<Complex[], Complex[]>? Solve) _current;
    private (int Factorisations, int Iterations) _cost;
    private Complex[]? _values;

    private FrontalFactors Factors => field ??= new(choice.Fronts, model.Job.Parallelism);

    /// <summary>The precision that the iterative solver has come to work in, or null for the direct one.</summary>
    public string? IteratesIn =>
        _iterative is null ? null
        : _iterative.IsSingle ? "single"
        : "double";

    /// <summary>
    /// The factorisations since the last call, and the most iterations that one right-hand side took.
    /// </summary>
    public (int Factorisations, int Iterations) TakeCost()
    {
        (var cost, _cost) = (_cost, default);
        return cost;
    }

    /// <param name="wavevector">The phasing, if the model is periodic.</param>
    public Complex[] Solve(Complex frequency, Complex[] side, Vec3 wavevector = default)
    {
        if (_current.Solve is null || (_current.Frequency, _current.Wavevector) != (frequency, wavevector))
        {
            _current = default;
            var solve = _iterative is null ? Factored(frequency, wavevector) : Iterated(_iterative, frequency);
            _current = (frequency, wavevector, solve);
            _cost.Factorisations++;
        }

        garbage.Trim();
        return _current.Solve(side);
    }

    /// <summary>Frees what it holds on the device for the last frequency.</summary>
    public void Release() => _iterative?.Release();

    public void Dispose() => _iterative?.Dispose();

    private Func<Complex[], Complex[]> Factored(Complex frequency, Vec3 wavevector)
    {
        var (matrix, f) = (system.Matrix(term => term.At(frequency), _values), frequency.Real);
        _values = matrix.Sparse.Values;
        return model.Lattice is { } lattice
            ? Periodic(lattice.System(matrix, f, wavevector, sparse => Inverse(sparse, f)), f)
            : Direct(matrix, f);
    }

    private Func<Complex[], Complex[]> Factor(SparseMatrix matrix)
    {
        Factors.Factor(matrix);
        return Factors.Solve;
    }

    private Func<Complex[], Complex[]> Inverse(SparseMatrix matrix, double frequency)
    {
        try
        {
            return matrix.Size <= SolverChoice.MostForPivoting ? matrix.FactorWithPivots() : Factor(matrix);
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // That is how CSparse says that a column has no pivot.
            throw IsSingular(frequency);
        }
    }

    private Complex[] Exactly(
        Func<Complex[], Complex[]> times,
        Func<Complex[], Complex[]> inverse,
        Complex[] side,
        double frequency
    ) =>
        Refinement.Solve(times, side, Exact, (residual, _) => inverse(residual)) is (var solution, <= Singular)
            ? solution
            : throw IsSingular(frequency);

    private Func<Complex[], Complex[]> Direct(LoadedMatrix matrix, double frequency)
    {
        var inverse = matrix.Inverse(Inverse(matrix.Sparse, frequency));
        return side => Exactly(matrix.Times, inverse, side, frequency);
    }

    private Func<Complex[], Complex[]> Periodic(BlochSystem free, double frequency) =>
        side => free.Expand(Exactly(free.Times, free.Solve, free.Restrict(side), frequency));

    private Func<Complex[], Complex[]> Iterated(IterativeSolver solver, Complex frequency)
    {
        var rows = new SystemRows(model, system, frequency);
        return side =>
        {
            var (solution, residual, iterations) = solver.Solve(rows, side);
            _cost.Iterations = Math.Max(_cost.Iterations, iterations);
            return residual <= model.Settings.Tolerance ? solution
                : !double.IsFinite(residual) ? throw IsSingular(frequency.Real)
                : throw solver.DidNotConverge(frequency.Real, residual, iterations);
        };
    }

    private RunFailedException IsSingular(double frequency)
    {
        const double Static = 1e-4;
        double edge = model.Mesh.Cells.Min(model.Mesh.Volume.MeanEdge);
        string cause =
            Term.Wavenumber(frequency) * edge < Static
                ? $"Cells of {Si.Metres(edge)} are so far below the wavelength that static fields are lost in "
                    + "rounding. Raise the lowest frequency, and check length_unit."
                : "A part of the model that has no loss resonates there, or a material has zero permittivity. "
                    + "Move that frequency a little, or add a loss.";
        return new(Failure.Diverged, $"The system is singular at {Si.Hertz(frequency)}. {cause}");
    }
}
