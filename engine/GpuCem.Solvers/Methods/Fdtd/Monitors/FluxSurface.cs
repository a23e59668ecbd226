namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Rectangles square to the axes, with each tangential E paired with the H across it at E's own places. That sum is the
/// flux which the Yee scheme conserves exactly.
/// </summary>
internal sealed class FluxSurface
{
    private readonly FdtdModel _model;
    private readonly List<(int Axis, int Outwards, int Sign, double[][] Widths)> _pairs = [];

    public FluxSurface(FdtdModel model, IEnumerable<FluxFace> faces)
    {
        _model = model;
        foreach (var (rectangle, axis, outwards) in faces)
        {
            for (int turn = 1; turn <= 2; turn++)
            {
                int along = (axis + turn) % 3;
                var spans = Enumerable
                    .Range(0, 3)
                    .Select(a =>
                        a == axis
                            ? [(0, rectangle.Min[a], 1.0)]
                            : model.Grid.Axes[a].Covering(rectangle.Min[a], rectangle.Max[a], a == along)
                    )
                    .ToList();
                double[][] points = [.. spans.Select(span => span.Select(each => each.Item2).ToArray())];
                Lattices.AddRange(new Lattice(along, points), new Lattice(Site.Magnetic + 3 - axis - along, points));
                _pairs.Add(
                    (
                        axis,
                        outwards,
                        turn == 1 ? outwards : -outwards,
                        [.. spans.Select(span => span.Select(each => each.Item3).ToArray())]
                    )
                );
            }
        }
    }

    public List<Lattice> Lattices { get; } = [];

    /// <summary>The mean power through the surface. Its lattices are the sampler's first.</summary>
    /// <param name="isLeftOut">Picks points not to count, given the face's axis and sense.</param>
    public double Power(
        LatticeSampler sampler,
        Complex[] values,
        double frequency,
        Func<int, int, Vec3, bool>? isLeftOut = null
    ) =>
        _model.HalfStepMean(frequency)
        * Enumerable
            .Range(0, _pairs.Count)
            .Sum(pair =>
                Points(pair)
                    .Where(point => isLeftOut?.Invoke(_pairs[pair].Axis, _pairs[pair].Outwards, point.At) != true)
                    .Sum(point =>
                        _pairs[pair].Sign
                        * point.Area
                        * (
                            values[sampler.Index(2 * pair, point.Index)]
                            * Complex.Conjugate(values[sampler.Index(2 * pair + 1, point.Index)])
                        ).Real
                        / 2
                    )
            );

    /// <summary>For each value, the s with which <see cref="Power"/> changes by Re(s·δvalue).</summary>
    public Complex[] Slopes(LatticeSampler sampler, Complex[] values, double frequency)
    {
        var slopes = new Complex[values.Length];
        for (int pair = 0; pair < _pairs.Count; pair++)
        {
            foreach (var (index, _, area) in Points(pair))
            {
                var (electric, magnetic) = (sampler.Index(2 * pair, index), sampler.Index(2 * pair + 1, index));
                double factor = _model.HalfStepMean(frequency) * _pairs[pair].Sign * area / 2;
                slopes[electric] = factor * Complex.Conjugate(values[magnetic]);
                slopes[magnetic] = factor * Complex.Conjugate(values[electric]);
            }
        }

        return slopes;
    }

    /// <summary>The integral of tangential E over one of the faces.</summary>
    public ComplexVec3 Integral(LatticeSampler sampler, Complex[] values, int face) =>
        new[] { 2 * face, 2 * face + 1 }.Aggregate(default(ComplexVec3), (sum, pair) =>
            sum
            + Points(pair)
                .Aggregate(Complex.Zero, (total, point) =>
                    total + point.Area * values[sampler.Index(2 * pair, point.Index)]
                ) * (ComplexVec3)Vec3.Unit(Lattices[2 * pair].Component)
        );

    private IEnumerable<(Site Index, Vec3 At, double Area)> Points(int pair)
    {
        var (widths, points) = (_pairs[pair].Widths, Lattices[2 * pair].Coordinates);
        return YeeGrid
            .Range(default, new(0, widths[0].Length - 1, widths[1].Length - 1, widths[2].Length - 1))
            .Select(i =>
                (
                    i,
                    new Vec3(points[0][i.I], points[1][i.J], points[2][i.K]),
                    widths[0][i.I] * widths[1][i.J] * widths[2][i.K]
                )
            );
    }
}
