using GpuCem.Formats;
using GpuCem.Tests.Examples;
using GpuCem.Tests.LargeRuns;
using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

public class AdaptTests
{
    /// <summary>The cut-offs for a radius and a side of 10 mm, from the roots of their exact equations.</summary>
    private static readonly double[] SeptumCutoff = [Cutoff(1.165561185)],
        SquareCutoffs = [Cutoff(1.253788903), Cutoff(1.354499345)];

    private static readonly FemSettings Adaptive = new() { Adapt = FemAdaptation.Iterative };

    [Theory]
    [Example("septum_guide")]
    [Example("half_filled_square")]
    [InlineData("septum_guide", "true", 1e-3)]
    [InlineData("septum_guide", "one-step", 1e-3)]
    [InlineData("half_filled_square", "iterative", 1e-5)]
    [InlineData("half_filled_square", "one-step", 1e-5)]
    public void SectionSettlesWithinItsEstimate(string name, string adapt, double tolerance)
    {
        var results = Cpu.Run(Cpu.Example(name, $"fem.adapt={adapt}"));
        double[] exact = name == "septum_guide" ? SeptumCutoff : SquareCutoffs;
        Assert.Empty(results.Summary.Warnings);
        Measure.AtMost(tolerance, Estimate(results), $"{name}, {adapt}: estimate");
        Measure.AtMost(Estimate(results), Error(results, exact), $"{name}, {adapt}: error");
        Measure.AtMost(2000, results.Summary.Unknowns.Value, $"{name}, {adapt}: unknowns");
        Assert.InRange(((double[])results.Summary.Details["cells_of_each_order"]).Count(cells => cells > 0), 2, 5);
    }

    /// <summary>Its second solution is final, and has come from one of the first order.</summary>
    [Theory]
    [InlineData("septum_guide", 1e-3)]
    [InlineData("half_filled_square", 1e-5)]
    public void OneStepAloneReachesTheTolerance(string name, double tolerance)
    {
        var results = Cpu.Run(Cpu.Example(name, "fem.adapt=one-step", "fem.adapt_passes=2"));
        Measure.AtMost(
            tolerance,
            Error(results, name == "septum_guide" ? SeptumCutoff : SquareCutoffs),
            $"{name}: error"
        );
        Measure.AtMost(2000, results.Summary.Unknowns.Value, $"{name}: unknowns");
        Assert.Contains("Raise adapt_passes", results.Summary.Warnings.Single());
    }

    [SkippableFact]
    public void UniformOrdersOnTheSquareConverge()
    {
        Needs.Time();
        double before = 1;
        foreach (int order in Enumerable.Range(1, 5))
        {
            var results = Cpu.Run(Uniform("half_filled_square", order, 0));
            Measure.AtMost(before / 10, before = Error(results, SquareCutoffs), $"error at order {order}");
            Measure.AtMost(1200, results.Summary.Unknowns.Value, $"unknowns at order {order}");
        }
    }

    /// <summary>
    /// Each order is refined until it has twice the unknowns of the mixed ones, and still misses 1e-3.
    /// </summary>
    [SkippableFact]
    public void NoUniformOrderReachesTheSeptumWithTwiceTheUnknowns()
    {
        Needs.Time();
        long mixed = new[] { "iterative", "one-step" }.Max(adapt =>
            Cpu.Run(Cpu.Example("septum_guide", $"fem.adapt={adapt}")).Summary.Unknowns.Value
        );
        foreach (int order in Enumerable.Range(1, 5))
        {
            var results = Cpu.Run(
                Enumerable
                    .Range(0, 5)
                    .Select(refine => Uniform("septum_guide", order, refine))
                    .First(problem => Cpu.Check(problem).Unknowns >= 2 * mixed)
            );
            Measure.Between(1e-3, 1, Error(results, SeptumCutoff), $"error at order {order}");
            Measure.Between(2 * mixed, 1e4, results.Summary.Unknowns.Value, $"unknowns at order {order}");
        }
    }

