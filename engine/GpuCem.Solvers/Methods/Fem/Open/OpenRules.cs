namespace GpuCem.Solvers.Fem;

/// <summary>The checks on the settings of an open boundary.</summary>
internal static class OpenRules
{
    public static void CheckSettings(Job job)
    {
        var (problem, findings, settings) = (job.Problem, job.Findings, job.Problem.Settings<FemSettings>());
        findings.Require(
            settings.BoundaryTolerance is null or >= 1e-10 and <= 0.1,
            settings.Where("boundary_tolerance"),
            "boundary_tolerance must be from 1e-10 to 0.1; 1e-5 is the default."
        );
        if (settings.OpenBoundary == FemOpenBoundary.AsGiven)
        {
            return;
        }

        findings.Require(
            !settings.BoundaryIntegral,
            settings.Where("open_boundary"),
            "open_boundary and boundary_integral each close the open faces. Remove one of them."
        );
        findings.Require(
            !settings.Layers.Any(layer => layer.IsAbsorber),
            settings.Where("open_boundary"),
            "open_boundary takes the place of an absorber. Remove one of them."
        );
        foreach (var monitor in problem.Monitors.OfType<ResonanceMonitor>())
        {
            findings.Refuse(
                monitor.Origin,
                "Modes cannot be found with open_boundary. Remove it under [fem], and use pml faces."
            );
        }
    }

    public static void CheckModel(FemModel model)
    {
        var (findings, settings, open) = (model.Job.Findings, model.Settings, model.Open);
        string cure = open.Opening is null ? "use pml faces" : "set aperture_product = \"dense\" under [fem]";
        if (open.Exterior is not null)
        {
            findings.Require(
                !model.FindsModes,
                settings.Where("boundary_integral"),
                $"Modes cannot be found with a boundary that is iterated on. Drive the model by a port, or {cure}."
            );
            findings.Require(
                settings.Sweep != FemSweep.Fast,
                settings.Where("sweep"),
                $"A boundary that is iterated on has no fast sweep. Remove sweep, or {cure}."
            );
        }

        findings.WarnIf(
            settings.ApertureProduct != FemApertureProduct.Auto && open.Opening is null,
            settings.Where("aperture_product"),
            "aperture_product has no effect without boundary_integral on one flat side."
        );
        findings.WarnIf(
            settings.BoundaryTolerance is not null && open.Exterior is null,
            settings.Where("boundary_tolerance"),
            "boundary_tolerance has no effect, since the open boundary is not iterated on."
        );
    }

    /// <exception cref="BadInputException">The mesh has none.</exception>
    public static List<Side> RequireOpenSides(FemModel model) =>
        model.Mesh.OpenSides is [_, ..] sides
            ? sides
            : throw new BadInputException(
                model.Settings.Where("open_boundary"),
                "open_boundary needs an open face. Set boundary = \"absorbing\" under [domain], or remove it."
            );
}
