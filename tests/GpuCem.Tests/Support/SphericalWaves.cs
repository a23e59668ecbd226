using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Tests.Support;

/// <summary>The series of a sphere of radius 1 at the origin under the scalar wave exp(−jkz).</summary>
internal sealed class SphericalWaves(double k, double impedance = double.PositiveInfinity)
{
    private readonly int _terms = (int)k + 20;

    public Complex FarField(double theta) =>
        Sum(n =>
            Coefficient(n) * Complex.Pow(Complex.ImaginaryOne, n + 1) / k * Legendre(n, double.CosPi(theta / 180))
        );

    public Complex At(Vec3 point) => Sum(n => Coefficient(n) * Wave(n, point));

    /// <summary>
    /// The least mismatch over the passive one. The control is a sum of Legendre's polynomials.
    /// </summary>
    /// <param name="shift">That of the ghost along z, or null for none.</param>
    public double BestMismatch(double? shift, double radius, double cost)
    {
        var rule = new GaussLegendreRule(-1, 1, 48);
        var along = new Vec3(0, 0, shift ?? 0);
        Vec3 Point(int i) =>
            0.5 * along + radius * new Vec3(Math.Sqrt(1 - Math.Pow(rule.GetAbscissa(i), 2)), 0, rule.GetAbscissa(i));
        double Root(int i) => radius * Math.Sqrt(2 * Math.PI * rule.GetWeight(i));
        Complex Ghost(Vec3 point) =>
            shift is null ? 0 : Complex.FromPolarCoordinates(1, -k * along.Z) * At(point - along);
        var wanted = CreateVector.Dense(rule.Order, i => Root(i) * (Ghost(Point(i)) - At(Point(i))));
        var fields = CreateMatrix.Dense(rule.Order, _terms, (i, n) =>
            Root(i) * Wave(n, Point(i)) / (k * Condition(Hankel, n)) * Math.Sqrt((2 * n + 1) / (4 * Math.PI))
        );
        var price = Math.Sqrt(cost) * CreateMatrix.DenseIdentity<Complex>(_terms);
        var control = fields.Stack(price).QR().Solve(CreateVector.Dense([.. wanted, .. new Complex[_terms]]));
        return (wanted - fields * control).L2Norm() / wanted.L2Norm();
    }

    private static Complex Bessel(int n, double x) => SpecialFunctions.SphericalBesselJ(n, x);

    private static Complex Hankel(int n, double x) =>
        new(SpecialFunctions.SphericalBesselJ(n, x), -SpecialFunctions.SphericalBesselY(n, x));

    private static Complex Slope(Func<int, double, Complex> wave, int n, double x) =>
        n / x * wave(n, x) - wave(n + 1, x);

    private static double Legendre(int degree, double x)
    {
        double[] values = [1, x, .. new double[degree]];
        for (int n = 2; n <= degree; n++)
        {
            values[n] = ((2 * n - 1) * x * values[n - 1] - (n - 1) * values[n - 2]) / n;
        }

        return values[degree];
    }

    private Complex Wave(int n, Vec3 point) => Hankel(n, k * point.Length) * Legendre(n, point.Z / point.Length);

    private Complex Sum(Func<int, Complex> term) => Enumerable.Range(0, _terms).Select(term).Aggregate(Complex.Add);

    private Complex Coefficient(int n) =>
        -(2 * n + 1) * Complex.Pow(-Complex.ImaginaryOne, n) * Condition(Bessel, n) / Condition(Hankel, n);

    /// <summary>(−jk·u + χ·∂u/∂r)/(1 + χ) of a wave on the sphere, over k.</summary>
    private Complex Condition(Func<int, double, Complex> wave, int n)
    {
        double soft = 1 / (1 + impedance);
        return (1 - soft) * Slope(wave, n, k) - new Complex(0, soft) * wave(n, k);
    }
}
