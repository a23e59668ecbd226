using static System.FormattableString;

namespace GpuCem.Formats;

/// <summary>The sources, receivers and snapshots of a gprMax model.</summary>
internal sealed class GprMaxFeeds(GprMaxGrid grid, GprMaxWaveforms waveforms, CaseDraft draft, GprMaxScan scan)
{
    public static readonly string[] Sources =
    [
        "hertzian_dipole",
        "magnetic_dipole",
        "voltage_source",
        "transmission_line",
    ];

    private const int MostReceivers = 5000;

    /// <summary>
    /// The time steps that a wave takes along a transmission line: five of its cells, each of √3 steps.
    /// </summary>
    private static readonly double LineSteps = 5 * Math.Sqrt(3);

    private static readonly string[] Components = ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"];

    private readonly List<double?> _frequencies = [];
    private int _receivers;
    private int _lines;

    /// <summary>
    /// gprMax 3 drives the step from nΔt to (n + 1)Δt with the current of nΔt, which is half a step late.
    /// </summary>
    private double Lag => grid.TimeStep / 2;

    /// <param name="isAlone">Whether no other source is driven.</param>
    /// <param name="isHeard">Whether fields are recorded, so that the source's strength matters.</param>
    public void ReadSource(GprMaxCommand command, bool isAlone, bool isHeard)
    {
        var (axis, node, isMagnetic) = (command.Axis(0), grid.Node(command, 1), command.Name == "magnetic_dipole");
        command.Require(grid.Has(axis, isMagnetic), "a two-dimensional model has no such component. Turn the source");
        grid.Include(node, command.Origin, draft);
        if (command.Name.EndsWith("dipole", StringComparison.Ordinal))
        {
            scan.Reach(command, node, scan.SourceStep, grid, draft);

            // A magnetic source gets the value of half a step later, and is half a step early.
            Dipole(
                command,
                4,
                Moving(command, grid.Place(node, axis, isMagnetic), scan.SourceStep),
                isMagnetic ? 1 : grid.Cell[axis],
                isMagnetic ? -Lag : Lag
            );
            return;
        }

        double ohms = command.Number(4);
        command.Require(ohms >= 0, "its resistance is below zero. Correct it");
        bool isLine = command.Name == "transmission_line";
        var end = node + grid.Cell[axis] * Vec3.Unit(axis);
        double lag = Lag + (isLine ? LineSteps * grid.TimeStep : 0);

        // A line's incident wave is half the voltage of the generator that would send it.
        double gain = isLine ? 2 : 1;
        var waveform = waveforms.Find(command, 5);
        if (ohms == 0)
        {
            draft.Note(command.Origin, "A hard source is left out. Give it a small resistance, such as 0.1 ohm.");
        }
        else if (isLine && isAlone && waveform.Scale != 0)
        {
            _frequencies.Add(waveform.Frequency);
            var signal = waveforms.Table(command, 5, lag, isHeard ? gain * waveform.Scale : 1);
            draft.Add(
                "ports",
                CaseDraft.Table(
                    command.Origin,
                    ("type", "lumped"),
                    ("from", node),
                    ("to", end),
                    ("impedance", ohms),
                    ("waveform", signal)
                )
            );
            if (!isHeard)
            {
                draft.Note(
                    command.Origin,
                    "The line becomes a port with a generator of 1 V. For gprMax's voltage and current in time, "
                        + Invariant($"multiply by {gain * waveform.Scale:G6}.")
                );
            }
        }
        else
        {
            // Norton's equivalent acts together with the other sources, where a port would have a run of its own.
            draft.Add(
                "elements",
                CaseDraft.Table(command.Origin, ("type", "parallel"), ("from", node), ("to", end), ("resistance", ohms))
            );
            Dipole(command, 5, grid.Place(node, axis, false), gain * grid.Cell[axis] / ohms, lag);
            if (isLine)
            {
                draft.Note(
                    command.Origin,
                    "A transmission line beside other sources gives no S-parameters. For them, make it a port."
                );
            }
        }

        if (isLine)
        {
            string name = $"tl{++_lines}";
            draft.AddMonitor($"{name}_V", command.Origin, ("type", "voltage"), ("points", new[] { node, end }));
            Current(command, $"{name}_I", node, axis, default);
        }
    }

    public void ReadReceiver(GprMaxCommand command)
    {
        if (command.Name == "rx")
        {
            string[] outputs = [.. command.Words.Skip(4).Distinct()];
            Receiver(
                command,
                grid.Node(command, 0),
                command.Words.ElementAtOrDefault(3),
                outputs.Length > 0 ? outputs : Components
            );
            return;
        }

        var (box, given) = (grid.Corners(command.With(9)), grid.Snap(command.Point(6)));
        var step = Vec3.Of(axis => Math.Max(given[axis], grid.Cell[axis]));
        IEnumerable<double> Along(int axis) =>
            Enumerable
                .Range(0, 1 + (int)(box.Size[axis] / step[axis] + 1e-9))
                .Select(index => box.Min[axis] + index * step[axis]);
        foreach (var node in from x in Along(0) from y in Along(1) from z in Along(2) select new Vec3(x, y, z))
        {
            Receiver(command, node, null, Components);
        }
    }

