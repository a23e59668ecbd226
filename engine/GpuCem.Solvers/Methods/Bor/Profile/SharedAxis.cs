namespace GpuCem.Solvers.Bor;

/// <summary>The axis that a problem's objects and feeds share, or the best one if they share none.</summary>
internal sealed class SharedAxis
{
    /// <summary>The share of the model's size below which places are one.</summary>
    private const double Resolution = 1e-7;

    private readonly Problem _problem;

    /// <param name="problem">It has objects.</param>
    public SharedAxis(Problem problem)
    {
        _problem = problem;
        Size = problem.Objects.Select(body => body.Shape.Bounds()).Aggregate((a, b) => a.Union(b)).Size.Length;
        var (fewest, best) = (int.MaxValue, default(AxisFrame));
        foreach (var axis in Candidates())
        {
            int misfits = Misfits(axis).Take(fewest).Count();
            (fewest, best) = misfits < fewest ? (misfits, axis) : (fewest, best);
            if (fewest == 0)
            {
                break;
            }
        }

        Frame = best!;
    }

    public AxisFrame Frame { get; }

    /// <summary>The diagonal of the box round the objects.</summary>
    public double Size { get; }

    public double Tolerance => Resolution * Size;

    public Draughtsman DraughtsmanOf(AxisFrame axis) =>
        new(axis, Tolerance, _problem.Settings<BorSettings>().SmoothAngle);

    /// <summary>The parts that do not share an axis.</summary>
    public IEnumerable<Use> Misfits(AxisFrame axis)
    {
        var pen = DraughtsmanOf(axis);
        string named = $"the axis through {Si.Point(axis.Origin)} along {Vec3.Of(c => Math.Round(axis.Z[c], 6) + 0)}";
        var objects = Use.Of(_problem.Objects, body =>
            pen.Draw(body.Shape) is null ? $"a shape that is no body of revolution about {named}" : null
        );
        var gaps =
            from gap in Gap.Of(_problem)
            where !axis.RunsAlong(gap.Direction) || !pen.IsOnAxis(gap.Shape.Start + gap.Shape.Across / 2)
            select new Use(gap.Part.Origin, $"{gap.Name.ToLowerInvariant()}, which does not run along {named}");
        var dipoles = Use.Of(_problem.Sources.OfType<Dipole>(), dipole =>
            pen.IsOnAxis(dipole.At) ? null : $"a dipole off {named}"
        );
        return objects.Concat(gaps).Concat(dipoles);
    }

    private static IEnumerable<AxisFrame> AxesOf(Shape shape) =>
        shape switch
        {
            Cone cone => [new(cone.From, cone.To - cone.From)],
            Wire wire => [new(wire.From, wire.To - wire.From)],
            Polygon { Points.Count: >= RingedSurface.FewestSides } disk =>
            [
                new(Centre(disk.Points), disk.AreaVector()),
            ],
            TriangleMesh mesh => RingedSurface.Axes(mesh.Vertices),
            _ => [],
        };

    private static Vec3 Centre(IReadOnlyList<Vec3> points) =>
        points.Distinct().Aggregate((sum, point) => sum + point) / points.Distinct().Count();

    /// <summary>Concentric balls have every axis, and that of the wave needs the fewest modes.</summary>
    private IEnumerable<AxisFrame> Candidates()
    {
        const int MostTried = 12;
        var parts = _problem.Objects.SelectMany(body => body.Shape.Parts()).ToList();
        var centres = parts.OfType<Sphere>().Select(ball => ball.Center).ToList();
        var centre = centres.FirstOrDefault(parts[0].Bounds().Center);
        var dipoles = _problem.Sources.OfType<Dipole>().ToList();
        IEnumerable<Vec3> directions =
        [
            .. centres
                .Concat(dipoles.Select(dipole => dipole.At))
                .Select(other => other - centre)
                .Where(offset => offset.Length > 100 * Tolerance)
                .Take(1),
            .. Gap.Of(_problem).Select(gap => gap.Direction).Take(1),
            .. parts.Select(Draughtsman.Brick).SelectMany(brick => brick?.Sides ?? []).Take(3),
            .. _problem.Sources.OfType<PlaneWave>().Select(wave => wave.Direction).Take(1),
            .. _problem
                .Monitors.OfType<MonostaticMonitor>()
                .Select(radar => Vec3.Spherical(radar.Theta[0], radar.Phi[0]).Radial)
                .Take(1),
            Vec3.Unit(2),
        ];
        return parts.SelectMany(AxesOf).Take(MostTried).Concat(directions.Select(way => new AxisFrame(centre, way)));
    }
}
