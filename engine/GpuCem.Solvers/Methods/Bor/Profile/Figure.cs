namespace GpuCem.Solvers.Bor;

/// <summary>A shape as it cuts the half-plane.</summary>
/// <param name="Curves">They hold its outline, and may hold more.</param>
/// <param name="Covers">Whether a place lies in the solid, or on the sheet.</param>
internal sealed record Figure(List<Generatrix> Curves, Func<Complex, bool> Covers, bool IsSheet);

/// <summary>Draws shapes in the half-plane of an axis.</summary>
/// <param name="tolerance">Places closer than this are one.</param>
/// <param name="smoothAngle">As in <see cref="BorSettings"/>.</param>
internal sealed class Draughtsman(AxisFrame axis, double tolerance, double smoothAngle)
{
    /// <summary>An axis that was typed, or read from a file, may miss by this many tolerances.</summary>
    private const double OffAxis = 10;

    public bool IsOnAxis(Vec3 point) => axis.Place(point).Real < OffAxis * tolerance;

    /// <summary>The three sides of a box at any angle, or null for another shape.</summary>
    public static (Vec3 Corner, Vec3[] Sides)? Brick(Shape shape) =>
        (shape is Box box ? box.AsPolygon() : shape) is Polygon { Points: [var a, var b, var c, var d] } polygon
        && polygon is { HasNoThickness: false, Holes: [] }
        && (a + c - b - d).Length < 1e-9 * (c - a).Length
            ? (a, [b - a, d - a, polygon.Extrusion])
            : null;

    /// <summary>Null if it is no body of revolution about the axis.</summary>
    public Figure? Draw(Shape shape) =>
        shape switch
        {
            Sphere ball when IsOnAxis(ball.Center) => Of([Generatrix.HalfCircle(Height(ball.Center), ball.Radius)]),
            Cone cone when IsOnAxis(cone.From) && IsOnAxis(cone.To) => Frustum(
                new(cone.FromRadius, Height(cone.From)),
                new(cone.ToRadius, Height(cone.To))
            ),
            Wire wire => Draw(new Cylinder(wire.From, wire.To, wire.Radius)),
            Polygon polygon => Disk(polygon),
            TriangleMesh mesh when RingedSurface.Chains(mesh, axis) is { } chains => Of(
                [.. chains.SelectMany(chain => SmoothRuns.Through(chain, smoothAngle))],
                mesh.IsSheet
            ),
            Combination cut => Cut(cut),
            _ => null,
        };

    /// <summary>The solid between two rims.</summary>
    public Figure Frustum(Complex from, Complex to) =>
        Of(Lines(new(0, from.Imaginary), from, to, new(0, to.Imaginary)));

    private static List<Generatrix> Lines(params Complex[] points) =>
        [
            .. from side in points.Zip(points.Skip(1))
            where side.First != side.Second && side.First.Real + side.Second.Real > 0
            select Generatrix.Line(side.First, side.Second),
        ];

    private double Height(Vec3 point) => axis.Place(point).Imaginary;

    private Figure Of(List<Generatrix> curves, bool isSheet = false) =>
        new(
            curves,
            isSheet
                ? place => curves.Exists(curve => curve.Passes(place, tolerance))
                : place => curves.Sum(curve => curve.RadiiAt(place.Imaginary).Count(r => r > place.Real)) % 2 == 1,
            isSheet
        );

    private Figure? Disk(Polygon polygon)
    {
        var rings = RingedSurface.Rings([.. polygon.Loops().SelectMany(loop => loop)], axis)?.Rings;
        if (
            rings is not { Count: 1 or 2 }
            || !axis.RunsAlong(polygon.AreaVector())
            || !polygon.HasNoThickness && !axis.RunsAlong(polygon.Extrusion)
        )
        {
            return null;
        }

        var outer = rings[^1].At;
        var inner = new Complex(rings.Count == 2 ? rings[0].At.Real : 0, outer.Imaginary);
        var up = new Complex(0, polygon.Extrusion.Dot(axis.Z));
        double area = polygon.AreaVector().Length - polygon.Holes.Sum(hole => new Polygon(hole).AreaVector().Length);
        return !RingedSurface.IsWhole(area, inner, outer) ? null
            : polygon.HasNoThickness ? Of(Lines(inner, outer), isSheet: true)
            : Of(Lines(inner, outer, outer + up, inner + up, inner));
    }

    private Figure? Cut(Combination cut)
    {
        if (Draw(cut.Blank) is not { } blank)
        {
            return null;
        }

        double widest = blank.Curves.Max(curve => curve.Widest);
        var tools = cut.Tools.Select(tool => Draw(tool) ?? Slab(tool, widest)).OfType<Figure>().ToList();
        return tools.Count < cut.Tools.Count
            ? null
            : new(
                [.. blank.Curves, .. tools.SelectMany(tool => tool.Curves)],
                place => blank.Covers(place) && tools.Exists(tool => tool.Covers(place)) == cut.KeepsInside,
                blank.IsSheet
            );
    }

    /// <summary>A box that reaches beyond a radius on all sides cuts as a wide cylinder does.</summary>
    private Figure? Slab(Shape tool, double radius)
    {
        if (Brick(tool) is not var (corner, sides) || Array.FindAll(sides, axis.RunsAlong) is not [var along])
        {
            return null;
        }

        bool Spans(Vec3 side) =>
            (axis.Origin - corner).Dot(side.Normalized()) is var depth
            && Math.Abs(side.Normalized().Dot(axis.Z)) < 1e-6
            && Math.Min(depth, side.Length - depth) > radius - tolerance;
        return sides.Count(Spans) == 2
            ? Frustum(new(2 * radius, Height(corner)), new(2 * radius, Height(corner + along)))
            : null;
    }
}
