namespace GpuCem.Solvers.Fem;

/// <summary>
/// A step of a factorisation: it eliminates some unknowns, and passes an update on the rest to a later step.
/// </summary>
/// <param name="Unknowns">The pivots and then the rest, in the order of elimination.</param>
/// <param name="Children">How many of the updates that are waiting it takes in.</param>
internal sealed record Front(int[] Unknowns, int Pivots, int Children)
{
    public long Entries => (long)Pivots * Unknowns.Length - (long)Pivots * (Pivots - 1) / 2;

    /// <summary>The doubles in its update.</summary>
    public long UpdateLength => (long)(Unknowns.Length - Pivots) * (Unknowns.Length - Pivots + 1);
}

/// <summary>
/// Nested dissection. The cells are halved again and again by planes, and an unknown is eliminated as soon as all the
/// cells that it touches lie in one part.
/// </summary>
internal sealed class Dissection
{
    private const int LeafUnknowns = 24;

    private readonly VolumeMesh _mesh;
    private readonly PeriodicSides _periodic;
    private readonly int[] _cells;
    private readonly int[] _marks;
    private readonly Dictionary<(int First, int End), int> _middles = [];
    private readonly (int First, int Last)[] _reach;
    private int _mark;

    /// <param name="cliques">Unknowns that are coupled otherwise than through a cell.</param>
    /// <param name="patches">Small cliques that overlap. Each is tied to one cell, so that none spreads.</param>
    public Dissection(EdgeSpace space, IEnumerable<int[]> cliques, IEnumerable<int[]>? patches = null)
    {
        (_mesh, _periodic, _cells) = (space.Mesh.Volume, space.Mesh.Periodic, [.. space.Mesh.Cells]);
        _marks = new int[_mesh.Nodes.Count];
        Halve(0, _cells.Length);
        _reach = [.. Enumerable.Repeat((int.MaxValue, 0), space.Count)];
        foreach (var (rank, cell) in _cells.Index())
        {
            foreach (int unknown in space.Unknowns(cell).Where(unknown => unknown != EdgeSpace.OnMetal))
            {
                _reach[unknown] = (Math.Min(_reach[unknown].First, rank), rank);
            }
        }

        var ties = (patches ?? []).Where(patch => patch.Length > 0).Select(patch => (patch, _reach[patch[0]].First));
        foreach (var (patch, rank) in ties.ToList())
        {
            Array.ForEach(patch, unknown =>
                _reach[unknown] = (Math.Min(_reach[unknown].First, rank), Math.Max(_reach[unknown].Last, rank))
            );
        }

        foreach (int[] clique in cliques.Where(clique => clique.Length > 0))
        {
            var whole = Reach(clique);
            Array.ForEach(clique, unknown => _reach[unknown] = whole);
        }
    }

    /// <summary>The unknowns in an order in which any run of them fills a compact part of the mesh.</summary>
    public int[] InSpace()
    {
        int[] unknowns = [.. Enumerable.Range(0, _reach.Length)];
        Array.Sort(Array.ConvertAll(unknowns, unknown => (long)_reach[unknown].First << 32 | (uint)unknown), unknowns);
        return unknowns;
    }

    /// <summary>
    /// The fronts of a matrix on all the unknowns, or on a subspace, in the order in which they are worked.
    /// </summary>
    /// <param name="copyOf">
    /// For a matrix of two copies of the mesh: which an unknown belongs to, or null for one that joins them.
    /// </param>
    public List<Front> Fronts(SparsePattern pattern, Subspace? subspace = null, Func<int, int?>? copyOf = null)
    {
        var reach = subspace is null
            ? _reach
            : Array.ConvertAll(subspace.Columns, column => Reach([.. column.Select(entry => entry.Unknown)]));
        var steps = new List<(int[] Pivots, int Children)>();
        void Order(int[] unknowns, int first, int end)
        {
            if (unknowns.Length <= LeafUnknowns || !_middles.TryGetValue((first, end), out int middle))
            {
                steps.Add((unknowns, 0));
                return;
            }

            if (copyOf is not null && unknowns.ToLookup(copyOf) is { Count: 2 } copies && !copies.Contains(null))
            {
                Order([.. copies[0]], first, end);
                Order([.. copies[1]], first, end);
                steps.Add(([], 2));
                return;
            }

            Order(Array.FindAll(unknowns, unknown => reach[unknown].Last < middle), first, middle);
            Order(Array.FindAll(unknowns, unknown => reach[unknown].First >= middle), middle, end);
            steps.Add(
                (Array.FindAll(unknowns, unknown => reach[unknown].First < middle && reach[unknown].Last >= middle), 2)
            );
        }

        Order([.. Enumerable.Range(0, pattern.Size)], 0, _cells.Length);
        return Connect(pattern, steps);
    }

