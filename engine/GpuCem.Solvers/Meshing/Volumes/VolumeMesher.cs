namespace GpuCem.Solvers;

/// <summary>What a method asks of its mesh.</summary>
/// <param name="BytesPerCell">For refusing a mesh that is beyond the memory before it is made.</param>
/// <param name="Tetrahedra">Whether boxes too are meshed in tetrahedra.</param>
/// <param name="LayerBacking">The wall behind absorbing layers.</param>
internal sealed record VolumeRequest(double BytesPerCell, bool Tetrahedra, Boundary LayerBacking)
{
    public GridStyle Style { get; init; } = new();

    /// <summary>Whether the style holds whatever it costs.</summary>
    public bool MustGrade { get; init; }

    /// <summary>Whether it marches in time, and so pays at every step for each cell of open space.</summary>
    public bool Marches { get; init; }

    /// <summary>Where it wants small cells for its own sources.</summary>
    public IReadOnlyList<FineSpot> Spots { get; init; } = [];
}

/// <summary>
/// The space that fields fill. Metal is cut out of it, and every outer face is a PEC, PMC or absorbing wall.
/// </summary>
/// <param name="Interior">The bounds without the absorbing layers.</param>
internal sealed record MeshedVolume(VolumeMesh Mesh, Box Interior)
{
    public bool IsInLayer(int cell) =>
        (Mesh.Centers[cell] - Interior.Min).Smallest < 0 || (Interior.Max - Mesh.Centers[cell]).Smallest < 0;
}

/// <summary>
/// Turns a problem's mesh file, or else its objects, into a checked volume mesh with its walls and absorbing layers.
/// </summary>
internal sealed class VolumeMesher(Job job, VolumeRequest request)
{
    /// <summary>Gmsh takes each facet of an object as a CAD face, which is slow beyond this many.</summary>
    private const int MostFacets = 20_000;

    /// <summary>
    /// Every line of a grid runs through the whole domain. So fine spots may take bricks to this many, or multiply them
    /// by this factor, and beyond that are left out.
    /// </summary>
    private const double FreeBricksForSpots = 8000,
        GrowthForSpots = 2;

    private readonly Problem _problem = job.Problem;
    private readonly Dictionary<TriangleMesh, WeldedSurface> _welded = new(ReferenceEqualityComparer.Instance);

    /// <summary>Why no volume mesh made here can hold a body, if none can.</summary>
    public static string? Obstacle(Body body, Problem problem, Band band) =>
        body.Shape switch
        {
            _ when problem.Mesh.File is not null => "an object beside a mesh file (make it a group of the mesh)",
            Box box when box.FlatAxes().Length > 1 => "a box that is only a line",
            var shape when shape.Parts().OfType<TriangleMesh>().Sum(mesh => mesh.Triangles.Count) > 3 * MostFacets =>
                $"a surface with more than {MostFacets} facets (give a volume mesh as file under [mesh])",
            var shape when Solid.IsSheet(shape) && !body.Material.CarriesSurfaceCurrent(band) =>
                "a sheet that is not metal",
            _ => null,
        };

    public MeshedVolume Build()
    {
        var (mesh, walls) = _problem.Mesh.File is { } file ? FromFile(file) : FromObjects();
        bool[] isMetal = [.. mesh.Materials.Select(material => material.IsConductor(job.Band))];
        job.Findings.Require(
            isMetal.Contains(false),
            _problem.Mesh.Origin ?? _problem.Origin,
            "Every cell of the mesh is metal, so there is no room for fields. Check the objects and regions."
        );
        job.Findings.ThrowIfRefused();
        CloseFaces(mesh, walls, isMetal);
        if (!isMetal.Contains(true) && walls.Values.All(wall => wall.Kind != Boundary.Pml))
        {
            mesh.SetWalls(walls);
            return new(mesh, mesh.Bounds);
        }

        Job.ReturnGarbage(request.BytesPerCell * mesh.Count);
        var draft = new MeshDraft(mesh.Nodes) { Source = mesh.Source, Walls = walls };
        for (int cell = 0; cell < mesh.Count; cell++)
        {
            if (!isMetal[mesh.Medium(cell)])
            {
                draft.Add(mesh.Shape(cell), mesh.Corners(cell), mesh.Material(cell), mesh.Element(cell));
            }
        }

        var extruder = new LayerExtruder(draft, mesh.Bounds, mesh.Tolerance);
        for (int side = 0; side < 6; side++)
        {
            int layers = _problem.Domain.PmlCells[side / 2, side % 2];
            RequireRoom(
                draft.Count + (double)layers * walls.Values.Count(wall => wall.Kind == Boundary.Pml) / (6 - side)
            );
            extruder.Extrude(side / 2, side % 2, layers, request.LayerBacking);
        }

        var layered = new VolumeMesh(draft);
        foreach (
            var side in layered
                .Sides()
                .Where(side =>
                    layered.WallAt(side) is var wall
                    && (wall == Boundary.Pml || wall is null && layered.Across(side) is null)
                )
                .Take(1)
        )
        {
            throw new BadInputException(
                _problem.Domain.Origin ?? _problem.Mesh.Origin,
                $"The PML cannot be closed at {Si.Point(layered.Face(side).Center)}, "
                    + "where two open faces meet at an angle. Use absorbing in place of pml there."
            );
        }

        return new(layered, mesh.Bounds);
    }

