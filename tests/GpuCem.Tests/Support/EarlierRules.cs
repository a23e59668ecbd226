using GpuCem.Devices;

namespace GpuCem.Tests.Support;

/// <summary>Plans a problem as a run does that resumes the checkpoint of an earlier release.</summary>
internal static class EarlierRules
{
    public static RunSummary Check(Problem problem, int edition)
    {
        var job = new Job(problem, problem.Band.Value, new(), CpuDevice.Describe(), true, Cpu.Options)
        {
            Discretisation = new(new(edition)),
        };
        return Methods.Named(problem.Solver).For(problem).Plan(job).Summary;
    }
}
