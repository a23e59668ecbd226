namespace GpuCem.Tests.Revolved;

/// <summary>Cases for the method bor. The wavelength is 1 m unless a frequency is given.</summary>
internal static class BorCases
{
    public static readonly Material Glass = new("glass") { Epsilon = 4 };

    public static Problem Case(params Body[] bodies) =>
        new()
        {
            Band = new(Physics.C0, Physics.C0),
            Solver = new() { Method = "bor" },
            Objects = bodies,
        };

    public static Body Metal(Shape shape) => new("metal", shape, Material.Pec);

    /// <summary>Under the wave of the Mie series, seen in a plane where both components are strong.</summary>
    public static Problem Lit(params Body[] bodies) =>
        Case(bodies) with
        {
            Sources = [new PlaneWave((0, 0, 1), (1, 0, 0))],
            Monitors = [new FarFieldMonitor("far", Spacing.Linear(0, 180, 19), [30])],
        };

    public static Problem Watched(double[] theta, double frequency, params Body[] bodies) =>
        Case(bodies) with
        {
            Band = new(frequency, frequency),
            Monitors = [new MonostaticMonitor("radar", theta, [0])],
        };

    public static Problem With(this Problem problem, int order = 4, double grading = 5, double? refine = null) =>
        problem with
        {
            Mesh = problem.Mesh with { Refine = refine },
            Methods = [new BorSettings { Order = order, Grading = grading }],
        };

    /// <summary>What a method cannot honour, without the search of a refusal for another that can.</summary>
    public static string Obstacles(Problem problem) =>
        string.Join(
            '\n',
            GpuCem
                .Solvers.Support.Obstacles(Methods.Named(problem.Solver), problem, problem.Band.Value)
                .Select(use => use.What)
        );

    public static Complex[] Pattern(Problem problem) =>
        Cpu.Run(problem).Get<FarFieldResult>("far") is var far
            ? [.. far.ETheta.Cast<Complex>(), .. far.EPhi.Cast<Complex>()]
            : [];

    /// <summary>The echoes in dBsm: all of θθ, and then all of φφ.</summary>
    public static double[] Echoes(Problem problem) =>
        Cpu.Run(problem).Get<MonostaticResult>("radar") is var radar
            ? [.. radar.ThetaTheta.Cast<double>().Concat(radar.PhiPhi.Cast<double>()).Select(Si.Decibels)]
            : [];

    public static double Difference(IEnumerable<Complex> actual, IEnumerable<Complex> expected) =>
        Measure.L2(
            actual.SelectMany(value => new[] { value.Real, value.Imaginary }),
            expected.SelectMany(value => new[] { value.Real, value.Imaginary })
        );

    /// <summary>The error of a case made by <see cref="Lit"/>.</summary>
    public static double FromSeries(Problem problem, Mie series)
    {
        var exact = Spacing.Linear(0, 180, 19).Select(theta => series.FarField(theta, 30)).ToList();
        return Difference(Pattern(problem), [.. exact.Select(far => far.Theta), .. exact.Select(far => far.Phi)]);
    }

    /// <summary>An arc of a circle, turned about its chord.</summary>
    public static Shape Ogive(double length, double diameter, int sides = 60)
    {
        double radius = (length * length + diameter * diameter) / (4 * diameter);
        double half = Math.Asin(length / 2 / radius);
        var arc = Spacing
            .Linear(-half, half, sides + 1)
            .Select(angle => (Math.Max(0, radius * (Math.Cos(angle) - Math.Cos(half))), radius * Math.Sin(angle)));
        return Sweeps.Revolve([.. arc]);
    }
}
