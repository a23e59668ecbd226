using GpuCem.Devices;
using GpuCem.Solvers.Fem;
using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

public class EdgeSplitterTests
{
    /// <summary>
    /// Edges are drawn at random. A face that two cells cut differently would be left with no neighbour.
    /// </summary>
    [SkippableTheory]
    [InlineData("bricks")]
    [InlineData("curved prisms")]
    [InlineData("periodic tetrahedra")]
    public void SplitMeshConformsAndKeepsItsShape(string kind)
    {
        Needs.Program("gmsh");
        var (mesh, random) = (MeshOf(kind), new Random(1));
        var (volume, metal) = (VolumeOf(mesh), MetalOf(mesh));
        for (int round = 0; round < 3; round++)
        {
            int before = mesh.Cells.Length;
            mesh = new(mesh, EdgeSplitter.Halve(mesh, random.GetItems([.. mesh.Cells.SelectMany(mesh.EdgesOf)], 6)));
            Assert.True(mesh.Cells.Length > before);
            Assert.Null(mesh.Volume.Crowded);
            Assert.DoesNotContain(mesh.Volume.Sides(), side =>
                (mesh.Volume.Across(side), mesh.Volume.WallAt(side)) is (null, null)
            );
            Assert.Equal(1, VolumeOf(mesh) / volume, 1e-9);
            Assert.Equal(1, MetalOf(mesh) / metal, 1e-5);
        }
    }

    /// <summary>A tangential field that jumped between cells of different orders would not be one field.</summary>
    [SkippableTheory]
    [InlineData("bricks")]
    [InlineData("curved prisms")]
    [InlineData("periodic tetrahedra")]
    public void MixedOrdersAgreeOnEveryFace(string kind)
    {
        Needs.Time();
        Needs.Program("gmsh");
        var (mesh, random) = (MeshOf(kind), new Random(2));
        var space = new EdgeSpace(mesh, random.GetItems([1, 1, 1, 2, 2, 3, 4], mesh.Volume.Count));
        double[] field = [.. Enumerable.Range(0, space.Count).Select(_ => random.NextDouble() - 0.5)];
        double[] Trace(Side side, int[] ring) =>
            space.Traces(side, ring) is var (unknowns, samples)
                ? [.. samples.Select(row => row.Zip(unknowns, (value, i) => i < 0 ? 0 : value * field[i]).Sum())]
                : null;
        foreach (var side in mesh.Volume.Sides().Where(side => mesh.Volume.Across(side)?.Cell > side.Cell))
        {
            int[] ring = mesh.Volume.Ring(side);
            var (own, other) = (Trace(side, ring), Trace(mesh.Volume.Across(side).Value, ring));
            Assert.InRange(own.Zip(other, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-12);
        }

        Assert.All(mesh.Periodic.Twins, pair =>
            Assert.Equal(space.Face(pair.Key, true).Unknowns.Length, space.Face(pair.Value, true).Unknowns.Length)
        );
    }

    private static FemMesh MeshOf(string kind)
    {
        var cell = Closed(new((0, 0, 0), (1, 0.8, 0.6)), 1e8, 1e8, 0.5, new() { Tetrahedra = true });
        var problem = kind switch
        {
            "bricks" => Diaphragm.Line(new()),
            "curved prisms" => Cpu.Example("septum_guide"),
            _ => cell with
            {
                Domain = cell.Domain with
                {
                    Boundaries = new(Boundary.Periodic) { ZMin = Boundary.Pec, ZMax = Boundary.Pec },
                },
            },
        };
        if (kind == "curved prisms")
        {
            problem = CrossSection.Swept(problem).With(fem => fem with { CrossSection = false });
        }

        return new(new Job(problem, problem.Band.Value, new(), CpuDevice.Describe(), true, Cpu.Options));
    }

    private static double VolumeOf(FemMesh mesh) =>
        mesh.Cells.Sum(cell =>
            ReferenceCell
                .Of(mesh.Volume.Shape(cell))
                .Rule.Sum(point => point.Weight * mesh.Map(cell).At(point.At).Determinant)
        );

    private static double MetalOf(FemMesh mesh)
    {
        var space = new EdgeSpace(mesh, 1);
        return mesh
            .Faces.Where(face => face.Kind == FaceKind.Metal)
            .Sum(face => space.Face(face.Side).Points.Sum(point => point.Area));
    }
}
