namespace GpuCem.Solvers.Fem;

/// <summary>Iterative refinement, which makes an exact solution from a rough solver.</summary>
internal static class Refinement
{
    private const int MostSteps = 6;

    /// <summary>
    /// Adds solutions of the residual until it is small or stops falling. Returns it as a share of the right-hand side.
    /// </summary>
    /// <param name="solve">Gets a residual, and the share of it that may be left.</param>
    public static (Complex[] Solution, double Residual) Solve(
        Func<Complex[], Complex[]> times,
        Complex[] side,
        double tolerance,
        Func<Complex[], double, Complex[]> solve
    )
    {
        var (solution, residual, scale, share) = (new Complex[side.Length], side, Vectors.Norm(side), 1.0);
        for (
            var (step, before) = (0, double.MaxValue);
            scale > 0 && step < MostSteps && share > tolerance && share < before / 2;
            step++
        )
        {
            Vectors.Add(solution, 1, solve(residual, tolerance / share));
            residual = Vectors.Combine([1, -1], [side, times(solution)]);
            (before, share) = (share, Vectors.Norm(residual) / scale);
        }

        return (solution, scale == 0 ? 0 : share);
    }
}
