using GpuCem.Formats;
using GpuCem.Tests.Examples;

namespace GpuCem.Tests.Transient;

/// <summary>Dielectrics, lossy media, films and dipoles under the marches.</summary>
public class TransientBodyTests
{
    /// <summary>Two materials and metal on common edges, a film, both kinds of dipole and a wave.</summary>
    private const string Mixture = """
        band = ["50 MHz", "200 MHz"]
        solver = { duration = "70 ns" }
        materials.ferrite = { epsilon = 3, mu = 1.5 }
        materials.mud = { epsilon = 3, conductivity = 0.01, magnetic_conductivity = 300 }
        materials.film = { sheet_resistance = 200 }
        mesh = { cell = 0.25 }
        mom.refine_edges = false
        mot.refine_edges = false
        laguerre.refine_edges = false
        objects = [
            { name = "a", shape = "box", min = [0, 0, 0], max = [0.16, 0.16, 0.16], material = "ferrite" },
            { name = "b", shape = "box", min = [0.16, 0, 0], max = [0.3, 0.16, 0.16], material = "mud" },
            { name = "c", shape = "box", min = [0, 0, 0.16], max = [0.16, 0.16, 0.3], material = "pec" },
            { name = "f", shape = "box", min = [0, 0, -0.2], max = [0.3, 0.3, -0.2], material = "film" },
        ]
        sources = [
            { type = "dipole", at = [0.08, 0.08, 0.08], direction = [1, 1, 0.3], amplitude = 1e-4 },
            { type = "magnetic_dipole", at = [-0.4, 0.1, 0.1], direction = [1, 0, 1] },
            { type = "plane_wave", direction = [0, 1, 2], polarization = "x" },
        ]
        monitors = [
            { name = "far", type = "far_field", theta = [30, 120], phi = [20, 200], time = true, frequencies = ["150 MHz"] },
            { name = "ferrite", type = "probe", at = [0.04, 0.11, 0.05] },
            { name = "mud", type = "probe", at = [0.22, 0.07, 0.1] },
            { name = "air", type = "probe", at = [-0.15, 0.13, 0.24] },
            { name = "across", type = "voltage", points = [[0.25, 0.05, 0.05], [0.25, 0.05, 0.3]], frequencies = ["150 MHz"] },
        ]
        """;

    /// <summary>A lossy block over a plate of poor metal.</summary>
    private const string Small = """
        band = ["100 MHz", "250 MHz"]
        materials.fill = { epsilon = 2, conductivity = 0.005 }
        materials.poor = { conductivity = 100 }
        mesh = { cell = 0.2 }
        mom.refine_edges = false
        mot.refine_edges = false
        laguerre.refine_edges = false
        objects = [
            { name = "block", shape = "box", min = [0, 0, 0], max = [0.12, 0.12, 0.12], material = "fill" },
            { name = "plate", shape = "box", min = [0, 0, -0.1], max = [0.24, 0.12, -0.1], material = "poor" },
        ]
        sources = [{ type = "plane_wave", direction = [0, 1, 1], polarization = "x" }]
        monitors = [
            { name = "inside", type = "probe", at = [0.05, 0.07, 0.06] },
            { name = "power", type = "power_balance", frequencies = ["200 MHz"] },
        ]
        """;

    [SkippableTheory]
    [Example("glass_ball")]
    [InlineData("mot")]
    [InlineData("laguerre")]
    public void DielectricSphereFollowsMieOverTheBand(string method)
    {
        Needs.Time();
        var far = Cpu.Run(Cpu.Example("glass_ball", $"solver.method={method}")).Get<FarFieldResult>("rcs");
        AssertFollows(far, (frequency, theta, phi) => new Mie(0.1, frequency, 3).Rcs(theta, phi), $"glass, {method}");
    }

