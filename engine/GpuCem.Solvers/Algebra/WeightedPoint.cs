namespace GpuCem.Solvers;

/// <summary>A point of a quadrature. The weights of a rule over a triangle sum to 1.</summary>
internal readonly record struct WeightedPoint(Vec3 At, double Weight);
