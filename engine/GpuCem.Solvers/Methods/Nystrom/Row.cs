using GpuCem.Kernels.Nystrom;

namespace GpuCem.Solvers.Nystrom;

/// <summary>A row of a matrix: a <see cref="Tester{T}"/> at a point in space, or at an unknown's own.</summary>
internal readonly record struct Row(Vec3 At, Vec3 E, Vec3 H, Unknown? Own = null)
{
    /// <summary>Writes its line of the <see cref="RowTable"/>.</summary>
    public void Write(Span<double> line, bool isScalar, double wavenumber, double coupling)
    {
        Put(line, RowTable.At, At);
        Put(line, RowTable.E, E);
        Put(line, RowTable.H, H);
        if (Own is not { Node: var node, Point: var point })
        {
            return;
        }

        // Each term's jump across the surface, and the vector whose product with j∇G is its strongest singularity.
        var (normal, area) = (point.Area.Normalized(), point.Area.Length);
        var tested = normal.Cross(H) / (2 * area);
        (double Jump, Vec3 Singular)[] terms = isScalar
            ? [((H.X + coupling * E.Dot(normal)) / 2, default), (0, point.V.Cross(E)), (0, E.Cross(point.U))]
            : [(tested.Dot(point.U), default), (tested.Dot(point.V), default), (0, E / wavenumber)];
        (line[RowTable.Place], line[RowTable.Place + 1]) = (node.U, node.V);
        foreach (var (index, term) in terms.Index())
        {
            var (alongU, alongV) = point.Components(term.Singular);
            Put(line, RowTable.Local + 3 * index, (4 * Math.PI * term.Jump, alongU, alongV));
        }
    }

    private static void Put(Span<double> line, int place, Vec3 vector) =>
        (line[place], line[place + 1], line[place + 2]) = vector;
}
