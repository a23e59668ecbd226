using GpuCem.Solvers.Fem;
using static GpuCem.Tests.Fem.FemGuides;

namespace GpuCem.Tests.Fem;

public class FemAbsorberTests
{
    /// <summary>
    /// Bricks of 5 mm, and a layer of as many as the design asks. The angle is that of the guide's plane waves.
    /// </summary>
    [Theory]
    [InlineData(4e9)]
    [InlineData(4.5e9)]
    [InlineData(5e9)]
    public void AbsorberGivesTheReflectionItWasDesignedFor(double frequency)
    {
        var settings = new FemSettings
        {
            Order = 1,
            ReflectionDecibels = -50,
            AbsorberAngle = 180 * double.AsinPi(Physics.C0 / (2 * Width * frequency)),
        };
        var guide = Guide(0.005, settings);
        guide = guide with
        {
            Domain = guide.Domain with { Boundaries = new(Boundary.Pec) { ZMax = Boundary.Pml } },
            Ports = [Entry],
        };

        // The port's own mismatch on this coarse mesh is taken out: the reflection comes from three samples of the
        // standing wave.
        var results = Cpu.Run(
            guide with
            {
                Monitors =
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(i => new Probe($"p{i}", (Width / 2, Height / 3, 0.02 + 0.005 * i))
                        {
                            Frequencies = [frequency],
                        }),
                ],
            }
        );
        Complex[] e = [.. Enumerable.Range(0, 3).Select(i => results.Get<ProbeResult>($"p{i}").ESpectrum[0, 1])];
        var step = Complex.FromPolarCoordinates(1, Math.Acos(((e[0] + e[2]) / (2 * e[1])).Real));
        Measure.Between(
            -60,
            -50,
            20 * Math.Log10(((e[1] - e[0] / step) / (e[0] * step - e[1])).Magnitude),
            $"reflection in dB at {frequency:G2} Hz"
        );
    }

    /// <summary>A checkpoint's mesh has no layers, so a resumed run must grow those that it began with.</summary>
    [Fact]
    public void ARunOfTheFifthEditionKeepsItsLayers()
    {
        var settings = new FemSettings { Order = 1, ReflectionDecibels = -45 };
        var guide = Guide(0.005, settings) with { Ports = [Entry] };
        var open = guide.Domain with { Boundaries = new(Boundary.Pec) { ZMax = Boundary.Pml } };
        var designed = open with { PmlCells = new(new AbsorberDesign(settings).Cells) };
        long? released = EarlierRules.Check(guide with { Domain = open }, 5).Cells;
        Assert.Equal(Cpu.Check(guide with { Domain = designed }).Cells, released);
        Assert.True(Cpu.Check(guide with { Domain = open }).Cells > released);
    }

    [Theory]
    [InlineData(FemAbsorber.Isotropic)]
    [InlineData(FemAbsorber.Uniaxial)]
    public void AbsorberEndsALineOverTheWholeBand(FemAbsorber absorber)
    {
        var line = Plates().With(settings => settings with { Absorber = absorber, ReflectionDecibels = -50 });
        var network = Cpu.Run(
            line with
            {
                Domain = line.Domain with { Boundaries = line.Domain.Boundaries with { XMax = Boundary.Pml } },
                Ports = [new ModePort((0, 0, 0), (0, 0.01, 0.002), (1, 0, 0)) { IsTransmissionLine = true }],
            }
        ).Network;
        Measure.AtMost(
            -50,
            network.S.Trace(0, 0).Max(s => 20 * Math.Log10(s.Magnitude)),
            $"reflection in dB of the {absorber} layer"
        );
    }
}
