namespace GpuCem.Solvers.Fem;

/// <summary>
/// The bulges of a mesh's edges: from the middle nodes of its file, or from the spheres and cones that it was made of.
/// </summary>
internal sealed class CurvedEdges
{
    /// <summary>A middle node nearer than this share of the edge's length to the chord's middle is rounding.</summary>
    private const double Straight = 1e-9;

    private readonly VolumeMesh _mesh;
    private readonly Dictionary<(int, int), Vec3> _bulges = [];

    public CurvedEdges(VolumeMesh mesh, Job job)
    {
        _mesh = mesh;
        foreach (var block in mesh.Source?.Blocks.Where(block => block.IsVolume && block.IsCurved) ?? [])
        {
            Read(block, job);
        }

        foreach (
            var shape in job
                .Problem.Objects.SelectMany(body => body.Shape.Parts())
                .Where(shape => shape is Sphere or Cone)
        )
        {
            Fit(shape);
        }

        StraightenFolded(job);
    }

    /// <summary>The edges of a mesh with the middles that are given, and the others straight.</summary>
    public CurvedEdges(VolumeMesh mesh, List<(int From, int To, Vec3 At)> middles)
    {
        _mesh = mesh;
        middles.ForEach(middle => Bend(middle.From, middle.To, middle.At));
    }

    public int Count => _bulges.Count;

    /// <summary>The median of the angles that the curved edges turn through, or zero.</summary>
    public double TypicalArc =>
        _bulges
            .Select(edge => (Bulge: edge.Value, Chord: _mesh.Nodes[edge.Key.Item1] - _mesh.Nodes[edge.Key.Item2]))
            .Select(edge => 4 * Math.Atan(2 * edge.Bulge.Cross(edge.Chord).Length / edge.Chord.Dot(edge.Chord)))
            .Order()
            .ElementAtOrDefault(Count / 2);

    /// <summary>Whether a block's cells have one node on each edge.</summary>
    public static bool IsQuadratic(ElementBlock block) =>
        (block.Shape, block.NodesPerElement)
            is
                (ElementShape.Tetrahedron, 10)
                or
                (ElementShape.Prism, 15 or 18)
                or
                (ElementShape.Hexahedron, 20 or 27);

    public CellMap Map(int cell)
    {
        var reference = ReferenceCell.Of(_mesh.Shape(cell));
        Vec3[] corners = [.. _mesh.Points(cell, new Vec3[Polyhedron.MostCorners])];
        Vec3[] bulges = Count == 0 ? [] : [.. EdgesOf(cell).Select(edge => _bulges.GetValueOrDefault(edge))];
        return new(reference, Array.TrueForAll(bulges, bulge => bulge == default) ? corners : [.. corners, .. bulges]);
    }

    private static (int, int) Key(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    /// <summary>The point of a sphere, or of a cone's mantle, that lies outwards from a given one.</summary>
    private static Vec3 Project(Shape shape, Vec3 point)
    {
        if (shape is Sphere sphere)
        {
            return sphere.Center + sphere.Radius * (point - sphere.Center).Normalized();
        }

        var cone = (Cone)shape;
        var axis = cone.To - cone.From;
        double share = Math.Clamp((point - cone.From).Dot(axis) / axis.Dot(axis), 0, 1);
        var (foot, outwards) = (cone.From + share * axis, axis.Cross(point - cone.From).Cross(axis));
        return outwards == default
            ? foot + (cone.FromRadius + share * (cone.ToRadius - cone.FromRadius)) * Vec3.Unit(0)
            : foot + (cone.FromRadius + share * (cone.ToRadius - cone.FromRadius)) * outwards.Normalized();
    }

    private IEnumerable<(int, int)> EdgesOf(int cell) =>
        ReferenceCell
            .Of(_mesh.Shape(cell))
            .Edges.Select(edge => Key(_mesh.Corners(cell)[edge.From], _mesh.Corners(cell)[edge.To]));

    private void Bend(int a, int b, Vec3 middle)
    {
        var bulge = middle - 0.5 * (_mesh.Nodes[a] + _mesh.Nodes[b]);
        if (bulge.Length > Straight * (_mesh.Nodes[a] - _mesh.Nodes[b]).Length)
        {
            _bulges[Key(a, b)] = bulge;
        }
    }

    private void Read(ElementBlock block, Job job)
    {
        if (!IsQuadratic(block))
        {
            job.Findings.Warn(
                job.Problem.Mesh.Where("file"),
                $"Cells with {block.NodesPerElement} nodes are taken as straight. "
                    + "Mesh at second order (gmsh -order 2) to keep their curvature."
            );
            return;
        }

        var reference = ReferenceCell.Of(block.Shape);
        foreach (int[] nodes in block.Nodes.Chunk(block.NodesPerElement))
        {
            foreach (var (i, (from, to)) in reference.Edges.Index())
            {
                Bend(nodes[from], nodes[to], _mesh.Nodes[nodes[reference.Corners.Length + i]]);
            }
        }
    }

    /// <summary>
    /// Bends the edges of the walls and interfaces whose corners all lie on a shape, and which follow its surface.
    /// </summary>
    private void Fit(Shape shape)
    {
        const double LeastCosine = 0.5;
        bool[] isOn = [.. _mesh.Nodes.Select(node => (Project(shape, node) - node).Length < _mesh.Tolerance)];
        foreach (
            var side in _mesh
                .Sides()
                .Where(side =>
                    _mesh.Neighbour(side) is not { } other || _mesh.Medium(other.Cell) != _mesh.Medium(side.Cell)
                )
        )
        {
            int[] ring = _mesh.Ring(side);
            var (area, center) = _mesh.Face(side);
            bool isCap =
                shape is Cone cone && area.Normalized().Cross((cone.To - cone.From).Normalized()).Length < 1e-6;
            bool isChord =
                shape is Sphere sphere
                && Math.Abs(area.Normalized().Dot((center - sphere.Center).Normalized())) < LeastCosine;
            if (!isCap && !isChord && Array.TrueForAll(ring, node => isOn[node]))
            {
                foreach (var (a, b) in ring.Zip([.. ring[1..], ring[0]]))
                {
                    Bend(a, b, Project(shape, 0.5 * (_mesh.Nodes[a] + _mesh.Nodes[b])));
                }
            }
        }
    }

    private void StraightenFolded(Job job)
    {
        while (
            Count > 0
            && Enumerable.Range(0, _mesh.Count).Where(cell => Map(cell) is { IsCurved: true, IsSound: false }).ToList()
                is [var first, ..] folded
        )
        {
            if (_mesh.Source is not null)
            {
                throw new BadInputException(
                    _mesh.Provenance(first).Origin,
                    $"The {_mesh.Describe(first)} is inverted by its curved edges. "
                        + "Refine the mesh there, or optimise it (in Gmsh: Mesh.HighOrderOptimize = 1)."
                );
            }

            job.Findings.Warn(
                job.Problem.Mesh.Origin,
                $"{folded.Count} cells, such as the {_mesh.Describe(first)}, "
                    + "are too thin to follow the curved surface and stay straight. A smaller cell cures it."
            );
            folded.SelectMany(EdgesOf).ToList().ForEach(edge => _bulges.Remove(edge));
        }
    }
}
