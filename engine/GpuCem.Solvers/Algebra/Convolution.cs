using GpuCem.Kernels.Fmm;
using MathNet.Numerics.IntegralTransforms;

namespace GpuCem.Solvers;

/// <summary>
/// The product with a matrix of circulant blocks, by the FFT on a device. Each place holds values of several kinds,
/// which the blocks mix, and several channels share the matrix.
/// </summary>
internal sealed class Convolution
{
    private readonly Device _device;
    private readonly int _kinds;
    private readonly DenseMatrix[] _work;
    private readonly DenseMatrix _twiddles;
    private readonly DenseMatrix _spectra;

    /// <param name="size">A power of two.</param>
    /// <param name="column">The first column of the block from a second kind to a first. It is overwritten.</param>
    public Convolution(Device device, int size, int channels, int kinds, Func<int, int, Complex[]> column)
    {
        (_device, Size, _kinds) = (device, size, kinds);
        _work = [new(device, channels * kinds, size), new(device, channels * kinds, size)];
        (_twiddles, _spectra) = (new(device, 1, size), new(device, kinds * kinds, size));
        _twiddles.Write((_, i) => Complex.FromPolarCoordinates(1, -2 * Math.PI * i / size));
        for (int block = 0; block < kinds * kinds; block++)
        {
            var spectrum = column(block / kinds, block % kinds);
            Fourier.Forward(spectrum, FourierOptions.NoScaling);
            _spectra.Row(block).Write((_, i) => spectrum[i] / size);
        }
    }

    public int Size { get; }

    /// <summary>The values as [channel and kind, place]. A product spoils them.</summary>
    public DenseMatrix Values => _work[0];

    /// <summary>The real numbers that it occupies.</summary>
    public static double Length(double size, int channels, int kinds) =>
        2 * size * ((2 * channels + kinds) * kinds + 1);

    /// <summary>
    /// The column of a product that holds a place. A second forward transform is the inverse, mirrored.
    /// </summary>
    public int ColumnOf(int place) => (Size - place) % Size;

    /// <summary>The product with <see cref="Values"/>, which lasts until those are written again.</summary>
    public DenseMatrix Multiply()
    {
        int spectral = Transform(0);
        _device.Launch(new FilterKernel(_work[spectral], _spectra, _work[1 - spectral], _kinds), Values.Rows, Size);
        return _work[Transform(1 - spectral)];
    }

    /// <summary>Transforms one half of the workspace, and returns the half where it ends up.</summary>
    private int Transform(int half)
    {
        for (int length = 1; length < Size; length *= 2, half = 1 - half)
        {
            _device.LaunchScalar(
                new FourierStageKernel(_work[half], _work[1 - half], _twiddles, Size / 2, length),
                Values.Rows,
                Size / 2
            );
        }

        return half;
    }
}
