using System.Collections.Concurrent;

namespace GpuCem.Formats;

/// <summary>
/// Writes snapshots into a folder in the background, as HDF5 files with one XDMF index for each series. At most two
/// snapshots are held, and the run waits when the disk is slower than it.
/// </summary>
public sealed class SnapshotWriter : ISnapshotSink, IDisposable
{
    private readonly BlockingCollection<Snapshot> _queue = new(boundedCapacity: 1);
    private readonly Thread _thread;
    private volatile Exception? _failure;

    /// <summary>Starts the writer. The folder is created with the first snapshot.</summary>
    public SnapshotWriter(string folder)
    {
        _thread = new(() => Drain(folder)) { IsBackground = true, Name = "gpucem snapshots" };
        _thread.Start();
    }

    /// <inheritdoc/>
    /// <exception cref="IOException">An earlier snapshot could not be written.</exception>
    public void Write(Snapshot snapshot)
    {
        ThrowIfFailed();
        _queue.Add(snapshot);
    }

    /// <summary>Waits until everything is on the disk.</summary>
    /// <exception cref="IOException">A snapshot could not be written.</exception>
    public void Complete()
    {
        _queue.CompleteAdding();
        _thread.Join();
        ThrowIfFailed();
    }

    /// <summary>Finishes the snapshots that are waiting.</summary>
    public void Dispose()
    {
        if (_thread.IsAlive)
        {
            _queue.CompleteAdding();
            _thread.Join();
        }

        _queue.Dispose();
    }

    private void ThrowIfFailed()
    {
        if (_failure is { } failure)
        {
            throw new IOException($"A snapshot could not be written: {failure.Message}", failure);
        }
    }

    private void Drain(string folder)
    {
        var series = new Dictionary<string, XdmfSeries>();
        foreach (var snapshot in _queue.GetConsumingEnumerable().Where(_ => _failure is null))
        {
            try
            {
                Directory.CreateDirectory(folder);
                series.TryAdd(snapshot.Series, new(folder, snapshot.Series));
                series[snapshot.Series].Append(snapshot);
            }
            catch (Exception error)
            {
                _failure = error;
            }
        }
    }
}
