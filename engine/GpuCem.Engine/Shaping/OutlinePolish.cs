using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>
/// Improves a painted design by the strokes along its outline that the gradient favours most. It turns more pixels
/// after a success, and after a failure goes back and turns fewer.
/// </summary>
internal sealed class OutlinePolish(FeatureBrush brush)
{
    /// <summary>The share of the pixels that is turned first.</summary>
    private const double FirstShare = 0.003;

    private const double Growth = 1.5;

    private double[] _gradient = new double[brush.Pixels];
    private double _least = double.PositiveInfinity;
    private double _budget = Math.Max(1, FirstShare * brush.Pixels);

    /// <summary>The design with the lowest objective so far.</summary>
    public double[] Best { get; private set; } = new double[brush.Pixels];

    /// <summary>Takes what solving a design gave. The last has no gradient.</summary>
    public void Tell(double[] design, double objective, double[]? gradient)
    {
        gradient ??= _gradient;
        if (objective < _least)
        {
            _budget *= double.IsFinite(_least) ? Growth : 1;
            (_least, Best, _gradient) = (objective, [.. design], gradient);
            return;
        }

        // The mean of the two slopes tells what turning each pixel really did.
        _gradient = [.. _gradient.Select((slope, i) => design[i] == Best[i] ? slope : (slope + gradient[i]) / 2)];
        _budget = Math.Max(1, Math.Min(_budget, design.Zip(Best, (now, best) => Math.Abs(now - best)).Sum()) / 2);
    }

    /// <summary>The design to try next, which is the best again if no turn promises anything.</summary>
    public double[] Next()
    {
        var design = new BrushedDesign(brush, Best);
        double Gain(int[] pixels) => pixels.Sum(pixel => (2 * design.Density[pixel] - 1) * _gradient[pixel]);
        var strokes =
            from stroke in design.Strokes(brush.Front)
            let pixels = design.TurnedBy(stroke.Touch, stroke.Kind)
            let gain = Gain(pixels) / pixels.Length
            where gain > 0
            orderby gain descending
            select stroke;
        int turned = 0;
        foreach (var (touch, kind) in strokes.ToList().TakeWhile(_ => turned < _budget))
        {
            int[] pixels = design.TurnedBy(touch, kind);
            turned += Gain(pixels) > 0 && design.TryTurn(pixels) ? pixels.Length : 0;
        }

        return design.Density;
    }

    public void Keep(Archive archive)
    {
        (_least, _budget) = archive.Value((_least, _budget));
        archive.Values<double>(Best);
        archive.Values<double>(_gradient);
    }
}
