namespace GpuCem.Solvers.Fem;

/// <summary>E and η₀H at a point of a surface.</summary>
/// <param name="Area">Along the outward normal.</param>
internal readonly record struct SurfaceField(Vec3 At, Vec3 Area, ComplexVec3 E, ComplexVec3 H)
{
    public SurfaceField Image(DomainWall wall)
    {
        var (at, e, h) = new CurrentElement(At, E, H).Image(wall.Axis, wall.At, wall.Kind);
        return new(at, Area.With(wall.Axis, -Area[wall.Axis]), e, h);
    }
}

/// <summary>
/// What encloses all objects and sources, about halfway from them to the open boundary. It is the mean of the level
/// surfaces of a function χ that falls from 1 to 0 through a layer of cells, so its areas are −∇χ·dV. The elements'
/// curl is far better in that mean than on any one surface. Where an object leaves no room, χ ends in a step.
/// </summary>
internal sealed class InnerSurface
{
    /// <summary>It need not lie more layers of cells than this from the objects.</summary>
    private const int MostLayers = 3;

    /// <summary>The most parts into which a face close to the boundary is cut along each side.</summary>
    private const int MostParts = 4;

    /// <summary>The highest order of the rule in a cell close to the boundary.</summary>
    private const int FinestRule = 6;

    private readonly FemModel _model;
    private readonly FemMesh _mesh;
    private readonly HuygensSurface _outer;

    /// <summary>The nodes at which χ is 0.</summary>
    private readonly HashSet<int> _faded;

    private readonly List<(Vec3 At, Vec3 Area, PointSample[] Sides)> _points;

    public InnerSurface(FemModel model, HuygensSurface outer)
    {
        (_model, _mesh, _outer) = (model, model.Mesh, outer);
        var (volume, rim) = (_mesh.Volume, _mesh.OpenSides.SelectMany(_mesh.Volume.Ring).ToHashSet());
        var marks = _mesh.Faces.ToDictionary(face => face.Side, face => face.Kind);
        bool IsWall(Side side) =>
            outer.Grounds.Exists(wall =>
                Array.TrueForAll(volume.Ring(side), node =>
                    Math.Abs(volume.Nodes[node][wall.Axis] - wall.At) <= volume.Tolerance
                )
                && (
                    marks.TryGetValue(side, out var kind)
                        ? wall.Kind == Boundary.Pec && kind is FaceKind.Metal or FaceKind.Impedance
                        : wall.Kind == Boundary.Pmc
                )
            );
        bool Stops(Side side) => marks.ContainsKey(side) || volume.Neighbour(side) is null;
        var sides = volume
            .Sides()
            .Where(side => _mesh.IsLive(side.Cell) && marks.GetValueOrDefault(side) != FaceKind.Open && !IsWall(side))
            .ToList();

        // A film is marked from one of its sides only.
        var obstacles = sides.Where(Stops).SelectMany(side => new[] { side, volume.Across(side) ?? side }).ToHashSet();
        var filled = _mesh.Cells.Where(IsFilled).Concat(model.Dipoles.Select(dipole => dipole.Cell)).ToHashSet();
        int[] solid =
        [
            .. filled.SelectMany(cell => volume.Corners(cell).ToArray()),
            .. obstacles.SelectMany(volume.Ring),
            .. NodesOf([.. model.Terminals.SelectMany(terminal => terminal.Unknowns)]),
        ];
        foreach (int node in solid.Where(rim.Contains).Take(1))
        {
            throw new BadInputException(
                model.Settings.Where("open_boundary"),
                "The Robin boundary needs a free cell between itself and every object, port and source, "
                    + $"and has none at {Si.Point(volume.Nodes[node])}. Enlarge the domain, or use smaller cells."
            );
        }

        HashSet<int> enclosed = [.. solid, .. NodesOf(Driven())];
        var (fromRim, fromObjects) = (Layers(rim), Layers(enclosed));
        bool IsInside(int cell) =>
            !_mesh.IsLive(cell) || fromRim[cell] > 0 && fromObjects[cell] < Math.Min(fromRim[cell], MostLayers);
        var border = sides.FindAll(side =>
            !IsInside(side.Cell) && (obstacles.Contains(side) || IsInside(volume.Across(side)!.Value.Cell))
        );
        WarnOfContact(
            border.Where(side => obstacles.Contains(side) || filled.Contains(volume.Across(side)!.Value.Cell))
        );
        Vec3[] targets =
        [
            .. _mesh.OpenSides.Select(side => volume.Face(side).Center),
            .. rim.Select(node => volume.Nodes[node]),
        ];
        var tree = new BoxTree(Array.ConvertAll(targets, target => new Box(target, target)));
        double ToBoundary(Vec3 point) => tree.Nearest(point, target => (targets[target] - point).Length);
        var outside = _mesh.Cells.Where(cell => !IsInside(cell));
        _faded = [.. outside.SelectMany(cell => volume.Corners(cell).ToArray()).Except(enclosed)];
        _points =
        [
            .. _mesh.Cells.Where(IsInside).SelectMany(cell => Points(cell, ToBoundary)),
            .. border.SelectMany(side =>
                Points(
                    side,
                    obstacles.Contains(side) || filled.Contains(volume.Across(side)!.Value.Cell)
                        ? null
                        : volume.Across(side),
                    ToBoundary
                )
            ),
        ];
    }

