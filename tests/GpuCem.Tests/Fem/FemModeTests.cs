using GpuCem.Formats;
using GpuCem.Tests.Examples;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

public class FemModeTests
{
    /// <summary>
    /// TM010, TE111, TM011, TE211, TE112, TM110, TM012, TE011 and TM111 in gigahertz, each as often as it occurs.
    /// </summary>
    internal static readonly double[] CylinderModes =
    [
        2.903605,
        2.922212,
        2.922212,
        3.468149,
        4.146842,
        4.146842,
        4.396673,
        4.396673,
        4.626474,
        4.626474,
        4.776973,
        5.000140,
        5.000140,
        5.000140,
    ];

    private static readonly Box Cube = new((0, 0, 0), (1, 1, 1));

    internal static Problem Palace(string mesh, FemSettings settings) =>
        new()
        {
            Band = new(2.6e9, 5.1e9),
            Solver = new() { Method = "fem" },
            Domain = new() { Boundaries = new(Boundary.Pec) },
            Mesh = new()
            {
                File = MeshFile.Load(Needs.Reference($"palace/mesh/{mesh}.msh"), 0.01),
                Regions = [new("cylinder", new Material("ptfe") { Epsilon = 2.08, LossTangent = 4e-4 })],
            },
            Methods = [settings],
        };

    /// <summary>
    /// The files have only three or four cells to the shortest wavelength, so they reach 0.2% once their edges are
    /// halved.
    /// </summary>
    [SkippableTheory]
    [InlineData("cylinder_tet")]
    [InlineData("cylinder_hex")]
    public void PalaceCylinderHasItsNineModes(string mesh)
    {
        Needs.Time();
        double Error(int refine)
        {
            var modes = Modes(Palace(mesh, new() { Refine = refine }));
            Assert.Equal(CylinderModes.Length, modes.Frequency.Length);
            Measure.AtMost(0.01, modes.Q.Max(q => Measure.Relative(q, 2500)), "error of Q");
            return modes.Frequency.Zip(CylinderModes, (f, exact) => Measure.Relative(f, 1e9 * exact)).Max();
        }

        var (coarse, fine) = (Error(0), Error(1));
        Measure.AtMost(0.002, fine, $"error on {mesh}, refined once");
        Measure.Between(8 * fine, 20 * fine, coarse, $"error on {mesh} as it is");
    }

    [SkippableFact]
    [Example("cylinder_modes")]
    public void CylinderFromObjectsIsCurved()
    {
        Needs.Program("gmsh");
        var modes = Cpu.Run(Cpu.Example("cylinder_modes")).Get<ResonanceResult>("modes");
        Assert.Equal(4, modes.Frequency.Length);
        Measure.AtMost(
            0.002,
            modes.Frequency.Zip(CylinderModes, (f, exact) => Measure.Relative(f, 1e9 * exact)).Max(),
            "error of the frequencies"
        );
        Measure.AtMost(0.01, modes.Q.Max(q => Measure.Relative(q, 2500)), "error of Q");
    }

    [Theory]
    [InlineData(1, 4)]
    [InlineData(2, 2)]
    public void BoxOnPrismsConverges(int order, int cells)
    {
        double exact = Physics.C0 / 2 * new Vec3(1, 0, 1 / 0.75).Length;
        double Error(int count) =>
            Measure.Relative(
                Modes(
                    Grown(
                        Surface(count, (u, v) => (u, 0.5 * v, 0)),
                        0.85 * exact,
                        1.15 * exact,
                        order,
                        new PrismLayer(0.75) { Cells = count }
                    )
                )
                    .Frequency.Single(),
                exact
            );
        Measure.Between(
            2 * order - 0.4,
            2 * order + 0.4,
            Math.Log2(Error(cells) / Error(2 * cells)),
            $"rate at order {order}"
        );
    }

    /// <summary>
    /// The prisms grow along the radius from the inner wall, so they are distorted. The lowest mode has E along the
    /// axis.
    /// </summary>
    [Fact]
    public void PieShellOnDistortedPrismsConverges()
    {
        const double Inner = 1,
            Outer = 2,
            Height = 0.5,
            Order = 3;
        double wavenumber = Brent.FindRoot(
            k =>
                SpecialFunctions.BesselJ(Order, k * Inner) * SpecialFunctions.BesselY(Order, k * Outer)
                - SpecialFunctions.BesselJ(Order, k * Outer) * SpecialFunctions.BesselY(Order, k * Inner),
            3,
            4.5
        );
        double exact = wavenumber * Physics.C0 / (2 * Math.PI);
        double Error(int count) =>
            Measure.Relative(
                Modes(
                    Grown(
                        Surface(count, (u, v) =>
                            (Inner * double.CosPi(u / Order), Inner * double.SinPi(u / Order), Height * v)
                        ),
                        0.85 * exact,
                        1.15 * exact,
                        1,
                        new PrismLayer(Outer - Inner) { Cells = count }
                    )
                )
                    .Frequency.Single(),
                exact
            );
        var (coarse, fine) = (Error(5), Error(10));
        Measure.Between(1.7, 2.3, Math.Log2(coarse / fine), "rate");
        Measure.AtMost(0.01, fine, "error");
    }

