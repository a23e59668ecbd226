namespace GpuCem.Solvers.Fem;

/// <summary>The finite-element method's checks on a problem.</summary>
internal static class FemRules
{
    public static void CheckSettings(Job job)
    {
        var (problem, findings, settings) = (job.Problem, job.Findings, job.Problem.Settings<FemSettings>());
        findings.Require(
            settings.Order is >= 1 and <= EdgeBasis.HighestOrder,
            settings.Where("order"),
            "order must be from 1 to 5."
        );
        findings.Require(
            settings.Tolerance is >= 1e-12 and <= 1e-2,
            settings.Where("tolerance"),
            "tolerance must be from 1e-12 to 0.01; 1e-7 is the default."
        );
        findings.Require(
            settings.SweepTolerance is >= 1e-7 and <= 0.1,
            settings.Where("sweep_tolerance"),
            "sweep_tolerance must be from 1e-7 to 0.1; 1e-3 is the default."
        );
        findings.Require(
            settings.MaxIterations >= 1,
            settings.Where("max_iterations"),
            "max_iterations must be at least 1."
        );
        findings.Require(
            settings.ReflectionDecibels is >= -80 and <= -10,
            settings.Where("reflection"),
            "reflection is in decibels and must be from -80 to -10; -40 is the default."
        );
        findings.Require(
            settings.AbsorberAngle is >= 0 and <= 85,
            settings.Where("absorber_angle"),
            "absorber_angle must be from 0 to 85 degrees."
        );
        findings.Require(
            settings.Layers.Count == 0 || problem.Mesh.File is not null,
            settings.Where("layers"),
            "Layers grow from a surface of triangles. Give one as file under [mesh], or remove layers."
        );
        findings.Require(
            settings.Refine is >= 0 and <= 5,
            settings.Where("refine"),
            "refine must be from 0 to 5. Each step makes eight times the cells."
        );
        findings.Require(
            settings.Refine == 0 || problem.Mesh.File is not null,
            settings.Where("refine"),
            "refine is for a mesh file. For objects, give a smaller cell under [mesh]."
        );
        foreach (var layer in settings.Layers)
        {
            findings.Require(
                ProblemRules.IsPositive(Math.Abs(layer.Thickness)),
                layer.Where("thickness"),
                "A layer needs a thickness other than zero."
            );
            findings.Require(
                layer.Cells is null or >= 1 and <= 1000,
                layer.Where("cells"),
                "cells must be from 1 to 1000."
            );
            findings.Require(
                !layer.IsAbsorber || layer.Material.IsVacuum,
                layer.Where("material"),
                "An absorber's material follows from its design. Remove material, or absorber."
            );
            findings.Require(
                layer.Material.SheetResistance is null,
                layer.Where("material"),
                "A layer is a solid, which cannot have a sheet_resistance. Give its material a conductivity."
            );
            MaterialRules.Check(layer.Material, findings);
        }
    }

    public static void WarnOfIdleParts(FemModel model)
    {
        var (job, problem, settings, usual) = (model.Job, model.Job.Problem, model.Settings, new FemSettings());
        IdleSettings.WarnOfLength(job);
        bool hasLayer = model.Mesh.Cells.Any(model.Mesh.Meshed.IsInLayer),
            hasAbsorber = hasLayer || settings.Layers.Any(layer => layer.IsAbsorber);
        (bool Holds, Origin? Origin, string Message)[] warnings =
        [
            (
                settings.Sweep == FemSweep.Fast && problem.Ports.Count == 0,
                settings.Where("sweep"),
                "The fast sweep is for ports. Sources are solved one frequency at a time."
            ),
            (
                settings.SweepTolerance != usual.SweepTolerance && !model.SweepsFast,
                settings.Where("sweep_tolerance"),
                "sweep_tolerance has no effect without a fast sweep."
            ),
            (
                settings.Solver == FemSolver.Direct
                    && (settings.Tolerance, settings.MaxIterations) != (usual.Tolerance, usual.MaxIterations)
                    && model.Open.Exterior is null,
                settings.Where("solver"),
                "tolerance and max_iterations have no effect on the direct solver."
            ),
            (
                settings.Absorber != usual.Absorber && !hasLayer,
                settings.Where("absorber"),
                "absorber has no effect, since no face has a pml layer."
            ),
            (
                !hasAbsorber
                    && (
                        settings.ReflectionDecibels != usual.ReflectionDecibels
                        || settings.AbsorberAngle != usual.AbsorberAngle
                            && settings.OpenBoundary != FemOpenBoundary.SecondOrder
                    ),
                settings.Where("reflection"),
                "reflection and absorber_angle have no effect, since there is no absorbing layer."
            ),
            (
                settings.Tetrahedra && problem.Mesh.File is not null,
                settings.Where("tetrahedra"),
                "tetrahedra has no effect on a mesh file."
            ),
        ];
        foreach (var (_, origin, message) in warnings.Where(warning => warning.Holds))
        {
            job.Findings.Warn(origin, message);
        }
    }

    /// <summary>
    /// A static field's share of the matrix is (kh)², so a capacitance keeps only as many digits as that leaves.
    /// </summary>
    public static void WarnOfRounding(FemModel model)
    {
        const double LeastPhase = 1e-6;
        double edge = model.Mesh.Cells.Min(cell => model.Mesh.EdgeLengths(cell).Min()),
            safe = LeastPhase / edge / Term.Wavenumber(1);
        if (model.Frequencies is [var lowest, ..] && lowest < safe)
        {
            model.Job.Findings.Warn(
                model.Job.Problem.Where("band"),
                $"Below {Si.Hertz(safe)}, edges of {Si.Metres(edge)} are so far below the wavelength that "
                    + "rounding spoils static electric fields and capacitances. "
                    + "Raise the lowest frequency, and check length_unit."
            );
        }
    }

    /// <summary>Checks that the sources and monitors can do their work on the mesh.</summary>
    public static void CheckPlaces(FemModel model)
    {
        var (problem, findings, mesh) = (model.Job.Problem, model.Job.Findings, model.Mesh);
        foreach (var wave in problem.Sources.OfType<PlaneWave>())
        {
            model.Surface.CheckWave(wave.Direction, wave.Origin);
        }

        foreach (var radar in Radar.All(model.Job))
        {
            for (int look = 0; look < radar.Looks; look += 2)
            {
                model.Surface.CheckWave(-radar.Look(look).Towards, radar.Monitor.Origin);
            }

            if (!model.Surface.Background.IsVacuum)
            {
                model.Surface.CheckFarField(radar.Monitor.Origin);
            }
        }

        foreach (
            var region in problem.Mesh.Regions.Where(region =>
                region.Material is { SheetResistance: not null } film && mesh.Volume.Materials.Contains(film)
            )
        )
        {
            findings.Refuse(
                region.Origin,
                $"The group '{region.Group}' holds cells, which cannot have a sheet_resistance. "
                    + "Give it to a group of faces."
            );
        }

        foreach (var face in mesh.Faces.Where(mesh.IsCut).Take(1))
        {
            findings.Warn(
                problem.Ports.OfType<ModePort>().First().Origin,
                "The space behind a mode port is replaced by metal, which adds a wall at "
                    + $"{Si.Point(mesh.Volume.Face(face.Side).Center)}. "
                    + "If that is not meant, move the port to the domain's face or let it span the domain."
            );
        }
    }
}
