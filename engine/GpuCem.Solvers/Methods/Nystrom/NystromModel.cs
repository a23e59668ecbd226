namespace GpuCem.Solvers.Nystrom;

/// <summary>A problem's cells, the unknowns of their currents, and the equation that each of those obeys.</summary>
internal sealed class NystromModel
{
    /// <summary>
    /// Below this k times half its diagonal, a smooth body is far from its first inner resonance and takes the MFIE. At
    /// edges the EFIE is the more accurate, so a body with those keeps the CFIE.
    /// </summary>
    private const double SmallBody = 1.5;

    private const double SmoothAlpha = 0.1,
        EdgedAlpha = 0.9;

    /// <summary>
    /// Below these values of k times the radius of a cell, the errors of quadrature outgrow the part of the current
    /// that radiates.
    /// </summary>
    private const double LeastForEfie = 2e-3,
        LeastForMfie = 1e-6,
        LeastInSingle = 0.05;

    private readonly NystromSettings _settings;
    private readonly double[] _radii;
    private readonly HashSet<int> _edged;

    public NystromModel(Job job)
    {
        (Job, _settings) = (job, job.Problem.Settings<NystromSettings>());
        job.Findings.Require(
            _settings.Alpha is null or (> 0 and < 1),
            _settings.Where("alpha"),
            "alpha must lie between 0 and 1. For either end, set formulation."
        );
        Frequencies =
        [
            .. job
                .Problem.Monitors.SelectMany(each => each.FrequenciesIn(job.Band))
                .DefaultIfEmpty(job.Band.Center)
                .Distinct()
                .Order(),
        ];
        var surface = CellMesher.Mesh(job, Physics.C0 / Math.Max(job.Band.High, Frequencies[^1]));
        var (complete, mixed) = (CellBasis.Complete(_settings.Order), CellBasis.Mixed(_settings.Order));
        _radii = [.. surface.Shells.Select((_, shell) => surface.Bounds(shell).Size.Length / 2)];
        _edged =
        [
            .. surface.Cells.Where(cell => cell is { IsAtEdge: true, IsAtTip: false }).Select(cell => cell.Shell),
        ];
        Surface = surface;
        bool IsMixed(Cell cell) =>
            _settings.Basis == NystromBasis.Mixed
            || _settings.Basis == NystromBasis.Auto && (cell.IsAtEdge || Alpha(cell.Shell, Frequencies[^1]) > 0);
        Sampled = new(surface, cell => IsMixed(cell) ? mixed : complete);
        MixedCells = surface.Cells.Count(IsMixed);
        CheckEquations();
    }

    public Job Job { get; }

    /// <summary>Every frequency that is needed, in rising order.</summary>
    public double[] Frequencies { get; }

    public SampledSurface Sampled { get; }

    public int MixedCells { get; }

    public CurvedSurface Surface { get; }

    /// <summary>k in the surface's frame.</summary>
    public double Wavenumber(double frequency) => 2 * Math.PI * frequency / Physics.C0 * Surface.Frame.Unit;

    public string Equations(double frequency) =>
        string.Join(
            ", ",
            _radii
                .Select((_, shell) => Alpha(shell, frequency))
                .Distinct()
                .Order()
                .Select(alpha =>
                    alpha == 0 ? "mfie"
                    : alpha == 1 ? "efie"
                    : "cfie"
                )
        );

    /// <summary>Gedney's equation 10, tested along each unknown's own tangent.</summary>
    public Row[] Rows(double frequency) => Array.ConvertAll(Sampled.Unknowns, unknown =>
        {
            double alpha = Alpha(Surface.Cells[unknown.Cell].Shell, frequency);
            var (point, tangent) = (unknown.Point, unknown.Point.Tangent(unknown.Node.Direction).Normalized());
            return new Row(point.At, alpha * tangent, (1 - alpha) * tangent.Cross(point.Area.Normalized()), unknown);
        });

    /// <summary>What some sources put on the right of the rows.</summary>
    public Complex[] Side(Row[] rows, IReadOnlyList<IncidentField> sources) =>
        Array.ConvertAll(rows, row => Incident(sources, row.At) is var (e, h) ? e.Dot(row.E) + h.Dot(row.H) : 0);

    /// <summary>The field of some sources at a point of the frame.</summary>
    public FieldPair Incident(IReadOnlyList<IncidentField> sources, Vec3 point) =>
        sources.Aggregate(default(FieldPair), (sum, source) => sum + source.At(Surface.Frame.Outward(point)));

    /// <summary>A solution as point currents, which radiate as it does from a few cells away.</summary>
    public IEnumerable<CurrentElement> Radiating(Complex[] solution)
    {
        double scale = Math.Pow(Surface.Frame.Unit, 2) / Physics.Eta0;
        return from each in Sampled.Weighted(solution)
            select new CurrentElement(Surface.Frame.Outward(each.Point.At), scale * Along(each), default);
    }

    /// <summary>J on as many parts of each cell as it has points.</summary>
    public Snapshot Snapshot(Complex[] solution, int index)
    {
        Complex[] values =
        [
            .. from each in Sampled.OnGrid(solution, _settings.Order)
            let density = 1 / (Physics.Eta0 * each.Point.Area.Length) * Along(each)
            from axis in Enumerable.Range(0, 3)
            select density[axis],
        ];
        double frequency = Frequencies[index];
        var mesh = CellViews.Facets(Surface, _settings.Order);
        return new("currents", index, frequency, mesh, CellViews.Parts("J", "A/m", values, frequency));
    }

    private static ComplexVec3 Along((CellPoint Point, Complex First, Complex Second) each) =>
        each.First * (ComplexVec3)each.Point.U + each.Second * (ComplexVec3)each.Point.V;

    /// <summary>The EFIE's share of a shell's equation.</summary>
    private double Alpha(int shell, double frequency) =>
        _settings.Formulation switch
        {
            _ when !Surface.Shells[shell].IsClosed => 1,
            NystromEquation.Efie => 1,
            NystromEquation.Mfie => 0,
            NystromEquation.Auto when !_edged.Contains(shell) && Wavenumber(frequency) * _radii[shell] < SmallBody => 0,
            _ => _settings.Alpha ?? (_edged.Contains(shell) ? EdgedAlpha : SmoothAlpha),
        };

    private void CheckEquations()
    {
        Job.Findings.Require(
            _settings.Formulation is NystromEquation.Auto or NystromEquation.Efie
                || Surface.Shells.Any(shell => shell.IsClosed),
            _settings.Where("formulation"),
            "The MFIE and the CFIE need a closed body, and there is none. Use \"auto\" or \"efie\"."
        );
        double lowest = Frequencies[0];
        foreach (var cells in Surface.Cells.GroupBy(cell => cell.Shell))
        {
            var shell = Surface.Shells[cells.Key];
            double least = Alpha(cells.Key, lowest) > 0 ? LeastForEfie : LeastForMfie;
            Job.Findings.WarnIf(
                Wavenumber(lowest) * cells.Max(cell => cell.Radius) < (Job.IsDouble ? least : LeastInSingle),
                shell.Origin,
                $"At {Si.Hertz(lowest)} the cells of '{shell.Name}' are so far below a wavelength that its field may be "
                    + $"wrong. Check it at another order{Methods.OrUse("mom", Job)}."
            );
        }
    }
}
