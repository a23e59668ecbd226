using GpuCem.Formats;

namespace GpuCem.Tests.Validation;

/// <summary>The accuracy and the stability of FDTD's implicit step in thin cells.</summary>
public sealed class ImplicitStepTests
{
    private const double Film = 1e-4,
        FilmAt = 4e-3,
        FilmEpsilon = 12;

    private static readonly Vec3 Cavity = new(0.020, 0.016, 0.012);

    /// <summary>A film with cut metal, a wire, poles and lossy walls in it, which runs on through the layers.</summary>
    private const string Messy = """
        length_unit = "mm"
        band = ["5 GHz", "15 GHz"]
        fdtd = { implicit = "z" }
        mesh = { cell = 1.5, cells_per_wavelength = 2, growth = 3, lines = { z = [3, 3.05] } }
        domain = { min = [0, 0, 0], max = [9, 7, 6], pml_cells = 4 }
        materials.film = { epsilon = 3.4 }
        materials.soil = { epsilon = 2, mu = 1.5, debye = [{ delta = 3, tau = "20 ps" }], lorentz = [{ delta = 0.3, resonance = "20 GHz", damping = "5 GHz" }] }
        objects = [
          { name = "film", shape = "box", min = [0, 0, 3], max = [9, 7, 3.05], material = "film" },
          { name = "ball", shape = "sphere", center = [3.1, 3.3, 2.6], radius = 1.9, material = "pec" },
          { name = "post", shape = "wire", from = [7, 2, 1], to = [7, 2, 5], radius = 0.05, material = "pec" },
        ]
        sources = [{ type = "dipole", at = [6.7, 5.1, 3.02], direction = [1, 2, 3] }]
        """;

