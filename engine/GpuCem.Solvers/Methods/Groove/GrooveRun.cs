namespace GpuCem.Solvers.Groove;

/// <summary>
/// Solves a groove at each frequency, in each polarization that a wave or a radar excites. A point of the sweep is a
/// run of waves, whose results do not depend on the points before it.
/// </summary>
internal sealed class GrooveRun(
    Job job,
    GrooveMesh mesh,
    Aperture aperture,
    BoundaryProduct kind,
    IterationLimits limits,
    Device device
)
{
    private const int WavesPerPoint = 256;

    private readonly List<EchoWidthResult> _results =
    [
        .. job.Problem.Monitors.Select(monitor => EchoWidths.Empty(job, monitor)),
    ];
    private Tuned? _tuned;

    /// <summary>The solutions that an iteration keeps for a problem's sweeps.</summary>
    public static int KeptSolutions(Problem problem) =>
        problem.Monitors.Any(monitor => monitor is MonostaticMonitor) ? WavesPerPoint : 1;

    public Results Solve(RunSummary summary)
    {
        job.Solving.Start();
        Point[] points =
        [
            .. from frequency in _results.SelectMany(result => result.Frequency).Distinct().Order()
            from polarization in Enum.GetValues<Polarization>()
            from run in Runs(frequency, polarization).Index()
            select new Point(frequency, polarization, run.Index, new Complex[run.Item.Sum(wave => wave.Count())]),
        ];
        try
        {
            new PointSweep(job, "groove").Run(
                points.Length,
                index =>
                    Solve(points[index], share =>
                        job.Report($"{summary.Unknowns} unknowns", (index + share) / points.Length)
                    ),
                (index, archive) =>
                {
                    archive.Values(points[index].Fields.AsSpan());
                    points[index].Cost = archive.Value(points[index].Cost);
                }
            );
        }
        finally
        {
            _tuned?.Scope.Dispose();
        }

        foreach (var group in points.GroupBy(point => (point.Frequency, point.Polarization)))
        {
            var looks = Runs(group.Key.Frequency, group.Key.Polarization)
                .SelectMany(run => run)
                .SelectMany(wave => wave);
            foreach (var (look, field) in looks.Zip(group.SelectMany(point => point.Fields)))
            {
                look.Add(field);
            }
        }

        job.Solving.Stop();
        var costs = points.Select(point => point.Cost).DefaultIfEmpty().ToList();
        var details = new Dictionary<string, object>(summary.Details)
        {
            ["iterations"] = (int)costs.Max(cost => cost.Iterations),
            ["product_multiplications"] = costs[^1].Multiplications,
        };
        return new(summary with { Details = details }, _results);
    }

    /// <summary>The direction of E in a wave with a unit u that travels in some direction.</summary>
    private static Vec3 FieldOf(Polarization polarization, Vec3 travel) =>
        polarization == Polarization.Electric ? Vec3.Unit(1) : Vec3.Unit(1).Cross(travel);

    /// <summary>
    /// The looks by where their waves come from, in runs of neighbours, each in the order in which it is solved.
    /// </summary>
    private IEnumerable<IGrouping<Vec3, Look>[]> Runs(double frequency, Polarization polarization) =>
        job
            .Problem.Monitors.Zip(_results, (monitor, result) => Looks(monitor, result, frequency, polarization))
            .SelectMany(looks => looks)
            .GroupBy(look => look.From)
            .OrderBy(wave => wave.Key.X)
            .Chunk(WavesPerPoint)
            .Select(run => RecyclingSolver.CoarseToFine(run).ToArray());

    /// <summary>What one polarization adds to a monitor's tables at a frequency.</summary>
    private IEnumerable<Look> Looks(
        Observer monitor,
        EchoWidthResult result,
        double frequency,
        Polarization polarization
    )
    {
        const double Negligible = 1e-12;
        var wave = monitor is MonostaticMonitor ? null : (PlaneWave)job.Problem.Sources[0];
        return from page in Arrays.Places(result.Frequency, frequency)
            from theta in result.Theta.Index()
            from phi in result.Phi.Index()
            let frame = Vec3.Spherical(theta.Item, phi.Item)
            from channel in new[] { (Along: frame.Theta, Table: result.ETheta), (Along: frame.Phi, Table: result.EPhi) }
            let travel = wave?.Direction.Normalized() ?? -frame.Radial
            let sent = wave is null ? channel.Along : travel.Cross(wave.Polarization).Cross(travel).Normalized()
            let share = sent.Dot(FieldOf(polarization, travel)) * channel.Along.Dot(FieldOf(polarization, frame.Radial))
            where Math.Abs(share) > Negligible
            select new Look(-travel, frame.Radial, field =>
                channel.Table[page, theta.Index, phi.Index] += share * (wave?.Amplitude ?? 1) * field
            );
    }

    private void Solve(Point point, Action<double> onProgress)
    {
        onProgress(0);
        var (_, _, _, equations, system, solver, multiplications) = Tune(point.Frequency, point.Polarization);
        var waves = Runs(point.Frequency, point.Polarization).ElementAt(point.Run);
        solver.Begin(isSweep: waves.Length > 2);
        var answers = solver.Solve(Array.ConvertAll(waves, wave => equations.Side(wave.Key)), onProgress);
        var pending = waves
            .Zip(answers.Select(system.Answer))
            .SelectMany(each => each.First.Select(look => (Look: look, Solution: each.Second)))
            .ToList();
        Parallel.For(0, pending.Count, job.Parallelism, i =>
            point.Fields[i] = equations.FarField(pending[i].Solution, pending[i].Look.Towards)
        );
        point.Cost = (solver.MostIterations, multiplications);
    }

    /// <summary>The system of a frequency and a polarization, which serves this device's next points too.</summary>
    private Tuned Tune(double frequency, Polarization polarization)
    {
        if (_tuned is null || (_tuned.Frequency, _tuned.Polarization) != (frequency, polarization))
        {
            _tuned?.Scope.Dispose();
            _tuned = null;
            var scope = device.Scope();
            var equations = new GrooveEquations(mesh, aperture, polarization, frequency);
            var integrals = new ApertureIntegrals(equations.Aperture);
            var product = ApertureProduct.Of(device, integrals, kind);
            var system = new GrooveSystem(device, equations, integrals, product.Operator);
            var solver = new RecyclingSolver(
                device,
                equations.ApertureUnknowns,
                system,
                null,
                limits,
                KeptSolutions(job.Problem),
                frequency,
                $"In [groove], raise max_iterations or tolerance{(device.IsDouble ? "" : "; or use double precision")}."
            );
            _tuned = new(frequency, polarization, scope, equations, system, solver, product.Multiplications);
        }

        return _tuned;
    }

    /// <summary>A wave from one direction, seen in another, and where its far field goes.</summary>
    private sealed record Look(Vec3 From, Vec3 Towards, Action<Complex> Add);

    /// <param name="Fields">Those of its looks.</param>
    private sealed record Point(double Frequency, Polarization Polarization, int Run, Complex[] Fields)
    {
        public (long Iterations, long Multiplications) Cost { get; set; }
    }

    private sealed record Tuned(
        double Frequency,
        Polarization Polarization,
        IDisposable Scope,
        GrooveEquations Equations,
        GrooveSystem System,
        RecyclingSolver Solver,
        long Multiplications
    );
}
