namespace GpuCem.Model;

/// <summary>A rotation, given by where it takes the three unit vectors, followed by a shift.</summary>
internal readonly record struct RigidMotion(Vec3 X, Vec3 Y, Vec3 Z, Vec3 Shift)
{
    public bool KeepsAxes => X.AlignedAxis() >= 0 && Y.AlignedAxis() >= 0;

    public static RigidMotion Translation(Vec3 shift) => new(Vec3.Unit(0), Vec3.Unit(1), Vec3.Unit(2), shift);

    public static RigidMotion Rotation(Vec3 axis, double degrees, Vec3 about)
    {
        // SinCosPi is exact at right angles, so a box turned by 90° is still a box.
        var (sine, cosine) = double.SinCosPi(degrees / 180);
        var k = axis.Normalized();
        Vec3 Rodrigues(Vec3 v) => cosine * v + sine * k.Cross(v) + (1 - cosine) * k.Dot(v) * k;
        return new(Rodrigues(Vec3.Unit(0)), Rodrigues(Vec3.Unit(1)), Rodrigues(Vec3.Unit(2)), about - Rodrigues(about));
    }

    public Vec3 Turn(Vec3 vector) => vector.X * X + vector.Y * Y + vector.Z * Z;

    public Vec3 Apply(Vec3 point) => Turn(point) + Shift;
}
