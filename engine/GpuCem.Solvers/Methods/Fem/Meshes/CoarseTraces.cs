namespace GpuCem.Solvers.Fem;

/// <summary>
/// Tetrahedra are sized by the wavelength, while the field at a trace's rim varies over its height above the ground.
/// </summary>
internal static class CoarseTraces
{
    /// <summary>
    /// The size of the cells that touch a rim, in heights, above which a line's impedance and delay are notably wrong.
    /// </summary>
    private const double LongestRim = 7;

    /// <summary>
    /// Warns if a model with ports has sheets whose rims are, as a rule, meshed more coarsely than that.
    /// </summary>
    public static void Warn(FemMesh mesh, Job job)
    {
        if (
            job.Problem.Ports.Count == 0
            || job.Problem.Mesh.File is not null
            || job.Problem.Settings<FemSettings>().Adapt != FemAdaptation.Off
        )
        {
            return;
        }

        var volume = mesh.Volume;
        var metal = mesh
            .Faces.Where(face =>
                face.Kind is FaceKind.Metal or FaceKind.Impedance
                && volume.Shape(face.Side.Cell) == ElementShape.Tetrahedron
            )
            .Select(face =>
                (
                    Ring: volume.Ring(face.Side),
                    Normal: volume.Face(face.Side).Area.Normalized(),
                    IsSheet: volume.Across(face.Side) is not null
                )
            )
            .DistinctBy(face => MeshDraft.Key(face.Ring))
            .ToList();
        Box[] places = [.. metal.Select(face => Box.Around(face.Ring.Select(node => volume.Nodes[node])))];
        var tree = new BoxTree(places);
        double Height(Vec3 point, Vec3 normal) =>
            tree.Nearest(point, other =>
                places[other].Clamp(point) - point is var way
                && Math.Abs(way.Dot(normal)) > 0.9 * way.Length + volume.Tolerance
                    ? way.Length
                    : double.PositiveInfinity
            );
        var cellsAt = mesh
            .Cells.SelectMany(cell => volume.Corners(cell).ToArray().Select(node => (Node: node, Cell: cell)))
            .ToLookup(use => use.Node, use => use.Cell);
        double SizeAt(int node) => cellsAt[node].Max(cell => mesh.EdgeLengths(cell).Max());
        var rims = metal
            .SelectMany(face => HuygensSurface.Edges(face.Ring).Select(edge => (Edge: edge, Face: face)))
            .GroupBy(use => use.Edge)
            .Where(uses => uses.Count() == 1 && uses.First().Face.IsSheet)
            .Select(uses =>
                (
                    From: volume.Nodes[uses.Key.From],
                    To: volume.Nodes[uses.Key.To],
                    uses.First().Face.Normal,
                    Size: SizeAt(uses.Key.From)
                )
            )
            .Select(rim => (rim.From, rim.Size, Height: Height(0.5 * (rim.From + rim.To), rim.Normal)))
            .ToList();
        var coarse = rims.FindAll(rim => rim.Size > LongestRim * rim.Height);
        if (coarse.Count > rims.Count / 2)
        {
            var typical = coarse.OrderBy(rim => rim.Height).ElementAt(coarse.Count / 2);
            job.Findings.Warn(
                job.Problem.Mesh.WhereSize ?? job.Problem.Origin,
                $"The metal at {Si.Point(typical.From)} lies {Si.Metres(typical.Height)} from other metal, "
                    + $"among cells of {Si.Metres(typical.Size)}. "
                    + "Its impedance and delay are then inaccurate. "
                    + $"Set cell under [mesh] to {Si.Metres(0.7 * LongestRim * typical.Height)} or less."
            );
        }
    }
}
