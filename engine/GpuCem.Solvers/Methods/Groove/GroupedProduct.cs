using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Groove;

/// <summary>
/// The three one-level multipole products of Bindiganavale and Volakis (1996). Elements are put in groups of one width.
/// Near groups react directly, and far ones through plane waves: H₀(|D + d|) = Σ exp(−jd·cos φ)·T(D, φ) over some
/// directions φ. The groups lie on a line, so φ and −φ are one wave.
/// </summary>
internal sealed class GroupedProduct : ILinearOperator
{
    /// <summary>
    /// The window falls to 1/e in this many radians over the order, and a wave is dropped where it is below the floor.
    /// It starts flat, as exp(−x⁴): a Gaussian's curvature leaves an error of 1% at every distance.
    /// </summary>
    private const double Taper = 18,
        WindowFloor = 1e-5;

    /// <summary>
    /// The waves each way of the far-field form, which drift up to a radian from a true one across a group.
    /// </summary>
    private const int DetunedWaves = 6;

    /// <summary>The test groups of one block of translations.</summary>
    private const int BlockGroups = 8;

    private readonly BlockMatrix _near;
    private readonly BlockMatrix _aggregation;
    private readonly BlockMatrix _translation;
    private readonly BlockMatrix _disaggregation;
    private readonly DenseMatrix _waves;

    public GroupedProduct(Device device, ApertureIntegrals integrals, BoundaryProduct kind)
    {
        var aperture = integrals.Aperture;
        var (start, widest) = (aperture.Elements[0].From, Enumerable.Range(0, aperture.Count).Max(aperture.Width));
        double width = widest * Math.Max(Math.Round(2 * Math.PI / widest), GroupSize(aperture.Count, kind));
        var groups = Enumerable
            .Range(0, aperture.Count)
            .GroupBy(element => (int)((aperture.Center(element) - start) / width))
            .Select(group => (Place: group.Key, Elements: group.ToArray()))
            .ToList();
        int count = groups.Count,
            reach = NearGroups(kind);
        _near = BlockMatrix.Of(
            device,
            aperture.Count,
            groups.ConvertAll(test => new BlockShape(
                test.Elements,
                [
                    .. groups
                        .Where(source => Math.Abs(source.Place - test.Place) <= reach)
                        .SelectMany(source => source.Elements),
                ]
            )),
            (_, test, source) => integrals[test, source]
        );

        // The paper's equation 5 for the order. The waves are numbered [direction, group].
        int order = (int)Math.Ceiling(width + widest + 5 * Math.Log(width + widest + Math.PI));
        double[] cosines =
            kind == BoundaryProduct.FarField
                ? [.. Chebyshev().Select(node => 1 + node / width), .. Chebyshev().Select(node => node / width - 1)]
                : [.. Enumerable.Range(0, order + 1).Select(i => double.CosPi((i + 0.5) / (order + 1)))];
        var waves = groups
            .Select((_, group) => cosines.Select((_, direction) => direction * count + group).ToArray())
            .ToList();
        Complex Pattern(int group, int wave, int element) =>
            aperture.Transform(element, cosines[wave / count], start + (groups[group].Place + 0.5) * width);
        _aggregation = BlockMatrix.Of(
            device,
            cosines.Length * count,
            [.. groups.Zip(waves, (group, own) => new BlockShape(own, group.Elements))],
            Pattern
        );
        _disaggregation = BlockMatrix.Of(
            device,
            aperture.Count,
            [.. groups.Zip(waves, (group, own) => new BlockShape(group.Elements, own))],
            (group, element, wave) => Complex.Conjugate(Pattern(group, wave, element))
        );

        var operators = new Dictionary<int, Complex[]>();
        Complex Translation(int test, int source)
        {
            // From right to left the directions are mirrored.
            int steps = groups[test % count].Place - groups[source % count].Place,
                apart = Math.Abs(steps);
            return apart <= reach
                ? 0
                : (
                    operators.GetValueOrDefault(apart)
                    ?? (
                        operators[apart] =
                            kind == BoundaryProduct.FarField
                                ? FarOperator(apart * width, width, cosines)
                                : Operator(kind, apart * width, order, cosines)
                    )
                )[steps > 0 ? test / count : cosines.Length - 1 - test / count];
        }

        var blocks =
            from direction in Enumerable.Range(0, cosines.Length)
            let all = Enumerable.Range(direction * count, count)
            from tests in all.Chunk(BlockGroups)
            select new BlockShape(tests, [.. all.Where(source => tests.Any(test => Translation(test, source) != 0))]);
        _translation = BlockMatrix.Of(
            device,
            cosines.Length * count,
            [.. blocks.Where(block => block.Columns.Length > 0)],
            (_, test, source) => Translation(test, source)
        );
        _waves = new(device, 2, cosines.Length * count);
    }

