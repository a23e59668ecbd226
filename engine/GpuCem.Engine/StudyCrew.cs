using System.Runtime.ExceptionServices;
using System.Text.Json;
using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>
/// Spreads the runs of a study over the named devices or the MPI ranks, one whole run on each. Every rank makes the
/// same calls in the same order, and gets the same values or the same failure. Values travel between ranks as JSON.
/// </summary>
internal sealed class StudyCrew
{
    private readonly Cluster? _cluster;
    private readonly RunOptions[] _seats;
    private readonly Lock _turn = new();

    /// <param name="newCache">Makes the cache of each device, since none may be shared.</param>
    /// <exception cref="RunFailedException">A device is missing.</exception>
    public StudyCrew(RunOptions options, Func<SolverCache?>? newCache = null)
    {
        _cluster = options.Cluster;
        _seats =
        [
            .. LoneSeats
                .Of(options)
                .Select(
                    (seat, index) =>
                        seat with
                        {
                            OnProgress = index == 0 && IsLeader ? options.OnProgress : null,
                            OnWarning = options.OnWarning is { } warn ? text => InTurn(() => warn(text)) : null,
                            Cache = newCache?.Invoke() ?? (index == 0 ? options.Cache : null),
                        }
                ),
        ];
    }

    /// <summary>How many runs go at once.</summary>
    public int Size => _cluster?.Size ?? _seats.Length;

    /// <summary>Whether this is the process that writes the study's files.</summary>
    public bool IsLeader => _cluster is not { Rank: > 0 };

    /// <summary>The options of a run that this process makes alone.</summary>
    public RunOptions Alone => _seats[0];

    /// <summary>Does some jobs, each with the options of the device that it falls to.</summary>
    /// <param name="finished">
    /// Is told of each value as it arrives, one at a time and in every process, also if another job has failed.
    /// </param>
    /// <returns>The values, in the order of the jobs.</returns>
    public T[] Map<T>(int count, Func<int, RunOptions, T> job, Action<int, T>? finished = null)
    {
        var values = new T[count];
        void Take(int index, T value)
        {
            values[index] = value;
            finished?.Invoke(index, value);
        }

        if (_cluster is null)
        {
            OnThreads(count, job, Take);
        }
        else
        {
            OnRanks(_cluster, count, job, Take);
        }

        return values;
    }

    /// <summary>Has the leader alone do some work, such as reading a file, and gives everyone its value.</summary>
    public T FromLeader<T>(Func<T> work) => _cluster is null ? work() : Map(1, (_, _) => work())[0];

    /// <summary>The same for work with no value, such as writing a file.</summary>
    public void OnLeader(Action work) =>
        FromLeader(() =>
        {
            work();
            return true;
        });

    /// <summary>Has every process do some work on its first device. A failure of any is that of all.</summary>
    public void InEachProcess(Action<RunOptions> work) => Map(_cluster?.Size ?? 1, (_, seat) =>
        {
            work(seat);
            return true;
        });

    /// <summary>The value of each process.</summary>
    public T[] Gather<T>(T own)
    {
        if (_cluster is null)
        {
            return [own];
        }

        byte[] bytes = JsonSerializer.SerializeToUtf8Bytes(own, PointRecord.Json);
        int[] lengths = _cluster.Gather(bytes.Length);
        byte[] all = new byte[lengths.Sum()];
        Span<byte> Part(int rank) => all.AsSpan(lengths[..rank].Sum(), lengths[rank]);
        bytes.CopyTo(Part(_cluster.Rank));
        _cluster.AsTeam().Merge<byte>(all);
        return [.. lengths.Select((_, rank) => JsonSerializer.Deserialize<T>(Part(rank), PointRecord.Json)!)];
    }

    private void InTurn(Action work)
    {
        lock (_turn)
        {
            work();
        }
    }

    /// <summary>
    /// Each device takes the next job when it is free. After a failure, those that have begun finish.
    /// </summary>
    private void OnThreads<T>(int count, Func<int, RunOptions, T> job, Action<int, T> take)
    {
        int taken = 0;
        ExceptionDispatchInfo? failure = null;
        void Work(int seat)
        {
            try
            {
                for (int index = seat; index < count; index = Interlocked.Increment(ref taken) + _seats.Length - 1)
                {
                    if (index != seat && Volatile.Read(ref failure) is not null)
                    {
                        return;
                    }

                    var value = job(index, _seats[seat]);
                    InTurn(() => take(index, value));
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        Task[] others =
        [
            .. Enumerable
                .Range(1, Math.Max(0, Math.Min(count, _seats.Length) - 1))
                .Select(seat =>
                    Task.Factory.StartNew(
                        () => Work(seat),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        Work(0);
        Task.WaitAll(others);
        failure?.Throw();
    }

    /// <summary>The ranks take a job each, and meet before the next.</summary>
    private void OnRanks<T>(Cluster cluster, int count, Func<int, RunOptions, T> job, Action<int, T> take)
    {
        for (int first = 0; first < count; first += Size)
        {
            int own = first + cluster.Rank;
            var round = Gather(own < count ? Outcome<T>.Of(() => job(own, Alone)) : null);
            foreach (var (rank, outcome) in round.Index().Where(each => each.Item is { Messages: null }))
            {
                take(first + rank, outcome!.Value!);
            }

            Array.Find(round, outcome => outcome?.Messages is not null)?.Throw();
        }
    }

    /// <summary>A value, or else the messages of a failure. Without a kind of failure they are mistakes.</summary>
    private sealed record Outcome<T>(T? Value, string[]? Messages, Failure? Failure)
    {
        public static Outcome<T> Of(Func<T> work)
        {
            try
            {
                return new(Simulation.Guard(work), null, null);
            }
            catch (BadInputException error)
            {
                return new(default, [.. error.Mistakes.Select(mistake => mistake.ToString())], null);
            }
            catch (RunFailedException error)
            {
                return new(default, [error.Message], error.Failure);
            }
        }

        public void Throw() =>
            throw (
                Failure is { } kind
                    ? new RunFailedException(kind, Messages![0])
                    : new BadInputException([.. Messages!.Select(message => new Mistake(null, message))])
            );
    }
}
