namespace GpuCem.Solvers.Fdtd;

/// <summary>Turns a problem's objects into the media of a grid, and makes sure that none of them is lost on the way.</summary>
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

    public MediumBuilder(Job job, YeeGrid grid, MediumLibrary library, SceneBuilder scene)
    {
        (_job, _grid) = (job, grid);
        _isConformal = job.Problem.Settings<FdtdSettings>().Conformal;
        _seen = new bool[job.Problem.Objects.Count + 1];
        Map = new(grid, library);
        SampleAxis[] axes = [.. grid.Axes.Select(axis => new SampleAxis(axis, grid.Skin))];
        var sampled = new Voxelizer(Map, scene.Bodies, axes, _isConformal, _seen).Fill(job.Parallelism);
        _nearMetal = [.. sampled.Concat(new ThinWalls(Map, scene.Bodies, axes, _seen).Seal(sampled, job.Parallelism)).Distinct()];
        _wires = new(job, Map, scene.Bodies, _seen);
        _wires.Lay(scene.Wires);
        ResistiveFilms.Apply(Map, scene.Bodies, axes, _seen);
        ReconcileFaces();
        ReportLostObjects();
    }

    public MediumMap Map { get; }

    /// <summary>Adds the models of wires, sharp edges and lossy walls, and returns the time step.</summary>
    /// <param name="gaps">The lines of edges that ports and lumped elements occupy.</param>
    public double Finish(IEnumerable<IReadOnlyList<Site>> gaps, double wanted, double limit)
    {
        var rescaling = new Rescaling(Map);
        if (_isConformal)
        {
            SharpEdges.Correct(Map, _nearMetal, rescaling);
        }

        _wires.Correct(gaps, rescaling);
        rescaling.Apply();
        double step = new Stabilizer(Map).Stabilize(wanted, limit);
        if (Map.Library.Walls.Count > 1)
        {
            ConductorLoss.Apply(Map, _nearMetal, rescaling.LossFactors);
        }

        return step;
    }

    /// <summary>A face is metal exactly when its four edges are. Otherwise it would be a magnetic wall, or a needless unknown.</summary>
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
        return body.Material.IsConductor(_job.Band) && Enumerable.Range(0, 3).Any(axis =>
            IsWall(_grid.Axes[axis].Low) && Math.Abs(bounds.Max[axis] - solved.Min[axis]) < skin || IsWall(_grid.Axes[axis].High) && Math.Abs(bounds.Min[axis] - solved.Max[axis]) < skin);
    }

    private void ReportLostObjects()
    {
        var objects = _job.Problem.Objects;
        foreach (var body in objects.Where(body => !body.Material.IsPec && LiesOnMetalWall(body)))
        {
            _job.Findings.Warn(body.Origin, $"Object '{body.Name}' lies on a pec face of the domain, which takes its place, so its loss is left out. Move that face a little beyond it.");
        }

        foreach (var (index, body) in objects.Index().Where(entry => !_seen[entry.Index] && !entry.Item.Material.IsVacuum && !LiesOnMetalWall(entry.Item)))
        {
            var bounds = body.Shape.Bounds();
            var overlap = Vec3.Min(bounds.Max, _grid.Solved.Max) - Vec3.Max(bounds.Min, _grid.Solved.Min);
            bool IsBeyond(int axis) => overlap[axis] < (bounds.Size[axis] > 4 * _grid.Skin ? 4 * _grid.Skin : -4 * _grid.Skin);
            if (Enumerable.Range(0, 3).Any(axis => _grid.Axes[axis].Low.IsMirror && IsBeyond(axis) && bounds.Min[axis] < _grid.Solved.Min[axis]))
            {
                continue;
            }

            if (Enumerable.Range(0, 3).Any(IsBeyond))
            {
                _job.Findings.Warn(body.Origin, $"Object '{body.Name}' lies outside the domain, so it plays no part. Move it, enlarge [domain], or check length_unit.");
            }
            else if (objects.Skip(index + 1).FirstOrDefault(later => later.Shape.Bounds().Grown(_grid.Skin) is var cover && cover.Contains(Vec3.Max(bounds.Min, _grid.Solved.Min)) && cover.Contains(Vec3.Min(bounds.Max, _grid.Solved.Max))) is { } later)
            {
                _job.Findings.Warn(body.Origin, $"Object '{body.Name}' leaves no mark on the grid: the later object '{later.Name}' covers it. A later object wins, so list '{body.Name}' after that one, or enlarge [domain] to take in more of it.");
            }
            else
            {
                _job.Findings.Refuse(body.Origin, $"The grid would lose object '{body.Name}': it is too small for the cells round it, or later objects cover it. "
                    + $"Give it its own cell of about {Si.Metres(Enumerable.Range(0, 3).Select(axis => bounds.Size[axis]).Where(size => size > 0).Min() / 3)}, on a grid that is not uniform.");
            }
        }
    }
}
