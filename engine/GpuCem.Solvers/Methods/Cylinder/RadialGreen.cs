using GpuCem.Kernels.Contours;
using MathNet.Numerics;

namespace GpuCem.Solvers.Cylinders;

/// <summary>
/// G = H₀⁽²⁾(kr)/4j and the factor −J₀(kr)/2π of its logarithm, as Taylor series on pieces of the distance. Bessel's
/// equation gives each series from the value and the slope at the piece's middle.
/// </summary>
internal sealed class RadialGreen
{
    private const int Terms = LayerKernel.Terms;

    /// <summary>A piece ends this much further out than it starts, or a radian further.</summary>
    private const double Growth = 1.2;

    /// <summary>Beyond so many nepers the logarithm is never used, and its factor would overflow.</summary>
    private const double MostNepers = 20;

    /// <summary>From so many radians on, Hankel's expansion is exact to rounding.</summary>
    public const double AsymptoticFrom = 25;

    private readonly Complex _wavenumber;

    public RadialGreen(Complex wavenumber, double nearest, double farthest)
    {
        _wavenumber = wavenumber;
        List<double> edges = [nearest];
        do
        {
            edges.Add(Math.Min(Growth * edges[^1], edges[^1] + 1 / wavenumber.Magnitude));
        } while (edges[^1] < farthest);
        Edges = [.. edges];
        Series = [.. edges.Zip(edges.Skip(1)).SelectMany(piece => Piece(piece.First, piece.Second))];
    }

    public double[] Edges { get; }

    /// <summary>[piece, function, term], in powers of the place from −1 to 1 on the piece.</summary>
    public Complex[] Series { get; }

    /// <summary>The limit of G(r) + ln(r/2)/2π at 0.</summary>
    public Complex Origin =>
        new Complex(0, -0.25) - (Complex.Log(_wavenumber) + Constants.EulerMascheroni) / (2 * Math.PI);

    /// <summary>G and its derivative. The pieces must reach to <see cref="AsymptoticFrom"/>.</summary>
    public (Complex Value, Complex Slope) At(double distance)
    {
        if (distance >= Edges[^1] || distance < Edges[0])
        {
            return Exact(distance);
        }

        int found = Array.BinarySearch(Edges, distance);
        int piece = found >= 0 ? found : ~found - 1;
        double scale = 2 / (Edges[piece + 1] - Edges[piece]);
        double offset = (distance - Edges[piece]) * scale - 1;
        Complex value = 0,
            slope = 0;
        for (int term = Terms - 1; term >= 0; term--)
        {
            (value, slope) = (offset * value + Series[2 * Terms * piece + term], offset * slope + value);
        }

        return (value, scale * slope);
    }

    private static Complex Hankel(int order, Complex z)
    {
        if (z.Magnitude < AsymptoticFrom)
        {
            return SpecialFunctions.HankelH2(order, z);
        }

        var (sum, term, step) = (Complex.One, Complex.One, Complex.ImaginaryOne / (8 * z));
        for (int k = 1; k <= Terms; k++)
        {
            term *= ((2 * k - 1) * (2 * k - 1) - 4.0 * order * order) / k * step;
            sum += term;
        }

        return Complex.Sqrt(2 / (Math.PI * z))
            * Complex.Exp(Complex.ImaginaryOne * ((2 * order + 1) * Math.PI / 4 - z))
            * sum;
    }

    private (Complex Value, Complex Slope) Exact(double distance) =>
        (
            new Complex(0, -0.25) * Hankel(0, _wavenumber * distance),
            new Complex(0, 0.25) * _wavenumber * Hankel(1, _wavenumber * distance)
        );

    private Complex[] Piece(double from, double to)
    {
        var (middle, z) = ((from + to) / 2, _wavenumber * (from + to) / 2);
        (Complex, Complex) factor =
            -z.Imaginary > MostNepers
                ? (0, 0)
                : (
                    -SpecialFunctions.BesselJ(0, z) / (2 * Math.PI),
                    _wavenumber * SpecialFunctions.BesselJ(1, z) / (2 * Math.PI)
                );
        return [.. Taylor(Exact(middle), middle, to - middle), .. Taylor(factor, middle, to - middle)];
    }

    /// <summary>The solution of r·f″ + f′ + k²·r·f = 0.</summary>
    private Complex[] Taylor((Complex Value, Complex Slope) start, double middle, double half)
    {
        var (terms, ratio, phase) = (new Complex[Terms], half / middle, _wavenumber * _wavenumber * half * half);
        (terms[0], terms[1]) = (start.Value, half * start.Slope);
        for (int n = 0; n + 2 < Terms; n++)
        {
            var waves = phase * (terms[n] + (n > 0 ? ratio * terms[n - 1] : 0));
            terms[n + 2] = -(ratio * (n + 1) * (n + 1) * terms[n + 1] + waves) / ((n + 1) * (n + 2));
        }

        return terms;
    }
}
