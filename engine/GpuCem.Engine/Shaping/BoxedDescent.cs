using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>
/// Limited-memory BFGS for variables from 0 to 1. It is told of one point at a time, so that it can be saved between
/// them. Variables that press against a bound are left out of the direction, and a step that gains nothing is
/// shortened.
/// </summary>
internal sealed class BoxedDescent(double[] start)
{
    private const int Memory = 12;

    /// <summary>The most that any variable moves in the first step, and in a later one.</summary>
    private const double FirstMove = 0.1,
        LargestMove = 0.3;

    private readonly List<double[]> _steps = [];
    private readonly List<double[]> _changes = [];
    private double[] _point = [.. start];
    private double[] _gradient = new double[start.Length];
    private double _value = double.PositiveInfinity;

    /// <summary>The point that it wants to hear of next.</summary>
    public double[] Trial { get; private set; } = [.. start];

    /// <summary>The best that it has heard of since it began again.</summary>
    public double[] Best => _point;

    /// <summary>
    /// Goes on from its best point with a function that is much like the last, and keeps its curvature.
    /// </summary>
    public void BeginAgain() => (Trial, _value) = ([.. _point], double.PositiveInfinity);

    /// <summary>Takes the value and the gradient at the <see cref="Trial"/>, and moves that.</summary>
    public void Tell(double value, double[] gradient)
    {
        double[] step = Sum(Trial, -1, _point);
        if (double.IsFinite(_value))
        {
            Remember(step, Sum(gradient, -1, _gradient));
        }

        if (value <= _value)
        {
            (_point, _value, _gradient) = (Trial, value, gradient);
            Trial = Moved(Direction());
            return;
        }

        // The lowest point of the parabola through what is known along the step.
        double slope = Dot(_gradient, step);
        double share = Math.Clamp(-slope / (2 * (value - _value - slope)), 0.1, 0.5);
        Trial = Sum(_point, double.IsNaN(share) ? 0.5 : share, step);
    }

    public void Keep(Archive archive)
    {
        archive.Value(ref _value);
        archive.Values<double>(_point);
        archive.Values<double>(_gradient);
        archive.Values<double>(Trial);
        archive.List(_steps, Trial.Length);
        archive.List(_changes, Trial.Length);
    }

    private static double[] Sum(double[] first, double factor, double[] second) =>
        [.. first.Zip(second, (a, b) => a + factor * b)];

    private static double Dot(double[] first, double[] second) => first.Zip(second, (a, b) => a * b).Sum();

    /// <summary>Only a step along which the function curves upwards keeps the inverse Hessian positive.</summary>
    private void Remember(double[] step, double[] change)
    {
        if (Dot(step, change) > 1e-3 * Math.Sqrt(Dot(step, step) * Dot(change, change)))
        {
            _steps.Add(step);
            _changes.Add(change);
        }

        _steps.RemoveRange(0, Math.Max(0, _steps.Count - Memory));
        _changes.RemoveRange(0, Math.Max(0, _changes.Count - Memory));
    }

    private double[] Direction()
    {
        bool IsHeld(int i) => _gradient[i] > 0 ? _point[i] <= 0 : _point[i] >= 1;
        double[] Free(double[] values) => [.. values.Select((value, i) => IsHeld(i) ? 0 : value)];
        double[] downhill = Free(Array.ConvertAll(_gradient, slope => -slope));
        if (_steps.Count > 0 && Free(ByInverseHessian(downhill)) is var newton)
        {
            double shrink = Math.Min(1, LargestMove / newton.Max(Math.Abs));
            double[] limited = Array.ConvertAll(newton, move => shrink * move);
            if (Dot(Sum(Moved(limited), -1, _point), _gradient) < 0)
            {
                return limited;
            }
        }

        double steepest = downhill.Max(Math.Abs);
        return Array.ConvertAll(downhill, slope => steepest > 0 ? FirstMove * slope / steepest : 0);
    }

    /// <summary>The two-loop recursion.</summary>
    private double[] ByInverseHessian(double[] vector)
    {
        var parts = new double[_steps.Count];
        double[] curvatures = [.. _steps.Zip(_changes, Dot)];
        for (int i = _steps.Count - 1; i >= 0; i--)
        {
            parts[i] = Dot(_steps[i], vector) / curvatures[i];
            vector = Sum(vector, -parts[i], _changes[i]);
        }

        double scale = curvatures[^1] / Dot(_changes[^1], _changes[^1]);
        vector = Array.ConvertAll(vector, value => scale * value);
        for (int i = 0; i < _steps.Count; i++)
        {
            vector = Sum(vector, parts[i] - Dot(_changes[i], vector) / curvatures[i], _steps[i]);
        }

        return vector;
    }

    private double[] Moved(double[] direction) => [.. _point.Zip(direction, (at, by) => Math.Clamp(at + by, 0, 1))];
}
