namespace GpuCem.Solvers.Fem;

/// <summary>
/// Solves for the modes, the ports, the sources and the radars, and hands the fields to the monitors. The work is a
/// list of independent points, which are saved as they finish and divided among the team.
/// </summary>
internal sealed class FemRun
{
    /// <summary>
    /// The looks in one point, two for each position of a radar. Each member that takes one factors that frequency's
    /// system for itself.
    /// </summary>
    private const int LooksPerPoint = 16;

    private readonly FemModel _model;
    private readonly FemSystem _system;
    private readonly SystemSolver _solver;
    private readonly Device _device;
    private readonly Problem _problem;
    private readonly MonitorSet _monitors;
    private readonly List<FemSolution> _solutions;
    private readonly List<Radar> _radars;
    private readonly List<(double Frequency, double Q)> _modes = [];
    private readonly List<(BandMonitor Monitor, Vec3[] Wavevectors, List<(double Frequency, double Q)>[] Modes)> _bands;
    private readonly List<double> _expansionPoints = [];
    private readonly OuterIteration? _outer;
    private (int Order, double Estimate) _reduced;

    public FemRun(FemModel model, MonitorSet monitors, FemSystem system, SystemSolver solver, Device device)
    {
        (_model, _monitors, _system, _solver, _device, _problem) = (
            model,
            monitors,
            system,
            solver,
            device,
            model.Job.Problem
        );
        _solutions = Excitation
            .All(_problem, model.Job.Band)
            .ConvertAll(excitation => new FemSolution(model, excitation, device));
        _solutions.ForEach(monitors.Fields.Attach);
        _radars = Radar.All(model.Job);
        _outer = model.Open.Exterior is { } exterior ? new(model, exterior, system, solver, device) : null;
        _bands =
        [
            .. from monitor in _problem.Monitors.OfType<BandMonitor>()
            let wavevectors = Array.ConvertAll(monitor.Points, turns => model.Lattice!.Wavevector(turns))
            select (monitor, wavevectors, Array.ConvertAll(wavevectors, _ => new List<(double, double)>())),
        ];
    }

    public Dictionary<string, object> Details { get; } = [];

    public List<Result> Solve()
    {
        using var outer = _outer;
        var points = Points().ToList();
        bool isJoint = _model.Share?.Team.Size > 1;
        if (!isJoint && Math.Max(1, points.Count) < _model.Job.Team.Size)
        {
            _model.Job.Findings.Warn(
                null,
                $"Only {points.Count} of the {_model.Job.Team.Size} devices have work, "
                    + "since fem divides whole frequencies and radar positions among them. "
                    + (
                        _outer is not null
                            ? "They cannot share one system that has an iterated boundary."
                            : "A search for modes runs on one. So does a fast sweep or one frequency, "
                                + "unless [fem] has solver = \"iterative\"."
                    )
            );
        }

        var costs = new (int Factorisations, int Iterations)[points.Count];
        var boundaryCosts = new int[points.Count];
        new PointSweep(_model.Job, "points").Run(
            points.Count,
            point =>
            {
                _model.Report("frequencies and angles", (double)point / points.Count);
                points[point].Solve();
                _model.Survey?.EndPoint(point);
                costs[point] = _solver.TakeCost();
                boundaryCosts[point] = outer?.Iterations ?? 0;
            },
            (point, archive) =>
            {
                points[point].Keep(archive);
                _model.Survey?.Keep(point, archive);
                archive.Value(ref costs[point]);
                if (outer is not null)
                {
                    archive.Value(ref boundaryCosts[point]);
                }
            },
            isJoint
        );
        Details["factorisations"] = costs.Sum(cost => cost.Factorisations);
        if (costs.DefaultIfEmpty().Max(cost => cost.Iterations) is > 0 and var iterations)
        {
            Details["iterations"] = iterations;
        }

        if (_solver.IteratesIn is { } precision)
        {
            Details["iterated_in"] = precision;
        }

        if (outer is not null)
        {
            Details["boundary_iterations"] = boundaryCosts.DefaultIfEmpty().Max();
        }

        if (_model.SweepsFast)
        {
            (Details["expansion_points"], Details["reduced_order"], Details["sweep_error_estimate"]) = (
                _expansionPoints.ToArray(),
                _reduced.Order,
                _reduced.Estimate
            );
        }

        var resonances = _problem.Monitors.OfType<ResonanceMonitor>().FirstOrDefault();
        _model.Job.Findings.WarnIf(resonances is not null && _modes.Count == 0, resonances?.Origin, ModeFinder.NoMode);
        _bands.ForEach(bands =>
            _model.Job.Findings.WarnIf(
                bands.Modes.All(modes => modes.Count == 0),
                bands.Monitor.Origin,
                ModeFinder.NoMode
            )
        );

        var network = new NetworkBuilder(_model.Job, _monitors.Fields.Ports);
        _solutions.ForEach(network.Add);
        return
        [
            .. _problem
                .Monitors.OfType<ResonanceMonitor>()
                .Select(monitor => new ResonanceResult(
                    monitor.Name,
                    [.. _modes.Select(mode => mode.Frequency)],
                    [.. _modes.Select(mode => mode.Q)]
                )),
            .. _bands.Select(bands => BandResult.Of(bands.Monitor.Name, bands.Wavevectors, bands.Modes)),
            .. _solutions.SelectMany(solution => _monitors.Results(solution)),
            .. _radars.Select(radar => radar.Result),
            .. network.Results(),
        ];
    }

