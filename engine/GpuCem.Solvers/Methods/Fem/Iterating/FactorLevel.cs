using GpuCem.Kernels;
using GpuCem.Kernels.Algebra;
using GpuCem.Kernels.Fem;
using GpuCem.Kernels.Fmm;

namespace GpuCem.Solvers.Fem;

/// <summary>A few pivots P of a front, and then the unknowns R that they are coupled to.</summary>
internal readonly record struct FactorStep(ArraySegment<int> Unknowns, int Pivots)
{
    public int Pitch => Lanes.Pad(Unknowns.Count);

    /// <summary>The real numbers of its block.</summary>
    public long Length => 2L * Pivots * Pitch;
}

/// <summary>
/// Steps of a factorisation that do not depend on one another, on a device. Each holds the block [W, −W·A_PR], with W
/// the inverse of A_PP, so both substitutions are products.
/// </summary>
internal sealed class FactorLevel
{
    /// <summary>The columns that one row of the forward launch takes, on the CPU and through ILGPU.</summary>
    private const int WideStrip = 512,
        NarrowStrip = 32;

    /// <summary>
    /// About the entries of a row that one thread of a GPU multiplies, and the most threads for a row.
    /// </summary>
    private const int EntriesOfAThread = 8,
        MostShares = 128;

    private readonly Device _device;
    private readonly long[] _offsets;
    private readonly int _shares,
        _strip,
        _allRows,
        _allColumns;
    private readonly RealBuffer _values;
    private readonly IntBuffer _blocks,
        _groups,
        _strips,
        _columns;
    private readonly Scatter _ontoRest,
        _ontoPivots;

    public FactorLevel(Device device, List<FactorStep> steps)
    {
        (_device, _offsets) = (device, new long[steps.Count + 1]);
        _strip = device is CpuDevice ? WideStrip : NarrowStrip;
        _shares = device.Description.IsGpu ? SharesOf(steps.Average(step => step.Pitch)) : 1;
        var columns = new int[steps.Sum(step => step.Pitch)];
        List<int> blocks = [],
            groups = [],
            strips = [],
            pivots = [];
        List<(int Unknown, int Place)> rest = [];
        foreach (var (index, step) in steps.Index())
        {
            _offsets[index + 1] = _offsets[index] + step.Length;
            int start = checked((int)(_offsets[index] / Lanes.Block));
            blocks.AddRange(start, step.Pivots, step.Pitch, pivots.Count, _allColumns, groups.Count);
            groups.AddRange(Enumerable.Repeat(index, (step.Pivots - 1) / RowProductKernel.Bands + 1));
            for (int first = step.Pivots / Lanes.Block * Lanes.Block; first < step.Unknowns.Count; first += _strip)
            {
                strips.AddRange(index, first);
            }

            step.Unknowns.CopyTo(columns, _allColumns);
            pivots.AddRange(step.Unknowns[..step.Pivots]);
            for (int column = step.Pivots; column < step.Unknowns.Count; column++)
            {
                rest.Add((step.Unknowns[column], _allColumns + column));
            }

            _allColumns += step.Pitch;
        }

        _allRows = pivots.Count;
        _values = device.Allocate(_offsets[^1]);
        (_blocks, _groups) = (device.Upload([.. blocks]), device.Upload([.. groups]));
        (_strips, _columns) = (device.Upload([.. strips]), device.Upload(columns));
        _ontoRest = new(device, rest);
        _ontoPivots = new(
            device,
            [
                .. from share in Enumerable.Range(0, _shares)
                from pivot in pivots.Index()
                select (pivot.Item, 2 * share * _allRows + pivot.Index),
            ]
        );
    }

    /// <summary>The real numbers that each of its two work buffers must hold.</summary>
    public long WorkLength => 2L * Math.Max(_allColumns, _shares * _allRows);

    public void Write(int step, double[] block) => _values.Write(block, _offsets[step]);

    /// <summary>b_R −= A_RP·W·b_P.</summary>
    public void Forward(DenseMatrix vector, RealBuffer picked, RealBuffer partial)
    {
        Pick(vector, picked);
        _device.Launch(
            new BlockCombineKernel(_values, _blocks, _strips, picked, partial, _allColumns),
            (int)_strips.Length / 2,
            _strip
        );
        _ontoRest.Apply(new(partial, 0, _allColumns), vector, adds: true);
    }

    /// <summary>x_P = W·(b_P − A_PR·x_R).</summary>
    public void Backward(DenseMatrix vector, RealBuffer picked, RealBuffer partial)
    {
        Pick(vector, picked);
        _device.Launch(
            new BlockProductKernel(_values, _blocks, _groups, picked, _allColumns, partial, _allRows, _shares, 1),
            (int)_groups.Length,
            _shares,
            operations: 10.0 * _values.Length / _groups.Length / _shares
        );
        _ontoPivots.Apply(new(partial, 0, _allRows), vector, adds: false);
    }

    private static int SharesOf(double columns) =>
        Math.Clamp((int)BitOperations.RoundUpToPowerOf2((uint)(columns / EntriesOfAThread)), 1, MostShares);

    private void Pick(DenseMatrix vector, RealBuffer picked) =>
        _device.LaunchScalar(new PickKernel(_columns, vector, new(picked, 0, _allColumns)), 1, _allColumns);

    /// <summary>Sums the partial results that belong to each of a few unknowns, in a fixed order.</summary>
    private sealed class Scatter
    {
        private readonly Device _device;
        private readonly IntBuffer _targets,
            _starts,
            _places;

        public Scatter(Device device, List<(int Unknown, int Place)> terms)
        {
            long[] keys = [.. terms.Select(term => (long)term.Unknown << 32 | (uint)term.Place)];
            Array.Sort(keys);
            int[] starts =
            [
                .. Enumerable.Range(0, keys.Length).Where(i => i == 0 || keys[i] >> 32 != keys[i - 1] >> 32),
            ];
            _device = device;
            _targets = device.Upload(Array.ConvertAll(starts, start => (int)(keys[start] >> 32)));
            _starts = device.Upload([.. starts, keys.Length]);
            _places = device.Upload(Array.ConvertAll(keys, key => (int)key));
        }

        public void Apply(MatrixSpan partial, DenseMatrix vector, bool adds) =>
            _device.LaunchScalar(
                new ScatterKernel(_targets, _starts, _places, partial, vector, adds ? 1 : 0),
                1,
                (int)_targets.Length
            );
    }
}
