using System.Numerics;

namespace GpuCem.Engine;

/// <summary>
/// Guesses which genomes are worth a solve, by kriging the merits of those that are known. Two genomes are alike by the
/// exponential of the share of bits in which they differ.
/// </summary>
internal sealed class GeneScreen(int bits)
{
    /// <summary>It learns from no more genomes than this, since a guess costs their number squared.</summary>
    private const int MostKnown = 1500;

    /// <summary>The share of the bits at which likeness has fallen to 1/e.</summary>
    private const double Reach = 0.25;

    /// <summary>The share of the variance that no neighbour explains.</summary>
    private const double Roughness = 0.03;

    /// <summary>A genome is judged by a merit this many standard deviations better than its guess.</summary>
    private const double Hope = 2;

    private readonly double[] _likeness =
    [
        .. Enumerable.Range(0, bits + 1).Select(apart => Math.Exp(-apart / (Reach * bits))),
    ];
    private readonly List<ulong[]> _genomes = [];
    private readonly List<double> _merits = [];

    /// <summary>The rows of the Cholesky factor of the likenesses.</summary>
    private readonly List<double[]> _factor = [];

    /// <summary>Whether it knows something, and is still learning.</summary>
    public bool IsOfUse => _genomes.Count is > 0 and < MostKnown;

    public void Learn(bool[] genes, double merit)
    {
        if (_genomes.Count < MostKnown)
        {
            double[] row = Projected(genes);
            _factor.Add([.. row, Math.Sqrt(1 + Roughness - Dot(row, row))]);
            _genomes.Add(Packed(genes));
            _merits.Add(merit);
        }
    }

    /// <summary>The genomes, with the most hopeful first.</summary>
    public IEnumerable<bool[]> Ranked(IEnumerable<bool[]> genomes)
    {
        double mean = _merits.Average();
        double[] whitened = Whitened([.. _merits.Select(merit => merit - mean)]);
        double variance = Dot(whitened, whitened) / whitened.Length;
        return genomes.OrderBy(genes =>
        {
            double[] row = Projected(genes);
            return Dot(row, whitened) - Hope * Math.Sqrt(variance * Math.Max(0, 1 - Dot(row, row)));
        });
    }

    private static ulong[] Packed(bool[] genes) =>
        [.. genes.Chunk(64).Select(word => word.Aggregate(0UL, (packed, bit) => 2 * packed + (bit ? 1UL : 0)))];

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sums, i) = (Vector<double>.Zero, 0);
        for (; i + Vector<double>.Count <= a.Length; i += Vector<double>.Count)
        {
            sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private double[] Projected(bool[] genes)
    {
        ulong[] own = Packed(genes);
        double Likeness(ulong[] other)
        {
            int apart = 0;
            for (int word = 0; word < own.Length; word++)
            {
                apart += BitOperations.PopCount(own[word] ^ other[word]);
            }

            return _likeness[apart];
        }

        return Whitened([.. _genomes.Select(Likeness)]);
    }

    /// <summary>Solves with the factor, in place.</summary>
    private double[] Whitened(double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (values[i] - Dot(values.AsSpan(0, i), _factor[i])) / _factor[i][i];
        }

        return values;
    }
}
