namespace GpuCem.Solvers.Bor;

/// <summary>
/// The EFIE sees solid metal as a closed shell, and fails where the cavity in that shell resonates. A few rings of
/// resistive film inside it damp every such mode. The true field there is zero, so they change nothing else, and
/// unlike a combined-field equation they leave the matrix symmetric and the far field stationary.
/// </summary>
internal static class Dampers
{
    /// <summary>Nothing resonates in a body narrower than this many wavelengths in radius.</summary>
    private const double Narrowest = 0.2;

    /// <summary>In wavelengths: how deep a ring lies where there is room, and the least distance between two.</summary>
    private const double Depth = 0.18,
        Pitch = 2;

    private const int MostInALine = 8,
        MostHalvings = 10;

    /// <summary>The panels of a profile, followed by those of its dampers.</summary>
    /// <param name="wavelengths">The shortest in each region.</param>
    public static Panel[] AddTo(Panel[] profile, Drawing drawing, double[] wavelengths)
    {
        var all = profile.ToList();
        int node = profile.Select(panel => Math.Max(panel.Start, panel.End)).Append(0).Max() + 1;
        var walls =
            from panel in profile
            where Math.Min(panel.Border.Left, panel.Border.Right) == Drawing.InMetal
            let region = panel.Border.Regions.Single()
            where panel.Middle.Real > Narrowest * wavelengths[region]
            group panel by (Region: region, panel.Border.Layer);
        foreach (var wall in walls)
        {
            var (region, layer) = wall.Key;
            var (longest, used) = (wall.Max(panel => panel.Length), new List<Complex>());
            double pitch = Math.Max(Pitch * wavelengths[region], drawing.Axis.Size / MostInALine);
            foreach (var panel in wall.Where(panel => panel.Length > longest / 3).OrderBy(panel => -panel.Middle.Real))
            {
                if (
                    used.TrueForAll(place => (place - panel.Middle).Magnitude > pitch)
                    && Behind(panel, Depth * wavelengths[region], all, drawing) is var (middle, half)
                )
                {
                    var border = new Border(region, region, layer, IsMetal: true, -1, IsDamper: true);
                    all.Add(new(xi => middle + xi * half, node++, node++, border));
                    used.Add(panel.Middle);
                }
            }
        }

        return [.. all];
    }

    /// <summary>
    /// The middle and the half-width of a ring in the metal behind a panel. It slants, so that every component of E
    /// drives it.
    /// </summary>
    private static (Complex Middle, Complex Half)? Behind(Panel wall, double depth, List<Panel> panels, Drawing drawing)
    {
        var along = Complex.FromPolarCoordinates(1, wall.Local(0).Tangent.Phase);
        var inwards = new Complex(0, wall.Border.Left == Drawing.InMetal ? 1 : -1) * along;
        for (int halvings = 0; halvings < MostHalvings; halvings++, depth /= 2)
        {
            var middle = wall.Middle + depth * inwards;
            double clearance = panels.Select(panel => panel.Nearest(middle).Distance).Append(middle.Real).Min();
            if (clearance > 0.8 * depth && drawing.RegionAt(middle) == Drawing.InMetal)
            {
                return (middle, 0.25 * depth * (along + inwards));
            }
        }

        return null;
    }
}
