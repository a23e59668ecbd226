using GpuCem.Formats;
using static GpuCem.Tests.GuidedModes.Sections;

namespace GpuCem.Tests.GuidedModes;

/// <summary>How the modes monitor sits in a case, and what it refuses.</summary>
public class MonitorTests
{
    private const string Guide = """
        format = 1
        length_unit = "mm"
        band = ["9 GHz", "11 GHz"]

        [domain]
        min = [0, 0, 0]
        max = [20, 10, 12]
        boundary = "pec"

        [[monitors]]
        name = "guide"
        type = "modes"
        min = [0, 0, 0]
        max = [20, 10, 0]
        samples = 5

        """;

    private static readonly double Exact = Math.Sqrt(1 - Math.Pow(Physics.C0 / 10e9 / 0.04, 2));

    [Fact]
    public void ItTakesTheDomainsWallsUnderEveryMethod() =>
        Assert.All(Methods.All, method =>
            Assert.Equal(
                Exact,
                Cpu.Run(Guide, $"solver.method={method.Name}").Get<ModesResult>("guide").EffectiveIndex[0, 0].Real,
                1e-6
            )
        );

    [Fact]
    public void ItLeavesARunAsItIsAndJoinsItsResults()
    {
        var both = CaseFile.Parse(Guide, "case.toml", ["solver.steps=20", "mesh.cell=2"]) with
        {
            Sources = [new Dipole(Mm * new Vec3(8, 5, 6), (0, 1, 0))],
        };
        var probe = new Probe("probe", Mm * new Vec3(11, 5, 6));
        var (with, without) = (both with { Monitors = [.. both.Monitors, probe] }, both with { Monitors = [probe] });
        var results = Cpu.Run(with);
        Assert.Equal(Cpu.Run(without).Get<ProbeResult>("probe").E, results.Get<ProbeResult>("probe").E);
        Assert.Equal(Exact, results.Get<ModesResult>("guide").EffectiveIndex[0, 0].Real, 1e-6);
    }

    [Fact]
    public void AModeUnderItsCutOffBeatsWithNoOtherAndIsCompared()
    {
        var results = Cpu.Run(Guide + "count = 3");
        var modes = results.Get<ModesResult>("guide");
        Assert.All(modes.CouplingLength.Cast<double>().Append(modes.Birefringence[0]), each =>
            Assert.Equal(double.NaN, each)
        );
        Assert.Contains("under its cut-off", Highlights.Of(results)[1].Detail);

        // Its NaN is no obstacle, and the mesh's own error is no difference.
        var finer = Cpu.Run(Guide + "count = 3", "mesh.refine=1.5");
        var differences = ResultDifference.Between(finer, results);
        Assert.All(differences, each => Assert.InRange(each.Relative.Value, 0, 0.01));
        Assert.All(ResultDifference.Between(Cpu.Run(Guide, "mesh.refine=2"), Cpu.Run(Guide)), each =>
            Assert.InRange(each.Relative.Value, 0, 0.01)
        );
    }

    [Fact]
    public void ALineHasItsImpedanceAmongTheHeadlines()
    {
        var monitor = Across(-3, -3, 3, 3, 1e9) with { Tolerance = 1e-4 };
        var results = Cpu.Run(
            Case(monitor, (Rod(0, 0, 2.5), Material.Pec), (Rod(0, 0, 2), Material.Vacuum), (Rod(0, 0, 1), Material.Pec))
        );
        var line = Highlights.Of(results).Single(each => each.Label == "guide: mode 1, line impedance");
        Assert.Equal(Eta0 / (2 * Math.PI) * Math.Log(2), line.Value, 0.01);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(-2, 1)]
    public void ARectangleThatMovesTheGroundPlaneIsWarnedOf(double bottom, int warnings)
    {
        var problem = Case(
            Across(-5, bottom, 5, 5, 1e9),
            (Bar(-5, 0, 5, 1), new Material("board") { Epsilon = 4 })
        ) with
        {
            Domain = new()
            {
                Boundaries = new(Boundary.Pml, Boundary.Pml, Boundary.Pec, Boundary.Pml, Boundary.Pml, Boundary.Pml),
            },
        };
        var given = Simulation.Prepare(problem, Cpu.Options).Summary.Warnings;
        Assert.Equal(warnings, given.Count(each => each.Contains("lower wall along y at its own side, 2 mm")));
    }

    [Fact]
    public void AFlatDrawingIsItsOwnSection()
    {
        var monitor = Across(0, 0, 20, 10, 10e9) with { Boundaries = new(Boundary.Pec), Tolerance = 1e-5 };
        var glass = new Material("glass") { Epsilon = 3 };
        var flat = new Box(default, Mm * new Vec3(7, 10, 0));
        Assert.Equal(
            Solve(monitor, (Bar(0, 0, 7, 10), glass)).EffectiveIndex[0, 0].Real,
            Solve(monitor, (flat, glass)).EffectiveIndex[0, 0].Real,
            2e-5
        );
    }

