namespace GpuCem.Solvers.Fem.Guides;

/// <summary>Draws the triangles of a section, without its absorbing layers.</summary>
internal static class GuidePicture
{
    private const int StepsPerArc = 4;

    public static MeshPicture Of(SectionMesh mesh)
    {
        var (frame, name) = (mesh.Scene.Frame, mesh.Scene.Monitor.Name);
        int[] axes = [.. frame.Axes[..2].Order()];
        PictureOutline Drawn(IEnumerable<Complex> points)
        {
            Vec3[] places = [.. points.Select(point => frame.InModel(point))];
            return new(
                Array.ConvertAll(places, place => place[axes[0]]),
                Array.ConvertAll(places, place => place[axes[1]])
            );
        }

        var cells = mesh.Cells.FindAll(cell => cell.Layers == 0);
        var media =
            from cell in cells
            where cell.Material != Material.Vacuum
            group Drawn(Rim(cell)) by cell.Material.Name into alike
            select new PictureRegion(alike.Key, PictureRole.Medium, [.. alike]);
        var walls =
            from edge in SectionMesh.EdgesOf(cells)
            let wall = cells[edge.Cell].Walls[edge.Edge]
            where wall is not null
            let arc = cells[edge.Cell].ArcOf(edge.Edge)
            group Drawn([arc.From, arc.To]) by wall.Name into alike
            select new PictureRegion(alike.Key, PictureRole.Metal, [.. alike]);
        return new(
            $"{name}_section",
            $"The section of {name}",
            Si.AxisName(axes[0]),
            Si.AxisName(axes[1]),
            [.. media, .. walls],
            cells.ConvertAll(cell => Drawn(Rim(cell)))
        );
    }

    private static IEnumerable<Complex> Rim(SectionCell cell) =>
        from arc in new[] { cell.ArcOf(0), cell.ArcOf(2), cell.ArcOf(1).Reversed }
        let steps = arc.IsStraight ? 1 : StepsPerArc
        from step in Enumerable.Range(0, steps)
        select arc.At((double)step / steps);
}
