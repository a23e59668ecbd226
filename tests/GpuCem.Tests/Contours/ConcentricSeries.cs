using MathNet.Numerics;

namespace GpuCem.Tests.Contours;

/// <summary>
/// The series of concentric rods along z, under exp(−jx) along the axis. The wavenumber outside is 1.
/// </summary>
/// <param name="layers">From the core outwards.</param>
internal sealed class ConcentricSeries(bool isElectric, params (double Radius, Material Material)[] layers)
{
    public const double Frequency = Physics.C0 / (2 * Math.PI);

    private IEnumerable<int> Orders => Enumerable.Range(0, (int)layers[^1].Radius + 30);

    /// <summary>√ρ·exp(+jρ) times the scattered field.</summary>
    public Complex Far(double degrees) =>
        Complex.FromPolarCoordinates(Math.Sqrt(2 / Math.PI), Math.PI / 4)
        * Orders.Select(n => (n == 0 ? 1 : 2) * Scattered(n) * double.CosPi(n * degrees / 180)).Aggregate(Complex.Add);

    /// <summary>The total field outside.</summary>
    public Complex Near(double radius, double degrees) =>
        Complex.FromPolarCoordinates(1, -radius * double.CosPi(degrees / 180))
        + Orders
            .Select(n =>
                Complex.FromPolarCoordinates(n == 0 ? 1 : 2, -n * Math.PI / 2)
                * Scattered(n)
                * SpecialFunctions.HankelH2(n, radius)
                * double.CosPi(n * degrees / 180)
            )
            .Aggregate(Complex.Add);

    private static (Complex Value, Complex Slope) Wave(Func<double, Complex, Complex> bessel, int n, Complex z) =>
        (bessel(n, z), n / z * bessel(n, z) - bessel(n + 1, z));

    /// <summary>The index, and what turns a slope by k·ρ into the tangential field.</summary>
    private (Complex Index, Complex Admittance) Of(Material material)
    {
        var (epsilon, mu) = (material.Permittivity(Frequency), material.Permeability(Frequency));
        var index = Complex.Sqrt(epsilon * mu) is var root && root.Imaginary > 0 ? -root : root;
        return (index, index / (isElectric ? mu : epsilon));
    }

    private Complex Scattered(int n)
    {
        var core = layers[0].Material;
        var (index, admittance) = core.IsPec ? default : Of(core);
        (Complex Field, Complex Flux) state =
            core.IsPec ? (isElectric ? (0, 1) : (1, 0))
            : -index.Imaginary * layers[0].Radius > 300
                ? (1, admittance * (Complex.ImaginaryOne - 0.5 / (index * layers[0].Radius)))
            : Wave(SpecialFunctions.BesselJ, n, index * layers[0].Radius) is var inner
                ? (inner.Value, admittance * inner.Slope)
            : default;
        for (int i = 0; ; i++)
        {
            (index, admittance) = i + 1 < layers.Length ? Of(layers[i + 1].Material) : (1, 1);
            var (j, h) = (
                Wave(SpecialFunctions.BesselJ, n, index * layers[i].Radius),
                Wave(SpecialFunctions.HankelH2, n, index * layers[i].Radius)
            );
            var ratio =
                (state.Flux * j.Value - admittance * state.Field * j.Slope)
                / (admittance * state.Field * h.Slope - state.Flux * h.Value);
            if (i + 1 == layers.Length)
            {
                return ratio;
            }

            (j, h) = (
                Wave(SpecialFunctions.BesselJ, n, index * layers[i + 1].Radius),
                Wave(SpecialFunctions.HankelH2, n, index * layers[i + 1].Radius)
            );
            state = (j.Value + ratio * h.Value, admittance * (j.Slope + ratio * h.Slope));
        }
    }
}
