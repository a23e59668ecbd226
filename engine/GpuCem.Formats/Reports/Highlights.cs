using System.Globalization;
using GpuCem.Analysis;
using static System.FormattableString;

namespace GpuCem.Formats;

/// <summary>One of the few numbers that a user came for.</summary>
/// <param name="Label">What it is. It stays the same from run to run, so that it can head a column.</param>
/// <param name="Detail">Where it occurs, if that matters.</param>
public sealed record Highlight(string Label, double Value, string Unit, string Detail = "")
{
    /// <summary>The value with its unit and detail.</summary>
    public string Text =>
        (
            Unit is "Hz" ? Si.Format(Value, Unit, 6)
            : Unit is "s" or "V" or "A" or "V/m" or "W" or "W/kg" or "ohm" && Math.Abs(Value) is > 1e-15 and < 1e15
                ? Si.Format(Value, Unit)
            : Unit.StartsWith("dB", StringComparison.Ordinal) ? Invariant($"{Math.Round(Value, 2) + 0:F2} {Unit}")
            : $"{Value.ToString($"G{Digits}", System.Globalization.CultureInfo.InvariantCulture)} {Unit}".TrimEnd()
        ) + (Detail.Length > 0 ? " " + Detail : "");

    /// <inheritdoc cref="Headline.Digits"/>
    internal int Digits { get; init; } = 4;
}

/// <summary>Picks the headline numbers of a run, for the terminal, the report and the table of a sweep.</summary>
public static class Highlights
{
    internal const int MostOfAKind = 24;
    private const int MostModes = 10;
    private const int MostPorts = 4;

    /// <summary>The highlights of every result, the ports' first.</summary>
    public static IReadOnlyList<Highlight> Of(Results results) =>
        [
            .. results
                .Items.OrderBy(item => item is not NetworkResult)
                .SelectMany(item =>
                    item is FarFieldResult far && results.Items.Any(other => other is FeedResult)
                        ? Gain(far).Concat(Of(far))
                        : Of(item)
                ),
        ];

    /// <summary>The results that a page or a terminal has room for, the ports' first.</summary>
    internal static List<Result> Shown(Results results)
    {
        var chosen = results
            .Items.GroupBy(item => item.GetType())
            .SelectMany(kind => kind.Take(MostOfAKind))
            .ToHashSet(ReferenceEqualityComparer.Instance);
        return [.. results.Items.Where(chosen.Contains).OrderBy(item => item is not NetworkResult)];
    }

    /// <summary>Whether two ports pass clearly more one way than the other, as those of an isolator do.</summary>
    internal static bool DiffersEachWay(NetworkResult network, int first, int second)
    {
        const double Clearly = 0.05;
        return network
            .S.Trace(first, second)
            .Zip(network.S.Trace(second, first))
            .Any(pair => Math.Abs(pair.First.Magnitude - pair.Second.Magnitude) > Clearly);
    }

    internal static IEnumerable<Highlight> Modes(ResonanceResult modes) =>
        modes.Frequency.Select(
            (frequency, i) =>
                new Highlight(
                    $"{modes.Name}: mode {i + 1}",
                    frequency,
                    "Hz",
                    double.IsFinite(modes.Q[i]) ? Invariant($"with Q = {modes.Q[i]:G5}") : "with no measurable loss"
                )
        );

    private static IEnumerable<Highlight> Of(Result result) =>
        result switch
        {
            NetworkResult network => Network(network),
            FeedResult feeds => Feeds(feeds),
            ResonanceResult modes => Modes(modes).Take(MostModes),
            FarFieldResult { Frequency.Length: > 0 } far => FarField(far),
            MonostaticResult radar =>
            [
                Pattern(
                    $"{radar.Name}: peak monostatic RCS θθ",
                    radar.ThetaTheta,
                    "dBsm",
                    radar.Frequency,
                    radar.Theta,
                    radar.Phi
                ),
                Pattern(
                    $"{radar.Name}: peak monostatic RCS φφ",
                    radar.PhiPhi,
                    "dBsm",
                    radar.Frequency,
                    radar.Theta,
                    radar.Phi
                ),
            ],
            _ => result
                .Headlines()
                .Select(line => new Highlight($"{result.Name}: {line.Label}", line.Value, line.Unit, line.Detail)
                {
                    Digits = line.Digits,
                }),
        };

