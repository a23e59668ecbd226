using GpuCem.Formats;
using GpuCem.Tests.Examples;
using static GpuCem.Tests.Surveys.ExactRod;

namespace GpuCem.Tests.Surveys;

public sealed class InversionTests
{
    internal const string Rod = """
        length_unit = "mm"
        invert = { frequency = "1 GHz", min = [-80, -80], max = [80, 80], pixels = [10, 10], transmitters = 5, receivers = 16 }
        mesh = { cell = 8, uniform = true }
        materials = { wax = { epsilon = 1.5 } }
        objects = [{ shape = "cylinder", from = [20, -10, 0], to = [20, -10, 9], radius = 45, material = "wax" }]
        """;

    private static readonly ExactRod Wax = new((0.025, -0.035, 0), 0.05, new(1.6, -0.2));

    private static readonly Transmitter[] Waves =
    [
        .. Enumerable.Range(0, 8).Select(i => Transmitter.PlaneWave(45 * i + 10)),
    ];

    private static readonly Transmitter[] Lines = [.. Ring(8, 0.22).Select(at => Transmitter.LineCurrent(at.X, at.Y))];

    private static readonly InversionSettings Square = new()
    {
        Frequency = Frequency,
        Region = new((-0.1, -0.11, 0), (0.11, 0.07, 0)),
        Pixels = (14, 12),
    };

    /// <summary>The paper's first body is a sine along x times a sine along y. The fields are FDTD's.</summary>
    [SkippableFact]
    [Trait("Tier", "Long")]
    public void ThePapersBodyIsFoundFromFdtdsFields()
    {
        Needs.Time();
        const int Tiles = 20;
        const double Side = Wavelength / 2 / Tiles;
        Body Tile(int i, int j)
        {
            double share = double.SinPi((i + 0.5) / Tiles) * double.SinPi((j + 0.5) / Tiles);
            var corner = Side * new Vec3(i - Tiles / 2, j - Tiles / 2, 0);
            var material = (Wax with { Permittivity = 1 + share * new Complex(2, -1) }).Body.Material;
            return new($"tile {i} {j}", new Box(corner, corner + (Side, Side, 1)), material with { Name = $"{i} {j}" });
        }

        var settings = new InversionSettings
        {
            Frequency = Frequency,
            Region = Box.Around(default(Vec3)).Grown(0.375 * Wavelength),
            Noise = 0.125,
        };
        Body[] tiles = [.. Enumerable.Range(0, Tiles * Tiles).Select(n => Tile(n % Tiles, n / Tiles))];
        var first = Invert(
            settings with
            {
                Transmitters = [.. Enumerable.Range(0, 16).Select(i => Transmitter.PlaneWave(22.5 * i))],
                Receivers = Ring(32, Wavelength),
            },
            tiles
        );
        var again = settings with { Data = first.Data };
        double[] errors =
        [
            first.Error,
            .. Enumerable.Range(2, 4).Select(seed => Invert(again with { Seed = seed }, tiles).Error),
        ];
        double identity = Invert(again with { Penalty = Penalty.Identity }, tiles).Error;
        Measure.AtMost(19, 100 * errors.Min(), "least error of five seeds in percent");
        Measure.AtMost(19, 100 * errors.Max(), "largest error of five seeds in percent");
        Measure.Between(100 * first.Error, 30, 100 * identity, "error with the identity in percent");
        Measure.AtMost(16, 100 * Invert(again with { Noise = 0 }, tiles).Error, "error without noise in percent");

        double Percent(InversionSettings other) => 100 * Invert(other, tiles).Error;
        InversionSettings Within(double half) =>
            again with
            {
                Region = Box.Around(default(Vec3)).Grown(half * Wavelength),
            };
        InversionSettings Every(int wave, int receiver) =>
            again with
            {
                Data = [.. first.Data.Where((_, i) => i / 32 % wave == 0 && i % receiver == 0)],
            };
        Measure.AtMost(19, Percent(Within(0.25)), "error in a tight region in percent");
        Measure.AtMost(25, Percent(Within(0.5)), "error in a wide region in percent");
        Measure.AtMost(40, Percent(again with { Noise = 0.5 }), "error with noise of a half in percent");
        Measure.AtMost(25, Percent(Every(2, 2)), "error with 8 by 16 antennas in percent");
        Measure.AtMost(40, Percent(Every(4, 4)), "error with 4 by 8 antennas in percent");
    }

