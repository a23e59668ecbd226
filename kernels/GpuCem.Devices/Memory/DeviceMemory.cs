using ILGPU;

namespace GpuCem.Devices;

/// <summary>A zeroed block of a device's memory.</summary>
internal abstract class DeviceMemory(long bytes) : IDisposable
{
    public long Bytes { get; } = bytes;

    /// <summary>The host address, for the CPU's lanes.</summary>
    public virtual long Address => 0;

    /// <summary>The view, for ILGPU's lanes.</summary>
    public virtual ArrayView<T> View<T>()
        where T : unmanaged => default;

    public abstract void Write(long offset, ReadOnlySpan<byte> source);

    /// <summary>Copies to the host, after all launched kernels have finished.</summary>
    public abstract void Read(long offset, Span<byte> destination);

    public abstract void Clear();

    /// <summary>Frees the block. Calling it again does nothing.</summary>
    public abstract void Dispose();
}
