namespace GpuCem.Solvers.Fem.Guides;

/// <summary>Divides the rectangle of a section into triangles whose edges follow its borders.</summary>
internal sealed class SectionMesher
{
    /// <summary>The triangulation's own three points come before ours.</summary>
    private const int First = 3;

    private readonly SectionOutline _outline;
    private readonly SectionSizes _sizes;
    private readonly SectionMesh _mesh;
    private readonly Dictionary<int, int> _nodeOf = [];

    private SectionMesher(SectionOutline outline, SectionSizes sizes) =>
        (_outline, _sizes, _mesh) = (outline, sizes, new(outline.Scene));

    /// <summary>The mesh without its absorbing layers, or null if it would have more triangles than a limit.</summary>
    public static SectionMesh? Mesh(SectionOutline outline, SectionSizes sizes, int mostTriangles) =>
        new SectionMesher(outline, sizes).Mesh(mostTriangles / 2);

    private SectionMesh? Mesh(int mostNodes)
    {
        foreach (var border in _outline.Borders.TakeWhile(_ => _mesh.Nodes.Count <= mostNodes))
        {
            Divide(border);
        }

        ClearLenses();
        List<Arc> edges = [.. _mesh.Borders.Select(edge => _mesh.ArcOf(edge.Key))];
        var sizes = _sizes.With(edges.Select(edge => new SizeSeed(edge.Middle, edge.Length)));
        int room = mostNodes - _mesh.Nodes.Count;
        if (room < 0 || ScatteredPoints.Between(edges, _outline.Scene.Frame, sizes, room) is not { } inner)
        {
            return null;
        }

        _mesh.Nodes.AddRange(inner);
        _mesh.Corners.UnionWith(_outline.Corners.Select(point => _nodeOf[point]));
        Fill(Triangulate());
        Unfold();
        return _mesh;
    }

    /// <summary>
    /// Halves each arc that turns its triangle inside out. In a cusp that never ends, so once the arcs there are
    /// negligible they become their chords.
    /// </summary>
    private void Unfold()
    {
        const int MostHalvings = 8;
        const double NegligibleArea = 1e-11;
        bool Matters((int, int) ends) =>
            Math.Pow(_mesh.ArcOf(ends).Length, 3) / _mesh.ArcOf(ends).Radius / 12 > NegligibleArea;
        for (int round = 0; round < MostHalvings && _mesh.Folds().FindAll(Matters) is [_, ..] folds; round++)
        {
            folds.ForEach(Halve);
            ClearLenses();
            Fill(Triangulate());
        }

        _mesh.StraightenFolds();
    }

    private void Halve((int From, int To) ends)
    {
        int middle = _mesh.Add(_mesh.ArcOf(ends).Middle);
        _mesh.Borders.Remove(ends, out var border);
        _mesh.Mark(ends.From, middle, border.Sweep / 2, border.Wall);
        _mesh.Mark(middle, ends.To, border.Sweep / 2, border.Wall);
    }

    /// <summary>Cuts a border into edges that each span the same number of sizes, which is at most about one.</summary>
    private void Divide(Border border)
    {
        const double StepsPerEdge = 4,
            Slack = 0.15;
        var arc = _outline.ArcOf(border);
        List<double> shares = [0];
        while (shares[^1] < 1)
        {
            shares.Add(shares[^1] + SizeAlong(border, arc.At(shares[^1])) / StepsPerEdge / arc.Length);
        }

        double steps = shares.Count - 2 + (1 - shares[^2]) / (shares[^1] - shares[^2]);
        int count = Math.Max(1, (int)Math.Ceiling(steps / StepsPerEdge - Slack));
        var (node, share) = (NodeOf(border.From), 0.0);
        for (int edge = 1; edge <= count; edge++)
        {
            double step = steps * edge / count;
            double nextShare = edge == count ? 1 : double.Lerp(shares[(int)step], shares[(int)step + 1], step % 1);
            int next = edge == count ? NodeOf(border.To) : _mesh.Add(arc.At(nextShare));
            _mesh.Mark(node, next, border.Sweep * (nextShare - share), border.Wall);
            (node, share) = (next, nextShare);
        }
    }

