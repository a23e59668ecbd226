namespace GpuCem.Solvers;

/// <summary>
/// An axis of revolution. A place in the half-plane through it is a complex number: the radius, and then the height.
/// </summary>
internal sealed class AxisFrame
{
    public AxisFrame(Vec3 origin, Vec3 direction)
    {
        var along = direction.Normalized();
        Z = along[Enumerable.Range(0, 3).MaxBy(axis => Math.Abs(along[axis]))] < 0 ? -along : along;
        (Origin, X) = (origin - origin.Dot(Z) * Z, Z.Perpendicular());
        Y = Z.Cross(X);
    }

    /// <summary>The point of the axis that is nearest the model's origin.</summary>
    public Vec3 Origin { get; }

    public Vec3 X { get; }

    public Vec3 Y { get; }

    public Vec3 Z { get; }

    public Complex Place(Vec3 point) => new((point - Origin).Cross(Z).Length, (point - Origin).Dot(Z));

    /// <summary>The angle of a vector round the axis.</summary>
    public double Azimuth(Vec3 vector) => Math.Atan2(vector.Dot(Y), vector.Dot(X));

    public Vec3 Outwards(double azimuth) => Math.Cos(azimuth) * X + Math.Sin(azimuth) * Y;

    public Vec3 Point(Complex place, double azimuth) => Origin + place.Real * Outwards(azimuth) + place.Imaginary * Z;

    /// <summary>Whether a direction is that of the axis or its opposite, but for rounding.</summary>
    public bool RunsAlong(Vec3 direction) => direction.Normalized().Cross(Z).Length < 1e-6;
}
