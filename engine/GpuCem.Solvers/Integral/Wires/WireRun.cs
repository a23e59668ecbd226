namespace GpuCem.Solvers.Integral;

/// <summary>Solves a wire problem at every frequency, for the sources and for each port in turn, and makes its results.</summary>
internal sealed class WireRun(WireModel model, Device device, IReadOnlyDictionary<string, WireNearField> nearFields)
{
    public const string FeedsName = "feeds", CurrentsName = "wire_currents";

    /// <summary>What the SWR of sources is taken against, in ohms.</summary>
    private const double SourceReference = 50;

    private readonly Job _job = model.Job;
    private readonly Problem _problem = model.Job.Problem;

    /// <summary>The field of all the plane waves, with their reflections.</summary>
    public static FieldPair Incident(WireTuning tuning, Vec3 at) => tuning.Model.Job.Problem.Sources.OfType<PlaneWave>().Aggregate(default(FieldPair), (sum, wave) =>
    {
        var direction = wave.Direction.Normalized();
        var (e, h) = tuning.PlaneWave(direction, direction.Cross(wave.Polarization).Cross(direction).Normalized(), at);
        return sum + new FieldPair(wave.Amplitude * e, wave.Amplitude * h);
    });

    public Results Solve(RunSummary summary)
    {
        int?[] excitations = [.. _problem.Sources.Count > 0 ? [null] : Array.Empty<int?>(), .. Enumerable.Range(0, _problem.Ports.Count).Cast<int?>()];
        var solved = Array.ConvertAll(excitations, _ => new Dictionary<double, WireSolution>());
        var radars = _problem.Monitors.OfType<MonostaticMonitor>().Select(Radar).ToList();
        _job.Solving.Start();
        var system = new WireSystem(model, device);
        foreach (var (index, frequency) in model.Frequencies.Index())
        {
            using var scope = device.Scope();
            Report(index, 0);
            var tuning = new WireTuning(model, frequency);
            var solver = system.At(tuning, share => Report(index, share));
            var circuit = new FeedCircuit(tuning, solver);
            foreach (var (port, solutions) in excitations.Zip(solved))
            {
                bool isLit = port is null && _problem.Sources.Any(source => source is PlaneWave);
                solutions[frequency] = circuit.Solve(isLit ? solver([tuning.Test(at => Incident(tuning, at).E)])[0] : new Complex[model.Unknowns], port, withSources: port is null);
                foreach (int place in model.Surfaces is null ? [] : MomRun.Places(model.SnapshotFrequencies, frequency))
                {
                    _job.Options.Snapshots?.Write(new SurfaceCurrents(model.Surfaces!.Basis, solutions[frequency].Coefficients).Snapshot(NetworkAlgebra.ResultName("currents", _problem, port), place, frequency));
                }
            }

            radars.ForEach(radar => Sweep(radar, tuning, solver, circuit));
        }

        List<Result> items = [.. excitations.Zip(solved).SelectMany(pair => ResultsOf(pair.First, pair.Second)), .. radars];
        if (_problem.Ports.Count > 0)
        {
            int ports = _problem.Ports.Count;
            Complex[,,] Table(Func<(Complex Voltage, Complex Current), Complex> part) =>
                Arrays.Of(model.FeedFrequencies.Length, ports, ports, (f, i, j) => part(solved[^(ports - j)][model.FeedFrequencies[f]].Ports[i]));
            items.Add(NetworkAlgebra.Solve(model.FeedFrequencies, Table(port => port.Voltage), Table(port => port.Current), [.. _problem.Ports.Select(port => ((LumpedPort)port).Impedance)]));
        }

        _job.Solving.Stop();
        return new(summary with { Details = summary.Details.Concat(system.Details()).ToDictionary() }, items);
    }

    private MonostaticResult Radar(MonostaticMonitor monitor)
    {
        double[] frequencies = monitor.FrequenciesOrCenter(_job.Band);
        double[,,] Table() => new double[frequencies.Length, monitor.Theta.Count, monitor.Phi.Count];
        return new(monitor.Name, frequencies, [.. monitor.Theta], [.. monitor.Phi], Table(), Table());
    }

