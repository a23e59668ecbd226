namespace GpuCem.Solvers.Fem;

/// <summary>
/// A problem's mesh, unknowns, ports and open boundary: all that is known before anything is integrated over cells.
/// </summary>
internal sealed class FemModel
{
    /// <summary>Fewer frequencies than this are solved one by one, unless the fast sweep is asked for.</summary>
    private const int FewestForFastSweep = 5;

    private readonly Lazy<IOpenSurface> _surface;

    public FemModel(Job job)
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
        Mesh = new(job);
        CoarseTraces.Warn(Mesh, job);
        Space = new(Mesh, Settings.Order);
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
        Aperture = Settings.BoundaryIntegral ? new(this) : null;
        job.RequireMemory(Job.ProcessBytes + (Aperture?.Bytes ?? 0));
        _surface = new(() => (IOpenSurface?)Aperture ?? (IOpenSurface?)Lattice?.Ends ?? new HuygensSurface(this));
        List<int[]> lumped =
            [.. Terminals.Where(terminal => terminal.Propagation is null).Select(terminal => terminal.Unknowns)],
            cliques = [.. Mesh.Cells.Select(Space.Unknowns), .. lumped];
        Local = SparsePattern.Of(Space.Count, cliques);
        Pattern = Aperture is null ? Local : SparsePattern.Of(Space.Count, [.. cliques, Aperture.Unknowns]);
        Dissection = new(Space, [.. lumped, Aperture?.Unknowns ?? []]);
        Lattice = problem.Domain.PeriodicAxes.Length > 0 ? new(this) : null;
    }

    public Job Job { get; }

    public FemSettings Settings { get; }

    public bool FindsModes { get; }

    public bool SweepsFast =>
        PortFrequencies.Length > 0
        && Lattice is null
        && (
            Settings.Sweep == FemSweep.Fast
            || Settings.Sweep == FemSweep.Auto && Frequencies.Length >= FewestForFastSweep
        );

    public double[] PortFrequencies { get; }

    /// <summary>Every frequency that a port or a monitor needs, in rising order.</summary>
    public double[] Frequencies { get; }

    public FemMesh Mesh { get; }

    public EdgeSpace Space { get; }

    /// <summary>The ports, and then the lumped elements.</summary>
    public List<Terminal> Terminals { get; }

    public List<PointSource> Dipoles { get; }

    /// <summary>The faces at which a medium ends.</summary>
    public List<MediumBorder> Borders => field ??= ClearBall.Borders(Mesh);

    public Aperture? Aperture { get; }

    /// <summary>How it repeats, if it does.</summary>
    public Lattice? Lattice { get; }

    public IOpenSurface Surface => _surface.Value;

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
