namespace GpuCem.Solvers.Fem;

/// <summary>Decides how a model's systems are solved, and what memory that takes.</summary>
internal sealed class SolverChoice
{
    /// <summary>
    /// Up to this size CSparse's pivoted LU is used. Beyond it the multifrontal solver is many times faster.
    /// </summary>
    public const int MostForPivoting = 500;

    /// <summary>The Krylov vectors that GMRES keeps.</summary>
    public const int Restart = 60;

    /// <summary>At second order, factors beyond this size cost more than iterating on a few right-hand sides.</summary>
    private const double MostFactorBytes = 1e9;

    private const int FewSides = 4;

    /// <summary>Relaxation stalls in a cell whose longest edge is more than this many times its shortest.</summary>
    private const double Flattest = 4;

    private const int ComplexBytes = 2 * sizeof(double);

    private readonly FemModel _model;

    public SolverChoice(FemModel model)
    {
        var (job, solver) = (model.Job, model.Lattice is null ? model.Settings.Solver : FemSolver.Direct);
        _model = model;
        Fronts =
            solver == FemSolver.Iterative ? [] : model.Lattice?.Matrix.Fronts ?? model.Dissection.Fronts(model.Pattern);
        Bytes = solver == FemSolver.Iterative ? double.PositiveInfinity : FrontalFactors.Bytes(Fronts);
        bool isTooLarge =
            Bytes > (job.Device.IsGpu ? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes : job.Device.MemoryBytes) / 2.0;
        if (
            solver != FemSolver.Direct
            && (isTooLarge || Bytes > MostFactorBytes && model.Space.Order == 2 && HasFewSides)
        )
        {
            var (coarse, isExact) = Coarsen();
            var projected = coarse.Project(model.Pattern);
            var fronts = model.Dissection.Fronts(projected, coarse);
            double onDevice =
                model.Pattern.Count * (2.0 * job.RealSize + sizeof(int))
                + 2.0 * job.RealSize * (Restart + 10) * model.Space.Count;
            double bytes = FrontalFactors.Bytes(fronts) + sizeof(int) * (double)projected.Count + onDevice;

            // Where most cells need the exact solution anyway, iterating saves too little to pay.
            if (bytes < (isTooLarge ? Bytes : 0.75 * Bytes))
            {
                (Coarse, Fronts, Bytes) = (new(coarse, projected, isExact), fronts, bytes);
            }
        }

        job.Findings.Require(
            double.IsFinite(Bytes),
            model.Settings.Where("solver"),
            $"The factors of these {model.Space.Count} unknowns are beyond the largest array. "
                + "Use a coarser mesh"
                + (
                    model.Settings.Solver == FemSolver.Direct
                        ? ", or solver = \"iterative\" under [fem]."
                        : " or a smaller domain."
                )
        );
        Bytes += (double)ComplexBytes * model.Pattern.Count;
        Bytes += (2.0 * ComplexBytes + sizeof(int)) * (model.Lattice?.Matrix.Pattern.Count ?? 0);
    }

    /// <summary>The preconditioner's coarse space, or null for a direct solution.</summary>
    public CoarseSpace? Coarse { get; }

    /// <summary>Of the whole system, or of its coarse part.</summary>
    public List<Front> Fronts { get; }

    public double Bytes { get; }

    public string Name => Coarse is null ? "direct" : "iterative";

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
    /// What relaxation cannot reach: the first-order functions or, at first order, their gradients, and every function
    /// of the cells where it fails. Those are the flat ones, and those of uniaxial layers, whose tensors point all
    /// round the complex plane.
    /// </summary>
    private (Subspace Coarse, bool[] IsExact) Coarsen()
    {
        var (space, mesh) = (_model.Space, _model.Mesh);
        bool IsHard(int cell) =>
            mesh.Meshed.IsInLayer(cell) && _model.Settings.Absorber == FemAbsorber.Uniaxial
            || mesh.EdgeLengths(cell) is var edges && edges.Max() > Flattest * edges.Min();
        var isExact = new bool[space.Count];
        foreach (
            int unknown in mesh
                .Cells.Where(IsHard)
                .SelectMany(space.Unknowns)
                .Where(unknown => unknown != EdgeSpace.OnMetal)
        )
        {
            isExact[unknown] = true;
        }

        var kept = Subspace.Of(
            space.Count,
            Enumerable
                .Range(0, space.Count)
                .Where(unknown => isExact[unknown] || space.Order == 2 && space.Kind(unknown) == FunctionKind.Whitney)
        );
        return (
            space.Order == 2
                ? kept
                : new(
                    space.Count,
                    [
                        .. kept.Columns,
                        .. Subspace.NodeGradients([
                            .. space.Edges.Where(edge => edge.Unknown == EdgeSpace.OnMetal || !isExact[edge.Unknown]),
                        ]),
                    ]
                ),
            isExact
        );
    }
}
