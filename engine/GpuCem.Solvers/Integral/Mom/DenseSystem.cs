using System.Diagnostics;

namespace GpuCem.Solvers.Integral;

/// <summary>Fills the dense matrix at one frequency after another, and gives a solver for each.</summary>
internal sealed class DenseSystem
{
    public const int Restart = 200;
    public const int PreconditionerBlock = 512;

    private readonly MomModel _model;
    private readonly Device _device;
    private readonly MatrixFill? _whole;
    private readonly FixedBlock? _fixed;
    private readonly Stopwatch _filling = new();
    private readonly Stopwatch _factoring = new();
    private int _mostIterations;

    public DenseSystem(MomModel model, Device device)
    {
        (_model, _device) = (model, device);
        _filling.Start();
        _fixed = model.Settings.Solver == LinearSolver.Lu && model.SplitAt(model.Frequencies[0]) is null ? FixedBlock.Find(model, device) : null;
        _whole = _fixed is null ? new(device, model.Equations, model.Basis.Functions, model.Basis.Functions, model.Job.Parallelism) : null;
        _filling.Stop();
    }

    /// <summary>What the run's summary says of the solves so far.</summary>
    public Dictionary<string, object> Details()
    {
        var details = new Dictionary<string, object> { ["fill_seconds"] = _filling.Elapsed.TotalSeconds, ["factor_seconds"] = _factoring.Elapsed.TotalSeconds };
        if (_model.Settings.Solver == LinearSolver.Gmres)
        {
            details["iterations"] = _mostIterations;
        }

        if (_fixed is not null)
        {
            details["reused_unknowns"] = _fixed.Reused;
        }

        return details;
    }

    /// <summary>A solver that is valid until the device's current scope ends. It never gives a solution that is not finite or has not converged.</summary>
    /// <param name="onProgress">Gets the share of the work that has been launched, and may throw to stop.</param>
    public BlockSolver At(double frequency, Action<double> onProgress)
    {
        const double FillShare = 0.3;
        var steps = new Steps(
            work => Timed(_filling, work), work => Timed(_factoring, work), share => onProgress(FillShare * share), share => onProgress(FillShare + (1 - FillShare) * share));
        var solver = _fixed?.At(frequency, steps) ?? Whole(frequency, steps);
        return sides => solver(sides) is var solutions && solutions.All(solution => solution.All(Complex.IsFinite)) ? solutions : throw new RunFailedException(Failure.Diverged,
            $"The matrix is singular at {Si.Hertz(frequency)}. Look for surfaces that almost coincide, and for a material whose permittivity is zero there.");
    }

    private BlockSolver Whole(double frequency, Steps steps)
    {
        var (split, smallness) = (_model.SplitAt(frequency), _model.Smallness(frequency));
        var matrix = new DenseMatrix(_device, _model.Unknowns, _model.Unknowns);
        steps.Fill(split is null
            ? () => _whole!.Add(matrix, frequency, OperatorPart.Whole, steps.OnFill)
            : () => split.Fill(matrix, _whole!, frequency, smallness, _model.CancelsStaticCurl(frequency), steps.OnFill));
        BlockSolver solver = null!;
        steps.Factor(() => solver = _model.Settings.Solver == LinearSolver.Lu ? BlockSolvers.ByLu(matrix, steps.OnFactor) : ByGmres(matrix, frequency, steps.OnFactor));
        return split?.InOriginalBasis(solver, smallness) ?? solver;
    }

    private BlockSolver ByGmres(DenseMatrix matrix, double frequency, Action<double> onProgress)
    {
        var (size, settings) = (matrix.Rows, _model.Settings);
        var (product, preconditioner) = (new DenseOperator(matrix), new BlockJacobi(matrix, Math.Min(PreconditionerBlock, Lanes.Pad(size))));
        var gmres = new Gmres(_device, size, Math.Min(Restart, size));
        var vectors = new DenseMatrix(_device, 2, size);
        return sides => Array.ConvertAll(sides, side =>
        {
            double scale = side.Max(value => value.Magnitude) + 1e-300;
            vectors.Write((row, j) => row == 0 ? side[j] / scale : 0);
            var convergence = gmres.Solve(product, preconditioner, vectors.Row(0), vectors.Row(1), settings.Tolerance, settings.MaxIterations,
                residual => onProgress(Math.Clamp(Math.Log(residual) / Math.Log(settings.Tolerance), 0, 1)));
            _mostIterations = Math.Max(_mostIterations, convergence.Iterations);
            return convergence.IsConverged ? Array.ConvertAll(vectors.ReadRow(1), value => scale * value) : throw new RunFailedException(Failure.Diverged,
                FormattableString.Invariant($"GMRES did not converge to {settings.Tolerance:G2} at {Si.Hertz(frequency)}: the residual was {convergence.Outline()} iterations. ")
                + $"In [mom], set solver = \"lu\" or raise max_iterations{(_device.IsDouble ? "" : "; or use double precision")}.");
        });
    }

    private void Timed(Stopwatch clock, Action work)
    {
        // A stage within another stops the outer one's clock.
        var outer = _factoring.IsRunning ? _factoring : null;
        outer?.Stop();
        clock.Start();
        work();
        _device.Synchronize();
        clock.Stop();
        outer?.Start();
    }
}

/// <summary>Runs the two stages of a solve under their clocks, and takes their progress.</summary>
internal sealed record Steps(Action<Action> Fill, Action<Action> Factor, Action<double> OnFill, Action<double> OnFactor);
