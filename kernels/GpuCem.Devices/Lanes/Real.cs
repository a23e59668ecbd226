namespace GpuCem.Devices;

/// <summary>A real kernel argument, held so that single-precision kernels contain no double.</summary>
internal readonly struct Real(double value)
{
    public readonly long DoubleBits = BitConverter.DoubleToInt64Bits(value);
    public readonly float Single = (float)value;

    public static implicit operator Real(double value) => new(value);
}
