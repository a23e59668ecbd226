using System.Text.RegularExpressions;

namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// A scan: one march for each position of the dipoles and probes, on a grid that is meshed, filled and uploaded once.
/// Every device or rank holds the whole grid, and takes whole traces.
/// </summary>
internal sealed partial class ScanPlan : IPlan
{
    private readonly Job _job;
    private readonly Job _alone;
    private readonly ScanSettings _scan;
    private readonly ScanGrids _grids;
    private readonly HashSet<string> _warned = [];
    private double _monitorBytes;

    public ScanPlan(Job job, ScanSettings scan)
    {
        (_job, _scan) = (job, scan);
        _alone = job with
        {
            Seat = new(0, [job.Seat.Members[job.Seat.Rank]]),
            Options = job.Options with { Checkpoints = null, Resume = false, Parts = null },
        };
        _grids = ScanGrids.Of(_alone, scan);
        job.Findings.ThrowIfRefused();
        ScanRules.CheckSize(scan, Samples, job.Findings);
        for (int march = 0; march < Marches && _grids.Whole.Fits && job.Findings.Mistakes.Count == 0; march++)
        {
            Rehearse(march);
        }
    }

    public RunSummary Summary
    {
        get
        {
            // Each march keeps its own record, and the tables are made from those.
            const int Tables = ScanTrace.Components + 3;
            double values =
                Samples * _job.Problem.Monitors.Count * (ScanTrace.Components * Marches + Tables * _scan.Traces);
            var grid = _grids.Whole.Summary;
            return grid with
            {
                EstimatedMemoryBytes = (long)
                    Math.Min(1e18, grid.EstimatedMemoryBytes + _monitorBytes + sizeof(double) * values),
                Details = new Dictionary<string, object>(grid.Details)
                {
                    ["runs"] = Marches,
                    ["traces"] = _scan.Traces,
                },
            };
        }
    }

    public Effort Effort =>
        _grids.Whole.Effort is var one ? one with { ThreadSeconds = Marches * one.ThreadSeconds } : one;

    /// <summary>The traces, and then those of the background.</summary>
    private int Marches => _scan.Traces * (_scan.Without.Count > 0 ? 2 : 1);

    /// <summary>The instants that are kept of each signal.</summary>
    private double Samples => _scan.Shots is null ? _grids.Whole.Summary.Steps!.Value : 0;

    public IReadOnlyList<MeshPicture> Pictures() => _grids.Whole.Pictures();

    public IMarches Open(Device device) =>
        throw new BadInputException(_scan.Origin, "A scan cannot be stepped. Remove [scan] to step its first trace.");

    public Results Solve(Device device)
    {
        var marches = new ScanTrace[Marches];
        using (var loaded = new LoadedGrid(device))
        {
            bool hasBegun = false;
            void Take(int march)
            {
                hasBegun = true;
                marches[march] = March(march, loaded.StateOf(GridOf(march)));
            }

            // The rate of a resumed scan counts only the work of this run.
            void Keep(int march, Archive archive)
            {
                var kept = ScanTrace.Keep(archive, archive.IsLoading ? null : marches[march]);
                marches[march] = hasBegun ? kept : kept with { Updates = 0 };
            }

            new PointSweep(_job, "scan").Run(Marches, Take, Keep);
        }

        var (summary, tables) = (Summary, new ScanTables(_job.Problem, _scan, marches));
        return new(
            summary with
            {
                Steps = marches.Max(march => march.Steps),
                Details = new Dictionary<string, object>(summary.Details)
                {
                    ["cell_updates"] = marches.Sum(march => march.Updates),
                },
            },
            [.. _job.Problem.Monitors.Cast<Probe>().Select(tables.Of)]
        );
    }

    /// <summary>Measured numbers. Those that count sources or lines have no unit after them, and stay.</summary>
    [GeneratedRegex(@"-?[0-9.]+(%| (dB|[fpnµm]?[sm])\b)")]
    private static partial Regex Figures();

