using GpuCem.Tests.Validation;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Tests.Examples;

public class FdtdExampleTests
{
    private static Results Run(string name, params string[] settings)
    {
        var results = Cpu.Run(Cpu.Example(name, settings));
        Assert.DoesNotContain(results.Summary.Warnings, warning => !warning.Contains("is fitted by"));
        return results;
    }

    private static double Decibels(Complex value) => 2 * Si.Decibels(value.Magnitude);

    private static int Nearest(double[] frequencies, double frequency) =>
        frequencies.Index().MinBy(entry => Math.Abs(entry.Item - frequency)).Index;

    /// <summary>
    /// The shunt susceptance of a thin, centred window in a guide, by Galerkin's method with a basis that has the
    /// edge's singularity.
    /// </summary>
    private static double Window(double width, double a, double frequency)
    {
        double k = 2 * Math.PI * frequency / Physics.C0;
        MathNet.Numerics.LinearAlgebra.Vector<double> Coupling(int m) =>
            m * Math.PI * width / (2 * a) is var x
                ? CreateVector.Dense(3, q => (2 * q + 1) * SpecialFunctions.BesselJ(2 * q + 1, x) / x)
                : null;
        var stored = Enumerable
            .Range(1, 1500)
            .Select(i => 2 * i + 1)
            .Select(m => Math.Sqrt(Math.Pow(m * Math.PI / a, 2) - k * k) * Coupling(m).OuterProduct(Coupling(m)))
            .Aggregate((sum, term) => sum + term);
        return -2 / (Math.Sqrt(k * k - Math.Pow(Math.PI / a, 2)) * Coupling(1).DotProduct(stored.Solve(Coupling(1))));
    }

    [SkippableFact]
    [Example("patch")]
    public void PatchResonatesWhereFinerGridsDo()
    {
        Needs.Time();
        var results = Run("patch");
        double best = results.Network.Frequency[
            results.Network.S.Trace(0, 0).Index().MinBy(entry => entry.Item.Magnitude).Index
        ];
        Measure.Between(0, 0.02, best / 7.45e9 - 1, "distance from the measured resonance");
        Measure.AtMost(0.005, Measure.Relative(best, 7.58e9), "distance from the converged resonance");
        Measure.Between(
            0.98,
            1.02,
            results.Get<FarFieldResult>("pattern").Efficiency[0],
            "efficiency of the lossless antenna"
        );
    }

    [SkippableFact]
    [Example("waveguide_filter")]
    public void FilterFollowsModeMatching()
    {
        Needs.Time();
        const double A = 0.02286;
        var network = Run("waveguide_filter").Network;
        PortTests.AssertLosslessAndReciprocal(network);
        Measure.AtMost(
            0.05,
            Enumerable
                .Range(0, 21)
                .Select(i => 10 * i)
                .Max(f =>
                {
                    double beta = Math.Sqrt(
                        Math.Pow(2 * Math.PI * network.Frequency[f] / Physics.C0, 2) - Math.Pow(Math.PI / A, 2)
                    );
                    var (outer, inner) = (
                        Window(0.0105, A, network.Frequency[f]),
                        Window(0.0067, A, network.Frequency[f])
                    );
                    var (v, i) = (Complex.One, Complex.One);
                    foreach (
                        var (length, susceptance) in new[]
                        {
                            (0, outer),
                            (0.0164, inner),
                            (0.018, inner),
                            (0.0164, outer),
                        }
                    )
                    {
                        (v, i) = (
                            Math.Cos(beta * length) * v + new Complex(0, Math.Sin(beta * length)) * i,
                            Math.Cos(beta * length) * i + new Complex(0, Math.Sin(beta * length)) * v
                        );
                        i += new Complex(0, susceptance) * v;
                    }

                    return Math.Abs(network.S[f, 1, 0].Magnitude - (2 / (v + i)).Magnitude);
                }),
            "error of |S21|"
        );
    }

    [Fact]
    [Example("sphere_rcs")]
    public void SphereFollowsMie()
    {
        var far = Run("sphere_rcs").Get<FarFieldResult>("rcs");
        Measure.AtMost(
            0.3,
            far.Frequency.Select((frequency, f) => new Mie(0.0477, frequency).MeanError(far, f)).Max(),
            "mean error in dB"
        );
    }

    [Fact]
    [Example("radar_sphere")]
    public void RadarFollowsMie()
    {
        var radar = Run("radar_sphere").Get<MonostaticResult>("radar");
        var resin = new Material("resin") { Epsilon = 3, Conductivity = 0.05 };
        Measure.AtMost(
            0.05,
            new[] { radar.ThetaTheta, radar.PhiPhi }.Max(table =>
                Measure.L2(
                    table.Trace(0, 0),
                    radar.Frequency.Select(frequency =>
                        new Mie(0.04, frequency, resin.Permittivity(frequency)).Rcs(180, 0)
                    )
                )
            ),
            "L2 error"
        );
    }

