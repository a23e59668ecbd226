using GpuCem.Formats;
using static GpuCem.Tests.Fem.FemCases;
using static GpuCem.Tests.Fem.FemGuides;

namespace GpuCem.Tests.Fem;

public class FemPortTests
{
    [Fact]
    public void GuideConvergesAtFourthOrder()
    {
        double Error(double cell) =>
            Cpu.Run(Guide(cell)).Network is var network
                ? Worst(
                    network.S.Trace(1, 0),
                    network.Frequency.Select(f => Complex.FromPolarCoordinates(1, -Beta(f) * Length))
                )
                : 0;
        var (coarse, fine) = (Error(0.01), Error(0.005));
        Measure.AtMost(2e-4, fine, "error of S21");
        Measure.Between(3.5, 4.5, Math.Log2(coarse / fine), "rate");
    }

    [Fact]
    public void ShortedGuideReflectsAllAtItsReferencePlane()
    {
        var network = Cpu.Run(Guide(0.00625) with { Ports = [Entry with { ReferencePlane = Length }] }).Network;
        Measure.AtMost(1e-9, network.S.Trace(0, 0).Max(s => Math.Abs(s.Magnitude - 1)), "error of |S11|");
        Measure.AtMost(1e-3, network.S.Trace(0, 0).Max(s => (s + 1).Magnitude), "error of S11");
    }

    [Fact]
    public void ResistiveSheetIsAShuntOnTheGuide()
    {
        var film = new Body(
            "film",
            new Box((0, 0, Length / 2), (Width, Height, Length / 2)),
            new("film") { SheetResistance = 300 }
        );
        var network = Cpu.Run(Guide(0.00625) with { Objects = [film] }).Network;
        var exact = network.Frequency.Select(f =>
            Complex.FromPolarCoordinates(600 / (600 + 2 * Math.PI * f * Physics.Mu0 / Beta(f)), -Beta(f) * Length)
        );
        Measure.AtMost(1e-3, Worst(network.S.Trace(1, 0), exact), "error of S21");
    }

    [Fact]
    public void FilmOnMetalIsShorted()
    {
        var film = new Body(
            "film",
            new Box((0, 0, Length), (Width, Height, Length)),
            new("film") { SheetResistance = 500 }
        );
        var shorted = Guide(0.0125) with { Ports = [Entry], Objects = [film] };
        var results = Cpu.Run(shorted);
        Assert.Contains(results.Summary.Warnings, warning => warning.Contains("lies on metal"));
        Assert.Equal(1, results.Network.S[1, 0, 0].Magnitude, 1e-9);

        var wall = Cpu.Run(
            shorted with
            {
                Domain = shorted.Domain with { Boundaries = new(Boundary.Pec) { ZMax = Boundary.Pmc } },
            }
        ).Network;
        double impedance = 2 * Math.PI * 4.5e9 * Physics.Mu0 / Beta(4.5e9);
        Measure.AtMost(
            3e-3,
            Math.Abs(wall.S[1, 0, 0].Magnitude - Math.Abs(500 - impedance) / (500 + impedance)),
            "error of |S11| at an impedance wall"
        );
    }

    [Fact]
    public void SecondModeOfAPortIsWarnedOf()
    {
        Assert.Empty(Cpu.Check(Guide(0.00625)).Warnings);
        Assert.Contains(Cpu.Check(Guide(0.00625) with { PortFrequencies = [6.5e9] }).Warnings, warning =>
            warning.Contains("second mode above 6.3")
        );
        var line = Plates() with
        {
            Ports = [new ModePort((0, 0, 0), (0, 0.01, 0.002), (1, 0, 0)) { IsTransmissionLine = true }],
            Mesh = new() { Cell = 0.003 },
        };
        Assert.Empty(Cpu.Check(line).Warnings);
        Assert.Contains(Cpu.Check(line with { PortFrequencies = [16e9] }).Warnings, warning =>
            warning.Contains("second mode above 1")
        );
    }

