namespace GpuCem.Solvers;

/// <summary>
/// Moves a surface mesh with a design. The design's own mesh is the judge: the moved one must have the same areas and
/// fall into as many pieces, which it does not if bodies have met or parted.
/// </summary>
internal static class MovedSurface
{
    /// <summary>How far an area may differ from that in the design's own mesh, where facets stand for curves.</summary>
    private const double FlatSlack = 1e-6,
        CurvedSlack = 0.05;

    /// <param name="own">The design's own mesh.</param>
    /// <param name="faces">The faces that it was made from, by the numbers of their bodies.</param>
    public static SurfaceCells For(Job job, SurfaceCells own, List<FlatFace> faces, IReadOnlyList<Body> bodies) =>
        MeshFrame.Follow(
            job,
            "surface",
            own,
            () => new Anchor(own, faces, bodies),
            anchor => anchor.Bodies.Count == bodies.Count ? Move(anchor, new(own, faces, bodies)) : null
        );

    private static SurfaceCells? Move(Anchor anchor, Anchor design)
    {
        var (first, byOwner) = (anchor.Cells, design.Faces.ToLookup(face => face.Owner));
        List<FlatFace> after =
        [
            .. anchor
                .Faces.GroupBy(face => face.Owner)
                .SelectMany(faces =>
                    faces.Key < design.Bodies.Count && faces.Count() != byOwner[faces.Key].Count()
                        ? Stretched(faces, anchor.Bodies[faces.Key].Shape, design.Bodies[faces.Key].Shape)
                        : byOwner[faces.Key]
                ),
        ];
        if (
            MovedNodes.Of(first.Vertices, [.. MeshEdges.Of(first.Triangles).Keys], anchor.Faces, after) is not { } nodes
        )
        {
            return null;
        }

        var moved = first with { Vertices = nodes };
        bool isCurved = design.Bodies.Any(body => body.Shape.Parts().Any(part => part is Sphere or Cone));
        return
            MeshFrame.HasEnough(moved.Sides.Length, design.Cells.Sides.Length)
            && Shapes(first).Zip(Shapes(moved)).All(pair => KeepsShape(pair.First, pair.Second))
            && HaveSameAreas(moved, design.Cells, isCurved ? CurvedSlack : FlatSlack)
            && Pieces(moved) == Pieces(design.Cells)
            ? moved
            : null;
    }

    /// <summary>The facets of a ball, or of a cylinder along an axis, whose own have changed in number.</summary>
    private static IEnumerable<FlatFace> Stretched(IEnumerable<FlatFace> faces, Shape before, Shape after)
    {
        var (from, to) = (before.Bounds(), after.Bounds());
        Vec3 Place(Vec3 point) =>
            Vec3.Of(axis => to.Min[axis] + (point[axis] - from.Min[axis]) * to.Size[axis] / from.Size[axis]);
        bool scales = (before, after) switch
        {
            (Sphere, Sphere) => true,
            (Cone a, Cone b) => (a.To - a.From).AlignedAxis() is >= 0 and var axis
                && axis == (b.To - b.From).AlignedAxis()
                && Math.Abs(a.FromRadius * b.ToRadius - a.ToRadius * b.FromRadius) <= 1e-9 * a.FromRadius * b.ToRadius,
            _ => false,
        };
        return scales ? faces.Select(face => face.With(Array.ConvertAll(face.Corners, Place), face.Shell)) : [];
    }

    private static IEnumerable<Triangle> Shapes(SurfaceCells cells) =>
        cells
            .Triangles.Chunk(3)
            .Select(each => new Triangle(cells.Vertices[each[0]], cells.Vertices[each[1]], cells.Vertices[each[2]]));

    private static bool KeepsShape(Triangle before, Triangle after) =>
        MeshFrame.AllowsStretch(Math.Sqrt(after.Area / before.Area)) && before.Normal.Dot(after.Normal) > 0;

    private static bool HaveSameAreas(SurfaceCells moved, SurfaceCells own, double slack)
    {
        static Dictionary<SurfaceCells.Side, double> Areas(SurfaceCells cells) =>
            cells
                .Sides.Zip(Shapes(cells))
                .AggregateBy(each => each.First, 0.0, (sum, each) => sum + each.Second.Area)
                .ToDictionary();
        var (first, second) = (Areas(moved), Areas(own));
        return first.Count == second.Count
            && second.All(side => Math.Abs(first.GetValueOrDefault(side.Key) / side.Value - 1) <= slack);
    }

    /// <summary>The connected pieces of the whole surface, and those of its metal.</summary>
    private static (int All, int Metal) Pieces(SurfaceCells cells)
    {
        int Count(Func<int, bool> isCounted)
        {
            var pieces = new DisjointSets(cells.Sides.Length);
            foreach (var corners in MeshEdges.Of(cells.Triangles).Values)
            {
                var counted = corners.Select(corner => corner / 3).Where(isCounted).ToList();
                counted.ForEach(triangle => pieces.Join(triangle, counted[0]));
            }

            return Enumerable.Range(0, cells.Sides.Length).Where(isCounted).DistinctBy(pieces.Find).Count();
        }

        return (Count(_ => true), Count(triangle => cells.Sides[triangle].IsMetal));
    }

    private sealed record Anchor(SurfaceCells Cells, List<FlatFace> Faces, IReadOnlyList<Body> Bodies);
}