    [SkippableTheory]
    [Example("pulsed_coat")]
    [InlineData("mot")]
    [InlineData("laguerre")]
    public void CoatedSphereFollowsItsSeriesOverTheBand(string method)
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("pulsed_coat", $"solver.method={method}"));
        var coat = new Material("coat") { Epsilon = 2.5, Conductivity = 0.02 };
        AssertFollows(
            results.Get<FarFieldResult>("rcs"),
            (frequency, theta, phi) =>
                CoatedSphere.Rcs(0.08, 0.1, frequency, coat.Permittivity(frequency), theta, phi == 0),
            $"coat, {method}"
        );
    }

    /// <summary>The pulse has a mean, which is the worst for loops of current. The coat is lossless.</summary>
    [SkippableTheory]
    [InlineData("mot", false)]
    [InlineData("mot", true)]
    [InlineData("laguerre", false)]
    [InlineData("laguerre", true)]
    [Trait("Tier", "Long")]
    public void NothingGrowsInTenThousandSteps(string method, bool hasCore)
    {
        Needs.Time();
        const double Step = 2e-10;
        Body[] bodies =
        [
            new("ball", Pulses.Globe(3, 5), new("glass") { Epsilon = 4 }),
            new("core", new Box((-0.1, -0.12, -0.15), (0.14, 0.1, 0.12)), Material.Pec),
        ];
        TransientSettings settings =
            method == "mot" ? new MotSettings() : new LaguerreSettings { Degrees = 1500, Scale = 2e9 };
        var problem = new Problem
        {
            Band = new(1e6, 6e7),
            Mesh = new() { Cell = 0.6 },
            Solver = new() { Method = method, Steps = 10_000 },
            Objects = bodies[..(hasCore ? 2 : 1)],
            Sources = [new PlaneWave((1, 2, 2), (2, -1, 0)) { Waveform = new Gaussian(4e-9, 2.5e-8) }],
            Monitors = [new Probe("probe", (0.9, 0, 0))],
            Methods = [settings with { TimeStep = Step, CurrentsEvery = 23 * Step, RefineEdges = false }],
        };
        var sink = new Snapshots();
        Simulation.Run(problem, Cpu.Options with { Snapshots = sink });
        double Peak(long from, long to) =>
            sink
                .All.Where(snapshot => snapshot.Time >= from * Step && snapshot.Time < to * Step)
                .Max(snapshot =>
                    Math.Max(
                        Physics.Eta0 * ((double[])snapshot.Fields[0].Values).Max(Math.Abs),
                        ((double[])snapshot.Fields[1].Values).Max(Math.Abs)
                    )
                );
        string what = $"{(hasCore ? "coat" : "glass")}, {method}";
        Measure.AtMost(2e-3, Peak(8000, 10_000) / Peak(0, 10_000), $"late current, {what}");
        Measure.AtMost(1.05, Peak(8000, 10_000) / Peak(2000, 4000), $"growth, {what}");
    }

    [SkippableFact]
    public void MixtureHasTheSignalsOfMom()
    {
        Needs.Time();
        var problem = CaseFile.Parse(Mixture, "case.toml");
        var exact = Cpu.Run(problem.By("mom"));
        foreach (string method in new[] { "mot", "laguerre" })
        {
            var marched = Cpu.Run(problem.By(method));
            string[] labels =
            [
                "far/E_theta_time",
                "far/E_phi_time",
                "far/E_theta",
                "across/voltage_spectrum",
                .. from probe in new[] { "ferrite", "mud", "air" } from field in "EH" select $"{probe}/{field}",
            ];
            Measure.AtMost(
                0.01,
                labels.Max(label => Pulses.Difference(exact, marched, label)),
                $"difference, {method}"
            );
        }
    }

    /// <summary>The pulse reaches the core's resonances, so the MFIE meets a coat's currents, or dipoles.</summary>
    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void CoreDoesNotRingInside(bool isCoated)
    {
        Needs.Time();
        var core = new Body("core", new Box((0.03, 0.03, 0.03), (0.27, 0.27, 0.27)), Material.Pec);
        var (coat, at) = (
            new Body("coat", new Box((0, 0, 0), (0.3, 0.3, 0.3)), new("glass") { Epsilon = 4 }),
            new Vec3(0.1, 0.2, 0.9)
        );
        double top = isCoated ? 3e8 : 5e8;
        var problem = new Problem
        {
            Band = new(5e7, top),
            Mesh = new() { Cell = isCoated ? 0.22 : 0.12 },
            Objects = isCoated ? [coat, core] : [core],
            Sources = isCoated
                ? [new PlaneWave((1, 2, 2), (2, -1, 0))]
                :
                [
                    new Dipole(at, (1, 0, 1)) { Amplitude = 1 / Physics.Eta0 },
                    new Dipole(at, (1, 1, 0)) { IsMagnetic = true },
                ],
            Monitors = [new Probe("p", (0.2, 0.1, -0.2)) { Frequencies = [top / 3, top] }],
            Methods = [new MomSettings { RefineEdges = false }, new LaguerreSettings { RefineEdges = false }],
        };
        var marched = Cpu.Run(problem.By("laguerre"));
        Assert.StartsWith("cfie", (string)marched.Summary.Details["equation"]);
        Measure.AtMost(1000, (int)marched.Summary.Details["degrees"], $"degrees, {isCoated}");
        Measure.AtMost(
            0.02,
            Pulses.Difference(Cpu.Run(problem.By("mom")), marched, "p/E_spectrum"),
            $"difference, {isCoated}"
        );
    }

    [Fact]
    public void LossesAreThoseOfMom()
    {
        var problem = CaseFile.Parse(Small, "case.toml");
        var exact = Cpu.Run(problem.By("mom"));
        foreach (string method in new[] { "mot", "laguerre" })
        {
            var marched = Cpu.Run(problem.By(method));
            Measure.AtMost(0.01, Pulses.Difference(exact, marched, "power/absorbed"), $"absorbed power, {method}");
            Measure.AtMost(0.01, Pulses.Difference(exact, marched, "inside/E"), $"E inside, {method}");
        }
    }

    /// <summary>A marched loss tangent is causal, so it is that of <c>mom</c> only at its own frequency.</summary>
    [SkippableTheory]
    [InlineData("{epsilon=3,loss_tangent=0.1,mu=2,magnetic_loss_tangent=0.05,loss_frequency='200 MHz'}")]
    [InlineData("{epsilon=2,debye=[{delta=6,tau='0.5 ns'}]}")]
    public void PortInADispersiveBlockHasTheImpedanceOfMom(string material)
    {
        Needs.Time();
        var problem = CaseFile.Parse(
            Small,
            "case.toml",
            $"materials.fill={material}",
            "objects.plate={name='plate',shape='box',min=[0.05,0.06,0.02],max=[0.07,0.06,0.05],material='pec',array={count=2,step=[0,0,0.05]}}",
            "ports=[{type='lumped',from=[0.05,0.06,0.05],to=[0.07,0.06,0.07],direction='z'}]",
            "port_frequencies=['200 MHz']"
        ) with
        {
            Sources = [],
            Monitors = [],
        };
        var (exact, marched) = (Cpu.Run(problem.By("mom")), Cpu.Run(problem.By("laguerre")));
        var ratio = marched.Get<NetworkResult>("ports").Z[0, 0, 0] / exact.Get<NetworkResult>("ports").Z[0, 0, 0];
        Measure.AtMost(0.01, (ratio - 1).Magnitude, material.Contains("debye") ? "Debye" : "loss tangents");
    }

    [Theory]
    [InlineData("mot")]
    [InlineData("laguerre")]
    public void PulseWithAMeanEndsByItself(string method)
    {
        var results = Cpu.Run(
            Small,
            $"solver.method={method}",
            "materials.fill.conductivity=0",
            "sources.1.waveform={type='gaussian',width='2 ns',delay='10 ns'}"
        );
        Assert.DoesNotContain(results.Summary.Warnings, warning =>
            warning.Contains("decayed") || warning.Contains("converged")
        );
        Assert.InRange(results.Summary.Steps.Value, 100, 3000);
    }

    [Theory]
    [InlineData("mot")]
    [InlineData("laguerre")]
    public void MemoriesAreResumedWithTheSameBits(string method)
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        var problem = CaseFile.Parse(Small, "case.toml", $"solver.method={method}", "solver.duration=50 ns");
        var options = Cpu.Options with { Checkpoints = new CheckpointFolder(scratch["kept"]), Resume = true };
        var interrupted = options with
        {
            Cancellation = stop.Token,
            OnProgress = progress => (progress.Step > (method == "mot" ? 200 : 30) ? stop : null)?.Cancel(),
        };
        Assert.Equal(
            Failure.Interrupted,
            Assert.Throws<RunFailedException>(() => Simulation.Run(problem, interrupted)).Failure
        );
        LargeRuns.Scenes.AssertSame(Cpu.Run(problem), Simulation.Run(problem, options));
    }

    [Theory]
    [InlineData("takes no dipole inside a lossy", "sources=[{type='dipole',at=[0.06,0.06,0.05],direction='z'}]")]
    [InlineData("resonates or is a plasma", "materials.fill.lorentz=[{delta=1,resonance='170 MHz',damping='20 MHz'}]")]
    [InlineData(
        "lies between two materials",
        "objects.plate={name='plate',shape='box',min=[0.04,0.01,0],max=[0.08,0.05,0],material='pec',array={count=2,step=[0,0.06,0]}}",
        "ports=[{type='lumped',from=[0.04,0.05,0],to=[0.08,0.07,0],direction='y'}]"
    )]
    public void WhatCannotBeMarchedIsRefusedByName(string words, params string[] settings) =>
        Assert.Contains(words, Cpu.Refusal(CaseFile.Parse(Small, "case.toml", ["solver.method=mot", .. settings])));

    [Fact]
    public void ClassicSchemeTakesNoDielectric()
    {
        var problem = CaseFile.Parse(Small, "case.toml", "solver.method=mot", "mot.scheme=classic");
        Assert.Contains(
            GpuCem.Solvers.Support.Obstacles(Methods.Named(problem.Solver), problem, problem.Band.Value),
            use => use.What.Contains("a dielectric in the classic scheme")
        );
    }

    /// <summary>
    /// Bounds the mean over the angles at every frequency, and each value within 20 dB of the peak there.
    /// </summary>
    private static void AssertFollows(FarFieldResult far, Func<double, double, double, double> series, string what)
    {
        var (mean, worst) = (0.0, 0.0);
        foreach (var (f, frequency) in far.Frequency.Index())
        {
            var values = (
                from theta in far.Theta.Index()
                from phi in far.Phi.Index()
                let exact = series(frequency, theta.Item, phi.Item)
                select (Exact: exact, Error: Math.Abs(Si.Decibels(far.Rcs[f, theta.Index, phi.Index] / exact)))
            ).ToList();
            double floor = 0.01 * values.Max(value => value.Exact);
            mean = Math.Max(mean, values.Average(value => value.Error));
            worst = Math.Max(worst, values.Where(value => value.Exact >= floor).Max(value => value.Error));
        }

        Measure.AtMost(0.3, mean, $"mean dB, {what}");
        Measure.AtMost(0.3, worst, $"worst dB, {what}");
    }
}
