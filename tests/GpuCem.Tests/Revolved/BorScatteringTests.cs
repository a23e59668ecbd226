using static GpuCem.Tests.Revolved.BorCases;

namespace GpuCem.Tests.Revolved;

/// <summary>Scattering by bodies of revolution, against series, closed forms and the method mom.</summary>
public class BorScatteringTests
{
    private const double Radians = 2 * Math.PI;

    [Fact]
    public void MetalSphereConvergesExponentially()
    {
        var problem = Lit(Metal(new Sphere(default, 6 / Radians)));
        var series = new Mie(6 / Radians, Physics.C0);
        double Error(int order) => FromSeries(problem.With(order) with { Mesh = new() { Cell = 0.5 / order } }, series);
        Measure.AtMost(1e-5, FromSeries(problem, series), "error on the default mesh");
        Measure.AtMost(0.1, Error(4) / Error(3), "order 4 over order 3");
        Measure.AtMost(1e-6, Error(6), "error at order 6");
    }

    /// <summary>The cavity's lowest TM and TE modes would make the EFIE singular.</summary>
    [Theory]
    [InlineData(2.743707269992269)]
    [InlineData(4.493409457909064)]
    public void InteriorResonanceLeavesTheFarFieldRight(double size) =>
        Measure.AtMost(
            1e-4,
            FromSeries(Lit(Metal(new Sphere(default, size / Radians))), new(size / Radians, Physics.C0)),
            $"error at ka = {size:F2}"
        );

    /// <summary>On a coarse mesh an undamped resonance is wide enough for a sweep to meet it.</summary>
    [SkippableFact]
    public void CoarseSweepThroughAResonanceHasNoSpike()
    {
        Needs.Time();
        const double Radius = 2.743707 / Radians;
        double[] frequencies = Spacing.Linear(0.9999 * Physics.C0, 1.0001 * Physics.C0, 101);
        var problem = Lit(Metal(new Sphere(default, Radius))).With(order: 2, refine: 0.3) with
        {
            Monitors = [new FarFieldMonitor("far", [180], [0]) { Frequencies = frequencies }],
        };
        var echoes = Cpu.Run(problem).Get<FarFieldResult>("far").Rcs.Cast<double>();
        var errors = echoes
            .Zip(frequencies, (echo, frequency) => echo / new Mie(Radius, frequency).Rcs(180, 0) - 1)
            .ToList();
        Measure.AtMost(1e-3, errors.Max() - errors.Min(), "spread of the error");
    }

    [Theory]
    [InlineData(0.5, 4, 0)]
    [InlineData(0.3, 10, 0.1)]
    [InlineData(1e-4, 4, 0)]
    public void DielectricSphereFollowsTheSeries(double radius, double epsilon, double conductivity)
    {
        var material = new Material("resin") { Epsilon = epsilon, Conductivity = conductivity };
        var series = new Mie(radius, Physics.C0, material.Permittivity(Physics.C0));
        Measure.AtMost(
            1e-4,
            FromSeries(Lit(new Body("ball", new Sphere(default, radius), material)), series),
            $"error, radius {radius} λ"
        );
    }

    /// <summary>A buried cylinder sets the axis, so the wave comes at a slant and needs many modes.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SlantedWaveGetsItsModes(bool isMetal)
    {
        var material = isMetal ? Material.Pec : new Material("foam") { Epsilon = 1.5 };
        var problem = Lit(
            new("axis", new Cylinder((-0.1, -0.2, -0.1), (0.1, 0.2, 0.1), 0.05), material),
            new("ball", new Sphere(default, 0.5), material)
        );
        Assert.InRange((int)Cpu.Check(problem).Details["fourier_modes"], 8, 20);
        Measure.AtMost(
            1e-4,
            FromSeries(problem, new(0.5, Physics.C0, isMetal ? null : 1.5)),
            isMetal ? "error, metal" : "error, dielectric"
        );
    }

