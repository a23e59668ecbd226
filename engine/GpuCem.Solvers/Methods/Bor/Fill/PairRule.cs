using System.Collections.Concurrent;
using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Bor;

/// <summary>Takes a point on the test panel, one on the source panel, and their weight.</summary>
internal delegate void PairPoint(double test, double source, double weight);

/// <summary>
/// The quadrature over two panels. Parts that are close are halved until they are apart, touch at an end or are the
/// same. The last two are integrated in coordinates that put the singularity at the end of one graded rule.
/// </summary>
/// <param name="wavenumber">The magnitude of the largest that the rule is to serve.</param>
internal sealed class PairRule(Panel[] panels, int order, double wavenumber)
{
    /// <summary>Parts are apart, and far apart, at these distances over the longer one's length.</summary>
    private const double Apart = 0.7,
        Far = 2.5;

    /// <summary>
    /// The share of a panel below which a part is not halved for the sake of the axis, or of anything.
    /// </summary>
    private const double FinestAtAxis = 1.0 / 32,
        Finest = 1e-7;

    private static readonly ConcurrentDictionary<int, (double X, double Weight)[]> Rules = new();

    /// <summary>Gauss's rule from 0 to 1.</summary>
    public static (double X, double Weight)[] Gauss(int count) =>
        Rules.GetOrAdd(count, _ =>
            new GaussLegendreRule(0, 1, count) is var rule ? [.. rule.Abscissas.Zip(rule.Weights)] : []
        );

    public void Over(int test, int source, PairPoint take) => Over(Part(test, -1, 1), Part(source, -1, 1), take);

    /// <summary>From 0 to 1, for a logarithm at 0 that turns into an inverse beyond some scale.</summary>
    private static IEnumerable<(double X, double Weight)> Graded(int count, double scale, int power)
    {
        const double Ratio = 0.25;
        double top = 1;
        for (int points = count + 1; top > Math.Clamp(scale, Finest, Ratio); top *= Ratio, points = 6)
        {
            foreach (var (x, weight) in Gauss(points))
            {
                yield return (top * double.Lerp(Ratio, 1, x), top * (1 - Ratio) * weight);
            }
        }

        foreach (var (x, weight) in Gauss(2 * power + 3))
        {
            yield return (top * Math.Pow(x, power), top * power * Math.Pow(x, power - 1) * weight);
        }
    }

    private static double Distance(Span a, Span b) =>
        Math.Min(
            Math.Min(Generatrix.Foot(a.From, b.From, b.To).Distance, Generatrix.Foot(a.To, b.From, b.To).Distance),
            Math.Min(Generatrix.Foot(b.From, a.From, a.To).Distance, Generatrix.Foot(b.To, a.From, a.To).Distance)
        );

    private Span Part(int panel, double low, double high) =>
        new(panel, low, high, panels[panel].At(low), panels[panel].At(high));

    private (Span, Span) Halves(Span part) =>
        (
            Part(part.Panel, part.Low, (part.Low + part.High) / 2),
            Part(part.Panel, (part.Low + part.High) / 2, part.High)
        );

    /// <summary>Gauss points for a part. On a small one the functions are nearly of low degree.</summary>
    private int Count(Span part, int extra) =>
        Math.Max(4, (part.Share > 0.2 ? order : Math.Min(order, 2)) + 2) + extra + (int)(wavenumber * part.Length / 4);

    private void Over(Span a, Span b, PairPoint take)
    {
        if (a == b)
        {
            Same(a, take);
            return;
        }

        double longer = Math.Max(a.Length, b.Length),
            distance = Distance(a, b);
        bool isFinest = (a.Length > b.Length ? a : b).Share < Finest;
        if (distance >= Apart * longer || isFinest)
        {
            Separate(a, b, distance >= Far * longer ? 0 : 1, take);
        }
        else if (longer <= 2.1 * Math.Min(a.Length, b.Length) && Joint(a, b) is var (first, second))
        {
            Touching(first, second, take);
        }
        else
        {
            var (one, other) = Halves(a.Length > b.Length ? a : b);
            Over(a.Length > b.Length ? one : a, a.Length > b.Length ? b : one, take);
            Over(a.Length > b.Length ? other : a, a.Length > b.Length ? b : other, take);
        }
    }

