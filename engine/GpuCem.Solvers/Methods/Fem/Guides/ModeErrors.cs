namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// Estimates the error of a mode's index from the jumps of tangential H and normal D between triangles, which the true
/// field does not have, and says where smaller triangles would remove it.
/// </summary>
internal static class ModeErrors
{
    private const int Order = SectionBasis.Order;

    /// <summary>
    /// The error of the energy is about the squared jump along an edge, times this share of the triangle's height. It
    /// has a margin for the residual inside the triangles, which is not summed.
    /// </summary>
    private const double Depth = 2.0 / (Order * Order);

    /// <summary>Each triangle's part of the error. That of an index above 1 is relative.</summary>
    public static double[] Of(ModeField field)
    {
        var cells = field.Mesh.Cells;
        var errors = new double[cells.Count];
        double flow = field
            .InRectangle()
            .Sum(point =>
                point.Area * Math.Sqrt(GuideFields.Across(point.Fields.E) * GuideFields.Across(point.Fields.H))
            );
        double scale = 2 * flow * Math.Max(1, field.Mode.Index.Magnitude);
        foreach (var (first, second) in SectionMesh.Neighbours(cells))
        {
            var (one, other) = (cells[first.Cell], cells[second.Cell]);
            if (one.Layers == 0 && other.Layers == 0 && one.Walls[first.Edge] is null)
            {
                double jump = Jump(field, first, second) * Depth / scale / 2;
                double length = one.ArcOf(first.Edge).Length;
                errors[first.Cell] += jump * Math.Abs(one.Span) / length;
                errors[second.Cell] += jump * Math.Abs(other.Span) / length;
            }
        }

        return errors;
    }

    /// <summary>
    /// The sizes at which all the new triangles would have one error, and those would sum to a target. The error falls
    /// as size^2p where the field is smooth, but hardly faster than the size at a corner.
    /// </summary>
    public static IEnumerable<SizeSeed> Sizes(SectionMesh mesh, SectionSizes present, double[] errors, double target)
    {
        const double MostShrinking = 0.4,
            MostAtCorner = 0.03,
            Worthwhile = 0.85;
        double Shrinking(double error, double level) => Math.Min(1, Math.Pow(level / error, 1.0 / (2 * Order + 2)));
        double level = target;
        while (errors.Sum(error => error == 0 ? 0 : error * Math.Pow(Shrinking(error, level), 2 * Order)) > target)
        {
            level /= 1.5;
        }

        foreach (var (cell, error) in mesh.Cells.Zip(errors).Where(each => each.Second > level))
        {
            double size = Math.Sqrt(Math.Abs(cell.Span) / Math.Sin(Math.PI / 3));
            int[] corners = Array.FindAll(cell.Nodes, mesh.Corners.Contains);
            foreach (int corner in corners)
            {
                yield return new(
                    mesh.Nodes[corner],
                    Math.Min(size, present.At(mesh.Nodes[corner]))
                        * Math.Clamp(Math.Pow(level / error, 0.7), MostAtCorner, 0.5)
                );
            }

            if (corners.Length == 0)
            {
                double shrinking = Math.Clamp(Shrinking(error, level), MostShrinking, Worthwhile);
                yield return new(cell.Middle, Math.Min(size, present.At(cell.Middle)) * shrinking, size / 3);
            }
        }
    }

    /// <summary>∫ |[H]|²/ν + |[D]|²/ε along an edge.</summary>
    private static double Jump(ModeField field, CellEdge first, CellEdge second)
    {
        var (one, other) = (field.Equations.MediumOf(first.Cell), field.Equations.MediumOf(second.Cell));
        double nu = Math.Max(one.Reluctivity.At(2, 2).Magnitude, other.Reluctivity.At(2, 2).Magnitude);
        double epsilon = Math.Max(one.Permittivity.At(0, 0).Magnitude, other.Permittivity.At(0, 0).Magnitude);
        double sum = 0;
        foreach (var (here, there) in SectionBasis.OnEdges[first.Edge].Zip(SectionBasis.OnEdges[second.Edge]))
        {
            var mapped = field.Mesh.Cells[first.Cell].Map(here.At);
            var near = field.At(first.Cell, mapped, here.Shapes);
            var far = field.At(second.Cell, field.Mesh.Cells[second.Cell].Map(there.At), there.Shapes);
            var step = mapped.Tangent(SectionBasis.Direction(first.Edge));
            var (tangent, magnetic) = (step / step.Magnitude, near.H - far.H);
            var ofH = new ComplexVec3(GuideFields.Along(magnetic, tangent), 0, magnetic.Z);
            var ofD = GuideFields.Along(near.D - far.D, Complex.ImaginaryOne * tangent);
            sum += here.Weight * step.Magnitude * (ofH.SquaredLength() / nu + Arc.Dot(ofD, ofD) / epsilon);
        }

        return sum;
    }
}
