using static System.FormattableString;

namespace GpuCem.Formats;

/// <summary>The pictures of a scalar field, at its first frequency and its first points.</summary>
internal static class SoundFigures
{
    private const int MostPoints = 3;

    public static IEnumerable<Figure> Of(SoundResult sound)
    {
        var (name, first) = (sound.Name, Si.Hertz(sound.Frequency[0]));

        // A ghost that is to vanish has no field to draw.
        var fields = sound.Fields.Where(each => each.Field.FarField.Cast<Complex>().Any(value => value != 0)).ToList();
        Curve[] Curves(double[] x, Func<SoundField, IEnumerable<double>> values) =>
            [.. fields.Select(each => new Curve(Label(sound, each.Prefix), x, [.. values(each.Field)]))];
        if (sound.Theta.Length > 1)
        {
            IEnumerable<double> Cut(double[,,] table) => sound.Theta.Select((_, i) => Si.Decibels(table[0, i, 0]));
            string title = Invariant($"{name}: cross-section at {first}, φ = {sound.Phi[0]:G4}°");
            yield return new LineFigure(
                name,
                title,
                "θ",
                "°",
                "cross-section",
                "dBsm",
                Curves(sound.Theta, each => Cut(each.CrossSection))
            );
        }

        if (sound.Frequency.Length > 1)
        {
            yield return ResultFigures.AgainstFrequency(
                $"{name}_spectrum",
                Invariant($"{name}: cross-section at θ = {sound.Theta[0]:G4}°, φ = {sound.Phi[0]:G4}°"),
                "cross-section",
                "dBsm",
                Curves(sound.Frequency, each => each.CrossSection.Trace(0, 0).Select(Si.Decibels))
            );
        }

        if (sound.Ghost is { Cost.Length: > 1 } ghost)
        {
            int[] rising = [.. Enumerable.Range(0, ghost.Cost.Length).OrderBy(i => ghost.Cost[i])];
            Curve Level(string label, double[,] table) =>
                new(
                    label,
                    [.. rising.Select(i => Math.Log10(ghost.Cost[i]))],
                    [.. rising.Select(i => 2 * Si.Decibels(table[0, i]))]
                );
            yield return new LineFigure(
                $"{name}_cost",
                $"{name}: mismatch and control at {first}",
                "decimal logarithm of the cost",
                "",
                "level",
                "dB",
                [Level("mismatch over the passive one", ghost.Mismatch), Level("control", ghost.Control)]
            );
        }

        int points = sound.Time.Length > 1 ? Math.Min(MostPoints, sound.Scattered.Signals.GetLength(1)) : 0;
        foreach (int point in Enumerable.Range(0, points))
        {
            var curves = Curves(sound.Time, each => each.Signals.Column(point));
            yield return new LineFigure(
                $"{name}_pulse_{point + 1}",
                $"{name}: point {point + 1}",
                "time",
                "s",
                "scattered field",
                "",
                curves
            );
        }
    }

    private static string Label(SoundResult sound, string prefix) =>
        prefix.Length > 0 ? prefix.TrimEnd('_')
        : sound.Ghost is null ? "scattered"
        : "controlled";
}
