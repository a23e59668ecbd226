using GpuCem.Formats;
using static System.FormattableString;

namespace GpuCem.Tests.Studies;

/// <summary>A mesh that is moved with a design keeps its cells, and still solves that design.</summary>
public sealed class MeshFrameTests
{
    private const string Cavity = """
        length_unit = "mm"
        band = ["3 GHz", "5.2 GHz"]
        parameters = { a = 50 }
        domain = { min = [0, 0, 0], max = ["a", 40, 20], boundary = "pec" }
        monitors = [{ name = "modes", type = "resonances", at = [17, 13, 9] }]

        """;

    private const string Plate = """
        length_unit = "mm"
        band = ["1 GHz", "1 GHz"]
        parameters = { a = 120, hole = 10, r = 15, z = 60 }
        solver = { method = "mom" }
        sources = [{ type = "plane_wave", direction = "-z", polarization = "x" }]
        monitors = [{ name = "far", type = "far_field", theta = [0], phi = [0], frequencies = ["1 GHz"] }]

        [[objects]]
        shape = "box"
        min = [0, 0, 0]
        max = ["a", 50, 0]
        material = "pec"
        subtract = [{ shape = "box", min = ["30 + hole", 15, -1], max = ["60 + hole", 35, 1] }]
        rotate = { axis = [1, 2, 3], angle = 25 }

        [[objects]]
        shape = "sphere"
        center = [15, 20, "z"]
        radius = "r"
        material = "pec"
        """;

    [SkippableTheory]
    [InlineData("mesh.cell = 2.5\nsources = [{ type = \"dipole\", at = [11, 9, 7], direction = \"z\" }]", 2e-3)]
    [InlineData("solver.method = \"fem\"\nmesh.cell = 8.4", 2e-4)]
    [InlineData("solver.method = \"fem\"\nmesh.cell = 10\nfem.tetrahedra = true", 1e-3)]
    public void CavityKeepsItsCellsAndFollowsTheClosedForm(string keys, double bound)
    {
        if (keys.Contains("tetrahedra", StringComparison.Ordinal))
        {
            Needs.Time();
            Needs.Program("gmsh");
        }

        Problem At(double a) => CaseFile.Parse(Cavity + keys, "case.toml", Invariant($"a={a}"));
        var frame = MeshFrame.Of(At(50), Cpu.Options);
        double[] lengths = [46, 51, 56];
        var runs = Array.ConvertAll(lengths, a => Moved(At(a), frame));
        double Error(Results run, double a) =>
            Highlights.Of(run).First(each => each.Label.Contains("mode 1", StringComparison.Ordinal)).Value
                / (Physics.C0 / 2 * double.Hypot(1e3 / a, 1e3 / 40))
            - 1;
        Assert.Single(runs.Select(run => run.Summary.Cells).Distinct());
        Assert.NotEqual(Cpu.Check(At(56)).Cells, runs[2].Summary.Cells);
        Measure.AtMost(bound, runs.Zip(lengths, Error).Max(Math.Abs), "error of the first mode");
    }

    [SkippableFact]
    public void TurnedPlateAndBallEchoSmoothlyAndAsOnTheirOwnMeshes()
    {
        Needs.Time();
        static Problem At(int i) =>
            CaseFile.Parse(Plate, "case.toml", $"a={120 + 3 * i}", $"hole={10 + i}", $"r={15 + i}");
        static double Echo(Results run) => run.Get<FarFieldResult>("far").Rcs[0, 0, 0];
        var frame = MeshFrame.Of(At(0), Cpu.Options);
        var (first, last, own) = (Moved(At(0), frame), Moved(At(4), frame), Cpu.Run(At(4)));
        Assert.Equal(Echo(Cpu.Run(At(0))), Echo(first), 1e-12);
        Assert.Equal(first.Summary.Unknowns, last.Summary.Unknowns);
        Assert.NotEqual(own.Summary.Unknowns, last.Summary.Unknowns);
        Measure.AtMost(0.05, Math.Abs((Echo(last) - Echo(own)) / (Echo(own) - Echo(first))), "error in the change");
    }

    [Theory]
    [InlineData("z=70", false)]
    [InlineData("z=5", true)]
    [InlineData("a=250", true)]
    [InlineData("hole=70", true)]
    public void DesignThatCollidesTearsOrOutgrowsKeepsItsOwnMesh(string setting, bool leaves)
    {
        var frame = MeshFrame.Of(CaseFile.Parse(Plate), Cpu.Options).ForRun();
        Simulation.Prepare(CaseFile.Parse(Plate, "case.toml", setting), Cpu.Options with { Frame = frame });
        Assert.Equal(leaves, frame.WasLeft);
    }

    private static Results Moved(Problem problem, MeshFrame frame)
    {
        var own = frame.ForRun();
        var results = Simulation.Run(problem, Cpu.Options with { Frame = own });
        Assert.False(own.WasLeft);
        return results;
    }
}
