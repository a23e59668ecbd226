namespace GpuCem.Model;

/// <summary>How the finite-element method covers many frequencies.</summary>
public enum FemSweep
{
    /// <summary>Fast where ports are solved at more than a few frequencies.</summary>
    Auto,

    /// <summary>A reduced model from Krylov vectors at a few expansion points.</summary>
    Fast,

    /// <summary>A full solution at every frequency.</summary>
    Discrete,
}

/// <summary>How the finite-element method solves its sparse systems.</summary>
public enum FemSolver
{
    /// <summary>Direct while the factors are small, and iterative beyond that.</summary>
    Auto,

    /// <summary>A sparse factorisation on the host.</summary>
    Direct,

    /// <summary>Preconditioned GMRES on the device.</summary>
    Iterative,
}

/// <summary>How the finite-element method refines its elements until the results settle.</summary>
public enum FemAdaptation
{
    /// <summary>The mesh is solved once, at one order.</summary>
    Off,

    /// <summary>Each pass raises and lowers orders a little, to even out the errors of the cells.</summary>
    Iterative,

    /// <summary>The first solution gives the final orders at once. Later passes only confirm or correct them.</summary>
    OneStep,
}

/// <summary>The medium of the metal-backed layer on a face of kind <see cref="Boundary.Pml"/>.</summary>
public enum FemAbsorber
{
    /// <summary>Matched at every angle.</summary>
    Uniaxial,

    /// <summary>Matched at normal incidence only.</summary>
    Isotropic,
}

/// <summary>What closes the open faces of a finite-element mesh.</summary>
public enum FemOpenBoundary
{
    /// <summary>A layer on a face of kind <see cref="Boundary.Pml"/>, and else the first-order condition.</summary>
    AsGiven,

    /// <summary>The second-order conformal absorbing condition.</summary>
    SecondOrder,

    /// <summary>The Robin condition, iterated until it is exact.</summary>
    Robin,
}

/// <summary>How the boundary integral of a flat aperture is multiplied by.</summary>
public enum FemApertureProduct
{
    /// <summary>Dense while that is small.</summary>
    Auto,

    /// <summary>Every entry is stored, and factored with the rest.</summary>
    Dense,

    /// <summary>By the FFT, on the mesh's own lattice or on one laid over it.</summary>
    Fft,
}

/// <summary>
/// Prisms grown from a surface mesh along its normals, on top of the earlier layers on the same side.
/// </summary>
/// <param name="Thickness">In metres. A negative one grows against the normals.</param>
public sealed record PrismLayer(double Thickness) : ProblemPart
{
    /// <summary>What fills it.</summary>
    public Material Material { get; init; } = Material.Vacuum;

    /// <summary>
    /// The prisms through its thickness. The default is one, or for an absorber what the design formula asks.
    /// </summary>
    public int? Cells { get; init; }

    /// <summary>The groups of the surface that it grows from. The default is the whole surface.</summary>
    public IReadOnlyList<string> Over { get; init; } = [];

    /// <summary>The groups of the surface over which its far face is metal.</summary>
    public IReadOnlyList<string> Metal { get; init; } = [];

    /// <summary>
    /// Whether it is an isotropic absorber, designed for <see cref="FemSettings.ReflectionDecibels"/>.
    /// </summary>
    public bool IsAbsorber { get; init; }
}

/// <summary>Settings of the finite-element method.</summary>
public sealed record FemSettings : MethodSettings
{
    /// <summary>The order of the elements, from 1 to 5.</summary>
    public int Order { get; init; } = 2;

    /// <summary>
    /// Whether <see cref="MeshSettings.File"/> is the flat cross-section of a guide, whose TE cut-offs are wanted.
    /// </summary>
    [field: AfterFormat1]
    public bool CrossSection { get; init; }

    /// <summary>Whether and how the orders and the mesh adapt, from <see cref="Order"/> on.</summary>
    [field: AfterFormat1]
    public FemAdaptation Adapt { get; init; }

    /// <summary>
    /// The error of the S-parameters, or the relative one of the modes, at which adaptation ends. The default is 0.005
    /// with ports and 1e-4 without.
    /// </summary>
    [field: AfterFormat1]
    public double? AdaptTolerance { get; init; }

    /// <summary>The solutions after which adaptation gives up. The default is 15.</summary>
    [field: AfterFormat1]
    public int? AdaptPasses { get; init; }

    /// <summary>Whether adaptation changes only the orders, and splits no cell.</summary>
    [field: AfterFormat1]
    public bool KeepMesh { get; init; }

    /// <summary>The highest order that adaptation gives a cell. The default is 4, and 5 on a cross-section.</summary>
    [field: AfterFormat1]
    public int? MaxOrder { get; init; }

    /// <summary>Adaptation starts no pass with more unknowns. The default is 300,000.</summary>
    [field: AfterFormat1]
    public int? MaxUnknowns { get; init; }

    /// <summary>How many frequencies are covered.</summary>
    public FemSweep Sweep { get; init; }

    /// <summary>The relative error of the fields at which the fast sweep stops.</summary>
    public double SweepTolerance { get; init; } = 1e-3;

    /// <summary>How the sparse systems are solved.</summary>
    public FemSolver Solver { get; init; }

    /// <summary>The relative residual at which the iterative solver stops.</summary>
    public double Tolerance { get; init; } = 1e-7;

    /// <summary>The iterations after which it gives up.</summary>
    public int MaxIterations { get; init; } = 1000;

    /// <summary>Whether boxes too are meshed in tetrahedra. Otherwise a case made only of boxes gets bricks.</summary>
    public bool Tetrahedra { get; init; }

    /// <summary>
    /// Grades bricks deeply towards metal edges whatever that costs. By default it is done only where it is cheap.
    /// </summary>
    public bool GradeEdges { get; init; }

    /// <summary>How many times every edge of a ready mesh is halved.</summary>
    public int Refine { get; init; }

    /// <summary>The medium of the absorbing layers.</summary>
    public FemAbsorber Absorber { get; init; }

    /// <summary>The reflection that absorbing layers are designed for, as a negative number of decibels.</summary>
    public double ReflectionDecibels { get; init; } = -40;

    /// <summary>The largest angle of incidence, in degrees, at which that reflection is wanted.</summary>
    public double AbsorberAngle { get; init; }

    /// <summary>
    /// Whether the exact boundary integral closes the open faces. One flat side is an aperture in an infinite ground
    /// plane, and any other surface is that of a body in vacuum.
    /// </summary>
    public bool BoundaryIntegral { get; init; }

    /// <summary>How the boundary integral of a flat aperture is multiplied by.</summary>
    [field: AfterFormat1]
    public FemApertureProduct ApertureProduct { get; init; }

    /// <summary>What closes the open faces, if no boundary integral does.</summary>
    [field: AfterFormat1]
    public FemOpenBoundary OpenBoundary { get; init; }

    /// <summary>The relative residual at which the iteration on an open boundary stops. Null means 1e-5.</summary>
    [field: AfterFormat1]
    public double? BoundaryTolerance { get; init; }

    /// <summary>Layers to grow from the surface in <see cref="MeshSettings.File"/>.</summary>
    public IReadOnlyList<PrismLayer> Layers { get; init; } = [];
}
