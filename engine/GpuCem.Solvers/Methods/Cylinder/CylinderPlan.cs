namespace GpuCem.Solvers.Cylinders;

/// <summary>A cross-section with its nodes, and its cost.</summary>
internal sealed class CylinderPlan : IPlan
{
    /// <summary>The host's tables for a node, with a block of a radar's waves, and the compiled code.</summary>
    private const double BytesPerNode = 50_000,
        CodeBytes = 30e6;

    /// <summary>The products of a polarisation cost as much as this many factorings.</summary>
    private const double Factorings = 19;

    private readonly CylinderModel _model;
    private readonly MonitorSet _monitors;

    public CylinderPlan(Job job)
    {
        _model = new(job);
        var near = job.Problem with
        {
            Monitors = [.. job.Problem.Monitors.Where(monitor => !EchoWidths.IsFar(monitor))],
        };
        _monitors = new(new CylinderSampling(job with { Problem = near }, _model));
        int size = _model.Unknowns;
        long reals = LayerSystem.Matrices * DenseMatrix.Length(size, size) + MatrixProduct.Length(size);
        Summary = job.NewSummary("cylinder") with
        {
            Unknowns = size,
            EstimatedMemoryBytes =
                Job.ProcessBytes
                + reals * job.RealSize
                + (long)(CodeBytes + size * BytesPerNode + _monitors.Fields.Bytes),
            Details = new Dictionary<string, object>
            {
                ["contours"] = _model.Nest.Layers.Count,
                ["frequencies"] = _model.Frequencies.Length,
            },
        };
    }

    public RunSummary Summary { get; }

    public Effort Effort => new(2 * Factorings * _model.Frequencies.Length * Effort.OfDense(_model.Unknowns));

    public IReadOnlyList<MeshPicture> Pictures()
    {
        // The axes of the model are kept where the plane has them.
        var (plane, aligned) = (_model.Nest.Plane.Frame, _model.Nest.Plane.Axis.AlignedAxis());
        int[] shown = [.. Enumerable.Range(0, 3).Where(axis => axis != aligned)];
        var (across, up) = aligned < 0 ? (plane.X, plane.Y) : (Vec3.Unit(shown[0]), Vec3.Unit(shown[1]));
        PictureOutline Outline(params IEnumerable<Complex> places) =>
            new(
                [.. places.Select(place => Point(place).Dot(across))],
                [.. places.Select(place => Point(place).Dot(up))]
            );
        var tick = _model.Size / 200;
        return
        [
            new(
                "section",
                "The cross-section, with a tick at each node",
                aligned < 0 ? "across" : Si.AxisName(shown[0]),
                aligned < 0 ? "up" : Si.AxisName(shown[1]),
                _model.Nest.Layers.ConvertAll(layer => new PictureRegion(
                    layer.Material.Name,
                    layer.IsMetal ? PictureRole.Metal : PictureRole.Medium,
                    [Outline(layer.Contour.Samples)]
                )),
                [
                    .. _model
                        .Nodes.SelectMany(own => own)
                        .Select(node => Outline(node.At - tick * node.Normal, node.At + tick * node.Normal)),
                ]
            ),
        ];
    }

    public MeshSketch? Sketch() =>
        new(FormattableString.Invariant($"{_model.Unknowns:N0} nodes"))
        {
            Joints =
            [
                .. _model.Nodes.SelectMany(own =>
                    own.SelectMany((node, i) => new[] { Point(node.At), Point(own[(i + 1) % own.Length].At) })
                ),
            ],
        };

    public Results Solve(Device device) => new CylinderRun(_model, _monitors, device).Solve(Summary);

    private Vec3 Point(Complex place) =>
        place.Real * _model.Nest.Plane.Frame.X + place.Imaginary * _model.Nest.Plane.Frame.Y;
}
