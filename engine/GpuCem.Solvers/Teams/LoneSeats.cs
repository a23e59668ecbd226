namespace GpuCem.Solvers;

/// <summary>Divides the devices of some options among runs that go side by side, one on each.</summary>
internal static class LoneSeats
{
    /// <summary>The options of each run in this process: one for a rank, or else one for each named device.</summary>
    /// <exception cref="RunFailedException">A device is missing.</exception>
    public static RunOptions[] Of(RunOptions options) =>
        Simulation.Guard<RunOptions[]>(() =>
        {
            string[] names = options.Device.Split(',');
            if (options.Cluster is { } cluster)
            {
                int share = options.Threads > 0 ? options.Threads : cluster.Threads;
                return [options with { Device = Name(cluster.RankOnMachine, names), Threads = share, Cluster = null }];
            }

            if (names.Length == 1)
            {
                return [options];
            }

            string[] devices = [.. names.Select((_, seat) => Name(seat, names))];
            int all = options.Threads > 0 ? options.Threads : Environment.ProcessorCount;
            int threads = Math.Max(1, all / Math.Max(1, devices.Count(device => device == "cpu")));
            return Array.ConvertAll(devices, device => options with { Device = device, Threads = threads });
        });

    /// <summary>A GPU with no doubles keeps the name that was given, so that auto can still pass it over.</summary>
    private static string Name(int seat, string[] names) =>
        Crew.DeviceOf(seat, names, isDouble: false) is { SupportsDouble: true } device
            ? device.Id
            : names[seat % names.Length];
}
