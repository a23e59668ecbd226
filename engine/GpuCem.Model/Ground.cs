namespace GpuCem.Model;

/// <summary>How the ground is modelled.</summary>
public enum GroundModel
{
    /// <summary>A perfect conductor.</summary>
    Perfect,

    /// <summary>Soil, by images weighted with plane-wave reflection coefficients. It suits wires a fifth of a wavelength up or more.</summary>
    Reflection,

    /// <summary>Soil, by Sommerfeld's integrals, which are exact at any height.</summary>
    Sommerfeld,

    /// <summary>A perfect conductor for the currents and soil for the far field, as in MININEC.</summary>
    Mininec,
}

/// <summary>A flat ground that fills z &lt; 0 under wire antennas.</summary>
public sealed record Ground(GroundModel Model) : ProblemPart
{
    /// <summary>The soil's relative permittivity.</summary>
    public double Epsilon { get; init; } = 1;

    /// <summary>The soil's conductivity in S/m.</summary>
    public double Conductivity { get; init; }

    /// <summary>Whether the currents see a perfect conductor, which wires may end on.</summary>
    internal bool IsMirror => Model is GroundModel.Perfect or GroundModel.Mininec;

    internal Complex Permittivity(double frequency) => new(Epsilon, -Conductivity / (2 * Math.PI * frequency * Physics.Epsilon0));
}
