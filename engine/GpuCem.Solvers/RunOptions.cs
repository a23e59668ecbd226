namespace GpuCem.Solvers;

/// <summary>How and where to run a problem.</summary>
public sealed record RunOptions
{
    /// <summary>
    /// <c>auto</c>, <c>cpu</c>, <c>cuda[:N]</c>, <c>opencl[:N]</c> or <c>reference</c>, or several with commas between
    /// them.
    /// </summary>
    public string Device { get; init; } = "auto";

    /// <summary>The number of CPU threads, or 0 for one on each core.</summary>
    public int Threads { get; init; }

    /// <summary>Called now and then on the running thread.</summary>
    public Action<RunProgress>? OnProgress { get; init; }

    /// <summary>Called as a solve begins. Until then, a run that is ended loses nothing.</summary>
    public Action? OnSolving { get; init; }

    /// <summary>Called with each warning as it arises. The summary lists them too.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Where snapshots go. Without it none are taken.</summary>
    public ISnapshotSink? Snapshots { get; init; }

    /// <summary>Where they go instead, if each rank may write its own part.</summary>
    internal ISnapshotParts? Parts { get; init; }

    /// <summary>
    /// Lets a method keep work, such as a factored matrix, for the next run that is given the same cache.
    /// </summary>
    public SolverCache? Cache { get; init; }

    /// <summary>The meshes of a design nearby, which are moved to fit in place of new ones.</summary>
    internal MeshFrame? Frame { get; init; }

    /// <summary>Where checkpoints go. Without it none are written.</summary>
    public ICheckpointStore? Checkpoints { get; init; }

    /// <summary>
    /// Opens an unbuffered stream that can seek, for a long march to keep its signals in. It is disposed afterwards.
    /// Without it they stay in memory.
    /// </summary>
    public Func<Stream>? Scratch { get; init; }

    /// <summary>Where the outcomes of speed trials are kept. Without it they last as long as the process.</summary>
    public ITuningStore? Tuning { get; init; }

    /// <summary>Whether to continue from the checkpoint, if there is one.</summary>
    public bool Resume { get; init; }

    /// <summary>
    /// The processes that share the run. Those on one machine take the devices that are named in turn.
    /// </summary>
    public Cluster? Cluster { get; init; }

    /// <summary>Stops the run, which then fails with what it had recorded.</summary>
    public CancellationToken Cancellation { get; init; }
}
