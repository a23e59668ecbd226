using GpuCem.Kernels.Nystrom;

namespace GpuCem.Solvers.Nystrom;

/// <summary>A trapezium of a cell: x runs between two values, and y between ends that are linear in x.</summary>
internal readonly record struct Piece(
    double FromX,
    double ToX,
    double FromLow,
    double FromHigh,
    double ToLow,
    double ToHigh
);

/// <summary>
/// A row and a cell that is near it, with the cell's pieces in the lists of <see cref="CorrectionKernel"/>.
/// </summary>
internal sealed record NearPair(int Row, int Cell, bool IsOwn, List<Piece>[] Lists);

/// <summary>
/// Cuts a cell into pieces on which a Gauss rule converges for one field point. The error of m points on a line falls
/// as ρ^(−2m) if the point lies outside the ellipse round the line whose major axis is (ρ + 1/ρ)/2 times as long.
/// </summary>
internal sealed class NearRule
{
    /// <summary>That ratio for a piece: ρ = 2.2.</summary>
    private const double PieceEllipse = 1.33;

    private const int MostHalvings = 48;

    private readonly int _index;
    private readonly Region _whole;
    private readonly Region[] _sides;

    public NearRule(Cell cell, int index)
    {
        (_index, _whole) = (index, new(cell, -1, 1, -1, 1));
        _sides = [new(cell, -1, -1, -1, 1), new(cell, 1, 1, -1, 1), new(cell, -1, 1, -1, -1), new(cell, -1, 1, 1, 1)];
    }

    /// <summary>Whether a point lies within the ellipse of a ratio round some line of the cell.</summary>
    public bool IsNear(Vec3 point, double ellipse) =>
        Math.Min(_whole.Ellipse(point, 0), _whole.Ellipse(point, 1)) < ellipse;

    public NearPair Pair(in Row row, int number)
    {
        List<Piece>[] lists =
        [
            [],
            [],
            [],
            [],
        ];
        bool isOwn = row.Own?.Cell == _index;
        if (isOwn)
        {
            var (node, point) = (row.Own!.Value.Node, row.Own.Value.Point);
            AddTriangles(lists[0], node.U, node.V, point.U, point.V);
            AddTriangles(lists[1], node.V, node.U, point.V, point.U);
        }
        else
        {
            AddRectangles(lists[0], _whole, row.At, 0);
        }

        // Only the gradient of a potential sees the sides.
        for (int side = 0; side < _sides.Length && row.E != default; side++)
        {
            AddRectangles(lists[2 + side / 2], _sides[side], row.At, 0);
        }

        return new(number, _index, isOwn, lists);
    }

    private static void AddRectangles(List<Piece> pieces, Region region, Vec3 point, int depth)
    {
        var (alongU, alongV) = (region.Ellipse(point, 0), region.Ellipse(point, 1));
        if (Math.Min(alongU, alongV) >= PieceEllipse || depth == MostHalvings)
        {
            pieces.Add(region.Piece);
            return;
        }

        int direction = alongV >= PieceEllipse || alongU < PieceEllipse && region.IsLongerInU ? 0 : 1;
        foreach (var half in region.Halves(direction))
        {
            AddRectangles(pieces, half, point, depth + 1);
        }
    }

    /// <summary>
    /// Duffy's triangles from a point to the sides x = ±1. Along a side 1/R has a branch point, towards which the
    /// triangles narrow.
    /// </summary>
    private static void AddTriangles(List<Piece> pieces, double x, double y, Vec3 across, Vec3 along)
    {
        foreach (int side in (ReadOnlySpan<int>)[-1, 1])
        {
            var slant = new Complex(-across.Dot(along), across.Cross(along).Length) / along.Dot(along);
            var branch = y + (side - x) * slant;
            if (((branch - 1).Magnitude + (branch + 1).Magnitude) / 2 >= PieceEllipse)
            {
                pieces.Add(new(x, side, y, y, -1, 1));
                continue;
            }

            foreach (int way in (ReadOnlySpan<int>)[-1, 1])
            {
                for (double from = Math.Clamp(branch.Real, -1, 1), to; from != way; from = to)
                {
                    // The longest step whose ellipse leaves the branch point out.
                    double reach = PieceEllipse * (branch - from).Magnitude - way * (branch.Real - from);
                    to = Math.Clamp(from + way * Math.Max(1e-9, 2 * reach / (PieceEllipse * PieceEllipse - 1)), -1, 1);
                    pieces.Add(new(x, side, y, y, Math.Min(from, to), Math.Max(from, to)));
                }
            }
        }
    }

    /// <summary>A rectangle of a cell, or a stretch of a side, which remembers its halves for the next point.</summary>
    private sealed class Region
    {
        private readonly Cell _cell;
        private readonly (double Low, double High) _u;
        private readonly (double Low, double High) _v;

        /// <summary>Three lines along u, and then three along v.</summary>
        private readonly (Vec3 From, Vec3 To, double Length)[] _lines = new (Vec3, Vec3, double)[6];
        private readonly Region[]?[] _halves = new Region[2][];

        public Region(Cell cell, double lowU, double highU, double lowV, double highV)
        {
            (_cell, _u, _v) = (cell, (lowU, highU), (lowV, highV));
            var nodes = Arrays.Of(3, 3, (i, j) =>
                cell.At(double.Lerp(lowU, highU, i / 2.0), double.Lerp(lowV, highV, j / 2.0)).At
            );
            static (Vec3, Vec3, double) Line(Vec3 a, Vec3 b, Vec3 c) => (a, c, (b - a).Length + (c - b).Length);
            for (int i = 0; i < 3; i++)
            {
                _lines[i] = Line(nodes[0, i], nodes[1, i], nodes[2, i]);
                _lines[3 + i] = Line(nodes[i, 0], nodes[i, 1], nodes[i, 2]);
            }
        }

        public bool IsLongerInU => _lines[1].Length > _lines[4].Length;

        public Piece Piece =>
            _v.Low == _v.High
                ? new(_v.Low, _v.Low, _u.Low, _u.High, _u.Low, _u.High)
                : new(_u.Low, _u.High, _v.Low, _v.High, _v.Low, _v.High);

        /// <summary>
        /// The smallest ratio among the ellipses through a point round the lines along u (0) or v (1).
        /// </summary>
        public double Ellipse(Vec3 point, int direction)
        {
            double least = double.PositiveInfinity;
            foreach (ref readonly var line in _lines.AsSpan(3 * direction, 3))
            {
                double ratio = ((point - line.From).Length + (point - line.To).Length) / line.Length;
                least = ratio < least ? ratio : least;
            }

            return least;
        }

        public Region[] Halves(int direction)
        {
            var (u, v) = ((_u.Low + _u.High) / 2, (_v.Low + _v.High) / 2);
            return _halves[direction] ??=
                direction == 0
                    ? [new(_cell, _u.Low, u, _v.Low, _v.High), new(_cell, u, _u.High, _v.Low, _v.High)]
                    : [new(_cell, _u.Low, _u.High, _v.Low, v), new(_cell, _u.Low, _u.High, v, _v.High)];
        }
    }
}
