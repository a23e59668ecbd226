using System.Diagnostics;

namespace GpuCem.Solvers;

/// <summary>How and where to run a problem.</summary>
public sealed record RunOptions
{
    /// <summary><c>auto</c>, <c>cpu</c>, <c>cuda[:N]</c>, <c>opencl[:N]</c> or <c>reference</c>.</summary>
    public string Device { get; init; } = "auto";

    /// <summary>The number of CPU threads, or 0 for one on each core.</summary>
    public int Threads { get; init; }

    /// <summary>Called now and then on the running thread.</summary>
    public Action<RunProgress>? OnProgress { get; init; }

    /// <summary>Called with each warning as it arises. The summary lists them too.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Where snapshots go. Without it none are taken.</summary>
    public ISnapshotSink? Snapshots { get; init; }

    /// <summary>Lets a method keep work, such as a factored matrix, for the next run that is given the same cache.</summary>
    public SolverCache? Cache { get; init; }

    /// <summary>Stops the run, which then fails with what it had recorded.</summary>
    public CancellationToken Cancellation { get; init; }
}

/// <summary>A problem that has been checked and meshed, and is ready to solve.</summary>
public sealed class Simulation
{
    private readonly Job _job;
    private readonly IPlan _plan;
    private readonly double _meshingSeconds;

    private Simulation(Problem problem, RunOptions options)
    {
        var clock = Stopwatch.StartNew();
        var findings = new Findings(options.OnWarning);
        ProblemRules.Check(problem, findings);
        findings.ThrowIfRefused();
        var method = Methods.Named(problem.Solver);
        var band = problem.Band ?? SourceSpectrum.ImpliedBand(problem);
        Methods.RequireSupport(method, problem, band, findings);
        bool isDouble = (problem.Solver.Precision ?? method.DefaultPrecision) == Precision.Double;
        _job = new(problem, band, findings, DeviceCatalog.Find(options.Device, isDouble), isDouble, options);
        _plan = method.Plan(_job);
        findings.ThrowIfRefused();
        if (problem.Solver.CheckpointEvery is not null)
        {
            findings.Warn(problem.Solver.Where("checkpoint_every"), "This release writes no checkpoints, so checkpoint_every has no effect.");
        }

        _meshingSeconds = clock.Elapsed.TotalSeconds;
    }

    /// <summary>The size, time step, memory and warnings, as far as they are known before solving.</summary>
    public RunSummary Summary => _job.Shortage(_plan.Summary.EstimatedMemoryBytes) is { } shortage
        ? _plan.Summary with { Warnings = [.. _job.Findings.Warnings, shortage] }
        : _plan.Summary with { Warnings = [.. _job.Findings.Warnings] };

    /// <summary>The device that it will run on.</summary>
    public DeviceInfo Device => ComputeDevices.Describe(_job.Device);

    /// <summary>The kernels that the last solve launched.</summary>
    internal IReadOnlyCollection<Type> KernelsLaunched { get; private set; } = [];

    /// <summary>Checks and meshes a problem, and solves nothing.</summary>
    /// <exception cref="BadInputException">The problem has mistakes.</exception>
    /// <exception cref="RunFailedException">The device is missing, or the mesh is far beyond any memory.</exception>
    public static Simulation Prepare(Problem problem, RunOptions? options = null) => Guard(() => new Simulation(problem, options ?? new()));

    /// <summary>Checks, meshes and solves a problem.</summary>
    /// <exception cref="BadInputException">The problem has mistakes.</exception>
    /// <exception cref="RunFailedException">The run did not finish.</exception>
    public static Results Run(Problem problem, RunOptions? options = null) => Prepare(problem, options).Solve();

    /// <summary>Views of the mesh over the geometry.</summary>
    public IReadOnlyList<MeshPicture> Pictures() => _plan.Pictures();

    /// <summary>Solves the problem.</summary>
    /// <exception cref="RunFailedException">The run did not finish. The exception holds what it had recorded.</exception>
    public Results Solve() => Guard(() =>
    {
        _job.RequireMemory(_plan.Summary.EstimatedMemoryBytes);
        var clock = Stopwatch.StartNew();
        _job.Solving.Reset();
        using var device = _job.Device.Open(_job.Device, _job.IsDouble, _job.Threads);
        KernelsLaunched = device.KernelsLaunched;
        try
        {
            return Finish(_plan.Solve(device), clock);
        }
        catch (RunFailedException error) when (error.Partial is { } partial)
        {
            _job.Findings.Warn(null, $"The run did not finish, so these results are incomplete. {error.Message}");
            throw new RunFailedException(error.Failure, error.Message, Finish(partial, clock));
        }
    });

    private Results Finish(Results results, Stopwatch clock)
    {
        using var process = Process.GetCurrentProcess();
        double solving = _job.Solving.Elapsed.TotalSeconds;
        return results with
        {
            Summary = results.Summary with
            {
                SetupSeconds = _meshingSeconds + clock.Elapsed.TotalSeconds - solving,
                SolveSeconds = solving,
                PeakMemoryBytes = Math.Max(process.PeakWorkingSet64, process.WorkingSet64),
                Warnings = [.. _job.Findings.Warnings],
            },
        };
    }

    private static T Guard<T>(Func<T> work)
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
            throw new RunFailedException(Failure.Unavailable, "The system ran out of memory. Close other programs, or use a coarser mesh or fewer recorded values.", cause: error);
        }
        catch (OperationCanceledException error)
        {
            throw new RunFailedException(Failure.Interrupted, "The run was interrupted.", cause: error);
        }
    }
}
