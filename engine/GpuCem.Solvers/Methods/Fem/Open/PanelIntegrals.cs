using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lane = System.Numerics.Vector<double>;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The symmetric matrices L = jk∫∫ G·(f·f′ − ∇·f ∇′·f′/k²) and K = ∫∫ f·(∇G × f′) of a surface in vacuum.
/// </summary>
internal sealed class PanelIntegrals
{
    /// <summary>The real and imaginary parts of L and of K.</summary>
    private const int Parts = 4;

    /// <summary>The share of a panel's radius that stands for a point's distance from itself.</summary>
    private const double Coincident = 1e-12;

    private readonly (Complex L, Complex K)[] _lower;
    private readonly double _wavenumber;

    /// <param name="onProgress">Gets the share that is done, and may throw to stop.</param>
    public PanelIntegrals(
        IReadOnlyList<SurfacePanel> panels,
        int size,
        double wavenumber,
        ParallelOptions parallelism,
        Action<double> onProgress
    )
    {
        (_lower, _wavenumber) = (new (Complex, Complex)[(long)size * (size + 1) / 2], wavenumber);
        int most = panels.Max(panel => panel.Unknowns.Length);
        var blocks = panels.Select(_ => new (Complex L, Complex K)[most * most]).ToList();
        using var rules = new ThreadLocal<PanelRule>(() => new());
        for (int a = 0; a < panels.Count; a++)
        {
            // The blocks are added in a fixed order, so that the sums do not depend on the threads.
            onProgress(Math.Pow((double)a / panels.Count, 2));
            Parallel.For(0, a + 1, parallelism, b => Integrate(panels[a], panels[b], rules.Value!, blocks[b]));
            for (int b = 0; b <= a; b++)
            {
                Scatter(blocks[b], panels[a].Unknowns, panels[b].Unknowns, isOwn: a == b);
            }
        }
    }

    public (Complex L, Complex K) this[int row, int column] => _lower[Place(row, column)];

