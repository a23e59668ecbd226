using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The rows of the system that one member of a team holds, which are those of a compact subdomain. On its device they
/// are numbered colour by colour, and are followed by the ghosts: other members' unknowns that its rows need.
/// </summary>
internal sealed class RowShare
{
    private const int Absent = -1;

    /// <param name="isExact">The unknowns that are never relaxed.</param>
    /// <param name="everywhere">The unknowns of dense couplings, which every member needs.</param>
    public RowShare(SparsePattern pattern, int[] inSpace, bool[] isExact, int[] everywhere, Team team)
    {
        var owners = new int[pattern.Size];
        for (int i = 0; i < inSpace.Length; i++)
        {
            owners[inSpace[i]] = (int)((long)i * team.Size / inSpace.Length);
        }

        (Team, Holds) = (team, Array.ConvertAll(owners, owner => owner == team.Rank));
        int[] turns = Turns(pattern, owners);
        var (isShared, isGhost, waits) = Borders(pattern, owners, turns, everywhere);
        int[] relaxed = Array.FindAll(inSpace, row => Holds[row] && !isExact[row]);
        int PhaseOf(int row) => waits[row] ? turns[team.Rank] : 0;
        List<int> rows = [];
        for (int phase = 0; phase <= turns.Max(); phase++)
        {
            Phases.Add(AddColours(pattern, Array.FindAll(relaxed, row => PhaseOf(row) == phase), rows));
        }

        Rows = [.. rows, .. inSpace.Where(row => Holds[row] && isExact[row])];
        Shared = [.. Enumerable.Range(0, isShared.Length).Where(unknown => isShared[unknown])];
        Ghosts = [.. Enumerable.Range(0, Shared.Length).Where(at => isGhost[Shared[at]])];
        Places = [.. Enumerable.Repeat(Absent, pattern.Size)];
        foreach (var (place, row) in Rows.Index())
        {
            Places[row] = place;
        }

        foreach (var (place, at) in Ghosts.Index())
        {
            Places[Shared[at]] = FirstGhost + place;
        }
    }

    public Team Team { get; }

    /// <summary>For each unknown, whether its row is this member's.</summary>
    public bool[] Holds { get; }

    /// <summary>Those unknowns, in the device's order.</summary>
    public int[] Rows { get; }

    /// <summary>
    /// [phase][colour]: a run of <see cref="Rows"/> within which no two are coupled. Nor are the rows that different
    /// members have in one phase, so ghosts that are fetched between the phases make the sweep a true Gauss–Seidel one.
    /// </summary>
    public List<List<(int First, int Count)>> Phases { get; } = [];

    /// <summary>The unknowns that are a ghost to any member.</summary>
    public int[] Shared { get; }

    /// <summary>Where this member's ghosts are among <see cref="Shared"/>.</summary>
    public int[] Ghosts { get; }

    /// <summary>Each unknown's number on the device.</summary>
    public int[] Places { get; }

    public int FirstGhost => Lanes.Pad(Rows.Length);

    /// <summary>The length of a vector with its ghosts.</summary>
    public int Reach => FirstGhost + Ghosts.Length;

    /// <summary>Appends some rows to a list colour by colour, and returns the runs that they fill.</summary>
    private static List<(int First, int Count)> AddColours(SparsePattern pattern, int[] rows, List<int> list)
    {
        var (colours, runs) = (Colour(pattern, rows), new List<(int, int)>());
        foreach (var colour in rows.GroupBy(row => colours[row]).OrderBy(colour => colour.Key))
        {
            runs.Add((list.Count, colour.Count()));
            list.AddRange(colour);
        }

        return runs;
    }

    /// <summary>Gives each of some rows the lowest colour, from 1 on, that no row coupled to it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Colour(SparsePattern pattern, int[] rows)
    {
        var (colours, takenFor) = (new int[pattern.Size], new int[pattern.Size + 2]);
        foreach (int row in rows)
        {
            foreach (int column in pattern.Row(row))
            {
                takenFor[colours[column]] = row + 1;
            }

            colours[row] = 1 + takenFor.AsSpan(1).IndexOfAnyExcept(row + 1);
        }

        return colours;
    }

    /// <summary>Gives each member the first turn, from 0 on, that none of its neighbours has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Turns(SparsePattern pattern, int[] owners)
    {
        HashSet<(int, int)> neighbours = [];
        for (int row = 0; row < pattern.Size && Team.Size > 1; row++)
        {
            foreach (int column in pattern.Row(row))
            {
                if (owners[column] < owners[row])
                {
                    neighbours.Add((owners[column], owners[row]));
                }
            }
        }

        var touching = SparsePattern.Of(Team.Size, [.. neighbours.Select(pair => new[] { pair.Item1, pair.Item2 })]);
        return Array.ConvertAll(Colour(touching, [.. Enumerable.Range(0, Team.Size)]), colour => colour - 1);
    }

    /// <summary>A row waits for its member's turn if it touches one of a member whose turn is earlier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (bool[] IsShared, bool[] IsGhost, bool[] Waits) Borders(
        SparsePattern pattern,
        int[] owners,
        int[] turns,
        int[] everywhere
    )
    {
        var (isShared, isGhost, waits) = (new bool[pattern.Size], new bool[pattern.Size], new bool[pattern.Size]);
        for (int row = 0; row < pattern.Size && Team.Size > 1; row++)
        {
            foreach (int column in pattern.Row(row))
            {
                if (owners[column] != owners[row])
                {
                    isShared[column] = true;
                    isGhost[column] |= Holds[row];
                    waits[row] |= turns[owners[column]] < turns[owners[row]];
                }
            }
        }

        Array.ForEach(everywhere, unknown => (isShared[unknown], isGhost[unknown]) = (true, !Holds[unknown]));
        return (isShared, isGhost, waits);
    }
}
