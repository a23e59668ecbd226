using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lane = System.Numerics.Vector<double>;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The upper triangle of the dense symmetric matrix of one front. A row holds its real parts, then its imaginary parts.
/// </summary>
internal sealed class FrontalMatrix(int largest, ParallelOptions parallelism)
{
    /// <summary>The pivots whose updates are applied together, and the rows that one pass over them updates.</summary>
    private const int Panel = 32,
        Rows = 4;

    /// <summary>The place of an unknown that is not in the front.</summary>
    public const int Elsewhere = -1;

    private const int FewestRowsToShare = 256;

    private readonly double[] _values = new double[Length(largest)];
    private readonly double[] _packed = new double[2 * Panel * Pitch(largest)];
    private readonly Complex[] _inverses = new Complex[Panel];

    /// <summary>Where column 0 of each row's real and imaginary parts would be, if the row began there.</summary>
    private readonly (int Real, int Imaginary)[] _origins = new (int, int)[largest + Rows];

    private int _size;

    public static long Length(int size) =>
        Enumerable.Range(0, size + Rows).Sum(row => 2L * (Pitch(size) - FirstColumn(row)));

    /// <summary>target −= weight·source, on split complex vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Subtract(
        Span<double> real,
        Span<double> imaginary,
        Complex weight,
        ReadOnlySpan<double> sourceReal,
        ReadOnlySpan<double> sourceImaginary
    )
    {
        int j = 0;
        for (; j <= real.Length - Lane.Count; j += Lane.Count)
        {
            var (x, y) = (new Lane(sourceReal[j..]), new Lane(sourceImaginary[j..]));
            (new Lane(real[j..]) - weight.Real * x + weight.Imaginary * y).CopyTo(real[j..]);
            (new Lane(imaginary[j..]) - weight.Real * y - weight.Imaginary * x).CopyTo(imaginary[j..]);
        }

        for (; j < real.Length; j++)
        {
            real[j] -= weight.Real * sourceReal[j] - weight.Imaginary * sourceImaginary[j];
            imaginary[j] -= weight.Real * sourceImaginary[j] + weight.Imaginary * sourceReal[j];
        }
    }

    /// <summary>Starts a front with the matrix's rows of its pivots.</summary>
    /// <param name="places">
    /// It gets the place of each of the front's unknowns. Eliminated ones must be <see cref="Elsewhere"/>.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(Front front, SparseMatrix matrix, int[] places)
    {
        var (unknowns, pattern) = (front.Unknowns, matrix.Pattern);
        Reset(unknowns.Length);
        for (int i = 0; i < unknowns.Length; i++)
        {
            places[unknowns[i]] = i;
        }

        for (int i = 0; i < front.Pivots; i++)
        {
            for (int entry = pattern.Starts[unknowns[i]]; entry < pattern.Starts[unknowns[i] + 1]; entry++)
            {
                if (places[pattern.Columns[entry]] is var place && place >= i)
                {
                    _values[_origins[i].Real + place] = matrix.Values[entry].Real;
                    _values[_origins[i].Imaginary + place] = matrix.Values[entry].Imaginary;
                }
            }
        }
    }

    /// <summary>Adds the packed triangle that a child has left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddUpdate(Front child, ReadOnlySpan<double> packed, int[] placeOf)
    {
        ReadOnlySpan<int> places = Array.ConvertAll(child.Unknowns[child.Pivots..], unknown => placeOf[unknown]);
        for (; places.Length > 0; packed = packed[(2 * places.Length)..], places = places[1..])
        {
            var (real, imaginary) = _origins[places[0]];
            for (int j = 0; j < places.Length; j++)
            {
                _values[real + places[j]] += packed[j];
                _values[imaginary + places[j]] += packed[places.Length + j];
            }
        }
    }

    /// <summary>Copies some rows, each from its diagonal on.</summary>
    public void Pack(int first, int end, Span<double> packed)
    {
        for (int row = first, at = 0; row < end; at += 2 * (_size - row), row++)
        {
            Real(row, row).CopyTo(packed[at..]);
            Imaginary(row, row).CopyTo(packed[(at + _size - row)..]);
        }
    }

    /// <summary>
    /// Gaussian elimination. The first rows become those of U in A = UᵀD⁻¹U, and the rest the Schur complement.
    /// </summary>
    public void Eliminate(int pivots)
    {
        for (int first = 0; first < pivots; first += Panel)
        {
            var (start, end) = (first, Math.Min(pivots, first + Panel));
            for (int row = first; row < end; row++)
            {
                for (int k = first; k < row; k++)
                {
                    Subtract(
                        Real(row, row),
                        Imaginary(row, row),
                        Entry(k, row) * _inverses[k - first],
                        Real(k, row),
                        Imaginary(k, row)
                    );
                }

                _inverses[row - first] = 1 / Entry(row, row);
            }

            parallelism.CancellationToken.ThrowIfCancellationRequested();
            PackPanel(first, end);
            int groups = (_size - end + Rows - 1) / Rows;
            if (parallelism.MaxDegreeOfParallelism > 1 && _size - end > FewestRowsToShare)
            {
                Parallel.For(0, groups, parallelism, group => Update(end + Rows * group, start, end - start));
                continue;
            }

            for (int group = 0; group < groups; group++)
            {
                Update(end + Rows * group, first, end - first);
            }
        }
    }

    /// <summary>
    /// For a few eliminated pivots P, the block [W, −W·A_PR] with W the inverse of A_PP. Its rows are laid out as here,
    /// padded to whole vectors. With A_PP = UᵀD⁻¹U it is U⁻¹·[D·U⁻ᵀ, −U_PR].
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Substitution(int first, int count)
    {
        const int Stretch = 256;
        var (columns, pitch) = (_size - first, Lanes.Pad(_size - first));
        var block = new double[2 * count * pitch];
        void Take(int target, Complex weight, int source, int from, int length) =>
            Subtract(
                block.AsSpan(2 * target * pitch + from, length),
                block.AsSpan((2 * target + 1) * pitch + from, length),
                weight,
                block.AsSpan(2 * source * pitch + from, length),
                block.AsSpan((2 * source + 1) * pitch + from, length)
            );
        Complex[] inverses = [.. Enumerable.Range(first, count).Select(row => 1 / Entry(row, row))];

        // Each row is divided by its pivot as it is written, so that U has a diagonal of ones.
        for (int i = 0; i < count; i++)
        {
            block[2 * i * pitch + i] = inverses[i].Real;
            block[(2 * i + 1) * pitch + i] = inverses[i].Imaginary;
            for (int k = 0; k < i; k++)
            {
                Take(i, Entry(first + k, first + i) * inverses[i], k, 0, k + 1);
            }

            var real = block.AsSpan(2 * i * pitch + count, columns - count);
            var imaginary = block.AsSpan((2 * i + 1) * pitch + count, columns - count);
            Subtract(real, imaginary, inverses[i], Real(first + i, first + count), Imaginary(first + i, first + count));
        }

        for (int from = 0; from < pitch; from += Stretch)
        {
            for (int i = count - 2; i >= 0; i--)
            {
                for (int k = i + 1; k < count; k++)
                {
                    Take(i, Entry(first + i, first + k) * inverses[i], k, from, Math.Min(Stretch, pitch - from));
                }
            }
        }

        return block;
    }

    /// <summary>A row starts a little before its diagonal, since updates write whole vectors to four rows.</summary>
    private static int FirstColumn(int row) => Math.Max(0, row / Lanes.Block - 1) * Lanes.Block;

    /// <summary>Whole vectors, with room for the last group of rows, and no multiple of a cache's stride.</summary>
    private static int Pitch(int size) => Lanes.Pad(size + Rows) + Lanes.Block / 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MultiplyAdd(ref Lane real, ref Lane imaginary, ref double weights, int at, Lane x, Lane y)
    {
        var (a, b) = (new Lane(Unsafe.Add(ref weights, at)), new Lane(Unsafe.Add(ref weights, at + 1)));
        real = Vector.MultiplyAddEstimate(-b, y, Vector.MultiplyAddEstimate(a, x, real));
        imaginary = Vector.MultiplyAddEstimate(b, x, Vector.MultiplyAddEstimate(a, y, imaginary));
    }

    private void Reset(int size)
    {
        int used = 0;
        for (int row = 0; row < size + Rows; row++)
        {
            var (first, width) = (FirstColumn(row), Pitch(size) - FirstColumn(row));
            _origins[row] = (used - first, used + width - first);
            used += 2 * width;
        }

        _size = size;
        Array.Clear(_values, 0, used);
    }

    private Complex Entry(int row, int column) =>
        new(_values[_origins[row].Real + column], _values[_origins[row].Imaginary + column]);

    private Span<double> Real(int row, int from) => _values.AsSpan(_origins[row].Real + from, _size - from);

    private Span<double> Imaginary(int row, int from) => _values.AsSpan(_origins[row].Imaginary + from, _size - from);

    /// <summary>
    /// Lays the panel out in the order in which an update reads it: a vector of columns at a time, through all its
    /// rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PackPanel(int first, int end)
    {
        int lines = 2 * (end - first);
        for (int line = 0; line < lines; line++)
        {
            int origin = line % 2 == 0 ? _origins[first + line / 2].Real : _origins[first + line / 2].Imaginary;
            for (int column = end / Lane.Count * Lane.Count; column < _size; column += Lane.Count)
            {
                new Lane(_values, origin + column).CopyTo(_packed, column * lines + line * Lane.Count);
            }
        }
    }

    /// <summary>Applies a panel to four rows. What it writes below the diagonal is never read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int row, int first, int count)
    {
        Span<Complex> multipliers = stackalloc Complex[Rows * Panel];
        for (int i = 0; i < Rows * count; i++)
        {
            multipliers[i] = -Entry(first + i / Rows, row + i % Rows) * _inverses[i / Rows];
        }

        for (int column = row / Lane.Count * Lane.Count; column < _size; column += Lane.Count)
        {
            Lane real0 = default,
                imaginary0 = default,
                real1 = default,
                imaginary1 = default,
                real2 = default,
                imaginary2 = default,
                real3 = default,
                imaginary3 = default;
            ref double source = ref _packed[2 * count * column];
            ref double weights = ref MemoryMarshal.Cast<Complex, double>(multipliers)[0];
            for (int k = 0; k < count; k++)
            {
                var x = Vector.LoadUnsafe(ref source);
                var y = Vector.LoadUnsafe(ref source, (nuint)Lane.Count);
                MultiplyAdd(ref real0, ref imaginary0, ref weights, 0, x, y);
                MultiplyAdd(ref real1, ref imaginary1, ref weights, 2, x, y);
                MultiplyAdd(ref real2, ref imaginary2, ref weights, 4, x, y);
                MultiplyAdd(ref real3, ref imaginary3, ref weights, 6, x, y);
                source = ref Unsafe.Add(ref source, 2 * Lane.Count);
                weights = ref Unsafe.Add(ref weights, 2 * Rows);
            }

            Accumulate(row, column, real0, imaginary0);
            Accumulate(row + 1, column, real1, imaginary1);
            Accumulate(row + 2, column, real2, imaginary2);
            Accumulate(row + 3, column, real3, imaginary3);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Accumulate(int row, int column, Lane real, Lane imaginary)
    {
        var (re, im) = (_origins[row].Real + column, _origins[row].Imaginary + column);
        (new Lane(_values, re) + real).CopyTo(_values, re);
        (new Lane(_values, im) + imaginary).CopyTo(_values, im);
    }
}
