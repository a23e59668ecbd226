using System.Diagnostics;

namespace GpuCem.Solvers;

/// <summary>The devices that a run's options name, with the threads of each and how they compare.</summary>
internal sealed class Crew
{
    private readonly RunOptions _options;
    private readonly DeviceDescription[] _devices;
    private readonly bool _isDouble;
    private readonly Member[] _members;

    public Crew(RunOptions options, bool isDouble)
    {
        (_options, _isDouble) = (options, isDouble);
        string[] names = options.Device.Split(',');
        if (options.Cluster is { } cluster)
        {
            var device = DeviceOf(cluster.RankOnMachine, names, isDouble);
            long own = Cluster.Hash($"{Environment.MachineName} {Hardware(device)}");
            _devices = [device with { MemoryBytes = device.MemoryBytes / cluster.Gather(own).Count(own.Equals) }];
            bool areAlike = cluster.Gather(Cluster.Hash($"{device.Name} {Threads}")).Distinct().Count() == 1;
            _members = cluster.Gather(
                new Member(areAlike ? 1 : Speed(device), _devices[0].MemoryBytes, device.Connections is null)
            );
        }
        else
        {
            DeviceDescription[] found = [.. names.Select((_, seat) => DeviceOf(seat, names, isDouble))];
            _devices =
            [
                .. found.Select(device =>
                    device with
                    {
                        MemoryBytes = device.MemoryBytes / found.Count(other => Hardware(other) == Hardware(device)),
                    }
                ),
            ];
            bool areAlike = _devices.DistinctBy(device => device.Name).Count() == 1;
            _members =
            [
                .. _devices.Select(device => new Member(
                    areAlike ? 1 : Speed(device),
                    device.MemoryBytes,
                    device.Connections is null
                )),
            ];
        }
    }

    public int Size => _members.Length;

    /// <summary>Why <c>auto</c> found no GPU where a driver for one is installed, or null.</summary>
    public string? MissingGpu =>
        _options.Device.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase) ? DeviceCatalog.MissingGpu() : null;

    /// <summary>The devices, or the ranks, for a summary.</summary>
    private string Name =>
        _options.Cluster is { } cluster
            ? $"{_devices[0].Id} x {cluster.Size} ranks"
            : string.Join(',', _devices.Select(device => device.Id));

    /// <summary>
    /// The threads that were asked for are divided among the members in this process that compute on the CPU.
    /// </summary>
    private int Threads =>
        _options.Cluster is { } cluster && _options.Threads == 0
            ? cluster.Threads
            : Math.Max(
                1,
                (_options.Threads > 0 ? _options.Threads : Environment.ProcessorCount)
                    / Math.Max(1, _devices.Count(device => device.Id == "cpu"))
            );

    /// <summary>The job of a member in this process. Only the first reports and keeps anything.</summary>
    public Job JobOf(int index, Problem problem, Band band, Findings findings, Discretisation discretisation)
    {
        int rank = _options.Cluster?.Rank ?? index;
        var options = _options with { Threads = Threads };
        options =
            rank == 0
                ? options
                : options with
                {
                    OnProgress = null,
                    OnWarning = null,
                    Cache = null,
                    Snapshots = options.Snapshots is null ? null : new Discard(),
                };
        return new(problem, band, findings, _devices[index], _isDouble, options)
        {
            Seat = new(rank, _members),
            DeviceName = Name,
            Discretisation = discretisation,
        };
    }

    /// <summary>
    /// Does some work as each member in this process, given its index here, and returns the first one's result.
    /// </summary>
    public T Run<T>(Func<int, Team, T> work) =>
        _options.Cluster is { } cluster ? work(0, cluster.AsTeam())
        : Size == 1 ? work(0, Team.Alone)
        : ThreadMember.Run(Size, team => work(team.Rank, team));

    /// <summary>A machine's members take the names in turn, and those with one name take its GPUs in turn.</summary>
    public static DeviceDescription DeviceOf(int seat, string[] names, bool isDouble)
    {
        string name = names[seat % names.Length];
        int turn = Enumerable.Range(0, seat).Count(earlier => names[earlier % names.Length] == name);
        return DeviceCatalog.Find(name, isDouble, turn).WithFreeMemory();
    }

    /// <summary>
    /// What members that share memory have in common. A launcher may show each rank one GPU, and then all are cuda:0.
    /// </summary>
    private static string Hardware(DeviceDescription device) => device.BusId ?? (device.IsGpu ? device.Id : "host");

    /// <summary>Cells per second in a short trial, on a grid large enough to occupy the device.</summary>
    private double Speed(DeviceDescription device)
    {
        const int Check = 48;
        double side =
            device.IsGpu ? 0.2
            : device.Id == "cpu" ? 0.08
            : 0.012;
        var trial = new Problem
        {
            Band = new(5e9, 15e9),
            Solver = new() { Steps = 3 * Check, Precision = _isDouble ? Precision.Double : Precision.Single },
            Mesh = new() { Cell = 1e-3, Uniform = true },
            Domain = new() { Region = new((0, 0, 0), (side, side, side)), Boundaries = new(Boundary.Pec) },
            Sources = [new Dipole((side / 2, side / 2, side / 2), (0, 0, 1))],
        };

        // The first batch includes compiling the kernels, so only the later ones count.
        var marks = new List<(long Step, long Tick)>();
        var summary = Simulation
            .Run(
                trial,
                new()
                {
                    Device = device.Id,
                    Threads = Threads,
                    OnProgress = progress => marks.Add((progress.Step ?? 0, Stopwatch.GetTimestamp())),
                }
            )
            .Summary;
        return (double)summary.Cells!.Value
            * (marks[^1].Step - marks[0].Step)
            / Stopwatch.GetElapsedTime(marks[0].Tick, marks[^1].Tick).TotalSeconds;
    }

    private sealed class Discard : ISnapshotSink
    {
        public void Write(Snapshot snapshot) { }
    }
}
