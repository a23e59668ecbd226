using System.Runtime.CompilerServices;
using GpuCem.Kernels.Integral;

namespace GpuCem.Kernels.Nystrom;

/// <summary>
/// What one row of a Nyström matrix measures. Of a current η₀J it is −(e·E + h·η₀H). Of a scalar field u it is
/// hₓ·u + j·e·∇u.
/// </summary>
internal readonly struct Tester<T>(Vector3<T> at, Vector3<T> e, Vector3<T> h)
    where T : struct, ILanes<T>
{
    public readonly Vector3<T> At = at;
    public readonly Vector3<T> E = e;
    public readonly Vector3<T> H = h;
}

/// <summary>Where the numbers of a row lie in the table of rows.</summary>
internal static class RowTable
{
    public const int At = 0,
        E = 3,
        H = 6;

    /// <summary>The row's u and v in its own cell.</summary>
    public const int Place = 9;

    /// <summary>For each of the three terms: its jump, and the weights of ∇G·a₁ and ∇G·a₂ in its 1/R² part.</summary>
    public const int Local = 11;

    public const int Size = 20;
}

/// <summary>
/// 4π times the field of a surface density: a current, or the φ of the scalar field u = ∫φ·(∂G/∂n′ + jκG).
/// </summary>
/// <param name="coupling">κ, or 0 for a current.</param>
internal readonly struct LayerOperator(double wavenumber, double coupling)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Green _green = new(new(0, wavenumber));
    private readonly Real _wavenumber = wavenumber;
    private readonly Real _inverse = 1 / wavenumber;
    private readonly Real _coupling = coupling;
    private readonly int _isScalar = coupling > 0 ? 1 : 0;

    public bool IsScalar
    {
        [MethodImpl(Inline)]
        get => _isScalar != 0;
    }

    /// <summary>G, and the factor that turns r − r′ into ∇G.</summary>
    [MethodImpl(PairTile.Apart)]
    public void Propagate<T>(in Vector3<T> offset, out Complex<T> value, out Complex<T> slope)
        where T : struct, ILanes<T>
    {
        var distance = Green.Distance(offset);
        var inverse = T.Constant(1) / distance;
        value = inverse * _green.Wave(distance);
        slope = _green.Slope(value, inverse);
    }

    /// <summary>The reaction to a point source: a current moment, or a normal times an area.</summary>
    [MethodImpl(PairTile.Apart)]
    public Complex<T> OfPoint<T>(in Tester<T> row, in Vector3<T> offset, in Vector3<T> moment)
        where T : struct, ILanes<T>
    {
        Propagate(offset, out var value, out var slope);

        // ∇∇G = slope·I − (k²G + 3·slope)·R̂R̂.
        var k = T.From(_wavenumber);
        var square = T.Max(offset.Dot(offset), T.Constant(1e-18));
        var radial = row.E.Dot(offset) * moment.Dot(offset) / square;
        var across = row.E.Dot(moment);
        var second = (across - T.Constant(3) * radial) * slope - k * k * radial * value;
        if (IsScalar)
        {
            var single = T.From(_coupling) * T.Sqrt(moment.Dot(moment));
            var first = row.H.X * offset.Dot(moment) + single * offset.Dot(row.E);
            return TimesJ(row.H.X * single * value - second) - first * slope;
        }

        return TimesJ(k * across * value + T.From(_inverse) * second) - offset.Dot(moment.Cross(row.H)) * slope;
    }

    /// <summary>
    /// The reactions to f₁, f₂ and ∂f₁/∂u + ∂f₂/∂v of the current (f₁a₁ + f₂a₂)/√g, for each unit of du·dv.
    /// </summary>
    [MethodImpl(PairTile.Apart)]
    public Terms<T> OfCurrent<T>(in Tester<T> row, in SourcePoint<T> at, in Complex<T> value, in Complex<T> slope)
        where T : struct, ILanes<T>
    {
        var potential = T.From(_wavenumber) * TimesJ(value);
        var curl = row.H.Cross(at.Offset);
        return new(
            row.E.Dot(at.U) * potential - curl.Dot(at.U) * slope,
            row.E.Dot(at.V) * potential - curl.Dot(at.V) * slope,
            T.From(_inverse) * row.E.Dot(at.Offset) * TimesJ(slope)
        );
    }

    /// <summary>The reactions to φ, ∂φ/∂u and ∂φ/∂v. Maue's identity takes the gradient of the double layer.</summary>
    [MethodImpl(PairTile.Apart)]
    public Terms<T> OfScalar<T>(in Tester<T> row, in SourcePoint<T> at, in Complex<T> value, in Complex<T> slope)
        where T : struct, ILanes<T>
    {
        var (k, area) = (T.From(_wavenumber), at.U.Cross(at.V));
        var single = T.From(_coupling) * T.Sqrt(area.Dot(area));
        var ofValue = row.H.X * single + k * k * row.E.Dot(area);
        var ofSlope = row.H.X * at.Offset.Dot(area) + single * at.Offset.Dot(row.E);
        var curl = row.E.Cross(at.Offset);
        var turned = TimesJ(slope);
        return new(ofValue * TimesJ(value) - ofSlope * slope, curl.Dot(at.V) * turned, -curl.Dot(at.U) * turned);
    }

    [MethodImpl(Inline)]
    private static Complex<T> TimesJ<T>(Complex<T> value)
        where T : struct, ILanes<T> => new(-value.Im, value.Re);
}

/// <summary>A point of a cell: r − r′ from it to the row's point, and its tangents a₁ and a₂.</summary>
internal readonly struct SourcePoint<T>(Vector3<T> offset, Vector3<T> u, Vector3<T> v)
    where T : struct, ILanes<T>
{
    public readonly Vector3<T> Offset = offset;
    public readonly Vector3<T> U = u;
    public readonly Vector3<T> V = v;
}

/// <summary>
/// The reactions to the three polynomials by which a density acts. They are stored as <see cref="Phasor3{T}"/> is,
/// since ILGPU takes any two structs of six numbers for one type.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Terms<T>(Complex<T> first, Complex<T> second, Complex<T> third)
    where T : struct, ILanes<T>
{
    private readonly Vector3<T> _re = new(first.Re, second.Re, third.Re);
    private readonly Vector3<T> _im = new(first.Im, second.Im, third.Im);

    public Complex<T> First
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_re.X, _im.X);
    }

    public Complex<T> Second
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_re.Y, _im.Y);
    }

    public Complex<T> Third
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_re.Z, _im.Z);
    }
}
