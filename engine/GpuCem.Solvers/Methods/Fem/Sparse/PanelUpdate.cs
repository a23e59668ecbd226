using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The innermost loop of a factorisation, in the widest vectors of the host: four rows += weights·panel.
/// </summary>
internal static class PanelUpdate
{
    public const int Rows = 4;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private interface IWide<T>
    {
        static abstract T Load(ref double source);

        static abstract T Spread(double value);

        static abstract T MultiplyAdd(T a, T b, T c);

        static abstract T Negate(T value);

        static abstract void AddTo(T value, Span<double> target);
    }

    /// <summary>The columns of one vector.</summary>
    public static int Width
    {
        [MethodImpl(Inline)]
        get => Vector512.IsHardwareAccelerated ? Vector512<double>.Count : Vector<double>.Count;
    }

    /// <param name="origins">Where column 0 of each of the four rows is among the values.</param>
    /// <param name="weights">[row of the panel, row].</param>
    /// <param name="panel">
    /// [vector of columns, row of the panel, real and imaginary part, column in the vector].
    /// </param>
    /// <param name="first">A multiple of <see cref="Width"/>.</param>
    public static void Apply(
        double[] values,
        ReadOnlySpan<(int Real, int Imaginary)> origins,
        ReadOnlySpan<Complex> weights,
        double[] panel,
        int first,
        int end
    )
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Apply<Wide512, Vector512<double>>(values, origins, weights, panel, first, end);
        }
        else
        {
            Apply<Usual, Vector<double>>(values, origins, weights, panel, first, end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply<TWide, T>(
        double[] values,
        ReadOnlySpan<(int Real, int Imaginary)> origins,
        ReadOnlySpan<Complex> weights,
        double[] panel,
        int first,
        int end
    )
        where TWide : IWide<T>
        where T : struct
    {
        int count = weights.Length / Rows;
        for (int column = first; column < end; column += Width)
        {
            T real0 = default,
                imaginary0 = default,
                real1 = default,
                imaginary1 = default,
                real2 = default,
                imaginary2 = default,
                real3 = default,
                imaginary3 = default;
            ref double source = ref panel[2 * count * column];
            ref double weight = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Complex, double>(weights));
            for (int k = 0; k < count; k++)
            {
                T x = TWide.Load(ref source);
                T y = TWide.Load(ref Unsafe.Add(ref source, Width));
                T minusY = TWide.Negate(y);
                MultiplyAdd<TWide, T>(ref real0, ref imaginary0, ref weight, 0, x, y, minusY);
                MultiplyAdd<TWide, T>(ref real1, ref imaginary1, ref weight, 2, x, y, minusY);
                MultiplyAdd<TWide, T>(ref real2, ref imaginary2, ref weight, 4, x, y, minusY);
                MultiplyAdd<TWide, T>(ref real3, ref imaginary3, ref weight, 6, x, y, minusY);
                source = ref Unsafe.Add(ref source, 2 * Width);
                weight = ref Unsafe.Add(ref weight, 2 * Rows);
            }

            Accumulate<TWide, T>(values, origins[0], column, real0, imaginary0);
            Accumulate<TWide, T>(values, origins[1], column, real1, imaginary1);
            Accumulate<TWide, T>(values, origins[2], column, real2, imaginary2);
            Accumulate<TWide, T>(values, origins[3], column, real3, imaginary3);
        }
    }

    [MethodImpl(Inline)]
    private static void MultiplyAdd<TWide, T>(
        ref T real,
        ref T imaginary,
        ref double weights,
        int at,
        T x,
        T y,
        T minusY
    )
        where TWide : IWide<T>
    {
        T a = TWide.Spread(Unsafe.Add(ref weights, at));
        T b = TWide.Spread(Unsafe.Add(ref weights, at + 1));
        real = TWide.MultiplyAdd(b, minusY, TWide.MultiplyAdd(a, x, real));
        imaginary = TWide.MultiplyAdd(b, x, TWide.MultiplyAdd(a, y, imaginary));
    }

    [MethodImpl(Inline)]
    private static void Accumulate<TWide, T>(
        double[] values,
        (int Real, int Imaginary) origin,
        int column,
        T real,
        T imaginary
    )
        where TWide : IWide<T>
    {
        TWide.AddTo(real, values.AsSpan(origin.Real + column));
        TWide.AddTo(imaginary, values.AsSpan(origin.Imaginary + column));
    }

    private readonly struct Usual : IWide<Vector<double>>
    {
        public static Vector<double> Load(ref double source) => Vector.LoadUnsafe(ref source);

        public static Vector<double> Spread(double value) => new(value);

        public static Vector<double> MultiplyAdd(Vector<double> a, Vector<double> b, Vector<double> c) =>
            Vector.MultiplyAddEstimate(a, b, c);

        public static Vector<double> Negate(Vector<double> value) => -value;

        [MethodImpl(Inline)]
        public static void AddTo(Vector<double> value, Span<double> target) =>
            (new Vector<double>(target) + value).CopyTo(target);
    }

    private readonly struct Wide512 : IWide<Vector512<double>>
    {
        public static Vector512<double> Load(ref double source) => Vector512.LoadUnsafe(ref source);

        public static Vector512<double> Spread(double value) => Vector512.Create(value);

        public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
            Vector512.MultiplyAddEstimate(a, b, c);

        public static Vector512<double> Negate(Vector512<double> value) => -value;

        [MethodImpl(Inline)]
        public static void AddTo(Vector512<double> value, Span<double> target) =>
            (Vector512.Create<double>(target) + value).CopyTo(target);
    }
}
