namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// The scattered field as u = ∫φ·(∂G/∂n′ + jκG), which has no inner resonances, under the boundary condition
/// (−jk·u + χ·∂u/∂n)/(1 + χ) = ψ/c on the total field. Lengths are those of the surface's frame.
/// </summary>
internal sealed class SoundModel
{
    /// <summary>κ over k. Above 1 it weakens the hypersingular part, which is the least accurate.</summary>
    private const double CouplingRatio = 5;

    /// <summary>From this 1/(1 + χ) on, too little of u is left on a surface to tell the field by.</summary>
    private const double NearlySoft = 0.99;

    /// <summary>1/(1 + χ) of each shell.</summary>
    private readonly double[] _softness;

    /// <param name="highest">The highest frequency that is solved.</param>
    public SoundModel(Job job, double highest)
    {
        (Job, Settings) = (job, job.Problem.Settings<SoundSettings>());
        var surface = CellMesher.Mesh(job, Settings.Speed / highest);
        var basis = CellBasis.Scalar(job.Problem.Settings<NystromSettings>().Order);
        var cells = Settings.Compression is null ? surface.Cells : WaveletBasis.Grouped(surface.Cells);
        Sampled = new(surface with { Cells = cells }, _ => basis);
        Direction = Settings.Direction.Normalized();
        double Area(Cell cell) => basis.Nodes.Sum(node => node.Weight * cell.At(node.U, node.V).Area.Length);
        Radius = Math.Sqrt(cells.Sum(Area) / (4 * Math.PI));
        _softness = [.. surface.Shells.Select(shell => 1 / (1 + Impedance(shell)))];
        foreach (var shell in surface.Shells.Where(shell => !shell.IsClosed))
        {
            job.Findings.Refuse(
                shell.Origin,
                $"'{shell.Name}' is not closed, and sound needs solid bodies. Close its surface."
            );
        }

        foreach (var named in Settings.Surfaces.Where(named => !surface.Shells.Any(shell => Names(named, shell))))
        {
            string[] names = [.. surface.Shells.Select(shell => shell.Name).Distinct()];
            job.Findings.Refuse(
                Settings.Where("surfaces"),
                $"No object is called '{named.Name}'. {Spelling.Suggest(named.Name, names)}"
            );
        }

        job.Findings.ThrowIfRefused();
    }

    public Job Job { get; }

    public SoundSettings Settings { get; }

    public SampledSurface Sampled { get; }

    public CurvedSurface Surface => Sampled.Surface;

    public Vec3 Direction { get; }

    /// <summary>ℓ, the radius of a sphere with the area of all the bodies.</summary>
    public double Radius { get; }

    public double Wavenumber(double frequency) => 2 * Math.PI * frequency / Settings.Speed * Surface.Frame.Unit;

    public double Coupling(double wavenumber) => CouplingRatio * Math.Max(wavenumber, 1 / Radius);

    /// <summary>The incident wave, whose phase is zero at the origin of space.</summary>
    public Complex Incident(double wavenumber, Vec3 point) =>
        Complex.FromPolarCoordinates(1, -wavenumber * Direction.Dot(point - Surface.Frame.Inward(default)));

    /// <summary>The boundary condition at each unknown, scaled so that the density's own share is a half.</summary>
    public Row[] Rows(double wavenumber) => Array.ConvertAll(Sampled.Unknowns, unknown =>
        {
            double soft = Softness(unknown);
            double scale = 1 / (unknown.Scale * Divisor(unknown, wavenumber));
            var normal = unknown.Point.Area.Normalized();
            return new Row(unknown.Point.At, scale * (1 - soft) * normal, (scale * soft * wavenumber, 0, 0), unknown);
        });

    /// <summary>
    /// By reciprocity, a control acts at a point as the total field of a source at that point is seen by these rows:
    /// u·(1 + χ)/χ or, which is the same by the boundary condition, ∂u/∂n·(1 + χ)/jk.
    /// </summary>
    public Row[] TraceRows(double wavenumber) => Array.ConvertAll(Sampled.Unknowns, unknown =>
        {
            var (soft, point, root) = (Softness(unknown), unknown.Point, 1 / unknown.Scale);
            return soft < NearlySoft
                ? new Row(point.At, default, (root / (1 - soft), 0, 0), unknown)
                : new Row(point.At, -root / (wavenumber * soft) * point.Area.Normalized(), default, unknown);
        });

    /// <summary>What the incident wave puts on the right of the rows.</summary>
    public Complex[] Side(Row[] rows, double wavenumber) =>
        Array.ConvertAll(rows, row => -(row.H.X + wavenumber * row.E.Dot(Direction)) * Incident(wavenumber, row.At));

    /// <summary>What one unit of control puts there. That unit is ℓψ/c times the root of a point's area.</summary>
    public Complex[] ControlFactors(double wavenumber) =>
        Array.ConvertAll(Sampled.Unknowns, unknown => Complex.ImaginaryOne / (Radius * Divisor(unknown, wavenumber)));

    /// <summary>r·u·exp(+jkr) in metres, with its phase centre at the origin of space.</summary>
    public Complex[] FarField(Complex[] density, double wavenumber, IReadOnlyList<Vec3> directions)
    {
        var (origin, coupling) = (Surface.Frame.Inward(default), Coupling(wavenumber));
        var sources = Sampled
            .Weighted(density)
            .Select(each => (At: each.Point.At - origin, each.Point.Area, each.First))
            .ToList();
        var fields = new Complex[directions.Count];
        Parallel.For(0, fields.Length, Job.Parallelism, d =>
        {
            Complex sum = 0;
            foreach (var (at, area, value) in sources)
            {
                double strength = wavenumber * directions[d].Dot(area) + coupling * area.Length;
                sum += value * Complex.FromPolarCoordinates(strength, wavenumber * directions[d].Dot(at));
            }

            fields[d] = new Complex(0, Surface.Frame.Unit / (4 * Math.PI)) * sum;
        });
        return fields;
    }

    private static bool Names(SoundSurface named, Shell shell) =>
        shell.Name == named.Name || shell.Name.StartsWith(named.Name + "[", StringComparison.Ordinal);

    private double Impedance(Shell shell) =>
        Settings.Surfaces.LastOrDefault(named => Names(named, shell))?.Impedance ?? Settings.Impedance;

    private double Softness(Unknown unknown) => _softness[Surface.Cells[unknown.Cell].Shell];

    private double Divisor(Unknown unknown, double wavenumber) =>
        double.Lerp(Coupling(wavenumber), wavenumber, Softness(unknown));
}
