using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// Finds the complex frequencies in the band at which A(f)·x = 0. In each octave the system is taken as linear in f²
/// about a shift, block Arnoldi finds that pencil's modes, and each is then polished on the true system. The static
/// fields lie at f = 0, farther from every shift than the modes of its octave, so they are never among the results.
/// </summary>
/// <param name="wavevector">The phasing, if the model is periodic.</param>
internal sealed class ModeFinder(FemModel model, FemSystem system, SystemSolver solver, Vec3 wavevector = default)
{
    /// <summary>
    /// Modes that decay faster than this are not looked for. Those of an absorbing layer are among them.
    /// </summary>
    private const double LowestQ = 5;

    /// <summary>Above this Q the loss is rounding.</summary>
    private const double HighestQ = 1e10;

    /// <summary>How far outside its octave a mode of the linear pencil may lie and still be polished.</summary>
    private const double Margin = 1.04;

    /// <summary>
    /// The residual of a Ritz vector, and the correction to a polished one. A frequency's error is about their square.
    /// </summary>
    private const double Converged = 1e-5,
        Polished = 1e-3;

    private const int FirstBlock = 3,
        FewestSteps = 8,
        MostVectors = 600,
        MostPolishes = 8;

    public static string NoMode { get; } =
        $"There is no mode with a Q above {LowestQ} in the band. Check band and length_unit.";

    public List<(double Frequency, double Q)> Find()
    {
        var (band, modes) = (model.Job.Band, new List<Mode>());
        int octaves = Math.Max(1, (int)Math.Ceiling(Math.Log2(band.High / band.Lowest) - 1e-9));
        double[] ends =
        [
            .. Spacing
                .Linear(0, 1, octaves + 1)
                .Select(share => band.Lowest * Math.Pow(band.High / band.Lowest, share)),
        ];
        foreach (var (low, high) in ends.Zip(ends[1..]))
        {
            // The odd factor keeps the shift off a mode that the user has centred the band on.
            double shift = 1.00137 * Math.Sqrt((low * low + high * high) / 2);
            var found = Linear(shift, low / Margin, high * Margin, FirstBlock)
                .Select(mode => Settle(mode.Vector, mode.Frequency))
                .ToList();
            var errors = found.ConvertAll(mode =>
                Vectors.Norm(
                    solver.Solve(shift, system.Times(term => term.At(mode.Frequency), mode.Vector), wavevector)
                )
            );
            foreach (
                var mode in found.Zip(errors, (mode, error) => error < Polished ? mode : Polish(mode)).OfType<Mode>()
            )
            {
                modes.AddRange(IsNew(mode, modes) ? [mode] : []);
            }
        }

        modes.RemoveAll(mode =>
            !(
                mode.Frequency.Real >= band.Lowest
                && mode.Frequency.Real <= band.High
                && IsSharp(mode.Frequency, LowestQ)
            )
        );
        modes.ForEach(mode => model.Survey?.AddMode(mode.Frequency.Real, mode.Vector));
        return
        [
            .. modes
                .Select(mode =>
                    (
                        mode.Frequency.Real,
                        IsSharp(mode.Frequency, HighestQ)
                            ? double.PositiveInfinity
                            : mode.Frequency.Real / (2 * Math.Abs(mode.Frequency.Imaginary))
                    )
                )
                .Order(),
        ];
    }

    private static bool IsSharp(Complex frequency, double q) => frequency.Real >= 2 * q * Math.Abs(frequency.Imaginary);

    private static bool IsClose(Mode a, Mode b) => (a.Frequency - b.Frequency).Magnitude < 1e-4 * a.Frequency.Real;

    /// <summary>
    /// Whether a mode is no mixture of those known at its frequency. Neighbouring octaves overlap, so some are found
    /// twice.
    /// </summary>
    private static bool IsNew(Mode mode, List<Mode> known)
    {
        const double Independent = 0.02;
        var span = new List<Complex[]>();
        known.FindAll(other => IsClose(mode, other)).ForEach(other => Vectors.Extend(span, other.Vector));
        int count = span.Count;
        return Vectors.Extend(span, mode.Vector) is var shares
            && shares.Length > count
            && shares[^1].Magnitude > Independent;
    }

