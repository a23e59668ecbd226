using System.Globalization;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// Has a problem meshed by the shared mesher, which knows only perfect metal. Lossy metal goes to it as a marked
/// dielectric and resistive sheets as metal ones, and both are recognised again afterwards.
/// </summary>
internal sealed class FemMesher
{
    /// <summary>The default cells per wavelength at second order, and the fewest that pass without a warning.</summary>
    private const double UsualCells = 8,
        FewestCells = 3;

    /// <summary>The default ratio between neighbouring bricks at second order.</summary>
    private const double UsualGrowth = 3;

    private const double FirstOrderBytesPerCell = 1500,
        SecondOrderBytesPerCell = 15_000;

    private readonly Job _job;
    private readonly FemSettings _settings;
    private readonly Dictionary<Material, Material> _standIns = [];
    private readonly Dictionary<Material, Material> _metals = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<FaceKey, Material> _groupSheets = [];
    private readonly List<SceneBody> _sheets;
    private readonly LinePainter _painter = new();

    public FemMesher(Job job)
    {
        (_job, _settings) = (job, job.Problem.Settings<FemSettings>());
        var problem = StandIn(job.Problem);

        // There is no time step, and the shared warning on coarse cells is for first order. This method gives its own.
        var findings = new Findings(warning =>
        {
            if (
                !warning.Contains("time step", StringComparison.Ordinal)
                && (
                    _settings is { Order: 1, Adapt: FemAdaptation.Off }
                    || !warning.Contains(" per wavelength", StringComparison.Ordinal)
                )
            )
            {
                job.Findings.Warn(null, warning);
            }
        });
        var request = new VolumeRequest(BytesPerCell, _settings.Tetrahedra, Boundary.Pec)
        {
            Style = job.Rules.ResolvesNarrowFeatures
                ? new() { EdgeGrading = 10, StandsForMetal = _metals.ContainsKey }
                : new(),
            MustGrade = _settings.GradeEdges,
            Spots = problem.Domain.Region is { } domain ? DipoleGrading.Spots(job, domain, CellsInDipoleBall) : [],
        };
        Meshed = new VolumeMesher(job with { Problem = problem, Findings = findings }, request).Build();
        findings.ThrowIfRefused();
        CheckCells();
        _sheets =
        [
            .. job
                .Problem.Objects.Index()
                .Where(body => Solid.IsSheet(body.Item.Shape))
                .Select(body => new SceneBody(
                    body.Index,
                    body.Item,
                    Solid.Of(body.Item.Shape, Skin, mesh => new(mesh)),
                    true,
                    true
                )),
        ];
        foreach (var block in problem.Mesh.File?.Blocks.Where(block => !block.IsVolume) ?? [])
        {
            if (
                job
                    .Problem.Mesh.Regions.LastOrDefault(region =>
                        block.Groups.Any(group => group.IsCalled(region.Group))
                        && !IsVolumeOnly(region, problem.Mesh.File!)
                    )
                    ?.Material is
                { } material
            )
            {
                Enumerable
                    .Range(0, block.Count)
                    .ToList()
                    .ForEach(element => _groupSheets[MeshDraft.Key(block.Corners(element))] = material);
            }
        }
    }

    public MeshedVolume Meshed { get; }

    /// <summary>The media of grown layers that are absorbers.</summary>
    public List<Material> Absorbers { get; private set; } = [];

    private double BytesPerCell =>
        _settings.Order == 1
            ? FirstOrderBytesPerCell
            : SecondOrderBytesPerCell * Math.Pow(_settings.Order / 2.0, _settings.CrossSection ? 2 : 4);

    /// <summary>The cells along the radius of the ball round a dipole. They rise with those per wavelength.</summary>
    private double CellsInDipoleBall
    {
        get
        {
            double usual =
                _settings.Order >= 2 ? UsualCells * 2 / _settings.Order : Resolution.DefaultCellsPerWavelength;
            double refinement = Math.Max(1, _job.Problem.Mesh.CellsPerWavelength / usual ?? _job.Problem.Mesh.Fineness);
            return refinement * DipoleGrading.StepsInRadius / _settings.Order;
        }
    }

    private double Skin => Meshed.Mesh.Tolerance;

    /// <summary>The lossy metal that fills a cell, if any.</summary>
    public Material? MetalIn(int cell) => _metals.GetValueOrDefault(Meshed.Mesh.Material(cell));

