namespace GpuCem.Solvers.Inversion;

/// <summary>
/// The minima of ‖A·z − b‖² + (λσ)²‖z‖² for every λ at once, where σ is the largest singular value. Golub and Kahan's
/// bidiagonalisation gives A·V = U·B, after which each λ costs one small tridiagonal system.
/// </summary>
internal sealed class TikhonovFamily
{
    /// <summary>The least λ whose solution is found.</summary>
    public const double Least = 1e-4;

    private const int MostSteps = 400;

    /// <summary>The bound on the relative error of that solution.</summary>
    private const double Tolerance = 0.01;

    private readonly List<Complex[]> _left = [];
    private readonly List<Complex[]> _right = [];

    /// <summary>The diagonal of B, with the next entry.</summary>
    private readonly List<double> _alpha = [];

    /// <summary>‖b‖, and then the entries below the diagonal.</summary>
    private readonly List<double> _beta = [];

    private readonly double _largestSquared;

    public TikhonovFamily(Func<Complex[], Complex[]> apply, Func<Complex[], Complex[]> adjoint, Complex[] side)
    {
        _beta.Add(Extend(_left, [.. side]));
        _alpha.Add(Extend(_right, adjoint(_left[0])));
        int most = Math.Min(MostSteps, Math.Min(side.Length, _right[0].Length));
        do
        {
            _beta.Add(Extend(_left, apply(_right[^1])));
            _alpha.Add(Extend(_right, adjoint(_left[^1])));
        } while (Steps < most && !IsComplete());

        _largestSquared = LargestEigenvalue();
    }

    private int Steps => _alpha.Count - 1;

    public Complex[] Solution(double lambda) => Combine(_right, Coefficients(Shift(lambda)));

    /// <summary>b − A·z.</summary>
    public Complex[] Residual(double lambda) => Combine(_left, Remainder(Coefficients(Shift(lambda))));

    /// <summary>A point of the L-curve, with the curvature of ln ‖z‖² against ln ‖b − A·z‖² there.</summary>
    public (double Residual, double Solution, double Curvature) LCurve(double lambda)
    {
        double shift = Shift(lambda);
        double[] z = Coefficients(shift);
        var (rho, eta) = (Remainder(z).Sum(value => value * value), z.Sum(value => value * value));

        // Derivatives are by the shift μ. Since ρ′ = −μη′, the curve's slope is −ρ/μη.
        double etaRate = -2 * Solve(z, shift).Zip(z, (a, b) => a * b).Sum();
        double steepness = rho / (shift * eta);
        double logRhoRate = -shift * etaRate / rho;
        double steepnessRate = steepness * (logRhoRate - 1 / shift - etaRate / eta);
        return (Math.Sqrt(rho), Math.Sqrt(eta), -steepnessRate / logRhoRate / Math.Pow(1 + steepness * steepness, 1.5));
    }

    /// <summary>Adds the part of a vector that a basis lacks, and returns the length of that part.</summary>
    private static double Extend(List<Complex[]> basis, Complex[] vector)
    {
        // The latest vector holds nearly all that is to go, and a pass over all of them takes the rounding errors.
        foreach (var known in basis.TakeLast(1).Concat(basis))
        {
            vector.Add(-known.Dot(vector), known);
        }

        double length = vector.Norm();
        basis.Add(Array.ConvertAll(vector, value => length > 0 ? value / length : 0));
        return length;
    }

    private static Complex[] Combine(List<Complex[]> basis, double[] coefficients)
    {
        var sum = new Complex[basis[0].Length];
        foreach (var (vector, coefficient) in basis.Zip(coefficients))
        {
            sum.Add(coefficient, vector);
        }

        return sum;
    }

    private double Shift(double lambda) => Math.Max(lambda * lambda * _largestSquared, 1e-300);

    private double Diagonal(int i) => _alpha[i] * _alpha[i] + _beta[i + 1] * _beta[i + 1];

    /// <summary>The entry of BᵀB between i − 1 and i.</summary>
    private double Beside(int i) => _alpha[i] * _beta[i];

    /// <summary>The error of a solution is at most its residual in the normal equations over the shift.</summary>
    private bool IsComplete()
    {
        double shift = Least * Least * Enumerable.Range(0, Steps).Max(Diagonal);
        double[] z = Coefficients(shift);
        return !(Beside(Steps) * Math.Abs(z[^1]) > Tolerance * shift * Math.Sqrt(z.Sum(value => value * value)));
    }

    private double[] Coefficients(double shift) => Solve([Beside(0), .. new double[Steps - 1]], shift);

    private double[] Remainder(double[] z) =>
        [
            .. Enumerable
                .Range(0, Steps + 1)
                .Select(i => (i == 0 ? _beta[0] : -_beta[i] * z[i - 1]) - (i < Steps ? _alpha[i] * z[i] : 0)),
        ];

    /// <summary>Those of the elimination of BᵀB + shift.</summary>
    private double[] Pivots(double shift)
    {
        var pivots = new double[Steps];
        for (int i = 0; i < Steps; i++)
        {
            pivots[i] = Diagonal(i) + shift - (i > 0 ? Beside(i) * Beside(i) / pivots[i - 1] : 0);
        }

        return pivots;
    }

    private double[] Solve(double[] side, double shift)
    {
        double[] pivots = Pivots(shift);
        double[] z = [.. side];
        for (int i = 1; i < Steps; i++)
        {
            z[i] -= Beside(i) / pivots[i - 1] * z[i - 1];
        }

        for (int i = Steps - 1; i >= 0; i--)
        {
            z[i] = (z[i] - (i + 1 < Steps ? Beside(i + 1) * z[i + 1] : 0)) / pivots[i];
        }

        return z;
    }

    /// <summary>By bisection: above it, every pivot is negative.</summary>
    private double LargestEigenvalue()
    {
        const int Halvings = 50;
        double low = Enumerable.Range(0, Steps).Max(Diagonal);
        double high = 3 * low;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Pivots(-middle).All(pivot => pivot < 0) ? (low, middle) : (middle, high);
        }

        return high;
    }
}
