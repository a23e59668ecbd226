namespace GpuCem.Solvers.Fem;

/// <summary>How an iterative solution is divided and in what precision, and the memory that it takes.</summary>
internal sealed class IterationPlan
{
    /// <summary>Below so many unknowns single precision saves nothing that matters.</summary>
    private const int FewestForSingle = 20_000;

    /// <summary>
    /// Gradients are (kh)² times weaker than curls, so single precision needs k times the smallest cell to reach this.
    /// </summary>
    private const double SmallestPhase = 0.005;

    /// <summary>The vectors on the device besides those of the Krylov basis.</summary>
    private const int WorkVectors = 12;

    private readonly FemModel _model;

    /// <param name="members">Those that solve each system together, or 1.</param>
    public IterationPlan(FemModel model, AuxiliarySpace space, int members)
    {
        (_model, Space, Members, Tree) = (model, space, members, new(space.Fronts, members));
        double lowest = model.Frequencies.Append(model.Job.Band.High).Min();
        IsMixed =
            model.Job.IsDouble
            && model.Job.Problem.Solver.Precision is null
            && model.Space.Order >= 2
            && model.Space.Count >= FewestForSingle
            && Term.Wavenumber(lowest) * model.Mesh.Cells.Min(model.Mesh.Volume.MeanEdge) >= SmallestPhase;
    }

    public AuxiliarySpace Space { get; }

    public int Members { get; }

    public FrontTree Tree { get; }

    /// <summary>Whether a run in double precision first tries to iterate in single.</summary>
    public bool IsMixed { get; }

    public bool IsDouble => _model.Job.IsDouble && !IsMixed;

    /// <summary>
    /// The Krylov vectors that GMRES keeps. In single precision it is flexible, and keeps each twice.
    /// </summary>
    public static int Restart(bool isDouble) => isDouble ? 60 : 50;

    /// <summary>What the member with the most work needs.</summary>
    public SolverMemory Memory(bool isDouble)
    {
        var members = Enumerable.Range(0, Members);
        int realSize = isDouble ? sizeof(double) : sizeof(float);
        double factors = members.Max(member => DeviceFactors.Bytes(Tree, member, realSize));
        double rows = (2.0 * realSize + sizeof(int)) * _model.Local.Count / Members;
        double vectors =
            2.0 * realSize * ((isDouble ? 1 : 2) * Restart(isDouble) + WorkVectors) * _model.Space.Count / Members;
        double aperture = 2.0 * realSize * Math.Pow(_model.Aperture?.Unknowns.Length ?? 0, 2);
        double indices = sizeof(int) * (Space.Pattern.Count + Space.Fronts.Sum(front => (double)front.Unknowns.Length));
        double factoring =
            members.Max(member => Elimination.Bytes(Tree, member)) + 2.0 * sizeof(double) * Space.Pattern.Count;

        // The rows and the vectors are made once the factorisation has given its room back.
        double iterating = rows + vectors + aperture;
        return new(indices + factoring, factors + iterating, indices + factors + Math.Max(factoring, iterating));
    }
}

/// <summary>The bytes of a solver on the host and on the device, and in all where the two are one.</summary>
internal readonly record struct SolverMemory(double Host, double Device, double Together);