    public static double Bytes(double size) => size * (size + 1) / 2 * Parts * sizeof(double);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Complex[] ByL, Complex[] ByK) Times(Complex[] vector)
    {
        var (byL, byK, place) = (new Complex[vector.Length], new Complex[vector.Length], 0L);
        for (int row = 0; row < vector.Length; row++)
        {
            Complex sumL = default,
                sumK = default,
                own = vector[row];
            for (int column = 0; column < row; column++)
            {
                var (l, k) = _lower[place++];
                sumL += l * vector[column];
                sumK += k * vector[column];
                byL[column] += l * own;
                byK[column] += k * own;
            }

            var diagonal = _lower[place++];
            (byL[row], byK[row]) = (sumL + diagonal.L * own, sumK + diagonal.K * own);
        }

        return (byL, byK);
    }

    private static long Place(int row, int column) =>
        (long)Math.Max(row, column) * (Math.Max(row, column) + 1) / 2 + Math.Min(row, column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(
        ReadOnlySpan<LaneCurrent> tests,
        in LaneCurrent source,
        in LaneVector offset,
        ReadOnlySpan<Lane> kernels,
        Span<Lane> sums
    )
    {
        Lane x = offset.Y * source.Z - offset.Z * source.Y,
            y = offset.Z * source.X - offset.X * source.Z,
            z = offset.X * source.Y - offset.Y * source.X,
            charge = kernels[Parts] * source.Divergence;
        for (int i = 0; i < tests.Length; i++)
        {
            ref readonly var test = ref tests[i];
            var direct = test.X * source.X + test.Y * source.Y + test.Z * source.Z + test.Divergence * charge;
            var crossed = test.X * x + test.Y * y + test.Z * z;
            var entry = sums.Slice(Parts * i, Parts);
            entry[0] += kernels[0] * direct;
            entry[1] += kernels[1] * direct;
            entry[2] += kernels[2] * crossed;
            entry[3] += kernels[3] * crossed;
        }
    }

    /// <summary>
    /// A pair's block, as [column, row]. The parts that radiate are smooth, and always take the rule of the far field.
    /// So the two agree on the power, even under a near field that is thousands of times stronger.
    /// </summary>
    private void Integrate(SurfacePanel test, SurfacePanel source, PanelRule rule, Span<(Complex L, Complex K)> block)
    {
        bool areClose = PanelRule.AreClose(test, source);
        block.Clear();
        rule.Build(test, source, isSingular: false, Lane.Count);
        Add(test, source, rule, radiating: 1, reactive: areClose ? 0 : 1, block);
        if (areClose)
        {
            rule.Build(test, source, isSingular: true, Lane.Count);
            Add(test, source, rule, radiating: 0, reactive: 1, block);
        }
    }

    /// <summary>Adds multiples of the parts with sin kR and with cos kR to a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(
        SurfacePanel test,
        SurfacePanel source,
        PanelRule rule,
        double radiating,
        double reactive,
        Span<(Complex L, Complex K)> block
    )
    {
        var (rows, columns, k, apart) = (
            test.Unknowns.Length,
            source.Unknowns.Length,
            _wavenumber,
            test.Center - source.Center
        );
        Span<LaneCurrent> tests = stackalloc LaneCurrent[rows],
            sources = stackalloc LaneCurrent[columns];
        Span<Lane> sums = stackalloc Lane[Parts * rows * columns],
            kernels = stackalloc Lane[Parts + 1];
        Lane Read(int column, int first) => new(CollectionsMarshal.AsSpan(rule.Columns[column])[first..]);
        kernels[Parts] = new(-1 / (k * k));
        for (int first = 0; first < rule.Columns[0].Count; first += Lane.Count)
        {
            var here = test.At(Read(0, first), Read(1, first), tests);
            var there = source.At(Read(2, first), Read(3, first), sources);
            var offset = new LaneVector(
                here.X - there.X + new Lane(apart.X),
                here.Y - there.Y + new Lane(apart.Y),
                here.Z - there.Z + new Lane(apart.Z)
            );
            var distance = Vector.SquareRoot(offset.X * offset.X + offset.Y * offset.Y + offset.Z * offset.Z);
            distance = Vector.Max(distance, new Lane(Coincident * test.Radius));
            var (sine, cosine) = Vector.SinCos(k * distance);
            var inverse = Lane.One / distance;
            var weight = Read(4, first) * inverse / (4 * Math.PI);
            var (ofSine, ofCosine) = (radiating * weight, reactive * weight);

            // jkG, and ∇G over the offset, which is −(jk + 1/R)·G/R.
            (kernels[0], kernels[1]) = (k * ofSine * sine, k * ofCosine * cosine);
            kernels[2] = -ofCosine * inverse * (inverse * cosine + k * sine);
            kernels[3] = ofSine * inverse * (inverse * sine - k * cosine);
            for (int j = 0; j < columns; j++)
            {
                Accumulate(tests, sources[j], offset, kernels, sums[(Parts * rows * j)..]);
            }
        }

        for (int i = 0; i < rows * columns; i++)
        {
            var entry = sums.Slice(Parts * i, Parts);
            block[i].L += new Complex(Vector.Sum(entry[0]), Vector.Sum(entry[1]));
            block[i].K += new Complex(Vector.Sum(entry[2]), Vector.Sum(entry[3]));
        }
    }

    /// <summary>Adds a block and, if its panels differ, its transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter((Complex L, Complex K)[] block, int[] rows, int[] columns, bool isOwn)
    {
        for (int j = 0; j < columns.Length; j++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                double share = (isOwn ? 0.5 : 1) * (rows[i] == columns[j] ? 2 : 1);
                ref var entry = ref _lower[Place(rows[i], columns[j])];
                entry.L += share * block[j * rows.Length + i].L;
                entry.K += share * block[j * rows.Length + i].K;
            }
        }
    }
}
