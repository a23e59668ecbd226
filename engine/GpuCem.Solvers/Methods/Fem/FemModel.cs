namespace GpuCem.Solvers.Fem;

/// <summary>
/// A problem's mesh, unknowns, ports and open boundary: all that is known before anything is integrated over cells.
/// </summary>
internal sealed class FemModel
{
    /// <summary>Fewer frequencies than this are solved one by one, unless the fast sweep is asked for.</summary>
    private const int FewestForFastSweep = 5;

    /// <param name="adapted">The mesh and the orders of a later pass, in place of the problem's own.</param>
    public FemModel(Job job, EdgeSpace? adapted = null)
    {
        var problem = job.Problem;
        (Job, Settings, FindsModes) = (
            job,
            problem.Settings<FemSettings>(),
            problem.Monitors.Any(monitor => monitor is ResonanceMonitor or BandMonitor)
        );
        PortFrequencies = problem.Ports.Count > 0 ? problem.NetworkFrequencies(job.Band) : [];
        Frequencies =
        [
            .. problem
                .Monitors.Where(monitor => monitor is not (ResonanceMonitor or BandMonitor))
                .SelectMany(monitor => monitor.FrequenciesIn(job.Band))
                .Concat(PortFrequencies)
                .Distinct()
                .Order(),
        ];
        Mesh = adapted?.Mesh ?? FemMesh.Of(job);
        CoarseTraces.Warn(Mesh, job);
        Space = adapted ?? new(Mesh, Settings.Order);
        if (Space.Count == 0)
        {
            throw new BadInputException(
                problem.Mesh.Origin ?? problem.Origin,
                "No field is left to solve for: every edge of the mesh lies on metal or behind a port. "
                    + "Use a smaller cell, and check the ports' directions."
            );
        }

        Terminals =
        [
            .. problem.Ports.Select(
                (port, i) =>
                    port is LumpedPort lumped
                        ? Terminal.Lumped(Space, port, $"Port {i + 1}", lumped.Gap, _ => lumped.Impedance)
                        : new PortSection(this, (ModePort)port, $"Port {i + 1}").Terminal
            ),
            .. problem.Elements.Select(
                (element, i) => Terminal.Lumped(Space, element, $"Element {i + 1}", element.Gap, element.Impedance)
            ),
        ];
        Dipoles = [.. problem.Sources.OfType<Dipole>().Select(dipole => new PointSource(this, dipole))];
        Open = new(this);
        job.OnHost.RequireMemory(Job.ProcessBytes + Open.Bytes);
        List<int[]> lumped =
            [.. Terminals.Where(terminal => terminal.Propagation is null).Select(terminal => terminal.Unknowns)],
            cliques = [.. Mesh.Cells.Select(Space.Unknowns), .. lumped, .. Open.Patches];
        Local = SparsePattern.Of(Space.Count, cliques);
        Pattern = Aperture is null ? Local : SparsePattern.Of(Space.Count, [.. cliques, Aperture.Unknowns]);
        Dissection = new(Space, [.. lumped, Aperture?.Unknowns ?? []], Open.Patches);
        Lattice = problem.Domain.PeriodicAxes.Length > 0 ? new(this) : null;
    }

    public Job Job { get; }

    public FemSettings Settings { get; }

    public bool FindsModes { get; }

    public bool SweepsFast => CouldSweepFast && Lattice is null && Open.Exterior is null;

    /// <summary>Whether its ports would be swept fast, if its boundaries allowed that.</summary>
    public bool CouldSweepFast =>
        PortFrequencies.Length > 0
        && (
            Settings.Sweep == FemSweep.Fast
            || Settings.Sweep == FemSweep.Auto && Frequencies.Length >= FewestForFastSweep
        );

    public double[] PortFrequencies { get; }

    /// <summary>Every frequency that a port or a monitor needs, in rising order.</summary>
    public double[] Frequencies { get; }

    public FemMesh Mesh { get; }

    public EdgeSpace Space { get; }

    /// <summary>What judges its solutions, while it is a pass of an adaptive run.</summary>
    public ErrorSurvey? Survey { get; set; }

    /// <summary>The ports, and then the lumped elements.</summary>
    public List<Terminal> Terminals { get; }

    public List<PointSource> Dipoles { get; }

    /// <summary>The faces at which a medium ends.</summary>
    public List<MediumBorder> Borders =>
        field ??= ClearBall.Borders(Mesh, Settings.OpenBoundary == FemOpenBoundary.Robin);

    public OpenBoundary Open { get; }

    /// <summary>The dense block of the system, if it has one.</summary>
    public Aperture? Aperture => Open.Aperture;

    /// <summary>How it repeats, if it does.</summary>
    public Lattice? Lattice { get; }

    public IOpenSurface Surface => Open.Surface;

    /// <summary>The system's pattern.</summary>
    public SparsePattern Pattern { get; }

    /// <summary>The same without the couplings across an aperture.</summary>
    public SparsePattern Local { get; }

    public Dissection Dissection { get; }

    /// <summary>The rows that this member iterates on, while it solves. Null for a direct solution.</summary>
    public RowShare? Share { get; set; }

    /// <summary>What radiates the field that was observed on the open surface.</summary>
    public Radiator Radiator(Complex[] observed, double frequency) =>
        Surface.Radiator(observed) with
        {
            Surroundings = Surroundings.Of(WaveMedium.Of(Surface.Background, frequency), frequency),
        };

    /// <summary>The functions at a point where a source or a probe is.</summary>
    public PointSample RequireSample(Vec3 point, Origin? origin, string what) =>
        Space.Sample(point) is { } sample && !Mesh.IsAbsorber(sample.Cell)
            ? sample
            : throw new BadInputException(
                origin,
                $"{what} at {Si.Point(point)} lies in metal, in an absorber, behind a port or outside the mesh. "
                    + "Move it, and check length_unit."
            );

    public void Report(string stage, double fraction) => Job.Report($"{Space.Count} unknowns, {stage}", fraction);
}
