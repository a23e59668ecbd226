namespace GpuCem.Model;

/// <summary>
/// Moves the dipoles and the probes of a problem in equal steps over one grid. Each probe then gives a
/// <see cref="ScanResult"/>. The first trace is taken where the problem puts them.
/// </summary>
public sealed record ScanSettings : MethodSettings
{
    internal const int MostTraces = 10_000;

    internal static readonly string[] Components = ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"];

    /// <summary>The number of positions.</summary>
    public int Traces { get; init; } = 1;

    /// <summary>How far the dipoles move from one trace to the next.</summary>
    public Vec3 Step { get; init; }

    /// <summary>How far the probes move, if not as far as the dipoles.</summary>
    public Vec3? ReceiverStep { get; init; }

    /// <summary>Whether the mean of all the traces is subtracted from each.</summary>
    public bool SubtractsMean { get; init; }

    /// <summary>The names of objects. The same scan without them, on the same grid, is subtracted.</summary>
    public IReadOnlyList<string> Without { get; init; } = [];

    /// <summary>What the B-scan shows, from <c>Ex</c> to <c>Hz</c>. The default lies along the first dipole.</summary>
    public string? Component { get; init; }

    /// <summary>
    /// The one source of each trace, for a study that needs only spectra. Nothing moves, and no signal is kept.
    /// </summary>
    internal IReadOnlyList<Source>? Shots { get; init; }

    internal Vec3 ProbeStep => ReceiverStep ?? Step;

    internal static ScanSettings? Of(Problem problem) => problem.Methods.OfType<ScanSettings>().LastOrDefault();

    /// <summary>A problem as it stands at one trace, counted from 0.</summary>
    internal Problem At(Problem problem, int trace) =>
        problem with
        {
            Sources = Shots is null
                ? [.. problem.Sources.Cast<Dipole>().Select(dipole => dipole with { At = dipole.At + trace * Step })]
                : [Shots[trace]],
            Monitors =
            [
                .. problem.Monitors.Cast<Probe>().Select(probe => probe with { At = probe.At + trace * ProbeStep }),
            ],
        };

    /// <summary>The pieces of a file are called "object: piece", and answer to the object's name too.</summary>
    internal static bool Names(string name, Body body) =>
        body.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
        || body.Name.StartsWith($"{name}: ", StringComparison.OrdinalIgnoreCase);

    internal bool LeavesOut(Body body) => Without.Any(name => Names(name, body));
}
