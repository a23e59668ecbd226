namespace GpuCem.Tests.Nystrom;

/// <summary>Cases for the methods nystrom and sound, in which k is given in 1/m.</summary>
internal static class NystromCases
{
    public static readonly Sphere Ball = new(default, 1);

    public static double Hertz(double wavenumber) => wavenumber * Physics.C0 / (2 * Math.PI);

    /// <summary>Metal under the wave of the Mie series.</summary>
    public static Problem Lit(double wavenumber, NystromSettings settings, params Shape[] shapes) =>
        new()
        {
            Band = new(Hertz(wavenumber), Hertz(wavenumber)),
            Solver = new() { Method = "nystrom" },
            Objects = [.. shapes.Select((shape, i) => new Body($"body {i + 1}", shape, Material.Pec))],
            Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))],
            Monitors = [new FarFieldMonitor("far", Spacing.Linear(0, 180, 91), [0, 90])],
            Methods = [settings],
        };

    /// <summary>With a speed of 2π m/s a frequency is its own wavenumber.</summary>
    public static Problem Heard(double wavenumber, int order, SoundSettings settings, params Shape[] shapes) =>
        Lit(1, new(), shapes) with
        {
            Band = new(wavenumber, wavenumber),
            Solver = new() { Method = "sound" },
            Sources = [],
            Monitors = [new SoundMonitor("far")],
            Methods = [new NystromSettings { Order = order }, settings with { Speed = 2 * Math.PI }],
        };

    public static Problem By(this Problem problem, string method) =>
        problem with
        {
            Solver = new() { Method = method },
        };

    /// <summary>Gedney's equation 31, for a sphere of radius 1 m.</summary>
    public static double FromMie(Results results)
    {
        var far = results.Get<FarFieldResult>("far");
        var series = new Mie(1, far.Frequency[0]);
        return far
            .Theta.SelectMany(
                (theta, i) => far.Phi.Select((phi, j) => Measure.Relative(far.Rcs![0, i, j], series.Rcs(theta, phi)))
            )
            .Average();
    }

    public static Complex[] Pattern(Problem problem) =>
        Cpu.Run(problem).Get<FarFieldResult>("far") is var far
            ? [.. far.ETheta.Cast<Complex>(), .. far.EPhi.Cast<Complex>()]
            : [];

    /// <summary>The relative L2 difference of two tables of phasors.</summary>
    public static double Apart(Array actual, IEnumerable<Complex> expected)
    {
        static IEnumerable<double> Parts(IEnumerable<Complex> values) =>
            values.SelectMany(value => new[] { value.Real, value.Imaginary });
        return Measure.L2(Parts(actual.Cast<Complex>()), Parts(expected));
    }
}
