namespace GpuCem.Solvers.Nystrom;

/// <summary>The exact surfaces of a problem's objects, and those of its mesh file.</summary>
internal static class BodyShells
{
    /// <summary>A profile that turns by this many degrees has a corner.</summary>
    private const double CornerDegrees = 16;

    /// <summary>Each flat face is at least one cell, so a faceted curve is far better solved by <c>mom</c>.</summary>
    private const int MostCorners = 64,
        MostTriangles = 2000;

    /// <summary>Why an object cannot be cut into cells, if it cannot.</summary>
    public static string? Obstacle(Body body) =>
        body.Shape switch
        {
            _ when body.Material.IsVacuum => "an object of vacuum (draw what is left, or give a mesh file)",
            Combination => "a shape that is cut by others (give it as a mesh file of curved faces)",
            Polygon { Holes.Count: > 0 } => "a polygon with holes (give it as a mesh file)",
            Polygon { Points.Count: > MostCorners } polygon when AsDisk(polygon) is null =>
                $"a polygon of more than {MostCorners} corners (give it as a mesh file of curved faces)",
            TriangleMesh { Triangles.Count: > 3 * MostTriangles } mesh when AsTurned(mesh) is null =>
                $"a surface of more than {MostTriangles} flat triangles (give it as a mesh file of curved faces)",
            _ => null,
        };

    public static IEnumerable<Shell> Of(Body body, CellSize size) =>
        from part in Parts(body.Shape, size)
        select new Shell(body.Name, body.Origin, part.IsClosed, part.Patches);

    /// <summary>The faces of <c>[mesh] file</c> that are not vacuum. Groups that join are one shell.</summary>
    public static IEnumerable<Shell> Of(MeshSettings settings, CellSize size, Findings findings)
    {
        if (settings.File is not { } mesh)
        {
            return [];
        }

        var blocks = ReadySurfaces
            .Materials(mesh, settings, findings)
            .FindAll(each => each.Material is { IsVacuum: false });
        findings.Require(
            blocks.TrueForAll(each => !each.Block.IsVolume && GmshFaces.Order(each.Block) is not null),
            settings.Where("file"),
            "This method takes faces with all their nodes, and no volumes. Mesh the surface alone, "
                + "as by gmsh -2 -order 5, and leave Mesh.SecondOrderIncomplete at 0."
        );
        findings.ThrowIfRefused();
        var faces = blocks.SelectMany(each => GmshFaces.Of(mesh, each.Block));
        string name = string.Join(", ", blocks.Select(each => each.Region!.Group).Distinct());
        return from part in Joined(faces, isSheet: false, size)
            select new Shell(name, settings.Where("file"), part.IsClosed, part.Patches);
    }

    private static IEnumerable<(bool IsClosed, IEnumerable<Patch> Patches)> Parts(Shape shape, CellSize size)
    {
        bool isSheet = shape.HasNoThickness;
        (bool, IEnumerable<Patch>) Turned(AxisFrame axis, IEnumerable<Generatrix> profile) =>
            (!isSheet, TurnedPatches.Of(axis, [.. profile], isSheet, size));
        switch (shape)
        {
            case Sphere sphere:
                int count = size.Count(Math.PI / 2 * sphere.Radius);
                return [(true, Enumerable.Range(0, 6).SelectMany(face => Sixth(sphere, face).Cut(count, count)))];
            case Box box:
                var prism = box.AsPolygon();
                return Parts(isSheet ? prism with { Extrusion = default } : prism, size);
            case Polygon polygon when AsDisk(polygon) is { } disk:
                var normal = new AxisFrame(disk.Center, polygon.AreaVector());
                var middle = new Complex(0, normal.Place(disk.Center).Imaginary);
                return isSheet
                    ? [Turned(normal, [Generatrix.Line(middle, middle + disk.Radius)])]
                    : Parts(new Cylinder(disk.Center, disk.Center + polygon.Extrusion, disk.Radius), size);
            case Polygon polygon:
                return Joined(Faces(polygon), isSheet, size);
            case Cone cone:
                var line = new AxisFrame(cone.From, cone.To - cone.From);
                Complex At(Vec3 end, double radius) => new(radius, line.Place(end).Imaginary);
                Complex[] corners =
                [
                    At(cone.From, 0),
                    At(cone.From, cone.FromRadius),
                    At(cone.To, cone.ToRadius),
                    At(cone.To, 0),
                ];
                return [Turned(line, corners.Distinct().Zip(corners.Distinct().Skip(1), Generatrix.Line))];
            case TriangleMesh mesh when AsTurned(mesh) is var (axis, chains):
                return chains.Select(chain => Turned(axis, SmoothRuns.Through(chain, CornerDegrees)));
            default:
                return Joined(Faces((TriangleMesh)shape), isSheet, size);
        }
    }

