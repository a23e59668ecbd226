using GpuCem.Analysis;
using static System.FormattableString;

namespace GpuCem.Formats;

/// <summary>
/// Chooses the pictures that show each kind of result. The first line figure of a result is the one that sweeps
/// overlay.
/// </summary>
internal static class ResultFigures
{
    /// <summary>Of many frequencies or ports, this many get a picture or a curve each.</summary>
    private const int MostShown = 4;

    public static IEnumerable<Figure> Of(Result result) =>
        result switch
        {
            NetworkResult network => Network(network),
            NetworkResponse response => NetworkFigures.Of(response),
            NetworkChecks checks => NetworkFigures.Of(checks),
            StepResponse step => NetworkFigures.Of(step),
            ModesResult modes => ModeFigures.Of(modes),
            ProbeResult probe => Probe(probe),
            ScanResult traces => ScanFigures.Of(traces),
            InversionResult inversion => InversionFigures.Of(inversion),
            FarFieldResult far => FarField(far),
            PatternAnalysis pattern => [.. FarField(pattern.Field), .. AntennaFigures.Components(pattern.Field)],
            DrivenArray array => AntennaFigures.Of(array),
            ArrayScan scan => AntennaFigures.Of(scan),
            PolarimetricRcs rcs => RadarFigures.Of(rcs),
            RangeProfiles profiles => RadarFigures.Of(profiles),
            IsarImage image => RadarFigures.Of(image),
            Clutter clutter => RadarFigures.Of(clutter),
            AdaptedBeam beam => AntennaFigures.Of(beam),
            DirectionEstimate estimate => AntennaFigures.Of(estimate),
            MonostaticResult radar => Cuts(
                radar.Name,
                "monostatic RCS",
                "dBsm",
                radar.Frequency,
                radar.Theta,
                radar.Phi,
                [("θθ", radar.ThetaTheta), ("φφ", radar.PhiPhi)],
                polar: false
            ),
            FieldResult field => Spread(field.Frequency.Length)
                .SelectMany(f =>
                    Map(
                        $"{field.Name}_{f + 1}",
                        $"{field.Name}: |E| at {Si.Hertz(field.Frequency[f])}",
                        "V/m",
                        new(field.X, field.Y, field.Z),
                        false,
                        (x, y, z) => Math.Sqrt(ComplexVec3.Of(c => field.E[f, z, y, x, c]).SquaredLength())
                    )
                ),
            RawFieldResult raw => Spread(raw.Frequency.Length).SelectMany(f => Strongest(raw, f)),
            SarResult sar => Spread(sar.Frequency.Length)
                .SelectMany(f =>
                    Map(
                        $"{sar.Name}_{f + 1}",
                        $"{sar.Name}: SAR at {Si.Hertz(sar.Frequency[f])}",
                        "W/kg",
                        new(sar.X, sar.Y, sar.Z),
                        true,
                        (x, y, z) => sar.Local[f, z, y, x]
                    )
                ),
            DecayResult decay =>
            [
                new LineFigure(
                    decay.Name,
                    "Energy in the domain",
                    "time",
                    "s",
                    "energy against its peak",
                    "dB",
                    [new("energy", decay.Time, decay.Decibels)]
                ),
            ],
            SoundResult sound => SoundFigures.Of(sound),
            AdaptationResult history => AdaptationFigures.Of(history),
            ResonanceResult or WaveformResult => [],
            _ => Tables(result),
        };

    private static double[] Decibels(IEnumerable<Complex> amplitudes) =>
        [.. amplitudes.Select(value => 2 * Si.Decibels(value.Magnitude))];

    internal static LineFigure AgainstFrequency(
        string name,
        string title,
        string quantity,
        string unit,
        IEnumerable<Curve> curves
    ) => new(name, title, "frequency", "Hz", quantity, unit, [.. curves]);

    private static IEnumerable<int> Spread(int count) =>
        Spacing.Linear(0, count - 1, Math.Min(count, MostShown)).Select(place => (int)Math.Round(place));

