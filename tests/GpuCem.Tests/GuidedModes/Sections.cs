using GpuCem.Formats;

namespace GpuCem.Tests.GuidedModes;

/// <summary>Builds and solves the cross-sections of the tests. Lengths are in millimetres.</summary>
internal static class Sections
{
    public const double Mm = 1e-3,
        Eta0 = Physics.Mu0 * Physics.C0;

    public static double Wavenumber(double frequency) => 2 * Math.PI * frequency / Physics.C0;

    /// <summary>A bar along z, through the plane z = 0.</summary>
    public static Box Bar(double left, double bottom, double right, double top) =>
        new(Mm * new Vec3(left, bottom, -1), Mm * new Vec3(right, top, 1));

    public static Cylinder Rod(double x, double y, double radius) =>
        new(Mm * new Vec3(x, y, -1), Mm * new Vec3(x, y, 1), Mm * radius);

    public static ModesMonitor Across(double left, double bottom, double right, double top, double frequency) =>
        new("guide", new(Mm * new Vec3(left, bottom, 0), Mm * new Vec3(right, top, 0)))
        {
            Frequencies = [frequency],
            Samples = 9,
        };

    public static Faces<Boundary> Sides(Boundary x, Boundary y) => new(x, x, y, y, Boundary.Pml, Boundary.Pml);

    public static Problem Case(ModesMonitor monitor, params (Shape Shape, Material Material)[] objects) =>
        new()
        {
            Objects = [.. objects.Select((each, i) => new Body($"object {i + 1}", each.Shape, each.Material))],
            Monitors = [monitor],
        };

    public static ModesResult Solve(ModesMonitor monitor, params (Shape, Material)[] objects) =>
        Solve(Case(monitor, objects));

    /// <summary>The one result of a problem that must give no warning.</summary>
    public static ModesResult Solve(Problem problem)
    {
        var results = Cpu.Run(problem);
        Assert.Empty(results.Summary.Warnings);
        return results.Items.OfType<ModesResult>().Single();
    }

    public static Problem Example(string folder, string file) =>
        CaseFile.Load(Path.Combine(Needs.Repository, "datasets", folder, file + ".toml"));

    public static Problem With(this Problem problem, Func<ModesMonitor, ModesMonitor> change) =>
        problem with
        {
            Monitors = [.. problem.Monitors.Select(each => each is ModesMonitor modes ? change(modes) : each)],
        };

    public static double Root(Func<double, double> function, double low, double high) =>
        MathNet.Numerics.RootFinding.Bisection.FindRoot(function, low, high, 1e-14, 200);

    /// <summary>The group index and D of an exact index against frequency.</summary>
    public static (double Group, double Dispersion) Slopes(Func<double, double> index, double frequency)
    {
        const double Step = 1e-3;
        var (below, at, above) = (index(frequency * (1 - Step)), index(frequency), index(frequency * (1 + Step)));
        double slope = (above - below) / (2 * Step);
        double curvature = (above - 2 * at + below) / (Step * Step);
        return (at + slope, -(2 * slope + curvature) * frequency / (Physics.C0 * Physics.C0));
    }

    /// <summary>The permittivity of fused silica by Malitson's formula.</summary>
    public static double Silica(double frequency)
    {
        double squared = Math.Pow(1e6 * Physics.C0 / frequency, 2);
        double Term(double strength, double resonance) => strength * squared / (squared - resonance * resonance);
        return 1 + Term(0.6961663, 0.0684043) + Term(0.4079426, 0.1162414) + Term(0.8974794, 9.896161);
    }
}
