namespace GpuCem.Model;

/// <summary>How the groove solver multiplies by its boundary integral, with N elements in the aperture.</summary>
public enum BoundaryProduct
{
    /// <summary>The FFT where the apertures lie on one even lattice, and else the exact FMM.</summary>
    Auto,

    /// <summary>Every entry is stored: N².</summary>
    Dense,

    /// <summary>The one-level fast multipole method: N^1.5.</summary>
    Fmm,

    /// <summary>The same, with only the plane waves near the line between two groups: N^1.33.</summary>
    WindowedFmm,

    /// <summary>
    /// The fast far-field approximation, with only waves along the line between two groups: N^1.33 on a flat aperture.
    /// </summary>
    FarField,

    /// <summary>A convolution, which is exact: N log N.</summary>
    Fft,
}

/// <summary>Settings of the finite element–boundary integral method for a groove in a ground plane.</summary>
public sealed record GrooveSettings : MethodSettings
{
    /// <summary>How the boundary integral is applied.</summary>
    public BoundaryProduct Product { get; init; }

    /// <summary>The residual, over the right-hand side, at which GMRES stops.</summary>
    public double Tolerance { get; init; } = 1e-5;

    /// <summary>The iterations after which GMRES gives up.</summary>
    public int MaxIterations { get; init; } = 1000;
}