    [Fact]
    [Example("fss")]
    public void LoopsReflectAtResonanceAndLoseNothing()
    {
        var surface = Run("fss").Get<ReflectionResult>("surface");
        var (f, least) = surface.Transmittance.Index().MinBy(entry => entry.Item);
        Measure.AtMost(1e-3, least, "least transmittance");
        Measure.Between(1, 1.3, 4 * 0.0074 * surface.Frequency[f] / Physics.C0, "wavelengths round the loop");
        Measure.AtMost(
            0.01,
            surface.Reflectance.Zip(surface.Transmittance, (r, t) => Math.Abs(r + t - 1)).Max(),
            "error of R + T"
        );
    }

    [SkippableFact]
    [Example("flex_dipole")]
    public void ImplicitFilmGivesTheExplicitMatchInFewerSteps()
    {
        Needs.Time();
        var (stepped, plain) = (Run("flex_dipole"), Cpu.Run(Cpu.Example("flex_dipole", "fdtd.implicit=\"none\"")));
        IEnumerable<Complex> Match(Results results) => results.Get<NetworkResult>("ports").S.Cast<Complex>();
        Measure.AtMost(2e-3, Match(stepped).Zip(Match(plain), (a, b) => (a - b).Magnitude).Max(), "difference of S11");
        Measure.AtMost(1.0 / 3, (double)stepped.Summary.Steps / plain.Summary.Steps.Value, "share of the steps");
    }

    [Fact]
    [Example("tissue")]
    public void TissueFollowsThePlaneLayers()
    {
        var materials = Cpu.Example("tissue").Objects.Select(body => body.Material).ToList();
        var results = Run("tissue");
        var layers = results.Get<ReflectionResult>("layers");
        Measure.AtMost(
            0.01,
            layers
                .Frequency.Select(
                    (frequency, f) =>
                        (
                            layers.Reflection[f]
                            - Layers
                                .Exact(
                                    frequency,
                                    [(10.2, 0.005), (materials[1].Permittivity(frequency), 0.001)],
                                    materials[2].Permittivity(frequency)
                                )
                                .Reflection
                        ).Magnitude
                )
                .Max(),
            "error of the reflection"
        );
        int at = Nearest(layers.Frequency, 6e9);
        Measure.AtMost(
            0.02,
            Measure.Relative(
                results.Get<SarResult>("sar").Absorbed[0],
                (1 - layers.Reflectance[at] - layers.Transmittance[at]) * 4e-8 / (2 * Physics.Eta0)
            ),
            "error of the absorbed power"
        );
    }

    [SkippableFact]
    [Example("ring_coupler")]
    [Trait("Tier", "Long")]
    public void RingCouplerIsMatchedAndSplitsAsByFiniteElements()
    {
        Needs.Time();
        var network = Run("ring_coupler").Network;
        int f = Nearest(network.Frequency, 1e9);

        // The paper's layout is not known well enough to judge the split, so a second method does.
        Needs.Program("gmsh");
        string[] byFem = ["solver.method=fem", "port_frequencies=1e9"];
        Assert.Contains(
            Cpu.Check(Cpu.Example("ring_coupler", [.. byFem, "mesh.cells_per_wavelength=8"])).Warnings,
            warning => warning.Contains("impedance and delay are then inaccurate")
        );
        var elements = Cpu.Run(Cpu.Example("ring_coupler", [.. byFem, "mesh.cell=3"])).Network;
        foreach (int port in new[] { 1, 2 })
        {
            double other = Decibels(elements.S[0, port, 0]);
            Measure.Between(other - 0.15, other + 0.15, Decibels(network.S[f, port, 0]), $"S{port + 1}1 in dB");
        }

        Measure.AtMost(-10, Decibels(network.S[f, 0, 0]), "S11 in dB");
        Measure.AtMost(-14, Decibels(network.S[f, 3, 0]), "S41 in dB");
        Measure.Between(
            0.93,
            1,
            Enumerable.Range(0, 4).Sum(port => Math.Pow(network.S[f, port, 0].Magnitude, 2)),
            "share of the power that leaves"
        );
        Measure.AtMost(0.01, (network.S[f, 1, 0] - network.S[f, 0, 1]).Magnitude, "error of reciprocity");
    }