    private static IEnumerable<(bool IsClosed, IEnumerable<Patch> Patches)> Joined(
        IEnumerable<Face> faces,
        bool isSheet,
        CellSize size
    ) => FaceShells.Of(faces, isSheet).Select(part => (part.IsClosed, part.Patches.SelectMany(size.Cut)));

    /// <summary>A face of a cube, blown up onto a sphere so that equal steps are equal angles.</summary>
    private static Patch Sixth(Sphere sphere, int face)
    {
        double sign = face < 3 ? 1 : -1;
        var (outwards, first, second) = (
            sign * Vec3.Unit(face % 3),
            Vec3.Unit((face + 1) % 3),
            Vec3.Unit((face + 2) % 3)
        );
        Vec3 OnCube(double s, double t) =>
            outwards + double.TanPi((s - 0.5) / 2) * first + sign * double.TanPi((t - 0.5) / 2) * second;
        return new((s, t) => sphere.Center + sphere.Radius * OnCube(s, t).Normalized(), null, Sides.None);
    }

    /// <summary>The circle of a regular polygon of many sides, unless it is swept at a slant.</summary>
    private static Sphere? AsDisk(Polygon polygon)
    {
        var middle = polygon.Points.Aggregate((a, b) => a + b) / polygon.Points.Count;
        double radius = (polygon.Points[0] - middle).Length;
        double side = 2 * radius * double.SinPi(1.0 / polygon.Points.Count);
        bool isRegular = polygon
            .Sides()
            .All(each =>
                Math.Abs((each.From - middle).Length - radius) + Math.Abs((each.To - each.From).Length - side)
                < 1e-6 * radius
            );
        bool isUpright = polygon.AreaVector().Normalized().Cross(polygon.Extrusion).Length <= 1e-9 * radius;
        return polygon.Points.Count > MostCorners && isRegular && isUpright ? new(middle, radius) : null;
    }

    private static (AxisFrame Axis, List<List<Complex>> Chains)? AsTurned(TriangleMesh mesh)
    {
        foreach (var axis in RingedSurface.Axes(mesh.Vertices))
        {
            if (RingedSurface.Chains(mesh, axis) is { } chains)
            {
                return (axis, chains);
            }
        }

        return null;
    }

    private static IEnumerable<Face> Faces(Polygon polygon)
    {
        var sweep = polygon.Extrusion;
        Vec3[] outline = [.. polygon.Points.Distinct()];
        var walls = new Polygon(outline)
            .Sides()
            .Select(side => Face.Flat(side.From, side.To, side.To + sweep, side.From + sweep));
        return sweep == default
            ? Faces(outline)
            : [.. Faces(outline), .. walls, .. Faces([.. outline.Select(point => point + sweep)])];
    }

    private static IEnumerable<Face> Faces(TriangleMesh mesh) =>
        (mesh.Faces.Count > 0 ? mesh.Faces : mesh.Triangles.Chunk(3)).SelectMany(face =>
            Faces([.. face.Select(corner => mesh.Vertices[corner])])
        );

    /// <summary>A convex quadrilateral stays whole. Any other outline is split into triangles.</summary>
    private static IEnumerable<Face> Faces(Vec3[] outline)
    {
        var normal = new Polygon(outline).AreaVector();
        bool TurnsLeft(int i) =>
            (outline[(i + 1) % 4] - outline[i]).Cross(outline[(i + 2) % 4] - outline[i]).Dot(normal)
            > 0.02 * normal.Dot(normal);
        if (outline.Length == 4 && Enumerable.Range(0, 4).All(TurnsLeft))
        {
            return [Face.Flat(outline)];
        }

        List<int> triangles = [];
        Triangulation.Split([.. Enumerable.Range(0, outline.Length)], [.. outline], triangles, null);
        return from corners in triangles.Select(corner => outline[corner]).Chunk(3)
            where new Polygon(corners).AreaVector().Length > 1e-12 * normal.Length
            select Face.Flat(corners);
    }
}
