namespace GpuCem.Formats;

/// <summary>The <c>[scan]</c> table.</summary>
internal sealed class ScanSection : IMethodSection
{
    private static readonly Kind<string?> Components = Kinds.Word([
        .. ScanSettings.Components.Select(name => (name, (string?)name)),
    ]);

    public string Name => "scan";

    public string Description => "fdtd: moves the dipoles and probes over one grid, for a B-scan.";

    public MethodSettings Read(CaseTable table) =>
        new ScanSettings
        {
            Origin = table.Origin,
            Traces = table.Need("traces", Kinds.Count, "The number of positions. The first is the case's own."),
            Step = table.Need("step", Kinds.Point, "How far the dipoles and probes move from one trace to the next."),
            ReceiverStep = table.Find("receiver_step", Kinds.Point, "How far the probes move, if not by step."),
            SubtractsMean = table.Get("subtract_mean", Kinds.Flag, false, "Subtracts the mean trace from each."),
            Without = table.Get(
                "without",
                Kinds.OneOrMore(Kinds.Text, "a name"),
                [],
                "Names of objects. The same scan without them, on the same grid, is subtracted."
            ),
            Component = table.Get(
                "component",
                Components,
                null,
                "What the B-scan shows. The default lies along the first dipole."
            ),
        };
}
