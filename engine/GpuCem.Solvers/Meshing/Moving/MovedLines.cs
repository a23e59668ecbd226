namespace GpuCem.Solvers;

/// <summary>
/// Moves the lines of a rectilinear grid with a design. Along each axis the corners of the parts are pinned, and the
/// lines between two pins stretch evenly.
/// </summary>
internal sealed class MovedLines(Job job)
{
    private bool _hasTried;

    /// <summary>
    /// The lines for one trial of <see cref="FaithfulGrid"/>. A second trial means that the moved lines lost a
    /// connection, so it keeps its own.
    /// </summary>
    public double[][] For(double[][] own)
    {
        bool isFirst = !_hasTried;
        _hasTried = true;
        return job.Problem.Mesh.Uniform
            ? own
            : MeshFrame.Follow(
                job,
                "lines",
                own,
                () => new Anchor(own, Pins(job.Problem)),
                anchor => isFirst ? Move(anchor, Pins(job.Problem), own) : null
            );
    }

    private static double[][]? Move(Anchor anchor, Vec3[] pins, double[][] own)
    {
        if (pins.Length != anchor.Pins.Length)
        {
            return null;
        }

        double[]? Along(int axis) =>
            Move(anchor.Lines[axis], anchor.Pins.Zip(pins, (from, to) => (from[axis], to[axis])), own[axis]);
        return Along(0) is { } x && Along(1) is { } y && Along(2) is { } z ? [x, y, z] : null;
    }

    private static double[]? Move(double[] lines, IEnumerable<(double From, double To)> wanted, double[] own)
    {
        double slack = 1e-9 * (lines[^1] - lines[0]);
        List<(double From, double To)> pins = [(lines[0], own[0])];
        var inside = wanted.Where(pin => pin.From > lines[0] + slack && pin.From < lines[^1] - slack);
        foreach (var pin in inside.Order().Append((From: lines[^1], To: own[^1])))
        {
            if (pin.From - pins[^1].From > slack)
            {
                pins.Add(pin);
            }
            else if (Math.Abs(pin.To - pins[^1].To) > 10 * slack)
            {
                return null;
            }
        }

        int next = 1;
        double Placed(double line)
        {
            while (next < pins.Count - 1 && pins[next].From < line - slack)
            {
                next++;
            }

            var (low, high) = (pins[next - 1], pins[next]);
            return Math.Abs(line - high.From) <= slack
                ? high.To
                : double.Lerp(low.To, high.To, (line - low.From) / (high.From - low.From));
        }

        double[] moved = Array.ConvertAll(lines, Placed);
        bool IsSound(int cell) =>
            MeshFrame.AllowsStretch((moved[cell + 1] - moved[cell]) / (lines[cell + 1] - lines[cell]));
        bool keepsOrder = pins.Zip(pins.Skip(1)).All(pair => pair.Second.To > pair.First.To);
        return
            keepsOrder
            && MeshFrame.HasEnough(lines.Length, own.Length)
            && Enumerable.Range(0, lines.Length - 1).All(IsSound)
            ? moved
            : null;
    }

    /// <summary>
    /// The corners that a grid follows. Those of a slanted or curved outline would cross one another.
    /// </summary>
    private static Vec3[] Pins(Problem problem)
    {
        static IEnumerable<Vec3> Of(Shape shape) =>
            shape is Polygon polygon && polygon.Sides().All(side => (side.To - side.From).AlignedAxis() >= 0)
                ? [.. polygon.Loops().SelectMany(loop => loop), shape.Bounds().Min, shape.Bounds().Max]
                : [shape.Bounds().Min, shape.Bounds().Max];
        return
        [
            .. problem.Objects.SelectMany(body => body.Shape.Parts()).SelectMany(Of),
            .. problem.Ports.Select(port => port.Region).SelectMany(Of),
            .. problem.Elements.Select(element => element.Region).SelectMany(Of),
            .. problem.Sources.OfType<Dipole>().Select(dipole => dipole.At),
        ];
    }

    private sealed record Anchor(double[][] Lines, Vec3[] Pins);
}
