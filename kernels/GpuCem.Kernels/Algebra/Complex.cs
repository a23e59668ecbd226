using System.Runtime.CompilerServices;

namespace GpuCem.Kernels;

/// <summary>A complex number in each lane.</summary>
internal readonly struct Complex<T>(T re, T im)
    where T : struct, ILanes<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public readonly T Re = re;
    public readonly T Im = im;

    [MethodImpl(Inline)]
    public static Complex<T> operator +(Complex<T> a, Complex<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static Complex<T> operator -(Complex<T> a, Complex<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static Complex<T> operator *(Complex<T> a, Complex<T> b) => new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    [MethodImpl(Inline)]
    public static Complex<T> operator *(T a, Complex<T> b) => new(a * b.Re, a * b.Im);

    /// <summary>a·b + c.</summary>
    [MethodImpl(Inline)]
    public static Complex<T> MultiplyAdd(Complex<T> a, Complex<T> b, Complex<T> c) => new(
        T.MultiplyAdd(a.Re, b.Re, T.MultiplyAdd(-a.Im, b.Im, c.Re)),
        T.MultiplyAdd(a.Re, b.Im, T.MultiplyAdd(a.Im, b.Re, c.Im)));
}
