using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>When <see cref="ConvergenceStudy"/> stops.</summary>
public sealed record ConvergenceGoal
{
    /// <summary>
    /// The error bar at which a number has settled, as a share of it. A level in decibels is taken as its amplitude, an
    /// S-parameter against 1, and an angle against 90°.
    /// </summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>The finest mesh, as a factor on the case's own.</summary>
    public double Finest { get; init; } = 4;

    /// <summary>Words from the labels of the numbers to follow. With none, all are followed.</summary>
    public IReadOnlyList<string> Only { get; init; } = [];
}

/// <summary>What <see cref="ConvergenceStudy"/> found.</summary>
/// <param name="Meshes">The factor <c>refine</c> of each mesh that was solved.</param>
/// <param name="Duration">That of the runs, if it had to be lengthened.</param>
/// <param name="Shortfall">Why it stopped before every number had settled, if it did.</param>
public sealed record ConvergenceOutcome(
    IReadOnlyList<SettlingNumber> Numbers,
    IReadOnlyList<double> Meshes,
    double? Duration,
    string? Shortfall
)
{
    /// <summary>The numbers as text, under a row of headings.</summary>
    public IReadOnlyList<string[]> Table() =>
        [
            ["", "value", "error bar", "extrapolated", "order", ""],
            .. Numbers.Select(Row),
        ];

    private static string[] Row(SettlingNumber number)
    {
        // An effective index is known to far more than the usual four digits.
        const int FewestDigits = 4,
            MostDigits = 10;
        double known = number.Bar > 0 ? Math.Ceiling(Math.Log10(Math.Abs(number.Value) / number.Bar)) + 1 : 0;
        int digits = (int)Math.Clamp(known, FewestDigits, MostDigits);
        string Text(double value, string unit) => new Highlight("", value, unit) { Digits = digits }.Text;
        bool converges = double.IsFinite(number.Bar);
        bool isLevel = number.Unit.StartsWith("dB", StringComparison.Ordinal);
        double bar = double.Parse(
            FormattableString.Invariant($"{number.Bar:G2}"),
            System.Globalization.CultureInfo.InvariantCulture
        );
        return
        [
            number.Label,
            Text(number.Value, number.Unit),
            !converges ? "" : "± " + (isLevel ? FormattableString.Invariant($"{bar} dB") : Text(bar, number.Unit)),
            converges ? Text(number.Extrapolated, number.Unit) : "",
            number.Order is { } order ? FormattableString.Invariant($"{order:F1}") : "",
            number.HasSettled ? "settled"
            : number.IsAtBandEdge ? "no resonance: at the band's edge"
            : converges ? "not settled"
            : "not converging",
        ];
    }
}

/// <summary>Refines a case's mesh until its headline numbers settle, as <c>gpucem converge</c> does.</summary>
public static class ConvergenceStudy
{
    /// <summary>The first mesh is coarser than the case's own, since three are needed and it costs least.</summary>
    private const double Coarsest = 0.707;

    private const string NoResonance = "The best match lies at the band's edge, so no resonance was found.";

    /// <summary>
    /// Leaves the finest run's usual files in the folder, with <c>estimated_error</c> in its <c>summary.json</c>, and
    /// <c>convergence.html</c> and <c>convergence.csv</c> beside them. Meshes that an earlier call solved for the same
    /// case are not solved again, and one that was interrupted goes on from its checkpoint. Several devices or ranks
    /// share each run, or solve a mesh each if the method cannot be divided.
    /// </summary>
    /// <param name="settings">Overrides that every run shares.</param>
    /// <exception cref="BadInputException">
    /// The case or the goal has mistakes, or the mesh cannot be refined.
    /// </exception>
    /// <exception cref="RunFailedException">A run did not finish. The meshes before it are kept.</exception>
    public static ConvergenceOutcome Run(
        string casePath,
        string folder,
        ConvergenceGoal? goal = null,
        RunOptions? options = null,
        params IEnumerable<string> settings
    )
    {
        (goal, options) = (goal ?? new(), options ?? new());
        if (goal is not { Tolerance: >= 1e-9 and < 1, Finest: >= 1.4 and <= 16 })
        {
            throw new BadInputException(
                null,
                "Give a tolerance above 0 and below 100%, and a finest mesh from 1.4 to 16."
            );
        }

        var (problem, fingerprint) = CaseFingerprint.Load(casePath, [.. settings]);
        if (problem.Mesh.File is not null)
        {
            throw new BadInputException(
                problem.Mesh.Where("file"),
                "A mesh from a file cannot be refined here. Give the model as objects, or sweep over several files."
            );
        }

        if (InversionSettings.Of(problem) is { } inversion)
        {
            throw new BadInputException(
                inversion.Origin,
                "The error of an inversion comes from its data, pixels and penalty, so finer meshes give it no error "
                    + "bar. Use gpucem sweep over invert.seed, invert.noise or invert.lambda."
            );
        }

        var crew = new StudyCrew(options);
        var history = ConvergenceHistory.Open(folder, fingerprint, crew);
        string shortfall = FormattableString.Invariant($"The meshes end at the factor {goal.Finest}.");
        List<SettlingNumber> numbers = history.Meshes.Count > 0 ? SettlingNumbers.Estimate(history.Meshes, goal) : [];
        bool IsDone() => SettlingNumbers.AreFinal(numbers, history.Meshes.Count);
        var runs = new MeshRuns(problem, folder, history, crew, options);
        using var batches = runs.Batches(Coarsest, goal.Finest, why => shortfall = why).GetEnumerator();
        while (!IsDone() && batches.MoveNext())
        {
            runs.Solve(batches.Current);
            numbers = SettlingNumbers.Estimate(history.Meshes, goal);
            RequireNumbers(numbers, history, problem);
        }

        RequireNumbers(numbers, history, problem);
        if (history.Meshes.Count == 1)
        {
            throw new BadInputException(
                problem.Mesh.Origin ?? problem.Origin,
                $"No finer mesh could be solved, so there is no error bar. {shortfall}"
            );
        }

        foreach (string warning in history.Meshes[^1].Warnings)
        {
            options.OnWarning?.Invoke(warning);
        }

        var outcome = new ConvergenceOutcome(
            numbers,
            history.Meshes.ConvertAll(mesh => mesh.Refine),
            history.Duration,
            numbers.TrueForAll(number => number.IsAtBandEdge) ? NoResonance
                : IsDone() ? null
                : shortfall
        );
        crew.OnLeader(() => ConvergenceFiles.Write(folder, Path.GetFileName(casePath), history.Meshes, outcome));
        return outcome;
    }

    private static void RequireNumbers(List<SettlingNumber> numbers, ConvergenceHistory history, Problem problem)
    {
        if (numbers.Count == 0)
        {
            var labels = history
                .Meshes.TakeLast(1)
                .SelectMany(mesh => mesh.Numbers)
                .Select(number => number.Label)
                .ToList();
            throw new BadInputException(
                problem.Origin,
                labels.Count == 0
                    ? "The case gives no headline number to follow. Add a port or a monitor."
                    : $"No headline number has those words in its label. There are: {string.Join("; ", labels)}."
            );
        }
    }
}
