namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// The edges of a design region. Each holds the background plus the mean density over its volume times the difference
/// of the two materials, so the pixels need not be the cells, and the grid may be graded.
/// </summary>
internal sealed class DesignCells
{
    /// <summary>An overlap below this share of a cell is the rounding of two faces that coincide.</summary>
    private const double Sliver = 1e-6;

    private readonly MediumMap _map;
    private readonly Filling _solid;
    private readonly Filling _blank;

    /// <summary>For each of the <see cref="Lattices"/>, its stations along x, y and z.</summary>
    private readonly List<Station[][]> _stations = [];
    private readonly List<Edge> _edges = [];

    /// <param name="map">With the objects in it, but no corrections yet.</param>
    public DesignCells(MediumMap map, DesignSettings design, int place)
    {
        (_map, _solid, _blank) = (map, map.Library.Fillings[place], map.Library.Fillings[place + 1]);
        var job = map.Library.Job;
        RequireContrast(design, job.Findings);
        Pixels = Divided(design, (Box)job.Problem.Objects[place].Shape);
        for (int component = 0; component < 3; component++)
        {
            Gather(component);
        }

        job.Findings.Require(
            _edges.Count > 0,
            design.Where("region"),
            $"Metal covers all of the design region '{design.Region}'. List the region after what it replaces."
        );
    }

    public DesignPixels Pixels { get; }

    /// <summary>The components of E on the edges, at their own places.</summary>
    public List<Lattice> Lattices { get; } = [];

    /// <summary>About the memory of the edges and of their media.</summary>
    public double Bytes => 250.0 * _edges.Count + 200.0 * Pixels.Count;

    /// <summary>
    /// Takes the finished media as those of density 0. Thin wires and sharp edges have scaled some, and scale the
    /// design alike.
    /// </summary>
    public void Settle(FdtdModel model)
    {
        HashSet<Site> EdgesOf(Func<LumpedElement, bool> isChosen) =>
            [
                .. from each in model.Job.Problem.Elements.Zip(model.ElementGaps)
                where isChosen(each.First)
                from part in each.Second.Current()
                select part.Edge,
            ];

        // An element's capacitance is no scale, and a circuit's step has been built on the media of its edges.
        var (loaded, fixedEdges) = (EdgesOf(_ => true), EdgesOf(element => element.Circuit is not null));
        for (int e = 0; e < _edges.Count; e++)
        {
            var (edge, finished) = (_edges[e], _map[_edges[e].Site]);
            double scale = loaded.Contains(edge.Site) ? 1 : finished.Inertia / edge.Blank.Inertia;
            _edges[e] = edge with { Blank = finished, Scale = scale };
        }

        _edges.RemoveAll(edge => edge.Blank.IsMetal || fixedEdges.Contains(edge.Site));
    }

    /// <summary>Puts a design into the map.</summary>
    public void Fill(double[] density)
    {
        foreach (var edge in _edges)
        {
            double weight = edge.Scale * Shares(edge).Sum(part => part.Share * density[part.Pixel]);
            var blend = edge
                .Blank.Plus(weight, _solid.Media[edge.Site.Axis])
                .Plus(-weight, _blank.Media[edge.Site.Axis]);
            _map.Set(edge.Site, Passive(blend));
        }

        _map.Compact();
    }

    /// <summary>E on each edge, out of the phasors of the <see cref="Lattices"/>.</summary>
    public Complex[] OnEdges(LatticePhasors phasors, int frequency)
    {
        var values = phasors.Read(frequency);
        return [.. _edges.Select(edge => values[phasors.Sampler.Index(edge.Lattice, edge.Place)])];
    }

    /// <summary>
    /// Adds one frequency's part of the gradient. A change δy of an edge's admittivity is a current of moment V·δy·E,
    /// and by reciprocity that changes the objective by the real part of its product with the adjoint field.
    /// </summary>
    public void AddGradient(double[] gradient, Complex[] forward, Complex[] adjoint, double frequency, FdtdModel model)
    {
        // Losses and poles are stepped by the trapezoidal rule, which answers as they do at a warped frequency.
        double warped = double.TanPi(frequency * model.TimeStep) / (Math.PI * model.TimeStep);
        var displacement = new Complex(0, model.Wavenumber(frequency) / Physics.Eta0);
        Complex Contrast(int axis) =>
            _map.Library.Response(_solid.Media[axis], warped) - _map.Library.Response(_blank.Media[axis], warped);
        Complex[] admittivity = [.. Enumerable.Range(0, 3).Select(axis => displacement * Contrast(axis))];
        foreach (var (e, edge) in _edges.Index())
        {
            double volume = edge.Scale * edge.Blank.Cutting(isMagnetic: false) * _map.Grid.Volume(edge.Site);
            double slope = volume * (admittivity[edge.Site.Axis] * forward[e] * adjoint[e]).Real;
            foreach (var (pixel, share) in Shares(edge))
            {
                gradient[pixel] += share * slope;
            }
        }
    }

    /// <summary>Taking the background away may leave a little less than none of its loss.</summary>
    private static Medium Passive(Medium blend)
    {
        (int, float)[] poles = [.. blend.Poles?.Terms.Where(term => term.Weight > 0) ?? []];
        return blend with { Loss = Math.Max(0, blend.Loss), Poles = poles.Length > 0 ? new(poles) : null };
    }

