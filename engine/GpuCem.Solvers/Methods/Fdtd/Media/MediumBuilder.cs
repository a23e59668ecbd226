namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Turns a problem's objects into the media of a grid, and makes sure that none of them is lost on the way.
/// </summary>
internal sealed class MediumBuilder
{
    /// <summary>The open share given to a face whose corner of free space is too small to have been found.</summary>
    private const float Sliver = 1e-3f;

    private readonly Job _job;
    private readonly YeeGrid _grid;
    private readonly bool _isConformal;
    private readonly bool[] _seen;
    private readonly ThinWires _wires;
    private readonly List<Site> _nearMetal;
    private readonly List<SceneBody> _scene;
    private readonly HashSet<Site> _metallicFilms;
    private readonly List<SlotCells> _slots;
    private readonly IReadOnlyDictionary<Site, Vec3> _coatNormals;
    private BoxTree? _objects;

    public MediumBuilder(Job job, YeeGrid grid, MediumLibrary library, SceneBuilder scene, List<ThinSlot> slots)
    {
        (_job, _grid, _scene) = (job, grid, scene.Bodies);
        _isConformal = job.Problem.Settings<FdtdSettings>().Conformal;
        _seen = new bool[job.Problem.Objects.Count + 1];
        if (DesignTask.Of(job.Problem) is { } design)
        {
            // A design's material leaves its mark later.
            _seen[design.Place] = true;
        }

        Map = new(grid, library);
        SampleAxis[] axes = [.. grid.Axes.Select(axis => new SampleAxis(axis, grid.Skin))];
        var sampled = new Voxelizer(Map, scene.Bodies, axes, _isConformal, _seen).Fill(job.Parallelism);
        var thinMetal = new ThinWalls(Map, scene.Bodies, axes, _seen);
        _nearMetal = [.. sampled.Concat(thinMetal.Seal(sampled, job.Parallelism)).Distinct()];
        (_coatNormals, _slots) = (thinMetal.CoatNormals, [.. SlotCells.Of(grid, slots)]);
        _wires = new(job, Map, scene.Bodies, _seen);
        _wires.Lay(scene.Wires);
        _metallicFilms = ResistiveFilms.Apply(
            Map,
            scene.Bodies,
            axes,
            _seen,
            job.Rules.ResolvesNarrowFeatures ? job.Band.Center : 0
        );
        ReconcileFaces();
        Walls = new(job, Map, scene, axes, _seen);
        _metallicFilms.UnionWith(Walls.Metallic);
        CurvedConductors = new(job, Map, scene.Bodies, _wires.Radii);
        ReportLostObjects();
    }

    public MediumMap Map { get; }

    public LayeredWalls Walls { get; }

    public CurvedConductors CurvedConductors { get; }

    public IReadOnlyDictionary<Site, WireEdge> ThinWires => _wires.Edges;

    /// <summary>Adds the models of wires, sharp edges and lossy walls, and returns the time step.</summary>
    /// <param name="gaps">The lines of edges that ports and lumped elements occupy.</param>
    public double Finish(IEnumerable<IReadOnlyList<Site>> gaps, double wanted, double limit, Findings findings)
    {
        Walls.Open();
        var rescaling = new Rescaling(Map, _metallicFilms);
        var plates = new LossyPlates(Map, _job.Rules.ModelsThickEdges && _isConformal ? _scene : []);
        if (_isConformal)
        {
            new SharpEdges(_job, Map, _metallicFilms, plates, rescaling).Correct(
                _nearMetal,
                _slots.SelectMany(slot => slot.Edges()).ToHashSet()
            );
        }

        _job.Options.Cancellation.ThrowIfCancellationRequested();
        _wires.Correct(gaps, rescaling, edge =>
            Walls.Edges.ContainsKey(edge) || _job.Rules.EndsWiresOnFilms && Map.LoadedEdges.Contains(edge)
        );
        if (_isConformal && _job.Rules.ModelsSlantedMetal)
        {
            new CutRims(Map, rescaling).Correct(_nearMetal);
        }

        _slots.ForEach(slot => slot.Correct(rescaling));
        rescaling.Apply();
        _wires.Insulate();
        _job.Options.Cancellation.ThrowIfCancellationRequested();
        double step = new Stabilizer(Map, _job.Rules).Stabilize(wanted, limit);
        if (Map.Library.Walls.Count > 1)
        {
            new ConductorLoss(Map, rescaling, plates, CurvedConductors, _coatNormals).Apply(_nearMetal, findings);
        }

        Walls.Shut();
        return step;
    }

