namespace GpuCem.Tests.Validation;

public class PmlTests
{
    private const double Cell = 1e-3;

    private static readonly Band Band = new(3e9, 15e9);

    private static Problem Open(int half, Band band, long steps, params Body[] objects) =>
        new()
        {
            Band = band,
            Solver = new() { Steps = steps },
            Domain = new() { Region = new Box(default, default).Grown(half * Cell) },
            Mesh = new() { Cell = Cell, Uniform = true },
            Objects = objects,
            Sources = [new Dipole((0, 0, Cell / 2), (0, 0, 1))],
            Monitors =
            [
                new Probe("face", Cell * new Vec3(8, 0, 0.5)),
                new Probe("edge", Cell * new Vec3(8, 8, 0.5)),
                new Probe("corner", Cell * new Vec3(8, 8, 7.5)),
            ],
        };

    /// <summary>The largest error at any probe, in decibels below that probe's peak.</summary>
    private static double Reflection(Results small, Results large) =>
        small
            .Items.OfType<ProbeResult>()
            .Zip(large.Items.OfType<ProbeResult>(), (a, b) =>
                20
                * Math.Log10(
                    a.E.Cast<double>().Zip(b.E.Cast<double>(), (x, y) => Math.Abs(x - y)).Max()
                        / b.E.Cast<double>().Max(Math.Abs)
                )
            )
            .Max();

    private static void AssertDecayed(DecayResult decay, double floor)
    {
        int quarter = decay.Decibels.Length / 4;
        Measure.AtMost(floor, decay.Decibels[^quarter..].Max(), "late energy in dB");
        Measure.AtMost(
            0.5,
            decay.Decibels[^quarter..].Max() - decay.Decibels[quarter..(2 * quarter)].Max(),
            "late growth in dB"
        );
    }

    [SkippableTheory]
    [InlineData("vacuum")]
    [InlineData("low band")]
    [InlineData("substrate")]
    [InlineData("dispersive")]
    public void TenCellsReflectLessThan70Decibels(string kind)
    {
        Needs.Time();
        var ground = new Box((-1, -1, -1), (1, 1, -2 * Cell));
        Body[] objects = kind switch
        {
            "substrate" => [new("ground", ground, new("substrate") { Epsilon = 4 })],
            "dispersive" =>
            [
                new(
                    "ground",
                    ground,
                    new("soil")
                    {
                        Epsilon = 2,
                        Conductivity = 0.05,
                        Poles = [new DebyePole(2, 1e-11)],
                    }
                ),
            ],
            _ => [],
        };
        var band = kind == "vacuum" ? Band : new(0.5e9, 7e9);
        long steps = kind == "vacuum" ? 400 : 700;
        var large = Open(36, band, steps, objects);
        Measure.AtMost(
            -70,
            Reflection(
                Cpu.Run(Open(10, band, steps, objects)),
                Cpu.Run(large with { Domain = large.Domain with { PmlCells = new(16) } })
            ),
            $"error in dB, {kind}"
        );
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void NothingGrowsInAHundredThousandSteps()
    {
        Needs.Time();
        var problem = Open(
            4,
            Band,
            100_000,
            new Body("slab", new Box((-1, -1, -1), (1, 1, -2 * Cell)), new("slab") { Epsilon = 4 })
        );
        AssertDecayed(Cpu.Run(problem with { Monitors = [] }).Get<DecayResult>("energy_decay"), -100);
    }

    [Fact]
    public void DifferentDepthOnEachFaceDecays()
    {
        var problem = Open(6, Band, 3000) with { Monitors = [] };
        var results = Cpu.Run(problem with { Domain = problem.Domain with { PmlCells = new(4, 17, 6, 9, 12, 5) } });
        Assert.Equal((12L + 21) * (12 + 15) * (12 + 17), results.Summary.Cells);
        AssertDecayed(results.Get<DecayResult>("energy_decay"), -100);
    }

    [SkippableFact]
    public void MetalGuideStartedFromRandomFieldsDoesNotGrow()
    {
        Needs.Time();
        // One-step kicks with no net charge fill the guide with every wavenumber that the grid has.
        var random = new Random(7);
        var kick = new SampledWaveform([0, 2e-12, 4e-12, 6e-12], [0, 1, -1, 0]);
        var results = Cpu.Run(
            new Problem
            {
                Band = new(8e9, 12e9),
                Solver = new() { Steps = 20_000 },
                Domain = new()
                {
                    Region = new(default, Cell * new Vec3(23, 10, 30)),
                    Boundaries = new(Boundary.Pec) { ZMin = Boundary.Pml, ZMax = Boundary.Pml },
                },
                Mesh = new() { Cell = Cell, Uniform = true },
                Sources =
                [
                    .. Enumerable
                        .Range(0, 200)
                        .Select(i => new Dipole(
                            Cell
                                * new Vec3(
                                    1 + 21 * random.NextDouble(),
                                    1 + 8 * random.NextDouble(),
                                    30 * random.NextDouble()
                                ),
                            Vec3.Of(_ => random.NextDouble() - 0.5)
                        )
                        {
                            IsMagnetic = i % 2 == 0,
                            Amplitude = i % 2 == 0 ? Physics.Eta0 : 1,
                            Waveform = kick,
                        }),
                ],
            }
        );
        AssertDecayed(results.Get<DecayResult>("energy_decay"), -5);
    }

    [Fact]
    public void SourceOnTheFaceOfTheLayerRadiatesAsInOpenSpace()
    {
        var dipole = new Dipole(Cell * new Vec3(-10, 0, 0), (0, 0, 1));
        var probe = Cpu.Run(Open(10, Band, 400) with { Sources = [dipole] }).Get<ProbeResult>("corner");
        Measure.AtMost(
            0.02,
            PointDipole.Errors(probe, dipole, Waveform.Covering(Band), Cell * new Vec3(8, 8, 7.5)).E,
            "L2 error"
        );
    }
}