    /// <summary>By reciprocity the echo is −jk/4π times the solution's product with the wave's own right-hand side.</summary>
    private static void Sweep(MonostaticResult radar, WireTuning tuning, BlockSolver solver, FeedCircuit circuit)
    {
        const int BlockSize = 256;
        var looks =
            from page in MomRun.Places(radar.Frequency, tuning.Frequency)
            from theta in radar.Theta.Index()
            from phi in radar.Phi.Index()
            let frame = Vec3.Spherical(theta.Item, phi.Item)
            where tuning.Model.Ground is null || frame.Radial.Z >= 0
            from channel in new[] { (Polarization: frame.Theta, Table: radar.ThetaTheta), (Polarization: frame.Phi, Table: radar.PhiPhi) }
            select (Page: page, Row: theta.Index, Column: phi.Index, channel.Table, Side: tuning.Test(at => tuning.PlaneWave(-frame.Radial, channel.Polarization, at).E));
        foreach (var block in looks.Chunk(BlockSize))
        {
            foreach (var (look, shorted) in block.Zip(solver(Array.ConvertAll(block, look => look.Side))))
            {
                var echo = look.Side.Zip(circuit.Solve(shorted, null, withSources: false).Coefficients, Complex.Multiply).Aggregate(Complex.Add);
                look.Table[look.Page, look.Row, look.Column] = Math.Pow(tuning.Wavenumber * echo.Magnitude, 2) / (4 * Math.PI);
            }
        }
    }

    private IEnumerable<Result> ResultsOf(int? port, Dictionary<double, WireSolution> solved)
    {
        string Name(string name) => NetworkAlgebra.ResultName(name, _problem, port);
        WireSolution[] At(double[] frequencies) => Array.ConvertAll(frequencies, frequency => solved[frequency]);
        if (At(model.FeedFrequencies) is [{ Feeds.Length: > 0 and var count }, ..] fed)
        {
            yield return new FeedResult(
                Name(FeedsName),
                model.FeedFrequencies,
                Arrays.Of(fed.Length, count, (f, feed) => fed[f].Feeds[feed].Voltage),
                Arrays.Of(fed.Length, count, (f, feed) => fed[f].Feeds[feed].Current),
                port is null ? SourceReference : ((LumpedPort)_problem.Ports[port.Value]).Impedance);
        }

        foreach (var monitor in _problem.Monitors.Where(monitor => monitor is not MonostaticMonitor))
        {
            _job.Options.Cancellation.ThrowIfCancellationRequested();
            var solutions = At(monitor.FrequenciesOrCenter(_job.Band));
            yield return monitor switch
            {
                FarFieldMonitor far => WireRadiation.Pattern(device, far with { Name = Name(far.Name) }, solutions),
                PowerBalanceMonitor => WireRadiation.Balance(device, Name(monitor.Name), solutions),
                _ => nearFields[monitor.Name].Record(device, Name(monitor.Name), solutions),
            };
        }

        yield return Currents(Name(CurrentsName), At(model.Frequencies));
    }

    /// <summary>The currents at the middles of the user's segments, or of the solver's on a wire that has none.</summary>
    private WireCurrentResult Currents(string name, WireSolution[] solutions)
    {
        var segments = model.Mesh.Segments;
        var samples = new List<(int Segment, double Share, double Distance)>();
        double before = 0;
        foreach (var (index, strand) in model.Layout.Strands.Index())
        {
            int[] own = [.. model.Mesh.OnStrand[index]];
            int place = 0;
            foreach (double share in strand.Wire.Segments is { } count ? Enumerable.Range(0, count).Select(i => (i + 0.5) / count) : own.Select(i => (segments[i].Low + segments[i].High) / 2))
            {
                place = Array.FindIndex(own, place, i => segments[i].High >= share);
                var segment = segments[own[place]];
                samples.Add((own[place], (share - segment.Low) / (segment.High - segment.Low), before + share * strand.Length));
            }

            before += strand.Length;
        }

        return new(
            name,
            model.Frequencies,
            Arrays.Of(samples.Count, 3, (i, axis) => segments[samples[i].Segment].At(samples[i].Share)[axis]),
            [.. samples.Select(sample => sample.Distance)],
            Arrays.Of(solutions.Length, samples.Count, (f, i) => model.Mesh.Current(solutions[f].OnWires, samples[i].Segment, samples[i].Share, solutions[f].Tuning.Wavenumber).Current / Physics.Eta0));
    }

    private void Report(int frequency, double share)
    {
        _job.Options.Cancellation.ThrowIfCancellationRequested();
        _job.Options.OnProgress?.Invoke(new($"{model.Unknowns} unknowns", (frequency + share) / model.Frequencies.Length));
    }
}
