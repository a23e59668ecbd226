namespace GpuCem.Solvers.Nystrom;

/// <summary>An unknown: its cell, its node and the point there.</summary>
/// <param name="Scale">The value of its polynomial at the node, for one unit of the unknown.</param>
internal readonly record struct Unknown(int Cell, Node Node, CellPoint Point, double Scale);

/// <summary>
/// The unknowns on a surface, cell after cell. That of a current is a component of η₀J. That of a scalar is the density
/// times the root of its point's area, so that sums of squares are integrals.
/// </summary>
internal sealed class SampledSurface
{
    public SampledSurface(CurvedSurface surface, Func<Cell, CellBasis> basisOf)
    {
        Surface = surface;
        Bases = [.. surface.Cells.Select(basisOf)];
        Starts = new int[Bases.Length + 1];
        for (int cell = 0; cell < Bases.Length; cell++)
        {
            Starts[cell + 1] = Starts[cell] + Bases[cell].Nodes.Length;
        }
    }

    public CurvedSurface Surface { get; }

    public CellBasis[] Bases { get; }

    /// <summary>The first unknown of each cell, and then their number.</summary>
    public int[] Starts { get; }

    public int Count => Starts[^1];

    public Unknown[] Unknowns => field ??= [.. Enumerable.Range(0, Bases.Length).SelectMany(OfCell)];

    /// <summary>The points of each cell's fine rule.</summary>
    private CellPoint[][] FinePoints =>
        field ??= [
            .. Surface.Cells.Zip(Bases, (cell, basis) =>
                Array.ConvertAll(basis.FineRule, each => cell.At(each.U, each.V))
            ),
        ];

    /// <summary>
    /// A density's polynomials at the points of the fine rules, times their weights. A scalar has one.
    /// </summary>
    public IEnumerable<(CellPoint Point, Complex First, Complex Second)> Weighted(Complex[] solution) =>
        from cell in Enumerable.Range(0, Bases.Length)
        from each in Bases[cell].FineRule.Zip(FinePoints[cell])
        let sums = Polynomials(cell, each.First.Values, solution)
        select (each.Second, each.First.Weight * sums.First, each.First.Weight * sums.Second);

    /// <summary>The same without weights, at the middles of so many parts of each cell.</summary>
    public IEnumerable<(CellPoint Point, Complex First, Complex Second)> OnGrid(Complex[] solution, int parts)
    {
        double Middle(int part) => (2.0 * part + 1) / parts - 1;
        return from cell in Enumerable.Range(0, Bases.Length)
            from point in Surface.Cells[cell].Grid(parts).Index()
            let values = Bases[cell].Values(Middle(point.Index / parts), Middle(point.Index % parts))
            let sums = Polynomials(cell, values, solution)
            select (point.Item, sums.First, sums.Second);
    }

    /// <summary>What a summary says of the cells.</summary>
    public Dictionary<string, object> Details() =>
        new()
        {
            ["curved_cells"] = Bases.Length,
            ["order"] = Bases[0].Order,
            ["cell_degree"] = Surface.Degree,
        };

    private (Complex First, Complex Second) Polynomials(int cell, double[] values, Complex[] solution)
    {
        Span<Complex> sums = [0, 0];
        var unknowns = Unknowns.AsSpan(Starts[cell]);
        for (int node = 0; node < values.Length; node++)
        {
            sums[unknowns[node].Node.Direction] += values[node] * unknowns[node].Scale * solution[Starts[cell] + node];
        }

        return (sums[0], sums[1]);
    }

    private IEnumerable<Unknown> OfCell(int cell) =>
        from node in Bases[cell].Nodes
        let point = Surface.Cells[cell].At(node.U, node.V)
        let scale = Bases[cell].IsScalar
            ? 1 / Math.Sqrt(node.Weight * point.Area.Length)
            : point.Area.Length / point.Tangent(node.Direction).Length
        select new Unknown(cell, node, point, scale);
}
