namespace GpuCem.Engine;

/// <summary>
/// A design of zeros and ones that takes only such changes as leave every pixel under some touch of the brush that is
/// all of its own kind.
/// </summary>
internal sealed class BrushedDesign
{
    private readonly FeatureBrush _brush;

    /// <summary>For each touch, its pixels and how many of those are solid.</summary>
    private readonly (int All, int Solid)[] _counts;

    /// <summary>For each pixel, the touches over it that are all of one kind.</summary>
    private readonly int[] _covers;

    private readonly int[][] _rooms;
    private int _uncovered;

    public BrushedDesign(FeatureBrush brush, double[] density)
    {
        (_brush, Density, _uncovered) = (brush, [.. density], density.Length);
        (_counts, _covers) = (new (int, int)[brush.Touches], new int[density.Length]);
        _rooms = [new int[brush.Area], new int[brush.Area]];
        for (int touch = 0; touch < brush.Touches; touch++)
        {
            foreach (int pixel in brush.Under(touch, _rooms[0]))
            {
                _counts[touch].All++;
                _counts[touch].Solid += (int)density[pixel];
            }

            Cover(touch, IsPure(touch) ? 1 : 0);
        }
    }

    public double[] Density { get; }

    /// <summary>The touches that would turn from one to so many pixels, each with the density that it paints.</summary>
    public IEnumerable<(int Touch, int Kind)> Strokes(int most) =>
        from touch in Enumerable.Range(0, _counts.Length)
        from kind in Enumerable.Range(0, 2)
        let turned = kind == 0 ? _counts[touch].Solid : _counts[touch].All - _counts[touch].Solid
        where turned > 0 && turned <= most
        select (touch, kind);

    /// <summary>The pixels that a stroke and its images would turn.</summary>
    public int[] TurnedBy(int touch, int kind) =>
        [
            .. _brush
                .WithImages(touch)
                .SelectMany(each => _brush.Under(each, _rooms[0]).ToArray())
                .Where(pixel => Density[pixel] != kind)
                .Distinct(),
        ];

    /// <summary>Turns some pixels, unless that leaves a part or a gap too narrow.</summary>
    public bool TryTurn(int[] pixels)
    {
        Array.ForEach(pixels, Turn);
        bool isAllowed = _uncovered == 0;
        Array.ForEach(isAllowed ? [] : pixels, Turn);
        return isAllowed;
    }

    private bool IsPure(int touch) => _counts[touch].Solid == 0 || _counts[touch].Solid == _counts[touch].All;

    private void Turn(int pixel)
    {
        Density[pixel] = 1 - Density[pixel];
        foreach (int touch in _brush.Over(pixel, _rooms[0]))
        {
            int before = IsPure(touch) ? 1 : 0;
            _counts[touch].Solid += Density[pixel] == 1 ? 1 : -1;
            Cover(touch, (IsPure(touch) ? 1 : 0) - before);
        }
    }

    private void Cover(int touch, int change)
    {
        foreach (int pixel in change == 0 ? [] : _brush.Under(touch, _rooms[1]))
        {
            _uncovered -= _covers[pixel] == 0 ? 1 : 0;
            _covers[pixel] += change;
            _uncovered += _covers[pixel] == 0 ? 1 : 0;
        }
    }
}
