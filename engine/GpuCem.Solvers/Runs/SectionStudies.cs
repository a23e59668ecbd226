namespace GpuCem.Solvers;

/// <summary>What solves a <c>modes</c> monitor, whatever the problem's method.</summary>
internal interface ISectionSolver
{
    /// <summary>Meshes the section and reports its mistakes.</summary>
    ISectionStudy Plan(Job job, ModesMonitor monitor);
}

/// <summary>One meshed section. Its sizes and its picture are those of the mesh as it is refined so far.</summary>
internal interface ISectionStudy
{
    int Cells { get; }

    int Unknowns { get; }

    double Bytes { get; }

    MeshPicture Picture();

    Result Solve();
}

/// <summary>
/// The <c>modes</c> monitors of a problem, which are solved on the host before its method runs. Where the problem asks
/// for nothing else, this is its whole plan.
/// </summary>
internal sealed class SectionStudies(Job job) : IPlan
{
    private readonly List<ISectionStudy> _studies =
    [
        .. from monitor in job.Problem.Monitors.OfType<ModesMonitor>()
        select Registry.All<ISectionSolver>().Single().Plan(job, monitor),
    ];

    /// <summary>Empty until they are solved.</summary>
    public List<Result> Found { get; private set; } = [];

    public RunSummary Summary =>
        job.NewSummary("modes") with
        {
            Cells = _studies.Sum(study => study.Cells),
            Unknowns = _studies.Sum(study => study.Unknowns),
            EstimatedMemoryBytes = Job.ProcessBytes + (long)_studies.Sum(study => study.Bytes),
        };

    public Effort Effort => default;

    /// <summary>Whether a problem has such monitors, and nothing for a method to do.</summary>
    public static bool AreAll(Problem problem) =>
        problem is { Sources: [], Ports: [], Monitors: [_, ..] } && problem.Monitors.All(each => each is ModesMonitor);

    /// <summary>The problem that its method sees.</summary>
    public static Problem Without(Problem problem) =>
        problem.Monitors.Any(each => each is ModesMonitor)
            ? problem with
            {
                Monitors = [.. problem.Monitors.Where(each => each is not ModesMonitor)],
            }
            : problem;

    public IReadOnlyList<MeshPicture> Pictures() => _studies.ConvertAll(study => study.Picture());

    /// <summary>Solves them, unless that is done.</summary>
    public void Find()
    {
        if (Found.Count < _studies.Count)
        {
            job.Timed(() => Found = _studies.ConvertAll(study => study.Solve()));
        }
    }

    /// <summary>What a method would add to <see cref="Found"/>, which is nothing.</summary>
    public Results Solve(Device device) => new(Summary, []);
}
