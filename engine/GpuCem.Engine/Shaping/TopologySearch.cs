using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>
/// Chooses the designs of a topology optimisation, one after another. Its variables are blurred, and pressed towards 0
/// and 1 by a tanh. Stage by stage that gets sharper, and narrow features cost more. The last quarter of the designs
/// are painted with a brush of the least feature, so they can be made as they are, and the best of those is the result.
/// </summary>
internal sealed class TopologySearch
{
    private const int DefaultPixelsInFeature = 3;

    /// <summary>The most pixels times those of the brush's box. Painting takes some steps for each.</summary>
    private const double MostPainting = 2e9;

    /// <summary>The weight of the penalty is a share of what the first stage has gained, so it has no unit.</summary>
    private static readonly (double Sharpness, double Penalty)[] Stages = [(4, 0), (8, 0.03), (16, 0.1), (32, 0.3)];

    private readonly DensityFilter _filter;
    private readonly RidgePenalty _ridges;
    private readonly FeatureBrush _brush;
    private readonly BoxedDescent _descent;
    private readonly OutlinePolish _polish;
    private readonly int _iterations;

    /// <summary>The designs before the painted ones.</summary>
    private readonly int _grey;

    private int _done;

    /// <summary>The first objective, and the least of the first stage.</summary>
    private (double First, double Least) _progress;

    /// <exception cref="BadInputException">The least feature does not suit the region.</exception>
    public TopologySearch(Problem problem, DesignPixels pixels)
    {
        var design = DesignSettings.Of(problem);
        bool IsMirrored(int axis) => design.Mirror.Contains(axis) || problem.Domain.Symmetry[axis] is not null;
        int[] mirrors = [.. Enumerable.Range(0, 3).Where(IsMirrored)];
        MinFeature = FeatureOf(design, pixels);
        _filter = new(pixels, MinFeature / 2, mirrors);
        _ridges = new(pixels, MinFeature / 2);
        _brush = new(pixels, MinFeature, mirrors);
        _descent = new(pixels.StartOf(design));
        _polish = new(_brush);
        (_iterations, _grey) = (design.Iterations, design.Iterations * 3 / 4);
        Density = NextDensity();
    }

    /// <summary>In metres.</summary>
    public double MinFeature { get; }

    public bool IsOver => _done == _iterations;

    /// <summary>The design to solve next.</summary>
    public double[] Density { get; private set; }

    /// <summary>That of the tanh for it, or infinity if it is painted.</summary>
    public double Sharpness => _done < _grey ? Stage.Sharpness : double.PositiveInfinity;

    /// <summary>The last design leads to no other.</summary>
    public bool NeedsGradient => _done + 1 < _iterations;

    /// <summary>The painted design with the lowest objective so far.</summary>
    public double[] Best => _polish.Best;

    private (double Sharpness, double Penalty) Stage => Stages[_done * Stages.Length / _grey];

    /// <summary>Takes what solving the <see cref="Density"/> gave, and chooses the next.</summary>
    public void Tell(double objective, double[]? gradient)
    {
        double sharpness = Sharpness;
        if (_done < _grey)
        {
            Descend(objective, gradient!);
        }
        else
        {
            _polish.Tell(Density, objective, gradient);
        }

        _done++;
        if (Sharpness != sharpness)
        {
            _descent.BeginAgain();
        }

        Density = IsOver ? Density : NextDensity();
    }

    public void Keep(Archive archive)
    {
        archive.Fixed(Density.Length, "the design has another number of pixels");
        (_done, _progress) = archive.Value((_done, _progress));
        archive.Values<double>(Density);
        _descent.Keep(archive);
        _polish.Keep(archive);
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
        double usual = DefaultPixelsInFeature * varying.Max(axis => pixels.Size[axis]);
        double feature = design.MinFeature ?? Math.Min(longest, usual);
        double brush = varying.Aggregate(1.0, (product, axis) => product * FeatureBrush.Span(pixels, feature, axis));
        var findings = new Findings();
        findings.Require(
            feature <= longest * (1 + 1e-9),
            design.Where("min_feature"),
            $"min_feature is more than the design region's {Si.Metres(longest)}. Check its unit."
        );
        findings.Require(
            brush * pixels.Count <= MostPainting,
            design.Where("pixel"),
            "The design's pixels times those of its least feature pass the limit of 2e9. Give it a larger pixel."
        );
        findings.ThrowIfRefused();
        return feature;
    }

    private double[] NextDensity()
    {
        if (_done > _grey)
        {
            return _polish.Next();
        }

        double[] blurred = _filter.Apply(_descent.Trial);
        return _done == _grey
            ? BrushPainter.Paint(_brush, Array.ConvertAll(blurred, value => value - 0.5))
            : Array.ConvertAll(blurred, value => Projected(value, Sharpness));
    }

    /// <summary>Adds the penalty, and takes the gradient back through the tanh and the blur to the variables.</summary>
    private void Descend(double objective, double[] gradient)
    {
        _progress = _done == 0 ? (objective, objective) : _progress;
        _progress.Least = Stage == Stages[0] ? Math.Min(_progress.Least, objective) : _progress.Least;
        double weight = Stage.Penalty * (_progress.First - _progress.Least);
        double[] blurred = _filter.Apply(_descent.Trial);
        var ridges = _ridges.Of(blurred);
        double ByBlurred(double value, int i) => Slope(value, Sharpness) * gradient[i] + weight * ridges.Gradient[i];
        _descent.Tell(objective + weight * ridges.Value, _filter.Apply([.. blurred.Select(ByBlurred)]));
    }
}
