namespace GpuCem.Solvers;

/// <summary>What the far fields and radars of the two-dimensional methods share.</summary>
internal static class EchoWidths
{
    public static bool IsFar(Observer monitor) => monitor is FarFieldMonitor or MonostaticMonitor;

    public static (IReadOnlyList<double> Theta, IReadOnlyList<double> Phi) Angles(Observer monitor) =>
        monitor switch
        {
            FarFieldMonitor far => (far.Theta, far.Phi),
            MonostaticMonitor radar => (radar.Theta, radar.Phi),
            _ => ([], []),
        };

    /// <summary>A result whose tables are still to be filled.</summary>
    public static EchoWidthResult Empty(Job job, Observer monitor)
    {
        var (theta, phi) = Angles(monitor);
        double[] frequencies = monitor.FrequenciesIn(job.Band);
        Complex[,,] Table() => new Complex[frequencies.Length, theta.Count, phi.Count];
        return new(
            monitor.Name,
            frequencies,
            [.. theta],
            [.. phi],
            Table(),
            Table(),
            monitor is MonostaticMonitor ? 1 : Math.Abs(job.Problem.Sources[0].Amplitude)
        );
    }
}
