using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// An orthonormal basis of wavelets in two levels. Within a cell they are Legendre's polynomials. The means of a group
/// of 16 cells are then combined into orthogonal polynomials of the cells' places, which on an even 4 × 4 group are the
/// products of the piecewise constant wavelets of Fatone's equation 59.
/// </summary>
internal sealed class WaveletBasis
{
    public const int GroupCells = 16;

    /// <param name="sampled">Its cells must be in the order of <see cref="Grouped"/>.</param>
    public WaveletBasis(SampledSurface sampled)
    {
        var nodes = sampled.Bases[0].Nodes;
        var inCell = InCell(nodes, sampled.Bases[0].Order);
        Groups =
        [
            .. Enumerable
                .Range(0, sampled.Count)
                .Chunk(GroupCells * nodes.Length)
                .Select(group => group[0]..(group[^1] + 1)),
        ];
        List<(int, double)[]> rows = [];
        foreach (int[] group in Enumerable.Range(0, sampled.Bases.Length).Chunk(GroupCells))
        {
            var amongCells = AmongCells([.. group.Select(cell => sampled.Surface.Cells[cell])]);
            IEnumerable<(int, double)> OnCell(int cell, int mode, double weight) =>
                inCell[mode].Select((value, node) => (sampled.Starts[cell] + node, weight * value));
            foreach (var (member, cell) in group.Index())
            {
                rows.Add([.. group.SelectMany((each, place) => OnCell(each, 0, amongCells[place, member]))]);
                rows.AddRange(Enumerable.Range(1, nodes.Length - 1).Select(mode => OnCell(cell, mode, 1).ToArray()));
            }
        }

        Rows = rows;
    }

    /// <summary>The unknowns of each group, which its wavelets replace.</summary>
    public Range[] Groups { get; }

    /// <summary>Each wavelet's weights on the unknowns.</summary>
    public IReadOnlyList<(int Place, double Weight)[]> Rows { get; }

    /// <summary>The cells in an order in which every 16 lie close together.</summary>
    public static List<Cell> Grouped(IReadOnlyList<Cell> cells)
    {
        if (cells.Count <= GroupCells)
        {
            return [.. cells];
        }

        var size = Box.Around(cells.Select(cell => cell.Center)).Size;
        int axis = Enumerable.Range(0, 3).MaxBy(each => size[each]);
        var sorted = cells.OrderBy(cell => cell.Center[axis]).ToList();
        int half = (cells.Count + GroupCells - 1) / GroupCells / 2 * GroupCells;
        return [.. Grouped(sorted[..half]), .. Grouped(sorted[half..])];
    }

    /// <summary>[cell, wavelet]: the orthogonalised powers xⁱyʲ of the cells' middles, by rising degree.</summary>
    public static Matrix<double> AmongCells(Cell[] cells)
    {
        var first = cells[0].At(0, 0);
        var (across, up) = (first.U.Normalized(), first.Area.Cross(first.U).Normalized());
        var middle = cells.Select(cell => cell.Center).Aggregate((a, b) => a + b) / cells.Length;
        double reach = cells.Max(cell => (cell.Center - middle).Length + cell.Radius);
        var powers = Enumerable
            .Range(0, GroupCells)
            .Select(n => Math.DivRem(n, 4))
            .OrderBy(each => each.Quotient + each.Remainder)
            .ToList();
        double Power(int cell, int n)
        {
            var offset = (cells[cell].Center - middle) / reach;
            double value =
                Math.Pow(offset.Dot(across), powers[n].Remainder) * Math.Pow(offset.Dot(up), powers[n].Quotient);
            return value * Math.Sqrt(cells[cell].At(0, 0).Area.Length);
        }

        // Reflections give an orthogonal matrix even where the powers are not independent.
        return CreateMatrix.Dense(cells.Length, cells.Length, Power).QR().Q;
    }

    public Complex[] Forward(Complex[] values) =>
        [.. Rows.Select(row => row.Aggregate(Complex.Zero, (sum, entry) => sum + entry.Weight * values[entry.Place]))];

    public Complex[] Backward(Complex[] coefficients)
    {
        var values = new Complex[coefficients.Length];
        foreach (var (row, coefficient) in Rows.Zip(coefficients))
        {
            Array.ForEach(row, entry => values[entry.Place] += entry.Weight * coefficient);
        }

        return values;
    }

    /// <summary>[mode][node]. Gauss's rule makes them orthonormal exactly.</summary>
    private static double[][] InCell(Node[] nodes, int order) =>
        [
            .. from i in Enumerable.Range(0, order)
            from j in Enumerable.Range(0, order)
            select Array.ConvertAll(nodes, node => Math.Sqrt(node.Weight) * Legendre(i, node.U) * Legendre(j, node.V)),
        ];

    /// <summary>With a norm of 1 on [−1, 1].</summary>
    private static double Legendre(int degree, double x)
    {
        var (value, before) = (1.0, 0.0);
        for (int n = 0; n < degree; n++)
        {
            (value, before) = (((2 * n + 1) * x * value - n * before) / (n + 1), value);
        }

        return Math.Sqrt(degree + 0.5) * value;
    }
}
