namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// The right-handed axes u, v and w of a monitor's rectangle, with w along the guide. A point of the plane is u + jv,
/// from the middle of the rectangle and in units of its longer side.
/// </summary>
internal sealed class SectionFrame
{
    private readonly Box _region;

    public SectionFrame(ModesMonitor monitor)
    {
        _region = monitor.Region;
        int normal = _region.FlatAxes()[0];
        int sense = monitor.Direction?[normal] < 0 ? -1 : 1;
        Axes = [(normal + 1) % 3, (normal + 2) % 3, normal];
        Signs = [1, sense, sense];
        Unit = _region.Size.Largest;
        Corner = new Complex(_region.Size[Axes[0]], _region.Size[Axes[1]]) / (2 * Unit);
    }

    /// <summary>The model's axis that each of u, v and w lies along.</summary>
    public int[] Axes { get; }

    /// <summary>Whether each points up that axis or down it.</summary>
    public int[] Signs { get; }

    /// <summary>The longer side, in metres.</summary>
    public double Unit { get; }

    /// <summary>The corner with the highest u and v.</summary>
    public Complex Corner { get; }

    public int Normal => Axes[2];

    /// <summary>The u of a point for dimension 0, and its v for dimension 1.</summary>
    public static double Along(Complex point, int dimension) => dimension == 0 ? point.Real : point.Imaginary;

    /// <summary>k₀ in these units.</summary>
    public double Wavenumber(double frequency) => 2 * Math.PI * frequency / Physics.C0 * Unit;

    public Complex Project(Vec3 point)
    {
        var offset = (point - _region.Center) / Unit;
        return new(offset[Axes[0]], Signs[1] * offset[Axes[1]]);
    }

    /// <param name="depth">How far along w from the plane.</param>
    public Vec3 InModel(Complex point, double depth = 0) =>
        _region.Center + Unit * (point.Real * Basis(0) + point.Imaginary * Basis(1) + depth * Basis(2));

    /// <summary>A vector in the model's axes.</summary>
    public ComplexVec3 InModel(ComplexVec3 local) =>
        local.X * (ComplexVec3)Basis(0) + local.Y * (ComplexVec3)Basis(1) + local.Z * (ComplexVec3)Basis(2);

    public bool Holds(Complex point) =>
        Math.Abs(point.Real) <= Corner.Real && Math.Abs(point.Imaginary) <= Corner.Imaginary;

    /// <summary>The side that two points lie on: 0 and 1 for the low and high u, and 2 and 3 for v.</summary>
    public int? SideOf(Complex first, Complex second)
    {
        for (int side = 0; side < 4; side++)
        {
            double place = (side % 2 == 0 ? -1 : 1) * Along(Corner, side / 2);
            if (Along(first, side / 2) == place && Along(second, side / 2) == place)
            {
                return side;
            }
        }

        return null;
    }

    /// <summary>The unit normal out of a side.</summary>
    public static Complex Outwards(int side) => (side % 2 == 0 ? -1 : 1) * (side < 2 ? 1 : Complex.ImaginaryOne);

    /// <summary>The face of a box in the model that a side looks at.</summary>
    public (int Axis, int End) FaceOf(int side) => (Axes[side / 2], Signs[side / 2] > 0 ? side % 2 : 1 - side % 2);

    private Vec3 Basis(int local) => Signs[local] * Vec3.Unit(Axes[local]);
}
