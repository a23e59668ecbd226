using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>A material at one frequency, as tensors in the axes u, v and w, with the stretch of its layer.</summary>
/// <param name="Reluctivity">ν = μ⁻¹.</param>
internal sealed record SectionMedium(Matrix<Complex> Permittivity, Matrix<Complex> Reluctivity)
{
    /// <summary>
    /// A length in an absorbing layer counts as this many. At 45° a wave that leaves and a field that dies away fall
    /// equally fast.
    /// </summary>
    private static readonly Complex Stretch = Arc.Turn(-Math.PI / 4);

    /// <summary>
    /// Holds a conductor's term for the current across the guide to 1e9 times that of vacuum. It is then at one
    /// potential all the same, and the rounding of a larger term would swamp its capacitance.
    /// </summary>
    public static Complex Capped(Complex term) => term * Math.Min(1, 1e9 / term.Magnitude);

    /// <summary>The stretch along u or v of a triangle with some <see cref="SectionCell.Layers"/>.</summary>
    public static Complex StretchOf(int layers, int dimension) => (layers >> dimension & 1) == 0 ? 1 : Stretch;

    /// <param name="center">The frequency nearby about which a table is made smooth.</param>
    public static SectionMedium Of(Material material, int layers, SectionFrame frame, double frequency, double center)
    {
        var area = StretchOf(layers, 0) * StretchOf(layers, 1);
        Matrix<Complex> Local(Func<int, int, Complex> tensor) =>
            CreateMatrix.Dense(3, 3, (i, j) =>
                frame.Signs[i]
                * frame.Signs[j]
                * tensor(frame.Axes[i], frame.Axes[j])
                * area
                / (StretchOf(layers, i) * StretchOf(layers, j))
            );
        Complex Electric(int i, int j) =>
            i == frame.Normal
                ? Epsilon(material, i, j, frequency, center)
                : Capped(Epsilon(material, i, j, frequency, center));
        return new(Local(Electric), Local((i, j) => Mu(material, i, j, frequency, center)).Inverse());
    }

    /// <summary>
    /// η₀ over the surface impedance of a conductor, or over a film's for the share of one of its faces.
    /// </summary>
    public static Complex Admittance(Material wall, double frequency) =>
        Physics.Mu0
        * Physics.C0
        / (
            wall.SheetResistance is { } ohms
                ? 2 * ohms
                : new Complex(0, 2 * Math.PI * frequency * Physics.Mu0)
                    * SurfaceImpedance.Of(wall).Sum(1, frequency, 0, 0)
        );

    /// <summary>The index of the slowest wave that travels in a material, or 0 if it conducts or is a plasma.</summary>
    public static double IndexOf(Material material, double frequency)
    {
        var epsilon = Enumerable
            .Range(0, 3)
            .Select(axis => material.Permittivity(frequency, axis))
            .MaxBy(each => each.Real);
        bool carriesWaves = epsilon.Real > 0 && -epsilon.Imaginary < 10 * epsilon.Real;
        double mu = material.Ferrite?.LargestPermeability(frequency)
            ?? Enumerable.Range(0, 3).Max(axis => material.Permeability(frequency, axis).Real)
                + material.MuOffDiagonal.Reach;
        return carriesWaves && mu > 0 ? Math.Sqrt((epsilon.Real + material.EpsilonOffDiagonal.Reach) * mu) : 0;
    }

    /// <summary>
    /// A glass's table also has a row at each measured k, where its n lies on a straight line and would spoil the
    /// curvature. The table of format 1 has only the rows at which n is given.
    /// </summary>
    private static Complex Epsilon(Material material, int i, int j, double frequency, double center) =>
        i != j ? material.EpsilonOffDiagonal[i, j] * new Complex(1, -material.LossTangent)
        : material.Table.Count == 0 ? material.Permittivity(frequency, i)
        : Smooth(
            (material.Format1Table ?? material.Table).Select(row => (row.Frequency, row.Permittivity.Real)),
            f => material.Permittivity(f),
            frequency,
            center
        );

    private static Complex Mu(Material material, int i, int j, double frequency, double center)
    {
        if (i == j)
        {
            var rows = material.PermeabilityTable.Select(row => (row.Frequency, row.Permeability.Real));
            return rows.Any()
                ? Smooth(rows, f => material.Permeability(f), frequency, center)
                : material.Permeability(frequency, i);
        }

        if (material.Ferrite is not { } ferrite)
        {
            return material.MuOffDiagonal[i, j] * new Complex(1, -material.MagneticLossTangent);
        }

        // Polder's tensor about a unit bias b is μ·δij + (1 − μ)·bi·bj + jκ·εijk·bk.
        var ((mu, kappa), bias) = (ferrite.Polder(frequency), ferrite.Bias.Normalized());
        return (1 - mu) * bias[i] * bias[j] + Complex.ImaginaryOne * kappa * Vec3.Unit(i).Cross(Vec3.Unit(j)).Dot(bias);
    }

    private static Complex Smooth(
        IEnumerable<(double, double)> rows,
        Func<double, Complex> straight,
        double frequency,
        double center
    ) => new(SmoothTables.At(rows, f => straight(f).Real, center, frequency), straight(center).Imaginary);
}
