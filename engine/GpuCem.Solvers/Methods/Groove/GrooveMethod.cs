using GpuCem.Kernels.Fmm;

namespace GpuCem.Solvers.Groove;

/// <summary>
/// The two-dimensional finite element–boundary integral method for filled grooves that run along y in the metal
/// half-space z &lt; 0.
/// </summary>
internal sealed class GrooveMethod : IMethod
{
    /// <summary>The default cells to the shortest wavelength, and across the narrowest opening.</summary>
    private const double CellsPerWavelength = 30,
        CellsPerOpening = 30;

    /// <summary>
    /// Fewer cells than this to a wavelength in vacuum cannot describe the aperture, and fewer than that in the filling
    /// are inaccurate.
    /// </summary>
    private const double FewestCells = 3,
        CoarseCells = 7;

    /// <summary>Over more wavelengths, the errors of the windowed product add up to a tenth of a decibel.</summary>
    private const double WidestWindowed = 1001;

    private const double InPlane = 1e-9;

    public string Name => "groove";

    public Precision DefaultPrecision => Precision.Double;

    public Capability Capability { get; } =
        new(
            Sampled.FarField,
            Feature.Dielectrics,
            Feature.Dispersion,
            Feature.OwnPoles,
            Feature.LossTangents,
            Feature.MirrorPlanes,
            Feature.PlaneWaves
        )
        {
            Divides = "the sweep",

            // It reads a case as a cross-section.
            IsSubstitute = false,
            Notes = { [Feature.MirrorPlanes] = "solved whole", [Feature.PlaneWaves] = "one" },
            Advice =
            {
                [Feature.Walls] = "it has its own ground plane",
                [Feature.LossyMetal] = "use pec",
                [Feature.ResistiveSheets] = "use pec",
            },
        };

    public IEnumerable<Use> Limits(Problem problem, Band band) =>
        [
            .. Use.Of(problem.Objects, Obstacle),
            .. Use.Of(problem.Sources.Skip(1), _ => "a second source"),
            .. Use.Of(problem.Sources.OfType<PlaneWave>(), wave =>
                IsAbove(-wave.Direction.Normalized()) ? null : "a wave that does not come down in the xz plane"
            ),
            .. Use.Of(problem.Monitors, monitor =>
                Obstacle(monitor) is { } why ? $"monitor '{monitor.Name}': {why}" : null
            ),
        ];

    public IPlan Plan(Job job)
    {
        var (problem, findings) = (job.Problem, job.Findings);
        var settings = problem.Settings<GrooveSettings>();
        findings.Require(
            settings.Tolerance is >= 1e-14 and <= 0.1,
            settings.Where("tolerance"),
            "tolerance must be from 1e-14 to 0.1; 1e-5 is the default."
        );
        findings.Require(
            settings.MaxIterations >= 1,
            settings.Where("max_iterations"),
            "max_iterations must be at least 1."
        );
        findings.Require(
            problem.Monitors.Count > 0,
            problem.Origin,
            "Nothing is recorded. Add a far_field or a monostatic_rcs monitor."
        );
        findings.Require(
            problem.Sources.Any(source => source.Amplitude != 0)
                || problem.Monitors.All(monitor => monitor is MonostaticMonitor),
            problem.Origin,
            "Nothing drives the fields. Add a plane wave; only a monostatic_rcs monitor needs none."
        );
        var outline = problem.Objects.Count > 0 ? new GrooveOutline(problem.Objects) : null;
        findings.Require(
            outline?.Openings.Count > 0,
            problem.Objects.Count > 0 ? problem.Objects[0].Origin : problem.Origin,
            "No groove opens onto the ground plane. "
                + "Add an object of vacuum or a dielectric that lies below z = 0 and reaches up to it."
        );
        findings.ThrowIfRefused();
        WarnOfIgnoredParts(job);

        double cell = job.Mesh<double[]>("cell", () => [Cell(job, outline!)], (archive, made) => archive.Array(made))[
            0
        ];
        var size = outline!.Bounds.Size;
        job.RequireMemory(
            (GroovePlan.BytesPerNode * (size.Z / cell + 1) + GroovePlan.BytesPerApertureElement) * size.X / cell
        );
        findings.ThrowIfRefused();
        var aperture = job.Mesh<Aperture>("aperture", () => Aperture.Of(outline.Openings, cell), Aperture.Keep);
        findings.Require(
            settings.Product != BoundaryProduct.Fft || aperture.Places is not null,
            settings.Where("product"),
            "The FFT needs the ends of all openings on one even lattice, "
                + "and no lattice near the cell size holds them. "
                + "Use product = \"fmm\", or choose a cell that divides every width and gap."
        );
        findings.ThrowIfRefused();
        double wavelengths =
            (outline.Openings[^1].To - outline.Openings[0].From)
            * problem.Monitors.Max(monitor => monitor.FrequenciesIn(job.Band).Max())
            / Physics.C0;
        findings.WarnIf(
            settings.Product == BoundaryProduct.WindowedFmm && wavelengths > WidestWindowed,
            settings.Where("product"),
            FormattableString.Invariant($"This product is an approximation, and over {wavelengths:F0} wavelengths ")
                + "its error passes 0.1 dB away from the main lobe. Use \"auto\", which is exact and as fast."
        );
        var product =
            settings.Product != BoundaryProduct.Auto ? settings.Product
            : aperture.Places is null ? BoundaryProduct.Fmm
            : BoundaryProduct.Fft;
        return new GroovePlan(job, new(outline, aperture, cell), aperture, product);
    }