    [SkippableFact]
    [Example("born_inversion")]
    public void TheExampleIsFoundAndItsFieldsCanBeReadAgain()
    {
        Needs.Time();
        using var scratch = new Scratch();
        string path = Engine.Examples.Write("born_inversion", scratch.Folder);
        var outcome = Scratch.Command("invert", path, "--out", scratch["out"], "--device", "cpu", "--threads", "1");
        Assert.True(outcome.Status == 0 && !outcome.Error.Contains("warning"), outcome.Error);
        var tables = ResultsFile
            .Read(scratch["out/results.h5"])["inversion"]
            .ToDictionary(each => each.Name, each => each.Values);
        Measure.AtMost(19, 100 * ((double[])tables["error"])[^1], "error in percent");
        Measure.Between(0.12, 0.14, ((double[])tables["misfit"])[^1], "misfit");
        Assert.True(File.Exists(scratch["out/plots/l_curve.png"]));

        var again = Cpu.Run(CaseFile.Load(path, "invert.file=out/scattered.csv")).Get<InversionResult>("inversion");
        Assert.Equal(tables["contrast"], again.Contrast);
    }

    /// <summary>
    /// The model is also moved forty wavelengths from the origin, which a plane wave's phase refers to.
    /// </summary>
    [SkippableTheory]
    [InlineData(false, 0)]
    [InlineData(false, 12)]
    [InlineData(true, 12)]
    public void FdtdsFieldsAreThoseOfTheSeries(bool hasLines, double metres)
    {
        Needs.Time();
        Vec3 shift = (0.8 * metres, -0.6 * metres, 0);
        var rod = Wax with { Centre = Wax.Centre + shift };
        var found = Invert(
            Square with
            {
                Region = new(Square.Region.Min + shift, Square.Region.Max + shift),
                Transmitters = hasLines
                    ? [.. Lines[..2].Select(line => line with { At = line.At + shift })]
                    : Waves[..2],
                Receivers = [.. Ring(16, 0.2).Select(at => at + shift)],
                MaxIterations = 1,
            },
            rod.Body
        );
        var exact = found.Data.Select(each => rod.Scattered(each.Transmitter, each.Receiver));
        Measure.AtMost(
            2,
            100 * Tables.Difference(found.Measured, exact),
            $"lines {hasLines}, {metres} m: error in percent"
        );
    }

    /// <summary>
    /// No linear step explains clean data down to white noise, which must not drive the weight to nothing.
    /// </summary>
    [Theory]
    [InlineData(false, Penalty.Laplacian)]
    [InlineData(true, Penalty.Identity)]
    public void ARodIsFoundInItsPlaceFromExactFields(bool hasLines, Penalty penalty)
    {
        var results = Solve(
            Square with
            {
                Data = Wax.Fields(hasLines ? Lines : Waves, Ring(24, 0.25)),
                Penalty = penalty,
            },
            Wax.Body
        );
        var found = results.Get<InversionResult>("inversion");
        Complex Moment(Func<int, int, double> weight) =>
            Arrays.Of(12, 14, (j, i) => weight(j, i) * found.Contrast[j, i]).Cast<Complex>().Aggregate(Complex.Add);
        var whole = Moment((_, _) => 1);
        Vec3 centre = ((Moment((_, i) => found.X[i]) / whole).Real, (Moment((j, _) => found.Y[j]) / whole).Real, 0);
        var exact = (Wax.Permittivity - 1) * Math.PI * Wax.Radius * Wax.Radius;
        Measure.AtMost(0.1, (whole * 0.015 * 0.015 / exact - 1).Magnitude, "error of the contrast's integral");
        Measure.AtMost(0.005, (centre - Wax.Centre).Length, "error of its centre");
        Measure.AtMost(0.4, found.Error, "error of the contrast, whose edge is sharp");
        Assert.Empty(results.Summary.Warnings);
    }

    [Fact]
    public void ShuffledFieldsInAnInstrumentsUnitGiveTheSameContrast()
    {
        var fields = Wax.Fields(Lines, Ring(24, 0.25)).Where((_, index) => index % 7 > 0).ToArray();
        Complex Gain(Transmitter each) => Complex.FromPolarCoordinates(1e-6 * (1 + each.At.X), 9 * each.At.Y);
        var raw = Array.ConvertAll(fields, each =>
            each with
            {
                Value = Gain(each.Transmitter) * each.Value,
                Incident = Gain(each.Transmitter) * Incident(each.Transmitter, each.Receiver),
            }
        );
        new Random(1).Shuffle(raw);
        var (plain, measured) = (Invert(Square with { Data = fields }), Invert(Square with { Data = raw }));
        Measure.AtMost(
            1e-4,
            Tables.Difference(measured.Contrast.Cast<Complex>(), plain.Contrast.Cast<Complex>()),
            "difference"
        );
    }

    [Fact]
    public void FieldsThatCannotBeRightAreWarnedOf()
    {
        var fields = Wax.Fields(Waves, Ring(24, 0.25));
        string Warnings(Func<ScatteredField, ScatteredField> spoil, double noise = 0) =>
            string.Join(
                ' ',
                Solve(
                    Square with
                    {
                        Data = [.. fields.Select(spoil)],
                        Noise = noise,
                        MaxIterations = 8,
                    }
                ).Summary.Warnings
            );
        Assert.Contains("conjugate = true", Warnings(each => each with { Value = Complex.Conjugate(each.Value) }));
        Assert.Contains("white noise", Warnings(each => each, noise: 10));
        Assert.Contains(
            "that is not noise",
            Warnings(each => each with { Value = each.Value * (each.Receiver.Y > 0 ? 1 : 0.2) })
        );
        Assert.Contains(
            "Raise max_iterations",
            Solve(Square with { Data = fields, MaxIterations = 1 }).Summary.Warnings[0]
        );
    }

