namespace GpuCem.Solvers.Fdtd;

/// <summary>A problem's structure on a Yee grid, with its time step. Every excitation runs on the same one.</summary>
internal sealed class FdtdModel
{
    private readonly Dictionary<Waveform, SourceSpectrum> _spectra = [];
    private readonly List<SceneBody> _scene;

    public FdtdModel(Job job, GridLayout layout, SceneBuilder scene)
    {
        (Job, Grid, Domain, _scene) = (job, layout.Grid, layout.Domain, scene.Bodies);
        var builder = new MediumBuilder(job, Grid, layout.Library, scene);
        Map = builder.Map;
        TimeStep = builder.Finish([], layout.WantedStep, layout.StabilityLimit);
        Map.Compact();
        Rule = new(layout.Library, TimeStep);
        Cpml = new(Map, job.Band, TimeStep);
        Coefficients = [.. Enumerable.Range(0, 2).AsParallel().AsOrdered().Select(field => new CoefficientTables(Map, Rule, field))];
    }

    public Job Job { get; }

    public YeeGrid Grid { get; }

    /// <summary>The whole domain, on both sides of any mirror.</summary>
    public Box Domain { get; }

    public MediumMap Map { get; }

    public double TimeStep { get; }

    public UpdateRule Rule { get; }

    public Cpml Cpml { get; }

    /// <summary>For E, then for H.</summary>
    public CoefficientTables[] Coefficients { get; }

    public SourceSpectrum Spectrum(Waveform waveform) => _spectra.TryGetValue(waveform, out var known) ? known : _spectra[waveform] = new(waveform);

    /// <summary>The object at a point of the whole domain.</summary>
    public Body? BodyAt(Vec3 point) => new LinePainter().OwnerAt(_scene, point, Grid.Skin)?.Body;

    /// <summary>The name of the metal that a point is inside of, and not just on.</summary>
    public string? MetalAt(Vec3 point) =>
        new Box(point, point).Grown(4 * Grid.Skin).Corners().All(corner => BodyAt(corner)?.Material.IsConductor(Job.Band) == true) ? BodyAt(point)?.Name : null;
}
