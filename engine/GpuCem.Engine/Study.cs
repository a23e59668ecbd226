using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Solves a problem into a folder of results, as <c>gpucem run</c> does.</summary>
public static class Study
{
    /// <summary>
    /// Writes <c>results.h5</c>, <c>summary.json</c>, <c>report.html</c>, Touchstone files and snapshots. Earlier
    /// results in the folder are replaced only if the run finishes. What a failed run had recorded is left in
    /// <c>incomplete-run</c>, and its state in <c>checkpoint</c>, from where <see cref="RunOptions.Resume"/> continues
    /// it.
    /// </summary>
    /// <param name="provenance">Facts for the report about how the run was made, such as the command.</param>
    /// <exception cref="BadInputException">
    /// The problem has mistakes, or a file of the user's is in the way. Nothing is written.
    /// </exception>
    /// <exception cref="RunFailedException">
    /// The run did not finish, or the folder cannot be written. It holds the results, if there are any.
    /// </exception>
    public static Results Run(
        Problem problem,
        string folder,
        RunOptions? options = null,
        params IEnumerable<(string Name, string Text)> provenance
    ) => Prepare(problem, folder, options ?? new(), provenance).Solve();

    /// <summary>Meshes a problem and writes nothing, so that the caller can still decide against the run.</summary>
    internal static PreparedRun Prepare(
        Problem problem,
        string folder,
        RunOptions options,
        params IEnumerable<(string Name, string Text)> provenance
    )
    {
        var measured = Measurement.Of(problem);
        var films = new FilmRecorder();
        ISnapshotSink[] sinks = options.Snapshots is { } own ? [films, own] : [films];
        var relay = new RunRelay(sinks, options.Checkpoints ?? OutputFolder.CheckpointOf(folder), options.OnWarning);
        var beacon = new RunBeacon(folder, films);
        var parts = RankSnapshots.For(problem, options, relay, films);
        var simulation = Simulation.PrepareToSolve(
            problem,
            options with
            {
                OnProgress = beacon.Watching(options.OnProgress),
                OnWarning = beacon.Watching(options.OnWarning),
                Snapshots = relay,
                Parts = parts,
                Checkpoints = relay,
                Tuning = options.Tuning ?? TuningFile.OfUser,
                Scratch = options.Scratch ?? (() => ScratchFile.Open(Directory.Exists(folder) ? folder : null)),
            }
        );
        var run = new Apparatus(simulation, relay, films, beacon, parts);
        return new(simulation, () => Complete(problem, folder, options, run, measured, provenance));
    }

    private static Results Complete(
        Problem problem,
        string folder,
        RunOptions options,
        Apparatus run,
        Measurement? measured,
        IEnumerable<(string Name, string Text)> provenance
    )
    {
        var (simulation, relay, films, beacon, parts) = run;
        string fields = OutputFolder.SnapshotsOf(folder);
        if (options.Cluster is { Rank: > 0 })
        {
            using var writer = relay.Writer = new(fields);
            parts?.Meet(Path.GetDirectoryName(fields)!);
            return Solve(simulation, parts);
        }

        (string, string)[] facts = [("hardware", simulation.Device.Name), .. provenance, .. CaseText(problem)];
        void WriteReport(Results results, string place)
        {
            var pictures = simulation.Pictures();
            Sketch Draw() => Preview.SketchOf(problem, simulation, pictures);
            var sources = new ReportSources(pictures, films, measured, () => Preview.Guarded(Draw));
            Report.Write(place, Path.GetFileName(problem.Origin?.File) ?? "GpuCem run", results, sources, facts);
        }

        try
        {
            using var output = new OutputFolder(folder, options.Resume, ResultFiles.Names(problem));
            using var snapshots = new SnapshotWriter(fields, output.EarlierSnapshots);
            using var signalling = beacon.Start();
            relay.Writer = snapshots;
            relay.Inherited = options.Checkpoints is null
                ? new(output.Checkpoint, fields, output.EarlierSnapshots)
                : null;
            WarnOfEarlierRun(output, folder, options);
            string[] notes =
            [
                .. new[]
                {
                    output.IsResuming ? relay.Inherited?.Check(films) : null,
                    Report.DrawingObstacle(),
                    parts?.Meet(output.Staging),
                }.OfType<string>(),
            ];
            Array.ForEach(notes, note => options.OnWarning?.Invoke(note));
            var keeper = new ResultKeeper(output, folder, relay, WriteReport, notes);
            Results solved;
            try
            {
                solved = Solve(simulation, parts);
            }
            catch (RunFailedException error)
            {
                throw keeper.KeepUnfinished(error);
            }

            if (output.IsResuming && Directory.Exists(fields))
            {
                relay.UseWriter(writer => writer.Post(() => JoinedSnapshot.DiscardStrayParts(fields)));
            }

            return keeper.Keep(solved, keepCheckpoint: problem.Solver.CheckpointEvery is not null, options.OnWarning);
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            throw new RunFailedException(
                Failure.Unavailable,
                $"The results cannot be written to '{folder}': {DiskFault.Explain(error)}",
                cause: error
            );
        }
    }

    /// <summary>After an ending on which the ranks agree, their last snapshots are joined.</summary>
    private static Results Solve(Simulation simulation, RankSnapshots? parts)
    {
        try
        {
            var results = simulation.Solve();
            parts?.Settle();
            return results;
        }
        catch (RunFailedException error) when (error.Failure is Failure.Diverged or Failure.Interrupted)
        {
            parts?.Settle();
            throw;
        }
    }

    private static void WarnOfEarlierRun(OutputFolder output, string folder, RunOptions options)
    {
        if (output.SetAside is { } place)
        {
            options.OnWarning?.Invoke(
                $"An unfinished run was moved to {place}, and is deleted when this one finishes. "
                    + "To continue it instead, stop this one, move its two folders back and add --resume."
            );
        }
        else if (options.Resume && options.Checkpoints is null && !output.IsResuming)
        {
            options.OnWarning?.Invoke($"There is no checkpoint in {folder}, so the run starts from the beginning.");
        }
    }

    private static IEnumerable<(string, string)> CaseText(Problem problem) =>
        problem.Origin?.File is { } path && File.Exists(path)
            ? [("The case file", InputFile.ReadText(path, Limits.CaseBytes) + "\n")]
            : [];

    private sealed record Apparatus(
        Simulation Simulation,
        RunRelay Relay,
        FilmRecorder Films,
        RunBeacon Beacon,
        RankSnapshots? Parts
    );
}

/// <summary>A meshed problem, and the call that solves it.</summary>
internal sealed record PreparedRun(Simulation Simulation, Func<Results> Solve);
