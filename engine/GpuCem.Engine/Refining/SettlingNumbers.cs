using System.Numerics;
using GpuCem.Analysis;
using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>A headline number on the finest mesh so far, and how far to trust it.</summary>
/// <param name="Bar">Half the width of its error bar, in its unit. It is infinite if it is not converging.</param>
/// <param name="Order">The order of convergence that it shows, if any.</param>
/// <param name="HasSettled">Whether the bar is within the tolerance.</param>
public sealed record SettlingNumber(
    string Label,
    string Unit,
    double Value,
    double Extrapolated,
    double Bar,
    double? Order,
    bool HasSettled
)
{
    /// <summary>
    /// Whether it is a best match that lies at the band's edge. That is no resonance, so it has no bar, and no mesh
    /// settles it.
    /// </summary>
    public bool IsAtBandEdge { get; init; }
}

/// <summary>Follows the headline numbers of a case from mesh to mesh.</summary>
internal static class SettlingNumbers
{
    /// <summary>Changes below this share of the tolerance need show no trend.</summary>
    private const double NoiseShare = 0.2;

    /// <summary>The detail that marks a best match with no dip round it.</summary>
    private const string AtBandEdge = "at the band's edge";

    /// <summary>
    /// The headlines of a run. The best match is placed between the port's frequencies, or else it would stand still.
    /// </summary>
    public static List<Highlight> Of(Results results)
    {
        List<Highlight> all = [.. Highlights.Of(results)];
        if (results.Network is { Frequency.Length: > 2 } network && all is [{ Unit: "Hz" } best, var match, ..])
        {
            int f = Array.IndexOf(network.Frequency, best.Value);
            int middle = Math.Clamp(f, 1, network.Frequency.Length - 2);
            double[] near = network.Frequency[(middle - 1)..(middle + 2)];
            Complex S(double frequency) =>
                Lagrange
                    .Weights(near, frequency)
                    .Select((weight, i) => weight * network.S[middle - 1 + i, 0, 0])
                    .Aggregate(Complex.Add);
            double at = Spacing.Linear(near[0], near[2], 20_001).MinBy(frequency => S(frequency).Magnitude);
            (all[0], all[1]) = (best with { Value = at }, match with { Value = 20 * Math.Log10(S(at).Magnitude) });
        }

        if (results.Network is { Frequency: var band } && all is [{ Unit: "Hz", Value: var hertz }, ..])
        {
            const double Rounding = 1e-12;
            bool isInside = hertz > band.Min() * (1 + Rounding) && hertz < band.Max() * (1 - Rounding);
            all[0] = all[0] with { Detail = isInside ? "" : AtBandEdge };
        }

        // A null of an S-parameter has no bar in decibels.
        return all.ConvertAll(each =>
            IsScattering(each) ? each with { Value = Math.Pow(10, each.Value / 20), Unit = "" } : each
        );
    }

    /// <summary>Each number of the last mesh whose label holds one of some words, or all if none is given.</summary>
    public static List<SettlingNumber> Estimate(IReadOnlyList<MeshRecord> meshes, ConvergenceGoal goal) =>
        [
            .. from number in meshes[^1].Numbers.DistinctBy(number => number.Label)
            where
                goal.Only.Count == 0
                || goal.Only.Any(word => number.Label.Contains(word, StringComparison.OrdinalIgnoreCase))
            select Estimate(number, meshes, goal.Tolerance),
        ];

    /// <summary>Whether finer meshes are of no more use. Three are tried, since a dip may move into the band.</summary>
    public static bool AreFinal(List<SettlingNumber> numbers, int meshes) =>
        numbers.Count > 0 && numbers.TrueForAll(number => number.HasSettled || number.IsAtBandEdge && meshes >= 3);

    private static SettlingNumber Estimate(Highlight number, IReadOnlyList<MeshRecord> meshes, double tolerance)
    {
        // Decibels converge as the amplitudes that they stand for.
        bool isLevel = number.Unit.StartsWith("dB", StringComparison.Ordinal);
        double Linear(double value) => isLevel ? Math.Pow(10, value / 20) : value;
        double Shown(double value) => isLevel ? 20 * Math.Log10(Math.Max(value, 1e-15)) : value;
        bool Counts(Highlight each) => each.Label == number.Label && each.Detail != AtBandEdge;
        double[] values = [.. meshes.Select(mesh => Linear(mesh.Numbers.FirstOrDefault(Counts)?.Value ?? double.NaN))];
        double allowed = tolerance * Scale(number, values[^1]);
        var estimate = ErrorEstimate.Of([.. meshes.Select(mesh => mesh.Refine)], values, NoiseShare * allowed);
        double bar = isLevel ? number.Value - Shown(values[^1] - estimate.Bar) : estimate.Bar;
        return new(
            number.Label,
            number.Unit,
            number.Value,
            Shown(IsScattering(number) ? Math.Max(0, estimate.Extrapolated) : estimate.Extrapolated),
            double.IsFinite(estimate.Bar) ? Math.Max(0, bar) : estimate.Bar,
            estimate.Order,
            estimate.Bar <= allowed
        )
        {
            IsAtBandEdge = number.Detail == AtBandEdge,
        };
    }

    /// <summary>What the tolerance is a share of. Some numbers have a natural scale, and may be zero.</summary>
    private static double Scale(Highlight number, double linear) =>
        IsScattering(number) ? 1
        : number.Unit == "%" ? 100
        : number.Unit is "°" or "degrees" ? 90
        : Math.Abs(linear);

    private static bool IsScattering(Highlight number) => number.Label.StartsWith("|S", StringComparison.Ordinal);
}
