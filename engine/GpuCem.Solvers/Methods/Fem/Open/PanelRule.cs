using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// A quadrature over two panels. Triangles that touch take Sauter and Schwab's maps from the unit cube of four
/// dimensions, whose Jacobians cancel the singularity on curved panels too. Others are halved until they are apart.
/// </summary>
internal sealed class PanelRule
{
    /// <summary>
    /// Panels are apart beyond this many times the sum of their radii, and their pieces beyond the second.
    /// </summary>
    private const double PanelsApart = 1.6,
        PiecesApart = 1.3;

    private const int MostHalvings = 18;

    /// <summary>
    /// The points along an axis on which the integrand is nearly a polynomial, and the most on any other.
    /// </summary>
    private const int SmoothPoints = 4,
        MostPoints = 24,
        MostAtCorner = 10;

    private static readonly ConcurrentDictionary<(int Shared, int Points), Pair[]> Touching = [];

    private static readonly int[][] Halves =
    [
        [0, 1, 2],
        [0, 2, 3],
    ];

    /// <summary>The test panel's u and v, the source panel's, and the weight.</summary>
    public List<double>[] Columns { get; } =
    [
        [],
        [],
        [],
        [],
        [],
    ];

    public static bool AreClose(SurfacePanel test, SurfacePanel source) =>
        (test.Center - source.Center).Length <= PanelsApart * (test.Radius + source.Radius);

    /// <summary>Makes the rule of a pair, with points of no weight up to a multiple of some number.</summary>
    /// <param name="isSingular">If not, it is the product of the panels' own rules.</param>
    public void Build(SurfacePanel test, SurfacePanel source, bool isSingular, int multiple)
    {
        Array.ForEach(Columns, column => column.Clear());
        if (!isSingular)
        {
            AddProduct(ReferenceCell.FaceRule(test.Corners.Length), ReferenceCell.FaceRule(source.Corners.Length));
        }
        else
        {
            foreach (int[] here in Halves.Take(test.Corners.Length - 2))
            {
                foreach (int[] there in Halves.Take(source.Corners.Length - 2))
                {
                    AddTriangles(test, here, source, there);
                }
            }
        }

        while (Columns[0].Count % multiple != 0)
        {
            Add((Columns[0][^1], Columns[1][^1], 0), (Columns[2][^1], Columns[3][^1], 0), 0);
        }
    }

    private static (double At, double Weight)[] Gauss(int count) =>
        new GaussLegendreRule(0, 1, count) is var rule ? [.. rule.Abscissas.Zip(rule.Weights)] : [];

    /// <summary>
    /// The rule for two triangles 0 ≤ y ≤ x ≤ 1 that share their first corner, their first two, or all.
    /// </summary>
    private static Pair[] Singular(int shared, int points) =>
        [
            .. from radial in Gauss(SmoothPoints)
            from a in Gauss(shared == 1 ? points : SmoothPoints)
            from b in Gauss(shared < 3 ? points : SmoothPoints)
            from c in Gauss(points)
            from pair in Regions(shared, a.At, b.At, c.At)
            select new Pair(
                radial.At * pair.Test,
                radial.At * pair.Source,
                Math.Pow(radial.At, 3) * radial.Weight * a.Weight * b.Weight * c.Weight * pair.Weight
            ),
        ];

    private static IEnumerable<Pair> Regions(int shared, double a, double b, double c)
    {
        double weight = a * a * b;
        Pair[] regions = shared switch
        {
            1 => [new((1, a, 0), (b, b * c, 0), b)],
            2 =>
            [
                new((1, a * c, 0), (1 - a * b, a * (1 - b), 0), a * a),
                new((1, a, 0), (1 - a * b * c, a * b * (1 - c), 0), weight),
                new((1 - a * b, a * (1 - b), 0), (1, a * b * c, 0), weight),
                new((1 - a * b * c, a * b * (1 - c), 0), (1, a, 0), weight),
                new((1 - a * b * c, a * (1 - b * c), 0), (1, a * b, 0), weight),
            ],
            _ =>
            [
                new((1, 1 - a + a * b, 0), (1 - a * b * c, 1 - a, 0), weight),
                new((1, a * (1 - b + b * c), 0), (1 - a * b, a * (1 - b), 0), weight),
                new((1 - a * b * c, a * (1 - b * c), 0), (1, a * (1 - b), 0), weight),
            ],
        };
        return shared == 2
            ? regions
            : regions.Concat(regions.Select(pair => new Pair(pair.Source, pair.Test, pair.Weight)));
    }

