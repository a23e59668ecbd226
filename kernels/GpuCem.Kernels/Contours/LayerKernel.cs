using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Contours;

/// <summary>
/// The layer potentials of one region between the nodes of its contours, by the trapezoidal rule with Kress's weights
/// for the logarithm. With normals into the region, S is the single layer, D the double one, D′ its transpose, and T
/// the normal derivative of D. It runs one lane wide.
/// </summary>
/// <param name="members">[node of the region]: its number, its contour's first node, and that contour's nodes.</param>
/// <param name="nodes">
/// [node of the region]: its place, its unit normal, its share of the arc, its curvature towards the normal, the
/// logarithm of half that share, Kress's weight for its own distance in nodes from the contour's first, and a complex
/// factor on its column of <paramref name="plain"/>.
/// </param>
/// <param name="edges">The distances at which the pieces of the series start, and the last one ends.</param>
/// <param name="series">[piece, G or its logarithm's factor, term]: Taylor's series about the piece's middle.</param>
/// <param name="origin">The limit of G(r) + ln(r/2)/2π at 0.</param>
/// <param name="isTransposed">Whether D and D′ change places.</param>
/// <param name="plain">Gets D + ½ + c·S.</param>
/// <param name="steep">Gets c·(D′ − ½) + k²·n·n′·S, which lacks only the derivatives of Maue's form of T.</param>
/// <param name="single">Gets S without the share of the arc, for those derivatives.</param>
internal readonly struct LayerKernel(
    IntSpan members,
    RealSpan nodes,
    RealSpan edges,
    RealSpan series,
    int pieces,
    ComplexArgument origin,
    ComplexArgument wavenumberSquared,
    ComplexArgument coupling,
    int isTransposed,
    MatrixSpan plain,
    MatrixSpan steep,
    MatrixSpan single
) : IKernel
{
    public const int NodeFields = 10,
        Terms = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        var test = T.Slice(nodes, NodeFields * row);
        var (i, start, count) = (T.Read(members, 3 * row), T.Read(members, 3 * row + 1), T.Read(members, 3 * row + 2));
        for (int column = first; column < end; column++)
        {
            var source = T.Slice(nodes, NodeFields * column);
            int j = T.Read(members, 3 * column);
            var kress = T.Constant(0);
            if (T.Read(members, 3 * column + 1) == start)
            {
                kress = T.Load(nodes, NodeFields * (row - (i - start) + (i - j + count) % count) + 7);
            }

            var share = T.Load(source, 4);
            var (x, y) = (T.Load(test, 0) - T.Load(source, 0), T.Load(test, 1) - T.Load(source, 1));
            Complex<T> value,
                own,
                other;
            var half = T.Constant(0);
            if (row == column)
            {
                value =
                    origin.In<T>() + new Complex<T>(T.Constant(-0.5 / Math.PI) * (T.Load(test, 6) + kress), default);
                own = other = new(T.Constant(0.25 / Math.PI) * T.Load(test, 5), default);
                half = T.Constant(0.5);
            }
            else
            {
                var distance = T.Sqrt(x * x + y * y);
                value = Green(distance, kress, out var slope);
                own = (x * T.Load(test, 2) + y * T.Load(test, 3)) / distance * slope;
                other = -(x * T.Load(source, 2) + y * T.Load(source, 3)) / distance * slope;
            }

            var facing = T.Load(test, 2) * T.Load(source, 2) + T.Load(test, 3) * T.Load(source, 3);
            var jump = new Complex<T>(half, default);
            var dirichlet = share * ((isTransposed == 0 ? other : own) + coupling.In<T>() * value) + jump;
            var neumann = share * (isTransposed == 0 ? own : other) - jump;
            plain.Store(i, j, Complex<T>.Broadcast(source, 8) * dirichlet);
            steep.Store(i, j, coupling.In<T>() * neumann + share * facing * (wavenumberSquared.In<T>() * value));
            single.Store(i, j, value);
        }
    }

    /// <summary>G and its derivative, each with Kress's weight times the factor of its logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex<T> Green<T>(T distance, T kress, out Complex<T> slope)
        where T : struct, ILanes<T>
    {
        var (low, high) = (0, pieces);
        while (high - low > 1)
        {
            int middle = (low + high) >> 1;
            bool isBelow = T.AnyLess(distance, T.Load(edges, middle));
            high = isBelow ? middle : high;
            low = isBelow ? low : middle;
        }

        var scale = T.Constant(2) / (T.Load(edges, high) - T.Load(edges, low));
        var offset = (distance - T.Load(edges, low)) * scale - T.Constant(1);
        Complex<T> value = default,
            rise = default;
        for (int term = Terms - 1; term >= 0; term--)
        {
            long at = 4L * Terms * low + 2 * term;
            var both = Complex<T>.MultiplyAdd(
                kress,
                Complex<T>.Broadcast(series, at + 2 * Terms),
                Complex<T>.Broadcast(series, at)
            );
            rise = Complex<T>.MultiplyAdd(offset, rise, value);
            value = Complex<T>.MultiplyAdd(offset, value, both);
        }

        slope = scale * rise;
        return value;
    }
}