    private Func<Vec3, FieldPair> Waves(IEnumerable<PlaneWave> waves, double frequency)
    {
        var fields = waves
            .Select(wave => new IncidentField(
                wave,
                wave.Amplitude,
                0,
                WaveMedium.Of(_model.Surface.Background, frequency)
            ))
            .ToList();
        return point => fields.Aggregate(default(FieldPair), (sum, field) => sum + field.At(point));
    }

    /// <summary>The fast sweep comes first, so that it falls to the member who writes its checkpoints.</summary>
    private IEnumerable<Point> Points()
    {
        var swept = _solutions.FindAll(solution => _model.SweepsFast && solution.Excitation.Port is not null);
        if (swept.Count > 0)
        {
            yield return new(
                () => Sweep(swept),
                archive =>
                {
                    archive.List(_expansionPoints);
                    archive.Value(ref _reduced);
                    Array.ForEach(_model.Frequencies, frequency => Keep(swept, frequency, archive));
                }
            );
        }

        foreach (var (wavevector, modes) in _bands.SelectMany(bands => bands.Wavevectors.Zip(bands.Modes)))
        {
            yield return new(
                () => modes.AddRange(new ModeFinder(_model, _system, _solver, wavevector).Find()),
                archive => archive.List(modes)
            );
        }

        if (_problem.Monitors.Any(monitor => monitor is ResonanceMonitor))
        {
            yield return new(
                () => _modes.AddRange(new ModeFinder(_model, _system, _solver).Find()),
                archive => archive.List(_modes)
            );
        }

        foreach (var (f, frequency) in _model.Frequencies.Index())
        {
            bool IsDue(FemSolution solution) =>
                solution.Wants(frequency)
                || solution.Excitation.Port is not null && _model.PortFrequencies.Contains(frequency);
            var due = _solutions.Except(swept).Where(IsDue).ToList();
            if (due.Count > 0)
            {
                yield return new(
                    () =>
                    {
                        _outer?.Begin(frequency, areAlike: false);
                        due.ForEach(solution => Excite(solution, f, null));
                    },
                    archive => Keep(due, frequency, archive)
                );
            }

            var looks =
                from radar in _radars
                from page in Arrays.Places(radar.Frequencies, frequency)
                from look in Enumerable.Range(0, radar.Looks)
                select new Look(radar, look, page);
            foreach (var chunk in looks.Chunk(_outer is null ? LooksPerPoint : OuterIteration.Looks))
            {
                yield return new(
                    () =>
                    {
                        _outer?.Begin(frequency, areAlike: true);
                        Array.ForEach(_outer is null ? chunk : [.. RecyclingSolver.CoarseToFine(chunk)], Measure);
                    },
                    archive => Array.ForEach(chunk, look => look.Radar.Keep(look.Number, look.Page, archive))
                );
            }
        }
    }

