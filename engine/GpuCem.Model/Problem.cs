namespace GpuCem.Model;

/// <summary>
/// Everything that defines a simulation, in SI units. Any method that supports its parts can solve it.
/// </summary>
public sealed record Problem : ProblemPart
{
    /// <summary>
    /// The frequencies of interest. Without it, the band is taken from the waveforms and the monitors.
    /// </summary>
    public Band? Band { get; init; }

    /// <summary>The method, its precision and when it stops.</summary>
    public SolverSettings Solver { get; init; } = new();

    /// <summary>The space and its faces.</summary>
    public Domain Domain { get; init; } = new();

    /// <summary>How finely to mesh.</summary>
    public MeshSettings Mesh { get; init; } = new();

    /// <summary>The bodies. A later one wins where they overlap.</summary>
    public IReadOnlyList<Body> Objects { get; init; } = [];

    /// <summary>The sources, which act together.</summary>
    public IReadOnlyList<Source> Sources { get; init; } = [];

    /// <summary>The ports, which are excited in turn.</summary>
    public IReadOnlyList<Port> Ports { get; init; } = [];

    /// <summary>Lumped resistors, inductors, capacitors and circuits.</summary>
    public IReadOnlyList<LumpedElement> Elements { get; init; } = [];

    /// <summary>Transmission lines and other two-ports between gaps in wires.</summary>
    public IReadOnlyList<TwoPort> Networks { get; init; } = [];

    /// <summary>The ground under wire antennas, or null for free space.</summary>
    public Ground? Ground { get; init; }

    /// <summary>What to record.</summary>
    public IReadOnlyList<Observer> Monitors { get; init; } = [];

    /// <summary>The frequencies of the S-parameters. The default is 201 over the band.</summary>
    public IReadOnlyList<double> PortFrequencies { get; init; } = [];

    /// <summary>A Touchstone file of measured S-parameters, which the report draws over those of the run.</summary>
    [field: NotDigested]
    public string? MeasuredFile { get; init; }

    /// <summary>Settings that belong to one method each, such as <see cref="FdtdSettings"/>.</summary>
    public IReadOnlyList<MethodSettings> Methods { get; init; } = [];

    /// <summary>
    /// The further runs of a NEC deck that changes its loads, sources or ground. Their results' names end in
    /// <c>_run2</c> and so on.
    /// </summary>
    internal IReadOnlyList<Problem> LaterRuns { get; init; } = [];

    /// <summary>
    /// The bodies that a switch leaves out. A surface mesh still follows the sheets among them, so that it is the same
    /// in every state.
    /// </summary>
    [field: AfterFormat1]
    internal IReadOnlyList<Body> SwitchedOff { get; init; } = [];

    /// <summary>The warnings of the readers that made it, which every run of it repeats.</summary>
    [field: NotDigested]
    internal IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether the ports and the sources act in one run, which gives no S-parameters.</summary>
    internal bool DrivesTogether => Ports.Any(port => port.Amplitude is not null);

    internal bool IsNonlinear => Circuits().Any(each => each.Netlist.IsNonlinear);

    /// <summary>The circuit of each port and element that has one.</summary>
    internal IEnumerable<(Netlist Netlist, ProblemPart Owner)> Circuits() =>
        Ports
            .OfType<LumpedPort>()
            .Where(port => port.Circuit is not null)
            .Select(port => (port.Circuit!.Netlist, (ProblemPart)port))
            .Concat(
                Elements.Where(each => each.Circuit is not null).Select(each => (each.Circuit!, (ProblemPart)each))
            );

    /// <summary>The material of each object and of each group of the mesh file, with who has it.</summary>
    internal IEnumerable<(Material Material, ProblemPart Owner)> Fillings() =>
        Objects
            .Select(body => (body.Material, (ProblemPart)body))
            .Concat(
                from region in Mesh.Regions
                where region.Material is not null
                select (region.Material, (ProblemPart)region)
            );

    internal TSettings Settings<TSettings>()
        where TSettings : MethodSettings, new() => Methods.OfType<TSettings>().LastOrDefault() ?? new();

    internal double[] NetworkFrequencies(Band band) =>
        PortFrequencies.Count > 0 ? [.. PortFrequencies] : band.Sample(201);
}

/// <summary>A part of a problem, which remembers where a file defined it so that messages can point there.</summary>
public abstract record ProblemPart
{
    /// <summary>The file and line, if it came from a file.</summary>
    public Origin? Origin { get; init; }

    /// <summary>The line of one of the part's keys in the case file, or else of the part.</summary>
    internal Origin? Where(string key) => Origin?.Keys?.GetValueOrDefault(key) ?? Origin;
}
