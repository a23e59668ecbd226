namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// The method's own coordinates, in which the model reaches from −1 to 1 whatever its size and place.
/// </summary>
/// <param name="Unit">Its length of 1, in metres.</param>
internal readonly record struct ModelFrame(Vec3 Center, double Unit)
{
    public Vec3 Inward(Vec3 point) => (point - Center) / Unit;

    public Vec3 Outward(Vec3 point) => Center + Unit * point;
}

/// <summary>All the cells of a problem, in the coordinates of its frame.</summary>
/// <param name="Degree">That of every cell's polynomial.</param>
internal sealed record CurvedSurface(
    ModelFrame Frame,
    IReadOnlyList<Shell> Shells,
    IReadOnlyList<Cell> Cells,
    int Degree
)
{
    private const int FacetsOfCell = 6;

    /// <summary>
    /// A field point is kept this many radii of a cell away from it, since the density jumps at its sides.
    /// </summary>
    private const double Clearance = 0.01;

    public Box Bounds(int shell) =>
        Box.Around(
            Cells.Where(cell => cell.Shell == shell).SelectMany(cell => cell.Facets(2)).SelectMany(facet => facet)
        );

    /// <summary>The nearest point of the cells that come within some of their own radii of a point.</summary>
    public (Cell Cell, CellPoint Foot, bool IsOnSide)? Nearest(Vec3 point, double radii, int? shell = null) =>
        (
            from cell in Cells
            where (shell ?? cell.Shell) == cell.Shell && (point - cell.Center).Length < (1 + radii) * cell.Radius
            let nearest = cell.Nearest(point)
            let distance = (nearest.Foot.At - point).Length
            where distance < radii * cell.Radius
            orderby distance
            select ((Cell, CellPoint, bool)?)(cell, nearest.Foot, nearest.IsOnSide)
        ).FirstOrDefault();

    /// <summary>About the distance in metres from a point in space to the surface.</summary>
    public double Distance(Vec3 point) =>
        Frame.Unit
        * Cells.Min(cell => Math.Max((Frame.Inward(point) - cell.Center).Length - cell.Radius, cell.Radius / 4));

    /// <summary>
    /// Whether a closed shell holds a point: by the side of it that is near, or else by its solid angle.
    /// </summary>
    public bool Holds(int shell, Vec3 point)
    {
        if (!Shells[shell].IsClosed)
        {
            return false;
        }

        if (Nearest(point, 0.05, shell) is (var cell, var foot, var isOnSide) && !(isOnSide && cell.IsAtEdge))
        {
            return (point - foot.At).Dot(foot.Area) < 0;
        }

        var facets = Cells.Where(each => each.Shell == shell).SelectMany(each => each.Facets(FacetsOfCell));
        return facets.Sum(facet => SolidAngle(facet, 1, point) + SolidAngle(facet, 2, point)) > 2 * Math.PI;
    }

    public bool Holds(Vec3 point) => Enumerable.Range(0, Shells.Count).Any(shell => Holds(shell, point));

    /// <summary>A monitor's points in the frame, each moved off the surface if it is all but on it.</summary>
    public Vec3[] Listening(Observer monitor, IEnumerable<Vec3> points, Findings findings)
    {
        Vec3 Lifted(Vec3 point)
        {
            if (Nearest(point, Clearance) is not var (cell, foot, _))
            {
                return point;
            }

            var away = (point - foot.At).Length > 0.01 * Clearance * cell.Radius ? point - foot.At : foot.Area;
            return foot.At + Clearance * cell.Radius * away.Normalized();
        }

        Vec3[] given = [.. points.Select(Frame.Inward)];
        var lifted = Array.ConvertAll(given, Lifted);
        findings.WarnIf(
            !lifted.SequenceEqual(given),
            monitor.Origin,
            $"Monitor '{monitor.Name}' has points on a surface, where the field jumps. They are taken just off it."
        );
        findings.WarnIf(
            lifted.Length > 0 && lifted.All(Holds),
            monitor.Origin,
            $"Monitor '{monitor.Name}' lies inside a body, where there is no field. Move it outside."
        );
        return lifted;
    }

    /// <summary>That of a triangle of a facet, by Van Oosterom and Strackee's formula.</summary>
    private static double SolidAngle(Vec3[] facet, int second, Vec3 point)
    {
        var (a, b, c) = (facet[0] - point, facet[second] - point, facet[second + 1] - point);
        double below = a.Length * b.Length * c.Length + a.Dot(b) * c.Length + b.Dot(c) * a.Length + c.Dot(a) * b.Length;
        return 2 * Math.Atan2(a.Cross(b).Dot(c), below);
    }
}
