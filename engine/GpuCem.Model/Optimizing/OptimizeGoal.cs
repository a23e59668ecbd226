namespace GpuCem.Model;

/// <summary>What is wanted of a number.</summary>
public enum GoalAim
{
    /// <summary>That it be small.</summary>
    Minimize,

    /// <summary>That it be large.</summary>
    Maximize,

    /// <summary>That it be near a value.</summary>
    Equal,

    /// <summary>A limit: it must not exceed a value.</summary>
    Below,

    /// <summary>A limit: it must reach a value.</summary>
    Above,
}

/// <summary>The number that is taken from a table's entry.</summary>
public enum GoalReading
{
    /// <summary>The magnitude.</summary>
    Magnitude,

    /// <summary>The level, by 20 log of an amplitude or 10 log of a power.</summary>
    Decibels,

    /// <summary>The real part, which is the value itself in a real table.</summary>
    Real,

    /// <summary>The imaginary part.</summary>
    Imaginary,

    /// <summary>The phase in degrees.</summary>
    Phase,

    /// <summary>The frequency of the least magnitude.</summary>
    Dip,

    /// <summary>The frequency of the largest magnitude.</summary>
    Peak,

    /// <summary>The frequency at which the imaginary part is zero, nearest to the middle of the band.</summary>
    Resonance,
}

/// <summary>Which number counts, where a goal covers several entries.</summary>
public enum GoalSpread
{
    /// <summary>The one that is furthest from the aim.</summary>
    Worst,

    /// <summary>Their mean.</summary>
    Mean,

    /// <summary>The one that is nearest to the aim.</summary>
    Best,
}

/// <summary>A goal or a limit on a table of the results.</summary>
/// <param name="Table">As in <c>results.h5</c>, such as <c>ports/S</c>.</param>
public sealed record OptimizeGoal(string Table, GoalAim Aim, GoalReading Reading = GoalReading.Magnitude) : ProblemPart
{
    /// <summary>Indices from 1 along the table's axes, but for frequency, theta and phi. The default is all.</summary>
    public IReadOnlyList<int> At { get; init; } = [];

    /// <summary>The frequencies, whose ends may be the same. The default is all of the table's.</summary>
    public Band? Band { get; init; }

    /// <summary>Some of the table's angles θ, in degrees. The default is all.</summary>
    public IReadOnlyList<double> Theta { get; init; } = [];

    /// <summary>The same for φ.</summary>
    public IReadOnlyList<double> Phi { get; init; } = [];

    /// <summary>Which of several entries counts.</summary>
    public GoalSpread Over { get; init; }

    /// <summary>The target of <see cref="GoalAim.Equal"/>, or the bound of a limit, in SI units.</summary>
    public double Value { get; init; }

    /// <summary>
    /// The value at which a goal is reached, or for <see cref="GoalAim.Equal"/> the distance. A search ends once every
    /// goal is reached and every limit is kept.
    /// </summary>
    public double? Until { get; init; }

    /// <summary>Its factor in the objective.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>For each value that was written with a unit: "Hz", "degrees", or empty for any other.</summary>
    internal IReadOnlyList<string> ValueUnits { get; init; } = [];

    internal bool IsLimit => Aim is GoalAim.Below or GoalAim.Above;

    /// <summary>Whether its number is a frequency.</summary>
    internal bool Locates => Reading is GoalReading.Dip or GoalReading.Peak or GoalReading.Resonance;
}
