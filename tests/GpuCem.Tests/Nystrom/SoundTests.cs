using GpuCem.Solvers.Nystrom;
using GpuCem.Tests.Examples;
using static GpuCem.Tests.Nystrom.NystromCases;

namespace GpuCem.Tests.Nystrom;

/// <summary>Scalar scattering, its control and its compression, against the series of a sphere.</summary>
public class SoundTests
{
    private static SoundResult Solve(Problem problem) => Cpu.Run(problem).Items.OfType<SoundResult>().First();

    private static double FromSeries(SoundResult far, SphericalWaves series) =>
        Apart(far.Scattered.FarField, far.Theta.Select(series.FarField));

    [Fact]
    public void HardSphereHasFiveDigits()
    {
        var far = Solve(Heard(1, 9, new(), Ball));
        Measure.AtMost(1e-5, Measure.Relative(far.Scattered.CrossSection[0, 90, 0] / Math.PI, 0.880073), "echo");
        Measure.AtMost(1e-5, FromSeries(far, new(1)), "pattern");
    }

    /// <summary>At ka = π the inside of a soft sphere resonates, and at 2.0816 that of a hard one.</summary>
    [Theory]
    [InlineData(0, Math.PI)]
    [InlineData(0.7, Math.PI)]
    [InlineData(double.PositiveInfinity, 2.081576)]
    public void EverySurfaceConvergesAtAnInnerResonance(double impedance, double k)
    {
        double Error(int order) =>
            FromSeries(Solve(Heard(k, order, new() { Impedance = impedance }, Ball)), new(k, impedance));
        Measure.AtMost(Math.Min(1e-3, Error(5) / 10), Error(8), $"impedance {impedance}");
    }

    [Fact]
    public void NearFieldOfAMovedSphereFollowsTheSeries()
    {
        var (middle, towards) = (new Vec3(3, -2, 5), new Vec3(0.6, 0, 0.8));
        var settings = new SoundSettings { Direction = towards, Surfaces = [new("body 1", 0)] };
        Vec3[] points = [middle + 1.05 * towards, middle - 2 * towards];
        var near = Solve(
            Heard(1, 7, settings, Ball.Moved(middle)) with
            {
                Monitors = [new SoundMonitor("near") { Points = points }],
            }
        );
        var (series, phase) = (new SphericalWaves(1, 0), Complex.FromPolarCoordinates(1, -towards.Dot(middle)));
        Measure.AtMost(
            1e-4,
            Apart(near.Scattered.Pressure, [phase * series.At((0, 0, 1.05)), phase * series.At((0, 0, -2))]),
            "error"
        );
    }

    /// <summary>By the optical theorem a lossless body scatters −(4π/k)·Im of its forward field.</summary>
    [Fact]
    public void HardBoxBesideASoftSphereConservesPower()
    {
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(-1, 1, 10);
        var monitor = new SoundMonitor("far")
        {
            Theta = [0, .. rule.Abscissas.Select(cosine => 180 * double.AcosPi(cosine))],
            Phi = Spacing.Linear(0, 342, 20),
        };
        var box = new Box((1.3, -0.5, -0.5), (2.3, 0.4, 0.6));
        var problem = Heard(1.5, 6, new() { Surfaces = [new("body 1", 0)] }, Ball, box) with { Monitors = [monitor] };
        var field = Solve(problem).Scattered;
        var sections = field.CrossSection;
        double scattered = rule
            .Weights.Select((weight, i) => weight / 2 * monitor.Phi.Select((_, j) => sections[0, i + 1, j]).Average())
            .Sum();
        Measure.AtMost(
            0.01,
            Measure.Relative(scattered, -4 * Math.PI / 1.5 * field.FarField[0, 0, 0].Imaginary),
            "imbalance"
        );
    }

