namespace GpuCem.Solvers.Bor;

/// <summary>The mistakes of a case for the method <c>bor</c>.</summary>
internal static class BorRules
{
    /// <summary>
    /// Below this k·size the currents that carry no charge are lost in the rounding of those that do.
    /// </summary>
    private const double SmallestInDouble = 1e-4,
        SmallestInSingle = 0.3;

    private const double FewestCells = 3;

    public static void CheckSettings(Job job)
    {
        var (findings, settings) = (job.Findings, job.Problem.Settings<BorSettings>());
        findings.Require(
            settings.Order is >= 1 and <= 8,
            settings.Where("order"),
            "order must be from 1 to 8; 4 is the default."
        );
        findings.Require(
            settings.Grading is >= 1 and <= 6,
            settings.Where("grading"),
            "grading must be from 1 to 6; 5 is the default."
        );
        findings.Require(
            settings.SmoothAngle is >= 0 and <= 45,
            settings.Where("smooth_angle"),
            "smooth_angle must be from 0 to 45 degrees; 16 is the default."
        );
        findings.ThrowIfRefused();
        IdleSettings.WarnOfDomainAndGrid(job);
        IdleSettings.WarnOfLength(job);
    }

    public static void CheckDrawing(Job job, Drawing drawing)
    {
        job.Findings.Require(
            drawing.Layers.Sum(layer => layer.Figure.Curves.Count) <= Outline.MostCurves,
            drawing.Layers.MaxBy(layer => layer.Figure.Curves.Count).Body.Origin,
            $"The profile has more than the limit of {Outline.MostCurves} sides between corners. "
                + "Use fewer points, or space them evenly so that they count as one smooth curve."
        );
        job.Findings.ThrowIfRefused();
    }

    public static void CheckMesh(BorModel model)
    {
        CheckGaps(model);
        CheckFilms(model);
        CheckDipoles(model);
        CheckSizes(model);
        model.Job.Findings.ThrowIfRefused();
    }

    private static void CheckGaps(BorModel model)
    {
        foreach (var (index, gap) in model.Drawing.Gaps.Index())
        {
            var band = model.Panels.Where(panel => panel.Border.Gap == index);
            model.Job.Findings.Require(
                Math.Abs(band.Sum(panel => panel.Length) / gap.Length - 1) < 1e-3,
                gap.Part.Where("from"),
                $"{gap.Name} is partly buried in metal, or overlaps another. "
                    + "It must span a gap between two conductors, or lie along a rod of one radius."
            );
        }
    }

    private static void CheckFilms(BorModel model)
    {
        var onMedia = model
            .Panels.Where(panel => !panel.Border.IsMetal)
            .SelectMany(panel => new[] { panel.Start, panel.End })
            .Where(node => node >= 0)
            .ToHashSet();
        var touching =
            from panel in model.Panels
            let body = model.Drawing.Layers[panel.Border.Layer].Body
            where body.Material.SheetResistance is not null
            where panel.Border.Left != panel.Border.Right || onMedia.Overlaps([panel.Start, panel.End])
            select body;
        model.Job.Findings.Refuse(
            touching
                .Distinct()
                .Select(body => new Mistake(
                    body.Origin,
                    $"The method bor takes a resistive film only as a sheet within one medium, and '{body.Name}' is not. "
                        + $"Move it off the dielectric{Methods.OrUse("mom", model.Job)}."
                ))
        );
    }

    private static void CheckDipoles(BorModel model)
    {
        foreach (var dipole in model.Job.Problem.Sources.OfType<Dipole>())
        {
            var place = model.Axis.Place(dipole.At);
            model.Job.Findings.Require(
                model.Drawing.RegionAt(place) != Drawing.InMetal && model.Nearest(place).Distance > 1e-5 * model.Size,
                dipole.Where("at"),
                "The dipole lies in metal or on a surface. Move it off, or use a lumped port."
            );
        }
    }

    private static void CheckSizes(BorModel model)
    {
        var job = model.Job;
        double size = 2 * Math.PI * model.Frequencies[0] / Physics.C0 * model.Size;
        double smallest = job.IsDouble ? SmallestInDouble : SmallestInSingle;
        job.Findings.Require(
            size >= smallest,
            job.Problem.Where("band"),
            $"At {Si.Hertz(model.Frequencies[0])} the model is too small against the wavelength for the method bor. "
                + $"Start at {Si.Hertz(1.01 * model.Frequencies[0] * smallest / size)}"
                + (job.IsDouble ? $"{Methods.OrUse("mom", job)}." : ", or use double precision.")
        );
        double[] wavelengths =
        [
            .. model.Regions.Select(medium =>
                2 * Math.PI / WaveMedium.Of(medium, model.Frequencies[^1]).Gamma.Magnitude
            ),
        ];
        job.Findings.Require(
            model.Basis.Sides.All(side =>
                model.Panels[side.Panel].Length / model.Order <= wavelengths[side.Region] / FewestCells * 1.01
            ),
            job.Problem.Mesh.WhereSize,
            $"Fewer than {FewestCells} cells cannot describe a wavelength. Use a finer mesh, and check length_unit."
        );
    }
}