    private static IEnumerable<Figure> Network(NetworkResult network)
    {
        int ports = network.ReferenceImpedance.Length;
        var entries = Enumerable
            .Range(0, ports)
            .SelectMany(j => Enumerable.Range(0, ports).Select(i => (i, j)))
            .Where(entry => entry.i >= entry.j || Highlights.DiffersEachWay(network, entry.i, entry.j))
            .Take(10);
        yield return AgainstFrequency(
            "s_parameters",
            "S-parameters",
            "|S|",
            "dB",
            entries.Select(entry => new Curve(
                $"S{entry.i + 1}{(ports > 9 ? "," : "")}{entry.j + 1}",
                network.Frequency,
                Decibels(network.S.Trace(entry.i, entry.j))
            ))
        ) with
        {
            IsInTable = true,
        };
        yield return new SmithFigure(
            "smith_chart",
            Invariant($"Smith chart (port 1 is {network.ReferenceImpedance[0]:G4} Ω)"),
            network.Frequency,
            [
                .. Enumerable
                    .Range(0, Math.Min(ports, MostShown))
                    .Select(i => ($"S{i + 1}{i + 1}", network.S.Trace(i, i))),
            ]
        );
        if (ports == 1)
        {
            var impedance = network.Z.Trace(0, 0);
            yield return AgainstFrequency(
                "impedance",
                "Input impedance",
                "impedance",
                "Ω",
                [
                    new("resistance", network.Frequency, [.. impedance.Select(z => z.Real)]),
                    new("reactance", network.Frequency, [.. impedance.Select(z => z.Imaginary)]),
                ]
            );
        }
    }

    private static IEnumerable<Figure> Probe(ProbeResult probe)
    {
        // The strongest component comes first.
        IEnumerable<Curve> Components(double[] x, Func<int, double[]> values) =>
            Enumerable
                .Range(0, 3)
                .Select(axis => new Curve($"E{Si.AxisName(axis)}", x, values(axis)))
                .OrderByDescending(curve => curve.Y.Max(Math.Abs));
        if (probe.Time.Length > 0)
        {
            yield return new LineFigure(
                probe.Name,
                $"{probe.Name}: E",
                "time",
                "s",
                "E",
                "V/m",
                [.. Components(probe.Time, probe.E.Column)]
            );
        }

        if (probe.Frequency.Length > 0)
        {
            yield return AgainstFrequency(
                $"{probe.Name}_spectrum",
                $"{probe.Name}: spectrum",
                "|E|",
                "V/m",
                Components(probe.Frequency, axis => [.. probe.ESpectrum.Column(axis).Select(value => value.Magnitude)])
            );
        }

        if (probe.Shielding is { Length: > 0 } shielding)
        {
            yield return AgainstFrequency(
                $"{probe.Name}_shielding",
                $"{probe.Name}: shielding effectiveness",
                "incident over total",
                "dB",
                [new("electric", probe.Frequency, shielding), new("magnetic", probe.Frequency, probe.MagneticShielding)]
            );
        }
    }

    private static List<Figure> FarField(FarFieldResult far)
    {
        var (quantity, unit, table) = far.Rcs is not null
            ? ("bistatic RCS", "dBsm", far.Rcs)
            : ("gain", "dBi", far.Gain ?? far.Directivity);
        var figures = table is { Length: > 0 }
            ? Cuts(far.Name, quantity, unit, far.Frequency, far.Theta, far.Phi, [("", table)], polar: far.Rcs is null)
                .ToList()
            : [];
        if (far is { Rcs: null, AxialRatio: { } ratio, Frequency.Length: > MostShown } && ratio.Trace(0, 0).Min() < 10)
        {
            figures.Add(
                AgainstFrequency(
                    $"{far.Name}_axial_ratio",
                    Invariant($"{far.Name}: axial ratio at θ = {far.Theta[0]:G4}°, φ = {far.Phi[0]:G4}°"),
                    "axial ratio",
                    "dB",
                    [new("", far.Frequency, Decibels(ratio.Trace(0, 0).Select(value => (Complex)value)))]
                )
            );
        }

        if (far is { Time: { } time, EThetaInTime: { } alongTheta, EPhiInTime: { } alongPhi })
        {
            figures.Add(
                new LineFigure(
                    $"{far.Name}_time",
                    Invariant($"{far.Name}: far field at θ = {far.Theta[0]:G4}°, φ = {far.Phi[0]:G4}°"),
                    "t − r/c",
                    "s",
                    "r·E",
                    "V",
                    [new("Eθ", time, alongTheta.Trace(0, 0)), new("Eφ", time, alongPhi.Trace(0, 0))]
                )
            );
        }

        return figures;
    }

