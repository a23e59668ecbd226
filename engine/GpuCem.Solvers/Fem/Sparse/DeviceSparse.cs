using System.Runtime.InteropServices;
using GpuCem.Kernels.Fem;

namespace GpuCem.Solvers.Fem;

/// <summary>A sparse matrix on a device, which need not be square.</summary>
internal sealed class DeviceSparse(Device device, int[] starts, int[] columns, Complex[] values)
{
    private readonly int _rows = starts.Length - 1;

    public SparseRows Rows { get; } = new(device.Upload(starts), device.Upload(columns), device.Upload(MemoryMarshal.Cast<Complex, double>(values)));

    /// <summary>A subspace's P and Pᵀ.</summary>
    public static (DeviceSparse Expand, DeviceSparse Restrict) Of(Device device, int size, Subspace subspace)
    {
        var entries = subspace.Columns.SelectMany((column, j) => column.Select(entry => (Row: entry.Unknown, Column: j, entry.Weight))).ToList();
        return (Of(device, size, entries), Of(device, subspace.Columns.Length, entries.ConvertAll(entry => (entry.Column, entry.Row, entry.Weight))));
    }

    public void Multiply(DenseMatrix vector, DenseMatrix result, bool add = false) => device.LaunchScalar(new SparseProductKernel(Rows, vector, result, add ? 1 : 0), 1, _rows);

    private static DeviceSparse Of(Device device, int rows, List<(int Row, int Column, double Weight)> entries)
    {
        entries.Sort();
        var starts = new int[rows + 1];
        entries.ForEach(entry => starts[entry.Row + 1]++);
        for (int row = 0; row < rows; row++)
        {
            starts[row + 1] += starts[row];
        }

        return new(device, starts, [.. entries.Select(entry => entry.Column)], [.. entries.Select(entry => (Complex)entry.Weight)]);
    }
}

/// <summary>The system on a device: a sparse matrix, and a dense one for the couplings across an aperture.</summary>
internal sealed class DeviceSystem : ILinearOperator
{
    private readonly (DeviceSparse Expand, DeviceSparse Restrict, DenseOperator Matrix, DenseMatrix Work)? _aperture;

    /// <param name="local">The pattern without the couplings across the aperture.</param>
    public DeviceSystem(Device device, SparseMatrix matrix, SparsePattern local, int[] aperture)
    {
        if (aperture.Length == 0)
        {
            Sparse = new(device, local.Starts, local.Columns, matrix.Values);
            return;
        }

        Sparse = new(device, local.Starts, local.Columns, Array.ConvertAll(matrix.Pattern.SlotsOf(local), slot => matrix.Values[slot]));
        var dense = new DenseMatrix(device, aperture.Length, aperture.Length);
        dense.Write((i, j) => local.Slot(aperture[i], aperture[j]) < 0 ? matrix.Values[matrix.Pattern.Slot(aperture[i], aperture[j])] : 0);
        var (expand, restrict) = DeviceSparse.Of(device, matrix.Size, Subspace.Of(matrix.Size, aperture));
        _aperture = (expand, restrict, new(dense), new(device, 2, aperture.Length));
    }

    public DeviceSparse Sparse { get; }

    public bool HasAperture => _aperture is not null;

    public void Apply(DenseMatrix vector, DenseMatrix result)
    {
        Sparse.Multiply(vector, result);
        AddAperture(vector, result);
    }

    /// <summary>result += dense part·vector.</summary>
    public void AddAperture(DenseMatrix vector, DenseMatrix result)
    {
        if (_aperture is var (expand, restrict, dense, work))
        {
            restrict.Multiply(vector, work.Row(0));
            dense.Apply(work.Row(0), work.Row(1));
            expand.Multiply(work.Row(1), result, add: true);
        }
    }
}
