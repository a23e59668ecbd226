using System.Text;

namespace GpuCem.Solvers;

/// <summary>
/// Writes a problem in Gmsh's geometry language. Everything is cut by everything else, and each piece becomes a
/// physical group. Lengths are in cells from the domain's middle, since the CAD kernel's tolerances are absolute.
/// </summary>
internal sealed class GmshScript
{
    /// <summary>Edges round a circle at the default resolution.</summary>
    private const double EdgesPerTurn = 24;

    /// <summary>How much an edge may grow over its own length, away from a refined object.</summary>
    private const double Growth = 0.35;

    /// <summary>Gmsh's mean edge in a volume, over the size that it is asked for.</summary>
    private const double MeanEdge = 1.3;

    private readonly StringBuilder _text = new();
    private readonly Box _domain;
    private readonly Resolution _resolution;
    private readonly IReadOnlyDictionary<Material, Coat>? _coats;
    private readonly bool _splitsTips;
    private readonly double _largest;
    private int _fields;

    /// <param name="coats">The materials that need not be meshed by their own wavelength.</param>
    /// <param name="margin">What will be swept from the faces of the domain.</param>
    /// <param name="splitsTips">Whether pointed cones are drawn in sectors.</param>
    public GmshScript(
        Problem problem,
        Box domain,
        Resolution resolution,
        Func<TriangleMesh, WeldedSurface> weld,
        IEnumerable<FineSpot>? spots = null,
        IReadOnlyDictionary<Material, Coat>? coats = null,
        SweptMargin? margin = null,
        bool splitsTips = false
    )
    {
        (_domain, _resolution, _coats, _splitsTips) = (domain, resolution, coats, splitsTips);
        _largest = margin?.Sides.Count > 0 ? SweptMargin.TriangleEdge : 1;
        Line($"SetFactory(\"OpenCASCADE\");");
        Line($"Box(1) = {{{Place(domain.Min)}, {Span(domain.Size)}}};");
        foreach (var body in problem.Objects.Where(body => body.Shape.Bounds().Meets(domain)))
        {
            // A tool needs no boolean of its own: it divides space, and each piece is then asked whose it is.
            foreach (var part in body.Shape.Parts().Where(part => part.Bounds().Meets(domain)))
            {
                Add(part, weld);
                Refine(body, part);
            }
        }

        foreach (var spot in spots?.Where(spot => spot.Refines(resolution)) ?? [])
        {
            Refine(new Sphere(spot.At, spot.Radius), spot.Size / MeanEdge);
        }

        foreach (var port in problem.Ports.OfType<ModePort>())
        {
            Add(port.Region, weld);
        }

        _text.Append(
            """
            faces() = Surface{:};
            If (#faces() > 6)
              BooleanFragments{ Volume{:}; Surface{:}; Delete; }{}
            EndIf
            volumes() = Volume{:}; faces() = Surface{:};
            For i In {0 : #volumes() - 1}
              Physical Volume(i + 1) = {volumes(i)};
            EndFor
            For i In {0 : #faces() - 1}
              Physical Surface(i + 1) = {faces(i)};
            EndFor

            """
        );
        Line(
            $"Mesh.CharacteristicLengthMax = {_largest}; Mesh.CharacteristicLengthFromPoints = 0;",
            $"Mesh.OptimizeThreshold = 0.45;"
        );
        if (_fields > 0)
        {
            Line($"Mesh.CharacteristicLengthExtendFromBoundary = 0;");
        }

        if (margin?.Sides.Count > 0)
        {
            // Only the faces that are swept lie outside this box.
            string field = NewField(margin.WithoutSweptFaces());
            Line($"{field}.VIn = 1; {field}.VOut = {_largest};");
        }

        if (_fields > 0)
        {
            Line(
                $"Field[{_fields + 1}] = Min; Field[{_fields + 1}].FieldsList = {{1 : {_fields}}};",
                $"Background Field = {_fields + 1};"
            );
        }

        foreach (int axis in problem.Domain.PeriodicAxes)
        {
            _text.Append(PeriodicScript.Along(axis, domain.Size / Unit));
        }
    }

    /// <summary>Whether it draws a cone in sectors.</summary>
    public bool HasSectors { get; private set; }

    /// <summary>About how many tetrahedra the script gives.</summary>
    public double ExpectedCells => TetrahedraPerCube * (CubesIn(_domain, Unit) + RefinedCubes);

    private static double TetrahedraPerCube => 4.7;

    private double Unit => _resolution.Nominal;

    private double RefinedCubes { get; set; }

    /// <summary>Where a point of the script's mesh lies in the problem.</summary>
    public Vec3 ToProblem(Vec3 node) => _domain.Center + Unit * node;

    public override string ToString() => _text.ToString();

    private static double CubesIn(Box box, double edge) =>
        Math.Max(1, box.Size.X / edge) * Math.Max(1, box.Size.Y / edge) * Math.Max(1, box.Size.Z / edge);

