using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Integral;

/// <summary>
/// The remainder of a <see cref="HalfSpace"/> at one frequency, tabulated against distance and summed height. Without the image's
/// own exp(−jkR)/R it is smooth on logarithmic axes, apart from the lateral wave, and cubics interpolate it.
/// </summary>
internal sealed class GroundTable
{
    /// <summary>The step of both axes in nepers, and the radians of the lateral wave in one step.</summary>
    private const double Step = 0.15, LateralPhase = 0.5;

    /// <summary>The lateral wave is followed while it has fallen by less than about this many nepers.</summary>
    private const double LateralReach = 6;

    private readonly double _wavenumber;
    private readonly double _lowest;
    private readonly double _lateralRate;
    private readonly double _lateralLength;
    private readonly GroundDyadic[][] _values;

    /// <param name="tests">What holds the observers, which lie no lower than z = 0.</param>
    public GroundTable(Ground ground, double frequency, Box tests, Box sources, ParallelOptions parallelism)
    {
        var soil = new HalfSpace(ground.Permittivity(frequency));
        _wavenumber = 2 * Math.PI * frequency / Physics.C0;
        _lowest = _wavenumber * (tests.Min.Z + sources.Min.Z);
        bool isExact = ground.Model == GroundModel.Sommerfeld;
        _lateralRate = isExact && Complex.Sqrt(soil.Index * soil.Index - 1).Real * _lowest < LateralReach ? (soil.Index.Real - 1) / LateralPhase : 0;
        double widest = _wavenumber * tests.Union(sources).Size.With(2, 0).Length;
        _lateralLength = Math.Min(LateralReach / Math.Abs(soil.Index.Imaginary), 10 * (widest + 1));
        double[] heights = [.. Enumerable.Range(0, 4 + (int)(Math.Log(_wavenumber * (tests.Max.Z + sources.Max.Z) / _lowest) / Step)).Select(i => _lowest * Math.Exp(Step * i))];
        _values = new GroundDyadic[4 + (int)Place(widest)][];
        Parallel.For(0, _values.Length, parallelism, i =>
        {
            double rho = i == 0 ? 0 : MathNet.Numerics.RootFinding.Bisection.FindRoot(rho => Place(rho) - i, 0, 2 * (widest + _lowest) * Math.Exp(4 * Step), 1e-9 * _lowest + 1e-9, 200);
            var values = isExact ? soil.Sommerfeld(rho, heights) : Array.ConvertAll(heights, height => soil.Specular(rho, height));
            _values[i] = [.. values.Zip(heights, (value, height) => value.Times(Complex.FromPolarCoordinates(double.Hypot(rho, height), double.Hypot(rho, height))))];
        });
    }

    /// <summary>The remainder's E over −η₀, for a unit moment along a direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexVec3 Field(Vec3 at, Vec3 source, Vec3 direction)
    {
        var (x, y, height) = (_wavenumber * (at.X - source.X), _wavenumber * (at.Y - source.Y), _wavenumber * (at.Z + source.Z));
        double rho = Math.Sqrt(x * x + y * y);
        Span<double> across = stackalloc double[4], up = stackalloc double[4];
        var (row, column) = (Cubic(Place(rho), _values.Length, across), Cubic(Math.Log(height / _lowest) / Step, _values[0].Length, up));
        var sum = default(GroundDyadic);
        for (int i = 0; i < 16; i++)
        {
            sum = sum.Plus(across[i / 4] * up[i % 4], _values[row + i / 4][column + i % 4]);
        }

        (x, y) = rho > 0 ? (x / rho, y / rho) : (1, 0);
        double distance = Math.Sqrt(rho * rho + height * height);
        var factor = Complex.FromPolarCoordinates(_wavenumber * _wavenumber / (4 * Math.PI * distance), Math.PI / 2 - distance);
        double outwards = x * direction.X + y * direction.Y;
        var (radial, around) = (factor * (sum.RhoRho * outwards + sum.RhoZ * direction.Z), factor * sum.PhiPhi * (x * direction.Y - y * direction.X));
        return new(x * radial - y * around, y * radial + x * around, factor * (sum.ZZ * direction.Z - sum.RhoZ * outwards));
    }

