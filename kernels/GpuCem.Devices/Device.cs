namespace GpuCem.Devices;

/// <summary>An open device that computes in one precision. Disposing it frees every buffer that is left.</summary>
internal abstract class Device(DeviceDescription description, bool isDouble) : IDisposable
{
    /// <summary>What a column of a kernel is taken to cost where its launch does not say.</summary>
    public const double OrdinaryOperations = 1000;

    private readonly List<DeviceMemory> _blocks = [];

    public DeviceDescription Description { get; } = description;

    public bool IsDouble { get; } = isDouble;

    /// <summary>The bytes of one real number.</summary>
    public int RealSize => IsDouble ? sizeof(double) : sizeof(float);

    /// <summary>The kernel types launched so far, which the self-test lists.</summary>
    public HashSet<Type> KernelsLaunched { get; } = [];

    /// <summary>The bytes of the buffers that are allocated now.</summary>
    public long BytesInUse => _blocks.Sum(block => block.Bytes);

    /// <summary>Zeroed real numbers, with room after them for the last, partly used, vector.</summary>
    public RealBuffer Allocate(long length) => new(Reserve((length + Lanes.Block) * RealSize), length, IsDouble);

    public RealBuffer Upload(ReadOnlySpan<double> values)
    {
        var buffer = Allocate(values.Length);
        buffer.Write(values);
        return buffer;
    }

    public IntBuffer AllocateIntegers(long length) => new(Reserve((length + Lanes.Block) * sizeof(int)), length);

    public IntBuffer Upload(ReadOnlySpan<int> values)
    {
        var buffer = AllocateIntegers(values.Length);
        buffer.Write(values);
        return buffer;
    }

    /// <summary>
    /// Runs a kernel with the device's widest lanes. Launches run in order, and may return before they finish.
    /// </summary>
    /// <param name="operations">
    /// About what a column costs. Give it where that grows with the model, so that a GPU can divide the launch.
    /// </param>
    public void Launch<TKernel>(in TKernel kernel, int rows, int columns, double operations = OrdinaryOperations)
        where TKernel : struct, IKernel => Launch(kernel, rows, columns, wide: true, operations);

    /// <summary>Runs a kernel one lane wide, for columns that each follow their own indices.</summary>
    public void LaunchScalar<TKernel>(in TKernel kernel, int rows, int columns, double operations = OrdinaryOperations)
        where TKernel : struct, IKernel => Launch(kernel, rows, columns, wide: false, operations);

    /// <summary>Runs kernels of one row each that do not depend on each other, in as few launches as it can.</summary>
    public virtual void LaunchTogether<TKernel>(ReadOnlySpan<Part<TKernel>> parts)
        where TKernel : struct, IKernel
    {
        foreach (ref readonly var part in parts)
        {
            Launch(part.Kernel, 1, part.Columns);
        }
    }

    /// <summary>Waits for every launched kernel.</summary>
    public virtual void Synchronize() { }

    /// <summary>Frees, when it is disposed, every buffer allocated since this call.</summary>
    public IDisposable Scope() => new AllocationScope(this, _blocks.Count);

    public virtual void Dispose() => FreeFrom(0);

    protected abstract DeviceMemory AllocateBytes(long bytes);

    protected abstract void Execute<TKernel>(in TKernel kernel, int rows, int columns, bool wide, double operations)
        where TKernel : struct, IKernel;

    private void Launch<TKernel>(in TKernel kernel, int rows, int columns, bool wide, double operations)
        where TKernel : struct, IKernel
    {
        if (rows > 0 && columns > 0)
        {
            KernelsLaunched.Add(Named<TKernel>.Type);
            Execute(kernel, rows, columns, wide, operations);
        }
    }

    private DeviceMemory Reserve(long bytes)
    {
        var block = AllocateBytes(bytes);
        _blocks.Add(block);
        return block;
    }

    private void FreeFrom(int first)
    {
        Synchronize();
        for (int i = _blocks.Count - 1; i >= first; i--)
        {
            _blocks[i].Dispose();
            _blocks.RemoveAt(i);
        }
    }

    /// <summary>A kernel that only selects part of another goes by that one's name.</summary>
    protected static class Named<TKernel>
    {
        public static readonly Type Type = Array.Find(typeof(TKernel).GenericTypeArguments, inner =>
            inner.IsAssignableTo(typeof(IKernel))
        ) ?? typeof(TKernel);
    }

    private sealed class AllocationScope(Device device, int first) : IDisposable
    {
        public void Dispose() => device.FreeFrom(first);
    }
}

/// <summary>A device is missing, or cannot hold what was asked of it.</summary>
internal sealed class DeviceException(string message, Exception? cause = null) : Exception(message, cause);
