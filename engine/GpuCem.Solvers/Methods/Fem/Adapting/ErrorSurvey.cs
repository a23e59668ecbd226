namespace GpuCem.Solvers.Fem;

/// <summary>
/// Gathers the errors of the cells from the modes and the ports' fields of one pass. Each point of the run keeps its
/// own, so that a team shares them and a checkpoint holds them with the results.
/// </summary>
/// <param name="frequencies">Those at which the ports' fields are judged.</param>
internal sealed class ErrorSurvey(FemModel model, IReadOnlyCollection<double> frequencies)
{
    /// <summary>The fields that wait to be judged together, which shares the work on the functions.</summary>
    private const int Batch = 16;

    /// <summary>
    /// At a singular edge the error is spread over many higher orders, and is about this many times what the jumps
    /// show.
    /// </summary>
    private const double AtEdge = 2;

    /// <summary>An error at an aperture has as much energy beyond it, where there is no cell to show it.</summary>
    private const double AtAperture = 2;

    private readonly SingularEdges _singular = new(model.Mesh);
    private readonly HashSet<int> _unjudged = LumpedPlaces.CellsAtLines(model);
    private readonly List<SolvedField> _waiting = [];
    private readonly SortedDictionary<int, CellError[]> _points = [];
    private readonly Dictionary<int, double> _worst = [];
    private (CellError[] Cells, double Worst) _current = ([], 0);

    /// <summary>
    /// The error in each cell, summed over the fields, and scaled so that all add up to that of the worst field.
    /// </summary>
    public CellError[] Errors()
    {
        var sums = _points.Values.Aggregate(new CellError[model.Mesh.Volume.Count], Add);
        double total = sums.Sum(error => error.Total),
            scale = total > 0 ? _worst.Values.Max() / total : 0;
        return Array.ConvertAll(sums, error => scale * error);
    }

    /// <summary>A frequency's relative error is about the share of the error in its mode's energy.</summary>
    public void AddMode(double frequency, Complex[] unknowns) => Add(new(frequency, unknowns, null));

    /// <summary>
    /// The error of S is about ω times the error's energy over the incident power. A port is driven by one volt behind
    /// its impedance.
    /// </summary>
    /// <param name="driven">Null under the sources, whose fields are not judged.</param>
    public void AddPort(int? driven, double frequency, Func<Complex[]> unknowns)
    {
        if (driven is { } port && frequencies.Contains(frequency))
        {
            double impedance = model.Terminals[port].Impedance(frequency).Magnitude;
            Add(new(frequency, unknowns(), 2 * impedance * Term.Wavenumber(frequency) / Physics.Eta0));
        }
    }

    /// <summary>Files what was added since the last point.</summary>
    public void EndPoint(int point)
    {
        Judge();
        (_points[point], _worst[point]) = _current;
        _current = ([], 0);
    }

    public void Keep(int point, Archive archive)
    {
        _points[point] = archive.Array(_points.GetValueOrDefault(point));
        _worst[point] = archive.Value(_worst.GetValueOrDefault(point));
    }

    private static CellError[] Add(CellError[] first, CellError[] second) =>
        first.Length == 0 ? second
        : second.Length == 0 ? first
        : [.. first.Zip(second, (a, b) => a + b)];

    private void Add(SolvedField field)
    {
        _waiting.Add(field);
        if (_waiting.Count == Batch)
        {
            Judge();
        }
    }

    private CellError Corrected(CellError error, int cell)
    {
        double atEdge = _singular.NodesOf(cell).Length > 0 ? AtEdge : 1,
            atAperture = model.Mesh.TouchesAperture(cell) ? AtAperture : 1;
        return _unjudged.Contains(cell) ? default : error with { Jumps = atEdge * atAperture * error.Jumps };
    }

    private void Judge()
    {
        foreach (var (field, errors) in _waiting.Zip(_waiting.Count > 0 ? ErrorIndicator.Of(model, _waiting) : []))
        {
            double weight = field.Weight ?? 1 / errors.Sum(error => error.Energy);
            CellError[] weighted = [.. errors.Select((error, cell) => weight * Corrected(error, cell))];
            _current = (Add(_current.Cells, weighted), Math.Max(_current.Worst, weighted.Sum(error => error.Total)));
        }

        _waiting.Clear();
    }
}
