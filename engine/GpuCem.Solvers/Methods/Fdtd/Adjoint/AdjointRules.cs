namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Refuses what would make a gradient wrong. The adjoint run is a run of the same model, which takes that model to be
/// linear and reciprocal, and its phasors to be whole Fourier transforms.
/// </summary>
internal static class AdjointRules
{
    /// <summary>The checks that need no grid.</summary>
    public static void Check(Job job, DesignSettings design, int place)
    {
        CheckReciprocity(job);
        CheckSignals(job);
        CheckMaterials(job, design, place);
        foreach (var goal in design.Goals.Where(goal => goal.Table == DesignGoal.Network))
        {
            CheckNetwork(job, goal);
        }

        job.Findings.ThrowIfRefused();
    }

    /// <summary>
    /// The design must leave alone the cells that the layers, the ports and the far field are made from.
    /// </summary>
    public static void CheckPlace(FdtdModel model, Body region)
    {
        var (grid, findings, box) = (model.Grid, model.Job.Findings, (Box)region.Shape);
        foreach (var (axis, line) in grid.Axes.Index())
        {
            bool isClear =
                (!line.Low.IsOpen || box.Min[axis] >= line.Nodes[line.First + 1] - grid.Skin)
                && (!line.High.IsOpen || box.Max[axis] <= line.Nodes[line.Last - 1] + grid.Skin);
            findings.Require(
                isClear,
                region.Origin,
                $"The design region '{region.Name}' reaches an open face of the domain along {Si.AxisName(axis)}. "
                    + "Keep it a few cells inside."
            );
            findings.Require(
                !line.Low.IsMirror || Math.Abs(box.Center[axis] - line.Nodes[0]) <= 10 * grid.Skin,
                region.Origin,
                $"The design region '{region.Name}' is not its own image in the mirror plane across "
                    + $"{Si.AxisName(axis)}. Centre it on that plane, or remove the symmetry."
            );
        }

        foreach (var (index, port) in model.Job.Problem.Ports.Index().Where(each => each.Item is ModePort))
        {
            int axis = ((ModePort)port).Direction.AlignedAxis();
            var line = grid.Axes[axis];
            var reach = 1.5 * line.Width(line.CellAt(port.From[axis])) * Vec3.Unit(axis);
            findings.Require(
                !Overlap(box, new(port.Region.Min - reach, port.Region.Max + reach), grid.Skin),
                region.Origin,
                $"The design region '{region.Name}' reaches port {index + 1}, whose mode would change with it. "
                    + "Leave two cells of plain guide between them."
            );
        }
    }

    private static bool Overlap(Box first, Box second, double margin) =>
        (Vec3.Min(first.Max, second.Max) - Vec3.Max(first.Min, second.Min)).Smallest > margin;

    private static void CheckReciprocity(Job job)
    {
        var (problem, findings) = (job.Problem, job.Findings);
        void Refuse(Origin? origin, string what, string cure) =>
            findings.Refuse(origin, $"A design has no adjoint gradient with {what}. {cure}");
        foreach (var body in problem.Objects.DistinctBy(body => body.Material))
        {
            if (body.Material.Ferrite is not null)
            {
                Refuse(body.Origin, $"the ferrite of '{body.Name}', which is not reciprocal", "Give it a plain mu.");
            }
            else if (body.Material.HasFullTensor)
            {
                Refuse(body.Origin, $"the full tensor of '{body.Name}'", "Turn its axes onto those of the grid.");
            }
            else if (body.Material.IsWall)
            {
                Refuse(body.Origin, $"the layered wall '{body.Name}'", "Use a resistive sheet, or a solid.");
            }
        }

        foreach (var (netlist, owner) in problem.Circuits())
        {
            if (netlist.IsNonlinear)
            {
                Refuse(owner.Origin, "a diode, which is not linear", "Put its small-signal R and C in its place.");
            }
            else if (owner is Port)
            {
                Refuse(owner.Origin, "a circuit in a port", "Make it an element of its own.");
            }
            else if (!netlist.Branches.All(branch => branch is Resistor or Inductor or Capacitor))
            {
                Refuse(owner.Origin, "a circuit that need not be reciprocal", "Build it of R, L and C alone.");
            }
        }

        if (TensorCells.Averaged(job, field: 0).Any())
        {
            Refuse(problem.Settings<FdtdSettings>().Where("averaging"), "tensor averaging", "Remove averaging.");
        }

        if (Phasing.IsNeeded(problem))
        {
            Refuse(
                problem.Domain.Where("boundary"),
                "a slanted wave, a scan or a band diagram in a periodic cell, whose faces are then not reciprocal",
                "Use normal incidence."
            );
        }
    }

    private static void CheckSignals(Job job)
    {
        var (problem, findings) = (job.Problem, job.Findings);
        var sines = problem
            .Sources.Where(source => source.Waveform is Sine)
            .Concat<ProblemPart>(problem.Ports.Where(port => port.Waveform is Sine));
        foreach (var part in sines)
        {
            findings.Refuse(part.Where("waveform"), "The gradient of a design needs a pulse. Remove this waveform.");
        }

        findings.Require(
            problem.Solver.Tail is Tail.Extrapolate or Tail.Cut,
            problem.Solver.Where("tail"),
            "The gradient of a design needs whole spectra, which a window does not give. Remove tail."
        );
    }

    private static void CheckMaterials(Job job, DesignSettings design, int place)
    {
        var (objects, findings) = (job.Problem.Objects, job.Findings);
        var region = objects[place];
        foreach (
            var (material, origin) in new[]
            {
                (region.Material, region.Where("material")),
                (design.Background, design.Where("background")),
            }
        )
        {
            findings.Require(
                !material.CarriesSurfaceCurrent(job.Band) && !material.IsPenetrable && !material.IsMagnetic,
                origin,
                $"A design blends two dielectrics, and '{material.Name}' is a metal, a film or magnetic. "
                    + "Give it a material with a permittivity and any losses."
            );
        }

        var box = (Box)region.Shape;
        bool IsOnTop(Body body) =>
            !body.Material.CarriesSurfaceCurrent(job.Band)
            && Overlap(box, body.Shape.Bounds(), 1e-6 * box.Size.Smallest);
        foreach (var body in objects.Skip(place + 2).Where(IsOnTop).Take(Findings.MostAlike))
        {
            findings.Refuse(
                body.Origin,
                $"Object '{body.Name}' reaches into the design region '{region.Name}', where only metal may. "
                    + "List it before the region, which then replaces it there."
            );
        }
    }

    /// <summary>A column of S comes from one run only if the idle ports reflect nothing.</summary>
    private static void CheckNetwork(Job job, DesignGoal goal)
    {
        job.Findings.Require(
            !job.Problem.DrivesTogether,
            goal.Where("table"),
            "Ports with an amplitude are driven together, which gives no S-parameters. Remove the amplitudes."
        );
        foreach (var port in job.Problem.Ports.OfType<ModePort>().Where(port => port.Impedance is not null))
        {
            job.Findings.Refuse(
                port.Where("impedance"),
                "A design's S-parameters are taken against each mode's own impedance, since renormalising would take "
                    + "a run for every port. Remove impedance."
            );
        }
    }
}
