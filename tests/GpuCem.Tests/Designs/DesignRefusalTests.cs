using static GpuCem.Tests.Designs.DesignCases;

namespace GpuCem.Tests.Designs;

/// <summary>What has no adjoint gradient is refused, with its place and a cure.</summary>
public class DesignRefusalTests
{
    private const string Block =
        "{ name = 'block', shape = 'box', min = [5, 0, 12], max = [16, 0.5, 25], material = 'stuff' }";

    private const string Other =
        "{ name = 'other', shape = 'box', min = [2, 0, 27], max = [9, 0.5, 30], material = 'odd' }";

    [Theory]
    [InlineData(
        nameof(Guide),
        "not reciprocal",
        $"objects=[{Block}, {Other}]",
        "materials.odd={ ferrite = { saturation = 1e5, bias = [0, 1e6, 0] } }"
    )]
    [InlineData(
        nameof(Guide),
        "full tensor",
        $"objects=[{Block}, {Other}]",
        "materials.odd={ epsilon = [[3, 0, 1], [0, 3, 0], [1, 0, 3]] }"
    )]
    [InlineData(
        nameof(Guide),
        "where only metal may",
        $"objects=[{Block}, {Other}]",
        "materials.odd={ epsilon = 2 }",
        "objects.other.min=[2, 0, 20]"
    )]
    [InlineData(nameof(Antenna), "not linear", "elements=[{ type = 'diode', from = [0, 0, 0], to = [0, 0, 3] }]")]
    [InlineData(nameof(Grating), "normal incidence", "sources.1.direction=[0.3, 0, 1]")]
    [InlineData(nameof(Guide), "two dielectrics", "objects.block.material=copper")]
    [InlineData(nameof(Guide), "two dielectrics", "materials.stuff.mu=2")]
    [InlineData(nameof(Guide), "same material", "design.background=stuff")]
    [InlineData(nameof(Lens), "Exchange the two", "materials.foam.epsilon=9")]
    [InlineData(nameof(Guide), "No object is called 'blok'", "design.region=blok")]
    [InlineData(nameof(Guide), "plain box", "objects.block.max=[16, 0.5, 12]")]
    [InlineData(nameof(Guide), "reaches port 1", "objects.block.min=[5, 0, 0]")]
    [InlineData(nameof(Lens), "open face", "objects.block.max=[21, 9, 0.5]")]
    [InlineData(nameof(Guide), "Remove impedance", "ports.2.impedance=50")]
    [InlineData(nameof(Guide), "Only the method fdtd", "solver.method=fem")]
    [InlineData(nameof(Guide), "Remove implicit", "fdtd.implicit=x")]
    [InlineData(nameof(Lens), "Remove tail", "solver={ tail = 'hann', steps = 900 }")]
    [InlineData(nameof(Guide), "within the case's band", "design.goals.1.frequency='20 GHz'")]
    [InlineData(nameof(Guide), "within 0.1%", "design.goals.1.frequency=['10 GHz', '10.001 GHz']")]
    [InlineData(nameof(Guide), "two of the case's 2 ports", "design.goals.1.at=[3, 1]")]
    [InlineData(nameof(Guide), "cannot follow the table", "design.goals.1.table=ports/Z")]
    [InlineData(nameof(Guide), "exactly one of", "design.goals.1.minimize=decibels")]
    [InlineData(nameof(Guide), "goes with equal", "design.goals.1.of=power")]
    [InlineData(nameof(Guide), "from 1 to 100 goals", "design.goals=[]")]
    [InlineData(nameof(Guide), "limit of 4000000", "design.pixel=1e-6")]
    [InlineData(nameof(Guide), "start must be from 0 to 1", "design.start=2")]
    [InlineData(
        nameof(Guide),
        "No run of the case gives",
        "design.goals=[{ table = 'half_port1/power', frequency = 1e10, maximize = 'decibels' }]"
    )]
    [InlineData(nameof(Lens), "no phase", "design.goals.1.maximize=phase")]
    [InlineData(nameof(Antenna), "needs a plane wave", "design.goals.1.table=far/rcs")]
    [InlineData(nameof(Antenna), "below the ground", "design.goals.1.theta=120")]
    [InlineData(nameof(Scatterer), "Use rcs", "design.goals.1.table=far/directivity")]
    [InlineData(nameof(Lens), "both [design] and [scan]", "scan={ traces = 2, step = [1, 0, 0] }")]
    [InlineData(nameof(Guide), "both [design] and [invert]", "invert={ frequency = 1e10, min = [0, 0], max = [9, 9] }")]
    public void IsRefused(string model, string words, params string[] settings)
    {
        var refusal = Assert.Throws<BadInputException>(() =>
            AdjointSolver.Gradient(Parse(Named(model), settings), Cpu.Options)
        );
        Assert.Contains(refusal.Mistakes, mistake => mistake.Message.Contains(words) && mistake.Origin is not null);
    }

    /// <summary>Python's find_optimum comes this way too.</summary>
    [Theory]
    [InlineData("gpucem optimize", "")]
    [InlineData(
        "both [design] and [optimize]",
        "[parameters]\na = 1\n[optimize]\nvary = { a = [1, 2] }\n"
            + "goals = [{ table = 'ports/S', at = [1, 1], frequency = 1e10, minimize = 'magnitude' }]"
    )]
    public void SearchOfParametersDoesNotPassOverADesign(string words, string tables)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("case.toml", $"{Guide}\n{tables}");
        var refusal = Assert.Throws<BadInputException>(() => Engine.Optimization.Run(path, scratch["out"]));
        Assert.Contains(words, refusal.Message);
    }

    [Fact]
    public void SolverTakesOnlyDensitiesOfItsOwnAndOnlyWhileItIsOpen()
    {
        var closed = AdjointSolver.Use(
            Parse(Guide),
            solver =>
            {
                var beyond = solver.Start;
                beyond[0, 0, 0] = 1.5;
                Assert.Throws<BadInputException>(() => solver.Solve(beyond));
                Assert.Throws<BadInputException>(() => solver.Solve(new double[1, 1, 1]));
                return solver;
            },
            Cpu.Options
        );
        Assert.Throws<ObjectDisposedException>(() => closed.Solve(closed.Start));
    }
}
