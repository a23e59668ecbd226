namespace GpuCem.Solvers;

/// <summary>
/// Moves the nodes of a mesh with the flat faces of a design. Each slides on what it lies on, as if the edges were
/// springs. Short ones are stiffer, so that fine regions move as a whole.
/// </summary>
internal static class MovedNodes
{
    private const int MostIterations = 2000;

    /// <summary>The nodes' new places, or null if the faces have changed too much.</summary>
    /// <param name="after">The faces of <paramref name="before"/>, corner for corner.</param>
    public static Vec3[]? Of(
        IReadOnlyList<Vec3> nodes,
        (int Low, int High)[] edges,
        IReadOnlyList<FlatFace> before,
        IReadOnlyList<FlatFace> after
    )
    {
        if (!before.Select(face => face.EdgeCount).SequenceEqual(after.Select(face => face.EdgeCount)))
        {
            return null;
        }

        double tolerance = 4e-7 * Box.Around(nodes).Size.Largest;
        var tree = new BoxTree([.. before.Select(face => face.Bounds)]);
        NodeFreedom FreedomOf(Vec3 node)
        {
            var freedom = new NodeFreedom(tolerance);
            var near = tree.Meeting(new Box(node, node).Grown(tolerance));
            near.ForEach(face => freedom.Follow(node, before[face], after[face]));
            return freedom;
        }

        NodeFreedom[] freedoms = [.. nodes.Select(FreedomOf)];
        if (Array.Exists(freedoms, freedom => freedom.IsTorn))
        {
            return null;
        }

        double[] lengths = Array.ConvertAll(edges, edge => (nodes[edge.High] - nodes[edge.Low]).Length);
        Vec3[] moved = [.. nodes.Zip(Relaxed(freedoms, edges, lengths), (node, shift) => node + shift)];
        return edges
            .Zip(lengths, (edge, length) => (moved[edge.High] - moved[edge.Low]).Length / length)
            .All(MeshFrame.AllowsStretch)
            ? moved
            : null;
    }

    /// <summary>The allowed shifts with the least energy in the springs, by conjugate gradients.</summary>
    private static Vec3[] Relaxed(NodeFreedom[] freedoms, (int Low, int High)[] edges, double[] lengths)
    {
        double[] stiffness = new double[freedoms.Length];
        foreach (var ((low, high), length) in edges.Zip(lengths))
        {
            stiffness[low] += 1 / (length * length);
            stiffness[high] += 1 / (length * length);
        }

        Vec3[] Forces(Vec3[] shifts)
        {
            var forces = new Vec3[shifts.Length];
            foreach (var ((low, high), length) in edges.Zip(lengths))
            {
                var pull = (shifts[high] - shifts[low]) / (length * length);
                (forces[low], forces[high]) = (forces[low] + pull, forces[high] - pull);
            }

            return [.. forces.Select((force, node) => freedoms[node].Free(force))];
        }

        Vec3[] Eased(Vec3[] forces) => [.. forces.Zip(stiffness, (force, own) => own > 0 ? force / own : default)];
        static double Dot(Vec3[] a, Vec3[] b) => a.Zip(b, (x, y) => x.Dot(y)).Sum();
        static Vec3[] Sum(Vec3[] a, double scale, Vec3[] b) => [.. a.Zip(b, (x, y) => x + scale * y)];

        var shifts = Array.ConvertAll(freedoms, freedom => freedom.Shift);
        var residual = Forces(shifts);
        var way = Eased(residual);
        double first = Dot(residual, way);
        for (var (round, left) = (0, first); round < MostIterations && left > 1e-14 * first && left > 1e-24; round++)
        {
            var change = Forces(way);
            double step = -left / Dot(way, change);
            (shifts, residual) = (Sum(shifts, step, way), Sum(residual, step, change));
            var eased = Eased(residual);
            double next = Dot(residual, eased);
            (way, left) = (Sum(eased, next / left, way), next);
        }

        return shifts;
    }
}
