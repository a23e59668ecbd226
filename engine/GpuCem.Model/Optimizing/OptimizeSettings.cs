namespace GpuCem.Model;

/// <summary>How an optimisation looks for the best design.</summary>
public enum SearchKind
{
    /// <summary>Local if every variable is continuous, and genetic otherwise.</summary>
    Auto,

    /// <summary>A trust region on a model of the responses. Variables with steps keep their first values.</summary>
    Local,

    /// <summary>A genetic algorithm. A local search then refines the continuous variables, if there are any.</summary>
    Genetic,

    /// <summary>Every design. All the variables must have steps.</summary>
    All,
}

/// <summary>A parameter that an optimisation varies between two bounds.</summary>
public sealed record OptimizeVariable(string Name, double From, double To) : ProblemPart
{
    /// <summary>Its value in the first design. The default is the middle.</summary>
    public double? Start { get; init; }

    /// <summary>The distance between the values that it may take, or null if it is continuous.</summary>
    public double? Step { get; init; }

    /// <summary>The unit that follows its values in a case, such as <c>pF</c>.</summary>
    public string Unit { get; init; } = "";

    /// <summary>How many values it can take, if it has steps.</summary>
    internal double? Levels =>
        Math.Floor((To - From) / Step + 1e-9 ?? double.NaN) is >= 0 and var steps ? steps + 1 : null;

    /// <summary>A variable that is 0 or 1.</summary>
    public static OptimizeVariable Switch(string name) => new(name, 0, 1) { Step = 1 };
}

/// <summary>What an optimisation varies and seeks. A single run ignores it.</summary>
public sealed record OptimizeSettings : MethodSettings
{
    /// <summary>The variables.</summary>
    public IReadOnlyList<OptimizeVariable> Vary { get; init; } = [];

    /// <summary>The goals, whose weighted sum is the objective, and the limits.</summary>
    public IReadOnlyList<OptimizeGoal> Goals { get; init; } = [];

    /// <summary>The kind of search.</summary>
    public SearchKind Search { get; init; }

    /// <summary>The most solves. The default follows the search and the number of variables.</summary>
    public int? Evaluations { get; init; }

    /// <summary>A local search ends at steps below this share of each variable's range.</summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>That of the genetic search's random numbers.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The designs in each generation of a genetic search.</summary>
    public int Population { get; init; } = 30;

    /// <summary>The generations of a genetic search.</summary>
    public int Generations { get; init; } = 30;

    /// <summary>
    /// Whether a genetic search solves only new children, and those that a model of the merits favours.
    /// </summary>
    public bool Screen { get; init; } = true;

    /// <summary>Whether a local search moves the nodes of one mesh, in place of meshing each design anew.</summary>
    public bool FixMesh { get; init; } = true;

    /// <summary>The parameters of a case that do nothing but switch objects.</summary>
    internal IReadOnlyList<string> PureSwitches { get; init; } = [];
}
