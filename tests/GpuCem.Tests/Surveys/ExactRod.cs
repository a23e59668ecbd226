using MathNet.Numerics;

namespace GpuCem.Tests.Surveys;

/// <summary>The series for a round dielectric rod in vacuum at 1 GHz, with E along it.</summary>
internal sealed record ExactRod(Vec3 Centre, double Radius, Complex Permittivity)
{
    public const double Frequency = 1e9,
        Wavelength = Physics.C0 / Frequency,
        Wavenumber = 2 * Math.PI / Wavelength;

    private const int Orders = 9;

    private const double LineField = -Wavenumber * Physics.Eta0 / 4;

    public Body Body =>
        new(
            "rod",
            new Cylinder(Centre, Centre + Vec3.Unit(2), Radius),
            new("rod")
            {
                Epsilon = Permittivity.Real,
                Conductivity = -Permittivity.Imaginary * 2 * Math.PI * Frequency * Physics.Epsilon0,
            }
        );

    public static Complex Incident(Transmitter transmitter, Vec3 at) =>
        transmitter.Angle is { } angle
            ? Complex.FromPolarCoordinates(
                1,
                -Wavenumber * (at.X * double.CosPi(angle / 180) + at.Y * double.SinPi(angle / 180))
            )
            : LineField * SpecialFunctions.HankelH2(0, Wavenumber * (at - transmitter.At).Length);

    public static Vec3[] Ring(int count, double radius) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => radius * new Vec3(double.CosPi(2.0 * i / count), double.SinPi(2.0 * i / count), 0)),
        ];

    public ScatteredField[] Fields(IEnumerable<Transmitter> transmitters, IEnumerable<Vec3> receivers) =>
        [
            .. from transmitter in transmitters
            from at in receivers
            select new ScatteredField(transmitter, at, Scattered(transmitter, at)),
        ];

    public Complex Scattered(Transmitter transmitter, Vec3 at)
    {
        var (to, from) = (at - Centre, transmitter.At - Centre);
        double turn = Math.Atan2(to.Y, to.X) - (transmitter.Angle * Math.PI / 180 ?? Math.Atan2(from.Y, from.X));
        Complex sum = 0;
        for (int n = 0; n < Orders; n++)
        {
            var incident = transmitter.Angle is null
                ? LineField * SpecialFunctions.HankelH2(n, Wavenumber * from.Length)
                : Incident(transmitter, Centre) * Complex.Pow(-Complex.ImaginaryOne, n);
            sum +=
                (n == 0 ? 1 : 2)
                * Math.Cos(n * turn)
                * incident
                * Response(n)
                * SpecialFunctions.HankelH2(n, Wavenumber * to.Length);
        }

        return sum;
    }

    private Complex Response(int n)
    {
        var (index, size) = (Complex.Sqrt(Permittivity), (Complex)(Wavenumber * Radius));
        Complex Matched(Func<double, Complex, Complex> outside) =>
            outside(n + 1, size) * SpecialFunctions.BesselJ(n, index * size)
            - index * outside(n, size) * SpecialFunctions.BesselJ(n + 1, index * size);
        return -Matched(SpecialFunctions.BesselJ) / Matched(SpecialFunctions.HankelH2);
    }
}
