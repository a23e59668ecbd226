namespace GpuCem.Solvers.Fem;

/// <summary>
/// What a face does to the field. One of no kind lets it through or, on the outside, is a magnetic wall.
/// </summary>
internal enum FaceKind
{
    Metal,

    /// <summary>A wall of lossy metal, or a sheet.</summary>
    Impedance,

    /// <summary>The absorbing condition, or the aperture of the boundary integral.</summary>
    Open,

    /// <summary>The cross-section of a mode port.</summary>
    Port,

    /// <summary>Where the interior meets an absorbing layer.</summary>
    Interface,
}

/// <param name="Material">Of an impedance face.</param>
/// <param name="Sides">How many of an impedance face's sides carry current.</param>
/// <param name="Port">Of a port's face.</param>
internal readonly record struct MarkedFace(
    Side Side,
    FaceKind Kind,
    Material? Material = null,
    int Sides = 1,
    ModePort? Port = null
);

/// <summary>An edge of a cell, between two nodes.</summary>
/// <param name="Direction">The two coordinates that vary along it, which parallel edges of the cell share.</param>
internal readonly record struct CellEdge(int From, int To, int Direction, double Length);

/// <summary>
/// The cells that fields fill and the faces that bound them. Lossy metal, and whatever lies behind a mode port, is left
/// out.
/// </summary>
internal sealed class FemMesh
{
    private readonly Job _job;
    private readonly FemMesher _mesher;
    private readonly bool[] _isLive;
    private readonly ModePort[] _ports;

    public FemMesh(Job job)
    {
        (_job, _mesher, _ports) = (job, new(Volumetric(job)), [.. job.Problem.Ports.OfType<ModePort>()]);
        Meshed = _mesher.Meshed;
        _isLive =
        [
            .. Enumerable
                .Range(0, Volume.Count)
                .Select(cell =>
                    _mesher.MetalIn(cell) is null && !_ports.Any(port => IsBehind(port, Volume.Centers[cell]))
                ),
        ];
        Cells = [.. Enumerable.Range(0, Volume.Count).Where(IsLive)];
        TypicalEdge = Cells.Select(Volume.MeanEdge).Order().ElementAtOrDefault(Cells.Length / 2);
        Periodic = new(Volume, job.Problem);
        Curves = new(Volume, job);
        Faces = [.. Volume.Sides().Where(side => IsLive(side.Cell)).Select(Mark).OfType<MarkedFace>()];
    }

    /// <summary>The parts of another mesh's cells and faces, which are what those are.</summary>
    public FemMesh(FemMesh whole, SplitMesh split)
    {
        (_job, _mesher, _ports) = (whole._job, whole._mesher, whole._ports);
        Meshed = whole.Meshed with { Mesh = split.Volume };
        _isLive = Array.ConvertAll(split.Parents, whole.IsLive);
        Cells = [.. Enumerable.Range(0, Volume.Count).Where(IsLive)];
        TypicalEdge = whole.TypicalEdge;
        Periodic = new(Volume, _job.Problem);
        Curves = new(Volume, split.Middles);
        var marks = whole.Faces.ToDictionary(face => face.Side);
        Faces =
        [
            .. from side in Volume.Sides()
            let parent = split.ParentSides(side)
            where parent is not null && marks.ContainsKey(parent.Value)
            select marks[parent.Value] with
            {
                Side = side,
            },
        ];
    }

    public MeshedVolume Meshed { get; }

    public VolumeMesh Volume => Meshed.Mesh;

    public CurvedEdges Curves { get; }

    public PeriodicSides Periodic { get; }

    public int[] Cells { get; }

    /// <summary>The median edge, before any cell was split.</summary>
    public double TypicalEdge { get; }

    /// <summary>Whether it is one layer of cells that stands for a cross-section, with E in its plane.</summary>
    public bool IsSection => _job.Problem.Settings<FemSettings>().CrossSection;

    /// <summary>Whether its open faces are closed by an integral over them.</summary>
    public bool HasAperture => _job.Problem.Settings<FemSettings>().BoundaryIntegral;

    public List<MarkedFace> Faces { get; }

    public List<Side> OpenSides =>
        field ??= [.. Faces.Where(face => face.Kind == FaceKind.Open).Select(face => face.Side)];

    private HashSet<int> OpenNodes => field ??= [.. OpenSides.SelectMany(Volume.Ring)];