    /// <summary>The time step is stable for the background, and so for anything denser.</summary>
    private void RequireContrast(DesignSettings design, Findings findings)
    {
        findings.Require(
            Enumerable.Range(0, 3).All(axis => _solid.Media[axis].Inertia >= _blank.Media[axis].Inertia),
            design.Where("background"),
            $"The background '{design.Background.Name}' has a higher permittivity than the region's own material, "
                + "far above the band. Exchange the two."
        );
        findings.Require(
            !_solid.Media.SequenceEqual(_blank.Media),
            design.Where("background"),
            "The design region is of the same material as its background, so no design differs from another."
        );
    }

    private DesignPixels Divided(DesignSettings design, Box region)
    {
        var axes = _map.Grid.Axes;
        double Cells(int axis) =>
            axes[axis]
                .Covering(region.Min[axis], region.Max[axis], staggered: true)
                .Sum(cell => cell.Width / axes[axis].Width(Math.Max(cell.Index, -1 - cell.Index)));
        var counts = Vec3.Of(axis =>
            axes[axis].IsFlat || design.Extrude == axis ? 1
            : design.Pixel is { } pixel ? Math.Max(1, Math.Ceiling(region.Size[axis] / pixel[axis] - Sliver))
            : Math.Max(1, Math.Round(Cells(axis)))
        );
        if (counts.X * counts.Y * counts.Z > DesignSettings.MostPixels)
        {
            throw new BadInputException(
                design.Where("pixel"),
                $"The design has more pixels than the limit of {DesignSettings.MostPixels}. Give it a larger pixel."
            );
        }

        bool IsPeriod(int axis) =>
            axes[axis].IsPeriodic && region.Size[axis] >= _map.Grid.Solved.Size[axis] - _map.Grid.Skin;
        return new(region, [(int)counts.X, (int)counts.Y, (int)counts.Z])
        {
            Periodic = [.. Enumerable.Range(0, 3).Where(IsPeriod)],
        };
    }

    private void Gather(int component)
    {
        Station[][] stations = [.. Enumerable.Range(0, 3).Select(axis => Stations(axis, axis == component))];
        if (stations.Any(along => along.Length == 0))
        {
            return;
        }

        var last = new Site(component, stations[0].Length - 1, stations[1].Length - 1, stations[2].Length - 1);
        foreach (var place in YeeGrid.Range(new(component, 0, 0, 0), last))
        {
            var site = new Site(
                component,
                stations[0][place.I].Index,
                stations[1][place.J].Index,
                stations[2][place.K].Index
            );
            if (_map[site] is { IsMetal: false } blank)
            {
                _edges.Add(new(site, Lattices.Count, place, blank));
            }
        }

        double[] Coordinates(int axis) =>
            Array.ConvertAll(stations[axis], each => _map.Grid.Axes[axis].Position(each.Index, axis == component));
        Lattices.Add(new(component, [Coordinates(0), Coordinates(1), Coordinates(2)]));
        _stations.Add(stations);
    }

    /// <summary>The stored indices along an axis that the region reaches. Each half cell belongs to one.</summary>
    private Station[] Stations(int axis, bool staggered)
    {
        var line = _map.Grid.Axes[axis];
        var parts =
            from half in Enumerable.Range(0, 2 * line.Cells)
            let stored = line.Fold(staggered ? half / 2 : (half + 1) / 2, staggered)
            where stored.Sign != 0
            let length = line.Width(half / 2) / 2
            let start = line.Nodes[half / 2] + half % 2 * length
            from part in Overlaps(axis, start, start + length)
            group (part.Pixel, Share: part.Length / line.Extent(stored.Index, staggered)) by stored.Index;
        return
        [
            .. parts.Select(station => new Station(
                station.Key,
                [.. station.GroupBy(part => part.Pixel, (pixel, alike) => (pixel, alike.Sum(part => part.Share)))]
            )),
        ];
    }

    /// <summary>The pixels along a stretch. Beside a mirror, each shares its length with its image.</summary>
    private IEnumerable<(int Pixel, double Length)> Overlaps(int axis, double from, double to)
    {
        var (low, side, count) = (Pixels.Region.Min[axis], Pixels.Size[axis], Pixels.Counts[axis]);
        int first = (int)Math.Clamp((from - low) / side, 0, count);
        for (int pixel = first; pixel < count && low + pixel * side < to; pixel++)
        {
            double length = Math.Min(to, low + (pixel + 1) * side) - Math.Max(from, low + pixel * side);
            int[] images = _map.Grid.Axes[axis].Low.IsMirror ? [pixel, count - 1 - pixel] : [pixel];
            foreach (int image in length > Sliver * Math.Min(side, to - from) ? images : [])
            {
                yield return (image, length / images.Length);
            }
        }
    }

    /// <summary>The pixels in an edge's volume, with the share of it that each fills.</summary>
    private IEnumerable<(int Pixel, double Share)> Shares(Edge edge)
    {
        var (stations, counts) = (_stations[edge.Lattice], Pixels.Counts);
        foreach (var z in stations[2][edge.Place.K].Parts)
        {
            foreach (var y in stations[1][edge.Place.J].Parts)
            {
                foreach (var x in stations[0][edge.Place.I].Parts)
                {
                    yield return (x.Pixel + counts[0] * (y.Pixel + counts[1] * z.Pixel), x.Share * y.Share * z.Share);
                }
            }
        }
    }

    /// <summary>A stored index along an axis, and the pixels in the length that it stands for.</summary>
    private sealed record Station(int Index, (int Pixel, double Share)[] Parts);

    /// <param name="Place">Its indices on its lattice.</param>
    /// <param name="Blank">Its medium at density 0.</param>
    private readonly record struct Edge(Site Site, int Lattice, Site Place, Medium Blank, double Scale = 1);
}
