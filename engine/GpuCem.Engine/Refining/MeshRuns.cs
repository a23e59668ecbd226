using GpuCem.Solvers;
using Rung = (double Refine, GpuCem.Model.Problem Problem);

namespace GpuCem.Engine;

/// <summary>
/// The runs of a convergence study. Each mesh costs several times the last, so all devices and ranks share each run.
/// Where the method cannot be divided they take a mesh each, and only the finest is written.
/// </summary>
internal sealed class MeshRuns(
    Problem problem,
    string folder,
    ConvergenceHistory history,
    StudyCrew crew,
    RunOptions options
)
{
    private const int MostDoublings = 4;

    private readonly bool _isShared = crew.Size == 1 || Simulation.Divides(problem);

    /// <summary>The run that the ladder meshed last.</summary>
    private PreparedRun? _prepared;

    private RunOptions OfOneRun => (_isShared ? options : crew.Alone) with { OnWarning = null, Resume = false };

    /// <summary>The meshes that are still to be solved, in the groups that are solved together.</summary>
    public IEnumerable<Rung[]> Batches(double from, double to, Action<string> ended)
    {
        var timed = problem.Solver.Steps is null
            ? problem
            : MeshLadder.ByDuration(problem, Simulation.Prepare(problem, OfOneRun).Summary);
        return MeshLadder
            .Climb(timed, from, to, Mesh, ended)
            .Where(rung => !IsPassed(rung.Refine))
            .Chunk(_isShared ? 1 : crew.Size);
    }

    /// <summary>If the first mesh ends while it still rings, it is run for longer, and so are those after it.</summary>
    public void Solve(Rung[] batch)
    {
        for (int doublings = 0; ; doublings++)
        {
            var solved = _isShared ? [Together(batch[0])] : SideBySide(batch);
            if (history.Meshes.Count > 0 || doublings == MostDoublings || solved[0].RingsAfter is not { } lasted)
            {
                history.Add(solved.Select(each => each.Mesh));
                return;
            }

            history.Lengthen(2 * lasted);
        }
    }

    private static Solved Record(double refine, Results results)
    {
        var summary = results.Summary;
        double seconds = summary.SetupSeconds + summary.SolveSeconds ?? 0;
        return new(
            new(refine, summary.Cells ?? summary.Unknowns ?? 0, seconds, SettlingNumbers.Of(results), summary.Warnings),
            summary.WasCutShort ? summary.Steps * summary.TimeStep : null
        );
    }

    private bool IsPassed(double refine) => history.Meshes is [.., var last] && refine <= last.Refine;

    /// <summary>A fault of the case's own mesh, or of a checkpoint, is the user's to hear of.</summary>
    private MeshTrial Mesh(double refine, Problem refined)
    {
        if (IsPassed(refine))
        {
            return new(history.Meshes.Find(mesh => mesh.Refine == refine)?.Size ?? 0, null);
        }

        bool resumes = _isShared && history.Resumes(refine);
        Simulation Make() => (_prepared = Prepare((refine, refined), OfOneRun with { Resume = resumes })).Simulation;
        _prepared = null;
        bool isOwn = refine == Math.Round(problem.Mesh.Refine ?? 1, 3);
        var trials = crew.Gather(isOwn || resumes ? MeshTrial.Of(Make()) : MeshLadder.Try(Make));
        _prepared = _isShared ? _prepared : null;
        return Array.Find(trials, trial => trial.Obstacle is not null) ?? trials[0];
    }

    private Problem Lengthened(Problem refined) =>
        history.Duration is { } duration
            ? refined with
            {
                Solver = refined.Solver with { Duration = duration },
            }
            : refined;

    private PreparedRun Prepare(Rung rung, RunOptions own)
    {
        string stage = FormattableString.Invariant($"refine = {rung.Refine}");
        own = own with { OnWarning = null, OnProgress = own.ProgressOf(stage) };
        return Study.Prepare(Lengthened(rung.Problem), folder, own, ("mesh of a convergence study", stage));
    }

    private Solved Together(Rung rung)
    {
        var run = _prepared ?? Prepare(rung, OfOneRun);
        _prepared = null;
        history.Begin(rung.Refine);
        var results = run.Solve();
        return crew.FromLeader(() => Record(rung.Refine, results));
    }

    /// <summary>The finest is the first job, which falls to the leader.</summary>
    private Solved[] SideBySide(Rung[] batch)
    {
        bool resumes = history.Resumes(batch[^1].Refine);
        history.Begin(batch[^1].Refine);
        var solved = crew.Map(batch.Length, (index, seat) =>
        {
            var rung = batch[^(index + 1)];
            var results =
                index == 0
                    ? Prepare(rung, seat with { Resume = resumes }).Solve()
                    : Simulation.Run(Lengthened(rung.Problem), seat.InMemory());
            return Record(rung.Refine, results);
        });
        return [.. Enumerable.Reverse(solved)];
    }

    /// <param name="RingsAfter">How long the run lasted, if that was too short.</param>
    private sealed record Solved(MeshRecord Mesh, double? RingsAfter);
}
