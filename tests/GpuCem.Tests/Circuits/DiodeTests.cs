using GpuCem.Analysis;
using GpuCem.Engine;
using GpuCem.Formats;
using GpuCem.Tests.LargeRuns;
using static GpuCem.Tests.Circuits.PlateLine;

namespace GpuCem.Tests.Circuits;

public class DiodeTests
{
    private static readonly DiodeModel Junction = new()
    {
        SeriesResistance = 0.5,
        BreakdownVoltage = 3,
        Capacitance = 2e-13,
        TransitTime = 1e-10,
    };

    /// <summary>Two diodes on one gap are solved as one circuit, and each obeys Shockley's law at every step.</summary>
    [Theory]
    [InlineData("single", 2e-5)]
    [InlineData("double", 1e-8)]
    public void OpposedDiodesFollowTheirLaw(string precision, double bound)
    {
        using var scratch = new Scratch();
        string text =
            Between($"{Played}\namplitude = 10")
            + Element("diode", "saturation_current = \"1 nA\"\nemission = 1.5")
            + Element("diode", "resistance = 3", Middle.Replace("\"y\"", "\"-y\""))
            + Monitor("up", "element", 1)
            + Monitor("down", "element", 2);
        var results = Cpu.Run(Load(scratch, text, $"solver.precision={precision}"));
        double Error(string name, double saturation, double emission, double ohms)
        {
            const double Thermal = 1.380649e-23 * 300.15 / 1.602176634e-19;
            var diode = results.Get<TerminalResult>(name);
            double Volts(double amperes) => emission * Thermal * Math.Log(1 + amperes / saturation) + ohms * amperes;
            var conducting = diode.Voltage.Zip(diode.Current).Where(sample => sample.Second > 0.05);
            return conducting.Max(sample => Math.Abs(sample.First - Volts(sample.Second)));
        }

        Assert.Empty(results.Summary.Warnings);
        Measure.AtMost(
            bound,
            Math.Max(Error("up", 1e-9, 1.5, 0), Error("down", 1e-14, 1, 3)),
            $"volts off in {precision}"
        );
    }

    [Fact]
    public void PhasorsOfANonlinearModelAreWarnedOfAndNotExtrapolated()
    {
        using var scratch = new Scratch();
        var results = Cpu.Run(Load(scratch, Between() + Element("diode", "capacitance = 1e-11")));
        Assert.Contains("S-parameters (at 1 V) hold only for this waveform", Assert.Single(results.Summary.Warnings));
        Assert.DoesNotContain("extrapolation_error", results.Summary.Details.Keys);
    }

    /// <summary>
    /// The stub keeps its charge long after the waves. Its spectrum must not depend on when the run ends.
    /// </summary>
    [SkippableFact]
    public void RunEndsWhileARectifierStillHoldsItsCharge()
    {
        Needs.Time();
        var problem = new Problem
        {
            Band = new(2e9, 1e10),
            Mesh = new() { Cell = 1e-3, Uniform = true },
            Domain = new()
            {
                Region = new((-4e-3, -4e-3, 0), (4e-3, 4e-3, 9e-3)),
                Boundaries = new(Boundary.Pml) { ZMin = Boundary.Pec },
            },
            Objects = [new("stub", new Wire((0, 0, 1e-3), (0, 0, 6e-3), 1e-4), Material.Pec)],
            Elements =
            [
                new((0, 0, 0), (0, 0, 1e-3), (0, 0, 1))
                {
                    Circuit = Netlist.Of(new() { SaturationCurrent = 1e-5, SeriesResistance = 50 }),
                },
            ],
            Sources = [new PlaneWave((1, 0, 0), (0, 0, 1)) { Amplitude = 2000 }],
            Monitors = [new TerminalMonitor("diode", 1, IsElement: true) { Frequencies = [5e9] }],
        };
        var ended = Cpu.Run(problem);
        Assert.InRange(ended.Summary.Steps.Value, 1, 5000);
        var longer = Cpu.Run(problem with { Solver = new() { Steps = ended.Summary.Steps + 333 } });
        var (first, second) = (ended.Get<TerminalResult>("diode"), longer.Get<TerminalResult>("diode"));
        Assert.InRange(first.Voltage[^1] / first.Voltage.Min(), 0.2, 1);
        Measure.AtMost(
            0.002,
            (first.VoltageSpectrum[0] / second.VoltageSpectrum[0] - 1).Magnitude,
            "change of the phasor"
        );
    }