    private FdtdModel GridOf(int march) => (march < _scan.Traces ? _grids.Whole : _grids.Background!).Model;

    private string NameOf(int march) =>
        $"{(_scan.Shots is null ? "Trace" : "Transmitter")} {march % _scan.Traces + 1}"
        + (march < _scan.Traces ? "" : " of the background");

    /// <summary>Finds the mistakes of a position, such as a dipole in metal, before any is solved.</summary>
    private void Rehearse(int march)
    {
        var findings = new Findings();
        try
        {
            _monitorBytes = Math.Max(_monitorBytes, Place(march, findings).Schedule.Bytes);
            findings.ThrowIfRefused();
        }
        catch (BadInputException error)
        {
            _job.Findings.Refuse(
                error.Mistakes.Select(each => each with { Message = $"{NameOf(march)}: {each.Message}" })
            );
        }

        Relay(march, findings);
    }

    private ScanTrace March(int march, YeeState state)
    {
        var findings = new Findings();
        var (model, sources, schedule) = Place(march, findings);
        var summary = _job.NewSummary("fdtd") with { TimeStep = model.TimeStep };
        using var run = new TimeRun(schedule, summary, state.Device, (excitation, frequencies) =>
            new FdtdRun(model, state, excitation, sources, frequencies)
        );
        try
        {
            var trace = ScanTrace.Of(run.Finish(), keepsSignals: _scan.Shots is null);
            Relay(march, findings);
            return trace;
        }
        catch (RunFailedException error)
        {
            throw new RunFailedException(error.Failure, $"{NameOf(march)}: {error.Message}");
        }
    }

    private (FdtdModel Model, IGridSource[] Sources, MarchSchedule Schedule) Place(int march, Findings findings)
    {
        var grid = GridOf(march);
        var problem = _scan.At(_job.Problem, march % _scan.Traces) with { Objects = grid.Job.Problem.Objects };
        var job = _alone with
        {
            Problem = problem,
            Findings = findings,
            Options = _alone.Options with { OnProgress = ProgressOf(march) },
        };
        var model = grid with { Job = job };
        IGridSource[] sources =
        [
            .. problem.Sources.Select((source, i) => FdtdPlan.OnGrid(model, source, $"Source {i + 1}")),
        ];
        return (model, sources, new(job, () => new GridSampling(model, sources)));
    }

    /// <summary>The scan is one stage, and the members of a team go through it abreast.</summary>
    private Action<RunProgress>? ProgressOf(int march)
    {
        string stage = $"{_scan.Traces} {(_scan.Shots is null ? "traces" : "transmitters")}";
        int abreast = Math.Min(_job.Seat.Members.Count, Marches - march);
        return _job.Options.OnProgress is { } report
            ? own => report(own with { Stage = stage, Fraction = (march + abreast * own.Fraction) / Marches })
            : null;
    }

    /// <summary>A warning is given for the first trace that has it, whatever its figures are in the others.</summary>
    private void Relay(int march, Findings findings)
    {
        foreach (string warning in findings.Warnings)
        {
            if (_warned.Count < Findings.MostAlike && _warned.Add(Figures().Replace(warning, "")))
            {
                _job.Findings.Warn(null, $"{warning} ({NameOf(march)}.)");
            }
        }
    }

    /// <summary>The one grid that is on the device.</summary>
    private sealed class LoadedGrid(Device device) : IDisposable
    {
        private FdtdModel? _model;
        private YeeState? _state;
        private IDisposable? _scope;

        public YeeState StateOf(FdtdModel model)
        {
            if (!ReferenceEquals(model, _model))
            {
                Dispose();
                (_model, _scope) = (model, device.Scope());
                _state = new(device, model);
            }

            return _state!;
        }

        public void Dispose() => _scope?.Dispose();
    }
}
