using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Bor;

/// <summary>A curved element of the profile: a polynomial in ξ from −1 to 1. It sweeps a band round the axis.</summary>
internal readonly struct Panel
{
    private const int Terms = 9;

    private static readonly double[] Samples = [.. Enumerable.Range(0, Terms).Select(i => -double.CosPi(i / 8.0))];

    private static readonly Matrix<double> Fitting = CreateMatrix
        .Dense(Terms, Terms, (i, power) => Math.Pow(Samples[i], power))
        .Inverse();

    private readonly Powers _powers;

    /// <param name="curve">Gives the places for ξ.</param>
    /// <param name="start">The node at ξ = −1. Nodes on the axis have negative numbers.</param>
    public Panel(Func<double, Complex> curve, int start, int end, Border border)
    {
        (Middle, Start, End, Border) = (curve(0), start, end, border);
        foreach (var (i, xi) in Samples.Index())
        {
            var offset = curve(xi) - Middle;
            for (int power = 1; power < Terms; power++)
            {
                _powers[power] += Fitting[power, i] * offset;
            }
        }

        Length = Enumerable.Range(0, 4).Select(i => i / 2.0 - 1).Sum(xi => (curve(xi + 0.5) - curve(xi)).Magnitude);
    }

    public Complex Middle { get; }

    public double Length { get; }

    public int Start { get; }

    public int End { get; }

    public Border Border { get; }

    public Complex At(double xi) => Middle + Local(xi).Offset;

    /// <summary>The offset from the middle, in which close places keep their digits, and its derivative.</summary>
    public (Complex Offset, Complex Tangent) Local(double xi)
    {
        Complex offset = 0,
            tangent = 0;
        for (int power = Terms - 1; power >= 0; power--)
        {
            tangent = tangent * xi + offset;
            offset = offset * xi + _powers[power];
        }

        return (offset, tangent);
    }

    /// <summary>Its nearest point to a place, found to rounding if the place is close.</summary>
    public (double Xi, double Distance) Nearest(Complex place)
    {
        double xi = 0;
        for (int step = (place - Middle).Magnitude < Length ? 6 : 1; step > 0; step--)
        {
            xi = Math.Clamp(xi + ((place - At(xi)) / Local(xi).Tangent).Real, -1, 1);
        }

        return (xi, (place - At(xi)).Magnitude);
    }

    [InlineArray(Terms)]
    private struct Powers
    {
        private Complex _first;
    }
}
