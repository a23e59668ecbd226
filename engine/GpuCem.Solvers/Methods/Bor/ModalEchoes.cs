namespace GpuCem.Solvers.Bor;

/// <summary>
/// A radar's echoes at one frequency, summed mode by mode. An echo depends only on the angle from the axis, and the
/// polarisations in and across the plane through the axis do not mix.
/// </summary>
internal sealed class ModalEchoes
{
    private const int AnglesAtOnce = 128;

    private readonly BorTuning _tuning;
    private readonly Radar _radar;
    private readonly List<Aspect> _aspects;
    private readonly Dictionary<double, Aspect> _byAngle;

    public ModalEchoes(BorTuning tuning, Radar radar)
    {
        (_tuning, _radar) = (tuning, radar);
        double size = tuning.Wavenumber * tuning.Model.Widest;
        _aspects =
        [
            .. Angles(tuning.Model, radar)
                .Select(polar => new Aspect(polar, [.. ModalSources.ModesOfWave(size, Math.Abs(Math.Sin(polar)))])),
        ];
        _byAngle = _aspects.ToDictionary(aspect => aspect.Polar);
    }

    public IEnumerable<int> Modes => _aspects.SelectMany(aspect => aspect.Modes).Distinct();

    /// <summary>The different angles from the axis at which a radar stands.</summary>
    public static IEnumerable<double> Angles(BorModel model, Radar radar) =>
        Enumerable.Range(0, radar.Looks / 2).Select(look => Polar(model.Axis, radar.Look(2 * look).Towards)).Distinct();

    /// <summary>By reciprocity an echo is the product of a solution with its own right-hand side.</summary>
    public void Add(int mode, BlockSolver solver)
    {
        var sources = new ModalSources(_tuning);
        var factor = new Complex(0, -_tuning.Wavenumber / (4 * Math.PI) * (mode == 0 ? 1 : 2));
        foreach (var aspects in _aspects.Where(aspect => aspect.Modes.Contains(mode)).Chunk(AnglesAtOnce))
        {
            var pairs = new Complex[aspects.Length][][];
            Parallel.For(0, aspects.Length, _tuning.Model.Job.Parallelism, i =>
                pairs[i] = sources.Sides(aspects[i].Polar, mode)
            );
            Complex[][] sides = [.. pairs.SelectMany(pair => pair)];
            var products = sides.Zip(solver(sides), BorField.Product).ToList();
            foreach (var (i, aspect) in aspects.Index())
            {
                aspect.InPlane += factor * products[2 * i];
                aspect.Across -= factor * products[2 * i + 1];
            }
        }
    }

    /// <summary>The co-polar echo of every look, and then the cross-polar ones.</summary>
    public Complex[] Page()
    {
        var axis = _tuning.Model.Axis;
        Complex Echo(int sent, int received)
        {
            var ((towards, one), other) = (_radar.Look(sent), _radar.Look(received).Polarization);
            var (aspect, across) = (_byAngle[Polar(axis, towards)], axis.Z.Cross(axis.Outwards(axis.Azimuth(towards))));
            var inPlane = across.Cross(towards);
            return Complex.FromPolarCoordinates(1, 2 * _tuning.Wavenumber * towards.Dot(axis.Origin))
                * (
                    aspect.InPlane * one.Dot(inPlane) * other.Dot(inPlane)
                    + aspect.Across * one.Dot(across) * other.Dot(across)
                );
        }

        var looks = Enumerable.Range(0, _radar.Looks);
        return [.. looks.Select(look => Echo(look, look)), .. looks.Select(look => Echo(look, Radar.Crossed(look)))];
    }

    private static double Polar(AxisFrame axis, Vec3 towards) =>
        Math.Round(Math.Atan2(towards.Cross(axis.Z).Length, towards.Dot(axis.Z)), 13);

    private sealed record Aspect(double Polar, HashSet<int> Modes)
    {
        public Complex InPlane { get; set; }

        public Complex Across { get; set; }
    }
}
