namespace GpuCem.Solvers.Inversion;

/// <summary>
/// The inverse of the five-point −∇² on pixels, with zero on the region's edge and its least eigenvalue scaled to 1.
/// Sines along each axis diagonalise it.
/// </summary>
internal sealed class InverseLaplacian(PixelGrid pixels)
{
    private readonly double[,] _across = Sines(pixels.X.Length);
    private readonly double[,] _up = Sines(pixels.Y.Length);
    private readonly double[] _acrossValues = Eigenvalues(pixels.X.Length, pixels.Width);
    private readonly double[] _upValues = Eigenvalues(pixels.Y.Length, pixels.Height);

    public Complex[] Apply(Complex[] values)
    {
        var modes = Turned(Turned(values, _across, isBack: false), _up, isBack: false);
        for (int mode = 0; mode < modes.Length; mode++)
        {
            var (q, p) = Math.DivRem(mode, _acrossValues.Length);
            modes[mode] *= (_acrossValues[0] + _upValues[0]) / (_acrossValues[p] + _upValues[q]);
        }

        return Turned(Turned(modes, _across, isBack: true), _up, isBack: true);
    }

    /// <summary>Orthonormal, as [mode, pixel].</summary>
    private static double[,] Sines(int count) =>
        Arrays.Of(count, count, (mode, i) =>
            Math.Sqrt((mode == count - 1 ? 1.0 : 2.0) / count) * double.SinPi((mode + 1) * (i + 0.5) / count)
        );

    private static double[] Eigenvalues(int count, double side) =>
        [.. Enumerable.Range(1, count).Select(mode => Math.Pow(2 * double.SinPi(0.5 * mode / count) / side, 2))];

    /// <summary>Transforms along the fast index, and makes that the slow one.</summary>
    private static Complex[] Turned(Complex[] values, double[,] sines, bool isBack)
    {
        int count = sines.GetLength(0);
        int lines = values.Length / count;
        var turned = new Complex[values.Length];
        for (int place = 0; place < turned.Length; place++)
        {
            var (to, line) = Math.DivRem(place, lines);
            for (int from = 0; from < count; from++)
            {
                turned[place] += (isBack ? sines[from, to] : sines[to, from]) * values[line * count + from];
            }
        }

        return turned;
    }
}
