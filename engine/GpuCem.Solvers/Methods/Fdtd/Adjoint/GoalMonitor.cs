namespace GpuCem.Solvers.Fdtd;

/// <summary>A flux or far-field monitor that goals read, on the very surface that an ordinary run gives it.</summary>
internal sealed class GoalMonitor
{
    private readonly FdtdModel _model;
    private readonly Observer _monitor;
    private readonly FluxSurface? _flux;
    private readonly HuygensBox? _box;

    public GoalMonitor(FdtdModel model, Observer monitor)
    {
        (_model, _monitor) = (model, monitor);
        _flux = monitor is FluxMonitor flux ? new(model, FluxFace.Of(flux.Region)) : null;
        _box = monitor is FarFieldMonitor ? new(model, monitor, monitor.Frequencies.Max()) : null;
    }

    private IReadOnlyList<Lattice> Lattices => _flux?.Lattices ?? [.. _box!.Lattices];

    /// <summary>About the memory of the adjoint currents that it spreads to, for each frequency.</summary>
    public double Bytes => (_box is null ? 200 : 1000) * Lattices.Sum(lattice => (double)lattice.Count);

    /// <summary>Refuses a goal whose table an excitation does not give, or gives with no gradient here.</summary>
    public void Check(DesignGoal goal, Excitation excitation)
    {
        if (_box is null)
        {
            return;
        }

        bool isLit = excitation.Incident is not null;
        string? fault = goal.Quantity switch
        {
            "rcs" when !isLit => "needs a plane wave or a beam. For an antenna use gain or directivity",
            "directivity" or "radiated_power" when isLit => "is not given under a plane wave or a beam. Use rcs",
            "directivity" or "radiated_power" when _box.Layers is not null =>
                "has no gradient among layers. Use gain, realized_gain, E_theta or E_phi",
            "gain" or "realized_gain" when excitation.Sources.Count > 0 =>
                "has a gradient only where ports alone drive the model. Use directivity, rcs, E_theta or E_phi",
            _ => null,
        };
        _model.Job.Findings.Require(fault is null, goal.Where("table"), $"The table '{goal.Table}' {fault}.");
        bool IsSeen(Vec3 direction) => DomainWall.Grounds(_box.Walls).All(normal => normal.Dot(direction) > -1e-9);
        _model.Job.Findings.Require(
            goal.Direction is not var (theta, phi) || IsSeen(Vec3.Spherical(theta, phi).Radial),
            goal.Where("theta"),
            "The goal's direction lies below the ground plane, where there is no field. Keep it above."
        );
    }

    /// <summary>Starts recording a run. Returns what then gives a goal's entry at one of its frequencies.</summary>
    public Func<DesignGoal, double, Sensitive> Attach(FdtdRun run)
    {
        double[] frequencies = [.. _monitor.Frequencies];
        var phasors = new LatticePhasors(run, Lattices, frequencies);
        return (goal, frequency) =>
        {
            var values = phasors.Read(Array.IndexOf(frequencies, frequency));
            if (_box is not null)
            {
                return new FarFieldReadouts(run, _box, phasors.Sampler, values, frequency).Entry(goal);
            }

            var slopes = _flux!.Slopes(phasors.Sampler, values, frequency);
            return new(
                _flux.Power(phasors.Sampler, values, frequency),
                [(1, Readout.Of(_model.Grid, phasors.Sampler, values, slopes))]
            );
        };
    }
}