    /// <summary>The samples, and each point's strengths on the host and the device.</summary>
    public double Bytes =>
        _points.Sum(point => 60.0 * point.Sides.Sum(side => side.Functions.Length) + (1200 << _outer.Grounds.Count));

    /// <summary>The fields of a solution at its points, and their images in the walls.</summary>
    public List<SurfaceField> Fields(Complex[] solution, double frequency)
    {
        var toH = Complex.ImaginaryOne / (Term.Wavenumber(frequency) * _outer.Background.Permeability(frequency));
        var fields = _points.ConvertAll(point =>
        {
            ComplexVec3 field = default,
                curl = default;
            foreach (var sample in point.Sides)
            {
                foreach (var function in sample.Functions)
                {
                    field += solution[function.Unknown] * (ComplexVec3)function.Value;
                    curl += solution[function.Unknown] * (ComplexVec3)function.Curl;
                }
            }

            return new SurfaceField(
                point.At,
                point.Area,
                1.0 / point.Sides.Length * field,
                toH / point.Sides.Length * curl
            );
        });
        _outer.Grounds.ForEach(wall => fields.AddRange(fields.ConvertAll(field => field.Image(wall))));
        return fields;
    }

    /// <summary>A rule on equal parts of the unit triangle or square.</summary>
    private static IEnumerable<WeightedPoint> Divided(WeightedPoint[] rule, bool isTriangle, int parts) =>
        from i in Enumerable.Range(0, parts)
        from j in Enumerable.Range(0, parts)
        let isTurned = isTriangle && i + j >= parts
        let corner = isTurned ? new Vec3(parts - i, parts - j, 0) : new Vec3(i, j, 0)
        from point in rule
        select new WeightedPoint((corner + (isTurned ? -1 : 1) * point.At) / parts, point.Weight / (parts * parts));

    /// <summary>Whether a cell holds another medium than the open faces, or lies behind a ground plane.</summary>
    private bool IsFilled(int cell) =>
        _mesh.Volume.Material(cell) is var medium
            && medium != _outer.Background
            && !(medium.IsVacuum && _outer.Background.IsVacuum)
        || _outer.Grounds.Exists(wall => (2 * wall.End - 1) * (_mesh.Volume.Centers[cell][wall.Axis] - wall.At) > 0);

    /// <summary>The unknowns that the dipoles drive.</summary>
    private HashSet<int> Driven()
    {
        var side = new Complex[_model.Space.Count];
        _model.Dipoles.ForEach(dipole => dipole.AddTo(side, _model.Job.Band.High));
        return [.. Enumerable.Range(0, side.Length).Where(unknown => side[unknown] != 0)];
    }

    /// <summary>The corners of the edges, faces and cells that some unknowns belong to.</summary>
    private IEnumerable<int> NodesOf(HashSet<int> unknowns) =>
        from cell in unknowns.Count == 0 ? [] : _mesh.Cells
        from function in _model.Space.Unknowns(cell).Index()
        where unknowns.Contains(function.Item)
        from corner in _mesh.Volume.Corners(cell).ToArray().Index()
        where (_model.Space.Basis(cell).Functions[function.Index].Corners >> corner.Index & 1) != 0
        select corner.Item;