    [SkippableTheory]
    [InlineData(0.1)]
    [InlineData(0.003)]
    public void CoatedSphereFollowsTheSeries(double thickness)
    {
        Needs.Time();
        var coat = new Material("coat") { Epsilon = 4, Conductivity = 0.02 };
        var problem = Lit(new("coat", new Sphere(default, 0.3 + thickness), coat), Metal(new Sphere(default, 0.3)));
        double[] angles = Spacing.Linear(0, 180, 7);
        var far = Cpu.Run(problem with { Monitors = [new FarFieldMonitor("far", angles, [0, 90])] });
        var exact =
            from theta in angles
            from inPlane in new[] { true, false }
            select CoatedSphere.Rcs(0.3, 0.3 + thickness, Physics.C0, coat.Permittivity(Physics.C0), theta, inPlane);
        Measure.AtMost(
            1e-4,
            Measure.L2(far.Get<FarFieldResult>("far").Rcs.Cast<double>(), exact),
            $"error, {thickness} λ"
        );
    }

    [Fact]
    public void LayeredBallAbsorbsAsItsSeries()
    {
        var (skin, core) = (
            new Material("skin") { Epsilon = 3, Conductivity = 0.01 },
            new Material("core") { Epsilon = 6, Conductivity = 0.05 }
        );
        var problem = Lit(new("skin", new Sphere((1, 2, 3), 0.3), skin), new("core", new Sphere((1, 2, 3), 0.2), core));
        var power = Cpu.Run(problem with { Monitors = [new PowerBalanceMonitor("power")] })
            .Get<PowerBalanceResult>("power");
        double exact = LayeredSphere.Absorbed(
            Physics.C0,
            (0.2, core.Permittivity(Physics.C0)),
            (0.3, skin.Permittivity(Physics.C0))
        );
        Measure.AtMost(1e-4, Measure.Relative(power.Absorbed[0], exact), "error");
        Measure.AtMost(1e-4, Measure.Relative(power.Absorbed[0] + power.Radiated[0], power.Input[0]), "imbalance");
    }

    [Fact]
    public void NearFieldsMeetTheSeriesAndTheBoundaryConditions()
    {
        var way = new Vec3(2, 1, 2) / 3;
        var results = Cpu.Run(
            Lit(new Body("ball", new Sphere(default, 0.3), Glass)) with
            {
                Monitors =
                [
                    new Probe("centre", default),
                    new Probe("in", 0.299997 * way),
                    new Probe("out", 0.300003 * way),
                ],
            }
        );
        ComplexVec3 Field(string name) => ComplexVec3.Of(axis => results.Get<ProbeResult>(name).ESpectrum[0, axis]);
        double exact = LayeredSphere.AtCentre(Physics.C0, 0.3, 4).E;
        Measure.AtMost(
            1e-4,
            Measure.Relative(Math.Sqrt(Field("centre").SquaredLength()), exact),
            "error at the centre"
        );
        var outside = Field("in") + 3 * Field("in").Dot(way) * (ComplexVec3)way;
        Measure.AtMost(0.01, Math.Sqrt((outside - Field("out")).SquaredLength() / outside.SquaredLength()), "jump");
    }

    /// <summary>Rayleigh's echo of a small disk, whose knife edge a uniform mesh cannot follow.</summary>
    [Fact]
    public void SmallDiskFollowsRayleigh()
    {
        const double Size = 0.005;
        var problem = Watched([0], Physics.C0, Metal(Polygon.Disk(default, 2, Size / Radians)));
        double exact = Si.Decibels(64 / (9 * Math.PI) * Math.Pow(Size, 6) / (Radians * Radians));
        Measure.AtMost(0.005, Math.Abs(Echoes(problem)[0] - exact), "dB, graded");
        Measure.Between(0.02, 1, Math.Abs(Echoes(problem.With(grading: 1))[0] - exact), "dB, not graded");
    }

