namespace GpuCem.Solvers.Fem.Guides;

/// <summary>One edge of one triangle.</summary>
internal readonly record struct CellEdge(int Cell, int Edge);

/// <summary>The triangles that hold a field. Metal has none.</summary>
internal sealed class SectionMesh(SectionScene scene)
{
    public SectionScene Scene => scene;

    public List<Complex> Nodes { get; } = [];

    public List<SectionCell> Cells { get; } = [];

    /// <summary>The edges on the outline, by their nodes in rising order.</summary>
    public Dictionary<(int From, int To), (double Sweep, Material? Wall)> Borders { get; } = [];

    /// <summary>The nodes at which the field may be singular.</summary>
    public HashSet<int> Corners { get; } = [];

    /// <summary>Each edge that two triangles share.</summary>
    public static IEnumerable<(CellEdge First, CellEdge Second)> Neighbours(List<SectionCell> cells)
    {
        Dictionary<(int, int), CellEdge> waiting = [];
        foreach (var edge in EdgesOf(cells))
        {
            var ends = cells[edge.Cell].Ends(edge.Edge);
            if (!waiting.TryAdd(ends, edge))
            {
                yield return (waiting[ends], edge);
            }
        }
    }

    public static IEnumerable<CellEdge> EdgesOf(List<SectionCell> cells) =>
        Enumerable.Range(0, 3 * cells.Count).Select(index => new CellEdge(index / 3, index % 3));

    public int Add(Complex point)
    {
        Nodes.Add(point);
        return Nodes.Count - 1;
    }

    public void Mark(int from, int to, double sweep, Material? wall) =>
        Borders[(Math.Min(from, to), Math.Max(from, to))] = (from < to ? sweep : -sweep, wall);

    public Arc ArcOf((int From, int To) border) => new(Nodes[border.From], Nodes[border.To], Borders[border].Sweep);

    public SectionCell CellOf(IEnumerable<int> corners, Material material)
    {
        int[] nodes = [.. corners.Order()];
        var borders = Array.ConvertAll(SectionCell.Edges, edge =>
            Borders.GetValueOrDefault((nodes[edge.From], nodes[edge.To]))
        );
        return new(
            nodes,
            Array.ConvertAll(nodes, node => Nodes[node]),
            Array.ConvertAll(borders, border => border.Sweep),
            Array.ConvertAll(borders, border => border.Wall),
            material
        );
    }

    /// <summary>The arcs of the triangles that are somewhere inside out.</summary>
    public List<(int From, int To)> Folds() =>
        [
            .. (
                from cell in Cells
                where cell.Sweeps.Any(sweep => sweep != 0)
                where SectionBasis.Inside.Any(point => cell.Map(point.At).Determinant * cell.Span <= 0)
                from edge in Enumerable.Range(0, 3)
                where cell.Sweeps[edge] != 0
                select cell.Ends(edge)
            ).Distinct(),
        ];

    /// <summary>Makes those their chords.</summary>
    public void StraightenFolds()
    {
        while (Folds() is [_, ..] folds)
        {
            folds.ForEach(ends => Borders[ends] = (0, Borders[ends].Wall));
            for (int cell = 0; cell < Cells.Count; cell++)
            {
                Cells[cell] = CellOf(Cells[cell].Nodes, Cells[cell].Material);
            }
        }
    }

    /// <summary>Adds layers of some thicknesses outside each open side. All that meets it runs on unchanged.</summary>
    public void AddLayers(double[] thicknesses)
    {
        // The layers across v also cover the ends of those across u, which makes the corners.
        foreach (int side in Enumerable.Range(0, 4).Where(scene.IsOpen))
        {
            bool IsOnSide(int node) => Arc.Dot(Nodes[node], SectionFrame.Outwards(side)) == Reach(side);
            var rim = EdgesOf(Cells)
                .Select(edge => (Cell: Cells[edge.Cell], Ends: Cells[edge.Cell].Ends(edge.Edge), edge.Edge))
                .Where(each => IsOnSide(each.Ends.From) && IsOnSide(each.Ends.To))
                .Where(each => each.Cell.Sweeps[each.Edge] == 0 && !scene.IsMetal(each.Cell.Walls[each.Edge]))
                .ToList();
            var walls = Borders
                .Where(border => border.Value.Wall is not null)
                .Where(border =>
                    scene.IsMetal(border.Value.Wall) || IsOnSide(border.Key.From) != IsOnSide(border.Key.To)
                )
                .SelectMany(border =>
                    new[] { (Node: border.Key.From, border.Value.Wall), (Node: border.Key.To, border.Value.Wall) }
                )
                .ToLookup(end => end.Node, end => end.Wall);
            var columns = rim.SelectMany(each => new[] { each.Ends.From, each.Ends.To })
                .Distinct()
                .ToDictionary(node => node, node => Column(node, side, thicknesses, walls[node].MaxBy(scene.IsMetal)));
            foreach (var (cell, ends, _) in rim)
            {
                var (left, right) = (columns[ends.From], columns[ends.To]);
                var triangles = Enumerable
                    .Range(0, thicknesses.Length)
                    .SelectMany(i =>
                        new int[][] { [left[i], right[i], right[i + 1]], [left[i], left[i + 1], right[i + 1]] }
                    );
                Cells.AddRange(
                    triangles.Select(nodes =>
                        CellOf(nodes, cell.Material) with
                        {
                            Layers = cell.Layers | 1 << side / 2,
                        }
                    )
                );
            }
        }
    }

