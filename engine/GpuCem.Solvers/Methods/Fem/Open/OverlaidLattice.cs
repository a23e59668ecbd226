using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// A lattice laid over any mesh. The kernel is interpolated from the nodes round each point. Between close points,
/// where that fails, a sparse matrix puts the true kernel in its place, so the mesh may be far finer than the lattice.
/// </summary>
internal sealed class OverlaidLattice : ApertureLattice
{
    /// <summary>The nodes along each axis that a point is interpolated from.</summary>
    private const int Stencil = 6;

    /// <summary>Points within this many steps are close.</summary>
    private const double CloseSteps = 4;

    private const double StepsPerWavelength = 10,
        PointsPerNode = 1.5;

    /// <summary>
    /// The column and static value of a close pair, and its column and entry on the host and the device.
    /// </summary>
    private const double BytesPerPair = 48;

    private readonly FemModel _model;
    private readonly ApertureSurface _opening;
    private readonly double _step;
    private readonly (int First, double[] Weights)[] _alongX,
        _alongY;
    private readonly List<ApertureFace> _faces;
    private readonly int[] _firstPoints;
    private readonly BoxTree _reaches;
    private readonly Lazy<(SparsePattern Pattern, double[] Inverses)> _close;

    public OverlaidLattice(FemModel model, ApertureSurface opening)
        : base(opening)
    {
        var (bounds, (x, y)) = (Box.Around(Points.Select(point => point.At)), opening.Axes);
        (_model, _opening, _close) = (model, opening, new(Integrate));
        _step = Math.Min(
            Physics.C0 / model.Frequencies.DefaultIfEmpty(model.Job.Band.High).Max() / StepsPerWavelength,
            Math.Sqrt(PointsPerNode * bounds.Size[x] * bounds.Size[y] / Points.Length)
        );
        double[] nodes = [.. Enumerable.Range(1 - Stencil / 2, Stencil).Select(node => (double)node)];
        (int First, double[] Weights)[] Along(int axis) =>
            [
                .. from point in Points
                let steps = (point.At[axis] - bounds.Min[axis]) / _step
                select ((int)steps, Lagrange.Weights(nodes, steps - Math.Floor(steps))),
            ];
        (_alongX, _alongY) = (Along(x), Along(y));
        int Count(int axis) => (int)Math.Min(int.MaxValue / 2, bounds.Size[axis] / _step) + Stencil;
        (Columns, Rows) = (Count(x), Count(y));
        _faces = opening.Faces.ConvertAll(face => new ApertureFace(model.Mesh.Volume, face));
        _firstPoints = new int[_faces.Count + 1];
        for (int face = 0; face < _faces.Count; face++)
        {
            _firstPoints[face + 1] = _firstPoints[face] + opening.Faces[face].Points.Length;
        }

        _reaches = new(_faces.ConvertAll(Reach));
        double pairs = Enumerable.Range(0, _faces.Count).Sum(face => CloseRows(face).Sum(row => (double)row.Count));
        NearBytes = BytesPerPair * pairs;
        if (pairs > Array.MaxLength / 2 || Size > 1 << 28)
        {
            throw new BadInputException(
                model.Settings.Where("boundary_integral"),
                "The aperture's FFT product is beyond the largest array. "
                    + "Use larger and more even cells, and check length_unit and band."
            );
        }
    }

    public override string Name => "aperture_overlay";

    public override int Kinds => 1;

    public override int WeightsOfAPoint => Stencil * Stencil;

    public override double NearBytes { get; }

    public override IEnumerable<(int Point, int Node, double Weight)> Shares(int kind)
    {
        for (int point = 0; point < Points.Length; point++)
        {
            var (x, y) = (_alongX[point], _alongY[point]);
            for (int node = 0; node < WeightsOfAPoint; node++)
            {
                var (j, i) = Math.DivRem(node, Stencil);
                yield return (point, Node(x.First + i, y.First + j), x.Weights[i] * y.Weights[j]);
            }
        }
    }

    public override SparseMatrix Near(double wavenumber)
    {
        var (pattern, inverses) = _close.Value;
        var table = Arrays.Of(Rows, Columns, (y, x) => Kernel(wavenumber, 0, 0, x, y));
        var values = new Complex[pattern.Count];
        Parallel.For(0, Points.Length, _model.Job.Parallelism, p =>
        {
            for (int entry = pattern.Starts[p]; entry < pattern.Starts[p + 1] && pattern.Columns[entry] <= p; entry++)
            {
                int q = pattern.Columns[entry];
                var exact = Green(wavenumber, (Points[p].At - Points[q].At).Length, inverses[entry]);
                values[entry] = values[pattern.Slot(q, p)] = exact - Interpolated(table, p, q);
            }
        });
        return new(pattern, values);
    }

