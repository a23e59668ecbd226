namespace GpuCem.Solvers.Groove;

/// <summary>A meshed groove, which is solved at each frequency, in each polarization that a wave or a radar excites.</summary>
internal sealed class GroovePlan : IPlan
{
    /// <summary>The host's mesh, matrix and factors for each node and each element of the aperture.</summary>
    public const double BytesPerNode = 3500, BytesPerApertureElement = 18_000;

    /// <summary>The Krylov vectors, the solutions that a sweep keeps, and the looks that are solved together.</summary>
    private const int Restart = 300, KeptSolutions = 128, LooksPerBlock = 256;

    private readonly Job _job;
    private readonly GrooveMesh _mesh;
    private readonly Aperture _aperture;
    private readonly BoundaryProduct _product;
    private readonly IterationLimits _limits;

    public GroovePlan(Job job, GrooveMesh mesh, Aperture aperture, BoundaryProduct product)
    {
        var settings = job.Problem.Settings<GrooveSettings>();
        (_job, _mesh, _aperture, _product, _limits) = (job, mesh, aperture, product, new(settings.Tolerance, settings.MaxIterations, Restart));
        double count = aperture.Count;
        double entries = product switch
        {
            BoundaryProduct.Dense => count * count,
            BoundaryProduct.Fft => 20.0 * aperture.Places![^1],
            _ => 12 * count * Math.Max(20, GroupedProduct.GroupSize(aperture.Count, product)),
        };
        Summary = job.NewSummary("groove") with
        {
            Unknowns = mesh.Nodes.Count + aperture.Count,
            Cells = mesh.Elements.Count,
            EstimatedMemoryBytes = Job.ProcessBytes + (long)(BytesPerNode * mesh.Nodes.Count + BytesPerApertureElement * count
                + job.RealSize * (2 * entries + RecyclingSolver.Length(aperture.Count, _limits, Capacity))),
            Details = new Dictionary<string, object>
            {
                ["aperture_elements"] = aperture.Count,
                ["product"] = System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(product.ToString()),
            },
        };
    }

    public RunSummary Summary { get; }

    private int Capacity => _job.Problem.Monitors.Any(monitor => monitor is MonostaticMonitor) ? KeptSolutions : 1;

    public IReadOnlyList<MeshPicture> Pictures() => [_mesh.Picture()];

    public Results Solve(Device device)
    {
        _job.Solving.Start();
        var results = _job.Problem.Monitors.Select(NewResult).ToList();
        double[] frequencies = [.. results.SelectMany(result => result.Frequency).Distinct().Order()];
        var (iterations, multiplications) = (0, 0L);
        foreach (var (index, frequency) in frequencies.Index())
        {
            using var scope = device.Scope();
            var integrals = new ApertureIntegrals(_aperture.Scaled(2 * Math.PI * frequency / Physics.C0));
            var product = ApertureProduct.Of(device, integrals, _product);
            foreach (var polarization in Enum.GetValues<Polarization>())
            {
                var looks = _job.Problem.Monitors.Zip(results, (monitor, result) => Looks(monitor, result, frequency, polarization)).SelectMany(each => each).ToLookup(look => look.From);
                if (looks.Count > 0)
                {
                    var equations = new GrooveEquations(_mesh, _aperture, polarization, frequency);
                    iterations = Math.Max(iterations, Record(device, equations, integrals, product, frequency, looks, share => Report((index + ((int)polarization + share) / 2) / frequencies.Length)));
                }
            }

            multiplications = product.Multiplications;
        }

        _job.Solving.Stop();
        return new(Summary with { Details = new Dictionary<string, object>(Summary.Details) { ["iterations"] = iterations, ["product_multiplications"] = multiplications } }, results);
    }

    /// <summary>The direction of E in a wave with a unit u that travels in some direction.</summary>
    private static Vec3 FieldOf(Polarization polarization, Vec3 travel) => polarization == Polarization.Electric ? Vec3.Unit(1) : Vec3.Unit(1).Cross(travel);

    private EchoWidthResult NewResult(Observer monitor)
    {
        var (theta, phi) = GrooveMethod.Angles(monitor);
        double[] frequencies = monitor.FrequenciesOrCenter(_job.Band);
        Complex[,,] Table() => new Complex[frequencies.Length, theta.Count, phi.Count];
        return new(monitor.Name, frequencies, [.. theta], [.. phi], Table(), Table(), monitor is MonostaticMonitor ? 1 : Math.Abs(_job.Problem.Sources[0].Amplitude));
    }

    /// <summary>What one polarization adds to a monitor's tables at a frequency.</summary>
    private IEnumerable<Look> Looks(Observer monitor, EchoWidthResult result, double frequency, Polarization polarization)
    {
        const double Negligible = 1e-12;
        var wave = monitor is MonostaticMonitor ? null : (PlaneWave)_job.Problem.Sources[0];
        return
            from page in Integral.MomRun.Places(result.Frequency, frequency)
            from theta in result.Theta.Index()
            from phi in result.Phi.Index()
            let frame = Vec3.Spherical(theta.Item, phi.Item)
            from channel in new[] { (Along: frame.Theta, Table: result.ETheta), (Along: frame.Phi, Table: result.EPhi) }
            let travel = wave?.Direction.Normalized() ?? -frame.Radial
            let sent = wave is null ? channel.Along : travel.Cross(wave.Polarization).Cross(travel).Normalized()
            let share = sent.Dot(FieldOf(polarization, travel)) * channel.Along.Dot(FieldOf(polarization, frame.Radial))
            where Math.Abs(share) > Negligible
            select new Look(-travel, frame.Radial, field => channel.Table[page, theta.Index, phi.Index] += share * (wave?.Amplitude ?? 1) * field);
    }

    /// <summary>Solves for the looks, by where their waves come from, and returns the most iterations that one took.</summary>
    private int Record(Device device, GrooveEquations equations, ApertureIntegrals integrals, ApertureProduct product, double frequency, ILookup<Vec3, Look> looks, Action<double> onProgress)
    {
        using var scope = device.Scope();
        var system = new GrooveSystem(device, equations, integrals, product.Operator);
        var solver = new RecyclingSolver(device, equations.ApertureUnknowns, system, null, _limits, Capacity, frequency,
            $"In [groove], raise max_iterations or tolerance{(device.IsDouble ? "" : "; or use double precision")}.");
        foreach (var (index, block) in looks.Chunk(LooksPerBlock).Index())
        {
            var answers = solver.Solve(Array.ConvertAll(block, group => equations.Side(group.Key)), share => onProgress((index * LooksPerBlock + share * block.Length) / looks.Count));
            var pending = block.Zip(answers.Select(system.Answer)).SelectMany(each => each.First.Select(look => (Look: look, Solution: each.Second))).ToList();
            var fields = new Complex[pending.Count];
            Parallel.For(0, fields.Length, _job.Parallelism, i => fields[i] = equations.FarField(pending[i].Solution, pending[i].Look.Towards));
            foreach (var (i, field) in fields.Index())
            {
                pending[i].Look.Add(field);
            }
        }

        return solver.Iterations.DefaultIfEmpty().Max();
    }

    private void Report(double share)
    {
        _job.Options.Cancellation.ThrowIfCancellationRequested();
        _job.Options.OnProgress?.Invoke(new($"{Summary.Unknowns} unknowns", share));
    }

    /// <summary>A wave from one direction, seen in another, and where its far field goes.</summary>
    private sealed record Look(Vec3 From, Vec3 Towards, Action<Complex> Add);
}
