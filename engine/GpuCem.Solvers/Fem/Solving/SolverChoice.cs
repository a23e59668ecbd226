namespace GpuCem.Solvers.Fem;

/// <summary>Decides how a model's systems are solved, and what memory that takes.</summary>
internal sealed class SolverChoice
{
    /// <summary>Up to this size CSparse's pivoted LU is used. Beyond it the multifrontal solver is many times faster.</summary>
    public const int MostForPivoting = 500;

    /// <summary>The Krylov vectors that GMRES keeps.</summary>
    public const int Restart = 80;

    /// <summary>At second order, larger factors than this cost more than the iterations.</summary>
    private const double MostFactorBytes = 1e9;

    private const int ComplexBytes = 2 * sizeof(double);

    public SolverChoice(FemModel model)
    {
        var (space, solver) = (model.Space, model.Settings.Solver);
        double limit = Math.Min(space.Order == 2 ? MostFactorBytes : double.MaxValue, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0);
        var fronts = solver == FemSolver.Iterative ? null : model.Dissection.Fronts(model.Pattern);
        if (fronts is null || solver == FemSolver.Auto && FrontalFactors.Bytes(fronts) > limit)
        {
            Coarse = space.Order == 2 ? Subspace.Of(space.Count, Enumerable.Range(0, space.Count).Where(unknown => space.Kind(unknown) == FunctionKind.Whitney))
                : new(space.Count, Subspace.NodeGradients([.. space.Edges]));
            fronts = model.Dissection.Fronts(Coarse.Project(model.Pattern, null).Pattern, Coarse);
        }

        Fronts = fronts;
        double onDevice = Coarse is null ? 0 : model.Pattern.Count * (2.0 * model.Job.RealSize + sizeof(int)) + 2.0 * model.Job.RealSize * (Restart + 10) * space.Count;
        Bytes = FrontalFactors.Bytes(fronts) + (double)ComplexBytes * model.Pattern.Count + onDevice;
    }

    /// <summary>The preconditioner's coarse space, or null for a direct solution.</summary>
    public Subspace? Coarse { get; }

    /// <summary>Of the whole system, or of its coarse part.</summary>
    public List<Front> Fronts { get; }

    public double Bytes { get; }

    public string Name => Coarse is null ? "direct" : "iterative";
}
