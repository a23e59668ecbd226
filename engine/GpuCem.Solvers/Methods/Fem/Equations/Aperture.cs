using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The exact boundary integral of an aperture in an infinite ground plane, 2∫∫ G·[(n·∇×v)(n·∇′×E) − k²v·E], with G =
/// exp(−jkR)/4πR. It is filled at a few Chebyshev frequencies and interpolated, which makes it a sum of terms like the
/// rest of the system.
/// </summary>
internal sealed class Aperture
{
    /// <summary>The error of the interpolation in frequency.</summary>
    private const double Accuracy = 1e-4;

    private const int Components = ApertureSurface.Components;

    private readonly FemModel _model;
    private readonly ApertureSurface _opening;
    private readonly double[] _frequencies;

    public Aperture(FemModel model, ApertureSurface opening)
    {
        (_model, _opening) = (model, opening);
        var points = opening.Faces.SelectMany(face => face.Points).Select(point => point.At);
        _frequencies = Nodes(Box.Around(points).Size.Length);
    }

    public int[] Unknowns => _opening.Unknowns;

    /// <summary>Two real matrices at each frequency, their columns and their places in the system.</summary>
    public double Bytes => Math.Pow(Unknowns.Length, 2) * (2 * _frequencies.Length * sizeof(double) + 2 * sizeof(int));

    public IEnumerable<Term> Terms()
    {
        var faces = _opening.Faces.ConvertAll(face => new ApertureFace(_model.Mesh.Volume, face));
        double[][] matrices =
        [
            .. Enumerable.Range(0, 2 * _frequencies.Length).Select(_ => new double[Unknowns.Length * Unknowns.Length]),
        ];
        var tables = _opening.Faces.ConvertAll(face =>
            (
                Places: _opening.Places(face),
                Values: (double[])
                    [
                        .. from i in Enumerable.Range(0, face.Unknowns.Length)
                        from component in Enumerable.Range(0, Components)
                        from point in face.Points
                        select _opening.Component(point, i, component),
                    ]
            )
        );
        int most = _opening.Faces.Max(face => face.Unknowns.Length),
            rounds = (matrices.Length + Lane.Count - 1) / Lane.Count;
        var blocks = faces.ConvertAll(_ => new Lane[rounds * most * most]);
        for (int a = 0; a < faces.Count; a++)
        {
            // The blocks are added in a fixed order, so that the sums do not depend on the threads.
            Parallel.For(0, a + 1, _model.Job.Parallelism, b =>
                Integrate(faces[a], faces[b], tables[a], tables[b], blocks[b])
            );
            for (int b = 0; b <= a; b++)
            {
                Scatter(blocks[b], tables[a].Places, tables[b].Places, matrices, mirror: a != b);
            }
        }

        var pattern = SparsePattern.Of(_model.Space.Count, [Unknowns]);
        Complex Weight(int matrix, double f) =>
            (matrix % 2 == 0 ? 1 : Complex.ImaginaryOne)
            * _frequencies
                .Where((_, node) => node != matrix / 2)
                .Aggregate(1.0, (product, other) => product * (f - other) / (_frequencies[matrix / 2] - other));
        return matrices.Select((values, matrix) => new SparseTerm(pattern, values, f => Weight(matrix, f)));
    }

    /// <summary>
    /// The error of n nodes is about 2(δ/2)ⁿ/n!, where δ is half the change of phase across the aperture. The factor k²
    /// takes two more.
    /// </summary>
    private double[] Nodes(double size)
    {
        double[] wanted = _model.FindsModes
            ? [.. _model.Frequencies, 0.8 * _model.Job.Band.Lowest, 1.2 * _model.Job.Band.High]
            : _model.Frequencies;
        var (middle, half, count) = ((wanted.Max() + wanted.Min()) / 2, (wanted.Max() - wanted.Min()) / 2, 2);
        for (double error = 2; error > Accuracy; count++)
        {
            error *= Term.Wavenumber(half) * size / 2 / (count - 1);
        }

        return !_model.FindsModes && wanted.Length <= count
            ? wanted
            : [.. Enumerable.Range(0, count).Select(node => middle + half * double.CosPi((node + 0.5) / count))];
    }

    /// <summary>
    /// A pair's block, as [vector of lanes, row, column]. The lanes hold the real and imaginary parts at several
    /// frequencies.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Integrate(
        ApertureFace test,
        ApertureFace source,
        (int[] Places, double[] Values) rows,
        (int[] Places, double[] Values) columns,
        Span<Lane> block
    )
    {
        var (here, there, singular) = (test.Element.Points, source.Element.Points, test.Singular(source));
        Span<Lane> green = stackalloc Lane[here.Length * there.Length];
        Span<Lane> potentials = stackalloc Lane[Components * here.Length];
        Span<double> lanes = stackalloc double[Lane.Count],
            wavenumbers = stackalloc double[Lane.Count];
        for (int first = 0; first < 2 * _frequencies.Length; first += Lane.Count)
        {
            for (int lane = 0; lane < Lane.Count; lane++)
            {
                wavenumbers[lane] = Term.Wavenumber(
                    _frequencies[Math.Min((first + lane) / 2, _frequencies.Length - 1)]
                );
                lanes[lane] = 1 - lane % 2;
            }

            var (k, isReal) = (new Lane(wavenumbers), new Lane(lanes));
            for (int pair = 0; pair < green.Length; pair++)
            {
                // 2G is its static part and a smooth rest, which the plain rule integrates.
                var (p, q) = Math.DivRem(pair, there.Length);
                double distance = Math.Max((here[p].At - there[q].At).Length, 1e-9 * test.Radius),
                    weight = here[p].Area * there[q].Area / distance;
                var (sine, cosine) = Vector.SinCos(distance * k);
                green[pair] =
                    (
                        isReal * (weight * (cosine - Lane.One) + new Lane(singular?[p, q] ?? weight))
                        - weight * (Lane.One - isReal) * sine
                    ) / (2 * Math.PI);
            }

            for (int j = 0; j < columns.Places.Length; j++)
            {
                for (int entry = 0; entry < potentials.Length; entry++)
                {
                    var (component, p) = Math.DivRem(entry, here.Length);
                    var sum = Sum(
                        green.Slice(p * there.Length, there.Length),
                        columns.Values.AsSpan((Components * j + component) * there.Length)
                    );
                    potentials[entry] = component < 2 ? -k * k * sum : sum;
                }

                for (int i = 0; i < rows.Places.Length; i++)
                {
                    block[i * columns.Places.Length + j] = Sum(potentials, rows.Values.AsSpan(i * potentials.Length));
                }
            }

            block = block[(rows.Places.Length * columns.Places.Length)..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lane Sum(ReadOnlySpan<Lane> lanes, ReadOnlySpan<double> weights)
    {
        Lane sum = default;
        for (int i = 0; i < lanes.Length; i++)
        {
            sum += weights[i] * lanes[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ReadOnlySpan<Lane> block, int[] rows, int[] columns, double[][] matrices, bool mirror)
    {
        foreach (var (index, matrix) in matrices.Index())
        {
            var (round, lane) = Math.DivRem(index, Lane.Count);
            for (int i = 0; i < rows.Length; i++)
            {
                for (int j = 0; j < columns.Length; j++)
                {
                    double value = block[(round * rows.Length + i) * columns.Length + j][lane];
                    matrix[rows[i] * Unknowns.Length + columns[j]] += value;
                    matrix[columns[j] * Unknowns.Length + rows[i]] += mirror ? value : 0;
                }
            }
        }
    }
}
