namespace GpuCem.Solvers;

/// <summary>E and η₀H at a point, both in V/m.</summary>
internal readonly record struct FieldPair(ComplexVec3 E, ComplexVec3 H)
{
    public static FieldPair operator +(FieldPair a, FieldPair b) => new(a.E + b.E, a.H + b.H);

    public static FieldPair operator -(FieldPair a, FieldPair b) => new(a.E - b.E, a.H - b.H);

    /// <summary>½Re(E × H*)·area, in watts.</summary>
    public double PowerThrough(Vec3 area) => E.Cross(H.Conjugate()).Dot(area).Real / (2 * Physics.Eta0);

    /// <summary>½ω(ε″|E|² + μ″|H|²), in W/m³.</summary>
    public double LossIn(Material material, double frequency)
    {
        double sum = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            sum -= material.Permittivity(frequency, axis).Imaginary * Math.Pow(E[axis].Magnitude, 2);
            sum -= material.Permeability(frequency, axis).Imaginary * Math.Pow(H[axis].Magnitude, 2);
        }

        return Math.PI * frequency * Physics.Epsilon0 * sum;
    }
}

/// <summary>A source at one frequency, radiating in its own region as if that filled all space.</summary>
/// <param name="Strength">The phasor that takes the place of the source's amplitude.</param>
internal sealed record IncidentField(Source Source, Complex Strength, int Region, WaveMedium Medium)
{
    /// <summary>The fields of a problem's sources, per unit of the first one's spectrum.</summary>
    /// <param name="regions">The material of each region, of which the first is the outside.</param>
    public static List<IncidentField> Of(
        Problem problem,
        Band band,
        IReadOnlyList<Material> regions,
        Func<Vec3, int> regionAt,
        double frequency
    ) =>
        [
            .. problem.Sources.Select(source =>
            {
                var (own, first) = (source.Signal(band), problem.Sources[0].Signal(band));
                int region = source is Dipole dipole ? regionAt(dipole.At) : 0;
                return new IncidentField(
                    source,
                    source.Amplitude * (own == first ? 1 : Spectrum(own, frequency) / Spectrum(first, frequency)),
                    region,
                    WaveMedium.Of(regions[region], frequency)
                );
            }),
        ];

    /// <summary>A dipole as a moment in A·m or V·m.</summary>
    public CurrentElement? Element =>
        Source is not Dipole dipole ? null
        : Strength * (ComplexVec3)dipole.Direction.Normalized() is var moment && dipole.IsMagnetic
            ? new(dipole.At, default, moment)
        : new(dipole.At, moment, default);

    /// <summary>Each dipole's own radiation in its medium, and its work against the field of all else.</summary>
    /// <param name="others">That field at each dipole.</param>
    public static double DipolePower(IReadOnlyList<IncidentField> dipoles, IReadOnlyList<FieldPair> others)
    {
        var elements = dipoles.Select(source => source.Element!.Value).ToList();
        double Power(IncidentField dipole, int i)
        {
            var (k, impedance) = (dipole.Medium.Gamma.Imaginary, Physics.Eta0 * dipole.Medium.Impedance.Real);
            var (electric, magnetic) = (elements[i].Electric.Conjugate(), elements[i].Magnetic.Conjugate());
            var together = elements.Where(other => other.At == elements[i].At);
            double own = together.Sum(other =>
                (impedance * other.Electric.Dot(electric) + other.Magnetic.Dot(magnetic) / impedance).Real
            );
            return k * k / (12 * Math.PI) * own
                - (others[i].E.Dot(electric) + others[i].H.Dot(magnetic) / Physics.Eta0).Real / 2;
        }

        return dipoles.Select(Power).Sum();
    }

    /// <summary>The fields. A dipole has none at its own place.</summary>
    public FieldPair At(Vec3 point)
    {
        if (Source is PlaneWave wave)
        {
            var direction = wave.Direction.Normalized();
            var polarization = direction.Cross(wave.Polarization).Cross(direction).Normalized();
            var phasor = Strength * Complex.Exp(-Medium.Gamma * direction.Dot(point));
            return new(
                phasor * (ComplexVec3)polarization,
                phasor / Medium.Impedance * (ComplexVec3)direction.Cross(polarization)
            );
        }

        var dipole = (Dipole)Source;
        var offset = point - dipole.At;
        if (offset == default)
        {
            return default;
        }

        // ∇(u·∇G) = G·[γ²(u·n)n + (γ/R + 1/R²)(3(u·n)n − u)].
        var (u, n, distance, gamma) = (dipole.Direction.Normalized(), offset.Normalized(), offset.Length, Medium.Gamma);
        var (value, gradient) = Medium.Green(offset);
        var own =
            gamma * value * (ComplexVec3)(u - u.Dot(n) * n)
            - value * (1 + 1 / (gamma * distance)) / distance * (ComplexVec3)(3 * u.Dot(n) * n - u);
        return Arrange(own, gradient.Cross(u));
    }

    /// <summary>
    /// A dipole's fields as a vector part and the potentials whose gradients complete them. Tested by parts, a loop of
    /// current then sees exactly none of the static field, which at low frequency is far the larger.
    /// </summary>
    public (FieldPair Vector, Complex OfE, Complex OfH) Split(Vec3 point)
    {
        var dipole = (Dipole)Source;
        var u = dipole.Direction.Normalized();
        var (value, gradient) = Medium.Green(point - dipole.At);
        var potentials = Arrange(new(-gradient.Dot(u) / Medium.Gamma, 0, 0), default);
        return (Arrange(Medium.Gamma * value * (ComplexVec3)u, gradient.Cross(u)), potentials.E.X, potentials.H.X);
    }

    /// <summary>∫w(t)·exp(−j2πft) dt of a pulse.</summary>
    public static Complex Spectrum(Waveform waveform, double frequency)
    {
        const int PerPeriod = 32,
            Fewest = 4096,
            Most = 1 << 22;
        double span = waveform.EndTime - waveform.StartTime;
        int count = (int)
            Math.Clamp(
                PerPeriod * span * frequency + 8 * ((waveform as SampledWaveform)?.Times.Length ?? 0),
                Fewest,
                Most
            );
        return Enumerable
            .Range(0, count)
            .Select(i => waveform.StartTime + (i + 0.5) * span / count)
            .Aggregate(Complex.Zero, (sum, time) =>
                sum + Complex.FromPolarCoordinates(waveform.At(time) * span / count, -2 * Math.PI * frequency * time)
            );
    }

    /// <summary>The fields of a dipole along u, given L u and K u.</summary>
    private FieldPair Arrange(ComplexVec3 l, ComplexVec3 k) =>
        ((Dipole)Source).IsMagnetic
            ? new(-Strength * k, -Strength / Medium.Impedance * l)
            : new(-Strength * Physics.Eta0 * Medium.Impedance * l, Strength * Physics.Eta0 * k);
}
