using System.Diagnostics;
using GpuCem.Solvers.Inversion;

namespace GpuCem.Solvers;

/// <summary>A problem that has been checked and meshed, and is ready to solve.</summary>
public sealed class Simulation
{
    private readonly IMethod _method;
    private readonly Crew _crew;
    private readonly Job _job;
    private readonly IPlan _plan;
    private readonly SectionStudies _sections;
    private readonly double _meshingSeconds;
    private readonly double _resultBytes;

    /// <param name="isTrial">Whether it only finds out for another method's refusal if this one would do.</param>
    /// <param name="willSolve">Whether the device is to compile its kernels meanwhile.</param>
    private Simulation(Problem problem, RunOptions options, bool isTrial = false, bool willSolve = false)
    {
        var given = problem;
        var clock = Stopwatch.StartNew();
        var findings = new Findings(options.OnWarning);
        foreach (string note in problem.Notes)
        {
            findings.Warn(null, note);
        }

        var asked = Methods.Named(problem.Solver);
        Support.RequireKnown(asked, problem, Vocabulary.Current, findings);
        ProblemRules.Check(problem, findings);
        findings.ThrowIfRefused();
        problem = Survey.Staged(problem, findings);
        var method = asked.For(problem);
        var band = problem.Band ?? SourceSpectrum.ImpliedBand(problem);
        var rules = Checkpoints.RulesOf(options);
        problem = GivenSizes.Refined(problem);
        problem = TableRanges.AsSolved(problem, band, rules, findings);
        if (SectionStudies.AreAll(problem))
        {
            // The method has nothing to do, so it need not accept the problem, and no GPU is opened.
            (_method, _crew) = (method, new(options with { Device = "cpu" }, isDouble: true));
            findings.ThrowIfRefused();
            _job = _crew.JobOf(0, problem, band, findings, new(rules));
            _plan = _sections = new(_job);
            _meshingSeconds = clock.Elapsed.TotalSeconds;
            return;
        }

        var withSections = problem;
        problem = SectionStudies.Without(problem);
        problem = ThinConductors.AsSolved(problem, band, method, rules, findings);
        problem = rules.KeepsConnections ? Touching.Welded(problem, band) : problem;
        Support.Require(asked, problem, band, findings, isTrial ? null : other => Objection(given, other));
        Support.RequireDrive(method, problem, findings);
        bool isDouble = (problem.Solver.Precision ?? method.DefaultPrecision) == Precision.Double;
        (_method, _crew) = (
            method,
            new(options with { Snapshots = DumpFilter.Around(options.Snapshots, problem) }, isDouble)
        );
        findings.Require(
            _crew.Size == 1 || method.Capability.Divides is not null,
            problem.Solver.Where("method"),
            $"The method {method.Name} runs on one device in one process. Name one device, and start it without mpirun."
        );
        findings.ThrowIfRefused();
        _job = _crew.JobOf(0, problem, band, findings, new(rules));
        if (willSolve)
        {
            _job.Device.CompileAhead(method.LikelyKernels(_job), isDouble);
        }

        if (_crew.MissingGpu is { } reason)
        {
            findings.Warn(null, $"This run is on {_job.Device.Id}. {reason}");
        }

        // A copy of a job shares its checkpoints once it has them, and the method may still change its problem.
        new Checkpoints(_job).Restore(Discretisation.Part, _job.Discretisation.Restore);
        if (rules != MeshingRules.Current)
        {
            findings.Warn(
                new Origin(options.Checkpoints!.Location),
                "An earlier release began this run, so it continues on that release's mesh and models, without the "
                    + "corrections made since. Run without --resume to have them."
            );
        }

        _sections = new(_job with { Problem = withSections, Device = CpuDevice.Describe() });
        _plan = InversionPlan.Around(method, _job);
        findings.ThrowIfRefused();
        RunCost.Check(_job, _plan.Effort);
        _resultBytes = RunCost.ResultBytes(_job, _plan.Effort);
        findings.ThrowIfRefused();
        _meshingSeconds = clock.Elapsed.TotalSeconds;
    }

    /// <summary>The size, time step, memory and warnings, as far as they are known before solving.</summary>
    public RunSummary Summary =>
        _plan.Summary with
        {
            EstimatedMemoryBytes = EstimatedBytes(_plan),
            Warnings = [.. _job.Findings.Warnings, .. new[] { Shortage(_job, _plan) }.OfType<string>()],
        };