    /// <summary>
    /// As in the paper, one mesh serves all. It is the coarsest on which any uniform order reaches 1e-3.
    /// </summary>
    [SkippableFact]
    [Trait("Tier", "Long")]
    public void OrdersAloneHalveTheSeptumsUnknowns()
    {
        Needs.Time();
        var (lower, uniform) = (Cpu.Run(Uniform("septum_guide", 4, 3)), Cpu.Run(Uniform("septum_guide", 5, 3)));
        var mixed = Cpu.Run(
            Cpu.Example("septum_guide", "fem.refine=3", "fem.keep_mesh=true", "fem.adapt_tolerance=1e-4")
        );
        Measure.Between(1e-3, 1, Error(lower, SeptumCutoff), "error at order 4");
        Measure.AtMost(1e-3, Error(uniform, SeptumCutoff), "error at order 5");
        Measure.AtMost(1e-3, Error(mixed, SeptumCutoff), "error of mixed orders");
        Measure.AtMost(1e5, uniform.Summary.Unknowns.Value, "unknowns at order 5");
        Measure.AtMost(uniform.Summary.Unknowns.Value / 2.0, mixed.Summary.Unknowns.Value, "unknowns of mixed orders");
    }

    [SkippableFact]
    public void OneOrderReachesTheSeptumOnAGradedMesh()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("septum_guide", "fem.order=2", "fem.max_order=2"));
        Measure.AtMost(Estimate(results), Error(results, SeptumCutoff), "error");
        Assert.Equal([0.0, results.Summary.Cells.Value], (double[])results.Summary.Details["cells_of_each_order"]);
        Measure.AtMost(3000, results.Summary.Unknowns.Value, "unknowns");
    }

    [Fact]
    public void ASectionMayBeMovedAndTurned()
    {
        var problem = Cpu.Example("septum_guide");
        var (file, (sine, cosine)) = (problem.Mesh.File, Math.SinCos(0.7));
        Vec3 Moved(Vec3 at) => (cosine * at.X + sine * at.Y + 0.3, sine * at.X - cosine * at.Y - 0.1, 0.2);
        var results = Cpu.Run(
            problem with
            {
                Mesh = problem.Mesh with { File = file with { Nodes = [.. file.Nodes.Select(Moved)] } },
            }
        );
        Measure.AtMost(Estimate(results), Error(results, SeptumCutoff), "error");
        Assert.Equal("yes", results.Summary.Details["settled"]);
    }

    /// <summary>No order cures the septum's edge on this mesh, so the run must not claim to have settled.</summary>
    [Theory]
    [InlineData("fem.keep_mesh=true", "No cell can be refined further")]
    [InlineData("fem.max_unknowns=400", "Raise max_unknowns")]
    [InlineData("fem.max_unknowns=1", "Raise max_unknowns")]
    public void ARunThatCannotSettleSaysSo(string setting, string cure)
    {
        var results = Cpu.Run(Cpu.Example("septum_guide", setting));
        Assert.Equal("no", results.Summary.Details["settled"]);
        Assert.Contains(cure, results.Summary.Warnings.Single());
        Assert.InRange(Error(results, SeptumCutoff), 1e-3, Estimate(results));
    }

    [SkippableFact]
    public void PalaceTetrahedraSettle() => CheckPalace("cylinder_tet");

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void PalaceHexahedraSettle() =>
        Assert.Contains("only to 4.0e-4 of the radius", CheckPalace("cylinder_hex").Warnings.Single());

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void DiaphragmSettlesWithinItsEstimate(bool tetrahedra)
    {
        Needs.Time();
        Needs.Program("gmsh");
        var results = Cpu.Run(Diaphragm.Line(Adaptive with { Tetrahedra = tetrahedra }));
        var first = Cpu.Run(Diaphragm.Line(new() { Tetrahedra = tetrahedra }));
        Measure.AtMost(5e-3, Estimate(results), $"tetrahedra = {tetrahedra}: estimate");
        Measure.AtMost(Estimate(results), Diaphragm.Error(results.Network), $"tetrahedra = {tetrahedra}: error");
        Measure.Between(0.01, 0.1, Diaphragm.Error(first.Network), $"tetrahedra = {tetrahedra}: error without adapt");
        Measure.AtMost(1e5, results.Summary.Unknowns.Value, $"tetrahedra = {tetrahedra}: unknowns");
    }

    [SkippableTheory]
    [Trait("Tier", "Long")]
    [InlineData(FemSolver.Direct)]
    [InlineData(FemSolver.Iterative)]
    public void AbsorbingLayersAdaptToo(FemSolver solver)
    {
        Needs.Time();
        var line = Diaphragm.Line(Adaptive with { Solver = solver, ReflectionDecibels = -70 });
        var ends = line.Domain.Boundaries with { XMax = Boundary.Pml };
        var results = Cpu.Run(
            line with
            {
                Ports = [line.Ports[0]],
                Domain = line.Domain with { Boundaries = ends, PmlCells = new(3) },
            }
        );
        Measure.AtMost(5e-3, Estimate(results), $"{solver}: estimate");
        Measure.AtMost(Estimate(results), Diaphragm.EchoError(results.Network), $"{solver}: error");
    }

    /// <summary>E lies along every face that it varies across, so normal D has no jump to show the error.</summary>
    [SkippableFact]
    public void AGuideOnBricksAdaptsWithoutAJumpOfD()
    {
        Needs.Time();
        var guide = FemGuides.Guide(0.025, Adaptive with { AdaptTolerance = 1e-4 }) with
        {
            PortFrequencies = Spacing.Linear(4e9, 5e9, 11),
        };
        var results = Cpu.Run(guide);
        var exact = guide.PortFrequencies.Select(f =>
            Complex.FromPolarCoordinates(1, -FemGuides.Beta(f) * FemGuides.Length)
        );
        Measure.AtMost(1e-4, Estimate(results), "estimate");
        Measure.AtMost(Estimate(results), Worst(results.Network.S.Trace(1, 0), exact), "error of S21");
    }

    /// <summary>
    /// The open end of a flanged guide, from two faces. Raising the cells behind them would hide their error. Two
    /// devices share the system of each pass.
    /// </summary>
    [SkippableFact]
    public void AnApertureSettlesWithinItsEstimate()
    {
        Needs.Time();
        var settings = Adaptive with { AdaptTolerance = 0.025, Solver = FemSolver.Iterative };
        var results = Simulation.Run(FlangedGuide.Open(settings), Cpu.Options with { Device = "cpu,cpu" });
        Assert.Empty(results.Summary.Warnings);
        Measure.AtMost(0.025, Estimate(results), "estimate");
        Measure.AtMost(Estimate(results), (results.Network.S[0, 0, 0] - FlangedGuide.Echo).Magnitude, "error");
    }

    /// <summary>Dauge's eigenvalues of the thick L, which has a singular edge.</summary>
    [SkippableFact]
    public void AnLShapedCavitySettlesWithinItsEstimate()
    {
        Needs.Time();
        var settings = Adaptive with { AdaptTolerance = 5e-3 };
        var results = Cpu.Run(
            Closed(new((0.04, -0.03, 0.07), (0.06, -0.02, 0.09)), 13e9, 19e9, 0.01, settings) with
            {
                Objects = [new("block", new Box((0.05, -0.03, 0.07), (0.06, -0.02, 0.08)), Material.Pec)],
                Monitors = [new ResonanceMonitor("modes")],
            }
        );
        double[] squares = [9.6397238, 11.3452262, 13.4036358, 15.1972519];
        Measure.AtMost(5e-3, Estimate(results), "estimate");
        Measure.AtMost(Estimate(results), Error(results, [.. squares.Select(Math.Sqrt).Select(Cutoff)]), "error");
    }

    [SkippableFact]
    public void BandsOfAStackSettle()
    {
        Needs.Time();
        var stack = Cpu.Example("bragg_stack", "fem.adapt=true", "mesh.cells_per_wavelength=4");
        var results = Cpu.Run(stack with { Monitors = [new BandMonitor("bands", [(0.03, 0, 0.3)])] });
        Measure.AtMost(1e-4, Estimate(results), "estimate");
        Measure.AtMost(1e-4, PeriodicCases.KronigPenneyError(results.Get<BandResult>("bands")), "error");
    }

    [SkippableFact]
    public void AResumedOrSharedRunHasTheSameBits() => CheckSameBits(2, 3);

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void SoHasOneWithAFastSweep() => CheckSameBits(9, 9);

    [SkippableFact]
    public void TheReportDrawsTheHistory()
    {
        Needs.Time();
        using var scratch = new Scratch();
        var results = Cpu.Run(Cpu.Example("half_filled_square"));
        Report.Write(scratch.Folder, "square", results, []);
        Assert.True(File.Exists(Path.Combine(scratch.Folder, "plots", "adaptation.png")));
        Assert.Contains("adaptation: estimated error", File.ReadAllText(Path.Combine(scratch.Folder, "report.html")));
        Assert.Equal(results.Summary.Unknowns, (long)results.Get<AdaptationResult>("adaptation").Unknowns[^1]);
    }

    [Theory]
    [InlineData("fem.order=6", "order must be from 1 to 5")]
    [InlineData("fem.max_order=6", "max_order must be")]
    [InlineData("fem.adapt_passes=1", "adapt_passes must be")]
    [InlineData("fem.adapt_tolerance=0", "adapt_tolerance must be")]
    [InlineData("mesh.regions={rock='vacuum'}", "no group 'rock'")]
    [InlineData("fem.solver=iterative", "solved directly")]
    [InlineData("domain.boundary=pmc", "closed by metal")]
    public void BadSettingsAreRefused(string setting, string cure) =>
        Assert.Contains(cure, Cpu.Refusal(Cpu.Example("septum_guide", setting)));

    [Fact]
    public void CasesThatDoNotSuitAreToldSo()
    {
        var (section, line) = (Cpu.Example("septum_guide"), Diaphragm.Line(Adaptive));
        var probe = new LumpedPort((0.01, 0, 0), (0.01, 0, 0.01), (0, 0, 1), 50);
        Assert.Contains("has neither", Cpu.Refusal(Cpu.Example("slanted_slab", "fem.adapt=true")));
        Assert.Contains("only triangles", Cpu.Refusal(line.With(fem => fem with { CrossSection = true })));
        Assert.Contains("cannot judge", Cpu.Refusal(FlangedGuide.Open(Adaptive with { Order = 3 })));
        Assert.Contains("Rename", Cpu.Refusal(section with { Monitors = [new ResonanceMonitor("Adaptation")] }));
        Assert.Contains("never settles", Cpu.Check(line with { Ports = [probe] }).Warnings.Single());
        Assert.Contains(Cpu.Check(section.With(fem => fem with { Adapt = FemAdaptation.Off })).Warnings, warning =>
            warning.Contains("adapt_tolerance has no effect")
        );
    }

    private static double Cutoff(double ka) => ka * Physics.C0 / (2 * Math.PI * 0.01);

    private static Problem Uniform(string name, int order, int refine) =>
        Cpu.Example(name, "fem.adapt=false", $"fem.order={order}", $"fem.refine={refine}");

    private static double Estimate(Results results) => (double)results.Summary.Details["estimated_error"];

    private static double Error(Results results, double[] exact)
    {
        double[] found = results.Items.OfType<ResonanceResult>().Single().Frequency;
        Assert.Equal(exact.Length, found.Length);
        return found.Zip(exact, Measure.Relative).Max();
    }

    private static void CheckSameBits(int frequencies, int reports)
    {
        Needs.Time();
        using var scratch = new Scratch();
        var problem = Diaphragm.Line(Adaptive with { Order = 1, AdaptTolerance = 0.05 }) with
        {
            PortFrequencies = Spacing.Linear(4e9, 6e9, frequencies),
        };
        var unbroken = Cpu.Run(problem);
        Scenes.AssertSame(unbroken, Interruptions.Run(problem, scratch.Folder, reports, "cpu"));
        Scenes.AssertSame(unbroken, Simulation.Run(problem, Cpu.Options with { Device = "cpu,cpu" }));
    }

    private static RunSummary CheckPalace(string mesh)
    {
        Needs.Time();
        var results = Cpu.Run(FemModeTests.Palace(mesh, Adaptive) with { Monitors = [new ResonanceMonitor("modes")] });
        Assert.Equal("yes", results.Summary.Details["settled"]);
        Measure.AtMost(5e-4, Error(results, [.. FemModeTests.CylinderModes.Select(f => 1e9 * f)]), $"error on {mesh}");
        Measure.AtMost(3e4, results.Summary.Unknowns.Value, $"unknowns on {mesh}");
        return results.Summary;
    }
}
