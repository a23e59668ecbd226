namespace GpuCem.Solvers;

/// <summary>
/// Moves a mesh of tetrahedra with a design of boxes and polygons. The moved mesh must give each material the volume
/// that the design's own mesh does.
/// </summary>
internal static class MovedTetrahedra
{
    /// <summary>The least share of its volume that a cell must keep.</summary>
    private const double LeastVolume = 0.2;

    public static MeshDraft For(Job job, MeshDraft own) =>
        MeshFrame.Follow(
            job,
            "tetrahedra",
            own,
            () => new Anchor(own, job.Problem),
            anchor => CanMove(anchor) && CanMove(new(own, job.Problem)) ? Move(anchor, new(own, job.Problem)) : null
        );

    private static bool CanMove(Anchor design) =>
        design.Problem.Objects.All(body => body.Shape.Parts().All(part => part is Box or Polygon))
        && Enumerable.Range(0, design.Draft.Count).All(cell => design.Draft.Shape(cell) == ElementShape.Tetrahedron);

    private static MeshDraft? Move(Anchor anchor, Anchor design)
    {
        var first = anchor.Draft;
        if (
            anchor.Problem.Objects.Count != design.Problem.Objects.Count
            || !MeshFrame.HasEnough(first.Count, design.Draft.Count)
            || MovedNodes.Of(first.Nodes, Edges(first), Faces(anchor), Faces(design)) is not { } nodes
        )
        {
            return null;
        }

        var moved = WithMaterialsOf(design.Problem, anchor);
        moved.Nodes.Clear();
        moved.Nodes.AddRange(nodes);
        var (volumes, wanted) = (Volumes(moved), Volumes(design.Draft));
        return
            Enumerable.Range(0, first.Count).All(cell => Volume(moved, cell) > LeastVolume * Volume(first, cell))
            && volumes.Count == wanted.Count
            && wanted.All(each => Math.Abs(volumes.GetValueOrDefault(each.Key) / each.Value - 1) <= 1e-6)
            ? moved
            : null;
    }

    /// <summary>A copy, by way of a checkpoint's form, which names each material by its object.</summary>
    private static MeshDraft WithMaterialsOf(Problem problem, Anchor anchor)
    {
        using var bytes = new MemoryStream();
        MeshDraft.Keep(new(bytes, isLoading: false, ""), anchor.Draft, anchor.Problem.Objects);
        bytes.Position = 0;
        return MeshDraft.Keep(new(bytes, isLoading: true, ""), null, problem.Objects);
    }

    private static (int Low, int High)[] Edges(MeshDraft draft) =>
        [
            .. Enumerable
                .Range(0, draft.Count)
                .Select(cell => draft.Corners(cell).ToArray())
                .SelectMany(corners => from low in corners from high in corners where low < high select (low, high))
                .Distinct(),
        ];

    private static List<FlatFace> Faces(Anchor design)
    {
        static IEnumerable<FlatFace> Of(Shape shape) =>
            shape is Box box && box.FlatAxes().Length > 1
                ? [new([box.Min, box.Max], 0)]
                : ShapeFaces
                    .Of(shape, 0)
                    .Select((outline, face) => new FlatFace(outline, 0) { Holes = ShapeFaces.HolesIn(shape, face) });
        var problem = design.Problem;
        Shape[] shapes =
        [
            Box.Around(design.Draft.Nodes),
            .. problem.Objects.SelectMany(body => body.Shape.Parts()),
            .. problem.Ports.Select(port => port.Region),
            .. problem.Elements.Select(element => element.Region),
            .. problem.Sources.OfType<Dipole>().Select(dipole => Box.Around(dipole.At)),
        ];
        return [.. shapes.SelectMany(Of)];
    }

    private static double Volume(MeshDraft draft, int cell) =>
        Polyhedron.Cell(draft.Nodes, draft.Corners(cell), draft.Shape(cell)).Volume;

    private static Dictionary<string, double> Volumes(MeshDraft draft) =>
        Enumerable
            .Range(0, draft.Count)
            .AggregateBy(
                cell => draft.Materials[draft.Medium(cell)].Name,
                0.0,
                (sum, cell) => sum + Volume(draft, cell)
            )
            .ToDictionary();

    private sealed record Anchor(MeshDraft Draft, Problem Problem);
}
