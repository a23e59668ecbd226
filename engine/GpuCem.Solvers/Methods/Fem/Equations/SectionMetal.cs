namespace GpuCem.Solvers.Fem;

/// <summary>
/// The conductors that a port's cross-section cuts. Its mode is found as if all were perfect, and the loss of those
/// that are not follows from the currents on them.
/// </summary>
internal sealed class SectionMetal
{
    /// <summary>
    /// Round a convex corner J goes as r^(−1/3), and ∫J²·ds is this much more than its node's share suggests.
    /// </summary>
    private const double CornerCrowding = 1.47;

    private readonly FemModel _model;
    private readonly List<(int From, int To, int Unknown)> _all;
    private readonly List<(int From, int To, int Unknown, MarkedFace Wall)> _lossy;

    /// <summary>The angle that the section's faces fill round each node.</summary>
    private readonly Dictionary<int, double> _angles = [];

    public SectionMetal(FemModel model, List<FaceElement> faces)
    {
        var (mesh, nodes) = (model.Mesh.Volume, model.Mesh.Volume.Nodes);
        _model = model;
        _all =
        [
            .. faces
                .SelectMany(face => HuygensSurface.Edges(mesh.Ring(face.Side)))
                .Distinct()
                .Select(edge => (edge.From, edge.To, model.Space.Edge(edge.From, edge.To)!.Value)),
        ];
        var walls = model
            .Mesh.Faces.Where(face =>
                model.Job.Rules.DefinesLineModes && face is { Kind: FaceKind.Impedance, Material.SheetResistance: null }
            )
            .SelectMany(face => HuygensSurface.Edges(mesh.Ring(face.Side)).Select(edge => (edge, face)))
            .ToLookup(entry => entry.edge, entry => entry.face);
        _lossy =
        [
            .. _all.Where(edge => edge.Unknown != EdgeSpace.OnMetal && walls.Contains((edge.From, edge.To)))
                .Select(edge => (edge.From, edge.To, edge.Unknown, walls[(edge.From, edge.To)].First())),
        ];
        var held = _lossy
            .SelectMany(edge => Enumerable.Range(edge.Unknown, model.Space.OrderOf(edge.From, edge.To)))
            .ToHashSet();
        Edges = _all.ConvertAll(edge => held.Contains(edge.Unknown) ? edge with { Unknown = EdgeSpace.OnMetal } : edge);
        Free = [.. faces.SelectMany(face => face.Unknowns).Distinct().Where(unknown => !held.Contains(unknown))];
        foreach (int[] ring in faces.Select(face => mesh.Ring(face.Side)))
        {
            foreach (var (i, node) in ring.Index())
            {
                var (next, previous) = (
                    nodes[ring[(i + 1) % ring.Length]] - nodes[node],
                    nodes[ring[(i + ring.Length - 1) % ring.Length]] - nodes[node]
                );
                _angles[node] =
                    _angles.GetValueOrDefault(node) + Math.Atan2(next.Cross(previous).Length, next.Dot(previous));
            }
        }
    }

    /// <summary>The section's edges, with those on any conductor as <see cref="EdgeSpace.OnMetal"/>.</summary>
    public List<(int From, int To, int Unknown)> Edges { get; }

    /// <summary>The unknowns of the section that lie on no conductor.</summary>
    public int[] Free { get; }

    public Box Bounds => Box.Around(_all.SelectMany(edge => new[] { edge.From, edge.To }).Select(Place));

    /// <summary>
    /// The nodes of each connected piece of metal, the smallest piece first and, among equals, the highest.
    /// </summary>
    public List<HashSet<int>> Conductors()
    {
        var metal = Edges.FindAll(edge => edge.Unknown == EdgeSpace.OnMetal);
        var sets = new DisjointSets(_model.Mesh.Volume.Nodes.Count);
        metal.ForEach(edge => sets.Join(edge.From, edge.To));
        return
        [
            .. metal
                .SelectMany(edge => new[] { edge.From, edge.To })
                .GroupBy(sets.Find)
                .Select(piece => piece.ToHashSet())
                .OrderBy(piece => Math.Round(BoundsOf(piece).Size.Length / _model.Mesh.Volume.Tolerance))
                .ThenByDescending(piece => BoundsOf(piece).Center.Dot((1, 1, 1))),
        ];
    }

