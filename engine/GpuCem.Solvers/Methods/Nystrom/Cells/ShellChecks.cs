namespace GpuCem.Solvers.Nystrom;

/// <summary>Refuses surfaces on which the equations would not hold: folded cells, and bodies that meet.</summary>
internal static class ShellChecks
{
    /// <summary>Surfaces touch within this many radii of a cell.</summary>
    private const double Touch = 1e-4;

    private const int Samples = 4;

    /// <summary>A walk between two cells ends when a step leaves more than this share of their gap.</summary>
    private const double Stalled = 0.995;

    public static void Apply(CurvedSurface surface, Job job)
    {
        var (shells, findings) = (surface.Shells, job.Findings);
        foreach (var cell in surface.Cells.Where(IsFolded).DistinctBy(cell => cell.Shell))
        {
            findings.Refuse(
                shells[cell.Shell].Origin,
                $"'{shells[cell.Shell].Name}' has a cell that is folded or has no area, near "
                    + $"{Si.Point(surface.Frame.Outward(cell.Center))}. Mesh it more finely there, or at a lower order."
            );
        }

        findings.ThrowIfRefused();
        var cells = surface.Cells.ToLookup(cell => cell.Shell);
        var bounds = cells.ToDictionary(shell => shell.Key, shell => surface.Bounds(shell.Key));
        bool Meet(int one, int other) =>
            bounds[one].Grown(0.1 * bounds[one].Size.Length).Meets(bounds[other])
            && (
                cells[one].Any(a => cells[other].Any(b => Clash(a, b, shells[one].IsClosed || shells[other].IsClosed)))
                || surface.Holds(other, cells[one].First().Center)
            );
        var met =
            from one in bounds.Keys
            from other in bounds.Keys
            where one != other && Meet(one, other)
            select (one, other);
        foreach (var (one, other) in met.Take(1))
        {
            findings.Refuse(
                shells[Math.Max(one, other)].Origin,
                $"'{shells[one].Name}' touches, crosses or lies in '{shells[other].Name}', and this method does not join "
                    + $"bodies. Move them apart, or give their common surface as a mesh file{Methods.OrUse("mom", job)}."
            );
        }

        foreach (var dipole in job.Problem.Sources.OfType<Dipole>())
        {
            var place = surface.Frame.Inward(dipole.At);
            findings.Require(
                surface.Nearest(place, 0.1) is null && !surface.Holds(place),
                dipole.Origin,
                "The dipole lies in or on metal. Move it outside."
            );
        }

        findings.ThrowIfRefused();
    }

    /// <summary>Whether its normal vanishes or turns over from one point to the next.</summary>
    private static bool IsFolded(Cell cell)
    {
        const int Count = 2 * Samples;
        Vec3[] areas = [.. cell.Grid(Count).Select(point => point.Area)];
        bool Agrees(int i, int before) => areas[i].Dot(areas[before]) > 1e-24 * Math.Pow(cell.Radius, 4);
        return !Enumerable
            .Range(0, areas.Length)
            .All(i => Agrees(i, i % Count == 0 ? i : i - 1) && Agrees(i, i < Count ? i : i - Count));
    }

    /// <summary>Nothing may touch a solid, but sheets may share a side.</summary>
    private static bool Clash(Cell cell, Cell other, bool hasSolid) =>
        (cell.Center - other.Center).Length <= cell.Radius + other.Radius
        && (hasSolid ? Touches(cell, other) : Cuts(cell, other));

    /// <summary>Walks to and fro between the nearest points of two cells, which leads to any that they share.</summary>
    private static bool Touches(Cell cell, Cell other)
    {
        var point = Nodes(cell).MinBy(node => (node - other.Nearest(node).Foot.At).Length);
        var (gap, before) = (double.MaxValue, double.PositiveInfinity);
        while (gap >= Touch * other.Radius && gap < Stalled * before)
        {
            var foot = other.Nearest(point).Foot.At;
            (point, gap, before) = (cell.Nearest(foot).Foot.At, (point - foot).Length, gap);
        }

        return gap < Touch * other.Radius;
    }

    /// <summary>Whether a cell has points on both sides of another, or on it away from its sides.</summary>
    private static bool Cuts(Cell cell, Cell other)
    {
        var (isAbove, isBelow) = (false, false);
        foreach (var point in Nodes(cell))
        {
            if (other.Nearest(point) is not (var foot, false))
            {
                continue;
            }

            if ((point - foot.At).Length < Touch * other.Radius)
            {
                return true;
            }

            isAbove |= (point - foot.At).Dot(foot.Area) > 0;
            isBelow |= (point - foot.At).Dot(foot.Area) < 0;
        }

        return isAbove && isBelow;
    }

    private static IEnumerable<Vec3> Nodes(Cell cell) => cell.Facets(Samples).SelectMany(facet => facet).Distinct();
}
