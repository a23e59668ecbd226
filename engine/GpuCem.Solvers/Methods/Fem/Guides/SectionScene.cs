namespace GpuCem.Solvers.Fem.Guides;

/// <summary>What the plane of a monitor cuts: the outlines of the objects, and the material at each point.</summary>
internal sealed class SectionScene
{
    /// <summary>Points nearer than this are one. It is also half the thickness of a sheet.</summary>
    public const double Weld = 1e-6;

    /// <summary>The sides of the polygon that stands for a cone which is cut at a slant.</summary>
    private const int SlantedSides = 96;

    /// <summary>A conductor thinner than so many skin depths is meshed inside.</summary>
    private const double FewestDepths = 3;

    private readonly Band _band;
    private readonly ShapeFacets _facets = new(SlantedSides, int.MaxValue, []);
    private readonly List<Body> _cut;
    private readonly List<(Body Body, Solid Solid)> _bodies;
    private readonly BoxTree _tree;

    /// <summary>The cut is made just off the plane, since objects often end on it.</summary>
    private readonly double _depth;

    public SectionScene(Problem problem, ModesMonitor monitor, Band band)
    {
        (Monitor, Frame, _band) = (monitor, new(monitor), band);
        Sides = [.. Enumerable.Range(0, 4).Select(side => BoundaryOf(problem, side))];
        var reach = monitor.Region.Grown(10 * Weld * Frame.Unit);
        var near = problem.Objects.SelectMany(WithSleeve).Where(body => body.Shape.Bounds().Meets(reach)).ToList();
        bool IsFlat(Body body) => body.Shape.Bounds().FlatAxes().Contains(Frame.Normal);

        // A drawing in the plane itself is the section.
        if (problem.Objects.All(IsFlat) || problem.Domain.Region?.FlatAxes().Contains(Frame.Normal) == true)
        {
            near = near.ConvertAll(body => body with { Shape = Extruded(body.Shape) });
        }

        List<Body> CutAt(double depth) => near.FindAll(body => Spans(body.Shape.Bounds(), depth));
        _depth = CutAt(3 * Weld).Count > 0 ? 3 * Weld : -3 * Weld;
        Flat = near.FindAll(IsFlat);
        _cut = CutAt(_depth);
        _bodies = _cut.ConvertAll(Sliceable);
        _tree = new(_bodies.ConvertAll(each => each.Solid.Bounds));
    }

    public ModesMonitor Monitor { get; }

    public SectionFrame Frame { get; }

    /// <summary>What each side of the rectangle is, as <see cref="SectionFrame.SideOf"/> numbers them.</summary>
    public Boundary[] Sides { get; }

    public IEnumerable<Body> Bodies => _bodies.Select(each => each.Body);

    /// <summary>The sheets that lie in the plane, and so are no part of a guide that runs through it.</summary>
    public List<Body> Flat { get; }

    /// <summary>Every line along which the material may change.</summary>
    public IEnumerable<Arc> Curves => Bodies.SelectMany(body => body.Shape.Parts()).SelectMany(Slice);

    public bool IsOpen(int side) => Sides[side] is Boundary.Pml or Boundary.Absorbing;

    /// <summary>Whether no field enters a material, so that only its surface counts.</summary>
    public bool IsMetal(Material? material) => material?.IsConductor(_band) ?? false;

    /// <summary>A key that is the same for two frequencies if fields enter the same bodies at both.</summary>
    public string MetalsAt(double frequency) =>
        string.Concat(_cut.Select(body => IsMetalAt(body, frequency) ? '1' : '0'));

    public Material MaterialAt(Complex point) =>
        Last(point, Frame.Axes[0], withSheets: false)?.Material ?? Material.Vacuum;

    /// <summary>The material of the sheet along a curve, if there is one that no later solid has buried.</summary>
    public Material? SheetOn(Arc curve)
    {
        var normal = Complex.ImaginaryOne * curve.Tangent(0.5);
        int across = Frame.Axes[Math.Abs(normal.Real) > Math.Abs(normal.Imaginary) ? 0 : 1];
        return new[] { Weld / 2, -Weld / 2 }
            .Select(step => Last(curve.Middle + step * normal, across, withSheets: true))
            .FirstOrDefault(body =>
                body is { Shape.HasNoThickness: true } && body.Material.CarriesSurfaceCurrent(_band)
            )
            ?.Material;
    }

    private static IEnumerable<Body> WithSleeve(Body body)
    {
        if (body.Shape is Wire { Insulation: { } sleeve } wire)
        {
            var material = new Material($"insulation of {body.Name}") { Epsilon = sleeve.Epsilon };
            yield return body with
            {
                Shape = new Cylinder(wire.From, wire.To, sleeve.Radius),
                Material = material,
            };
        }

        yield return body;
    }

