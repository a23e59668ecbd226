using GpuCem.Formats;
using GpuCem.Tests.Wires;

namespace GpuCem.Tests.Examples;

/// <summary>The examples of curves, lofts, boards and voxels.</summary>
public class GeometryExampleTests
{
    private const string HelixDeck = """
        GH 1 216 0.0693 0.4158 0.0477 0.0477 0.0477 0.0477 0.0005
        GM 0 0 0 0 0 0 0 0.015
        GW 2 2 0.0477 0 0 0.0477 0 0.015 0.0005
        GE 1
        GN 1
        EX 0 2 1 0 1 0
        FR 0 1 0 0 1000 0
        RP 0 1 1 1000 0 0 0 0
        """;

    [SkippableTheory]
    [Example("helix")]
    [InlineData("helix.toml", 0.2, 0.05)]
    [InlineData("fdtd.toml", 0.5, 0.1)]
    public void HelixAgreesWithNec2c(string file, double decibels, double share)
    {
        Needs.Time();
        var (nec, results) = (Nec2c.Run(HelixDeck), Cpu.Run(Beside("helix", file)));
        var far = results.Get<FarFieldResult>("pattern");
        Measure.AtMost(
            decibels,
            Math.Abs(Si.Decibels(far.Gain[0, 0, 0]) - nec.Gains[0]),
            $"error of the gain in dB, {file}"
        );
        Measure.AtMost(
            share,
            (results.Network.Z[2, 0, 0] / nec.Impedances[0] - 1).Magnitude,
            $"error of the impedance, {file}"
        );
        Assert.True(RightOverLeft(far, 0) > 10);
    }

    [SkippableFact]
    [Example("horn")]
    public void HornHasSchelkunoffsGain()
    {
        // The aperture's field has the phase of a wave from the apex, and along the H plane the cosine of TE10.
        const double Wavelength = Physics.C0 / 1e7;
        static double EffectiveSide(double side, double guide, Func<double, double> taper)
        {
            double apex = 100 * side / (side - guide);
            double[] across = [.. Enumerable.Range(0, 400).Select(i => (i + 0.5) / 400 - 0.5)];
            var field = across.Aggregate(Complex.Zero, (sum, x) =>
                sum + Complex.FromPolarCoordinates(taper(x), Math.PI * Math.Pow(x * side, 2) / (Wavelength * apex))
            );
            return side * Math.Pow(field.Magnitude, 2) / across.Length / across.Sum(x => taper(x) * taper(x));
        }

        Needs.Time();
        double exact =
            4
            * Math.PI
            * EffectiveSide(78.5, 22.86, double.CosPi)
            * EffectiveSide(59.5, 10.16, _ => 1)
            / (Wavelength * Wavelength);
        double ours = Cpu.Run(Cpu.Example("horn")).Get<FarFieldResult>("pattern").Gain[1, 0, 0];
        Measure.AtMost(0.3, Math.Abs(Si.Decibels(ours / exact)), "error of the gain in dB");
    }

