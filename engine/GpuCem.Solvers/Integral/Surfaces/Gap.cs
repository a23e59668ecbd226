namespace GpuCem.Solvers.Integral;

/// <summary>
/// A lumped port or element, as a metal strip between its two conductors. Its voltage is a uniform field along the strip, and
/// its current is the mean over the strip's length.
/// </summary>
/// <param name="Direction">A unit vector along an axis.</param>
internal sealed record Gap(string Name, ProblemPart Part, Box Strip, Vec3 Direction)
{
    /// <summary>The width of the strip that stands for a line, over its length.</summary>
    private const double LineWidth = 0.25;

    public int Axis => Direction.AlignedAxis();

    public double Length => Strip.Size[Axis];

    /// <summary>The lumped ports in order, then the elements, as the case gives them.</summary>
    public static IEnumerable<Gap> Of(Problem problem) => problem.Ports.OfType<LumpedPort>()
        .Select((port, index) => new Gap($"Port {index + 1}", port, port.Region, port.Direction.Normalized()))
        .Concat(problem.Elements.Select((element, index) => new Gap($"Element {index + 1}", element, element.Region, element.Direction.Normalized())));

    /// <summary>The impedance in series with the gap's generator, in ohms.</summary>
    public Complex Impedance(double frequency) => Part is LumpedPort port ? port.Impedance : ((LumpedElement)Part).Impedance(frequency);

    /// <summary>A line is given a width, in the direction in which more of its corners lie on metal.</summary>
    public Gap Widened(Func<Vec3, bool> isOnMetal, Findings findings)
    {
        if (Strip.FlatAxes() is not [_, _] axes)
        {
            return this;
        }

        double width = LineWidth * Length;
        var strip = axes.Select(axis => width / 2 * Vec3.Unit(axis)).SelectMany(half => new[] { default, half, -half }.Select(shift => new Box(Strip.Min - half + shift, Strip.Max + half + shift)))
            .MaxBy(box => box.Corners().Count(isOnMetal))!;
        findings.Warn(Part.Where("from"), $"{Name} is a line, which a surface method takes as a strip {Si.Metres(width)} wide. "
            + "The width affects its inductance: to choose it, give from and to as opposite corners of a sheet.");
        return this with { Strip = strip };
    }
}
