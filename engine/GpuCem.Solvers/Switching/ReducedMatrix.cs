namespace GpuCem.Solvers;

/// <summary>A small complex matrix on the host, from which unknowns are eliminated or dropped.</summary>
internal sealed class ReducedMatrix
{
    private readonly double[] _real;
    private readonly double[] _imaginary;

    /// <summary>The length of a row, and the eliminated rows and columns that come before the matrix.</summary>
    private readonly int _pitch;
    private readonly int _first;

    public ReducedMatrix(int size, Func<int, int, Complex> entry)
        : this(size, 0)
    {
        for (int i = 0; i < size * size; i++)
        {
            var value = entry(i / size, i % size);
            (_real[i], _imaginary[i]) = (value.Real, value.Imaginary);
        }
    }

    private ReducedMatrix(int pitch, int first)
    {
        (_pitch, _first) = (pitch, first);
        _real = GC.AllocateUninitializedArray<double>(pitch * pitch);
        _imaginary = GC.AllocateUninitializedArray<double>(pitch * pitch);
    }

    public Complex this[int row, int column] => At((_first + row) * _pitch + _first + column);

    /// <summary>The Schur complement on some unknowns after others are eliminated. The rest are dropped.</summary>
    public ReducedMatrix Reduced(List<int> eliminated, List<int> kept)
    {
        int[] order = [.. eliminated, .. kept];
        var result = new ReducedMatrix(order.Length, eliminated.Count);
        int to = 0;
        foreach (int row in order)
        {
            int start = (_first + row) * _pitch + _first;
            foreach (int column in order)
            {
                result._real[to] = _real[start + column];
                result._imaginary[to++] = _imaginary[start + column];
            }
        }

        for (int pivot = 0; pivot < eliminated.Count; pivot++)
        {
            result.Eliminate(pivot);
        }

        return result;
    }

    private Complex At(int index) => new(_real[index], _imaginary[index]);

    private void Eliminate(int pivot)
    {
        double Size(int row) => Math.Abs(_real[row * _pitch + pivot]) + Math.Abs(_imaginary[row * _pitch + pivot]);
        int largest = pivot;
        for (int row = pivot + 1; row < _first; row++)
        {
            largest = Size(row) > Size(largest) ? row : largest;
        }

        for (int column = pivot; column < _pitch && largest != pivot; column++)
        {
            var (a, b) = (pivot * _pitch + column, largest * _pitch + column);
            (_real[a], _real[b], _imaginary[a], _imaginary[b]) = (_real[b], _real[a], _imaginary[b], _imaginary[a]);
        }

        int source = pivot * _pitch + pivot;
        var inverse = 1 / At(source);
        for (int target = source + _pitch; target < _real.Length; target += _pitch)
        {
            Subtract(At(target) * inverse, source + 1, target + 1, _pitch - pivot - 1);
        }
    }

    private void Subtract(Complex factor, int source, int target, int count)
    {
        var (a, b, i) = (factor.Real, factor.Imaginary, 0);
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
        {
            Vector<double> x = new(_real, source + i),
                y = new(_imaginary, source + i);
            (new Vector<double>(_real, target + i) - (a * x - b * y)).CopyTo(_real, target + i);
            (new Vector<double>(_imaginary, target + i) - (a * y + b * x)).CopyTo(_imaginary, target + i);
        }

        for (; i < count; i++)
        {
            var (x, y) = (_real[source + i], _imaginary[source + i]);
            _real[target + i] -= a * x - b * y;
            _imaginary[target + i] -= a * y + b * x;
        }
    }
}