    /// <summary>Overwrites a matrix with the remainder's reactions between all the wire functions.</summary>
    /// <param name="lower">Room for a second matrix, which is overwritten.</param>
    public void Write(DenseMatrix matrix, Complex[][] lower, WireMesh mesh, ParallelOptions parallelism)
    {
        // A pair that is long against its distance from the other's image takes more points.
        const int MostPoints = 24;
        const double PointsPerRatio = 2.5;
        var rules = Enumerable.Range(0, MostPoints + 1).Select(order => ClosePairs.Rule(Math.Max(2, order), share => (share, 1))).ToArray();
        var segments = mesh.Segments;
        var carried = segments.Select((_, index) => mesh.OnSegment[index].ToArray()).ToArray();
        var shapes = carried.Select(halves => new double[MostPoints + 1][][]).ToArray();
        double[][] Shapes(int segment, int order) => shapes[segment][order] ??= Array.ConvertAll(carried[segment], entry =>
            Array.ConvertAll(rules[order], node => node.Weight * segments[segment].Length * mesh.Shape(entry.Half, node.At, _wavenumber).Current));

        Array.ForEach(lower, row => Array.Clear(row));
        int mostCarried = carried.Max(halves => halves.Length);
        using var spare = new ThreadLocal<Complex[][]>(() => [.. Enumerable.Range(0, mostCarried).Select(_ => new Complex[lower.Length])]);
        Parallel.For(0, segments.Count, parallelism, i =>
        {
            var (test, rows) = (segments[i], spare.Value![..carried[i].Length]);
            Array.ForEach(rows, row => Array.Clear(row));
            var (kernel, axis) = (new Complex[MostPoints * MostPoints], (ComplexVec3)test.Direction);
            for (int j = 0; j <= i; j++)
            {
                var source = segments[j];
                double apart = test.Closest(source.Mirrored()).Distance;
                int Order(double length) => (int)Math.Clamp(Math.Ceiling(1 + PointsPerRatio * length / apart), 2, MostPoints);
                var (down, along, direction) = (Order(test.Length), Order(source.Length), source.Direction);
                for (int point = 0; point < down * along; point++)
                {
                    kernel[point] = (i == j ? 0.5 : 1) * Field(test.At(rules[down][point / along].At), source.At(rules[along][point % along].At), direction).Dot(axis);
                }

                Accumulate(rows, Shapes(i, down), carried[j], Shapes(j, along), kernel);
            }

            lock (lower)
            {
                foreach (var (row, (function, _)) in rows.Zip(carried[i]))
                {
                    for (int column = 0; column < row.Length; column++)
                    {
                        lower[function][column] += row[column];
                    }
                }
            }
        });
        matrix.Write((i, j) => lower[i][j] + lower[j][i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Complex[][] rows, double[][] tests, (int Function, WireHalf Half)[] columns, double[][] sources, Complex[] kernel)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                var (sum, point) = (Complex.Zero, 0);
                foreach (double test in tests[row])
                {
                    foreach (double source in sources[column])
                    {
                        sum += test * source * kernel[point++];
                    }
                }

                rows[row][columns[column].Function] += sum;
            }
        }
    }

    /// <summary>The first of the four nodes round a place on an axis, and their weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Cubic(double place, int count, Span<double> weights)
    {
        int first = Math.Clamp((int)place - 1, 0, count - 4);
        double t = place - first;
        (weights[0], weights[1], weights[2], weights[3]) = ((1 - t) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2, t * (1 - t) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6);
        return first;
    }

    private double Place(double rho) => Math.Asinh(rho / _lowest) / Step + _lateralRate * rho / (1 + rho / _lateralLength);
}
