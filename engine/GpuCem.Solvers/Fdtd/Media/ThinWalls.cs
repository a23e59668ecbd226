namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Seals metal that is thinner than a cell and does not lie on a grid plane. A cell cut by such a wall would join its two sides,
/// so the faces nearest to the wall's middle become metal: a watertight staircase.
/// </summary>
internal sealed class ThinWalls(MediumMap map, List<SceneBody> scene, SampleAxis[] axes, bool[] seen)
{
    private readonly YeeGrid _grid = map.Grid;

    /// <summary>Returns the nodes whose edges it changed.</summary>
    public List<Site> Seal(List<Site> nearMetal, ParallelOptions parallelism)
    {
        var lines = nearMetal.SelectMany(node => Enumerable.Range(0, 3).Select(axis => node.Face(axis).With(axis, 0))).Distinct().ToList();
        var found = new List<(Site Face, SceneBody Owner)>[lines.Count];
        Parallel.For(0, lines.Count, parallelism, i => found[i] = Crossings(lines[i]));
        var changed = new List<Site>();
        foreach (var (face, owner) in found.SelectMany(crossings => crossings))
        {
            seen[owner.Index] = true;
            foreach (var site in face.Rim().Append(face))
            {
                map.Set(site, map.Library.Of(owner).Media[0]);
                changed.AddRange(YeeGrid.Range(new(0, site.I - 1, site.J - 1, site.K - 1), site.Edge(0)));
            }
        }

        return changed;
    }

    /// <summary>The thin walls that the line through the middles of a stack of faces passes.</summary>
    private List<(Site, SceneBody)> Crossings(Site stack)
    {
        var (a, b, c) = (stack.Axis, (stack.Axis + 1) % 3, (stack.Axis + 2) % 3);
        var through = default(Vec3).With(b, axes[b].Middle(stack[b])).With(c, axes[c].Middle(stack[c]));
        double nudge = _grid.Skin / 2;
        var bodies = scene.FindAll(body => body.Solid.Bounds.Grown(nudge).Contains(through.With(a, body.Solid.Bounds.Min[a])));
        var painter = new LinePainter();
        List<(Stretch Run, bool IsCarved)> Runs(Vec3 point) => MetalRuns(painter.Trace(bodies, a, point, axes[a].Low, axes[a].High));
        var runs = Runs(through);
        var (alongB, alongC) = runs.Count == 0 ? ([], []) : (Runs(through + nudge * Vec3.Unit(b)), Runs(through + nudge * Vec3.Unit(c)));
        var walls = new List<(Site, SceneBody)>();
        foreach (var (i, (run, isCarved)) in runs.Index().Where(_ => alongB.Count == runs.Count && alongC.Count == runs.Count))
        {
            Vec3 Normal(Func<Stretch, double> end) => Vec3.Unit(a).With(b, (end(run) - end(alongB[i].Run)) / nudge).With(c, (end(run) - end(alongC[i].Run)) / nudge).Normalized();
            var (entry, exit) = (Normal(stretch => stretch.From), Normal(stretch => stretch.To));
            var face = stack.With(a, _grid.Axes[a].NearestNode((run.From + run.To) / 2));
            double plane = _grid.Axes[a].Nodes[face[a]];
            double cell = Enumerable.Range(0, 3).Sum(axis => Math.Abs(entry[axis]) * _grid.Axes[axis].Width(face[axis]));
            bool isWall = entry.Dot(exit) > 0.7 && run.Length * entry[a] < cell && run.From > axes[a].Low && run.To < axes[a].High;
            bool liesOnPlane = entry[a] > 0.9999 && run.From <= plane + _grid.Skin && run.To >= plane - _grid.Skin;
            bool isRound = !isCarved && run.Owner!.Body.Shape is Sphere or Wire || !isCarved && run.Owner!.Body.Shape is Cone cone && (cone.To - cone.From).Length > cone.FromRadius;
            if (isWall && !liesOnPlane && !isRound)
            {
                walls.Add((face, run.Owner!));
            }
        }

        return walls;
    }

    /// <summary>Joins touching stretches of metal, and notes those that a later body has cut into.</summary>
    private static List<(Stretch Run, bool IsCarved)> MetalRuns(List<Stretch> stretches)
    {
        var runs = new List<(Stretch Run, bool IsCarved)>();
        for (int first = 0, end; first < stretches.Count; first = end + 1)
        {
            for (end = first; end < stretches.Count && stretches[end].IsMetal;)
            {
                end++;
            }

            if (end > first)
            {
                int own = stretches[first].Owner!.Index;
                bool isCarved = first > 0 && stretches[first - 1].Owner?.Index > own || end < stretches.Count && stretches[end].Owner?.Index > own;
                runs.Add((stretches[first] with { To = stretches[end - 1].To }, isCarved));
            }
        }

        return runs;
    }
}
