namespace GpuCem.Solvers.Fem;

/// <summary>
/// Alfonzetti's Robin boundary. The open faces keep the first-order condition, with a right-hand side
/// jk∮ v·(E/ζ + n̂ × η₀H) from the fields that a second surface, nearer the objects, radiates. The two never meet, so
/// no integral is singular, and the condition's loss leaves no interior resonance.
/// </summary>
internal sealed class RobinBoundary : IExterior
{
    /// <summary>So small a share of the model's size that no source fades out.</summary>
    private const double NoRadius = 1e-9;

    private readonly FemModel _model;
    private readonly HuygensSurface _outer;
    private readonly List<FaceElement> _faces;
    private readonly Vec3[] _targets;
    private readonly InnerSurface _inner;
    private (Device Device, double Frequency)? _tuned;

    public RobinBoundary(FemModel model, HuygensSurface outer)
    {
        (_model, _outer, _faces) = (model, outer, OpenRules.RequireOpenSides(model).ConvertAll(model.Space.Face));
        if ((outer.Flaw ?? (outer.HasFacingWalls ? "two walls face each other" : null)) is { } flaw)
        {
            throw new BadInputException(
                model.Settings.Where("open_boundary"),
                "The Robin boundary needs one medium all round the objects, with at most one wall along each axis, "
                    + $"but {flaw}. Enlarge the domain, or remove open_boundary and use pml faces."
            );
        }

        _targets = [.. _faces.SelectMany(face => face.Points).Select(point => point.At)];
        Unknowns = [.. _faces.SelectMany(face => face.Unknowns).Distinct().Order()];
        _inner = new(model, outer);
    }

    public string Name => "robin";

    public int[] Unknowns { get; }

    public double Bytes => _inner.Bytes;

    public void Tune(Device device, double frequency) => _tuned = (device, frequency);

    public Complex[] Correction(FemSystem system, Complex[] field)
    {
        var ((device, frequency), bounds) = (_tuned!.Value, _model.Mesh.Volume.Bounds);
        var (gamma, impedance) = WaveMedium.Of(_outer.Background, frequency);

        // The formula of Stratton and Chu.
        GreenSource Source(SurfaceField point)
        {
            var (at, area, e, h) = point;
            var (electric, magnetic) = (((ComplexVec3)area).Cross(h), e.Cross(area));
            return new(
                at,
                at,
                NoRadius * bounds.Size.Largest,
                new(-gamma * impedance * electric, -e.Dot(area), -1 * magnetic),
                new(-gamma / impedance * magnetic, -h.Dot(area), electric)
            );
        }

        var sources = _inner.Fields(field, frequency).ConvertAll(Source);
        if (sources.Count == 0)
        {
            return new Complex[field.Length];
        }

        var (fields, next) = (PointSums.Fields(device, gamma, bounds, sources, _targets), 0);
        return HuygensSurface.Tested(field.Length, _faces, point =>
        {
            var (e, h) = fields[next++];
            return new Complex(0, -Term.Wavenumber(frequency))
                * (1 / impedance * e + ((ComplexVec3)point.Normal).Cross(h));
        });
    }
}
