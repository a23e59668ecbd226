using GpuCem.Tests.Examples;
using static GpuCem.Tests.Fem.FemCases;
using static GpuCem.Tests.Fem.FemGuides;

namespace GpuCem.Tests.Fem;

public class FemSolverTests
{
    /// <summary>A shorted guide resonates many times over this band, which one expansion point cannot cover.</summary>
    [Fact]
    public void FastSweepAddsExpansionPointsUntilItIsRight()
    {
        var line = Plates() with
        {
            Band = new(0.2e9, 12e9),
            Mesh = new() { Cell = new(0.003, 0.01, 0.01) },
            Ports = [new LumpedPort((0, 0, 0), (0, 0.01, 0.002), (0, 0, 1), 500)],
        };
        var (fast, discrete) = (
            Cpu.Run(line),
            Cpu.Run(line.With(settings => settings with { Sweep = FemSweep.Discrete }))
        );
        Measure.Between(2, 6, ((double[])fast.Summary.Details["expansion_points"]).Length, "expansion points");
        Measure.AtMost(1e-3, Worst(fast.Network.S.Trace(0, 0), discrete.Network.S.Trace(0, 0)), "error of S11");
    }

    [SkippableFact]
    [Example("shielded_stub")]
    [Trait("Tier", "Long")]
    public void StubSweepMatchesSinglePoints()
    {
        Needs.Time();
        var stub = Cpu.Example("shielded_stub");
        var fast = Cpu.Run(stub);
        int[] points = [0, 75, 200];
        var discrete = Cpu.Run(
            stub.With(settings => settings with { Sweep = FemSweep.Discrete }) with
            {
                PortFrequencies = [.. points.Select(f => fast.Network.Frequency[f])],
            }
        );
        Assert.Equal(1, fast.Summary.Details["factorisations"]);
        Measure.AtMost(
            0.01,
            Worst(points.Select(f => fast.Network.Z[f, 0, 0]), discrete.Network.Z.Trace(0, 0)),
            "error of the impedance"
        );
    }

    [Theory]
    [InlineData(1, Precision.Double)]
    [InlineData(2, Precision.Double)]
    [InlineData(2, Precision.Single)]
    public void IterativeSolverAgreesWithTheDirectOne(int order, Precision precision)
    {
        var guide = Guide(0.008, new() { Order = order }) with
        {
            PortFrequencies = [4.5e9],
            Solver = new() { Method = "fem", Precision = precision },
        };
        var iterative = Cpu.Run(guide.With(settings => settings with { Solver = FemSolver.Iterative }));
        Measure.AtMost(
            1e-5,
            Worst(iterative.Network.S.Trace(1, 0), Cpu.Run(guide).Network.S.Trace(1, 0)),
            "difference of S21"
        );
        Measure.AtMost(80, (int)iterative.Summary.Details["iterations"], $"iterations at order {order}");
    }

    /// <summary>Relaxation alone fails in a thin uniaxial layer and in flat cells.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void IterativeSolverCopesWithLayersAndFlatCells(int order)
    {
        var open = new Problem
        {
            Band = new(1e8, 1e8),
            Solver = new() { Method = "fem" },
            Domain = new()
            {
                Region = new((0, 0, 0), (0.6, 0.6, 0.6)),
                Boundaries = new(Boundary.Pmc, Boundary.Pml, Boundary.Pmc, Boundary.Pml, Boundary.Pmc, Boundary.Pml),
            },
            Mesh = new()
            {
                Cell = 0.1 * order,
                LinesX = [0.004],
                Growth = 3,
            },
            Sources = [new Dipole((0.25, 0.25, 0.25), (0, 1, 1))],
            Monitors = [new Probe("p", (0.1, 0.45, 0.33))],
            Methods =
            [
                new FemSettings
                {
                    Order = order,
                    ReflectionDecibels = -30,
                    MaxIterations = 100,
                },
            ],
        };
        var iterative = Cpu.Run(open.With(settings => settings with { Solver = FemSolver.Iterative }));
        Measure.AtMost(
            1e-5,
            Worst(
                [iterative.Get<ProbeResult>("p").ESpectrum[0, 1]],
                [Cpu.Run(open).Get<ProbeResult>("p").ESpectrum[0, 1]]
            ),
            "difference of the field"
        );
        Measure.AtMost(80, (int)iterative.Summary.Details["iterations"], $"iterations at order {order}");
    }

    [Fact]
    public void UnconvergedAndSingularSystemsAreReportedWithTheirCause()
    {
        string Failure(Problem problem) => Assert.Throws<RunFailedException>(() => Cpu.Run(problem)).Message;
        Assert.Contains(
            "did not converge at 4 GHz",
            Failure(Guide(0.008, new() { Solver = FemSolver.Iterative, MaxIterations = 2 }))
        );
        var cavity = Guide(0.0125) with
        {
            Ports = [],
            PortFrequencies = [],
            Sources = [new Dipole((0.02, 0.01, 0.02), (0, 1, 0))],
        };
        Problem At(double frequency) =>
            cavity with
            {
                Monitors = [new Probe("p", (0.03, 0.01, 0.03)) { Frequencies = [frequency] }],
            };
        Assert.Contains("no loss resonates there", Failure(At(Modes(cavity).Frequency.Single())));
        Assert.Contains("static fields are lost in rounding", Failure(At(1)));
        Assert.Contains(Cpu.Check(At(1000)).Warnings, warning => warning.Contains("rounding spoils"));
    }
}