    [Fact]
    public void DevicesAndCheckpointsGiveTheSameBits()
    {
        using var scratch = new Scratch();
        var box = Cavity(Netlist.Of(Junction), 120);
        var problem = box with { Mesh = box.Mesh with { Cell = 2.5e-4 } };
        Results Until(int steps, string device) =>
            Study.Run(
                problem with
                {
                    Solver = new() { Steps = steps, CheckpointEvery = 1000 },
                },
                scratch["out"],
                new()
                {
                    Device = device,
                    Threads = 1,
                    Resume = true,
                }
            );
        Until(45, "cpu,cpu");
        Scenes.AssertSame(Cpu.Run(problem), Until(120, "cpu"));
    }

    [Fact]
    public void MirrorsLeaveTheDiodeAsItIs()
    {
        var whole = Cavity(Netlist.Of(Junction), 150);
        var quarter = whole with { Domain = whole.Domain with { Symmetry = new(null, Boundary.Pmc, Boundary.Pec) } };
        Assert.InRange(ComputeDevices.Difference(Cpu.Run(whole), Cpu.Run(quarter)), 0, 1e-4);
        var across = whole with { Domain = whole.Domain with { Symmetry = new(null, Boundary.Pec, null) } };
        Assert.Contains("Element 1 has no matching image", Cpu.Refusal(across));
    }

    [SkippableTheory]
    [InlineData("L1 p m 1n\nC1 m n 0.1p\nC2 p n 1u\nC3 p n 1e-18", false)]
    [InlineData("L1 p m 1n\nL2 m n 1e-15\nL3 p k 1\nC1 k n 1f\nK1 L1 L3 1", false)]
    [InlineData("D1 p n d\nD2 n p d\n.model d D", true)]
    [InlineData("D1 p m d\nD2 n m d\n.model d D(BV=2)", true)]
    [InlineData("D1 p n d\n.model d D(TT=1n)", true)]
    [InlineData("L1 p m 1n\nD1 m n d\n.model d D(CJO=0.1p TT=1n BV=5)", true)]
    public void PassiveCircuitIsStableFor100000Steps(string body, bool isLossy)
    {
        Needs.Time();
        using var scratch = new Scratch();
        var part = AfterLongRun(SpiceFile.Load(scratch.Write("part.lib", $".subckt part p n\n{body}\n.ends")));
        Assert.True(!isLossy || part.Energy > 0);
    }

    /// <summary>
    /// The data are those of two traps with no loss, a little noisy, so that they have gain in places.
    /// </summary>
    [SkippableFact]
    public void FittedBlockIsStableFor100000Steps()
    {
        Needs.Time();
        var random = new Random(2);
        double[] frequencies = [.. Spacing.Linear(1e9, 6e10, 200)];
        static double Susceptance(double f, double resonance) => 1 / (3 * (resonance / f - f / resonance));
        Complex Reflection(double f) =>
            Complex.FromPolarCoordinates(
                1 + 0.004 * random.NextDouble(),
                -2 * Math.Atan(Susceptance(f, 2e10) + Susceptance(f, 4.2e10))
            );
        var s = Arrays.Of(200, 1, 1, (f, _, _) => Reflection(frequencies[f]));
        var model = new RationalFit().Of(new(frequencies, s, Arrays.Of(200, 1, (_, _) => (Complex)50)));
        Assert.True(AfterLongRun(SpiceFile.ToNetlist(model, "traps")).Energy > 0);
    }

    /// <summary>
    /// Random networks of diodes, R, L and C over many decades, at up to 10 kV. A coil with a diode that stores charge
    /// can be chaotic, and is let off if it magnifies a change of its drive a hundredfold in double precision too.
    /// </summary>
    [SkippableFact]
    public void RandomCircuitsAreSolvedAlikeInBothPrecisions()
    {
        Needs.Time();
        using var scratch = new Scratch();
        var line = Load(
            scratch,
            Between($"{Played}\namplitude = 1") + Element("diode", "") + Monitor("part", "element")
        );
        double Difference(int seed)
        {
            var random = new Random(seed);
            var (volts, circuit) = (Math.Pow(10, 4 * random.NextDouble()), RandomCircuit(random));
            double[] In(Precision precision, double factor = 1)
            {
                var results = Cpu.Run(
                    line with
                    {
                        Solver = new() { Steps = 700, Precision = precision },
                        Ports = [line.Ports[0] with { Amplitude = factor * volts }, line.Ports[1]],
                        Elements = [line.Elements[0] with { Circuit = circuit }],
                    }
                );
                Assert.Empty(results.Summary.Warnings);
                return results.Get<TerminalResult>("part").Voltage;
            }

            double[] exact = In(Precision.Double);
            double From(double[] other) => other.Zip(exact, (a, b) => Math.Abs(a - b)).Max() / volts;
            double difference = From(In(Precision.Single));
            return difference > 1e-3 && From(In(Precision.Double, 1 + 1e-6)) > 1e-4 ? 0 : difference;
        }

        Measure.AtMost(
            1e-3,
            Enumerable.Range(0, 200).Max(Difference),
            "largest difference, over the generator's volts"
        );
    }

