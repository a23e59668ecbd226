namespace GpuCem.Solvers;

/// <summary>
/// Planes and lines cut by the cells of a volume mesh, so that no rule spans a face where the field may jump.
/// </summary>
/// <param name="cells">Those that hold the fields, without the absorbers.</param>
/// <param name="cellAt">The one of them at a point.</param>
/// <param name="spacing">
/// That of a field monitor's points, given the cells that it reaches into, or null to refuse it.
/// </param>
internal sealed class MeshQuadrature(
    Job job,
    MeshedVolume volume,
    IEnumerable<int> cells,
    Func<Vec3, int?> cellAt,
    Func<int[], double?> spacing
) : Quadrature(job)
{
    private readonly VolumeMesh _mesh = volume.Mesh;

    /// <summary>The pieces that the rules cut each length into, where a cell holds more than a parabola.</summary>
    public int Pieces { get; init; } = 1;

    /// <summary>
    /// The cells that reach into a region. A plane along faces takes those on its upper side, or at the top of the
    /// domain those below.
    /// </summary>
    public int[] CellsIn(Box region)
    {
        var (domain, margin) = (volume.Interior, _mesh.Tolerance);
        var low = Vec3.Of(axis => Math.Min(domain.Clamp(region.Min)[axis] + margin, domain.Max[axis] - margin));
        var high = Vec3.Of(axis => Math.Max(domain.Clamp(region.Max)[axis] - margin, low[axis]));
        bool Reaches(int cell) =>
            _mesh.Extent(cell) is var (min, max) && (max - low).Smallest > 0 && (high - min).Smallest > 0;
        return region.Meets(domain.Grown(margin)) ? [.. cells.Where(Reaches)] : [];
    }

    public override double[][] Lattice(FieldMonitor monitor)
    {
        var region = new Box(volume.Interior.Clamp(monitor.Region.Min), volume.Interior.Clamp(monitor.Region.Max));
        bool isReached = monitor.Region.Meets(volume.Interior.Grown(_mesh.Tolerance));
        double step = (isReached ? spacing(CellsIn(monitor.Region)) : null)
            ?? throw new BadInputException(
                monitor.Where("min"),
                $"Monitor '{monitor.Name}' holds no cell: it lies inside metal or outside the mesh. "
                    + "Move it, or check length_unit."
            );
        return PointLattice.Even(region, axis => 1 + Math.Ceiling(region.Size[axis] / step - LineGrader.Rounding));
    }

    public override void CheckBounds(Observer monitor)
    {
        var (bounds, margin) = (monitor.Bounds!, 2 * _mesh.Tolerance);
        bool IsOpenWithin(Side side) =>
            _mesh.WallAt(side) == Boundary.Absorbing && bounds.Grown(-margin).Contains(_mesh.Face(side).Center);
        bool isSolid = bounds.Size.Smallest > 2 * margin;
        RequireWithin(monitor, volume.Interior.Grown(margin), "the mesh");
        Job.Findings.Require(
            !isSolid || !_mesh.Sides().Any(IsOpenWithin),
            monitor.Origin,
            $"Monitor '{monitor.Name}' reaches through the mesh's open boundary, "
                + "beyond which there is no field. Make it smaller."
        );
    }

    /// <summary>
    /// Each cell's section is cut to the rectangle, and its triangles take the rule of their three inner points.
    /// </summary>
    public override IEnumerable<SurfacePatch> Patches(FluxFace face)
    {
        // The plane is moved a little to the inside, so that it runs through cells and not along their faces.
        var (axis, room) = (face.Axis, volume.Interior.Grown(-3 * _mesh.Tolerance));
        double shift = 3 * _mesh.Tolerance * SideOf(face);
        double plane = Math.Clamp(face.Rectangle.Min[axis] + shift, room.Min[axis], room.Max[axis]);
        var rectangle = new Box(face.Rectangle.Min.With(axis, plane), face.Rectangle.Max.With(axis, plane));
        return from cell in cells
            where _mesh.Extent(cell) is var (min, max) && rectangle.Meets(new(min, max))
            let ring = Clipped(Section(cell, axis, plane), rectangle, axis)
            from corner in Enumerable.Range(2, Math.Max(0, ring.Count - 2))
            from triangle in Divided(ring[0], ring[corner - 1], ring[corner])
            where triangle.Area > 0
            from point in Enumerable.Range(0, 3)
            select new SurfacePatch(triangle.GaussPoint(point), face.Outwards * triangle.Area / 3 * Vec3.Unit(axis));
    }

    /// <summary>H is singular at a sharp edge of metal, and the cells that touch one hold it poorly.</summary>
    public override FieldSum Path(Observer monitor, IReadOnlyList<Vec3> corners, bool isMagnetic)
    {
        var path = Path(corners, isMagnetic);
        var crossed = path.Terms.Select(term => cellAt(term.At)).OfType<int>();
        var nodes = crossed.SelectMany(cell => _mesh.Corners(cell).ToArray()).ToHashSet();
        if (isMagnetic && SharpNode(nodes) is { } node)
        {
            Job.Findings.Warn(
                monitor.Origin,
                $"Monitor '{monitor.Name}' runs through cells that touch the edge of a conductor or a sheet, at "
                    + $"{Si.Point(_mesh.Nodes[node])}, so its current may be far off. Widen the loop, or refine the mesh."
            );
        }

        return path;
    }

    public override Material MaterialAt(Vec3 point) =>
        cellAt(point) is { } cell ? _mesh.Material(cell) : Material.Vacuum;

    protected override double FieldStep(Box region) =>
        CellsIn(region)
            .Where(cell => _mesh.Material(cell).Density > 0)
            .Select(_mesh.MeanEdge)
            .DefaultIfEmpty(region.Size.Largest)
            .Average() / (2 * Pieces);

    protected override IEnumerable<double> Cuts(Vec3 start, Vec3 end, bool isMagnetic)
    {
        List<double> crossings = [.. Crossings(start, end)];
        double[] ends = [0, .. crossings.Where(share => share is > 0 and < 1).Order(), 1];
        return crossings.Concat(
            from stretch in ends.Zip(ends[1..])
            from piece in Enumerable.Range(1, Pieces - 1)
            select double.Lerp(stretch.First, stretch.Second, (double)piece / Pieces)
        );
    }

    /// <summary>A triangle in equal ones, with <see cref="Pieces"/> along each side.</summary>
    private IEnumerable<Triangle> Divided(Vec3 a, Vec3 b, Vec3 c)
    {
        Vec3 At(int i, int j) => ((Pieces - i - j) * a + i * b + j * c) / Pieces;
        return from i in Enumerable.Range(0, Pieces)
            from j in Enumerable.Range(0, Pieces - i)
            from turned in Enumerable.Range(0, i + j < Pieces - 1 ? 2 : 1)
            select new Triangle(At(i + turned, j + turned), At(i + 1, j), At(i, j + 1));
    }

    /// <summary>Where the line passes through a face.</summary>
    private IEnumerable<double> Crossings(Vec3 start, Vec3 end)
    {
        const double Parallel = 1e-6;
        var (reach, along) = (Box.Around(start, end).Grown(_mesh.Tolerance), end - start);
        return from cell in cells
            let extent = _mesh.Extent(cell) is var (min, max) ? new Box(min, max).Grown(_mesh.Tolerance) : null
            where reach.Meets(extent)
            let faces = Enumerable.Range(0, _mesh.FaceCount(cell)).Select(face => _mesh.Face(new(cell, face))).ToList()
            from face in faces
            where Math.Abs(face.Area.Normalized().Dot(along.Normalized())) > Parallel
            let share = face.Area.Dot(face.Center - start) / face.Area.Dot(along)
            where
                faces.TrueForAll(other =>
                    other.Area.Normalized().Dot(start + share * along - other.Center) <= _mesh.Tolerance
                )
            select share;
    }

    /// <summary>One of some nodes at which faces of metal meet at 60° or more, other than the domain's walls.</summary>
    private int? SharpNode(HashSet<int> nodes)
    {
        const double SharpCosine = 0.5;
        var inside = volume.Interior.Grown(-_mesh.Tolerance);

        // Lossy metal stays in the mesh, as cells that hold no field.
        var filled = cells.ToHashSet();
        bool IsMetal(Side side) =>
            _mesh.WallAt(side) == Boundary.Pec || _mesh.Across(side) is { } other && !filled.Contains(other.Cell);
        var normals =
            from side in _mesh.Sides()
            where filled.Contains(side.Cell) && IsMetal(side) && inside.Contains(_mesh.Face(side).Center)
            from node in _mesh.Ring(side)
            where nodes.Contains(node)
            group _mesh.Face(side).Area.Normalized() by node;
        return normals.FirstOrDefault(node => node.Any(normal => normal.Dot(node.First()) < SharpCosine))?.Key;
    }

    /// <summary>The side of a face whose cells are taken. A mode port has fields only in front of it.</summary>
    private int SideOf(FluxFace face)
    {
        var reach = face.Rectangle.Grown(3 * _mesh.Tolerance);
        var port = Job
            .Problem.Ports.OfType<ModePort>()
            .FirstOrDefault(port => port.Direction.AlignedAxis() == face.Axis && reach.Meets(port.Region));
        return port is null ? -face.Outwards : Math.Sign(port.Direction[face.Axis]);
    }

    /// <summary>A convex ring in a plane across an axis, less what lies outside a rectangle.</summary>
    private static List<Vec3> Clipped(List<Vec3> ring, Box rectangle, int normal)
    {
        foreach (var side in FluxFace.Round(rectangle).Where(side => side.Axis != normal))
        {
            double Beyond(Vec3 point) => side.Outwards * (point[side.Axis] - side.Rectangle.Min[side.Axis]);
            var kept = new List<Vec3>();
            foreach (var (from, to) in ring.Zip(ring.Skip(1).Concat(ring.Take(1))))
            {
                kept.AddRange(Beyond(from) <= 0 ? [from] : []);
                kept.AddRange(
                    Beyond(from) * Beyond(to) < 0
                        ? [from + Beyond(from) / (Beyond(from) - Beyond(to)) * (to - from)]
                        : []
                );
            }

            ring = kept;
        }

        return ring;
    }

    /// <summary>The corners of a cell's section by a plane, in order round it.</summary>
    private List<Vec3> Section(int cell, int axis, double plane)
    {
        var edges = Enumerable
            .Range(0, _mesh.FaceCount(cell))
            .Select(face => _mesh.Ring(new(cell, face)))
            .SelectMany(ring =>
                ring.Zip([.. ring[1..], ring[0]], (from, to) => (From: _mesh.Nodes[from], To: _mesh.Nodes[to]))
            );

        // Each edge is in two faces, and rises in one of them.
        List<Vec3> corners =
        [
            .. from edge in edges
            where edge.From[axis] < plane && plane <= edge.To[axis]
            select edge.From + (plane - edge.From[axis]) / (edge.To[axis] - edge.From[axis]) * (edge.To - edge.From),
        ];
        var middle = corners.Aggregate(default(Vec3), (sum, corner) => sum + corner) / corners.Count;
        return
        [
            .. corners.OrderBy(corner =>
                Math.Atan2((corner - middle)[(axis + 2) % 3], (corner - middle)[(axis + 1) % 3])
            ),
        ];
    }
}
