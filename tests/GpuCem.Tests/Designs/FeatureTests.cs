using GpuCem.Engine;

namespace GpuCem.Tests.Designs;

/// <summary>The blur, the penalty and the brush that keep a design to its least feature.</summary>
public class FeatureTests
{
    /// <summary>
    /// The pixels that lie in no ball of some pixels' width which is all of their own kind. A ball may hang over a face
    /// by half its width.
    /// </summary>
    internal static int TooNarrow(DesignPixels pixels, double[] density, int width)
    {
        int[] spans = [.. pixels.Counts.Select(count => Math.Min(count, width))];
        IEnumerable<int> Corners(int axis) =>
            pixels.Periodic.Contains(axis)
                ? Enumerable.Range(0, pixels.Counts[axis])
                : Enumerable.Range(-(spans[axis] / 2), pixels.Counts[axis] - spans[axis] + 1 + spans[axis] / 2 * 2);
        IEnumerable<(int Index, double Squared)> Across(int axis, int corner) =>
            from i in Enumerable.Range(0, spans[axis])
            let index = pixels.Periodic.Contains(axis) ? (corner + i) % pixels.Counts[axis] : corner + i
            where index >= 0 && index < pixels.Counts[axis]
            select (index * pixels.Stride(axis), Math.Pow((i + 0.5) / spans[axis] - 0.5, 2));
        var balls =
            from i in Corners(0)
            from j in Corners(1)
            from k in Corners(2)
            select (
                from x in Across(0, i)
                from y in Across(1, j)
                from z in Across(2, k)
                where x.Squared + y.Squared + z.Squared <= 0.25
                select x.Index + y.Index + z.Index
            ).ToList();
        var pure = balls.Where(ball => ball.DistinctBy(pixel => density[pixel]).Count() == 1);
        return density.Length - pure.SelectMany(ball => ball).Distinct().Count();
    }

    [Theory]
    [InlineData(23, 18, 1, 4, -1, -1)]
    [InlineData(20, 17, 1, 5, 1, -1)]
    [InlineData(16, 21, 1, 4, 0, 0)]
    [InlineData(9, 10, 8, 3, 2, 1)]
    [InlineData(30, 2, 1, 6, -1, -1)]
    public void PaintingAndPolishingKeepToTheBrush(int nx, int ny, int nz, int width, int mirror, int periodic)
    {
        var pixels = new DesignPixels(new((0, 0, 0), (nx, ny, nz)), [nx, ny, nz])
        {
            Periodic = periodic < 0 ? [] : [periodic],
        };
        int[] mirrors = mirror < 0 ? [] : [mirror];
        var brush = new FeatureBrush(pixels, width, mirrors);
        double[] level = new DensityFilter(pixels, 1, mirrors).Apply(Noise(pixels, seed: 1));
        Assert.True(TooNarrow(pixels, [.. level.Select(value => value > 0 ? 1.0 : 0)], width) > 0);

        double[] painted = BrushPainter.Paint(brush, level);
        Assert.Equal([0, 1], painted.Distinct().Order());
        Assert.Equal(painted, BrushPainter.Paint(brush, [.. painted.Select(value => value - 0.5)]));

        var polish = new OutlinePolish(brush);
        double[] slopes = Noise(pixels, seed: 2);
        double Objective(double[] design) => design.Zip(slopes, (a, b) => a * b).Sum();
        var design = painted;
        for (int round = 0; round < 6; round++, design = polish.Next())
        {
            polish.Tell(design, Objective(design), slopes);
        }

        Assert.True(Objective(polish.Best) < Objective(painted) || ny < width);
        Assert.All([painted, polish.Best], each =>
        {
            Assert.Equal(0, TooNarrow(pixels, each, width));
            Assert.Equal(each, new DensityFilter(pixels, 1e-3, mirrors).Apply(each));
        });
    }

    [Fact]
    public void GapThatIsNearlyWideEnoughIsWidenedAndAFaintOneClosed()
    {
        var pixels = new DesignPixels(new((0, 0, 0), (40, 1, 1)), [40, 1, 1]);
        double[] level =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(i => Math.Min(0.1 * Math.Abs(i - 10) - 0.24, 0.1 * Math.Abs(i - 30) - 0.05)),
        ];
        double[] painted = BrushPainter.Paint(new(pixels, 6, []), level);
        Assert.Equal(6, painted[..20].Count(density => density == 0));
        Assert.DoesNotContain(0, painted[20..]);
    }

    [Fact]
    public void FilterIsItsOwnTranspose()
    {
        var pixels = new DesignPixels(new((0, 0, 0), (7, 10, 2)), [7, 5, 4]) { Periodic = [1] };
        var filter = new DensityFilter(pixels, 2.2, [0]);
        var (first, second) = (Noise(pixels, seed: 1), Noise(pixels, seed: 2));
        Assert.Equal(
            filter.Apply(first).Zip(second, (a, b) => a * b).Sum(),
            filter.Apply(second).Zip(first, (a, b) => a * b).Sum(),
            1e-12
        );
        Assert.Equal(first.Sum(), filter.Apply(first).Sum(), 1e-12);
    }

    [Fact]
    public void PenaltyHasItsGradientAndSparesWideBars()
    {
        var pixels = new DesignPixels(new((0, 0, 0), (60, 4, 1)), [60, 4, 1]);
        var (filter, penalty) = (new DensityFilter(pixels, 4, []), new RidgePenalty(pixels, 4));
        double[] Bar(int width) =>
            filter.Apply([.. Enumerable.Range(0, 240).Select(i => i % 60 >= 25 && i % 60 < 25 + width ? 1.0 : 0)]);
        Assert.True(penalty.Of(Bar(14)).Value < 0.02 * penalty.Of(Bar(6)).Value);

        var (at, direction) = (Bar(6), Noise(pixels, seed: 1));
        double Along(double step) => penalty.Of([.. at.Zip(direction, (a, b) => a + step * b)]).Value;
        double slope = penalty.Of(at).Gradient.Zip(direction, (a, b) => a * b).Sum();
        Assert.True(Measure.Relative(slope, (Along(1e-6) - Along(-1e-6)) / 2e-6) < 1e-5);
    }

    [Fact]
    public void DescentFindsTheLeastOfABoundedBowl()
    {
        double[] center = [0.3, -0.4, 0.8, 1.5],
            stiffness = [1, 5, 40, 200];
        var descent = new BoxedDescent([0.5, 0.5, 0.5, 0.5]);
        for (int step = 0; step < 30; step++)
        {
            double[] gradient = [.. descent.Trial.Select((at, i) => stiffness[i] * (at - center[i]))];
            descent.Tell(gradient.Select((slope, i) => slope * slope / stiffness[i] / 2).Sum(), gradient);
        }

        Assert.True(Measure.L2(descent.Best, [0.3, 0, 0.8, 1]) < 1e-3, string.Join(' ', descent.Best));
    }

    private static double[] Noise(DesignPixels pixels, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, pixels.Count).Select(_ => random.NextDouble() - 0.5)];
    }
}
