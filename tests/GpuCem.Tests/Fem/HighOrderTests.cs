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
                Modes(Grown(Surface(count, (u, v) => (u, 0.5 * v, 0)), 0.85 * exact, 1.15 * exact, 3, new PrismLayer(0.75) { Cells = count }))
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
}
