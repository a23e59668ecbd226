using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// A lumped port or element that follows no edge or face of the mesh. Its voltage is −∫E·dl through the cells that it
/// crosses, each integrated on its own so that no charge is left between them.
/// </summary>
internal static class SlantedGap
{
    private const int LinesAcross = 9,
        Samples = 64,
        Bisections = 36,
        GaussPoints = 4;

    /// <summary>
    /// A line goes on by up to this share of its length to reach metal that the mesh has drawn back from it.
    /// </summary>
    private const double Overhang = 0.03;

    public static List<(int, double)> Weights(EdgeSpace space, GapShape gap, ProblemPart part, string name)
    {
        int count = gap.IsLine ? 1 : LinesAcross;
        var starts = Enumerable.Range(0, count).Select(line => gap.Start + (line + 0.5) / count * gap.Across);
        List<(int, double)> weights =
        [
            .. starts
                .SelectMany(start => Along(space, start, gap.Along))
                .Select(share => (share.Unknown, share.Weight / count)),
        ];
        return weights.Count > 0
            ? weights
            : throw new BadInputException(
                part.Origin,
                $"{name} lies in metal or outside the mesh, near {Si.Point(gap.Start)}. "
                    + "It must run through the space between two conductors. Check from, to and length_unit."
            );
    }

    private static IEnumerable<(int Unknown, double Weight)> Along(EdgeSpace space, Vec3 start, Vec3 along)
    {
        int? CellAt(double share) => space.CellAt(start + share * along);
        double first = CellAt(-Overhang) is null ? -Overhang : 0,
            last = CellAt(1 + Overhang) is null ? 1 + Overhang : 1;
        List<double> ends = [first];
        void Divide(double from, double to, int depth)
        {
            if (CellAt(from) == CellAt(to))
            {
                return;
            }

            if (depth == Bisections)
            {
                ends.Add(to);
                return;
            }

            Divide(from, (from + to) / 2, depth + 1);
            Divide((from + to) / 2, to, depth + 1);
        }

        double[] marks = Spacing.Linear(first, last, Samples + 1);
        marks.Zip(marks.Skip(1)).ToList().ForEach(stretch => Divide(stretch.First, stretch.Second, 0));
        ends.Add(last);
        return from stretch in ends.Zip(ends.Skip(1))
            let cell = CellAt((stretch.First + stretch.Second) / 2)
            where cell is not null && stretch.Second > stretch.First
            let rule = new GaussLegendreRule(stretch.First, stretch.Second, Math.Max(GaussPoints, 2 * space.Order))
            from point in rule.Abscissas.Zip(rule.Weights)
            from function in space.Sample(start + point.First * along, cell.Value).Functions
            select (function.Unknown, -point.Second * function.Value.Dot(along));
    }
}