    /// <summary>The device that it will run on.</summary>
    public DeviceInfo Device => ComputeDevices.Describe(_job.Device);

    /// <summary>The kernels that the last solve launched.</summary>
    internal IReadOnlyCollection<Type> KernelsLaunched { get; private set; } = [];

    /// <summary>Checks and meshes a problem, and solves nothing.</summary>
    /// <exception cref="BadInputException">The problem has mistakes.</exception>
    /// <exception cref="RunFailedException">The device is missing, or the mesh is far beyond any memory.</exception>
    public static Simulation Prepare(Problem problem, RunOptions? options = null) =>
        Guard(() => new Simulation(problem, options ?? new()));

    /// <summary>
    /// The same for a problem that is to be solved next. A GPU compiles its kernels during the meshing.
    /// </summary>
    /// <inheritdoc cref="Prepare" path="/exception"/>
    public static Simulation PrepareToSolve(Problem problem, RunOptions? options = null) =>
        Guard(() => new Simulation(problem, options ?? new(), willSolve: true));

    /// <summary>Checks, meshes and solves a problem.</summary>
    /// <exception cref="BadInputException">The problem has mistakes.</exception>
    /// <exception cref="RunFailedException">The run did not finish.</exception>
    public static Results Run(Problem problem, RunOptions? options = null) => PrepareToSolve(problem, options).Solve();

    /// <summary>Why it does not fit its device, if it does not.</summary>
    internal string? Shortage() => Shortage(_job, _plan);

    /// <inheritdoc cref="IPlan.Reduce"/>
    internal SwitchedNetwork? Reduce(List<string> switches) =>
        Guard(() =>
        {
            using var device = Open(_job, _plan);
            return _plan.Reduce(switches, device);
        });

    /// <summary>Whether several devices can share one run of a problem.</summary>
    internal static bool Divides(Problem problem) =>
        Methods.Named(problem.Solver).For(problem).Capability.Divides is not null;

    /// <summary>Views of the mesh over the geometry.</summary>
    public IReadOnlyList<MeshPicture> Pictures() =>
        _plan == _sections ? _plan.Pictures() : [.. _plan.Pictures(), .. _sections.Pictures()];

    /// <inheritdoc cref="IPlan.Sketch"/>
    internal MeshSketch? Sketch() => _plan.Sketch();

    /// <summary>Solves the problem.</summary>
    /// <exception cref="RunFailedException">
    /// The run did not finish. The exception holds what it had recorded.
    /// </exception>
    public Results Solve()
    {
        var clock = StartClock();
        return Finished(
            () =>
            {
                _sections.Find();
                return _crew.Run(SolveAs);
            },
            clock
        );
    }

    /// <summary>
    /// Starts a run that the caller steps. The methods <c>fdtd</c>, <c>fvtd</c> and <c>mot</c> can, on one device.
    /// </summary>
    /// <exception cref="BadInputException">
    /// The method does not march in time, there are several devices, or only a radar drives the model.
    /// </exception>
    /// <exception cref="RunFailedException">The device is missing, or too small.</exception>
    public SteppedSimulation Start() =>
        Guard(() =>
        {
            var (solver, clock) = (_job.Problem.Solver, StartClock());
            var device =
                _crew.Size == 1
                    ? Open(_job, _plan)
                    : throw new BadInputException(
                        solver.Origin,
                        "A run is stepped on one device in one process. Name one device."
                    );
            try
            {
                _sections.Find();
                var marches = _plan.Open(device)
                    ?? throw new BadInputException(
                        solver.Where("method"),
                        $"The method {_job.Method} has no time steps to take. Use fdtd, fvtd or mot."
                    );
                return marches.Next()
                    ? new SteppedSimulation(
                        _job,
                        device,
                        marches,
                        solve => Finished(solve, clock),
                        results => Finish(results, clock)
                    )
                    : throw new BadInputException(
                        _job.Problem.Origin,
                        "A radar's looks cannot be stepped. Add a source or a port."
                    );
            }
            catch
            {
                device.Dispose();
                throw;
            }
        });

    private Stopwatch StartClock()
    {
        _job.Solving.Reset();
        _job.Options.OnSolving?.Invoke();
        return Stopwatch.StartNew();
    }

    /// <summary>The checked results of a solve, with its cost. A failure gets those that it has.</summary>
    private Results Finished(Func<Results> solve, Stopwatch clock) =>
        Guard(() =>
        {
            try
            {
                var results = solve();
                ResultChecks.Apply(_job.Problem, results, _job.Findings);
                return Finish(results, clock);
            }
            catch (RunFailedException error) when (error.Partial is { } partial)
            {
                _job.Findings.Warn(null, $"The run did not finish, so these results are incomplete. {error.Message}");
                throw new RunFailedException(error.Failure, error.Message, Finish(partial, clock));
            }
        });

