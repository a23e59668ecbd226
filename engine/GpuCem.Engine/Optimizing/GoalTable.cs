using System.Numerics;
using GpuCem.Formats;
using static System.FormattableString;

namespace GpuCem.Engine;

/// <summary>Finds in some results the entries that a goal is about.</summary>
internal static class GoalTable
{
    /// <summary>A trace with more entries keeps only the goal's own frequencies, and then may have this many.</summary>
    private const int MostWhole = 4000,
        MostEntries = 200_000;

    /// <summary>Frequencies that are further apart than this share are not interpolated between.</summary>
    public const double WidestGap = 0.05;

    /// <exception cref="BadInputException">The results lack them.</exception>
    public static Trace Of(OptimizeGoal goal, IReadOnlyList<Result> results)
    {
        var (table, group) = Find(goal, results);
        int along = table.Name == "frequency" ? -1 : table.Axes.ToList().IndexOf("frequency");
        double[] given = along < 0 ? [] : Axis(group, "frequency");
        int[] rows = [.. Enumerable.Range(0, given.Length).DistinctBy(row => given[row]).OrderBy(row => given[row])];
        double[] frequency = Array.ConvertAll(rows, row => given[row]);
        CheckBand(goal, frequency);

        int[] columns = Columns(goal, table, group, along);
        int Stride(int row) => along < 0 ? 0 : row * StrideOf(table.Values, along);
        bool isComplex = table.Values.GetType().GetElementType() == typeof(Complex);
        Complex Entry(int index) =>
            isComplex ? Arrays.Flat<Complex>(table.Values)[index] : Arrays.Real(table.Values, index);
        Complex[] values = [.. rows.DefaultIfEmpty().SelectMany(row => columns.Select(at => Entry(Stride(row) + at)))];
        var trace = new Trace([], [], isComplex, table.Units, DecibelFactor(table, isComplex)).With(frequency, values);
        bool keepsAll = values.Length <= (goal.Locates ? MostEntries : MostWhole);
        trace = keepsAll ? trace : trace.Around(goal.Band);
        Require(
            trace.Parts.Length <= 2 * MostEntries,
            goal.Where("table"),
            $"The goal covers more than the limit of {MostEntries} entries. Give it a frequency, angles or indices."
        );
        CheckNumber(goal, trace);
        return trace;
    }

    private static void CheckNumber(OptimizeGoal goal, Trace trace)
    {
        Require(
            trace.IsComplex
                || goal.Reading is not (GoalReading.Imaginary or GoalReading.Phase or GoalReading.Resonance),
            goal.Where("table"),
            $"The table {goal.Table} is real, so it has no phase or imaginary part. Choose another number."
        );
        Require(
            goal.Reading != GoalReading.Magnitude || trace.Decibels == 0 || Math.Min(goal.Value, goal.Until ?? 0) >= 0,
            goal.Where("table"),
            "A magnitude is never negative. Write a level with its unit, as in \"-10 dB\", or choose \"real\"."
        );
        string? unit = goal switch
        {
            { Locates: true } => "Hz",
            { Reading: GoalReading.Phase } => "degrees",
            _ when goal.Reading == GoalReading.Decibels || trace.Units == "1" => null,
            _ => trace.Units is "Hz" or "degrees" ? trace.Units : "",
        };
        Require(
            goal.ValueUnits.All(given => given == unit),
            goal.Where("table"),
            $"The unit of the value does not suit this number of {goal.Table}. Name the number with of: "
                + "a frequency goes with \"dip\", \"peak\" or \"resonance\", and an angle with \"phase\"."
        );
    }

    private static void Require(bool condition, Origin? origin, string message)
    {
        if (!condition)
        {
            throw new BadInputException(origin, message);
        }
    }

    private static (Dataset Table, List<Dataset> Group) Find(OptimizeGoal goal, IReadOnlyList<Result> results)
    {
        var all = results
            .Select(result => (result.Name, Group: result.Datasets().ToList()))
            .SelectMany(each => each.Group.Select(table => (Path: $"{each.Name}/{table.Name}", table, each.Group)))
            .ToList();
        int found = all.FindIndex(each => each.Path == goal.Table);
        return found >= 0
            ? (all[found].table, all[found].Group)
            : throw new BadInputException(
                goal.Where("table"),
                $"The results have no table '{InputFile.Excerpt(goal.Table)}'. "
                    + Spelling.Suggest(goal.Table, [.. all.Select(each => each.Path)])
            );
    }

