namespace GpuCem.Solvers.Fem.Guides;

/// <summary>A straight line or a short arc of a circle. A point of the plane is a complex number.</summary>
/// <param name="Sweep">The angle that it turns through, anticlockwise, in radians.</param>
internal readonly record struct Arc(Complex From, Complex To, double Sweep = 0)
{
    public bool IsStraight => Sweep == 0;

    public Complex Chord => To - From;

    public Complex Middle => At(0.5);

    public Complex Center => From - Chord / (Turn(Sweep) - 1);

    public double Radius => IsStraight ? double.PositiveInfinity : Chord.Magnitude / Math.Abs(2 * Math.Sin(Sweep / 2));

    public double Length => IsStraight ? Chord.Magnitude : Radius * Math.Abs(Sweep);

    public Arc Reversed => new(To, From, -Sweep);

    public Box Bounds => Box.Around(InSpace(From), InSpace(To)).Grown(Chord.Magnitude * Math.Abs(Sweep) / 4);

    /// <summary>The point in the plane z = 0, for the searches that work in space.</summary>
    public static Vec3 InSpace(Complex point) => new(point.Real, point.Imaginary, 0);

    public static Complex Turn(double angle) => Complex.FromPolarCoordinates(1, angle);

    public static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;

    public static double Cross(Complex a, Complex b) => a.Real * b.Imaginary - a.Imaginary * b.Real;

    /// <summary>A whole circle, as six arcs.</summary>
    public static IEnumerable<Arc> Circle(Complex center, double radius) =>
        from sixth in Enumerable.Range(0, 6)
        let start = sixth * Math.PI / 3
        select new Arc(center + radius * Turn(start), center + radius * Turn(start + Math.PI / 3), Math.PI / 3);

    /// <summary>The point at a share of its length.</summary>
    public Complex At(double share) =>
        IsStraight
            ? From + share * Chord
            : From + Chord * Turn((share - 1) * Sweep / 2) * (Math.Sin(share * Sweep / 2) / Math.Sin(Sweep / 2));

    /// <summary>The unit tangent there.</summary>
    public Complex Tangent(double share) => Chord / Chord.Magnitude * Turn((share - 0.5) * Sweep);

    /// <summary>The share of its length at which it is nearest to a point.</summary>
    public double ShareOf(Complex point) =>
        Math.Clamp(
            IsStraight
                ? Dot(point - From, Chord) / Dot(Chord, Chord)
                : 0.5 + ((point - Center) / (Middle - Center)).Phase / Sweep,
            0,
            1
        );

    public double DistanceTo(Complex point) => (At(ShareOf(point)) - point).Magnitude;

    /// <summary>Whether a point lies between the arc and its chord, or just beyond that chord.</summary>
    public bool Shelters(Complex point)
    {
        const double Margin = 0.2;
        double depth = Radius - (point - Center).Magnitude;
        double overChord = -Math.Sign(Sweep) * Cross(Chord, point - From) / Chord.Magnitude;
        return depth > 0 && overChord > -Margin * depth && ShareOf(point) is > 0 and < 1;
    }

    /// <summary>
    /// Where the two whole lines or circles cross. Those that touch within a tolerance give one point.
    /// </summary>
    public Complex[] Crossings(Arc other, double tolerance) =>
        (IsStraight, other.IsStraight) switch
        {
            (true, true) => OfLines(other),
            (true, false) => other.WithLine(From, Tangent(0), tolerance),
            (false, true) => WithLine(other.From, other.Tangent(0), tolerance),
            _ => OfCircles(other, tolerance),
        };

    private Complex[] OfLines(Arc other)
    {
        const double Parallel = 1e-6;
        double area = Cross(Chord, other.Chord);
        return Math.Abs(area) < Parallel * Length * other.Length
            ? []
            : [At(Cross(other.From - From, other.Chord) / area)];
    }

    private Complex[] OfCircles(Arc other, double tolerance)
    {
        var between = other.Center - Center;
        double distance = between.Magnitude;
        if (distance < tolerance)
        {
            return [];
        }

        // They cross on their radical axis.
        var towards = between / distance;
        double reach = (distance + (Radius * Radius - other.Radius * other.Radius) / distance) / 2;
        return WithLine(Center + reach * towards, Complex.ImaginaryOne * towards, tolerance);
    }

    private Complex[] WithLine(Complex start, Complex direction, double tolerance)
    {
        var foot = start + Dot(Center - start, direction) * direction;
        double away = (foot - Center).Magnitude;
        if (away > Radius - tolerance)
        {
            return away > Radius + tolerance ? [] : [foot];
        }

        var half = Math.Sqrt(Radius * Radius - away * away) * direction;
        return [foot - half, foot + half];
    }
}
