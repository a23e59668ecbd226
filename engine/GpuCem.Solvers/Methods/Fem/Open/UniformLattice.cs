namespace GpuCem.Solvers.Fem;

/// <summary>
/// Equal rectangles are the lattice themselves, with a kind for each quadrature point. The product is then that of the
/// dense matrix.
/// </summary>
internal sealed class UniformLattice : ApertureLattice
{
    /// <summary>A lattice with more nodes than this for each face is mostly metal, and an overlay is cheaper.</summary>
    private const int Sparsest = 16;

    private readonly ApertureFace _first;
    private readonly Vec3 _stepX,
        _stepY;
    private readonly (int Kind, int X, int Y)[] _places;
    private readonly Dictionary<(int X, int Y), double[,]> _singular = [];
    private readonly int _reachX,
        _reachY;

    private UniformLattice(
        ApertureSurface opening,
        ApertureFace first,
        Vec3 stepX,
        Vec3 stepY,
        (int Kind, int X, int Y)[] places
    )
        : base(opening)
    {
        (_first, _stepX, _stepY, _places) = (first, stepX, stepY, places);
        (Columns, Rows) = (places.Max(place => place.X) + 1, places.Max(place => place.Y) + 1);
        int Reach(Vec3 step, int count) => (int)Math.Min(count - 1, 2 * ApertureFace.Near * first.Radius / step.Length);
        (_reachX, _reachY) = (Reach(stepX, Columns), Reach(stepY, Rows));
        for (int y = 0; y <= _reachY; y++)
        {
            for (int x = y == 0 ? 0 : -_reachX; x <= _reachX; x++)
            {
                if ((x == 0 && y == 0 ? first : first.Shifted(x * stepX + y * stepY)).Singular(first) is { } integrals)
                {
                    _singular[(x, y)] = integrals;
                    _singular[(-x, -y)] = Arrays.Of(Kinds, Kinds, (p, q) => integrals[q, p]);
                }
            }
        }
    }

    public override string Name => "aperture_fft";

    public override int Kinds => _first.Element.Points.Length;

    public override int WeightsOfAPoint => 1;

    /// <summary>The lattice of an aperture's faces, or null if they form none.</summary>
    public static UniformLattice? Of(VolumeMesh mesh, ApertureSurface opening)
    {
        Box Bounds(FaceElement face) => Box.Around(mesh.Ring(face.Side).Select(node => mesh.Nodes[node]));
        var (first, (x, y)) = (opening.Faces[0], opening.Axes);
        var (size, corner) = (Bounds(first).Size, Box.Around(opening.Faces.Select(face => Bounds(face).Min)).Min);
        var (stepX, stepY) = (size[x] * Vec3.Unit(x), size[y] * Vec3.Unit(y));
        double tolerance = 1e-6 * Math.Min(size[x], size[y]);
        var offsets = Array.ConvertAll(first.Points, point => point.At - Bounds(first).Min);
        var places = new List<(int Kind, int X, int Y)>();
        foreach (var face in opening.Faces)
        {
            var steps = Bounds(face).Min - corner;
            var (i, j) = ((int)Math.Round(steps[x] / size[x]), (int)Math.Round(steps[y] / size[y]));
            foreach (var point in face.Points)
            {
                var offset = point.At - corner - i * stepX - j * stepY;
                int kind = Array.FindIndex(offsets, known => (known - offset).Length < tolerance);
                if (kind < 0 || face.Points.Length != offsets.Length || mesh.Pattern(face.Side).Length != 4)
                {
                    return null;
                }

                places.Add((kind, i, j));
            }
        }

        double nodes = (places.Max(place => place.X) + 1.0) * (places.Max(place => place.Y) + 1.0);
        return nodes > Sparsest * opening.Faces.Count
            ? null
            : new(opening, new(mesh, first), stepX, stepY, [.. places]);
    }

    public override IEnumerable<(int Point, int Node, double Weight)> Shares(int kind) =>
        from place in _places.Index()
        where place.Item.Kind == kind
        select (place.Index, Node(place.Item.X, place.Item.Y), 1.0);

    protected override Complex Kernel(double wavenumber, int test, int source, int x, int y)
    {
        var (here, there) = (_first.Element.Points[test], _first.Element.Points[source]);
        var singular = Math.Abs(x) <= _reachX && Math.Abs(y) <= _reachY ? _singular.GetValueOrDefault((x, y)) : null;
        return Green(
            wavenumber,
            (here.At - there.At + x * _stepX + y * _stepY).Length,
            singular?[test, source] / (here.Area * there.Area)
        );
    }
}
