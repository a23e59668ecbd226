using static GpuCem.Tests.Fem.FemCases;
using static GpuCem.Tests.Fem.FemGuides;

namespace GpuCem.Tests.Fem;

/// <summary>Modes, ports, periodic faces, apertures and monitors above the second order.</summary>
public class HighOrderTests
{
    [SkippableTheory]
    [InlineData(3)]
    [InlineData(4)]
    public void GuideConvergesAtTwiceTheOrder(int order)
    {
        Needs.Time();
        double Error(int cells)
        {
            var guide = Guide(Length / cells, new() { Order = order });
            guide = guide with
            {
                Mesh = guide.Mesh with { Cell = new(Width / cells, Height, Length / cells) },
                PortFrequencies = [5e9],
            };
            return (Cpu.Run(guide).Network.S[0, 1, 0] - Complex.FromPolarCoordinates(1, -Beta(5e9) * Length)).Magnitude;
        }

        Measure.Between(2 * order - 0.5, 2 * order + 0.5, Math.Log2(Error(2) / Error(4)), $"rate at order {order}");
    }

    [SkippableFact]
    public void PrismsOfTheThirdOrderConvergeAtTheSixth()
    {
        Needs.Time();
        double exact = Physics.C0 / 2 * new Vec3(1, 0, 1 / 0.75).Length;
        double Error(int count) =>
            Measure.Relative(
                Modes(
                    Grown(
                        Surface(count, (u, v) => (u, 0.5 * v, 0)),
                        0.85 * exact,
                        1.15 * exact,
                        3,
                        new PrismLayer(0.75) { Cells = count }
                    )
                )
                    .Frequency.Single(),
                exact
            );
        Measure.Between(5.5, 6.5, Math.Log(Error(2) / Error(3), 1.5), "rate");
    }

    /// <summary>Opposite faces number their corners differently, which mixes their functions.</summary>
    [SkippableFact]
    public void PeriodicTetrahedraGainWithEveryOrder()
    {
        Needs.Time();
        Needs.Program("gmsh");
        double Error(int order) =>
            PeriodicCases.SlabError(
                PeriodicCases.Lit(55, 30, 35) with
                {
                    Mesh = new() { Cell = 0.006 },
                    Domain = PeriodicCases.Slab.Domain with { Region = new((0, 0, -0.003), (0.003, 0.003, 0.009)) },
                    Methods = [new FemSettings { Order = order, Tetrahedra = true }],
                },
                55,
                35
            );
        double[] errors = [Error(2), Error(3), Error(4)];
        Measure.AtMost(errors[0] / 10, errors[1], "error at order 3");
        Measure.AtMost(errors[1] / 10, errors[2], "error at order 4");
    }

    /// <summary>On two cells across, the power through a part of the section follows the mode's sin².</summary>
    [SkippableFact]
    public void FluxOnLargeCellsOfTheFourthOrderFollowsTheMode()
    {
        Needs.Time();
        FluxMonitor Plane(string name, double share) =>
            new(name, new((0, 0, 0.02), (share * Width, Height, 0.02))) { Frequencies = [5e9] };
        var results = Cpu.Run(
            Guide(0.025, new() { Order = 4 }) with
            {
                PortFrequencies = [5e9],
                Monitors = [Plane("part", 0.4), Plane("whole", 1)],
            }
        );
        double share = results.Get<FluxResult>("part").Power[0] / results.Get<FluxResult>("whole").Power[0];
        Measure.AtMost(5e-4, Measure.Relative(share, 0.4 - double.SinPi(0.8) / (2 * Math.PI)), "error of the share");
    }

    /// <summary>A matched line carries exp(−jkx).</summary>
    [SkippableFact]
    public void GapsAndProbesOfTheFourthOrderAreExact()
    {
        Needs.Time();
        const double Impedance = Physics.Eta0 / 5,
            Frequency = 2e9;
        LumpedPort Gap(double x) => new((x, 0, 0), (x, 0.01, 0.002), (0, 0, 1), Impedance);
        Probe At(string name, double x) => new(name, (x, 0.004, 0.001)) { Frequencies = [Frequency] };
        Complex Delay(double x) => Complex.FromPolarCoordinates(1, -2 * Math.PI * Frequency / Physics.C0 * x);
        var results = Cpu.Run(
            Plates() with
            {
                Methods = [new FemSettings { Order = 4 }],
                Ports = [Gap(0), Gap(0.1)],
                PortFrequencies = [Frequency],
                Monitors = [At("near", 0.012), At("far", 0.053)],
            }
        );
        Complex Field(string name) => results.Get<ProbeResult>(name).ESpectrum[0, 2];
        Measure.AtMost(1e-8, (results.Network.S[0, 1, 0] - Delay(0.1)).Magnitude, "error of S21");
        Measure.AtMost(1e-6, (Field("far") / Field("near") - Delay(0.041)).Magnitude, "error of the field");
    }

    [SkippableFact]
    public void AnApertureOfTheThirdOrderAgreesWithFinerCells()
    {
        Needs.Time();
        Complex Far(int order, double cell)
        {
            var cavity = Closed(
                new((0, 0, -0.3), (0.6, 0.3, 0)),
                Physics.C0,
                Physics.C0,
                cell,
                new() { Order = order, BoundaryIntegral = true }
            );
            return Cpu.Run(
                    cavity with
                    {
                        Domain = cavity.Domain with { Boundaries = new(Boundary.Pec) { ZMax = Boundary.Absorbing } },
                        Sources = [new PlaneWave((0, 0, -1), (0, 1, 0))],
                        Monitors = [new FarFieldMonitor("far", [20], [90])],
                    }
                )
                .Get<FarFieldResult>("far")
                .ETheta[0, 0, 0];
        }

        Measure.AtMost(0.02, (Far(3, 0.1) / Far(2, 0.06) - 1).Magnitude, "difference of the far fields");
    }
}