    /// <summary>
    /// Beside another border the triangles must not be slivers, and an arc must not bulge across them.
    /// </summary>
    private double SizeAlong(Border border, Complex point)
    {
        const double Slender = 8,
            ShortestForSlivers = 2e-3,
            LeastSweep = 0.02;
        var arc = _outline.ArcOf(border);
        bool IsJoined(Border other) =>
            other.From == border.From || other.From == border.To || other.To == border.From || other.To == border.To;
        bool IsCusp(Border other) =>
            new[] { border, border.Reversed }.Any(own =>
                new[] { other, other.Reversed }.Any(its =>
                    own.From == its.From
                    && Arc.Dot(_outline.ArcOf(own).Tangent(0), _outline.ArcOf(its).Tangent(0)) > 0.8
                )
            );
        double room = _outline.Clearance(point, other => other != border && (!IsJoined(other) || IsCusp(other)));
        double size = Math.Min(_sizes.At(point), Math.Max(Slender * room, ShortestForSlivers));

        // An edge of length h bulges by h²/8R, which is held to a quarter of the room.
        return arc.IsStraight
            ? size
            : Math.Min(size, Math.Max(Math.Sqrt(2 * arc.Radius * room), LeastSweep * arc.Radius));
    }

    /// <summary>
    /// Halves each arc that has a node between itself and its chord, as the outer of two circles that touch has. Its
    /// chord would cross that node's edges.
    /// </summary>
    private void ClearLenses()
    {
        const int MostHalvings = 12;
        for (int round = 0; round < MostHalvings; round++)
        {
            var tree = new BoxTree(_mesh.Nodes.ConvertAll(node => Box.Around(Arc.InSpace(node))));
            bool IsCrowded((int From, int To) ends) =>
                _mesh.ArcOf(ends) is { IsStraight: false } arc
                && tree.Meeting(arc.Bounds)
                    .Exists(node => node != ends.From && node != ends.To && arc.Shelters(_mesh.Nodes[node]));
            var crowded = _mesh.Borders.Keys.Where(IsCrowded).ToList();
            if (crowded.Count == 0)
            {
                return;
            }

            crowded.ForEach(Halve);
        }
    }

    private int NodeOf(int point) =>
        _nodeOf.TryGetValue(point, out int node) ? node : _nodeOf[point] = _mesh.Add(_outline.Points[point]);

    private List<int[]> Triangulate()
    {
        var triangulation = new PlanarTriangulation(reach: 1);
        _mesh.Nodes.ForEach(node => triangulation.Insert(node.Real, node.Imaginary));
        foreach (var (from, to) in _mesh.Borders.Keys)
        {
            if (!triangulation.Constrain(First + from, First + to))
            {
                var scene = _outline.Scene;
                throw new BadInputException(
                    scene.Monitor.Origin,
                    $"Monitor '{scene.Monitor.Name}': the outlines of objects almost touch near "
                        + $"{Si.Point(scene.Frame.InModel(_mesh.Nodes[from]))}, and cannot be meshed. "
                        + "Make them overlap, or part them."
                );
            }
        }

        return [.. triangulation.Triangles.Select(each => new[] { each.A - First, each.B - First, each.C - First })];
    }

    /// <summary>Each region between borders takes the material at the middle of its stoutest triangle.</summary>
    private void Fill(List<int[]> triangles)
    {
        var cells = triangles.ConvertAll(nodes => _mesh.CellOf(nodes, Material.Vacuum));
        var regions = new DisjointSets(cells.Count);
        _mesh.Cells.Clear();
        foreach (var (first, second) in SectionMesh.Neighbours(cells))
        {
            if (!_mesh.Borders.ContainsKey(cells[first.Cell].Ends(first.Edge)))
            {
                regions.Join(first.Cell, second.Cell);
            }
        }

        foreach (var region in cells.Index().GroupBy(each => regions.Find(each.Index), each => each.Item))
        {
            var material = _outline.Scene.MaterialAt(region.MaxBy(cell => cell.Height)!.Middle);
            if (!_outline.Scene.IsMetal(material))
            {
                _mesh.Cells.AddRange(region.Select(cell => cell with { Material = material }));
            }
        }
    }
}
