using GpuCem.Kernels.Integral;

namespace GpuCem.Solvers;

/// <summary>Points at which fields are wanted, each with its region and the facets close to it.</summary>
internal sealed class NearField
{
    /// <summary>
    /// A point on a surface is moved off it by this many of the triangle's radii, since the field jumps there.
    /// </summary>
    private const double Lift = 1e-4;

    private readonly RwgBasis _basis;
    private readonly BoxTree _reaches;
    private readonly Vec3[] _points;

    public NearField(RwgBasis basis, IEnumerable<Vec3> points)
    {
        _basis = basis;
        _reaches = new([
            .. basis.Facets.Select(facet =>
                new Box(facet.Shape.Centroid, facet.Shape.Centroid).Grown(
                    (NearFieldKernel.FadeRadii + 1) * facet.Shape.Radius
                )
            ),
        ]);
        _points = [.. points.Select(OffSurface)];
        Regions = Array.ConvertAll(_points, point => basis.Mesh.RegionAt(point));
    }

    public int[] Regions { get; }

    /// <summary>Whether any point lay on a surface.</summary>
    public bool TouchesSurface { get; private set; }

    /// <summary>
    /// The total fields: those of the currents and the sources of each point's own region. In metal there are none.
    /// </summary>
    public FieldPair[] Fields(
        Device device,
        SurfaceCurrents currents,
        WaveMedium[] media,
        IReadOnlyList<IncidentField> sources,
        ParallelOptions parallelism
    )
    {
        var fields = new FieldPair[_points.Length];
        foreach (
            var group in Enumerable
                .Range(0, _points.Length)
                .GroupBy(point => Regions[point])
                .Where(group => group.Key != SurfaceMesh.InMetal)
        )
        {
            int[] points = [.. group];
            var far = FarPart(device, currents, group.Key, media[group.Key], points);
            Parallel.For(0, points.Length, parallelism, i =>
                fields[points[i]] = sources
                    .Where(source => source.Region == group.Key)
                    .Aggregate(
                        far[i] + ClosePart(currents, group.Key, media[group.Key], _points[points[i]]),
                        (sum, source) => sum + source.At(_points[points[i]])
                    )
            );
        }

        return fields;
    }

    /// <summary>
    /// The strengths a, q and b of the field G·a + ∇G·q + ∇G × b: E = −ζL(η₀J) − K M, and η₀H = K(η₀J) − L M/ζ.
    /// </summary>
    private static GreenStrengths Strengths(SurfaceCurrents currents, int facet, Vec3 at, WaveMedium medium, bool ofH)
    {
        var factor = ofH ? 1 / medium.Impedance : medium.Impedance;
        return new(
            -factor * medium.Gamma * currents.Moment(facet, ofH, at),
            factor / medium.Gamma * currents.Outflow(facet, ofH),
            (ofH ? 1 : -1) * currents.Moment(facet, !ofH, at)
        );
    }

    private Vec3 OffSurface(Vec3 point)
    {
        foreach (var facet in _reaches.Meeting(new(point, point)).Order().Select(index => _basis.Facets[index]))
        {
            if (
                (point - facet.Shape.Centroid).Length < 2 * facet.Shape.Radius
                && facet.Shape.Distance(point) < Lift / 2 * facet.Shape.Radius
            )
            {
                TouchesSurface = true;
                return point + Lift * facet.Shape.Radius * facet.Normal;
            }
        }

        return point;
    }

    private FieldPair ClosePart(SurfaceCurrents currents, int region, WaveMedium medium, Vec3 point)
    {
        var sum = default(FieldPair);
        var rule = new List<WeightedPoint>();
        foreach (int facet in _reaches.Meeting(new(point, point)).Where(facet => _basis.Facets[facet].Region == region))
        {
            var shape = _basis.Facets[facet].Shape;
            double share = Math.Min(1, NearFieldKernel.FadeRadii + 1 - (point - shape.Centroid).Length / shape.Radius);
            if (share <= 0)
            {
                continue;
            }

            // The strengths are linear over the facet, so three sums of G and ∇G serve both fields.
            TriangleRules.Near(shape, point, rule);
            var slope = shape.Normal / shape.Area;
            var centroid = shape.Centroid;
            for (int node = 0; node < 3; node++)
            {
                var (value, gradient) = (Complex.Zero, default(ComplexVec3));
                var rise = slope.Cross(shape[node + 2] - shape[node + 1]);
                foreach (var (at, weight) in rule)
                {
                    var green = medium.Green(point - at);
                    double part = share * weight * (1.0 / 3 + rise.Dot(at - centroid));
                    (value, gradient) = (value + part * green.Value, gradient + part * green.Gradient);
                }

                ComplexVec3 Field(bool ofH) =>
                    Strengths(currents, facet, shape.GaussPoint(node), medium, ofH) is var (a, q, b)
                        ? value * a + q * gradient + gradient.Cross(b)
                        : default;
                sum += new FieldPair(Field(false), Field(true));
            }
        }

        return sum;
    }

    private FieldPair[] FarPart(Device device, SurfaceCurrents currents, int region, WaveMedium medium, int[] points)
    {
        var sources =
            from facet in _basis.Facets.Index()
            where facet.Item.Region == region
            let shape = facet.Item.Shape
            from at in Enumerable.Range(0, 3).Select(shape.GaussPoint)
            select new GreenSource(
                at,
                shape.Centroid,
                shape.Radius,
                Strengths(currents, facet.Index, at, medium, ofH: false),
                Strengths(currents, facet.Index, at, medium, ofH: true)
            );
        var targets = Array.ConvertAll(points, point => _points[point]);
        return PointSums.Fields(device, medium.Gamma, Box.Around(_basis.Mesh.Vertices), [.. sources], targets, 1.0 / 3);
    }
}
