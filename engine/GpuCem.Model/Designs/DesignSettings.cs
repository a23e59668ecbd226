namespace GpuCem.Model;

/// <summary>
/// A design region: a box among the objects, cut into pixels. A pixel of density 1 is of the box's own material, one of
/// density 0 is of the background, and between them the permittivity is a straight blend. An ordinary run ignores all
/// this, and solves the whole box.
/// </summary>
/// <param name="Region">The name of the box.</param>
/// <param name="Goals">What adds up to the objective, which is minimised.</param>
public sealed record DesignSettings(string Region, IReadOnlyList<DesignGoal> Goals) : MethodSettings
{
    internal const int MostPixels = 4_000_000,
        MostGoals = 100,
        MostFrequencies = 32,
        MostIterations = 10_000;

    /// <summary>What a pixel of density 0 is made of.</summary>
    public Material Background { get; init; } = Material.Vacuum;

    /// <summary>The largest side of a pixel in metres. The default gives as many pixels as the box has cells.</summary>
    public Diagonal? Pixel { get; init; }

    /// <summary>The axis, 0 to 2, along which the design does not vary, as an etched layer does not.</summary>
    public int? Extrude { get; init; }

    /// <summary>The axes, 0 to 2, along which an optimised design is its own image.</summary>
    public IReadOnlyList<int> Mirror { get; init; } = [];

    /// <summary>
    /// The width in metres of the narrowest part and the narrowest gap of an optimised design. The default is three
    /// pixels.
    /// </summary>
    public double? MinFeature { get; init; }

    /// <summary>The density of every pixel at the start.</summary>
    public double Start { get; init; } = 0.5;

    /// <summary>In place of that, densities as [z, y, x] that fill the box. Each pixel takes the nearest.</summary>
    [field: NotDigested]
    public float[,,]? Density { get; init; }

    /// <summary>The designs that an optimisation solves.</summary>
    public int Iterations { get; init; } = 60;

    /// <exception cref="BadInputException">The problem has none.</exception>
    internal static DesignSettings Of(Problem problem) =>
        problem.Methods.OfType<DesignSettings>().LastOrDefault()
        ?? throw new BadInputException(
            problem.Origin,
            "The case has no design region. Add a [design] table that names a box as its region, and has goals."
        );

    /// <summary>The place of the box among a problem's objects, or −1.</summary>
    internal int PlaceIn(Problem problem) => problem.Objects.ToList().FindIndex(body => body.Name == Region);
}
