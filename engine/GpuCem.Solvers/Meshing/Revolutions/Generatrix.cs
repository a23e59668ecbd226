namespace GpuCem.Solvers;

/// <summary>A smooth curve in the half-plane, for t from 0 to 1.</summary>
internal sealed class Generatrix
{
    private const int ChordsOfArc = 64,
        Bisections = 52,
        NewtonSteps = 12;

    /// <summary>Curves that meet at a smaller angle touch or overlap, and do not cross.</summary>
    private const double LeastCrossing = 1e-4;

    private readonly Func<double, Complex> _at;

    /// <summary>The ends of chords, along each of which the height only rises or only falls.</summary>
    private readonly (double T, Complex At)[] _knots;
    private readonly (Complex Low, Complex High) _box;

    /// <param name="at">It must also hold a little beyond the ends.</param>
    /// <param name="chords">Enough to follow its turns.</param>
    public Generatrix(Func<double, Complex> at, int chords)
    {
        _at = at;
        double[] even = Spacing.Linear(0, 1, chords + 1);
        var crests =
            from span in even.Zip(even.Skip(1))
            where chords > 1 && Tangent(span.First).Imaginary * Tangent(span.Second).Imaginary < 0
            select Root(t => Tangent(t).Imaginary, span.First, span.Second);
        _knots = [.. even.Union(crests).Order().Select(t => (t, at(t)))];
        Length = Chords().Sum(chord => (chord.To.At - chord.From.At).Magnitude);
        var sag = chords > 1 ? new Complex(1, 1) * Length / chords : 0;
        _box = (
            new Complex(_knots.Min(knot => knot.At.Real), _knots.Min(knot => knot.At.Imaginary)) - sag,
            new Complex(_knots.Max(knot => knot.At.Real), _knots.Max(knot => knot.At.Imaginary)) + sag
        );
    }

    /// <summary>That of its chords.</summary>
    public double Length { get; }

    public double Widest => _knots.Max(knot => knot.At.Real);

    public static Generatrix Line(Complex from, Complex to) => new(t => from + t * (to - from), 1);

    public static Generatrix HalfCircle(double height, double radius) =>
        new(t => new(radius * double.SinPi(t), height - radius * double.CosPi(t)), ChordsOfArc);

    /// <summary>The sine of the angle from one vector to another, times their lengths.</summary>
    public static double Cross(Complex a, Complex b) => a.Real * b.Imaginary - a.Imaginary * b.Real;

    /// <summary>How far along a chord its nearest point to a place lies, from 0 to 1, and the distance.</summary>
    public static (double Share, double Distance) Foot(Complex place, Complex from, Complex to)
    {
        double share = from == to ? 0 : Math.Clamp(((place - from) / (to - from)).Real, 0, 1);
        return (share, (from + share * (to - from) - place).Magnitude);
    }

    public Complex At(double t) => _at(t);

    public Complex Tangent(double t) => (_at(t + 1e-6) - _at(t - 1e-6)) / 2e-6;

    public bool Passes(Complex place, double tolerance) =>
        Meets((place, place), tolerance) && Nearest(place).Distance < tolerance;

    /// <summary>The nearest point of the stretch between two values of t.</summary>
    public (double T, double Distance) Nearest(Complex place, double first = 0, double last = 1)
    {
        var (t, least) = (first, double.PositiveInfinity);
        foreach (var (from, to) in Chords().Where(chord => chord.To.T >= first && chord.From.T <= last))
        {
            var (share, distance) = Foot(place, from.At, to.At);
            (t, least) = distance < least ? (from.T + share * (to.T - from.T), distance) : (t, least);
        }

        t = Math.Clamp(t, first, last);
        for (int step = 0; step < NewtonSteps && _knots.Length > 2; step++)
        {
            double next = Math.Clamp(t + ((place - At(t)) / Tangent(t)).Real, first, last);
            if ((At(next) - place).Magnitude >= (At(t) - place).Magnitude)
            {
                break;
            }

            t = next;
        }

        return (t, (At(t) - place).Magnitude);
    }

    /// <summary>The radii at which it passes a height. An end counts if the curve lies above it.</summary>
    public IEnumerable<double> RadiiAt(double height) =>
        from chord in Chords()
        where chord.From.At.Imaginary > height != chord.To.At.Imaginary > height
        select At(Root(t => At(t).Imaginary - height, chord.From.T, chord.To.T)).Real;

    /// <summary>The values of its own t and of the other's where the two cross.</summary>
    public IEnumerable<(double Own, double Other)> Crossings(Generatrix other, double tolerance)
    {
        const double Slack = 0.3;
        foreach (var own in Meets(other._box, tolerance) ? Chords() : [])
        {
            foreach (var their in other.Chords())
            {
                var (a, b, apart) = (own.To.At - own.From.At, their.To.At - their.From.At, their.From.At - own.From.At);
                var (s, t) = (Cross(apart, b) / Cross(a, b), Cross(apart, a) / Cross(a, b));
                if (Math.Abs(s - 0.5) <= 0.5 + Slack && Math.Abs(t - 0.5) <= 0.5 + Slack)
                {
                    var start = (double.Lerp(own.From.T, own.To.T, s), double.Lerp(their.From.T, their.To.T, t));
                    if (Settled(other, start, tolerance) is { } crossing)
                    {
                        yield return crossing;
                    }
                }
            }
        }
    }

    private static double Root(Func<double, double> function, double low, double high)
    {
        bool startsAbove = function(low) > 0;
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = function(middle) > 0 == startsAbove ? (middle, high) : (low, middle);
        }

        return low;
    }

    private (double, double)? Settled(Generatrix other, (double, double) start, double tolerance)
    {
        var (s, t) = (Math.Clamp(start.Item1, 0, 1), Math.Clamp(start.Item2, 0, 1));
        for (int step = 0; step < NewtonSteps; step++)
        {
            var (a, b, apart) = (Tangent(s), other.Tangent(t), other.At(t) - At(s));
            if (Math.Abs(Cross(a, b)) < LeastCrossing * a.Magnitude * b.Magnitude)
            {
                return null;
            }

            s = Math.Clamp(s + Cross(apart, b) / Cross(a, b), 0, 1);
            t = Math.Clamp(t + Cross(apart, a) / Cross(a, b), 0, 1);
        }

        // Newton's steps only creep towards a point of touching, and so leave a residual there.
        var (own, their) = (Tangent(s), other.Tangent(t));
        double sine = Math.Abs(Cross(own, their)) / (own.Magnitude * their.Magnitude);
        return (other.At(t) - At(s)).Magnitude < tolerance * sine * sine && sine > 10 * LeastCrossing ? (s, t) : null;
    }

    private bool Meets((Complex Low, Complex High) box, double margin) =>
        Math.Max(_box.Low.Real - box.High.Real, box.Low.Real - _box.High.Real) <= margin
        && Math.Max(_box.Low.Imaginary - box.High.Imaginary, box.Low.Imaginary - _box.High.Imaginary) <= margin;

    private IEnumerable<((double T, Complex At) From, (double T, Complex At) To)> Chords() =>
        _knots.Zip(_knots.Skip(1));
}