    /// <summary>Whether some triangles are one open medium with at most one conductor, which binds no mode.</summary>
    public bool IsEmptySpace(List<SectionCell> cells)
    {
        var conductors = JoinedBy(scene.IsMetal);
        var walls = EdgesOf(cells).Where(edge => cells[edge.Cell].Walls[edge.Edge] is not null).ToList();
        return cells.Exists(cell => cell.Layers != 0)
            && cells.TrueForAll(cell => cell.Material == cells[0].Material)
            && walls.TrueForAll(edge => scene.IsMetal(cells[edge.Cell].Walls[edge.Edge]))
            && walls.DistinctBy(edge => conductors.Find(cells[edge.Cell].Ends(edge.Edge).From)).Count() <= 1;
    }

    /// <summary>
    /// Drops such space where metal parts it from a guide, as outside a pipe or under a ground plane. The modes of its
    /// absorbing layers would only crowd the search.
    /// </summary>
    public void DropEmptySpace()
    {
        var pieces = new DisjointSets(Cells.Count);
        foreach (var (first, second) in Neighbours(Cells))
        {
            if (!scene.IsMetal(Cells[first.Cell].Walls[first.Edge]))
            {
                pieces.Join(first.Cell, second.Cell);
            }
        }

        var kept = Cells
            .Index()
            .GroupBy(each => pieces.Find(each.Index), each => each.Item)
            .Where(piece => !IsEmptySpace([.. piece]))
            .SelectMany(piece => piece)
            .ToList();
        if (kept.Count > 0)
        {
            Cells.Clear();
            Cells.AddRange(kept);
        }
    }

    /// <summary>
    /// Gives each face of a metal sheet its own nodes, since it carries its own current. The nodes keep their order,
    /// and those inside metal are dropped. <see cref="Borders"/> is of no use afterwards.
    /// </summary>
    public void Slit()
    {
        var fans = new DisjointSets(3 * Cells.Count);
        foreach (var (first, second) in Neighbours(Cells))
        {
            if (!scene.IsMetal(Cells[first.Cell].Walls[first.Edge]))
            {
                var (one, other) = (SectionCell.Edges[first.Edge], SectionCell.Edges[second.Edge]);
                fans.Join(3 * first.Cell + one.From, 3 * second.Cell + other.From);
                fans.Join(3 * first.Cell + one.To, 3 * second.Cell + other.To);
            }
        }

        int NodeOf(int corner) => Cells[corner / 3].Nodes[corner % 3];
        int[] roots = [.. Enumerable.Range(0, 3 * Cells.Count).Select(fans.Find).Distinct().OrderBy(NodeOf)];
        var numbers = roots.Index().ToDictionary(each => each.Item, each => each.Index);
        Complex[] nodes = Array.ConvertAll(roots, root => Nodes[NodeOf(root)]);
        int[] corners = [.. roots.Where(root => Corners.Contains(NodeOf(root))).Select(root => numbers[root])];
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            Cells[cell] = Cells[cell] with
            {
                Nodes = [.. Enumerable.Range(3 * cell, 3).Select(i => numbers[fans.Find(i)])],
            };
        }

        Borders.Clear();
        Nodes.Clear();
        Nodes.AddRange(nodes);
        Corners.Clear();
        Corners.UnionWith(corners);
    }

    /// <summary>The nodes as sets, with those of each connected wall of some kinds in one.</summary>
    public DisjointSets JoinedBy(Func<Material, bool> joins)
    {
        var sets = new DisjointSets(Nodes.Count);
        foreach (var (cell, edge) in EdgesOf(Cells))
        {
            if (Cells[cell].Walls[edge] is { } wall && joins(wall))
            {
                sets.Join(Cells[cell].Ends(edge).From, Cells[cell].Ends(edge).To);
            }
        }

        return sets;
    }

    private double Reach(int side) => SectionFrame.Along(scene.Frame.Corner, side / 2);

    /// <summary>The nodes from one on the rim outwards, with a wall between them if one ends there.</summary>
    private List<int> Column(int node, int side, double[] thicknesses, Material? wall)
    {
        List<int> column = [node];
        foreach (double thickness in thicknesses)
        {
            column.Add(Add(Nodes[column[^1]] + thickness * SectionFrame.Outwards(side)));
            Mark(column[^2], column[^1], 0, wall);
        }

        return column;
    }
}