    private void Sweep(List<FemSolution> ports)
    {
        var sweep = new FastSweep(_model, _system, _solver);
        _expansionPoints.AddRange(sweep.Points);
        _reduced = (sweep.Order, sweep.Estimate);
        for (int f = 0; f < _model.Frequencies.Length; f++)
        {
            _model.Job.Options.Cancellation.ThrowIfCancellationRequested();
            ports.ForEach(port => Excite(port, f, sweep));
        }
    }

    private void Keep(List<FemSolution> solutions, double frequency, Archive archive)
    {
        // Under the sources only a balance reads the ports.
        bool isBalanced = _problem.Monitors.Any(monitor => monitor is PowerBalanceMonitor);
        foreach (var solution in solutions)
        {
            archive.Values<Complex>(
                solution.Excitation.Port is not null || isBalanced ? solution.Voltages(frequency) : []
            );
            solution.Keep(frequency, archive);
        }
    }

    private void Excite(FemSolution solution, int f, FastSweep? sweep)
    {
        var (frequency, port) = (_model.Frequencies[f], solution.Excitation.Port);
        if (sweep is not null)
        {
            sweep.Voltages(f, port!.Value).CopyTo(solution.Voltages(frequency), 0);
            _model.Survey?.AddPort(port, frequency, () => sweep.Solution(f, port.Value));
            solution.Record(
                frequency,
                new(_system, frequency, solution.Wants(frequency) ? sweep.Solution(f, port.Value) : [], null)
            );
            return;
        }

        var wave = solution.Excitation.Waves is { Count: > 0 } waves ? Waves(waves, frequency) : null;
        var side = port is { } driven ? Drive(_model.Terminals[driven], frequency) : Sources(wave, frequency);
        var unknowns = Solve(
            frequency,
            side,
            _model.Lattice?.Wavevector(frequency, isLit: wave is not null) ?? default
        );
        Complex[] voltages =
        [
            .. _model.Terminals.Take(_problem.Ports.Count).Select(terminal => terminal.Voltage(unknowns)),
        ];
        voltages.CopyTo(solution.Voltages(frequency), 0);
        _model.Survey?.AddPort(port, frequency, () => unknowns);

        // The currents give −½Re∫E·J* = −½Re(bᴴx/jωμ₀).
        solution.DipolePowers[frequency] =
            -(Vectors.Dot(side, unknowns, conjugate: true) / Term.Reactance(frequency)).Real / 2;
        solution.Record(frequency, new(_system, frequency, unknowns, wave));
    }

    private Complex[] Solve(double frequency, Complex[] side, Vec3 wavevector = default) =>
        _outer?.Solve(side) ?? _solver.Solve(frequency, side, wavevector);

    private Complex[] Drive(Terminal port, double frequency) =>
        Vectors.Scaled(port.Drive(frequency), port.Vector(_model.Space.Count));

    private Complex[] Sources(Func<Vec3, FieldPair>? wave, double frequency)
    {
        var side = wave is null ? new Complex[_model.Space.Count] : _model.Surface.Side(_system, frequency, wave);
        _model.Dipoles.ForEach(dipole => dipole.AddTo(side, frequency));
        return side;
    }

    private void Measure(Look look)
    {
        _model.Job.Options.Cancellation.ThrowIfCancellationRequested();
        var (radar, number, page) = look;
        double frequency = radar.Frequencies[page];
        var wave = Waves(radar.Excitation(number).Waves, frequency);
        var unknowns = Solve(frequency, _model.Surface.Side(_system, frequency, wave));
        radar.Enter(
            number,
            page,
            _device,
            _model.Radiator(_model.Surface.Observe(_system, frequency, unknowns, wave), frequency)
        );
    }

    /// <param name="Keep">Writes or reads what solving it leaves.</param>
    private sealed record Point(Action Solve, Action<Archive> Keep);

    /// <summary>One look of a radar at one frequency.</summary>
    private sealed record Look(Radar Radar, int Number, int Page);
}
