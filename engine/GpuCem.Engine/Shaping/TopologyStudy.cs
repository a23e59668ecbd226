using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>
/// Topology optimisation of a design region, as <c>gpucem optimize</c> does it for a case that has one.
/// </summary>
public static class TopologyStudy
{
    /// <summary>A check that keeps less than this share of the objective's gain is warned of.</summary>
    private const double KeptGain = 0.9;

    /// <summary>
    /// Optimises a case's design, writes it as <c>design.toml</c> with <c>design.h5</c>, and solves that case into the
    /// folder as an ordinary run. <c>design.html</c> and <c>design.csv</c> have the history. A study that was stopped
    /// goes on from its last design.
    /// </summary>
    /// <param name="settings">Overrides such as <c>design.iterations=100</c>.</param>
    /// <returns>The outcome, or null on any rank of a cluster but the first.</returns>
    /// <exception cref="BadInputException">The case has mistakes, or a file of the user's is in the way.</exception>
    /// <exception cref="RunFailedException">A run did not finish, or the folder cannot be written.</exception>
    public static TopologyOutcome? Run(
        string casePath,
        string folder,
        RunOptions? options = null,
        params IEnumerable<string> settings
    )
    {
        options ??= new();
        string[] overrides = [.. settings];
        var (problem, fingerprint) = CaseFingerprint.Load(casePath, overrides);
        var written = new DesignedCase(casePath, overrides);
        List<string> warnings = [];
        void Warn(string warning)
        {
            warnings.Add(warning);
            options.OnWarning?.Invoke(warning);
        }

        using var state = new TopologyState(folder, fingerprint, Warn);
        var loop = new TopologyLoop(problem, options with { OnWarning = Warn })
        {
            Restore = state.Restore,
            Save = state.Save,
        };
        var outcome = Resumable(() =>
            loop.Run(made => TopologyFiles.WriteDesign(folder, written.Text(folder, made.Density), made))
        );
        var results = Study.Run(
            CaseFile.Load(Path.Combine(folder, TopologyFiles.CaseName)),
            folder,
            options with
            {
                OnProgress = options.ProgressOf("check"),
            }
        );
        if (outcome is null)
        {
            return null;
        }

        outcome = Checked(outcome, problem, results, Warn);
        string[] all = [.. warnings.Union(results.Summary.Warnings)];
        TopologyFiles.WriteReport(folder, Path.GetFileName(casePath), outcome, loop.Stills, all);
        return outcome;
    }

    /// <summary>The same for a problem in memory, in one process and with no files.</summary>
    /// <exception cref="BadInputException">The problem has mistakes.</exception>
    /// <exception cref="RunFailedException">A run did not finish.</exception>
    public static TopologyOutcome Optimize(Problem problem, RunOptions? options = null)
    {
        options = (options ?? new()) with { Cluster = null };
        var outcome = new TopologyLoop(problem, options).Run()!;
        var results = Simulation.Run(
            Designed(problem, outcome.Density),
            options with
            {
                OnProgress = options.ProgressOf("check"),
            }
        );
        return Checked(outcome, problem, results, options.OnWarning);
    }

    /// <summary>
    /// A problem with a design in place of its design region, as voxels, for any method that takes those. Densities are
    /// rounded to 0 or 1.
    /// </summary>
    /// <param name="density">As [z, y, x].</param>
    /// <exception cref="BadInputException">The problem has mistakes, or no design region.</exception>
    public static Problem Designed(Problem problem, double[,,] density)
    {
        var findings = new Findings();
        DesignRules.Check(problem, findings);
        findings.ThrowIfRefused();
        return DesignedProblem.Of(problem, density);
    }

    private static TopologyOutcome? Resumable(Func<TopologyOutcome?> optimize)
    {
        try
        {
            return optimize();
        }
        catch (RunFailedException error) when (error.Failure == Failure.Interrupted)
        {
            throw new RunFailedException(
                Failure.Interrupted,
                "The optimisation was interrupted. The same command goes on from its last design.",
                cause: error
            );
        }
    }

    private static TopologyOutcome Checked(
        TopologyOutcome outcome,
        Problem problem,
        Results results,
        Action<string>? warn
    )
    {
        var check = DesignedProblem.Measure(problem, results);
        double gain = outcome.History[0].Objective - outcome.Best.Objective;
        if (gain <= 0)
        {
            warn?.Invoke(
                "The design is no better than its start. "
                    + "Give it more iterations, a smaller min_feature or another start."
            );
        }
        else if (outcome.History[0].Objective - check.Objective < KeptGain * gain)
        {
            warn?.Invoke(
                FormattableString.Invariant(
                    $"Solved again, the objective is {check.Objective:G4} and not {outcome.Best.Objective:G4}, so the "
                ) + "design depends on its grid. Use a finer mesh, or a larger min_feature."
            );
        }

        return outcome with
        {
            Check = check,
        };
    }
}