    /// <summary>
    /// How many layers of cells lie between each cell and some nodes, up to <see cref="MostLayers"/>.
    /// </summary>
    private int[] Layers(HashSet<int> nodes)
    {
        int[] layers = [.. Enumerable.Repeat(MostLayers, _mesh.Volume.Count)];
        for (int layer = 0; layer < MostLayers; layer++)
        {
            int[] reached = Array.FindAll(_mesh.Cells, cell =>
                layers[cell] == MostLayers && _mesh.Volume.Corners(cell).ToArray().Any(nodes.Contains)
            );
            Array.ForEach(reached, cell => layers[cell] = layer);
            nodes = [.. reached.SelectMany(cell => _mesh.Volume.Corners(cell).ToArray())];
        }

        return layers;
    }

    /// <summary>The points of an inner cell, if χ falls in it.</summary>
    private IEnumerable<(Vec3, Vec3, PointSample[])> Points(int cell, Func<Vec3, double> toBoundary)
    {
        int[] nodes = _mesh.Volume.Corners(cell).ToArray();
        int[] faded = [.. Enumerable.Range(0, nodes.Length).Where(corner => _faded.Contains(nodes[corner]))];
        if (faded.Length == 0 || faded.Length == nodes.Length)
        {
            return [];
        }

        double closeness = _mesh.EdgeLengths(cell).Max() / toBoundary(_mesh.Volume.Centers[cell]);
        int order = (int)Math.Clamp(Math.Ceiling(1.5 * closeness), _model.Space.OrderOf(cell) - 1, FinestRule);
        var (shape, map) = (ReferenceCell.Of(_mesh.Volume.Shape(cell), order), _mesh.Map(cell));
        return shape.Rule.Zip(shape.RuleWeights, (point, hats) =>
        {
            var mapped = map.At(hats);
            var fall = mapped.Field(faded.Aggregate(default(Vec3), (sum, corner) => sum + hats[corner].Gradient));
            PointSample[] sample = [_model.Space.Sample(mapped.At, cell)];
            return (mapped.At, point.Weight * Math.Abs(mapped.Determinant) * fall, sample);
        });
    }

    /// <summary>
    /// The points of an outer cell's face, where χ has a step. If the cell within is free too, both are sampled.
    /// </summary>
    private IEnumerable<(Vec3, Vec3, PointSample[])> Points(Side side, Side? within, Func<Vec3, double> toBoundary)
    {
        var chart = new FaceChart(_model.Space, side);
        var corners = Array.ConvertAll(chart.Ring, node => _mesh.Volume.Nodes[node]);
        double size = corners.Zip([.. corners[1..], corners[0]], (a, b) => (a - b).Length).Max();
        double room = corners.Append(chart.At(chart.Middle).At).Min(toBoundary);
        int parts = (int)Math.Clamp(Math.Round(size / room), 1, MostParts);
        int[] cells = within is { } other ? [side.Cell, other.Cell] : [side.Cell];
        var rule = ReferenceCell.FaceRule(corners.Length, cells.Max(_model.Space.OrderOf));
        return from point in Divided(rule, corners.Length == 3, parts)
            let step = chart
                .Ring.Index()
                .Sum(node => _faded.Contains(node.Item) ? 0 : chart.Hat(node.Index, point.At).Value)
            where step > 0
            let place = chart.At(point.At)
            select (
                place.At,
                -step * point.Weight * place.AlongU.Cross(place.AlongV),
                Array.ConvertAll(cells, cell => _model.Space.Sample(place.At, cell))
            );
    }

    private void WarnOfContact(IEnumerable<Side> sides)
    {
        foreach (var side in sides.Take(1))
        {
            _model.Job.Findings.Warn(
                _model.Settings.Where("open_boundary"),
                "Only one cell lies between the Robin boundary and what is at "
                    + $"{Si.Point(_mesh.Volume.Face(side).Center)}, "
                    + "which costs accuracy at edges and sources. Enlarge the domain, or use smaller cells."
            );
        }
    }
}
