namespace GpuCem.Model;

/// <summary>A shape made of a material. Where bodies overlap, the later one wins.</summary>
public sealed record Body(string Name, Shape Shape, Material Material) : ProblemPart
{
    /// <summary>The largest cell or edge inside this body, in metres.</summary>
    public double? Cell { get; init; }

    /// <summary>The parameter of a case that switches it on and off.</summary>
    [field: NotDigested]
    internal string? Switch { get; init; }

    /// <summary>For a body that is switched off, its place among all the bodies.</summary>
    [field: AfterFormat1]
    internal int? PlaceIfOff { get; init; }

    /// <summary>This body and its copies, each one step further on.</summary>
    public IEnumerable<Body> Repeated(int count, Vec3 step) =>
        Enumerable
            .Range(0, count)
            .Select(i => this with { Name = count == 1 ? Name : $"{Name}[{i}]", Shape = Shape.Moved(i * step) });

    /// <summary>This body and its copies, each turned by an angle further round an axis through a point.</summary>
    public IEnumerable<Body> RepeatedRound(int count, Vec3 axis, double degrees, Vec3 about = default) =>
        Repeated(count, default)
            .Select((copy, i) => i == 0 ? copy : copy with { Shape = Shape.Rotated(axis, i * degrees, about) });
}