    /// <summary>Adds to each step the later unknowns that its pivots and its children's updates touch.</summary>
    private static List<Front> Connect(SparsePattern pattern, List<(int[] Pivots, int Children)> steps)
    {
        int[] order = [.. steps.SelectMany(step => step.Pivots)];
        var (turns, seen) = (new int[order.Length], new int[order.Length]);
        for (int turn = 0; turn < order.Length; turn++)
        {
            turns[order[turn]] = turn;
        }

        var (fronts, waiting, done) = (new List<Front>(), new Stack<Front>(), 0);
        foreach (var (pivots, children) in steps)
        {
            done += pivots.Length;
            var rest = new List<int>();
            void Touch(ReadOnlySpan<int> unknowns)
            {
                foreach (int unknown in unknowns)
                {
                    if (turns[unknown] >= done && seen[unknown] <= fronts.Count)
                    {
                        seen[unknown] = fronts.Count + 1;
                        rest.Add(turns[unknown]);
                    }
                }
            }

            Array.ForEach(pivots, pivot => Touch(pattern.Row(pivot)));
            for (int child = 0; child < children; child++)
            {
                Touch(waiting.Pop().Unknowns);
            }

            rest.Sort();
            fronts.Add(new([.. pivots, .. rest.Select(turn => order[turn])], pivots.Length, children));
            waiting.Push(fronts[^1]);
        }

        return fronts;
    }

    private (int First, int Last) Reach(int[] unknowns) =>
        (unknowns.Min(unknown => _reach[unknown].First), unknowns.Max(unknown => _reach[unknown].Last));

    /// <summary>
    /// Cuts a run of cells near its middle, across the axis where the halves share the fewest nodes for their sizes.
    /// </summary>
    private void Halve(int first, int end)
    {
        int count = end - first;
        (double Cost, int Half, int[]? Cells) best = (double.MaxValue, 0, null);
        for (int axis = 0; axis < 3 && count > 1; axis++)
        {
            int[] cells = _cells[first..end];
            double[] places = Array.ConvertAll(cells, cell => _mesh.Centers[cell][axis]);
            Array.Sort(places, cells);

            // Cells that lie level with one another stay together.
            int half = 0;
            for (int i = 1; i < count; i++)
            {
                half =
                    places[i] - places[i - 1] > _mesh.Tolerance && Math.Abs(2 * i - count) < Math.Abs(2 * half - count)
                        ? i
                        : half;
            }

            double cost = half == 0 ? double.MaxValue : SharedNodes(cells, half) / ((double)half * (count - half));
            best = cost < best.Cost ? (cost, half, cells) : best;
        }

        if (best.Cells is not null)
        {
            best.Cells.CopyTo(_cells, first);
            _middles[(first, end)] = first + best.Half;
            Halve(first, first + best.Half);
            Halve(first + best.Half, end);
        }
    }

    private int SharedNodes(int[] cells, int half)
    {
        var (mark, shared) = (++_mark, 0);
        for (int i = 0; i < cells.Length; i++)
        {
            foreach (int corner in _mesh.Corners(cells[i]))
            {
                int node = _periodic.Node(corner);
                shared += i >= half && _marks[node] == mark ? 1 : 0;
                _marks[node] = i < half ? mark : 0;
            }
        }

        return shared;
    }
}
