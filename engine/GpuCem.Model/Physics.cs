namespace GpuCem.Model;

/// <summary>Physical constants, in SI units (CODATA 2018).</summary>
public static class Physics
{
    /// <summary>The speed of light in vacuum.</summary>
    public const double C0 = 299_792_458;

    /// <summary>The permeability of vacuum.</summary>
    public const double Mu0 = 1.25663706212e-6;

    /// <summary>The permittivity of vacuum.</summary>
    public const double Epsilon0 = 1 / (Mu0 * C0 * C0);

    /// <summary>The wave impedance of vacuum.</summary>
    public const double Eta0 = Mu0 * C0;
}
