namespace GpuCem.Solvers.Bor;

/// <summary>The fields of a body of revolution, for the monitors.</summary>
internal sealed class BorSampling(BorModel model) : FieldSampling(model.Job, BorMethod.Offers)
{
    /// <summary>A point on a surface is moved off it by this share of the model's size.</summary>
    private const double Lift = 1e-6;

    public override Quadrature Quadrature =>
        field ??= new OpenQuadrature(
            Job,
            model.Frequencies[^1],
            point => model.Nearest(model.Axis.Place(point)).Distance,
            point => model.Regions[Math.Max(0, model.Drawing.RegionAt(model.Axis.Place(point)))]
        );

    /// <summary>The fields that an excitation starts from at a frequency.</summary>
    public static BorField Start(BorTuning tuning, Excitation excitation)
    {
        var model = tuning.Model;
        int RegionAt(Vec3 point) => model.Drawing.RegionAt(model.Axis.Place(point));
        var sources = excitation.Port is null
            ? IncidentField.Of(model.Job.Problem, model.Job.Band, model.Regions, RegionAt, tuning.Frequency)
            : [];
        return new(tuning, sources, excitation.Port);
    }

    public override Phasors<Func<int, FieldPair>> Points(
        Observer monitor,
        IReadOnlyList<Vec3> points,
        double[] frequencies
    )
    {
        var located = new Lazy<(Vec3 At, int Region)[]>(() => Located(monitor, points));
        Complex[] Sample(BorField field)
        {
            var (near, places, fields) = (new BorNearField(field), located.Value, new FieldPair[points.Count]);
            var waves = field.Sources.FindAll(source => source.Source is PlaneWave && monitor.LeavesOutWave);
            Parallel.For(0, points.Count, Job.Parallelism, i =>
                fields[i] = waves.Aggregate(near.At(places[i].At, places[i].Region), (total, wave) =>
                    total - wave.At(places[i].At)
                )
            );
            return FieldPage.Of(fields);
        }

        var pages = Page<BorField>(FieldPage.Bytes(points.Count, frequencies.Length, Job), frequencies, Sample);
        return (solution, f) => FieldPage.Fields(pages(solution, f));
    }

    public override Phasors<Radiator> Radiator(Observer monitor, double[] frequencies)
    {
        const double BytesOfElement = 500;
        double highest = frequencies.Max();
        int modes = Job
            .Problem.Sources.SelectMany(source => ModalSources.Modes(source, model, highest))
            .Append(0)
            .Max();
        double pieces = 2 * Math.PI * highest / Physics.C0 * model.Widest + modes + 16;
        double bytes =
            16.0 * model.Unknowns * (2 * modes + 1) * (frequencies.Length * RunCost.Excitations(Job.Problem) + 4)
            + BytesOfElement * pieces * model.Basis.PanelsOf[0].Sum(panel => model.Points[panel].Length);
        var pages = Page<BorField>(bytes, frequencies, field => field.Page());
        return (solution, f) =>
            new([.. Start(new(model, frequencies[f]), solution.Excitation).Restore(pages(solution, f)).Radiating()]);
    }

    public override Phasors<double> Absorbed(Observer monitor, double[] frequencies) =>
        Powers(frequencies, BorLosses.Total);

    protected override Phasors<double>? DipolePower(Observer monitor, double[] frequencies) =>
        HasDipoleInLoss(monitor) ? null : Powers(frequencies, field =>
            {
                var near = new BorNearField(field);
                return IncidentField.DipolePower(
                    field.Sources,
                    field.Sources.ConvertAll(dipole => near.At(((Dipole)dipole.Source).At, dipole.Region))
                );
            });

    private Phasors<double> Powers(double[] frequencies, Func<BorField, double> power)
    {
        var pages = Page<BorField>(0, frequencies, field => [power(field)]);
        return (solution, f) => pages(solution, f)[0].Real;
    }

    private (Vec3 At, int Region)[] Located(Observer monitor, IReadOnlyList<Vec3> points)
    {
        (Vec3 At, int Region) Locate(Vec3 point)
        {
            var place = model.Axis.Place(point);
            var (panel, xi, distance) = model.Nearest(place);
            if (distance < Lift * model.Size)
            {
                var (border, tangent) = (panel.Border, panel.Local(xi).Tangent);
                double leftwards = border.Left == border.Regions.Min() ? Lift : -Lift;
                place = panel.At(xi) + new Complex(0, leftwards * model.Size) * tangent / tangent.Magnitude;
                point = model.Axis.Point(place, model.Axis.Azimuth(point - model.Axis.Origin));
            }

            return (point, model.Drawing.RegionAt(model.Axis.Place(point)));
        }

        (Vec3 At, int Region)[] located = [.. points.Select(Locate)];
        Job.Findings.WarnIf(
            !located.Select(each => each.At).SequenceEqual(points),
            monitor.Origin,
            $"Monitor '{monitor.Name}' has points on a surface, where the field jumps. They are taken just off it."
        );
        Job.Findings.WarnIf(
            located.All(each => each.Region == Drawing.InMetal),
            monitor.Origin,
            $"Monitor '{monitor.Name}' lies inside metal, where there is no field. Move it outside."
        );
        return located;
    }
}
