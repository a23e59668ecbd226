namespace GpuCem.Solvers.Fem;

/// <summary>The numbers of one pass that must settle.</summary>
/// <param name="S">The S-parameters as [frequency][entry].</param>
/// <param name="Spectra">The complex frequencies of the resonances, and those at each point of a band diagram.</param>
internal sealed record PassValues(Complex[][] S, Complex[][] Spectra)
{
    public static PassValues Of(Results results)
    {
        static Complex[] Spectrum(IEnumerable<double> frequencies, IEnumerable<double> qualities) =>
            [
                .. frequencies
                    .Zip(qualities, (f, q) => new Complex(f, f / (2 * q)))
                    .Where(mode => double.IsFinite(mode.Real)),
            ];
        var resonances = results.Items.OfType<ResonanceResult>().Select(modes => Spectrum(modes.Frequency, modes.Q));
        var bands =
            from diagram in results.Items.OfType<BandResult>()
            let count = diagram.Frequency.GetLength(1)
            from point in diagram.Frequency.Cast<double>().Zip(diagram.Q.Cast<double>()).Chunk(Math.Max(1, count))
            select Spectrum(point.Select(mode => mode.First), point.Select(mode => mode.Second));
        return new(
            results.Network is { } network
                ? [.. network.S.Cast<Complex>().Chunk(network.S.Length / network.Frequency.Length)]
                : [],
            [.. resonances, .. bands]
        );
    }

    public static PassValues Keep(Archive archive, PassValues? values)
    {
        Complex[][] Rows(Complex[][]? rows) =>
            [.. Enumerable.Range(0, archive.Value(rows?.Length ?? 0)).Select(row => archive.Array(rows?[row]))];
        return new(Rows(values?.S), Rows(values?.Spectra));
    }

    /// <summary>The lowest frequency of the first spectrum, or NaN.</summary>
    public double LowestMode => Spectra is [[var lowest, ..], ..] ? lowest.Real : double.NaN;

    /// <summary>The largest change of an S-parameter, or relative change of a mode, since another pass.</summary>
    public double ChangeSince(PassValues before) =>
        ChangesOfS(before).Concat(Spectra.Zip(before.Spectra, Change)).DefaultIfEmpty().Max();

    /// <summary>The largest change of an S-parameter at each frequency.</summary>
    public IEnumerable<double> ChangesOfS(PassValues before) =>
        S.Zip(before.S, (now, then) => now.Zip(then, (a, b) => (a - b).Magnitude).Max());

    /// <summary>
    /// Whether a mode has entered the band since another pass, and so has nothing to be compared with.
    /// </summary>
    public bool HasNewMode(PassValues before) =>
        Spectra.Sum(modes => modes.Length) > before.Spectra.Sum(modes => modes.Length);

    /// <summary>Modes may have crossed the ends of the band, so the shorter list is laid where it fits best.</summary>
    private static double Change(Complex[] first, Complex[] second)
    {
        var (shorter, longer) = first.Length <= second.Length ? (first, second) : (second, first);
        return Enumerable
            .Range(0, longer.Length - shorter.Length + 1)
            .Min(skipped =>
                shorter.Zip(longer[skipped..], (a, b) => (a - b).Magnitude / a.Real).DefaultIfEmpty().Max()
            );
    }
}