    public Box BoundsOf(HashSet<int> conductor) => Box.Around(conductor.Select(Place));

    /// <summary>
    /// The longest of the shortest edges that leave a conductor at its corners, against its distance from other metal.
    /// </summary>
    public double Coarseness(HashSet<int> conductor)
    {
        var open = Edges
            .Where(edge => edge.Unknown != EdgeSpace.OnMetal)
            .SelectMany(edge => new[] { (edge.From, edge.To), (edge.To, edge.From) })
            .ToLookup(edge => edge.Item1, edge => edge.Item2);
        var others = Edges.Where(edge => edge.Unknown == EdgeSpace.OnMetal && !conductor.Contains(edge.From)).ToList();
        double Clearance(Vec3 point) =>
            others.Select(edge => Box.Around(Place(edge.From), Place(edge.To))).Min(span => span.DistanceTo(point));
        int Joints(int node) =>
            Edges.Count(edge => edge.Unknown == EdgeSpace.OnMetal && (edge.From == node || edge.To == node));
        return conductor
            .Where(node =>
                _angles[node] > 1.45 * Math.PI
                && (_angles[node] < 1.9 * Math.PI || Joints(node) == 1)
                && open.Contains(node)
            )
            .Select(node =>
                open[node].Min(other => (Place(other) - Place(node)).Length)
                / Math.Min(Clearance(Place(node)), BoundsOf(conductor).Size.Largest)
            )
            .DefaultIfEmpty()
            .Max();
    }

    /// <summary>∮Zs·J²·ds of a current along the guide, as a function of frequency.</summary>
    /// <param name="tested">
    /// ∫v·D over the section for each function v, where J is the normal part of D on the metal.
    /// </param>
    public Func<double, Complex> LossAlong(Complex[] tested)
    {
        var currents = _all.Where(edge => edge.Unknown != EdgeSpace.OnMetal)
            .SelectMany(edge =>
                new[]
                {
                    (Node: edge.From, Share: -tested[edge.Unknown].Real),
                    (Node: edge.To, Share: tested[edge.Unknown].Real),
                }
            )
            .ToLookup(end => end.Node, end => end.Share);
        var ends = _lossy.SelectMany(edge =>
            new[] { edge.From, edge.To }.Select(node =>
                (Node: node, Width: Length(edge.From, edge.To) / 2 * edge.Wall.Sides, edge.Wall)
            )
        );
        return Sum(
            ends.GroupBy(end => end.Node)
                .Select(node =>
                {
                    double crowding = _angles[node.Key] / Math.PI is > 1.45 and < 1.55 ? CornerCrowding : 1;
                    return (
                        node.First().Wall.Material!,
                        crowding * Math.Pow(currents[node.Key].Sum(), 2) / node.Sum(end => end.Width)
                    );
                })
        );
    }

    /// <summary>The same for a current round the guide.</summary>
    /// <param name="residual">
    /// What the mode leaves of its equations. On an edge of the metal that is the mean of its curl.
    /// </param>
    public Func<double, Complex> LossAround(Complex[] residual) =>
        Sum(
            _lossy.Select(edge =>
                (
                    edge.Wall.Material!,
                    Math.Pow(residual[edge.Unknown].Real, 2) * Length(edge.From, edge.To) / edge.Wall.Sides
                )
            )
        );

    private static Func<double, Complex> Sum(IEnumerable<(Material Metal, double Integral)> parts)
    {
        var sums = parts
            .GroupBy(part => part.Metal, part => part.Integral)
            .Select(metal => (Metal: metal.Key, Integral: metal.Sum()))
            .ToList();
        return frequency =>
            sums.Aggregate(Complex.Zero, (sum, part) =>
                sum
                + part.Integral
                    * Physics.Eta0
                    * Complex.Sqrt(part.Metal.Permeability(frequency) / part.Metal.Permittivity(frequency))
            );
    }

    private Vec3 Place(int node) => _model.Mesh.Volume.Nodes[node];

    private double Length(int from, int to) => (Place(to) - Place(from)).Length;
}
