using GpuCem.Kernels.Rings;

namespace GpuCem.Solvers.Bor;

/// <summary>A meshed body of revolution, and its cost.</summary>
internal sealed class BorPlan : IPlan
{
    /// <summary>Two panels that need more points than this are too close to be told apart.</summary>
    private const int MostPointsOfPair = 300_000;

    /// <summary>The host's tables for an unknown, with a block of a radar's sides, and the compiled code.</summary>
    private const double BytesPerUnknown = 20_000,
        CodeBytes = 40e6;

    private const double SecondsOfNode = 3e-9;

    private readonly BorModel _model;
    private readonly MonitorSet _monitors;

    public BorPlan(Job job)
    {
        _model = new(job);
        BorRules.CheckMesh(_model);
        int size = _model.Unknowns;
        double reals = DenseMatrix.Length(size, size) + MatrixProduct.Length(size) + ModeFill.MomentsLength(_model);
        job.RequireMemory(reals * job.RealSize);
        double points = _model.Regions.Select((_, region) => Points(region)).Sum();
        reals += RingKernel.PointFields * points + 3.0 * RingKernel.ValueFields * RingTables.BatchPoints;
        _monitors = new(new BorSampling(_model));
        int modes = Modes(_model.Frequencies[^1]).Count();
        double nodes = 50 + 2 * Math.PI * _model.Frequencies[^1] / Physics.C0 * _model.Widest;
        Effort = new(_model.Frequencies.Length * modes * (Effort.OfDense(size) + points * nodes * SecondsOfNode));
        Summary = job.NewSummary("bor") with
        {
            Unknowns = size,
            Cells = _model.Panels.Length,
            EstimatedMemoryBytes =
                Job.ProcessBytes
                + (long)(CodeBytes + reals * job.RealSize + size * BytesPerUnknown + _monitors.Fields.Bytes),
            Details = new Dictionary<string, object>
            {
                ["order"] = _model.Order,
                ["fourier_modes"] = modes,
                ["frequencies"] = _model.Frequencies.Length,
            },
        };
    }

    public RunSummary Summary { get; }

    public Effort Effort { get; }

    public IReadOnlyList<MeshPicture> Pictures() => [BorPictures.Profile(_model)];

    public MeshSketch? Sketch() => BorPictures.Sketch(_model);

    public Results Solve(Device device) => new BorRun(_model, _monitors, device).Solve(Summary);

    /// <summary>The modes from 0 up whose matrices are factored at a frequency.</summary>
    private IEnumerable<int> Modes(double frequency)
    {
        var problem = _model.Job.Problem;
        double sine = Radar
            .All(_model.Job)
            .SelectMany(radar => ModalEchoes.Angles(_model, radar))
            .Select(polar => Math.Abs(Math.Sin(polar)))
            .Append(-1)
            .Max();
        return problem
            .Sources.SelectMany(source => ModalSources.Modes(source, _model, frequency))
            .Union(problem.Ports.Count > 0 ? [0] : [])
            .Union(
                sine < 0 ? [] : ModalSources.ModesOfWave(2 * Math.PI * frequency / Physics.C0 * _model.Widest, sine)
            );
    }

    /// <summary>The pairs of rings in a region.</summary>
    /// <exception cref="BadInputException">Two of its panels lie on top of each other.</exception>
    private double Points(int region)
    {
        var (own, rule, total) = (_model.Basis.PanelsOf[region], _model.RuleOf(region), 0.0);
        foreach (var (test, source) in own.SelectMany((test, i) => own.Take(i + 1).Select(source => (test, source))))
        {
            _model.Job.Options.Cancellation.ThrowIfCancellationRequested();
            int count = 0;
            rule.Over(test, source, (_, _, _) => count += count < MostPointsOfPair ? 1 : throw TooClose(test));
            total += count;
        }

        return total;
    }

    private BadInputException TooClose(int panel)
    {
        var body = _model.Drawing.Layers[_model.Panels[panel].Border.Layer].Body;
        return new(
            body.Origin,
            $"Near {Si.Point(_model.Axis.Point(_model.Panels[panel].Middle, 0))}, a face of '{body.Name}' runs too close "
                + "to another for the method bor. Let the two objects overlap, thicken the layer, or use smaller cells."
        );
    }
}
