namespace GpuCem.Solvers.Fem;

/// <summary>Finds the closed surfaces of a mesh that have open faces. Metal may cover parts of them.</summary>
internal static class OuterSkin
{
    /// <exception cref="BadInputException">A part of them is a wall, a port or lossy metal.</exception>
    public static List<Side> Of(FemModel model)
    {
        var (mesh, volume) = (model.Mesh, model.Mesh.Volume);
        var marks = mesh.Faces.ToDictionary(face => face.Side, face => (FaceKind?)face.Kind);
        var outer = volume
            .Sides()
            .Where(side => mesh.IsLive(side.Cell) && !(volume.Across(side) is { } other && mesh.IsLive(other.Cell)))
            .ToList();
        var edges = outer
            .SelectMany(
                (side, face) => HuygensSurface.Edges(volume.Ring(side)).Select(edge => (Edge: edge, Face: face))
            )
            .ToLookup(each => each.Edge, each => each.Face);
        var pieces = new DisjointSets(outer.Count);
        foreach (var faces in edges)
        {
            faces.ToList().ForEach(face => pieces.Join(face, faces.First()));
        }

        var open = Enumerable
            .Range(0, outer.Count)
            .Where(face => marks.GetValueOrDefault(outer[face]) == FaceKind.Open)
            .Select(pieces.Find)
            .ToHashSet();
        var skin = outer.Where((_, face) => open.Contains(pieces.Find(face))).ToList();
        string? Flaw(Side side) =>
            marks.GetValueOrDefault(side) switch
            {
                _ when HuygensSurface.Edges(volume.Ring(side)).Any(edge => edges[edge].Count() != 2) =>
                    "touches itself",
                FaceKind.Open => null,
                FaceKind.Metal => IsFinite(model, side) ? null : "meets a pec face of the domain, or a solid of metal,",
                FaceKind.Impedance => "has lossy metal or a film",
                FaceKind.Port => "has a mode port",
                _ => "has a magnetic wall",
            };
        foreach (var side in skin.Where(side => Flaw(side) is not null).Take(1))
        {
            throw new BadInputException(
                model.Settings.Where("boundary_integral"),
                "The boundary integral needs a cavity that is open on exactly one flat side, or a closed surface of "
                    + $"open faces and pec sheets. This one {Flaw(side)} at {Si.Point(volume.Face(side).Center)}. "
                    + "Open all the faces and leave a cell of room there, or use open_boundary = \"robin\", "
                    + "which takes ground planes."
            );
        }

        return skin;
    }

    /// <summary>
    /// Whether a metal face is the outside of a finite body. A pec face of the domain stands for an endless plane, and
    /// the far side of a solid is not in the mesh.
    /// </summary>
    private static bool IsFinite(FemModel model, Side side)
    {
        var (volume, problem) = (model.Mesh.Volume, model.Job.Problem);
        return volume.Across(side) is null
            && (
                problem.Mesh.File is not null
                || LayerExtruder.SideOf(volume.Ring(side), volume.Nodes, model.Mesh.Meshed.Interior, volume.Tolerance)
                    is var (axis, end)
                    && problem.Domain.Boundaries[axis, end] is Boundary.Absorbing or Boundary.Pml
            );
    }
}