    /// <summary>Its contrast grows without bound, until a step is too small a share of it to count.</summary>
    [Fact]
    public void ABodyThatIsTooDenseEndsAsDivergedWithTheBestContrast()
    {
        var dense = Square with { Data = (Wax with { Permittivity = 20 }).Fields(Waves, Ring(24, 0.25)) };
        var failure = Assert.Throws<RunFailedException>(() => Solve(dense));
        Assert.Equal(Failure.Diverged, failure.Failure);
        var best = failure.Partial.Get<InversionResult>("inversion");
        Assert.Equal(best.Steps.Min(step => step.Misfit), best.Steps[best.Kept].Misfit);
    }

    /// <summary>The manual's limit. The rods delay a wave by 0.21 and 0.37 of a period.</summary>
    [SkippableFact]
    public void ARodIsFoundUpToADelayOfAboutAQuarterPeriod()
    {
        Needs.Time();
        InversionResult Found(double permittivity)
        {
            var rod = new ExactRod((0.005, -0.02, 0), Wavelength / 4, permittivity);
            return Invert(Square with { Data = rod.Fields(Waves, Ring(24, 0.25)), Noise = 0.05 }, rod.Body);
        }

        Measure.AtMost(40, 100 * Found(2).Error, "error in percent");
        Assert.Equal(Failure.Diverged, Assert.Throws<RunFailedException>(() => Found(3)).Failure);
    }

    [Fact]
    public void NoErrorBarAndNoOtherMethodIsPretended()
    {
        using var scratch = new Scratch();
        var outcome = Scratch.Command("converge", scratch.Write("rod.toml", Rod), "--out", scratch["out"]);
        Assert.True(outcome.Status == 2 && outcome.Error.Contains("no error bar"), outcome.Error);

        var given = new Problem { Methods = [Square with { Data = Wax.Fields(Waves, Ring(8, 0.25)) }] };
        Assert.Contains("solve nothing", Cpu.Refusal(given with { Solver = given.Solver with { Method = "mom" } }));
    }

    [Theory]
    [InlineData("5 transmitters", 0.5)]
    [InlineData("inversion", 0.08)]
    public void AnInterruptedInversionContinues(string stage, double share)
    {
        var problem = CaseFile.Parse(Rod, "case.toml");
        var (resumed, first) = Tables.Resumed(problem, progress =>
            progress.Stage == stage && progress.Fraction > share
        );
        Tables.AssertSame(Simulation.Run(problem, Cpu.Options with { Device = "cpu,cpu" }), resumed);
        Assert.True(first.Stage == stage && first.Fraction > share / 2, first.ToString());
    }

    [SkippableFact]
    public void IlgpuGivesTheSameContrast()
    {
        Needs.Time();
        var settings = Square with { Data = Wax.Fields(Waves[..2], Ring(8, 0.25)), Pixels = (5, 4), MaxIterations = 2 };
        var other = Simulation.Run(new() { Methods = [settings] }, Cpu.Options with { Device = "reference" });
        var contrast = other.Get<InversionResult>("inversion").Contrast.Cast<Complex>();
        Measure.AtMost(1e-4, Tables.Difference(contrast, Invert(settings).Contrast.Cast<Complex>()), "difference");
    }

    [Theory]
    [InlineData("must be above min", "invert.max=[-90, 80]")]
    [InlineData("frequency must be above zero", "invert.frequency=0")]
    [InlineData("the limit is 16384", "invert.pixels=[200, 200]")]
    [InlineData("nearly square", "invert.pixels=[30, 10]")]
    [InlineData("must lie outside the region", "invert.receiver_radius=90")]
    [InlineData("no fields to invert", "objects=[]")]
    [InlineData("its own transmitters", "sources=[{type=\"dipole\",at=[0,0,0],direction=\"z\"}]")]
    [InlineData("runs that make an inversion's fields", "solver.method=fem")]
    [InlineData("Remove [ground]", "ground.type=perfect")]
    [InlineData("no meaning without file", "invert.conjugate=true")]
    public void MistakesAreExplained(string message, string setting) =>
        Assert.Contains(
            message,
            Assert.Throws<BadInputException>(() => Cpu.Check(CaseFile.Parse(Rod, "case.toml", setting))).Message
        );

    private static Results Solve(InversionSettings settings, params Body[] objects) =>
        Cpu.Run(new Problem { Objects = objects, Methods = [settings] });

    private static InversionResult Invert(InversionSettings settings, params Body[] objects) =>
        Solve(settings, objects).Get<InversionResult>("inversion");
}
