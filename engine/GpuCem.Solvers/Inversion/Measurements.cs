namespace GpuCem.Solvers.Inversion;

/// <summary>
/// The fields to invert, in V/m. They are put in order round the region, since only then is a signal smooth and so
/// unlike noise.
/// </summary>
internal sealed class Measurements
{
    public Measurements(InversionSettings settings, IEnumerable<ScatteredField> fields, Medium2D medium)
    {
        var centre = settings.Region.Center;
        double Bearing(Vec3 way) => Math.Round(2 + double.Atan2Pi(way.Y, way.X), 9) % 2;
        Vec3 Towards(Transmitter each) => each.Angle is null ? centre - each.At : each.Direction;
        Fields =
        [
            .. fields
                .GroupBy(each => each.Transmitter)
                .OrderBy(group => Bearing(Towards(group.Key)))
                .SelectMany(group =>
                    Calibrated(
                        [.. group.OrderBy(each => Bearing(each.Receiver - centre))],
                        centre,
                        Towards(group.Key),
                        medium
                    )
                ),
        ];
        Transmitters = [.. Fields.Select(each => each.Transmitter).Distinct()];
        Receivers = [.. Fields.Select(each => each.Receiver).Distinct()];
        var transmitters = Transmitters.Index().ToDictionary(each => each.Item, each => each.Index);
        var receivers = Receivers.Index().ToDictionary(each => each.Item, each => each.Index);
        Pairs = Array.ConvertAll(Fields, each => (receivers[each.Receiver], transmitters[each.Transmitter]));
        Values = Noisy(Array.ConvertAll(Fields, each => each.Value), settings);
    }

    public ScatteredField[] Fields { get; }

    public Transmitter[] Transmitters { get; }

    public Vec3[] Receivers { get; }

    /// <summary>The antennas of each field. A pair may be missing, or be measured twice.</summary>
    public (int Receiver, int Transmitter)[] Pairs { get; }

    /// <summary>The fields with any noise that was asked for.</summary>
    public Complex[] Values { get; }

    /// <summary>
    /// Scales one transmitter's fields so that the incident one is the model's at the receiver behind the region, which
    /// lies in the beam of a real antenna.
    /// </summary>
    private static IEnumerable<ScatteredField> Calibrated(
        ScatteredField[] fields,
        Vec3 centre,
        Vec3 way,
        Medium2D medium
    )
    {
        var behind = fields.MaxBy(each => (each.Receiver - centre).With(2, 0).Normalized().Dot(way));
        var factor = behind.Incident is { } measured
            ? medium.Incident(behind.Transmitter, behind.Receiver) / measured
            : 1;
        return fields.Select(each => new ScatteredField(each.Transmitter, each.Receiver, factor * each.Value));
    }

    private static Complex[] Noisy(Complex[] clean, InversionSettings settings)
    {
        var random = new Random(settings.Seed);
        var noise = Array.ConvertAll(clean, _ =>
            Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble())
        );
        return clean.Plus(settings.Noise * clean.Norm() / noise.Norm(), noise);
    }
}
