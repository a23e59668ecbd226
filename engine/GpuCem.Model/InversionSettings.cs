namespace GpuCem.Model;

/// <summary>What keeps each step of an inversion small.</summary>
public enum Penalty
{
    /// <summary>The Laplacian of the step, which is zero on the edge of the region. It favours smooth bodies.</summary>
    Laplacian,

    /// <summary>The step itself.</summary>
    Identity,
}

/// <summary>A source of a two-dimensional field with E along z.</summary>
/// <param name="Angle">Where a plane wave travels, in degrees from +x towards +y. Null for a line current.</param>
/// <param name="At">Where a line current stands. Its z is ignored.</param>
public readonly record struct Transmitter(double? Angle, Vec3 At)
{
    internal Vec3 Direction => new(double.CosPi(Angle!.Value / 180), double.SinPi(Angle.Value / 180), 0);

    /// <summary>A wave of 1 V/m with no phase at the origin.</summary>
    public static Transmitter PlaneWave(double angle) => new(angle, default);

    /// <summary>A current of 1 A along +z.</summary>
    public static Transmitter LineCurrent(double x, double y) => new(null, new(x, y, 0));
}

/// <summary>One measurement: the phasor of Ez under exp(+jωt), less the incident field.</summary>
/// <param name="Receiver">Its z is ignored.</param>
public readonly record struct ScatteredField(Transmitter Transmitter, Vec3 Receiver, Complex Value)
{
    /// <summary>
    /// What the receiver measured with no object. If it is given, both values may be in the instrument's own unit.
    /// </summary>
    public Complex? Incident { get; init; }
}

/// <summary>
/// Makes a problem an inversion, whose one result is an <see cref="InversionResult"/>. The fields come from
/// <see cref="Data"/>, or else from FDTD runs of the problem's objects. The error is taken against those objects.
/// </summary>
public sealed record InversionSettings : MethodSettings
{
    internal const int MostPixels = 16_384,
        MostAntennas = 1000,
        MostSamples = 100_000,
        FewestSamples = 16,
        MostIterations = 1000;

    /// <summary>The one frequency of the fields.</summary>
    public double Frequency { get; init; }

    /// <summary>The rectangle that holds the unknown body. Its z is ignored.</summary>
    public Box Region { get; init; } = new(default, default);

    /// <summary>
    /// The pixels along x and y. By default they are 20 to a wavelength, and 20 or more along the region.
    /// </summary>
    public (int X, int Y)? Pixels { get; init; }

    /// <summary>The relative permittivity of the lossless medium round the body.</summary>
    public double Background { get; init; } = 1;

    /// <summary>Measured fields, in any order.</summary>
    public IReadOnlyList<ScatteredField> Data { get; init; } = [];

    /// <summary>Without data, each of these gets a run: all plane waves, or all line currents.</summary>
    public IReadOnlyList<Transmitter> Transmitters { get; init; } = [];

    /// <summary>Without data, every run is recorded at these points. Their z is ignored.</summary>
    public IReadOnlyList<Vec3> Receivers { get; init; } = [];

    /// <summary>The norm of white noise that is added to the fields, as a share of theirs.</summary>
    public double Noise { get; init; }

    /// <summary>Chooses that noise.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>What keeps each step small.</summary>
    public Penalty Penalty { get; init; }

    /// <summary>The penalty's weight over the largest singular value, in place of the periodogram's choice.</summary>
    public double? Lambda { get; init; }

    /// <summary>The relative change of the contrast at which the iteration stops.</summary>
    public double Tolerance { get; init; } = 0.005;

    /// <summary>The iterations after which it gives up.</summary>
    public int MaxIterations { get; init; } = 30;

    /// <summary>In the background.</summary>
    internal double Wavelength => Physics.C0 / Frequency / Math.Sqrt(Background);

    internal static InversionSettings? Of(Problem problem) =>
        problem.Methods.OfType<InversionSettings>().LastOrDefault();
}
