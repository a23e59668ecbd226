namespace GpuCem.Solvers.Fdtd;

/// <summary>What a problem must be like for its dipoles and probes to be moved over one grid.</summary>
internal static class ScanRules
{
    /// <summary>The most values in the table of E that one probe gives.</summary>
    private const double MostValues = 2e8;

    private const string Sweep = "To move other things, give them a parameter and use gpucem sweep.";

    public static void Check(Problem problem, Findings findings)
    {
        if (ScanSettings.Of(problem) is not { Shots: null } scan)
        {
            return;
        }

        CheckKeys(problem, scan, findings);
        CheckParts(problem, scan, findings);
        CheckBackground(problem, scan, findings);
        findings.ThrowIfRefused();
        CheckPath(problem, scan, findings);
        findings.ThrowIfRefused();
    }

    public static void CheckSize(ScanSettings scan, double samples, Findings findings) =>
        findings.Require(
            3 * samples * scan.Traces <= MostValues,
            scan.Where("traces"),
            FormattableString.Invariant(
                $"{scan.Traces} traces of {samples:N0} instants are more than the limit of {MostValues / 3:G2} samples "
            ) + "for a probe. Take fewer traces, or a shorter duration."
        );

    private static void CheckKeys(Problem problem, ScanSettings scan, Findings findings)
    {
        findings.Require(
            scan.Traces is >= 1 and <= ScanSettings.MostTraces,
            scan.Where("traces"),
            $"traces must be from 1 to the limit of {ScanSettings.MostTraces}."
        );
        findings.Require(
            scan.Step.IsFinite && scan.ProbeStep.IsFinite && (scan.Step != default || scan.ProbeStep != default),
            scan.Where("step"),
            "A scan needs a finite step that is not zero, such as step = [10, 0, 0]."
        );
        findings.Require(
            scan.Component is null || ScanSettings.Components.Contains(scan.Component),
            scan.Where("component"),
            $"component must be one of {string.Join(", ", ScanSettings.Components)}."
        );
        findings.Require(
            problem.Solver is not { Steps: null, Duration: null },
            scan.Origin,
            "The traces of a scan are equally long. Set duration under [solver] to the radar's time window."
        );
    }

    private static void CheckParts(Problem problem, ScanSettings scan, Findings findings)
    {
        foreach (var source in problem.Sources.Where(source => source is not Dipole))
        {
            findings.Refuse(source.Origin, $"A scan moves only dipoles, so remove this source. {Sweep}");
        }

        foreach (var port in problem.Ports)
        {
            findings.Refuse(
                port.Origin,
                $"A port is part of the grid, so a scan cannot move it. Use a dipole. {Sweep}"
            );
        }

        foreach (var monitor in problem.Monitors.Where(monitor => monitor is not Probe))
        {
            findings.Refuse(
                monitor.Origin,
                $"A scan records only probes. Remove monitor '{monitor.Name}', or remove [scan] to run one trace."
            );
        }

        findings.Require(
            problem.Monitors.Count > 0,
            scan.Origin,
            "A scan needs a receiver. Add a monitor with type = \"probe\"."
        );
        findings.Require(
            !Phasing.IsNeeded(problem),
            scan.Origin,
            "A scan records signals in time, which phased periodic faces do not give. Remove scan from [domain]."
        );
    }

    private static void CheckBackground(Problem problem, ScanSettings scan, Findings findings)
    {
        string[] names = [.. problem.Objects.Select(body => body.Name).Distinct()];
        var unknown = scan.Without.Where(name => !problem.Objects.Any(body => ScanSettings.Names(name, body)));
        foreach (string name in unknown.Take(Findings.MostAlike))
        {
            findings.Refuse(scan.Where("without"), $"There is no object '{name}'. {Spelling.Suggest(name, names)}");
        }

        findings.Require(
            !scan.SubtractsMean || scan.Without.Count == 0,
            scan.Where("without"),
            "A scan subtracts one background. Remove subtract_mean or without."
        );
        findings.Require(
            !scan.SubtractsMean || scan.Traces != 1,
            scan.Where("subtract_mean"),
            "The mean of one trace is that trace, so nothing would be left. Take more traces."
        );
    }

    /// <summary>The first trace has been checked as a plain run, and the domain is convex.</summary>
    private static void CheckPath(Problem problem, ScanSettings scan, Findings findings)
    {
        var last = scan.At(problem, scan.Traces - 1);
        var places = last
            .Sources.Select((source, i) => ($"source {i + 1}", ((Dipole)source).At))
            .Concat(last.Monitors.Select(monitor => ($"monitor '{monitor.Name}'", ((Probe)monitor).At)));
        foreach (var (name, at) in places.TakeWhile(_ => findings.Mistakes.Count < Findings.MostAlike))
        {
            string what = $"At trace {scan.Traces}, {name}";
            ProblemRules.RequireInside(problem, Box.Around(at), scan.Where("traces"), what, findings);
        }

        findings.Require(
            Enumerable.Range(0, 3).All(axis => problem.Domain.Symmetry[axis] is null || scan.Step[axis] == 0),
            scan.Where("step"),
            "The dipoles move across a mirror plane, which then no longer holds. Remove that symmetry."
        );
    }
}
