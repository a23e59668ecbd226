namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// The filled grid of a scan, and that of its background. They have the same lines and the same time step, so that
/// their difference holds nothing but the echo of the objects that one lacks.
/// </summary>
internal sealed record ScanGrids(FdtdPlan Whole, FdtdPlan? Background)
{
    private const int MostAttempts = 6;

    /// <param name="job">That of one device alone.</param>
    public static ScanGrids Of(Job job, ScanSettings scan)
    {
        job = job with { Problem = Spanning(job.Problem, scan) };
        var whole = new FdtdPlan(job, isDriven: false);
        if (scan.Without.Count == 0 || !whole.Fits)
        {
            return new(whole, null);
        }

        // Curved metal and fast media shorten the step of the grid that has them.
        var bare = job.Problem with { Objects = [.. job.Problem.Objects.Where(body => !scan.LeavesOut(body))] };
        var background = OnSameLines(job, bare, Courant(whole));
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            double ratio = background.Model.TimeStep / whole.Model.TimeStep;
            if (Math.Abs(ratio - 1) < 1e-12)
            {
                return new(whole, background);
            }

            (whole, background) =
                ratio > 1
                    ? (whole, OnSameLines(job, bare, Courant(background) / ratio))
                    : (OnSameLines(job, job.Problem, Courant(whole) * ratio), background);
        }

        throw new BadInputException(
            scan.Where("without"),
            "The grids with and without these objects do not settle on one time step. Lower courant under [fdtd]."
        );
    }

    private static double Courant(FdtdPlan plan) => (double)plan.Summary.Details["courant"];

    /// <summary>With the antennas at both ends of their path, which an automatic domain must hold.</summary>
    private static Problem Spanning(Problem problem, ScanSettings scan)
    {
        var last = scan.At(problem, scan.Traces - 1);
        return problem with
        {
            Sources = [.. problem.Sources.Union(scan.Shots ?? last.Sources)],
            Monitors = [.. problem.Monitors.Union(last.Monitors)],
        };
    }

    /// <summary>The lines reach it as they reach a resumed run. Its warnings would repeat those of the first.</summary>
    private static FdtdPlan OnSameLines(Job job, Problem problem, double courant)
    {
        using var lines = new MemoryStream();
        job.Discretisation.Save(new(lines, isLoading: false, ""));
        lines.Position = 0;
        var same = new Discretisation(job.Rules);
        same.Restore(new(lines, isLoading: true, ""));
        var settings = problem.Settings<FdtdSettings>() with { Courant = courant };
        var own = job with
        {
            Problem = problem with { Methods = [.. problem.Methods, settings] },
            Findings = new(),
            Discretisation = same,
        };
        var plan = new FdtdPlan(own, isDriven: false);
        own.Findings.ThrowIfRefused();
        return plan;
    }
}
