namespace GpuCem.Solvers.Bor;

/// <summary>A Gauss point of a panel.</summary>
/// <param name="Tangent">The derivative of the place by ξ.</param>
/// <param name="Polynomials">Legendre's, at its ξ.</param>
internal sealed record RingPoint(Complex At, Complex Tangent, double Weight, double[] Polynomials);

/// <summary>A problem as the panels of a profile, with their functions.</summary>
internal sealed class BorModel
{
    private readonly double[] _wavenumbers;

    /// <exception cref="BadInputException">It cannot be meshed.</exception>
    public BorModel(Job job)
    {
        var problem = job.Problem;
        (Job, Order) = (job, problem.Settings<BorSettings>().Order);
        Frequencies =
        [
            .. problem
                .Monitors.SelectMany(monitor => monitor.FrequenciesIn(job.Band))
                .Concat(PortFrequencies)
                .DefaultIfEmpty(job.Band.Center)
                .Distinct()
                .Order(),
        ];
        Drawing = new(job, new(problem));
        BorRules.CheckDrawing(job, Drawing);
        _wavenumbers =
        [
            .. Regions.Select(medium => Frequencies.Max(frequency => WaveMedium.Of(medium, frequency).Gamma.Magnitude)),
        ];
        Panels = job.Mesh<Panel[]>("profile", Mesh, (archive, made) => archive.Array(made));
        Basis = new(Panels, Regions.Count, Order);
        Points = Array.ConvertAll(Panels, panel => PointsOf(panel, -1, 1));
        Widest = Points.SelectMany(points => points).Max(point => point.At.Real);
    }

    public Job Job { get; }

    public int Order { get; }

    /// <summary>All that are solved, in rising order.</summary>
    public double[] Frequencies { get; }

    /// <summary>Those of the network and the monitors, if there are ports.</summary>
    public double[] PortFrequencies =>
        Job.Problem.Ports.Count == 0
            ? []
            :
            [
                .. Job
                    .Problem.NetworkFrequencies(Job.Band)
                    .Union(Job.Problem.Monitors.SelectMany(monitor => monitor.FrequenciesIn(Job.Band))),
            ];

    public Drawing Drawing { get; }

    public AxisFrame Axis => Drawing.Axis.Frame;

    public double Size => Drawing.Axis.Size;

    public List<Material> Regions => Drawing.Regions;

    public Panel[] Panels { get; }

    /// <summary>The panels without the dampers.</summary>
    public IEnumerable<Panel> Surfaces => Panels.Where(panel => !panel.Border.IsDamper);

    public BorBasis Basis { get; }

    /// <summary>Those of each panel, for fields that are smooth on it.</summary>
    public RingPoint[][] Points { get; }

    /// <summary>The largest radius.</summary>
    public double Widest { get; }

    public int Unknowns => Basis.Functions.Length;

    public PairRule RuleOf(int region) => new(Panels, Order, _wavenumbers[region]);

    public Material MaterialOf(int panel) => Drawing.Layers[Panels[panel].Border.Layer].Body.Material;

    /// <summary>The Gauss points of a panel between two values of ξ.</summary>
    public RingPoint[] PointsOf(Panel panel, double low, double high)
    {
        double radians = panel.Border.Regions.Max(region => _wavenumbers[region]) * panel.Length * (high - low) / 2;
        return Array.ConvertAll(PairRule.Gauss(Math.Max(Order, 3) + 3 + (int)(radians / 4)), node =>
        {
            double xi = double.Lerp(low, high, node.X);
            return new RingPoint(
                panel.At(xi),
                panel.Local(xi).Tangent,
                (high - low) * node.Weight,
                Basis.Polynomials(xi)
            );
        });
    }

    /// <summary>The nearest panel of the model's own surfaces to a place, and its ξ there.</summary>
    public (Panel Panel, double Xi, double Distance) Nearest(Complex place) =>
        Surfaces
            .Select(panel => panel.Nearest(place) is var foot ? (panel, foot.Xi, foot.Distance) : default)
            .MinBy(each => each.Distance);

    private Panel[] Mesh()
    {
        var outline = new Outline(Drawing);
        Job.Findings.Require(
            outline.Stretches.Count > 0,
            Job.Problem.Objects[0].Origin,
            "Every object is of vacuum or is cut away, so there is no surface to solve on. Give one a material."
        );
        Job.Findings.ThrowIfRefused();
        double[] wavelengths = [.. _wavenumbers.Select(k => 2 * Math.PI / k)];
        return Dampers.AddTo(new ProfileMesher(Job, Drawing, outline, wavelengths).Panels(), Drawing, wavelengths);
    }
}
