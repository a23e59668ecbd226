namespace GpuCem.Solvers.Fem;

/// <summary>
/// Decides how a model's systems are solved, and what memory that takes. Every member of a team decides alike.
/// </summary>
internal sealed class SolverChoice
{
    /// <summary>
    /// Up to this size CSparse's pivoted LU is used. Beyond it the multifrontal solver is many times faster.
    /// </summary>
    public const int MostForPivoting = 500;

    /// <summary>At orders 2 and 3, larger factors cost more than iterating on a few right-hand sides.</summary>
    private const double MostFactorBytes = 1e9;

    /// <summary>So many unknowns have such factors, and it would take long only to count them.</summary>
    private const int MostUnknownsToCount = 1_000_000;

    private const int FewSides = 4;

    /// <summary>A member's subdomain has at least so many unknowns.</summary>
    private const int FewestToShare = 100;

    private const int ComplexBytes = 2 * sizeof(double);

    private readonly FemModel _model;

    public SolverChoice(FemModel model)
    {
        var (job, solver) = (model.Job, model.Lattice is null ? model.Settings.Solver : FemSolver.Direct);
        _model = model;
        bool prefersToIterate = solver == FemSolver.Auto && model.Space.Order is 2 or 3 && HasFewSides;
        bool skipsDirect = solver == FemSolver.Iterative || prefersToIterate && model.Space.Count > MostUnknownsToCount;
        Fronts = skipsDirect ? [] : model.Lattice?.Matrix.Fronts ?? model.Dissection.Fronts(model.Pattern);
        double factors = skipsDirect ? double.PositiveInfinity : FrontalFactors.Bytes(Fronts);
        double direct =
            factors
            + (double)(ComplexBytes + sizeof(int)) * model.Pattern.Count
            + (2.0 * ComplexBytes + sizeof(int)) * (model.Lattice?.Matrix.Pattern.Count ?? 0);
        Memory = new(direct, 0, direct);
        bool isTooLarge = factors > HostBytes / 2;
        if (solver != FemSolver.Direct && (isTooLarge || prefersToIterate && factors > MostFactorBytes))
        {
            var plan = PlanIteration();
            var memory = plan.Memory(plan.IsDouble);

            // Where most cells need the exact solution anyway, iterating saves too little to pay.
            if (memory.Together < (isTooLarge ? direct : 0.75 * direct))
            {
                (Iteration, Fronts, Memory) = (plan, [], memory);
            }
        }

        job.Findings.Require(
            double.IsFinite(Memory.Together),
            model.Settings.Where("solver"),
            $"The factors of these {model.Space.Count} unknowns are beyond the largest array. "
                + "Use a coarser mesh"
                + (
                    model.Settings.Solver == FemSolver.Direct
                        ? ", or solver = \"iterative\" under [fem]."
                        : " or a smaller domain."
                )
        );
    }

    /// <summary>Null for a direct solution.</summary>
    public IterationPlan? Iteration { get; }

    /// <summary>Those of a direct solution.</summary>
    public List<Front> Fronts { get; }

    public SolverMemory Memory { get; }

    /// <summary>How many members solve each system together.</summary>
    public int Members => Iteration?.Members ?? 1;

    public string Name => Iteration is null ? "direct" : "iterative";

    /// <summary>The memory of the smallest member.</summary>
    private double DeviceBytes => _model.Job.Seat.Members.Min(member => member.MemoryBytes);

    /// <summary>The memory in which direct factors live.</summary>
    private double HostBytes =>
        _model.Job.Seat.Members.Where(member => member.TilesInTime).Select(member => member.MemoryBytes).ToList()
            is [_, ..] hosts
            ? hosts.Min()
            : CpuDevice.Describe().MemoryBytes;

    /// <summary>Whether a factorisation would serve only a few right-hand sides.</summary>
    private bool HasFewSides =>
        !_model.FindsModes
        && !_model.SweepsFast
        && _model.Open.Exterior is null
        && _model.Job.Problem is var problem
        && problem.Ports.Count
            + Math.Min(1, problem.Sources.Count)
            + 2 * problem.Monitors.OfType<MonostaticMonitor>().Sum(radar => (long)radar.Theta.Count * radar.Phi.Count)
            <= FewSides;

    /// <summary>
    /// This member's rows, or null for a direct solution. Every member calls it, once it has its team.
    /// </summary>
    public RowShare? Share()
    {
        var team = _model.Job.Team;
        Span<bool> ways = [Members == 1, Members > 1];
        team.Merge(ways);
        if (ways is [true, true])
        {
            throw new RunFailedException(
                Failure.Unavailable,
                "The machines differ in memory, and so chose different solvers. Set solver under [fem]."
            );
        }

        int[] everywhere =
        [
            .. _model.Terminals.SelectMany(terminal => terminal.Unknowns),
            .. _model.Aperture?.Unknowns ?? [],
        ];
        return Iteration is { Space.IsExact: var isExact }
            ? new(_model.Local, _model.Dissection.InSpace(), isExact, everywhere, Members > 1 ? team : Team.Alone)
            : null;
    }

    /// <summary>
    /// A team solves each system together if it has too few frequencies to divide, or if one would crowd a device.
    /// </summary>
    private IterationPlan PlanIteration()
    {
        var (space, members) = (new AuxiliarySpace(_model), _model.Job.Seat.Members.Count);
        var alone = new IterationPlan(_model, space, 1);

        // Members that round differently would take different numbers of steps on an open boundary.
        bool canShare =
            members > 1
            && !_model.FindsModes
            && _model.Open.Exterior is null
            && _model.Space.Count >= FewestToShare * members;
        bool isWorthIt =
            _model.SweepsFast
            || _model.Frequencies.Length < members
            || alone.Memory(alone.IsDouble).Together > DeviceBytes / 2;
        return canShare && isWorthIt ? new(_model, space, members) : alone;
    }
}