    /// <summary>The mesh of a problem. A cross-section is refined here, since it must stay one layer.</summary>
    public static FemMesh Of(Job job)
    {
        const double BytesPerCell = 5000;
        var (mesh, settings) = (new FemMesh(job), job.Problem.Settings<FemSettings>());
        for (int left = mesh.IsSection ? settings.Refine : 0; left > 0; left--)
        {
            job.OnHost.RequireMemory(Job.ProcessBytes + BytesPerCell * Math.Pow(4, left) * mesh.Volume.Count);
            mesh = new(mesh, EdgeSplitter.Halve(mesh, mesh.Cells.SelectMany(mesh.FreeEdgesOf)));
        }

        return mesh;
    }

    /// <summary>Whether a corner of a cell lies on the faces of a boundary integral.</summary>
    public bool TouchesAperture(int cell) => HasAperture && Volume.Corners(cell).ToArray().Any(OpenNodes.Contains);

    public bool IsLive(int cell) => _isLive[cell];

    public bool IsAbsorber(int cell) => Meshed.IsInLayer(cell) || _mesher.Absorbers.Contains(Volume.Material(cell));

    /// <summary>Whether a face is metal only because the cell beyond it lies behind a port.</summary>
    public bool IsCut(MarkedFace face) => face.Kind == FaceKind.Metal && Volume.WallAt(face.Side) is null;

    public CellMap Map(int cell) => Curves.Map(cell);

    /// <summary>The nodes that lie opposite those of a periodic face, in their order.</summary>
    public int[] OppositeRing(Side side) =>
        Array.ConvertAll(Volume.Ring(side), node =>
            Periodic.Opposite(node, Periodic.Twins[side], Periodic.Shift(side))
        );

    /// <summary>A face's first node and its sides to the second and the last, in the reference of a cell.</summary>
    public (Vec3 Origin, Vec3 Along, Vec3 Across) FaceFrame(int cell, int[] ring)
    {
        Vec3 Corner(int node) => ReferenceCell.Of(Volume.Shape(cell)).Corners[Volume.Corners(cell).IndexOf(node)];
        return (Corner(ring[0]), Corner(ring[1]) - Corner(ring[0]), Corner(ring[^1]) - Corner(ring[0]));
    }

    /// <summary>The nodes of an edge or a face in rising order after −1s, or the cell's number four times.</summary>
    /// <param name="corners">A bit for each of its corners in the cell.</param>
    public FaceKey Key(int cell, int corners)
    {
        if (BitOperations.PopCount((uint)corners) > 4)
        {
            return new(cell, cell, cell, cell);
        }

        Span<int> nodes = [-1, -1, -1, -1];
        for (int i = 0; corners != 0; corners &= corners - 1)
        {
            nodes[i++] = Volume.Corners(cell)[BitOperations.TrailingZeroCount(corners)];
        }

        nodes.Sort();
        return new(nodes[0], nodes[1], nodes[2], nodes[3]);
    }

    public CellEdge[] EdgesOf(int cell)
    {
        var reference = ReferenceCell.Of(Volume.Shape(cell));
        return Array.ConvertAll(reference.Edges, edge =>
        {
            var (from, to) = (Volume.Corners(cell)[edge.From], Volume.Corners(cell)[edge.To]);
            int direction = reference.CornerMasks[edge.From] ^ reference.CornerMasks[edge.To];
            return new CellEdge(from, to, direction, (Volume.Nodes[from] - Volume.Nodes[to]).Length);
        });
    }

    /// <summary>The edges that the field may vary along: all but those across a cross-section.</summary>
    public CellEdge[] FreeEdgesOf(int cell) =>
        IsSection
            ? Array.FindAll(EdgesOf(cell), edge => edge.Direction != ReferenceCell.Of(Volume.Shape(cell)).Factors[^1])
            : EdgesOf(cell);

    /// <summary>
    /// How far a wave runs in a cell. A triangle or a tetrahedron tapers, so its edges count by half.
    /// </summary>
    public double Length(int cell)
    {
        int first = ReferenceCell.Of(Volume.Shape(cell)).Factors[0];
        int simplex = BitOperations.PopCount((uint)first) > 2 ? first : 0;
        return FreeEdgesOf(cell).Max(edge => (edge.Direction & simplex) != 0 ? edge.Length / 2 : edge.Length);
    }

    public double[] EdgeLengths(int cell) => Array.ConvertAll(EdgesOf(cell), edge => edge.Length);