    /// <summary>A radar's echo is the far field of its own wave, and neither minds where the body stands.</summary>
    [SkippableFact]
    public void EchoOfATurnedBodyIsItsFarField()
    {
        Needs.Time();
        Body[] upright =
        [
            new("nose", new Sphere((0, 0, 0.2), 0.1), Glass),
            Metal(new Cone((0, 0, -0.2), (0, 0, 0.2), 0.15, 0.05)),
        ];
        Body[] turned =
        [
            .. upright.Select(body => body with { Shape = body.Shape.Rotated((1, 2, 0), 50).Moved((3, -1, 2)) }),
        ];
        var (towards, theta, phi) = Vec3.Spherical(70, 20);
        var results = Cpu.Run(
            Case(turned).With(order: 3, grading: 2) with
            {
                Sources = [new PlaneWave(-towards, theta)],
                Monitors = [new FarFieldMonitor("far", [70], [20]), new MonostaticMonitor("radar", [70], [20])],
            }
        );
        var (far, matrix) = (
            results.Get<FarFieldResult>("far"),
            results.Get<MonostaticResult>("radar").ScatteringMatrix
        );
        Measure.AtMost(
            1e-6,
            Difference([matrix[0, 0, 0, 0, 0], matrix[0, 0, 0, 1, 0]], [far.ETheta[0, 0, 0], far.EPhi[0, 0, 0]]),
            "echo against far field"
        );
        double polar = 180 * double.AcosPi(Similarity.Rotation((1, 2, 0), 50, default).Z.Dot(towards));
        double total = Echoes(Watched([polar], Physics.C0, upright).With(order: 3, grading: 2))
            .Sum(dB => Math.Pow(10, dB / 10));
        double moved = 4 * Math.PI * matrix.Cast<Complex>().Sum(entry => Math.Pow(entry.Magnitude, 2));
        Measure.AtMost(1e-6, Measure.Relative(moved, total), "turned against upright");
    }

    /// <summary>Metal, glass and air meet along circles, and a sheet lies partly on the glass.</summary>
    [SkippableFact]
    [Trait("Tier", "Long")]
    public void JunctionsAgreeWithMom()
    {
        Needs.Time();
        var problem = Lit(
            new("puck", new Cylinder((0, 0, 0), (0, 0, 0.1), 0.12), Glass),
            Metal(new Cylinder((0, 0, -0.1), (0, 0, 0), 0.12)),
            Metal(Polygon.Disk((0, 0, 0.1), 2, 0.07))
        );
        var facets = problem with
        {
            Solver = new() { Method = "mom" },
            Mesh = new() { Cell = 0.06 },
        };
        Measure.AtMost(0.01, Difference(Pattern(facets), Pattern(problem)), "difference");
    }

    /// <summary>Media that differ from vacuum only in name must leave a sheet that they touch as it was.</summary>
    [Fact]
    public void ClearSubstrateChangesNothing()
    {
        var disk = Metal(Polygon.Disk(default, 2, 0.3));
        var clear = new Body("clear", new Cylinder((0, 0, -0.1), default, 0.2), new("clear") { Epsilon = 1 + 1e-9 });
        Measure.AtMost(1e-3, Difference(Pattern(Lit(clear, disk)), Pattern(Lit(disk))), "difference");
    }

    [Fact]
    public void EveryWayToDrawADomeGivesOnePattern()
    {
        var ball = new Sphere(default, 0.3);
        var arc = Spacing.Linear(0, 0.5, 13).Select(turn => (0.3 * double.CosPi(turn), 0.3 * double.SinPi(turn)));
        var revolved = Sweeps.Revolve([(0, 0), .. arc]);
        var cut = Pattern(Lit(Metal(ball.Subtract(new Box((-1, -1, -1), (1, 1, 0))))));
        Body[][] others =
        [
            [Metal(revolved)],
            [Metal(ball), new("air", new Cylinder((0, 0, -1), default, 0.5), Material.Vacuum)],
            [Metal(new Cylinder(default, (0, 0, 1), 0.3).Intersect(ball))],
        ];
        Measure.AtMost(1e-4, others.Max(bodies => Difference(Pattern(Lit(bodies)), cut)), "difference");
    }