    private static double[] Axis(List<Dataset> group, string name) =>
        group.Find(table => table.Name == name)?.Values as double[] ?? [];

    private static int StrideOf(Array values, int axis) =>
        Enumerable
            .Range(axis + 1, values.Rank - axis - 1)
            .Aggregate(1, (stride, each) => stride * values.GetLength(each));

    private static double DecibelFactor(Dataset table, bool isComplex) =>
        table.Units.StartsWith("dB", StringComparison.Ordinal) ? 0
        : isComplex || table.Name == "axial_ratio" || table.Units is "V" or "A" or "V/m" or "A/m" or "ohm" ? 20
        : 10;

    private static void CheckBand(OptimizeGoal goal, double[] frequency)
    {
        var origin = goal.Origin?.Keys?.GetValueOrDefault("frequency") ?? goal.Where("band");
        if (frequency.Length == 0)
        {
            Require(
                goal.Band is null && !goal.Locates,
                origin,
                $"The table {goal.Table} does not run over frequency. Pick its entries with at."
            );
            return;
        }

        var (low, high) = goal.Band ?? new(frequency[0], frequency[^1]);
        int inside = frequency.Count(each => each >= low * (1 - 1e-9) && each <= high * (1 + 1e-9));
        Require(
            low >= frequency[0] * (1 - 1e-9)
                && high <= frequency[^1] * (1 + 1e-9)
                && (goal.Locates ? inside >= 3 : inside > 0 || GoalValue.CanInterpolate(frequency, low)),
            origin,
            $"The table {goal.Table} has {frequency.Length} frequencies from {Si.Hertz(frequency[0])} to "
                + $"{Si.Hertz(frequency[^1])}, and too few where the goal is. Add those of the goal to "
                + (goal.Table.StartsWith("ports/", StringComparison.Ordinal) ? "port_frequencies." : "the monitor.")
        );
    }

    /// <summary>The places of the chosen entries in the table, at its first frequency.</summary>
    private static int[] Columns(OptimizeGoal goal, Dataset table, List<Dataset> group, int along)
    {
        int[] plain =
        [
            .. Enumerable
                .Range(0, table.Values.Rank)
                .Where(axis => axis != along && table.Axes[axis] is not ("theta" or "phi")),
        ];
        string Indices(int axis) => $"{table.Axes[axis]} 1 to {table.Values.GetLength(axis)}";
        Require(
            goal.At.Count <= plain.Length
                && goal.At.Zip(plain).All(each => each.First <= table.Values.GetLength(each.Second)),
            goal.Where("at"),
            plain.Length == 0
                ? $"The table {goal.Table} has no axis for at. Remove it, and use frequency, theta and phi."
                : $"In the table {goal.Table}, at can be " + $"[{string.Join(", ", plain.Select(Indices))}]."
        );
        Require(
            (goal.Theta.Count == 0 || table.Axes.Contains("theta"))
                && (goal.Phi.Count == 0 || table.Axes.Contains("phi")),
            goal.Where("table"),
            $"The table {goal.Table} has no such angles. Remove theta and phi."
        );
        IEnumerable<int> Chosen(int axis) =>
            table.Axes[axis] switch
            {
                _ when axis == along => [0],
                "theta" when goal.Theta.Count > 0 => Angles(goal, "theta", goal.Theta, Axis(group, "theta")),
                "phi" when goal.Phi.Count > 0 => Angles(goal, "phi", goal.Phi, Axis(group, "phi")),
                _ when Array.IndexOf(plain, axis) is >= 0 and var turn && turn < goal.At.Count => [goal.At[turn] - 1],
                _ => Enumerable.Range(0, table.Values.GetLength(axis)),
            };
        int[] places = [0];
        for (int axis = 0; axis < table.Values.Rank; axis++)
        {
            var (stride, chosen) = (StrideOf(table.Values, axis), Chosen(axis).ToArray());
            places = [.. places.SelectMany(place => chosen.Select(index => place + stride * index))];
        }

        return places;
    }

    private static IEnumerable<int> Angles(
        OptimizeGoal goal,
        string key,
        IReadOnlyList<double> wanted,
        double[] given
    ) =>
        wanted.Select(angle =>
            Array.FindIndex(given, each => Math.Abs(each - angle) < 1e-6) is >= 0 and var index
                ? index
                : throw new BadInputException(
                    goal.Where(key),
                    Invariant($"The table {goal.Table} has no {key} = {angle}. Add that angle to the monitor.")
                )
        );
}
