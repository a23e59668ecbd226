namespace GpuCem.Solvers.Fem;

/// <summary>
/// The fronts of a factorisation as a tree, divided among the members of a team. Each member has whole subdomains,
/// which are stage 0. The interfaces between them follow in later stages, each front on one member.
/// </summary>
internal sealed class FrontTree
{
    /// <summary>The pivots of a front whose inverse is stored as one block.</summary>
    public const int StepRows = 64;

    public FrontTree(List<Front> fronts, int members)
    {
        int count = fronts.Count;
        (Fronts, Children, Owners, Stages) = (fronts, new int[count][], new int[count], new int[count]);
        (FirstBelow, LargestBelow) = (new int[count], new int[count]);
        var (waiting, weights) = (new Stack<int>(), new long[count]);
        foreach (var (i, front) in fronts.Index())
        {
            int[] children = Children[i] = [.. Enumerable.Range(0, front.Children).Select(_ => waiting.Pop())];
            FirstBelow[i] = children.Select(child => FirstBelow[child]).Append(i).Min();
            LargestBelow[i] = children.Select(child => LargestBelow[child]).Append(front.Unknowns.Length).Max();
            weights[i] = front.Entries + children.Sum(child => weights[child]);
            waiting.Push(i);
        }

        if (members > 1)
        {
            Divide(members, weights);
        }
    }

    /// <summary>Children come before their parent, and the root is last.</summary>
    public List<Front> Fronts { get; }

    public int[][] Children { get; }

    public int[] Owners { get; }

    public int[] Stages { get; }

    /// <summary>A front and all below it are those from this one up to itself.</summary>
    public int[] FirstBelow { get; }

    /// <summary>The unknowns of the largest of them.</summary>
    public int[] LargestBelow { get; }

    public int LastStage => Stages[^1];

    /// <summary>The blocks of a front's pivots, each with the number of unknowns from its first one on.</summary>
    public static IEnumerable<(int First, int Rows, int Columns)> Steps(Front front)
    {
        for (int first = 0; first < front.Pivots; first += StepRows)
        {
            yield return (first, Math.Min(StepRows, front.Pivots - first), front.Unknowns.Length - first);
        }
    }

    public IEnumerable<int> Of(int member) => Enumerable.Range(0, Fronts.Count).Where(i => Owners[i] == member);

    /// <summary>Gives out the subdomains and then the interfaces, the largest first, to whoever has least.</summary>
    private void Divide(int members, long[] weights)
    {
        bool IsInterface(int i) => Children[i].Length > 0 && weights[i] > weights[^1] / (2 * members);
        int[] interfaces = [.. Enumerable.Range(0, Fronts.Count).Where(IsInterface)];
        var subdomains = interfaces.SelectMany(i => Children[i]).Where(child => !IsInterface(child));
        var loads = new long[members];
        int Give(long weight)
        {
            int member = Array.IndexOf(loads, loads.Min());
            loads[member] += weight;
            return member;
        }

        foreach (int root in subdomains.OrderByDescending(root => weights[root]))
        {
            Owners.AsSpan(FirstBelow[root]..(root + 1)).Fill(Give(weights[root]));
        }

        foreach (int i in interfaces.OrderByDescending(i => Fronts[i].Entries))
        {
            Owners[i] = Give(Fronts[i].Entries);
        }

        Array.ForEach(interfaces, i => Stages[i] = 1 + Children[i].Max(child => Stages[child]));
    }
}