    /// <summary>Cuts along the longer list of angles at a few frequencies, and the peak against frequency.</summary>
    internal static IEnumerable<Figure> Cuts(
        string name,
        string quantity,
        string unit,
        double[] frequency,
        double[] theta,
        double[] phi,
        (string Label, double[,,] Table)[] tables,
        bool polar
    )
    {
        bool alongTheta = theta.Length >= phi.Length || theta.Length > 8;
        var (angles, others) = alongTheta ? (theta, phi) : (phi, theta);
        int Find(double angle) =>
            Array.FindIndex(others, other => Math.Abs(Math.IEEERemainder(other - angle, 360)) < 1e-6);
        int[] cuts =
        [
            .. (
                others.Length > MostShown && Find(0) >= 0 && Find(90) >= 0 ? [Find(0), Find(90)] : Spread(others.Length)
            ),
        ];
        foreach (int f in angles.Length > 2 ? Spread(frequency.Length) : [])
        {
            Curve Cut(string label, double[,,] table, int j) =>
                new(
                    Invariant($"{label} {(alongTheta ? 'φ' : 'θ')} = {others[j]:G4}°").Trim(),
                    angles,
                    [.. angles.Select((_, i) => Si.Decibels(alongTheta ? table[f, i, j] : table[f, j, i]))]
                );

            // On a polar chart, the half-plane opposite to a cut completes it on the left.
            int Opposite(int j) => polar && alongTheta && theta.Min() >= 0 ? Find(others[j] + 180) : -1;
            Curve Whole(Curve right, Curve left) =>
                right with
                {
                    X = [.. left.X.Reverse().Select(angle => -angle), .. right.X],
                    Y = [.. left.Y.Reverse(), .. right.Y],
                };
            Curve[] curves =
            [
                .. tables.SelectMany(table =>
                    cuts.Where(j => !cuts.Any(earlier => earlier < j && Opposite(earlier) == j))
                        .Select(j =>
                            Opposite(j) < 0
                                ? Cut(table.Label, table.Table, j)
                                : Whole(Cut(table.Label, table.Table, j), Cut(table.Label, table.Table, Opposite(j)))
                        )
                ),
            ];
            var (file, title, angle) = (
                $"{name}_{f + 1}",
                $"{name}: {quantity} at {Si.Hertz(frequency[f])}",
                alongTheta ? "θ" : "φ"
            );
            yield return polar
                ? new PolarFigure(file, $"{title}, against {angle}", unit, curves)
                : new LineFigure(
                    file,
                    curves.Length == 1 ? $"{title}, {curves[0].Label}" : title,
                    angle,
                    "°",
                    quantity,
                    unit,
                    curves
                )
                {
                    IsInTable = true,
                };
        }

        if (frequency.Length > MostShown || angles.Length <= 2 && frequency.Length > 1)
        {
            var peaks = AgainstFrequency(
                $"{name}_peak",
                $"{name}: {(theta.Length * phi.Length > 1 ? "peak " : "")}{quantity}",
                quantity,
                unit,
                tables.Select(table => new Curve(
                    table.Label,
                    frequency,
                    [
                        .. frequency.Select(
                            (_, f) =>
                                Si.Decibels(
                                    Arrays
                                        .Reals(table.Table)
                                        .Skip(f * theta.Length * phi.Length)
                                        .Take(theta.Length * phi.Length)
                                        .Max()
                                )
                        ),
                    ]
                ))
            );
            yield return peaks with
            {
                IsInTable = theta.Length * phi.Length == 1,
            };
        }
    }

