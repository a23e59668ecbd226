namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// A material's table near one frequency, as a polynomial. Straight lines between its rows would have no curvature, and
/// so no dispersion.
/// </summary>
internal static class SmoothTables
{
    /// <summary>Rows nearer than this share of their frequency would magnify their own rounding.</summary>
    private const double LeastStep = 0.008;

    /// <summary>
    /// The real part at a frequency close to a central one. A table that samples a smooth formula, as Sellmeier's, is
    /// followed through six rows. A measured one keeps the value that every method reads from it, and takes its slope
    /// and curvature from three rows.
    /// </summary>
    /// <param name="straight">The value between straight lines.</param>
    public static double At(
        IEnumerable<(double Frequency, double Value)> table,
        Func<double, double> straight,
        double center,
        double frequency
    )
    {
        const int Rows = 6;
        const double Consistent = 0.05;
        var all = table.ToList();
        if (center < all[0].Frequency || center > all[^1].Frequency)
        {
            return straight(center);
        }

        List<(double Place, double Value)> rows = [];
        foreach (
            var (hertz, value) in all.OrderBy(row => Math.Abs(row.Frequency - center)).TakeWhile(_ => rows.Count < Rows)
        )
        {
            if (rows.TrueForAll(row => Math.Abs(row.Place - hertz / center) > LeastStep))
            {
                rows.Add((hertz / center, value));
            }
        }

        double Through(int count, double at, int derivative = 0) =>
            Lagrange
                .Weights([.. rows.Take(count).Select(row => row.Place)], at / center, derivative)
                .Zip(rows, (weight, row) => weight * row.Value)
                .Sum();
        double Disagreement(int count) => Math.Abs(Through(count, center, 2) - Through(Rows, center, 2));

        // Where the curvature passes through zero, the third derivative tells how much of it to expect.
        double scale = Math.Abs(Through(Rows, center, 2)) + Math.Abs(Through(Rows, center, 3)) / 10;
        bool isSmooth = rows.Count == Rows && Math.Max(Disagreement(4), Disagreement(5)) <= Consistent * scale;
        return isSmooth ? Through(Rows, frequency) : straight(center) + Through(3, frequency) - Through(3, center);
    }
}
