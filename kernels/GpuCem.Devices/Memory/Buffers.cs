using System.Runtime.InteropServices;

namespace GpuCem.Devices;

/// <summary>Real numbers on a device, in the device's precision. The host reads and writes them as doubles.</summary>
internal sealed class RealBuffer(DeviceMemory memory, long length, bool isDouble) : IDisposable
{
    private const int ConversionChunk = 1 << 16;

    public long Length { get; } = length;

    public int RealSize => isDouble ? sizeof(double) : sizeof(float);

    public RealSpan Span { get; } = new(memory.Address, memory.View<float>());

    public static implicit operator RealSpan(RealBuffer buffer) => buffer.Span;

    public void Write(ReadOnlySpan<double> source, long offset = 0)
    {
        CheckRange(offset, source.Length);
        using var scratch = new Scratch();
        for (int done = 0; done < source.Length; done += ConversionChunk)
        {
            var part = source.Slice(done, Math.Min(ConversionChunk, source.Length - done));
            if (isDouble)
            {
                memory.Write((offset + done) * sizeof(double), MemoryMarshal.AsBytes(part));
                continue;
            }

            for (int i = 0; i < part.Length; i++)
            {
                scratch.Values[i] = (float)part[i];
            }

            memory.Write((offset + done) * sizeof(float), MemoryMarshal.AsBytes(scratch.Values.AsSpan(0, part.Length)));
        }
    }

    public void Read(Span<double> destination, long offset = 0)
    {
        CheckRange(offset, destination.Length);
        using var scratch = new Scratch();
        for (int done = 0; done < destination.Length; done += ConversionChunk)
        {
            var part = destination.Slice(done, Math.Min(ConversionChunk, destination.Length - done));
            if (isDouble)
            {
                memory.Read((offset + done) * sizeof(double), MemoryMarshal.AsBytes(part));
                continue;
            }

            memory.Read((offset + done) * sizeof(float), MemoryMarshal.AsBytes(scratch.Values.AsSpan(0, part.Length)));
            for (int i = 0; i < part.Length; i++)
            {
                part[i] = scratch.Values[i];
            }
        }
    }

    /// <summary>Copies values as the device stores them, from a given value on.</summary>
    public void ReadBytes(Span<byte> destination, long offset)
    {
        CheckRange(offset, destination.Length / RealSize);
        if (!destination.IsEmpty)
        {
            memory.Read(offset * RealSize, destination);
        }
    }

    /// <inheritdoc cref="ReadBytes"/>
    public void WriteBytes(ReadOnlySpan<byte> source, long offset)
    {
        CheckRange(offset, source.Length / RealSize);
        if (!source.IsEmpty)
        {
            memory.Write(offset * RealSize, source);
        }
    }

    public double[] ToArray()
    {
        var values = new double[Length];
        Read(values);
        return values;
    }

    public void Clear() => memory.Clear();

    public void Dispose() => memory.Dispose();

    private void CheckRange(long offset, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + count, Length);
    }

    private readonly struct Scratch() : IDisposable
    {
        public float[] Values { get; } = System.Buffers.ArrayPool<float>.Shared.Rent(ConversionChunk);

        public void Dispose() => System.Buffers.ArrayPool<float>.Shared.Return(Values);
    }
}

/// <summary>Integers on a device.</summary>
internal sealed class IntBuffer(DeviceMemory memory, long length) : IDisposable
{
    public long Length { get; } = length;

    public IntSpan Span { get; } = new(memory.Address, memory.View<int>());

    public static implicit operator IntSpan(IntBuffer buffer) => buffer.Span;

    public void Write(ReadOnlySpan<int> source, long offset = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + source.Length, Length);
        memory.Write(offset * sizeof(int), MemoryMarshal.AsBytes(source));
    }

    public int[] ToArray()
    {
        var values = new int[Length];
        memory.Read(0, MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public void Dispose() => memory.Dispose();
}
