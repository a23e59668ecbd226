using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The upper triangle of the dense symmetric matrix of one front. A row holds its real parts, then its imaginary parts.
/// </summary>
internal sealed class FrontalMatrix(int largest, ParallelOptions parallelism)
{
    /// <summary>The pivots whose updates are applied together.</summary>
    private const int Panel = 64;

    /// <summary>
    /// The rows of one task, and the columns of the panel that stay in the cache while it passes over them.
    /// </summary>
    private const int Band = 32,
        Stretch = 256;

    private const int Rows = PanelUpdate.Rows;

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
            int bands = (_size - end + Band - 1) / Band;
            if (parallelism.MaxDegreeOfParallelism > 1 && _size - end > FewestRowsToShare)
            {
                Parallel.For(0, bands, parallelism, band => Update(end + Band * band, start, end - start));
                continue;
            }

            for (int band = 0; band < bands; band++)
            {
                Update(end + Band * band, first, end - first);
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
        var (lines, width) = (2 * (end - first), PanelUpdate.Width);
        for (int line = 0; line < lines; line++)
        {
            int origin = line % 2 == 0 ? _origins[first + line / 2].Real : _origins[first + line / 2].Imaginary;
            for (int column = end / width * width; column < _size; column += width)
            {
                _values.AsSpan(origin + column, width).CopyTo(_packed.AsSpan(column * lines + line * width));
            }
        }
    }

    /// <summary>Applies a panel to a band of rows. What it writes below the diagonal is never read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int top, int first, int count)
    {
        var (groups, width) = ((Math.Min(Band, _size - top) + Rows - 1) / Rows, PanelUpdate.Width);
        Span<Complex> weights = stackalloc Complex[groups * count * Rows];
        for (int k = 0; k < count; k++)
        {
            for (int i = 0; i < groups * Rows; i++)
            {
                weights[(i / Rows * count + k) * Rows + i % Rows] = -Entry(first + k, top + i) * _inverses[k];
            }
        }

        for (int from = top / width * width; from < _size; from += Stretch)
        {
            for (int group = 0, row = top; group < groups; group++, row += Rows)
            {
                var own = weights.Slice(group * count * Rows, count * Rows);
                var (start, end) = (Math.Max(from, row / width * width), Math.Min(_size, from + Stretch));
                PanelUpdate.Apply(_values, _origins.AsSpan(row, Rows), own, _packed, start, end);
            }
        }
    }
}
