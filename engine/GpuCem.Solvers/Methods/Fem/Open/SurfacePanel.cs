using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace GpuCem.Solvers.Fem;

/// <summary>A vector at several points at once.</summary>
internal readonly record struct LaneVector(Lane X, Lane Y, Lane Z);

/// <summary>A function's current f = v × n̂ and its divergence, both times the Jacobian, at several points.</summary>
internal readonly record struct LaneCurrent(Lane X, Lane Y, Lane Z, Lane Divergence);

/// <summary>
/// A face of a closed surface. Its place and its functions are at most of second degree in each coordinate, and are
/// kept as such polynomials, which are quick to evaluate.
/// </summary>
internal sealed class SurfacePanel
{
    private const int Powers = 9;

    /// <summary>[power of t, sample]: the parabola through values at 0, ½ and 1.</summary>
    private static readonly double[,] Parabola =
    {
        { 1, 0, 0 },
        { -3, 4, -1 },
        { 2, -4, 2 },
    };

    /// <summary>[the place and then each function's components, power of v, power of u].</summary>
    private readonly Vec3[] _coefficients;

    /// <param name="unknowns">The surface's own numbers of the chart's functions.</param>
    public SurfacePanel(FaceChart chart, int[] unknowns)
    {
        (Chart, Unknowns, _coefficients) = (chart, unknowns, new Vec3[Powers * (1 + unknowns.Length)]);
        Element = new(chart.Side, unknowns, Array.ConvertAll(ReferenceCell.FaceRule(chart.Ring.Length), chart.Sample));
        Corners = Array.ConvertAll(chart.Corners, corner => chart.At(corner).At);
        Center = chart.At(chart.Middle).At;
        Radius = Corners.Max(corner => (corner - Center).Length);
        for (int sample = 0; sample < Powers; sample++)
        {
            var at = new Vec3(sample % 3 / 2.0, sample / 3 / 2.0, 0);
            Vec3[] values = [chart.At(at).At - Center, .. chart.Components(at)];
            for (int i = 0; i < _coefficients.Length; i++)
            {
                var (index, power) = Math.DivRem(i, Powers);
                _coefficients[i] += Parabola[power % 3, sample % 3] * Parabola[power / 3, sample / 3] * values[index];
            }
        }
    }

    public FaceChart Chart { get; }

    public int[] Unknowns { get; }

    public FaceElement Element { get; }

    public Vec3[] Corners { get; }

    public Vec3 Center { get; }

    public double Radius { get; }

    /// <summary>The currents at some points, and the way to those from <see cref="Center"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneVector At(Lane u, Lane v, Span<LaneCurrent> currents)
    {
        Lane uu = u * u,
            vv = v * v;
        ReadOnlySpan<Lane> powers = [Lane.One, u, uu, v, u * v, uu * v, vv, u * vv, uu * vv];
        var alongU = Sum(0, [default, Lane.One, 2 * u, default, v, 2 * u * v, default, vv, 2 * u * vv]);
        var alongV = Sum(0, [default, default, default, Lane.One, u, uu, 2 * v, 2 * u * v, 2 * uu * v]);
        for (int i = 0; i < currents.Length; i++)
        {
            var parts = Sum(1 + i, powers);
            currents[i] = new(
                parts.Y * alongU.X - parts.X * alongV.X,
                parts.Y * alongU.Y - parts.X * alongV.Y,
                parts.Y * alongU.Z - parts.X * alongV.Z,
                parts.Z
            );
        }

        return Sum(0, powers);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneVector Sum(int index, ReadOnlySpan<Lane> powers)
    {
        Lane x = default,
            y = default,
            z = default;
        var coefficients = _coefficients.AsSpan(Powers * index, Powers);
        for (int i = 0; i < coefficients.Length; i++)
        {
            x += coefficients[i].X * powers[i];
            y += coefficients[i].Y * powers[i];
            z += coefficients[i].Z * powers[i];
        }

        return new(x, y, z);
    }
}
