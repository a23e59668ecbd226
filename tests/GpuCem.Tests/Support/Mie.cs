namespace GpuCem.Tests.Support;

/// <summary>
/// The Mie series of a sphere at the origin, under a unit wave along +z that is polarised along x (Bohren and Huffman,
/// chapter 4).
/// </summary>
internal sealed class Mie
{
    private readonly double _wavenumber;
    private readonly Complex[] _a;
    private readonly Complex[] _b;

    /// <param name="permittivity">ε′ − jε″, or null for a perfect conductor.</param>
    public Mie(double radius, double frequency, Complex? permittivity = null)
    {
        _wavenumber = 2 * Math.PI * frequency / Physics.C0;
        double x = _wavenumber * radius;
        int terms = (int)(x + 4 * Math.Cbrt(x)) + 4;

        // The book's convention is exp(−iωt), so the index and the results are conjugated.
        var m = Complex.Conjugate(Complex.Sqrt(permittivity ?? 1));
        var inner = LogarithmicDerivatives(m * x, terms);
        var outer = LogarithmicDerivatives(x, terms);
        (_a, _b) = (new Complex[terms + 1], new Complex[terms + 1]);
        var (psi, psiBefore, chi, chiBefore) = (Math.Sin(x), Math.Cos(x), Math.Cos(x), -Math.Sin(x));
        for (int n = 1; n <= terms; n++)
        {
            // The ratio cannot lead away from a zero of ψ. Those lie where n < x, and there the recurrence is stable.
            var (psiNext, chiNext) = (
                n < x ? (2 * n - 1) / x * psi - psiBefore : psi / (outer[n].Real + n / x),
                (2 * n - 1) / x * chi - chiBefore
            );
            Complex Coefficient(Complex g) =>
                (g * psiNext - psi) / (g * new Complex(psiNext, -chiNext) - new Complex(psi, -chi));
            _a[n] = Coefficient(permittivity is null ? n / x : inner[n] / m + n / x);
            _b[n] = permittivity is null ? psiNext / new Complex(psiNext, -chiNext) : Coefficient(m * inner[n] + n / x);
            (psi, psiBefore, chi, chiBefore) = (psiNext, psi, chiNext, chi);
        }
    }

    /// <summary>r·E·exp(+jkr) along θ̂ and φ̂, for angles in degrees.</summary>
    public (Complex Theta, Complex Phi) FarField(double theta, double phi)
    {
        double mu = double.CosPi(theta / 180),
            pi = 1,
            piBefore = 0;
        Complex s1 = 0,
            s2 = 0;
        for (int n = 1; n < _a.Length; n++)
        {
            double tau = n * mu * pi - (n + 1) * piBefore;
            s1 += (2.0 * n + 1) / (n * (n + 1.0)) * (_a[n] * pi + _b[n] * tau);
            s2 += (2.0 * n + 1) / (n * (n + 1.0)) * (_a[n] * tau + _b[n] * pi);
            (pi, piBefore) = (((2 * n + 1) * mu * pi - (n + 1) * piBefore) / n, pi);
        }

        var factor = Complex.ImaginaryOne / _wavenumber;
        return (
            Complex.Conjugate(factor * s2) * double.CosPi(phi / 180),
            -Complex.Conjugate(factor * s1) * double.SinPi(phi / 180)
        );
    }

    public double Rcs(double theta, double phi) =>
        FarField(theta, phi) is var (alongTheta, alongPhi)
            ? 4 * Math.PI * new ComplexVec3(alongTheta, alongPhi, 0).SquaredLength()
            : 0;

    /// <summary>The watts that the sphere scatters, and those that it takes from the wave.</summary>
    public (double Scattered, double Taken) Powers()
    {
        double Sum(Func<Complex, double> term) =>
            Math.PI
            / (_wavenumber * _wavenumber * Physics.Eta0)
            * Enumerable.Range(1, _a.Length - 1).Sum(n => (2 * n + 1) * (term(_a[n]) + term(_b[n])));
        return (Sum(value => value.Magnitude * value.Magnitude), Sum(value => value.Real));
    }

    /// <summary>The mean difference in decibels from a computed cross-section at one of its frequencies.</summary>
    public double MeanError(FarFieldResult far, int f) =>
        far
            .Theta.Index()
            .SelectMany(theta =>
                far.Phi.Select((phi, j) => Math.Abs(Si.Decibels(far.Rcs![f, theta.Index, j] / Rcs(theta.Item, phi))))
            )
            .Average();

    private static Complex[] LogarithmicDerivatives(Complex z, int terms)
    {
        var d = new Complex[(int)Math.Max(terms, z.Magnitude) + 30];
        for (int n = d.Length - 1; n > 0; n--)
        {
            d[n - 1] = n / z - 1 / (d[n] + n / z);
        }

        return d;
    }
}
