using MathNet.Numerics;

namespace GpuCem.Solvers.Cylinders;

/// <summary>Weights for periodic functions on an odd number of even nodes, by the distance between two nodes.</summary>
internal static class ContourRules
{
    /// <summary>The nodes at which the window has fallen to a half, and those over which it falls.</summary>
    private const double WindowEnd = 21,
        WindowEdge = 4.6;

    /// <summary>
    /// What Kress's rule adds to the trapezoidal one for f·ln r, over a node's share of the arc. At the node itself it
    /// is what replaces ln(r/share).
    /// </summary>
    /// <param name="isWindowed">
    /// Whether to keep it to the neighbours. Its tail alternates in sign, and so adds nothing to a smooth f.
    /// </param>
    public static double[] Logarithm(int count, bool isWindowed)
    {
        var exact = Periodic.Of(count / 2, m => m == 0 ? 0 : -0.5 / Math.Abs(m)).Sample(count);
        double Weight(int steps) =>
            exact[steps].Real - Math.Log(steps == 0 ? 2 * Math.PI / count : 2 * double.SinPi((double)steps / count));
        double Window(int steps) =>
            !isWindowed ? 1
            : steps > 2 * WindowEnd ? 0
            : SpecialFunctions.Erfc((steps - WindowEnd) / WindowEdge) / 2;
        return [.. Enumerable.Range(0, count).Select(steps => Weight(steps) * Window(Math.Min(steps, count - steps)))];
    }

    /// <summary>The derivative by the number of the node, at one so many steps after another.</summary>
    public static double Derivative(int count, int steps) =>
        steps == 0 ? 0 : (steps % 2 == 0 ? Math.PI : -Math.PI) / (count * double.SinPi((double)steps / count));
}
