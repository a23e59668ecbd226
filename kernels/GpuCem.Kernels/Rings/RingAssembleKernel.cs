using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Rings;

/// <summary>
/// Adds one region's share to the matrix of a Fourier mode, from the moments of its pairs of panels. Only pairs whose
/// test panel is not the earlier are stored: L is symmetric, and K changes its sign. It runs one lane wide.
/// </summary>
/// <param name="functions">[function]: its unknown, whether it is magnetic, and where its terms start and end.</param>
/// <param name="terms">[term]: its panel, its component and its degree.</param>
/// <param name="impedance">That of the region, over the vacuum's.</param>
internal readonly struct RingAssembleKernel(
    IntSpan functions,
    IntSpan terms,
    RealSpan weights,
    RealSpan moments,
    int degrees,
    int operators,
    int pitch,
    ComplexArgument impedance,
    MatrixSpan matrix
) : IKernel
{
    /// <summary>The components along the profile and round the axis are 0 and 1.</summary>
    public const int Charge = 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        int isMagnetic = T.Read(functions, 4 * row + 1);
        var own = isMagnetic == 0 ? impedance.In<T>() : impedance.In<T>().Reciprocal();
        var mixed = new Complex<T>(isMagnetic == 0 ? T.Constant(1) : T.Constant(-1), T.Constant(0));
        for (int column = first; column < end; column++)
        {
            int isCurl = isMagnetic ^ T.Read(functions, 4 * column + 1);
            Complex<T> sum = default;
            for (int test = T.Read(functions, 4 * row + 2); test < T.Read(functions, 4 * row + 3); test++)
            {
                int stop = T.Read(functions, 4 * column + 3);
                for (int source = T.Read(functions, 4 * column + 2); source < stop; source++)
                {
                    int charges = T.Read(terms, 3 * test + 1) / Charge + T.Read(terms, 3 * source + 1) / Charge;
                    if (charges == 0 || charges == 2 && isCurl == 0)
                    {
                        sum += Reaction<T>(test, source, isCurl);
                    }
                }
            }

            int i = T.Read(functions, 4 * row);
            int j = T.Read(functions, 4 * column);
            matrix.Store(i, j, Complex<T>.MultiplyAdd(isCurl == 0 ? own : mixed, sum, matrix.Load<T>(i, j)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex<T> Reaction<T>(int test, int source, int isCurl)
        where T : struct, ILanes<T>
    {
        bool isSwapped = T.Read(terms, 3 * test) < T.Read(terms, 3 * source);
        int later = 3 * (isSwapped ? source : test);
        int earlier = 3 * (isSwapped ? test : source);
        long panel = T.Read(terms, later);
        long pair = (panel * (panel + 1) >> 1) + T.Read(terms, earlier);
        int component = T.Read(terms, later + 1);
        int reaction = component == Charge ? RingKernel.Reactions - 1 : 2 * component + T.Read(terms, earlier + 1);
        long at =
            ((pair * operators + isCurl) * RingKernel.Reactions + reaction) * 2 * pitch
            + T.Read(terms, later + 2) * degrees
            + T.Read(terms, earlier + 2);
        var weight = T.Load(weights, test) * T.Load(weights, source);
        return (isSwapped && isCurl != 0 ? -weight : weight)
            * new Complex<T>(T.Load(moments, at), T.Load(moments, at + pitch));
    }
}
