using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>A case on ever finer meshes, each √2 times as fine as the one before.</summary>
internal static class MeshLadder
{
    /// <summary>A mesh counts as another if it has this many times the cells or unknowns.</summary>
    private const double LeastGrowth = 1.1;

    /// <summary>
    /// The problems from one factor on <c>refine</c> to another. A mesh that is no larger than the last is left out,
    /// and so is one below the case's own that is refused. The ladder ends at a finer one that is refused or would not
    /// fit.
    /// </summary>
    /// <param name="ended">Is told why, if it ends early.</param>
    public static IEnumerable<(double Refine, Problem Problem)> Climb(
        Problem problem,
        double from,
        double to,
        RunOptions options,
        Action<string> ended
    )
    {
        options = options with { OnWarning = null, Resume = false };
        problem = ByDuration(problem, Simulation.Prepare(problem, options).Summary);
        return Climb(problem, from, to, (_, refined) => Try(() => Simulation.Prepare(refined, options)), ended);
    }

    /// <summary>The same for a caller who meshes each problem itself, and so can keep the mesh.</summary>
    public static IEnumerable<(double Refine, Problem Problem)> Climb(
        Problem problem,
        double from,
        double to,
        Func<double, Problem, MeshTrial> mesh,
        Action<string> ended
    )
    {
        var (own, size) = (problem.Mesh.Refine ?? 1, 0.0);
        for (int rung = (int)Math.Round(2 * Math.Log2(from)); Math.Pow(2, rung / 2.0) <= 1.01 * to; rung++)
        {
            double refine = Math.Round(own * Math.Pow(2, rung / 2.0), 3);
            var refined = problem with { Mesh = problem.Mesh with { Refine = refine } };
            var (next, obstacle) = mesh(refine, refined);
            if (obstacle is not null && rung > 0)
            {
                ended(FormattableString.Invariant($"At refine = {refine}: {obstacle}"));
                yield break;
            }

            if (obstacle is null && next >= LeastGrowth * size)
            {
                size = next;
                yield return (refine, refined);
            }
        }
    }

    /// <summary>A finer mesh takes shorter steps, so a number of them would end its run sooner.</summary>
    public static Problem ByDuration(Problem problem, RunSummary summary) =>
        problem.Solver.Steps is { } steps && summary.TimeStep is { } step
            ? problem with
            {
                Solver = problem.Solver with { Steps = null, Duration = steps * step },
            }
            : problem;

    /// <summary>Takes a refusal of some meshing as an obstacle.</summary>
    public static MeshTrial Try(Func<Simulation> prepare)
    {
        try
        {
            return MeshTrial.Of(prepare());
        }
        catch (Exception error) when (error is BadInputException or RunFailedException { Failure: Failure.Unavailable })
        {
            return new(0, error.Message);
        }
    }
}

/// <summary>The cells or unknowns of a mesh, or why it cannot be solved.</summary>
internal sealed record MeshTrial(long Size, string? Obstacle)
{
    public static MeshTrial Of(Simulation simulation) =>
        new(simulation.Summary.Cells ?? simulation.Summary.Unknowns ?? 1, simulation.Shortage());
}
