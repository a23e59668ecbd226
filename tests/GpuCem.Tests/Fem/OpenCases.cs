using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

/// <summary>Problems with closed forms for the open boundaries. The wavelength is a metre.</summary>
internal static class OpenCases
{
    public static readonly FarFieldMonitor Pattern = new("far", Spacing.Linear(0, 180, 19), [0, 50, 90]);

    /// <summary>A metal ball in a shell of air, on curved prisms over an octahedron whose edges are divided.</summary>
    public static Problem Ball(double radius, double outer, int divisions, int layers, FemSettings settings) =>
        new()
        {
            Band = new(Physics.C0, Physics.C0),
            Solver = new() { Method = "fem" },
            Domain = new() { Boundaries = new(Boundary.Absorbing) },
            Mesh = new() { File = Sphere(radius, divisions), Regions = [new("base", Material.Pec)] },
            Methods = [settings with { Layers = [new(outer - radius) { Cells = layers }] }],
            Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))],
            Monitors = [Pattern],
        };

    /// <summary>The relative L2 error of the complex far field.</summary>
    public static double FromMie(Results results, Mie mie)
    {
        var far = results.Get<FarFieldResult>("far");
        var exact = far.Theta.SelectMany(theta => far.Phi.Select(phi => mie.FarField(theta, phi))).ToList();
        return Distance(FarField(results), [.. exact.Select(each => each.Theta), .. exact.Select(each => each.Phi)]);
    }

    public static Complex[] FarField(Results results) =>
        results.Get<FarFieldResult>("far") is var far
            ? [.. far.ETheta.Cast<Complex>(), .. far.EPhi.Cast<Complex>()]
            : null;

    public static double Distance(Complex[] actual, Complex[] expected) =>
        Measure.L2(
            actual.SelectMany(value => new[] { value.Real, value.Imaginary }),
            expected.SelectMany(value => new[] { value.Real, value.Imaginary })
        );

    /// <summary>
    /// An eighth of a cube with a dipole at its middle, between a ground plane and two magnetic walls.
    /// </summary>
    public static Problem Octant(double size, int cells, FemSettings settings) =>
        Closed(new(default, (size, size, size)), Physics.C0, Physics.C0, size / cells, settings) is var box
            ? box with
            {
                Domain = box.Domain with
                {
                    Boundaries = new(Boundary.Absorbing)
                    {
                        XMin = Boundary.Pmc,
                        YMin = Boundary.Pmc,
                        ZMin = Boundary.Pec,
                    },
                },
                Sources = [new Dipole(default, (0, 0, 1))],
                Monitors =
                [
                    .. Corners(0.9 * size).Select((at, i) => new Probe($"p{i}", at) { Frequencies = [Physics.C0] }),
                ],
            }
            : null;

    /// <summary>
    /// The relative L2 error of E at the probes of a problem whose source is one dipole in free space.
    /// </summary>
    public static double FromDipole(Problem problem, Results results)
    {
        var probes = problem.Monitors.OfType<Probe>().ToList();
        var exact = probes.Select(probe => PointDipole.Phasor((Dipole)problem.Sources[0], probe.At, Physics.C0));
        return Distance(
            [.. probes.SelectMany(probe => results.Get<ProbeResult>(probe.Name).ESpectrum.Cast<Complex>())],
            [.. exact.SelectMany(field => new[] { field.X, field.Y, field.Z })]
        );
    }

    private static IEnumerable<Vec3> Corners(double far) =>
        Enumerable.Range(1, 7).Select(bits => Vec3.Of(axis => (bits >> axis & 1) == 0 ? far / 7 : far));

    private static UnstructuredMesh Sphere(double radius, int divisions)
    {
        var (numbers, nodes) = (new Dictionary<Vec3, int>(), new List<int>());
        int steps = 2 * divisions;
        foreach (int octant in Enumerable.Range(0, 8))
        {
            var signs = Vec3.Of(axis => 1 - 2 * (octant >> axis & 1));
            int Node(int i, int j)
            {
                (i, j) = signs.X * signs.Y * signs.Z > 0 ? (i, j) : (j, i);
                var at = new Vec3(signs.X * i + 0.0, signs.Y * j + 0.0, signs.Z * (steps - i - j) + 0.0);
                return numbers.TryAdd(at, numbers.Count) ? numbers.Count - 1 : numbers[at];
            }

            void Add(int i, int j, int step) =>
                nodes.AddRange(
                    Node(i, j),
                    Node(i + 2 * step, j),
                    Node(i, j + 2 * step),
                    Node(i + step, j),
                    Node(i + step, j + step),
                    Node(i, j + step)
                );
            for (int i = 0; i < steps; i += 2)
            {
                for (int j = 0; i + j < steps; j += 2)
                {
                    Add(i, j, 1);
                    if (i + j + 2 < steps)
                    {
                        Add(i + 2, j + 2, -1);
                    }
                }
            }
        }

        // The sine evens out the triangles, and the turn takes the mesh off the wave's planes of symmetry.
        var frame = Vec3.Spherical(25, 40);
        Vec3 Place(Vec3 at) =>
            radius
            * (
                double.SinPi(at.X / steps / 2) * frame.Radial
                + double.SinPi(at.Y / steps / 2) * frame.Theta
                + double.SinPi(at.Z / steps / 2) * frame.Phi
            ).Normalized();
        return new([.. numbers.Keys.Select(Place)], [new(ElementShape.Triangle, 6, [.. nodes], [new(2, 1, "base")])]);
    }
}
