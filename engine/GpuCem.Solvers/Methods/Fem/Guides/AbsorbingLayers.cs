namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// Chooses the PML round a section. How fast a mode varies across the guide is not known beforehand, so the layers
/// grow in thickness: the first absorb a steep wave or a tight field, and the last a grazing wave or a loose one.
/// </summary>
internal static class AbsorbingLayers
{
    private const double Growth = 2.5;

    /// <summary>The thicknesses from the inside out, in units of the rectangle's longer side.</summary>
    /// <param name="wavenumbers">The least and the greatest transverse wavenumber that is expected at the rim.</param>
    public static double[] Thicknesses((double Least, double Greatest) wavenumbers, double fineness)
    {
        const double RadiansInFirst = 1.5,
            RadiansInAll = 8,
            ThickestFirst = 0.125,
            LeastReach = 3,
            MostReach = 100;
        double reach = Math.Clamp(RadiansInAll / wavenumbers.Least, LeastReach, MostReach);
        List<double> layers = [Math.Min(ThickestFirst, RadiansInFirst / wavenumbers.Greatest) / fineness];
        while (layers.Sum() < reach)
        {
            layers.Add(layers[^1] * (1 + (Growth - 1) / fineness));
        }

        return [.. layers];
    }
}
