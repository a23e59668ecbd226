using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>
/// Chooses the designs of a topology optimisation, one after another. Its variables are blurred over the least feature,
/// and pressed towards 0 and 1 by a tanh that is made sharper in stages. The last quarter of the designs are painted with
/// a brush of the least feature instead, so they can be made as they are, and the best of them is the result.
/// </summary>
internal sealed class TopologySearch
{
    private const int DefaultPixelsInFeature = 3;

    /// <summary>The standard deviation of the blur, in least features.</summary>
    private const double Blur = 0.5;

    /// <summary>The most pixels times those of the brush's box. Painting takes some steps for each.</summary>
    private const double MostPainting = 2e9;

    /// <summary>The sharpness by which the gradient of a painted design is gathered onto its outline.</summary>
    private const double OutlineSharpness = 8;

    /// <summary>The least move of the variables between painted designs, and its growth until a pixel changes.</summary>
    private const double LeastMove = 0.01,
        MoveGrowth = 1.3;

    /// <summary>The share of the earlier gradients that a move keeps, which carries it past one pixel's change.</summary>
    private const double Momentum = 0.5;

    private static readonly double[] Sharpnesses = [4, 8, 16, 32];

    private readonly DensityFilter _filter;
    private readonly FeatureBrush _brush;
    private readonly BoxedDescent _descent;
    private readonly int _iterations;
    private readonly int _grey;

    /// <summary>The variables and the recent gradients of the painted designs.</summary>
    private double[] _variables;
    private double[] _drift;
    private int _done;
    private double _least = double.PositiveInfinity;

    /// <exception cref="BadInputException">The least feature does not suit the region.</exception>
    public TopologySearch(Problem problem, DesignPixels pixels)
    {
        var design = DesignSettings.Of(problem);
        int[] mirrors =
        [
            .. Enumerable.Range(0, 3).Where(axis => design.Mirror.Contains(axis) || problem.Domain.Symmetry[axis] is not null),
        ];
        MinFeature = FeatureOf(design, pixels);
        _filter = new(pixels, Blur * MinFeature, mirrors);
        _brush = new(pixels, MinFeature, mirrors);
        _descent = new(pixels.StartOf(design));
        (_iterations, _grey) = (design.Iterations, design.Iterations * 3 / 4);
        (_variables, _drift, Best) = (new double[pixels.Count], new double[pixels.Count], new double[pixels.Count]);
        Density = NextDensity();
    }

    /// <summary>In metres.</summary>
    public double MinFeature { get; }

    public bool IsOver => _done == _iterations;

    /// <summary>The design to solve next.</summary>
    public double[] Density { get; private set; }

    /// <summary>That of the tanh for it, or infinity if it is painted.</summary>
    public double Sharpness => SharpnessAt(_done);

    /// <summary>The last design leads to no other.</summary>
    public bool NeedsGradient => _done + 1 < _iterations;

    /// <summary>The painted design with the lowest objective so far.</summary>
    public double[] Best { get; private set; }

    /// <summary>Takes what solving the <see cref="Density"/> gave, and chooses the next.</summary>
    public void Tell(double objective, double[] gradient)
    {
        bool isPainted = _done >= _grey;
        if (isPainted && objective < _least)
        {
            (_least, Best) = (objective, [.. Density]);
        }

        if (!NeedsGradient)
        {
            _done++;
            return;
        }

        if (isPainted)
        {
            _done++;
            Density = Repainted(gradient);
            return;
        }

        _descent.Tell(objective, Backwards(gradient, _descent.Trial, Sharpness));
        if (Sharpness != SharpnessAt(++_done))
        {
            _descent.BeginAgain();
        }

        Density = NextDensity();
    }

    public void Keep(Archive archive)
    {
        archive.Fixed(Density.Length, "the design has another number of pixels");
        (_done, _least) = archive.Value((_done, _least));
        _descent.Keep(archive);
        Array.ForEach([_variables, _drift, Density, Best], values => archive.Values<double>(values));
    }

    /// <summary>The smooth step that takes 0, ½ and 1 to themselves.</summary>
    private static double Projected(double value, double sharpness) =>
        Math.Clamp(0.5 + Math.Tanh(sharpness * (value - 0.5)) / (2 * Math.Tanh(sharpness / 2)), 0, 1);

    private static double Slope(double value, double sharpness) =>
        sharpness / Math.Pow(Math.Cosh(sharpness * (value - 0.5)), 2) / (2 * Math.Tanh(sharpness / 2));

    private static double FeatureOf(DesignSettings design, DesignPixels pixels)
    {
        int[] varying = [.. Enumerable.Range(0, 3).Where(axis => pixels.Counts[axis] > 1).DefaultIfEmpty()];
        double longest = varying.Max(axis => pixels.Region.Size[axis]);
        double feature = design.MinFeature ?? Math.Min(longest, DefaultPixelsInFeature * varying.Max(axis => pixels.Size[axis]));
        double painting = varying.Aggregate((double)pixels.Count, (product, axis) => product * FeatureBrush.Span(pixels, feature, axis));
        string? fault =
            feature > longest ? $"min_feature is more than the design region's {Si.Metres(longest)}. Check its unit."
            : painting > MostPainting ? "The design's pixels times those of its least feature pass the limit of 2e9. Give it a larger pixel."
            : null;
        return fault is null ? feature : throw new BadInputException(design.Where("min_feature"), fault);
    }

    private double SharpnessAt(int iteration) =>
        iteration < _grey ? Sharpnesses[iteration * Sharpnesses.Length / _grey] : double.PositiveInfinity;

    private double[] NextDensity()
    {
        if (_done < _grey)
        {
            return Array.ConvertAll(_filter.Apply(_descent.Trial), value => Projected(value, Sharpness));
        }

        _variables = [.. _descent.Best];
        return Painted(_variables);
    }

    private double[] Painted(double[] variables) =>
        BrushPainter.Paint(_brush, Array.ConvertAll(_filter.Apply(variables), value => value - 0.5));

    /// <summary>From the gradient by the densities to that by the variables.</summary>
    private double[] Backwards(double[] gradient, double[] variables, double sharpness) =>
        _filter.Apply([.. _filter.Apply(variables).Zip(gradient, (value, slope) => Slope(value, sharpness) * slope)]);

    /// <summary>Moves the variables downhill just far enough to change the painted design.</summary>
    private double[] Repainted(double[] gradient)
    {
        _drift = [.. Backwards(gradient, _variables, OutlineSharpness).Zip(_drift, (now, before) => now + Momentum * before)];
        double steepest = _drift.Max(Math.Abs);
        for (double move = LeastMove; move < 1 && steepest > 0; move *= MoveGrowth)
        {
            double[] moved = [.. _variables.Zip(_drift, (at, slope) => Math.Clamp(at - move * slope / steepest, 0, 1))];
            double[] painted = Painted(moved);
            if (!painted.AsSpan().SequenceEqual(Density))
            {
                _variables = moved;
                return painted;
            }
        }

        return Density;
    }
}
