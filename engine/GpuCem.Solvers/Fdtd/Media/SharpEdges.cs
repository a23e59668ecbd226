namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Builds the singular field of a metal edge into the cells beside it. Near a wedge the potential goes as r^ν·sin νθ, with
/// ν = ½ for a sheet and ⅔ for a right angle. Left to itself, the grid makes every strip about 0.7 of a cell too wide.
/// </summary>
internal static class SharpEdges
{
    public static void Correct(MediumMap map, IEnumerable<Site> nearMetal, Rescaling rescaling)
    {
        var grid = map.Grid;
        foreach (var edge in nearMetal.SelectMany(node => Enumerable.Range(0, 3).Select(node.Edge)).Where(edge => map[edge].IsMetal && grid.Fold(edge).Sign != 0))
        {
            // The four ways that lead from the edge, anticlockwise.
            var (b, c) = ((edge.Axis + 1) % 3, (edge.Axis + 2) % 3);
            (int Along, bool High)[] ways = [(b, true), (c, true), (b, false), (c, false)];
            var fins = Array.ConvertAll(ways, way => map[edge.Fin(way.Along, way.High)]);
            int metal = fins.Count(fin => fin.IsMetal);
            int start = Enumerable.Range(0, 4).FirstOrDefault(i => fins[i].IsMetal && !fins[(i + 1) % 4].IsMetal);
            bool isWedge = metal == 1 || metal == 2 && fins[(start + 3) % 4].IsMetal;
            if (!isWedge || grid.Axes[b].IsFlat || grid.Axes[c].IsFlat || !IsOnEdge(map, edge, ways, fins))
            {
                continue;
            }

            double exponent = 2.0 / (5 - metal);
            double Length(int turn) => ways[(start + turn) % 4] is var (along, high)
                ? Math.Abs(grid.Axes[along].Position(edge[along] + (high ? 1 : -1), false) - grid.Axes[along].Nodes[edge[along]])
                : 0;

            // The flux function r^ν·cos νθ at the middle of the cell between two ways.
            double Flux(int turn) => Math.Pow(double.Hypot(Length(turn), Length(turn + 1)) / 2, exponent)
                * Math.Cos(exponent * (turn * Math.PI / 2 + Math.Atan2(Length(turn + 1), Length(turn))));
            for (int turn = 1; turn <= 4 - metal; turn++)
            {
                double potential = Math.Pow(Length(turn), exponent) * double.SinPi(exponent * turn / 2);
                double factor = (Flux(turn - 1) - Flux(turn)) / potential * Length(turn) / ((Length(turn - 1) + Length(turn + 1)) / 2);
                var (along, high) = ways[(start + turn) % 4];
                rescaling.Surround(edge, along, high, factor);
            }
        }
    }

    /// <summary>Whether the metal really ends on this grid line, and is not a step of a curved or slanted surface.</summary>
    private static bool IsOnEdge(MediumMap map, Site edge, (int Along, bool High)[] ways, Medium[] fins)
    {
        // A foil covers a little of the cell on one side of its plane.
        const float Foil = 0.6f;
        bool IsStep(int i) => !fins[i].IsMetal && edge.Fin(ways[i].Along, ways[i].High).Rim().Count(side => map[side].IsMetal) > 1;
        return fins.Count(fin => fin.IsCut) <= 1 && fins.All(fin => fin.IsMetal || fin.Open > Foil) && !Enumerable.Range(0, 4).Any(IsStep)
            && Enumerable.Range(0, 4).All(i => !fins[i].IsCut || fins[(i + 2) % 4] is { IsMetal: false });
    }
}
