namespace GpuCem.Solvers.Cylinders;

/// <summary>A smooth closed curve in the cross-section, anticlockwise. A place is a complex number.</summary>
internal sealed class Contour
{
    private const int FewestSamples = 256,
        MostSamples = 4096;

    private readonly Periodic _velocity;
    private readonly Periodic _acceleration;

    public Contour(Periodic curve)
    {
        double area = Enumerable
            .Range(-curve.Highest, curve.Harmonics.Length)
            .Sum(m => m * Math.Pow(curve[m].Magnitude, 2));
        Curve = area > 0 ? curve : new([.. Enumerable.Reverse(curve.Harmonics)]);
        (Area, _velocity) = (Math.PI * Math.Abs(area), Curve.Derivative());
        _acceleration = _velocity.Derivative();
        int count = Math.Clamp(
            (int)BitOperations.RoundUpToPowerOf2(16 * (uint)curve.Highest),
            FewestSamples,
            MostSamples
        );
        Samples = Curve.Sample(count);
        Speeds = [.. _velocity.Sample(count).Select(velocity => velocity.Magnitude)];
    }

    public Periodic Curve { get; }

    public double Area { get; }

    /// <summary>Places at even t, close enough to follow every bend.</summary>
    public Complex[] Samples { get; }

    /// <summary>The arc for each radian of t at those places.</summary>
    public double[] Speeds { get; }

    /// <summary>The nodes of the trapezoidal rule.</summary>
    public ContourNode[] Nodes(int count) =>
        [
            .. Curve
                .Sample(count)
                .Zip(_velocity.Sample(count), _acceleration.Sample(count))
                .Select(each => new ContourNode(
                    each.First,
                    -Complex.ImaginaryOne * each.Second / each.Second.Magnitude,
                    2 * Math.PI / count * each.Second.Magnitude,
                    (each.Third / each.Second).Imaginary / each.Second.Magnitude
                )),
        ];

    /// <summary>Its nearest point to a place, the outward normal there, and the height above it.</summary>
    public (Complex At, Complex Normal, double Height) Nearest(Complex place)
    {
        const int NewtonSteps = 5;
        var (nearest, least, step) = (0, double.PositiveInfinity, 2 * Math.PI / Samples.Length);
        for (int i = 0; i < Samples.Length; i++)
        {
            var apart = Samples[i] - place;
            double square = apart.Real * apart.Real + apart.Imaginary * apart.Imaginary;
            (nearest, least) = square < least ? (i, square) : (nearest, least);
        }

        double t = nearest * step;
        for (int i = 0; i < NewtonSteps; i++)
        {
            var velocity = _velocity.At(t);
            var offset = (place - Curve.At(t)) / velocity;
            double bend = Math.Max(0.1, 1 - (Complex.Conjugate(offset) * _acceleration.At(t) / velocity).Real);
            t = Math.Clamp(t + offset.Real / bend, (nearest - 1) * step, (nearest + 1) * step);
        }

        var (at, normal) = (Curve.At(t), Complex.FromPolarCoordinates(1, _velocity.At(t).Phase - Math.PI / 2));
        return (at, normal, Math.CopySign((place - at).Magnitude, ((place - at) / normal).Real));
    }

    /// <summary>
    /// The distance from a sample to those other parts of the curve that the arc does not lead straight to.
    /// </summary>
    public double Neck(int sample)
    {
        var (least, count) = (double.PositiveInfinity, Samples.Length);
        double Distance(int steps) => (Samples[(sample + steps) % count] - Samples[sample]).Magnitude;
        var (before, here) = (Distance(1), Distance(2));
        for (int steps = 3; steps < count; steps++)
        {
            double after = Distance(steps);
            least = here < before && here <= after ? Math.Min(least, here) : least;
            (before, here) = (here, after);
        }

        return least;
    }
}

/// <param name="Normal">Outwards.</param>
/// <param name="Arc">Its share of the contour's length.</param>
/// <param name="Curvature">Positive where the contour is convex.</param>
internal readonly record struct ContourNode(Complex At, Complex Normal, double Arc, double Curvature);
