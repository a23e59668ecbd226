namespace GpuCem.Solvers;

/// <summary>
/// Meshes the surfaces of a problem's bodies, which may touch or overlap. Their faces are cut against each other and
/// filled with triangles, and a triangle is kept if it lies on a sheet or has different materials on its two sides.
/// </summary>
internal sealed class SurfaceMesher
{
    /// <summary>Points closer than this share of the model's size are one.</summary>
    private const double WeldShare = 2e-7;

    /// <summary>The materials beside a triangle are looked up this many tolerances away from it.</summary>
    private const double SideStep = 3;

    /// <summary>What a triangle costs at the least, in the mesh and in any method's tables.</summary>
    private const double BytesPerTriangle = 3000;

    /// <summary>A loft or a body of revolution with more faces than this stands for a curved surface.</summary>
    private const int MostFlatFaces = 20;

    private readonly Job _job;
    private readonly Band _band;
    private readonly IReadOnlyList<Body> _bodies;
    private readonly EdgeSizes _sizes;
    private readonly double _tolerance;
    private readonly List<FlatFace> _faces = [];
    private readonly List<double> _ownerSizes = [];
    private readonly List<SceneBody> _solids = [];
    private readonly Dictionary<int, Solid> _cutSheets = [];
    private SceneIndex? _index;
    private readonly List<Material> _regions;
    private readonly List<Gap> _gaps;

    private SurfaceMesher(Job job, Band band, List<Body> bodies, bool refineEdges, Dictionary<Material, double> coats)
    {
        (_job, _band, _bodies) = (job, band, bodies);
        _sizes = new(job.Problem, band, coats);
        _tolerance =
            WeldShare
            * _bodies.Select(body => body.Shape.Bounds()).Aggregate((all, next) => all.Union(next)).Size.Largest;
        _regions =
        [
            Material.Vacuum,
            .. _bodies
                .Select(body => body.Material)
                .Where(material => !material.CarriesSurfaceCurrent(band) && !material.IsVacuum)
                .Distinct(),
        ];
        job.RequireMemory(BytesPerTriangle * _bodies.Sum(FewestTriangles));
        foreach (var (index, body) in _bodies.Index())
        {
            AddBody(index, body, refineEdges);
        }

        job.Findings.ThrowIfRefused();
        _gaps =
        [
            .. Gap.Of(job.Problem).Select(gap => gap.Widened(IsOnMetal, NormalsAt(gap.Shape.Start), job.Findings)),
        ];
        foreach (var gap in _gaps)
        {
            _sizes.AddSpot(gap.Bounds, (gap.Shape.Along + gap.Shape.Across).Length);
            _faces.Add(new(gap.Outline, _ownerSizes.Count));
            _ownerSizes.Add(_sizes.ForShape(null));
        }

        AddDipoleSpots();
    }

    /// <summary>Why no surface can stand for a body, if none can.</summary>
    public static string? Obstacle(Body body, Band band) =>
        body.Material.SheetResistance is not null && !Solid.IsSheet(body.Shape)
            ? "a sheet_resistance on a solid"
            : Solid.WhyItVanishes(body, band);

    /// <param name="band">The band to resolve.</param>
    /// <param name="refineEdges">Whether the sharp edges of metal shapes get a row of thin triangles.</param>
    /// <exception cref="BadInputException">A body cannot be meshed.</exception>
    public static SurfaceMesh Mesh(Job job, Band band, bool refineEdges = true)
    {
        List<Body> bodies = [.. ReadySurfaces.Bodies(job.Problem, band, job.Findings), .. WithIdleSheets(job, band)];
        job.Findings.Require(
            bodies.Exists(body => body.PlaceIfOff is null),
            job.Problem.Origin,
            "A surface method solves for currents on objects, and there is none. Add an [[objects]] table."
        );
        job.Findings.ThrowIfRefused();

        var mesher = new SurfaceMesher(
            job,
            band,
            bodies,
            refineEdges,
            job.Rules.SizesByCurrent ? Coats(job, band, bodies) : []
        );
        var mesh = mesher.Assemble(job.Mesh<SurfaceCells>("surface", mesher.FollowFrame, SurfaceCells.Keep));
        SurfaceChecks.Run(mesh, mesher._sizes, job);
        RimLoss.WarnOfSolids(mesh, job);
        return job.Rules.ModelsThickEdges ? RimLoss.Added(mesh) : mesh;
    }

