using GpuCem.Kernels.Rings;

namespace GpuCem.Solvers.Bor;

/// <summary>How close and how wide a block's pairs of rings are, in powers of two. It picks their round rule.</summary>
/// <param name="Closeness">The clearance is at least 2^−this.</param>
/// <param name="Narrowness">The distance changes by at most 2^(−this/4) of the model's size in a radian.</param>
internal readonly record struct RingClass(int Closeness, int Narrowness);

/// <summary>Consecutive pairs of panels with their quadrature, on a device.</summary>
/// <param name="Classes">The number of each block's class.</param>
internal sealed record RingBatch(
    int FirstPair,
    int Pairs,
    int Count,
    RealBuffer Points,
    IntBuffer Starts,
    IntBuffer Classes
);

/// <summary>
/// The pairs of rings of one region, which serve every mode and frequency. Lengths are in units of the model's size.
/// </summary>
internal sealed class RingTables
{
    /// <summary>A batch ends with the pair of panels that takes it beyond so many points.</summary>
    public const int BatchPoints = 1 << 16;

    private const int Step = Lanes.Block;

    private readonly Dictionary<RingClass, int> _classes = [];
    private double[] _points = new double[1024 * RingKernel.PointFields];
    private int _count;

    public RingTables(Device device, BorModel model, int region)
    {
        int[] own = model.Basis.PanelsOf[region];
        var (rule, starts, firstPair) = (model.RuleOf(region), new List<int> { 0 }, 0);
        for (int test = 0; test < own.Length; test++)
        {
            model.Job.Options.Cancellation.ThrowIfCancellationRequested();
            for (int source = 0; source <= test; source++)
            {
                var (a, b) = (model.Panels[own[test]], model.Panels[own[source]]);
                rule.Over(own[test], own[source], (x, y, weight) => Add(a, b, x, y, weight, 1 / model.Size));
                starts.Add(_count);
                if (_count >= BatchPoints || source == own.Length - 1)
                {
                    Batches.Add(Upload(device, firstPair, starts));
                    (firstPair, starts, _count) = (firstPair + starts.Count - 1, [0], 0);
                }
            }
        }

        _points = [];
    }

    public List<RingBatch> Batches { get; } = [];

    /// <summary>In the order of their numbers.</summary>
    public IEnumerable<RingClass> Classes => _classes.OrderBy(each => each.Value).Select(each => each.Key);

    private void Add(in Panel test, in Panel source, double x, double y, double weight, double scale)
    {
        var ((here, tangent), (there, other)) = (test.Local(x), source.Local(y));
        var apart = scale * (test.Middle - source.Middle + (here - there));
        (tangent, other) = (scale * tangent, scale * other);
        Append([
            scale * Math.Abs(test.Middle.Real + here.Real),
            scale * Math.Abs(source.Middle.Real + there.Real),
            apart.Real,
            apart.Imaginary,
            tangent.Real,
            tangent.Imaginary,
            other.Real,
            other.Imaginary,
            x,
            y,
            weight,
        ]);
    }

    private void Append(ReadOnlySpan<double> fields)
    {
        long first = RingKernel.Index(_count++, RingKernel.PointFields);
        if (first >= _points.Length)
        {
            Array.Resize(ref _points, 2 * _points.Length);
        }

        for (int field = 0; field < fields.Length; field++)
        {
            _points[first + field * Step] = fields[field];
        }
    }

    private RingBatch Upload(Device device, int firstPair, List<int> starts)
    {
        while (_count % Step != 0)
        {
            Append([0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0]);
        }

        int[] classes = [.. Enumerable.Range(0, _count / Step).Select(ClassOf)];
        var points = device.Upload(_points.AsSpan(0, _count * RingKernel.PointFields));
        return new(
            firstPair,
            starts.Count - 1,
            _count,
            points,
            device.Upload(starts.ToArray()),
            device.Upload(classes)
        );
    }

    private int ClassOf(int block)
    {
        const double Closest = 1e-13,
            Narrowest = 1e-3;
        var (spread, width) = (0.0, Narrowest);
        for (int at = block * Step * RingKernel.PointFields, lane = 0; lane < Step; lane++, at++)
        {
            var (radius, other) = (_points[at], _points[at + Step]);
            double square =
                _points[at + 2 * Step] * _points[at + 2 * Step] + _points[at + 3 * Step] * _points[at + 3 * Step];
            spread = Math.Max(spread, radius * other / Math.Max(square, Closest * Closest));
            width = Math.Max(width, Math.Min(radius, other));
        }

        double clearance = Math.Min(4, RoundRule.Clearance(spread, 1, 1));
        var own = new RingClass((int)Math.Ceiling(-Math.Log2(clearance)), (int)Math.Floor(-4 * Math.Log2(width)));
        _classes.TryAdd(own, _classes.Count);
        return _classes[own];
    }
}
