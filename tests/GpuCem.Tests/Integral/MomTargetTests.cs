using GpuCem.Formats;

namespace GpuCem.Tests.Integral;

/// <summary>The method of moments against published curves, and against FDTD on the same case.</summary>
public class MomTargetTests
{
    private static double MeanDecibels(double[,,] one, double[,,] other) =>
        Austin.Error(one.Cast<double>().Select(Si.Decibels), other.Cast<double>().Select(Si.Decibels));

    [SkippableTheory]
    [InlineData("f1", 10e6)]
    [InlineData("f6", 320e6)]
    public void SphereOfSetIaFollowsItsCurves(string name, double frequency)
    {
        Needs.Time();
        foreach (string polarization in new[] { "V", "H" })
        {
            string path = Needs.Reference($"rcs-austin/IA/ref_rcs.I.A.s2.{name}.{polarization}.txt");
            var far = Cpu.Run(
                    MomSphereTests.Ball(frequency / MomSphereTests.FrequencyAt(1), Material.Pec) with
                    {
                        Sources = [new PlaneWave((-1, 0, 0), polarization == "V" ? (0, 0, 1) : (0, 1, 0))],
                        Monitors = [new FarFieldMonitor("far", [90], Spacing.Linear(0, 360, 721))],
                    }
                )
                .Get<FarFieldResult>("far");
            Measure.AtMost(
                0.1,
                Austin.Error(far.Rcs.Cast<double>().Select(Si.Decibels), Austin.Curve(path, far.Phi)),
                $"dB at {frequency} Hz, {polarization}"
            );
        }
    }

    [SkippableTheory]
    [InlineData("sheet, 10 MHz", false)]
    [InlineData("large sheet, 10 MHz", false)]
    [InlineData("sheet, 5.12 GHz", true)]
    [InlineData("plate, 2.56 GHz", true)]
    public void AustinTargetFollowsItsComputedCurves(string name, bool isSlow)
    {
        if (isSlow)
        {
            Needs.Time();
        }

        string folder = Needs.Reference("rcs-austin");
        var radar = Cpu.Run(Austin.Case(name, folder, isSlow ? ["solver.precision=single"] : []))
            .Get<MonostaticResult>("radar");
        var (vertical, horizontal) = Austin.Errors(
            radar,
            Path.Combine(folder, Austin.Targets.Single(target => target.Name == name).Computed)
        );
        Measure.AtMost(0.5, Math.Max(vertical, horizontal), $"dB, {name}");
    }

    [SkippableTheory]
    [InlineData("gmsh/bempp_sphere.msh", 3.97687)]
    [InlineData("gmsh/petsc_surfacesphere_bin.msh", 4.05732)]
    public void SphereFromAFileScattersLikeOneOfItsVolume(string file, double volume)
    {
        const double Frequency = 5e7;
        var far = Cpu.Run(
                $$"""
                band = [{{Frequency}}, {{Frequency}}]
                solver = { method = "mom" }
                objects = [{ shape = "mesh", file = '{{Needs.Reference("meshes/" + file)}}', material = "pec" }]
                sources = [{ type = "plane_wave", direction = "z", polarization = "x" }]
                monitors = [{ name = "far", type = "far_field" }]
                """
            )
            .Get<FarFieldResult>("far");
        Measure.AtMost(0.1, new Mie(Math.Cbrt(volume * 3 / (4 * Math.PI)), Frequency).MeanError(far, 0), $"dB, {file}");
    }

