namespace GpuCem.Solvers;

/// <summary>
/// The edition of the rules that turn a problem into equations. A resumed run keeps the rules that it began with.
/// Every difference between the editions is a property here, so this file is all that rebuilds a format 1 run, whose
/// checkpoint holds no mesh. Later checkpoints carry their mesh: a change to where cells lie needs no entry, and a
/// change to what fills them, or to what a run records, needs one.
/// </summary>
internal readonly record struct MeshingRules(int Edition)
{
    public static MeshingRules Format1 { get; } = new(1);

    public static MeshingRules Current { get; } = new(6);

    /// <summary>The parts that a format 1 checkpoint begins with, for a store that cannot list its own.</summary>
    public static IReadOnlyList<string> Format1Parts { get; } =
    ["run-1", "radar-1", "radar-1-run-1", "points", "fast-sweep", "mom", "wires", "marches", "march-1", "groove"];

    /// <summary>
    /// A SAR monitor's total is that in its box, and not that in all the cells which the box reaches.
    /// </summary>
    public bool SumsSarInItsBox => Edition >= 2;

    /// <summary>Faces that touch are welded, and a grid is refined until it is connected as the geometry is.</summary>
    public bool KeepsConnections => Edition >= 2;

    /// <summary>
    /// A composite wall that fields pass through is meshed as a volume, and not as a surface impedance.
    /// </summary>
    public bool MeshesThinWalls => Edition >= 2;

    /// <summary>
    /// Slots in resistive sheets and in surface meshes get small cells, as do edges and foils in finite elements.
    /// </summary>
    public bool ResolvesNarrowFeatures => Edition >= 2;

    /// <summary>The cells at a metal edge know its thickness, and the loss of the current that crowds there.</summary>
    public bool ModelsThickEdges => Edition >= 2;

    /// <summary>
    /// A mode of several conductors has the current of them all, and a port of finite elements knows lossy metal.
    /// </summary>
    public bool DefinesLineModes => Edition >= 2;

    /// <summary>Monitors know the field in and beside a thin wire, and the mesh there is fine enough for it.</summary>
    public bool KnowsFieldsAtWires => Edition >= 2;

    /// <summary>A march in time records how the model rings, for <see cref="SharpResonances"/>.</summary>
    public bool ListensForResonances => Edition >= 2;

    /// <summary>A surface's triangles follow how fast its current varies, and not the wavelength beside it.</summary>
    public bool SizesByCurrent => Edition >= 2;

    /// <summary>A far field is that in the medium round the model, and not always that in vacuum.</summary>
    public bool RadiatesIntoBackground => Edition >= 2;

    /// <summary>It is that among the flat layers which run out through a grid's open faces.</summary>
    public bool RadiatesAmongLayers => Edition >= 5;

    /// <summary>A slanted plane wave has what a grid's thin cells reflect of it, and so does not leak there.</summary>
    public bool FollowsWavesThroughThinCells => Edition >= 5;

    /// <summary>The field in a gap between two materials radiates as a magnetic current.</summary>
    public bool RadiatesFromPrintedGaps => Edition >= 2;

    /// <summary>A method with no reaction at a dipole measures its power by where that goes, for the gain.</summary>
    public bool MeasuresDipoles => Edition >= 2;

    /// <summary>Finite elements spread a dipole over a ball, and get cells that resolve the ball.</summary>
    public bool SpreadsDipoles => Edition >= 2;

    /// <summary>A pointed cone is meshed in sectors, since Gmsh leaves huge cells round a whole one's apex.</summary>
    public bool SplitsTips => Edition >= 2;

    /// <summary>
    /// An absorbing layer of first-order elements has as many as their size needs. The carried mesh has no layers.
    /// </summary>
    public bool DeepensAbsorbers => Edition >= 6;

    /// <summary>Finite elements multiply by a large aperture by the FFT without being asked.</summary>
    public bool IteratesOnApertures => Edition >= 6;

    /// <summary>A grid records no power for the gain of a dipole in a lossy material, where it has no bound.</summary>
    public bool LeavesOutUnboundedPower => Edition >= 2;

    /// <summary>A far field records the waves at all the ports, so that an array can be steered afterwards.</summary>
    public bool RecordsPortWaves => Edition >= 3;

    /// <summary>
    /// A radar records its echoes with their phases and in both polarisations, and not only their power.
    /// </summary>
    public bool RecordsScatteringMatrix => Edition >= 3;

    /// <summary>Tetrahedra that are marched in time end close to the model, and span thin coats.</summary>
    public bool MeshesForMarching => Edition >= 3;

    /// <summary>A material's file gives its μ too, and its k at k's own wavelengths.</summary>
    public bool ReadsWholeTables => Edition >= 2;

    /// <summary>
    /// Wires and the rims of sheets have their true fields even where they do not follow the grid's lines.
    /// </summary>
    public bool ModelsSlantedMetal => Edition >= 3;

    /// <summary>A wire's staircase steps where the wire passes halfway, and not to the node nearest to it.</summary>
    public bool StepsWiresHalfway => Edition >= 5;

    /// <summary>A wire that ends on a resistive film has no free tip there.</summary>
    public bool EndsWiresOnFilms => Edition >= 5;

    /// <summary>The rims of plates, such as thick copper, have their true fields at any angle.</summary>
    public bool ModelsThickRims => Edition >= 5;

    /// <summary>A slot narrower than a cell lies within one, which is given the slot's capacitance.</summary>
    public bool ModelsThinSlots => Edition >= 5;

    /// <summary>
    /// The surface impedance of a round conductor has the terms of its curvature, and ends at a mirror.
    /// </summary>
    public bool BendsSurfaceImpedance => Edition >= 5;

    /// <summary>Grid lines whose grading has made needlessly small cells are placed again.</summary>
    public bool RegradesLines => Edition >= 5;

    /// <summary>A large integral equation in time carries its far interactions on a grid without being asked.</summary>
    public bool MarchesOnGrids => Edition >= 5;

    /// <summary>A march records what <see cref="Extrapolation"/> needs, as seldom as its band allows.</summary>
    public bool Extrapolates => Edition >= 4;

    /// <summary>
    /// A cut cell lowers the time step only to a share of its own limit, and not of the finest cell's.
    /// </summary>
    public bool LimitsStepByCell => Edition >= 4;

    /// <summary>A grid steps its thin cells implicitly without being asked, where that is faster.</summary>
    public bool ChoosesImplicitAxis => Edition >= 4;
}
