namespace GpuCem.Engine;

/// <summary>
/// Blurs a table of pixels by a Gaussian, and averages it with its mirror images. The table is continued by reflection,
/// or by its period, which makes the filter its own transpose: a gradient goes back through the same call.
/// </summary>
/// <param name="deviation">The Gaussian's, in metres.</param>
internal sealed class DensityFilter(DesignPixels pixels, double deviation, IReadOnlyList<int> mirrors)
{
    private const double Reach = 3;

    public double[] Apply(double[] values)
    {
        double[] blurred = Enumerable.Range(0, 3).Where(axis => pixels.Counts[axis] > 1).Aggregate(values, Blurred);
        return mirrors.Aggregate(blurred, WithImage);
    }

    private double[] Blurred(double[] values, int axis)
    {
        var (count, stride, spread) = (pixels.Counts[axis], pixels.Stride(axis), deviation / pixels.Size[axis]);
        int[] offsets = [.. Enumerable.Range(-(int)(Reach * spread), 2 * (int)(Reach * spread) + 1)];
        double[] weights = Array.ConvertAll(offsets, offset => Math.Exp(-Math.Pow(offset / spread, 2) / 2));
        double total = weights.Sum();
        int[][] neighbours =
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                    Array.ConvertAll(offsets, offset => stride * (pixels.Folded(axis, index + offset) - index))
                ),
        ];
        var blurred = new double[values.Length];
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            int[] steps = neighbours[pixel / stride % count];
            for (int tap = 0; tap < steps.Length; tap++)
            {
                blurred[pixel] += weights[tap] * values[pixel + steps[tap]];
            }

            blurred[pixel] /= total;
        }

        return blurred;
    }

    private double[] WithImage(double[] values, int axis)
    {
        var (count, stride) = (pixels.Counts[axis], pixels.Stride(axis));
        int Image(int pixel) => pixel + stride * (count - 1 - 2 * (pixel / stride % count));
        return [.. values.Select((value, pixel) => (value + values[Image(pixel)]) / 2)];
    }
}