    /// <summary>Whether a point lies in a side of the domain that is closed.</summary>
    public bool LiesOnWall(Vec3 point, int axis, int end)
    {
        bool IsIn(Vec3 at) =>
            Math.Abs(at[axis] - (end == 0 ? Meshed.Interior.Min : Meshed.Interior.Max)[axis]) <= Volume.Tolerance;
        return IsIn(point)
            && !Faces.Exists(face =>
                face.Kind is FaceKind.Open or FaceKind.Interface or FaceKind.Port && IsIn(Volume.Face(face.Side).Center)
            );
    }

    /// <summary>Whether a face lies within a flat rectangle.</summary>
    public bool IsWithin(Side side, Box rectangle)
    {
        var loose = rectangle.Grown(Volume.Tolerance);
        return loose.Contains(Volume.Face(side).Center)
            && Array.TrueForAll(Volume.Ring(side), node => loose.Contains(Volume.Nodes[node]));
    }

    /// <summary>The thickness of the layer that a cell lies in along each axis, or zero.</summary>
    public Vec3 LayerThickness(int cell) =>
        Vec3.Of(axis =>
            Volume.Centers[cell][axis] < Meshed.Interior.Min[axis] ? Meshed.Interior.Min[axis] - Volume.Bounds.Min[axis]
            : Volume.Centers[cell][axis] > Meshed.Interior.Max[axis]
                ? Volume.Bounds.Max[axis] - Meshed.Interior.Max[axis]
            : 0
        );

    private static Job Volumetric(Job job) =>
        job.Problem.Settings<FemSettings>().CrossSection ? job with { Problem = CrossSection.Swept(job.Problem) } : job;

    /// <summary>
    /// Whether a point lies in the guide behind a port. A port that spans the domain takes the layers beside that guide
    /// too.
    /// </summary>
    private bool IsBehind(ModePort port, Vec3 point)
    {
        var (region, direction) = (port.Region, port.Direction.Normalized());
        double depth = (region.Center - point).Dot(direction);
        return depth > 0 && region.Grown(Volume.Tolerance).Contains(Meshed.Interior.Clamp(point + depth * direction));
    }

    private MarkedFace? Mark(Side side)
    {
        var (wall, across) = (Volume.WallAt(side), Volume.Across(side));
        if (wall == Boundary.Periodic && Periodic.Twins[side] is var twin && !IsLive(twin.Cell))
        {
            // What lies opposite is what lies beyond.
            (wall, across) = (null, twin);
        }

        bool isInner = across is { } other && IsLive(other.Cell);
        if (
            !isInner
            && Array.Find(_ports, port => IsWithin(side, port.Region) && Volume.Face(side).Area.Dot(port.Direction) < 0)
                is { } port
        )
        {
            return new(side, FaceKind.Port, Port: port);
        }

        if (wall == Boundary.Pec)
        {
            // A sheet in a periodic side is met from the opposite one too.
            var sheet = _mesher.SheetOn(side);
            sheet =
                sheet.IsPec && Periodic.Shift(side) is var shift && shift != default
                    ? _mesher.SheetOn(side, shift)
                    : sheet;
            if (isInner && sheet is { IsPec: false, SheetResistance: null })
            {
                _job.Findings.Warn(
                    sheet.Origin,
                    $"A sheet of '{sheet.Name}' carries equal currents on its two sides, "
                        + "so its loss may be as little as half the true one. Give it a thickness if that matters."
                );
            }

            return sheet.IsPec ? new(side, FaceKind.Metal)
                : isInner && across!.Value.Cell < side.Cell ? null
                : new(side, FaceKind.Impedance, sheet, isInner ? 2 : 1);
        }

        if (isInner)
        {
            return wall is not null
                    ? throw new BadInputException(
                        _job.Problem.Mesh.Where("regions"),
                        $"The magnetic wall at {Si.Point(Volume.Face(side).Center)} lies between two cells, "
                            + "and the method fem has such walls only on the outside. "
                            + $"Remove the cells behind it{Methods.OrUse("fvtd", _job)}."
                    )
                : !IsAbsorber(side.Cell) && IsAbsorber(across!.Value.Cell) ? new(side, FaceKind.Interface)
                : null;
        }

        return across is { } behind
            ? _mesher.MetalIn(behind.Cell) is { } metal
                ? new(side, FaceKind.Impedance, metal)
                : new(side, FaceKind.Metal)
            : wall == Boundary.Absorbing
                ? new(side, FaceKind.Open)
                : null;
    }
}
