namespace GpuCem.Engine;

/// <summary>Minima of functions that cost next to nothing, and need not be smooth.</summary>
internal static class Minimum
{
    /// <summary>By golden sections.</summary>
    public static double OnLine(Func<double, double> function, double low, double high)
    {
        const double Golden = 0.3819660112501051;
        for (int round = 0; round < 40; round++)
        {
            var (left, right) = (double.Lerp(low, high, Golden), double.Lerp(high, low, Golden));
            (low, high) = function(left) <= function(right) ? (low, right) : (left, high);
        }

        return (low + high) / 2;
    }

    /// <summary>By Nelder and Mead's simplex, from a start and from the best of some points spread over the box.</summary>
    public static double[] InBox(Func<double[], double> function, double[] start, double[] low, double[] high)
    {
        double[] Placed(double[] shares) => [.. shares.Select((share, i) => double.Lerp(low[i], high[i], share))];
        double Of(double[] shares) => function(Placed(shares)) is var value && double.IsNaN(value) ? double.MaxValue : value;
        double[] first = [.. start.Select((value, i) => (value - low[i]) / (high[i] - low[i]))];
        double[] scattered = Enumerable.Range(1, 100 + 20 * start.Length).Select(index => Spread(index, start.Length)).MinBy(Of)!;
        double[] best = new[] { first, scattered }.Select(from => Simplex(Of, from, 0.1)).MinBy(Of)!;
        return Placed(Simplex(Of, best, 0.02));
    }

    /// <summary>A point of the unit box, from a sequence that fills it evenly: the multiples of the primes' roots.</summary>
    public static double[] Spread(int index, int dimensions) =>
        [
            .. Enumerable
                .Range(2, int.MaxValue - 2)
                .Where(number => Enumerable.Range(2, number - 2).All(factor => number % factor > 0))
                .Take(dimensions)
                .Select(prime => (0.5 + index * Math.Sqrt(prime)) % 1),
        ];

    private static double[] Simplex(Func<double[], double> function, double[] start, double size)
    {
        (double[] Point, double Value) Corner(IEnumerable<double> point)
        {
            double[] inside = [.. point.Select(share => Math.Clamp(share, 0, 1))];
            return (inside, function(inside));
        }

        var corners = start
            .Select((own, axis) => Corner(start.Select((share, i) => i == axis ? own + (own > 0.5 ? -size : size) : share)))
            .Prepend(Corner(start))
            .ToList();
        for (int round = 0; round < 100 * (start.Length + 1); round++)
        {
            corners = [.. corners.OrderBy(corner => corner.Value)];
            var (best, worst) = (corners[0], corners[^1]);
            if (corners.TrueForAll(corner => DesignSpace.Distance(corner.Point, best.Point) < 1e-6))
            {
                break;
            }

            double[] centre = [.. start.Select((_, i) => corners.SkipLast(1).Average(corner => corner.Point[i]))];
            (double[] Point, double Value) Beyond(double reach) =>
                Corner(centre.Zip(worst.Point, (middle, away) => middle + reach * (middle - away)));
            var next = Beyond(1);
            next =
                next.Value < best.Value ? new[] { next, Beyond(2) }.MinBy(corner => corner.Value)
                : next.Value < corners[^2].Value ? next
                : Beyond(next.Value < worst.Value ? 0.5 : -0.5);
            corners =
                next.Value < worst.Value
                    ? [.. corners.SkipLast(1), next]
                    : corners.ConvertAll(corner => Corner(corner.Point.Zip(best.Point, (own, to) => (own + to) / 2)));
        }

        return corners.MinBy(corner => corner.Value).Point;
    }
}
