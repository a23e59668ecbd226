namespace GpuCem.Solvers.Fem;

/// <summary>A material as the cells of one part of the absorbing layers have it, or those in none.</summary>
/// <param name="Rates">β times the frequency along each axis, or zero.</param>
internal sealed record CellMedium(Material Material, Vec3 Rates, bool IsUniaxial)
{
    public bool IsIsotropic => !IsUniaxial && Material.IsIsotropic;

    public Complex Permittivity(double frequency, int axis) =>
        Material.Permittivity(frequency, axis) * Layer(frequency, axis);

    public Complex Permeability(double frequency, int axis) =>
        Material.Permeability(frequency, axis) * Layer(frequency, axis);

    /// <summary>With a stretch s = 1 − jβ along each axis, ε and μ along x are multiplied by s_y·s_z/s_x.</summary>
    private Complex Layer(double frequency, int axis)
    {
        Complex Stretch(int along) => new(1, -Rates[along % 3] / frequency);
        return IsUniaxial ? Stretch(axis + 1) * Stretch(axis + 2) / Stretch(axis) : new(1, -Rates.Largest / frequency);
    }
}

/// <summary>Groups a model's cells by what fills them.</summary>
internal static class CellMedia
{
    public static List<(CellMedium Medium, int[] Cells)> Of(FemModel model)
    {
        var (mesh, design, center) = (model.Mesh, new AbsorberDesign(model.Settings), model.Job.Band.Center);
        double Index(Material material) =>
            Complex.Sqrt(material.Permittivity(center) * material.Permeability(center)).Real;

        // A layer must be alike for all the media that enter it, and is designed for the longest wavelength among them.
        var layered = mesh.Cells.Where(mesh.Meshed.IsInLayer).Select(mesh.Volume.Medium).Distinct();
        double index = Math.Max(
            1,
            layered.Select(medium => Index(mesh.Volume.Materials[medium])).DefaultIfEmpty(1).Min()
        );
        return
        [
            .. from cell in mesh.Cells
            group cell by (Medium: mesh.Volume.Medium(cell), Thickness: mesh.LayerThickness(cell)) into zone
            let thickness = zone.Key.Thickness
            let rates = Vec3.Of(axis => thickness[axis] > 0 ? design.Rate(thickness[axis], index) : 0)
            let isUniaxial = rates != default && model.Settings.Absorber == FemAbsorber.Uniaxial
            select (new CellMedium(mesh.Volume.Materials[zone.Key.Medium], rates, isUniaxial), zone.ToArray()),
        ];
    }
}
