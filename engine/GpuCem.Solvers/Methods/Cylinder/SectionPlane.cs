namespace GpuCem.Solvers.Cylinders;

/// <summary>The plane through the origin that the objects run square to, and their outlines in it.</summary>
internal sealed class SectionPlane
{
    private const double InPlane = 1e-9;

    /// <summary>The first object sets it.</summary>
    public SectionPlane(Problem problem) =>
        Frame = new(
            default,
            problem.Objects.Select(body => AxisOf(body.Shape.Parts().First())).FirstOrDefault() ?? Vec3.Unit(1)
        );

    public AxisFrame Frame { get; }

    public Vec3 Axis => Frame.Z;

    public string Named => $"square to {Vec3.Of(c => Math.Round(Axis[c], 6) + 0)}";

    public Complex Place(Vec3 point) => new(point.Dot(Frame.X), point.Dot(Frame.Y));

    public bool Holds(Vec3 direction) => Math.Abs(direction.Normalized().Dot(Axis)) < InPlane;

    /// <summary>Why a shape has no smooth cross-section, or null.</summary>
    public string? Obstacle(Shape shape) =>
        shape
            .Parts()
            .Select(part =>
                AxisOf(part) is not { } own ? "a shape other than a cylinder, a disk or a polygon of a smooth outline"
                : !Frame.RunsAlong(own)
                || part is Polygon { HasNoThickness: false } prism && !Frame.RunsAlong(prism.Extrusion)
                    ? $"a shape whose cross-section is not {Named}"
                : part is Polygon polygon && Loops(polygon).Exists(SmoothOutline.HasCorners)
                    ? $"an outline with corners (give at least {SmoothOutline.FewestPoints} points along a smooth curve)"
                : null
            )
            .FirstOrDefault(why => why is not null);

    /// <summary>The outline and the holes. A ring that is drawn as one outline with a seam is parted there.</summary>
    public List<List<Complex>> Loops(Polygon polygon)
    {
        double tolerance = 1e-12 * polygon.Bounds().Size.Length;
        List<List<Complex>> loops = [];
        foreach (var given in polygon.Loops())
        {
            List<Complex> path = [];
            foreach (var place in given.Append(given[0]).Select(Place))
            {
                int visited = path.FindIndex(known => (known - place).Magnitude <= tolerance);
                if (visited >= 0)
                {
                    loops.Add(path[visited..]);
                    path.RemoveRange(visited, path.Count - visited);
                }

                path.Add(place);
            }
        }

        return loops.FindAll(loop => loop.Count > 2);
    }

    private static Vec3? AxisOf(Shape shape) =>
        shape switch
        {
            Cone cone when cone.FromRadius == cone.ToRadius => cone.To - cone.From,
            Wire wire => wire.To - wire.From,
            Polygon polygon => polygon.AreaVector(),
            _ => null,
        };
}
