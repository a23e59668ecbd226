using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Solves every design.</summary>
internal static class Enumeration
{
    /// <summary>The designs of a reduced model are dealt out by the states of this many switches.</summary>
    private const int DealtSwitches = 5;

    public static void Run(TrialBook book, DesignSpace space, DesignSolver solver, StudyCrew crew, Scoring scoring)
    {
        int switches = space.Variables.Count;
        if (solver.Switched is not { } network || book.Left < 1 << switches)
        {
            book.Solve([space.Start, .. space.All()]);
            return;
        }

        // These cost less than reading them back would, so only their numbers are kept, and none is journaled.
        book.Solve([space.Start]);
        int dealt = Math.Min(switches, DealtSwitches);
        Trial[] Share(int index, RunOptions seat)
        {
            seat.Cancellation.ThrowIfCancellationRequested();
            seat.OnProgress?.Invoke(new($"{1 << switches} designs", (double)index / (1 << dealt)));
            List<Trial> trials = [];
            bool[] first = [.. Enumerable.Range(1, dealt).Select(bit => (index >> (dealt - bit) & 1) == 1)];
            network.Enumerate(first, ports => trials.Add(Trial.Of([], scoring.Goals, [ports]) with { Traces = [] }));
            return [.. trials];
        }

        var all = crew.Map(1 << dealt, (index, seat) => Simulation.Guard(() => Share(index, seat)));
        double[] start = space.Start;
        foreach (var (design, trial) in space.All().Zip(all.SelectMany(share => share)))
        {
            if (!design.SequenceEqual(start))
            {
                book.Enter(trial with { Design = design });
            }
        }
    }
}
