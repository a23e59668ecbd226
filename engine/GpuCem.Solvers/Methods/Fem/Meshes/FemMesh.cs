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
        (_job, _mesher, _ports) = (job, new(job), [.. job.Problem.Ports.OfType<ModePort>()]);
        _isLive =
        [
            .. Enumerable
                .Range(0, Volume.Count)
                .Select(cell =>
                    _mesher.MetalIn(cell) is null && !_ports.Any(port => IsBehind(port, Volume.Centers[cell]))
                ),
        ];
        Cells = [.. Enumerable.Range(0, Volume.Count).Where(IsLive)];
        Periodic = new(Volume, job.Problem);
        Curves = new(Volume, job);
        Faces = [.. Volume.Sides().Where(side => IsLive(side.Cell)).Select(Mark).OfType<MarkedFace>()];
    }

    public MeshedVolume Meshed => _mesher.Meshed;

    public VolumeMesh Volume => Meshed.Mesh;

    public CurvedEdges Curves { get; }

    public PeriodicSides Periodic { get; }

    public int[] Cells { get; }

    /// <summary>Whether it is one layer of cells that stands for a cross-section, with E in its plane.</summary>
    public bool IsSection => _job.Problem.Settings<FemSettings>().CrossSection;

    /// <summary>Whether its open faces are closed by an integral over them.</summary>
    public bool HasAperture => _job.Problem.Settings<FemSettings>().BoundaryIntegral;

    public List<MarkedFace> Faces { get; }

    public bool IsLive(int cell) => _isLive[cell];

    public bool IsAbsorber(int cell) => Meshed.IsInLayer(cell) || _mesher.Absorbers.Contains(Volume.Material(cell));

    /// <summary>Whether a face is metal only because the cell beyond it lies behind a port.</summary>
    public bool IsCut(MarkedFace face) => face.Kind == FaceKind.Metal && Volume.WallAt(face.Side) is null;

    public CellMap Map(int cell) => Curves.Map(cell);

    /// <summary>The nodes that lie opposite those of a periodic face, in their order.</summary>
    public int[] OppositeRing(Side side) =>
        Array.ConvertAll(Volume.Ring(side), node => Periodic.Opposite(node, Periodic.Twins[side], Periodic.Shift(side)));

    public double[] EdgeLengths(int cell) =>
        Array.ConvertAll(ReferenceCell.Of(Volume.Shape(cell)).Edges, edge =>
            (Volume.Nodes[Volume.Corners(cell)[edge.From]] - Volume.Nodes[Volume.Corners(cell)[edge.To]]).Length
        );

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
