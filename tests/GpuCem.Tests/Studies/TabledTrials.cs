using GpuCem.Engine;

namespace GpuCem.Tests.Studies;

/// <summary>Stands a function in for the solver, so that a search can be judged by itself.</summary>
internal sealed class TabledTrials(Func<double[], Trial> solve, int most) : ITrials
{
    public OrderedDictionary<string, Trial> Solved { get; } = [];

    public int Left => most - Solved.Count;

    public int Width => 1;

    public IReadOnlyList<Trial> Solve(IReadOnlyList<double[]> designs, double[] anchor = null)
    {
        static string Key(double[] design) => Trial.KeyOf(design, null, false);
        foreach (double[] design in designs.Where(design => Left > 0 && !Solved.ContainsKey(Key(design))))
        {
            Solved[Key(design)] = solve(design);
        }

        return [.. designs.Select(Key).Where(Solved.ContainsKey).Select(key => Solved[key])];
    }
}