    [SkippableFact]
    [Example("spiral")]
    public void SelfComplementarySpiralHasHalfTheImpedanceOfSpace()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("spiral"));
        Measure.AtMost(
            0.1,
            results.Network.Z.Cast<Complex>().Max(z => (z / (Physics.Eta0 / 2) - 1).Magnitude),
            "worst error of the impedance"
        );
        var far = results.Get<FarFieldResult>("pattern");
        Assert.True(RightOverLeft(far, 0) > 10 && RightOverLeft(far, far.Theta.Length - 1) < -10);
    }

    [SkippableFact]
    [Example("slot_spiral")]
    public void SlotSpiralIsMatchedAndCircularlyPolarised()
    {
        // Two slots of a grating whose phases alternate, by conformal mapping and partial capacitances.
        const double Slot = 20,
            Pitch = 65.4 * Math.PI,
            Laminate = 15;
        static double Mean(double a, double b) => a - b < 1e-12 ? a : Mean((a + b) / 2, Math.Sqrt(a * b));
        static double Ratio(double modulus) => Mean(1, Math.Sqrt(1 - modulus * modulus)) / Mean(1, modulus);
        double inAir = Ratio(Math.Sin(Math.PI * Slot / (2 * Pitch)));
        double loaded = inAir + (4.5 - 1) / 2 * Ratio(Math.Tanh(Math.PI * Slot / (4 * Laminate)));
        double grating = Physics.Eta0 / Math.Sqrt(inAir * loaded) / 2;

        Needs.Time();
        var results = Cpu.Run(Cpu.Example("slot_spiral"));
        double resistance = results.Network.Z.Cast<Complex>().Average(z => z.Real);
        Measure.AtMost(0.1, Measure.Relative(resistance, grating), "error against the grating");

        // This records a miss: the target is 20% of the 50 Ω of the paper's rule.
        Measure.Between(65, 72, resistance, "mean resistance");
        Measure.AtMost(
            -10,
            2 * Si.Decibels(results.Network.S.Cast<Complex>().Max(s => s.Magnitude)),
            "worst match in dB"
        );
        var far = results.Get<FarFieldResult>("pattern");
        double AxialRatio(int f) =>
            Math.Pow(10, -RightOverLeft(far, 0, f) / 20) is < 1 and var left
                ? 2 * Si.Decibels((1 + left) / (1 - left))
                : double.PositiveInfinity;
        Measure.AtMost(3, Enumerable.Range(0, far.Frequency.Length).Max(AxialRatio), "worst axial ratio in dB");
    }

    /// <summary>The finer grid has four cells across each via.</summary>
    [SkippableFact]
    public void FilterChangesLittleWithFinerVias()
    {
        Needs.Time();
        static string Lines(params double[] middles) =>
            string.Join(
                ',',
                middles.SelectMany(middle => new[] { -2, -1, 1, 2 }.Select(i => $"'{middle} + {i}*0.15'"))
            );
        var usual = Cpu.Run(Cpu.Example("board_filter")).Network;
        var finer = Cpu.Run(
            Cpu.Example("board_filter", $"mesh.lines.x=[{Lines(7.5, 10, 12.5)}]", $"mesh.lines.y=[{Lines(3.7, 13.3)}]")
        ).Network;
        Measure.AtMost(
            0.1,
            usual.S.Cast<Complex>().Zip(finer.S.Cast<Complex>(), (a, b) => (a - b).Magnitude).Max(),
            "worst difference in S"
        );
    }

    /// <summary>
    /// KiCad's board lies elsewhere, and is otherwise the same to the nanometre, so one run stands for both.
    /// </summary>
    [Fact]
    public void FilterFromKiCadIsThatFromGerberFiles()
    {
        var (gerber, kicad) = (Cpu.Example("board_filter"), Beside("board_filter", "kicad.toml"));
        static IEnumerable<string> Corners(Problem problem, Vec3 shift) =>
            problem
                .Objects.Select(body => body.Shape)
                .Concat(problem.Ports.Select(port => port.Region))
                .Select(shape => shape.Moved(shift))
                .SelectMany(shape => (shape as Polygon)?.Points ?? shape.Bounds().Corners())
                .Select(point =>
                    $"{Math.Round(point.X * 1e9) + 0} {Math.Round(point.Y * 1e9) + 0} {Math.Round(point.Z * 1e9) + 0}"
                )
                .Order();
        Assert.Equal(Corners(gerber, default), Corners(kicad, (-0.1, 0.08, 0)));
        Assert.Equal(
            gerber.Objects.Select(body =>
                (body.Material.Epsilon, body.Material.LossTangent, body.Material.Conductivity)
            ),
            kicad.Objects.Select(body => (body.Material.Epsilon, body.Material.LossTangent, body.Material.Conductivity))
        );
    }

    [SkippableFact]
    [Example("board_filter")]
    public void FilterFromGerberFilesIsThatDrawnByHand()
    {
        Needs.Time();
        var (read, drawn) = (
            Cpu.Run(Cpu.Example("board_filter")).Network,
            Cpu.Run(Beside("board_filter", "drawn.toml")).Network
        );
        Measure.AtMost(
            0.03,
            read.S.Cast<Complex>().Zip(drawn.S.Cast<Complex>(), (a, b) => (a - b).Magnitude).Max(),
            "worst difference in S"
        );
        Assert.InRange(read.Frequency.Select((_, f) => read.S[f, 1, 0].Magnitude).Max(), 0.8, 1);
        Assert.InRange(read.S[0, 1, 0].Magnitude, 0, 0.1);
    }

    [SkippableFact]
    [Example("voxel_head")]
    [Trait("Tier", "Long")]
    public void VoxelHeadAbsorbsAsTheLayeredSphere()
    {
        Needs.Time();
        static Complex Of(string tissue) => MaterialLibrary.Find(tissue).Permittivity(9e8);
        var (scattered, taken) = new Mie(0.08, 9e8, Of("skin")).Powers();
        Assert.Equal(
            1,
            LayeredSphere.Absorbed(9e8, (0.05, Of("skin")), (0.08, Of("skin"))) / (taken - scattered),
            1e-6
        );
        double exact = LayeredSphere.Absorbed(9e8, (0.068, Of("grey_matter")), (0.075, Of("bone")), (0.08, Of("skin")));
        double Error(Problem head) => Measure.Relative(Cpu.Run(head).Get<SarResult>("sar").Absorbed[0], exact);
        var example = Cpu.Example("voxel_head");
        Measure.AtMost(0.03, Error(example), "error of the absorbed power");

        // This records a miss: the target is 3%.
        Measure.Between(0.03, 0.035, Error(example with { Mesh = new() }), "error on the default grid");
    }

    [SkippableFact]
    [Example("rough_soil")]
    public void PipeInRoughSoilEchoesOnTime()
    {
        Needs.Time();
        var problem = Cpu.Example("rough_soil");
        ProbeResult Trace(Problem each) => Cpu.Run(each).Get<ProbeResult>("receiver");
        var (with, without) = (Trace(problem), Trace(problem with { Objects = [.. problem.Objects.SkipLast(1)] }));

        // The time of a pulse is the middle of its energy within a nanosecond of its peak.
        double Arrival(Func<double, double> field)
        {
            double peak = with.Time.MaxBy(time => Math.Abs(field(time)));
            var near = with.Time.Where(time => Math.Abs(time - peak) < 1e-9).ToList();
            return near.Sum(time => time * Math.Pow(field(time), 2)) / near.Sum(time => Math.Pow(field(time), 2));
        }

        static double At(ProbeResult trace, double time) =>
            trace.E[Math.Min(trace.Time.Length - 1, SortedLines.FirstFrom(trace.Time, time)), 1];
        double delay = Arrival(time => At(with, time) - At(without, time)) - Arrival(time => At(without, time));
        double index = problem.Objects.Take(3).Average(body => Math.Sqrt(body.Material.Permittivity(8e8).Real));
        Measure.AtMost(
            0.1,
            Measure.Relative(delay, (2 * (0.04 + 0.3 * index) - 0.04) / Physics.C0),
            "error of the delay"
        );
    }

    [SkippableFact]
    [Example("tissue_array")]
    public void TumourStandsFarAboveTheNumericalFloor()
    {
        Needs.Time();
        var (with, without) = (
            Cpu.Run(Cpu.Example("tissue_array")),
            Cpu.Run(Cpu.Example("tissue_array", "contrast=0"))
        );
        Assert.Equal((with.Summary.Cells, with.Summary.TimeStep), (without.Summary.Cells, without.Summary.TimeStep));
        double Response(int port) =>
            2
            * Si.Decibels(
                with.Network.Frequency.Select(
                        (_, f) => (with.Network.S[f, port, 0] - without.Network.S[f, port, 0]).Magnitude
                    )
                    .Max()
            );
        Measure.AtMost(-105, Response(1), "floor in dB");

        // The paper's strongest response is −81.5 dB, with its own antennas.
        Measure.Between(-91.5, -71.5, Response(0), "co-polarised response in dB");
    }

    private static Problem Beside(string example, string file) =>
        CaseFile.Load(Path.Combine(Needs.Repository, "datasets", example, file));

    /// <summary>The right-hand circular wave over the left-hand one, in decibels.</summary>
    private static double RightOverLeft(FarFieldResult far, int theta, int f = 0)
    {
        var (along, across) = (far.ETheta[f, theta, 0], Complex.ImaginaryOne * far.EPhi[f, theta, 0]);
        return 2 * Si.Decibels((along + across).Magnitude / (along - across).Magnitude);
    }
}
