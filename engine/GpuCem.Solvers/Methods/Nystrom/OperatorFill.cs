using GpuCem.Kernels.Nystrom;
using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// Fills any rows of a Nyström matrix on a device: first as reactions between points, and then with the local
/// corrections in the place of those that a cell's own rule cannot give. The host only cuts the near cells into pieces.
/// </summary>
internal sealed class OperatorFill
{
    /// <summary>
    /// A cell is near within these ratios of <see cref="NearRule"/>. The field of a charge needs the larger one.
    /// </summary>
    private const double NearEllipse = 2.4,
        NearEllipseOfCharge = 3.5;

    /// <summary>The Gauss points of a piece, each way, beyond the order.</summary>
    private const int ExtraPoints = 4;

    /// <summary>The rows whose near cells are listed at once, and the most bytes that each then needs.</summary>
    private const int RowsAtOnce = 2048,
        BytesOfRow = 30_000;

    private const int CpuWorkspace = 1 << 19,
        GpuWorkspace = 1 << 24;

    private readonly SampledSurface _sampled;
    private readonly Device _device;
    private readonly ParallelOptions _parallelism;
    private readonly NearRule[] _rules;
    private readonly RealBuffer _sources;
    private readonly RealBuffer _scales;
    private readonly RealBuffer _shapes;
    private readonly RealBuffer _gauss;
    private readonly Dictionary<CellBasis, CompressedRows> _maps;

    public OperatorFill(SampledSurface sampled, Device device, ParallelOptions parallelism)
    {
        (_sampled, _device, _parallelism) = (sampled, device, parallelism);
        var cells = sampled.Surface.Cells;
        var gauss = new GaussLegendreRule(0, 1, Points);
        _rules = [.. cells.Select((cell, index) => new NearRule(cell, index))];
        _sources = device.Upload(Sources());
        _scales = device.Upload([.. sampled.Unknowns.Select(unknown => unknown.Scale / (4 * Math.PI))]);
        _shapes = device.Upload([.. cells.SelectMany(cell => cell.Powers)]);
        _gauss = device.Upload([
            .. gauss.Abscissas.Zip(gauss.Weights).SelectMany(each => new[] { each.First, each.Second }),
        ]);
        _maps = sampled
            .Bases.Distinct()
            .ToDictionary(basis => basis, basis => new CompressedRows(device, basis.FromMoments()));
    }

    public static Type[] Kernels =>
        [typeof(PointReactionKernel), typeof(CorrectionKernel), typeof(PlaceCorrectionKernel)];

    private int Points => _sampled.Bases[0].Order + ExtraPoints;

    private bool IsScalar => _sampled.Bases[0].IsScalar;

    /// <summary>What a fill needs beside its matrix, with the code that the runtime compiles.</summary>
    public static long Bytes(SampledSurface sampled, Job job) =>
        30_000_000
        + 1500L * sampled.Count
        + (long)Math.Min(RowsAtOnce, sampled.Count) * BytesOfRow
        + 2L * job.RealSize * (job.Device.IsGpu ? GpuWorkspace : CpuWorkspace);

    /// <param name="wavenumber">In the surface's frame, as the coupling κ of a scalar field is.</param>
    /// <param name="onProgress">Gets the share that is done, and may throw to stop.</param>
    public void Fill(
        DenseMatrix matrix,
        Row[] rows,
        double wavenumber,
        double coupling = 0,
        Action<double>? onProgress = null
    )
    {
        using var scope = _device.Scope();
        var lines = new double[rows.Length * RowTable.Size];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Write(lines.AsSpan(row * RowTable.Size), IsScalar, wavenumber, coupling);
        }

