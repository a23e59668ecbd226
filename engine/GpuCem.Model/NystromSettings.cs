namespace GpuCem.Model;

/// <summary>The integral equation of the Nyström method.</summary>
public enum NystromEquation
{
    /// <summary>
    /// The EFIE on sheets, and the CFIE on closed bodies but for small, smooth ones, which take the MFIE.
    /// </summary>
    Auto,

    /// <summary>The electric-field equation everywhere.</summary>
    Efie,

    /// <summary>The magnetic-field equation on closed bodies.</summary>
    Mfie,

    /// <summary>The combined-field equation on closed bodies.</summary>
    Cfie,
}

/// <summary>The polynomials that stand for a current on a cell.</summary>
public enum NystromBasis
{
    /// <summary>Mixed at edges and tips and wherever the EFIE has a share, and complete elsewhere.</summary>
    Auto,

    /// <summary>Both components have p × p points.</summary>
    Complete,

    /// <summary>Each component has a point more along its own direction, so that the charge is complete.</summary>
    Mixed,
}

/// <summary>Settings of the locally corrected Nyström method. The method <c>sound</c> shares its cells.</summary>
public sealed record NystromSettings : MethodSettings
{
    /// <summary>The Gauss points p along each side of a cell, from 2 to 12.</summary>
    public int Order { get; init; } = 6;

    /// <summary>The longest side of a cell in metres, or null for 0.8 of the shortest wavelength.</summary>
    public double? Cell { get; init; }

    /// <summary>
    /// The rows of ever thinner cells along edges and rims, and round tips. Null is 1 on sheets and at tips, and else
    /// 0.
    /// </summary>
    public int? EdgeLevels { get; init; }

    /// <summary>The equation on closed bodies. Sheets always carry the EFIE.</summary>
    public NystromEquation Formulation { get; init; }

    /// <summary>The EFIE's share of the CFIE. Null is 0.1 on a smooth body, and 0.9 on one with edges.</summary>
    public double? Alpha { get; init; }

    /// <summary>Which cells have the mixed order.</summary>
    public NystromBasis Basis { get; init; }
}
