namespace GpuCem.Solvers;

/// <summary>
/// The fields that surface currents radiate. Far fields and powers are worked out at the end, from currents that the
/// run keeps.
/// </summary>
internal class SurfaceSampling(SurfaceModel model, Sampled offers) : FieldSampling(model.Job, offers)
{
    /// <summary>The frequencies at which the currents are needed after the run.</summary>
    public HashSet<double> KeptFrequencies { get; } = [];

    public override Quadrature Quadrature =>
        field ??= new OpenQuadrature(Job, model.Frequencies[^1], model.Mesh.Distances(), MaterialAt);

    public override Phasors<Func<int, FieldPair>> Points(
        Observer monitor,
        IReadOnlyList<Vec3> points,
        double[] frequencies
    )
    {
        var near = new Lazy<NearField>(() => Located(monitor, points));
        Complex[] Sample(SurfaceField field)
        {
            var totals = Fields(near.Value, field);
            foreach (var wave in field.Sources.Where(source => source.Source is PlaneWave && monitor.LeavesOutWave))
            {
                totals = [.. totals.Select((total, point) => total - wave.At(points[point]))];
            }

            return FieldPage.Of(totals);
        }

        // E and H are stored apart, once for each time that their frequency is listed.
        Complex[] Keep(Archive archive, double frequency, Complex[]? page)
        {
            page ??= new Complex[6 * points.Count];
            for (int half = 0; half < 2 * Arrays.Places(frequencies, frequency).Length; half++)
            {
                archive.Values(page.AsSpan(half % 2 * page.Length / 2, page.Length / 2));
            }

            return page;
        }

        var pages = Page<SurfaceField>(
            FieldPage.Bytes(points.Count, frequencies.Length, Job),
            frequencies,
            Sample,
            Keep
        );
        return (solution, f) => FieldPage.Fields(pages(solution, f));
    }

    /// <summary>An element with no current keeps the list from being empty when metal shields everything.</summary>
    public override Phasors<Radiator> Radiator(Observer monitor, double[] frequencies) =>
        FromCurrents(frequencies, (_, field) =>
        {
            var dipoles = field
                .Sources.Where(source => source.Region == 0)
                .Select(source => source.Element)
                .OfType<CurrentElement>();
            return new Radiator([.. field.Currents.Radiating().Concat(dipoles).DefaultIfEmpty()]);
        });

    public override Phasors<double> Absorbed(Observer monitor, double[] frequencies)
    {
        Job.Findings.Require(
            SurfaceLosses.LossyFacets(model.Basis).Length <= SurfaceLosses.MostLossyFacets,
            monitor.Origin,
            $"Monitor '{monitor.Name}': a balance is limited to {SurfaceLosses.MostLossyFacets} triangles on "
                + "lossy dielectrics. Use a flux box round them."
        );
        return FromCurrents(frequencies, (solution, field) => SurfaceLosses.Total(model, solution, field));
    }

    /// <summary>Each dipole's own radiation in its medium, and its work against the field of all else.</summary>
    protected override Phasors<double>? DipolePower(Observer monitor, double[] frequencies) =>
        HasDipoleInLoss(monitor) ? null : FromCurrents(frequencies, (_, field) =>
            {
                var places = field.Sources.Select(source => source.Element!.Value.At);
                return IncidentField.DipolePower(field.Sources, Fields(new(model.Basis, places), field));
            });

    private Material MaterialAt(Vec3 point) => model.Mesh.Regions[Math.Max(0, model.Mesh.RegionAt(point))];

    private FieldPair[] Fields(NearField near, SurfaceField field) =>
        near.Fields(
            field.Device,
            field.Currents,
            model.Equations.Media(field.Frequency),
            field.Sources,
            Job.Parallelism
        );

    private Phasors<T> FromCurrents<T>(double[] frequencies, Func<SurfaceSolution, SurfaceField, T> value)
    {
        KeptFrequencies.UnionWith(frequencies);
        return (solution, f) => value((SurfaceSolution)solution, ((SurfaceSolution)solution).Field(frequencies[f]));
    }

    private NearField Located(Observer monitor, IReadOnlyList<Vec3> points)
    {
        var near = new NearField(model.Basis, points);
        Job.Findings.WarnIf(
            near.TouchesSurface,
            monitor.Origin,
            $"Monitor '{monitor.Name}' has points on a surface, where the field jumps. "
                + "They are taken just off it, and show the facets of the mesh."
        );
        Job.Findings.WarnIf(
            !near.TouchesSurface && near.Regions.All(region => region == SurfaceMesh.InMetal),
            monitor.Origin,
            $"Monitor '{monitor.Name}' lies inside metal, where there is no field. Move it outside."
        );
        return near;
    }
}
