using GpuCem.Kernels.Nystrom;

namespace GpuCem.Solvers.Nystrom;

/// <summary>A batch of near pairs, as the tables of <see cref="CorrectionKernel"/>.</summary>
internal sealed class PairTables
{
    /// <summary>It has no area, and lies in a corner, where no row does.</summary>
    private static readonly Piece Padding = new(1, 1, 1, 1, 1, 1);

    /// <param name="starts">The first unknown of each cell.</param>
    public PairTables(NearPair[] batch, int[] starts, CorrectionLayout layout)
    {
        int pitch = layout.Pitch;
        NearPair[] pairs = [.. batch, .. Enumerable.Repeat(batch[^1], pitch - batch.Length)];
        Pairs = new int[4 * pitch];
        foreach (var (i, pair) in pairs.Index())
        {
            Pairs[i] = pair.Row * RowTable.Size;
            Pairs[pitch + i] = pair.Cell * layout.Line;
            Pairs[2 * pitch + i] = pair.Row;
            Pairs[3 * pitch + i] = starts[pair.Cell];
        }

        var (blocks, length) = (pairs.Chunk(Lanes.Block).ToList(), 0);
        List<int> heads = [];
        foreach (var block in blocks)
        {
            int[] counts =
            [
                .. Enumerable
                    .Range(0, CorrectionLayout.Lists)
                    .Select(list => block.Max(pair => pair.Lists[list].Count)),
            ];
            heads.AddRange([length, .. counts]);
            length += Lanes.Block * (1 + CorrectionLayout.PieceSize * counts.Sum());
        }

        (Blocks, Pieces) = ([.. heads], new double[length]);
        for (int i = 0; i < pitch; i++)
        {
            var head = Blocks.AsSpan(i / Lanes.Block * (CorrectionLayout.Lists + 1));
            Write(pairs[i], head[0] + i % Lanes.Block, head[1..]);
        }
    }

    public int[] Pairs { get; }

    public int[] Blocks { get; }

    public double[] Pieces { get; }

    private void Write(NearPair pair, int place, ReadOnlySpan<int> counts)
    {
        Pieces[place] = pair.IsOwn ? 1 : 0;
        for (int list = 0; list < CorrectionLayout.Lists; list++)
        {
            for (int i = 0; i < counts[list]; i++)
            {
                var (fromX, toX, fromLow, fromHigh, toLow, toHigh) =
                    i < pair.Lists[list].Count ? pair.Lists[list][i] : Padding;
                foreach (double number in (ReadOnlySpan<double>)[fromX, toX, fromLow, fromHigh, toLow, toHigh])
                {
                    Pieces[place += Lanes.Block] = number;
                }
            }
        }
    }
}