    /// <summary>
    /// A face is metal exactly when its four edges are. Otherwise it would be a magnetic wall, or a needless unknown.
    /// </summary>
    private void ReconcileFaces()
    {
        foreach (var node in _nearMetal)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                var face = node.Face(axis);
                var medium = Map[face];
                bool isShut = Array.TrueForAll(face.Rim(), edge => Map[edge].IsMetal);
                if (isShut != medium.IsMetal)
                {
                    Map.Set(face, isShut ? Medium.Metal(medium.Wall) : medium with { Open = Sliver });
                }

                // A cut edge is heavier than a whole one, so only faces can shorten the step.
                if (Map[face].IsCut)
                {
                    Map.MarkIrregular(face);
                }
            }
        }
    }

    /// <summary>Whether a conductor reaches a perfect wall of the domain from outside, or lies flat on it.</summary>
    private bool LiesOnMetalWall(Body body)
    {
        var (bounds, solved, skin) = (body.Shape.Bounds(), _grid.Solved, 4 * _grid.Skin);
        bool IsWall(AxisEnd end) => end is { Kind: Boundary.Pec, IsMirror: false };
        return body.Material.IsConductor(_job.Band)
            && Enumerable
                .Range(0, 3)
                .Any(axis =>
                    IsWall(_grid.Axes[axis].Low) && Math.Abs(bounds.Max[axis] - solved.Min[axis]) < skin
                    || IsWall(_grid.Axes[axis].High) && Math.Abs(bounds.Min[axis] - solved.Max[axis]) < skin
                );
    }

    /// <summary>The later objects that reach one.</summary>
    private List<Body> Later(int index)
    {
        var objects = _job.Problem.Objects;
        _objects ??= new([.. objects.Select(body => body.Shape.Bounds())]);
        return
        [
            .. _objects
                .Meeting(objects[index].Shape.Bounds().Grown(_grid.Skin))
                .Where(other => other > index)
                .Order()
                .Select(other => objects[other]),
        ];
    }

    /// <summary>The later objects that hide all of one that lies in the domain, or none if any of it shows.</summary>
    private List<Body> Covering(int index)
    {
        var body = _job.Problem.Objects[index];
        var later = Later(index);
        return WallThickness.Of(body, later, _grid.Skin, _grid.Solved).Length == 0 ? later : [];
    }

    /// <summary>The sizes of an object, and the usual thickness of what later ones leave of it.</summary>
    private double[] Showing(int index)
    {
        var (body, size) = (_job.Problem.Objects[index], _job.Problem.Objects[index].Shape.Bounds().Size);
        double[] left = Solid.IsSheet(body.Shape) ? [] : WallThickness.Of(body, Later(index), _grid.Skin, _grid.Solved);
        return [size.X, size.Y, size.Z, left.ElementAtOrDefault(left.Length / 2)];
    }

    private void ReportLostObjects()
    {
        var objects = _job.Problem.Objects;
        foreach (var body in objects.Where(body => !body.Material.IsPec && LiesOnMetalWall(body)))
        {
            _job.Findings.Warn(
                body.Origin,
                $"Object '{body.Name}' lies on a pec face of the domain, which takes its place, "
                    + "so its loss is left out. Move that face a little beyond it."
            );
        }

        foreach (
            var (index, body) in objects
                .Index()
                .Where(entry => !_seen[entry.Index] && !entry.Item.Material.IsVacuum && !LiesOnMetalWall(entry.Item))
        )
        {
            var bounds = body.Shape.Bounds();
            var overlap = Vec3.Min(bounds.Max, _grid.Solved.Max) - Vec3.Max(bounds.Min, _grid.Solved.Min);
            bool IsBeyond(int axis) =>
                overlap[axis] < (bounds.Size[axis] > 4 * _grid.Skin ? 4 * _grid.Skin : -4 * _grid.Skin);
            if (
                Enumerable
                    .Range(0, 3)
                    .Any(axis =>
                        _grid.Axes[axis].Low.IsMirror && IsBeyond(axis) && bounds.Min[axis] < _grid.Solved.Min[axis]
                    )
            )
            {
                continue;
            }

            if (Enumerable.Range(0, 3).Any(IsBeyond))
            {
                _job.Findings.Warn(
                    body.Origin,
                    $"Object '{body.Name}' lies outside the domain, so it plays no part. "
                        + "Move it, enlarge [domain], or check length_unit."
                );
            }
            else if (Covering(index) is { Count: > 0 } later)
            {
                _job.Findings.Warn(
                    body.Origin,
                    $"Object '{body.Name}' leaves no mark on the grid: "
                        + (
                            later is [var one]
                                ? $"the later object '{one.Name}' covers it"
                                : $"the later objects '{later[0].Name}' and "
                                    + $"'{later[1].Name}'{(later.Count > 2 ? ", with others," : "")} cover it"
                        )
                        + $". A later object wins, so list '{body.Name}' later if it should show, or else remove it."
                );
            }
            else
            {
                _job.Findings.Refuse(
                    body.Origin,
                    $"The grid would lose object '{body.Name}': what shows of it is too small for the cells round it. "
                        + (_job.Problem.Mesh.Uniform ? "Remove uniform = true, or use a cell" : "Give it its own cell")
                        + $" of about {Si.Metres(Showing(index).Where(size => size > 0).Min() / 3)}."
                );
            }
        }
    }
}