        var (layer, table) = (new LayerOperator(wavenumber, coupling), _device.Upload(lines));
        var far = new PointReactionKernel(layer, table, _sources, matrix, Lanes.Pad(_sampled.Count));
        _device.Launch(far, rows.Length, _sampled.Count);
        for (int first = 0; first < rows.Length; first += RowsAtOnce)
        {
            onProgress?.Invoke((double)first / rows.Length);
            var pairs = NearPairs(rows, first, Math.Min(rows.Length, first + RowsAtOnce));
            foreach (var alike in pairs.GroupBy(pair => _sampled.Bases[pair.Cell]))
            {
                // Lanes work side by side, so pairs with equally many pieces are put together.
                Correct(matrix, layer, table, alike.Key, [.. alike.OrderByDescending(Likeness)]);
            }
        }
    }

    private static long Likeness(NearPair pair)
    {
        var lists = pair.Lists;
        return (((lists[1].Count * 1024L) + lists[0].Count) * 1024 + lists[2].Count) * 1024 + lists[3].Count;
    }

    /// <summary>The columns that only pad the table lie far away, and have no moment.</summary>
    private double[] Sources()
    {
        int pitch = Lanes.Pad(_sampled.Count);
        var table = new double[6 * pitch];
        table.AsSpan(0, pitch).Fill(7.7);
        foreach (var (column, (_, node, point, scale)) in _sampled.Unknowns.Index())
        {
            var moment = node.Weight * scale / (4 * Math.PI) * (IsScalar ? point.Area : point.Tangent(node.Direction));
            for (int axis = 0; axis < 3; axis++)
            {
                table[axis * pitch + column] = point.At[axis];
                table[(3 + axis) * pitch + column] = moment[axis];
            }
        }

        return table;
    }

    private IEnumerable<NearPair> NearPairs(Row[] rows, int first, int end)
    {
        var pairs = new List<NearPair>[_rules.Length];
        Parallel.For(0, _rules.Length, _parallelism, index =>
        {
            var (cell, rule) = (_sampled.Surface.Cells[index], _rules[index]);
            double reach = (1 + 1.5 * NearEllipseOfCharge) * cell.Radius;
            pairs[index] = [];
            for (int number = first; number < end; number++)
            {
                ref readonly var row = ref rows[number];
                double ellipse = row.E == default ? NearEllipse : NearEllipseOfCharge;
                if ((row.At - cell.Center).Length < reach && rule.IsNear(row.At, ellipse))
                {
                    pairs[index].Add(rule.Pair(row, number));
                }
            }
        });
        return pairs.SelectMany(ofCell => ofCell);
    }

    private void Correct(DenseMatrix matrix, LayerOperator layer, RealBuffer rows, CellBasis basis, NearPair[] all)
    {
        CorrectionLayout Layout(int pairs) =>
            new(_sampled.Surface.Degree + 1, basis.Modes, Points, basis.Nodes.Length, Lanes.Pad(pairs));
        int slots = Layout(0).Slots;
        int most = Lanes.Pad(Math.Min(all.Length, (_device.Description.IsGpu ? GpuWorkspace : CpuWorkspace) / slots));
        using var outer = _device.Scope();
        var (work, map) = (_device.Allocate((long)most * slots), _maps[basis]);
        foreach (var batch in all.Chunk(most))
        {
            using var scope = _device.Scope();
            var layout = Layout(batch.Length);
            var packed = new PairTables(batch, _sampled.Starts, layout);
            var pairs = _device.Upload(packed.Pairs);
            var kernel = new CorrectionKernel(
                layer,
                layout,
                rows,
                _shapes,
                _gauss,
                pairs,
                _device.Upload(packed.Blocks),
                _device.Upload(packed.Pieces),
                map.Starts,
                map.Places,
                map.Weights,
                work
            );
            double pieces = batch[0].Lists.Sum(list => list.Count);
            _device.Launch(kernel, 1, batch.Length, operations: 600 * pieces * Points * Points);
            _device.LaunchScalar(
                new PlaceCorrectionKernel(layout, pairs, work, _scales, matrix),
                batch.Length,
                layout.Unknowns
            );
        }
    }
}

/// <summary>A sparse real matrix on a device, for a kernel to follow.</summary>
internal sealed class CompressedRows
{
    public CompressedRows(Device device, IEnumerable<(int Place, double Weight)[]> rows)
    {
        var all = rows.ToList();
        var starts = new int[all.Count + 1];
        for (int row = 0; row < all.Count; row++)
        {
            starts[row + 1] = starts[row] + all[row].Length;
        }

        Starts = device.Upload(starts);
        Places = device.Upload([.. all.SelectMany(row => row).Select(entry => entry.Place)]);
        Weights = device.Upload([.. all.SelectMany(row => row).Select(entry => entry.Weight)]);
    }

    public IntBuffer Starts { get; }

    public IntBuffer Places { get; }

    public RealBuffer Weights { get; }
}
