using GpuCem.Solvers.Integral;

namespace GpuCem.Solvers.Fem;

/// <summary>Solves for the modes, for each port in turn, for the sources and for each radar, and hands the fields to the monitors.</summary>
internal sealed class FemRun(FemModel model, FemSystem system, SystemSolver solver, Device device)
{
    /// <summary>Fewer frequencies than this are solved one by one, unless the fast sweep is asked for.</summary>
    private const int FewestForFastSweep = 5;

    private readonly Problem _problem = model.Job.Problem;
    private readonly PortNetwork _network = new(model);

    public Dictionary<string, object> Details { get; } = [];

    public static bool IsFast(FemModel model) => model.Job.Problem.Ports.Count > 0
        && (model.Settings.Sweep == FemSweep.Fast || model.Settings.Sweep == FemSweep.Auto && model.Frequencies.Length >= FewestForFastSweep);

    /// <summary>The monitors of the sources, if there are any, and of each port.</summary>
    public static List<(int? Port, List<FemMonitor> Monitors)> Excitations(FemModel model)
    {
        var problem = model.Job.Problem;
        int?[] ports = [.. problem.Sources.Count > 0 ? [null] : Array.Empty<int?>(), .. Enumerable.Range(0, problem.Ports.Count).Cast<int?>()];
        return [.. ports.Select(port => (port, problem.Monitors.Where(monitor => monitor is Probe or FieldMonitor or FarFieldMonitor)
            .Select(monitor => new FemMonitor(model, monitor with { Name = NetworkAlgebra.ResultName(monitor.Name, problem, port) })).ToList()))];
    }

    public List<Result> Solve()
    {
        var modes = model.FindsModes ? new ModeFinder(model, system, solver).Find() : [];
        if (model.FindsModes && modes.Count == 0)
        {
            model.Job.Findings.Warn(_problem.Monitors.First(monitor => monitor is ResonanceMonitor).Origin, $"There is no mode with a Q above {ModeFinder.LowestQ} in the band. Check band and length_unit.");
        }

        var (sweep, excitations) = (IsFast(model) ? new FastSweep(model, system, solver) : null, Excitations(model));
        var radars = _problem.Monitors.OfType<MonostaticMonitor>().Select(NewEchoes).ToList();
        foreach (var (f, frequency) in model.Frequencies.Index())
        {
            model.Report("frequencies", (double)f / model.Frequencies.Length);
            foreach (var (port, monitors) in excitations)
            {
                var listening = monitors.FindAll(monitor => monitor.Wants(frequency));
                var excited = port is { } driven ? Drive(driven, f, sweep, listening.Count > 0) : listening.Count > 0 ? Illuminate(frequency) : null;
                listening.ForEach(monitor => monitor.Record(system, excited!));
            }

            radars.ForEach(radar => Look(radar, frequency));
        }

        if (sweep is not null)
        {
            (Details["expansion_points"], Details["reduced_order"], Details["sweep_error_estimate"]) = (sweep.Points.ToArray(), sweep.Order, sweep.Estimate);
        }

        return
        [
            .. _problem.Monitors.OfType<ResonanceMonitor>().Select(monitor => new ResonanceResult(monitor.Name, [.. modes.Select(mode => mode.Frequency)], [.. modes.Select(mode => mode.Q)])),
            .. excitations.SelectMany(excitation => excitation.Monitors).Select(monitor => monitor.Finish(device)),
            .. radars,
            .. _problem.Ports.Count > 0 ? [_network.Finish()] : Array.Empty<Result>(),
        ];
    }

    private static Func<Vec3, FieldPair> Waves(IEnumerable<PlaneWave> waves, double frequency)
    {
        var fields = waves.Select(wave => new IncidentField(wave, wave.Amplitude, 0, WaveMedium.Of(Material.Vacuum, frequency))).ToList();
        return point => fields.Aggregate(default(FieldPair), (sum, field) => sum + field.At(point));
    }

    private Excited? Drive(int port, int f, FastSweep? sweep, bool needsFields)
    {
        var (frequency, terminal) = (model.Frequencies[f], model.Terminals[port]);
        var solution = sweep is null ? solver.Solve(frequency, Vectors.Scaled(terminal.Drive(frequency), terminal.Vector(model.Space.Count))) : needsFields ? sweep.Solution(f, port) : null;
        _network.Record(frequency, port, sweep?.Voltages(f, port) ?? [.. model.Terminals.Select(each => each.Voltage(solution!))]);
        return needsFields ? new(frequency, solution!, null, _network.Powers(frequency, port)) : null;
    }

    /// <summary>An electric moment p drives the equation by −jωμ₀·p·v, and a magnetic one m by −m·μ⁻¹∇×v.</summary>
    private Excited Illuminate(double frequency)
    {
        var waves = _problem.Sources.OfType<PlaneWave>().ToList();
        var wave = waves.Count > 0 ? Waves(waves, frequency) : null;
        var side = wave is null ? new Complex[model.Space.Count] : model.Surface.Side(system, frequency, wave);
        foreach (var dipole in _problem.Sources.OfType<Dipole>())
        {
            var (sample, moment) = (model.Space.Sample(dipole.At)!, dipole.Amplitude * dipole.Direction.Normalized());
            var magnetic = ComplexVec3.Of(axis => moment[axis] / model.Mesh.Volume.Material(sample.Cell).Permeability(frequency, axis));
            foreach (var (unknown, value, curl) in sample.Functions)
            {
                side[unknown] -= dipole.IsMagnetic ? magnetic.Dot(curl) : Term.Reactance(frequency) * moment.Dot(value);
            }
        }

        // The currents give −½Re∫E·J* = −½Re(bᴴx/jωμ₀).
        var solution = solver.Solve(frequency, side);
        double given = -(Vectors.Dot(side, solution, conjugate: true) / Term.Reactance(frequency)).Real / 2;
        return new(frequency, solution, wave, wave is null ? new([]) { AcceptedPower = given } : new([]) { IncidentField = Math.Abs(waves[0].Amplitude) });
    }

    private MonostaticResult NewEchoes(MonostaticMonitor monitor)
    {
        double[] frequencies = monitor.FrequenciesOrCenter(model.Job.Band);
        double[,,] Table() => new double[frequencies.Length, monitor.Theta.Count, monitor.Phi.Count];
        return new(monitor.Name, frequencies, [.. monitor.Theta], [.. monitor.Phi], Table(), Table());
    }

    private void Look(MonostaticResult radar, double frequency)
    {
        var looks =
            from page in MomRun.Places(radar.Frequency, frequency)
            from theta in radar.Theta.Index()
            from phi in radar.Phi.Index()
            let frame = Vec3.Spherical(theta.Item, phi.Item)
            from channel in new[] { (Along: frame.Theta, Table: radar.ThetaTheta), (Along: frame.Phi, Table: radar.PhiPhi) }
            select (page, theta.Index, phi.Index, frame.Radial, channel.Along, channel.Table);
        foreach (var (page, row, column, radial, polarization, table) in looks)
        {
            model.Report($"radar at {Si.Hertz(frequency)}", (double)row / radar.Theta.Length);
            var wave = Waves([new(-radial, polarization)], frequency);
            var currents = model.Surface.Radiator(system, frequency, solver.Solve(frequency, model.Surface.Side(system, frequency, wave)), wave).Currents;
            table[page, row, column] = 4 * Math.PI * Math.Pow(FarFieldTransform.Radiate(device, currents, frequency, [radial])[0].Dot(polarization).Magnitude, 2);
        }
    }
}
