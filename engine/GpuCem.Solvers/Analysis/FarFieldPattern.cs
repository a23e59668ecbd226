using MathNet.Numerics.Integration;

namespace GpuCem.Solvers;

/// <summary>What radiates at one frequency, with the images in any walls already among its currents.</summary>
internal sealed record Radiator(IReadOnlyList<CurrentElement> Currents)
{
    /// <summary>The field strength of the incident plane wave. With it the result is a radar cross-section.</summary>
    public double? IncidentField { get; init; }

    /// <summary>
    /// The power that the antenna takes from its feed, in watts. Without it the antenna counts as lossless.
    /// </summary>
    public double? AcceptedPower { get; init; }

    /// <summary>The power that the port offers, in watts.</summary>
    public double? OfferedPower { get; init; }

    /// <summary>The normals of ground planes, pointing into the space that radiation can reach.</summary>
    public IReadOnlyList<Vec3> Grounds { get; init; } = [];

    /// <summary>The factor from the model's power to that of the model and its images in planes of symmetry.</summary>
    public int Copies { get; init; } = 1;

    public Surroundings Surroundings { get; init; } = Surroundings.Vacuum;

    /// <summary>The layers that the currents lie among, if they are in no one medium.</summary>
    public ILayers? Layers { get; init; }

    /// <summary>The direction that the incident wave comes from.</summary>
    public Vec3 IncidentFrom { get; init; }

    /// <summary>The wave impedance, over that of vacuum, far away in a direction.</summary>
    public double Impedance(Vec3 direction) => Layers?.Impedance(direction) ?? Surroundings.Impedance;

    public bool Reaches(Vec3 direction) => Grounds.All(normal => normal.Dot(direction) > -1e-9);
}

/// <summary>Turns radiating currents into patterns, gains and cross-sections, for every method.</summary>
internal static class FarFieldPattern
{
    /// <summary>The axial ratio given to a linearly polarised field.</summary>
    private const double LargestAxialRatio = 1e4;

    /// <summary>Eθ and Eφ at every pair of angles, with φ changing fastest. Behind a ground there are none.</summary>
    public static (Complex Theta, Complex Phi)[] Fields(
        Device device,
        Radiator source,
        double frequency,
        IReadOnlyList<double> theta,
        IReadOnlyList<double> phi
    )
    {
        var frames = Frames(theta, phi);
        var fields = FarFieldTransform.Radiate(device, source, frequency, frames.ConvertAll(frame => frame.Radial));
        return
        [
            .. frames.Zip(fields, (frame, field) =>
                source.Reaches(frame.Radial) ? (field.Dot(frame.Theta), field.Dot(frame.Phi)) : default
            ),
        ];
    }

    public static List<(Vec3 Radial, Vec3 Theta, Vec3 Phi)> Frames(
        IReadOnlyList<double> theta,
        IReadOnlyList<double> phi
    ) => [.. from polar in theta from azimuth in phi select Vec3.Spherical(polar, azimuth)];

