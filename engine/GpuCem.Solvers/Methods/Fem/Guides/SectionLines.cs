namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// The signal conductors of a section. Ground is each conductor that runs on through an open side, or else
/// the widest.
/// </summary>
internal sealed class SectionLines
{
    /// <summary>The signal conductor that each node lies on, or −1.</summary>
    private readonly int[] _lineOf;

    public SectionLines(SectionMesh mesh)
    {
        var conductors = mesh.JoinedBy(mesh.Scene.IsMetal);
        var rims = SectionMesh
            .EdgesOf(mesh.Cells)
            .Select(edge => (Cell: mesh.Cells[edge.Cell], edge.Edge))
            .Where(each => each.Cell.Material.IsPenetrable || mesh.Scene.IsMetal(each.Cell.Walls[each.Edge]))
            .ToList();
        rims.ForEach(each => conductors.Join(each.Cell.Ends(each.Edge).From, each.Cell.Ends(each.Edge).To));
        List<int> signals =
        [
            .. rims.GroupBy(each => conductors.Find(each.Cell.Ends(each.Edge).From))
                .OrderByDescending(rim => rim.Any(each => each.Cell.Layers != 0))
                .ThenByDescending(rim => Extent(rim.Select(each => each.Cell.ArcOf(each.Edge).Bounds)))
                .Skip(1)
                .Where(rim => rim.All(each => each.Cell.Layers == 0))
                .Select(rim => rim.Key),
        ];
        Count = signals.Count;
        _lineOf = [.. Enumerable.Range(0, mesh.Nodes.Count).Select(node => signals.IndexOf(conductors.Find(node)))];
    }

    public int Count { get; }

    /// <summary>
    /// Σ I² over them, with H times η₀. With a weight φ that is 1 on a conductor and falls to 0 across the triangles
    /// round it, Ampère's law gives ±I = ∫ H·(∇φ × ŵ) − j·k₀·φ·Dw, which is far more exact than H on the rim.
    /// </summary>
    public Complex SquaredCurrents(ModeField field)
    {
        var currents = new Complex[Count];
        foreach (var (index, cell) in field.Mesh.Cells.Index())
        {
            if (cell.Material.IsPenetrable || cell.Nodes.All(node => _lineOf[node] < 0))
            {
                continue;
            }

            foreach (var ((point, area, fields), basis) in field.Inside(index).Zip(SectionBasis.Inside))
            {
                foreach (var (corner, node) in cell.Nodes.Index().Where(each => _lineOf[each.Item] >= 0))
                {
                    var weight = basis.Shapes[SectionBasis.Transverse + corner];
                    var gradient = weight.X * point.DualX + weight.Y * point.DualY;
                    var displacement = Complex.ImaginaryOne * field.Equations.Wavenumber * weight.Z * fields.D.Z;
                    currents[_lineOf[node]] +=
                        area * (GuideFields.Along(fields.H, -Complex.ImaginaryOne * gradient) - displacement);
                }
            }
        }

        return currents.Aggregate(Complex.Zero, (sum, current) => sum + current * current);
    }

    private static double Extent(IEnumerable<Box> parts) => parts.Aggregate((all, next) => all.Union(next)).Size.Length;
}
