namespace GpuCem.Model;

/// <summary>A design region cut into equal pixels. Tables over them are indexed [z, y, x].</summary>
public sealed class DesignPixels
{
    private readonly int[] _counts;

    internal DesignPixels(Box region, int[] counts) => (Region, _counts) = (region, counts);

    /// <summary>The outer faces, in metres.</summary>
    public Box Region { get; }

    /// <summary>The pixels along x, y and z.</summary>
    public IReadOnlyList<int> Counts => _counts;

    /// <summary>The sides of one pixel, in metres.</summary>
    public Vec3 Size => Vec3.Of(axis => Region.Size[axis] / _counts[axis]);

    internal int Count => _counts[0] * _counts[1] * _counts[2];

    /// <summary>The axes along which the region is one whole period of the model.</summary>
    internal IReadOnlyList<int> Periodic { get; init; } = [];

    /// <summary>The coordinates of the pixels' centres along an axis.</summary>
    public double[] Centers(int axis) =>
        [.. Enumerable.Range(0, _counts[axis]).Select(i => Region.Min[axis] + (i + 0.5) * Size[axis])];

    /// <summary>How far apart neighbours along an axis lie in a flat table.</summary>
    internal int Stride(int axis) => _counts[..axis].Aggregate(1, (product, count) => product * count);

    /// <summary>A pixel's index along an axis.</summary>
    internal int Along(int axis, int pixel) => pixel / Stride(axis) % _counts[axis];

    /// <summary>
    /// The index that any stands for, if the region is continued by its period, or else by reflection.
    /// </summary>
    internal int Folded(int axis, int index)
    {
        int period = Periodic.Contains(axis) ? _counts[axis] : 2 * _counts[axis];
        int within = (index % period + period) % period;
        return within < _counts[axis] ? within : period - 1 - within;
    }

    internal double[,,] Table(double[] flat)
    {
        var table = new double[_counts[2], _counts[1], _counts[0]];
        flat.CopyTo(Arrays.Flat<double>(table));
        return table;
    }

    /// <summary>The densities that a design starts from.</summary>
    internal double[] StartOf(DesignSettings design)
    {
        if (design.Density is not { } given)
        {
            return [.. Enumerable.Repeat(design.Start, Count)];
        }

        int Nearest(int axis, int index) => (int)((index + 0.5) * given.GetLength(2 - axis) / _counts[axis]);
        return
        [
            .. from k in Enumerable.Range(0, _counts[2])
            from j in Enumerable.Range(0, _counts[1])
            from i in Enumerable.Range(0, _counts[0])
            select (double)given[Nearest(2, k), Nearest(1, j), Nearest(0, i)],
        ];
    }
}
