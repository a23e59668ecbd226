namespace GpuCem.Solvers.Fem;

/// <summary>Where a problem's lumped ports and elements lie.</summary>
internal static class LumpedPlaces
{
    public static IEnumerable<GapShape> Gaps(Problem problem) => Parts(problem).Select(part => part.Gap);

    /// <summary>
    /// Those whose current runs along lines. A line has no radius, so its inductance grows without end as the cells
    /// round it are refined.
    /// </summary>
    public static IEnumerable<(ProblemPart Part, GapShape Gap)> Lines(Problem problem) =>
        Parts(problem).Where(part => part.Gap.IsLine || part.Gap.IsSlanted);

    /// <summary>The cells that those lines touch.</summary>
    public static HashSet<int> CellsAtLines(FemModel model)
    {
        var problem = model.Job.Problem;
        var lines = Lines(problem).Select(line => line.Part).ToHashSet(ReferenceEqualityComparer.Instance);
        var unknowns = model
            .Terminals.Zip(problem.Ports.Concat<ProblemPart>(problem.Elements))
            .Where(pair => lines.Contains(pair.Second))
            .SelectMany(pair => pair.First.Unknowns)
            .ToHashSet();
        var nodes = model
            .Space.Edges.Where(edge => unknowns.Contains(edge.Unknown))
            .SelectMany(edge => new[] { edge.From, edge.To })
            .ToHashSet();
        return [.. model.Mesh.Cells.Where(cell => model.Mesh.Volume.Corners(cell).ToArray().Any(nodes.Contains))];
    }

    private static IEnumerable<(ProblemPart Part, GapShape Gap)> Parts(Problem problem) =>
        [
            .. problem.Ports.OfType<LumpedPort>().Select(port => ((ProblemPart)port, port.Gap)),
            .. problem.Elements.Select(element => ((ProblemPart)element, element.Gap)),
        ];
}
