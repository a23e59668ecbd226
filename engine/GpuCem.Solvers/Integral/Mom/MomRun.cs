namespace GpuCem.Solvers.Integral;

/// <summary>One excitation solved at one frequency.</summary>
/// <param name="Port">The driven port, or null for the sources.</param>
internal sealed record Excited(double Frequency, int? Port, Solution Solution, SurfaceCurrents Currents, IReadOnlyList<IncidentField> Sources);

/// <summary>Makes a monitor's result for one excitation.</summary>
internal interface IRecorder
{
    /// <summary>Takes a solution, whether or not its frequency is one of the monitor's.</summary>
    void Record(Excited excited);

    Result Finish();
}

/// <summary>Solves every frequency for the sources, for each port in turn and for each radar, and hands the currents to the monitors.</summary>
internal sealed class MomRun(MomModel model, Device device)
{
    private readonly Job _job = model.Job;
    private readonly Problem _problem = model.Job.Problem;

    public Results Solve(RunSummary summary)
    {
        int ports = _problem.Ports.Count;
        int?[] excitations = [.. _problem.Sources.Count > 0 ? [null] : Array.Empty<int?>(), .. Enumerable.Range(0, ports).Cast<int?>()];
        var recorders = Array.ConvertAll(excitations, Recorders);
        var radars = _problem.Monitors.OfType<MonostaticMonitor>().Select(monitor => new MonostaticRecorder(model, monitor)).ToList();
        var (voltages, currents) = (new Complex[model.PortFrequencies.Length, ports, ports], new Complex[model.PortFrequencies.Length, ports, ports]);
        Complex[][] gaps = [.. model.Mesh.Gaps.Select((_, gap) => FieldTesting.OfGap(model.Basis, gap))];

        _job.Solving.Start();
        var system = new DenseSystem(model, device);
        foreach (var (index, frequency) in model.Frequencies.Index())
        {
            using var scope = device.Scope();
            var solver = system.At(frequency, share => Report(index, share));
            var testing = new FieldTesting(model.Equations, frequency);
            var network = new GapNetwork(gaps, [.. model.Mesh.Gaps.Select(gap => gap.Impedance(frequency))], solver);
            foreach (var (port, monitors) in excitations.Zip(recorders))
            {
                var sources = port is null ? IncidentField.Of(_problem, _job.Band, model.Mesh, frequency) : [];
                var solution = network.Load(port is null ? solver([testing.Of(sources)])[0] : new Complex[model.Unknowns], port);
                var excited = new Excited(frequency, port, solution, new(model.Basis, solution.Coefficients), sources);
                monitors.ForEach(monitor => monitor.Record(excited));
                WriteCurrents(NetworkAlgebra.ResultName("currents", _problem, port), frequency, excited.Currents);
                foreach (int f in port is null ? [] : Places(model.PortFrequencies, frequency))
                {
                    for (int i = 0; i < ports; i++)
                    {
                        (voltages[f, i, port!.Value], currents[f, i, port.Value]) = (solution.Voltages[i], solution.Currents[i]);
                    }
                }
            }

            foreach (var radar in radars)
            {
                if (radar.Record(frequency, testing, solver, network) is { } firstLook && excitations.Length == 0 && radar == radars[0])
                {
                    WriteCurrents("currents", frequency, new(model.Basis, firstLook));
                }
            }
        }

        List<Result> items = [.. recorders.SelectMany(monitors => monitors).Select(monitor => monitor.Finish()), .. radars.Select(radar => radar.Result)];
        if (ports > 0)
        {
            items.Add(NetworkAlgebra.Solve(model.PortFrequencies, voltages, currents, [.. _problem.Ports.Select(port => ((LumpedPort)port).Impedance)]));
        }

        _job.Solving.Stop();
        return new(summary with { Details = summary.Details.Concat(system.Details()).ToDictionary() }, items);
    }

    /// <summary>Where a frequency stands in a list, which may name it more than once.</summary>
    public static int[] Places(double[] frequencies, double frequency) => [.. Enumerable.Range(0, frequencies.Length).Where(index => frequencies[index] == frequency)];

    private List<IRecorder> Recorders(int? port) => [.. _problem.Monitors.Where(monitor => monitor is not MonostaticMonitor)
        .Select(monitor => monitor with { Name = NetworkAlgebra.ResultName(monitor.Name, _problem, port) })
        .Select<Observer, IRecorder>(monitor => monitor is FarFieldMonitor far ? new FarFieldRecorder(model, device, far) : new NearFieldRecorder(model, device, monitor))];

    private void WriteCurrents(string series, double frequency, SurfaceCurrents currents)
    {
        foreach (int index in Places(model.CurrentFrequencies, frequency))
        {
            _job.Options.Snapshots?.Write(currents.Snapshot(series, index, frequency));
        }
    }

    private void Report(int frequency, double share)
    {
        _job.Options.Cancellation.ThrowIfCancellationRequested();
        _job.Options.OnProgress?.Invoke(new($"{model.Unknowns} unknowns", (frequency + share) / model.Frequencies.Length));
    }
}
