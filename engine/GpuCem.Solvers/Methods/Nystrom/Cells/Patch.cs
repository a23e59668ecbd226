namespace GpuCem.Solvers.Nystrom;

/// <summary>The sides of a patch, by the coordinate that is constant on them.</summary>
[Flags]
internal enum Sides
{
    None = 0,
    FirstLow = 1,
    FirstHigh = 2,
    SecondLow = 4,
    SecondHigh = 8,
}

/// <summary>A smooth piece of surface over the unit square, which is still to be cut into cells.</summary>
/// <param name="Degree">That of its polynomial in each coordinate, or null if it is none.</param>
/// <param name="Sharp">The sides that lie on an edge, a rim or a tip.</param>
internal sealed record Patch(Func<double, double, Vec3> At, int? Degree, Sides Sharp)
{
    private const int Chords = 8;

    /// <summary>Whether its only sharp side has no length.</summary>
    public bool IsAtTip =>
        (
            Sharp switch
            {
                Sides.FirstLow => 0,
                Sides.FirstHigh => 1,
                _ => (double?)null,
            }
        )
            is { } end
        && (At(end, 0) - At(end, 0.5)).Length < 1e-6 * Length(alongFirst: true);

    /// <summary>The longest of three lines along the first coordinate, or along the second.</summary>
    public double Length(bool alongFirst)
    {
        Vec3 Point(double along, double across) => alongFirst ? At(along / Chords, across) : At(across, along / Chords);
        double Line(double across) =>
            Enumerable.Range(0, Chords).Sum(i => (Point(i + 1, across) - Point(i, across)).Length);
        return Math.Max(Line(0.5), Math.Max(Line(0), Line(1)));
    }

    /// <summary>The parts between some rising values of each coordinate, which run from 0 to 1.</summary>
    public IEnumerable<Patch> Cut(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        from s in first.Zip(first.Skip(1))
        from t in second.Zip(second.Skip(1))
        let kept = (s.First == 0 ? Sides.FirstLow : 0)
            | (s.Second == 1 ? Sides.FirstHigh : 0)
            | (t.First == 0 ? Sides.SecondLow : 0)
            | (t.Second == 1 ? Sides.SecondHigh : 0)
        select new Patch(
            (x, y) => At(double.Lerp(s.First, s.Second, x), double.Lerp(t.First, t.Second, y)),
            Degree,
            Sharp & kept
        );

    public IEnumerable<Patch> Cut(int first, int second) => Cut(Even(first), Even(second));

    private static double[] Even(int count) => [.. Enumerable.Range(0, count + 1).Select(i => (double)i / count)];
}

/// <summary>A connected surface of one body, as patches no larger than a cell. A closed one faces outwards.</summary>
internal sealed record Shell(string Name, Origin? Origin, bool IsClosed, IEnumerable<Patch> Patches);

/// <summary>How finely a body is cut.</summary>
/// <param name="Longest">The longest side of a cell, before it is refined.</param>
internal readonly record struct CellSize(double Longest, double Refine)
{
    /// <summary>The cells along a length, where its shape alone would need some number.</summary>
    public int Count(double length, double fewest = 1) =>
        (int)Math.Clamp(Math.Ceiling(Math.Max(length / Longest, fewest) * Refine - 1e-6), 1, CellMesher.MostCells + 1);

    public IEnumerable<Patch> Cut(Patch patch) => patch.Cut(Count(patch.Length(true)), Count(patch.Length(false)));
}