    /// <summary>The lowest mode with E across the film, and the lowest with E along it.</summary>
    [SkippableTheory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void CavityWithAFilmConvergesAtSecondOrder(int axis)
    {
        Needs.Time();
        double[] exact = [FilmMode(1, 1, isAcross: true, 11.9e9), FilmMode(1, 0, isAcross: false, 13.5e9)];
        double[] Errors(double cell)
        {
            var results = Cpu.Run(CavityWithFilm(axis, cell));
            Assert.Contains($"along {"xyz"[axis]}", (string)results.Summary.Details["implicit"]);
            Assert.True(results.Summary.TimeStep > 0.5 * cell / Physics.C0);
            double[] found = results.Get<ResonanceResult>("modes").Frequency;
            return [.. exact.Select(mode => found.Min(frequency => Measure.Relative(frequency, mode)))];
        }

        var (coarse, fine) = (Errors(1e-3), Errors(0.5e-3));
        Measure.AtMost(3e-3, fine.Max(), $"error along {"xyz"[axis]}");
        Measure.Between(1.7, 2.3, Math.Log2(coarse.Sum() / fine.Sum()), $"order along {"xyz"[axis]}");
    }

    [Fact]
    public void DispersiveFilmConvergesToFresnel()
    {
        var water = new Material("water") { Epsilon = 5, Poles = [new DebyePole(75, 9e-12)] };
        var band = new Band(2e9, 10e9);
        Complex Exact(double frequency) =>
            Layers.Exact(frequency, [(5 + water.Poles[0].Susceptibility(frequency), Film)], 1).Reflection;
        double Error(double cells) =>
            Layers.ReflectionError(
                Layers.Problem(band, Layers.Slab(water, 0, Film)) with
                {
                    Mesh = new() { CellsPerWavelength = cells },
                    Methods = [new FdtdSettings { Implicit = ImplicitAxis.Z }],
                },
                Exact
            );
        var (coarse, fine) = (Error(40), Error(80));
        Measure.AtMost(3e-3, fine, "error of the reflection");
        Measure.Between(1.7, 2.5, Math.Log2(coarse / fine), "order");
    }

    /// <summary>
    /// The incident wave must cross thin cells as the grid does, also in a medium and on its way back.
    /// </summary>
    [Theory]
    [InlineData("vacuum", "pml")]
    [InlineData("oil", "pml")]
    [InlineData("vacuum", "pec")]
    public void ThinCellsScatterNothingOfAGuidedWave(string background, string floor)
    {
        var results = Cpu.Run(
            $$"""
            length_unit = "mm"
            band = ["5 GHz", "15 GHz"]
            fdtd = { implicit = "z" }
            mesh = { cell = 1, lines = { z = [0.05, 0.1, 5, 5.05] } }
            domain = { min = [0, 0, {{(
                floor == "pec" ? 0 : -6
            )}}], max = [3, 3, 12], boundary = { x = "periodic", y = "periodic", z = ["{{floor}}", "pml"] } }
            materials.oil = { epsilon = 2.2, mu = 1.3, debye = [{ delta = 0.5, tau = "20 ps" }] }
            objects = [{ name = "all", shape = "box", min = [-9, -9, -99], max = [9, 9, 99], material = "{{background}}" }]
            sources = [{ type = "plane_wave", direction = "-z", polarization = "x" }]
            monitors = [
              { name = "all", type = "probe", at = [1, 1, 8] },
              { name = "rest", type = "probe", at = [1, 1, 8], field = "scattered" },
            ]
            """
        );
        Assert.NotEqual("none", results.Summary.Details["implicit"]);
        if (floor == "pec")
        {
            // The wave that the floor sends back leaves by the surface that it came in by.
            Assert.True(results.Get<DecayResult>("energy_decay").Decibels[^1] < -80);
        }
        else
        {
            Measure.AtMost(1e-4, Peak(results, "rest") / Peak(results, "all"), $"scattered field in {background}");
        }
    }

    /// <summary>Thin cells cross the surface on which the wave enters.</summary>
    [Theory]
    [InlineData("[0, 0, 1]", "[1, 0, 0]", 1e-5)]
    [InlineData("[1, 0, 0]", "[0, 0, 1]", 1e-5)]
    [InlineData("[1, 1, 2]", "[1, 1, -1]", 1e-4)]
    public void ThinCellsScatterLittleOfAWaveInOpenSpace(string direction, string polarization, double limit)
    {
        var results = Cpu.Run(
            $$"""
            length_unit = "mm"
            band = ["5 GHz", "15 GHz"]
            fdtd = { implicit = "z" }
            mesh = { cell = 1, lines = { z = [0.05, 0.1] } }
            domain = { min = [-3, -3, -3], max = [3, 3, 3], pml_cells = 4 }
            sources = [{ type = "plane_wave", direction = {{direction}}, polarization = {{polarization}} }]
            monitors = [
              { name = "all", type = "probe", at = [1, 2, 2] },
              { name = "rest", type = "probe", at = [1, 2, 2], field = "scattered" },
            ]
            """
        );
        Assert.NotEqual("none", results.Summary.Details["implicit"]);
        Measure.AtMost(limit, Peak(results, "rest") / Peak(results, "all"), $"scattered field along {direction}");
    }

    /// <summary>A dipole on a film in a tight domain, against the same far from the layers.</summary>
    [SkippableFact]
    public void LayersAbsorbWhereThinCellsCrossThem()
    {
        Needs.Time();
        double[] Signal(int half) =>
            [
                .. Cpu.Run(
                        $$"""
                        length_unit = "mm"
                        band = ["5 GHz", "15 GHz"]
                        fdtd = { implicit = "z" }
                        solver = { steps = 260 }
                        mesh = { cell = 0.8, growth = 3 }
                        domain = { min = [-{{half}}, -{{half}}, 0], max = [{{half}}, {{half}}, 2], boundary = { z = "pec" } }
                        materials.film = { epsilon = 1.5 }
                        objects = [{ name = "film", shape = "box", min = [-999, -999, 0], max = [999, 999, 0.3], material = "film" }]
                        sources = [{ type = "dipole", at = [0, 0, 0.15], direction = "z" }]
                        monitors = [{ name = "p", type = "probe", at = [6, 4, 0.15] }]
                        """
                    )
                    .Get<ProbeResult>("p")
                    .E.Cast<double>(),
            ];
        Measure.AtMost(-60, 20 * Math.Log10(Measure.L2(Signal(8), Signal(88))), "dB");
    }

    /// <summary>The charge on a plate is what a scheme of alternating directions gets wrong.</summary>
    [Fact]
    public void CapacitanceIsThatOfTheExplicitStep()
    {
        (Complex Impedance, double Step) Solve(string axis)
        {
            var results = Cpu.Run(
                $$"""
                length_unit = "mm"
                band = ["0.5 GHz", "15 GHz"]
                port_frequencies = ["0.5 GHz"]
                fdtd = { implicit = "{{axis}}", conformal = false }
                mesh = { cell = 1, cells_per_wavelength = 2, growth = 3 }
                domain = { min = [-4, -4, 0], max = [4, 4, 4], boundary = "pec" }
                objects = [{ name = "plate", shape = "box", min = [-1, -1, 0.05], max = [1, 1, 0.05], material = "pec" }]
                ports = [{ type = "lumped", from = [0, 0, 0], to = [0, 0, 0.05], direction = "z" }]
                """
            );
            return (results.Get<NetworkResult>("ports").Z[0, 0, 0], results.Summary.TimeStep.Value);
        }

        var (stepped, plain) = (Solve("z"), Solve("none"));
        Measure.Between(3, 20, stepped.Step / plain.Step, "growth of the step");
        Measure.AtMost(1e-3, (stepped.Impedance / plain.Impedance - 1).Magnitude, "difference");
    }

    [SkippableFact]
    public void EnergyStaysBoundedForAMillionImplicitSteps()
    {
        Needs.Time();
        var problem = CaseFile.Parse(
            Messy,
            "case.toml",
            ["solver.steps=1000000", "domain.boundary={x=\"periodic\",y=\"pmc\",z=\"pec\"}"]
        );
        var results = Cpu.Run(Kicked(problem));
        Assert.True(results.Summary.TimeStep > 4 * 0.05e-3 / Physics.C0);
        double[] energy = results.Get<DecayResult>("energy_decay").Decibels;
        int tenth = energy.Length / 10;
        double Mean(double[] decibels) => decibels.Average(level => Math.Pow(10, level / 10));
        Measure.Between(0.95, 1.05, Mean(energy[^tenth..]) / Mean(energy[10..tenth]), "late over early energy");
    }

    [SkippableFact]
    public void LossyAndDispersiveThinCellsStayAtRestInTheLayers()
    {
        Needs.Time();
        string lossy = Messy.Replace("material = \"film\"", "material = \"soil\"").Replace("\"pec\"", "\"copper\"");
        var results = Cpu.Run(Kicked(CaseFile.Parse(lossy, "case.toml", ["solver.steps=100000"])));
        Assert.NotEqual("none", results.Summary.Details["implicit"]);
        double[] energy = results.Get<DecayResult>("energy_decay").Decibels;
        Measure.AtMost(-70, energy[(energy.Length / 10)..].Max(), "dB");
        Assert.True(energy[^1] <= energy[energy.Length / 2] + 0.1, $"{energy[energy.Length / 2]} to {energy[^1]}");
    }

    [Fact]
    public void DefaultIsImplicitOnlyWhereThatPays()
    {
        string Chosen(params string[] settings) =>
            (string)Cpu.Check(Cpu.Example("flex_dipole", settings)).Details["implicit"];
        Assert.Contains("along z", Chosen());
        Assert.Equal("none", Chosen("thickness=3"));
        Assert.Equal("none", Chosen("fdtd.implicit=\"none\""));
        Assert.Equal("none", Chosen("solver.steps=100"));
        Assert.Equal("none", Chosen("fdtd.conformal=false"));
    }

    [Fact]
    public void ARunOfTheFifthEditionKeepsItsImplicitAxis() =>
        Assert.Contains("along z", (string)EarlierRules.Check(Cpu.Example("flex_dipole"), 5).Details["implicit"]);

    [Fact]
    public void AxisWithNoThinCellsGetsAWarning() =>
        Assert.Contains(Cpu.Check(LargeRuns.Scenes.Named("periodic", "fdtd.implicit=\"y\"")).Warnings, warning =>
            warning.Contains("No cell along y can be stepped implicitly")
        );

    private static double Peak(Results results, string probe) =>
        results.Get<ProbeResult>(probe).E.Cast<double>().Max(Math.Abs);

    /// <summary>A pulse that reaches far above the band, so that the grid's fastest modes ring too.</summary>
    private static Problem Kicked(Problem problem) =>
        problem with
        {
            Sources = [problem.Sources[0] with { Waveform = new ModulatedGaussian(40e9, 25e-12, 150e-12) }],
        };

    private static Problem CavityWithFilm(int axis, double cell)
    {
        Vec3 Turned(Vec3 point) => Vec3.Of(each => point[(each + 5 - axis) % 3]);
        var film = new Box(Turned((0, 0, FilmAt)), Turned(Cavity.With(2, FilmAt + Film)));
        return new()
        {
            Band = new(10e9, 14.2e9),
            Solver = new() { Duration = 4e-9 },
            Methods = [new FdtdSettings { Implicit = ImplicitAxis.X + axis }],
            Domain = new() { Region = new(default, Turned(Cavity)), Boundaries = new(Boundary.Pec) },
            Mesh = new()
            {
                Cell = cell,
                CellsPerWavelength = 2,
                Growth = 3,
            },
            Objects = [new("film", film, new("film") { Epsilon = FilmEpsilon })],
            Sources = [new Dipole(Turned((0.007, 0.005, 0.008)), (1, 1, 1))],
            Monitors = [new ResonanceMonitor("modes", Turned((0.012, 0.010, 0.007)))],
        };
    }

    /// <summary>A root of the transverse resonance of the three layers, by the secant method.</summary>
    private static double FilmMode(int m, int n, bool isAcross, double guess)
    {
        double Mismatch(double frequency)
        {
            var (voltage, current) = (Complex.Zero, Complex.One);
            foreach (var (epsilon, height) in new[] { (1, FilmAt), (FilmEpsilon, Film), (1, Cavity.Z - FilmAt - Film) })
            {
                double along = Math.Pow(m * Math.PI / Cavity.X, 2) + Math.Pow(n * Math.PI / Cavity.Y, 2);
                var beta = Complex.Sqrt(epsilon * Math.Pow(2 * Math.PI * frequency / Physics.C0, 2) - along);
                var impedance = isAcross ? beta / epsilon : 1 / beta;
                var (cos, sin) = (Complex.Cos(beta * height), Complex.Sin(beta * height));
                (voltage, current) = (
                    cos * voltage + impedance * sin * current,
                    cos * current - sin / impedance * voltage
                );
            }

            return voltage.Real;
        }

        var (earlier, root) = (1.001 * guess, guess);
        while (Math.Abs(root - earlier) > 1)
        {
            (earlier, root) = (root, root - Mismatch(root) * (root - earlier) / (Mismatch(root) - Mismatch(earlier)));
        }

        return root;
    }
}
