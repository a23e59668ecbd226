using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Nystrom;

/// <summary>Every entry of a Nyström matrix as the reaction of one point on another.</summary>
/// <param name="sources">[position and moment, xyz, unknown].</param>
internal readonly struct PointReactionKernel(
    LayerOperator layer,
    RealSpan rows,
    RealSpan sources,
    MatrixSpan matrix,
    int pitch
) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        long start = (long)row * RowTable.Size;
        var tester = new Tester<T>(
            Vector3<T>.Broadcast(rows, start + RowTable.At),
            Vector3<T>.Broadcast(rows, start + RowTable.E),
            Vector3<T>.Broadcast(rows, start + RowTable.H)
        );
        for (int column = first; column < end; column += T.Count)
        {
            var offset = tester.At - Vector3<T>.Load(sources, column, pitch);
            var moment = Vector3<T>.Load(sources, 3L * pitch + column, pitch);
            matrix.Store(row, column, layer.OfPoint(tester, offset, moment));
        }
    }
}

/// <summary>
/// Puts what <see cref="CorrectionKernel"/> has worked out in the place of the point reactions. Launch it one lane
/// wide, with a row for each pair and a column for each unknown of its cell.
/// </summary>
/// <param name="scales">The polynomial's value for one unit of each unknown.</param>
internal readonly struct PlaceCorrectionKernel(
    CorrectionLayout layout,
    IntSpan pairs,
    RealSpan work,
    RealSpan scales,
    MatrixSpan matrix
) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        int target = T.Read(pairs, 2L * layout.Pitch + row);
        int start = T.Read(pairs, 3L * layout.Pitch + row);
        for (int unknown = first; unknown < end; unknown++)
        {
            long at = layout.Start(row) + (layout.Entries + 2L * unknown) * Lanes.Block;
            var entry = new Complex<T>(T.Load(work, at), T.Load(work, at + Lanes.Block));
            matrix.Store(target, start + unknown, T.Load(scales, start + unknown) * entry);
        }
    }
}

/// <summary>result = map·matrix, for a sparse real map in compressed rows.</summary>
internal readonly struct MixRowsKernel(
    IntSpan starts,
    IntSpan places,
    RealSpan weights,
    MatrixSpan matrix,
    MatrixSpan result,
    int firstRow
) : IKernel
{
    /// <remarks>The map's rows and columns are both counted from <c>firstRow</c>.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        long start = T.Read(starts, firstRow + row);
        long stop = T.Read(starts, firstRow + row + 1);
        for (int column = first; column < end; column += T.Count)
        {
            Complex<T> sum = default;
            for (long entry = start; entry < stop; entry++)
            {
                var value = matrix.Load<T>(T.Read(places, entry) - firstRow, column);
                sum = Complex<T>.MultiplyAdd(T.Broadcast(weights, entry), value, sum);
            }

            result.Store(row, column, sum);
        }
    }
}

/// <summary>Copies a strip into its transpose on any device. Launch it one lane wide, over the target.</summary>
internal readonly struct TurnStripKernel(MatrixSpan source, MatrixSpan target) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int column = first; column < end; column++)
        {
            target.Store(row, column, source.Load<T>(column, row));
        }
    }
}
