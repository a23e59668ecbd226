using CSparse;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace GpuCem.Tests.GuidedModes;

/// <summary>
/// An independent judge for a holey fibre in a metal box: finite differences on Yee's grid over a quarter of it.
/// Places are counted in half cells, so Ex has an odd i and an even j, and Ey the opposite.
/// </summary>
/// <param name="holes">The centres of the holes, all of one radius.</param>
internal sealed class YeeModes(double width, double height, int nx, int ny, (double X, double Y)[] holes, double radius)
{
    private readonly double[] _steps = [width / nx, height / ny];

    /// <summary>The index of the mode nearest to a guess, of those with one symmetry.</summary>
    /// <param name="parities">Of the tangential E about x = 0 and about y = 0.</param>
    public double Index(double glass, double wavenumber, (int X, int Y) parities, double guess)
    {
        var places = (
            from j in Enumerable.Range(0, 2 * ny)
            from i in Enumerable.Range(0, 2 * nx)
            where (i + j) % 2 == 1 && (i > 0 || parities.X > 0) && (j > 0 || parities.Y > 0)
            select (I: i, J: j)
        ).ToList();
        var numbers = places.Index().ToDictionary(each => each.Item, each => each.Index);
        Dictionary<(int, int), double> media = [];
        double Epsilon(int i, int j) =>
            media.TryGetValue((i, j), out double known) ? known : media[(i, j)] = Averaged(glass, i, j);
        var matrix = new CoordinateStorage<double>(places.Count, places.Count, 20 * places.Count);
        foreach (var (row, (i, j)) in places.Index())
        {
            void Add(int x, int y, double value)
            {
                int sign =
                    (x < 0 ? (x % 2 == 0 ? 1 : -1) * parities.X : 1) * (y < 0 ? (y % 2 == 0 ? 1 : -1) * parities.Y : 1);
                if (numbers.TryGetValue((Math.Abs(x), Math.Abs(y)), out int column))
                {
                    matrix.At(row, column, sign * value);
                }
            }

            // β²·E = k²·ε·E − ∇×∇×E + ∇(∇·εE/ε), where the last is zero on the outer walls.
            Add(i, j, wavenumber * wavenumber * (Epsilon(i, j) - guess * guess));
            int along = i % 2 == 1 ? 0 : 1;
            foreach (int side in new[] { -1, 1 })
            {
                var (node, face) =
                    along == 0
                        ? ((X: i + side, Y: j), (X: i, Y: j + side))
                        : ((X: i, Y: j + side), (X: i + side, Y: j));
                double ofNode = node.X < 2 * nx && node.Y < 2 * ny ? side / _steps[along] / Epsilon(node.X, node.Y) : 0;
                double ofFace = (along == 0 ? -side : side) / _steps[1 - along];
                foreach (int way in new[] { -1, 1 })
                {
                    Add(node.X + way, node.Y, ofNode * way / _steps[0] * Epsilon(node.X + way, node.Y));
                    Add(node.X, node.Y + way, ofNode * way / _steps[1] * Epsilon(node.X, node.Y + way));
                    Add(face.X + way, face.Y, ofFace * way / _steps[0]);
                    Add(face.X, face.Y + way, -ofFace * way / _steps[1]);
                }
            }
        }

        var factors = SparseLU.Create(
            CompressedColumnStorage<double>.OfIndexed(matrix),
            ColumnOrdering.MinimumDegreeAtPlusA,
            1e-3
        );
        var (field, next, shift) = (Enumerable.Repeat(1.0, places.Count).ToArray(), new double[places.Count], 0.0);
        for (int step = 0; step < 12; step++)
        {
            factors.Solve(field, next);
            shift = field.Zip(next, (a, b) => a * b).Sum() / next.Sum(b => b * b);
            field = Array.ConvertAll(next, value => value * shift);
        }

        return Math.Sqrt(guess * guess + shift / (wavenumber * wavenumber));
    }

    /// <summary>The mean over a cell: harmonic across the rim of a hole, and arithmetic along it.</summary>
    private double Averaged(double glass, int i, int j)
    {
        const int Parts = 24;
        var (x, y) = (i * _steps[0] / 2, j * _steps[1] / 2);
        var hole = holes.MinBy(each => Math.Pow(x - each.X, 2) + Math.Pow(y - each.Y, 2));
        var (dx, dy) = (x - hole.X, y - hole.Y);
        double distance = double.Hypot(dx, dy);
        if (Math.Abs(distance - radius) > _steps.Max())
        {
            return distance < radius ? 1 : glass;
        }

        double Offset(int part, int axis) => ((part + 0.5) / Parts - 0.5) * _steps[axis];
        double air = Enumerable
            .Range(0, Parts * Parts)
            .Average(part =>
                double.Hypot(dx + Offset(part % Parts, 0), dy + Offset(part / Parts, 1)) < radius ? 1.0 : 0
            );
        double across = (i + j) % 2 == 0 ? 0 : Math.Pow((i % 2 != 0 ? dx : dy) / distance, 2);
        return across / (air + (1 - air) / glass) + (1 - across) * (air + (1 - air) * glass);
    }
}
