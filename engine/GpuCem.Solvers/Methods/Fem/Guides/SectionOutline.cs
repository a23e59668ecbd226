namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// A curve between two materials, along a sheet or along the rim, which meets others only at its ends.
/// </summary>
/// <param name="Wall">The metal that it bounds, or the sheet that lies on it.</param>
internal sealed record Border(int From, int To, double Sweep, Material? Wall)
{
    public Border Reversed => this with { From = To, To = From, Sweep = -Sweep };
}

/// <summary>The borders that can be seen in a section once its objects are painted over one another.</summary>
internal sealed class SectionOutline
{
    public const int MostCurves = 50_000;

    private const double Weld = SectionScene.Weld;

    /// <summary>A smaller turn, in radians, is that of a curve drawn as a polygon.</summary>
    private const double Bend = 0.35;

    private readonly Dictionary<(long, long), int> _pointIn = [];
    private readonly BoxTree _tree;

    /// <param name="curves">Those of the scene that meet its rectangle.</param>
    public SectionOutline(SectionScene scene, List<Arc> curves)
    {
        Scene = scene;
        var (high, left) = (scene.Frame.Corner, -Complex.Conjugate(scene.Frame.Corner));
        List<Arc> all = [new(high, left), new(left, -high), new(-high, -left), new(-left, high), .. curves];
        Borders = Merged([.. Distinct(Pieces(all)).Select(Painted).OfType<Border>()]);
        _tree = new(Borders.ConvertAll(border => ArcOf(border).Bounds));
        var leaving = Borders.Concat(Borders.Select(border => border.Reversed)).ToLookup(border => border.From);
        var inner = leaving.Where(star => scene.Frame.SideOf(Points[star.Key], Points[star.Key]) is null).ToList();
        Corners = [.. inner.Where(star => !IsSmooth([.. star])).Select(star => star.Key)];
        MetalEdges = [.. inner.Where(IsMetalEdge).Select(star => star.Key)];
    }

    public SectionScene Scene { get; }

    /// <summary>The ends of the borders, among others.</summary>
    public List<Complex> Points { get; } = [];

    public List<Border> Borders { get; }

    /// <summary>The points at which the field may be singular.</summary>
    public HashSet<int> Corners { get; }

    /// <summary>Those of them at which metal juts out, where it is most so.</summary>
    public HashSet<int> MetalEdges { get; }

    public Arc ArcOf(Border border) => new(Points[border.From], Points[border.To], border.Sweep);

    /// <summary>From a point to the nearest of some borders.</summary>
    public double Clearance(Complex point, Func<Border, bool> counts) =>
        _tree.Nearest(Arc.InSpace(point), index =>
            counts(Borders[index]) ? ArcOf(Borders[index]).DistanceTo(point) : double.MaxValue
        );

    private IEnumerable<Border> Pieces(List<Arc> curves)
    {
        // The ends come first, so that a crossing at one of them takes its exact place.
        curves.ForEach(curve => _ = (PointAt(curve.From), PointAt(curve.To)));
        var tree = new BoxTree(curves.ConvertAll(curve => curve.Bounds.Grown(Weld)));
        foreach (var curve in curves)
        {
            var cuts =
                from index in tree.Meeting(curve.Bounds)
                let other = curves[index]
                from point in curve.Crossings(other, Weld).Append(other.From).Append(other.To)
                where curve.DistanceTo(point) < Weld && other.DistanceTo(point) < Weld
                select PointAt(point);
            var ends = cuts.Distinct()
                .Select(point => (Share: curve.ShareOf(Points[point]), Point: point))
                .Order()
                .ToList();
            foreach (var (from, to) in ends.Zip(ends.Skip(1)))
            {
                yield return new(from.Point, to.Point, curve.Sweep * (to.Share - from.Share), null);
            }
        }
    }

    private IEnumerable<Border> Distinct(IEnumerable<Border> pieces)
    {
        foreach (var alike in pieces.GroupBy(each => (Math.Min(each.From, each.To), Math.Max(each.From, each.To))))
        {
            List<Complex> middles = [];
            foreach (var piece in alike)
            {
                var middle = ArcOf(piece).Middle;
                if (Scene.Frame.Holds(middle) && middles.TrueForAll(known => (known - middle).Magnitude > Weld))
                {
                    middles.Add(middle);
                    yield return piece;
                }
            }
        }
    }