    /// <summary>
    /// The objects, and among them the metal sheets that are switched off. Those cut the faces and leave no metal.
    /// </summary>
    private static List<Body> WithIdleSheets(Job job, Band band)
    {
        List<Body> bodies = [.. job.Problem.Objects];
        foreach (var body in job.Problem.SwitchedOff)
        {
            bodies.Insert(Math.Min(bodies.Count, body.PlaceIfOff!.Value), body);
        }

        bool IsMetalSheet(Body body) =>
            body.Shape is Box or Polygon && Solid.IsSheet(body.Shape) && body.Material.CarriesSurfaceCurrent(band);
        return bodies.FindAll(body => body.PlaceIfOff is null || IsMetalSheet(body));
    }

    /// <summary>The thin coats, measured on the mesh that the bodies would have if every dielectric were one.</summary>
    private static Dictionary<Material, double> Coats(Job job, Band band, List<Body> bodies)
    {
        var hoped = bodies
            .Select(body => body.Material)
            .Where(material => !material.CarriesSurfaceCurrent(band) && !material.IsVacuum)
            .Distinct()
            .ToDictionary(material => material, material => material.LargestIndex(band) / ThinCoats.MostRelief);
        if (hoped.Count == 0 || !bodies.Exists(body => body.Material.IsConductor(band) && !Solid.IsSheet(body.Shape)))
        {
            return [];
        }

        var rough = new SurfaceMesher(job, band, bodies, refineEdges: false, hoped);
        return ThinCoats.Indices(rough.Assemble(rough.Triangulate()), band);
    }

    private double FewestTriangles(Body body)
    {
        var sides = body.Shape.Bounds().Size;
        double area = body.Shape switch
        {
            Combination => 0,
            Sphere sphere => 4 * Math.PI * sphere.Radius * sphere.Radius,
            Cone cone => Math.PI
                * (
                    (cone.FromRadius + cone.ToRadius) * (cone.To - cone.From).Length
                    + cone.FromRadius * cone.FromRadius
                    + cone.ToRadius * cone.ToRadius
                ),
            TriangleMesh mesh => mesh
                .Triangles.Chunk(3)
                .Sum(corners =>
                    new Triangle(mesh.Vertices[corners[0]], mesh.Vertices[corners[1]], mesh.Vertices[corners[2]]).Area
                ),
            var shape => ShapeFaces.Of(shape, 0).Sum(face => new Polygon(face).AreaVector().Length),
        };
        double size = _sizes.ForShape(body);
        return 2 * area / (size * size) + sides.Largest / size;
    }

    private void AddBody(int index, Body body, bool refineEdges)
    {
        bool isMetal = body.Material.CarriesSurfaceCurrent(_band);
        var (faces, size, solid) = body.Shape is Combination cut
            ? FacesOfCut(index, body, cut, refineEdges)
            : FacesOf(index, body, refineEdges);
        _faces.AddRange(faces);
        _ownerSizes.Add(size);
        if (!Solid.IsSheet(body.Shape))
        {
            _solids.Add(new(index, body, solid(), isMetal, IsSheet: false));
            _index = null;
        }
        else if (body.Shape is Combination)
        {
            _cutSheets[index] = solid();
        }

        if (
            !isMetal
            && (body.Shape is not TriangleMesh || _job.Rules.SizesByCurrent && !body.Material.IsVacuum)
            && _bodies.Count > 1
            && double.IsFinite(_sizes.ForWaves(body))
        )
        {
            _sizes.AddSpot(body.Shape.Bounds(), Math.Max(_ownerSizes[^1], _sizes.ForWaves(body)));
        }
    }

