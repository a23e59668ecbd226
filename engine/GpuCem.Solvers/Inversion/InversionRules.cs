namespace GpuCem.Solvers.Inversion;

/// <summary>The mistakes of an inversion's settings, and of the problem round them.</summary>
internal static class InversionRules
{
    /// <summary>Richmond's method takes a pixel for a disc of the same area.</summary>
    private const double MostOblong = 1.5;

    /// <summary>The pixels to a wavelength of the background below which nothing is resolved.</summary>
    private const double FewestPerWavelength = 4;

    public static void Check(Problem problem, InversionSettings settings, Findings findings)
    {
        CheckKeys(settings, findings);
        findings.ThrowIfRefused();
        CheckPixels(settings, findings);
        if (settings.Data.Count > 0)
        {
            CheckData(settings, findings);
            findings.Require(
                problem.Solver.Method.Equals(new Problem().Solver.Method, StringComparison.OrdinalIgnoreCase),
                problem.Solver.Where("method"),
                $"The fields of this inversion are given, so the method {problem.Solver.Method} would solve nothing. "
                    + "Remove it."
            );
        }
        else
        {
            CheckRuns(problem, settings, findings);
        }

        ProblemPart[] own = [.. problem.Sources, .. problem.Ports, .. problem.Elements, .. problem.Monitors];
        foreach (var part in own.Concat(problem.Methods.OfType<ScanSettings>()).Take(Findings.MostAlike))
        {
            findings.Refuse(
                part.Origin ?? settings.Origin,
                "An inversion has its own transmitters and receivers, and gives only a contrast. Remove this table."
            );
        }

        findings.Require(
            problem.Ground is null,
            problem.Ground?.Origin,
            "An inversion is in open space. Remove [ground]."
        );
        findings.WarnIf(
            problem.Domain with { Origin = null, PmlCells = new Domain().PmlCells } != new Domain(),
            problem.Domain.Origin,
            "An inversion is two-dimensional and in open space, so it ignores [domain] but for pml_cells."
        );
        findings.ThrowIfRefused();
    }

    private static void CheckKeys(InversionSettings settings, Findings findings)
    {
        void Require(bool condition, string key, string range) =>
            findings.Require(condition, settings.Where(key), $"{key} must be {range}.");
        var size = settings.Region.Size;
        Require(settings.Frequency is >= 1e-3 and <= 1e20, "frequency", "above zero, as in \"1 GHz\"");
        Require(ProblemRules.IsPositive(size.X) && ProblemRules.IsPositive(size.Y), "max", "above min in x and y");
        Require(settings.Background is >= 1 and <= 1e4, "background", "a relative permittivity from 1 to 10,000");
        Require(settings.Noise is >= 0 and <= 10, "noise", "from 0 to 10, as in 0.05 for 5%");
        Require(settings.Lambda is null or (>= 1e-4 and <= 10), "lambda", "from 0.0001 to 10");
        Require(settings.Tolerance is > 0 and < 1, "tolerance", "above 0 and below 1");
        Require(
            settings.MaxIterations is >= 1 and <= InversionSettings.MostIterations,
            "max_iterations",
            $"from 1 to {InversionSettings.MostIterations}"
        );
    }

    private static void CheckPixels(InversionSettings settings, Findings findings)
    {
        var (across, up) = PixelGrid.Counts(settings);
        var (width, height) = (settings.Region.Size.X / across, settings.Region.Size.Y / up);
        var origin = settings.Where(settings.Pixels is null ? "max" : "pixels");
        if (Math.Min(across, up) < 2 || across * up > InversionSettings.MostPixels)
        {
            findings.Refuse(
                origin,
                FormattableString.Invariant($"The region has {across:G6} × {up:G6} pixels. It needs 2 or more each ")
                    + $"way, and the limit is {InversionSettings.MostPixels} in all. "
                    + "Check length_unit and frequency, or set pixels."
            );
            return;
        }

        findings.Require(
            Math.Max(width / height, height / width) <= MostOblong,
            origin,
            $"A pixel is {Si.Metres(width)} by {Si.Metres(height)}, and must be nearly square. Change pixels."
        );
        findings.Require(
            Math.Max(width, height) <= settings.Wavelength / FewestPerWavelength,
            origin,
            $"A pixel is {Si.Metres(width)} wide and the wavelength is {Si.Metres(settings.Wavelength)}. "
                + "Use ten pixels or more to a wavelength, or check length_unit and frequency."
        );
    }

