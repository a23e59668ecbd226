namespace GpuCem.Solvers.Bor;

/// <summary>The components u, v and the divergence of η₀J and of M at a point of a ring.</summary>
internal readonly record struct RingCurrents(ComplexVec3 Electric, ComplexVec3 Magnetic);

/// <summary>One excitation's currents at one frequency, mode by mode.</summary>
/// <param name="driven">The port that has a generator of one volt, if any.</param>
internal sealed class BorField(BorTuning tuning, List<IncidentField> sources, int? driven)
{
    private readonly SortedDictionary<int, Complex[]> _solutions = [];

    public BorTuning Tuning => tuning;

    public BorModel Model => tuning.Model;

    public List<IncidentField> Sources => sources;

    /// <summary>The modes from 0 up that it excites, with their opposites.</summary>
    public HashSet<int> Modes { get; } =
        driven is null
            ? [.. sources.SelectMany(each => ModalSources.Modes(each.Source, tuning.Model, tuning.Frequency))]
            : [0];

    /// <summary>The currents of each mode that has been solved, as tables of the basis.</summary>
    public (int Mode, Complex[] Table)[] Tables =>
        field ??= [.. _solutions.Select(each => (each.Key, Model.Basis.Expanded(each.Value, each.Key)))];

    public static Complex Product(Complex[] a, Complex[] b) => a.Zip(b, Complex.Multiply).Aggregate(Complex.Add);

    /// <summary>Solves a mode and its opposite, whose matrix is the mirror image.</summary>
    public void Add(int mode, BlockSolver solver)
    {
        var (testing, basis) = (new ModalSources(tuning), Model.Basis);
        var side = driven is { } port ? tuning.Gaps[port] : testing.Side(sources, mode);
        var solved = solver(mode == 0 ? [side] : [side, basis.Mirrored(testing.Side(sources, -mode))]);
        _solutions[mode] = solved[0];
        if (mode > 0)
        {
            _solutions[-mode] = basis.Mirrored(solved[1]);
        }
    }

    /// <summary>All its solutions in the order of their modes, for <see cref="Restore"/>.</summary>
    public Complex[] Page() => [.. _solutions.Values.SelectMany(solution => solution)];

    public BorField Restore(Complex[] page)
    {
        foreach (
            var (mode, solution) in Modes.Union(Modes.Select(mode => -mode)).Order().Zip(page.Chunk(Model.Unknowns))
        )
        {
            _solutions[mode] = solution;
        }

        return this;
    }

    /// <summary>The voltage across a gap and the current through it.</summary>
    public PortWave Wave(int gap)
    {
        var current = _solutions.TryGetValue(0, out var even) ? Product(tuning.Gaps[gap], even) / Physics.Eta0 : 0;
        return new((gap == driven ? 1 : 0) - tuning.Loads[gap] * current, current);
    }

    /// <summary>The currents of each mode at a point of a side.</summary>
    public RingCurrents[] Harmonics(int side, RingPoint point) => Array.ConvertAll(Tables, each =>
        {
            Complex Value(bool isMagnetic, int component)
            {
                var (first, sum) = (Model.Basis.Place(side, isMagnetic, component), Complex.Zero);
                for (int degree = 0; degree < point.Polynomials.Length; degree++)
                {
                    sum += point.Polynomials[degree] * each.Table[first + degree];
                }

                return sum;
            }

            return new RingCurrents(ComplexVec3.Of(c => Value(false, c)), ComplexVec3.Of(c => Value(true, c)));
        });

    /// <summary>A piece of a ring, from its harmonics.</summary>
    /// <param name="radians">Its length round the axis.</param>
    public SurfaceElement Element(RingPoint point, RingCurrents[] harmonics, double azimuth, double radians)
    {
        var (tables, turn) = (Tables, Complex.FromPolarCoordinates(1, azimuth));
        var phase = Complex.FromPolarCoordinates(point.Weight * radians, tables[0].Mode * azimuth);
        ComplexVec3 electric = default,
            magnetic = default;
        for (int i = 0, mode = tables[0].Mode; i < tables.Length; mode++, phase *= turn)
        {
            if (tables[i].Mode == mode)
            {
                (electric, magnetic) = (
                    electric + phase * harmonics[i].Electric,
                    magnetic + phase * harmonics[i].Magnetic
                );
                i++;
            }
        }

        var (axis, outwards) = (Model.Axis, turn.Real * Model.Axis.X + turn.Imaginary * Model.Axis.Y);
        ComplexVec3 along = point.Tangent.Real * outwards + point.Tangent.Imaginary * axis.Z;
        var round = new Complex(0, point.At.Real) * (ComplexVec3)axis.Z.Cross(outwards);
        return new(
            axis.Origin + point.At.Real * outwards + point.At.Imaginary * axis.Z,
            electric.X * along + electric.Y * round,
            magnetic.X * along + magnetic.Y * round,
            electric.Z,
            magnetic.Z
        );
    }

    /// <summary>A ring in so many even pieces.</summary>
    public SurfaceElement[] Ring(int side, RingPoint point, int pieces)
    {
        var (harmonics, step) = (Harmonics(side, point), 2 * Math.PI / pieces);
        return [.. Enumerable.Range(0, pieces).Select(i => Element(point, harmonics, i * step, step))];
    }

    /// <summary>The most radians by which a ring's currents and their waves turn in a radian.</summary>
    public double Rate(int region, double radius) => tuning.Media[region].Gamma.Magnitude * radius + Modes.Max() + 2;

    /// <summary>What radiates into the outside.</summary>
    public IEnumerable<CurrentElement> Radiating()
    {
        var ofSurfaces =
            from side in Model.Basis.Sides.Index()
            where side.Item.Region == 0
            from point in Model.Points[side.Item.Panel]
            let pieces = 2 * (int)RoundRule.EvenCount(Rate(0, point.At.Real), double.PositiveInfinity)
            from piece in Ring(side.Index, point, pieces)
            select new CurrentElement(piece.At, 1 / Physics.Eta0 * piece.Electric, piece.Magnetic);
        return ofSurfaces.Concat(
            sources.Where(source => source.Region == 0).Select(source => source.Element).OfType<CurrentElement>()
        );
    }
}

/// <summary>The moments of η₀J and M on a piece of a surface, and those of their divergences.</summary>
internal readonly record struct SurfaceElement(
    Vec3 At,
    ComplexVec3 Electric,
    ComplexVec3 Magnetic,
    Complex ElectricDivergence,
    Complex MagneticDivergence
)
{
    /// <summary>What it radiates to a point in a medium.</summary>
    public FieldPair Field(Vec3 point, WaveMedium medium)
    {
        var ((value, gradient), gamma) = (medium.Green(point - At), medium.Gamma);
        var (vector, scalar) = (gamma * value, 1 / gamma);
        return new(
            -medium.Impedance * (vector * Electric - scalar * ElectricDivergence * gradient) - gradient.Cross(Magnetic),
            gradient.Cross(Electric)
                - 1 / medium.Impedance * (vector * Magnetic - scalar * MagneticDivergence * gradient)
        );
    }
}
