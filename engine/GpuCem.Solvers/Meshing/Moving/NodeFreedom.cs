namespace GpuCem.Solvers;

/// <summary>The shifts that keep a node on the faces, edges and corners that it lies on, as those move.</summary>
internal sealed class NodeFreedom(double tolerance)
{
    /// <summary>Directions within this angle of those already held add nothing.</summary>
    private const double Parallel = 1e-5;

    private readonly List<Vec3> _held = [];

    /// <summary>The smallest such shift. It is exactly zero if nothing that holds the node has moved.</summary>
    public Vec3 Shift { get; private set; }

    /// <summary>Whether its faces have parted, so that no shift keeps it on all.</summary>
    public bool IsTorn { get; private set; }

    /// <summary>The part of a further shift that is allowed.</summary>
    public Vec3 Free(Vec3 shift)
    {
        foreach (var direction in _held)
        {
            shift -= shift.Dot(direction) * direction;
        }

        return _held.Count == 3 ? default : shift;
    }

    /// <summary>
    /// Holds the node to a face, if it lies on it. A face of under three corners is a line or a point.
    /// </summary>
    public void Follow(Vec3 node, FlatFace before, FlatFace after)
    {
        bool isOnOutline = false;
        foreach (var (was, now) in before.Edges.Zip(after.Edges))
        {
            if ((node - was.From).Length <= tolerance)
            {
                Hold(now.From - was.From, Vec3.Unit(0), Vec3.Unit(1), Vec3.Unit(2));
                isOnOutline = true;
            }
            else if (was.From != was.To && Triangle.DistanceToSegment(node, was.From, was.To) <= tolerance)
            {
                var (along, across) = (was.To - was.From, (now.To - now.From).Perpendicular());
                double share = (node - was.From).Dot(along) / along.Dot(along);
                var shift = (1 - share) * (now.From - was.From) + share * (now.To - was.To);
                Hold(shift, across, across.Cross(now.To - now.From).Normalized());
                isOnOutline = true;
            }
        }

        if (!isOnOutline && Math.Abs(before.Height(node)) <= tolerance && before.Surrounds(node))
        {
            double turned = (after.Normal - before.Normal).Dot(node - before.Corners[0]);
            Hold(after.Corners[0] - before.Corners[0] - turned * after.Normal, after.Normal);
        }
    }

    /// <summary>Asks that the node's shift agree with a given one along some directions.</summary>
    private void Hold(Vec3 wanted, params ReadOnlySpan<Vec3> directions)
    {
        foreach (var direction in directions)
        {
            var (rest, missing) = (Free(direction), (wanted - Shift).Dot(direction));
            if (rest.Length > Parallel)
            {
                Shift += missing / rest.Dot(rest) * rest;
                _held.Add(rest.Normalized());
            }
            else
            {
                IsTorn |= !(Math.Abs(missing) <= 10 * tolerance);
            }
        }
    }
}
