namespace GpuCem.Solvers;

/// <summary>
/// A triangle as one region sees it. An interface has two facets, and a sheet inside one region has one, for the sum of
/// its two currents.
/// </summary>
/// <param name="Normal">The unit normal into the region.</param>
internal readonly record struct Facet(int Triangle, int Region, Triangle Shape, Vec3 Normal);

/// <summary>
/// A multiple of (r − corner)/2A on one facet. With a weight of 1, a unit current leaves through the opposite edge.
/// </summary>
internal readonly record struct HalfFunction(int Facet, int Corner, double Weight);

/// <summary>An electric or a magnetic surface current. Its coefficient is the current through its edge.</summary>
internal sealed record RwgFunction(bool IsMagnetic, HalfFunction[] Halves);

/// <summary>
/// Rao–Wilton–Glisson functions on any mixture of metal and dielectric surfaces. The triangles on an edge divide the
/// space round it into wedges, and each wedge carries a current from one of its faces to the other. Wedges that are
/// divided only by interfaces share one unknown, since the tangential fields are continuous there. A magnetic current
/// exists only where no metal meets the edge.
/// </summary>
internal sealed class RwgBasis
{
    private readonly int[] _frontFacet;
    private readonly int[] _backFacet;

    /// <exception cref="BadInputException">The surfaces do not enclose their materials.</exception>
    public RwgBasis(SurfaceMesh mesh)
    {
        Mesh = mesh;
        (_frontFacet, _backFacet) = (new int[mesh.Count], new int[mesh.Count]);
        var facets = new List<Facet>();
        foreach (
            int triangle in new BoxTree([.. mesh.Shapes.Select(shape => new Box(shape.Centroid, shape.Centroid))]).Order
        )
        {
            var (patch, shape) = (mesh.Patches[triangle], mesh.Shape(triangle));
            _frontFacet[triangle] = facets.Count;
            facets.Add(new(triangle, patch.Front, shape, shape.Normal));
            if (patch.Back != SurfaceMesh.InMetal && patch.Back != patch.Front)
            {
                facets.Add(new(triangle, patch.Back, shape, -shape.Normal));
            }

            _backFacet[triangle] = patch.Back == SurfaceMesh.InMetal ? SurfaceMesh.InMetal : facets.Count - 1;
        }

        Facets = [.. facets];
        var components = new DisjointSets(mesh.Count);
        var functions = new List<RwgFunction>();
        bool IsMetal(int triangle) => mesh.Patches[triangle].Metal is not null;
        foreach (var ((low, high), facing) in MeshEdges.Of(mesh.Triangles))
        {
            facing.ForEach(corner => components.Join(corner / 3, facing[0] / 3));
            var (from, to) = (mesh.Vertices[low], mesh.Vertices[high]);
            functions.AddRange(OnEdge(from, to, facing, IsMetal));
            if (facing.Exists(corner => mesh.IsPrintedGap(corner / 3)))
            {
                var open = OnEdge(from, to, facing, triangle => IsMetal(triangle) && !mesh.IsPrintedGap(triangle));
                OnPrintedGaps.AddRange(open.Where(function => function.IsMagnetic));
            }
        }

        Functions = [.. functions.OrderBy(function => function.Halves.Min(half => half.Facet))];
        Components = [.. Enumerable.Range(0, mesh.Count).GroupBy(components.Find).Select(group => group.ToArray())];
    }

    public SurfaceMesh Mesh { get; }

    /// <summary>Neighbours in space are mostly neighbours here, and among the functions.</summary>
    public Facet[] Facets { get; }

    /// <summary>The numbers that fix half of a function in space, for the digest of a kept matrix.</summary>
    public double[] Geometry(HalfFunction half)
    {
        var (facet, corner, weight) = half;
        var (a, b, c) = Facets[facet].Shape;
        return [corner, weight, a.X, a.Y, a.Z, b.X, b.Y, b.Z, c.X, c.Y, c.Z];
    }

    public RwgFunction[] Functions { get; private set; }

    /// <summary>
    /// The magnetic functions on gaps that lie between two materials. They are no unknowns, since a gap's voltage sets
    /// them.
    /// </summary>
    public List<RwgFunction> OnPrintedGaps { get; } = [];

