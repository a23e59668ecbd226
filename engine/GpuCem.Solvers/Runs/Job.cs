using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace GpuCem.Solvers;

/// <summary>A valid problem, and all that a method is given besides.</summary>
internal sealed record Job(
    Problem Problem,
    Band Band,
    Findings Findings,
    DeviceDescription Device,
    bool IsDouble,
    RunOptions Options
)
{
    /// <summary>What the runtime and the libraries occupy before any array is allocated.</summary>
    public const long ProcessBytes = 70_000_000;

    private readonly Dictionary<Waveform, SourceSpectrum> _spectra = [];

    /// <summary>The copies of a job share it.</summary>
    private readonly StrongBox<bool> _isUndisturbed = new();

    /// <summary>The name of the method that was asked for.</summary>
    public string Method => Problem.Solver.Method.ToLowerInvariant();

    /// <summary>Runs while the method solves. The rest of the time counts as set-up.</summary>
    public Stopwatch Solving { get; } = new();

    /// <summary>The device's place among those that share the run.</summary>
    public Seat Seat { get; init; } = new(0, [new(1, double.PositiveInfinity)]);

    /// <summary>All those devices, for a summary.</summary>
    public string DeviceName { get; init; } = Device.Id;

    /// <summary>The way to the other devices, while the method solves.</summary>
    public Team Team { get; set; } = Team.Alone;

    /// <summary>The meshes that the checkpoint carries. All the devices of a run share it.</summary>
    public Discretisation Discretisation { get; init; } = new(MeshingRules.Current);

    /// <summary>Tells apart the meshes of a deck's later runs.</summary>
    public string RunName { get; init; } = "";

    /// <summary>For loops that make large results to call as they go.</summary>
    public GarbageLimit Garbage { get; set; } = new(0);

    /// <summary>The same job as the host sees it, to check memory that no GPU holds.</summary>
    public Job OnHost => Device.IsGpu ? this with { Device = CpuDevice.Describe() } : this;

    public MeshingRules Rules => Discretisation.Rules;

    public Checkpoints Checkpoints => field ??= new(this);

    public int Threads => Options.Threads > 0 ? Options.Threads : Environment.ProcessorCount;

    public int RealSize => IsDouble ? sizeof(double) : sizeof(float);

    public ParallelOptions Parallelism =>
        new()
        {
            MaxDegreeOfParallelism = Threads,
            CancellationToken = _isUndisturbed.Value ? default : Options.Cancellation,
        };

    /// <summary>
    /// Gives what set-up has finished with back to the system, if a model of so many bytes is large enough for that to
    /// matter.
    /// </summary>
    public static void ReturnGarbage(double bytes)
    {
        if (bytes > ProcessBytes)
        {
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <inheritdoc cref="Discretisation.Mesh"/>
    public T Mesh<T>(string name, Func<T> make, Func<Archive, T?, T> keep)
        where T : class => Discretisation.Mesh(name + RunName, Findings, make, keep);

    public SourceSpectrum Spectrum(Waveform waveform) =>
        _spectra.TryGetValue(waveform, out var known) ? known : _spectra[waveform] = new(waveform);

    /// <summary>Counts some work as solving, and not as set-up.</summary>
    public void Timed(Action work)
    {
        Solving.Start();
        try
        {
            work();
        }
        finally
        {
            Solving.Stop();
        }
    }

    /// <summary>
    /// Does work that no interruption ends. Results are made so from what a march has recorded, which would be lost.
    /// </summary>
    public T Undisturbed<T>(Func<T> work)
    {
        _isUndisturbed.Value = true;
        try
        {
            return work();
        }
        finally
        {
            _isUndisturbed.Value = false;
        }
    }

    /// <summary>Reports on work that has no steps, and ends it if the run is interrupted.</summary>
    public void Report(string stage, double share)
    {
        Options.Cancellation.ThrowIfCancellationRequested();
        Options.OnProgress?.Invoke(new(stage, share));
    }

    public RunSummary NewSummary(string method) => new(method, DeviceName);

    /// <summary>The message for a run that needs more memory than the device has, or null if it fits.</summary>
    public string? Shortage(double bytes) =>
        bytes - ProcessBytes <= Device.MemoryBytes
            ? null
            : $"The case needs {Si.Bytes(bytes)} of memory and {Device.Id} has {Si.Bytes(Device.MemoryBytes)}"
                + (Device.BusId is null ? ". " : " free. Close the other programs that use it. ")
                + "Check length_unit and band, or use a coarser mesh, a smaller domain, "
                + "mirror planes or single precision.";

    public void RequireMemory(double bytes)
    {
        if (Shortage(bytes) is { } message)
        {
            throw new RunFailedException(Failure.Unavailable, message);
        }
    }
}
