namespace GpuCem.Solvers;

/// <summary>A ball.</summary>
internal sealed class SphereSolid(Sphere sphere) : SmoothSolid(sphere.Bounds())
{
    public override void Trace(int axis, in Vec3 through, List<double> crossings)
    {
        var offset = (through - sphere.Center).With(axis, 0);
        double square = sphere.Radius * sphere.Radius - offset.Dot(offset);
        if (square > 0)
        {
            crossings.Add(sphere.Center[axis] - Math.Sqrt(square));
            crossings.Add(sphere.Center[axis] + Math.Sqrt(square));
        }
    }

    protected override bool MayTouch(Vec3 center, Vec3 half)
    {
        var offset = Vec3.Max(center - sphere.Center, sphere.Center - center);
        return Vec3.Max(offset - half, default).Length <= sphere.Radius && (offset + half).Length >= sphere.Radius;
    }
}
