using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GpuCem.Kernels.Fmm;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// One member's rows of the system on its device: a sparse matrix, and dense ones for the couplings across an aperture
/// and across mode ports.
/// </summary>
internal sealed class DeviceSystem : ILinearOperator
{
    /// <summary>The rows that are summed on the host and sent at one time.</summary>
    private const int RowsOfABatch = 1 << 16;

    private readonly Device _device;
    private readonly RowShare _share;
    private readonly List<(SparseMap Expand, SparseMap Restrict, DenseOperator Matrix, DenseMatrix Work)> _dense = [];
    private readonly DenseMatrix _reached,
        _outgoing,
        _incoming;

    /// <summary>This member's unknowns among the shared ones: their places there, and on the device.</summary>
    private readonly int[] _sent;

    private readonly IntBuffer _sentPlaces;

    /// <param name="local">The pattern without the couplings across the aperture.</param>
    public DeviceSystem(Device device, SystemRows system, RowShare share, SparsePattern local, int[] aperture)
    {
        (_device, _share) = (device, share);
        _sent = [.. Enumerable.Range(0, share.Shared.Length).Where(at => share.Holds[share.Shared[at]])];
        _sentPlaces = device.Upload(Array.ConvertAll(_sent, at => share.Places[share.Shared[at]]));
        (_outgoing, _incoming) = (new(device, 1, _sent.Length), new(device, 1, share.Ghosts.Length));
        (_reached, InverseDiagonal) = (new(device, 1, share.Reach), new(device, 1, share.Rows.Length));
        Sparse = Upload(system, local);

        // The matrix is written row by row, so each row is summed once.
        var (scratch, summed) = (Array.Empty<Complex>(), -1);
        AddDense(Subspace.Of(local.Size, aperture), (i, j) =>
        {
            if (summed != i)
            {
                system.Row(aperture[summed = i], ref scratch);
            }

            int at = system.Pattern.Row(aperture[i]).BinarySearch(aperture[j]);
            return local.Slot(aperture[i], aperture[j]) < 0 ? scratch[at] : 0;
        });
        AddDense(system.Ports.Columns, (i, j) => i == j ? system.Ports.Loads[i] : 0);
    }

    public DeviceSparse Sparse { get; }

    public DenseMatrix InverseDiagonal { get; }

    public bool HasDensePart => _dense.Count > 0;

    /// <summary>The rows of a subspace's P that a member holds, in its device's numbering.</summary>
    public static List<(int Row, int Column, double Weight)> OwnRows(Subspace subspace, RowShare share) =>
        [
            .. from column in subspace.Columns.Index()
            from entry in column.Item
            where share.Holds[entry.Unknown]
            select (share.Places[entry.Unknown], column.Index, entry.Weight),
        ];

    public void Apply(DenseMatrix vector, DenseMatrix result)
    {
        _reached.Block(0, 0, 1, _share.Rows.Length).Assign(vector);
        FetchGhosts(_reached);
        Sparse.Multiply(_reached, result);
        AddDensePart(_reached, result);
    }

    /// <summary>Brings the ghosts of a vector up to date. Every member calls it.</summary>
    public void FetchGhosts(DenseMatrix reached)
    {
        if (_share.Team.Size == 1)
        {
            return;
        }

        var shared = new Complex[_share.Shared.Length];
        _device.LaunchScalar(new PickKernel(_sentPlaces, reached, _outgoing), 1, _sent.Length);
        _outgoing.Read((_, i, value) => shared[_sent[i]] = value);
        _share.Team.Merge<Complex>(shared);
        _incoming.Write((_, i) => shared[_share.Ghosts[i]]);
        reached.Block(0, _share.FirstGhost, 1, _share.Ghosts.Length).Assign(_incoming);
    }

    /// <summary>result += dense part·vector, for a vector with its ghosts.</summary>
    public void AddDensePart(DenseMatrix reached, DenseMatrix result)
    {
        foreach (var (expand, restrict, dense, work) in _dense)
        {
            restrict.Apply(reached, work.Row(0));
            dense.Apply(work.Row(0), work.Row(1));
            expand.Apply(work.Row(1), result, adds: true);
        }
    }

    private void AddDense(Subspace subspace, Func<int, int, Complex> entry)
    {
        if (subspace.Columns.Length is > 0 and var size)
        {
            var dense = new DenseMatrix(_device, size, size);
            dense.Write(entry);
            var transposed =
                from column in subspace.Columns.Index()
                from term in column.Item
                select (column.Index, _share.Places[term.Unknown], term.Weight);
            var expand = new SparseMap(_device, _share.Rows.Length, OwnRows(subspace, _share));
            _dense.Add((expand, new(_device, size, transposed), new(dense), new(_device, 2, size)));
        }
    }

    private DeviceSparse Upload(SystemRows system, SparsePattern local)
    {
        int[] rows = _share.Rows;
        var (starts, diagonal) = (new int[rows.Length + 1], new Complex[rows.Length]);
        for (int i = 0; i < rows.Length; i++)
        {
            starts[i + 1] = starts[i] + local.Row(rows[i]).Length;
        }

        var sparse = new DeviceSparse(_device, starts);
        var (columns, values) = (Array.Empty<int>(), Array.Empty<Complex>());
        for (int first = 0; first < rows.Length; first += RowsOfABatch)
        {
            int end = Math.Min(rows.Length, first + RowsOfABatch);
            var (offset, count) = (starts[first], starts[end] - starts[first]);
            (columns, values) = columns.Length >= count ? (columns, values) : (new int[count], new Complex[count]);
            system.InParallel(first, end, (from, to) =>
                Fill(
                    system,
                    local,
                    from..to,
                    columns.AsSpan(starts[from] - offset),
                    values.AsSpan(starts[from] - offset),
                    diagonal
                )
            );
            sparse.Write(
                offset,
                columns.AsSpan(0, count),
                MemoryMarshal.Cast<Complex, double>(values.AsSpan(0, count))
            );
        }

        InverseDiagonal.Write((_, i) => diagonal[i] == 0 ? 0 : 1 / diagonal[i]);
        return sparse;
    }

    /// <summary>Lays some rows out one after another, in the device's numbering.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(
        SystemRows system,
        SparsePattern local,
        Range rows,
        Span<int> columns,
        Span<Complex> values,
        Complex[] diagonal
    )
    {
        var (scratch, places, filled) = (Array.Empty<Complex>(), _share.Places, 0);
        foreach (int row in _share.Rows.AsSpan(rows))
        {
            var all = system.Pattern.Row(row);
            var sums = system.Row(row, ref scratch);
            int at = 0;
            foreach (int column in local.Row(row))
            {
                while (all[at] != column)
                {
                    at++;
                }

                (columns[filled], values[filled++]) = (places[column], sums[at]);
            }

            diagonal[places[row]] = sums[all.BinarySearch(row)];
        }
    }
}
