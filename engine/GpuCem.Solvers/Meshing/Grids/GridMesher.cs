using System.Globalization;

namespace GpuCem.Solvers;

/// <summary>Chooses a problem's domain and the lines of its rectilinear grid.</summary>
internal sealed class GridMesher
{
    /// <summary>An axis with more cells than this is refused before its lines are made.</summary>
    private const double MostCellsPerAxis = 1e6;

    private const double MarginCells = 8;

    private readonly Job _job;
    private readonly Problem _problem;
    private readonly Func<TriangleMesh, WeldedSurface> _weld;

    public GridMesher(Job job, Func<TriangleMesh, WeldedSurface> weld, GridStyle? style = null)
    {
        (_job, _problem, _weld) = (job, job.Problem, weld);
        var contents = _problem.Domain.Region ?? Contents(_problem);

        // Points alone have no size to resolve.
        bool hasSize = _problem.Domain.Region is not null || _problem.Objects.Count > 0;
        Resolution = new(
            _problem.Mesh,
            job.Band,
            !hasSize ? 0
                : _problem.Domain.Region is null ? 3 * contents.Size.Largest
                : contents.Size.Largest
        )
        {
            Style = style ?? new(),
            Rules = job.Rules,
        };
        Domain = _problem.Domain.Region ?? WithMargin(contents, hasSize);
        for (int axis = 0; axis < 3; axis++)
        {
            job.Findings.Require(
                Domain.Size[axis] > 1e-9 * Domain.Size.Largest,
                _problem.Domain.Where("max") ?? _problem.Origin,
                $"The domain has no extent along {Si.AxisName(axis)}. Give [domain] a min and a max; "
                    + "for a 2-D run make it one cell thick, between pec, pmc or periodic faces."
            );
        }

        job.Findings.ThrowIfRefused();
    }

    public Resolution Resolution { get; }

    /// <summary>The whole domain, before any mirror plane halves it.</summary>
    public Box Domain { get; }

    public IReadOnlyList<FineSpot> Spots { get; init; } = [];

    /// <summary>The nodes along each axis, from the low face or the mirror plane to the high face.</summary>
    /// <param name="bytesPerCell">For refusing a grid that is beyond any memory before its lines are made.</param>
    public double[][] Lines(double bytesPerCell, GridRefinements? refinements = null)
    {
        var low = Vec3.Of(axis => _problem.Domain.Symmetry[axis] is null ? Domain.Min[axis] : Domain.Center[axis]);
        var solved = new Box(low, Domain.Max);
        var features = _problem.Mesh.Uniform
            ? null
            : new GridFeatures(_problem, Resolution, Domain, _weld, refinements ?? new());
        for (int axis = 0; axis < 3; axis++)
        {
            features
                ?.Zones[axis]
                .AddRange(Spots.Where(spot => spot.Refines(Resolution)).Select(spot => spot.Along(axis)));
        }

        var counts = Vec3.Of(axis =>
            features is null
                ? Math.Max(1, Math.Ceiling(solved.Size[axis] / UniformCell(axis) - LineGrader.Rounding))
                : features
                    .Zones[axis]
                    .Select(zone => (Math.Min(zone.To, solved.Max[axis]) - Math.Max(zone.From, low[axis])) / zone.Size)
                    .Append(solved.Size[axis] / Resolution.Largest[axis])
                    .Max()
        );
        if (
            counts.Largest > MostCellsPerAxis
            || Domain.Corners().Max(corner => corner.Length) > 1e10 * Resolution.Nominal
        )
        {
            _job.RequireMemory(bytesPerCell * Math.Ceiling(counts.X) * Math.Ceiling(counts.Y) * Math.Ceiling(counts.Z));
            throw new BadInputException(
                _problem.Mesh.Origin ?? _problem.Origin,
                $"The model spans, or lies from the origin, more cells than the limit of {MostCellsPerAxis:F0} "
                    + "along one axis. Check length_unit, band and cell."
            );
        }

        _job.Findings.Require(
            features is not null
                || Enumerable.Range(0, 3).All(axis => _problem.Mesh.Lines(axis).Count == 0)
                    && _problem.Objects.All(body => body.Cell is null),
            _problem.Mesh.Where("uniform"),
            "A uniform grid cannot take added lines or an object's own cell. Remove those, or uniform."
        );
        double[][] lines =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(axis =>
                    features is null
                        ? Spacing.Linear(low[axis], solved.Max[axis], (int)counts[axis] + 1)
                        : Graded(axis, solved, features)
                ),
        ];
        WarnIfCoarse(lines);
        PenetrableWalls.WarnIfUnresolved(_job, lines);
        if (features is null)
        {
            Slots.WarnIfUnresolved(_job, Resolution, Vec3.Of(axis => lines[axis][1] - lines[axis][0]));
        }

