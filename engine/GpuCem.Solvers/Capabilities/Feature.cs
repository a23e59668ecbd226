namespace GpuCem.Solvers;

/// <summary>Something that a problem may use and that not every method has.</summary>
/// <param name="row">Its name in the manual's table, or null for a detail that the table leaves out.</param>
internal sealed class Feature(string? row, Func<Problem, Band, IEnumerable<Use>> uses)
{
    private static readonly List<Feature> Defined = [];

    public static readonly Feature Dielectrics = OfMaterials("dielectrics", "a dielectric", (material, band) =>
        !material.CarriesSurfaceCurrent(band) && !material.IsVacuum
    );

    public static readonly Feature Dispersion = OfMaterials(
        "dispersive media: poles and tables",
        "a material which is dispersive",
        (material, band) =>
            !material.IsConductor(band)
            && material.Poles.Count
                + material.MagneticPoles.Count
                + material.Table.Count
                + material.PermeabilityTable.Count
                > 0
    );

    /// <summary>A user's own pole is known only by its value at a frequency, which a march cannot step.</summary>
    public static readonly Feature OwnPoles = Define(null, (problem, _) =>
        from filling in problem.Fillings()
        from pole in filling.Material.Poles.Concat(filling.Material.MagneticPoles)
        where pole is not (DebyePole or DrudePole or LorentzPole)
        select new Use(filling.Owner.Origin, $"a pole of the type {pole.GetType().Name}")
    );

    public static readonly Feature LossTangents = OfMaterials(
        "loss tangents",
        "a material whose loss is a tangent",
        (material, band) => !material.IsConductor(band) && material.LossTangent + material.MagneticLossTangent > 0
    );

    public static readonly Feature Anisotropy = OfMaterials(
        "diagonal anisotropy",
        "an anisotropic material",
        (material, band) => !material.IsIsotropic && !material.JoinsAxes && !material.IsConductor(band)
    );

    public static readonly Feature FullTensors = OfMaterials(
        "full ε and μ tensors",
        "a tensor with terms off its diagonal",
        (material, _) => material.HasFullTensor
    );

    public static readonly Feature Ferrites = OfMaterials("magnetised ferrites", "a ferrite", (material, _) =>
        material.Ferrite is not null
    );

    public static readonly Feature AnisotropicMetal = OfMaterials(null, "an anisotropic metal", (material, band) =>
        !material.IsIsotropic && !material.IsPec && material.IsConductor(band)
    );

    public static readonly Feature LossyMetal = OfMaterials("lossy metal", "a metal with loss", (material, band) =>
        material is { IsPec: false, IsCoat: false, SheetResistance: null } && material.IsConductor(band)
    );

    public static readonly Feature ResistiveSheets = OfMaterials(
        "resistive sheets",
        "a resistive film",
        (material, _) => material.SheetResistance is not null
    );

    public static readonly Feature LayeredWalls = OfMaterials(
        "thin layered walls and coats",
        "a material with layers",
        (material, _) => material.Layers.Count > 0
    );

    public static readonly Feature ThinWires = Define("thin wires", (problem, _) =>
        Use.Of(problem.Objects, body => body.Shape is Wire ? "a thin wire" : null)
    );

    public static readonly Feature InsulatedWires = Define("insulated wires", (problem, _) =>
        problem
            .Objects.Where(body => body.Shape is Wire { Insulation: not null })
            .Take(1)
            .Select(body => new Use(body.Where("insulation"), "an insulated wire"))
    );

    public static readonly Feature VoxelModels = Define("voxels and soils", (problem, _) =>
        problem
            .Objects.Where(body => body.Shape.Parts().Any(part => part is VoxelRegion))
            .DistinctBy(body => body.Origin)
            .Select(body => new Use(body.Origin, $"object '{body.Name}': voxels"))
    );

    public static readonly Feature MeshFiles = Define("`[mesh] file`", (problem, _) =>
        Use.If(problem.Mesh.File is not null, problem.Mesh.Where("file"), "a mesh file")
    );

