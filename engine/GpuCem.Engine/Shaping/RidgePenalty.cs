namespace GpuCem.Engine;

/// <summary>
/// Penalises parts and gaps that are too narrow. Along the middle of one the blurred density is flat, and since the
/// blur limits how fast that can fall, a ridge that is high enough is also wide enough. So flat places near ½ are
/// penalised.
/// </summary>
/// <param name="deviation">That of the blur, which is half the least feature, in metres.</param>
internal sealed class RidgePenalty(DesignPixels pixels, double deviation)
{
    /// <summary>
    /// How far from ½ a ridge must reach. A blurred bar that is above ½ over twice the deviation peaks at 0.706.
    /// </summary>
    private const double Height = 0.21;

    /// <summary>
    /// On the square of the slope per deviation. A wide part's edge, whose slope is 0.4, then counts e⁻⁶.
    /// </summary>
    private const double Flatness = 40;

    private readonly int[] _axes = [.. Enumerable.Range(0, 3).Where(axis => pixels.Counts[axis] > 1)];

    /// <summary>
    /// The integral of the penalty, in lengths of the least feature, and its gradient by the blurred densities.
    /// </summary>
    public (double Value, double[] Gradient) Of(double[] blurred)
    {
        double volume = _axes.Aggregate(1.0, (product, axis) => product * pixels.Size[axis] / (2 * deviation));
        var (value, gradient) = (0.0, new double[blurred.Length]);
        for (int pixel = 0; pixel < blurred.Length; pixel++)
        {
            double level = blurred[pixel] - 0.5;
            if (Math.Abs(level) >= Height)
            {
                continue;
            }

            // The lack of height is rounded off at ½, where a part becomes a gap.
            double lack = Height - level * level / Height;
            var differences = Array.ConvertAll(_axes, axis => Difference(pixel, axis));
            double[] slopes = Array.ConvertAll(differences, each =>
                each.Scale * (blurred[each.Above] - blurred[each.Below])
            );
            double flat = volume * Math.Exp(-Flatness * slopes.Sum(slope => slope * slope));
            value += flat * lack * lack;
            gradient[pixel] -= flat * 4 * lack * level / Height;
            foreach (var ((below, above, scale), slope) in differences.Zip(slopes))
            {
                double part = -2 * Flatness * slope * scale * flat * lack * lack;
                gradient[above] += part;
                gradient[below] -= part;
            }
        }

        return (value, gradient);
    }

    /// <summary>
    /// A central difference per deviation. Beyond the region the table goes on as it does for the blur.
    /// </summary>
    private (int Below, int Above, double Scale) Difference(int pixel, int axis)
    {
        int index = pixels.Along(axis, pixel);
        int Neighbour(int offset) => pixel + pixels.Stride(axis) * (pixels.Folded(axis, index + offset) - index);
        return (Neighbour(-1), Neighbour(1), deviation / (2 * pixels.Size[axis]));
    }
}
