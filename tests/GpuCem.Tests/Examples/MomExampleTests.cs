using MathNet.Numerics;

namespace GpuCem.Tests.Examples;

public class MomExampleTests
{
    /// <summary>The cross-section of a metal sphere in a coat, in the planes φ = 0 and 90°, from Riccati–Bessel functions.</summary>
    private static double CoatedRcs(double core, double radius, double frequency, Complex permittivity, double theta, bool inPlaneOfE)
    {
        const int Terms = 10;
        static (Complex Value, Complex Slope) Riccati(Func<double, Complex, Complex> bessel, int n, Complex z) => (z * bessel(n, z), z * bessel(n - 1, z) - n * bessel(n, z));
        var (k, m) = (2 * Math.PI * frequency / Physics.C0, Complex.Sqrt(permittivity));
        var (mu, pi, before, sum) = (double.CosPi(theta / 180), 1.0, 0.0, Complex.Zero);
        for (int n = 1; n <= Terms; n++)
        {
            ((Complex Value, Complex Slope) J, (Complex Value, Complex Slope) Y) At(Complex z) => (Riccati(SpecialFunctions.SphericalBesselJ, n, z), Riccati(SpecialFunctions.SphericalBesselY, n, z));
            var (metal, inner, outer) = (At(m * k * core), At(m * k * radius), At(k * radius));
            Complex Coefficient(Complex share, Complex factor)
            {
                var g = factor * (inner.J.Slope - share * inner.Y.Slope) / (inner.J.Value - share * inner.Y.Value);
                var regular = g * outer.J.Value - outer.J.Slope;
                return regular / (regular - Complex.ImaginaryOne * (g * outer.Y.Value - outer.Y.Slope));
            }

            var (a, b) = (Coefficient(metal.J.Slope / metal.Y.Slope, 1 / m), Coefficient(metal.J.Value / metal.Y.Value, m));
            double tau = n * mu * pi - (n + 1) * before;
            sum += (2.0 * n + 1) / (n * (n + 1)) * (inPlaneOfE ? a * tau + b * pi : a * pi + b * tau);
            (pi, before) = (((2 * n + 1) * mu * pi - (n + 1) * before) / n, pi);
        }

        return 4 * Math.PI * Math.Pow(sum.Magnitude / k, 2);
    }

    [Fact]
    [Example("coated_sphere")]
    public void CoatedSphereFollowsItsSeries()
    {
        var far = Cpu.Run(Cpu.Example("coated_sphere")).Get<FarFieldResult>("rcs");
        var exact = far.Theta.SelectMany(theta => far.Phi.Select(phi => CoatedRcs(0.035, 0.045, 1e9, new(2.5, -0.75), theta, phi == 0)));
        Measure.AtMost(0.1, Austin.Error(far.Rcs.Cast<double>().Select(Si.Decibels), exact.Select(Si.Decibels)), "dB");
    }

    [SkippableFact]
    [Example("radar_plate")]
    public void PlateFollowsPhysicalOpticsAtBroadside()
    {
        Needs.Time();
        var radar = Cpu.Run(Cpu.Example("radar_plate")).Get<MonostaticResult>("radar");
        double optics = 4 * Math.PI * Math.Pow(0.04 * 3e9 / Physics.C0, 2);
        Measure.Between(-1, 1, Si.Decibels(radar.ThetaTheta[0, 0, 0] / optics), "dB, θθ");
        Measure.Between(-1, 1, Si.Decibels(radar.PhiPhi[0, 0, 0] / optics), "dB, φφ");
    }

    [SkippableFact]
    [Example("strip_dipole")]
    public void DipoleBeforeAReflectorHasTheGainThatFdtdGives()
    {
        Needs.Time();
        static double Gain(params string[] settings) => Si.Decibels(Cpu.Run(Cpu.Example("strip_dipole", settings)).Get<FarFieldResult>("pattern").Gain[0, 0, 0]);
        Measure.Between(-0.3, 0.3, Gain() - Gain("solver.method=fdtd", "solver.decay=40", "band=[0.5e9, 1.1e9]"), "dB from FDTD");
    }
}