    /// <summary>A node's value at itself is free, and this one keeps the kernel smoothest.</summary>
    protected override Complex Kernel(double wavenumber, int test, int source, int x, int y) =>
        Green(wavenumber, _step * double.Hypot(x, y), (x, y) == (0, 0) ? 2 / _step : null);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Correlate(double[] test, double[] source, Span<double> sums)
    {
        for (int i = 0; i < Stencil; i++)
        {
            for (int j = 0; j < Stencil; j++)
            {
                sums[Stencil - 1 + i - j] += test[i] * source[j];
            }
        }
    }

    /// <summary>What the lattice gives for the kernel between two points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex Interpolated(Complex[,] table, int p, int q)
    {
        Span<double> ofX = stackalloc double[2 * Stencil - 1],
            ofY = stackalloc double[2 * Stencil - 1];
        Correlate(_alongX[p].Weights, _alongX[q].Weights, ofX);
        Correlate(_alongY[p].Weights, _alongY[q].Weights, ofY);
        var (x, y) = (
            _alongX[p].First - _alongX[q].First + 1 - Stencil,
            _alongY[p].First - _alongY[q].First + 1 - Stencil
        );
        Complex sum = default;
        for (int j = 0; j < ofY.Length; j++)
        {
            Complex line = default;
            for (int i = 0; i < ofX.Length; i++)
            {
                line += ofX[i] * table[Math.Abs(y + j), Math.Abs(x + i)];
            }

            sum += ofY[j] * line;
        }

        return sum;
    }

    private Box Reach(ApertureFace face) =>
        new Box(face.Center, face.Center).Grown(ApertureFace.Near * face.Radius + CloseSteps * _step / 2);

    /// <summary>For each point of a face, those that are close to it or on a near face, in rising order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int>[] CloseRows(int face)
    {
        var rows = Array.ConvertAll(_opening.Faces[face].Points, _ => new List<int>());
        foreach (int other in _reaches.Meeting(Reach(_faces[face])).Order())
        {
            bool isNear = _faces[face].IsNear(_faces[other]);
            for (int p = 0; p < rows.Length; p++)
            {
                var at = Points[_firstPoints[face] + p].At;
                for (int q = _firstPoints[other]; q < _firstPoints[other + 1]; q++)
                {
                    if (isNear || (Points[q].At - at).Length < CloseSteps * _step)
                    {
                        rows[p].Add(q);
                    }
                }
            }
        }

        return rows;
    }

    /// <summary>The close pairs, and what stands for 1/R in those on and below the diagonal.</summary>
    private (SparsePattern Pattern, double[] Inverses) Integrate()
    {
        List<int> starts = [0],
            columns = new((int)(NearBytes / BytesPerPair));
        foreach (var row in Enumerable.Range(0, _faces.Count).SelectMany(CloseRows))
        {
            columns.AddRange(row);
            starts.Add(columns.Count);
        }

        var (pattern, inverses) = (new SparsePattern([.. starts], [.. columns]), new double[columns.Count]);
        Parallel.For(0, _faces.Count, _model.Job.Parallelism, face =>
        {
            var near = _reaches
                .Meeting(Reach(_faces[face]))
                .Where(other => other <= face && _faces[face].IsNear(_faces[other]))
                .ToDictionary(other => other, other => _faces[face].Singular(_faces[other])!);
            for (int p = _firstPoints[face]; p < _firstPoints[face + 1]; p++)
            {
                for (int entry = pattern.Starts[p]; entry < pattern.Starts[p + 1]; entry++)
                {
                    int q = pattern.Columns[entry];
                    int other = Array.BinarySearch(_firstPoints, q) is var found && found < 0 ? ~found - 1 : found;
                    inverses[entry] = near.TryGetValue(other, out double[,]? singular)
                        ? singular[p - _firstPoints[face], q - _firstPoints[other]] / (Points[p].Area * Points[q].Area)
                        : 1 / (Points[p].At - Points[q].At).Length;
                }
            }
        });
        return (pattern, inverses);
    }
}
