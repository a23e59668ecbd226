namespace GpuCem.Model;

/// <summary>
/// What a two-dimensional scatterer sends to infinity, without any ground plane's own reflection. Tables are
/// [frequency, θ, φ]. For a monostatic monitor each polarization is that of the radar, which sends 1 V/m.
/// </summary>
/// <param name="ETheta">√ρ·Eθ·exp(+jkρ), with its phase centre at the origin.</param>
/// <param name="IncidentField">The amplitude of the incident wave, in V/m.</param>
public sealed record EchoWidthResult(
    string Name,
    double[] Frequency,
    double[] Theta,
    double[] Phi,
    Complex[,,] ETheta,
    Complex[,,] EPhi,
    double IncidentField
) : Result(Name)
{
    /// <summary>The echo width 2πρ·|Eθ|²/|Eⁱ|² in metres.</summary>
    public double[,,] WidthTheta => Widths(ETheta);

    /// <summary>The same for Eφ, which lies along a groove.</summary>
    public double[,,] WidthPhi => Widths(EPhi);

    /// <inheritdoc/>
    public override IEnumerable<Dataset> Datasets()
    {
        // A curve for the report: against the angle at the first frequency, or against frequency if there is one angle.
        var angle = AngleInPlane();
        var looks = Theta
            .Index()
            .SelectMany(theta => Phi.Select((phi, j) => (I: theta.Index, J: j, Vec3.Spherical(theta.Item, phi).Radial)))
            .Select(look => (look.I, look.J, Angle: Math.Round(angle(look.Radial), 9)))
            .DistinctBy(look => look.Angle)
            .OrderBy(look => look.Angle)
            .ToList();
        var (alongTheta, alongPhi, axis) = (WidthTheta, WidthPhi, looks.Count > 1 ? "angle" : "frequency");
        double[]? Curve(double[,,] table) =>
            table.Cast<double>().All(width => width == 0)
                ? null
                :
                [
                    .. (looks.Count > 1 ? looks.Select(look => table[0, look.I, look.J]) : table.Trace(0, 0)).Select(
                        Si.Decibels
                    ),
                ];
        return Present(
            ("frequency", "Hz", Frequency, "frequency"),
            ("theta", "degrees", Theta, "theta"),
            ("phi", "degrees", Phi, "phi"),
            ("E_theta", "V/m^0.5", ETheta, "frequency theta phi"),
            ("E_phi", "V/m^0.5", EPhi, "frequency theta phi"),
            ("echo_width_theta", "m", alongTheta, "frequency theta phi"),
            ("echo_width_phi", "m", alongPhi, "frequency theta phi"),
            ("angle", "degrees", looks.Count > 1 ? looks.Select(look => look.Angle).ToArray() : null, "angle"),
            ("width_theta", "dB m", Curve(alongTheta), axis),
            ("width_phi", "dB m", Curve(alongPhi), axis)
        );
    }

    /// <summary>In the xz plane it runs from +z towards +x, in the yz plane towards +y, and else it is φ.</summary>
    private Func<Vec3, double> AngleInPlane() =>
        Phi.All(phi => Math.Abs(double.SinPi(phi / 180)) < 1e-9) || Theta.All(theta => theta == 0)
            ? direction => 180 * double.Atan2Pi(direction.X, direction.Z)
        : Phi.All(phi => Math.Abs(double.CosPi(phi / 180)) < 1e-9)
            ? direction => 180 * double.Atan2Pi(direction.Y, direction.Z)
        : direction => 180 * double.Atan2Pi(direction.Y, direction.X);

    private double[,,] Widths(Complex[,,] field) =>
        Arrays.Of(Frequency.Length, Theta.Length, Phi.Length, (f, i, j) =>
            2 * Math.PI * Math.Pow(field[f, i, j].Magnitude / IncidentField, 2)
        );
}
