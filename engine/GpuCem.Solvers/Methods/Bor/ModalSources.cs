namespace GpuCem.Solvers.Bor;

/// <summary>Splits plane waves and dipoles on the axis into Fourier modes, and tests them.</summary>
internal sealed class ModalSources(BorTuning tuning)
{
    /// <summary>A mode is solved if the wave holds more than this share of it on the widest ring.</summary>
    private const double Faintest = 1e-7;

    /// <summary>A direction within this many radians of the axis lies along it.</summary>
    private const double Axial = 1e-9;

    private readonly BorModel _model = tuning.Model;

    /// <summary>The modes from 0 up that a wave at an angle to the axis excites, on a body of some k·ρ.</summary>
    public static IEnumerable<int> ModesOfWave(double size, double sine)
    {
        double x = size * sine;
        int most = (int)(x + 8 * Math.Cbrt(x)) + 10;
        return sine < Axial
            ? [1]
            : Enumerable.Range(0, Array.FindLastIndex(Bessels(x, most), value => Math.Abs(value) > Faintest) + 2);
    }

    /// <summary>The same for any source.</summary>
    public static IEnumerable<int> Modes(Source source, BorModel model, double frequency)
    {
        var direction = ((source as Dipole)?.Direction ?? ((PlaneWave)source).Direction).Normalized();
        var (sine, cosine) = (direction.Cross(model.Axis.Z).Length, Math.Abs(direction.Dot(model.Axis.Z)));
        return source is PlaneWave ? ModesOfWave(2 * Math.PI * frequency / Physics.C0 * model.Widest, sine)
            : sine < Axial ? [0]
            : cosine < Axial ? [1]
            : [0, 1];
    }

    /// <summary>J₀ to Jₙ by Miller's recurrence.</summary>
    private static double[] Bessels(double x, int highest)
    {
        const double Large = 1e100;
        var values = new double[highest + 1];
        if (x < 1e-30)
        {
            values[0] = 1;
            return values;
        }

        var (above, current, sum) = (0.0, 1.0, 0.0);
        for (int n = (int)(Math.Max(highest, x) + 8 * Math.Cbrt(x)) + 8; n >= 0; n--)
        {
            sum += n == 0 ? current : 2 * (1 - n % 2) * current;
            if (n <= highest)
            {
                values[n] = current;
            }

            (above, current) = (current, 2 * n / x * current - above);
            if (Math.Abs(current) > Large)
            {
                (above, current, sum) = (above / Large, current / Large, sum / Large);
                values = Array.ConvertAll(values, value => value / Large);
            }
        }

        return Array.ConvertAll(values, value => value / sum);
    }

    /// <summary>The right-hand side of some sources in a mode of either sign.</summary>
    public Complex[] Side(IEnumerable<IncidentField> sources, int mode)
    {
        var moments = new Complex[_model.Basis.TableLength];
        foreach (var source in sources)
        {
            Add(moments, source.Region, source.Source is PlaneWave ? Wave(source, mode) : Dipole(source, mode));
        }

        return _model.Basis.Tested(moments);
    }

    /// <summary>Those of the two waves from an angle to the axis at azimuth 0, with E along θ̂ and along φ̂.</summary>
    public Complex[][] Sides(double polar, int mode)
    {
        var (sine, cosine) = Math.SinCos(polar);
        ComplexVec3 theta = new(cosine, 0, -sine),
            phi = new(0, 1, 0);
        var integrals = new Dictionary<Complex, ComplexVec3>();
        ComplexVec3 Shared(Complex at) =>
            integrals.TryGetValue(at, out var known) ? known : integrals[at] = Integrals(at, sine, cosine, mode);
        return Array.ConvertAll([new FieldPair(theta, -1 * phi), new(phi, theta)], field =>
        {
            var moments = new Complex[_model.Basis.TableLength];
            Add(moments, 0, at => Harmonic(field, Shared(at)));
            return _model.Basis.Tested(moments);
        });
    }

