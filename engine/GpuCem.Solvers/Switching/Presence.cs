namespace GpuCem.Solvers;

/// <summary>The states of some switches in which an unknown exists.</summary>
/// <param name="Switches">Their numbers, rising.</param>
/// <param name="States">Whether it exists, where bit i of the index is the state of the i-th of them.</param>
internal sealed record Presence(int[] Switches, bool[] States)
{
    /// <summary>Whether it exists, or null if that still depends on the switches after those that are given.</summary>
    public bool? Given(ReadOnlySpan<bool> first)
    {
        var (known, state) = (0, 0);
        for (; known < Switches.Length && Switches[known] < first.Length; known++)
        {
            state |= first[Switches[known]] ? 1 << known : 0;
        }

        for (int other = state + (1 << known); other < States.Length; other += 1 << known)
        {
            if (States[other] != States[state])
            {
                return null;
            }
        }

        return States[state];
    }
}
