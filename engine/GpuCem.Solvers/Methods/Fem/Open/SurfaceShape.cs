using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem;

/// <summary>The principal curvatures of a face, which are positive where it is convex.</summary>
/// <param name="Direction">Along which the first is taken.</param>
internal readonly record struct Curvature(double First, double Second, Vec3 Direction)
{
    public double Mean => (First + Second) / 2;

    public double Difference => First - Second;
}

/// <summary>An edge at which a smooth piece of surface ends.</summary>
/// <param name="Turn">The angle by which the normal turns there, or null at the surface's rim.</param>
internal readonly record struct SurfaceBorder(double? Turn);

/// <summary>How some faces of a mesh hang together: their smooth pieces, creases and curvatures.</summary>
internal sealed class SurfaceShape
{
    /// <summary>A smaller turn, in radians, is that between the flat faces of a curved surface.</summary>
    private const double LeastCrease = 0.6;

    private const int MostCorners = 4;

    private readonly IReadOnlyList<FaceChart> _faces;
    private readonly SurfaceBorder?[] _borders;
    private readonly int[] _patchOf;

    /// <param name="areAlike">Whether two faces may belong to one piece.</param>
    public SurfaceShape(IReadOnlyList<FaceChart> faces, Func<FaceChart, FaceChart, bool> areAlike)
    {
        (_faces, _borders) = (faces, new SurfaceBorder?[MostCorners * faces.Count]);
        var corners = new DisjointSets(_borders.Length);
        var edges = faces
            .SelectMany(
                (face, f) => HuygensSurface.Edges(face.Ring).Select((key, edge) => (Key: key, Face: f, Edge: edge))
            )
            .GroupBy(edge => edge.Key);
        foreach (var edge in edges.Select(group => group.ToList()))
        {
            double? turn = edge is [var a, var b] ? Turn(faces[a.Face], a.Edge, faces[b.Face], b.Edge) : null;
            if (
                turn is { } angle
                && Math.Abs(angle) < LeastCrease
                && areAlike(faces[edge[0].Face], faces[edge[1].Face])
            )
            {
                corners.Join(Place(edge[0].Face, edge[0].Key.From), Place(edge[1].Face, edge[0].Key.From));
                corners.Join(Place(edge[0].Face, edge[0].Key.To), Place(edge[1].Face, edge[0].Key.To));
                continue;
            }

            edge.ForEach(each => _borders[MostCorners * each.Face + each.Edge] = new(turn));
        }

        Patches =
        [
            .. faces
                .SelectMany((face, f) => face.Ring.Select((_, corner) => (Face: f, Corner: corner)))
                .GroupBy(each => corners.Find(MostCorners * each.Face + each.Corner))
                .Select(patch => patch.ToArray()),
        ];
        _patchOf = new int[_borders.Length];
        foreach (var (index, patch) in Patches.Index())
        {
            Array.ForEach(patch, each => _patchOf[MostCorners * each.Face + each.Corner] = index);
        }
    }

    /// <summary>The faces of one smooth piece round each node, with that node's place in their rings.</summary>
    public (int Face, int Corner)[][] Patches { get; }

    /// <summary>What ends a face between a corner and the next, or null if the surface runs on smoothly.</summary>
    public SurfaceBorder? Border(int face, int edge) => _borders[MostCorners * face + edge];

    /// <summary>
    /// Fits the normal as a linear function of the place: over the face itself if it is curved, and otherwise over the
    /// middles of its neighbours.
    /// </summary>
    public Curvature CurvatureOf(int face)
    {
        const double Flat = 1e-6;
        var (chart, middle) = (_faces[face], _faces[face].At(_faces[face].Middle));
        bool Turns(ChartPoint point) => (point.Normal - middle.Normal).Length > Flat;
        var points = ReferenceCell.FaceRule(chart.Ring.Length).Select(point => chart.At(point.At)).ToList();
        if (!points.Exists(Turns))
        {
            points =
            [
                .. chart
                    .Ring.SelectMany((_, corner) => Patches[_patchOf[MostCorners * face + corner]])
                    .Select(each => _faces[each.Face])
                    .Distinct()
                    .Select(other => other.At(other.Middle)),
            ];
        }

        return points.Exists(Turns) ? Fit(middle, points) : new(0, 0, middle.AlongU.Normalized());
    }

    private static Curvature Fit(ChartPoint middle, List<ChartPoint> points)
    {
        const double Damping = 1e-6;
        var (size, x) = (middle.AlongU.Length, middle.AlongU.Normalized());
        var y = middle.Normal.Cross(x);
        var rows = Matrix<double>.Build.DenseOfRowArrays(
            points
                .Select(point => (point.At - middle.At) / size)
                .SelectMany(step =>
                    new double[][] { [step.Dot(x), step.Dot(y), 0, 1, 0], [0, step.Dot(x), step.Dot(y), 0, 1] }
                )
        );
        var normals = CreateVector.DenseOfEnumerable(
            points.SelectMany(point => new[] { point.Normal.Dot(x), point.Normal.Dot(y) })
        );
        var fit =
            (
                rows.TransposeThisAndMultiply(rows) + Damping * CreateMatrix.DenseIdentity<double>(rows.ColumnCount)
            ).Solve(rows.TransposeThisAndMultiply(normals)) / size;
        var (mean, spread) = ((fit[0] + fit[2]) / 2, double.Hypot((fit[0] - fit[2]) / 2, fit[1]));
        var (sine, cosine) = Math.SinCos(Math.Atan2(2 * fit[1], fit[0] - fit[2]) / 2);
        return new(mean + spread, mean - spread, cosine * x + sine * y);
    }

    private static double Turn(FaceChart first, int firstEdge, FaceChart second, int secondEdge)
    {
        static ChartPoint At(FaceChart face, int edge) =>
            face.At(0.5 * (face.Corners[edge] + face.Corners[(edge + 1) % face.Ring.Length]));
        var (here, there) = (At(first, firstEdge), At(second, secondEdge));
        var step = first.Corners[(firstEdge + 1) % first.Ring.Length] - first.Corners[firstEdge];
        var tangent = (step.X * here.AlongU + step.Y * here.AlongV).Normalized();
        return Math.Atan2(here.Normal.Cross(there.Normal).Dot(tangent), here.Normal.Dot(there.Normal));
    }

    private int Place(int face, int node) => MostCorners * face + Array.IndexOf(_faces[face].Ring, node);
}