    /// <summary>Raw components share no points, so the strongest one of E is shown.</summary>
    internal static RawComponent StrongestOf(RawFieldResult raw, int f)
    {
        double Energy(RawComponent component)
        {
            int length = component.Phasors.Length / raw.Frequency.Length;
            double sum = 0;
            foreach (var value in Arrays.Flat<Complex>(component.Phasors).Slice(f * length, length))
            {
                sum += value.Real * value.Real + value.Imaginary * value.Imaginary;
            }

            return sum;
        }

        return raw.Components.Take(3).MaxBy(Energy)!;
    }

    private static IEnumerable<Figure> Strongest(RawFieldResult raw, int f)
    {
        var (name, phasors, _) = StrongestOf(raw, f);
        string title = $"{raw.Name}: |{name}| at {Si.Hertz(raw.Frequency[f])}";
        return Map($"{raw.Name}_{f + 1}", title, "V/m", raw.Mesh.Of(name), false, (x, y, z) =>
            phasors[f, z, y, x].Magnitude
        );
    }

    /// <summary>A map of a plane through a lattice, or a curve if the lattice is a line.</summary>
    internal static IEnumerable<Figure> Map(
        string name,
        string title,
        string unit,
        LatticeMesh mesh,
        bool isPower,
        Func<int, int, int, double> magnitude
    )
    {
        double At(int place) =>
            magnitude(
                place % mesh.X.Length,
                place / mesh.X.Length % mesh.Y.Length,
                place / mesh.X.Length / mesh.Y.Length
            );
        if (Raster.Of(mesh) is { } raster)
        {
            float[] pixels = raster.Paint(mesh.X.Length * mesh.Y.Length * mesh.Z.Length, place => (float)At(place));
            yield return new MapFigure(
                name,
                $"{title}, {MapFigure.Place(raster)}",
                $"dB below {Si.Format(pixels.Max(), unit, 3)}",
                raster,
                pixels,
                pixels.Max(),
                isPower
            );
        }
        else if (
            new[] { mesh.X, mesh.Y, mesh.Z }.Index().FirstOrDefault(axis => axis.Item.Length > 1) is
            (var axis, { } line)
        )
        {
            yield return new LineFigure(
                name,
                title,
                Si.AxisName(axis),
                "m",
                isPower ? "SAR" : "|E|",
                unit,
                [new("", line, [.. line.Select((_, place) => At(place))])]
            );
        }
    }

    /// <summary>For any other result, its real columns against their axis, with those of one unit together.</summary>
    private static IEnumerable<Figure> Tables(Result result)
    {
        var tables = result.Datasets().ToDictionary(table => table.Name);
        bool IsCurve(Dataset table) =>
            table is { Values.Length: > 1, Axes: [var axis], Name: not "imbalance" }
            && axis != table.Name
            && tables.ContainsKey(axis);
        static string Shown(string units) =>
            units switch
            {
                "degrees" => "°",
                "1" => "",
                _ => units,
            };
        static string Label(Dataset table) =>
            table.Values is Complex[] ? $"|{table.Name.Replace('_', ' ')}|" : table.Name.Replace('_', ' ');
        static double[] Values(Dataset table) =>
            table.Values is Complex[] phasors ? Array.ConvertAll(phasors, Complex.Abs) : (double[])table.Values;
        LineFigure Figure(IGrouping<(Dataset Axis, string Units, bool IsPhasor), Dataset> group, int index) =>
            new(
                index == 0 ? result.Name : $"{result.Name}_{index + 1}",
                result.Name,
                group.Key.Axis.Name,
                Shown(group.Key.Axis.Units),
                group.Key.Units == "W" ? "power" : string.Join(", ", group.Select(Label)),
                Shown(group.Key.Units),
                [.. group.Select(table => new Curve(Label(table), (double[])group.Key.Axis.Values, Values(table)))]
            );

        // Real tables come first, since a sweep overlays the first figure.
        var curves = tables.Values.Where(IsCurve).OrderBy(table => table.Values is Complex[]);
        return curves
            .GroupBy(table => (Axis: tables[table.Axes[0]], table.Units, IsPhasor: table.Values is Complex[]))
            .Select(Figure);
    }
}
