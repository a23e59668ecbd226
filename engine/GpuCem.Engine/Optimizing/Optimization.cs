using System.Text.Json;
using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Searches for the design that best meets some goals, as <c>gpucem optimize</c> does.</summary>
public static class Optimization
{
    /// <summary>
    /// Follows a case's <c>[optimize]</c> table. It leaves the best design's usual files in the folder, with
    /// <c>parameters</c>, <c>objective</c> and <c>evaluations</c> in its <c>summary.json</c>, and
    /// <c>optimization.html</c> and <c>optimization.csv</c> beside them. Designs that an earlier call solved for the
    /// same case are not solved again. Several devices or ranks solve a design each.
    /// </summary>
    /// <param name="settings">Overrides that every run shares.</param>
    /// <exception cref="BadInputException">The case, its goals or its first design has mistakes.</exception>
    /// <exception cref="RunFailedException">
    /// The search was interrupted, no design could be solved, or a device or disk space is missing.
    /// </exception>
    public static OptimizationOutcome Run(
        string casePath,
        string folder,
        RunOptions? options = null,
        params IEnumerable<string> settings
    )
    {
        string[] shared = [.. settings];
        var (problem, files) = CaseFile.LoadWithFiles(casePath, shared);
        if (DesignRules.IsToBeShaped(problem))
        {
            throw new BadInputException(
                DesignSettings.Of(problem).Origin,
                "This search varies the parameters of [optimize], and the case has [design] in its place. "
                    + "Shape that with the command gpucem optimize, or from C# with TopologyStudy."
            );
        }

        var search = problem.Methods.OfType<OptimizeSettings>().LastOrDefault()
            ?? throw new BadInputException(
                new Origin(casePath),
                "The case has no [optimize] table. Add one, with vary = { length = [20, 40] } and goals = [...]."
            );

        // The file is read once, so that an edit during the search does not reach it.
        string text = InputFile.ReadText(casePath, Limits.CaseBytes);
        Problem Build(double[] design) =>
            CaseFile.Parse(text, casePath, [.. shared, .. DesignSpace.Settings(search.Vary, design)]);
        string fingerprint = CaseFingerprint.Of(Keys(CaseDocument.Load(casePath, shared).Root, ""), files.Skip(1));
        return new SearchPlan(search, Build, fingerprint, folder, options ?? new()).Run(Path.GetFileName(casePath));
    }

    /// <summary>The same for problems that are made in code.</summary>
    /// <param name="build">Gives the problem for a value of each variable. Several threads may call it at once.</param>
    /// <param name="version">
    /// Names what <paramref name="build"/> does. Only designs that were solved under the same name are recalled.
    /// </param>
    /// <inheritdoc cref="Run(string, string, RunOptions?, IEnumerable{string})" path="/exception"/>
    public static OptimizationOutcome Run(
        OptimizeSettings search,
        Func<IReadOnlyDictionary<string, double>, Problem> build,
        string version,
        string folder,
        RunOptions? options = null
    )
    {
        var findings = new Findings();
        OptimizeRules.Check(search, findings);
        findings.ThrowIfRefused();
        Problem Build(double[] design) =>
            build(search.Vary.Select(variable => variable.Name).Zip(design).ToDictionary());
        string goals = JsonSerializer.Serialize(search.Goals, PointRecord.Json);
        string fingerprint = CaseFingerprint.Of([version, goals, .. search.Vary.Select(variable => variable.Name)], []);
        return new SearchPlan(search, Build, fingerprint, folder, options ?? new()).Run(version);
    }

    /// <summary>Every value of a case by its path, but for those that only steer the search.</summary>
    private static IEnumerable<string> Keys(Node node, string path) =>
        node switch
        {
            MapNode map => map
                .Entries.Where(entry =>
                    !path.Equals(".optimize", StringComparison.OrdinalIgnoreCase) || entry.Value is not ScalarNode
                )
                .SelectMany(entry => Keys(entry.Value, $"{path}.{entry.Key}").Prepend(entry.Key)),
            ListNode list => list.Items.SelectMany((item, index) => Keys(item, $"{path}[{index}]")),
            _ => [FormattableString.Invariant($"{path}={((ScalarNode)node).Value}")],
        };
}
