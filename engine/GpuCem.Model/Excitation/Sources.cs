namespace GpuCem.Model;

/// <summary>Something that drives the fields. All the sources of a problem act together.</summary>
public abstract record Source : ProblemPart
{
    private protected Source()
    {
    }

    /// <summary>The factor on the waveform, in the source's own unit.</summary>
    public double Amplitude { get; init; } = 1;

    /// <summary>The time signal. The default covers the band and has no DC.</summary>
    public Waveform? Waveform { get; init; }

    internal Waveform Signal(Band band) => Waveform ?? Waveform.Covering(band);
}

/// <summary>A point current whose moment, amplitude · w(t), is in A·m.</summary>
public sealed record Dipole(Vec3 At, Vec3 Direction) : Source
{
    /// <summary>Whether the current is magnetic, with its moment in V·m.</summary>
    public bool IsMagnetic { get; init; }
}

/// <summary>E = amplitude · w(t − k̂·r/c) along the polarization, in V/m.</summary>
/// <param name="Direction">The direction of travel k̂.</param>
public sealed record PlaneWave(Vec3 Direction, Vec3 Polarization) : Source;
