using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GpuCem.Kernels.Transient;

namespace GpuCem.Solvers.Transient;

/// <summary>
/// One region's reactions on a GPU. The host keeps only the close pairs of panels, whose singular parts and loads need
/// closed forms, and whose number grows only as that of the unknowns.
/// </summary>
internal sealed class DeviceFill
{
    /// <summary>The cells across the region. Squared distances between them are exact in single precision.</summary>
    private const int Cells = 1024;

    private readonly Device _device;
    private readonly int _block;
    private readonly int _pitch;
    private readonly int _mostPoints;
    private readonly double _impedance;
    private readonly WindowPolynomial _window;

    /// <summary>By the number of a panel.</summary>
    private readonly (Vec3 Cell, double CloseWithin)[] _places;
    private readonly RealBuffer _points;
    private readonly RealBuffer _lags;
    private readonly IntBuffer _counts;
    private readonly IntBuffer _kinds;
    private IntBuffer _entries;

    /// <param name="window">The share of the kernel to take, or null for all.</param>
    public DeviceFill(
        TransientModel model,
        TransientRegion region,
        int block,
        int shells,
        NearWindow? window,
        Device device
    )
    {
        (_device, _block, _pitch, _impedance) = (device, block, Lanes.Pad(model.Unknowns), region.Impedance);
        (_window, _places) = (window?.Polynomial ?? new(0, 0, 0.5, 0, 0, 0), Places(model, region));
        var samples = Array.ConvertAll(model.Functions, function =>
            FunctionPoint.All(model, region, function).ToArray()
        );
        _mostPoints = samples.Max(points => points.Length);
        _points = device.Allocate((long)_mostPoints * PointField.Count * _pitch);
        for (int index = 0; index < _mostPoints; index++)
        {
            _points.Write(Table(samples, index), (long)index * PointField.Count * _pitch);
        }

        var padding = new int[_pitch - model.Unknowns];
        _counts = device.Upload([.. samples.Select(points => points.Length), .. padding]);
        _kinds = device.Upload([.. model.Functions.Select(function => function.IsMagnetic ? 1 : 0), .. padding]);
        _lags = device.Upload([.. Enumerable.Range(Taps.Future, shells).Select(lag => (double)lag)]);
        _entries = device.Upload(new int[1]);
    }

    /// <summary>A CPU is faster with a pair of panels at a time, and the classic scheme has another kernel.</summary>
    public static bool Serves(TransientModel model, Device device) => device is not CpuDevice && !model.IsClassic;

    /// <summary>Whether it leaves a pair of panels to the host.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Leaves(Panel test, Panel source)
    {
        var (own, other) = (_places[test.Number], _places[source.Number]);
        return (own.Cell - other.Cell).Dot(own.Cell - other.Cell) < Math.Max(own.CloseWithin, other.CloseWithin);
    }

    /// <summary>Adds its pairs of panels to some consecutive entries of a table.</summary>
    /// <param name="entries">The first test function, the source and the shell of each.</param>
    public void Add(List<int> entries, RealBuffer values, long offset)
    {
        if (entries.Count > _entries.Length)
        {
            _device.Synchronize();
            _entries.Dispose();
            _entries = _device.Upload(new int[entries.Count + entries.Count / 4]);
        }

        _entries.Write(CollectionsMarshal.AsSpan(entries));
        _device.LaunchScalar(
            new ReactionKernel(
                _points,
                _counts,
                _kinds,
                _pitch,
                _entries,
                _lags,
                values,
                offset,
                _block,
                _window,
                _impedance
            ),
            1,
            entries.Count / 3 * _block,
            operations: 150.0 * _mostPoints * _mostPoints
        );
    }

    private static (Vec3 Cell, double CloseWithin)[] Places(TransientModel model, TransientRegion region)
    {
        var bounds = Box.Around(region.Panels.SelectMany(panel => panel.Corners));
        double side = bounds.Size.Largest / Cells;
        var places = new (Vec3, double)[model.Panels.Length];
        foreach (var panel in region.Panels)
        {
            // Rounding moves two centroids by less than two cells, and a gap's load joins its panels however far apart.
            var (x, y, z) = (panel.Centroid - bounds.Min) / side;
            double radius = Math.Min(
                2 * Cells,
                panel.Gap >= 0 ? double.MaxValue : Math.Ceiling(panel.NearWithin / side) + 2
            );
            places[panel.Number] = (new(Math.Round(x), Math.Round(y), Math.Round(z)), radius * radius);
        }

        return places;
    }

    /// <summary>[field, function] for one point of each function.</summary>
    private double[] Table(FunctionPoint[][] samples, int index)
    {
        var table = new double[PointField.Count * _pitch];
        foreach (var (function, points) in samples.Index().Where(each => index < each.Item.Length))
        {
            var (panel, at, current, charge) = points[index];
            var (cell, closeWithin) = _places[panel.Number];
            void Put(int field, params ReadOnlySpan<double> values)
            {
                foreach (double value in values)
                {
                    table[field++ * _pitch + function] = value;
                }
            }

            var turned = points[index].Turned;
            Put(PointField.At, at.X, at.Y, at.Z);
            Put(PointField.Current, current.X, current.Y, current.Z);
            Put(PointField.Charge, charge);
            Put(PointField.Turned, turned.X, turned.Y, turned.Z);
            Put(PointField.Cell, cell.X, cell.Y, cell.Z);
            Put(PointField.CloseWithin, closeWithin);
        }

        return table;
    }
}
