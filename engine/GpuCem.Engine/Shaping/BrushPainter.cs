namespace GpuCem.Engine;

/// <summary>
/// Paints a design with touches of a brush, solid or void, that never overlap one of the other kind. So every part and
/// every gap is at least as wide as the brush. Touches go in the order in which they agree with a wanted level, and a
/// pixel that only one kind can still reach is painted first, so none is ever left that neither can. A level that
/// already keeps to the brush is painted as it is.
/// </summary>
internal sealed class BrushPainter
{
    private const int Void = 0,
        Solid = 1,
        Unpainted = -1;

    private readonly FeatureBrush _brush;
    private readonly int[] _paint;

    /// <summary>Each stroke, which is twice its touch plus its kind, from the best to the worst.</summary>
    private readonly int[] _order;

    /// <summary>Each stroke's place in that order.</summary>
    private readonly int[] _ranks;

    /// <summary>For each stroke, the sum of the level that it goes against.</summary>
    private readonly double[] _against;

    private readonly bool[] _isBarred;

    /// <summary>For each pixel and kind, the strokes that could still paint it.</summary>
    private readonly int[] _chances;

    /// <summary>The pixels that only one kind can reach.</summary>
    private readonly Queue<(int Pixel, int Kind)> _forced = [];

    /// <summary>Room for the lists of the brush, one for each of three nested loops.</summary>
    private readonly int[][] _rooms;

    private BrushPainter(FeatureBrush brush, double[] level)
    {
        _brush = brush;
        _rooms = [new int[brush.Area], new int[brush.Area], new int[brush.Area]];
        _paint = [.. Enumerable.Repeat(Unpainted, brush.Pixels)];
        _isBarred = new bool[2 * brush.Touches];
        _chances = new int[2 * brush.Pixels];
        var faults = new (double Against, double Sum, int Stroke)[2 * brush.Touches];
        for (int touch = 0; touch < brush.Touches; touch++)
        {
            double above = 0,
                below = 0;
            foreach (int pixel in brush.Under(touch, _rooms[0]))
            {
                above += Math.Max(0, level[pixel]);
                below += Math.Max(0, -level[pixel]);
                _chances[2 * pixel + Void]++;
                _chances[2 * pixel + Solid]++;
            }

            faults[2 * touch + Void] = (above, -below, 2 * touch + Void);
            faults[2 * touch + Solid] = (below, -above, 2 * touch + Solid);
        }

        _against = Array.ConvertAll(faults, fault => fault.Against);
        Array.Sort(faults);
        _order = Array.ConvertAll(faults, fault => fault.Stroke);
        _ranks = new int[_order.Length];
        for (int rank = 0; rank < _order.Length; rank++)
        {
            _ranks[_order[rank]] = rank;
        }
    }

    /// <summary>A design of zeros and ones that is solid about where a level is above zero.</summary>
    public static double[] Paint(FeatureBrush brush, double[] level)
    {
        var painter = new BrushPainter(brush, level);
        painter.WidenNarrows(level);
        foreach (int stroke in painter._order.Where(stroke => !painter._isBarred[stroke]))
        {
            painter.Apply(stroke);
            painter.PaintForced();
        }

        return Array.ConvertAll(painter._paint, kind => (double)kind);
    }

    /// <summary>
    /// Paints first the parts and gaps that are too narrow, where widening them goes less against the level than
    /// removing them does. Otherwise their neighbours would be painted first, and leave no room for them.
    /// </summary>
    private void WidenNarrows(double[] level)
    {
        int KindOf(int pixel) => level[pixel] > 0 ? Solid : Void;
        double Cost(int? stroke) => stroke is { } known ? _against[known] : double.PositiveInfinity;
        var narrow = Enumerable.Range(0, level.Length).Where(pixel => Cost(BestStroke(pixel, KindOf(pixel))) > 0);
        foreach (int pixel in narrow.OrderByDescending(pixel => Math.Abs(level[pixel])).ToList())
        {
            int? own = _paint[pixel] == Unpainted ? BestStroke(pixel, KindOf(pixel)) : null;
            if (own is { } stroke && Cost(own) < Cost(BestStroke(pixel, 1 - KindOf(pixel))))
            {
                Apply(stroke);
                PaintForced();
            }
        }
    }

    private void PaintForced()
    {
        while (_forced.TryDequeue(out var next))
        {
            if (_paint[next.Pixel] == Unpainted)
            {
                Apply(BestStroke(next.Pixel, next.Kind)!.Value);
            }
        }
    }

    /// <summary>Of those of a kind that can still paint a pixel.</summary>
    private int? BestStroke(int pixel, int kind)
    {
        int best = _order.Length;
        foreach (int touch in _brush.Over(pixel, _rooms[0]))
        {
            best = _isBarred[2 * touch + kind] ? best : Math.Min(best, _ranks[2 * touch + kind]);
        }

        return best < _order.Length ? _order[best] : null;
    }

    private void Apply(int stroke)
    {
        int kind = stroke % 2;
        foreach (int touch in _brush.WithImages(stroke / 2))
        {
            foreach (int pixel in _brush.Under(touch, _rooms[0]))
            {
                if (_paint[pixel] == Unpainted)
                {
                    _paint[pixel] = kind;
                    BarOthers(pixel, kind);
                }
            }
        }
    }

    /// <summary>Bars the strokes of the other kind that would cover a painted pixel.</summary>
    private void BarOthers(int painted, int kind)
    {
        int other = 1 - kind;
        foreach (int touch in _brush.Over(painted, _rooms[1]))
        {
            if (_isBarred[2 * touch + other])
            {
                continue;
            }

            _isBarred[2 * touch + other] = true;
            foreach (int pixel in _brush.Under(touch, _rooms[2]))
            {
                if (--_chances[2 * pixel + other] == 0)
                {
                    _forced.Enqueue((pixel, kind));
                }
            }
        }
    }
}
