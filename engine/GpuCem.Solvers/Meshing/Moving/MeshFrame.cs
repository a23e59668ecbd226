namespace GpuCem.Solvers;

/// <summary>
/// The meshes of one design, whose nodes are moved to fit designs near it. Their results then change smoothly with the
/// dimensions, since no cell appears or vanishes. A design that they cannot be moved to keeps its own mesh.
/// </summary>
internal sealed class MeshFrame
{
    /// <summary>The least and the most that an edge of a moved mesh may be, against its first length.</summary>
    private const double LeastStretch = 0.5,
        MostStretch = 1.6;

    /// <summary>A design whose own mesh has this many times the cells needs them.</summary>
    private const double MostShortfall = 1.5;

    private readonly Dictionary<string, object> _anchors;
    private readonly bool _records;

    private MeshFrame(Dictionary<string, object> anchors, bool records) => (_anchors, _records) = (anchors, records);

    /// <summary>Whether the run that was given this frame has had to keep its own mesh.</summary>
    public bool WasLeft { get; private set; }

    /// <summary>Whether it has taken a moved mesh. A method may know nothing of frames, and do neither.</summary>
    public bool WasFollowed { get; private set; }

    /// <summary>Meshes the design that the others are to follow.</summary>
    public static MeshFrame Of(Problem anchor, RunOptions options)
    {
        var frame = new MeshFrame([], records: true);
        Simulation.Prepare(anchor, options with { Frame = frame, OnWarning = null });
        return frame;
    }

    public static bool AllowsStretch(double ratio) => ratio is >= LeastStretch and <= MostStretch;

    public static bool HasEnough(int cells, int ofOwnMesh) => ofOwnMesh <= MostShortfall * cells;

    /// <summary>The mesh for a job: its frame's, moved, or else its own.</summary>
    /// <param name="describe">Gives what later designs need of the anchor's mesh.</param>
    /// <param name="move">Gives the anchor's mesh moved onto the job's design, or null if it cannot be.</param>
    public static T Follow<T, TAnchor>(Job job, string name, T own, Func<TAnchor> describe, Func<TAnchor, T?> move)
        where T : class
        where TAnchor : class
    {
        if (job.Options.Frame is not { } frame)
        {
            return own;
        }

        if (frame._records)
        {
            frame._anchors[name + job.RunName] = describe();
            return own;
        }

        var moved = frame._anchors.GetValueOrDefault(name + job.RunName) is TAnchor anchor ? move(anchor) : null;
        frame.WasLeft |= moved is null;
        frame.WasFollowed |= moved is not null;
        return moved ?? own;
    }

    /// <summary>The frame for one run.</summary>
    public MeshFrame ForRun() => new(_anchors, records: false);
}