    /// <summary>
    /// The mesh splits the two polarisations of TE11 at random, and both ports must still choose the same one.
    /// </summary>
    [SkippableFact]
    public void RoundGuideIsPolarisedAlongTheNextAxis()
    {
        Needs.Program("gmsh");
        const double Radius = 0.01,
            Frequency = 10e9;
        var box = new Box((-0.012, 0, -0.012), (0.012, 0.015, 0.012));
        var results = Cpu.Run(
            Closed(box, Frequency, Frequency, 0.005, new() { Tetrahedra = true }) with
            {
                Objects =
                [
                    new("block", box, Material.Pec),
                    new("bore", new Cone((0, 0, 0), (0, 0.015, 0), Radius, Radius), Material.Vacuum),
                ],
                Ports =
                [
                    new ModePort(box.Min, box.Max.With(1, 0), (0, 1, 0)),
                    new ModePort(box.Min.With(1, 0.015), box.Max, (0, -1, 0)),
                ],
                Monitors = [new Probe("axis", (0, 0.007, 0))],
            }
        );
        double beta = Math.Sqrt(Math.Pow(2 * Math.PI * Frequency / Physics.C0, 2) - Math.Pow(1.841184 / Radius, 2));
        Measure.AtMost(
            2e-3,
            Worst([results.Network.S[0, 1, 0]], [Complex.FromPolarCoordinates(1, -0.015 * beta)]),
            "error of S21"
        );
        var field = results.Get<ProbeResult>("axis").ESpectrum;
        Measure.AtMost(0.02, (field[0, 0] / field[0, 2]).Magnitude, "cross polarisation");
    }

    [Fact]
    public void FieldMonitorTakesAStrideAndWarnsOfTheRest()
    {
        var cut = new FieldMonitor("cut", new((0, 0.01, 0), (Width, 0.01, Length))) { Frequencies = [4.5e9] };
        var results = Cpu.Run(
            Guide(0.0125) with
            {
                Monitors =
                [
                    cut,
                    cut with
                    {
                        Name = "thin",
                        Stride = 3,
                    },
                    cut with
                    {
                        Name = "one",
                        Components = ["Ey"],
                    },
                    cut with
                    {
                        Name = "packed",
                        IsCompressed = true,
                        Every = 5,
                    },
                ],
            }
        );
        var (full, thin) = (results.Get<FieldResult>("cut"), results.Get<FieldResult>("thin"));
        Assert.Equal(full.X.Where((_, i) => i % 3 == 0), thin.X);
        Assert.Equal(full.E[0, 6, 0, 3, 1], thin.E[0, 2, 0, 1, 1]);
        Assert.Equal(
            ["'one'", "'packed'"],
            results
                .Summary.Warnings.Where(warning => warning.Contains("components and compress"))
                .Select(warning => warning.Split(' ', ':')[1])
        );

        // Half a volt, in a mode whose square integrates to 1.
        var exact = Complex.FromPolarCoordinates(
            Math.Sqrt(0.5 / Width / Height) * double.SinPi(full.X[3] / Width),
            -Beta(4.5e9) * full.Z[6]
        );
        Measure.AtMost(0.02, Worst([full.E[0, 6, 0, 3, 1]], [exact]), "error of the field");
    }

    [Fact]
    public void GapOfTwiceTheLinesImpedanceReflectsAThird()
    {
        const double Impedance = Physics.Eta0 / 5;
        var line = Plates() with
        {
            Ports =
            [
                new LumpedPort((0, 0, 0), (0, 0.01, 0.002), (0, 0, 1), 2 * Impedance),
                new LumpedPort((0.1, 0, 0), (0.1, 0.01, 0.002), (0, 0, 1), Impedance),
            ],
        };
        var results = Cpu.Run(
            line with
            {
                Monitors = [new Probe("middle", (0.053, 0.004, 0.001)) { Frequencies = [1e9] }],
            }
        );
        var network = results.Network;
        Measure.AtMost(1e-3, network.S.Trace(0, 0).Max(s => (s + 1.0 / 3).Magnitude), "error of S11");
        Measure.AtMost(
            1e-3,
            Worst(
                network.S.Trace(1, 0),
                network.Frequency.Select(f =>
                    Complex.FromPolarCoordinates(Math.Sqrt(8) / 3, -0.2 * Math.PI * f / Physics.C0)
                )
            ),
            "error of S21"
        );
        var (probe, field) = (
            results.Get<ProbeResult>("middle"),
            Complex.FromPolarCoordinates(-1 / 0.006, -0.106e9 * Math.PI / Physics.C0)
        );
        Measure.AtMost(
            5e-3,
            Worst([probe.ESpectrum[0, 2], probe.HSpectrum[0, 1]], [field, -field / Physics.Eta0]),
            "error of the fields"
        );

        var load = new LumpedElement((0.1, 0, 0), (0.1, 0.01, 0.002), (0, 0, 1)) { Resistance = 20, Inductance = 5e-9 };
        var loaded = Cpu.Run(line with { Ports = [line.Ports[0]], Elements = [load] }).Network;
        var exact = loaded.Frequency.Select(f =>
            new Complex(0, Math.Tan(0.2 * Math.PI * f / Physics.C0)) is var t
                ? Impedance * (load.Impedance(f) + Impedance * t) / (Impedance + load.Impedance(f) * t)
                : 0
        );
        Measure.AtMost(2e-3, Worst(loaded.Z.Trace(0, 0), exact), "error of the loaded line's impedance");
    }

