using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Tells the runs of a study apart while they are watched.</summary>
internal static class StudyStages
{
    /// <summary>What reports progress with the name of one run before each stage, or null if nobody listens.</summary>
    public static Action<RunProgress>? ProgressOf(this RunOptions options, string run) =>
        options.OnProgress is { } report
            ? progress => report(progress with { Stage = $"{run}, {progress.Stage}" })
            : null;

    /// <summary>The options of a run of which the study keeps only some numbers.</summary>
    public static RunOptions InMemory(this RunOptions options) =>
        options with
        {
            OnWarning = null,
            Snapshots = null,
            Checkpoints = null,
            Resume = false,
            Tuning = options.Tuning ?? TuningFile.OfUser,
            Scratch = options.Scratch ?? (() => ScratchFile.Open()),
        };
}