    /// <summary>A uniform field's components along ρ̂, φ̂ and ẑ, given the integrals of cos φ, sin φ and 1.</summary>
    private static FieldPair Harmonic(FieldPair field, ComplexVec3 of)
    {
        ComplexVec3 Turned(ComplexVec3 v) => new(v.X * of.X + v.Y * of.Y, v.Y * of.X - v.X * of.Y, v.Z * of.Z);
        return new(Turned(field.E), Turned(field.H));
    }

    /// <summary>∮exp(jk·r̂·r − jmφ) times cos φ, sin φ and 1, on a ring, for r̂ at azimuth 0.</summary>
    private ComplexVec3 Integrals(Complex at, double sine, double cosine, int mode)
    {
        double[] bessels = Bessels(tuning.Wavenumber * at.Real * sine, Math.Abs(mode) + 1);
        double phase = tuning.Wavenumber * at.Imaginary * cosine;
        Complex Of(int n) =>
            Complex.FromPolarCoordinates(2 * Math.PI * bessels[Math.Abs(n)], phase + Math.Abs(n) % 4 * Math.PI / 2);
        var (below, above) = (Of(mode - 1), Of(mode + 1));
        return new((below + above) / 2, (below - above) / new Complex(0, 2), Of(mode));
    }

    private Func<Complex, FieldPair> Wave(IncidentField source, int mode)
    {
        var (axis, from) = (_model.Axis, -((PlaneWave)source.Source).Direction.Normalized());
        var (sine, cosine, azimuth) = (from.Cross(axis.Z).Length, from.Dot(axis.Z), axis.Azimuth(from));
        var field = Cylindrical(source.At(axis.Origin), azimuth, Complex.FromPolarCoordinates(1, -mode * azimuth));
        return at => Harmonic(field, Integrals(at, sine, cosine, mode));
    }

    /// <summary>It has only the modes −1 to 1, which three samples tell apart.</summary>
    private Func<Complex, FieldPair> Dipole(IncidentField source, int mode) =>
        at =>
            Enumerable
                .Range(0, Math.Abs(mode) > 1 ? 0 : 3)
                .Select(i => 2 * Math.PI * i / 3)
                .Aggregate(default(FieldPair), (sum, azimuth) =>
                    sum
                    + Cylindrical(
                        source.At(_model.Axis.Point(at, azimuth)),
                        azimuth,
                        Complex.FromPolarCoordinates(2 * Math.PI / 3, -mode * azimuth)
                    )
                );

    private FieldPair Cylindrical(FieldPair field, double azimuth, Complex factor)
    {
        var (outwards, up) = (_model.Axis.Outwards(azimuth), _model.Axis.Z);
        ComplexVec3 Parts(ComplexVec3 v) =>
            factor * new ComplexVec3(v.Dot(outwards), v.Dot(up.Cross(outwards)), v.Dot(up));
        return new(Parts(field.E), Parts(field.H));
    }

    /// <param name="harmonic">Gives ∮field·exp(−jmφ) on a ring, along ρ̂, φ̂ and ẑ.</param>
    private void Add(Complex[] moments, int region, Func<Complex, FieldPair> harmonic)
    {
        var basis = _model.Basis;
        void Test(int side, RingPoint point, bool isMagnetic, ComplexVec3 field)
        {
            var along = point.Weight * (point.Tangent.Real * field.X + point.Tangent.Imaginary * field.Z);
            var round = new Complex(0, -point.Weight * point.At.Real) * field.Y;
            var (first, second) = (
                basis.Place(side, isMagnetic, BorFunction.Along),
                basis.Place(side, isMagnetic, BorFunction.Round)
            );
            for (int degree = 0; degree < point.Polynomials.Length; degree++)
            {
                moments[first + degree] += point.Polynomials[degree] * along;
                moments[second + degree] += point.Polynomials[degree] * round;
            }
        }

        foreach (var (side, (panel, _)) in basis.Sides.Index().Where(side => side.Item.Region == region))
        {
            foreach (var point in _model.Points[panel])
            {
                var field = harmonic(point.At);
                Test(side, point, isMagnetic: false, field.E);
                Test(side, point, isMagnetic: true, field.H);
            }
        }
    }
}
