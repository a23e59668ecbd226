using System.Globalization;

namespace GpuCem.Solvers;

/// <summary>What can be seen to be wrong only once the surfaces are meshed.</summary>
internal static class SurfaceChecks
{
    /// <summary>With fewer of its longest edges per wavelength than this, a mesh gives nothing of use.</summary>
    private const double UselessPerWavelength = 2;

    /// <summary>The share of a gap's length within which a point is at its end.</summary>
    private const double Slack = 1e-3;

    public static void Run(SurfaceMesh mesh, EdgeSizes sizes, Job job)
    {
        var findings = job.Findings;
        var byOwner = Enumerable.Range(0, mesh.Count).ToLookup(triangle => mesh.Patches[triangle].Owner);
        foreach (var (index, body) in mesh.Bodies.Index())
        {
            if (byOwner.Contains(index))
            {
                CheckResolution(mesh, body, byOwner[index], sizes, findings);
            }
            else if (!body.Material.IsVacuum && body.PlaceIfOff is null)
            {
                findings.Warn(
                    body.Origin,
                    $"Object '{body.Name}' has no surface of its own: "
                        + "other objects cover it, or it is thinner than a millionth of the model."
                );
            }

            if (
                body.Material.SheetResistance is not null
                && byOwner[index].Any(triangle => mesh.Patches[triangle].Front != mesh.Patches[triangle].Back)
            )
            {
                findings.Refuse(
                    body.Origin,
                    $"Object '{body.Name}' is a resistive film between two different materials, "
                        + "which surface methods have no model for. "
                        + $"Move it into one of them{Methods.OrUse("fdtd", job)}."
                );
            }
        }

        var edges = mesh.Gaps.Count > 0 ? MeshEdges.Of(mesh.Triangles) : [];
        foreach (var (index, gap) in mesh.Gaps.Index())
        {
            double area = byOwner[mesh.Bodies.Count + index].Sum(triangle => mesh.Shape(triangle).Area);
            findings.Require(
                Math.Abs(area / gap.Area - 1) < 1e-4,
                gap.Part.Where("from"),
                $"{gap.Name} lies partly in or on a metal solid, or under another port or element. "
                    + "Let it span only the gap between its two conductors."
            );
            var joints = edges
                .Where(edge =>
                    edge.Value.Any(corner => mesh.GapOf(corner / 3) == index)
                    && edge.Value.Any(corner =>
                        mesh.GapOf(corner / 3) != index && mesh.Patches[corner / 3].Metal is not null
                    )
                )
                .Select(edge =>
                    (
                        From: mesh.Vertices[edge.Key.Low].Dot(gap.Direction),
                        To: mesh.Vertices[edge.Key.High].Dot(gap.Direction),
                        IsMetal: edge.Value.Any(corner => mesh.GapOf(corner / 3) < 0)
                    )
                )
                .ToList();
            foreach (var end in new[] { gap.Shape.Start, gap.Shape.Corners[2] })
            {
                findings.Require(
                    joints.Any(joint =>
                        Math.Abs(joint.From - end.Dot(gap.Direction)) + Math.Abs(joint.To - end.Dot(gap.Direction))
                        < Slack * gap.Length
                    ),
                    gap.Part.Where("from"),
                    $"{gap.Name} touches no metal along its end at {Si.Point(end)}. "
                        + "from and to must lie on the two conductors."
                );
            }

            findings.Require(
                joints.Where(joint => joint.IsMetal).Sum(joint => Math.Abs(joint.To - joint.From))
                    < (1 - Slack) * gap.Length,
                gap.Part.Where("from"),
                $"{gap.Name} is shorted: metal runs along its side from end to end. "
                    + "Leave a gap in the metal, or check its direction."
            );
        }

        findings.ThrowIfRefused();
    }

    private static void CheckResolution(
        SurfaceMesh mesh,
        Body body,
        IEnumerable<int> triangles,
        EdgeSizes sizes,
        Findings findings
    )
    {
        var (perWavelength, wavelength, where) = triangles
            .GroupBy(triangle => (mesh.Patches[triangle].Front, Back: Math.Max(0, mesh.Patches[triangle].Back)))
            .Select(group =>
            {
                var coarsest = group.Select(mesh.Shape).MaxBy(shape => shape.LongestEdge);
                double shortest = Math.Min(
                    sizes.Wavelength(mesh.Regions[group.Key.Front]),
                    sizes.Wavelength(mesh.Regions[group.Key.Back])
                );
                return (Count: shortest / coarsest.LongestEdge, shortest, coarsest.Centroid);
            })
            .MinBy(group => group.Count);
        string message =
            string.Create(
                CultureInfo.InvariantCulture,
                $"The mesh of '{body.Name}' is too coarse for the band: "
                    + $"{perWavelength:G2} edges per wavelength at {Si.Point(where)}. "
            )
            + string.Create(
                CultureInfo.InvariantCulture,
                $"Ten or more are needed for accuracy. Give this object a cell of "
                    + $"{Si.Format(wavelength / EdgeSizes.DefaultPerWavelength, "m")} or less."
            );
        findings.Require(perWavelength >= UselessPerWavelength, body.Origin, message);
        if (perWavelength is >= UselessPerWavelength and < 0.999 * EdgeSizes.FewestPerWavelength)
        {
            findings.Warn(body.Origin, message);
        }
    }
}
