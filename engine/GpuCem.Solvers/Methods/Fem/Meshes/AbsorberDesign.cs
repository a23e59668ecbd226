namespace GpuCem.Solvers.Fem;

/// <summary>
/// The design of a homogeneous metal-backed layer of thickness t and parameter b = 1 − jβ, by the regression formulas
/// of Legault, Senior and Volakis.
/// </summary>
internal sealed class AbsorberDesign(FemSettings settings)
{
    /// <summary>βt/λ, with λ the wavelength along the layer's normal.</summary>
    public double Attenuation { get; } = -0.0106 * settings.ReflectionDecibels + 0.0433;

    /// <summary>The elements through the layer. One of second order counts as two.</summary>
    public int Cells => Math.Max(2, (int)Math.Ceiling(0.147 * Math.Exp(7.353 * Attenuation) / settings.Order));

    /// <summary>
    /// The elements of first order that a layer needs if each is as thick as those before it. The formula of
    /// <see cref="Cells"/> is for much thinner ones. With x = 2πβt/λN and θ = kh along the normal, the layer's front
    /// reflects x·√(x² + 4θ²)/48, which may take what the metal behind leaves of the design.
    /// </summary>
    /// <param name="phase">kh of the cells.</param>
    public int FirstOrderCells(double phase)
    {
        const int Most = 40;
        double allowed = 48 * (Math.Pow(10, settings.ReflectionDecibels / 20) - Math.Exp(-4 * Math.PI * Attenuation));
        double twice = 2 * Math.Pow(phase * double.CosPi(settings.AbsorberAngle / 180), 2);
        double decay = Math.Sqrt(double.Hypot(twice, allowed) - twice);
        return Math.Max(Cells, (int)Math.Min(Most, Math.Ceiling(2 * Math.PI * Attenuation / decay)));
    }

    /// <summary>β times the frequency, which is constant, so that the design holds over the whole band.</summary>
    public double Rate(double thickness, double index = 1) =>
        Attenuation * Physics.C0 / (thickness * index * double.CosPi(settings.AbsorberAngle / 180));

    /// <summary>The isotropic layer in vacuum, ε = μ = b.</summary>
    public Material Medium(double thickness) =>
        new("absorber")
        {
            Conductivity = 2 * Math.PI * Rate(thickness) * Physics.Epsilon0,
            MagneticConductivity = 2 * Math.PI * Rate(thickness) * Physics.Mu0,
        };
}
