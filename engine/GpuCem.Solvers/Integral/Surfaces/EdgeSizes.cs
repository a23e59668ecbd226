namespace GpuCem.Solvers.Integral;

/// <summary>The longest edge that each body may have, and the places near which edges must be shorter.</summary>
internal sealed class EdgeSizes(Problem problem, Band band)
{
    public const double DefaultPerWavelength = 12;

    /// <summary>A mesh from a file is left as it is if it has this many of its longest edges per wavelength, and no size is asked for.</summary>
    public const double FewestPerWavelength = 6;

    /// <summary>Without a cell size, shapes are resolved whatever the wavelength: by so many edges per radius, or per diagonal.</summary>
    private const double PerRadius = 3, PerDiagonal = 10;

    /// <summary>How fast the size grows with the distance from a fine spot.</summary>
    private const double Growth = 0.7;

    private readonly List<(Box Where, double Size)> _spots = [];

    /// <summary>The size that the wavelength in a body, or round a metal one, calls for.</summary>
    public double ForWaves(Body? body) => Wavelength(body) / (problem.Mesh.CellsPerWavelength ?? (Cell(body) is null ? DefaultPerWavelength : double.Epsilon));

    /// <summary>The size for a shape, or for the strip of a gap if there is no body.</summary>
    public double ForShape(Body? body) => Math.Min(ForWaves(body), Cell(body) ?? body?.Shape switch
    {
        null or TriangleMesh => double.PositiveInfinity,
        Sphere sphere => sphere.Radius / PerRadius,
        var shape => shape.Bounds().Size.Length / PerDiagonal,
    });

    /// <summary>The size for the edges round a cone, which may be much smaller than that along it.</summary>
    public double ForCurve(Body body) => body.Shape is Cone cone && Cell(body) is null && Math.Max(cone.FromRadius, cone.ToRadius) is var radius
        ? Math.Min(ForShape(body), Math.Max(radius / PerRadius, Math.Min(radius, ForShape(body) / PerRadius)))
        : ForShape(body);

    public double ForMesh(Body body, double longestEdge) =>
        Cell(body) is null && problem.Mesh.CellsPerWavelength is null && longestEdge <= Wavelength(body) / FewestPerWavelength ? double.Max(longestEdge, ForWaves(body)) : ForShape(body);

    public void AddSpot(Box where, double size) => _spots.Add((where, size));

    /// <summary>A body's own size, made smaller near the spots.</summary>
    public double At(Vec3 point, double size)
    {
        foreach (var (where, fine) in _spots)
        {
            size = Math.Min(size, fine + Growth * (where.Clamp(point) - point).Length);
        }

        return size;
    }

    /// <summary>The shortest wavelength in a dielectric, or in vacuum.</summary>
    public double Wavelength(Material? medium) => Physics.C0 / band.High / Math.Max(1, medium is null || medium.CarriesSurfaceCurrent(band) ? 1 : medium.LargestIndex(band));

    private double Wavelength(Body? body) => Wavelength(body?.Material);

    private double? Cell(Body? body) => body?.Cell ?? problem.Mesh.Cell?.Smallest;
}