    /// <summary>Two parts that share just one end, both turned to start from it.</summary>
    private (Span, Span)? Joint(Span a, Span b)
    {
        int? Node(Span part) =>
            part.Low == -1 ? panels[part.Panel].Start
            : part.Low == 1 ? panels[part.Panel].End
            : null;
        var (joint, joints) = ((a, b), 0);
        for (int ends = 0; ends < 4; ends++)
        {
            var (one, other) = (ends < 2 ? a : a.Reversed, ends % 2 == 0 ? b : b.Reversed);
            if (one.Panel == other.Panel ? one.Low == other.Low : Node(one) is { } node && node == Node(other))
            {
                (joint, joints) = ((one, other), joints + 1);
            }
        }

        return joints == 1 ? joint : null;
    }

    private void Separate(Span a, Span b, int extra, PairPoint take)
    {
        var sources = Gauss(Count(b, extra));
        foreach (var (x, weight) in Gauss(Count(a, extra)))
        {
            foreach (var (y, other) in sources)
            {
                take(a.At(x), b.At(y), 4 * a.Share * b.Share * weight * other);
            }
        }
    }

    private void Same(Span part, PairPoint take)
    {
        var (inner, outer) = (Math.Min(part.From.Real, part.To.Real), Math.Max(part.From.Real, part.To.Real));
        if (outer > 3 * inner && part.Share > FinestAtAxis)
        {
            var (low, high) = Halves(part);
            Array.ForEach([(low, low), (low, high), (high, low), (high, high)], ((Span A, Span B) pair) =>
                Over(pair.A, pair.B, take)
            );
            return;
        }

        int count = Count(part, 1);
        foreach (var (apart, weight) in Graded(count, outer / part.Length, power: 4))
        {
            foreach (var (x, along) in Gauss(count))
            {
                double early = (1 - apart) * x,
                    both = 4 * part.Share * part.Share * weight * along * (1 - apart);
                take(part.At(early + apart), part.At(early), both);
                take(part.At(early), part.At(early + apart), both);
            }
        }
    }

    /// <summary>
    /// Duffy's two triangles. In a narrow wedge the sides are close all along, and so the fan is divided.
    /// </summary>
    private void Touching(Span a, Span b, PairPoint take)
    {
        const int MostFans = 16;
        double angle = Math.Abs(((a.To - a.From) / (b.To - b.From)).Phase);
        int count = Math.Max(Count(a, 1), Count(b, 1)),
            fans = (int)Math.Min(MostFans, Math.Ceiling(1.4 / angle));
        double radius = Math.Max(a.From.Real, Math.Min(a.To.Real, b.To.Real));
        foreach (var (reach, weight) in Graded(count, radius / a.Length, power: 2))
        {
            for (int fan = 0; fan < fans; fan++)
            {
                foreach (var (x, across) in Gauss(count))
                {
                    double part = reach * (fan + x) / fans,
                        both = 4 * a.Share * b.Share * weight * across * reach / fans;
                    take(a.At(reach), b.At(part), both);
                    take(a.At(part), b.At(reach), both);
                }
            }
        }
    }

    /// <summary>The part of a panel between two values of ξ, and its ends.</summary>
    private readonly record struct Span(int Panel, double Low, double High, Complex From, Complex To)
    {
        public double Length => (To - From).Magnitude;

        public double Share => Math.Abs(High - Low) / 2;

        public Span Reversed => new(Panel, High, Low, To, From);

        public double At(double share) => Low + share * (High - Low);
    }
}
