using System.Runtime.InteropServices;

namespace GpuCem.Solvers;

/// <summary>A device's part in a shared run.</summary>
/// <param name="Speed">In any unit that the whole team uses.</param>
/// <param name="TilesInTime">Whether it takes several steps while a part of the grid is in its cache.</param>
internal readonly record struct Member(double Speed, double MemoryBytes, bool TilesInTime = false);

/// <summary>One member's place among all those of a run.</summary>
internal sealed record Seat(int Rank, IReadOnlyList<Member> Members);

/// <summary>
/// The devices that share a run, as one of them sees it. All run the same code on the same problem, and so make the
/// same calls here in the same order. The first one reports and writes.
/// </summary>
internal abstract class Team(int rank, int size)
{
    /// <summary>The rank of a neighbour that does not exist.</summary>
    public const int Nobody = -1;

    public static Team Alone { get; } = new Lone();

    public int Rank { get; } = rank;

    public int Size { get; } = size;

    /// <summary>
    /// Gives everyone the values that any one has, where the others have zeros. No bit changes on the way.
    /// </summary>
    public void Merge<T>(Span<T> values)
        where T : unmanaged
    {
        const int Chunk = 1 << 24;
        for (int done = 0; done < values.Length && Size > 1; done += Math.Min(Chunk, values.Length - done))
        {
            MergeBits(MemoryMarshal.AsBytes(values.Slice(done, Math.Min(Chunk, values.Length - done))));
        }
    }

    /// <summary>Gives everyone the sum of all members' values. They are added in the order of the ranks.</summary>
    public void Add(Span<Complex> values)
    {
        const int Chunk = 1 << 18;
        for (int done = 0; done < values.Length && Size > 1; done += Chunk)
        {
            var own = values.Slice(done, Math.Min(Chunk, values.Length - done));
            if (Rank > 0)
            {
                var earlier = new Complex[own.Length];
                Move<Complex>(earlier, Rank - 1, Rank);
                for (int i = 0; i < own.Length; i++)
                {
                    own[i] += earlier[i];
                }
            }

            if (Rank < Size - 1)
            {
                Move(own, Rank, Rank + 1);
                own.Clear();
            }
        }

        Merge(values);
    }

    /// <summary>Copies values from one member to another. Those two call it.</summary>
    public void Move<T>(Span<T> values, int from, int to)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        if (Rank == from)
        {
            Pass(bytes, to, [], Nobody);
        }
        else
        {
            Pass([], Nobody, bytes, from);
        }
    }

    /// <summary>Sends to one member while it receives from another. Either may be <see cref="Nobody"/>.</summary>
    public abstract void Pass(ReadOnlySpan<byte> outgoing, int to, Span<byte> incoming, int from);

    /// <summary>Replaces the bytes by their OR over all members.</summary>
    protected abstract void MergeBits(Span<byte> bytes);

    private sealed class Lone() : Team(0, 1)
    {
        public override void Pass(ReadOnlySpan<byte> outgoing, int to, Span<byte> incoming, int from) =>
            outgoing.CopyTo(incoming);

        protected override void MergeBits(Span<byte> bytes) { }
    }
}