    [SkippableFact]
    public void RandomHeapsOfShapesThatTouchAreCoveredByTriangles()
    {
        Needs.Time();
        var random = new Random(27);
        double Whole(int low, int high) => random.Next(low, high + 1);
        Shape Any() =>
            (Whole(-4, 3), Whole(-4, 3), random.Next(4)) switch
            {
                (var x, var y, 0) => Bar(x, y, x + Whole(1, 4), y + Whole(1, 4)),
                (var x, var y, 1) => Bar(x, y, x + Whole(1, 4), y + Whole(1, 4)).Rotated((0, 0, 1), 45 * Whole(0, 7)),
                (var x, var y, _) => Rod(x, y, Whole(1, 6) / 2),
            };
        static double Area(PictureOutline line) =>
            Math.Abs(
                line.X.Select(
                        (x, i) =>
                            x * (line.Y[(i + 1) % line.Y.Length] - line.Y[(i + line.Y.Length - 1) % line.Y.Length])
                    )
                    .Sum()
            ) / 2;
        for (int heap = 0; heap < 100; heap++)
        {
            (Shape, Material)[] objects =
            [
                .. Enumerable.Range(0, 7).Select(i => (Any(), new Material($"m{i % 3}") { Epsilon = 2 + i % 3 })),
            ];
            var problem = Case(Across(-5, -5, 5, 5, 1e10) with { Boundaries = new(Boundary.Pec) }, objects);
            var picture = Simulation.Prepare(problem, Cpu.Options).Pictures().Single();
            Assert.Equal(100, picture.Lines.Sum(Area) / (Mm * Mm), 1e-3);

            // The last object is whole, unless the rim cuts it.
            if (
                objects[^1].Item1 is Cylinder { FromRadius: var radius } rod
                && rod.Bounds().Corners().All(Bar(-5, -5, 5, 5).Contains)
            )
            {
                Assert.True(
                    picture.Regions.Single(each => each.Label == "m0").Outlines.Sum(Area)
                        > 0.98 * Math.PI * radius * radius
                );
            }
        }
    }

    [SkippableFact]
    public void ModesThatAGuideDoesNotBindAreNaN()
    {
        Needs.Time();
        var slab = Across(-2, 0, 2, 1, 30e9) with { Count = 2, Boundaries = Sides(Boundary.Pml, Boundary.Pec) };
        var results = Cpu.Run(Case(slab, (Bar(-0.5, 0, 0.5, 1), new Material("slab") { Epsilon = 10 })));
        var modes = results.Get<ModesResult>("guide");
        double size = Wavenumber(30e9) * Mm / 2;
        double Mismatch(double n) =>
            Math.Sqrt(10 - n * n) * Math.Tan(size * Math.Sqrt(10 - n * n)) - Math.Sqrt(n * n - 1);
        Assert.Equal(Root(Mismatch, 1.1, 3), modes.EffectiveIndex[0, 0].Real, 3e-6);
        Assert.True(
            Complex.IsNaN(modes.EffectiveIndex[0, 1]),
            $"{modes.EffectiveIndex[0, 1]} {modes.AbsorberShare[0, 1]}"
        );
        Assert.Contains("found fewer than 2 modes", Assert.Single(results.Summary.Warnings));
    }

    [Theory]
    [InlineData("count = 0", "case.toml:16", "count must be from 1 to 40")]
    [InlineData("near = -1", "case.toml:16", "near is an effective index")]
    [InlineData("direction = \"x\"", "case.toml:16", "square to the rectangle")]
    [InlineData("tolerance = 0", "case.toml:16", "tolerance must be")]
    [InlineData(
        "[[objects]]\nshape = \"box\"\nmin = [0, 0, 0]\nmax = [20, 10, 5]\nmaterial = \"pec\"",
        "case.toml:10",
        "lies in metal"
    )]
    public void MistakesAreRefusedAtTheirLine(string more, string place, string cure)
    {
        string message = Refusal(Guide + more);
        Assert.Contains(place, message);
        Assert.Contains(cure, message);
    }

    [Theory]
    [InlineData("max = [20, 10, 0]", "max = [20, 10, 3]", "flat rectangle")]
    [InlineData("max = [20, 10, 0]", "max = [20, 0, 0]", "flat rectangle")]
    [InlineData("\"pec\"", "\"pml\"", "nothing guides a wave")]
    [InlineData("\"pec\"", "{ x = \"periodic\" }", "periodic face")]
    public void OnlyARectangleWithPlainSidesIsTaken(string old, string instead, string cure) =>
        Assert.Contains(cure, Refusal(Guide.Replace(old, instead)));

    private static string Refusal(string text) => Assert.Throws<BadInputException>(() => Cpu.Run(text)).Message;
}
