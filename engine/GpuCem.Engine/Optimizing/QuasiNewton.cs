using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Engine;

/// <summary>
/// BFGS in the unit box, with differences for slopes and a weak Wolfe search. So made, it also follows the creases of a
/// worst case or of a penalty, where a simplex stalls.
/// </summary>
internal sealed class QuasiNewton(Func<double[], double> function)
{
    private const double Difference = 1e-8;

    /// <summary>The slope with which the function is continued outside the box.</summary>
    private double _wall;

    public double[] From(double[] start)
    {
        var point = CreateVector.DenseOfArray(start);
        double value = Value(point);
        var slope = Slope(point, value);
        _wall = slope.L2Norm();
        var inverse = CreateMatrix.DenseIdentity<double>(start.Length) * (0.1 / _wall);
        for (int round = 0; round < 30 + 15 * start.Length; round++)
        {
            var way = -(inverse * slope);
            if (!(way * slope < 0) || Along(point, value, way, way * slope) is not var (next, lower))
            {
                break;
            }

            var nextSlope = Slope(next, lower);
            var (step, change) = (next - point, nextSlope - slope);
            if (step * change is > 0 and var curvature)
            {
                var bent = inverse * change;
                inverse +=
                    (curvature + change * bent) / (curvature * curvature) * step.OuterProduct(step)
                    - (bent.OuterProduct(step) + step.OuterProduct(bent)) / curvature;
            }

            (point, value, slope) = (next, lower, nextSlope);
            if (step.InfinityNorm() < 100 * Difference)
            {
                break;
            }
        }

        return Inside(point).ToArray();
    }

    private static Vector<double> Inside(Vector<double> point) => point.Map(share => Math.Clamp(share, 0, 1));

    private double Value(Vector<double> point) =>
        Inside(point) is var inside ? function(inside.ToArray()) + _wall * (point - inside).L1Norm() : 0;

    /// <summary>The differences are taken towards the middle, so that they see the function from a face.</summary>
    private Vector<double> Slope(Vector<double> point, double value) => CreateVector.Dense(point.Count, axis =>
        {
            var (moved, step) = (point.Clone(), point[axis] > 0.5 ? -Difference : Difference);
            moved[axis] += step;
            return (Value(moved) - value) / step;
        });

    /// <summary>A lower point at which the descent has eased, or any lower one, or null.</summary>
    private (Vector<double> Point, double Value)? Along(
        Vector<double> from,
        double value,
        Vector<double> way,
        double descent
    )
    {
        var (low, high, reach) = (0.0, double.PositiveInfinity, 1.0);
        double nudge = Difference / way.InfinityNorm();
        (Vector<double>, double)? lower = null;
        for (int round = 0; round < 25; round++)
        {
            var point = from + reach * way;
            double own = Value(point);
            if (own < value + 1e-4 * reach * descent)
            {
                (lower, low) = ((point, own), reach);
                if ((Value(point + nudge * way) - own) / nudge > 0.5 * descent)
                {
                    break;
                }
            }
            else
            {
                high = reach;
            }

            reach = double.IsFinite(high) ? (low + high) / 2 : 2 * low;
        }

        return lower;
    }
}
