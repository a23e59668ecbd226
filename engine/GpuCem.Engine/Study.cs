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
    /// <param name="provenance">Facts for the report about how the run was made, such as the command.</param>
    /// <exception cref="BadInputException">The problem has mistakes. Nothing is written.</exception>
    /// <exception cref="RunFailedException">The run did not finish, or the folder cannot be written.</exception>
    public static Results Run(Problem problem, string folder, RunOptions? options = null, params IEnumerable<(string Name, string Text)> provenance)
    {
        options ??= new();
        var films = new FilmRecorder();
        var relay = new Relay([films, .. options.Snapshots is { } own ? [own] : Array.Empty<ISnapshotSink>()]);
        var simulation = Simulation.Prepare(problem, options with { Snapshots = relay });
        (string, string)[] facts = [("hardware", simulation.Device.Name), .. provenance, .. CaseText(problem)];
        try
        {
            using var output = new OutputFolder(folder);
            using var snapshots = new SnapshotWriter(Path.Combine(output.Staging, "fields"));
            relay.Sinks.Add(snapshots);
            void Save(Results results)
            {
                snapshots.Complete();
                ResultFiles.Write(results, output.Staging);
                Report.Write(output.Staging, Path.GetFileName(problem.Origin?.File) ?? "GpuCem run", results, simulation.Pictures(), films, facts);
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

    private static IEnumerable<(string, string)> CaseText(Problem problem) =>
        problem.Origin?.File is { } path && File.Exists(path) ? [("The case file", InputFile.ReadText(path, Limits.CaseBytes) + "\n")] : [];

    /// <summary>Passes snapshots to several sinks. The folder's joins them only after the problem has proved valid.</summary>
    private sealed record Relay(List<ISnapshotSink> Sinks) : ISnapshotSink
    {
        public void Write(Snapshot snapshot) => Sinks.ForEach(sink => sink.Write(snapshot));
    }
}
