namespace GpuCem.Formats;

/// <summary>The curves of a guide's modes against frequency, and a map of each.</summary>
internal static class ModeFigures
{
    private const int MostMapped = 8;

    /// <summary>ps/(nm·km) in one s/m².</summary>
    private const double FibreUnits = 1e6;

    public static IEnumerable<Figure> Of(ModesResult modes) =>
        (modes.Frequency.Length > 1 ? Curves(modes) : []).Concat(modes.E.Length > 0 ? Maps(modes) : []);

    /// <summary>The length of E or H at a point of the lattice.</summary>
    public static double Magnitude(Complex[,,,,,] field, (int F, int Mode) of, int x, int y, int z) =>
        Math.Sqrt(ComplexVec3.Of(axis => field[of.F, of.Mode, z, y, x, axis]).SquaredLength());

    private static IEnumerable<Figure> Curves(ModesResult modes)
    {
        LineFigure Against(string suffix, string quantity, string unit, Func<int, int, double> value)
        {
            Curve Of(int mode)
            {
                int[] known =
                [
                    .. Enumerable
                        .Range(0, modes.Frequency.Length)
                        .Where(f => double.IsFinite(value(f, mode)))
                        .OrderBy(f => modes.Frequency[f]),
                ];
                return new(
                    $"mode {mode + 1}",
                    Array.ConvertAll(known, f => modes.Frequency[f]),
                    Array.ConvertAll(known, f => value(f, mode))
                );
            }

            var curves = Enumerable.Range(0, modes.Count).Select(Of).Where(curve => curve.X.Length > 0);
            return ResultFigures.AgainstFrequency(
                modes.Name + suffix,
                $"{modes.Name}: {quantity}",
                quantity,
                unit,
                curves
            );
        }

        var (loss, coupling, birefringence) = (modes.Loss, modes.CouplingLength, modes.Birefringence);
        List<LineFigure> figures =
        [
            Against("", "effective index", "", (f, mode) => modes.EffectiveIndex[f, mode].Real),
        ];
        if (modes.EffectiveIndex.Cast<Complex>().Any(index => Math.Abs(index.Imaginary) > 1e-9))
        {
            figures.Add(Against("_loss", "loss", "dB/m", (f, mode) => loss[f, mode]));
        }

        if (modes.GroupIndex.Length > 0)
        {
            figures.Add(Against("_impedance", "impedance", "Ω", (f, mode) => modes.Impedance[f, mode].Real));
            figures.Add(Against("_group_index", "group index", "", (f, mode) => modes.GroupIndex[f, mode]));
            figures.Add(
                Against("_dispersion", "dispersion", "ps/(nm·km)", (f, mode) => FibreUnits * modes.Dispersion[f, mode])
            );
        }

        figures.Add(
            Against("_birefringence", "birefringence", "", (f, mode) => mode == 0 ? birefringence[f] : double.NaN)
        );
        figures.Add(Against("_coupling_length", "coupling length", "m", (f, mode) => coupling[f, mode]));
        return figures.Where(figure => figure.Curves.Count > 0);
    }

    private static IEnumerable<Figure> Maps(ModesResult modes)
    {
        int f = modes.Frequency.Length / 2;
        return Enumerable
            .Range(0, Math.Min(modes.Count, MostMapped))
            .Where(mode => modes.IsFound(f, mode))
            .SelectMany(mode =>
                ResultFigures.Map(
                    $"{modes.Name}_mode{mode + 1}",
                    $"{modes.Name}: |E| of mode {mode + 1} at {Si.Hertz(modes.Frequency[f])}",
                    "V/m",
                    new(modes.X, modes.Y, modes.Z),
                    false,
                    (x, y, z) => Magnitude(modes.E, (f, mode), x, y, z)
                )
            );
    }
}