    /// <summary>A disk of high resistance carries E/R, and so has the echo of its area.</summary>
    [Fact]
    public void FaintFilmFollowsBorn()
    {
        var film = new Body("film", Polygon.Disk(default, 0, 0.5), new("film") { SheetResistance = 1e7 });
        double exact = Si.Decibels(4 * Math.PI * Math.Pow(Physics.Eta0 / 2e7 * Math.PI / 4, 2));
        Measure.AtMost(0.02, Math.Abs(Echoes(Watched([90], Physics.C0, film))[0] - exact), "dB");
    }

    /// <summary>A file's facets come unwelded and in single precision, with their corners on the surface.</summary>
    [Fact]
    public void TurnedFacetsOfAFileAreTheirSphere()
    {
        var arc = Spacing.Linear(0, 1, 25).Select(turn => (0.3 * double.SinPi(turn), 0.3 * double.CosPi(turn)));
        var drawn = Sweeps.Revolve([.. arc], sides: 32);
        double shrink = 0.3 / drawn.Vertices.Max(vertex => vertex.X);
        var turn = Similarity.Rotation((1, 2, 3), 40, default);
        var corners = drawn
            .Triangles.Select(i => drawn.Vertices[i])
            .Select(vertex => turn.Apply(new(shrink * vertex.X, shrink * vertex.Y, vertex.Z)))
            .Select(vertex => Vec3.Of(axis => (float)vertex[axis]));
        var file = new TriangleMesh([.. corners], [.. Enumerable.Range(0, drawn.Triangles.Count)]);
        Measure.AtMost(1e-4, FromSeries(Lit(Metal(file)), new(0.3, Physics.C0)), "error");
    }

    [Fact]
    public void MistakesAreNamed()
    {
        var ball = Metal(new Sphere(default, 0.3));
        Body Rod(double x) => new($"rod at {x}", new Cylinder((x, 0, 0), (x, 0, 1), 0.1), Material.Pec);
        Assert.Contains("'rod at 1': a shape that is no body of revolution", Obstacles(Lit(Rod(0), Rod(1))));
        Assert.Contains("no body of revolution", Obstacles(Lit(Metal(new Box(default, (1, 1, 1))))));
        Assert.Contains("no body of revolution", Obstacles(Lit(Metal(Polygon.Disk(default, 2, 1, 0, 0, 270)))));
        Assert.Contains(
            "no body of revolution",
            Obstacles(Lit(Metal(Sweeps.Revolve([(0, 0), (1, 0), (0, 1)], sides: 6))))
        );
        Assert.Contains("a dipole off", Obstacles(Lit(Rod(0)) with { Sources = [new Dipole((1, 0, 0), (0, 0, 1))] }));
        Assert.Contains("lies in metal", Cpu.Refusal(Lit(ball) with { Sources = [new Dipole(default, (0, 0, 1))] }));
        Assert.Contains("order must be", Cpu.Refusal(Lit(ball).With(order: 9)));
        Assert.Contains("no surface", Cpu.Refusal(Lit(ball with { Material = Material.Vacuum })));
        Assert.Contains("limit of 10000 panels", Cpu.Refusal(Lit(Metal(new Sphere(default, 1e5)))));
        Assert.Contains("too small against", Cpu.Refusal(Lit(Metal(new Sphere(default, 1e-7)))));
    }

    [SkippableFact]
    public void FacesOnTopOfEachOtherAreRefused()
    {
        Needs.Time();
        var ball = Metal(new Sphere(default, 0.3));
        Assert.Contains("too close", Cpu.Refusal(Lit(new("coat", new Sphere(default, 0.300001), Glass), ball)));
    }
}
