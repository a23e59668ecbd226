namespace GpuCem.Model;

/// <summary>A scattered scalar field, for an incident wave of unit amplitude.</summary>
/// <param name="FarField">r·u·exp(+jkr) in metres, as [frequency, θ, φ].</param>
/// <param name="Pressure">u as [frequency, point].</param>
/// <param name="Signals">u under the pulse, as [time, point].</param>
public sealed record SoundField(Complex[,,] FarField, Complex[,] Pressure, double[,] Signals)
{
    /// <summary>4π times the square of the far field, in m².</summary>
    public double[,,] CrossSection =>
        Arrays.Of(FarField.GetLength(0), FarField.GetLength(1), FarField.GetLength(2), (f, i, j) =>
            4 * Math.PI * Math.Pow(FarField[f, i, j].Magnitude, 2)
        );
}

/// <summary>What the control of a surface achieves, and its price.</summary>
/// <param name="Passive">The field with no control.</param>
/// <param name="Target">That of the ghost.</param>
/// <param name="PassiveMismatch">The RMS of their difference over the sphere, by frequency.</param>
/// <param name="Mismatch">That under control over the passive one, as [frequency, cost].</param>
/// <param name="Control">The RMS of ℓψ/c over the surface, as [frequency, cost].</param>
public sealed record GhostTrade(
    double[] Cost,
    SoundField Passive,
    SoundField Target,
    double[] PassiveMismatch,
    double[,] Mismatch,
    double[,] Control
);

/// <summary>The result of a <see cref="SoundMonitor"/>.</summary>
/// <param name="Scattered">Under control, the field at the lowest cost.</param>
public sealed record SoundResult(
    string Name,
    double[] Frequency,
    double[] Theta,
    double[] Phi,
    double[] Time,
    SoundField Scattered
) : Result(Name)
{
    /// <summary>Null for a passive body.</summary>
    public GhostTrade? Ghost { get; init; }

    /// <summary>Each field with the start of its tables' names.</summary>
    internal (string Prefix, SoundField Field)[] Fields =>
        Ghost is null ? [("", Scattered)] : [("", Scattered), ("passive_", Ghost.Passive), ("ghost_", Ghost.Target)];

    /// <inheritdoc/>
    public override IEnumerable<Dataset> Datasets() =>
        Present(
                ("frequency", "Hz", Frequency, "frequency"),
                ("theta", "degrees", Theta, "theta"),
                ("phi", "degrees", Phi, "phi"),
                ("time", "s", Time, "time"),
                ("cost", "1", Ghost?.Cost, "cost"),
                ("passive_mismatch", "1", Ghost?.PassiveMismatch, "frequency"),
                ("mismatch", "1", Ghost?.Mismatch, "frequency cost"),
                ("control", "1", Ghost?.Control, "frequency cost")
            )
            .Concat(
                Fields.SelectMany(each =>
                    Present(
                        ($"{each.Prefix}far_field", "m", each.Field.FarField, "frequency theta phi"),
                        ($"{each.Prefix}cross_section", "m^2", each.Field.CrossSection, "frequency theta phi"),
                        ($"{each.Prefix}pressure", "1", each.Field.Pressure, "frequency point"),
                        ($"{each.Prefix}signal", "1", each.Field.Signals, "time point")
                    )
                )
            );

    internal override IEnumerable<Headline> Headlines()
    {
        var sections = Scattered.CrossSection;
        double Largest(int f) => Theta.SelectMany((_, i) => Phi.Select((_, j) => sections[f, i, j])).Max();
        yield return Headline.Peak("largest cross-section", Frequency.Select((_, f) => Largest(f)), "m²", Frequency);
        if (Ghost is not null)
        {
            var shares = Ghost.Mismatch.Column(Array.IndexOf(Ghost.Cost, Ghost.Cost.Min()));
            yield return Headline.Peak("mismatch over the passive one", shares, "", Frequency);
        }
    }
}