    /// <summary>
    /// The material of a face that the mesher made a perfect conductor. A sheet runs on through absorbing layers.
    /// </summary>
    /// <param name="shift">How far from the face to look.</param>
    public Material SheetOn(Side side, Vec3 shift = default)
    {
        if (
            _groupSheets.TryGetValue(Meshed.Mesh.Key(side), out var material)
            || _sheets.TrueForAll(sheet => sheet.Body.Material.IsPec)
        )
        {
            return material ?? Material.Pec;
        }

        var (area, center) = Meshed.Mesh.Face(side);
        int axis = Enumerable.Range(0, 3).MaxBy(each => Math.Abs(area[each]));
        var point = Meshed.Interior.Grown(-2 * Skin).Clamp(center).With(axis, center[axis]) + shift;
        var body = _sheets
            .LastOrDefault(sheet =>
                _painter
                    .Trace([sheet], axis, point, point[axis] - 2 * Skin, point[axis] + 2 * Skin)
                    .Any(stretch => stretch.Owner is not null)
            )
            ?.Body;
        if (body?.Material.SheetResistance is not null && IsBackedByMetal(side))
        {
            _job.Findings.Warn(
                body.Origin,
                $"The film '{body.Name}' lies on metal, which shorts it there. "
                    + "For a wall of that resistance, put it on a pmc face of the domain."
            );
            return Material.Pec;
        }

        return body?.Material ?? Material.Pec;
    }

    /// <summary>
    /// A rectangle that is a gap, or that has a probe as one side. Meshing it puts faces or edges there.
    /// </summary>
    private static ModePort Imprint(Box gap)
    {
        int[] flat = gap.FlatAxes();
        return flat.Length == 2
            ? new(gap.Min, gap.Max + 0.5 * gap.Size.Largest * Vec3.Unit(flat[0]), Vec3.Unit(flat[1]))
            : new(gap.Min, gap.Max, Vec3.Unit(flat[0]));
    }

    /// <summary>Whether a region's tag, which faces and cells may share, means the cells.</summary>
    private static bool IsVolumeOnly(MeshRegion region, UnstructuredMesh file) =>
        region.Material is { IsPec: false }
        && file.Groups.Any(group => group.Dimension == 3 && group.IsCalled(region.Group));

    private bool IsBackedByMetal(Side side) =>
        Meshed.Mesh.Across(side) is { } other
            ? MetalIn(other.Cell) is not null
            : LayerExtruder.SideOf(Meshed.Mesh.Ring(side), Meshed.Mesh.Nodes, Meshed.Interior, Skin)
                is not var (axis, end)
                || _job.Problem.Domain.Boundaries[axis, end] == Boundary.Pec;

    /// <summary>
    /// The domain that FDTD would choose. Its margin is at least some cells, which with this method's large ones would
    /// be a wavelength.
    /// </summary>
    private Box DefaultDomain(Problem problem)
    {
        const double FineCells = 32;
        return new GridMesher(
            _job with
            {
                Problem = problem with { Mesh = new() { CellsPerWavelength = FineCells } },
            },
            surface => new(surface)
        ).Domain;
    }

