namespace GpuCem.Model;

/// <summary>Settings of the method of moments for bodies of revolution.</summary>
public sealed record BorSettings : MethodSettings
{
    /// <summary>The degree of the current along each panel of the profile, from 1 to 8.</summary>
    public int Order { get; init; } = 4;

    /// <summary>The exponent q of the nodes (i/n)^q at tips and edges, from 1 to 6. With 1 none is graded.</summary>
    public double Grading { get; init; } = 5;

    /// <summary>
    /// Points of a profile at which it turns by fewer degrees than this are taken to lie on a smooth curve.
    /// </summary>
    public double SmoothAngle { get; init; } = 16;
}
