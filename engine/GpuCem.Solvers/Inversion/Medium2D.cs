using MathNet.Numerics;

namespace GpuCem.Solvers.Inversion;

/// <summary>The fields with E along z in a lossless medium that fills the plane, under exp(+jωt).</summary>
/// <param name="pixelArea">A pixel radiates as a disc of this area, as in Richmond's method.</param>
internal sealed class Medium2D(InversionSettings settings, double pixelArea)
{
    private readonly double _wavenumber = 2 * Math.PI / settings.Wavelength;

    private double Size => _wavenumber * Math.Sqrt(pixelArea / Math.PI);

    private Complex DiscFactor =>
        field == 0 ? field = new(0, -Math.PI / 2 * Size * SpecialFunctions.BesselJ(1, Size)) : field;

    public static double Distance(Vec3 a, Vec3 b) => double.Hypot(a.X - b.X, a.Y - b.Y);

    public Complex Incident(Transmitter transmitter, Vec3 at) =>
        transmitter.Angle is null
            ? -Math.PI * settings.Frequency * Physics.Eta0 / Physics.C0 / 2 * Hankel(Distance(transmitter.At, at))
            : Complex.FromPolarCoordinates(1, -_wavenumber * transmitter.Direction.Dot(at));

    /// <summary>The field at a distance from a pixel whose contrast times its own field is 1: k²∫G.</summary>
    public Complex OfPixel(double distance) =>
        distance > 0
            ? DiscFactor * Hankel(distance)
            : new Complex(0, -Math.PI / 2 * Size) * SpecialFunctions.HankelH2(1, Size) - 1;

    private Complex Hankel(double distance) => SpecialFunctions.HankelH2(0, _wavenumber * distance);
}
