using GpuCem.Kernels.Fem;
using GpuCem.Kernels.Nystrom;

namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// A matrix in a wavelet basis without its small entries, solved by GMRES. It is filled and transformed a group of rows
/// at a time, so the dense matrix is never held.
/// </summary>
internal sealed class CompressedMatrix
{
    public const int Restart = 150;

    private const int MostIterations = 1500;

    private readonly Device _device;
    private readonly WaveletBasis _wavelets;
    private readonly SoundModel _model;
    private readonly Gmres _gmres;
    private readonly Strips _matrix = new();
    private readonly Strips _inverseDiagonal = new();

    public CompressedMatrix(SoundSystem system, WaveletBasis wavelets, Row[] rows, Action<double> report)
    {
        (_device, _wavelets, _model) = (system.Device, wavelets, system.Model);
        int size = rows.Length;
        double threshold = _model.Settings.Compression!.Value / Math.Sqrt(size);
        var transform = new StripTransform(_device, wavelets);
        var diagonal = new Entry[size];
        List<Entry> kept = [];
        foreach (var group in wavelets.Groups)
        {
            var (first, count) = group.GetOffsetAndLength(size);
            report((double)first / size);
            kept.Clear();
            system.Fill(transform.Strip, rows[group]);
            transform
                .Apply(first, count)
                .Read(
                    (column, row, value) =>
                    {
                        if (column == first + row)
                        {
                            diagonal[column] = new(column, column, 1 / value);
                        }
                        else if (value.Real * value.Real + value.Imaginary * value.Imaginary < threshold * threshold)
                        {
                            return;
                        }

                        kept.Add(new(row, column, value));
                    }
                );
            Entries += kept.Count;
            _model.Job.RequireMemory(_device.BytesInUse + Bytes(kept.Count, _device.RealSize));
            _matrix.Add(_device, first, count, kept);
        }

        _inverseDiagonal.Add(_device, 0, size, [.. diagonal]);
        _gmres = new(_device, size, Math.Min(Restart, size));
    }

    /// <summary>Those that are kept.</summary>
    public long Entries { get; }

    /// <summary>The most that a solution has taken.</summary>
    public int Iterations { get; private set; }

    public static double Bytes(double entries, int realSize) => entries * (2 * realSize + sizeof(int));

    public Complex[] Times(Complex[] vector)
    {
        using var scope = _device.Scope();
        var vectors = Transformed(vector);
        _matrix.Apply(vectors.Row(0), vectors.Row(1));
        return _wavelets.Backward(vectors.ReadRow(1));
    }

    public Complex[] Solve(Complex[] side)
    {
        using var scope = _device.Scope();
        var vectors = Transformed(side);

        // The iteration's error stays far below that of the compression, as far as rounding allows.
        double tolerance = Math.Max(1e-4 * _model.Settings.Compression!.Value, _device.IsDouble ? 1e-12 : 3e-6);
        var outcome = _gmres.Solve(
            _matrix,
            _inverseDiagonal,
            vectors.Row(0),
            vectors.Row(1),
            tolerance,
            MostIterations,
            _ => _model.Job.Options.Cancellation.ThrowIfCancellationRequested()
        );
        Iterations = Math.Max(Iterations, outcome.Iterations);
        return outcome.IsConverged
            ? _wavelets.Backward(vectors.ReadRow(1))
            : throw new RunFailedException(
                Failure.Diverged,
                $"GMRES did not converge: its residual was {outcome.Outline()}. Lower compression, or remove it."
            );
    }

    /// <summary>A vector in the wavelet basis, and a second row of zeros.</summary>
    private DenseMatrix Transformed(Complex[] vector)
    {
        var (rows, coefficients) = (new DenseMatrix(_device, 2, vector.Length), _wavelets.Forward(vector));
        rows.Row(0).Write((_, i) => coefficients[i]);
        return rows;
    }

    private readonly record struct Entry(int Row, int Column, Complex Value);

    /// <summary>A matrix as sparse strips of rows.</summary>
    private sealed class Strips : ILinearOperator
    {
        private readonly List<(int First, int Count, SparseRows Rows)> _strips = [];

        public void Add(Device device, int first, int count, List<Entry> entries)
        {
            var starts = new int[count + 2];
            entries.ForEach(entry => starts[entry.Row + 2]++);
            for (int row = 2; row < starts.Length; row++)
            {
                starts[row] += starts[row - 1];
            }

            var (columns, values) = (new int[entries.Count], new double[2 * entries.Count]);
            foreach (var (row, column, value) in entries)
            {
                int at = starts[row + 1]++;
                (columns[at], values[2 * at], values[2 * at + 1]) = (column, value.Real, value.Imaginary);
            }

            _strips.Add((first, count, new(device.Upload(starts), device.Upload(columns), device.Upload(values))));
        }

        public void Apply(DenseMatrix vector, DenseMatrix result)
        {
            foreach (var (first, count, rows) in _strips)
            {
                result.Device.LaunchScalar(
                    new SparseProductKernel(rows, vector, result.Block(0, first, 1, count)),
                    1,
                    count
                );
            }
        }
    }

    /// <summary>Takes both sides of a group's rows to the wavelet basis.</summary>
    private sealed class StripTransform
    {
        private readonly Device _device;
        private readonly CompressedRows _map;
        private readonly DenseMatrix _mixed;
        private readonly DenseMatrix _turned;
        private readonly DenseMatrix _result;

        public StripTransform(Device device, WaveletBasis wavelets)
        {
            var (size, height) = (wavelets.Rows.Count, wavelets.Groups[0].End.Value);
            (_device, _map) = (device, new(device, wavelets.Rows));
            (Strip, _mixed) = (new(device, height, size), new(device, height, size));
            (_turned, _result) = (new(device, size, height), new(device, size, height));
        }

        public DenseMatrix Strip { get; }

        /// <summary>The transformed strip, transposed.</summary>
        public DenseMatrix Apply(int first, int count)
        {
            int size = Strip.Columns;
            _device.Launch(
                new MixRowsKernel(_map.Starts, _map.Places, _map.Weights, Strip, _mixed, first),
                count,
                size
            );
            _device.LaunchScalar(new TurnStripKernel(_mixed, _turned), size, count);
            _device.Launch(new MixRowsKernel(_map.Starts, _map.Places, _map.Weights, _turned, _result, 0), size, count);
            return _result.Block(0, 0, size, count);
        }
    }
}
