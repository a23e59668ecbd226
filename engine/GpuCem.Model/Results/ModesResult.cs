using static System.FormattableString;

namespace GpuCem.Model;

/// <summary>
/// The modes of a cross-section. The tables are [frequency, mode], by falling β, with NaN for a mode that was not
/// found.
/// </summary>
/// <param name="EffectiveIndex">(β − jα)/k₀.</param>
public sealed record ModesResult(string Name, double[] Frequency, Complex[,] EffectiveIndex) : Result(Name)
{
    private const int MostHeadlined = 6;

    /// <summary>
    /// In ohms: ∫E×H over the sum of the squared currents on the signal conductors. For a mode that has no such
    /// current, it is <see cref="WaveImpedance"/>.
    /// </summary>
    public Complex[,] Impedance { get; init; } = new Complex[0, 0];

    /// <summary>The mean ratio of the transverse E and H, ∫E×H* over ∫|H|², in ohms.</summary>
    public Complex[,] WaveImpedance { get; init; } = new Complex[0, 0];

    /// <summary>c·dβ/dω. It is NaN for a mode under its cut-off.</summary>
    public double[,] GroupIndex { get; init; } = new double[0, 0];

    /// <summary>D = d(dβ/dω)/dλ in s/m², which is 1e6 ps/(nm·km). It is above zero where it is anomalous.</summary>
    public double[,] Dispersion { get; init; } = new double[0, 0];

    /// <summary>
    /// The share of the transverse ∫|E|² that lies along the axis after the guide's: x for z, y for x.
    /// </summary>
    public double[,] Polarization { get; init; } = new double[0, 0];

    /// <summary>Of the effective index, from the mesh inside the rectangle.</summary>
    public double[,] EstimatedError { get; init; } = new double[0, 0];

    /// <summary>The share of the transverse ∫|E|² that lies outside the rectangle, in its PML.</summary>
    public double[,] AbsorberShare { get; init; } = new double[0, 0];

    /// <summary>The points of the fields along x, in metres.</summary>
    public double[] X { get; init; } = [];

    /// <summary>The same along y.</summary>
    public double[] Y { get; init; } = [];

    /// <summary>The same along z.</summary>
    public double[] Z { get; init; } = [];

    /// <summary>
    /// As [frequency, mode, z, y, x, xyz], for a complex power of magnitude 1 W through the rectangle.
    /// </summary>
    public Complex[,,,,,] E { get; init; } = new Complex[0, 0, 0, 0, 0, 0];

    /// <summary>The same for H.</summary>
    public Complex[,,,,,] H { get; init; } = new Complex[0, 0, 0, 0, 0, 0];

    /// <summary>The attenuation in dB/m.</summary>
    public double[,] Loss =>
        ByMode((f, mode) => -20 / Math.Log(10) * Wavenumber(f) * EffectiveIndex[f, mode].Imaginary);

    /// <summary>
    /// π/Δβ in metres, from a mode to the next of its polarisation. For the even mode of two cores or two lines, it is
    /// the length over which the power passes from one to the other.
    /// </summary>
    public double[,] CouplingLength =>
        ByMode(
            (f, mode) =>
                Math.PI / Wavenumber(f) / (IndexOf(f, mode) - IndexOf(f, First(f, mode + 1, IsAlongFirst(f, mode))))
        );

    /// <summary>
    /// By frequency, the index of the first mode that is mostly along the first axis, less that of the first along the
    /// other.
    /// </summary>
    public double[] Birefringence =>
        [.. Frequency.Select((_, f) => IndexOf(f, First(f, 0, true)) - IndexOf(f, First(f, 0, false)))];

    internal int Count => EffectiveIndex.GetLength(1);

    /// <inheritdoc/>
    public override IEnumerable<Dataset> Datasets() =>
        Present(
            ("frequency", "Hz", Frequency, "frequency"),
            ("effective_index", "1", EffectiveIndex, "frequency mode"),
            ("loss", "dB/m", Loss, "frequency mode"),
            ("impedance", "ohm", Impedance, "frequency mode"),
            ("wave_impedance", "ohm", WaveImpedance, "frequency mode"),
            ("group_index", "1", GroupIndex, "frequency mode"),
            ("dispersion", "s/m^2", Dispersion, "frequency mode"),
            ("polarization", "1", Polarization, "frequency mode"),
            ("birefringence", "1", Count > 1 ? Birefringence : null, "frequency"),
            ("coupling_length", "m", Count > 1 ? CouplingLength : null, "frequency mode"),
            ("estimated_error", "1", EstimatedError, "frequency mode"),
            ("absorber_share", "1", AbsorberShare, "frequency mode"),
            ("x", "m", X, "x"),
            ("y", "m", Y, "y"),
            ("z", "m", Z, "z"),
            ("E", "V/m", E, "frequency mode z y x xyz"),
            ("H", "A/m", H, "frequency mode z y x xyz")
        );

    internal bool IsFound(int f, int mode) => Complex.IsFinite(EffectiveIndex[f, mode]);

    internal override IEnumerable<Headline> Headlines()
    {
        int f = Frequency.Length / 2;
        var loss = Loss;
        foreach (int mode in Enumerable.Range(0, Math.Min(Count, MostHeadlined)).Where(mode => IsFound(f, mode)))
        {
            var index = EffectiveIndex[f, mode];
            string detail = $"at {Si.Hertz(Frequency[f])}" + (Travels(f, mode) ? "" : ", under its cut-off");
            detail += Math.Abs(index.Imaginary) > 1e-9 ? Invariant($", loss {loss[f, mode]:G4} dB/m") : "";
            if (GroupIndex.Length > 0 && double.IsFinite(GroupIndex[f, mode]))
            {
                detail += Invariant(
                    $", group index {GroupIndex[f, mode]:G6}, impedance {Impedance[f, mode].Real:G5} ohm"
                );
            }

            yield return new($"mode {mode + 1}, effective index", Math.Round(index.Real, 10) + 0, "", detail)
            {
                Digits = 8,
            };

            // A line's impedance has its own column in a sweep, and its own error bar.
            if (Impedance.Length > 0 && Impedance[f, mode] != WaveImpedance[f, mode])
            {
                yield return new($"mode {mode + 1}, line impedance", Impedance[f, mode].Real, "ohm", "");
            }
        }
    }

    private double Wavenumber(int f) => 2 * Math.PI * Frequency[f] / Physics.C0;

    private double[,] ByMode(Func<int, int, double> value) => Arrays.Of(Frequency.Length, Count, value);

    private bool Travels(int f, int mode) =>
        Math.Abs(EffectiveIndex[f, mode].Real) > Math.Abs(EffectiveIndex[f, mode].Imaginary);

    /// <summary>A mode under its cut-off beats with no other.</summary>
    private double IndexOf(int f, int mode) =>
        mode < Count && Travels(f, mode) ? EffectiveIndex[f, mode].Real : double.NaN;

    private bool IsAlongFirst(int f, int mode) => Polarization.Length > 0 && Polarization[f, mode] > 0.5;

    /// <summary>The first mode of a polarisation from some mode on, or the count if there is none.</summary>
    private int First(int f, int from, bool alongFirst) =>
        Enumerable.Range(from, Count - from).FirstOrDefault(mode => IsAlongFirst(f, mode) == alongFirst, Count);
}