    /// <summary>The number of a point, which is new unless a known one lies within the weld.</summary>
    private int PointAt(Complex point)
    {
        static double Snapped(double value, double rim) =>
            Math.Abs(Math.Abs(value) - rim) < Weld ? Math.CopySign(rim, value) : value;
        var corner = Scene.Frame.Corner;
        point = new(Snapped(point.Real, corner.Real), Snapped(point.Imaginary, corner.Imaginary));
        var (column, row) = ((long)Math.Floor(point.Real / Weld), (long)Math.Floor(point.Imaginary / Weld));
        for (int near = 0; near < 9; near++)
        {
            if (_pointIn.TryGetValue((column + near % 3 - 1, row + near / 3 - 1), out int known))
            {
                return known;
            }
        }

        Points.Add(point);
        return _pointIn[(column, row)] = Points.Count - 1;
    }

    /// <summary>The piece with its wall, or null if it cannot be seen.</summary>
    private Border? Painted(Border piece)
    {
        var arc = ArcOf(piece);
        var step = 3 * Weld * Complex.ImaginaryOne * arc.Tangent(0.5);
        var (left, right) = (Scene.MaterialAt(arc.Middle + step), Scene.MaterialAt(arc.Middle - step));
        var sheet = Scene.SheetOn(arc);
        var metal = Array.Find([left, right], Scene.IsMetal);
        var wall = Scene.IsMetal(sheet) ? sheet : metal ?? sheet;
        if (arc.IsStraight && Scene.Frame.SideOf(arc.From, arc.To) is { } side)
        {
            bool isPec = Scene.Sides[side] == Boundary.Pec && !Scene.IsMetal(wall);
            return piece with { Wall = isPec ? Material.Pec : wall };
        }

        bool isBuried = Scene.IsMetal(left) && Scene.IsMetal(right);
        return isBuried || left == right && sheet is null ? null : piece with { Wall = wall };
    }

    /// <summary>Joins the straight pieces that hidden curves and the diagonals of facets have left.</summary>
    private List<Border> Merged(List<Border> pieces)
    {
        var leaving = pieces.Concat(pieces.Select(piece => piece.Reversed)).ToLookup(piece => piece.From);
        bool IsPassed(int point) =>
            leaving[point].ToArray() is [{ Sweep: 0 } one, { Sweep: 0 } other]
            && one.Wall == other.Wall
            && new Arc(Points[one.To], Points[other.To]).DistanceTo(Points[point]) < Weld / 100;
        List<Border> merged = [];
        foreach (var first in leaving.Where(star => !IsPassed(star.Key)).SelectMany(star => star))
        {
            var last = first;
            while (IsPassed(last.To))
            {
                int from = last.From;
                last = leaving[last.To].First(next => next.To != from);
            }

            // Each is met from both ends.
            merged.AddRange(first.From < last.To ? [first with { To = last.To }] : []);
        }

        return merged;
    }

    private bool IsSmooth(Border[] star) =>
        star is [var one, var other]
        && one.Wall == other.Wall
        && Math.Abs((-ArcOf(one).Tangent(0) / ArcOf(other).Tangent(0)).Phase) < Bend;

    /// <summary>Whether the field has a wedge of more than 180° between the walls that leave a point.</summary>
    private bool IsMetalEdge(IGrouping<int, Border> star)
    {
        double[] angles =
        [
            .. star.Where(border => border.Wall is not null).Select(border => ArcOf(border).Tangent(0).Phase).Order(),
        ];
        return angles
            .Select((angle, i) => (From: angle, To: i + 1 < angles.Length ? angles[i + 1] : angles[0] + 2 * Math.PI))
            .Where(wedge => wedge.To - wedge.From > Math.PI + Bend)
            .Select(wedge => Points[star.Key] + 10 * Weld * Arc.Turn((wedge.From + wedge.To) / 2))
            .Any(inside => !Scene.IsMetal(Scene.MaterialAt(inside)));
    }
}