    /// <summary>
    /// Splits an outline that reaches its holes along slits, as a ring's does, at the points that it passes twice.
    /// </summary>
    private static IEnumerable<List<Vec3>> Loops(IReadOnlyList<Vec3> outline)
    {
        var open = new List<Vec3>();
        foreach (var point in outline.Append(outline[0]))
        {
            if (open.IndexOf(point) is >= 0 and int start)
            {
                if (open.Count - start > 2)
                {
                    yield return open[start..];
                }

                open.RemoveRange(start, open.Count - start);
            }

            open.Add(point);
        }
    }

    private void Line(params FormattableString[] parts) =>
        _text.AppendJoin(' ', parts.Select(FormattableString.Invariant)).Append('\n');

    private string Place(Vec3 point) => Span(point - _domain.Center);

    private string Span(Vec3 vector) =>
        FormattableString.Invariant($"{vector.X / Unit:R}, {vector.Y / Unit:R}, {vector.Z / Unit:R}");

    private void Add(Shape shape, Func<TriangleMesh, WeldedSurface> weld)
    {
        switch (shape)
        {
            case Box box when box.FlatAxes().Length > 0:
                Add(box.AsPolygon() with { Extrusion = default }, weld);
                return;
            case TriangleMesh { Faces.Count: > 0 } drawn:
                AddFacets(drawn.Vertices, drawn.Faces);
                return;
            case TriangleMesh mesh:
                AddFacets(weld(mesh).Vertices, weld(mesh).Triangles.Chunk(3));
                return;
            case Box box:
                Line($"v = newv; Box(v) = {{{Place(box.Min)}, {Span(box.Size)}}};");
                break;
            case Sphere sphere:
                Line($"v = newv; Sphere(v) = {{{Place(sphere.Center)}, {sphere.Radius / Unit:R}}};");
                break;
            case Cone cone when cone.FromRadius == cone.ToRadius:
                Line(
                    $"v = newv; Cylinder(v) = {{{Place(cone.From)}, {Span(cone.To - cone.From)},",
                    $"{cone.FromRadius / Unit:R}}};"
                );
                break;
            case Cone cone when _splitsTips && IsPointed(cone):
                AddSectors(cone);
                HasSectors = true;
                return;
            case Cone cone:
                Line(
                    $"v = newv; Cone(v) = {{{Place(cone.From)}, {Span(cone.To - cone.From)},",
                    $"{cone.FromRadius / Unit:R}, {cone.ToRadius / Unit:R}}};"
                );
                break;
            case Polygon polygon:
                AddPolygon(polygon);
                break;
        }

        ClipToDomain(shape);
    }

    /// <summary>Whether a cone ends in an apex, or in a flat that is too small for a ring of triangles.</summary>
    private bool IsPointed(Cone cone) =>
        4 * Math.Min(cone.FromRadius, cone.ToRadius) < Math.Min(Unit, Math.Max(cone.FromRadius, cone.ToRadius));

    /// <summary>Gmsh often never finishes a face that closes round an apex, and meshes a third of one well.</summary>
    private void AddSectors(Cone cone)
    {
        const int Sectors = 3;
        for (int sector = 0; sector < Sectors; sector++)
        {
            Line(
                $"v = newv; Cone(v) = {{{Place(cone.From)}, {Span(cone.To - cone.From)},",
                $"{cone.FromRadius / Unit:R}, {cone.ToRadius / Unit:R}, 2 * Pi / {Sectors}}};",
                $"Rotate {{{{{Span(cone.To - cone.From)}}}, {{{Place(cone.From)}}}, {sector} * 2 * Pi / {Sectors}}}",
                $"{{ Volume{{v}}; }}"
            );
            ClipToDomain(cone);
        }
    }

    /// <summary>Cuts off what the entity that was drawn last has outside the domain.</summary>
    private void ClipToDomain(Shape shape)
    {
        var loose = _domain.Grown(1e-9 * Unit);
        if (!shape.Bounds().Corners().All(loose.Contains))
        {
            Line(
                $"BooleanIntersection{{ {(Solid.IsSheet(shape) ? "Surface{s}" : "Volume{v}")}; Delete; }}",
                $"{{ Volume{{1}}; }}"
            );
        }
    }

    private void AddPolygon(Polygon polygon)
    {
        var loops = Loops(polygon.Points).OrderByDescending(loop => new Polygon(loop).AreaVector().Length).ToList();
        var normal = polygon.AreaVector();
        loops.AddRange(
            polygon.Holes.Select(hole =>
                (new Polygon(hole).AreaVector().Dot(normal) > 0 ? hole.Reverse() : hole).ToList()
            )
        );
        foreach (var (index, loop) in loops.Index())
        {
            // A hole runs against the outline, and Gmsh wants all loops in one sense.
            AddPoints(index == 0 ? loop : loop.AsEnumerable().Reverse());
            for (int i = 0; i < loop.Count; i++)
            {
                Line($"Line(c + {i}) = {{p + {i}, p + {(i + 1) % loop.Count}}};");
            }

            Line($"l{index} = newll; Curve Loop(l{index}) = {{c : c + {loop.Count - 1}}};");
        }

        Line($"s = news; Plane Surface(s) = {{{string.Join(", ", loops.Select((_, index) => $"l{index}"))}}};");
        if (polygon.Extrusion != default)
        {
            Line($"e() = Extrude {{{Span(polygon.Extrusion)}}} {{ Surface{{s}}; }}; v = e(1);");
        }
    }

