using System.Runtime.CompilerServices;
using Phasor = System.Numerics.Complex;

namespace GpuCem.Kernels.Integral;

/// <summary>4π times the Green's function of a medium, exp(−γR)/R, where γ = jk.</summary>
internal readonly struct Green(Phasor gamma)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Keeps coincident points finite. Their values are never used.</summary>
    private const double SmallestSquare = 1e-18;

    private readonly ComplexArgument _gamma = gamma;
    private readonly Real _turns = -gamma.Imaginary / (2 * Math.PI);
    private readonly int _isLossy = gamma.Real > 0 ? 1 : 0;

    [MethodImpl(Inline)]
    public static T Distance<T>(Vector3<T> offset)
        where T : struct, ILanes<T> => T.Sqrt(T.Max(offset.Dot(offset), T.Constant(SmallestSquare)));

    [MethodImpl(Inline)]
    public Complex<T> Gamma<T>()
        where T : struct, ILanes<T> => _gamma.In<T>();

    /// <summary>exp(−γR).</summary>
    [MethodImpl(Inline)]
    public Complex<T> Wave<T>(T distance)
        where T : struct, ILanes<T>
    {
        var wave = LaneMath.UnitPhasor(T.From(_turns) * distance);
        if (_isLossy != 0)
        {
            wave = LaneMath.Decay(Gamma<T>().Re * distance) * wave;
        }

        return wave;
    }

    /// <summary>The factor that turns r − r′ into the gradient, −(γ + 1/R)·G/R, given G and 1/R.</summary>
    [MethodImpl(Inline)]
    public Complex<T> Slope<T>(Complex<T> value, T inverse)
        where T : struct, ILanes<T>
    {
        var constant = Gamma<T>();
        return -inverse * (new Complex<T>(constant.Re + inverse, constant.Im) * value);
    }
}
