using System.Numerics;

namespace GpuCem.Engine;

/// <summary>A finished design as an ordinary problem, and its goals as that problem's results give them.</summary>
internal static class DesignedProblem
{
    /// <summary>
    /// The box becomes one of the background with voxels in it, and the results get the goals' frequencies and angles.
    /// </summary>
    public static Problem Of(Problem problem, double[,,] density)
    {
        var design = DesignSettings.Of(problem);
        int place = design.PlaceIn(problem);
        var region = problem.Objects[place];
        var numbers = Arrays.Of(density.GetLength(0), density.GetLength(1), density.GetLength(2), (k, j, i) =>
            (float)Math.Round(density[k, j, i])
        );
        var materials = new Dictionary<int, Material> { [1] = region.Material };
        var voxels = Arrays.Flat<float>(numbers).Contains(1)
            ? VoxelBodies.OfNumbers("design", (Box)region.Shape, numbers, materials)
            : [];
        var asked = design.Goals.Where(goal => goal.Ports is not null).SelectMany(goal => goal.Frequencies);
        return problem with
        {
            Objects =
            [
                .. problem.Objects.Take(place),
                region with
                {
                    Material = design.Background,
                },
                .. voxels,
                .. problem.Objects.Skip(place + 1),
            ],
            PortFrequencies = Joined(problem.NetworkFrequencies(problem.Band!.Value), asked) ?? problem.PortFrequencies,
            Monitors = [.. problem.Monitors.Select(monitor => Serving(monitor, problem))],
            Methods = [.. problem.Methods.Where(settings => settings is not DesignSettings)],
        };
    }

    /// <summary>A problem's goals in the results of its finished design.</summary>
    public static TopologyStep Measure(Problem problem, Results results)
    {
        var measures = (
            from goal in DesignSettings.Of(problem).Goals
            from frequency in goal.Frequencies
            select (Goal: goal, Frequency: frequency, goal.Measured(Entry(goal, frequency, results)).Value)
        ).ToList();
        return new(
            measures.Sum(each => each.Goal.Cost(each.Value).Value),
            double.PositiveInfinity,
            0,
            measures.ConvertAll(each => new DesignValue(each.Goal.Label(each.Frequency), each.Value))
        );
    }

    private static Complex Entry(DesignGoal goal, double frequency, Results results)
    {
        var tables = results
            .Get<Result>(goal.Group)
            .Datasets()
            .ToDictionary(table => table.Name, table => table.Values);
        int Nearest(string axis, double value) =>
            ((double[])tables[axis]).Index().MinBy(each => Math.Abs(each.Item - value)).Index;
        int[] within =
            goal.Ports is var (to, from) ? [to - 1, from - 1]
            : goal.Direction is var (theta, phi) ? [Nearest("theta", theta), Nearest("phi", phi)]
            : [];
        object entry = tables[goal.Quantity].GetValue([Nearest("frequency", frequency), .. within])!;
        return entry as Complex? ?? (double)entry;
    }

    private static Observer Serving(Observer monitor, Problem problem)
    {
        var goals = DesignSettings.Of(problem).Goals.Where(goal => goal.MonitorIn(problem) == monitor).ToList();
        var directions = goals.Where(goal => goal.Direction is not null).Select(goal => goal.Direction!.Value).ToList();
        var asked = goals.SelectMany(goal => goal.Frequencies);
        monitor = monitor with
        {
            Frequencies = Joined(monitor.FrequenciesIn(problem.Band!.Value), asked) ?? monitor.Frequencies,
        };
        return monitor is FarFieldMonitor far
            ? far with
            {
                Theta = Joined(far.Theta, directions.Select(each => each.Theta)) ?? far.Theta,
                Phi = Joined(far.Phi, directions.Select(each => each.Phi)) ?? far.Phi,
            }
            : monitor;
    }

    /// <summary>Some values with those that they lack, or null if they lack none.</summary>
    private static IReadOnlyList<double>? Joined(IReadOnlyList<double> given, IEnumerable<double> wanted)
    {
        bool IsNew(double value) => given.All(other => Math.Abs(other - value) > 1e-9 * Math.Max(1, Math.Abs(value)));
        double[] added = [.. wanted.Where(IsNew).Distinct()];
        return added.Length > 0 ? [.. given.Concat(added).Order()] : null;
    }
}