    private static IEnumerable<Highlight> Network(NetworkResult network)
    {
        int ports = Math.Min(MostPorts, network.ReferenceImpedance.Length);
        double[] Decibels(int port) =>
            [.. network.S.Trace(port, 0).Select(value => Si.Decibels(value.Magnitude * value.Magnitude))];
        double[] match = Decibels(0);
        int best = Array.IndexOf(match, match.Min());
        var impedance = network.ReferenceImpedance[0] * (1 + network.S[best, 0, 0]) / (1 - network.S[best, 0, 0]);
        yield return new("best match of port 1", network.Frequency[best], "Hz");
        yield return new(
            "|S11| there",
            match[best],
            "dB",
            string.Create(
                CultureInfo.InvariantCulture,
                $"(input impedance {impedance.Real:F1} "
                    + $"{(impedance.Imaginary < 0 ? '−' : '+')} j{Math.Abs(impedance.Imaginary):F1} Ω)"
            )
        );
        for (int port = 1; port < ports; port++)
        {
            yield return new($"|S{port + 1}1| there", Decibels(port)[best], "dB");
            if (DiffersEachWay(network, 0, port))
            {
                yield return new(
                    $"|S1{port + 1}| there",
                    Si.Decibels(Math.Pow(network.S[best, 0, port].Magnitude, 2)),
                    "dB"
                );
            }
        }

        if (network.LineImpedance is { } line && line[network.Frequency.Length / 2, 0] != 0)
        {
            int middle = network.Frequency.Length / 2;
            yield return new(
                "line impedance of port 1",
                line[middle, 0].Real,
                "ohm",
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"with εeff = {network.EffectivePermittivity![middle, 0]:F4} at "
                        + $"{Si.Hertz(network.Frequency[middle])}"
                )
            );
            if (network.DifferentialImpedance?[middle, 0].Real is > 0 and var differential)
            {
                yield return new(
                    "differential impedance of its pair",
                    differential,
                    "ohm",
                    Invariant($"(odd mode {network.OddImpedance![middle, 0].Real:F2} Ω)")
                );
                yield return new(
                    "common impedance of its pair",
                    network.CommonImpedance![middle, 0].Real,
                    "ohm",
                    Invariant($"(even mode {network.EvenImpedance![middle, 0].Real:F2} Ω)")
                );
            }
        }
    }

    /// <summary>Each feed where the first one is best matched.</summary>
    private static IEnumerable<Highlight> Feeds(FeedResult feeds)
    {
        var (swr, impedance) = (feeds.Swr, feeds.Impedance);
        int best = swr.Column(0).Index().MinBy(entry => entry.Item).Index;
        return Enumerable
            .Range(0, Math.Min(MostPorts, swr.GetLength(1)))
            .Select(feed => new Highlight(
                $"{feeds.Name}: SWR of feed {feed + 1}",
                swr[best, feed],
                "",
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"at {Si.Hertz(feeds.Frequency[best])} ({impedance[best, feed].Real:F2} "
                        + $"{(impedance[best, feed].Imaginary < 0 ? '−' : '+')} "
                        + $"j{Math.Abs(impedance[best, feed].Imaginary):F2} Ω)"
                )
            ));
    }

    /// <summary>The gain and efficiency of a wire antenna, at the frequency of its highest gain.</summary>
    private static IEnumerable<Highlight> Gain(FarFieldResult far)
    {
        if (far is { Gain: { Length: > 0 } gain, Efficiency: { } efficiency })
        {
            int best =
                Arrays.Reals(gain).Index().MaxBy(entry => entry.Item).Index / (far.Theta.Length * far.Phi.Length);
            yield return Pattern($"{far.Name}: peak gain", gain, "dBi", far.Frequency, far.Theta, far.Phi);
            yield return new($"{far.Name}: efficiency there", 100 * efficiency[best], "%");
        }
    }

    private static IEnumerable<Highlight> FarField(FarFieldResult far)
    {
        foreach (
            var (label, table, unit) in new[]
            {
                ("RCS", far.Rcs, "dBsm"),
                ("directivity", far.Directivity, "dBi"),
                ("realised gain", far.RealizedGain, "dBi"),
            }
        )
        {
            if (table is not null)
            {
                yield return Pattern($"{far.Name}: peak {label}", table, unit, far.Frequency, far.Theta, far.Phi);
            }
        }

        int f = Beam.Strongest(far);
        foreach (var line in Beam.Of(far, f).Headlines(far.Frequency[f]))
        {
            yield return new($"{far.Name}: {line.Label}", line.Value, line.Unit, line.Detail);
        }
    }

    private static Highlight Pattern(
        string label,
        double[,,] table,
        string unit,
        double[] frequency,
        double[] theta,
        double[] phi
    )
    {
        var (index, peak) = Arrays.Reals(table).Index().MaxBy(entry => Math.Abs(entry.Item));
        var (row, column) = Math.DivRem(index, phi.Length);
        var (f, i) = Math.DivRem(row, theta.Length);
        string place = Invariant($"at {Si.Hertz(frequency[f])}, θ = {theta[i]:G4}°, φ = {phi[column]:G4}°");
        return new(label, Si.Decibels(peak), unit, place);
    }
}
