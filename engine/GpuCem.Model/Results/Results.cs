namespace GpuCem.Model;

/// <summary>
/// What a run produced. Phasors use exp(+jωt) and are divided by the spectrum of the source's waveform.
/// </summary>
/// <param name="Items">
/// One for each monitor, and <c>ports</c>. Where several excitations run in turn, the first keeps the monitor's name
/// and the others add <c>_port2</c> and so on.
/// </param>
public sealed record Results(RunSummary Summary, IReadOnlyList<Result> Items)
{
    /// <summary>The S-parameters, if the problem has ports.</summary>
    public NetworkResult? Network => Items.OfType<NetworkResult>().FirstOrDefault();

    /// <summary>The result of a monitor, by its name.</summary>
    public TResult Get<TResult>(string name)
        where TResult : Result =>
        Items.OfType<TResult>().FirstOrDefault(item => item.Name == name)
        ?? throw new KeyNotFoundException(
            $"There is no {typeof(TResult).Name} called '{name}'. There are: "
                + $"{string.Join(", ", Items.Select(item => item.Name))}."
        );
}

/// <summary>A named group of tables.</summary>
public abstract record Result(string Name)
{
    /// <summary>The tables as <c>results.h5</c> stores them.</summary>
    public abstract IEnumerable<Dataset> Datasets();

    /// <summary>Whether it only tells how the run went, so that runs are not judged by it.</summary>
    internal virtual bool IsAboutRun => false;

    /// <summary>The few numbers that a user came for.</summary>
    internal virtual IEnumerable<Headline> Headlines() => [];

    /// <summary>Leaves out the tables that are absent or empty.</summary>
    private protected static IEnumerable<Dataset> Present(
        params (string Name, string Units, Array? Values, string Axes)[] tables
    ) =>
        tables
            .Where(table => table.Values is { Length: > 0 })
            .Select(table => new Dataset(table.Name, table.Units, table.Values!, table.Axes.Split(' ')));
}

/// <summary>An array of doubles or complex numbers.</summary>
/// <param name="Axes">
/// What each index means: the name of a table in the same group, or a word such as <c>xyz</c>.
/// </param>
public sealed record Dataset(string Name, string Units, Array Values, IReadOnlyList<string> Axes);

/// <summary>The size and cost of a run. Before solving, only what the mesh decides is filled in.</summary>
public sealed record RunSummary(string Method, string Device)
{
    /// <summary>The cells of a volume mesh, absorbing layers included.</summary>
    public long? Cells { get; init; }

    /// <summary>The unknowns of a matrix method.</summary>
    public long? Unknowns { get; init; }

    /// <summary>The time steps of the longest excitation.</summary>
    public long? Steps { get; init; }

    /// <summary>The smallest time step, in seconds.</summary>
    public double? TimeStep { get; init; }

    /// <summary>The wall time spent meshing and preparing the device.</summary>
    public double? SetupSeconds { get; init; }

    /// <summary>The wall time spent solving.</summary>
    public double? SolveSeconds { get; init; }

    /// <summary>The memory that the run was expected to need.</summary>
    public long EstimatedMemoryBytes { get; init; }

    /// <summary>The peak resident memory of the process.</summary>
    public long? PeakMemoryBytes { get; init; }

    /// <summary>Everything that may make a result less trustworthy.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <inheritdoc cref="Findings.WasCutShort"/>
    internal bool WasCutShort { get; init; }

    /// <summary>The method's own facts: numbers, words, and lists or tables of them.</summary>
    public IReadOnlyDictionary<string, object> Details { get; init; } = new Dictionary<string, object>();
}
