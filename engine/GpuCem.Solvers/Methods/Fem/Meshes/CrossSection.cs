namespace GpuCem.Solvers.Fem;

/// <summary>
/// Turns the flat mesh of a guide's cross-section into one layer of cells, with metal round its rim and magnetic walls
/// on its two ends. The functions of such a layer do not vary across it, so its resonances are the TE cut-offs.
/// </summary>
internal sealed class CrossSection
{
    private readonly UnstructuredMesh _flat;

    private CrossSection(UnstructuredMesh flat) => _flat = flat;

    public static void Check(Job job)
    {
        var (problem, findings, settings) = (job.Problem, job.Findings, job.Problem.Settings<FemSettings>());
        if (!settings.CrossSection)
        {
            return;
        }

        var origin = settings.Where("cross_section");
        findings.Require(
            problem.Mesh.File is { } file && IsFlat(file),
            origin,
            "cross_section needs a file under [mesh] that holds only triangles of 3 or 6 nodes, in a plane of "
                + "constant z. Mesh the section alone (gmsh -2 -order 2), or remove cross_section."
        );
        findings.Require(
            problem.Ports.Count + problem.Sources.Count + problem.Elements.Count == 0
                && problem.Monitors.All(monitor => monitor is ResonanceMonitor),
            origin,
            "A cross-section has only cut-offs, which a monitor of resonances gives. "
                + "Remove the ports, sources, elements and other monitors, or cross_section."
        );
        findings.Require(
            settings is { Layers.Count: 0, BoundaryIntegral: false, Solver: not FemSolver.Iterative }
                && problem.Domain.Boundaries.All.All(kind => kind == Boundary.Pec),
            origin,
            "A cross-section is closed by metal and solved directly. Set boundary = \"pec\" under [domain], "
                + "and remove layers, boundary_integral and solver under [fem]."
        );
        List<MeshGroup> groups = [.. problem.Mesh.File?.Groups ?? []];
        foreach (
            var region in problem.Mesh.Regions.Where(region => !groups.Exists(group => group.IsCalled(region.Group)))
        )
        {
            findings.Refuse(
                region.Origin,
                $"The section has no group '{region.Group}'. Name one of its {groups.Count} physical surfaces: "
                    + $"{string.Join(", ", groups.Take(Findings.MostAlike))}."
            );
        }
    }

    /// <summary>The problem with the layer as its mesh. It is left to the caller to refine that.</summary>
    public static Problem Swept(Problem problem)
    {
        var (flat, settings) = (problem.Mesh.File!, problem.Settings<FemSettings>());
        int tag = flat.Groups.Select(group => group.Tag).DefaultIfEmpty().Max();
        var (rim, ends) = (new MeshGroup(2, tag + 1), new MeshGroup(2, tag + 2));
        MeshRegion Filling(MeshRegion region) =>
            region.Material is { } material
            && flat.Groups.Where(group => group.IsCalled(region.Group)).ToList() is [var only]
                ? new($"volume {only.Tag}", material) { Origin = region.Origin }
                : region;
        return problem with
        {
            Mesh = problem.Mesh with
            {
                File = new CrossSection(flat).Layer(rim, ends),
                Regions =
                [
                    .. problem.Mesh.Regions.Select(Filling),
                    new($"surface {rim.Tag}", Boundary.Pec),
                    new($"surface {ends.Tag}", Boundary.Pmc),
                ],
            },
            Methods = [settings with { Refine = 0 }],
        };
    }

    private static bool IsFlat(UnstructuredMesh file) =>
        file.Blocks.Count > 0
        && MeshRefiner.CanRefine(file)
        && file.Blocks.All(block => block is { Shape: ElementShape.Triangle, NodesPerElement: 3 or 6, Count: > 0 })
        && Box.Around(file.Blocks.SelectMany(block => block.Nodes).Select(node => file.Nodes[node])).Size is var size
        && size.Z < 1e-9 * size.Largest;

    private UnstructuredMesh Layer(MeshGroup rim, MeshGroup ends)
    {
        int[][] triangles = [.. _flat.Blocks.SelectMany(block => block.Nodes.Chunk(block.NodesPerElement))];
        var edges = triangles
            .SelectMany(triangle => HuygensSurface.Edges(triangle[..3]))
            .CountBy(edge => edge)
            .ToList();
        double thickness = edges.Average(edge => (_flat.Nodes[edge.Key.From] - _flat.Nodes[edge.Key.To]).Length);
        double[] heights = [0, thickness, thickness / 2];
        int[] walls =
        [
            .. from edge in edges
            where edge.Value == 1
            from node in new[] { edge.Key.From, edge.Key.To, Top(edge.Key.To), Top(edge.Key.From) }
            select node,
        ];
        int[] bottom = [.. triangles.SelectMany(triangle => triangle[..3])];
        return new(
            [.. heights.SelectMany(height => _flat.Nodes.Select(node => node + height * Vec3.Unit(2)))],
            [
                .. _flat.Blocks.Select(Prisms),
                new(ElementShape.Quadrilateral, 4, walls, [rim]),
                new(ElementShape.Triangle, 3, [.. bottom, .. bottom.Select(Top)], [ends]),
            ]
        )
        {
            Origin = _flat.Origin,
        };
    }

    private ElementBlock Prisms(ElementBlock block)
    {
        int[] Middles(int[] t) =>
            [t[3], t[5], Halfway(t[0]), t[4], Halfway(t[1]), Halfway(t[2]), Top(t[3]), Top(t[5]), Top(t[4])];
        int[] Prism(int[] t) => [.. t[..3], .. t[..3].Select(Top), .. block.IsCurved ? Middles(t) : []];
        return new(
            ElementShape.Prism,
            block.IsCurved ? 15 : 6,
            [.. block.Nodes.Chunk(block.NodesPerElement).SelectMany(Prism)],
            [.. block.Groups.Select(group => group with { Dimension = 3 })]
        )
        {
            Sources = block.Sources,
        };
    }

    private int Top(int node) => node + _flat.Nodes.Count;

    private int Halfway(int node) => node + 2 * _flat.Nodes.Count;
}
