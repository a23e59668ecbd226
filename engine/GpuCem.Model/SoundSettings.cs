namespace GpuCem.Model;

/// <summary>The boundary of one object, by its name.</summary>
/// <param name="Impedance">As <see cref="SoundSettings.Impedance"/>.</param>
public sealed record SoundSurface(string Name, double Impedance);

/// <summary>
/// Settings of the method <c>sound</c>: a scalar plane wave of unit amplitude on impenetrable bodies.
/// </summary>
public sealed record SoundSettings : MethodSettings
{
    /// <summary>The speed of the wave in m/s.</summary>
    public double Speed { get; init; } = 343;

    /// <summary>The wave's direction of travel.</summary>
    public Vec3 Direction { get; init; } = (0, 0, 1);

    /// <summary>The pulse of the monitors that record in time. The default covers the band.</summary>
    public Waveform? Waveform { get; init; }

    /// <summary>
    /// χ in ∂u/∂t = cχ·∂u/∂n: the surface's impedance over the medium's. 0 is soft, and infinity hard.
    /// </summary>
    public double Impedance { get; init; } = double.PositiveInfinity;

    /// <summary>The objects whose impedance is another.</summary>
    public IReadOnlyList<SoundSurface> Surfaces { get; init; } = [];

    /// <summary>
    /// With a value, the matrix is taken to a wavelet basis, and its entries below this over √N are dropped.
    /// </summary>
    public double? Compression { get; init; }
}