    /// <summary>A case takes snapshots at even intervals, so those of one region become one monitor.</summary>
    public void ReadSnapshots(IEnumerable<GprMaxCommand> commands)
    {
        commands = commands.Where(command => scan.Admits(command, "snapshots", draft));
        foreach (var group in commands.GroupBy(command => grid.Corners(command.With(11))))
        {
            var first = group.First();
            double[] times = [0, .. group.Select(command => grid.Instant(command, 9)).Distinct().Order()];
            double interval = times.Zip(times.Skip(1), (earlier, later) => later - earlier).Min();
            Vec3 Inside(Vec3 point) =>
                Vec3.Of(axis => Math.Clamp(point[axis], grid.Region.Min[axis], grid.Region.Max[axis]));
            double stride = Enumerable
                .Range(0, 3)
                .Where(axis => axis != grid.FlatAxis)
                .Min(axis => Math.Round(first.Number(6 + axis) / grid.Cell[axis]));
            draft.AddMonitor(
                first.Word(10),
                first.Origin,
                ("type", "field"),
                ("min", Inside(group.Key.Min)),
                ("max", Inside(group.Key.Max)),
                ("every", Math.Max(1, Math.Round(interval / grid.TimeStep))),
                ("stride", stride > 1 ? stride : null)
            );
            draft.Note(
                first.Origin,
                "The snapshots of a region are taken at even steps through the whole run, and not at gprMax's instants."
            );
        }
    }

    /// <summary>
    /// The band is where each pulse is within about 40 dB of its peak. A table of samples implies its own.
    /// </summary>
    public void WriteBand()
    {
        if (_frequencies.Count > 0 && _frequencies.TrueForAll(frequency => frequency is not null))
        {
            draft.Set(draft.Origin, "band", new[] { 0.1 * _frequencies.Min()!.Value, 2.5 * _frequencies.Max()!.Value });
        }
    }

    /// <summary>A point as numbers, or as arithmetic of the parameter trace.</summary>
    private static ListNode Moving(GprMaxCommand command, Vec3 point, Vec3 step) =>
        CaseDraft.List(
            command.Origin,
            Enumerable
                .Range(0, 3)
                .Select(axis =>
                    step[axis] == 0
                        ? (object)point[axis]
                        : Invariant($"{point[axis]:G12} + (trace - 1) * {step[axis]:G12}")
                )
        );

    private void Dipole(GprMaxCommand command, int index, object place, double moment, double lag)
    {
        var waveform = waveforms.Find(command, index);
        var signal = waveforms.Table(command, index, lag);
        if (waveform.Scale == 0)
        {
            return;
        }

        _frequencies.Add(waveform.Frequency);
        draft.Add(
            "sources",
            CaseDraft.Table(
                command.Origin,
                ("type", command.Name == "magnetic_dipole" ? "magnetic_dipole" : "dipole"),
                ("at", place),
                ("direction", CaseDraft.Direction(command.Axis(0), waveform.Scale)),
                ("amplitude", moment * Math.Abs(waveform.Scale)),
                ("waveform", signal)
            )
        );
    }

    /// <summary>gprMax records each component where its grid keeps it, so each gets a probe of its own there.</summary>
    private void Receiver(GprMaxCommand command, Vec3 node, string? name, string[] outputs)
    {
        command.Require(
            ++_receivers <= MostReceivers,
            $"the limit is {MostReceivers} receivers. Use fewer, or a #snapshot"
        );
        grid.Include(node, command.Origin, draft);
        scan.Reach(command, node, scan.ReceiverStep, grid, draft);
        name ??= $"rx{_receivers}";
        foreach (string output in outputs)
        {
            command.Require(
                output is ['E' or 'H' or 'I', 'x' or 'y' or 'z'],
                $"there is no output '{InputFile.Excerpt(output)}'. Write Ex to Hz, or Ix to Iz"
            );
            var (axis, isMagnetic) = (output[1] - 'x', output[0] == 'H');
            if (output[0] == 'I' && scan.Admits(command, "currents", draft))
            {
                Current(command, $"{name}_{output}", node, axis, scan.ReceiverStep);
            }
            else if (output[0] != 'I' && grid.Has(axis, isMagnetic))
            {
                draft.AddMonitor(
                    $"{name}_{output}",
                    command.Origin,
                    ("type", "probe"),
                    ("at", Moving(command, grid.Place(node, axis, isMagnetic), scan.ReceiverStep))
                );
            }
        }
    }

    /// <summary>The loop of H round one edge.</summary>
    private void Current(GprMaxCommand command, string name, Vec3 node, int axis, Vec3 step)
    {
        Vec3 Half(int across) => 0.5 * grid.Cell[across % 3] * Vec3.Unit(across % 3);
        var (middle, u, v) = (grid.Place(node, axis, false), Half(axis + 1), Half(axis + 2));
        Vec3[] loop = [middle - u - v, middle + u - v, middle + u + v, middle - u + v];
        var points = CaseDraft.List(command.Origin, loop.Select(corner => Moving(command, corner, step)));
        draft.AddMonitor(name, command.Origin, ("type", "current"), ("points", points));
    }
}
