namespace GpuCem.Model;

/// <summary>The scattered scalar field far away, at some points, and there against time.</summary>
public sealed record SoundMonitor(string Name) : Observer(Name)
{
    private const int MostPoints = 10_000,
        MostCosts = 100,
        MostValues = 10_000_000;

    /// <summary>Degrees from +z of the far field.</summary>
    public IReadOnlyList<double> Theta { get; init; } = Spacing.Linear(0, 180, 91);

    /// <summary>Degrees from +x.</summary>
    public IReadOnlyList<double> Phi { get; init; } = [0];

    /// <summary>Where the near field is wanted.</summary>
    public IReadOnlyList<Vec3> Points { get; init; } = [];

    /// <summary>The instants at which the pulse is wanted at those points.</summary>
    public IReadOnlyList<double> Times { get; init; } = [];

    /// <summary>The control of the surface, or null for a passive body.</summary>
    public Ghost? Ghost { get; init; }

    internal override Box? Bounds => Points.Count > 0 ? Box.Around(Points) : null;

    internal override void Check(MonitorCheck check)
    {
        double values = ((double)Theta.Count * Phi.Count + Points.Count) * Math.Max(1, Frequencies.Count);
        check.RequireAngles(Theta, Phi);
        check.Require(
            Points.Count <= MostPoints && Points.All(point => point.IsFinite),
            "points",
            $"give at most {MostPoints} points"
        );
        check.Require(
            Times.All(double.IsFinite) && (Times.Count == 0 || Points.Count > 0),
            "times",
            "a signal in time needs points"
        );
        check.Require(
            values + (double)Times.Count * Points.Count <= MostValues,
            "theta",
            $"the limit is {MostValues} values, so ask for fewer angles, points, frequencies or times"
        );
        if (Ghost is { } ghost)
        {
            check.Require(
                ghost.Costs.Count is > 0 and <= MostCosts && ghost.Costs.All(cost => cost is >= 1e-12 and <= 1e12),
                "cost",
                $"give 1 to {MostCosts} costs, each from 1e-12 to 1e12"
            );
            check.Require(ghost.Shift?.IsFinite ?? true, "shift", "shift must be a finite vector");
            check.Require(ProblemRules.IsPositive(ghost.Radius ?? 1), "radius", "radius must be above zero");
        }
    }
}

/// <summary>
/// The surface source ψ that minimises ∫|u − u_ghost|² over a sphere round the bodies, plus cost·∫|ℓψ/c|² over them
/// (Fatone, Recchioni and Zirilli, 2008). ℓ is the radius of a sphere with their area.
/// </summary>
/// <param name="Shift">From the bodies to where they are to seem to be, or null for them to scatter nothing.</param>
public sealed record Ghost(Vec3? Shift)
{
    /// <summary>The weights of the control, μ/λ in the paper. Fields are given for the lowest.</summary>
    public IReadOnlyList<double> Costs { get; init; } = [1, 1e-2, 1e-4, 1e-6];

    /// <summary>That of the sphere. The default is twice what holds the bodies and their ghost.</summary>
    public double? Radius { get; init; }
}