    private void AddTriangles(SurfacePanel test, int[] here, SurfacePanel source, int[] there)
    {
        int[] shared =
        [
            .. here.Select(corner => test.Chart.Ring[corner])
                .Intersect(there.Select(corner => source.Chart.Ring[corner])),
        ];
        Piece SharedFirst(SurfacePanel panel, int[] corners)
        {
            int[] order = [.. shared.Select(node => Array.IndexOf(panel.Chart.Ring, node)).Union(corners)];
            Triangle Of(Vec3[] points) => new(points[order[0]], points[order[1]], points[order[2]]);
            return new(Of(panel.Chart.Corners), Of(panel.Corners));
        }

        var (first, second) = (SharedFirst(test, here), SharedFirst(source, there));
        if (shared.Length == 0)
        {
            AddApart(first, second, MostHalvings);
            return;
        }

        // Slender triangles, and those of unlike sizes, need more points.
        double slenderness =
            Math.Max(first.Shape.LongestEdge, second.Shape.LongestEdge) / Math.Min(first.Height, second.Height);
        int points = (int)
            Math.Min(
                shared.Length == 1 ? Math.Min(MostAtCorner, 2.5 + slenderness) : 3 + 1.5 * slenderness,
                MostPoints
            );
        foreach (var pair in Touching.GetOrAdd((shared.Length, points), key => Singular(key.Shared, key.Points)))
        {
            Add(first.Along(pair.Test), second.Along(pair.Source), pair.Weight);
        }
    }

    private void AddApart(Piece test, Piece source, int halvings)
    {
        var (here, there) = (test.Shape.Radius, source.Shape.Radius);
        if (halvings == 0 || (test.Shape.Centroid - source.Shape.Centroid).Length > PiecesApart * (here + there))
        {
            AddProduct(test.Rule(), source.Rule());
            return;
        }

        foreach (var half in (here > there ? test : source).Halves())
        {
            AddApart(here > there ? half : test, here > there ? source : half, halvings - 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProduct(WeightedPoint[] test, WeightedPoint[] source)
    {
        foreach (var here in test)
        {
            foreach (var there in source)
            {
                Add(here.At, there.At, here.Weight * there.Weight);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Vec3 test, Vec3 source, double weight)
    {
        Columns[0].Add(test.X);
        Columns[1].Add(test.Y);
        Columns[2].Add(source.X);
        Columns[3].Add(source.Y);
        Columns[4].Add(weight);
    }

    private readonly record struct Pair(Vec3 Test, Vec3 Source, double Weight);

    /// <summary>A triangle in a panel's coordinates, and about where it lies.</summary>
    private readonly record struct Piece(Triangle Coordinates, Triangle Shape)
    {
        public double Height => 2 * Shape.Area / Shape.LongestEdge;

        /// <summary>The coordinates of a point of the triangle 0 ≤ y ≤ x ≤ 1.</summary>
        public Vec3 Along(Vec3 point) =>
            Coordinates.A + point.X * (Coordinates.B - Coordinates.A) + point.Y * (Coordinates.C - Coordinates.B);

        public WeightedPoint[] Rule()
        {
            var (piece, scale) = (this, 2 * Coordinates.Area);
            return Array.ConvertAll(ReferenceCell.FaceRule(3), point => new WeightedPoint(
                piece.Along((point.At.X + point.At.Y, point.At.Y, 0)),
                scale * point.Weight
            ));
        }

        /// <summary>Cut at the middle of its longest edge.</summary>
        public Piece[] Halves()
        {
            var shape = Shape;
            int apex = Enumerable.Range(0, 3).MaxBy(corner => (shape[corner + 1] - shape[corner + 2]).Length);
            Triangle Half(Triangle whole, int end) =>
                new(whole[apex], whole[apex + end], 0.5 * (whole[apex + 1] + whole[apex + 2]));
            return [new(Half(Coordinates, 1), Half(Shape, 1)), new(Half(Coordinates, 2), Half(Shape, 2))];
        }
    }
}
