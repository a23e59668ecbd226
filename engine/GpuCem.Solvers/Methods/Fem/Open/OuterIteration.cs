namespace GpuCem.Solvers.Fem;

/// <summary>
/// Solves (A + B)x = b, where A is the sparse system and B an exterior's correction. The unknown is the load u = −Bx on
/// the open faces, which obeys u + BA⁻¹u = −BA⁻¹b. Alfonzetti iterates on that equation as it stands. GMRES takes the
/// same steps, and converges even where that iteration would not.
/// </summary>
internal sealed class OuterIteration(
    FemModel model,
    IExterior exterior,
    FemSystem system,
    SystemSolver solver,
    Device device
) : ILinearOperator, IDisposable
{
    /// <summary>The looks of a radar that are solved together, since most are combinations of the others.</summary>
    public const int Looks = 128;

    private const int Restart = 200;

    private const double UsualTolerance = 1e-5;

    /// <summary>What a product in single precision lets it reach.</summary>
    private const double SingleTolerance = 1e-4;

    private readonly Subspace _faces = Subspace.Of(model.Space.Count, exterior.Unknowns);
    private (double Frequency, IDisposable Scope, RecyclingSolver Solver)? _current;

    /// <summary>Those of the hardest side since <see cref="Begin"/>.</summary>
    public int Iterations => _current?.Solver.MostIterations ?? 0;

    public static double Bytes(Job job, int size) =>
        (double)job.RealSize * RecyclingSolver.Length(size, new(0, 0, Restart), Capacity(job));

    /// <summary>Starts on some right-hand sides at a frequency. The exterior can be used from then on.</summary>
    /// <param name="areAlike">Whether they are the looks of a radar.</param>
    public void Begin(double frequency, bool areAlike)
    {
        if (_current?.Frequency != frequency)
        {
            Dispose();
            var (scope, settings) = (device.Scope(), model.Settings);
            double tolerance = Math.Max(
                settings.BoundaryTolerance ?? UsualTolerance,
                device.IsDouble ? 0 : SingleTolerance
            );
            var recycling = new RecyclingSolver(
                device,
                exterior.Unknowns.Length,
                this,
                null,
                new(tolerance, settings.MaxIterations, Restart),
                Capacity(model.Job),
                frequency,
                "These are the iterations of the open boundary. "
                    + "Under [fem], raise boundary_tolerance or max_iterations."
            );
            _current = (frequency, scope, recycling);
            exterior.Tune(device, frequency);
        }

        _current.Value.Solver.Begin(areAlike);
    }

    public Complex[] Solve(Complex[] side)
    {
        var (frequency, _, recycling) = _current!.Value;
        var load = recycling.Solve([Correction(side)], _ =>
            model.Job.Options.Cancellation.ThrowIfCancellationRequested()
        );
        return solver.Solve(frequency, Vectors.Combine([1, -1], [side, _faces.Expand(load[0])]));
    }

    public void Apply(DenseMatrix vector, DenseMatrix result)
    {
        var load = vector.ReadRow();
        var correction = Correction(_faces.Expand(load));
        result.Write((_, i) => load[i] + correction[i]);
    }

    /// <summary>The sparse solver's buffers were allocated after these, so they go first.</summary>
    public void Dispose()
    {
        solver.Release();
        _current?.Scope.Dispose();
        _current = null;
    }

    private static int Capacity(Job job) =>
        job.Problem.Monitors.Any(monitor => monitor is MonostaticMonitor) ? Looks : 1;

    /// <summary>BA⁻¹·side, on the open faces.</summary>
    private Complex[] Correction(Complex[] side) =>
        _faces.Restrict(exterior.Correction(system, solver.Solve(_current!.Value.Frequency, side)));
}