    /// <summary>A plain shape's faces, their longest edge, and its solid.</summary>
    private (List<FlatFace> Faces, double Size, Func<Solid> Solid) FacesOf(int index, Body body, bool refineEdges)
    {
        var shape = body.Shape;
        bool isSheet = Solid.IsSheet(shape);
        if (shape is TriangleMesh { Faces.Count: 0 })
        {
            var (surface, facets) = MeshRepair.Clean(body, index, _tolerance, _job.Findings);
            _job.Findings.ThrowIfRefused();
            double longest = facets.Max(face => face.Edges.Max(edge => (edge.To - edge.From).Length));
            return (facets, _sizes.ForMesh(body, longest), () => new MeshSolid(surface, isSheet, _tolerance));
        }

        var outlines = ShapeFaces.Of(shape, CurveSize(body));
        bool isCurved = shape is Sphere or Cone;
        bool isMetal = body.Material.CarriesSurfaceCurrent(_band);

        // The creases between the facets of a curved surface are no sharp edges.
        bool isSmooth = isCurved || shape is TriangleMesh && outlines.Count > MostFlatFaces;
        List<FlatFace> faces =
        [
            .. outlines.Select(
                (outline, i) =>
                    new FlatFace(outline, index)
                    {
                        IsSharp = refineEdges && (isSheet || isMetal) && (!isSmooth || outline.Length > 4),
                        IsSheet = isSheet,
                        Holes = ShapeFaces.HolesIn(shape, i),
                    }
            ),
        ];
        double facet =
            shape is Sphere ? outlines.Max(corners => new Triangle(corners[0], corners[1], corners[2]).LongestEdge) : 0;

        // A curved body is looked up by its facets, so that its inside ends exactly at its mesh.
        var faceted = isCurved ? ShapeFaces.Fanned(outlines) : shape;
        return (faces, Math.Max(_sizes.ForShape(body), facet), () => Solid.Of(faceted, _tolerance, mesh => new(mesh)));
    }

    /// <summary>
    /// The faces of all the parts of a cut shape. They are cut against each other as those of separate bodies are, and
    /// only the pieces that bound what is left are kept.
    /// </summary>
    private (List<FlatFace> Faces, double Size, Func<Solid> Solid) FacesOfCut(
        int index,
        Body body,
        Combination cut,
        bool refineEdges
    )
    {
        var near = cut.Bounds().Grown(0.0371 * cut.Bounds().Size.Largest);
        var solids = new Dictionary<Shape, Func<Solid>>(ReferenceEqualityComparer.Instance);
        var shells = new Dictionary<(int Part, int Shell), int>();
        List<FlatFace> faces = [];
        double size = _sizes.ForShape(body);
        foreach (var (number, part) in cut.Parts().Index())
        {
            var own = FacesOf(index, body with { Shape = part }, refineEdges);
            solids[part] = own.Solid;
            size = number == 0 ? own.Size : size;
            foreach (var face in own.Faces)
            {
                shells.TryAdd((number, face.Shell), shells.Count);
                var outline = face.Holes.Count > 0 ? face.Corners : ShapeFaces.Within(face.Corners, near);
                faces.AddRange(outline.Length > 0 ? [face.With(outline, shells[(number, face.Shell)])] : []);
            }
        }

        Solid SolidOf(Shape shape) =>
            shape is Combination inner ? new CutSolid(inner, _tolerance, SolidOf) : solids[shape]();
        return (faces, size, () => SolidOf(cut));
    }

    /// <summary>
    /// Nested spheres or cones of nearly one radius get the same facets, so that a thin coat keeps its thickness.
    /// </summary>
    private double CurveSize(Body body)
    {
        const double ThinCoat = 0.25;
        static double Radius(Shape shape) =>
            shape is Cone cone ? Math.Max(cone.FromRadius, cone.ToRadius) : ((Sphere)shape).Radius;
        double Offset(Shape other) =>
            (body.Shape, other) switch
            {
                (Sphere sphere, Sphere near) => (near.Center - sphere.Center).Length,
                (Cone cone, Cone near)
                    when _job.Rules.SizesByCurrent
                        && (
                            near.Bounds().Contains(cone.Bounds().Center) || cone.Bounds().Contains(near.Bounds().Center)
                        ) => new[] { near.From, near.To }.Max(end =>
                    (end - cone.From).Cross((cone.To - cone.From).Normalized()).Length
                ),
                _ => double.PositiveInfinity,
            };
        bool IsNested(Body other) =>
            Offset(other.Shape) is var offset
            && double.IsFinite(offset)
            && offset + Math.Abs(Radius(other.Shape) - Radius(body.Shape))
                < ThinCoat * Math.Min(Radius(other.Shape), Radius(body.Shape));
        if (body.Shape is not (Sphere or Cone))
        {
            return _sizes.ForCurve(body);
        }

        var nested = _bodies
            .SelectMany(other =>
                other.Shape is Combination cut ? cut.Parts().Select(part => other with { Shape = part }) : [other]
            )
            .Where(IsNested)
            .ToList();
        return nested.Count < (body.Shape is Sphere ? 1 : 2)
            ? _sizes.ForCurve(body)
            : Radius(body.Shape) * nested.Min(other => _sizes.ForCurve(other) / Radius(other.Shape));
    }

