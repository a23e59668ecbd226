using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// A flat face of an aperture. Its fields are polynomials, given by their values at its quadrature points, so the
/// singular integrals are needed only for the Lagrange polynomials L of those points.
/// </summary>
internal sealed class ApertureFace
{
    /// <summary>Beyond this many radii from a face, its own rule integrates 1/R.</summary>
    public const double Near = 1.6;

    private static readonly (double At, double Weight)[] Fine = Gauss(6),
        Radial = Gauss(3);

    private readonly Vec3[] _corners;
    private readonly Vec3 _normal,
        _dualU,
        _dualV;
    private readonly Matrix<double> _lagrange;
    private readonly (Vec3 At, double[] Weights)[] _outer;

    public ApertureFace(VolumeMesh mesh, FaceElement element)
        : this(
            element,
            Array.ConvertAll(mesh.Ring(element.Side), node => mesh.Nodes[node]),
            mesh.Face(element.Side).Center
        ) { }

    private ApertureFace(FaceElement element, Vec3[] corners, Vec3 center)
    {
        (Element, _normal, _corners, Center) = (element, element.Points[0].Normal, corners, center);
        Radius = _corners.Max(corner => (corner - Center).Length);
        var (u, v) = (_corners[1] - _corners[0], _corners[^1] - _corners[0]);
        (_dualU, _dualV) = (v.Cross(_normal) / u.Dot(v.Cross(_normal)), _normal.Cross(u) / u.Dot(v.Cross(_normal)));
        _lagrange = Matrix<double>
            .Build.DenseOfColumnArrays(element.Points.Select(point => Powers(point.At)))
            .Inverse();

        // A triangle is a square with two corners in one place.
        _outer =
        [
            .. from s in Fine
            from t in Fine
            let low = _corners[0] + s.At * u
            let high = _corners[^1] + s.At * (_corners[2] - _corners[^1])
            let area = s.Weight
                * t.Weight
                * ((1 - t.At) * u + t.At * (_corners[2] - _corners[^1])).Cross(high - low).Length
            let at = low + t.At * (high - low)
            select (at, (area * _lagrange * CreateVector.Dense(Powers(at))).ToArray()),
        ];
    }

    public FaceElement Element { get; }

    public Vec3 Center { get; }

    public double Radius { get; }

    private int Count => Element.Points.Length;

    public ApertureFace Shifted(Vec3 shift) =>
        new(
            Element with
            {
                Points = Array.ConvertAll(Element.Points, point => point with { At = point.At + shift }),
            },
            Array.ConvertAll(_corners, corner => corner + shift),
            Center + shift
        );

    public bool IsNear(ApertureFace other) => (Center - other.Center).Length <= Near * (Radius + other.Radius);

    /// <summary>∫∫ L_p(r)·L_q(r′)/R with r on this face, as [p, q], or null if the faces' own rules will do.</summary>
    public double[,]? Singular(ApertureFace source)
    {
        if (!IsNear(source))
        {
            return null;
        }

        // The potential of the larger face is the smoother over the other.
        if (Radius > source.Radius)
        {
            double[,] turned = source.Singular(this)!;
            return Arrays.Of(Count, source.Count, (p, q) => turned[q, p]);
        }

        var moments = Matrix<double>.Build.DenseOfColumnArrays(_outer.Select(point => source.Potentials(point.At)));
        var integrals = Matrix<double>
            .Build.DenseOfColumnArrays(_outer.Select(point => point.Weights))
            .TransposeAndMultiply(source._lagrange * moments);
        return (source == this ? 0.5 * (integrals + integrals.Transpose()) : integrals).ToArray();
    }

    private static (double, double)[] Gauss(int count) =>
        new GaussLegendreRule(0, 1, count) is var rule ? [.. rule.Abscissas.Zip(rule.Weights)] : [];

    private double[] Powers(Vec3 point)
    {
        var powers = new double[Count];
        AddPowers(powers, (point - Center).Dot(_dualU), (point - Center).Dot(_dualV), 1);
        return powers;
    }

    /// <summary>
    /// The six monomials of second degree, and on a quadrilateral the three more that are of second degree in each
    /// variable.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPowers(double[] sums, double u, double v, double weight)
    {
        ReadOnlySpan<double> powers = [1, u, v, u * u, u * v, v * v, u * u * v, u * v * v, u * u * v * v];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * powers[i];
        }
    }

    /// <summary>
    /// ∫ monomial/R over this face, as a sum over the triangles that a point of its plane forms with its sides. With a
    /// side at the distance h, and s = |h|·sinh w along it, dA/R = h·dw·dt and the singularity is gone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Potentials(Vec3 point)
    {
        const double LongestPiece = 2,
            InLine = 1e-9;
        var (sums, u, v) = (new double[Count], (point - Center).Dot(_dualU), (point - Center).Dot(_dualV));
        for (int side = 0; side < _corners.Length; side++)
        {
            var (from, to) = (_corners[side] - point, _corners[(side + 1) % _corners.Length] - point);
            var tangent = (to - from).Normalized();
            double height = from.Cross(tangent).Dot(_normal),
                distance = Math.Abs(height);
            if (distance < InLine * Radius)
            {
                continue;
            }

            double first = Math.Asinh(from.Dot(tangent) / distance),
                range = Math.Asinh(to.Dot(tangent) / distance) - first;
            int pieces = (int)(range / LongestPiece) + 1;
            for (int i = 0; i < pieces * Fine.Length; i++)
            {
                var (at, weight) = Fine[i % Fine.Length];
                var ray =
                    from
                    + (distance * Math.Sinh(first + range * (i / Fine.Length + at) / pieces) - from.Dot(tangent))
                        * tangent;
                var (alongU, alongV) = (ray.Dot(_dualU), ray.Dot(_dualV));
                foreach (var (t, share) in Radial)
                {
                    AddPowers(sums, u + t * alongU, v + t * alongV, height * range / pieces * weight * share);
                }
            }
        }

        return sums;
    }
}
