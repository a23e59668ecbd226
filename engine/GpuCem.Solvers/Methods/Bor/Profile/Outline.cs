namespace GpuCem.Solvers.Bor;

/// <summary>What lies on a stretch of the profile, and beside it.</summary>
/// <param name="Left">The region to the left of its direction, with the radius drawn rightwards.</param>
/// <param name="Layer">The metal's layer of the drawing, or for an interface the later of its two.</param>
/// <param name="Gap">The port or element whose voltage stands on it, or −1.</param>
/// <param name="IsDamper">Whether it is no part of the model, but one of the <see cref="Dampers"/>.</param>
internal readonly record struct Border(int Left, int Right, int Layer, bool IsMetal, int Gap, bool IsDamper = false)
{
    /// <summary>The regions that it bounds.</summary>
    public IEnumerable<int> Regions => new[] { Left, Right }.Where(region => region != Drawing.InMetal).Distinct();
}

/// <summary>A smooth stretch of a curve between two values of t, and the numbers of the corners there.</summary>
internal sealed record Stretch(Generatrix Curve, double First, double Last, int Start, int End, Border Border)
{
    public double Length => Curve.Length * (Last - First);

    public Complex At(double share) => Curve.At(double.Lerp(First, Last, share));

    public Complex Tangent(double share) => (Last - First) * Curve.Tangent(double.Lerp(First, Last, share));

    public double DistanceTo(Complex place) => Curve.Nearest(place, First, Last).Distance;
}

/// <summary>The lines between the media of a drawing, cut wherever they meet.</summary>
internal sealed class Outline
{
    public const int MostCurves = 2000;

    /// <summary>Where a stretch is probed. It is no simple fraction, at which others tend to touch it.</summary>
    private const double Probed = 0.4472;

    private readonly Drawing _drawing;
    private readonly double _tolerance;

    public Outline(Drawing drawing)
    {
        (_drawing, _tolerance) = (drawing, drawing.Axis.Tolerance);
        var curves = drawing.Layers.SelectMany(layer => layer.Figure.Curves).ToList();
        foreach (var (curve, cuts) in curves.Zip(Cuts(curves)))
        {
            cuts.Sort();
            foreach (var (first, last) in cuts.Zip(cuts.Skip(1)))
            {
                Add(curve, first, last);
            }
        }
    }

    public List<Complex> Corners { get; } = [];

    public List<Stretch> Stretches { get; } = [];

    private List<double>[] Cuts(List<Generatrix> curves)
    {
        List<double>[] cuts = [.. curves.Select(_ => new List<double> { 0, 1 })];
        void Cut(int curve, double t)
        {
            if (!cuts[curve].Exists(known => Math.Abs(known - t) * curves[curve].Length < 2 * _tolerance))
            {
                cuts[curve].Add(t);
            }
        }

        Complex[] ends = [.. curves.SelectMany(curve => new[] { curve.At(0), curve.At(1) }).Distinct()];
        foreach (var (i, curve) in curves.Index())
        {
            foreach (var end in ends.Where(end => curve.Passes(end, _tolerance)))
            {
                Cut(i, curve.Nearest(end).T);
            }
        }

        // Curves that overlap are all cut where a third crosses them, since each pair is tried.
        for (int i = 0; i < curves.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                foreach (var (own, other) in curves[i].Crossings(curves[j], _tolerance))
                {
                    Cut(i, own);
                    Cut(j, other);
                }
            }
        }

        return cuts;
    }

    private void Add(Generatrix curve, double first, double last)
    {
        double probed = double.Lerp(first, last, Probed);
        var (place, tangent) = (curve.At(probed), curve.Tangent(probed));
        if (BorderAt(place, tangent / tangent.Magnitude) is not { } border)
        {
            return;
        }

        var (start, end) = (Corner(curve.At(first)), Corner(curve.At(last)));
        bool IsSame(Stretch known) =>
            (known.Start == start && known.End == end || known.Start == end && known.End == start)
            && known.DistanceTo(place) < 2 * _tolerance;
        if (!Stretches.Exists(IsSame))
        {
            Stretches.Add(new(curve, first, last, start, end, border));
        }
    }

    /// <summary>Null where the same medium lies on both sides, with no sheet between.</summary>
    private Border? BorderAt(Complex place, Complex direction)
    {
        var aside = 3 * _tolerance * Complex.ImaginaryOne * direction;
        var (onLeft, onRight) = (_drawing.LayerAt(place + aside), _drawing.LayerAt(place - aside));
        var (left, right) = (_drawing.RegionOf(onLeft), _drawing.RegionOf(onRight));
        int sheet = _drawing.LayerAt(place, isSheet: true);
        int gap = _drawing.Bands.FindIndex(band => Generatrix.Foot(place, band.Low, band.High).Distance < _tolerance);
        return (left, right) switch
        {
            (Drawing.InMetal, Drawing.InMetal) => null,
            (Drawing.InMetal, _) => new(left, right, onLeft, IsMetal: true, gap),
            (_, Drawing.InMetal) => new(left, right, onRight, IsMetal: true, gap),
            _ when sheet > Math.Min(onLeft, onRight) => new(left, right, sheet, IsMetal: true, gap),
            _ => left == right ? null : new(left, right, Math.Max(onLeft, onRight), IsMetal: false, -1),
        };
    }

    private int Corner(Complex place)
    {
        int known = Corners.FindIndex(corner => (corner - place).Magnitude < 3 * _tolerance);
        if (known < 0)
        {
            Corners.Add(place.Real < _tolerance ? new(0, place.Imaginary) : place);
        }

        return known < 0 ? Corners.Count - 1 : known;
    }
}
