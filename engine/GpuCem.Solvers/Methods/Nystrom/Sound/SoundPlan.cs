namespace GpuCem.Solvers.Nystrom;

/// <summary>A meshed scalar problem with its monitors, solved one frequency at a time.</summary>
internal sealed class SoundPlan : IPlan
{
    /// <summary>
    /// The share of a compressed matrix that its memory is planned for. The fill checks what it really needs.
    /// </summary>
    private const double LikelyShare = 0.1;

    private readonly Job _job;
    private readonly SoundModel _model;
    private readonly List<SoundRecorder> _recorders;
    private readonly double[] _frequencies;

    public SoundPlan(Job job)
    {
        Check(job.Problem.Settings<SoundSettings>(), job.Findings);
        var monitors = job.Problem.Monitors.Cast<SoundMonitor>().ToList();
        double highest = monitors.SelectMany(monitor => monitor.Frequencies).Append(job.Band.High).Max();
        (_job, _model) = (job, new(job, highest));
        _recorders = monitors.ConvertAll(monitor => new SoundRecorder(_model, monitor));
        job.Findings.ThrowIfRefused();
        _frequencies = [.. _recorders.SelectMany(recorder => recorder.Frequencies).Distinct().Order()];
        Summary = job.NewSummary("sound") with
        {
            Unknowns = _model.Sampled.Count,
            EstimatedMemoryBytes = (long)Math.Min(1e18, Bytes()),
            Details = new Dictionary<string, object>(_model.Sampled.Details())
            {
                ["frequencies"] = _frequencies.Length,
                ["acceleration"] = IsCompressed ? "wavelets" : "dense",
            },
        };
    }

    public RunSummary Summary { get; }

    public Effort Effort
    {
        get
        {
            double size = _model.Sampled.Count;
            double solving = IsCompressed ? 1e-7 * size * size : Effort.OfDense(size);
            return new(
                _frequencies.Length
                    * (solving + NystromPlan.CorrectionSeconds * size * _model.Sampled.Bases[0].Nodes.Length)
            );
        }
    }

    private bool IsCompressed => _model.Settings.Compression is not null;

    public IReadOnlyList<MeshPicture> Pictures() => CellViews.Pictures(_model.Surface);

    public MeshSketch? Sketch() => CellViews.Sketch(_model.Surface);

    public Results Solve(Device device)
    {
        var fill = new OperatorFill(_model.Sampled, device, _job.Parallelism);
        var wavelets = IsCompressed ? new WaveletBasis(_model.Sampled) : null;
        var work = new (long Entries, int Iterations)[_frequencies.Length];
        void SolveAt(int index)
        {
            using var scope = device.Scope();
            var listeners = Listeners(index);
            var system = new SoundSystem(_model, fill, wavelets, device, _frequencies[index], share =>
                _job.Report($"{_model.Sampled.Count} unknowns", (index + share) / _frequencies.Length)
            );
            listeners.ForEach(recorder => recorder.Record(system, _frequencies[index]));
            work[index] = system.Compressed is { } sparse ? (sparse.Entries, sparse.Iterations) : default;
        }

        void Keep(int index, Archive archive)
        {
            archive.Fixed((_model.Sampled.Count, _frequencies.Length));
            archive.Value(ref work[index]);
            Listeners(index).ForEach(recorder => recorder.Keep(_frequencies[index], archive));
        }

        _job.Timed(() => new PointSweep(_job, "sound").Run(_frequencies.Length, SolveAt, Keep));
        foreach (var snapshot in _job.Team.Rank == 0 ? _recorders.SelectMany(recorder => recorder.Controls()) : [])
        {
            _job.Options.Snapshots?.Write(snapshot);
        }

        var details = Summary.Details.ToDictionary();
        if (IsCompressed)
        {
            details["share_of_entries"] = work.Max(each => each.Entries) / Math.Pow(_model.Sampled.Count, 2);
            details["iterations"] = work.Max(each => each.Iterations);
        }

        return new(Summary with { Details = details }, [.. _recorders.Select(recorder => recorder.Result())]);
    }

    private static void Check(SoundSettings settings, Findings findings)
    {
        ExcitationRules.CheckWaveform(settings.Waveform, settings.Where("waveform"), findings);
        findings.Require(ProblemRules.IsPositive(settings.Speed), settings.Where("speed"), "speed must be above zero.");
        findings.Require(
            ProblemRules.IsPositive(settings.Direction.Length),
            settings.Where("direction"),
            "direction must not be zero."
        );
        findings.Require(
            settings.Impedance >= 0 && settings.Surfaces.All(surface => surface.Impedance >= 0),
            settings.Where(settings.Impedance >= 0 ? "surfaces" : "impedance"),
            "An impedance must be \"hard\", \"soft\" or a number that is not negative."
        );
        findings.Require(
            settings.Compression is null or (>= 1e-12 and <= 1),
            settings.Where("compression"),
            "compression must be from 1e-12 to 1; 0.01 suits most cases. Remove it for a dense matrix."
        );
        findings.ThrowIfRefused();
    }

    private List<SoundRecorder> Listeners(int index) =>
        _recorders.FindAll(recorder => recorder.Frequencies.Contains(_frequencies[index]));

    private double Bytes()
    {
        var (size, hasControl) = (_model.Sampled.Count, _recorders.Exists(recorder => recorder.HasControl));
        double row = DenseMatrix.Length(1, size) * _job.RealSize;
        double height = Math.Min(size, WaveletBasis.GroupCells * _model.Sampled.Bases[0].Nodes.Length);
        double matrix = IsCompressed
            ? CompressedMatrix.Bytes(LikelyShare * size * size, _job.RealSize)
                + (5 * height + CompressedMatrix.Restart) * row
            : size * row + MatrixProduct.Length(size) * _job.RealSize;
        return Job.ProcessBytes
            + OperatorFill.Bytes(_model.Sampled, _job)
            + (hasControl ? 2 : 1) * matrix
            + SoundSystem.StripRows * row
            + _recorders.Sum(recorder => recorder.Bytes);
    }
}
