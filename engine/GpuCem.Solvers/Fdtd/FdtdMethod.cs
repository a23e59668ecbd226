namespace GpuCem.Solvers.Fdtd;

/// <summary>The finite-difference time-domain method on a rectilinear Yee grid.</summary>
internal sealed class FdtdMethod : IMethod
{
    public string Name => "fdtd";

    public Precision DefaultPrecision => Precision.Single;

    public IEnumerable<(Origin? Origin, string What)> Unsupported(Problem problem, Band band) => SceneBuilder.Unsupported(problem, band)
        .Concat(problem.Monitors.OfType<ResonanceMonitor>().Where(monitor => monitor.At is null)
            .Select(monitor => (monitor.Origin, $"monitor '{monitor.Name}' without the point to listen at (add at = [x, y, z])")));

    public IPlan Plan(Job job)
    {
        var (problem, findings) = (job.Problem, job.Findings);
        var settings = problem.Settings<FdtdSettings>();
        findings.Require(settings.Courant is >= 0.01 and <= 2, settings.Where("courant"), "courant must be from 0.01 to 1; 0.99 is the default.");
        findings.Require((settings.TileDepth ?? 1) is >= 1 and <= 256, settings.Where("tile_depth"), "tile_depth must be from 1 to 256.");
        if (settings.Courant > 1)
        {
            findings.Warn(settings.Where("courant"), "courant is above 1, the limit of stability, so the run will probably diverge.");
        }

        findings.Require(problem.Sources.Count + problem.Ports.Count > 0 || problem.Monitors.Any(monitor => monitor is MonostaticMonitor), problem.Origin,
            "Nothing drives the fields. Add a [[sources]] or a [[ports]] table.");
        StoppingRule.Check(job, problem.Ports.Count > 0 || problem.Elements.Any(element => element.Resistance is not null)
            || problem.Domain.Boundaries.All.Any(face => face is Boundary.Pml or Boundary.Absorbing) || problem.Objects.Any(body => !body.Material.IsPec && !body.Material.IsLossless));
        findings.ThrowIfRefused();
        return new FdtdPlan(job);
    }

    public IEnumerable<(string Name, Problem Problem)> SelfTests() => FdtdSelfTests.All();
}
