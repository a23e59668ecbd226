namespace GpuCem.Solvers.Bor;

/// <summary>Solves a body of revolution at each frequency, and there in each mode that anything excites.</summary>
internal sealed class BorRun
{
    private readonly BorModel _model;
    private readonly MonitorSet _monitors;
    private readonly Device _device;
    private readonly List<Pages> _solutions;
    private readonly List<Radar> _radars;
    private ModeFill? _fill;

    public BorRun(BorModel model, MonitorSet monitors, Device device)
    {
        (_model, _monitors, _device, _radars) = (model, monitors, device, Radar.All(model.Job));
        _solutions = Excitation.All(Job.Problem, Job.Band).ConvertAll(each => new Pages(model, each, device));
        _solutions.ForEach(monitors.Fields.Attach);
    }

    private Job Job => _model.Job;

    public Results Solve(RunSummary summary)
    {
        double[] frequencies = _model.Frequencies;
        Job.Solving.Start();
        new PointSweep(Job, "bor").Run(
            frequencies.Length,
            point =>
                Solve(frequencies[point], share =>
                    Job.Report($"{_model.Unknowns} unknowns", (point + share) / frequencies.Length)
                ),
            (point, archive) => Keep(frequencies[point], archive)
        );
        var network = new NetworkBuilder(Job, _monitors.Fields.Ports);
        _solutions.ForEach(network.Add);
        List<Result> items =
        [
            .. _solutions.SelectMany(solution => _monitors.Results(solution)),
            .. _radars.Select(radar => radar.Result),
            .. network.Results(),
        ];
        Job.Solving.Stop();
        return new(summary, items);
    }

    private void Solve(double frequency, Action<double> onProgress)
    {
        var tuning = new BorTuning(_model, frequency);
        var wanted = _solutions.FindAll(solution => solution.Wants(frequency));
        var fields = wanted.ConvertAll(solution => BorSampling.Start(tuning, solution.Excitation));
        var radars = _radars.FindAll(radar => radar.Frequencies.Contains(frequency));
        var echoes = radars.ConvertAll(radar => new ModalEchoes(tuning, radar));
        int[] modes = [.. fields.SelectMany(each => each.Modes).Union(echoes.SelectMany(each => each.Modes)).Order()];
        foreach (var (done, mode) in modes.Index())
        {
            onProgress((double)done / modes.Length);
            _fill ??= new(_device, _model);
            using var scope = _device.Scope();
            var matrix = new DenseMatrix(_device, _model.Unknowns, _model.Unknowns);
            _fill.Fill(matrix, tuning, mode);
            var solver = BlockSolvers.ByLu(matrix, _ => Job.Options.Cancellation.ThrowIfCancellationRequested());
            fields.FindAll(field => field.Modes.Contains(mode)).ForEach(field => field.Add(mode, solver));
            echoes.ForEach(echo => echo.Add(mode, solver));
        }

        wanted.Zip(fields).ToList().ForEach(each => each.First.Record(frequency, each.Second));
        foreach (var (radar, page) in radars.Zip(echoes.Select(echo => echo.Page())))
        {
            ForEachLook(radar, frequency, (look, f) => radar.Enter(look, f, page[look], page[radar.Looks + look]));
        }
    }

    private void Keep(double frequency, Archive archive)
    {
        _solutions.ForEach(solution => solution.Keep(frequency, archive));
        _radars.ForEach(radar => ForEachLook(radar, frequency, (look, f) => radar.Keep(look, f, archive)));
    }

    private static void ForEachLook(Radar radar, double frequency, Action<int, int> act)
    {
        foreach (int f in Arrays.Places(radar.Frequencies, frequency))
        {
            for (int look = 0; look < radar.Looks; look++)
            {
                act(look, f);
            }
        }
    }

    /// <summary>One excitation over all its frequencies, with the waves at the ports.</summary>
    private sealed class Pages : PhasorSolution<BorField>
    {
        private readonly double[] _frequencies;
        private readonly Func<int, Complex[]> _waves;

        public Pages(BorModel model, Excitation excitation, Device device)
            : base(excitation, device)
        {
            var problem = model.Job.Problem;
            var ofMonitors = problem.Monitors.SelectMany(monitor => monitor.FrequenciesIn(model.Job.Band));
            _frequencies = excitation.Port is null
                ? [.. model.PortFrequencies.Intersect(ofMonitors)]
                : model.PortFrequencies;
            _waves = Add(_frequencies, field =>
                [
                    .. problem
                        .Ports.Select((_, port) => field.Wave(port))
                        .SelectMany(wave => new[] { wave.Voltage, wave.Current }),
                ]
            );
        }

        public override PortWave Port(int port, double frequency) =>
            _waves(Array.IndexOf(_frequencies, frequency)) is var page
                ? new(page[2 * port], page[2 * port + 1])
                : default;
    }
}
