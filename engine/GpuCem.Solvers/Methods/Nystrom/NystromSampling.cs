namespace GpuCem.Solvers.Nystrom;

/// <summary>All that makes the fields at one frequency: the currents and the sources.</summary>
internal sealed record NystromField(
    NystromSolution Solution,
    double Frequency,
    Complex[] Currents,
    IReadOnlyList<IncidentField> Sources
);

/// <summary>The currents that a problem's sources excite, at all its frequencies.</summary>
internal sealed class NystromSolution(
    NystromModel model,
    OperatorFill fill,
    Dictionary<double, Complex[]> currents,
    Excitation excitation,
    Device device
) : PhasorSolution<NystromField>(excitation, device)
{
    public OperatorFill Fill => fill;

    public override PortWave Port(int port, double frequency) => throw new NotSupportedException();

    public List<IncidentField> Sources(double frequency) =>
        IncidentField.Of(model.Job.Problem, model.Job.Band, [Material.Vacuum], _ => 0, frequency);

    public NystromField Field(double frequency) => new(this, frequency, currents[frequency], Sources(frequency));
}

/// <summary>
/// The fields of currents on curved cells. Near ones are further rows of the matrix, corrected like its own.
/// </summary>
internal sealed class NystromSampling(NystromModel model) : FieldSampling(model.Job, NystromMethod.Offers)
{
    public const int StripRows = 6 * 64;

    public override Quadrature Quadrature =>
        field ??= new OpenQuadrature(Job, model.Frequencies[^1], model.Surface.Distance, _ => Material.Vacuum);

    public override Phasors<Func<int, FieldPair>> Points(
        Observer monitor,
        IReadOnlyList<Vec3> points,
        double[] frequencies
    )
    {
        var places = new Lazy<Vec3[]>(() => model.Surface.Listening(monitor, points, Job.Findings));
        Complex[] Sample(NystromField field)
        {
            var sources = field.Sources.Where(source => !(source.Source is PlaneWave && monitor.LeavesOutWave));
            return FieldPage.Of(Fields(field with { Sources = [.. sources] }, places.Value));
        }

        var pages = Page<NystromField>(FieldPage.Bytes(points.Count, frequencies.Length, Job), frequencies, Sample);
        return (solution, f) => FieldPage.Fields(pages(solution, f));
    }

    public override Phasors<Radiator> Radiator(Observer monitor, double[] frequencies) =>
        (solution, f) =>
        {
            var field = ((NystromSolution)solution).Field(frequencies[f]);
            var dipoles = field.Sources.Select(source => source.Element).OfType<CurrentElement>();
            return new([.. model.Radiating(field.Currents), .. dipoles]);
        };

    public override Phasors<double> Absorbed(Observer monitor, double[] frequencies) => (_, _) => 0;

    protected override Phasors<double> DipolePower(Observer monitor, double[] frequencies) =>
        (solution, f) =>
        {
            var field = ((NystromSolution)solution).Field(frequencies[f]);
            Vec3[] places = [.. field.Sources.Select(source => source.Element!.Value.At)];
            FieldPair Direct(Vec3 at) => field.Sources.Aggregate(default(FieldPair), (sum, each) => sum + each.At(at));
            var scattered = Fields(field with { Sources = [] }, [.. places.Select(model.Surface.Frame.Inward)]);
            return IncidentField.DipolePower(field.Sources, [.. scattered.Zip(places, (own, at) => own + Direct(at))]);
        };

    /// <param name="points">In the surface's frame.</param>
    private FieldPair[] Fields(NystromField field, Vec3[] points)
    {
        var (device, size) = (field.Solution.Device, model.Sampled.Count);
        using var scope = device.Scope();
        var strip = new DenseMatrix(device, Math.Min(StripRows, 6 * points.Length), size);
        var (currents, product) = (new DenseMatrix(device, 1, size), new DenseMatrix(device, 1, StripRows));
        currents.Write((_, i) => field.Currents[i]);
        List<FieldPair> fields = [];
        foreach (var some in points.Chunk(StripRows / 6))
        {
            Row[] rows =
            [
                .. from point in some
                from part in Enumerable.Range(0, 6)
                let minus = -Vec3.Unit(part % 3)
                select part < 3 ? new Row(point, minus, default) : new Row(point, default, minus),
            ];
            field.Solution.Fill.Fill(strip, rows, model.Wavenumber(field.Frequency));
            VectorProduct.Multiply(strip.RowRange(0, rows.Length), currents, product);
            var values = product.ReadRow();
            ComplexVec3 Vector(int first) => ComplexVec3.Of(axis => values[first + axis]);
            fields.AddRange(
                some.Select(
                    (point, i) => new FieldPair(Vector(6 * i), Vector(6 * i + 3)) + model.Incident(field.Sources, point)
                )
            );
        }

        return [.. fields];
    }
}
