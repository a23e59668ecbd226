namespace GpuCem.Solvers.Fem;

/// <summary>
/// The largest ball round a dipole that holds one medium and nothing else. It may cross flat sides of the mesh that are
/// perfect walls, since an image stands for those.
/// </summary>
internal sealed class ClearBall
{
    /// <summary>The largest radius in radians. A cloud of three times that would not radiate at all.</summary>
    public const double LargestPhase = 2.2;

    private readonly FemMesh _mesh;
    private readonly Vec3 _at;

    public ClearBall(FemModel model, Vec3 at, int home)
    {
        (_mesh, _at, Medium) = (model.Mesh, at, model.Mesh.Volume.Material(home));
        double wavenumber = model
            .Frequencies.Append(model.Job.Band.High)
            .Max(frequency => WaveMedium.Of(Medium, frequency).Gamma.Magnitude);
        var borders = model.Borders.ConvertAll(border => (Border: border, Distance: Distance(border.Side)));
        var mirrors = borders
            .Where(each => each.Border.Wall is not null)
            .OrderBy(each => each.Distance)
            .Select(each => each.Border.Wall!.Value)
            .DistinctBy(wall => wall.Axis)
            .ToList();
        double toTerminal = DipoleGrading.DistanceToTerminals(model.Job.Problem, at);
        Radius = borders
            .Where(each => each.Border.Wall is not { } wall || !mirrors.Contains(wall))
            .Select(each => each.Distance)
            .Concat([toTerminal, LargestPhase / wavenumber])
            .Min();
        ToLoss = borders
            .Where(each => each.Border.IsLossy)
            .Select(each => each.Distance)
            .Append(Medium.IsLossless ? toTerminal : 0)
            .Min();
        Mirrors = mirrors.FindAll(wall => Math.Abs(wall.At - at[wall.Axis]) < Radius);
        Cells = [.. _mesh.Cells.Where(cell => !_mesh.IsAbsorber(cell) && Reaches(cell, Radius))];
        int[] inner = [home, .. Cells.Where(cell => Reaches(cell, Radius / 2))];
        CellSize = inner.Average(Size);
    }

    public Material Medium { get; }

    public double Radius { get; }

    /// <summary>The distance to the nearest thing that takes power: a lossy material, a port or an element.</summary>
    public double ToLoss { get; }

    /// <summary>The walls that it crosses.</summary>
    public List<DomainWall> Mirrors { get; }

    /// <summary>The cells that may reach into it.</summary>
    public int[] Cells { get; }

    /// <summary>The mean size of the cells in its inner half.</summary>
    public double CellSize { get; }

    /// <summary>The faces at which a medium ends.</summary>
    /// <param name="keepsOff">Whether the cells that touch an open face must stay free of sources.</param>
    public static List<MediumBorder> Borders(FemMesh mesh, bool keepsOff)
    {
        var volume = mesh.Volume;
        HashSet<int> rim = keepsOff ? [.. mesh.OpenSides.SelectMany(volume.Ring)] : [];
        bool IsOnRim(int cell) => rim.Count > 0 && volume.Corners(cell).ToArray().Any(rim.Contains);
        int[] cells = [.. mesh.Cells.Where(cell => !mesh.IsAbsorber(cell))];
        var bounds = Box.Around(cells.SelectMany(cell => volume.Corners(cell).ToArray()).Select(n => volume.Nodes[n]));
        var marks = mesh.Faces.ToDictionary(face => face.Side, face => (FaceKind?)face.Kind);
        DomainWall? Wall(Side side, Boundary kind) =>
            LayerExtruder.SideOf(volume.Ring(side), volume.Nodes, bounds, volume.Tolerance) is var (axis, end)
                ? new(axis, end, (end == 0 ? bounds.Min : bounds.Max)[axis], kind)
                : null;
        MediumBorder? Interface(Side side, Material own, Material other) =>
            own == other || own.IsVacuum && other.IsVacuum ? null : new(side, !other.IsLossless, null);
        MediumBorder? Border(Side side) =>
            (marks.GetValueOrDefault(side), volume.Across(side)) switch
            {
                (FaceKind.Metal, _) => new(side, false, Wall(side, Boundary.Pec)),
                ({ } kind, _) => new(side, kind == FaceKind.Impedance, null),
                (null, { } other) when IsOnRim(other.Cell) && !IsOnRim(side.Cell) => new(side, false, null),
                (null, { } other) => Interface(side, volume.Material(side.Cell), volume.Material(other.Cell)),
                (null, null) => new(side, false, Wall(side, Boundary.Pmc)),
            };
        var sides = cells.SelectMany(
            cell => Enumerable.Range(0, volume.FaceCount(cell)),
            (cell, i) => new Side(cell, i)
        );
        return [.. sides.Select(Border).OfType<MediumBorder>()];
    }

    /// <summary>A flat cell resolves no more than its longest edge does.</summary>
    public double Size(int cell) =>
        _mesh.Volume.Shape(cell) == ElementShape.Tetrahedron
            ? _mesh.Volume.MeanEdge(cell)
            : _mesh.EdgeLengths(cell).Max();

    private double Distance(Side side)
    {
        var ring = Array.ConvertAll(_mesh.Volume.Ring(side), node => _mesh.Volume.Nodes[node]);
        return Enumerable.Range(2, ring.Length - 2).Min(i => new Triangle(ring[0], ring[i - 1], ring[i]).Distance(_at));
    }

    private bool Reaches(int cell, double radius)
    {
        var (min, max) = _mesh.Volume.Extent(cell);
        return new Box(min, max).DistanceTo(_at) < radius;
    }
}

/// <summary>A face at which a medium ends.</summary>
/// <param name="IsLossy">Whether the face, or what lies beyond it, takes power.</param>
/// <param name="Wall">The perfect wall that it is a part of, if it lies in a flat side of the mesh.</param>
internal sealed record MediumBorder(Side Side, bool IsLossy, DomainWall? Wall);
