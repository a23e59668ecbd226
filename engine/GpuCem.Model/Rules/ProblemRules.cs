namespace GpuCem.Model;

/// <summary>The checks on a problem that hold for every method and need no mesh.</summary>
internal static class ProblemRules
{
    /// <summary>The names of results that do not belong to a monitor.</summary>
    public static readonly string[] ReservedNames = ["ports", "energy_decay"];

    public static void Check(Problem problem, Findings findings)
    {
        if (problem.Band is { } band)
        {
            findings.Require(
                band.Low >= 0 && band.High >= band.Low && IsPositive(band.High),
                problem.Where("band"),
                "band must be [low, high], with 0 ≤ low ≤ high."
            );
        }

        findings.Require(
            problem.PortFrequencies.All(IsPositive),
            problem.Where("port_frequencies"),
            "Every port frequency must be above zero."
        );
        CheckSolver(problem.Solver, findings);
        CheckMesh(problem.Mesh, findings);
        CheckEmptyGroups(problem.Mesh, findings);
        CheckDomain(problem.Domain, hasMeshFile: problem.Mesh.File is not null, findings);
        CheckScan(problem, findings);
        foreach (var material in problem.Objects.Select(body => body.Material).Distinct())
        {
            MaterialRules.Check(material, findings);
        }

        foreach (var body in problem.Objects)
        {
            BodyRules.Check(body, findings);
        }

        int before = findings.Mistakes.Count;
        CountRules.Check(problem, findings);
        if (findings.Mistakes.Count > before)
        {
            return;
        }

        ExcitationRules.Check(problem, findings);
        MonitorRules.Check(problem, findings);
        DesignRules.Check(problem, findings);
    }

    public static bool IsPositive(double value) => value > 0 && double.IsFinite(value);

    public static bool IsOrdered(Box box) => box.Min.IsFinite && box.Max.IsFinite && box.Size.Smallest >= 0;

    /// <summary>Refuses a part that does not lie in the domain, where the problem gives one.</summary>
    public static void RequireInside(Problem problem, Box part, Origin? origin, string what, Findings findings)
    {
        if (
            problem.Domain.Region is { } region
            && IsOrdered(region)
            && region.Grown(1e-9 * region.Size.Largest) is var domain
            && !(domain.Contains(part.Min) && domain.Contains(part.Max))
        )
        {
            string place = Si.Point(domain.Contains(part.Min) ? part.Max : part.Min);
            findings.Refuse(
                origin,
                $"{what} lies outside the domain: {place} is not between "
                    + $"{Si.Point(region.Min)} and {Si.Point(region.Max)}, "
                    + "and beyond those faces is the PML or a wall. "
                    + "Move it inside, enlarge [domain], or check length_unit."
            );
        }
    }

    private static void CheckScan(Problem problem, Findings findings)
    {
        if (problem.Domain.Scan is not { } scan)
        {
            return;
        }

        var origin = problem.Domain.Where("scan");
        findings.Require(double.IsFinite(scan.Theta + scan.Phi), origin, "scan needs finite angles.");
        findings.Require(
            problem.Domain.PeriodicAxes.Length > 0,
            origin,
            "scan is the phasing of periodic faces, and the domain has none. Make some periodic, or remove it."
        );
        findings.Require(
            problem.Ports.Count > 0,
            origin,
            "scan phases the ports, and there is none. A plane wave's own direction phases it, "
                + "and a bands monitor its modes. Remove scan."
        );
    }

    private static void CheckSolver(SolverSettings solver, Findings findings)
    {
        findings.Require(
            solver.Duration is null || solver.Steps is null,
            solver.Where("steps"),
            "Give either duration or steps, not both."
        );
        findings.Require(IsPositive(solver.Duration ?? 1), solver.Where("duration"), "duration must be above zero.");
        findings.Require((solver.Steps ?? 1) > 0, solver.Where("steps"), "steps must be at least 1.");
        findings.Require(
            solver.DecayDecibels is >= 1 and <= 200,
            solver.Where("decay"),
            "decay is the fall in decibels at which to stop: give 1 to 200."
        );
        findings.Require(
            solver is { Tail: Tail.Extrapolate or Tail.Cut } or { Duration: not null } or { Steps: not null },
            solver.Where("tail"),
            "A window falls to zero at the end of the run, so it needs duration or steps."
        );
        findings.Require(
            IsPositive(solver.CheckpointEvery ?? 1),
            solver.Where("checkpoint_every"),
            "checkpoint_every must be above zero."
        );
    }

