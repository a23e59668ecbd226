namespace GpuCem.Solvers.Cylinders;

/// <summary>Solves a cross-section at each frequency, in each polarisation that a wave or a radar excites.</summary>
internal sealed class CylinderRun
{
    private const int WavesAtOnce = 256;

    /// <summary>A polarisation with a smaller share of a wave is not solved.</summary>
    private const double Negligible = 1e-13;

    private readonly CylinderModel _model;
    private readonly MonitorSet _monitors;
    private readonly Device _device;
    private readonly List<Pages> _solutions;
    private readonly List<(Observer Monitor, EchoWidthResult Result)> _widths;

    public CylinderRun(CylinderModel model, MonitorSet monitors, Device device)
    {
        (_model, _monitors, _device) = (model, monitors, device);
        _solutions = Excitation.All(Job.Problem, Job.Band).ConvertAll(each => new Pages(each, device));
        _solutions.ForEach(monitors.Fields.Attach);
        _widths = [.. Job.Problem.Monitors.Where(EchoWidths.IsFar).Select(each => (each, EchoWidths.Empty(Job, each)))];
    }

    private Job Job => _model.Job;

    private SectionPlane Plane => _model.Nest.Plane;

    public Results Solve(RunSummary summary)
    {
        double[] frequencies = _model.Frequencies;
        Job.Solving.Start();
        new PointSweep(Job, "cylinder").Run(
            frequencies.Length,
            point =>
                Solve(frequencies[point], share =>
                    Job.Report($"{_model.Unknowns} unknowns", (point + share) / frequencies.Length)
                ),
            (point, archive) => Keep(frequencies[point], archive)
        );
        List<Result> items =
        [
            .. _widths.Select(each => each.Result),
            .. _solutions.SelectMany(each => _monitors.Results(each)),
        ];
        Job.Solving.Stop();
        return new(summary, items);
    }

    /// <summary>The direction of E in a wave that travels some way with a unit E or η₀H along the axis.</summary>
    private Vec3 FieldOf(AxialField axial, Vec3 travel) =>
        axial == AxialField.Electric ? Plane.Axis : Plane.Axis.Cross(travel);

    private void Solve(double frequency, Action<double> onProgress)
    {
        var lit = new LitSection(IncidentField.Of(Job.Problem, Job.Band, [Material.Vacuum], _ => 0, frequency));
        foreach (var axial in Enum.GetValues<AxialField>())
        {
            using var scope = _device.Scope();
            var system = new Lazy<LayerSystem>(() =>
                new(_device, _model, frequency, axial, share => onProgress(((int)axial + share) / 2))
            );
            SectionField[] Fields(IEnumerable<Vec3> froms)
            {
                var ways = froms.Select(Plane.Place).ToList();
                return
                [
                    .. ways.Zip(system.Value.Solve(ways), (way, values) =>
                        new SectionField(_model, frequency, axial, way, values)
                    ),
                ];
            }

            foreach (var wave in lit.Waves)
            {
                var travel = ((PlaneWave)wave.Source).Direction.Normalized();
                var share = wave.At(default).E.Dot(FieldOf(axial, travel));
                lit.Parts.AddRange(
                    share.Magnitude > Negligible * wave.Strength.Magnitude ? [(share, axial, Fields([-travel])[0])] : []
                );
            }

            foreach (var looks in Looks(frequency, isRadar: true).Chunk(WavesAtOnce))
            {
                looks
                    .Zip(Fields(looks.Select(look => look.Frame.Radial)))
                    .ToList()
                    .ForEach(each => AddEcho(each.First, axial, each.Second));
            }
        }

        foreach (var look in Looks(frequency, isRadar: false))
        {
            foreach (var (share, axial, field) in lit.Parts)
            {
                var (far, along) = (
                    share * field.Far(Plane.Place(look.Frame.Radial)),
                    FieldOf(axial, look.Frame.Radial)
                );
                look.Add(far * along.Dot(look.Frame.Theta), far * along.Dot(look.Frame.Phi));
            }
        }

        _solutions.ForEach(solution => solution.Record(frequency, lit));
    }

    private void AddEcho(Look look, AxialField axial, SectionField field)
    {
        var (towards, theta, phi) = look.Frame;
        double Share(Vec3 channel) => channel.Dot(FieldOf(axial, -towards)) * channel.Dot(FieldOf(axial, towards));
        var echo = field.Far(Plane.Place(towards));
        look.Add(Share(theta) * echo, Share(phi) * echo);
    }

    private IEnumerable<Look> Looks(double frequency, bool isRadar) =>
        from each in _widths
        where each.Monitor is MonostaticMonitor == isRadar
        from page in Arrays.Places(each.Result.Frequency, frequency)
        from row in Enumerable.Range(0, each.Result.Theta.Length)
        from column in Enumerable.Range(0, each.Result.Phi.Length)
        select new Look(each.Result, page, row, column);

    private void Keep(double frequency, Archive archive)
    {
        _solutions.ForEach(solution => solution.Keep(frequency, archive));
        foreach (
            var (result, page, row, column) in Looks(frequency, isRadar: true).Concat(Looks(frequency, isRadar: false))
        )
        {
            archive.Value(ref result.ETheta[page, row, column]);
            archive.Value(ref result.EPhi[page, row, column]);
        }
    }

    /// <summary>One entry of a monitor's tables.</summary>
    private sealed record Look(EchoWidthResult Result, int Page, int Row, int Column)
    {
        public (Vec3 Radial, Vec3 Theta, Vec3 Phi) Frame => Vec3.Spherical(Result.Theta[Row], Result.Phi[Column]);

        public void Add(Complex theta, Complex phi)
        {
            Result.ETheta[Page, Row, Column] += theta;
            Result.EPhi[Page, Row, Column] += phi;
        }
    }

    private sealed class Pages(Excitation excitation, Device device) : PhasorSolution<LitSection>(excitation, device)
    {
        public override PortWave Port(int port, double frequency) => throw new NotSupportedException();
    }
}
