namespace GpuCem.Solvers.Fem.Guides;

/// <summary>One triangle, or two halves, with the unknowns that are still to be eliminated there.</summary>
/// <param name="Unknowns">First the pivots, which no triangle outside touches, and then the rest.</param>
/// <param name="Index">Its place in an order that has the halves before the whole.</param>
internal sealed record FrontNode(int[] Unknowns, int Pivots, int Cell, FrontNode[] Halves, int Index);

/// <summary>The nested dissection of a mesh of triangles, down to single ones.</summary>
internal sealed class FrontTree
{
    private readonly int[][] _unknowns;
    private readonly List<Complex> _middles;
    private readonly int[] _cells;
    private readonly int[] _marks;
    private readonly (int First, int Last)[] _reach;
    private int _mark;

    /// <param name="unknowns">Those of each triangle. Negative ones are passed over.</param>
    public FrontTree(int[][] unknowns, List<Complex> middles, int count)
    {
        _unknowns = Array.ConvertAll(unknowns, own => own.Where(unknown => unknown >= 0).Distinct().ToArray());
        (_middles, _cells, _marks) = (middles, [.. Enumerable.Range(0, middles.Count)], new int[count]);
        Order(0, _cells.Length);
        _reach = [.. Enumerable.Repeat((int.MaxValue, 0), count)];
        foreach (var (rank, cell) in _cells.Index())
        {
            Array.ForEach(_unknowns[cell], unknown => _reach[unknown] = (Math.Min(_reach[unknown].First, rank), rank));
        }

        Build(0, _cells.Length);
    }

    public List<FrontNode> Nodes { get; } = [];

    /// <summary>The entries of the factors.</summary>
    public double Entries => Nodes.Sum(node => node.Pivots * (2.0 * node.Unknowns.Length - node.Pivots));

    /// <summary>Sorts a run of triangles along the way in which its halves share the fewest unknowns.</summary>
    private void Order(int first, int end)
    {
        const int Ways = 4;
        if (end - first <= 2)
        {
            return;
        }

        int[] Sorted(int way)
        {
            int[] cells = _cells[first..end];
            var direction = Arc.Turn(Math.PI * way / Ways);
            Array.Sort(Array.ConvertAll(cells, cell => Arc.Dot(_middles[cell], direction)), cells);
            return cells;
        }

        Enumerable.Range(0, Ways).Select(Sorted).MinBy(Shared)!.CopyTo(_cells, first);
        Order(first, (first + end) / 2);
        Order((first + end) / 2, end);
    }

    private int Shared(int[] cells)
    {
        var (mark, shared) = (++_mark, 0);
        for (int i = 0; i < cells.Length; i++)
        {
            foreach (int unknown in _unknowns[cells[i]])
            {
                shared += i >= cells.Length / 2 && _marks[unknown] == mark ? 1 : 0;
                _marks[unknown] = i < cells.Length / 2 ? mark : 0;
            }
        }

        return shared;
    }

    private FrontNode Build(int first, int end)
    {
        FrontNode[] halves = end - first == 1 ? [] : [Build(first, (first + end) / 2), Build((first + end) / 2, end)];
        int[] all = halves is [var one, var other]
            ? [.. one.Unknowns[one.Pivots..].Union(other.Unknowns[other.Pivots..])]
            : _unknowns[_cells[first]];
        bool IsOwn(int unknown) => _reach[unknown].First >= first && _reach[unknown].Last < end;
        int[] pivots = Array.FindAll(all, IsOwn);
        Nodes.Add(
            new([.. pivots, .. all.Where(each => !IsOwn(each))], pivots.Length, _cells[first], halves, Nodes.Count)
        );
        return Nodes[^1];
    }
}
