using GpuCem.Kernels.Fem;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The preconditioner: a Gauss–Seidel sweep, an exact correction in an auxiliary space, and the sweep backwards. That
/// space holds what relaxation cannot reach, which is the smooth waves and the gradients. The members of a team sweep
/// their subdomains at the same time, and then the borders between them.
/// </summary>
internal sealed class TwoLevelCycle : ILinearOperator
{
    private readonly Device _device;
    private readonly DeviceSystem _system;
    private readonly RowShare _share;
    private readonly Func<Complex[], Complex[]> _solveCoarse;
    private readonly SparseMap _expand,
        _restrict;
    private readonly DenseMatrix _solution,
        _residual,
        _coarse;

    public TwoLevelCycle(
        Device device,
        DeviceSystem system,
        RowShare share,
        Subspace coarse,
        Func<Complex[], Complex[]> solveCoarse
    )
    {
        (_device, _system, _share, _solveCoarse) = (device, system, share, solveCoarse);
        var entries = DeviceSystem.OwnRows(coarse, share);
        _expand = new(device, share.Rows.Length, entries);
        _restrict = new(
            device,
            coarse.Columns.Length,
            entries.Select(entry => (entry.Column, entry.Row, entry.Weight))
        );
        (_solution, _residual) = (new(device, 1, share.Reach), new(device, 1, share.Rows.Length));
        _coarse = new(device, 1, coarse.Columns.Length);
    }

    public void Apply(DenseMatrix vector, DenseMatrix result)
    {
        _solution.Clear();
        foreach (var colours in _share.Phases)
        {
            Relax(colours, vector);
            _system.FetchGhosts(_solution);
        }

        _system.Sparse.Multiply(_solution, _residual);
        _system.AddDensePart(_solution, _residual);
        _residual.Assign(vector, 1, keep: -1);
        Correct();
        _system.FetchGhosts(_solution);

        // The sweep knows only the sparse part, so the dense part's field moves to its right-hand side.
        var side = vector;
        if (_system.HasDensePart)
        {
            _residual.Assign(vector, -1);
            _system.AddDensePart(_solution, _residual);
            _residual.Assign(_residual, -1);
            side = _residual;
        }

        for (int phase = _share.Phases.Count - 1; phase >= 0; phase--)
        {
            Relax(Enumerable.Reverse(_share.Phases[phase]), side);
            if (phase > 0)
            {
                _system.FetchGhosts(_solution);
            }
        }

        result.Assign(_solution);
    }

    private void Correct()
    {
        _restrict.Apply(_residual, _coarse);
        var residual = _coarse.ReadRow();
        _share.Team.Add(residual);
        var correction = _solveCoarse(residual);
        _coarse.Write((_, i) => correction[i]);
        _expand.Apply(_coarse, _solution, adds: true);
    }

    private void Relax(IEnumerable<(int First, int Count)> colours, DenseMatrix side)
    {
        foreach (var (first, count) in colours)
        {
            var sweep = new RelaxKernel(_system.Sparse.Rows, first, _system.InverseDiagonal, side, _solution);
            _device.LaunchScalar(sweep, 1, count);
        }
    }
}
