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

    /// <summary>From a start, and from the best of some points spread over the box.</summary>
    public static double[] InBox(Func<double[], double> function, double[] start, double[] low, double[] high)
    {
        double[] Placed(double[] shares) => [.. shares.Select((share, i) => double.Lerp(low[i], high[i], share))];
        double Of(double[] shares) =>
            function(Placed(shares)) is var value && double.IsNaN(value) ? double.MaxValue : value;
        double[] first = [.. start.Select((value, i) => (value - low[i]) / (high[i] - low[i]))];
        double[] scattered = Enumerable
            .Range(1, 100 + 20 * start.Length)
            .Select(index => Spread(index, start.Length))
            .MinBy(Of)!;
        var ends = new[] { first, scattered }.Select(new QuasiNewton(Of).From);
        return Placed(ends.Prepend(first).MinBy(Of)!);
    }

    /// <summary>
    /// A point of the unit box, from a sequence that fills it evenly: the multiples of the primes' roots.
    /// </summary>
    public static double[] Spread(int index, int dimensions) =>
        [
            .. Enumerable
                .Range(2, int.MaxValue - 2)
                .Where(number => Enumerable.Range(2, number - 2).All(factor => number % factor > 0))
                .Take(dimensions)
                .Select(prime => (0.5 + index * Math.Sqrt(prime)) % 1),
        ];
}