    [SkippableFact]
    public void PalaceCoaxialLineHasItsImpedanceAndLoss()
    {
        Needs.Time();
        var ptfe = new Material("ptfe") { Epsilon = 2.08, Conductivity = 0.04629 };
        ModePort End(double z, int direction) =>
            new((-0.003, -0.003, z), (0.003, 0.003, z), (0, 0, direction)) { IsTransmissionLine = true };
        var network = Cpu.Run(
            new Problem
            {
                Band = new(5e9, 5e9),
                Solver = new() { Method = "fem" },
                Domain = new() { Boundaries = new(Boundary.Pec) },
                Mesh = new()
                {
                    File = MeshFile.Load(Needs.Reference("palace/mesh/coaxial.msh"), 0.001),
                    Regions = [new("cylinder", ptfe)],
                },
                Methods = [new FemSettings { Refine = 1 }],
                Ports = [End(0, 1), End(0.04, -1)],
            }
        ).Network;
        var index = Complex.Sqrt(ptfe.Permittivity(5e9));
        Measure.AtMost(
            0.005,
            Worst([network.LineImpedance[0, 0]], [Physics.Eta0 / (2 * Math.PI) * Math.Log(5.461 / 1.6383) / index]),
            "error of the impedance"
        );
        Measure.AtMost(
            0.002,
            Worst([network.S[0, 1, 0]], [Complex.Exp(new Complex(0, -0.4e9 * Math.PI / Physics.C0) * index)]),
            "error of S21"
        );
    }

    [Fact]
    public void MisplacedPortsAreRefused()
    {
        var guide = Guide(0.0125);
        Assert.Contains(
            "Port 1 lies on no face",
            Cpu.Refusal(guide with { Ports = [Entry with { From = (0.001, 0.001, 0), To = (0.002, 0.002, 0) }] })
        );
        Assert.Contains(
            "fewer than two separate",
            Cpu.Refusal(guide with { Ports = [Entry with { IsTransmissionLine = true }] })
        );
        Assert.Contains(
            "shorts it",
            Cpu.Refusal(guide with { Ports = [new LumpedPort((0, 0, 0), (0, Height, 0), (0, 1, 0))] })
        );
        var box = Grown(Surface(2, (u, v) => (u, v, 0)), 1e8, 2e8, 1, new PrismLayer(1) { Cells = 2 });
        Assert.Contains(
            "lies on no edge",
            Cpu.Refusal(box with { Ports = [new LumpedPort((0.3, 0.3, 0), (0.3, 0.3, 1), (0, 0, 1))] })
        );
        Assert.Contains(
            "lies on no face",
            Cpu.Refusal(box with { Ports = [new LumpedPort((0.3, 0, 0), (0.3, 1, 1), (0, 0, 1))] })
        );
    }

    [Fact]
    public void BadMeshesAndSettingsAreRefused()
    {
        var surface = Surface(2, (u, v) => (u, v, 0));
        var box = Grown(surface, 1e8, 2e8, 1, new PrismLayer(1) { Cells = 2 });
        Assert.Contains("order must be from 1 to 5", Cpu.Refusal(box.With(settings => settings with { Order = 6 })));
        Assert.Contains(
            "no group 'patch'",
            Cpu.Refusal(Grown(surface, 1e8, 2e8, 1, new PrismLayer(1) { Metal = ["patch"] }))
        );
        Assert.Contains(
            "open on exactly one flat side",
            Cpu.Refusal(box.With(settings => settings with { BoundaryIntegral = true }))
        );
        Assert.Contains(
            "needs one open medium",
            Cpu.Refusal(box with { Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))] })
        );
        Assert.Contains(
            "needs open space",
            Cpu.Refusal(
                box with
                {
                    Sources = [new Dipole((0.4, 0.4, 0.4), (0, 0, 1))],
                    Monitors = [new FarFieldMonitor("far", [0], [0])],
                }
            )
        );
        Assert.Contains("outside the mesh", Cpu.Refusal(box with { Sources = [new Dipole((3, 0, 0), (0, 0, 1))] }));
        Assert.Contains("shorts it", Cpu.Refusal(box with { Sources = [new Dipole((0.4, 0.3, 0), (1, 0, 0))] }));
        Assert.Contains(
            "inverted",
            Cpu.Refusal(
                Grown(
                    Surface(4, (u, v) => (Math.Cos(u), Math.Sin(u), v)),
                    1e7,
                    2e7,
                    1,
                    new PrismLayer(-1.4) { Cells = 4 }
                )
            )
        );
        Array.Reverse(surface.Blocks[0].Nodes, 0, 3);
        Assert.Contains("face opposite ways", Cpu.Refusal(box));
    }
}
