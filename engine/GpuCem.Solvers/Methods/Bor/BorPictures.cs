namespace GpuCem.Solvers.Bor;

/// <summary>Draws the panels of a body of revolution.</summary>
internal static class BorPictures
{
    private const int Sides = 48;

    /// <summary>
    /// Both halves of the section through the axis, which lies across the page. A tick marks each node.
    /// </summary>
    public static MeshPicture Profile(BorModel model)
    {
        static PictureOutline[] Mirrored(Complex from, Complex to) =>
            [
                new([from.Imaginary, to.Imaginary], [from.Real, to.Real]),
                new([from.Imaginary, to.Imaginary], [-from.Real, -to.Real]),
            ];
        static IEnumerable<PictureOutline> Chords(Panel panel) =>
            Enumerable.Range(-2, 4).SelectMany(i => Mirrored(panel.At(i / 2.0), panel.At((i + 1) / 2.0)));
        PictureOutline[] Tick(Panel panel)
        {
            var across =
                new Complex(0, model.Size / 200) * Complex.FromPolarCoordinates(1, panel.Local(1).Tangent.Phase);
            return Mirrored(panel.At(1) - across, panel.At(1) + across);
        }

        var regions =
            from panel in model.Surfaces
            let border = panel.Border
            group panel by border.Gap >= 0
                ? (Label: "ports and elements", Role: PictureRole.Marker)
                : (
                    Label: model.Drawing.Layers[border.Layer].Body.Material.Name,
                    Role: border.IsMetal ? PictureRole.Metal : PictureRole.Medium
                ) into kind
            select new PictureRegion(kind.Key.Label, kind.Key.Role, [.. kind.SelectMany(Chords)]);
        return new(
            "profile",
            "The section through the axis",
            "along the axis",
            "radius",
            [.. regions],
            [.. model.Surfaces.SelectMany(Tick)]
        );
    }

    /// <summary>Each panel as a band of facets.</summary>
    public static MeshSketch Sketch(BorModel model)
    {
        var shown = model.Surfaces.Take(MeshSketch.MostFaces / Sides).ToList();
        var corners =
            from panel in shown
            from side in Enumerable.Range(0, Sides)
            from corner in new (int Xi, int Side)[] { (-1, side), (-1, side + 1), (1, side + 1), (1, side) }
            select model.Axis.Point(panel.At(corner.Xi), 2 * Math.PI * corner.Side / Sides);
        return new(FormattableString.Invariant($"{model.Surfaces.Count():N0} curved panels, each a whole ring"))
        {
            Points = [.. corners],
            Faces = [.. Enumerable.Range(0, 4 * Sides * shown.Count)],
            Note = shown.Count < model.Surfaces.Count() ? "Only a part of the mesh is drawn." : null,
        };
    }
}
