using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace GpuCem.Engine;

/// <summary>What is kept of one solve of an optimisation.</summary>
/// <param name="Anchor">The design whose mesh it was to follow, or null for its own.</param>
/// <param name="Numbers">One for each goal and limit. A failed run has none.</param>
internal sealed record Trial(double[] Design, double[]? Anchor, double[] Numbers, Trace[] Traces, string? Error)
{
    /// <summary>Whether the anchor's mesh could not be moved to it.</summary>
    public bool WasRemeshed { get; init; }

    /// <summary>Whether it was.</summary>
    public bool WasMoved { get; init; }

    /// <summary>For a run into the folder, when its results were written there.</summary>
    public long? Written { get; init; }

    /// <summary>Those of a run into the folder.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether it failed for want of memory or of a device, which another day may bring.</summary>
    public bool MayPass { get; init; }

    [JsonIgnore]
    public string Key => KeyOf(Design, Anchor, Written is not null);

    public static string KeyOf(double[] design, double[]? anchor, bool isWritten) =>
        Convert.ToBase64String(MemoryMarshal.AsBytes<double>([.. design, .. anchor ?? []])) + (isWritten ? " run" : "");

    /// <exception cref="BadInputException">The results lack what a goal is about.</exception>
    public static Trial Of(double[] design, IReadOnlyList<OptimizeGoal> goals, IReadOnlyList<Result> results)
    {
        Trace[] traces = [.. goals.Select(goal => GoalTable.Of(goal, results))];
        double[] numbers = [.. goals.Zip(traces, GoalValue.Of)];
        return Array.FindIndex(numbers, number => !double.IsFinite(number)) is >= 0 and var index
            ? Failed(design, WhyNoNumber(goals[index], traces[index]))
            : new(design, null, numbers, traces, null);
    }

    public static Trial Failed(double[] design, string error) => new(design, null, [], [], error);

    private static string WhyNoNumber(OptimizeGoal goal, Trace trace) =>
        goal.Locates && Array.TrueForAll(trace.Parts, double.IsFinite)
            ? $"The table {goal.Table} has no {goal.Reading.ToString().ToLowerInvariant()} between "
                + $"{Si.Hertz(trace.Frequency[0])} and {Si.Hertz(trace.Frequency[^1])}. Give it a wider band."
            : $"The table {goal.Table} is not finite where a goal reads it.";
}
