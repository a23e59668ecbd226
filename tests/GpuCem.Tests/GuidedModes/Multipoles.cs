using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Tests.GuidedModes;

/// <summary>
/// An independent judge for round air holes in endless glass: the multipole method. Ez and η₀·Hz round each hole are
/// series of Bessel functions, which Graf's theorem joins. Lengths are times k₀.
/// </summary>
internal sealed class Multipoles(Complex[] holes, double radius, double glass)
{
    private const int Highest = 8,
        Orders = 2 * Highest + 1;

    /// <summary>The index of the mode nearest to a guess: a pole of the inverse, by the secant method.</summary>
    public Complex Index(Complex guess)
    {
        var random = new Random(1);
        var probe = CreateVector.Dense(2 * Orders * holes.Length, _ => new Complex(random.NextDouble() - 0.5, 0));
        (Complex At, Complex Value) Tried(Complex index) => (index, 1 / probe.DotProduct(System(index).Solve(probe)));
        var (older, newer) = (Tried(guess + 3e-6), Tried(guess - 3e-6));
        for (int step = 0; step < 12 && (newer.At - older.At).Magnitude > 1e-10; step++)
        {
            (older, newer) = (
                newer,
                Tried(newer.At - newer.Value * (newer.At - older.At) / (newer.Value - older.Value))
            );
        }

        Assert.InRange((newer.At - older.At).Magnitude, 0, 1e-10);
        return newer.At;
    }

    private static Complex Signed(Func<double, Complex, Complex> bessel, int order, Complex z) =>
        (order < 0 && order % 2 != 0 ? -1 : 1) * bessel(Math.Abs(order), z);

    /// <summary>Its value on the rim of a hole, and its slope there.</summary>
    private (Complex Value, Complex Slope) OnRim(Func<double, Complex, Complex> bessel, int order, Complex k) =>
        (
            Signed(bessel, order, k * radius),
            k * (Signed(bessel, order - 1, k * radius) - Signed(bessel, order + 1, k * radius)) / 2
        );

    /// <summary>Eθ and Hθ are continuous on each rim. The unknowns are the outgoing waves there.</summary>
    private Matrix<Complex> System(Complex index)
    {
        var (outer, inner) = (Complex.Sqrt(glass - index * index), Complex.Sqrt(1 - index * index));
        var matrix = CreateMatrix.Dense<Complex>(2 * Orders * holes.Length, 2 * Orders * holes.Length);
        int[] orders = [.. Enumerable.Range(-Highest, Orders)];
        var outgoing = orders.ToDictionary(m => m, m => OnRim(SpecialFunctions.HankelH2, m, outer));
        var standing = orders.ToDictionary(m => m, m => OnRim(SpecialFunctions.BesselJ, m, outer));
        var within = orders.ToDictionary(m => m, m => OnRim(SpecialFunctions.BesselJ, m, inner));
        void Add(int hole, int n, int source, int m, Complex value, Complex slope)
        {
            var (row, column) = (2 * (hole * Orders + n + Highest), 2 * (source * Orders + m + Highest));
            var mixing = new Complex(0, n / radius) * index * (1 / (outer * outer) - 1 / (inner * inner)) * value;
            var inside = within[n].Slope / within[n].Value / (inner * inner) * value;
            (matrix[row, column], matrix[row + 1, column + 1]) = (mixing, mixing);
            matrix[row, column + 1] = inside - slope / (outer * outer);
            matrix[row + 1, column] = glass * slope / (outer * outer) - inside;
        }

        foreach (var (hole, center) in holes.Index())
        {
            Array.ForEach(orders, n => Add(hole, n, hole, n, 1, outgoing[n].Slope / outgoing[n].Value));
            foreach (var (source, other) in holes.Index().Where(each => each.Index != hole))
            {
                var way = center - other;
                var shifts = Enumerable
                    .Range(-2 * Highest, 2 * Orders - 1)
                    .ToDictionary(
                        p => p,
                        p =>
                            Signed(SpecialFunctions.HankelH2, p, outer * way.Magnitude)
                            * Complex.FromPolarCoordinates(1, p * way.Phase)
                    );
                foreach (var (n, m) in orders.SelectMany(n => orders.Select(m => (n, m))))
                {
                    var share = shifts[m - n] / outgoing[m].Value;
                    Add(hole, n, source, m, share * standing[n].Value, share * standing[n].Slope);
                }
            }
        }

        return matrix;
    }
}
