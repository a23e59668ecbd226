namespace GpuCem.Formats;

/// <summary>The <c>[fem]</c> table.</summary>
internal sealed class FemSection : IMethodSection
{
    private static readonly FemSettings Defaults = new();

    public string Name => "fem";

    public string Description => "Settings of the finite-element method.";

    public MethodSettings Read(CaseTable table) =>
        new FemSettings
        {
            Origin = table.Origin,
            Order = table.Get("order", Kinds.Count, Defaults.Order, "The order of the elements, from 1 to 5. The default is 2."),
            Sweep = table.Get(
                "sweep",
                Kinds.Word(("auto", FemSweep.Auto), ("fast", FemSweep.Fast), ("discrete", FemSweep.Discrete)),
                Defaults.Sweep,
                "fast builds a reduced model of the ports, and discrete solves every frequency. "
                    + "auto (default) is fast from five frequencies on."
            ),
            SweepTolerance = table.Get(
                "sweep_tolerance",
                Kinds.Number,
                Defaults.SweepTolerance,
                "The relative error of the fields at which the fast sweep stops. The default is 1e-3."
            ),
            Solver = table.Get(
                "solver",
                Kinds.Word(("auto", FemSolver.Auto), ("direct", FemSolver.Direct), ("iterative", FemSolver.Iterative)),
                Defaults.Solver,
                "direct factors on the host, and iterative runs GMRES on the device. "
                    + "auto (default) is direct while the factors are small."
            ),
            Tolerance = table.Get(
                "tolerance",
                Kinds.Number,
                Defaults.Tolerance,
                "The relative residual at which GMRES stops. The default is 1e-7."
            ),
            MaxIterations = table.Get(
                "max_iterations",
                Kinds.Count,
                Defaults.MaxIterations,
                "The iterations after which GMRES gives up. The default is 1000."
            ),
            Tetrahedra = table.Get(
                "tetrahedra",
                Kinds.Flag,
                Defaults.Tetrahedra,
                "true meshes boxes too in tetrahedra, and not in bricks."
            ),
            GradeEdges = table.Get(
                "grade_edges",
                Kinds.Flag,
                false,
                "true grades bricks deeply towards metal edges, whatever that costs."
            ),
            Refine = table.Get(
                "refine",
                Kinds.Count,
                Defaults.Refine,
                "How many times every edge of the mesh file is halved. Curved cells keep their shape."
            ),
            Absorber = table.Get(
                "absorber",
                Kinds.Word(("uniaxial", FemAbsorber.Uniaxial), ("isotropic", FemAbsorber.Isotropic)),
                Defaults.Absorber,
                "The medium of the layer on a pml face: uniaxial (default) or isotropic."
            ),
            ReflectionDecibels = table.Get(
                "reflection",
                Kinds.Number,
                Defaults.ReflectionDecibels,
                "The reflection in decibels that absorbers are designed for. The default is -40."
            ),
            AbsorberAngle = table.Get(
                "absorber_angle",
                Kinds.Angle,
                Defaults.AbsorberAngle,
                "The largest angle of incidence at which that reflection is wanted. The default is 0."
            ),
            BoundaryIntegral = table.Get(
                "boundary_integral",
                Kinds.Flag,
                Defaults.BoundaryIntegral,
                "true makes the open side of the domain an aperture in an infinite ground plane."
            ),
            Layers = table.Get(
                "layers",
                Kinds.List(Kinds.Table(ReadLayer, new PrismLayer(1)), "a layer"),
                [],
                "Layers of prisms to grow from the surface in the mesh file."
            ),
        };

    private static PrismLayer ReadLayer(CaseTable table) =>
        new(table.Need("thickness", Kinds.Length, "Along the surface's normals, or against them if negative."))
        {
            Origin = table.Origin,
            Material = table.Get(
                "material",
                MaterialSection.Reference,
                Material.Vacuum,
                "What fills the layer. The default is vacuum."
            ),
            Cells = table.Find(
                "cells",
                Kinds.Count,
                "The prisms through the thickness. The default is 1, or what an absorber's design asks."
            ),
            Over = table.Get(
                "over",
                Kinds.List(Kinds.Text, "a group"),
                [],
                "The groups of the surface that it grows from. The default is all."
            ),
            Metal = table.Get(
                "metal",
                Kinds.List(Kinds.Text, "a group"),
                [],
                "The groups over which its far face is metal."
            ),
            IsAbsorber = table.Get(
                "absorber",
                Kinds.Flag,
                false,
                "true makes it an isotropic absorber, designed for the table's reflection."
            ),
        };
}
