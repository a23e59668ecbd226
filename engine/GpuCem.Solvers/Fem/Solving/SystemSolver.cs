namespace GpuCem.Solvers.Fem;

/// <summary>Solves the system at one frequency after another. Every solution is judged by its residual in double precision.</summary>
internal sealed class SystemSolver(FemModel model, FemSystem system, SolverChoice choice, Device device) : IDisposable
{
    /// <summary>A direct solution is refined until its residual is below the first, and counts as singular above the second.</summary>
    private const double Exact = 1e-9, Singular = 1e-5;

    /// <summary>What one run of GMRES can reach in single precision.</summary>
    private const double SingleTolerance = 1e-3;

    private const int MostRefinements = 6;

    /// <summary>Beyond this many bytes, the last frequency's factors are collected before the next are made.</summary>
    private const double WorthCollecting = 2e8;

    private IDisposable? _scope;
    private (Complex Frequency, Func<Complex[], Complex[]>? Solve) _current;

    public int Factorisations { get; private set; }

    /// <summary>The most that one right-hand side took.</summary>
    public int Iterations { get; private set; }

    public Complex[] Solve(Complex frequency, Complex[] side)
    {
        if (_current.Solve is null || _current.Frequency != frequency)
        {
            Dispose();
            if (choice.Bytes > WorthCollecting)
            {
                GC.Collect();
            }

            var matrix = system.Matrix(term => term.At(frequency));
            _current = (frequency, choice.Coarse is null ? Direct(matrix, frequency.Real) : Iterative(matrix, choice.Coarse, frequency.Real));
            Factorisations++;
        }

        return _current.Solve(side);
    }

    public void Dispose()
    {
        _scope?.Dispose();
        (_scope, _current) = (null, default);
    }

    /// <summary>Adds solutions of the residual until it is small or stops falling. Returns it as a share of the right-hand side.</summary>
    private static (Complex[] Solution, double Residual) Refine(SparseMatrix matrix, Complex[] side, double tolerance, Func<Complex[], double, Complex[]> solve)
    {
        var (solution, residual, scale, share) = (new Complex[side.Length], side, Vectors.Norm(side), 1.0);
        for (var (step, before) = (0, double.MaxValue); scale > 0 && step < MostRefinements && share > tolerance && share < before / 2; step++)
        {
            Vectors.Add(solution, 1, solve(residual, tolerance / share));
            residual = matrix.Residual(side, solution);
            (before, share) = (share, Vectors.Norm(residual) / scale);
        }

        return (solution, scale == 0 ? 0 : share);
    }

    private Func<Complex[], Complex[]> Direct(SparseMatrix matrix, double frequency)
    {
        Func<Complex[], Complex[]> factors;
        try
        {
            factors = matrix.Size <= SolverChoice.MostForPivoting ? matrix.FactorWithPivots() : new FrontalFactors(matrix, choice.Fronts, model.Job.Parallelism).Solve;
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // That is how CSparse says that a column has no pivot.
            throw IsSingular(frequency);
        }

        return side => Refine(matrix, side, Exact, (residual, _) => factors(residual)) is (var solution, <= Singular) ? solution : throw IsSingular(frequency);
    }

    private Func<Complex[], Complex[]> Iterative(SparseMatrix matrix, Subspace coarse, double frequency)
    {
        var settings = model.Settings;
        var factors = new FrontalFactors(coarse.Project(matrix.Pattern, matrix.Values), choice.Fronts, model.Job.Parallelism);
        _scope = device.Scope();
        var operation = new DeviceSystem(device, matrix, model.Local, model.Aperture?.Unknowns ?? []);
        var cycle = new TwoLevelCycle(device, operation, matrix, model.Local, coarse, factors.Solve);
        var (gmres, given, found) = (new Gmres(device, matrix.Size, Math.Min(Math.Min(SolverChoice.Restart, settings.MaxIterations), matrix.Size)), new DenseMatrix(device, 1, matrix.Size), new DenseMatrix(device, 1, matrix.Size));
        return side =>
        {
            int spent = 0;
            var (solution, share) = Refine(matrix, side, settings.Tolerance, (residual, tolerance) =>
            {
                double scale = Vectors.Norm(residual);
                given.Write((_, i) => residual[i] / scale);
                found.Clear();
                spent += gmres.Solve(operation, cycle, given, found, Math.Max(tolerance / 2, device.IsDouble ? 0 : SingleTolerance), settings.MaxIterations - spent,
                    _ => model.Job.Options.Cancellation.ThrowIfCancellationRequested()).Iterations;
                return Vectors.Scaled(scale, found.ReadRow());
            });
            Iterations = Math.Max(Iterations, spent);
            return share <= settings.Tolerance ? solution : !double.IsFinite(share) ? throw IsSingular(frequency) : throw new RunFailedException(Failure.Diverged,
                FormattableString.Invariant($"GMRES did not converge at {Si.Hertz(frequency)}: the residual is {share:G2} after {spent} iterations. ")
                + "Flat cells, a coarse mesh or a lossless resonance slow it. Under [fem], set solver = \"direct\" or raise max_iterations.");
        };
    }

    private RunFailedException IsSingular(double frequency)
    {
        const double Static = 1e-4;
        double edge = model.Mesh.Cells.Min(model.Mesh.Volume.MeanEdge);
        string cause = Term.Wavenumber(frequency) * edge < Static
            ? $"Cells of {Si.Metres(edge)} are so far below the wavelength that static fields are lost in rounding. Raise the lowest frequency, and check length_unit."
            : "A part of the model that has no loss resonates there, or a material has zero permittivity. Move that frequency a little, or add a loss.";
        return new(Failure.Diverged, $"The system is singular at {Si.Hertz(frequency)}. {cause}");
    }
}
