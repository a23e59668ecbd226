using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers;

/// <summary>Finds the profile of a faceted surface whose vertices lie on regular polygons round an axis.</summary>
internal static class RingedSurface
{
    /// <summary>A polygon with fewer sides is meant as one.</summary>
    public const int FewestSides = 16;

    /// <summary>The rounding of single-precision files, over the size of the surface.</summary>
    private const double Rounding = 5e-7;

    /// <summary>The facets of a band have its area within this share.</summary>
    private const double AreaTolerance = 0.05;

    /// <summary>The principal axes of some points, under two weightings since one may find them all alike.</summary>
    public static IEnumerable<AxisFrame> Axes(IReadOnlyList<Vec3> vertices)
    {
        var points = vertices.Distinct().ToList();
        var middle = points.Aggregate((sum, point) => sum + point) / points.Count;
        double size = points.Max(point => (point - middle).Length);
        var offsets = points.ConvertAll(point => (point - middle) / size);
        return from power in new[] { 0, 4 }
            let inertia = CreateMatrix.Dense(3, 3, (i, j) =>
                offsets.Sum(offset => offset[i] * offset[j] * Math.Pow(offset.Length, power))
            )
            where inertia.ForAll(double.IsFinite)
            from axis in inertia.Evd(Symmetricity.Symmetric).EigenVectors.EnumerateColumns()
            select new AxisFrame(middle, new(axis[0], axis[1], axis[2]));
    }

    /// <summary>The ring of each vertex and the rings' places and sides, or null if some are no rings.</summary>
    public static (int[] Of, List<(Complex At, int Sides)> Rings)? Rings(IReadOnlyList<Vec3> vertices, AxisFrame axis)
    {
        Complex[] places = [.. vertices.Select(axis.Place)];
        double tolerance = Rounding * Box.Around(vertices).Size.Length;

        // Most surfaces that are none show it at their widest point, before anything is sorted.
        var widest = places.MaxBy(place => place.Real);
        if (places.Count(place => (place - widest).Magnitude < 4 * tolerance) < FewestSides)
        {
            return null;
        }

        var (ringOf, rings) = (new int[places.Length], new List<(Complex, int)>());
        var groups = Clusters(Enumerable.Range(0, places.Length), i => places[i].Imaginary, tolerance)
            .SelectMany(level => Clusters(level, i => places[i].Real, tolerance));
        foreach (var group in groups)
        {
            var at = new Complex(group.Average(i => places[i].Real), group.Average(i => places[i].Imaginary));
            int sides = at.Real < tolerance ? 1 : Sides(group.Select(i => axis.Azimuth(vertices[i] - axis.Origin)));
            if (at.Real >= tolerance && sides < FewestSides)
            {
                return null;
            }

            group.ForEach(i => ringOf[i] = rings.Count);
            rings.Add((sides == 1 ? new(0, at.Imaginary) : at, sides));
        }

        return (ringOf, rings);
    }

    /// <summary>The chains of points that a mesh sweeps round the axis, or null if it is no such surface.</summary>
    public static List<List<Complex>>? Chains(TriangleMesh mesh, AxisFrame axis)
    {
        if (Rings(mesh.Vertices, axis) is not var (ringOf, rings))
        {
            return null;
        }

        // A flat end has all its corners on one ring. Its centre is numbered as that ring's complement.
        Complex Place(int ring) => ring < 0 ? new(0, rings[~ring].At.Imaginary) : Circle(mesh, rings[ring]);
        var areas = new Dictionary<(int, int), double>();
        foreach (int[] corners in mesh.Triangles.Chunk(3))
        {
            int[] own = [.. corners.Select(corner => ringOf[corner]).Distinct().Order()];
            if (own.Length == 3)
            {
                return null;
            }

            var (a, b, c) = (mesh.Vertices[corners[0]], mesh.Vertices[corners[1]], mesh.Vertices[corners[2]]);
            var band = (own.Length == 1 ? ~own[0] : own[0], own[^1]);
            areas[band] = areas.GetValueOrDefault(band) + (b - a).Cross(c - a).Length / 2;
        }

        var bands = areas.Keys.Where(band => Place(band.Item1).Real + Place(band.Item2).Real > 0).ToList();
        return bands.TrueForAll(band => IsWhole(areas[band], Place(band.Item1), Place(band.Item2)))
            ? Joined(bands, ring => Place(ring).Real == 0).ConvertAll(chain => chain.ConvertAll(Place))
            : null;
    }

    /// <summary>Whether an area is that which a straight line sweeps.</summary>
    public static bool IsWhole(double area, Complex from, Complex to) =>
        Math.Abs(area / (Math.PI * (from.Real + to.Real) * (to - from).Magnitude) - 1) < AreaTolerance;

    /// <summary>A drawn ring has the area of its circle, and one from a file has its corners on it.</summary>
    private static Complex Circle(TriangleMesh mesh, (Complex At, int Sides) ring) =>
        mesh.Faces.Count == 0 || ring.Sides == 1
            ? ring.At
            : new(
                ring.At.Real * Math.Sqrt(ring.Sides * double.SinPi(2.0 / ring.Sides) / (2 * Math.PI)),
                ring.At.Imaginary
            );

    /// <summary>The number of some angles if they are evenly spaced, and else zero.</summary>
    private static int Sides(IEnumerable<double> angles)
    {
        const double Alike = 1e-3,
            Seam = 0.012345;
        var corners = Clusters(angles.Select(angle => Math.IEEERemainder(angle + Seam, 2 * Math.PI)), a => a, Alike)
            .Select(corner => corner[0])
            .ToList();
        double step = 2 * Math.PI / corners.Count;
        return corners.Index().All(each => Math.Abs(each.Item - corners[0] - each.Index * step) < 0.05 * step)
            ? corners.Count
            : 0;
    }

    private static IEnumerable<List<T>> Clusters<T>(IEnumerable<T> items, Func<T, double> key, double tolerance)
    {
        List<T> cluster = [];
        foreach (var item in items.OrderBy(key))
        {
            if (cluster.Count > 0 && key(item) - key(cluster[^1]) > tolerance)
            {
                yield return cluster;
                cluster = [];
            }

            cluster.Add(item);
        }

        yield return cluster;
    }

    /// <summary>Joins links into chains, which end at the axis and wherever other than two links meet.</summary>
    private static List<List<int>> Joined(List<(int A, int B)> links, Func<int, bool> isOnAxis)
    {
        var left = links
            .Concat(links.Select(link => (A: link.B, B: link.A)))
            .GroupBy(link => link.A, link => link.B)
            .ToDictionary(ring => ring.Key, ring => ring.ToList());
        var ends = left.Keys.Where(ring => left[ring].Count != 2 || isOnAxis(ring)).ToHashSet();
        List<List<int>> chains = [];
        foreach (int start in left.Keys.OrderBy(ring => !ends.Contains(ring)).ThenBy(ring => ring))
        {
            while (left[start].Count > 0)
            {
                List<int> chain = [start];
                do
                {
                    int next = left[chain[^1]][0];
                    left[chain[^1]].Remove(next);
                    left[next].Remove(chain[^1]);
                    chain.Add(next);
                } while (!ends.Contains(chain[^1]) && left[chain[^1]].Count > 0);
                chains.Add(chain);
            }
        }

        return chains;
    }
}
