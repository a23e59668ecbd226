using System.Globalization;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// Iterates on the device, and refines that by residuals in double precision on the host. A large system is first
/// tried in single precision, which halves the device's memory.
/// </summary>
internal sealed class IterativeSolver(
    FemModel model,
    IterationPlan plan,
    RowShare share,
    Device device,
    GarbageLimit garbage
) : IDisposable
{
    /// <summary>
    /// Single precision is given up after so many iterations, which is several times what it should need.
    /// </summary>
    private const int Patience = 200;

    private Device? _single = plan.IsMixed ? model.Job.Device.Open(model.Job.Device, false, model.Job.Threads) : null;
    private (SystemRows Rows, Iteration Iteration)? _current;

    /// <summary>Whether the last solution was iterated in single precision.</summary>
    public bool IsSingle => !(_single ?? device).IsDouble;

    /// <summary>
    /// The solution, its residual as a share of the right-hand side, and the iterations that it took.
    /// </summary>
    public (Complex[] Solution, double Residual, int Iterations) Solve(SystemRows rows, Complex[] side)
    {
        var outcome = Attempt(rows, side);
        if (
            _single is null
            || outcome.Residual <= model.Settings.Tolerance
            || outcome.Iterations >= model.Settings.MaxIterations
        )
        {
            return outcome;
        }

        // Rounding has stalled it, as it does close to a resonance.
        Dispose();
        model.Job.RequireMemory(Job.ProcessBytes + plan.Memory(isDouble: true).Device);
        return Attempt(rows, side);
    }

    public RunFailedException DidNotConverge(double frequency, double residual, int iterations) =>
        new(
            Failure.Diverged,
            string.Create(
                CultureInfo.InvariantCulture,
                $"GMRES did not converge at {Si.Hertz(frequency)}: "
                    + $"the residual is {residual:G2} after {iterations} iterations. "
            )
                + "A coarse mesh or a lossless resonance slows it. "
                + "Under [fem], set solver = \"direct\" or raise max_iterations"
                + (IsSingle ? "; or set precision = \"double\" under [solver]." : ".")
        );

    public void Dispose()
    {
        Release();
        _single?.Dispose();
        _single = null;
    }

    /// <summary>Frees what it holds on the device for the last frequency.</summary>
    public void Release()
    {
        _current?.Iteration.Dispose();
        _current = null;
    }

    private (Complex[] Solution, double Residual, int Iterations) Attempt(SystemRows rows, Complex[] side)
    {
        if (_current?.Rows != rows)
        {
            Release();
            _current = (rows, new(model, rows, plan, share, _single ?? device, garbage));
        }

        var (settings, iteration, spent) = (model.Settings, _current.Value.Iteration, 0);
        int most = _single is null ? settings.MaxIterations : Math.Min(Patience, settings.MaxIterations);
        var (solution, residual) = Refinement.Solve(
            vector => rows.Times(vector, share),
            side,
            settings.Tolerance,
            (rest, tolerance) => iteration.Solve(rest, tolerance, most - spent, _ =>
                {
                    spent++;
                    garbage.Trim();
                    model.Job.Options.Cancellation.ThrowIfCancellationRequested();
                })
        );
        return (solution, residual, spent);
    }
}
