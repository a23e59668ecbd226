using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace GpuCem.Engine;

/// <summary>The entries of a table that a goal is about, against frequency.</summary>
/// <param name="Frequency">Rising. It is empty if the table has no such axis.</param>
/// <param name="Parts">The real and imaginary part of each entry, frequency after frequency.</param>
/// <param name="Decibels">The factor of the logarithm in a level: 10, 20, or 0 if the table is in decibels.</param>
internal sealed record Trace(double[] Frequency, double[] Parts, bool IsComplex, string Units, double Decibels)
{
    [JsonIgnore]
    public int Rows => Math.Max(1, Frequency.Length);

    [JsonIgnore]
    public int Columns => Parts.Length / 2 / Rows;

    public Span<Complex> Values() => MemoryMarshal.Cast<double, Complex>(Parts.AsSpan());

    public Complex Entry(int row, int column) => Values()[row * Columns + column];

    public Trace With(double[] frequency, ReadOnlySpan<Complex> values) =>
        this with
        {
            Frequency = frequency,
            Parts = MemoryMarshal.Cast<Complex, double>(values).ToArray(),
        };

    /// <summary>Whether two traces have the same entries.</summary>
    public bool IsLike(Trace other) => Parts.Length == other.Parts.Length && Frequency.SequenceEqual(other.Frequency);

    /// <summary>
    /// By a cubic through complex values, or a line through real ones. Beyond an end it is that end's.
    /// </summary>
    public Complex At(double frequency, int column)
    {
        int above = Array.BinarySearch(Frequency, frequency);
        if (above >= 0 || ~above == 0 || ~above == Frequency.Length)
        {
            return Entry(above >= 0 ? above : Math.Min(~above, Rows - 1), column);
        }

        int count = Math.Min(Rows, IsComplex ? 4 : 2);
        int first = Math.Clamp(~above - count / 2, 0, Rows - count);
        double[] weights = Solvers.Lagrange.Weights(Frequency.AsSpan(first, count), frequency);
        var sum = Complex.Zero;
        for (int i = 0; i < count; i++)
        {
            sum += weights[i] * Entry(first + i, column);
        }

        return sum;
    }

    /// <summary>Only the rows that a band needs.</summary>
    public Trace Around(Band? band)
    {
        if (band is not var (low, high) || Frequency.Length == 0)
        {
            return this;
        }

        int first = Math.Max(0, Frequency.Count(each => each < low) - 2);
        int end = Math.Min(Rows, Frequency.Count(each => each <= high) + 2);
        return With(Frequency[first..end], Values()[(first * Columns)..(end * Columns)]);
    }
}
