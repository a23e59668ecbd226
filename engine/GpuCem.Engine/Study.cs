using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Solves a problem into a folder of results, as <c>gpucem run</c> does.</summary>
public static class Study
{
    /// <summary>
    /// Writes <c>results.h5</c>, <c>summary.json</c>, <c>report.html</c>, Touchstone files and snapshots. Earlier results in the
    /// folder are replaced only if the run finishes. What a failed run had recorded is left in <c>incomplete-run</c>.
    /// </summary>
    /// <exception cref="BadInputException">The problem has mistakes. Nothing is written.</exception>
    /// <exception cref="RunFailedException">The run did not finish, or the folder cannot be written.</exception>
    public static Results Run(Problem problem, string folder, RunOptions? options = null)
    {
        options ??= new();
        var relay = new Relay(options.Snapshots);
        var simulation = Simulation.Prepare(problem, options with { Snapshots = relay });
        try
        {
            using var output = new OutputFolder(folder);
            using var snapshots = relay.Writer = new SnapshotWriter(Path.Combine(output.Staging, "fields"));
            void Save(Results results)
            {
                snapshots.Complete();
                ResultFiles.Write(results, output.Staging);
            }

            try
            {
                var results = simulation.Solve();
                Save(results);
                output.Commit();
                return results;
            }
            catch (RunFailedException error) when (error.Partial is { } partial)
            {
                Save(partial);
                throw new RunFailedException(error.Failure, $"{error.Message} What it had recorded is in {output.Staging}.", partial);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RunFailedException(Failure.Unavailable, $"The results cannot be written to '{folder}': {error.Message.TrimEnd('.')}. Free some space, or choose another folder.", cause: error);
        }
    }

    /// <summary>Passes snapshots to the folder, which is opened only after the problem has proved valid, and to the caller's own sink.</summary>
    private sealed class Relay(ISnapshotSink? other) : ISnapshotSink
    {
        public SnapshotWriter? Writer { get; set; }

        public void Write(Snapshot snapshot)
        {
            other?.Write(snapshot);
            Writer!.Write(snapshot);
        }
    }
}