    private static void CheckData(InversionSettings settings, Findings findings)
    {
        var (data, origin) = (settings.Data, settings.Where("file"));
        findings.Require(
            settings.Transmitters.Count + settings.Receivers.Count == 0,
            origin,
            "The data say where the transmitters and receivers were. Remove those, or the data."
        );
        findings.Require(
            data.All(each => Complex.IsFinite(each.Value) && Complex.IsFinite(each.Incident ?? 0)),
            origin,
            "Every field must be a finite number. Remove the others."
        );
        findings.Require(
            data.Any(each => each.Value != 0),
            origin,
            "Every scattered field is zero, so there is nothing to find. Check the data."
        );
        findings.Require(
            data.All(each => each.Incident is null) || data.All(each => each.Incident is { Magnitude: > 0 }),
            origin,
            "Some incident fields are zero or missing. Give one for every measurement, or for none."
        );
        Transmitter[] transmitters = [.. data.Select(each => each.Transmitter).Distinct()];
        Vec3[] receivers = [.. data.Select(each => each.Receiver).Distinct()];
        CheckAntennas(settings, transmitters, receivers, data.Count, findings);
    }

    private static void CheckRuns(Problem problem, InversionSettings settings, Findings findings)
    {
        var (transmitters, receivers) = (settings.Transmitters, settings.Receivers);
        findings.Require(
            problem.Objects.Count > 0,
            settings.Origin,
            "There are no fields to invert. Name a table of them with file, or add [[objects]] to simulate them."
        );
        findings.Require(
            problem.Objects.Count == 0 || Survey.CommonStretch(problem) is var (low, high) && high > low,
            problem.Objects.Count > 0 ? problem.Objects[^1].Origin : null,
            "The objects are taken as infinite along z, and must share a stretch of it. Give all the same height."
        );
        findings.Require(
            transmitters.DistinctBy(each => each.Angle is null).Count() <= 1,
            settings.Where("transmitters"),
            "The transmitters of simulated fields must all be plane waves, or all line currents."
        );
        CheckAntennas(settings, transmitters, receivers, (double)transmitters.Count * receivers.Count, findings);
        var region = Survey.Flat(settings.Region).Grown(1e-6 * settings.Region.Size.X);
        foreach (var body in problem.Objects.Take(Findings.MostAlike * Findings.MostAlike))
        {
            findings.WarnIf(
                !Survey.Flat(body.Shape.Bounds()).Corners().All(region.Contains),
                settings.Where("max"),
                "An object reaches out of the region, so no contrast inside it explains the fields. Enlarge it."
            );
        }
    }

    private static void CheckAntennas(
        InversionSettings settings,
        IReadOnlyList<Transmitter> transmitters,
        IReadOnlyList<Vec3> receivers,
        double samples,
        Findings findings
    )
    {
        Origin? Where(string key) => settings.Where(settings.Data.Count > 0 ? "file" : key);
        findings.Require(
            Math.Max(transmitters.Count, receivers.Count) <= InversionSettings.MostAntennas
                && samples is >= InversionSettings.FewestSamples and <= InversionSettings.MostSamples,
            Where("receivers"),
            $"There are {transmitters.Count} transmitters, {receivers.Count} receivers and {samples} fields. An "
                + $"inversion takes up to {InversionSettings.MostAntennas} of either, and from "
                + $"{InversionSettings.FewestSamples} to {InversionSettings.MostSamples} fields."
        );
        findings.Require(
            transmitters.All(each => double.IsFinite(each.Angle ?? 0)),
            Where("transmitters"),
            "The angle of a plane wave must be a finite number."
        );
        CheckPlaces(settings, "receiver", receivers, Where("receivers"), findings);
        var lines = transmitters.Where(each => each.Angle is null).Select(each => each.At);
        CheckPlaces(settings, "transmitter", lines, Where("transmitters"), findings);
    }

    private static void CheckPlaces(
        InversionSettings settings,
        string what,
        IEnumerable<Vec3> places,
        Origin? origin,
        Findings findings
    )
    {
        const double MostWavelengths = 1e6;
        var region = Survey.Flat(settings.Region);
        bool IsClear(Vec3 at) => region.DistanceTo(at) / settings.Wavelength is > 0 and < MostWavelengths;
        foreach (var at in places.Select(place => place.With(2, 0)).Where(at => !IsClear(at)).Take(1))
        {
            findings.Refuse(
                origin,
                $"The {what} at x = {Si.Coordinate(at.X)}, y = {Si.Coordinate(at.Y)} must lie outside the region, and "
                    + "within a million wavelengths of it. Move it, shrink the region, or check the unit of length."
            );
        }
    }
}