    private Shape Extruded(Shape shape)
    {
        var reach = Frame.Unit * Vec3.Unit(Frame.Normal);
        return shape switch
        {
            Combination cut => cut.Mapped(Extruded),
            _ when !shape.Bounds().FlatAxes().Contains(Frame.Normal) => shape,
            Box box => new Box(box.Min - reach, box.Max + reach),
            Polygon polygon => polygon.Mapped(point => point - reach, 2 * reach),
            _ => shape,
        };
    }

    private Body? Last(Complex point, int axis, bool withSheets)
    {
        var place = Frame.InModel(point, _depth);
        return _tree
            .Meeting(new(place, place))
            .OrderDescending()
            .Select(index => _bodies[index])
            .Where(each => (withSheets || !each.Body.Shape.HasNoThickness) && each.Solid.Holds(place, axis))
            .Select(each => each.Body)
            .FirstOrDefault();
    }

    private double Height(Vec3 point, double depth) => (point - Frame.InModel(0, depth))[Frame.Normal];

    private bool Spans(Box bounds, double depth) => Height(bounds.Min, depth) < 0 && Height(bounds.Max, depth) > 0;

    /// <summary>
    /// The monitor's own boundary, or that of the domain's face which a side lies on. Others are open.
    /// </summary>
    private Boundary BoundaryOf(Problem problem, int side)
    {
        var (axis, end) = Frame.FaceOf(side);
        if (Monitor.Boundaries is { } own)
        {
            return own[axis, end];
        }

        var domain = problem.Domain.Region
            ?? problem.Objects.Aggregate(Monitor.Region, (all, body) => all.Union(body.Shape.Bounds()));
        var gap = end == 0 ? Monitor.Region.Min - domain.Min : domain.Max - Monitor.Region.Max;
        return gap[axis] < Weld * Frame.Unit ? problem.Domain.Boundaries[axis, end] : Boundary.Pml;
    }

    private (Body, Solid) Sliceable(Body body)
    {
        var shape = WithRoundCuts(body.Shape);
        bool isThin = IsMetal(body.Material) && !IsMetalAt(body, _band.Low);
        var sliced = body with
        {
            Shape = shape,
            Material = isThin ? body.Material with { IsPenetrable = true } : body.Material,
        };
        return (sliced, Solid.Of(shape, Weld * Frame.Unit, mesh => new(mesh)));
    }

    /// <summary>Whether a body conducts so well, and is so thick, that a surface impedance describes it.</summary>
    private bool IsMetalAt(Body body, double frequency)
    {
        var (material, size) = (body.Material, body.Shape.Bounds().Size);
        double thickness = Math.Min(size[Frame.Axes[0]], size[Frame.Axes[1]]);
        bool isThick =
            material.IsPec
            || material.IsCoat
            || body.Shape.HasNoThickness
            || thickness >= FewestDepths * material.SkinDepth(frequency);
        return isThick && material.IsConductor(new(frequency, frequency));
    }

    /// <summary>The shape with facets in place of each cone that the plane does not cut in a circle.</summary>
    private Shape WithRoundCuts(Shape shape)
    {
        switch (shape)
        {
            case Wire wire:
                return WithRoundCuts(new Cylinder(wire.From, wire.To, wire.Radius));
            case Cone cone when (cone.To - cone.From).AlignedAxis() != Frame.Normal:
                var facets = _facets.Of(cone);
                return new TriangleMesh(facets.Points, facets.Triangles);
            case Combination cut:
                return cut.Mapped(WithRoundCuts);
            default:
                return shape;
        }
    }

    private IEnumerable<Arc> Slice(Shape part)
    {
        switch (part)
        {
            case var _ when !Spans(part.Bounds(), _depth):
                return [];
            case Sphere ball:
                double squared = ball.Radius * ball.Radius - Math.Pow(Height(ball.Center, _depth), 2);
                return Arc.Circle(Frame.Project(ball.Center), Math.Sqrt(squared) / Frame.Unit);
            case Cone cone:
                double share = Height(cone.From, _depth) / (cone.From - cone.To)[Frame.Normal];
                double radius = cone.FromRadius + share * (cone.ToRadius - cone.FromRadius);
                return Arc.Circle(Frame.Project(cone.From), radius / Frame.Unit);
            default:
                var facets = part is TriangleMesh mesh
                    ? new([.. mesh.Vertices], [.. mesh.Triangles])
                    : _facets.Of(part);
                return Enumerable.Range(0, facets.Count).SelectMany(triangle => Slice(facets.Corners(triangle)));
        }
    }

    private Arc[] Slice(Vec3[] triangle)
    {
        List<Complex> ends = [];
        for (int corner = 0; corner < 3; corner++)
        {
            var (from, to) = (triangle[corner], triangle[(corner + 1) % 3]);
            var (start, end) = (Height(from, _depth), Height(to, _depth));
            if (start > 0 != end > 0)
            {
                ends.Add(Frame.Project(from + start / (start - end) * (to - from)));
            }
        }

        return ends.Count == 2 ? [new(ends[0], ends[1])] : [];
    }
}
