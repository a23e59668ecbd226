using System.Reflection;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;

namespace GpuCem.Devices;

/// <summary>A CUDA, OpenCL or emulated device, which runs each column of a kernel on a thread of its own.</summary>
internal sealed class IlgpuDevice(DeviceDescription description, bool isDouble, Accelerator accelerator) : Device(description, isDouble)
{
    /// <summary>ILGPU's thread index has 32 bits, so larger tables take several launches.</summary>
    private const int ThreadsPerLaunch = 1 << 30;

    private readonly Dictionary<Type, Delegate> _compiled = [];

    /// <summary>The entry point of every kernel.</summary>
    public static void Entry<TKernel, T>(Index1D thread, TKernel kernel, int firstRow, int columns)
        where TKernel : struct, IKernel
        where T : struct, ILanes<T>
    {
        int row = thread.X / columns;
        int column = thread.X - row * columns;
        kernel.Run<T>(firstRow + row, column, column + 1);
    }

    public override void Synchronize() => accelerator.Synchronize();

    public override void Dispose()
    {
        base.Dispose();
        accelerator.Dispose();
    }

    protected override DeviceMemory AllocateBytes(long bytes)
    {
        try
        {
            return new Block(accelerator.Allocate1D<byte>(bytes));
        }
        catch (Exception error) when (error is AcceleratorException or OutOfMemoryException)
        {
            throw new DeviceException($"{Description.Id} refused {bytes / 1e6:F0} MB of memory. Use a coarser mesh, or --device cpu.", error);
        }
    }

    protected override void Execute<TKernel>(in TKernel kernel, int rows, int columns, bool wide)
    {
        if (!_compiled.TryGetValue(typeof(TKernel), out var compiled))
        {
            compiled = Compile<TKernel>();
            _compiled.Add(typeof(TKernel), compiled);
        }

        int rowsPerLaunch = Math.Max(1, ThreadsPerLaunch / columns);
        for (long first = 0; first < rows; first += rowsPerLaunch)
        {
            int threads = (int)Math.Min(rowsPerLaunch, rows - first) * columns;
            ((Action<AcceleratorStream, Index1D, TKernel, int, int>)compiled)(accelerator.DefaultStream, threads, kernel, (int)first, columns);
        }
    }

    private Action<AcceleratorStream, Index1D, TKernel, int, int> Compile<TKernel>()
        where TKernel : struct, IKernel
    {
        Action<Index1D, TKernel, int, int> entry = IsDouble ? Entry<TKernel, DeviceDouble> : Entry<TKernel, DeviceSingle>;
        try
        {
            var compiled = accelerator.CompileKernel(EntryPointDescription.FromImplicitlyGroupedKernel(entry.Method));
            if (compiled is CLCompiledKernel openCl)
            {
                UseGlobalPointers(openCl);
            }

            return accelerator.LoadAutoGroupedKernel(compiled).CreateLauncherDelegate<Action<AcceleratorStream, Index1D, TKernel, int, int>>();
        }
        catch (Exception error) when (error is AcceleratorException or InternalCompilerException)
        {
            throw new DeviceException(
                $"{Description.Id} could not compile the kernel {typeof(TKernel).Name} ({error.GetBaseException().Message}). Update its driver, or use --device cpu.", error);
        }
    }

    /// <summary>
    /// ILGPU declares the views inside a struct in the generic address space, which OpenCL 1.2 and many 3.0 devices lack.
    /// Every span lies in global memory, and ILGPU has no public way to amend a kernel's source.
    /// </summary>
    private static void UseGlobalPointers(CLCompiledKernel kernel) => typeof(CLCompiledKernel)
        .GetField($"<{nameof(CLCompiledKernel.Source)}>k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic)!
        .SetValue(kernel, kernel.Source.Replace("__generic ", "__global ", StringComparison.Ordinal));

    private sealed class Block : DeviceMemory
    {
        private readonly MemoryBuffer1D<byte, Stride1D.Dense> _buffer;

        public Block(MemoryBuffer1D<byte, Stride1D.Dense> buffer)
            : base(buffer.Length)
        {
            _buffer = buffer;
            Clear();
        }

        public override ArrayView<T> View<T>() => _buffer.View.BaseView.Cast<T>();

        public override void Write(long offset, ReadOnlySpan<byte> source)
        {
            if (!source.IsEmpty)
            {
                _buffer.View.BaseView.SubView(offset, source.Length).CopyFromCPU(source);
            }
        }

        public override void Read(long offset, Span<byte> destination)
        {
            if (!destination.IsEmpty)
            {
                _buffer.View.BaseView.SubView(offset, destination.Length).CopyToCPU(destination);
            }
        }

        public override void Clear() => _buffer.MemSetToZero();

        public override void Dispose() => _buffer.Dispose();
    }
}