    public static readonly Feature Walls = Define("PEC and PMC walls", (problem, _) =>
        Use.If(
                problem.Domain.Boundaries.All.Any(face => face is Boundary.Pec or Boundary.Pmc),
                problem.Domain.Where("boundary"),
                "walls"
            )
            .Concat(Groups(problem, Boundary.Pmc, "the magnetic wall"))
    );

    public static readonly Feature PeriodicFaces = Define("periodic faces", (problem, _) =>
        Use.If(
                problem.Domain.Boundaries.All.Contains(Boundary.Periodic),
                problem.Domain.Where("boundary"),
                "periodic faces"
            )
            .Concat(Groups(problem, Boundary.Periodic, "the periodic group"))
    );

    public static readonly Feature SlantedLattices = Define("plane waves at a slant to periodic faces", (problem, _) =>
        from wave in problem.Sources.OfType<PlaneWave>()
        where problem.Domain.AlongLattice(wave.Direction.Normalized()).Length > 1e-9
        select new Use(
            wave.Where("direction"),
            "a plane wave that meets periodic faces at a slant, and not at normal incidence"
        )
    );

    public static readonly Feature ScanAngles = Define("`scan` of periodic faces", (problem, _) =>
        Use.If(problem.Domain.IsScanned, problem.Domain.Where("scan"), "a scan angle")
    );

    public static readonly Feature Scans = Define("`[scan]`, and the runs of `[invert]`", (problem, _) =>
        Use.Of(problem.Methods.OfType<ScanSettings>(), scan =>
            scan.Shots is null ? "a scan" : "the runs that make an inversion's fields"
        )
    );

    public static readonly Feature MirrorPlanes = Define("`symmetry`", (problem, _) =>
        Use.If(problem.Domain.Symmetry != default, problem.Domain.Where("symmetry"), "mirror planes")
    );

    public static readonly Feature Grounds = Define("`[ground]`", (problem, _) =>
        Use.If(problem.Ground is not null, problem.Ground?.Origin, "a [ground]")
    );

    public static readonly Feature PlaneWaves = Define("plane waves", (problem, _) =>
        Use.Of(problem.Sources.OfType<PlaneWave>(), _ => "a plane wave")
    );

    public static readonly Feature Beams = Define("Gaussian beams", (problem, _) =>
        Use.Of(problem.Sources.OfType<GaussianBeam>(), _ => "a Gaussian beam")
    );

    public static readonly Feature Dipoles = Define("point dipoles", (problem, _) =>
        Use.Of(problem.Sources.OfType<Dipole>(), _ => "a point dipole")
    );

    public static readonly Feature MixedWaveforms = Define("sources with different waveforms", (problem, band) =>
        Use.Of(Unlike(problem, band), _ => "sources with different waveforms")
    );

    public static readonly Feature SineBesidePulses = Define(null, (problem, band) =>
        Use.Of(
            Unlike(problem, band).Where(source => source.Waveform is Sine || problem.Sources[0].Waveform is Sine),
            _ => "a steady sine beside a different waveform"
        )
    );

    public static readonly Feature LumpedParts = Define("lumped ports and elements", (problem, _) =>
        Numbered(problem.Ports, port => port is LumpedPort, "the lumped port")
            .Concat(Numbered(problem.Elements, _ => true, "the lumped element"))
    );

    public static readonly Feature ParallelElements = Define(null, (problem, _) =>
        Use.Of(problem.Elements.Where(HasPartsInParallel), _ => "an element with parts in parallel")
    );

    public static readonly Feature Circuits = Define("diodes, SPICE and Touchstone circuits", (problem, _) =>
        problem.Circuits().Select(each => new Use(each.Owner.Origin, $"the circuit '{each.Netlist.Name}'"))
    );

    public static readonly Feature PortsTogether = Define("ports driven together", (problem, _) =>
        from port in problem.Ports.Where(port => port.Amplitude is not null).Take(1)
        select new Use(port.Where("amplitude"), "a port's amplitude, which drives the ports together")
    );

