namespace GpuCem.Solvers.Cylinders;

/// <summary>
/// The near fields of a cross-section, for the monitors. Its far fields are echo widths, which the run makes.
/// </summary>
/// <param name="job">With only the monitors of near fields.</param>
internal sealed class CylinderSampling(Job job, CylinderModel model) : FieldSampling(job, CylinderMethod.Offers)
{
    public override Quadrature Quadrature =>
        field ??= new OpenQuadrature(
            Job,
            model.Frequencies[^1],
            point =>
                model.Nest.Layers.Min(layer => Math.Abs(layer.Contour.Nearest(model.Nest.Plane.Place(point)).Height)),
            point =>
                RegionAt(point) is var region && model.Nest.IsMetal(region)
                    ? Material.Vacuum
                    : model.Nest.MaterialOf(region)
        );

    public override Phasors<Func<int, FieldPair>> Points(
        Observer monitor,
        IReadOnlyList<Vec3> points,
        double[] frequencies
    )
    {
        Job.Findings.WarnIf(
            points.All(point => model.Nest.IsMetal(RegionAt(point))),
            monitor.Origin,
            $"Monitor '{monitor.Name}' lies inside metal, where there is no field. Move it outside."
        );
        Complex[] Sample(LitSection lit)
        {
            var (places, fields) = (
                points.Select(model.Nest.Plane.Place).ToList(),
                new Dictionary<Complex, FieldPair>()
            );
            var distinct = points.Index().DistinctBy(point => places[point.Index]).ToList();
            var values = new FieldPair[distinct.Count];
            Parallel.For(0, distinct.Count, Job.Parallelism, i =>
                values[i] = lit.At(distinct[i].Item, monitor.LeavesOutWave)
            );
            distinct.Zip(values).ToList().ForEach(each => fields[places[each.First.Index]] = each.Second);
            return FieldPage.Of([.. places.Select(place => fields[place])]);
        }

        var pages = Page<LitSection>(FieldPage.Bytes(points.Count, frequencies.Length, Job), frequencies, Sample);
        return (solution, f) => FieldPage.Fields(pages(solution, f));
    }

    public override Phasors<Radiator> Radiator(Observer monitor, double[] frequencies) =>
        throw new NotSupportedException();

    public override Phasors<double> Absorbed(Observer monitor, double[] frequencies) =>
        throw new NotSupportedException();

    protected override Phasors<double>? DipolePower(Observer monitor, double[] frequencies) => null;

    private int RegionAt(Vec3 point) => model.Nest.RegionAt(model.Nest.Plane.Place(point));
}

/// <summary>
/// The response to all the sources at one frequency, as a sum over their waves in both polarisations.
/// </summary>
internal sealed class LitSection(List<IncidentField> waves)
{
    public List<IncidentField> Waves => waves;

    public List<(Complex Share, AxialField Axial, SectionField Field)> Parts { get; } = [];

    public FieldPair At(Vec3 point, bool leavesOutWaves)
    {
        var total = Parts.Aggregate(default(FieldPair), (sum, part) =>
            part.Field.At(point) is var own ? sum + new FieldPair(part.Share * own.E, part.Share * own.H) : sum
        );
        return leavesOutWaves ? waves.Aggregate(total, (rest, wave) => rest - wave.At(point)) : total;
    }
}
