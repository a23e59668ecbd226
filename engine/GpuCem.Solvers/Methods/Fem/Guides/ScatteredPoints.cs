namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// Fills a rectangle with points as far apart as a size asks. The leaves of a quadtree offer their middles, the finest
/// first, and each is taken unless a point or a border is near.
/// </summary>
internal sealed class ScatteredPoints
{
    /// <summary>The room that a point needs from others and from a border, as shares of the size.</summary>
    private const double FromPoints = 0.8,
        FromBorders = 0.5;

    /// <summary>The side of a leaf, as a share of the size.</summary>
    private const double LeafSide = 0.45;

    private readonly Square _root = new(0, 0.5);
    private readonly List<(Complex At, double Size)> _offers = [];

    private ScatteredPoints() { }

    /// <summary>The points to add to the ends of some edges, or null if they would be more than a limit.</summary>
    public static List<Complex>? Between(List<Arc> edges, SectionFrame frame, SectionSizes sizes, int most)
    {
        const int OffersPerPoint = 40;
        var scatter = new ScatteredPoints();
        if (!scatter.Divide(scatter._root, frame, sizes, OffersPerPoint * most))
        {
            return null;
        }

        edges.ForEach(edge => Array.ForEach([edge.From, edge.To], scatter._root.Add));
        var tree = new BoxTree(edges.ConvertAll(edge => edge.Bounds));
        List<Complex> taken = [];
        foreach (var (point, size) in scatter._offers.OrderBy(offer => offer.Size))
        {
            if (
                !scatter._root.HasNear(point, FromPoints * size)
                && tree.Nearest(Arc.InSpace(point), edge => edges[edge].DistanceTo(point)) > FromBorders * size
            )
            {
                scatter._root.Add(point);
                taken.Add(point);
            }
        }

        return taken.Count <= most ? taken : null;
    }

    private bool Divide(Square square, SectionFrame frame, SectionSizes sizes, int most)
    {
        if (!square.Meets(0, frame.Corner))
        {
            return true;
        }

        double size = sizes.At(square.Center);
        if (2 * square.Half > LeafSide * size)
        {
            return Array.TrueForAll(square.Split(), quarter => Divide(quarter, frame, sizes, most));
        }

        _offers.AddRange(frame.Holds(square.Center) ? [(square.Center, size)] : []);
        return _offers.Count <= most;
    }

    private sealed record Square(Complex Center, double Half)
    {
        private Square[]? _quarters;
        private List<Complex>? _points;

        public Square[] Split() =>
            _quarters = Array.ConvertAll<Complex, Square>([new(-1, -1), new(1, -1), new(-1, 1), new(1, 1)], way =>
                new(Center + Half / 2 * way, Half / 2)
            );

        public bool Meets(Complex center, Complex half) =>
            Math.Abs(Center.Real - center.Real) <= Half + half.Real
            && Math.Abs(Center.Imaginary - center.Imaginary) <= Half + half.Imaginary;

        public void Add(Complex point)
        {
            if (_quarters is null)
            {
                (_points ??= []).Add(point);
                return;
            }

            _quarters[(point.Real > Center.Real ? 1 : 0) + (point.Imaginary > Center.Imaginary ? 2 : 0)].Add(point);
        }

        public bool HasNear(Complex point, double distance) =>
            Meets(point, new(distance, distance))
            && (
                _quarters is null
                    ? _points?.Exists(known => (known - point).Magnitude < distance) ?? false
                    : Array.Exists(_quarters, quarter => quarter.HasNear(point, distance))
            );
    }
}
