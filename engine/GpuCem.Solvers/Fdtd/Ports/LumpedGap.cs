namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// The edges that a lumped port or element occupies: columns side by side, each a chain from one conductor to the other. An
/// admittance is spread over them so that a uniform field sees exactly its value.
/// </summary>
internal sealed class LumpedGap
{
    private readonly MediumMap _map;
    private readonly ProblemPart _part;
    private readonly string _name;
    private readonly int _axis;
    private readonly int _sign;

    /// <summary>The part of the gap's length and width that lies on this side of the mirror planes.</summary>
    private readonly (double Length, double Width) _share = (1, 1);

    private List<(Site[] Edges, double Width)> _columns = [];

    public LumpedGap(MediumMap map, ProblemPart part, Box region, Vec3 direction, string name)
    {
        (_map, _part, _name, _axis) = (map, part, name, direction.AlignedAxis());
        _sign = Math.Sign(direction[_axis]);
        var grid = map.Grid;
        if (!region.Meets(grid.Solved.Grown(grid.Skin)))
        {
            IsBeyondMirror = true;
            return;
        }

        foreach (int axis in Enumerable.Range(0, 3).Where(axis => grid.Axes[axis].Low.IsMirror && Math.Abs(region.Center[axis] - grid.Solved.Min[axis]) <= grid.Skin))
        {
            _share = axis == _axis ? (0.5, _share.Width) : (_share.Length, _share.Width / 2);
        }

        var (low, high) = (grid.NearestNode(region.Min).Edge(_axis), grid.NearestNode(region.Max).Edge(_axis));
        double Width(Site column, int axis) => low[axis] == high[axis] ? 1
            : Math.Min(grid.Axes[axis].Position(column[axis], true), grid.Axes[axis].Nodes[high[axis]]) - Math.Max(grid.Axes[axis].Position(column[axis] - 1, true), grid.Axes[axis].Nodes[low[axis]]);
        _columns = [.. YeeGrid.Range(low, high.With(_axis, low[_axis]))
            .Select(start => (Edges: Enumerable.Range(0, high[_axis] - low[_axis]).Select(i => start.Moved(_axis, i)).ToArray(), Width: Width(start, (_axis + 1) % 3) * Width(start, (_axis + 2) % 3)))
            .Where(column => column.Edges.Length > 0)
            .GroupBy(column => grid.Fold(column.Edges[0]) is (var stored, not 0) ? stored : column.Edges[0])
            .Select(same => (same.First().Edges, same.Sum(column => column.Width)))];
    }

    public bool IsBeyondMirror { get; }

    /// <summary>The gap's edges, if it is a single line of them.</summary>
    public IReadOnlyList<Site>? Line => _columns is [var only] ? only.Edges : null;

    /// <summary>The nodes at the ends of the columns.</summary>
    public IEnumerable<Site> Terminals => _columns.SelectMany(column => Ends(column.Edges));

    /// <summary>Keeps the columns that join two conductors, and refuses a gap that is shorted or joins nothing.</summary>
    /// <param name="otherTerminals">The ends of the other gaps, which count as conductors.</param>
    public void Connect(HashSet<Site> otherTerminals, Band band, Findings findings)
    {
        bool Conducts(Medium medium) => medium.Open < 1 || medium.Loss > 2 * Math.PI * band.Center * medium.Inertia;
        bool IsOnConductor(Site node) => otherTerminals.Contains(node)
            || Enumerable.Range(0, 6).Any(way => node.Edge(way / 2).Moved(way / 2, way % 2 - 1) is var edge && Conducts(_map[edge]) && !IsForbidden(edge));
        Vec3 Place(Site node) => Vec3.Of(axis => _map.Grid.Axes[axis].Nodes[node[axis]]);

        // A gap may reach the walls at its sides, as between parallel plates.
        var candidates = _columns.FindAll(column => _map.Grid.Fold(column.Edges[0]).Sign != 0);
        var joined = candidates.FindAll(column => Ends(column.Edges).All(IsOnConductor) || _map.Grid.Axes[_axis].IsPeriodic && column.Edges.Length == _map.Grid.Axes[_axis].Cells);
        if (_columns.Count == 0 && !IsBeyondMirror)
        {
            findings.Refuse(_part.Where("to"), $"{_name} is shorter than a cell, so the grid would lose it. Remove uniform = true, or use a smaller cell.");
        }
        else if (!IsBeyondMirror && (candidates.Count == 0 || candidates.Exists(column => column.Edges.All(edge => _map[edge].IsMetal))))
        {
            findings.Refuse(_part.Where("from"), $"{_name} is shorted: metal runs along it from end to end. Leave a gap in the metal, or check its direction.");
        }
        else if (joined.Count == 0 && !IsBeyondMirror)
        {
            var loose = candidates.SelectMany(column => Ends(column.Edges)).First(node => !IsOnConductor(node));
            findings.Refuse(_part.Where("from"), $"{_name} touches no metal at its end near {Si.Point(Place(loose))}. Put from and to on the two conductors.");
        }

        foreach (int axis in Enumerable.Range(0, 3).Where(axis => axis != _axis && joined.Count > 0 && joined.TrueForAll(column => IsOnOpenFace(column.Edges[0], axis))))
        {
            findings.Warn(_part.Where("from"), $"{_name} lies on an open face across {Si.AxisName(axis)}. Conductors that touch that face run on through it, and load the gap as a second, endless line. "
                + "End the line a few cells inside the domain, or use a microstrip port.");
        }

        double total = joined.Sum(column => column.Width);
        _columns = [.. joined.Select(column => (column.Edges.Where(edge => !_map[edge].IsMetal).ToArray(), column.Width / total))];
    }

    /// <summary>The factor from an admittance over jωε₀ to the relative permittivity that it adds to each edge.</summary>
    public IEnumerable<(Site Edge, double Weight)> Loading() =>
        from column in _columns
        let length = column.Edges.Sum(edge => _map[edge].Open * Length(edge)) / _share.Length
        from edge in column.Edges
        select (Stored(edge), _share.Width * column.Width * length / _map[edge].Open * Length(edge) / _map.Grid.Volume(Stored(edge)));

    /// <summary>The weights that give the voltage, positive at the terminal that the direction points to.</summary>
    public List<(Site Site, double Weight)> Voltage() =>
        [.. _columns.SelectMany(column => column.Edges.Select(edge => (Stored(edge), -_sign * column.Width * Length(edge) / _share.Length)))];

    /// <summary>The moment on each edge for one ampere driven through the gap along its direction.</summary>
    public IEnumerable<(Site Edge, double Moment)> Current() =>
        _columns.SelectMany(column => column.Edges.Select(edge => (Stored(edge), _sign * _share.Width * column.Width * Length(edge))));

    private bool IsOnOpenFace(Site edge, int axis) => _map.Grid.Axes[axis] is var line && (edge[axis] == line.First && line.Low.IsOpen || edge[axis] == line.Last && line.High.IsOpen);

    /// <summary>A flat axis between magnetic walls has no edges along it, which does not make them metal.</summary>
    private bool IsForbidden(Site edge) => _map.Grid.Axes[edge.Axis] is { IsFlat: true, Low.Kind: Boundary.Pmc };

    private Site Stored(Site edge) => _map.Grid.Fold(edge).Site;

    private double Length(Site edge) => _map.Grid.Axes[_axis].Width(edge[_axis]);

    private Site[] Ends(Site[] edges) => [edges[0].Edge(0), edges[^1].Moved(_axis, 1).Edge(0)];
}
