namespace GpuCem.Solvers.Fem.Guides;

/// <summary>The registry's way to the mode solver.</summary>
internal sealed class GuideSolver : ISectionSolver
{
    public ISectionStudy Plan(Job job, ModesMonitor monitor) => new GuideStudy(job, monitor);
}

/// <summary>
/// Solves one monitor from its highest frequency down, since that needs the finest mesh. The frequencies at which
/// fields enter the same conductors share a section.
/// </summary>
internal sealed class GuideStudy : ISectionStudy
{
    private readonly Job _job;
    private readonly ModesMonitor _monitor;
    private readonly double[] _frequencies;
    private readonly List<(int[] Rows, AdaptiveSection Section)> _groups;

    public GuideStudy(Job job, ModesMonitor monitor)
    {
        (_job, _monitor, _frequencies) = (job, monitor, monitor.FrequenciesIn(job.Band));
        var scene = new SectionScene(job.Problem, monitor, job.Band);
        _groups =
        [
            .. from f in Enumerable.Range(0, _frequencies.Length)
            orderby _frequencies[f] descending
            group f by scene.MetalsAt(_frequencies[f]) into rows
            select (rows.ToArray(), new AdaptiveSection(job, monitor, [.. rows.Select(f => _frequencies[f])])),
        ];
    }

    public int Cells => _groups.Max(each => each.Section.Cells);

    public int Unknowns => _groups.Max(each => each.Section.Unknowns);

    public double Bytes =>
        _groups.Max(each => each.Section.Bytes) + 2.0 * sizeof(double) * _monitor.FieldValues(_frequencies.Length);

    public MeshPicture Picture() => _groups[0].Section.Picture();

    public Result Solve()
    {
        var tables = new ModeTables(_monitor, new(_monitor), _frequencies);
        List<double> lacking = [];
        var rows = _groups.SelectMany(each => each.Rows.Select(f => (f, each.Section)));
        foreach (var (done, (f, section)) in rows.Index())
        {
            _job.Report($"modes of {_monitor.Name}", (double)done / _frequencies.Length);
            lacking.AddRange(section.Solve(tables, f) < _monitor.Count ? [_frequencies[f]] : []);
        }

        _job.Findings.WarnIf(
            lacking.Count > 0,
            _monitor.Origin,
            $"Monitor '{_monitor.Name}' found "
                + (_monitor.Count > 1 ? $"fewer than {_monitor.Count} modes" : "no mode")
                + $" at {Si.Hertz(lacking.FirstOrDefault())}"
                + (lacking.Count > 1 ? $" and at {lacking.Count - 1} more of its frequencies" : "")
                + ", and gives NaN instead. The guide may bind no more. For a leaky mode, set near close to its "
                + "index. For a loosely bound one, widen the rectangle. For a closed guide, give the monitor a boundary."
        );
        return tables.Result;
    }
}
