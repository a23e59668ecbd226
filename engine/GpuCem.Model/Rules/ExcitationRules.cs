namespace GpuCem.Model;

/// <summary>Checks sources, ports and lumped elements.</summary>
internal static class ExcitationRules
{
    public static void Check(Problem problem, Findings findings)
    {
        foreach (var (index, source) in problem.Sources.Index())
        {
            CheckSource(problem, source, $"Source {index + 1}", findings);
        }

        foreach (var (index, port) in problem.Ports.Index())
        {
            CheckPort(problem, port, $"Port {index + 1}", findings);
        }

        bool? hasWires = null;
        foreach (var (index, element) in problem.Elements.Index())
        {
            string name = $"Element {index + 1}";

            // At one frequency a negative inductance or capacitance is only a reactance, and decks use it as one.
            bool isPhasor =
                problem.Solver.Method.ToLowerInvariant() is "mom" or "wires"
                && (hasWires ??= problem.Objects.Any(body => body.Shape is Wire));
            double? Size(double? value, bool maySign) => maySign && value < 0 ? -value : value;
            double?[] parts =
            [
                element.Resistance,
                Size(element.Inductance, isPhasor),
                Size(element.Capacitance, isPhasor),
                Size(element.Reactance, true),
            ];
            double[] values = [.. parts.OfType<double>()];
            findings.Require(
                element.Circuit is not null || values.Length > 0 && values.All(ProblemRules.IsPositive),
                element.Origin,
                $"{name} needs a resistance, an inductance or a capacitance, each above zero. "
                    + "Leave out the parts that it lacks."
            );
            RequireGap(problem, element, element.Gap, name, findings);
            ProblemRules.RequireInside(problem, element.Region, element.Where("from"), name, findings);
        }

        CircuitRules.Check(problem, findings);
        WireRules.Check(problem, findings);
    }

    private static void CheckSource(Problem problem, Source source, string name, Findings findings)
    {
        findings.Require(
            ProblemRules.IsPositive(Math.Abs(source.Amplitude)),
            source.Where("amplitude"),
            $"{name} needs an amplitude other than zero."
        );
        CheckWaveform(source.Waveform, source.Where("waveform"), findings);
        switch (source)
        {
            case Dipole dipole:
                findings.Require(
                    ProblemRules.IsPositive(dipole.Direction.Length),
                    source.Where("direction"),
                    $"{name} needs a direction other than [0, 0, 0]."
                );
                ProblemRules.RequireInside(problem, new(dipole.At, dipole.At), source.Where("at"), name, findings);
                break;
            case WireFeed feed:
                findings.Require(
                    ProblemRules.IsPositive((feed.To - feed.From).Length) && double.IsFinite(feed.Phase),
                    source.Where("to"),
                    $"{name}: from and to must be different points, and the phase finite."
                );
                break;
            case PlaneWave wave:
                RequireTransverse(wave, wave.Direction, wave.Polarization, name, findings);
                break;
            case GaussianBeam beam:
                RequireTransverse(beam, beam.Direction, beam.Polarization, name, findings);
                findings.Require(
                    ProblemRules.IsPositive(beam.Waist) && beam.Focus.IsFinite,
                    source.Where("waist"),
                    $"{name} needs a waist above zero, and a finite focus."
                );
                break;
        }
    }

    private static void RequireTransverse(Source wave, Vec3 direction, Vec3 field, string name, Findings findings) =>
        findings.Require(
            Math.Abs(direction.Normalized().Dot(field.Normalized())) < 1e-2,
            wave.Where("polarization"),
            $"{name}: polarization must be at right angles to direction, and neither may be zero."
        );

    private static void CheckPort(Problem problem, Port port, string name, Findings findings)
    {
        CheckWaveform(port.Waveform, port.Where("waveform"), findings);
        ProblemRules.RequireInside(problem, port.Region, port.Where("from"), name, findings);
        double impedance = (port as LumpedPort)?.Impedance ?? (port as ModePort)?.Impedance ?? 1;
        findings.Require(
            ProblemRules.IsPositive(impedance),
            port.Where("impedance"),
            $"{name} needs an impedance above zero."
        );
        switch (port)
        {
            case LumpedPort lumped:
                RequireGap(problem, port, lumped.Gap, name, findings);
                break;
            case ModePort mode:
                findings.Require(
                    mode.Direction.AlignedAxis() is >= 0 and int axis && port.Region.FlatAxes().SequenceEqual([axis]),
                    port.Where("direction"),
                    $"{name}: from and to must be corners of a rectangle across the line, "
                        + "and direction the axis that the wave enters along, such as \"z\" or \"-z\"."
                );
                findings.Require(
                    mode.Mode is >= 1 and <= 20,
                    port.Where("mode"),
                    $"{name}: mode must be from 1 to 20."
                );
                break;
        }
    }

    private static void RequireGap(Problem problem, ProblemPart part, GapShape gap, string name, Findings findings)
    {
        findings.Require(
            ProblemRules.IsPositive(gap.Along.Length),
            part.Where("direction"),
            $"{name} has no length along its direction. from and to must lie on the two conductors."
        );

        // The corners of a sheet whose direction was forgotten look just like the ends of a slanted line.
        bool mayBeSheet =
            part.Origin?.Keys?.ContainsKey("direction") == false && Box.Around(gap.Corners).FlatAxes().Length == 1;
        if (mayBeSheet && !problem.Objects.Any(body => body.Shape is Wire))
        {
            findings.Warn(
                part.Where("to"),
                $"{name} is taken as a slanted line from one point to the other. "
                    + "If those are the corners of a sheet, add the direction of "
                    + "its current, such as direction = \"z\". If it is a line, give its own direction to say so."
            );
        }
    }

    public static void CheckWaveform(Waveform? waveform, Origin? origin, Findings findings)
    {
        var (valid, cure) = waveform switch
        {
            Sine sine => (
                ProblemRules.IsPositive(sine.Frequency) && sine.Ramp >= 0,
                "a frequency above zero and a ramp that is not negative"
            ),
            SampledWaveform samples => (
                samples.Times.Length >= 2
                    && samples.Times.Length == samples.Values.Length
                    && samples.EndTime > 0
                    && samples.Times.Zip(samples.Times.Skip(1)).All(pair => pair.First < pair.Second)
                    && samples.Values.Any(value => value != 0),
                "at least two samples at rising times, not all zero"
            ),
            Pulse pulse => (
                ProblemRules.IsPositive(Math.Min(pulse.Width, (pulse as ModulatedGaussian)?.Frequency ?? 1))
                    && pulse.Delay >= 0,
                "a width (and frequency) above zero and a delay that is not negative"
            ),
            DoubleExponential surge => (
                ProblemRules.IsPositive(surge.Alpha)
                    && surge.Beta / surge.Alpha is >= 1.001 and <= 1e9
                    && surge.Delay is >= 0 and < double.PositiveInfinity,
                "an alpha above zero, a beta from 1.001 to 1e9 times as great, and a delay that is not negative"
            ),
            _ => (true, ""),
        };
        findings.Require(valid, origin, $"The waveform needs {cure}.");
    }
}