    private Problem StandIn(Problem problem)
    {
        var (mesh, domain) = (problem.Mesh, problem.Domain);
        if (_settings.Layers.Count > 0)
        {
            var grower = new PrismGrower(mesh.File!, _settings, _job.Findings);
            (mesh, Absorbers) = (grower.Apply(mesh), grower.Absorbers);
        }

        for (int pass = 0; pass < _settings.Refine && MeshRefiner.CanRefine(mesh.File!); pass++)
        {
            _job.OnHost.RequireMemory(
                Job.ProcessBytes
                    + BytesPerCell
                        * Math.Pow(8, _settings.Refine - pass)
                        * mesh.File!.Blocks.Where(block => block.IsVolume).Sum(block => block.Count)
            );
            mesh = mesh with { File = new MeshRefiner(mesh.File).Refined() };
        }

        Boundary Opened(Boundary kind) =>
            (
                _settings.BoundaryIntegral
                || _settings.OpenBoundary != FemOpenBoundary.AsGiven
                || Lattice.HasFloquetEnds(problem)
            )
            && kind == Boundary.Pml
                ? Boundary.Absorbing
                : kind;
        MeshRegion Region(MeshRegion region) =>
            region.Material is null
                ? new(region.Group, Opened(region.Boundary!.Value)) { Origin = region.Origin }
                : new(region.Group, StandIn(region.Material, !IsVolumeOnly(region, mesh.File!)))
                {
                    Origin = region.Origin,
                };
        bool hasOwnDepth =
            domain.PmlCells != new Domain().PmlCells || domain.Origin?.Keys?.ContainsKey("pml_cells") == true;
        bool isTetrahedral =
            mesh.File is null && (_settings.Tetrahedra || problem.Objects.Any(body => !Solid.IsBlocky(body.Shape)));
        bool hasOwnGrowth =
            mesh.Growth != new MeshSettings().Growth || mesh.Origin?.Keys?.ContainsKey("growth") == true;
        var gaps = problem
            .Ports.OfType<LumpedPort>()
            .Where(port => !port.Gap.IsSlanted)
            .Select(port => port.Region)
            .Concat(problem.Elements.Where(element => !element.Gap.IsSlanted).Select(element => element.Region));
        return problem with
        {
            Objects =
            [
                .. problem.Objects.Select(body =>
                    body with
                    {
                        Material = StandIn(body.Material, Solid.IsSheet(body.Shape)),
                    }
                ),
            ],
            Ports =
            [
                .. problem.Ports,
                .. gaps.Where(gap => isTetrahedral && gap.FlatAxes().Length is 1 or 2).Select(Imprint),
            ],
            Domain = domain with
            {
                Region = domain.Region ?? (mesh.File is null && !mesh.Uniform ? DefaultDomain(problem) : null),
                Boundaries = Faces<Boundary>.Of((axis, end) => Opened(domain.Boundaries[axis, end])),
                PmlCells = hasOwnDepth ? domain.PmlCells : Faces<int>.Of((axis, _) => LayerCells(mesh, axis)),
            },
            Mesh = mesh with
            {
                CellsPerWavelength = mesh.CellsPerWavelength
                    ?? (
                        mesh.File is null && mesh.Cell is null && _settings.Order >= 2
                            ? UsualCells * 2 / _settings.Order * mesh.Fineness
                            : null
                    ),
                Growth =
                    hasOwnGrowth || isTetrahedral || mesh.File is not null || _settings.Order == 1
                        ? mesh.Growth
                        : UsualGrowth,
                Regions = mesh.File is null ? mesh.Regions : [.. mesh.Regions.Select(Region)],
            },
        };
    }

    /// <summary>The cells through the absorbing layers across an axis.</summary>
    private int LayerCells(MeshSettings mesh, int axis)
    {
        var design = new AbsorberDesign(_settings);
        double phase =
            Term.Wavenumber(_job.Band.High) * mesh.Cell?[axis]
            ?? 2 * Math.PI / (mesh.CellsPerWavelength ?? Resolution.DefaultCellsPerWavelength * mesh.Fineness);
        return _settings.Order == 1 && _job.Rules.DeepensAbsorbers ? design.FirstOrderCells(phase) : design.Cells;
    }

    private Material StandIn(Material material, bool isSheet)
    {
        if (isSheet || material.IsPec || !material.IsConductor(_job.Band))
        {
            return isSheet && material.SheetResistance is not null ? Material.Pec : material;
        }

        if (_standIns.TryAdd(material, new(material.Name)))
        {
            _metals[_standIns[material]] = material;
        }

        return _standIns[material];
    }

    private void CheckCells()
    {
        var (mesh, origin) = (Meshed.Mesh, _job.Problem.Mesh.WhereSize ?? _job.Problem.Origin);
        var cells = Enumerable.Range(0, mesh.Count);
        foreach (int cell in cells.Where(cell => mesh.Shape(cell) == ElementShape.Pyramid).Take(1))
        {
            throw new BadInputException(
                mesh.Provenance(cell).Origin,
                $"The method fem has no element for the {mesh.Describe(cell)}. "
                    + $"Mesh in tetrahedra, prisms and hexahedra{Methods.OrUse("fvtd", _job)}."
            );
        }

        double top = _job
            .Problem.Monitors.SelectMany(monitor => monitor.Frequencies)
            .Concat(_job.Problem.PortFrequencies)
            .Append(_job.Band.High)
            .Max();
        foreach (
            var medium in cells
                .Where(cell =>
                    _settings is { Order: >= 2, Adapt: FemAdaptation.Off }
                    && MetalIn(cell) is null
                    && !mesh.Material(cell).IsPenetrable
                    && !Absorbers.Contains(mesh.Material(cell))
                )
                .GroupBy(mesh.Medium)
        )
        {
            var material = mesh.Materials[medium.Key];
            double count = Physics.C0 / top / material.LargestIndex(_job.Band) / medium.Average(mesh.MeanEdge);
            if (count < FewestCells * 2 / _settings.Order)
            {
                _job.Findings.Warn(
                    origin,
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"There are only {count:G2} edges per wavelength in '{material.Name}' at "
                            + $"{Si.Hertz(top)}, so results there are inaccurate. "
                            + $"Check length_unit and band, or refine the mesh."
                    )
                );
            }
        }
    }
}
