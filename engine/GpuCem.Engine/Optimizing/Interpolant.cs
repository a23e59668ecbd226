using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Engine;

/// <summary>
/// Weights that predict any response's change from a centre, from its changes at some points. The model is a
/// quadratic whose curvature is as small as the points allow. A point counts for less as its distance cubed grows,
/// which is the error of any quadratic.
/// </summary>
internal sealed class Interpolant
{
    /// <summary>
    /// The share of a range over which slope, curvature and the rest are expected to have these sizes.
    /// </summary>
    private const double Reach = 0.25,
        Slope = 10,
        Curvature = 2,
        Noise = 3e-4;

    private readonly double[] _centre;
    private readonly double[][] _offsets;
    private readonly Matrix<double> _inverse;

    public Interpolant(double[] centre, IReadOnlyList<double[]> points)
    {
        _centre = centre;
        _offsets = [.. points.Select(Offset)];
        double Doubt(double[] offset) => Math.Pow(Dot(offset, offset), 3) + Noise * Noise;
        _inverse = Matrix<double>
            .Build.Dense(points.Count, points.Count, (i, j) =>
                Likeness(_offsets[i], _offsets[j]) + (i == j ? Doubt(_offsets[i]) : 0)
            )
            .Inverse();
    }

    /// <summary>
    /// Whether the points are more than a plane needs, so that each can be predicted from the others.
    /// </summary>
    public bool HasSpare => _offsets.Length > _centre.Length;

    public double[] Weights(double[] point)
    {
        double[] offset = Offset(point);
        return (_inverse * CreateVector.Dense(Array.ConvertAll(_offsets, other => Likeness(offset, other)))).ToArray();
    }

    /// <summary>The weights that predict one point from the others, and how much an error in that counts.</summary>
    public (double[] Weights, double Importance) LeavingOut(int point) =>
        (
            [.. _offsets.Select((_, other) => other == point ? 0 : -_inverse[point, other] / _inverse[point, point])],
            _inverse[point, point]
        );

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static double Likeness(double[] a, double[] b) =>
        Dot(a, b) is var dot ? Slope * Slope * dot + Curvature * Curvature * dot * dot : 0;

    private double[] Offset(double[] point) => [.. point.Zip(_centre, (own, centre) => (own - centre) / Reach)];
}
