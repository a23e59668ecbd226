namespace GpuCem.Formats;

/// <summary>The <c>[fem]</c> table.</summary>
internal sealed class FemSection : IMethodSection
{
    private static readonly FemSettings Defaults = new();

    private static readonly Kind<FemAdaptation> Adaptation = Kinds
        .Word(("iterative", FemAdaptation.Iterative), ("one-step", FemAdaptation.OneStep))
        .Or(
            node => node is ScalarNode { Value: var value } && bool.TryParse($"{value}", out _),
            Kinds.Flag.Select(isOn => isOn ? FemAdaptation.Iterative : FemAdaptation.Off)
        );

    public string Name => "fem";

    public string Description => "Settings of the finite-element method.";

    public MethodSettings Read(CaseTable table) =>
        new FemSettings
        {
            Origin = table.Origin,
            Order = table.Get(
                "order",
                Kinds.Count,
                Defaults.Order,
                "The order of the elements, from 1 to 5. The default is 2."
            ),
            Adapt = table.Get(
                "adapt",
                Adaptation,
                Defaults.Adapt,
                "true or iterative refines the orders and the mesh until the S-parameters or the modes settle. "
                    + "one-step takes the final orders from the first solution."
            ),
            AdaptTolerance = table.Find(
                "adapt_tolerance",
                Kinds.Number,
                "The error of S, or the relative error of the modes, at which adapt ends. "
                    + "The default is 0.005 with ports and 1e-4 without."
            ),
            AdaptPasses = table.Find(
                "adapt_passes",
                Kinds.Count,
                "The solutions after which adapt gives up. The default is 15."
            ),
            KeepMesh = table.Get(
                "keep_mesh",
                Kinds.Flag,
                Defaults.KeepMesh,
                "true lets adapt change only the orders, and split no cell."
            ),
            MaxOrder = table.Find(
                "max_order",
                Kinds.Count,
                "The highest order that adapt gives a cell. The default is 4, and 5 on a cross-section."
            ),
            MaxUnknowns = table.Find(
                "max_unknowns",
                Kinds.Count,
                "adapt starts no pass with more unknowns. The default is 300000."
            ),
            CrossSection = table.Get(
                "cross_section",
                Kinds.Flag,
                Defaults.CrossSection,
                "true takes a mesh file of triangles as a metal guide's cross-section, "
                    + "whose resonances are its TE cut-offs."
            ),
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
                "true closes the open faces exactly. One flat side is an aperture in an infinite ground plane, "
                    + "and any other surface is that of a body in vacuum."
            ),
            ApertureProduct = table.Get(
                "aperture_product",
                Kinds.Word(
                    ("auto", FemApertureProduct.Auto),
                    ("dense", FemApertureProduct.Dense),
                    ("fft", FemApertureProduct.Fft)
                ),
                Defaults.ApertureProduct,
                "dense stores an aperture's matrix, and fft iterates without it. "
                    + "auto (default) is dense while that is small."
            ),
            OpenBoundary = table.Get(
                "open_boundary",
                Kinds.Word(
                    ("as_given", FemOpenBoundary.AsGiven),
                    ("second_order", FemOpenBoundary.SecondOrder),
                    ("robin", FemOpenBoundary.Robin)
                ),
                Defaults.OpenBoundary,
                "second_order puts the conformal absorbing condition on every open face, and robin the iterated "
                    + "Robin boundary. as_given (default) follows the domain's boundary."
            ),
            BoundaryTolerance = table.Find(
                "boundary_tolerance",
                Kinds.Number,
                "The relative residual at which the iteration on an open boundary stops. The default is 1e-5."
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
