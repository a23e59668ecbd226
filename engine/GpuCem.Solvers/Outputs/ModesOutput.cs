namespace GpuCem.Solvers;

/// <summary>
/// The modes of a cross-section need nothing of a method. <see cref="SectionStudies"/> takes their monitors out of a
/// problem before a method sees it.
/// </summary>
internal sealed class ModesOutput() : Output<ModesMonitor>("modes of a cross-section", ~default(Sampled))
{
    protected override Recording Plan(ModesMonitor monitor, FieldSampling fields) => new([], _ => null);
}
