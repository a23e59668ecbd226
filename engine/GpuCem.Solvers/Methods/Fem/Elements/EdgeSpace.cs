using System.Runtime.InteropServices;

namespace GpuCem.Solvers.Fem;

/// <summary>A quadrature point of a face, with the tangential parts and normal curls of the face's functions.</summary>
/// <param name="Normal">Out of the cell.</param>
internal sealed record FacePoint(Vec3 At, Vec3 Normal, double Area, Vec3[] Values, double[] Curls);

/// <summary>
/// The unknowns that have a tangential field on a face, and their functions at its quadrature points.
/// </summary>
internal sealed record FaceElement(Side Side, int[] Unknowns, FacePoint[] Points)
{
    public ComplexVec3 Field(FacePoint point, Complex[] solution)
    {
        ComplexVec3 sum = default;
        for (int i = 0; i < Unknowns.Length; i++)
        {
            sum += solution[Unknowns[i]] * (ComplexVec3)point.Values[i];
        }

        return sum;
    }
}

/// <summary>The functions of a cell and their curls at one point.</summary>
internal sealed record PointSample(int Cell, (int Unknown, Vec3 Value, Vec3 Curl)[] Functions);

/// <summary>
/// Numbers the edge functions of a mesh. Those with a tangential field on a perfect conductor are left out, and so are
/// those above the order of their edge or face.
/// </summary>
internal sealed class EdgeSpace
{
    /// <summary>Stands in a cell's list for a function that is left out.</summary>
    public const int OnMetal = -1;

    private readonly Dictionary<FaceKey, int> _firstOf = [];
    private readonly List<(FunctionKind Kind, byte Order)> _kinds = [];
    private readonly MixedOrders _orders;
    private readonly EdgeBasis[] _bases;
    private readonly int[][] _unknowns;
    private readonly Lazy<CellLocator> _locator;

    public EdgeSpace(FemMesh mesh, int order)
        : this(mesh, [.. Enumerable.Repeat(order, mesh.Volume.Count)]) { }

    /// <param name="orders">Of each cell of the volume.</param>
    public EdgeSpace(FemMesh mesh, int[] orders)
    {
        (Mesh, _orders, _locator) = (mesh, new(mesh, orders), new(() => new(mesh.Volume)));
        (_bases, _unknowns) = (new EdgeBasis[mesh.Volume.Count], new int[mesh.Volume.Count][]);
        foreach (int cell in mesh.Cells)
        {
            var (shape, order) = (mesh.Volume.Shape(cell), _orders.Within(cell));
            _bases[cell] = mesh.IsSection
                ? EdgeBasis.OfSection(shape, order, mesh.Volume.Corners(cell))
                : EdgeBasis.Of(shape, order, mesh.Volume.Corners(cell));
        }

        foreach (var side in mesh.Faces.Where(face => face.Kind == FaceKind.Metal).Select(face => face.Side))
        {
            foreach (int i in FunctionsOn(side))
            {
                _firstOf[Mesh.Key(side.Cell, _bases[side.Cell].Functions[i].Corners)] = OnMetal;
            }
        }

        foreach (int cell in mesh.Cells)
        {
            _unknowns[cell] = Array.ConvertAll(_bases[cell].Functions, function => Number(cell, function));
        }
    }

    public FemMesh Mesh { get; }

    /// <summary>The highest order of any cell.</summary>
    public int Order => _orders.Highest;

    public int Count => _kinds.Count;

    /// <summary>
    /// Every edge by its nodes in rising order, with its first-order unknown or <see cref="OnMetal"/>.
    /// </summary>
    public IEnumerable<(int From, int To, int Unknown)> Edges =>
        _firstOf.Where(entry => entry.Key.B < 0).Select(entry => (entry.Key.C, entry.Key.D, entry.Value));

    public FunctionKind Kind(int unknown) => _kinds[unknown].Kind;

    /// <summary>The lowest order whose elements have an unknown.</summary>
    public int Level(int unknown) => _kinds[unknown].Order;

    /// <summary>A cell's own order. Its edges and faces may have a neighbour's higher one.</summary>
    public int OrderOf(int cell) => _orders.Of(cell);

    /// <summary>The highest order of the tangential field on a face.</summary>
    public int OrderOf(Side side) => _orders.On(side);

    /// <summary>The order of an edge, which is also the number of its unknowns. They follow one another.</summary>
    public int OrderOf(int a, int b) => _orders.Of(MixedOrders.Edge(a, b));

    public EdgeBasis Basis(int cell) => _bases[cell];

    public int[] Unknowns(int cell) => _unknowns[cell];

    /// <summary>
    /// The first-order unknown between two nodes, or <see cref="OnMetal"/>, or null if they share no edge.
    /// </summary>
    public int? Edge(int a, int b) => _firstOf.TryGetValue(MixedOrders.Edge(a, b), out int first) ? first : null;

    public FaceElement Face(Side side) => Face(side, withMetal: false);

