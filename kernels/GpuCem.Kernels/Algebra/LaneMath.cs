using System.Runtime.CompilerServices;

namespace GpuCem.Kernels;

/// <summary>Elementary functions as polynomials, so that every device gives the same values at vector speed.</summary>
internal static class LaneMath
{
    /// <summary>exp(j·2π·turns), to the rounding error of the lanes. A phase in turns reduces exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex<T> UnitPhasor<T>(T turns)
        where T : struct, ILanes<T>
    {
        // Taylor series at half the angle, |x| ≤ π/2, then the double-angle formulas.
        var x = (turns - T.Floor(turns + T.Constant(0.5))) * T.Constant(Math.PI);
        var square = x * x;
        var sine = T.Constant(1.0 / 6227020800);
        var cosine = T.Constant(1.0 / 479001600);
        if (T.IsDouble)
        {
            var sineTail = T.MultiplyAdd(square, T.Constant(-1.0 / 121645100408832000), T.Constant(1.0 / 355687428096000));
            sineTail = T.MultiplyAdd(square, sineTail, T.Constant(-1.0 / 1307674368000));
            sine = T.MultiplyAdd(square, sineTail, sine);
            var cosineTail = T.MultiplyAdd(square, T.Constant(1.0 / 2432902008176640000), T.Constant(-1.0 / 6402373705728000));
            cosineTail = T.MultiplyAdd(square, cosineTail, T.Constant(1.0 / 20922789888000));
            cosineTail = T.MultiplyAdd(square, cosineTail, T.Constant(-1.0 / 87178291200));
            cosine = T.MultiplyAdd(square, cosineTail, cosine);
        }

        sine = T.MultiplyAdd(square, sine, T.Constant(-1.0 / 39916800));
        sine = T.MultiplyAdd(square, sine, T.Constant(1.0 / 362880));
        sine = T.MultiplyAdd(square, sine, T.Constant(-1.0 / 5040));
        sine = T.MultiplyAdd(square, sine, T.Constant(1.0 / 120));
        sine = T.MultiplyAdd(square, sine, T.Constant(-1.0 / 6));
        sine = T.MultiplyAdd(square * x, sine, x);
        cosine = T.MultiplyAdd(square, cosine, T.Constant(-1.0 / 3628800));
        cosine = T.MultiplyAdd(square, cosine, T.Constant(1.0 / 40320));
        cosine = T.MultiplyAdd(square, cosine, T.Constant(-1.0 / 720));
        cosine = T.MultiplyAdd(square, cosine, T.Constant(1.0 / 24));
        cosine = T.MultiplyAdd(square, cosine, T.Constant(-0.5));
        cosine = T.MultiplyAdd(square, cosine, T.Constant(1));
        return new((cosine - sine) * (cosine + sine), (sine + sine) * cosine);
    }
}
