namespace GpuCem.Solvers.Fdtd;

/// <summary>A result at one frequency that changes by a weighted sum of the changes in the stored fields.</summary>
/// <param name="Weights">On E in V/m and H in A/m. A site may come several times.</param>
internal sealed record Readout(Complex Value, IEnumerable<(Site Site, Complex Weight)> Weights)
{
    /// <summary>
    /// A weighted sum of a sampler's values, which is spread onto the sites that those are read from.
    /// </summary>
    public static Readout Of(YeeGrid grid, LatticeSampler sampler, Complex[] values, Complex[] weights) =>
        new(weights.Zip(values, Complex.Multiply).Aggregate(Complex.Add), Spread(grid, sampler, weights));

    /// <summary>The transpose of <see cref="LatticeSampler.Sample"/>.</summary>
    private static IEnumerable<(Site, Complex)> Spread(YeeGrid grid, LatticeSampler sampler, Complex[] weights)
    {
        foreach (var (index, lattice) in sampler.Lattices.Index())
        {
            List<(int Index, double Weight)>[] Stencils(int axis) =>
                Array.ConvertAll(lattice.Coordinates[axis], at =>
                    grid.Axes[axis].Stencil(at, Site.IsStaggered(lattice.Component, axis), lattice.Points)
                );
            var (alongX, alongY, alongZ) = (Stencils(0), Stencils(1), Stencils(2));
            foreach (
                var point in YeeGrid.Range(default, new(0, alongX.Length - 1, alongY.Length - 1, alongZ.Length - 1))
            )
            {
                var weight = weights[sampler.Index(index, point)];
                foreach (var z in alongZ[point.K])
                {
                    foreach (var y in alongY[point.J])
                    {
                        foreach (var x in alongX[point.I])
                        {
                            yield return (
                                new(lattice.Component, x.Index, y.Index, z.Index),
                                x.Weight * y.Weight * z.Weight * weight
                            );
                        }
                    }
                }
            }
        }
    }
}

/// <summary>
/// A function of some readouts with its first derivative: it changes by Σ factor·δ(readout). Of a real function only
/// the real part of that counts.
/// </summary>
internal sealed record Sensitive(Complex Value, (Complex Factor, Readout Readout)[] Terms)
{
    public static Sensitive Of(Readout readout) => new(readout.Value, [(1, readout)]);

    public static Sensitive operator +(Sensitive a, Sensitive b) => new(a.Value + b.Value, [.. a.Terms, .. b.Terms]);

    public static Sensitive operator *(Complex factor, Sensitive a) => a.Through(factor * a.Value, factor);

    /// <summary>Both must be phasors, or both real.</summary>
    public static Sensitive operator /(Sensitive a, Sensitive b) =>
        a.Through(a.Value / b.Value, 1 / b.Value) + b.Through(0, -a.Value / b.Value / b.Value);

    /// <summary>Re(a·b*) of two phasors.</summary>
    public static Sensitive Product(Sensitive a, Sensitive b) =>
        a.Through((a.Value * Complex.Conjugate(b.Value)).Real, Complex.Conjugate(b.Value))
        + b.Through(0, Complex.Conjugate(a.Value));

    /// <summary>The square of a phasor's magnitude.</summary>
    public Sensitive Squared() => Through(Math.Pow(Value.Magnitude, 2), 2 * Complex.Conjugate(Value));

    /// <summary>The chain rule, for a function of this with a value and a slope.</summary>
    public Sensitive Through(Complex value, Complex slope) =>
        new(value, Array.ConvertAll(Terms, term => (slope * term.Factor, term.Readout)));
}
