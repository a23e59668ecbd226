namespace GpuCem.Solvers.Integral.Transient;

/// <summary>A way to solve a <see cref="RetardedSystem"/>.</summary>
internal interface IMarch
{
    /// <summary>For each shell, the share of the present unknown in its delayed signal.</summary>
    double[] Present { get; }

    long Bytes { get; }

    /// <summary>Its own facts for the summary, as far as they are known.</summary>
    Dictionary<string, object> Details { get; }

    /// <summary>η₀ times the current of each function, step after step without end. Its buffers last until the device's scope ends.</summary>
    IEnumerable<double[]> Currents(Device device, RetardedSystem system, Excitation excitation, Timeline timeline);

    /// <summary>Why the currents given so far are useless, if they are. A lesser doubt becomes a warning.</summary>
    string? Doubt() => null;
}

/// <summary>A meshed problem of a time-domain integral method: its cost, and its excitations marched in turn.</summary>
internal sealed class TransientPlan(string method, TransientModel model, ShellLayout layout, IMarch march) : IPlan
{
    public const double TinyStep = 5e-10;

    /// <summary>The host's tables for a panel, and the code that the runtime compiles.</summary>
    private const long HostBytesPerPanel = 6000, CodeBytes = 40_000_000;

    /// <summary>Six unknowns and a few dozen steps, for the self-tests.</summary>
    public static Problem Tiny { get; } = new()
    {
        Band = new(0, 1.5e8),
        Solver = new() { Steps = 32 },
        Mesh = new() { Cell = 1 },
        Objects = [new("metal", new TriangleMesh([(0, 0, 0), (0.3, 0, 0), (0.05, 0.28, 0), (0.1, 0.08, 0.31)], [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3]), Material.Pec)],
        Sources = [new PlaneWave((1, 2, 2), (2, -1, 0)) { Waveform = new Gaussian(2.5e-9, 1e-8) }],
        Monitors = [new Probe("probe", (0.3, 0.3, 0.2)) { IsScattered = true }],
        Methods = [new MotSettings { TimeStep = TinyStep }],
    };

    public RunSummary Summary => model.Job.NewSummary(method) with
    {
        Unknowns = model.Unknowns,
        TimeStep = model.TimeStep,
        Steps = model.StoppingOf(model.TimelineOf(model.Excitations[0])) is { IsFixed: true } stopping ? stopping.LastStep : null,
        EstimatedMemoryBytes = Job.ProcessBytes + CodeBytes + HostBytesPerPanel * model.Panels.Length + RetardedSystem.Bytes(layout, model.Job) + march.Bytes + TransientRecorder.Bytes(model),
        Details = new Dictionary<string, object>(march.Details)
        {
            ["triangles"] = model.Mesh.Count,
            ["longest_edge"] = model.Mesh.Shapes.Max(shape => shape.LongestEdge),
            ["equation"] = model.Panels.Any(panel => panel.Beta > 0) ? "cfie" : "efie",
            ["shells"] = layout.Shells,
            ["shells_per_pair"] = (double)layout.Starts[^1] / layout.FirstShells.Length,
            ["matrix_bytes"] = layout.Length * model.Job.RealSize,
        },
    };

    public IReadOnlyList<MeshPicture> Pictures() => model.Mesh.Pictures();

    public Results Solve(Device device)
    {
        var (problem, frequencies) = (model.Job.Problem, model.Surfaces.PortFrequencies);
        var system = new RetardedSystem(model, layout, device, march.Present);
        int ports = problem.Ports.Count;
        var (voltages, currents) = (new Complex[frequencies.Length, ports, ports], new Complex[frequencies.Length, ports, ports]);
        var radars = problem.Monitors.OfType<MonostaticMonitor>().ToDictionary(monitor => monitor.Name, monitor => new MonostaticRecorder(model.Surfaces, monitor).Result);
        List<Result> items = [];
        long steps = 0;
        Results Gathered()
        {
            model.Job.Solving.Stop();
            return new(Summary with { Steps = steps }, items);
        }

        model.Job.Solving.Start();
        foreach (var excitation in model.Excitations)
        {
            using var scope = device.Scope();
            var recorder = new TransientRecorder(model, excitation);
            var failure = March(device, system, excitation, recorder);
            steps = Math.Max(steps, recorder.Steps);
            items.AddRange(recorder.Steps > TransientRecorder.ExtraSteps ? recorder.Results(device) : []);
            if (failure is not null)
            {
                throw new RunFailedException(failure.Failure, failure.Message, items.Count > 0 ? Gathered() : null);
            }

            recorder.WarnOfLateCurrents();
            if (excitation.Look is { } look)
            {
                recorder.RecordEcho(radars[look.Monitor.Name]);
            }

            foreach (var (f, frequency) in excitation.Port is null ? [] : frequencies.Index())
            {
                var gaps = recorder.Gaps(frequency);
                for (int i = 0; i < ports; i++)
                {
                    (voltages[f, i, excitation.Port!.Value], currents[f, i, excitation.Port.Value]) = (gaps.Voltages[i], gaps.Currents[i]);
                }
            }
        }

        items.AddRange(radars.Values);
        if (ports > 0)
        {
            items.Add(NetworkAlgebra.Solve(frequencies, voltages, currents, [.. problem.Ports.Select(port => ((LumpedPort)port).Impedance)]));
        }

        return Gathered();
    }

    /// <summary>Marches one excitation to its end, or returns why it could not.</summary>
    private RunFailedException? March(Device device, RetardedSystem system, Excitation excitation, TransientRecorder recorder)
    {
        try
        {
            using var currents = march.Currents(device, system, excitation, recorder.Timeline).GetEnumerator();
            while (!recorder.IsDone && !recorder.Stopping.HasDiverged && currents.MoveNext())
            {
                recorder.Record(currents.Current);
            }
        }
        catch (OperationCanceledException)
        {
            return new(Failure.Interrupted, "The run was interrupted.");
        }

        string? reason = !recorder.Stopping.HasDiverged ? march.Doubt() : $"The currents diverged after {recorder.Steps} steps. "
            + (model.IsClassic ? "The classic scheme is not stable at late times: remove scheme from [mot]." : "Look for surfaces that almost coincide, and use double precision.");
        return reason is null ? null : new(Failure.Diverged, reason);
    }
}
