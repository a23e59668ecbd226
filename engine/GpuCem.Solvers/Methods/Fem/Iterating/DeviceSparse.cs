using GpuCem.Kernels.Fem;

namespace GpuCem.Solvers.Fem;

/// <summary>A complex sparse matrix on a device, which need not be square.</summary>
/// <param name="starts">The first entry of each row, and then the number of all.</param>
internal sealed class DeviceSparse(Device device, int[] starts)
{
    private readonly int _rows = starts.Length - 1;
    private readonly IntBuffer _starts = device.Upload(starts),
        _columns = device.AllocateIntegers(starts[^1]);
    private readonly RealBuffer _values = device.Allocate(2L * starts[^1]);

    public SparseRows Rows => new(_starts, _columns, _values);

    /// <param name="values">[entry, real and imaginary part].</param>
    public void Write(int firstEntry, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        _columns.Write(columns, firstEntry);
        _values.Write(values, 2L * firstEntry);
    }

    public void Multiply(DenseMatrix vector, DenseMatrix result) =>
        device.LaunchScalar(new SparseProductKernel(Rows, vector, result), 1, _rows);
}
