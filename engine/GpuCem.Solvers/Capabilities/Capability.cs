namespace GpuCem.Solvers;

/// <summary>One place where a problem uses something, with a few words that name it.</summary>
internal readonly record struct Use(Origin? Origin, string What)
{
    /// <summary>The uses for which there is something to say.</summary>
    public static IEnumerable<Use> Of<TPart>(IEnumerable<TPart> parts, Func<TPart, string?> what)
        where TPart : ProblemPart =>
        from part in parts
        let text = what(part)
        where text is not null
        select new Use(part.Origin, part is Body body ? $"object '{body.Name}': {text}" : text);

    public static IEnumerable<Use> If(bool holds, Origin? origin, string what) => holds ? [new(origin, what)] : [];
}

/// <summary>What a method's fields offer to the monitors.</summary>
[Flags]
internal enum Sampled
{
    /// <summary>Phasors of the total field at any point, and so on surfaces and along paths.</summary>
    Points = 1 << 0,

    /// <summary>The same for the scattered field.</summary>
    ScatteredPoints = 1 << 1,

    /// <summary>The field at a point against time.</summary>
    Signals = 1 << 2,
    Snapshots = 1 << 3,
    FarField = 1 << 4,
    FarFieldInTime = 1 << 5,

    /// <summary>The free oscillation after a pulse.</summary>
    Ringing = 1 << 6,
    Eigenmodes = 1 << 7,

    /// <summary>The power put in, and that lost in the whole model.</summary>
    Powers = 1 << 8,

    /// <summary>The fields inside dielectrics.</summary>
    Media = 1 << 9,
    PeriodicCell = 1 << 10,

    /// <summary>The values and media of a Yee grid, each at its own place.</summary>
    RawFields = 1 << 11,

    /// <summary>The voltage and the current of a port or an element against time.</summary>
    Terminals = 1 << 20,

    /// <summary>The field at a probe, of a method that has it for no other monitor.</summary>
    Probes = 1 << 12,

    /// <summary>The modes of a periodic cell at any phasing.</summary>
    BlochModes = 1 << 13,

    /// <summary>A scalar field in place of E and H.</summary>
    Sound = 1 << 24,
}

/// <summary>A method's allow-list. Its refusals and its column in the manual both come from it.</summary>
internal sealed record Capability(Sampled Offers, params Feature[] Features)
{
    /// <summary>What the manual says in place of "yes".</summary>
    public Dictionary<Feature, string> Notes { get; } = [];

    /// <summary>What to do in place of a feature that it lacks.</summary>
    public Dictionary<Feature, string> Advice { get; } = [];

    /// <summary>What several devices divide among them, or null if it runs on one.</summary>
    public string? Divides { get; init; }

    /// <summary>Whether it reads a case as the other methods do, so that a refusal may recommend it.</summary>
    public bool IsSubstitute { get; init; } = true;
}
