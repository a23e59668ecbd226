namespace GpuCem.Solvers.Nystrom;

/// <summary>Cuts a surface of revolution into rings of cells. At the axis a cell has a side of no length.</summary>
internal static class TurnedPatches
{
    /// <summary>The fewest cells round the axis, and the most radians that the profile turns within a cell.</summary>
    private const double FewestRound = 4,
        MostTurn = 0.3 * Math.PI;

    private const int Samples = 16,
        MostHalvings = 6;

    /// <param name="profile">Curves that each start where the last one ends.</param>
    public static IEnumerable<Patch> Of(AxisFrame axis, List<Generatrix> profile, bool isSheet, CellSize size)
    {
        // The normal points outwards if the azimuth falls while the profile climbs the outside.
        double volume = profile.Sum(curve => Integral(t => curve.At(t).Real * curve.Tangent(t).Imaginary));
        double turn = (volume > 0 ? -2 : 2) * Math.PI;
        double widest = profile.Max(curve => curve.Widest);
        foreach (var (i, curve) in profile.Index())
        {
            var whole = new Patch(
                (s, t) => axis.Point(curve.At(s), turn * t),
                null,
                (IsSharp(profile, i, 0, widest) ? Sides.FirstLow : 0)
                    | (IsSharp(profile, i, 1, widest) ? Sides.FirstHigh : 0)
            );
            double[] ends = [0, .. RingEnds(curve, size)];
            foreach (var (ring, band) in whole.Cut(ends, [0, 1]).Index())
            {
                // On a sheet the cells of all rings line up, which the EFIE needs.
                double own = Spacing.Linear(ends[ring], ends[ring + 1], Samples).Max(t => curve.At(t).Real);
                foreach (var cell in band.Cut(1, size.Count(2 * Math.PI * (isSheet ? widest : own), FewestRound)))
                {
                    yield return cell;
                }
            }
        }
    }

    private static IEnumerable<double> RingEnds(Generatrix curve, CellSize size)
    {
        IEnumerable<double> Ends(double from, double to, int depth) =>
            depth < MostHalvings && Turn(curve, from, to) * size.Refine > 1.01 * MostTurn
                ? Ends(from, (from + to) / 2, depth + 1).Concat(Ends((from + to) / 2, to, depth + 1))
                : [to];
        int count = size.Count(curve.Length, Math.Max(1, Turn(curve, 0, 1) / MostTurn));
        return Enumerable.Range(0, count).SelectMany(i => Ends((double)i / count, (i + 1.0) / count, 0));
    }

    private static double Turn(Generatrix curve, double from, double to)
    {
        Complex[] tangents = [.. Spacing.Linear(from, to, Samples + 1).Select(curve.Tangent)];
        return tangents.Zip(tangents.Skip(1), (before, after) => Math.Abs((after / before).Phase)).Sum();
    }

    /// <summary>Whether the start (0) or the end (1) of a curve is an edge, a rim or a tip.</summary>
    private static bool IsSharp(List<Generatrix> profile, int index, int end, double widest)
    {
        var (place, tangent) = (profile[index].At(end), profile[index].Tangent(end));
        var neighbour = profile[(index + profile.Count + 2 * end - 1) % profile.Count];
        var onward =
            place.Real < 1e-9 * widest ? Complex.Conjugate(tangent)
            : (neighbour.At(1 - end) - place).Magnitude < 1e-9 * widest ? neighbour.Tangent(1 - end)
            : -tangent;
        return Math.Cos((onward / tangent).Phase) < FaceShells.SmoothCosine;
    }

    private static double Integral(Func<double, double> function) =>
        Enumerable.Range(0, 4 * Samples).Average(i => function((i + 0.5) / (4 * Samples)));
}
