using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GpuCem.Devices;

/// <summary>
/// Moves triples that lie together in memory to and from three vectors. Single precision on AVX2 is transposed in registers, eight
/// lanes at a time, which is four times as fast as gathering each number.
/// </summary>
[SkipLocalsInit]
internal static unsafe class HostTriples<TReal, TVector>
    where TReal : unmanaged
    where TVector : unmanaged
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Masks of every third lane, from lane 0, 1 and 2 on.</summary>
    private const byte From0 = 0b01001001, From1 = 0b10010010, From2 = 0b00100100;

    /// <summary>The bytes of eight lanes. Sizes are compared in place, where the compiler drops the other branch unread.</summary>
    private const int Eight = 8 * sizeof(float);

    /// <param name="indices">Where each lane's triple starts. The number after a triple is read too.</param>
    [MethodImpl(Inline)]
    public static void Gather(TReal* values, int* indices, out TVector x, out TVector y, out TVector z)
    {
        if (Avx2.IsSupported && sizeof(TReal) == sizeof(float) && sizeof(TVector) >= Eight)
        {
            GatherEight((float*)values, indices, out var x0, out var y0, out var z0);
            var (x1, y1, z1) = (x0, y0, z0);
            if (sizeof(TVector) > Eight)
            {
                GatherEight((float*)values, indices + 8, out x1, out y1, out z1);
            }

            (x, y, z) = (Join(x0, x1), Join(y0, y1), Join(z0, z1));
        }
        else
        {
            ReadEach(values, indices, out x, out y, out z);
        }
    }

    [MethodImpl(Inline)]
    public static void Load(TReal* values, out TVector x, out TVector y, out TVector z)
    {
        if (Avx2.IsSupported && sizeof(TReal) == sizeof(float) && sizeof(TVector) >= Eight)
        {
            LoadEight((float*)values, out var x0, out var y0, out var z0);
            var (x1, y1, z1) = (x0, y0, z0);
            if (sizeof(TVector) > Eight)
            {
                LoadEight((float*)values + 24, out x1, out y1, out z1);
            }

            (x, y, z) = (Join(x0, x1), Join(y0, y1), Join(z0, z1));
        }
        else
        {
            ReadEach(values, null, out x, out y, out z);
        }
    }

    [MethodImpl(Inline)]
    public static void Store(TReal* values, TVector x, TVector y, TVector z)
    {
        if (Avx2.IsSupported && sizeof(TReal) == sizeof(float) && sizeof(TVector) > Eight)
        {
            var (a, b, c) = (Unsafe.BitCast<TVector, Vector512<float>>(x), Unsafe.BitCast<TVector, Vector512<float>>(y), Unsafe.BitCast<TVector, Vector512<float>>(z));
            StoreEight((float*)values, a.GetLower(), b.GetLower(), c.GetLower());
            StoreEight((float*)values + 24, a.GetUpper(), b.GetUpper(), c.GetUpper());
        }
        else if (Avx2.IsSupported && sizeof(TReal) == sizeof(float) && sizeof(TVector) == Eight)
        {
            StoreEight((float*)values, Unsafe.BitCast<TVector, Vector256<float>>(x), Unsafe.BitCast<TVector, Vector256<float>>(y), Unsafe.BitCast<TVector, Vector256<float>>(z));
        }
        else
        {
            WriteEach(values, x, y, z);
        }
    }

    [MethodImpl(Inline)]
    private static TVector Join(Vector256<float> low, Vector256<float> high) =>
        sizeof(TVector) > Eight ? Unsafe.BitCast<Vector512<float>, TVector>(Vector512.Create(low, high)) : Unsafe.BitCast<Vector256<float>, TVector>(low);

    [MethodImpl(Inline)]
    private static void GatherEight(float* values, int* indices, out Vector256<float> x, out Vector256<float> y, out Vector256<float> z)
    {
        var a = Vector256.Create(Sse.LoadVector128(values + indices[0]), Sse.LoadVector128(values + indices[4]));
        var b = Vector256.Create(Sse.LoadVector128(values + indices[1]), Sse.LoadVector128(values + indices[5]));
        var c = Vector256.Create(Sse.LoadVector128(values + indices[2]), Sse.LoadVector128(values + indices[6]));
        var d = Vector256.Create(Sse.LoadVector128(values + indices[3]), Sse.LoadVector128(values + indices[7]));
        var (first, second) = (Avx.UnpackLow(a, b), Avx.UnpackLow(c, d));
        x = Avx.Shuffle(first, second, 0b01000100);
        y = Avx.Shuffle(first, second, 0b11101110);
        z = Avx.Shuffle(Avx.UnpackHigh(a, b), Avx.UnpackHigh(c, d), 0b01000100);
    }

    /// <summary>Three and eight share no factor, so a component's eight numbers all lie in different lanes.</summary>
    [MethodImpl(Inline)]
    private static void LoadEight(float* values, out Vector256<float> x, out Vector256<float> y, out Vector256<float> z)
    {
        var (a, b, c) = (Avx.LoadVector256(values), Avx.LoadVector256(values + 8), Avx.LoadVector256(values + 16));
        x = Avx2.PermuteVar8x32(Avx.Blend(Avx.Blend(a, b, From1), c, From2), Vector256.Create(0, 3, 6, 1, 4, 7, 2, 5));
        y = Avx2.PermuteVar8x32(Avx.Blend(Avx.Blend(a, b, From2), c, From0), Vector256.Create(1, 4, 7, 2, 5, 0, 3, 6));
        z = Avx2.PermuteVar8x32(Avx.Blend(Avx.Blend(a, b, From0), c, From1), Vector256.Create(2, 5, 0, 3, 6, 1, 4, 7));
    }

    [MethodImpl(Inline)]
    private static void StoreEight(float* values, Vector256<float> x, Vector256<float> y, Vector256<float> z)
    {
        var a = Avx2.PermuteVar8x32(x, Vector256.Create(0, 3, 6, 1, 4, 7, 2, 5));
        var b = Avx2.PermuteVar8x32(y, Vector256.Create(5, 0, 3, 6, 1, 4, 7, 2));
        var c = Avx2.PermuteVar8x32(z, Vector256.Create(2, 5, 0, 3, 6, 1, 4, 7));
        Avx.Store(values, Avx.Blend(Avx.Blend(a, b, From1), c, From2));
        Avx.Store(values + 8, Avx.Blend(Avx.Blend(a, b, From2), c, From0));
        Avx.Store(values + 16, Avx.Blend(Avx.Blend(a, b, From0), c, From1));
    }

    /// <param name="indices">Null for consecutive triples.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadEach(TReal* values, int* indices, out TVector x, out TVector y, out TVector z)
    {
        TVector a, b, c;
        for (int lane = 0; lane < sizeof(TVector) / sizeof(TReal); lane++)
        {
            var triple = values + (indices is null ? 3 * lane : indices[lane]);
            ((TReal*)&a)[lane] = triple[0];
            ((TReal*)&b)[lane] = triple[1];
            ((TReal*)&c)[lane] = triple[2];
        }

        (x, y, z) = (*&a, *&b, *&c);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteEach(TReal* values, TVector x, TVector y, TVector z)
    {
        for (int lane = 0; lane < sizeof(TVector) / sizeof(TReal); lane++)
        {
            values[3 * lane] = ((TReal*)&x)[lane];
            values[3 * lane + 1] = ((TReal*)&y)[lane];
            values[3 * lane + 2] = ((TReal*)&z)[lane];
        }
    }
}