    /// <summary>One device's part. Each further device in this process meshes the problem for itself.</summary>
    private Results SolveAs(int index, Team team)
    {
        var job = index == 0 ? _job : _crew.JobOf(index, _job.Problem, _job.Band, new(), _job.Discretisation);
        var plan = index == 0 ? _plan : InversionPlan.Around(_method, job);
        job.Team = team;
        using var device = Open(job, plan);
        KernelsLaunched = index == 0 ? device.KernelsLaunched : KernelsLaunched;
        return plan.Solve(device);
    }

    private Device Open(Job job, IPlan plan)
    {
        if (Shortage(job, plan) is { } shortage)
        {
            throw new RunFailedException(Failure.Unavailable, shortage);
        }

        job.Garbage = GarbageLimit.Around(_resultBytes, plan.Summary.EstimatedMemoryBytes);
        return job.Device.Open(job.Device, job.IsDouble, job.Threads);
    }

    private long EstimatedBytes(IPlan plan) => (long)Math.Min(1e18, plan.Summary.EstimatedMemoryBytes + _resultBytes);

    /// <summary>Results stay on the host, whatever the device.</summary>
    private string? Shortage(Job job, IPlan plan)
    {
        double estimate = plan.Summary.EstimatedMemoryBytes;
        var (onHost, onDevice) = job.Device.IsGpu
            ? plan.Placement ?? (0, estimate)
            : (estimate - Job.ProcessBytes, estimate);
        double available = CpuDevice.Describe().MemoryBytes;
        return job.Shortage(onDevice)
            ?? (
                onHost + _resultBytes <= available ? null
                : onHost > available
                    ? $"The case needs {Si.Bytes(onHost)} of the host's memory, whatever the device, and this "
                        + $"machine has {Si.Bytes(available)}. Use a coarser mesh, a smaller domain or more machines."
                : $"The case needs {Si.Bytes(EstimatedBytes(plan))} of memory, "
                    + $"{Si.Bytes(_resultBytes)} of it for its results, and this "
                    + $"machine has {Si.Bytes(available)}. Record fewer probes, steps, angles or frequencies."
            );
    }

    private Results Finish(Results results, Stopwatch clock)
    {
        _job.Garbage.EndStage();
        using var process = Process.GetCurrentProcess();
        double solving = _job.Solving.Elapsed.TotalSeconds;
        return results with
        {
            Items = [.. results.Items, .. _sections.Found],
            Summary = results.Summary with
            {
                EstimatedMemoryBytes = EstimatedBytes(_plan),
                SetupSeconds = _meshingSeconds + clock.Elapsed.TotalSeconds - solving,
                SolveSeconds = solving,
                PeakMemoryBytes = Math.Max(process.PeakWorkingSet64, process.WorkingSet64),
                Warnings = [.. _job.Findings.Warnings],
                WasCutShort = _job.Findings.WasCutShort,
            },
        };
    }

    /// <summary>Turns the failures of devices and of the runtime into those that callers are promised.</summary>
    internal static T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (DeviceException error)
        {
            throw new RunFailedException(Failure.Unavailable, error.Message, cause: error);
        }
        catch (OutOfMemoryException error)
        {
            throw new RunFailedException(
                Failure.Unavailable,
                "The system ran out of memory. Close other programs, or use a coarser mesh or fewer recorded values.",
                cause: error
            );
        }
        catch (OperationCanceledException error)
        {
            throw new RunFailedException(Failure.Interrupted, "The run was interrupted.", cause: error);
        }
    }

    /// <summary>
    /// Why another method refuses a problem, or null if it finds no fault within a few seconds of meshing.
    /// </summary>
    private static string? Objection(Problem problem, IMethod method)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        try
        {
            var options = new RunOptions { Device = "cpu", Cancellation = patience.Token };
            _ = new Simulation(
                problem with
                {
                    Solver = problem.Solver with { Method = method.Name },
                },
                options,
                isTrial: true
            );
            return null;
        }
        catch (BadInputException refusal)
        {
            return refusal.Mistakes[0].Message;
        }
        catch (Exception unfinished) when (unfinished is OperationCanceledException or RunFailedException)
        {
            return null;
        }
    }
}
