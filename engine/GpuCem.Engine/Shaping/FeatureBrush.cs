namespace GpuCem.Engine;

/// <summary>
/// A round brush as wide as the least feature, and the places where it may touch a design region. It may hang over a
/// face of the region by half its width, so that it reaches the corners.
/// </summary>
internal sealed class FeatureBrush
{
    private readonly DesignPixels _pixels;
    private readonly IReadOnlyList<int> _mirrors;

    /// <summary>The pixels that it covers, from the lowest corner of its box.</summary>
    private readonly (int X, int Y, int Z)[] _spots;

    private readonly Line[] _lines;

    public FeatureBrush(DesignPixels pixels, double width, IReadOnlyList<int> mirrors)
    {
        (_pixels, _mirrors) = (pixels, mirrors);
        _lines =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(axis => new Line(
                    pixels.Counts[axis],
                    Span(pixels, width, axis),
                    pixels.Periodic.Contains(axis)
                )),
        ];
        _spots =
        [
            .. from z in Enumerable.Range(0, _lines[2].Span)
            from y in Enumerable.Range(0, _lines[1].Span)
            from x in Enumerable.Range(0, _lines[0].Span)
            where _lines[0].Squared(x) + _lines[1].Squared(y) + _lines[2].Squared(z) <= 1
            select (x, y, z),
        ];
    }

    public int Pixels => _pixels.Count;

    public int Touches => _lines[0].Touches * _lines[1].Touches * _lines[2].Touches;

    /// <summary>The most pixels under one touch, and the most touches over one pixel.</summary>
    public int Area => _spots.Length;

    /// <summary>The most pixels that it newly covers when it moves by one.</summary>
    public int Front =>
        new[] { (X: 1, Y: 0, Z: 0), (X: 0, Y: 1, Z: 0), (X: 0, Y: 0, Z: 1) }
            .Where((_, axis) => _lines[axis].Count > 1)
            .Select(step =>
                _spots.Except(_spots.Select(spot => (spot.X + step.X, spot.Y + step.Y, spot.Z + step.Z))).Count()
            )
            .DefaultIfEmpty(1)
            .Max();

    /// <summary>The pixels across the brush along an axis.</summary>
    public static int Span(DesignPixels pixels, double width, int axis) =>
        (int)Math.Clamp(Math.Ceiling(width / pixels.Size[axis] - 1e-6), 1, pixels.Counts[axis]);

    /// <summary>The pixels under a touch, written into some room.</summary>
    public Span<int> Under(int touch, Span<int> room)
    {
        var (x, y, z) = (_lines[0], _lines[1], _lines[2]);
        var (i, j, k) = (touch % x.Touches, touch / x.Touches % y.Touches, touch / x.Touches / y.Touches);
        int count = 0;
        foreach (var spot in _spots)
        {
            var (a, b, c) = (x.Pixel(i, spot.X), y.Pixel(j, spot.Y), z.Pixel(k, spot.Z));
            if ((a | b | c) >= 0)
            {
                room[count++] = a + x.Count * (b + y.Count * c);
            }
        }

        return room[..count];
    }

    /// <summary>The touches that cover a pixel.</summary>
    public Span<int> Over(int pixel, Span<int> room)
    {
        var (x, y, z) = (_lines[0], _lines[1], _lines[2]);
        var (i, j, k) = (pixel % x.Count, pixel / x.Count % y.Count, pixel / x.Count / y.Count);
        int count = 0;
        foreach (var spot in _spots)
        {
            var (a, b, c) = (x.Touch(i, spot.X), y.Touch(j, spot.Y), z.Touch(k, spot.Z));
            if ((a | b | c) >= 0)
            {
                room[count++] = a + x.Touches * (b + y.Touches * c);
            }
        }

        return room[..count];
    }

    /// <summary>A touch and its images in the design's mirrors.</summary>
    public List<int> WithImages(int touch)
    {
        List<int> touches = [touch];
        foreach (int axis in _mirrors)
        {
            int stride = _lines[..axis].Aggregate(1, (product, line) => product * line.Touches);
            int index = touch / stride % _lines[axis].Touches;
            touches.AddRange(touches.ConvertAll(each => each + stride * (_lines[axis].Image(index) - index)));
        }

        return touches;
    }

    /// <summary>The brush along one axis. Beyond the region a pixel or a touch is −1.</summary>
    private readonly record struct Line(int Count, int Span, bool Wraps)
    {
        private readonly int _overhang = Wraps ? 0 : Span / 2;

        public int Touches { get; } = Wraps ? Count : Count - Span + 1 + Span / 2 * 2;

        /// <summary>The square of a spot's distance from the middle, in radii.</summary>
        public double Squared(int spot) => Math.Pow((2.0 * spot + 1 - Span) / Span, 2);

        public int Pixel(int touch, int spot) => Within(touch - _overhang + spot, Count);

        public int Touch(int pixel, int spot) => Within(pixel + _overhang - spot, Touches);

        public int Image(int touch) => Within(Count - Span + 2 * _overhang - touch, Touches);

        private int Within(int index, int count) =>
            Wraps ? (index + count) % count
            : index >= 0 && index < count ? index
            : -1;
    }
}