    [SkippableFact]
    [Example("stacked_patch")]
    public void StackedPatchIsCircularWhereThePaperSays()
    {
        Needs.Time();
        var broadside = Run("stacked_patch").Get<FarFieldResult>("broadside");
        var (f, ratio) = broadside.AxialRatio.Trace(0, 0).Index().MinBy(entry => entry.Item);
        Measure.AtMost(3, Decibels(ratio), "least axial ratio in dB");
        Measure.Between(-0.03, 0.03, broadside.Frequency[f] / 1.3e9 - 1, "distance from the measured centre");
    }

    [Fact]
    [Example("microstrip")]
    public void MicrostripHasItsImpedanceAndPermittivity()
    {
        var network = Run("microstrip").Network;
        int f = Nearest(network.Frequency, 1e9);
        Measure.AtMost(0.03, Measure.Relative(network.LineImpedance[f, 0].Real, 50), "error of the impedance");
        Measure.AtMost(0.01, Measure.Relative(network.EffectivePermittivity[f, 0], 2.383), "error of εeff");
        Measure.AtMost(
            0.01,
            Measure.Relative(Math.Pow(network.S[f, 1, 0].Phase * Physics.C0 / (2 * Math.PI * 1e9 * 0.02), 2), 2.383),
            "error of εeff from the phase of S21"
        );
        PortTests.AssertLosslessAndReciprocal(network);
    }

    [Fact]
    [Example("wire_dipole")]
    public void WireDipoleResonatesAsNecSays()
    {
        var results = Run("wire_dipole");
        var (frequency, resistance) = AntennaTests.Resonance(results.Network.Frequency, results.Network.Z.Trace(0, 0));
        Measure.AtMost(0.02, Measure.Relative(frequency, 284.5e6), "error of the resonance");
        Measure.AtMost(0.05, Measure.Relative(resistance, 72), "error of the resistance");
        Measure.Between(
            2.05,
            2.25,
            Si.Decibels(results.Get<FarFieldResult>("pattern").Directivity.Cast<double>().Max()),
            "directivity in dBi"
        );
        Measure.AtMost(
            0.01,
            Measure.L2(
                results.Get<FluxResult>("round_the_feed").Power,
                results.Get<PowerBalanceResult>("balance").Radiated
            ),
            "difference between two boxes"
        );
    }

    [Fact]
    [Example("buried_pipe")]
    public void PipeEchoesOnTime()
    {
        var probe = Run("buried_pipe").Get<ProbeResult>("receiver");
        double Strongest(double after) =>
            probe.Time.Index().Where(time => time.Item > after).MaxBy(time => Math.Abs(probe.E[time.Index, 2])).Item;
        Measure.AtMost(
            0.1,
            Measure.Relative(Strongest(2.5e-9) - Strongest(0), 2 * 0.12 * 3 / Physics.C0),
            "error of the delay"
        );
    }

    [SkippableFact]
    [Example("stl_cavity")]
    public void TriangularCavityHasItsMode()
    {
        Needs.Time();
        Measure.AtMost(
            0.005,
            Measure.Relative(
                Run("stl_cavity").Get<ResonanceResult>("modes").Frequency[0],
                Math.Sqrt(5) * Physics.C0 / 0.12
            ),
            "error of the frequency"
        );
    }

    [Fact]
    [Example("water_film")]
    public void WaterFilmFollowsThePlaneLayers()
    {
        var results = Run("water_film");
        Assert.Contains("fitted by 1 passive pole,", Assert.Single(results.Summary.Warnings));
        var film = results.Get<ReflectionResult>("film");
        Measure.AtMost(
            0.01,
            film.Frequency.Select(
                    (frequency, f) =>
                        (
                            film.Reflection[f]
                            - Layers
                                .Exact(
                                    frequency,
                                    [(5.2 + new DebyePole(74.9, 9.4e-12).Susceptibility(frequency), 5e-4)],
                                    Math.Pow(1 + Physics.Eta0 / 100, 2)
                                )
                                .Reflection
                        ).Magnitude
                )
                .Max(),
            "error of the reflection"
        );
    }

    [Fact]
    [Example("lumped_filter")]
    public void NotchFollowsTheCircuit()
    {
        var network = Run("lumped_filter").Network;
        Measure.AtMost(
            0.01,
            network
                .Frequency.Select(
                    (frequency, f) =>
                        2 * Math.PI * frequency is var omega
                            ? Math.Abs(
                                network.S[f, 1, 0].Magnitude
                                    - (1 / (1 + 25 / new Complex(2, omega * 8e-9 - 1 / (omega * 2e-12)))).Magnitude
                            )
                            : 0
                )
                .Max(),
            "error of |S21|"
        );
    }
}
