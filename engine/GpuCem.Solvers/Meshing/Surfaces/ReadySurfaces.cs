namespace GpuCem.Solvers;

/// <summary>
/// Turns the groups of a ready mesh into bodies: cells by their outer faces, and faces as sheets or as the solids that
/// they enclose.
/// </summary>
internal static class ReadySurfaces
{
    /// <summary>The bodies of <c>[mesh] file</c>, one for each material and dimension, with the solids first.</summary>
    public static List<Body> Bodies(Problem problem, Band band, Findings findings)
    {
        var settings = problem.Mesh;
        if (settings.File is not { } mesh)
        {
            findings.Require(
                settings.Regions.Count == 0,
                settings.Origin,
                "Regions name the groups of a ready mesh. Give the mesh, or remove them."
            );
            return [];
        }

        var meanings = Materials(mesh, settings, findings);
        var bodies = meanings
            .Where(entry => entry.Material is { IsVacuum: false })
            .GroupBy(entry => (entry.Block.IsVolume, entry.Material))
            .Select(group =>
            {
                var (isVolume, material) = group.Key;
                var surface = Surface(mesh, group.Select(entry => entry.Block));
                bool isMetal = material!.CarriesSurfaceCurrent(band);

                // A closed metal surface is a solid, for the sake of the CFIE, unless something may lie inside it.
                bool isSheet =
                    !isVolume
                    && isMetal
                    && (
                        material!.SheetResistance is not null
                        || new WeldedSurface(surface).FreeEdge is not null
                        || MayEnclose(surface.Bounds(), problem)
                        || meanings.Any(entry => entry.Material is { IsVacuum: false } && entry.Material != material)
                    );
                return new Body(group.First().Region!.Group, surface with { IsSheet = isSheet }, material!)
                {
                    Origin = group.First().Region!.Origin,
                };
            });
        return [.. bodies.OrderBy(body => Solid.IsSheet(body.Shape))];
    }

    /// <summary>
    /// Checks a ready mesh, and gives each of its blocks with the region and the material that it has.
    /// </summary>
    public static List<(ElementBlock Block, MeshRegion? Region, Material? Material)> Materials(
        UnstructuredMesh mesh,
        MeshSettings settings,
        Findings findings
    )
    {
        findings.Require(
            mesh.Nodes.All(node => node.IsFinite)
                && mesh.Blocks.All(block =>
                    block.NodesPerElement >= Elements.CornerCount(block.Shape)
                    && block.Nodes.All(node => (uint)node < mesh.Nodes.Count)
                ),
            settings.Where("file"),
            "The mesh has an element with too few nodes, or with a node that is not there. "
                + "Give each block whole elements, and count nodes from 0."
        );
        findings.ThrowIfRefused();
        return Meanings(mesh, settings, findings);
    }

    private static bool MayEnclose(Box bounds, Problem problem) =>
        problem.Sources.OfType<Dipole>().Any(dipole => bounds.Contains(dipole.At))
        || Gap.Of(problem).Any(gap => bounds.Meets(gap.Bounds))
        || problem.Objects.Any(body => bounds.Meets(body.Shape.Bounds()));

    private static List<(ElementBlock Block, MeshRegion? Region, Material? Material)> Meanings(
        UnstructuredMesh mesh,
        MeshSettings settings,
        Findings findings
    )
    {
        var origin = settings.Origin?.Keys?.GetValueOrDefault("regions") ?? settings.Where("file");
        var groups = mesh.Groups.ToList();
        bool hasCells = mesh.Blocks.Any(block => block.IsVolume);
        var byGroup = new Dictionary<MeshGroup, MeshRegion>();
        foreach (var region in settings.Regions)
        {
            // Faces and cells number their groups apart, so a tag may name one of each.
            var named = groups.FindAll(group => group.IsCalled(region.Group));
            findings.Require(
                named.Count > 0,
                region.Origin,
                $"The mesh has no group '{region.Group}'. Its groups are: {string.Join(", ", groups.Take(20))}."
            );
            foreach (
                var group in named
                    .GroupBy(group => group.Dimension)
                    .OrderBy(kind => kind.Key == (region.Material is { IsPec: false } ? 3 : 2) ? 0 : 1)
                    .Take(1)
                    .SelectMany(kind => kind)
            )
            {
                byGroup[group] = region;
            }
        }

        if (hasCells)
        {
            findings.Warn(
                settings.Where("file"),
                "A surface method takes only the metal and the material interfaces of the mesh. "
                    + "Its outer boundary is open, unless regions makes it pec."
            );
        }

        var meanings = mesh
            .Blocks.Select(block =>
                (
                    Block: block,
                    Region: settings.Regions.LastOrDefault(region =>
                        block.Groups.Any(group => ReferenceEquals(byGroup.GetValueOrDefault(group), region))
                    )
                )
            )
            .ToList();
        foreach (var block in meanings.Where(entry => entry.Region is null).Select(entry => entry.Block))
        {
            bool isNeeded = block.IsVolume == hasCells;
            findings.Require(
                !isNeeded || block.Groups.Count > 0,
                origin,
                "The mesh has elements in no group, which therefore have no material. "
                    + "Group them, or use the file as an object with shape = \"mesh\"."
            );
            if (block.Groups is [var group, ..])
            {
                string message =
                    $"The physical group {group} has no material. Add it under [mesh], "
                    + $"as in regions = {{ \"{group.Name ?? $"{group.Tag}"}\" = \"pec\" }}, "
                    + "or as vacuum to leave it out.";
                findings.Require(!isNeeded, origin, message);
                if (!isNeeded)
                {
                    findings.Warn(origin, message);
                }
            }
        }

        findings.ThrowIfRefused();
        return meanings.ConvertAll(entry =>
            (entry.Block, entry.Region, entry.Region?.Boundary == Boundary.Pec ? Material.Pec : entry.Region?.Material)
        );
    }

    /// <summary>
    /// The faces of some elements, without those that two cells share. A quadrilateral is split from its lowest node,
    /// the same way from both sides.
    /// </summary>
    private static TriangleMesh Surface(UnstructuredMesh mesh, IEnumerable<ElementBlock> blocks)
    {
        var faces =
            from block in blocks
            from element in Enumerable.Range(0, block.Count)
            let corners = block.Corners(element).ToArray()
            from face in Elements.Faces(block.Shape)
            group (block.IsVolume, Nodes: Array.ConvertAll(face, corner => corners[corner])) by FaceKey.Of(
                corners,
                face
            ) into same
            where same.Count() == 1 || !same.First().IsVolume
            from each in same
            let lowest = Array.IndexOf(each.Nodes, each.Nodes.Min())
            select (Vec3[])[.. each.Nodes[lowest..].Concat(each.Nodes[..lowest]).Select(node => mesh.Nodes[node])];
        return ShapeFaces.Fanned([.. faces]);
    }
}