    /// <summary>The triangles of each connected surface.</summary>
    public IReadOnlyList<int[]> Components { get; }

    /// <summary>The radius of a ball that holds some triangles.</summary>
    public double Radius(IEnumerable<int> triangles)
    {
        Vec3[] corners = [.. triangles.Select(Mesh.Shape).SelectMany(shape => new[] { shape.A, shape.B, shape.C })];
        var center = Box.Around(corners).Center;
        return corners.Max(corner => (corner - center).Length);
    }

    /// <summary>Other functions on the same facets.</summary>
    public RwgBasis With(RwgFunction[] functions)
    {
        var copy = (RwgBasis)MemberwiseClone();
        copy.Functions = functions;
        return copy;
    }

    /// <summary>The functions on an edge, given the corners that face it and which triangles are metal.</summary>
    public List<RwgFunction> OnEdge(Vec3 from, Vec3 to, List<int> facing, Func<int, bool> isMetal)
    {
        // The sense of the functions does not depend on how the vertices are numbered.
        (from, to) = (from.X, from.Y, from.Z).CompareTo((to.X, to.Y, to.Z)) < 0 ? (from, to) : (to, from);
        var axis = (to - from).Normalized();
        var u = axis.Perpendicular();
        var v = axis.Cross(u);
        var leaves = facing.ConvertAll(corner =>
        {
            int triangle = corner / 3;
            var outwards = Mesh.Vertices[Mesh.Triangles[corner]] - from;
            bool frontLeads = Facets[_frontFacet[triangle]].Normal.Dot(axis.Cross(outwards)) > 0;
            var (ahead, behind) = frontLeads
                ? (_frontFacet[triangle], _backFacet[triangle])
                : (_backFacet[triangle], _frontFacet[triangle]);
            return new Leaf(Math.Atan2(outwards.Dot(v), outwards.Dot(u)), corner % 3, ahead, behind, isMetal(triangle));
        });
        leaves.Sort((a, b) => a.Angle.CompareTo(b.Angle));

        int RegionOf(int facet) => facet == SurfaceMesh.InMetal ? SurfaceMesh.InMetal : Facets[facet].Region;
        int firstMetal = leaves.FindIndex(leaf => leaf.IsMetal);
        var chains = new List<List<HalfFunction>>();
        for (int i = 0; i < leaves.Count; i++)
        {
            var (leaf, next) = (
                leaves[(Math.Max(0, firstMetal) + i) % leaves.Count],
                leaves[(Math.Max(0, firstMetal) + i + 1) % leaves.Count]
            );
            if (RegionOf(leaf.Ahead) != RegionOf(next.Behind))
            {
                throw new BadInputException(
                    Mesh.PartOf(facing[0] / 3).Origin,
                    $"The surfaces do not close round their materials at {Si.Point(0.5 * (from + to))}: "
                        + "a mesh crosses itself there, or two objects graze each other. "
                        + "Repair the mesh, or move the objects clearly into or away from each other."
                );
            }

            if (leaf.IsMetal || i == 0)
            {
                chains.Add([]);
            }

            if (leaf.Ahead != SurfaceMesh.InMetal)
            {
                Add(chains[^1], new(leaf.Ahead, leaf.Corner, 1));
                Add(chains[^1], new(next.Behind, next.Corner, -1));
            }
        }

        // Where only sheets in one region meet, the wedges' currents sum to nothing, so one of them is spare.
        var functions = chains
            .SkipLast(leaves.TrueForAll(leaf => leaf.Ahead == leaf.Behind) ? 1 : 0)
            .Where(chain => chain.Count > 0)
            .Select(chain => new RwgFunction(false, [.. chain]))
            .ToList();
        return firstMetal < 0 ? [functions[0], functions[0] with { IsMagnetic = true }] : functions;
    }

    /// <summary>Adds a half to a chain, unless it cancels the one on the other side of the same sheet.</summary>
    private static void Add(List<HalfFunction> chain, HalfFunction half)
    {
        if (!chain.Remove(half with { Weight = -half.Weight }))
        {
            chain.Add(half);
        }
    }

    /// <summary>A triangle on an edge, with its facets towards rising and falling angles.</summary>
    private readonly record struct Leaf(double Angle, int Corner, int Ahead, int Behind, bool IsMetal);
}