        return lines;
    }

    /// <summary>The bounds of all that an automatic domain must hold.</summary>
    public static Box Contents(Problem problem) =>
        problem
            .Objects.Select(body => body.Shape.Bounds())
            .Concat(problem.Sources.OfType<Dipole>().Select(dipole => Box.Around(dipole.At)))
            .Concat(problem.Ports.Select(port => port.Region))
            .Concat(problem.Elements.Select(element => element.Region))
            .Concat(problem.Monitors.Select(monitor => monitor.Bounds).OfType<Box>())
            .DefaultIfEmpty(new(default, default))
            .Aggregate((a, b) => a.Union(b));

    /// <summary>
    /// Walls lie on the contents, and so does the face that a mode port enters by. Open faces stand back.
    /// </summary>
    private Box WithMargin(Box contents, bool hasSize)
    {
        double quarterWave = Physics.C0 / _job.Band.Center / 4;
        double wanted = hasSize ? Math.Min(quarterWave, 2 * contents.Size.Largest) : quarterWave;
        double Face(int axis, int side)
        {
            int outwards = 2 * side - 1;
            double edge = side == 0 ? contents.Min[axis] : contents.Max[axis];
            bool hasPort = _problem
                .Ports.OfType<ModePort>()
                .Any(port =>
                    outwards * port.Direction[axis] < 0
                    && Math.Abs(port.From[axis] - edge) <= 1e-9 * contents.Size.Largest
                );
            var (kind, opposite) = (_problem.Domain.Boundaries[axis, side], _problem.Domain.Boundaries[axis, 1 - side]);
            if (
                !hasPort
                && kind is Boundary.Pec or Boundary.Pmc
                && opposite is Boundary.Pml or Boundary.Absorbing
                && Math.Abs(edge) > 1e-9 * quarterWave
            )
            {
                _job.Findings.Warn(
                    _problem.Domain.Where("boundary"),
                    $"[domain] has no min and max, so its {(kind == Boundary.Pec ? "pec" : "pmc")} face is put "
                        + "against the outermost part, "
                        + $"at {Si.AxisName(axis)} = {Si.Coordinate(edge)}. Give min and max to put it elsewhere."
                );
            }

            if (hasPort || kind is not (Boundary.Pml or Boundary.Absorbing))
            {
                return edge;
            }

            // Equal cells are counted from the origin, where users expect a line.
            double cell = _problem.Mesh.Uniform ? UniformCell(axis) : Resolution.Largest[axis];
            double face = edge + outwards * Math.Max(wanted, MarginCells * cell);
            return _problem.Mesh.Uniform
                ? outwards * cell * Math.Ceiling(outwards * face / cell - LineGrader.Rounding)
                : face;
        }

        // A mirror plane passes through the middle of the objects, wherever the monitors are.
        var middle = Contents(_problem with { Monitors = [] }).Center;
        double Mirrored(int axis, int side) =>
            _problem.Domain.Symmetry[axis] is null
                ? Face(axis, side)
                : middle[axis] + (2 * side - 1) * Math.Max(Face(axis, 1) - middle[axis], middle[axis] - Face(axis, 0));
        return new(Vec3.Of(axis => Mirrored(axis, 0)), Vec3.Of(axis => Mirrored(axis, 1)));
    }

    private double UniformCell(int axis) =>
        _problem.Mesh is { Cell: { } cell, CellsPerWavelength: null }
            ? cell[axis]
            : _problem.Objects.Select(body => Resolution.CellIn(body.Material)).Append(Resolution.Largest[axis]).Min();

    private double[] Graded(int axis, Box solved, GridFeatures features)
    {
        // A foil that has come to fill much of its cell gets a line on its other face as well, and so does a via.
        while (true)
        {
            var findings = new Findings();
            double[] lines = Graded(axis, solved, features, findings);
            if (!features.ResolveThickFoils(axis, lines) && !features.ResolveStoutVias(axis, lines))
            {
                findings.Warnings.ToList().ForEach(warning => _job.Findings.Warn(null, warning));
                return lines;
            }
        }
    }

    private double[] Graded(int axis, Box solved, GridFeatures features, Findings findings)
    {
        string name = Si.AxisName(axis);
        WantedLine End(double at) => new(at, 0, "the domain's face", _problem.Domain.Origin);
        var anchors = LineGrader.Merge(
            End(solved.Min[axis]),
            End(solved.Max[axis]),
            features.Lines[axis],
            (line, kept) =>
            {
                if (line.IsMetal && Math.Abs(line.At - kept.At) > line.Tolerance / 20)
                {
                    findings.Warn(
                        line.Origin,
                        $"A face of {line.Owner} is only {Si.Metres(Math.Abs(line.At - kept.At))} along {name} "
                            + $"from one of {kept.Owner}, and shares its grid line. "
                            + "If that gap matters, give the object a smaller cell."
                    );
                }
            }
        );

        // Between like walls, an axis that nothing varies along is one cell if it is no thicker than one.
        var faces = _problem.Domain.Boundaries;
        if (
            anchors.Count == 2
            && solved.Size[axis] <= Resolution.Largest[axis] * (1 + LineGrader.Rounding)
            && faces[axis, 0] == faces[axis, 1]
            && faces[axis, 0] is Boundary.Pec or Boundary.Pmc or Boundary.Periodic
            && _problem.Objects.All(body => IsUniformAlong(body.Shape, axis, solved))
        )
        {
            return [solved.Min[axis], solved.Max[axis]];
        }

        double[] lines = LineGrader.Fill(
            [.. anchors.Select(line => line.At)],
            features.Zones[axis],
            Resolution.Largest[axis],
            _problem.Mesh.Growth,
            faces[axis, 0] == Boundary.Periodic,
            _job.Rules.RegradesLines
        );
        var (gap, below, above) = anchors.Zip(anchors.Skip(1), (a, b) => (b.At - a.At, a, b)).MinBy(pair => pair.Item1);
        double usual = features
            .Zones[axis]
            .Select(zone => zone.Size)
            .Where(size => size > 1.01 * gap)
            .Append(Resolution.Largest[axis])
            .Min();
        if (
            gap < Resolution.Nominal / GridScales.DeepestRefinement
            && !features.Walls.Exists(wall => wall.Axis == axis && wall.From == below.At && wall.To == above.At)
        )
        {
            findings.Warn(
                above.Origin ?? below.Origin,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"A tiny feature shrinks the time step: {Si.Metres(gap)} along {name}, "
                        + $"between {below.Owner} and {above.Owner}. The run takes about "
                        + $"{Math.Sqrt((2 + Math.Pow(Math.Max(usual, Resolution.Nominal / 4) / gap, 2)) / 3):F0} "
                        + $"times as many steps as without it, unless that axis is stepped implicitly. "
                ) + "Align those faces if the gap is not meant."
            );
        }

        return lines;
    }

    /// <summary>Other shapes get lines at their ends. Voxels get none, so they must reach both walls.</summary>
    private static bool IsUniformAlong(Shape shape, int axis, Box solved) =>
        shape switch
        {
            Box => true,
            Cone cone => cone.FromRadius == cone.ToRadius && (cone.To - cone.From).AlignedAxis() == axis,
            Wire wire => (wire.To - wire.From).AlignedAxis() == axis,
            Polygon polygon => polygon.Extrusion.AlignedAxis() == axis
                || polygon.Extrusion == default && polygon.AreaVector()[axis] == 0,
            Combination cut => cut.Parts().All(part => IsUniformAlong(part, axis, solved)),
            VoxelRegion voxels => Enumerable
                .Range(0, 3)
                .Any(edge => voxels.Frame[edge].AlignedAxis() == axis && voxels.Grid.Counts[edge] == 1)
                && Spans(voxels.Bounds(), solved, axis),
            _ => false,
        };

    private static bool Spans(Box part, Box whole, int axis) =>
        Math.Max(part.Min[axis] - whole.Min[axis], whole.Max[axis] - part.Max[axis]) <= 1e-6 * whole.Size[axis];

    private void WarnIfCoarse(double[][] lines)
    {
        const double Coarse = 9.5;
        double top = _problem
            .Monitors.SelectMany(monitor => monitor.Frequencies)
            .Concat(_problem.PortFrequencies)
            .Append(_job.Band.High)
            .Max();
        double LargestCell(Box region) =>
            lines
                .Select(
                    (nodes, axis) =>
                        nodes.Length == 2
                            ? 0
                            : nodes
                                .Zip(nodes.Skip(1))
                                .Where(cell => cell.Second > region.Min[axis] && cell.First < region.Max[axis])
                                .Select(cell => cell.Second - cell.First)
                                .DefaultIfEmpty()
                                .Max()
                )
                .Max();
        var (cells, material) = _problem
            .Objects.Where(body => Resolution.Index(body.Material) > 1)
            .DistinctBy(body => body.Material)
            .Select(body =>
                (Physics.C0 / top / Resolution.Index(body.Material) / LargestCell(body.Shape.Bounds()), body.Material)
            )
            .Append((Physics.C0 / top / LargestCell(Domain), Material.Vacuum))
            .MinBy(pair => pair.Item1);
        if (cells < Coarse)
        {
            _job.Findings.Warn(
                _problem.Mesh.WhereSize,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The grid has only {cells:F1} cells per wavelength in '{material.Name}' at "
                        + $"{Si.Hertz(top)}, so results there are inaccurate. Use at least 10, and 20 for 1% in phase."
                )
            );
        }
    }
}