    /// <summary>The current under a dipole varies over its distance from the surface.</summary>
    private void AddDipoleSpots()
    {
        const double Closest = 1e3,
            SizeAtDipole = 0.05;
        foreach (var (index, source) in _job.Problem.Sources.Index().Where(source => source.Item is Dipole))
        {
            var at = ((Dipole)source).At;
            double distance = _faces.Min(face =>
                face.Surrounds(at - face.Height(at) * face.Normal)
                    ? Math.Abs(face.Height(at))
                    : face.Edges.Min(edge => Triangle.DistanceToSegment(at, edge.From, edge.To))
            );
            _job.Findings.Require(
                distance > Closest * _tolerance && RegionAt(at) != SurfaceMesh.InMetal,
                source.Where("at"),
                $"Source {index + 1} lies inside metal or on the surface of an object. "
                    + "Move it clear, or use a lumped port."
            );
            _sizes.AddSpot(new(at, at), SizeAtDipole * distance);
        }

        _job.Findings.ThrowIfRefused();
    }

    private bool IsOnMetal(Vec3 point) =>
        RegionAt(point) == SurfaceMesh.InMetal
        || _faces.Any(face =>
            face.Owner < _bodies.Count
            && !IsIdle(face.Owner)
            && _bodies[face.Owner].Material.CarriesSurfaceCurrent(_band)
            && Math.Abs(face.Height(point)) <= _tolerance
            && face.Holds(point, _tolerance)
            && (_bodies[face.Owner].Shape is not Combination || IsBesideWhatIsLeft(face, point))
        );

    /// <summary>Whether a point of a cut body's face is on the body itself, or on the rim of a cut.</summary>
    private bool IsBesideWhatIsLeft(FlatFace face, Vec3 point)
    {
        var u = SideStep * _tolerance * face.Normal.Perpendicular();
        var v = face.Normal.Cross(u);
        return _cutSheets.ContainsKey(face.Owner)
            ? new[] { u + v, u - v, v - u, -u - v }.Any(step => IsLeft(face.Owner, point + step, face.Normal))
            : Box.Around(point).Grown(SideStep * _tolerance).Corners().Any(near => SolidAt(near)?.Index == face.Owner);
    }

    private IEnumerable<Vec3> NormalsAt(Vec3 point) =>
        _faces
            .Where(face => Math.Abs(face.Height(point)) <= _tolerance && face.Holds(point, _tolerance))
            .Select(face => face.Normal);

    /// <summary>
    /// Whether a point of an owner's face is on what is left of it. A tool's faces reach beyond that.
    /// </summary>
    private bool IsLeft(int owner, Vec3 point, Vec3 normal) =>
        !_cutSheets.TryGetValue(owner, out var sheet)
        || sheet.Holds(point, Enumerable.Range(0, 3).MaxBy(axis => Math.Abs(normal[axis])));

    private SceneBody? SolidAt(Vec3 point)
    {
        _index ??= new(_solids);
        return _index
            .Meeting(new Box(point, point).Grown(SideStep * _tolerance))
            .FindLast(body => body.Solid.Holds(point));
    }

    private int RegionOf(SceneBody? solid) =>
        solid is null ? 0
        : solid.IsMetal ? SurfaceMesh.InMetal
        : Math.Max(0, _regions.IndexOf(solid.Body.Material));

    private int RegionAt(Vec3 point) => RegionOf(SolidAt(point));

    private SurfaceMesh Assemble(SurfaceCells cells)
    {
        Material MaterialOf(int owner) => owner < _bodies.Count ? _bodies[owner].Material : Material.Pec;
        Patch[] patches =
        [
            .. cells.Sides.Select(side => new Patch(
                side.Front,
                side.Back,
                side.IsMetal ? MaterialOf(side.Owner) : null,
                side.Owner
            )),
        ];
        return new(cells.Vertices, cells.Triangles, patches, _regions, _bodies, _gaps, RegionAt);
    }

    private bool IsIdle(int owner) => owner < _bodies.Count && _bodies[owner].PlaceIfOff is not null;

    private SurfaceCells FollowFrame() => MovedSurface.For(_job, TriangulateWithSlots(), _faces, _bodies);

