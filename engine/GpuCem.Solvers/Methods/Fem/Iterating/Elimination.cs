using System.Collections.Concurrent;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// One member's part in factoring a matrix, on the host and in double precision. It keeps nothing: each block of the
/// factors is handed over as soon as it is known.
/// </summary>
/// <param name="take">Gets a front, the place of a step within it, and that step's block.</param>
internal sealed class Elimination(
    FrontTree tree,
    SparseMatrix matrix,
    Team team,
    Job job,
    GarbageLimit garbage,
    Action<int, int, double[]> take
)
{
    /// <summary>A subtree with no larger front is the work of one thread.</summary>
    private const int SmallFront = 768;

    /// <summary>The most numbers in one message.</summary>
    private const int MessageLength = 1 << 21;

    private readonly double[]?[] _updates = new double[tree.Fronts.Count][];
    private readonly ConcurrentBag<Workspace> _idle = [];
    private double _work,
        _done;

    private Workspace Large =>
        field ??= new(tree.Of(team.Rank).Max(i => tree.Fronts[i].Unknowns.Length), matrix.Size, job.Parallelism);

    /// <summary>The largest front, and the updates that wait, at the most.</summary>
    public static double Bytes(FrontTree tree, int member)
    {
        var (waiting, most, largest) = (0.0, 0.0, 0);
        foreach (int i in tree.Of(member).OrderBy(i => tree.Stages[i]))
        {
            var children = tree.Children[i]
                .ToLookup(child => tree.Owners[child] == member, child => tree.Fronts[child].UpdateLength);
            most = Math.Max(most, waiting + Math.Max(children[false].Sum(), tree.Fronts[i].UpdateLength));
            waiting += tree.Fronts[i].UpdateLength - children[true].Sum();
            largest = Math.Max(largest, tree.Fronts[i].Unknowns.Length);
        }

        long dense = FrontalMatrix.Length(largest);
        return dense > Array.MaxLength ? double.PositiveInfinity : sizeof(double) * (dense + most);
    }

    /// <param name="report">Gets the share of this member's work that is done, and may throw to stop.</param>
    public void Run(Action<double> report)
    {
        _work = tree.Of(team.Rank).Sum(Work);
        var small = new Queue<int>(SmallSubtrees());
        foreach (int i in tree.Of(team.Rank).Where(i => tree.Stages[i] == 0 && !IsSmall(i)))
        {
            while (small.TryPeek(out int next) && next < i)
            {
                EliminateBatch(small);
            }

            EliminateLarge(i);
            report(_done / _work);
        }

        while (small.Count > 0)
        {
            EliminateBatch(small);
        }

        for (int stage = 1; stage <= tree.LastStage; stage++)
        {
            int[] fronts = [.. Enumerable.Range(0, tree.Fronts.Count).Where(i => tree.Stages[i] == stage)];
            Array.ForEach(fronts, CollectUpdates);
            foreach (int i in fronts.Where(i => tree.Owners[i] == team.Rank))
            {
                EliminateLarge(i);
                report(_done / _work);
            }
        }
    }

    private double Work(int i) => (double)tree.Fronts[i].Entries * tree.Fronts[i].Unknowns.Length;

    private bool IsSmall(int i) => tree.Stages[i] == 0 && tree.LargestBelow[i] <= SmallFront;

    /// <summary>The roots of this member's small subtrees, in rising order.</summary>
    private List<int> SmallSubtrees()
    {
        List<int> roots = [];
        for (int i = tree.Fronts.Count - 1; i >= 0; i--)
        {
            if (tree.Owners[i] == team.Rank && IsSmall(i))
            {
                roots.Add(i);
                i = tree.FirstBelow[i];
            }
        }

        roots.Reverse();
        return roots;
    }

    private void EliminateBatch(Queue<int> small)
    {
        int[] roots = [.. Enumerable.Range(0, Math.Min(small.Count, 2 * job.Threads)).Select(_ => small.Dequeue())];
        var blocks = new List<(int Front, int Step, double[] Block)>[roots.Length];
        Parallel.For(0, roots.Length, job.Parallelism, at =>
        {
            var space = _idle.TryTake(out var idle)
                ? idle
                : new(Math.Min(SmallFront, tree.LargestBelow[^1]), matrix.Size, new() { MaxDegreeOfParallelism = 1 });
            blocks[at] = [];
            for (int i = tree.FirstBelow[roots[at]]; i <= roots[at]; i++)
            {
                Eliminate(i, space);
                foreach (var (step, (first, rows, _)) in FrontTree.Steps(tree.Fronts[i]).Index())
                {
                    blocks[at].Add((i, step, space.Dense.Substitution(first, rows)));
                }
            }

            _idle.Add(space);
        });
        foreach (var (front, step, block) in blocks.SelectMany(list => list))
        {
            take(front, step, block);
            _done += step == 0 ? Work(front) : 0;
        }

        garbage.Trim();
    }

    private void EliminateLarge(int i)
    {
        var space = Large;
        Eliminate(i, space);
        foreach (var steps in FrontTree.Steps(tree.Fronts[i]).Index().Chunk(job.Threads))
        {
            var blocks = new double[steps.Length][];
            Parallel.For(0, steps.Length, job.Parallelism, at =>
                blocks[at] = space.Dense.Substitution(steps[at].Item.First, steps[at].Item.Rows)
            );
            foreach (var (step, block) in steps.Zip(blocks))
            {
                take(i, step.Index, block);
            }

            garbage.Trim();
        }

        _done += Work(i);
    }

    private void Eliminate(int i, Workspace space)
    {
        var (front, dense, places) = (tree.Fronts[i], space.Dense, space.Places);
        dense.Assemble(front, matrix, places);
        foreach (int child in tree.Children[i])
        {
            dense.AddUpdate(tree.Fronts[child], _updates[child], places);
            _updates[child] = null;
        }

        Array.ForEach(front.Unknowns, unknown => places[unknown] = FrontalMatrix.Elsewhere);
        dense.Eliminate(front.Pivots);
        _updates[i] = GC.AllocateUninitializedArray<double>((int)front.UpdateLength);
        dense.Pack(front.Pivots, front.Unknowns.Length, _updates[i]);
    }

    /// <summary>Moves the updates of a front's children to its owner. All members call it in the same order.</summary>
    private void CollectUpdates(int parent)
    {
        foreach (int child in tree.Children[parent])
        {
            var (from, to) = (tree.Owners[child], tree.Owners[parent]);
            if (from == to || team.Rank != from && team.Rank != to)
            {
                continue;
            }

            double[] update = _updates[child] ?? new double[tree.Fronts[child].UpdateLength];
            for (int done = 0; done < update.Length; done += MessageLength)
            {
                team.Move(update.AsSpan(done, Math.Min(MessageLength, update.Length - done)), from, to);
            }

            _updates[child] = team.Rank == to ? update : null;
        }
    }

    private sealed class Workspace(int largest, int size, ParallelOptions parallelism)
    {
        public FrontalMatrix Dense { get; } = new(largest, parallelism);

        public int[] Places { get; } = [.. Enumerable.Repeat(FrontalMatrix.Elsewhere, size)];
    }
}
