namespace GpuCem.Model;

/// <summary>The measure of one goal at one of its frequencies.</summary>
public sealed record DesignValue(string Label, double Value);

/// <summary>The objective of one design, and how it changes with each pixel.</summary>
/// <param name="Density">The design, as [z, y, x].</param>
/// <param name="Values">In the order of the goals and their frequencies.</param>
/// <param name="Gradient">The derivative of the objective by each density. Null if it was not asked for.</param>
/// <param name="Runs">The time marches that all this took.</param>
public sealed record DesignGradient(
    DesignPixels Pixels,
    double[,,] Density,
    double Objective,
    IReadOnlyList<DesignValue> Values,
    double[,,]? Gradient,
    int Runs
);