    public long Multiplications =>
        _near.Entries + _aggregation.Entries + _translation.Entries + _disaggregation.Entries;

    /// <summary>
    /// The elements of a group that balance the near field against the translations. A group is never under a
    /// wavelength.
    /// </summary>
    public static int GroupSize(int elements, BoundaryProduct kind) =>
        (int)Math.Ceiling(kind == BoundaryProduct.Fmm ? Math.Sqrt(elements) / 2 : Math.Cbrt(elements));

    public void Apply(DenseMatrix vector, DenseMatrix result)
    {
        _near.Apply(vector, result);
        _aggregation.Apply(vector, _waves.Row(0));
        _translation.Apply(_waves.Row(0), _waves.Row(1));
        _disaggregation.Apply(_waves.Row(1), result, adds: true);
    }

    /// <summary>The far-field form holds only well apart, and so needs a wider berth.</summary>
    private static int NearGroups(BoundaryProduct kind) => kind == BoundaryProduct.FarField ? 2 : 1;

    private static IEnumerable<double> Chebyshev() =>
        Enumerable.Range(0, DetunedWaves).Select(i => double.CosPi((i + 0.5) / DetunedWaves));

    /// <summary>
    /// The paper takes H₀(D + d) as H₀(D)·exp(−jd), which is 13% off at the nearest groups. Waves a little apart also
    /// carry its fall across a group: they are made to give H₀ at Chebyshev's points.
    /// </summary>
    private static Complex[] FarOperator(double distance, double width, double[] cosines)
    {
        double[] offsets = [.. Chebyshev().Select(node => node * width)];
        var waves = CreateMatrix.Dense(DetunedWaves, DetunedWaves, (i, j) =>
            Complex.FromPolarCoordinates(1, -offsets[i] * cosines[j])
        );
        var exact = CreateVector.Dense(DetunedWaves, i => ApertureIntegrals.Hankel(0, distance + offsets[i]));
        return [.. waves.Solve(exact), .. new Complex[DetunedWaves]];
    }

    /// <summary>T in each direction, with its weight, for a test group a distance to the right of its source.</summary>
    private static Complex[] Operator(BoundaryProduct kind, double distance, int order, double[] cosines)
    {
        var (hankel, next, turn) = (
            ApertureIntegrals.Hankel(0, distance),
            ApertureIntegrals.Hankel(1, distance),
            Complex.One
        );

        // T = H₀ + 2Σ(−j)ⁿHₙ·cos nφ.
        var terms = new Complex[order + 1];
        for (int n = 0; n <= order; n++)
        {
            terms[n] = (n == 0 ? 1 : 2) * turn * hankel / cosines.Length;
            (hankel, next, turn) = (next, 2 * (n + 1) / distance * next - hankel, -Complex.ImaginaryOne * turn);
        }

        // The lit region is the angle under which one group sees the other's sphere of order harmonics.
        double lit =
            kind == BoundaryProduct.WindowedFmm && order + 1 < distance ? Math.Asin((order + 1) / distance) : Math.PI;
        return Array.ConvertAll(Array.ConvertAll(cosines, Math.Acos), angle =>
            Math.Exp(-Math.Pow(Math.Max(0, angle - lit) * order / Taper, 4)) is > WindowFloor and var window
                ? window * terms.Select((term, n) => term * Math.Cos(n * angle)).Aggregate(Complex.Add)
                : 0
        );
    }
}
