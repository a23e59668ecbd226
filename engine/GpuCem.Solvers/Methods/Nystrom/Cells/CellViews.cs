namespace GpuCem.Solvers.Nystrom;

/// <summary>Curved cells as the report and the snapshots show them.</summary>
internal static class CellViews
{
    private const int Chords = 6;

    public static List<MeshPicture> Pictures(CurvedSurface surface) =>
        [
            .. new[] { (Across: 0, Up: 1), (Across: 0, Up: 2), (Across: 1, Up: 2) }
                .Select(view => Picture(surface, view.Across, view.Up))
                .Where(picture => picture.Lines.Count > 0),
        ];

    public static MeshSketch Sketch(CurvedSurface surface)
    {
        int parts = surface.Degree == 1 ? 1 : 3;
        var mesh = Facets(surface, parts);
        return new(FormattableString.Invariant($"{surface.Cells.Count:N0} cells"))
        {
            Points = mesh.Points,
            Faces = [.. Enumerable.Range(0, mesh.Points.Count)],
            Note = parts > 1 ? "Each curved cell is drawn as 3 × 3 flat faces." : null,
        };
    }

    /// <summary>Every cell as flat parts, in the order of <see cref="Cell.Grid"/>.</summary>
    public static CellMesh Facets(CurvedSurface surface, int parts)
    {
        Vec3[] points =
        [
            .. surface
                .Cells.SelectMany(cell => cell.Facets(parts))
                .SelectMany(facet => facet)
                .Select(surface.Frame.Outward),
        ];
        return new(points, [.. Enumerable.Range(0, points.Length).Chunk(4)], IsSurface: true);
    }

    /// <summary>The real and the imaginary part of a phasor on those parts.</summary>
    public static SnapshotField[] Parts(string name, string units, Complex[] values, double frequency) =>
        [
            new($"{name}_real", units, Array.ConvertAll(values, value => value.Real), frequency),
            new($"{name}_imag", units, Array.ConvertAll(values, value => value.Imaginary), frequency),
        ];

    private static MeshPicture Picture(CurvedSurface surface, int across, int up)
    {
        var towards = Vec3.Unit(across).Cross(Vec3.Unit(up));
        bool Faces(Cell cell, CellPoint point) =>
            point.Area.Normalized().Dot(towards) is var facing
            && (surface.Shells[cell.Shell].IsClosed ? facing : Math.Abs(facing)) > 1e-6;
        bool IsSeen(Cell cell) => cell.Grid(2).Any(point => Faces(cell, point));
        PictureOutline Projected(IEnumerable<Vec3> points) =>
            new(
                [.. points.Select(point => surface.Frame.Outward(point)[across])],
                [.. points.Select(point => surface.Frame.Outward(point)[up])]
            );
        PictureOutline Outline(Cell cell)
        {
            double[] steps = Spacing.Linear(-1, 1, Chords + 1);
            var round = steps
                .Select(u => cell.At(u, -1))
                .Concat(steps.Select(v => cell.At(1, v)))
                .Concat(steps.Select(u => cell.At(-u, 1)))
                .Concat(steps.Select(v => cell.At(-1, -v)))
                .Select(point => point.At);
            return Projected(round);
        }

        // A curved cell may turn away from the viewer, so its outline does not bound what is seen of it.
        int parts = surface.Degree == 1 ? 1 : Chords;
        var filled =
            from cell in surface.Cells
            from facet in cell.Facets(parts).Zip(cell.Grid(parts))
            where Faces(cell, facet.Second)
            select Projected(facet.First);
        List<PictureOutline> outlines = [.. surface.Cells.Where(IsSeen).Select(Outline)];
        return new(
            Si.AxisName(across) + Si.AxisName(up),
            $"The curved cells, seen along {Si.AxisName(3 - across - up)}",
            Si.AxisName(across),
            Si.AxisName(up),
            [new("surface", PictureRole.Metal, [.. filled])],
            outlines
        );
    }
}