    private WeldedSurface Weld(TriangleMesh mesh) =>
        _welded.TryGetValue(mesh, out var known) ? known : _welded[mesh] = new(mesh);

    private void RequireRoom(double cells)
    {
        job.OnHost.RequireMemory(Job.ProcessBytes + cells * request.BytesPerCell);
        if (cells > VolumeMesh.MostCells)
        {
            throw new BadInputException(
                _problem.Mesh.Origin ?? _problem.Origin,
                $"The mesh would have more cells than the limit of {VolumeMesh.MostCells}. "
                    + "Check length_unit, band and cell."
            );
        }
    }

    private void WarnOfIdle(string reason, params (ProblemPart Part, string Key, bool IsGiven)[] settings)
    {
        foreach (var (part, key, _) in settings.Where(setting => setting.IsGiven))
        {
            job.Findings.Warn(part.Where(key), $"{key} has no effect {reason}.");
        }
    }

    private void WarnOfIdleGridSettings(string reason)
    {
        var settings = _problem.Mesh;
        WarnOfIdle(
            reason,
            (settings, "uniform", settings.Uniform),
            (settings, "growth", settings.Growth != new MeshSettings().Growth),
            (settings, "lines", Enumerable.Range(0, 3).Any(axis => settings.Lines(axis).Count > 0))
        );
    }

    private (VolumeMesh, Dictionary<FaceKey, Wall>) FromFile(UnstructuredMesh file)
    {
        const string Reason = "on a mesh file";
        var settings = _problem.Mesh;
        WarnOfIdleGridSettings(Reason);
        WarnOfIdle(
            Reason,
            (settings, "cell", settings.Cell is not null),
            (settings, "cells_per_wavelength", settings.CellsPerWavelength is not null)
        );
        WarnOfIdle(
            $"{Reason}, and nor has max: the domain is the mesh",
            (_problem.Domain, "min", _problem.Domain.Region is not null)
        );
        Job.ReturnGarbage(
            request.BytesPerCell * file.Blocks.Sum(block => block.Nodes.Length / Math.Max(1.0, block.NodesPerElement))
        );
        return new ReadyMesh(job, file).Build();
    }

    private (VolumeMesh, Dictionary<FaceKey, Wall>) FromObjects()
    {
        job.Findings.Require(
            _problem.Mesh.Regions.Count == 0,
            _problem.Mesh.Origin,
            "Regions name the groups of a ready mesh. Give the mesh, or remove them."
        );
        foreach (var body in _problem.Objects)
        {
            var solids = body.Shape.Parts().OfType<TriangleMesh>().Where(surface => !surface.IsSheet);
            foreach (var edge in solids.Select(surface => Weld(surface).FreeEdge).OfType<Vec3>())
            {
                job.Findings.Refuse(
                    body.Origin,
                    $"The surface of the object '{body.Name}' is open at {Si.Point(edge)}, "
                        + "so it holds no volume. Close it, or set sheet = true."
                );
            }
        }

        bool isBricks = !request.Tetrahedra && _problem.Objects.All(body => Solid.IsBlocky(body.Shape));
        foreach (
            var body in _problem
                .Objects.Where(body => !isBricks && body.Shape.Parts().Any(part => part is VoxelRegion))
                .Take(1)
        )
        {
            throw new BadInputException(
                body.Origin,
                $"The voxels of '{body.Name}' can be meshed only in bricks: uncut, along the axes, "
                    + "with no tetrahedra and no shapes but boxes beside them. "
                    + "Change that, or use fdtd."
            );
        }

        var coats = !isBricks && request.Marches ? CoatFinder.Find(job, new(job, Weld), Weld) : [];
        var draft = job.Mesh(
            "cells",
            () => isBricks ? Bricks() : MovedTetrahedra.For(job, Tetrahedra(coats)),
            (archive, made) => MeshDraft.Keep(archive, made, _problem.Objects)
        );
        var mesh = new VolumeMesh(draft);
        if (!isBricks)
        {
            MeshChecks.RequireSoundCells(mesh, [], job.Findings);
            MeshChecks.CheckScale(mesh, job, _problem.Mesh.Origin ?? _problem.Origin, coats.Keys);
        }

        // The caller adds the domain's walls, which are no part of what the checkpoint carries.
        return (mesh, new(draft.Walls));
    }