    [SkippableTheory]
    [InlineData("csm_cuboid_quadrangle.msh", "Top = 'pec', Bottom = 'pec', Side = 'pec'", -1, "pec", "cfie")]
    [InlineData("petsc_gmsh-3d-ascii-64.msh", "domain = 'glass', boundary = 'absorbing'", 0, "glass", "pmchwt")]
    public void GroupsOfAReadyMeshScatterLikeTheSameShape(
        string file,
        string regions,
        int corner,
        string material,
        string equation
    )
    {
        const string Common = """
            band = ["50 MHz", "50 MHz"]
            solver = { method = "mom" }
            materials.glass = { epsilon = 2 }
            sources = [{ type = "plane_wave", direction = "z", polarization = "x" }]
            monitors = [{ name = "far", type = "far_field" }]

            """;
        string ready = Common + $"mesh.file = '{Needs.Reference("meshes/gmsh/" + file)}'\n";
        var fromFile = Cpu.Run(ready + $"mesh.regions = {{ {regions} }}");
        var fromShape = Cpu.Run(
            Common
                + $"mom.refine_edges = false\nobjects = [{{ shape = 'box', min = [{corner}, {corner}, {corner}], "
                + $"max = [1, 1, 1], material = '{material}', cell = 0.4 }}]"
        );
        Assert.Equal(equation, fromFile.Summary.Details["formulation"]);
        Measure.AtMost(
            0.1,
            MeanDecibels(fromFile.Get<FarFieldResult>("far").Rcs, fromShape.Get<FarFieldResult>("far").Rcs),
            $"dB, {file}"
        );
        Assert.Contains("has no material", Assert.Throws<BadInputException>(() => Cpu.Run(ready)).Message);
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void PatchOnItsSubstrateResonatesWhereFdtdConverges()
    {
        Needs.Time();
        var network = Cpu.Run(
            Cpu.Example("patch", "solver.method=mom", "solver.precision=single") with
            {
                Band = new(7e9, 7.6e9),
                PortFrequencies = [7.35e9, 7.45e9, 7.55e9],
                Monitors = [],
            }
        ).Network;

        // Near one resonance, reflected over accepted power is a parabola in frequency.
        double[] ratio = [.. network.S.Trace(0, 0).Select(s => 1 / (1 / (s.Magnitude * s.Magnitude) - 1))];
        double best = 7.45e9 + 0.05e9 * (ratio[0] - ratio[2]) / (ratio[0] - 2 * ratio[1] + ratio[2]);
        var onGrid = Cpu.Run(
            Cpu.Example("patch") with
            {
                PortFrequencies = Spacing.Linear(7.3e9, 7.8e9, 101),
                Monitors = [],
            }
        ).Network;
        double byFdtd = onGrid.Frequency[onGrid.S.Trace(0, 0).Index().MinBy(s => s.Item.Magnitude).Index];
        Measure.AtMost(0.005, Measure.Relative(best, byFdtd), "difference of the best match from fdtd's");
        Measure.AtMost(0.02, Measure.Relative(best, 7.45e9), "distance from the measured resonance");
        Measure.AtMost(-10, Si.Decibels(ratio.Min()), "depth of the match in dB");
    }

    /// <summary>
    /// A dielectric cube; crossed sheets; and a block of two dielectrics on a metal foot, with a fin that runs into it.
    /// </summary>
    [SkippableTheory]
    [InlineData("cube", """{ shape = "box", min = [-20, -20, -20], max = [20, 20, 20], material = "resin" }""")]
    [InlineData(
        "crossed sheets",
        """
            { shape = "box", min = [-40, -30, 0], max = [40, 30, 0], material = "pec" },
            { shape = "box", min = [10, -20, -10], max = [10, 20, 40], material = "pec" }
            """
    )]
    [InlineData(
        "composite",
        """
            { shape = "box", min = [-20, -16, 0], max = [0, 16, 20], material = "resin" },
            { shape = "box", min = [0, -16, 0], max = [20, 16, 20], material = "foam" },
            { shape = "box", min = [-20, -16, -10], max = [30, 16, 0], material = "pec" },
            { shape = "box", min = [-40, -8, 10], max = [-10, 8, 10], material = "pec" }
            """
    )]
    [Trait("Tier", "Long")]
    public void OneCaseGivesTheSameRcsByFdtdAndMom(string name, string objects)
    {
        Needs.Time();
        string text = $$"""
            length_unit = "mm"
            band = ["1 GHz", "2 GHz"]
            mesh = { cells_per_wavelength = 20 }
            materials = { resin = { epsilon = 3, conductivity = 0.02 }, foam = { epsilon = 1.6 } }
            objects = [{{objects}}]
            sources = [{ type = "plane_wave", direction = [1, 0, -2], polarization = [2, 1, 1] }]
            monitors = [{ name = "far", type = "far_field", frequencies = ["1.5 GHz"] }]
            """;
        double[,,] Rcs(string method) =>
            Cpu.Run(CaseFile.Parse(text, "case.toml", [$"solver.method={method}", "solver.precision=single"]))
                .Get<FarFieldResult>("far")
                .Rcs;
        Measure.AtMost(0.5, MeanDecibels(Rcs("mom"), Rcs("fdtd")), $"dB, {name}");
    }

    [Fact]
    public void MonostaticSweepEqualsTheBackscatterOfEachWave()
    {
        var problem = MomSphereTests.Ball(1.5, new("resin") { Epsilon = 2, LossTangent = 0.2 }, null) with
        {
            Mesh = new() { Cell = 0.21 },
        };
        var frame = Vec3.Spherical(70, 200);
        var results = Cpu.Run(
            problem with
            {
                Objects = [.. problem.Objects, new("metal", new Box((0.4, 0, 0), (0.7, 0.3, 0.5)), Material.Pec)],
                Sources = [new PlaneWave(-frame.Radial, frame.Phi) { Amplitude = 5 }],
                Monitors =
                [
                    new FarFieldMonitor("far", [70], [200]),
                    new MonostaticMonitor("radar", [10, 70], [0, 100, 200]),
                ],
            }
        );
        Assert.Equal("cfie+pmchwt", results.Summary.Details["formulation"]);
        double backscatter = 4 * Math.PI * Math.Pow(results.Get<FarFieldResult>("far").EPhi[0, 0, 0].Magnitude / 5, 2);
        Measure.AtMost(
            1e-9,
            Measure.Relative(results.Get<MonostaticResult>("radar").PhiPhi[0, 1, 2], backscatter),
            "difference"
        );
    }

    [SkippableFact]
    public void CfieBesideADielectricAgreesWithTheEfie()
    {
        Needs.Time();
        var problem = MomSphereTests.Ball(1.5, Material.Pec, null) with { Mesh = new() { Cell = 0.1 } };
        double[,,] Rcs(double alpha) =>
            Cpu.Run(
                    problem with
                    {
                        Objects =
                        [
                            .. problem.Objects,
                            new("resin", new Sphere((0.3, 0, -0.45), 0.2), new("resin") { Epsilon = 5 }),
                        ],
                        Methods = [new MomSettings { Alpha = alpha }],
                    }
                )
                .Get<FarFieldResult>("far")
                .Rcs;
        Measure.AtMost(0.1, MeanDecibels(Rcs(0.5), Rcs(1)), "dB");
    }
}
