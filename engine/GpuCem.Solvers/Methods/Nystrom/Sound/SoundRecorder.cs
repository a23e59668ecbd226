namespace GpuCem.Solvers.Nystrom;

/// <summary>One monitor of a scalar field: what each frequency leaves with it, and its result.</summary>
internal sealed class SoundRecorder
{
    private readonly SoundModel _model;
    private readonly SoundMonitor _monitor;
    private readonly double[] _own;
    private readonly PulseSynthesis? _pulse;
    private readonly GhostControl? _control;
    private readonly Vec3[] _directions;
    private readonly Vec3[] _points;
    private readonly bool[] _isInside;

    /// <summary>The points as the ghost sees them, moved back with it onto the bodies.</summary>
    private readonly Vec3[] _ghostPoints;
    private readonly bool[] _isInGhost;
    private readonly Dictionary<double, Page> _pages = [];

    public SoundRecorder(SoundModel model, SoundMonitor monitor)
    {
        var (surface, job) = (model.Surface, model.Job);
        (_model, _monitor, _own) = (model, monitor, monitor.FrequenciesIn(job.Band));
        _pulse = monitor.Times.Count > 0 ? new(model, monitor) : null;
        _control = monitor.Ghost is null ? null : new(model, monitor);
        _directions = [.. FarFieldPattern.Frames(monitor.Theta, monitor.Phi).Select(frame => frame.Radial)];
        _points = surface.Listening(monitor, monitor.Points, job.Findings);
        _ghostPoints = monitor.Ghost?.Shift is { } shift
            ? surface.Listening(monitor, monitor.Points.Select(point => point - shift), new())
            : [];
        (_isInside, _isInGhost) = (
            Array.ConvertAll(_points, surface.Holds),
            Array.ConvertAll(_ghostPoints, surface.Holds)
        );
        Frequencies = [.. _own, .. _pulse?.Frequencies ?? []];
    }

    public HashSet<double> Frequencies { get; }

    public bool HasControl => _control is not null;

    /// <summary>Its pages, and the matrices that read the sphere with the Krylov vectors of the control.</summary>
    public double Bytes
    {
        get
        {
            double sphere = _control?.Points(_model.Wavenumber(Frequencies.Max())) ?? 0;
            double steps = Math.Min(sphere, ControlSpace.MostSteps);
            double pages =
                3.0 * (Frequencies.Count * (double)_points.Length + _own.Length * (double)_directions.Length);
            return 16 * (2 * pages + 2 * (sphere + steps) * _model.Sampled.Count + 2 * steps * sphere);
        }
    }

    public void Record(SoundSystem system, double frequency)
    {
        Vec3[] directions = _own.Contains(frequency) ? _directions : [];
        Complex[] Sample(Complex[] density) =>
            [.. Near(system, density, _points, _isInside), .. _model.FarField(density, system.Wavenumber, directions)];
        var passive = Sample(system.Passive);
        if (_control is null)
        {
            _pages[frequency] = new(passive, [], [], [], []);
            return;
        }

        var target = new Complex[passive.Length];
        if (_control.Shift is { } shift)
        {
            var near = Near(system, system.Passive, _ghostPoints, _isInGhost);
            var far = directions.Zip(passive[_points.Length..], (towards, field) =>
                Complex.FromPolarCoordinates(1, system.Wavenumber * towards.Dot(shift)) * field
            );
            target = [.. near.Concat(far).Select(field => _control.Delay(system.Wavenumber) * field)];
        }

        var best = _control.Solve(system);
        _pages[frequency] = new(
            Sample(best.Density),
            passive,
            target,
            [best.PassiveMismatch, .. best.Mismatch, .. best.Effort],
            directions.Length > 0 ? best.Control : []
        );
    }

    public void Keep(double frequency, Archive archive)
    {
        var page = _pages.GetValueOrDefault(frequency);
        _pages[frequency] = new(
            archive.Array(page?.Scattered),
            archive.Array(page?.Passive),
            archive.Array(page?.Target),
            archive.Array(page?.Figures),
            archive.Array(page?.Control)
        );
    }

    public SoundResult Result()
    {
        double[] costs = [.. _monitor.Ghost?.Costs ?? []];
        double[,] ByCost(int first) =>
            Arrays.Of(_own.Length, costs.Length, (f, i) => _pages[_own[f]].Figures[first + i]);
        return new(
            _monitor.Name,
            _own,
            [.. _monitor.Theta],
            [.. _monitor.Phi],
            [.. _monitor.Times],
            Field(page => page.Scattered)
        )
        {
            Ghost = _control is null
                ? null
                : new(
                    costs,
                    Field(page => page.Passive),
                    Field(page => page.Target),
                    Array.ConvertAll(_own, frequency => _pages[frequency].Figures[0]),
                    ByCost(1),
                    ByCost(1 + costs.Length)
                ),
        };
    }

    /// <summary>The surface source ℓψ/c at the lowest cost, at each of the monitor's own frequencies.</summary>
    public IEnumerable<Snapshot> Controls()
    {
        int parts = _model.Sampled.Bases[0].Order;
        foreach (var (index, frequency) in HasControl ? _own.Distinct().Order().Index() : [])
        {
            Complex[] values = [.. _model.Sampled.OnGrid(_pages[frequency].Control, parts).Select(each => each.First)];
            var fields = CellViews
                .Parts("control", "", values, frequency)
                .Select(part => part with { IsScalar = true });
            yield return new(_monitor.Name, index, frequency, CellViews.Facets(_model.Surface, parts), [.. fields]);
        }
    }

    /// <summary>Inside a body the scattered field cancels the incident one.</summary>
    private IEnumerable<Complex> Near(SoundSystem system, Complex[] density, Vec3[] points, bool[] isInside) =>
        system
            .Read(points.Select(point => SoundSystem.Reading(point)), density)
            .Select((field, i) => isInside[i] ? -_model.Incident(system.Wavenumber, points[i]) : field);

    private SoundField Field(Func<Page, Complex[]> values)
    {
        var (points, columns) = (_points.Length, _monitor.Phi.Count);
        Complex At(double frequency, int place) => values(_pages[frequency])[place];
        return new(
            Arrays.Of(_own.Length, _monitor.Theta.Count, columns, (f, i, j) => At(_own[f], points + i * columns + j)),
            Arrays.Of(_own.Length, points, (f, point) => At(_own[f], point)),
            _pulse?.Signals(points, At) ?? new double[0, 0]
        );
    }

    /// <summary>Each field is at the points, and then, for the monitor's own frequencies, in the directions.</summary>
    /// <param name="Figures">The passive mismatch, then each cost's mismatch, and then each one's control.</param>
    private sealed record Page(
        Complex[] Scattered,
        Complex[] Passive,
        Complex[] Target,
        double[] Figures,
        Complex[] Control
    );
}
