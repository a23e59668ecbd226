namespace GpuCem.Solvers.Cylinders;

/// <summary>A contour, and the region that it encloses.</summary>
/// <param name="Owner">The object that draws it.</param>
/// <param name="Outside">
/// The number of the region round it. Region 0 is unbounded, and region n + 1 is that of layer n.
/// </param>
/// <param name="Depth">The number of contours round it.</param>
internal sealed record Layer(Contour Contour, Body Owner, Material Material, int Outside, int Depth, bool IsMetal);

/// <summary>The cross-section of a problem, as smooth contours that lie inside or beside one another.</summary>
internal sealed class Nest
{
    private const int MostContours = 100;

    /// <summary>Contours closer than this share of their size are one.</summary>
    private const double Alike = 1e-7;

    private const int Probes = 256;

    private readonly Job _job;
    private readonly List<(Contour Contour, Body Owner)> _drawn = [];

    /// <exception cref="BadInputException">Outlines cross, or leave nothing.</exception>
    public Nest(Job job)
    {
        (_job, Plane) = (job, new(job.Problem));
        var covers = job.Problem.Objects.Select(body => Draw(body.Shape, body)).ToList();
        var order = Enumerable.Range(0, _drawn.Count).OrderByDescending(i => _drawn[i].Contour.Area).ToList();
        var regionOf = new Dictionary<int, int>();
        foreach (int own in order)
        {
            var round = order.TakeWhile(other => other != own).Where(other => Encloses(other, own)).ToList();
            int last = covers.FindLastIndex(cover => cover([.. round, own]));
            var material = last < 0 ? Material.Vacuum : job.Problem.Objects[last].Material;
            regionOf[own] = Add(own, material, round.Count == 0 ? 0 : regionOf[round[^1]]);
        }

        job.Findings.Require(
            Layers.Count > 0,
            job.Problem.Objects[0].Origin,
            "Every object is of vacuum or is cut away, so nothing scatters. Give one a material."
        );
        job.Findings.ThrowIfRefused();
    }

    public SectionPlane Plane { get; }

    /// <summary>Each comes after the one round it.</summary>
    public List<Layer> Layers { get; } = [];

    public int Regions => Layers.Count + 1;

    public Material MaterialOf(int region) => region == 0 ? Material.Vacuum : Layers[region - 1].Material;

    public bool IsMetal(int region) => region > 0 && Layers[region - 1].IsMetal;

    /// <summary>The layers round a region, each with +1 if the region is outside it and −1 if inside.</summary>
    public IEnumerable<(int Layer, int Sign)> Bounds(int region) =>
        from layer in Layers.Index()
        where layer.Item.Outside == region || layer.Index + 1 == region
        select (layer.Index, layer.Item.Outside == region ? 1 : -1);

    public int RegionAt(Complex place) => Layers.FindLastIndex(layer => layer.Contour.Nearest(place).Height < 0) + 1;

    /// <summary>The heights above one contour of places along another.</summary>
    private static List<double> Heights(Contour above, Contour along) =>
        [.. along.Curve.Sample(Probes).Select(place => above.Nearest(place).Height)];

    /// <summary>The region inside a contour. It is the one outside, if that is metal or of the same medium.</summary>
    private int Add(int drawn, Material material, int outside)
    {
        if (IsMetal(outside) || material == MaterialOf(outside) || material.IsVacuum && MaterialOf(outside).IsVacuum)
        {
            return outside;
        }

        var (contour, owner) = _drawn[drawn];
        int depth = outside == 0 ? 0 : Layers[outside - 1].Depth + 1;
        Layers.Add(new(contour, owner, material, outside, depth, material.IsConductor(_job.Band)));
        return Layers.Count;
    }

    /// <summary>Adds a shape's contours, and returns whether it covers a place within just some contours.</summary>
    private Func<HashSet<int>, bool> Draw(Shape shape, Body owner)
    {
        if (shape is Combination cut)
        {
            var (blank, tools) = (Draw(cut.Blank, owner), cut.Tools.Select(tool => Draw(tool, owner)).ToList());
            return within => blank(within) && tools.Exists(tool => tool(within)) == cut.KeepsInside;
        }

        List<Contour> contours = shape switch
        {
            Cone cone => [Circle(cone.From, cone.FromRadius)],
            Wire wire => [Circle(wire.From, wire.Radius)],
            _ => Plane.Loops((Polygon)shape).ConvertAll(loop => Smoothed(loop, owner)),
        };
        var numbers = contours.ConvertAll(contour => Number(contour, owner));
        return within => numbers.Count(within.Contains) % 2 == 1;
    }

    private Contour Circle(Vec3 centre, double radius) => new(new([0, Plane.Place(centre), radius]));

    private Contour Smoothed(List<Complex> points, Body owner)
    {
        var contour = SmoothOutline.Through(points, out bool isFiltered);
        if (isFiltered)
        {
            _job.Findings.Warn(
                owner.Origin,
                $"The points of '{owner.Name}' are too few or too uneven to interpolate, so the method cylinder takes a "
                    + $"smooth curve within {Si.Metres(points.Max(point => Math.Abs(contour.Nearest(point).Height)))} "
                    + "of them. For all its digits, give more points, at even steps along the outline."
            );
        }

        return contour;
    }

    private int Number(Contour contour, Body owner)
    {
        bool IsSame(Contour known) =>
            Math.Abs(known.Area / contour.Area - 1) < 10 * Alike
            && Heights(known, contour).TrueForAll(height => Math.Abs(height) < Alike * Math.Sqrt(contour.Area));
        int number = _drawn.FindIndex(known => IsSame(known.Contour));
        if (number < 0)
        {
            _drawn.Add((contour, owner));
        }

        return _drawn.Count <= MostContours
            ? number < 0
                ? _drawn.Count - 1
                : number
            : throw new BadInputException(owner.Origin, $"The method cylinder takes at most {MostContours} outlines.");
    }

    private bool Encloses(int larger, int smaller)
    {
        var heights = Heights(_drawn[larger].Contour, _drawn[smaller].Contour);
        return heights.TrueForAll(height => height < 0) || heights.TrueForAll(height => height > 0)
            ? heights[0] < 0
            : throw new BadInputException(
                _drawn[smaller].Owner.Origin,
                $"The outlines of '{_drawn[smaller].Owner.Name}' and '{_drawn[larger].Owner.Name}' cross or touch. "
                    + "The method cylinder needs each to lie wholly inside or outside every other."
            );
    }
}