    /// <summary>Where every cell has lost its group, the model would be solved as vacuum.</summary>
    private static void CheckEmptyGroups(MeshSettings mesh, Findings findings)
    {
        foreach (var group in mesh.File?.EmptyGroups.Take(Findings.MostAlike) ?? [])
        {
            string message =
                $"The mesh names the {group.Kind} group {group}, and puts no element in it. "
                + "Gmsh drops the groups from format 2.2 when it saves all elements: save it without -save_all "
                + "(Mesh.SaveAll), or as format 4.1.";
            bool isFilled = group.Dimension == 3 && !group.IsCalled("air") && !group.IsCalled("vacuum");
            if (isFilled && mesh.File!.Blocks.Any(block => block.IsVolume && block.Groups.Count == 0))
            {
                findings.Refuse(mesh.Where("file"), message);
            }
            else
            {
                findings.Warn(mesh.Where("file"), message);
            }
        }
    }

    private static void CheckMesh(MeshSettings mesh, Findings findings)
    {
        findings.Require(
            mesh.Cell is not { } cell || IsPositive(cell.Smallest) && IsPositive(cell.Largest),
            mesh.Where("cell"),
            "cell must be above zero."
        );
        findings.Require(
            (mesh.CellsPerWavelength ?? 20) is >= 2 and <= 1e6,
            mesh.Where("cells_per_wavelength"),
            "cells_per_wavelength must be at least 2; 15 to 40 is usual."
        );
        findings.Require(mesh.Fineness is >= 0.25 and <= 64, mesh.Where("refine"), "refine must be from 0.25 to 64.");
        findings.WarnIf(
            mesh is { File: not null, Fineness: not 1 },
            mesh.Where("refine"),
            "A mesh from a file is solved as it is, whatever refine says. Refine it in the program that made it."
        );
        findings.Require(
            mesh.Growth is >= 1.05 and <= 3,
            mesh.Where("growth"),
            "growth must be between 1.05 and 3. For equal cells, set uniform = true."
        );
    }

    private static void CheckDomain(Domain domain, bool hasMeshFile, Findings findings)
    {
        findings.Require(
            domain.Region is null || IsOrdered(domain.Region) && domain.Region.FlatAxes().Length < 3,
            domain.Where("max"),
            "The domain's max must lie above its min along each axis."
        );
        for (int axis = 0; axis < 3; axis++)
        {
            var (low, high) = (domain.Boundaries[axis, 0], domain.Boundaries[axis, 1]);
            string name = Si.AxisName(axis);
            findings.Require(
                low == Boundary.Periodic == (high == Boundary.Periodic),
                domain.Where("boundary"),
                $"Only one face along {name} is periodic. Make both periodic, or neither."
            );
            findings.Require(
                low != Boundary.Periodic || domain.Region is not null || hasMeshFile,
                domain.Where("boundary"),
                "Periodic faces need the period: give the domain's min and max."
            );
            findings.Require(
                domain.Symmetry[axis] is null or Boundary.Pec or Boundary.Pmc,
                domain.Where("symmetry"),
                "A mirror plane is \"pec\" or \"pmc\"."
            );
            findings.Require(
                domain.Symmetry[axis] is null || low == high,
                domain.Where("symmetry"),
                $"A mirror plane across {name} needs the same boundary on both {name} faces."
            );
        }

        findings.Require(
            domain.PmlCells.All.All(cells => cells is >= 2 and <= 1000),
            domain.Where("pml_cells"),
            "pml_cells must be from 2 to 1000; 8 to 12 is usual."
        );
    }
}