    [Theory]
    [InlineData(double.PositiveInfinity, null)]
    [InlineData(double.PositiveInfinity, 1e-5)]
    [InlineData(2, null)]
    [InlineData(0.3, null)]
    [InlineData(0, null)]
    public void HidingIsTheOptimumOfTheSeries(double impedance, double? compression)
    {
        var ghost = new Ghost(null) { Costs = [1, 1e-2, 1e-4], Radius = 2 };
        var problem = Heard(1.5, 7, new() { Impedance = impedance, Compression = compression }, Ball) with
        {
            Monitors = [new SoundMonitor("far") { Ghost = ghost }],
        };
        var result = Solve(problem);
        foreach (var (i, cost) in ghost.Costs.Index())
        {
            Measure.AtMost(
                0.01,
                Measure.Relative(
                    result.Ghost!.Mismatch[0, i],
                    new SphericalWaves(1.5, impedance).BestMismatch(null, 2, cost)
                ),
                $"cost {cost}"
            );
        }

        Measure.AtMost(
            1e-4,
            result.Scattered.CrossSection.Cast<double>().Max()
                / result.Ghost!.Passive.CrossSection.Cast<double>().Max(),
            "what is left"
        );
    }

    [SkippableFact]
    [Example("ghost")]
    public void GhostImprovesAsControlGetsCheaper()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("ghost"));
        var (tone, pulse) = (results.Get<SoundResult>("tone").Ghost!, results.Get<SoundResult>("pulse"));
        Assert.Empty(results.Summary.Warnings);
        foreach (var (i, cost) in tone.Cost.Index())
        {
            Measure.AtMost(i == 0 ? 1 : tone.Mismatch[0, i - 1], tone.Mismatch[0, i], $"mismatch at {cost:0e0}");
            Measure.Between(
                i == 0 ? 0 : tone.Control[0, i - 1],
                double.PositiveInfinity,
                tone.Control[0, i],
                $"control at {cost:0e0}"
            );
            double series = new SphericalWaves(1).BestMismatch(2.1, 8, cost);
            Measure.AtMost(0.05, Measure.Relative(tone.Mismatch[0, i], series), $"from the series at {cost:0e0}");
        }

        Assert.InRange(tone.Mismatch[0, 5], 0, 0.01);
        double FromGhost(SoundField field) =>
            Measure.L2(field.Signals.Cast<double>(), pulse.Ghost!.Target.Signals.Cast<double>());
        Measure.AtMost(0.1, FromGhost(pulse.Scattered) / FromGhost(pulse.Ghost!.Passive), "mismatch of the pulse");
    }

    /// <summary>On the default cells and sphere. What is left is the best that any control can do.</summary>
    [SkippableTheory]
    [InlineData(1, 2.1)]
    [InlineData(1, 4)]
    [InlineData(3, 2.1)]
    public void OtherGhostsAreDearer(double k, double shift)
    {
        Needs.Time();
        var monitor = new SoundMonitor("far") { Ghost = new((0, 0, shift)) { Costs = [1e-6] } };
        double mismatch = Solve(Heard(k, 6, new(), Ball) with { Monitors = [monitor] }).Ghost!.Mismatch[0, 0];
        double Best(double cost) => new SphericalWaves(k).BestMismatch(shift, 2 + shift, cost);
        Measure.Between(0.95 * Best(1e-6), 1.05 * Best(1e-6), mismatch, $"ka = {k}, shift {shift}");
        Measure.AtMost(mismatch, Best(1e-10), $"series at 1e-10, ka = {k}, shift {shift}");
    }

    /// <summary>The judge sums the series at frequencies of its own, which lie far closer together.</summary>
    [Fact]
    public void PulseFollowsTheSeries()
    {
        const double Width = 0.9,
            Step = 0.05;
        var (point, times) = (new Vec3(1, 0, -2), Spacing.Linear(-1, 2, 31));
        var problem = Heard(1.2, 6, new() { Waveform = new Gaussian(Width, 0) }, Ball) with
        {
            Band = new(0, 1.2),
            Monitors = [new SoundMonitor("pulse") { Points = [point], Times = times }],
        };
        var terms = Spacing
            .Linear(Step / 2, 1.5 - Step / 2, 30)
            .Select(f =>
                (
                    f,
                    Value: new SphericalWaves(f).At(point)
                        * Width
                        * Math.Sqrt(Math.PI)
                        * Math.Exp(-Math.Pow(Math.PI * f * Width, 2))
                )
            )
            .ToList();
        var exact = times.Select(time =>
            2
            * Step
            * terms.Sum(term => (term.Value * Complex.FromPolarCoordinates(1, 2 * Math.PI * term.f * time)).Real)
        );
        Measure.AtMost(2e-3, Measure.L2(Solve(problem).Scattered.Signals.Cast<double>(), exact), "error");
    }

    [Fact]
    public void CompressionTradesEntriesForError()
    {
        var dense = Solve(Heard(6, 4, new(), Ball)).Scattered.FarField.Cast<Complex>();
        var shares = new List<double>();
        foreach (double tolerance in new[] { 1e-3, 0.05 })
        {
            var results = Cpu.Run(Heard(6, 4, new() { Compression = tolerance }, Ball));
            Measure.AtMost(
                tolerance,
                Apart(results.Get<SoundResult>("far").Scattered.FarField, dense),
                $"error at {tolerance}"
            );
            shares.Add((double)results.Summary.Details["share_of_entries"]);
        }

        Assert.InRange(shares[1], 0, shares[0] / 2);
    }

    [Fact]
    public void EvenGroupHasThePapersWavelets()
    {
        const double Small = 0.44721359549996,
            Large = 1.3416407864998;
        double[][] mothers =
        [
            [1, 1, 1, 1],
            [1, -1, -1, 1],
            [-Small, Large, -Large, Small],
            [-Large, -Small, Small, Large],
        ];
        var ours = WaveletBasis.AmongCells([
            .. Enumerable.Range(0, 16).Select(n => new Cell((s, t) => (n / 4 + s, n % 4 + t, 0), Cell.Fit(1))),
        ]);
        foreach (
            var product in mothers.SelectMany(first =>
                mothers.Select(second => first.SelectMany(a => second.Select(b => a * b / 4)))
            )
        )
        {
            Assert.Equal(
                1,
                ours.EnumerateColumns().Max(wavelet => Math.Abs(wavelet.Zip(product, (a, b) => a * b).Sum())),
                1e-9
            );
        }
    }

    [Fact]
    public void MistakesAreRefused()
    {
        var usual = Heard(1, 4, new(), Ball);
        Assert.Contains("a sheet", Cpu.Refusal(Heard(1, 4, new(), new Box((0, 0, 0), (1, 1, 0)))));
        Assert.Contains("not negative", Cpu.Refusal(Heard(1, 4, new() { Impedance = -1 }, Ball)));
        Assert.Contains(
            "No object is called 'bdy 1'",
            Cpu.Refusal(Heard(1, 4, new() { Surfaces = [new("bdy 1", 0)] }, Ball))
        );
        Assert.Contains(
            "must clear the bodies",
            Cpu.Refusal(usual with { Monitors = [new SoundMonitor("far") { Ghost = new((3, 0, 0)) { Radius = 2 } }] })
        );
        Assert.Contains(
            "2000 frequencies",
            Cpu.Refusal(usual with { Monitors = [new SoundMonitor("far") { Points = [(0, 0, 3)], Times = [0, 1e6] }] })
        );
        Assert.Contains(
            "given under [sound]",
            Cpu.Refusal(usual with { Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))] })
        );
        Assert.Contains("of the type sound or ghost", Cpu.Refusal(usual with { Monitors = [] }));
        Assert.Contains("records no sound", Cpu.Refusal(usual.By("mom")));
    }
}