    public IEnumerable<Type> LikelyKernels(Job job) =>
        [typeof(FourierStageKernel), typeof(FilterKernel), typeof(PickKernel)];

    public IEnumerable<(string Name, Problem Problem)> SelfTests() =>
        new[] { BoundaryProduct.Fft, BoundaryProduct.Fmm }.Select(product =>
            (
                product.ToString().ToUpperInvariant(),
                new Problem
                {
                    Band = new(Physics.C0, Physics.C0),
                    Mesh = new() { Cell = 0.3 },
                    Objects = [new("groove", new Box((0, 0, -0.2), (2.7, 0, 0)), Material.Vacuum)],
                    Sources = [new PlaneWave((1, 0, -2), (2, 0, 1))],
                    Monitors = [new FarFieldMonitor("far", [20, 30], [0])],
                    Methods = [new GrooveSettings { Product = product, Tolerance = 1e-2 }],
                }
            )
        );

    private static bool IsAbove(Vec3 direction) => Math.Abs(direction.Y) < InPlane && direction.Z > -InPlane;

    private static string? Obstacle(Body body)
    {
        if (GrooveOutline.Corners(body.Shape) is not { } corners)
        {
            return "a shape that has no area in the xz plane, or that changes along y (use a box, a polygon, "
                + "a disk or a cylinder along y)";
        }

        double width = corners.Max(corner => corner.X) - corners.Min(corner => corner.X);
        return corners.Max(corner => corner.Z) > GrooveOutline.Rounding * width
            ? "a part above the ground plane z = 0"
            : null;
    }

    private static string? Obstacle(Observer monitor)
    {
        var (theta, phi) = EchoWidths.Angles(monitor);
        return monitor is FarFieldMonitor { InTime: true } ? "a far field in time"
            : FarFieldPattern.Frames(theta, phi).TrueForAll(frame => IsAbove(frame.Radial)) ? null
            : "directions off the upper half of the xz plane (give theta up to 90, and phi = [0, 180])";
    }

    private static double Cell(Job job, GrooveOutline outline)
    {
        var (problem, mesh) = (job.Problem, job.Problem.Mesh);
        double[] frequencies =
        [
            .. problem.Monitors.SelectMany(monitor => monitor.FrequenciesIn(job.Band)).Append(job.Band.High).Distinct(),
        ];
        double wavelength = Physics.C0 / frequencies.Max();
        double shortest = problem
            .Objects.Select(body => body.Material)
            .Where(material => !material.IsPec)
            .Append(Material.Vacuum)
            .Distinct()
            .Min(material =>
                frequencies.Min(frequency => 2 * Math.PI / WaveMedium.Of(material, frequency).Gamma.Magnitude)
            );
        double?[] given = [mesh.Cell?.Smallest, shortest / mesh.CellsPerWavelength];
        double cell = given.Min()
            ?? Math.Min(
                shortest / CellsPerWavelength,
                outline.Openings.Min(opening => opening.To - opening.From) / CellsPerOpening
            ) / mesh.Fineness;
        cell = problem.Objects.Select(body => body.Cell).Append(cell).Min()!.Value;
        var origin = mesh.Where(mesh.Cell is null ? "cells_per_wavelength" : "cell");
        job.Findings.Require(
            cell <= wavelength / FewestCells,
            origin,
            $"Cells of {Si.Metres(cell)} cannot describe a wavelength of {Si.Metres(wavelength)}. "
                + $"Use {Si.Metres(shortest / CellsPerWavelength)}, and check length_unit."
        );
        if (cell > shortest / CoarseCells)
        {
            job.Findings.Warn(
                origin,
                $"Cells of {Si.Metres(cell)} are coarse for a wavelength of {Si.Metres(shortest)} in the "
                    + $"filling. The default is {Si.Metres(shortest / CellsPerWavelength)}."
            );
        }

        return cell;
    }

    private static void WarnOfIgnoredParts(Job job)
    {
        var bounds = job.Problem.Objects.Select(body => body.Shape.Bounds()).ToList();
        IdleSettings.WarnOfDomainAndGrid(job);
        IdleSettings.WarnOfLength(job);
        job.Findings.WarnIf(
            bounds.Max(box => box.Min.Y) > bounds.Min(box => box.Max.Y),
            job.Problem.Objects[0].Origin,
            "The objects lie at different y. The method groove takes each to run along all of y."
        );
    }
}
