using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

/// <summary>25 mm of WR-90 that ends in an infinite flange, at 10 GHz.</summary>
internal static class FlangedGuide
{
    /// <summary>
    /// S11 to 2e-4, by Galerkin's method in the spectral domain with 18 Gegenbauer functions that have the rim's
    /// singularity.
    /// </summary>
    public static readonly Complex Echo = new(-0.2344, -0.0451);

    public static Problem Open(FemSettings settings)
    {
        var guide = new Box((0, 0, -0.025), (0.02286, 0.01016, 0));
        return Closed(guide, 10e9, 10e9, 0.013, settings with { BoundaryIntegral = true }) with
        {
            Domain = new()
            {
                Region = guide,
                Boundaries = new(Boundary.Pec) { ZMax = Boundary.Absorbing },
            },
            Ports = [new ModePort(guide.Min, guide.Max with { Z = guide.Min.Z }, (0, 0, 1))],
            PortFrequencies = [10e9],
        };
    }
}
