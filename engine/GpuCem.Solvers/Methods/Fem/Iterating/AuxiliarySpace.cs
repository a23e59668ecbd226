namespace GpuCem.Solvers.Fem;

/// <summary>
/// What relaxation cannot reach, and the preconditioner solves exactly: the first-order functions or, at first order,
/// their gradients, and every function of the cells where relaxation fails. Those are the flat ones, and those of
/// uniaxial layers, whose tensors point all round the complex plane.
/// </summary>
internal sealed class AuxiliarySpace
{
    /// <summary>Relaxation stalls in a cell whose longest edge is more than this many times its shortest.</summary>
    private const double Flattest = 4;

    public AuxiliarySpace(FemModel model)
    {
        var (space, mesh) = (model.Space, model.Mesh);
        bool IsHard(int cell) =>
            mesh.Meshed.IsInLayer(cell) && model.Settings.Absorber == FemAbsorber.Uniaxial
            || mesh.EdgeLengths(cell) is var edges && edges.Max() > Flattest * edges.Min();
        IsExact = new bool[space.Count];
        var hard = mesh.Cells.Where(IsHard).SelectMany(space.Unknowns);
        foreach (int unknown in hard.Where(unknown => unknown != EdgeSpace.OnMetal))
        {
            IsExact[unknown] = true;
        }

        bool IsKept(int unknown) => IsExact[unknown] || space.Order >= 2 && space.Kind(unknown) == FunctionKind.Whitney;
        var kept = Subspace.Of(space.Count, Enumerable.Range(0, space.Count).Where(IsKept));
        var relaxedEdges = space.Edges.Where(edge => edge.Unknown == EdgeSpace.OnMetal || !IsExact[edge.Unknown]);
        Basis =
            space.Order >= 2 ? kept : new(space.Count, [.. kept.Columns, .. Subspace.NodeGradients([.. relaxedEdges])]);
        Pattern = Basis.Project(model.Pattern);
        Fronts = model.Dissection.Fronts(Pattern, Basis);
    }

    /// <summary>Which unknowns are left to it alone, and never relaxed.</summary>
    public bool[] IsExact { get; }

    public Subspace Basis { get; }

    /// <summary>Of the system within it.</summary>
    public SparsePattern Pattern { get; }

    public List<Front> Fronts { get; }
}