    /// <summary>
    /// Kicks far above the band fill a box with every mode, and nothing but the circuit can take them out.
    /// </summary>
    private static TerminalResult AfterLongRun(Netlist netlist)
    {
        var random = new Random(1);
        Vec3 Somewhere() => new(8e-3 * random.NextDouble(), 4e-3 * random.NextDouble(), 4e-3 * random.NextDouble());
        Source Kick(int _) =>
            new Dipole(Somewhere(), Somewhere()) { Amplitude = 1e-3, Waveform = new GaussianDerivative(2e-12, 1e-11) };
        var results = Cpu.Run(
            Cavity(netlist, 100_000) with
            {
                Ports = [],
                Sources = [.. Enumerable.Range(0, 8).Select(Kick)],
                Monitors = [new TerminalMonitor("part", 1, IsElement: true)],
            }
        );
        Assert.DoesNotContain(results.Summary.Warnings, warning => warning.Contains("not solved"));
        double[] energy = results.Get<DecayResult>("energy_decay").Decibels;
        int tenth = energy.Length / 10;
        Measure.AtMost(0.05, energy[^tenth..].Average() - energy[tenth..(2 * tenth)].Average(), "growth in dB");
        return results.Get<TerminalResult>("part");
    }

    private static Netlist RandomCircuit(Random random)
    {
        double Decades(double low, double high) => Math.Pow(10, double.Lerp(low, high, random.NextDouble()));
        double? Maybe(double low, double high) => random.Next(2) == 0 ? null : Decades(low, high);
        DiodeModel Model() =>
            new()
            {
                SaturationCurrent = Decades(-20, -5),
                Emission = Decades(0, 0.5),
                SeriesResistance = Maybe(-3, 2) ?? 0,
                BreakdownVoltage = Maybe(0, 3),
                Capacitance = Maybe(-15, -9) ?? 0,
                TransitTime = Maybe(-12, -6) ?? 0,
                RecombinationCurrent = Maybe(-14, -8) ?? 0,
                KneeCurrent = Maybe(-3, 1),
            };
        Branch Part(int number)
        {
            string[] nodes = ["p", "n", "a", "b"];
            random.Shuffle(nodes);
            var (name, from, to) = ($"{number}", nodes[0], nodes[1]);
            return random.Next(7) switch
            {
                0 => new Resistor(name, from, to, Decades(-2, 7)),
                1 => new Inductor(name, from, to, Decades(-11, -5)),
                2 => new Capacitor(name, from, to, Decades(-14, -7)),
                _ => new Diode(name, from, to, Model()),
            };
        }

        return new("random", ["p", "n"], [.. Enumerable.Range(0, random.Next(2, 9)).Select(Part)]);
    }

    /// <summary>A box of metal with a circuit and a port, each from its floor to its lid.</summary>
    private static Problem Cavity(Netlist circuit, int steps) =>
        new()
        {
            Band = new(5e9, 3e10),
            Solver = new() { Steps = steps },
            Mesh = new() { Cell = 1e-3, Uniform = true },
            Domain = new() { Region = new((0, 0, 0), (8e-3, 4e-3, 4e-3)), Boundaries = new(Boundary.Pec) },
            Ports =
            [
                new LumpedPort((3e-3, 2e-3, 0), (3e-3, 2e-3, 4e-3), (0, 0, 1))
                {
                    Amplitude = 100,
                    Circuit = new(
                        new("coil", ["a", "b"], [new Inductor("l", "a", "b", 1e-10)]),
                        new("a", "0"),
                        new("b", "0")
                    ),
                },
            ],
            Elements = [new((5e-3, 2e-3, 0), (5e-3, 2e-3, 4e-3), (0, 0, 1)) { Circuit = circuit }],
            Monitors = [new TerminalMonitor("port", 1), new TerminalMonitor("part", 1, IsElement: true)],
        };
}
