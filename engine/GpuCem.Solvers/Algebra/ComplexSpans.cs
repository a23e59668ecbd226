using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Pair = System.Runtime.Intrinsics.Vector256<double>;

namespace GpuCem.Solvers;

/// <summary>The inner loops of complex algebra on the host, two numbers at a time where the CPU can.</summary>
internal static class ComplexSpans
{
    /// <summary>target += factor·source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<Complex> target, Complex factor, ReadOnlySpan<Complex> source)
    {
        int done = 0;
        if (Vector256.IsHardwareAccelerated)
        {
            var from = MemoryMarshal.Cast<Complex, Pair>(source);
            var to = MemoryMarshal.Cast<Complex, Pair>(target)[..from.Length];
            var real = Vector256.Create(factor.Real);
            var imaginary = Vector256.Create(factor.Imaginary) * Vector256.Create(-1.0, 1, -1, 1);
            for (int i = 0; i < from.Length; i++)
            {
                to[i] += real * from[i] + imaginary * Swapped(from[i]);
            }

            done = 2 * from.Length;
        }

        for (int i = done; i < source.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>aᴴb.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var (sum, done) = (Complex.Zero, 0);
        if (Vector256.IsHardwareAccelerated)
        {
            var left = MemoryMarshal.Cast<Complex, Pair>(a);
            var right = MemoryMarshal.Cast<Complex, Pair>(b)[..left.Length];
            Pair alike = default,
                crossed = default;
            for (int i = 0; i < left.Length; i++)
            {
                alike += left[i] * right[i];
                crossed += left[i] * Swapped(right[i]);
            }

            sum = new(Vector256.Sum(alike), Vector256.Dot(crossed, Vector256.Create(1.0, -1, 1, -1)));
            done = 2 * left.Length;
        }

        for (int i = done; i < a.Length; i++)
        {
            sum += Complex.Conjugate(a[i]) * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pair Swapped(Pair pair) => Vector256.Shuffle(pair, Vector256.Create(1L, 0, 3, 2));
}
