using System.Collections.Concurrent;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>Solves one design, on its own mesh or on that of another. Several threads may use it.</summary>
/// <param name="build">Gives the problem of a design.</param>
internal sealed class DesignSolver(OptimizeSettings settings, Func<double[], Problem> build)
{
    private readonly ConcurrentDictionary<string, MeshFrame> _frames = new();

    /// <summary>The model with its fixed part eliminated, if it has been.</summary>
    public SwitchedNetwork? Switched { get; private set; }

    /// <summary>Eliminates the fixed part, if only switched sheets vary and only the ports count.</summary>
    public void Reduce(RunOptions options)
    {
        bool OnlySwitches(OptimizeVariable variable) =>
            variable is { From: 0, To: 1, Step: 1 } && settings.PureSwitches.Contains(variable.Name);
        if (settings.Vary.All(OnlySwitches) && settings.Goals.All(goal => goal.Table is "ports/S" or "ports/Z"))
        {
            try
            {
                var allOn = build([.. settings.Vary.Select(_ => 1.0)]) with { Monitors = [] };
                var dense = options.InMemory() with { Cache = new() };
                Switched = Simulation
                    .Prepare(allOn, dense)
                    .Reduce([.. settings.Vary.Select(variable => variable.Name)]);
            }
            catch (BadInputException)
            {
                // Other designs may still be sound, and each is then solved by itself.
            }
        }
    }

    /// <summary>A cache that knows what changes, from a design and one in which every variable differs.</summary>
    public SolverCache Cache(DesignSpace space)
    {
        double Other(double value, int index) =>
            space.Variables[index] is var (_, from, to) && space.Variables[index].Step is var step
                ? space.Nearest(value + (2 * value < from + to ? 1 : -1) * (step ?? (to - from) / 10), index)
                : value;
        try
        {
            return new() { Problems = [build(space.Start), build([.. space.Start.Select(Other)])] };
        }
        catch (BadInputException)
        {
            return new();
        }
    }

    /// <param name="isFirst">Whether it is the user's own design, whose mistakes end the study.</param>
    public Trial Solve(double[] design, double[]? anchor, bool isFirst, RunOptions options)
    {
        try
        {
            return Simulation.Guard(() => Attempt(design, anchor, options.InMemory())) with { Anchor = anchor };
        }
        catch (BadInputException error) when (!isFirst)
        {
            return Trial.Failed(design, error.Mistakes[0].ToString()) with { Anchor = anchor };
        }
        catch (RunFailedException error)
            when (error.Failure == Failure.Diverged || error.Failure == Failure.Unavailable && !isFirst)
        {
            return Trial.Failed(design, error.Message) with
            {
                Anchor = anchor,
                MayPass = error.Failure == Failure.Unavailable,
            };
        }
    }

    /// <summary>Runs a design as <c>gpucem run</c> would.</summary>
    public Trial Write(double[] design, string folder, RunOptions options)
    {
        string text = string.Join(", ", DesignSpace.Settings(settings.Vary, design));
        var own = options with { OnWarning = null, Resume = false };
        var results = Study.Run(build(design), folder, own, ("best design of an optimisation", text));
        return Trial.Of(design, settings.Goals, results.Items) with
        {
            Written = StudyFolder.Written(folder),
            Warnings = results.Summary.Warnings,
        };
    }

    private Trial Attempt(double[] design, double[]? anchor, RunOptions options)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        if (Switched is { } network)
        {
            return Trial.Of(design, settings.Goals, [network.Solve(Array.ConvertAll(design, value => value == 1))]);
        }

        var frame = anchor is null
            ? null
            : _frames.GetOrAdd(Trial.KeyOf(anchor, null, false), _ => MeshFrame.Of(build(anchor), options)).ForRun();
        var simulation = Simulation.PrepareToSolve(build(design), options with { Frame = frame });
        var (wasLeft, wasMoved) = (frame is { WasLeft: true }, frame is { WasFollowed: true, WasLeft: false });
        return Trial.Of(design, settings.Goals, simulation.Solve().Items) with
        {
            WasRemeshed = wasLeft,
            WasMoved = wasMoved,
        };
    }
}
