namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// The surface impedance of good conductors. On a wall E = Zs·n̂ × H, so the circulation round a face that the wall bounds
/// gains Zs·H·ℓ. That is a dispersive permeability on the face, in proportion to ℓ over its area.
/// </summary>
internal static class ConductorLoss
{
    public static void Apply(MediumMap map, IEnumerable<Site> nodes, Dictionary<Site, double> wireFactors)
    {
        var grid = map.Grid;
        var faces = nodes.SelectMany(node => Enumerable.Range(0, 3).Select(axis => grid.Fold(node.Face(axis)))).Where(face => face.Sign != 0).Select(face => face.Site);
        foreach (var face in faces.Concat(wireFactors.Keys.Where(site => site.IsMagnetic)).Distinct().Where(face => !map[face].IsMetal).ToList())
        {
            var rim = Array.ConvertAll(face.Rim(), edge => map[edge]);
            var sides = grid.Extent(face);
            var (alongB, alongC) = (sides[(face.Axis + 1) % 3], sides[(face.Axis + 2) % 3]);
            if (map[face].IsCut || rim.Any(edge => edge.IsCut))
            {
                int wall = Math.Max(map[face].Wall, rim.Max(edge => edge.Wall));
                if (wall > 0)
                {
                    map.Load(face, CutLength(map, face, rim, alongB, alongC) / (alongB * alongC), map.Library.Walls[wall]);
                }

                continue;
            }

            foreach (var (i, edge) in rim.Index().Where(side => side.Item is { IsMetal: true, Wall: > 0 }))
            {
                map.Load(face, wireFactors.GetValueOrDefault(face, 1) / (i < 2 ? alongC : alongB), map.Library.Walls[edge.Wall]);
            }
        }
    }

    /// <summary>
    /// The length of the wall's trace on a face, which closes the open parts of its rim. Faces normal to one axis see a slanted
    /// wall's area foreshortened by the sine of its angle to that axis, so the length is divided by that sine.
    /// </summary>
    private static double CutLength(MediumMap map, Site face, Medium[] rim, double alongB, double alongC)
    {
        const double SmallestSine = 0.25;
        double trace = double.Hypot((rim[0].Open - rim[1].Open) * alongB, (rim[2].Open - rim[3].Open) * alongC);

        // By Gauss's theorem the wall's area vector in a cell is the difference between the open areas of opposite faces.
        Vec3 WallArea(Site cell) => Vec3.Of(axis => (map[cell.Face(axis).Moved(axis, 1)].Open - map[cell.Face(axis)].Open) / map.Grid.Axes[axis].Width(Math.Max(0, cell[axis])));
        var normal = WallArea(face) + WallArea(face.Moved(face.Axis, -1));
        return normal.Length == 0 ? trace : trace / Math.Max(SmallestSine, normal.With(face.Axis, 0).Length / normal.Length);
    }
}