    /// <param name="radiation">
    /// Gives the far field at the frequency with a given index. Each is asked for once, in order.
    /// </param>
    public static FarFieldResult Of(
        FarFieldMonitor monitor,
        double[] frequencies,
        GarbageLimit garbage,
        Func<int, Radiation> radiation
    )
    {
        var (count, rows, columns) = (frequencies.Length, monitor.Theta.Count, monitor.Phi.Count);
        var (alongTheta, alongPhi) = (new Complex[count, rows, columns], new Complex[count, rows, columns]);
        var (sources, radiated) = (new Radiator[count], new double[count]);
        for (int f = 0; f < count; f++)
        {
            garbage.Trim();
            (var fields, var power, sources[f]) = radiation(f);
            radiated[f] = sources[f].IncidentField is null ? power() : 0;
            foreach (var (d, field) in fields.Index())
            {
                (alongTheta[f, d / columns, d % columns], alongPhi[f, d / columns, d % columns]) = field;
            }
        }

        // 4π|rE|² over a reference: |E_incident|² for a cross-section, and 2η₀·power for a gain.
        double[,,] Ratio(Func<int, double> reference) =>
            Arrays.Of(count, rows, columns, (f, i, j) =>
                4
                * Math.PI
                * new ComplexVec3(alongTheta[f, i, j], alongPhi[f, i, j], 0).SquaredLength()
                / reference(f)
                * Admittance(f, i, j)
            );
        double Impedance(int f) => Physics.Eta0 * sources[f].Impedance(sources[f].IncidentFrom);

        // The same field carries more power into a denser half space.
        double Admittance(int f, int i, int j) =>
            sources[f].Layers is { } layers
                ? layers.Impedance(sources[f].IncidentFrom)
                    / layers.Impedance(Vec3.Spherical(monitor.Theta[i], monitor.Phi[j]).Radial)
                : 1;
        var result = new FarFieldResult(
            monitor.Name,
            frequencies,
            [.. monitor.Theta],
            [.. monitor.Phi],
            alongTheta,
            alongPhi
        )
        {
            AxialRatio = Arrays.Of(count, rows, columns, (f, i, j) =>
                AxialRatio(alongTheta[f, i, j], alongPhi[f, i, j])
            ),
        };
        return sources[0].IncidentField is not null
            ? result with
            {
                Rcs = Ratio(f => Math.Pow(sources[f].IncidentField!.Value, 2)),
            }
            : result with
            {
                Directivity = Ratio(f => 2 * Impedance(f) * radiated[f]),
                Gain = Ratio(f => 2 * Impedance(f) * (sources[f].AcceptedPower ?? radiated[f])),
                RealizedGain = sources[0].OfferedPower is null
                    ? null
                    : Ratio(f => 2 * Impedance(f) * sources[f].OfferedPower!.Value),
                RadiatedPower = radiated,
                Efficiency = [.. radiated.Select((power, f) => power / (sources[f].AcceptedPower ?? power))],
            };
    }

    /// <summary>
    /// The far field's power, by a quadrature that is exact for the spherical harmonics that the currents can radiate.
    /// </summary>
    public static double RadiatedPower(Device device, Radiator source, double frequency)
    {
        if (source.Layers is { } layers)
        {
            return layers.Power(source.Currents) / (1 << source.Grounds.Count);
        }

        var (directions, solidAngles) = Sphere(source, frequency);
        double integral = FarFieldTransform
            .Radiate(device, source, frequency, directions)
            .Select((field, d) => field.SquaredLength() * solidAngles[d])
            .Sum();

        // With its images the pattern is symmetric about each ground plane.
        return integral / (2 * Physics.Eta0 * source.Surroundings.Impedance) / (1 << source.Grounds.Count);
    }

    /// <summary>The directions and weights of that quadrature.</summary>
    public static (Vec3[] Directions, double[] SolidAngles) Sphere(Radiator source, double frequency)
    {
        double size =
            Math.PI
            * source.Surroundings.Index
            * frequency
            / Physics.C0
            * Box.Around(source.Currents.Select(current => current.At)).Size.Length;
        int order = (int)(size + 3 * Math.Cbrt(size)) + 3;
        var rule = new GaussLegendreRule(-1, 1, order);
        var directions = rule.Abscissas.SelectMany(cosine =>
            Enumerable
                .Range(0, 2 * order)
                .Select(j => Vec3.Spherical(180 * double.AcosPi(cosine), 180.0 * j / order).Radial)
        );
        var solidAngles = rule.Weights.SelectMany(weight => Enumerable.Repeat(weight * Math.PI / order, 2 * order));
        return ([.. directions], [.. solidAngles]);
    }

    private static double AxialRatio(Complex alongTheta, Complex alongPhi)
    {
        double right = (alongTheta + Complex.ImaginaryOne * alongPhi).Magnitude;
        double left = (alongTheta - Complex.ImaginaryOne * alongPhi).Magnitude;
        return right + left < LargestAxialRatio * Math.Abs(right - left)
            ? (right + left) / Math.Abs(right - left)
            : LargestAxialRatio;
    }
}
