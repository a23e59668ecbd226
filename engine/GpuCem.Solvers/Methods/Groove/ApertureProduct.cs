using GpuCem.Kernels.Fmm;

namespace GpuCem.Solvers.Groove;

/// <summary>A way to multiply by the matrix of <see cref="ApertureIntegrals"/> on a device.</summary>
/// <param name="Multiplications">The complex multiplications of one product.</param>
internal sealed record ApertureProduct(ILinearOperator Operator, long Multiplications)
{
    public static ApertureProduct Of(Device device, ApertureIntegrals integrals, BoundaryProduct kind)
    {
        int count = integrals.Aperture.Count;
        switch (kind)
        {
            case BoundaryProduct.Dense:
                var matrix = new DenseMatrix(device, count, count);
                matrix.Write((test, source) => integrals[test, source]);
                return new(new DenseOperator(matrix), (long)count * count);
            case BoundaryProduct.Fft:
                var convolution = new LatticeProduct(device, integrals);
                return new(convolution, convolution.Multiplications);
            default:
                var grouped = new GroupedProduct(device, integrals, kind);
                return new(grouped, grouped.Multiplications);
        }
    }
}

/// <summary>
/// On an even lattice the matrix is Toeplitz, and so part of a circulant one of twice the size, which the FFT makes
/// diagonal.
/// </summary>
internal sealed class LatticeProduct : ILinearOperator
{
    private readonly Convolution _convolution;
    private readonly SparseMap _spread;
    private readonly IntBuffer _columns;

    public LatticeProduct(Device device, ApertureIntegrals integrals)
    {
        var (places, entries) = (integrals.Aperture.Places!, integrals.ByDistance!);
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * entries.Length));
        _convolution = new(device, size, channels: 1, kinds: 1, (_, _) =>
            [.. Enumerable.Range(0, size).Select(i => entries.ElementAtOrDefault(Math.Min(i, size - i)))]
        );
        _spread = new(device, size, places.Select((place, element) => (place, element, 1.0)));
        _columns = device.Upload(Array.ConvertAll(places, _convolution.ColumnOf));
    }

    public long Multiplications => (long)_convolution.Size * (BitOperations.Log2((uint)_convolution.Size) + 1);

    public void Apply(DenseMatrix vector, DenseMatrix result)
    {
        _spread.Apply(vector, _convolution.Values);
        result.Device.LaunchScalar(new PickKernel(_columns, _convolution.Multiply(), result), 1, (int)_columns.Length);
    }
}
