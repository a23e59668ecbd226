namespace GpuCem.Solvers.Inversion;

/// <summary>Turns an inversion into the two-dimensional runs that make its fields, and reads those from them.</summary>
internal static class Survey
{
    /// <summary>The problem as a method is to see it. One that is no inversion stays as it is.</summary>
    /// <exception cref="BadInputException">The inversion has mistakes.</exception>
    public static Problem Staged(Problem problem, Findings findings)
    {
        if (InversionSettings.Of(problem) is not { } settings)
        {
            return problem;
        }

        InversionRules.Check(problem, settings, findings);
        problem = problem with
        {
            Band = problem.Band ?? new(0.5 * settings.Frequency, 1.5 * settings.Frequency),
            Domain = new() { PmlCells = problem.Domain.PmlCells },
        };
        return settings.Data.Count > 0 ? problem : WithRuns(problem, settings);
    }

    /// <summary>The fields that the runs of a staged problem have recorded.</summary>
    public static ScatteredField[] Fields(InversionSettings settings, Results runs) =>
        [
            .. from transmitter in settings.Transmitters.Index()
            from probe in settings.Receivers.Zip(runs.Items.Cast<ScanResult>())
            select new ScatteredField(transmitter.Item, probe.First, probe.Second.ESpectrum[transmitter.Index, 0, 2]),
        ];

    /// <summary>The heights that every object spans.</summary>
    public static (double Low, double High) CommonStretch(Problem problem) =>
        (
            problem.Objects.Max(body => body.Shape.Bounds().Min.Z),
            problem.Objects.Min(body => body.Shape.Bounds().Max.Z)
        );

    public static Box Flat(Box box) => new(box.Min.With(2, 0), box.Max.With(2, 0));

    /// <summary>
    /// A plane wave is left out at the probes. A line current's own field is removed by a second run with no objects.
    /// </summary>
    private static Problem WithRuns(Problem problem, InversionSettings settings)
    {
        var slice = Slice(problem, settings);
        bool hasWaves = settings.Transmitters[0].Angle is not null;
        Source Shot(Transmitter each) =>
            each.Angle is null
                ? new Dipole(each.At.With(2, slice.Center.Z), Vec3.Unit(2)) { Amplitude = slice.Size.Z }
                : new PlaneWave(each.Direction, Vec3.Unit(2));
        Probe Receiver(Vec3 at, int index) =>
            new($"receiver {index + 1}", at.With(2, slice.Center.Z))
            {
                Frequencies = [settings.Frequency],
                IsScattered = hasWaves,
                Origin = settings.Origin,
            };
        Source[] shots = [.. settings.Transmitters.Select(each => Shot(each) with { Origin = settings.Origin })];
        var scan = new ScanSettings
        {
            Origin = settings.Origin,
            Traces = shots.Length,
            Shots = shots,
            Without = hasWaves ? [] : [.. problem.Objects.Select(body => body.Name).Distinct()],
        };
        var medium = new Material("background") { Epsilon = settings.Background };
        Body[] ambient = medium.IsVacuum ? [] : [new("the medium round the objects", slice, medium)];
        return problem with
        {
            Domain = problem.Domain with
            {
                Region = slice,
                Boundaries = Faces<Boundary>.Of((axis, _) => axis == 2 ? Boundary.Pec : Boundary.Pml),
            },
            Objects = [.. ambient, .. problem.Objects],
            Sources = [shots[0]],
            Monitors = [.. settings.Receivers.Select(Receiver)],
            Methods = [.. problem.Methods, scan],
        };
    }

    /// <summary>
    /// A domain that holds the objects and the antennas, and is too thin for more than one cell along z.
    /// </summary>
    private static Box Slice(Problem problem, InversionSettings settings)
    {
        var held = settings
            .Receivers.Concat(settings.Transmitters.Where(each => each.Angle is null).Select(each => each.At))
            .Select(at => Box.Around(at))
            .Concat(problem.Objects.Select(body => body.Shape.Bounds()))
            .Aggregate(settings.Region, (a, b) => a.Union(b))
            .Grown(settings.Wavelength / 4);
        var (low, high) = CommonStretch(problem);
        double half = Math.Min(high - low, settings.Wavelength / 500) / 2;
        return new(held.Min.With(2, (low + high) / 2 - half), held.Max.With(2, (low + high) / 2 + half));
    }
}