    [Fact]
    public void CubeHasEveryDegenerateModeAndNoStaticOne()
    {
        var modes = Modes(Closed(Cube, 0, 3.5e8, 0.34));
        double[] exact = [.. new[] { 2, 2, 2, 3, 3, 5, 5, 5, 5, 5, 5 }.Select(sum => Physics.C0 / 2 * Math.Sqrt(sum))];
        Assert.Equal(exact.Length, modes.Frequency.Length);
        Measure.AtMost(0.01, modes.Frequency.Zip(exact, Measure.Relative).Max(), "error of the frequencies");
        Assert.All(modes.Q, q => Assert.Equal(double.PositiveInfinity, q));
    }

    [Fact]
    public void AnisotropicFillingSplitsTheModes()
    {
        var crystal = new Material("crystal") { Epsilon = new(2, 2.2, 2.4), Conductivity = new(1e-4, 2e-4, 3e-4) };
        var modes = Modes(Closed(Cube, 1.2e8, 1.55e8, 0.4) with { Objects = [new("filling", Cube, crystal)] });
        Assert.Equal(3, modes.Frequency.Length);
        foreach (var (i, axis) in Enumerable.Range(0, 3).Reverse().Index())
        {
            double exact = Physics.C0 / Math.Sqrt(2 * crystal.Epsilon[axis]);
            Measure.AtMost(0.002, Measure.Relative(modes.Frequency[i], exact), "error of the frequency");
            Measure.AtMost(
                0.003,
                Measure.Relative(
                    modes.Q[i],
                    2 * Math.PI * exact * Physics.Epsilon0 * crystal.Epsilon[axis] / crystal.Conductivity[axis]
                ),
                "error of Q"
            );
        }
    }

    /// <summary>
    /// An eighth of a ceramic ball in open space. Its magnetic dipole mode solves n·j₀(nx)/j₁(nx) = h₀(x)/h₁(x), with x
    /// = ka.
    /// </summary>
    [SkippableFact]
    public void RadiatingBallHasItsOneModeAndNoneOfTheLayers()
    {
        Needs.Time();
        Needs.Program("gmsh");
        const double Index = 6,
            Radius = 0.01;
        Complex Mismatch(Complex x) =>
            Index / (1 / (Index * x) - 1 / Complex.Tan(Index * x)) - 1 / (1 / x + Complex.ImaginaryOne);
        Complex root = 0.51;
        for (int i = 0; i < 20; i++)
        {
            root -= 1e-7 * Mismatch(root) / (Mismatch(root + 1e-7) - Mismatch(root));
        }

        var modes = Modes(
            new()
            {
                Band = new(1e9, 3e9),
                Solver = new() { Method = "fem" },
                Domain = new()
                {
                    Region = new((0, 0, 0), (0.025, 0.025, 0.025)),
                    Boundaries = new(Boundary.Pml)
                    {
                        XMin = Boundary.Pec,
                        YMin = Boundary.Pec,
                        ZMin = Boundary.Pmc,
                    },
                },
                Mesh = new() { Cell = 0.014 },
                Objects = [new("ball", new Sphere(default, Radius), new("ceramic") { Epsilon = Index * Index })],
            }
        );
        Measure.AtMost(
            0.002,
            Measure.Relative(modes.Frequency.Single(), root.Real * Physics.C0 / (2 * Math.PI * Radius)),
            "error of the frequency"
        );
        Measure.AtMost(0.02, Measure.Relative(modes.Q[0], root.Real / (2 * root.Imaginary)), "error of Q");
    }

    /// <summary>A cube of side a has Q = a/3δ, with δ the skin depth.</summary>
    [Fact]
    public void CopperWallsGiveTheTextbookQ()
    {
        var block = Cube.Grown(0.25);
        var modes = Modes(
            Closed(block, 2e8, 2.3e8, 0.25) with
            {
                Objects = [new("block", block, Material.Copper), new("hollow", Cube, Material.Vacuum)],
            }
        );
        Assert.Equal(3, modes.Q.Length);
        Measure.AtMost(
            0.01,
            modes.Q.Max(q => Measure.Relative(q, Math.Sqrt(Math.PI * modes.Frequency[0] * Physics.Mu0 * 5.8e7) / 3)),
            "error of Q"
        );
    }

    /// <summary>
    /// The mode solves k²·ε(f) = 2π²/a² at a complex frequency, where the pencil that is linear in f² is far off.
    /// </summary>
    [Fact]
    public void DispersiveFillingIsSolvedAtTheModesOwnFrequency()
    {
        var water = new Material("debye") { Epsilon = 2, Poles = [new DebyePole(0.5, 1e-9)] };
        Complex exact = 1.4e8;
        for (int i = 0; i < 50; i++)
        {
            exact = Physics.C0 / Complex.Sqrt(2 * (2 + 0.5 / (1 + new Complex(0, 2e-9 * Math.PI) * exact)));
        }

        var modes = Modes(Closed(Cube, 0.8e8, 1.55e8, 0.4) with { Objects = [new("filling", Cube, water)] });
        Assert.Equal(3, modes.Q.Length);
        Measure.AtMost(0.002, modes.Frequency.Max(f => Measure.Relative(f, exact.Real)), "error of the frequency");
        Measure.AtMost(0.003, modes.Q.Max(q => Measure.Relative(q, exact.Real / (2 * exact.Imaginary))), "error of Q");
    }
}
