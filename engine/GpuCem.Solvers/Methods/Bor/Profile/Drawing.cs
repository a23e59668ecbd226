namespace GpuCem.Solvers.Bor;

/// <summary>A problem's objects in the half-plane, with a rod of metal across each port and element.</summary>
internal sealed class Drawing
{
    /// <summary>The region of a place in metal.</summary>
    public const int InMetal = -1;

    /// <summary>
    /// A strip acts as a rod of a quarter of its width, and a line is a strip a quarter as wide as long.
    /// </summary>
    private const double RadiusOfStrip = 0.25,
        RadiusOfLine = 1.0 / 16;

    /// <summary>A rod is lengthened by at most its length, in this many steps, to meet a tip or a dome.</summary>
    private const int Reaches = 64;

    private readonly Job _job;
    private readonly Draughtsman _pen;

    public Drawing(Job job, SharedAxis axis)
    {
        (_job, _pen, Axis) = (job, axis.DraughtsmanOf(axis.Frame), axis);
        Layers = [.. job.Problem.Objects.Select(body => (body, _pen.Draw(body.Shape)!))];
        Regions =
        [
            Material.Vacuum,
            .. job
                .Problem.Objects.Select(body => body.Material)
                .Where(material => !material.CarriesSurfaceCurrent(job.Band) && !material.IsVacuum)
                .Distinct(),
        ];
        Gaps = [.. Gap.Of(job.Problem)];
        Bands = Gaps.ConvertAll(Bridge);
    }

    public SharedAxis Axis { get; }

    /// <summary>The bodies with their figures. A later one wins.</summary>
    public List<(Body Body, Figure Figure)> Layers { get; }

    /// <summary>The medium of each region. The first is the outside, and a region need not be in one piece.</summary>
    public List<Material> Regions { get; }

    public List<Gap> Gaps { get; }

    /// <summary>The lower and the upper rim of the band on which each gap's voltage stands.</summary>
    public List<(Complex Low, Complex High)> Bands { get; }

    /// <summary>The last layer that is a solid, or a sheet, and covers a place. It is −1 if none does.</summary>
    public int LayerAt(Complex place, bool isSheet = false) =>
        Layers.FindLastIndex(layer => layer.Figure.IsSheet == isSheet && layer.Figure.Covers(place));

    public int RegionOf(int layer) =>
        layer < 0 ? 0
        : Layers[layer].Body.Material.CarriesSurfaceCurrent(_job.Band) ? InMetal
        : Math.Max(0, Regions.IndexOf(Layers[layer].Body.Material));

    public int RegionAt(Complex place) => RegionOf(LayerAt(new(Math.Max(place.Real, Axis.Tolerance), place.Imaginary)));

    private (Complex Low, Complex High) Bridge(Gap gap)
    {
        double middle = Axis.Frame.Place(gap.Shape.Start + gap.Shape.Along / 2).Imaginary;
        var (low, high) = (middle - gap.Length / 2, middle + gap.Length / 2);
        double radius = Radius(gap, low, high);
        var (below, above) = (Reach(new(radius, low), -gap.Length), Reach(new(radius, high), gap.Length));
        _job.Findings.Require(
            below is not null && above is not null,
            gap.Part.Where("from"),
            $"{gap.Name} must touch metal on the axis at both ends, over a radius of {Si.Metres(radius)}. "
                + "Move its ends onto the conductors, or make it narrower."
        );
        var rod = _pen.Frustum(new(radius, below ?? low), new(radius, above ?? high));

        // The band's own line puts nodes at its rims.
        rod = rod with { Curves = [Generatrix.Line(new(radius, low), new(radius, high)), .. rod.Curves] };
        Layers.Add((new(gap.Name, gap.Bounds, Material.Pec) { Origin = gap.Part.Origin }, rod));
        return (new(radius, low), new(radius, high));
    }

    private double Radius(Gap gap, double low, double high)
    {
        double middle = (low + high) / 2,
            margin = 3 * Axis.Tolerance;
        if (RegionAt(new(0, middle)) == InMetal)
        {
            return Layers
                .SelectMany(layer => layer.Figure.Curves)
                .SelectMany(curve => curve.RadiiAt(middle))
                .Where(radius => RegionAt(new(radius + margin, middle)) != InMetal)
                .Min();
        }

        double? ofWire = new[] { low - margin, high + margin }
            .Select(height => LayerAt(new(margin, height)))
            .Min(layer => layer < 0 ? null : (Layers[layer].Body.Shape as Wire)?.Radius);
        _job.Findings.WarnIf(
            gap.Shape.IsLine && ofWire is null,
            gap.Part.Where("from"),
            $"{gap.Name} is a line, which the method bor takes as a rod of radius "
                + $"{Si.Metres(RadiusOfLine * gap.Length)}. The radius affects its inductance: to choose it, "
                + "give from and to as opposite corners of a sheet four radii wide."
        );
        return gap.Shape.IsLine ? ofWire ?? RadiusOfLine * gap.Length : RadiusOfStrip * gap.Shape.Across.Length;
    }

    /// <summary>The height to which a rod must go on from a rim to be in metal, or null if it never is.</summary>
    private double? Reach(Complex rim, double way)
    {
        double margin = 3 * Axis.Tolerance;
        bool IsMetal(double radius, double height) =>
            RegionAt(new(radius, height + Math.CopySign(margin, way))) == InMetal
            || LayerAt(new(radius, height), isSheet: true) >= 0;
        bool Holds(double height) => IsMetal(rim.Real - margin, height);
        return Holds(rim.Imaginary) ? rim.Imaginary
            : !IsMetal(0, rim.Imaginary + 1e-3 * way) ? null
            : Enumerable
                .Range(1, Reaches)
                .Select(step => (double?)rim.Imaginary + step * way / Reaches)
                .FirstOrDefault(height => Holds(height!.Value));
    }
}