    /// <summary>With B = −dA/d(f²), a mode is an eigenvector of A⁻¹B whose eigenvalue is 1/(f² − shift²).</summary>
    private List<Mode> Linear(double shift, double low, double high, int block)
    {
        var (random, slope) = (new Random(block), system.Matrix(term => -term.Slope(shift) / (2 * shift)));
        Complex[] Apply(Complex[] vector) => solver.Solve(shift, slope.Times(vector), wavevector);
        var (basis, columns) = (new List<Complex[]>(), new List<Complex[]>());
        for (int i = 0; i < block; i++)
        {
            Vectors.Extend(
                basis,
                Apply([
                    .. Enumerable.Range(0, model.Space.Count).Select(_ => new Complex(random.NextDouble() - 0.5, 0)),
                ])
            );
        }

        for (int size = FewestSteps * block, before = -1; size <= MostVectors; size += Math.Max(2 * block, size / 5))
        {
            while (columns.Count < Math.Min(size, basis.Count))
            {
                model.Report($"modes near {Si.Hertz(shift)}", columns.Count / (columns.Count + 40.0));
                columns.Add(Vectors.Extend(basis, Apply(basis[columns.Count])));
            }

            // The eigensolver's thresholds are absolute, so its matrix is scaled to entries near 1.
            var hessenberg = Matrix<Complex>.Build.Dense(basis.Count, columns.Count, (i, j) =>
                i < columns[j].Length ? shift * shift * columns[j][i] : 0
            );
            var ritz = hessenberg.SubMatrix(0, columns.Count, 0, columns.Count).Evd(Symmetricity.Asymmetric);
            var wanted = ritz
                .EigenValues.Select(
                    (value, i) =>
                        (
                            Value: value,
                            Frequency: shift * Complex.Sqrt(1 + 1 / value),
                            Shares: ritz.EigenVectors.Column(i).Normalize(2)
                        )
                )
                .Where(pair =>
                    pair.Frequency.Real >= low && pair.Frequency.Real <= high && IsSharp(pair.Frequency, 0.8 * LowestQ)
                )
                .ToList();
            bool isConverged = wanted.TrueForAll(pair =>
                Vectors.Norm([.. (hessenberg * pair.Shares).Skip(columns.Count)]) < Converged * pair.Value.Magnitude
            );
            if (isConverged && wanted.Count == before || columns.Count == basis.Count)
            {
                // A block finds no more modes of one frequency than it has vectors.
                var modes = wanted.ConvertAll(pair => new Mode(
                    pair.Frequency,
                    Vectors.Combine([.. pair.Shares], basis)
                ));
                return modes.Exists(mode => modes.Count(other => IsClose(mode, other)) >= block)
                    ? Linear(shift, low, high, 2 * block + 1)
                    : modes;
            }

            before = wanted.Count;
        }

        throw new RunFailedException(
            Failure.Diverged,
            $"The modes between {Si.Hertz(low)} and {Si.Hertz(high)} did not converge in {MostVectors} vectors. "
                + "There are too many: narrow the band, and check length_unit."
        );
    }

    /// <summary>
    /// Newton's method on xᵀA(f)x = 0, which is stationary at a mode since A is symmetric. A phased mode is tested by
    /// its conjugate, which is stationary but for the loss.
    /// </summary>
    private Mode Settle(Complex[] vector, Complex frequency)
    {
        const int Steps = 8;
        const double LongestStep = 0.05;
        vector = Vectors.Unit(vector);
        var forms = system.Terms.ConvertAll(term =>
            Vectors.Dot(vector, term.Times(vector), conjugate: wavevector != default)
        );
        Complex Sum(Func<Term, Complex> weight) =>
            system.Terms.Zip(forms, (term, form) => weight(term) * form).Aggregate(Complex.Add);
        for (int i = 0; i < Steps; i++)
        {
            var step = Sum(term => term.At(frequency)) / Sum(term => term.Slope(frequency));
            frequency -= Math.Min(1, LongestStep * frequency.Real / step.Magnitude) * step;
        }

        return new(frequency, vector);
    }

    /// <summary>
    /// Inverse iteration on the true system, just beside the mode. It gives up on one that sinks far below the lowest
    /// Q.
    /// </summary>
    private Mode? Polish(Mode mode)
    {
        const double Beside = 1.0001;
        for (int i = 0; i < MostPolishes; i++)
        {
            if (!IsSharp(mode.Frequency, LowestQ / 2))
            {
                return null;
            }

            var frequency = mode.Frequency;
            model.Report($"mode at {Si.Hertz(frequency.Real)}", (double)i / MostPolishes);
            mode = Settle(
                solver.Solve(Beside * frequency, system.Times(term => term.Slope(frequency), mode.Vector), wavevector),
                frequency
            );
            if ((mode.Frequency - frequency).Magnitude < Polished / 10 * frequency.Real)
            {
                return mode;
            }
        }

        model.Job.Findings.Warn(
            null,
            $"A mode near {Si.Hertz(mode.Frequency.Real)} did not settle, and is left out. Try a narrow band round it."
        );
        return null;
    }

    private sealed record Mode(Complex Frequency, Complex[] Vector);
}
