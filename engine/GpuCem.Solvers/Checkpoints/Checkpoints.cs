using System.Diagnostics;

namespace GpuCem.Solvers;

/// <summary>
/// When a solve saves its state, and the parts that it saves. Every member of a team makes the same calls: all read a part,
/// and the first writes it.
/// </summary>
internal sealed class Checkpoints(Job job)
{
    private const double DefaultSeconds = 600;

    private readonly ICheckpointStore? _store = job.Options.Checkpoints;
    private readonly Stopwatch _sinceSaved = Stopwatch.StartNew();
    private OrderedDictionary<string, ulong>? _digest;
    private double _savingSeconds;

    /// <summary>Whether a finished run's fields are kept, so that it can be lengthened.</summary>
    public bool KeepsFields => job.Problem.Solver.CheckpointEvery is not null;

    /// <summary>What the whole team does next: save, stop, or both.</summary>
    /// <param name="isCheap">Whether to save as often as costs next to nothing, and not only when the case says.</param>
    public (bool Save, bool Stop) Poll(bool isCheap = false)
    {
        double seconds = Math.Min(job.Problem.Solver.CheckpointEvery ?? DefaultSeconds, isCheap ? Math.Max(1, 20 * _savingSeconds) : double.MaxValue);
        Span<bool> flags = [job.Team.Rank == 0 && _sinceSaved.Elapsed.TotalSeconds >= seconds, job.Options.Cancellation.IsCancellationRequested];
        job.Team.Merge(flags);
        return (_store is not null && (flags[0] || flags[1]), flags[1]);
    }

    /// <summary>Reads a part, if the run resumes and has it.</summary>
    public void Restore(string name, Action<Archive> state)
    {
        using var stream = job.Options.Resume ? _store?.Open(name) : null;
        if (stream is not null)
        {
            var archive = new Archive(stream, isLoading: true, _store!.Location);
            Identify(archive);
            state(archive);
        }
    }

    public void Save(string name, Action<Archive> state)
    {
        void Write(Stream stream)
        {
            var archive = new Archive(stream, isLoading: false, _store.Location);
            Identify(archive);
            state(archive);
        }

        var clock = Stopwatch.StartNew();
        if (_store is not null && job.Team.Rank == 0)
        {
            _store.Save(name, Write);
        }
        else if (_store is not null)
        {
            Write(Stream.Null);
        }

        _savingSeconds = clock.Elapsed.TotalSeconds;
        _sinceSaved.Restart();
    }

    public void Remove(string name)
    {
        if (job.Team.Rank == 0)
        {
            _store?.Remove(name);
        }
    }

    private void Identify(Archive archive)
    {
        _digest ??= ProblemDigest.Of(job.Problem);
        int count = archive.Value(_digest.Count);
        for (int i = 0; i < count; i++)
        {
            var (path, hash) = archive.IsLoading ? new("", 0) : _digest.GetAt(i);
            (path, hash) = (archive.Text(path), archive.Value(hash));
            if (_digest.GetValueOrDefault(path, hash) != hash)
            {
                throw archive.Refusal($"the case has changed since it was written, in {path}");
            }
        }
    }
}