    /// <summary>Impedances that no causal, passive circuit has.</summary>
    public static readonly Feature IdealReactances = Define("fixed reactances, negative L and C", (problem, _) =>
        Use.Of(problem.Elements, element => element.Reactance is not null ? "a fixed reactance"
            : element.Inductance < 0 || element.Capacitance < 0 ? "a negative inductance or capacitance"
            : null)
    );

    public static readonly Feature ModePorts = Define("waveguide, coaxial and microstrip ports", (problem, _) =>
        Use.Of(problem.Ports.OfType<ModePort>(), _ => "a waveguide or microstrip port")
    );

    public static readonly Feature HigherModes = Define("higher modes of hollow guides", (problem, _) =>
        from port in problem.Ports
        where port is ModePort { Mode: > 1, IsTransmissionLine: false }
        select new Use(port.Where("mode"), "a hollow guide's port for a mode other than the lowest")
    );

    public static readonly Feature WireAntennas = Define("NEC's segments, feeds and networks", (problem, _) =>
        WireAntennaParts(problem)
    );

    public static readonly Feature CurrentSources = Define("sources of the type `current`", (problem, _) =>
        Use.Of(problem.Sources.OfType<WireFeed>(), feed => feed.IsCurrent ? "a current source on a wire" : null)
    );

    /// <summary>In the order of the manual's table.</summary>
    public static IReadOnlyList<Feature> All => Defined;

    public string? Row => row;

    public IEnumerable<Use> In(Problem problem, Band band) => uses(problem, band);

    private static Feature Define(string? row, Func<Problem, Band, IEnumerable<Use>> uses)
    {
        Defined.Add(new(row, uses));
        return Defined[^1];
    }

    private static Feature OfMaterials(string? row, string what, Func<Material, Band, bool> has) =>
        Define(row, (problem, band) =>
            from filling in problem.Fillings()
            where has(filling.Material, band)
            let owner = filling.Owner is Body body
                ? $"object '{body.Name}'"
                : $"group '{((MeshRegion)filling.Owner).Group}'"
            select new Use(filling.Owner.Origin, $"{owner} of '{filling.Material.Name}': {what}")
        );

    private static IEnumerable<Use> Groups(Problem problem, Boundary kind, string what) =>
        Use.Of(problem.Mesh.Regions, region => region.Boundary == kind ? $"{what} '{region.Group}'" : null);

    private static IEnumerable<Use> Numbered<TPart>(IEnumerable<TPart> parts, Func<TPart, bool> counts, string what)
        where TPart : ProblemPart =>
        from part in parts.Index()
        where counts(part.Item)
        select new Use(part.Item.Origin, $"{what} {part.Index + 1}");

    /// <summary>The sources whose waveform is not that of the first.</summary>
    private static IEnumerable<Source> Unlike(Problem problem, Band band) =>
        problem.Sources.Where(source => source.Signal(band) != problem.Sources[0].Signal(band));

    private static bool HasPartsInParallel(LumpedElement element) =>
        element.IsParallel
        && new[] { element.Resistance, element.Inductance, element.Capacitance }.OfType<double>().Count() > 1;

    private static IEnumerable<Use> WireAntennaParts(Problem problem)
    {
        var divided = problem.Objects.Where(body => body.Shape is Wire { Segments: not null }).Take(1);
        return
        [
            .. divided.Select(body => new Use(body.Where("segments"), "wires with a given number of segments")),
            .. Use.Of(problem.Sources.OfType<WireFeed>(), feed => feed.IsCurrent ? null : "a voltage source on a wire"),
            .. Use.Of(problem.Ports.OfType<LumpedPort>(), port =>
                port.HasLevel ? "a port with a given voltage or current" : null
            ),
            .. Use.Of(problem.Networks.OfType<TransmissionLine>(), _ => "a transmission line between wires"),
            .. Use.Of(problem.Networks.OfType<AdmittanceNetwork>(), _ => "an admittance network between wires"),
            .. Use.Of(problem.LaterRuns.Take(1), _ => "a deck of several runs"),
        ];
    }
}
