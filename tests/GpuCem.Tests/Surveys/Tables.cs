using GpuCem.Formats;

namespace GpuCem.Tests.Surveys;

/// <summary>What the tests of scans and inversions share.</summary>
internal static class Tables
{
    public static double[] Row(this double[,] table, int row) =>
        [.. Enumerable.Range(0, table.GetLength(1)).Select(column => table[row, column])];

    public static double Difference(IEnumerable<Complex> actual, IEnumerable<Complex> expected) =>
        Measure.L2(actual.SelectMany(Parts), expected.SelectMany(Parts));

    public static void AssertSame(Results expected, Results actual) =>
        Assert.Equal(
            Bits(expected.Items.SelectMany(item => item.Datasets())),
            Bits(actual.Items.SelectMany(item => item.Datasets()))
        );

    public static IEnumerable<object> Bits(IEnumerable<Dataset> tables) =>
        tables.OrderBy(table => table.Name, StringComparer.Ordinal).SelectMany(table => table.Values.Cast<object>());

    /// <summary>
    /// Interrupts a run once it has come so far, and continues it. Returns where the continuation began.
    /// </summary>
    public static (Results Results, RunProgress First) Resumed(Problem problem, Func<RunProgress, bool> isFarEnough)
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        var options = Cpu.Options with { Checkpoints = new CheckpointFolder(scratch["checkpoint"]), Resume = true };
        var stopping = options with
        {
            Cancellation = stop.Token,
            OnProgress = progress => (isFarEnough(progress) ? stop : null)?.Cancel(),
        };
        var failure = Assert.Throws<RunFailedException>(() => Simulation.Run(problem, stopping));
        Assert.Equal(Failure.Interrupted, failure.Failure);
        RunProgress first = null;
        return (Simulation.Run(problem, options with { OnProgress = progress => first ??= progress }), first);
    }

    private static double[] Parts(Complex value) => [value.Real, value.Imaginary];
}