    /// <summary>Meshes once to find the narrow slots, with every switch on, and again if need be.</summary>
    private SurfaceCells TriangulateWithSlots()
    {
        var cells = Triangulate(isAllOn: true);
        if (
            !_job.Rules.ResolvesNarrowFeatures
            || NarrowSlots.Of(cells, owner => _ownerSizes[owner]) is not [_, ..] slots
        )
        {
            return _bodies.Any(body => body.PlaceIfOff is not null) ? Triangulate() : cells;
        }

        _sizes.AddSlots(slots);
        return Triangulate();
    }

    private SurfaceCells Triangulate(bool isAllOn = false)
    {
        var arrangement = new FaceArrangement(_faces, _tolerance);
        var mesher = new FaceMesher(_faces, arrangement, (owner, point) => _sizes.At(point, _ownerSizes[owner]));
        var numbers = new Dictionary<int, int>();
        var (triangles, patches) = (new List<int>(), new List<Patch>());
        int Number(int vertex) => numbers.TryAdd(vertex, numbers.Count) ? numbers.Count - 1 : numbers[vertex];
        foreach (var (index, face) in _faces.Index())
        {
            _job.Options.Cancellation.ThrowIfCancellationRequested();
            var pieces = mesher.Mesh(index)
                ?? throw new BadInputException(
                    face.Owner < _bodies.Count
                        ? _bodies[face.Owner].Origin
                        : _gaps[face.Owner - _bodies.Count].Part.Origin,
                    $"The face round {Si.Point(face.Bounds.Center)} cannot be meshed: "
                        + "its outline crosses itself, or another object grazes it. "
                        + "Correct the outline, or move the objects clearly into or away from each other."
                );
            foreach (var (a, b, c) in pieces)
            {
                var middle = (mesher.Vertices[a] + mesher.Vertices[b] + mesher.Vertices[c]) / 3;
                List<int> covering =
                [
                    index,
                    .. arrangement.Overlapping[index].Where(other => _faces[other].Surrounds(middle)),
                ];
                var owners = covering.Select(other => _faces[other].Owner).Where(owner => isAllOn || !IsIdle(owner));
                if (covering.Min() == index && Classify(middle, face.Normal, [.. owners]) is { } patch)
                {
                    bool isReversed =
                        patch.Front == SurfaceMesh.InMetal
                        || patch.Back != SurfaceMesh.InMetal && patch.Back < patch.Front;
                    triangles.AddRange(Number(a), Number(isReversed ? c : b), Number(isReversed ? b : c));
                    patches.Add(isReversed ? patch with { Front = patch.Back, Back = patch.Front } : patch);
                }
            }
        }

        return new(
            [.. numbers.Keys.Select(vertex => mesher.Vertices[vertex])],
            [.. triangles],
            [
                .. patches.Select(patch => new SurfaceCells.Side(
                    patch.Front,
                    patch.Back,
                    patch.Owner,
                    patch.Metal is not null
                )),
            ]
        );
    }

    /// <summary>What lies at a point of the faces of some owners, or null if it is no surface.</summary>
    private Patch? Classify(Vec3 point, Vec3 normal, List<int> owners)
    {
        var (ahead, behind) = (
            SolidAt(point + SideStep * _tolerance * normal),
            SolidAt(point - SideStep * _tolerance * normal)
        );
        var (front, back) = (RegionOf(ahead), RegionOf(behind));
        if (front == SurfaceMesh.InMetal || back == SurfaceMesh.InMetal)
        {
            var metal = front == SurfaceMesh.InMetal ? ahead! : behind!;
            return front == back ? null : new(front, back, metal.Body.Material, metal.Index);
        }

        // The latest sheet counts, unless it is a hole or a later solid has swallowed it.
        int sheet = owners
            .Where(owner => owner >= _bodies.Count || Solid.IsSheet(_bodies[owner].Shape))
            .Where(owner => IsLeft(owner, point, normal))
            .DefaultIfEmpty(-1)
            .Max();
        var material =
            sheet < 0 ? Material.Vacuum
            : sheet >= _bodies.Count ? Material.Pec
            : _bodies[sheet].Material;
        bool isSheet = material.CarriesSurfaceCurrent(_band) && !(ahead?.Index > sheet && behind?.Index > sheet);
        return isSheet ? new(front, back, material, sheet)
            : front == back ? null
            : new(front, back, null, Math.Max(ahead?.Index ?? 0, behind?.Index ?? 0));
    }
}
