namespace GpuCem.Formats;

/// <summary>How far one table of a run is from the same table of a reference run.</summary>
/// <param name="Result">The monitor's name, or <c>ports</c>.</param>
/// <param name="Table">The table's name in <c>results.h5</c>.</param>
/// <param name="Relative">
/// The L2 norm of the difference over that of the reference, or null if the tables do not match in shape or place.
/// </param>
public sealed record ResultDifference(string Result, string Table, double? Relative)
{
    /// <summary>Quotients of rounding errors, what only repeats the case, and what only judges the mesh.</summary>
    private static readonly string[] Skipped =
    [
        "axial_ratio",
        "imbalance",
        "polarization",
        "port_position",
        "wavenumber",
        "target_bounds",
        "estimated_error",
        "absorber_share",
    ];

    /// <summary>The result and the table, as a path in <c>results.h5</c>.</summary>
    public string Label => $"{Result}/{Table}";

    /// <summary>The difference in per cent.</summary>
    public string Text => Relative is { } share ? FormattableString.Invariant($"{100 * share:G3}%") : "not comparable";

    /// <summary>
    /// Compares every table of a reference. Signals are interpolated to its instants, over the time that both runs
    /// cover.
    /// </summary>
    public static IReadOnlyList<ResultDifference> Between(Results reference, Results other) =>
        [
            .. from item in reference.Items
            where !item.IsAboutRun
            let own = item.Datasets().ToDictionary(table => table.Name)
            let others = other
                .Items.FirstOrDefault(each => each.Name == item.Name)
                ?.Datasets()
                .ToDictionary(table => table.Name)
                ?? []
            let tables = own
                .Values.Where(table =>
                    !Skipped.Contains(table.Name) && (item is ResonanceResult || !table.Axes.Contains(table.Name))
                )
                .Select(table => (Table: table, Squares: Squares(table, own, others, item)))
                .ToList()
            from each in tables

            // Eφ may be nothing but rounding beside Eθ, so the components of a field share one norm.
            let norm = tables
                .Where(peer =>
                    peer.Table == each.Table
                    || IsComponent(each.Table)
                        && IsComponent(peer.Table)
                        && peer.Table.Axes.SequenceEqual(each.Table.Axes)
                )
                .Sum(peer => peer.Squares?.Reference ?? 0)
            select new ResultDifference(
                item.Name,
                each.Table.Name,
                each.Squares?.Difference is { } difference
                    ? difference == 0
                        ? 0
                        : Math.Sqrt(difference / norm)
                    : null
            ),
        ];

    /// <summary>The cubic through the four samples round a place.</summary>
    internal static double Interpolate(double[] places, Func<int, double> value, double place)
    {
        const int Nodes = 4;
        int found = Array.BinarySearch(places, place),
            count = Math.Min(Nodes, places.Length);
        var nodes = Enumerable.Range(Math.Clamp(~found - Nodes / 2, 0, places.Length - count), count);
        return found >= 0
            ? value(found)
            : nodes.Sum(i =>
                nodes
                    .Where(j => j != i)
                    .Aggregate(value(i), (product, j) => product * (place - places[j]) / (places[i] - places[j]))
            );
    }

    private static bool IsComponent(Dataset table) =>
        table.Name.StartsWith("E_theta", StringComparison.Ordinal)
        || table.Name.StartsWith("E_phi", StringComparison.Ordinal);

    private static (double Difference, double Reference)? Squares(
        Dataset table,
        Dictionary<string, Dataset> own,
        Dictionary<string, Dataset> others,
        Result result
    )
    {
        const double SamePlace = 1e-9;

        // Axes say where values lie, and must agree. But the frequencies of resonances are themselves results.
        bool isPlaced = result is not ResonanceResult;

        // Rows lie along the time, which in a scan comes after the traces.
        int along = Math.Max(0, table.Axes.ToList().IndexOf("time"));
        bool isInTime = table.Axes[along] == "time";
        bool Agrees(string axis) =>
            !isPlaced
            || (own.GetValueOrDefault(axis)?.Values, others.GetValueOrDefault(axis)?.Values)
                is not
                (double[] a, double[] b)
            || a.Zip(b)
                .All(pair =>
                    Math.Abs(pair.First - pair.Second) <= SamePlace * Math.Max(Math.Abs(a[0]), Math.Abs(a[^1]))
                );
        if (
            !others.TryGetValue(table.Name, out var other)
            || table
                .Axes.Index()
                .Where(axis => !isInTime || axis.Index != along)
                .Any(axis =>
                    table.Values.GetLength(axis.Index) != other.Values.GetLength(axis.Index) || !Agrees(axis.Item)
                )
        )
        {
            return null;
        }

        int rows = table.Values.GetLength(along),
            otherRows = other.Values.GetLength(along),
            blocks = Enumerable.Range(0, along).Aggregate(1, (count, axis) => count * table.Values.GetLength(axis)),
            parts = table.Values.GetType().GetElementType() == typeof(Complex) ? 2 : 1,
            width = table.Values.Length / (blocks * rows) * parts;
        var (times, otherTimes) = isInTime ? ((double[])own["time"].Values, (double[])others["time"].Values) : ([], []);
        int[] shared =
        [
            .. Enumerable
                .Range(0, rows)
                .Where(row => !isInTime || times[row] >= otherTimes[0] && times[row] <= otherTimes[^1]),
        ];
        var (difference, reference) = (0.0, 0.0);
        var places =
            from block in Enumerable.Range(0, blocks)
            from row in shared
            from column in Enumerable.Range(0, width)
            select (block, row, column);
        foreach (var (block, row, column) in places)
        {
            double Other(int place) => Arrays.Real(other.Values, (block * otherRows + place) * width + column);
            var (expected, actual) = (
                Arrays.Real(table.Values, (block * rows + row) * width + column),
                isInTime ? Interpolate(otherTimes, Other, times[row]) : Other(row)
            );

            // Decibels are compared as the ratio of the fields, so that each frequency counts alike.
            (expected, actual) = table.Units == "dB" ? (1, Math.Pow(10, (expected - actual) / 20)) : (expected, actual);

            // A mode with no measurable loss has an infinite Q. A guide's tables are NaN where they do not apply.
            difference +=
                expected == actual || result is ModesResult && expected.Equals(actual)
                    ? 0
                    : Math.Pow(actual - expected, 2);
            reference += double.IsFinite(expected) ? expected * expected : 0;
        }

        return shared.Length > 0 && double.IsFinite(difference) ? (difference, reference) : null;
    }
}