    private double CountBricks(GridStyle style, IReadOnlyList<FineSpot> spots) =>
        new GridMesher(job with { Findings = new() }, Weld, style with { FillsWholeCells = true }) { Spots = spots }
            .Lines(request.BytesPerCell)
            .Aggregate(1.0, (cells, line) => cells * (line.Length - 1));

    private MeshDraft Bricks()
    {
        var style = EdgeGrading.Affordable(job, request, each => CountBricks(each, []));
        if (request.Spots.Count == 0)
        {
            return Bricks(style, []);
        }

        double budget = Math.Max(FreeBricksForSpots, GrowthForSpots * CountBricks(style, []));
        IReadOnlyList<FineSpot>[] choices = [request.Spots, [.. request.Spots.Where(spot => !spot.IsMinor)]];
        return Bricks(style, Array.Find(choices, spots => CountBricks(style, spots) <= budget) ?? []);
    }

    private MeshDraft Bricks(GridStyle style, IReadOnlyList<FineSpot> spots) => Bricks(style, spots, new(job));

    private MeshDraft Bricks(GridStyle style, IReadOnlyList<FineSpot> spots, MovedLines moved) =>
        FaithfulGrid.Find<MeshDraft>(job, (trial, refinements) =>
        {
            var grid = new GridMesher(trial, Weld, style with { FillsWholeCells = true }) { Spots = spots };
            double[][] lines = moved.For(grid.Lines(request.BytesPerCell, refinements));
            RequireRoom(lines.Aggregate(1.0, (cells, line) => cells * (line.Length - 1)));
            var mesher = new BoxMesher(trial, lines, material =>
                material.IsConductor(job.Band) || request.Style.StandsForMetal(material)
            );
            var draft = mesher.Build();
            trial.Findings.ThrowIfRefused();
            return new(draft, lines, grid.Resolution.Nominal, job.Rules.KeepsConnections ? mesher.Differences() : []);
        });

    private MeshDraft Tetrahedra(Dictionary<Material, Coat> coats)
    {
        var grid = new GridMesher(job, Weld);
        WarnOfIdleGridSettings("on tetrahedra");
        var margin =
            request.Marches && !request.Tetrahedra
                ? new SweptMargin(_problem, grid.Domain, grid.Resolution.Nominal)
                : null;
        var core = margin?.Core ?? grid.Domain;
        GmshScript Script(bool splitsTips) =>
            new(_problem, core, grid.Resolution, Weld, request.Spots, coats, margin, splitsTips);
        var script = Script(request.Marches || job.Rules.SplitsTips);
        RequireRoom(script.ExpectedCells + (margin?.ExpectedCells ?? 0));
        MeshDraft draft;
        try
        {
            draft = new TetrahedralMesher(job, core, script, Weld).Build();
        }
        catch (BadInputException) when (script.HasSectors && !request.Marches)
        {
            draft = new TetrahedralMesher(job, core, Script(splitsTips: false), Weld).Build();
            job.Findings.Warn(
                _problem.Mesh.Origin ?? _problem.Origin,
                "Gmsh could mesh a pointed cone only in one piece, which may leave huge cells at its tip. "
                    + "Look at the mesh's pictures, and let no other surface cross the cone at a shallow angle."
            );
        }

        margin?.Fill(draft);
        return draft;
    }

    /// <summary>
    /// Gives a wall to every face that has metal or nothing beyond it. Those that no group explains take the domain's
    /// boundary.
    /// </summary>
    private void CloseFaces(VolumeMesh mesh, Dictionary<FaceKey, Wall> walls, bool[] isMetal)
    {
        var boundaries = _problem.Domain.Boundaries;
        foreach (var side in mesh.Sides().Where(side => !isMetal[mesh.Medium(side.Cell)]))
        {
            if (mesh.Across(side) is { } other)
            {
                if (isMetal[mesh.Medium(other.Cell)])
                {
                    walls.TryAdd(mesh.Key(side), new(Boundary.Pec, mesh.Ring(side)));
                }

                continue;
            }

            int[] ring = mesh.Ring(side);
            var place = LayerExtruder.SideOf(ring, mesh.Nodes, mesh.Bounds, mesh.Tolerance);
            var kind = mesh.WallAt(side)
                ?? (
                    place is var (axis, end) ? boundaries[axis, end]
                    : boundaries.All.Distinct().Count() == 1 ? boundaries.XMin
                    : null
                );
            if (place is null && kind is null or Boundary.Pml)
            {
                throw new BadInputException(
                    _problem.Mesh.Where("file"),
                    $"The outer face at {Si.Point(mesh.Face(side).Center)} does not lie in a "
                        + "side of the mesh's bounding box, "
                        + "so it can take neither a PML nor the boundary of one side. "
                        + "Give its group pec, pmc or absorbing in regions, "
                        + "or set boundary under [domain] to one of those words."
                );
            }

            walls[mesh.Key(side)] = new(kind!.Value, ring);
        }
    }
}
