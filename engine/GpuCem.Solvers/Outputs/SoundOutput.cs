namespace GpuCem.Solvers;

/// <summary>A scalar field is no E or H, so the method that has one records it itself.</summary>
internal sealed class SoundOutput() : Output<SoundMonitor>("sound and its control", Sampled.Sound)
{
    protected override Recording Plan(SoundMonitor monitor, FieldSampling fields) => throw new NotSupportedException();
}
