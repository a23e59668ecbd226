namespace GpuCem.Solvers.Fem.Guides;

/// <summary>A length of edge that is wanted within a radius of a point.</summary>
internal readonly record struct SizeSeed(Complex At, double Size, double Radius = 0);

/// <summary>The length of edge that is wanted at each point: given at some seeds, and growing away from them.</summary>
internal sealed class SectionSizes(double largest, List<SizeSeed> seeds)
{
    /// <summary>Rounding would decide the shape of a smaller triangle.</summary>
    public const double Smallest = 1e-7;

    /// <summary>The size gained over a unit of distance.</summary>
    private const double Slope = 0.8;

    private readonly BoxTree _tree = new(seeds.ConvertAll(seed => Box.Around(Arc.InSpace(seed.At)).Grown(seed.Radius)));

    /// <summary>
    /// What the geometry alone asks for: the distances between its parts, and far less at a metal edge.
    /// </summary>
    public static SectionSizes Of(SectionOutline outline, double largest, double fineness)
    {
        const double Smooth = 2.5,
            AtMetalEdge = 0.02;
        List<SizeSeed> seeds = [];
        var ends = outline.Borders.SelectMany(border => new[] { border, border.Reversed });
        foreach (var star in ends.GroupBy(border => border.From))
        {
            var point = outline.Points[star.Key];
            double size = Smooth * star.Min(border => outline.ArcOf(border).Length);
            if (outline.MetalEdges.Contains(star.Key))
            {
                double room = outline.Clearance(point, border => border.From != star.Key && border.To != star.Key);
                size = AtMetalEdge * Math.Min(size, room);
            }

            seeds.Add(new(point, size / fineness));
        }

        return new(largest / fineness, seeds);
    }

    public double At(Complex point)
    {
        double Reach(int seed) =>
            seeds[seed].Size / Slope + Math.Max(0, (seeds[seed].At - point).Magnitude - seeds[seed].Radius);
        return Math.Clamp(Slope * _tree.Nearest(Arc.InSpace(point), Reach), Smallest, Math.Max(Smallest, largest));
    }

    public SectionSizes With(IEnumerable<SizeSeed> more) => new(largest, [.. seeds, .. more]);
}