    /// <summary>Loose facets are enough: where they close, they cut a volume out of the domain.</summary>
    private void AddFacets(IEnumerable<Vec3> vertices, IEnumerable<int[]> faces)
    {
        AddPoints(vertices);
        var edges = new Dictionary<(int, int), int>();
        int Edge(int from, int to)
        {
            var ends = (Math.Min(from, to), Math.Max(from, to));
            if (edges.TryAdd(ends, edges.Count))
            {
                Line($"Line(c + {edges[ends]}) = {{p + {from}, p + {to}}};");
            }

            return edges[ends];
        }

        foreach (int[] corners in faces)
        {
            string[] sides =
            [
                .. corners.Select((corner, i) => $"c + {Edge(corner, corners[(i + 1) % corners.Length])}"),
            ];
            Line($"l = newll; Curve Loop(l) = {{{string.Join(", ", sides)}}};", $"s = news; Plane Surface(s) = {{l}};");
        }
    }

    private void AddPoints(IEnumerable<Vec3> points)
    {
        Line($"p = newp; c = newl;");
        foreach (var (i, point) in points.Index())
        {
            Line($"Point(p + {i}) = {{{Place(point)}}};");
        }
    }

    /// <summary>Shortens the edges in and round a body, for its own cell, its material and its curvature.</summary>
    private void Refine(Body body, Shape part)
    {
        double radius = part switch
        {
            Sphere sphere => sphere.Radius,
            Cone cone => Math.Max(cone.FromRadius, cone.ToRadius),
            _ => double.PositiveInfinity,
        };
        double edge = Math.Min(
            body.Cell ?? _resolution.Refinement * 2 * Math.PI * radius / EdgesPerTurn,
            EdgeIn(body.Material, radius)
        );
        var (whole, own) = (body.Shape.Bounds(), part.Bounds());
        bool isWithin = own.Corners().All(whole.Contains);
        Refine(isWithin ? part : new Box(whole.Clamp(own.Min), whole.Clamp(own.Max)), edge);
        if (isWithin && part is Cone tapered && _coats?.ContainsKey(body.Material) == true)
        {
            RefineTaper(tapered, body.Material);
        }
    }

    /// <summary>A coat's edge is never shorter than that in the bulk of its material.</summary>
    private double EdgeIn(Material material, double radius) =>
        Math.Max(_resolution.CellIn(material), _coats?.GetValueOrDefault(material)?.EdgeRound(radius) ?? 0);

    /// <summary>Shortens a coat's edges towards a cone's narrow end, wherever the radius has halved.</summary>
    private void RefineTaper(Cone cone, Material coat)
    {
        var (wide, narrow) = cone.FromRadius > cone.ToRadius ? (cone.From, cone.To) : (cone.To, cone.From);
        var (most, least) = (Math.Max(cone.FromRadius, cone.ToRadius), Math.Min(cone.FromRadius, cone.ToRadius));
        for (double radius = most / 2; radius > least && EdgeIn(coat, 2 * radius) > EdgeIn(coat, least); radius /= 2)
        {
            var from = narrow + (radius - least) / (most - least) * (wide - narrow);
            Refine(new Cone(from, narrow, radius, least), EdgeIn(coat, radius));
        }
    }

    private void Refine(Shape shape, double edge)
    {
        if (edge >= Unit)
        {
            return;
        }

        var bounds = shape.Bounds().Grown(1e-3 * edge);
        RefinedCubes += CubesIn(new(_domain.Clamp(bounds.Min), _domain.Clamp(bounds.Max)), edge);
        string field = NewField(bounds, isBall: shape is Sphere);
        double reach = (_largest - edge / Unit) / Growth;
        Line($"{field}.VIn = {edge / Unit:R}; {field}.VOut = {_largest}; {field}.Thickness = {reach:R};");
    }

    /// <summary>Starts a field of sizes in a box or in its ball, and returns its name.</summary>
    private string NewField(Box bounds, bool isBall = false)
    {
        string field = $"Field[{++_fields}]";
        var (min, max) = ((bounds.Min - _domain.Center) / Unit, (bounds.Max - _domain.Center) / Unit);
        if (isBall)
        {
            var center = 0.5 * (min + max);
            Line(
                $"{field} = Ball; {field}.XCenter = {center.X:R}; {field}.YCenter = {center.Y:R};",
                $"{field}.ZCenter = {center.Z:R}; {field}.Radius = {max.X - center.X:R};"
            );
        }
        else
        {
            Line(
                $"{field} = Box; {field}.XMin = {min.X:R}; {field}.YMin = {min.Y:R}; {field}.ZMin = {min.Z:R};",
                $"{field}.XMax = {max.X:R}; {field}.YMax = {max.Y:R}; {field}.ZMax = {max.Z:R};"
            );
        }

        return field;
    }
}