    /// <summary>
    /// All the functions of a face, with those that metal leaves out, sampled along two of its sides at each point of
    /// its rule. The samples do not depend on the face's shape or place.
    /// </summary>
    /// <param name="ring">The face's nodes, from any one on and either way round.</param>
    public (int[] Unknowns, double[][] Samples) Traces(Side side, int[] ring)
    {
        var basis = _bases[side.Cell];
        int[] functions = [.. FunctionsOn(side)];
        var (origin, along, across) = Mesh.FaceFrame(side.Cell, ring);
        return (
            Array.ConvertAll(functions, i => _unknowns[side.Cell][i]),
            [
                .. from point in ReferenceCell.FaceRule(ring.Length, OrderOf(side))
                let values = basis.At(origin + point.At.X * along + point.At.Y * across)
                from tangent in new[] { along, across }
                select Array.ConvertAll(functions, i => values[i].Value.Dot(tangent)),
            ]
        );
    }

    /// <param name="withMetal">Whether the functions that metal leaves out are listed too.</param>
    public FaceElement Face(Side side, bool withMetal)
    {
        var (basis, map, pattern) = (_bases[side.Cell], Mesh.Map(side.Cell), Mesh.Volume.Pattern(side));
        int[] functions = [.. FunctionsOn(side).Where(i => withMetal || _unknowns[side.Cell][i] != OnMetal)];
        var origin = basis.Cell.Corners[pattern[0]];
        var (along, across) = (basis.Cell.Corners[pattern[1]] - origin, basis.Cell.Corners[pattern[^1]] - origin);
        return new(
            side,
            Array.ConvertAll(functions, i => _unknowns[side.Cell][i]),
            Array.ConvertAll(ReferenceCell.FaceRule(pattern.Length, OrderOf(side)), point =>
            {
                var reference = origin + point.At.X * along + point.At.Y * across;
                var (mapped, values) = (map.At(reference), basis.At(reference));
                var area = mapped.Tangent(along).Cross(mapped.Tangent(across));
                var normal = area.Normalized();
                return new FacePoint(
                    mapped.At,
                    normal,
                    point.Weight * area.Length,
                    Array.ConvertAll(functions, i => normal.Cross(mapped.Field(values[i].Value)).Cross(normal)),
                    Array.ConvertAll(functions, i => normal.Dot(mapped.Curl(values[i].Curl)))
                );
            })
        );
    }

    /// <summary>The functions at a point, or null if it lies in metal or outside the mesh.</summary>
    public PointSample? Sample(Vec3 point)
    {
        const double NearWall = 1e-3;
        return (CellAt(point) ?? CellAt(point, NearWall)) is { } cell ? Sample(point, cell) : null;
    }

    /// <summary>The cell that holds a point, or that it is within a share of the cell's size of.</summary>
    public int? CellAt(Vec3 point, double slack = 1e-9)
    {
        const double Bulge = 0.5;
        return _locator.Value.Find(point, Bulge, cell =>
            Mesh.IsLive(cell) && _bases[cell].Cell.Depth(Mesh.Map(cell).Invert(point)) > -slack
        );
    }

    public PointSample Sample(Vec3 point, int cell)
    {
        var map = Mesh.Map(cell);
        var reference = map.Invert(point);
        var mapped = map.At(reference);
        return new(
            cell,
            [
                .. _bases[cell]
                    .At(reference)
                    .Zip(_unknowns[cell], (function, unknown) =>
                        (Unknown: unknown, mapped.Field(function.Value), mapped.Curl(function.Curl))
                    )
                    .Where(function => function.Unknown != OnMetal),
            ]
        );
    }

    private IEnumerable<int> FunctionsOn(Side side)
    {
        var (functions, face) = (_bases[side.Cell].Functions, Mesh.Volume.Pattern(side).Sum(corner => 1 << corner));
        return Enumerable
            .Range(0, functions.Length)
            .Where(i => (functions[i].Corners & ~face) == 0 && IsWithinOrder(side.Cell, functions[i]));
    }

    private bool IsWithinOrder(int cell, EdgeFunction function) =>
        _orders.IsUniform
        || function.Order
            <= (
                BitOperations.PopCount((uint)function.Corners) == Mesh.Volume.Corners(cell).Length
                    ? _orders.Of(cell)
                    : _orders.Of(Mesh.Key(cell, function.Corners))
            );

    /// <summary>
    /// The functions of an edge, a face or a cell follow one another, so the first one's number gives the rest.
    /// </summary>
    private int Number(int cell, EdgeFunction function)
    {
        if (!IsWithinOrder(cell, function))
        {
            return OnMetal;
        }

        ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _firstOf,
            Mesh.Key(cell, function.Corners),
            out bool isKnown
        );
        first = isKnown ? first : Count;
        if (first != OnMetal && first + function.Index == Count)
        {
            _kinds.Add((function.Kind, (byte)function.Order));
        }

        return first == OnMetal ? OnMetal : first + function.Index;
    }
}
