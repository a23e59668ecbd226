namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// Fills and factors the matrix of each frequency, and solves it for the sources and for every radar.
/// </summary>
internal sealed class NystromRun
{
    public const int LooksAtOnce = 256;

    /// <summary>The share of a frequency's time that the fill is shown to take.</summary>
    private const double Filling = 0.4;

    private readonly NystromModel _model;
    private readonly MonitorSet _monitors;
    private readonly Device _device;
    private readonly Job _job;
    private readonly OperatorFill _fill;
    private readonly NystromSolution? _drive;
    private readonly List<Radar> _radars;

    /// <summary>By frequency: the currents of the sources, or else those of the first look.</summary>
    private readonly Dictionary<double, Complex[]> _currents = [];

    public NystromRun(NystromModel model, MonitorSet monitors, Device device)
    {
        (_model, _monitors, _device, _job) = (model, monitors, device, model.Job);
        _fill = new(model.Sampled, device, _job.Parallelism);
        _radars = Radar.All(_job);
        if (Excitation.All(_job.Problem, _job.Band) is [var sources])
        {
            _drive = new(model, _fill, _currents, sources, device);
            monitors.Fields.Attach(_drive);
        }
    }

    public List<Result> Solve()
    {
        _job.Timed(() => new PointSweep(_job, "nystrom").Run(_model.Frequencies.Length, SolveAt, Keep));
        foreach (var (index, frequency) in _job.Team.Rank == 0 ? _model.Frequencies.Index() : [])
        {
            _job.Options.Snapshots?.Write(_model.Snapshot(_currents[frequency], index));
        }

        return [.. _drive is null ? [] : _monitors.Results(_drive), .. _radars.Select(radar => radar.Result)];
    }

    private void SolveAt(int index)
    {
        var (frequency, size) = (_model.Frequencies[index], _model.Sampled.Count);
        void Report(double share) => _job.Report($"{size} unknowns", (index + share) / _model.Frequencies.Length);
        using var scope = _device.Scope();
        var (matrix, rows) = (new DenseMatrix(_device, size, size), _model.Rows(frequency));
        _fill.Fill(matrix, rows, _model.Wavenumber(frequency), onProgress: share => Report(Filling * share));
        var factors = DenseLu.Factor(matrix, new(_device, size), share => Report(double.Lerp(Filling, 1, share)));
        Complex[][] Currents(IReadOnlyList<IncidentField>[] excitations)
        {
            using var room = _device.Scope();
            var columns = new Complex[excitations.Length][];
            Parallel.For(0, columns.Length, _job.Parallelism, i => columns[i] = _model.Side(rows, excitations[i]));
            var sides = DenseMatrix.OfColumns(_device, size, columns);
            factors.Solve(sides);
            return Finite(sides.ReadColumns(), frequency);
        }

        if (_drive is not null)
        {
            _currents[frequency] = Currents([_drive.Sources(frequency)])[0];
            _drive.Record(frequency, _drive.Field(frequency));
        }

        foreach (var radar in _radars.Where(radar => radar.Frequencies.Contains(frequency)))
        {
            foreach (int[] looks in Enumerable.Range(0, radar.Looks).Chunk(LooksAtOnce))
            {
                Report(1);
                Enter(radar, frequency, looks.Zip(Currents([.. looks.Select(look => Wave(radar, look, frequency))])));
            }
        }
    }

    private static IncidentField[] Wave(Radar radar, int look, double frequency)
    {
        var (towards, polarization) = radar.Look(look);
        return [new(new PlaneWave(-towards, polarization), 1, 0, WaveMedium.Of(Material.Vacuum, frequency))];
    }

    private static Complex[][] Finite(Complex[][] solutions, double frequency) =>
        solutions.All(solution => solution.All(Complex.IsFinite))
            ? solutions
            : throw new RunFailedException(
                Failure.Diverged,
                $"The matrix is singular at {Si.Hertz(frequency)}. Check that no surface is given twice."
            );

    private void Enter(Radar radar, double frequency, IEnumerable<(int Look, Complex[] Currents)> solved)
    {
        foreach (var (look, currents) in solved)
        {
            _currents.TryAdd(frequency, currents);
            var scatterer = new Radiator([.. _model.Radiating(currents)]);
            Array.ForEach(Arrays.Places(radar.Frequencies, frequency), page =>
                radar.Enter(look, page, _device, scatterer)
            );
        }
    }

    private void Keep(int index, Archive archive)
    {
        double frequency = _model.Frequencies[index];
        archive.Fixed(_model.Sampled.Count);
        _currents[frequency] = archive.Array(_currents.GetValueOrDefault(frequency));
        _drive?.Keep(frequency, archive);
        foreach (var radar in _radars)
        {
            foreach (int page in Arrays.Places(radar.Frequencies, frequency))
            {
                for (int look = 0; look < radar.Looks; look++)
                {
                    radar.Keep(look, page, archive);
                }
            }
        }
    }
}
