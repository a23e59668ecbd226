namespace GpuCem.Solvers.Fem;

/// <summary>
/// Along a convex edge of lossy metal J goes as x^(−1/3), and no polynomial has all of its loss. A narrow face at such
/// an edge gets its impedance raised by the ratio of ∫J² to that of J's projection on the element's polynomials.
/// </summary>
internal static class SharpCorners
{
    /// <summary>
    /// A face lies in the crowded current if it is narrower than this share of its length along the edge.
    /// </summary>
    private const double Narrow = 0.25;

    /// <summary>The factor for each face that has one.</summary>
    public static Dictionary<Side, double> Crowding(FemModel model)
    {
        var mesh = model.Mesh.Volume;
        var walls = model
            .Mesh.Faces.Where(face =>
                model.Job.Rules.ModelsThickEdges
                && face is { Kind: FaceKind.Impedance, Sides: 1, Material.SheetResistance: null }
            )
            .SelectMany(face => HuygensSurface.Edges(mesh.Ring(face.Side)).Select(edge => (Edge: edge, face.Side)))
            .ToLookup(entry => entry.Edge, entry => entry.Side);
        var factors = new Dictionary<Side, double>();
        foreach (var pair in walls.Where(pair => pair.Count() == 2))
        {
            // A face's area vector points into the metal.
            var (first, second) = (mesh.Face(pair.First()), mesh.Face(pair.Last()));
            bool isSquare = Math.Abs(first.Area.Normalized().Dot(second.Area.Normalized())) < 0.5;
            bool isConvex = (second.Center - first.Center).Dot(first.Area) > 0;
            double length = (mesh.Nodes[pair.Key.To] - mesh.Nodes[pair.Key.From]).Length;
            foreach (
                var side in pair.Where(side =>
                    isSquare && isConvex && mesh.Face(side).Area.Length < Narrow * length * length
                )
            )
            {
                factors[side] = 3 / Enumerable.Range(0, model.Space.OrderOf(side)).Sum(SquaredCoefficient);
            }
        }

        return factors;
    }

    /// <summary>
    /// The square of the coefficient of x^(−1/3) on (0, 1) for the normalised Legendre polynomial of a degree.
    /// </summary>
    private static double SquaredCoefficient(int degree)
    {
        const double Power = -1.0 / 3;
        double moment = Enumerable
            .Range(0, degree)
            .Aggregate(1 / (Power + 1), (product, k) => product * (Power - k) / (Power + k + 2));
        return (2 * degree + 1) * moment * moment;
    }
}
