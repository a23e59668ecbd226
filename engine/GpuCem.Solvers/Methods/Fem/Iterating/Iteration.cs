namespace GpuCem.Solvers.Fem;

/// <summary>GMRES with its preconditioner at one frequency, on one device or on those of a team.</summary>
internal sealed class Iteration : IDisposable
{
    /// <summary>What one run of GMRES can reach in single precision.</summary>
    private const double SingleTolerance = 1e-4;

    /// <summary>
    /// In single precision GMRES starts with few vectors. They are enough while each such cycle leaves no more than
    /// this share of its residual.
    /// </summary>
    private const double QuickGain = 0.01;

    private const int ShortRestart = 14;

    private readonly FemModel _model;
    private readonly RowShare _share;
    private readonly IDisposable _scope;
    private readonly DeviceSystem _system;
    private readonly TwoLevelCycle _cycle;
    private readonly DenseMatrix _given,
        _found;
    private bool _isQuick;

    public Iteration(
        FemModel model,
        SystemRows rows,
        IterationPlan plan,
        RowShare share,
        Device device,
        GarbageLimit garbage
    )
    {
        (_model, _share, _scope) = (model, share, device.Scope());
        var solveCoarse = rows.Ports.Inverse(Factor(rows, plan, device, garbage).Solve, plan.Space.Basis);
        garbage.EndStage();
        _system = new(device, rows, share, model.Local, model.Aperture?.Unknowns ?? []);
        _cycle = new(device, _system, share, plan.Space.Basis, solveCoarse);
        garbage.EndStage();
        _isQuick = !device.IsDouble;
        (_given, _found) = (new(device, 1, share.Rows.Length), new(device, 1, share.Rows.Length));
    }

    /// <summary>Every member gives the whole right-hand side, and gets the whole solution.</summary>
    /// <param name="onIteration">Gets each residual as a share of the right-hand side, and may throw to stop.</param>
    public Complex[] Solve(Complex[] side, double tolerance, int mostIterations, Action<double> onIteration)
    {
        var (scale, rows) = (Vectors.Norm(side), _share.Rows);
        _given.Write((_, i) => side[rows[i]] / scale);
        _found.Clear();
        double reachable = Math.Max(tolerance / 2, _found.Device.IsDouble ? 0 : SingleTolerance);
        double left = 1;
        while (_isQuick && left > reachable && mostIterations > 0)
        {
            var cycle = Iterate(ShortRestart, reachable, Math.Min(ShortRestart, mostIterations), onIteration);
            _isQuick = cycle.IsConverged || cycle.History[^1] <= QuickGain * left;
            (left, mostIterations) = (cycle.History[^1], mostIterations - cycle.Iterations);
        }

        if (left > reachable)
        {
            Iterate(IterationPlan.Restart(_found.Device.IsDouble), reachable, mostIterations, onIteration);
        }

        var solution = new Complex[side.Length];
        _found.Read((_, i, value) => solution[rows[i]] = scale * value);
        _share.Team.Merge<Complex>(solution);
        return solution;
    }

    public void Dispose() => _scope.Dispose();

    /// <summary>Improves the solution, and gives the Krylov vectors back.</summary>
    private Convergence Iterate(int restart, double tolerance, int mostIterations, Action<double> onIteration)
    {
        var device = _found.Device;
        using var scope = device.Scope();
        restart = Math.Clamp(Math.Min(mostIterations, _model.Space.Count), 1, restart);
        var gmres = new Gmres(device, _share.Rows.Length, restart, _share.Team, isFlexible: !device.IsDouble);
        return gmres.Solve(_system, _cycle, _given, _found, tolerance, mostIterations, onIteration);
    }

    private DeviceFactors Factor(SystemRows rows, IterationPlan plan, Device device, GarbageLimit garbage)
    {
        Complex[] scratch = [];
        var matrix = plan.Space.Basis.Project(rows.Pattern, plan.Space.Pattern, row =>
            _share.Holds[row] ? rows.Row(row, ref scratch) : []
        );
        _share.Team.Add(matrix.Values);
        var factors = new DeviceFactors(device, plan.Tree, _share.Team);
        garbage.EndStage();
        new Elimination(plan.Tree, matrix, _share.Team, _model.Job, garbage, factors.Write).Run(done =>
            _model.Report("factors of the preconditioner", done)
        );
        return factors;
    }
}
