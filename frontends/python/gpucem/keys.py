"""The tables of a case file as classes.

Do not edit: ``GPUCEM_UPDATE_DOCS=1 dotnet test --filter GeneratedPageIsCurrent`` writes this file from the case schema.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypeAlias

from ._tables import Array, File, FileOrArray, Number, Numbers, Table, absent

__all__ = [
    "AdmittanceNetwork",
    "BandsMonitor",
    "Board",
    "BoardLayer",
    "Bor",
    "Box",
    "CableMonitor",
    "Cad",
    "Circuit",
    "CoaxialPort",
    "Cone",
    "CurrentMonitor",
    "CurrentSource",
    "Curve",
    "Cylinder",
    "CylindricalNearField",
    "Design",
    "DesignGoal",
    "DiodeElement",
    "DipoleSource",
    "Disk",
    "Domain",
    "DomainBoundary",
    "DomainPmlCells",
    "DomainScan",
    "DomainSymmetry",
    "DoubleExponentialWaveform",
    "Dxf",
    "Element",
    "ElementMonitor",
    "FarFieldMonitor",
    "Fdtd",
    "Fem",
    "FemLayer",
    "FieldMonitor",
    "FileWaveform",
    "FluxMonitor",
    "Fvtd",
    "GaussianBeamSource",
    "GaussianDerivativeWaveform",
    "GaussianWaveform",
    "GhostMonitor",
    "Groove",
    "Ground",
    "GroundCliff",
    "GroundRadials",
    "Helix",
    "HempBellWaveform",
    "HempE1Waveform",
    "HempE2Waveform",
    "Invert",
    "Laguerre",
    "LightningAWaveform",
    "LightningBWaveform",
    "LightningDWaveform",
    "LightningHWaveform",
    "LineNetwork",
    "Loft",
    "LumpedPort",
    "MagneticDipoleSource",
    "Material",
    "MaterialDebye",
    "MaterialDrude",
    "MaterialFerrite",
    "MaterialLayer",
    "MaterialLorentz",
    "MaterialMagneticDebye",
    "MaterialMagneticDrude",
    "MaterialMagneticLorentz",
    "MaterialSoil",
    "Mesh",
    "MeshLines",
    "MeshObject",
    "MicrostripPort",
    "MininecGround",
    "ModesMonitor",
    "ModulatedGaussianWaveform",
    "Mom",
    "Monitor",
    "MonitorBoundary",
    "MonostaticRcsMonitor",
    "Mot",
    "NearField",
    "Network",
    "NetworkFirst",
    "NetworkSecond",
    "Nystrom",
    "Object",
    "ObjectArray",
    "ObjectInsulation",
    "ObjectLayer",
    "ObjectMirror",
    "ObjectRotate",
    "Optimize",
    "OptimizeGoal",
    "OptimizeLimit",
    "OptimizeVary",
    "PadPort",
    "ParallelElement",
    "Path",
    "PerfectGround",
    "PlaneWaveSource",
    "Polygon",
    "Port",
    "PortMonitor",
    "PowerBalanceMonitor",
    "ProbeMonitor",
    "Range",
    "RectangularNearField",
    "ReflectionGround",
    "ReflectionMonitor",
    "ResonancesMonitor",
    "Revolve",
    "RickerWaveform",
    "SarMonitor",
    "Scan",
    "SeriesElement",
    "SineWaveform",
    "Skin",
    "Soil",
    "Solver",
    "SommerfeldGround",
    "Sound",
    "SoundMonitor",
    "Source",
    "Sphere",
    "SphericalNearField",
    "SpiceCircuit",
    "SpiceElement",
    "TouchstoneCircuit",
    "TouchstoneElement",
    "VoltageMonitor",
    "VoltageSource",
    "Voxels",
    "Waveform",
    "WaveguidePort",
    "Wire",
]


class MaterialDebye(Table):
    """Terms Δ/(1 + jωτ) of ε.

    Attributes:
        delta: The strength Δ.
        tau: The relaxation time τ.
    """

    delta: Number
    """The strength Δ."""
    tau: Number
    """The relaxation time τ."""


class MaterialDrude(Table):
    """Terms −fp²/(f² − j f γ) of ε.

    Attributes:
        plasma: The plasma frequency fp.
        damping: The damping γ, in hertz.
    """

    plasma: Number
    """The plasma frequency fp."""
    damping: Number | None = None
    """The damping γ, in hertz."""


class MaterialLorentz(Table):
    """Terms Δ f0²/(f0² − f² + j f γ) of ε.

    Attributes:
        delta: The strength Δ.
        resonance: The resonance f0.
        damping: The damping γ, in hertz.
    """

    delta: Number
    """The strength Δ."""
    resonance: Number
    """The resonance f0."""
    damping: Number | None = None
    """The damping γ, in hertz."""


class MaterialMagneticDebye(Table):
    """Terms Δ/(1 + jωτ) of μ.

    Attributes:
        delta: The strength Δ.
        tau: The relaxation time τ.
    """

    delta: Number
    """The strength Δ."""
    tau: Number
    """The relaxation time τ."""


class MaterialMagneticDrude(Table):
    """Terms −fp²/(f² − j f γ) of μ.

    Attributes:
        plasma: The plasma frequency fp.
        damping: The damping γ, in hertz.
    """

    plasma: Number
    """The plasma frequency fp."""
    damping: Number | None = None
    """The damping γ, in hertz."""


class MaterialMagneticLorentz(Table):
    """Terms Δ f0²/(f0² − f² + j f γ) of μ.

    Attributes:
        delta: The strength Δ.
        resonance: The resonance f0.
        damping: The damping γ, in hertz.
    """

    delta: Number
    """The strength Δ."""
    resonance: Number
    """The resonance f0."""
    damping: Number | None = None
    """The damping γ, in hertz."""


class MaterialFerrite(Table):
    """A saturated, magnetised ferrite, in place of the other magnetic keys.

    Attributes:
        saturation: The saturation magnetisation Ms in A/m, or 4πMs in gauss.
        bias: The static field inside the ferrite, in A/m or Oe.
        g: Landé's factor. The default is 2.
        damping: Gilbert's α. The default is 0.
    """

    saturation: Number
    """The saturation magnetisation Ms in A/m, or 4πMs in gauss."""
    bias: Numbers
    """The static field inside the ferrite, in A/m or Oe."""
    g: Number | None = None
    """Landé's factor. The default is 2."""
    damping: Number | None = None
    """Gilbert's α. The default is 0."""


class MaterialLayer(Table):
    """A wall thinner than a cell, from the outside in. A last layer of pec makes it a coat on metal.

    Attributes:
        material: An isotropic material, a resistive film, or pec.
        thickness: A film and pec have none.
    """

    material: str
    """An isotropic material, a resistive film, or pec."""
    thickness: Number | None = None
    """A film and pec have none."""


class MaterialSoil(Table):
    """A moist soil by Peplinski's model, for 0.3 to 1.3 GHz.

    Attributes:
        sand: The share of sand in the dry mass.
        clay: The share of clay.
        water: The share of water in the volume.
        bulk_density: Of the dry soil. The default is 1600 kg/m³.
    """

    sand: Number
    """The share of sand in the dry mass."""
    clay: Number
    """The share of clay."""
    water: Number
    """The share of water in the volume."""
    bulk_density: Number | None = None
    """Of the dry soil. The default is 1600 kg/m³."""


class Material(Table):
    """Materials by name. vacuum, pec and copper are built in.

    Attributes:
        file: Tabulated ε, μ or both, as CSV or refractiveindex.info YAML. Time-domain methods fit passive poles to it.
        epsilon: The relative permittivity: one value, one for each axis, or a symmetric 3 × 3 tensor. With poles it is
            the high-frequency value.
        mu: The relative permeability, in the same forms.
        conductivity: In S/m, or one for each axis.
        magnetic_conductivity: In Ω/m, or one for each axis.
        loss_tangent: A data sheet's tan δ, held over the band by a causal model.
        magnetic_loss_tangent: μ″/μ′, held over the band in the same way.
        loss_frequency: Where epsilon and mu hold in those models. The default is the middle of the band.
        debye: Terms Δ/(1 + jωτ) of ε.
        drude: Terms −fp²/(f² − j f γ) of ε.
        lorentz: Terms Δ f0²/(f0² − f² + j f γ) of ε.
        magnetic_debye: Terms Δ/(1 + jωτ) of μ.
        magnetic_drude: Terms −fp²/(f² − j f γ) of μ.
        magnetic_lorentz: Terms Δ f0²/(f0² − f² + j f γ) of μ.
        ferrite: A saturated, magnetised ferrite, in place of the other magnetic keys.
        sheet_resistance: Ohms per square, for a resistive film on a sheet.
        layers: A wall thinner than a cell, from the outside in. A last layer of pec makes it a coat on metal.
        density: In kg/m³, for SAR.
        soil: A moist soil by Peplinski's model, for 0.3 to 1.3 GHz.
    """

    file: File | None = None
    """Tabulated ε, μ or both, as CSV or refractiveindex.info YAML. Time-domain methods fit passive poles to it."""
    epsilon: Number | Numbers | Sequence[Numbers] | Array | None = None
    """The relative permittivity: one value, one for each axis, or a symmetric 3 × 3 tensor. With poles it is the
    high-frequency value."""
    mu: Number | Numbers | Sequence[Numbers] | Array | None = None
    """The relative permeability, in the same forms."""
    conductivity: Number | Numbers | None = None
    """In S/m, or one for each axis."""
    magnetic_conductivity: Number | Numbers | None = None
    """In Ω/m, or one for each axis."""
    loss_tangent: Number | None = None
    """A data sheet's tan δ, held over the band by a causal model."""
    magnetic_loss_tangent: Number | None = None
    """μ″/μ′, held over the band in the same way."""
    loss_frequency: Number | None = None
    """Where epsilon and mu hold in those models. The default is the middle of the band."""
    debye: list[MaterialDebye] | None = None
    """Terms Δ/(1 + jωτ) of ε."""
    drude: list[MaterialDrude] | None = None
    """Terms −fp²/(f² − j f γ) of ε."""
    lorentz: list[MaterialLorentz] | None = None
    """Terms Δ f0²/(f0² − f² + j f γ) of ε."""
    magnetic_debye: list[MaterialMagneticDebye] | None = None
    """Terms Δ/(1 + jωτ) of μ."""
    magnetic_drude: list[MaterialMagneticDrude] | None = None
    """Terms −fp²/(f² − j f γ) of μ."""
    magnetic_lorentz: list[MaterialMagneticLorentz] | None = None
    """Terms Δ f0²/(f0² − f² + j f γ) of μ."""
    ferrite: MaterialFerrite | None = None
    """A saturated, magnetised ferrite, in place of the other magnetic keys."""
    sheet_resistance: Number | None = None
    """Ohms per square, for a resistive film on a sheet."""
    layers: list[MaterialLayer] | None = None
    """A wall thinner than a cell, from the outside in. A last layer of pec makes it a coat on metal."""
    density: Number | None = None
    """In kg/m³, for SAR."""
    soil: MaterialSoil | None = None
    """A moist soil by Peplinski's model, for 0.3 to 1.3 GHz."""


class Range(Table):
    """Evenly spaced values.

    Attributes:
        from_: The first value.
        to: The last value.
        count: How many evenly spaced values.
    """

    from_: Number
    """The first value."""
    to: Number
    """The last value."""
    count: int | str
    """How many evenly spaced values."""


class Solver(Table):
    """The method and when it stops.

    Attributes:
        method: The method. The default is fdtd.
        duration: The simulated time. With neither this nor steps, the run lasts until the fields decay.
        steps: The number of time steps.
        decay: How many decibels the energy must fall below its peak. The default is 70.
        tail: What fdtd makes of signals that still ring. The default is extrapolate, which fvtd takes as cut. A window
            needs duration or steps.
        precision: The size of the solver's real numbers.
        checkpoint_every: The wall time between checkpoints. The default is 10 min. Setting it also keeps the last
            state, so that the run can be lengthened.
    """

    method: str | None = None
    """The method. The default is fdtd."""
    duration: Number | None = None
    """The simulated time. With neither this nor steps, the run lasts until the fields decay."""
    steps: int | str | None = None
    """The number of time steps."""
    decay: Number | None = None
    """How many decibels the energy must fall below its peak. The default is 70."""
    tail: Literal["extrapolate", "cut", "hann", "blackman"] | None = None
    """What fdtd makes of signals that still ring. The default is extrapolate, which fvtd takes as cut. A window needs
    duration or steps."""
    precision: Literal["single", "double"] | None = None
    """The size of the solver's real numbers."""
    checkpoint_every: Number | None = None
    """The wall time between checkpoints. The default is 10 min. Setting it also keeps the last state, so that the run
    can be lengthened."""


class DomainBoundary(Table):
    """pml (default), pec, pmc, periodic or absorbing: one word, or per axis one word or [low, high].

    Attributes:
        x: Both faces along x, or [low, high].
        y: Both faces along y, or [low, high].
        z: Both faces along z, or [low, high].
    """

    x: Literal["pml", "pec", "pmc", "periodic", "absorbing"] | Sequence[Literal["pml", "pec", "pmc", "periodic", "absorbing"]] | None = None
    """Both faces along x, or [low, high]."""
    y: Literal["pml", "pec", "pmc", "periodic", "absorbing"] | Sequence[Literal["pml", "pec", "pmc", "periodic", "absorbing"]] | None = None
    """Both faces along y, or [low, high]."""
    z: Literal["pml", "pec", "pmc", "periodic", "absorbing"] | Sequence[Literal["pml", "pec", "pmc", "periodic", "absorbing"]] | None = None
    """Both faces along z, or [low, high]."""


class DomainPmlCells(Table):
    """The depth of the layer: one number, or per axis one number or [low, high]. The default is 10.

    Attributes:
        x: Both faces along x, or [low, high].
        y: Both faces along y, or [low, high].
        z: Both faces along z, or [low, high].
    """

    x: int | str | Sequence[int | str] | None = None
    """Both faces along x, or [low, high]."""
    y: int | str | Sequence[int | str] | None = None
    """Both faces along y, or [low, high]."""
    z: int | str | Sequence[int | str] | None = None
    """Both faces along z, or [low, high]."""


class DomainSymmetry(Table):
    """Mirror planes through the middle of the domain. Describe the whole problem; only the upper half is solved.

    Attributes:
        x: The mirror across x: pec where E is normal to it, pmc where E lies in it.
        y: The mirror across y: pec where E is normal to it, pmc where E lies in it.
        z: The mirror across z: pec where E is normal to it, pmc where E lies in it.
    """

    x: Literal["pec", "pmc"] | None = None
    """The mirror across x: pec where E is normal to it, pmc where E lies in it."""
    y: Literal["pec", "pmc"] | None = None
    """The mirror across y: pec where E is normal to it, pmc where E lies in it."""
    z: Literal["pec", "pmc"] | None = None
    """The mirror across z: pec where E is normal to it, pmc where E lies in it."""


class DomainScan(Table):
    """The direction that periodic faces steer the ports' array to. A plane wave's own direction phases it.

    Attributes:
        theta: Degrees from +z.
        phi: Degrees from +x. The default is 0.
    """

    theta: Number
    """Degrees from +z."""
    phi: Number | None = None
    """Degrees from +x. The default is 0."""


class Domain(Table):
    """The space and its faces. Integral methods ignore it.

    Attributes:
        min: The lower corner. The default domain is the objects plus a margin.
        max: The upper corner. The PML is added outside, and a material that touches a face runs on through it.
        boundary: pml (default), pec, pmc, periodic or absorbing: one word, or per axis one word or [low, high].
        pml_cells: The depth of the layer: one number, or per axis one number or [low, high]. The default is 10.
        symmetry: Mirror planes through the middle of the domain. Describe the whole problem; only the upper half is
            solved.
        scan: The direction that periodic faces steer the ports' array to. A plane wave's own direction phases it.
    """

    min: Numbers | None = None
    """The lower corner. The default domain is the objects plus a margin."""
    max: Numbers | None = None
    """The upper corner. The PML is added outside, and a material that touches a face runs on through it."""
    boundary: Literal["pml", "pec", "pmc", "periodic", "absorbing"] | DomainBoundary | None = None
    """pml (default), pec, pmc, periodic or absorbing: one word, or per axis one word or [low, high]."""
    pml_cells: int | str | DomainPmlCells | None = None
    """The depth of the layer: one number, or per axis one number or [low, high]. The default is 10."""
    symmetry: DomainSymmetry | None = None
    """Mirror planes through the middle of the domain. Describe the whole problem; only the upper half is solved."""
    scan: DomainScan | None = None
    """The direction that periodic faces steer the ports' array to. A plane wave's own direction phases it."""


class MeshLines(Table):
    """Grid lines to add, per axis.

    Attributes:
        x: The x coordinates.
        y: The y coordinates.
        z: The z coordinates.
    """

    x: Numbers | Number | Range | None = None
    """The x coordinates."""
    y: Numbers | Number | Range | None = None
    """The y coordinates."""
    z: Numbers | Number | Range | None = None
    """The z coordinates."""


class Mesh(Table):
    """How finely to mesh.

    Attributes:
        lines: Grid lines to add, per axis.
        file: A ready mesh in length_unit, in place of objects: Gmsh (.msh), Nastran (.bdf, .nas) or UNV.
        regions: For each group of the mesh file, by name or tag: a material, or pec, pmc, absorbing or pml.
        cell: The largest cell or edge, or one for each axis.
        cells_per_wavelength: Cells or edges per shortest wavelength in each material. FDTD's default is 20, or up to 80
            in a small model.
        refine: Makes every cell and edge so many times smaller, in any method: from 0.25 to 64.
        uniform: FDTD: equal cells along each axis, with no grading.
        growth: FDTD: the largest ratio between neighbouring cells. The default is 1.5.
    """

    lines: MeshLines | None = None
    """Grid lines to add, per axis."""
    file: File | None = None
    """A ready mesh in length_unit, in place of objects: Gmsh (.msh), Nastran (.bdf, .nas) or UNV."""
    regions: dict[str, str] | None = None
    """For each group of the mesh file, by name or tag: a material, or pec, pmc, absorbing or pml."""
    cell: Number | Numbers | None = None
    """The largest cell or edge, or one for each axis."""
    cells_per_wavelength: Number | None = None
    """Cells or edges per shortest wavelength in each material. FDTD's default is 20, or up to 80 in a small model."""
    refine: Number | None = None
    """Makes every cell and edge so many times smaller, in any method: from 0.25 to 64."""
    uniform: bool | None = None
    """FDTD: equal cells along each axis, with no grading."""
    growth: Number | None = None
    """FDTD: the largest ratio between neighbouring cells. The default is 1.5."""


class BoardLayer(Table):
    """In place of a file: copper and dielectrics, from the top.

    Attributes:
        copper: The Gerber file of a copper layer.
        material: In place of copper: a dielectric.
        thickness: A dielectric needs one. Copper with none is a sheet.
    """

    copper: File | None = None
    """The Gerber file of a copper layer."""
    material: str | None = None
    """In place of copper: a dielectric."""
    thickness: Number | None = None
    """A dielectric needs one. Copper with none is a sheet."""


class Board(Table):
    """A circuit board. Its bodies come before the objects.

    Attributes:
        file: A .kicad_pcb file, with its stack-up and filled zones.
        material: With file: a material in place of the stack-up's dielectrics.
        thick_copper: With file: true gives the copper the stack-up's thickness. The default is sheets.
        layers: In place of a file: copper and dielectrics, from the top.
        outline: With layers: the Gerber file of the edge.
        drills: With layers: Excellon files. Plated holes and slots become vias.
        metal: The material of the tracks and vias. The default is copper.
        nets: The nets to keep, the ground among them. The default is all copper.
        min: [x, y] of the lower corner of the region to keep.
        max: [x, y] of its upper corner.
        cell: The largest cell or edge on the copper.
    """

    file: File | None = None
    """A .kicad_pcb file, with its stack-up and filled zones."""
    material: str | None = None
    """With file: a material in place of the stack-up's dielectrics."""
    thick_copper: bool | None = None
    """With file: true gives the copper the stack-up's thickness. The default is sheets."""
    layers: list[BoardLayer] | None = None
    """In place of a file: copper and dielectrics, from the top."""
    outline: File | None = None
    """With layers: the Gerber file of the edge."""
    drills: File | Sequence[File] | None = None
    """With layers: Excellon files. Plated holes and slots become vias."""
    metal: str | None = None
    """The material of the tracks and vias. The default is copper."""
    nets: str | Sequence[str] | None = None
    """The nets to keep, the ground among them. The default is all copper."""
    min: Numbers | None = None
    """[x, y] of the lower corner of the region to keep."""
    max: Numbers | None = None
    """[x, y] of its upper corner."""
    cell: Number | None = None
    """The largest cell or edge on the copper."""


class ObjectRotate(Table):
    """A turn, or a list of turns, made after any scale.

    Attributes:
        axis: The axis of the turn.
        angle: Anticlockwise, seen from the tip of the axis.
        about: A point on the axis. The default is the origin.
    """

    axis: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The axis of the turn."""
    angle: Number
    """Anticlockwise, seen from the tip of the axis."""
    about: Numbers | None = None
    """A point on the axis. The default is the origin."""


class ObjectMirror(Table):
    """A reflection, or a list of them, made after the shift.

    Attributes:
        normal: The normal of the mirror plane.
        about: A point in the plane. The default is the origin.
        keep: true keeps the object as well as its image.
    """

    normal: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The normal of the mirror plane."""
    about: Numbers | None = None
    """A point in the plane. The default is the origin."""
    keep: bool | None = None
    """true keeps the object as well as its image."""


class ObjectArray(Table):
    """Copies in a row, or round an axis. A list of arrays makes a lattice.

    Attributes:
        count: How many copies, the first included.
        step: The shift from one copy to the next.
        axis: In place of a step: the axis that the copies go round.
        angle: From one copy to the next. The default fills a turn.
        about: A point on the axis. The default is the origin.
    """

    count: int | str
    """How many copies, the first included."""
    step: Numbers | None = None
    """The shift from one copy to the next."""
    axis: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """In place of a step: the axis that the copies go round."""
    angle: Number | None = None
    """From one copy to the next. The default fills a turn."""
    about: Numbers | None = None
    """A point on the axis. The default is the origin."""


class Box(Table, tag=("shape", "box")):
    """A box along the axes. Flat along one axis, it is a sheet.

    Attributes:
        min: The lower corner.
        max: The upper corner.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    min: Numbers
    """The lower corner."""
    max: Numbers
    """The upper corner."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Sphere(Table, tag=("shape", "sphere")):
    """A ball.

    Attributes:
        center: The centre.
        radius: The radius.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    center: Numbers
    """The centre."""
    radius: Number
    """The radius."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Cylinder(Table, tag=("shape", "cylinder")):
    """A solid cylinder.

    Attributes:
        from_: The centre of one end.
        to: The centre of the other end.
        radius: The radius.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    from_: Numbers
    """The centre of one end."""
    to: Numbers
    """The centre of the other end."""
    radius: Number
    """The radius."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Cone(Table, tag=("shape", "cone")):
    """A solid cone, which may be cut off.

    Attributes:
        from_: The centre of one end.
        to: The centre of the other end.
        radius: The radius at from.
        top_radius: The radius at to. The default is 0.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    from_: Numbers
    """The centre of one end."""
    to: Numbers
    """The centre of the other end."""
    radius: Number
    """The radius at from."""
    top_radius: Number | None = None
    """The radius at to. The default is 0."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class ObjectInsulation(Table):
    """wires, mot, laguerre and fdtd: a dielectric sleeve on a wire.

    Attributes:
        radius: The radius of its outside.
        epsilon: Its relative permittivity.
    """

    radius: Number
    """The radius of its outside."""
    epsilon: Number
    """Its relative permittivity."""


class Wire(Table, tag=("shape", "wire")):
    """A straight metal wire, which may be thinner than a cell.

    Attributes:
        from_: The centre of one end.
        to: The centre of the other end.
        radius: The radius.
        segments: wires, mot and laguerre: the equal segments to start from. Other wires then join it only at their
            ends.
        insulation: wires, mot, laguerre and fdtd: a dielectric sleeve on a wire.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    from_: Numbers
    """The centre of one end."""
    to: Numbers
    """The centre of the other end."""
    radius: Number
    """The radius."""
    segments: int | str | None = None
    """wires, mot and laguerre: the equal segments to start from. Other wires then join it only at their ends."""
    insulation: ObjectInsulation | None = None
    """wires, mot, laguerre and fdtd: a dielectric sleeve on a wire."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Polygon(Table, tag=("shape", "polygon")):
    """A flat polygon, or a solid extruded from one.

    Attributes:
        points: The corners in order: [x, y, z] each, or pairs in the plane that normal and elevation give.
        normal: For pairs: z (default) means [x, y], x means [y, z], and y means [z, x].
        elevation: For pairs: the plane's coordinate along the normal.
        extrude: A vector, or a distance along the normal. For [x, y, z] points the normal follows the right-hand rule.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    points: Sequence[Numbers] | Array
    """The corners in order: [x, y, z] each, or pairs in the plane that normal and elevation give."""
    normal: Literal["x", "y", "z"] | None = None
    """For pairs: z (default) means [x, y], x means [y, z], and y means [z, x]."""
    elevation: Number | None = None
    """For pairs: the plane's coordinate along the normal."""
    extrude: Number | Numbers | None = None
    """A vector, or a distance along the normal. For [x, y, z] points the normal follows the right-hand rule."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Disk(Table, tag=("shape", "disk")):
    """A flat disk, a ring or an arc of one.

    Attributes:
        center: The centre.
        normal: The axis that it is square to. The default is z.
        radius: The radius.
        inner_radius: The radius of the hole.
        angles: Where an arc starts and ends, anticlockwise: from +x for normal z, +y for x, and +z for y.
        extrude: A thickness along the normal.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    center: Numbers
    """The centre."""
    normal: Literal["x", "y", "z"] | None = None
    """The axis that it is square to. The default is z."""
    radius: Number
    """The radius."""
    inner_radius: Number | None = None
    """The radius of the hole."""
    angles: Numbers | None = None
    """Where an arc starts and ends, anticlockwise: from +x for normal z, +y for x, and +z for y."""
    extrude: Number | None = None
    """A thickness along the normal."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class MeshObject(Table, tag=("shape", "mesh")):
    """A surface of triangles, from a file or written out.

    Attributes:
        file: The mesh file: STL, OBJ, Gmsh (.msh), Nastran (.bdf, .nas) or UNV.
        triangles: In place of a file: three corners for each triangle, each [x, y, z] in plain numbers.
        scale: What 1 in the file is: a factor on length_unit, or a length such as "1 in".
        sheet: true takes the surface as a sheet of no thickness. An open surface needs it.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    file: File | None = None
    """The mesh file: STL, OBJ, Gmsh (.msh), Nastran (.bdf, .nas) or UNV."""
    triangles: Sequence[Sequence[Numbers] | Array] | Array | None = None
    """In place of a file: three corners for each triangle, each [x, y, z] in plain numbers."""
    scale: Number | None = None
    """What 1 in the file is: a factor on length_unit, or a length such as "1 in"."""
    sheet: bool | None = None
    """true takes the surface as a sheet of no thickness. An open surface needs it."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Helix(Table, tag=("shape", "helix")):
    """A helix of wire or of tape.

    Attributes:
        from_: One end of its axis. About z, the wire starts on the side of +x.
        to: The other end.
        radius: From the axis to the middle of the wire.
        turns: How many turns. It need not be whole.
        hand: right (default) or left.
        wire_radius: The radius of the wire.
        width: In place of wire_radius: the width of a tape on the cylinder.
        segments: How many straight pieces. The default keeps each within 10° of the next.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    from_: Numbers
    """One end of its axis. About z, the wire starts on the side of +x."""
    to: Numbers
    """The other end."""
    radius: Number
    """From the axis to the middle of the wire."""
    turns: Number
    """How many turns. It need not be whole."""
    hand: Literal["right", "left"] | None = None
    """right (default) or left."""
    wire_radius: Number | None = None
    """The radius of the wire."""
    width: Number | None = None
    """In place of wire_radius: the width of a tape on the cylinder."""
    segments: int | str | None = None
    """How many straight pieces. The default keeps each within 10° of the next."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Curve(Table, tag=("shape", "curve")):
    """A wire or a flat strip along a parametric curve.

    Attributes:
        x: x as an expression of t, with angles in degrees. The default is 0.
        y: y as an expression of t, with angles in degrees. The default is 0.
        z: z as an expression of t, with angles in degrees. The default is 0.
        t: The first and last value of t.
        segments: How many straight pieces. The default keeps each within 10° of the next.
        radius: The radius of a wire.
        width: In place of radius: the width of a strip, in the plane of the curve.
        across: The direction of a strip's width, if it is bent out of its own plane.
        insulation: wires, mot, laguerre and fdtd: a dielectric sleeve on a wire.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    x: Number | None = None
    """x as an expression of t, with angles in degrees. The default is 0."""
    y: Number | None = None
    """y as an expression of t, with angles in degrees. The default is 0."""
    z: Number | None = None
    """z as an expression of t, with angles in degrees. The default is 0."""
    t: Numbers
    """The first and last value of t."""
    segments: int | str | None = None
    """How many straight pieces. The default keeps each within 10° of the next."""
    radius: Number | None = None
    """The radius of a wire."""
    width: Number | None = None
    """In place of radius: the width of a strip, in the plane of the curve."""
    across: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The direction of a strip's width, if it is bent out of its own plane."""
    insulation: ObjectInsulation | None = None
    """wires, mot, laguerre and fdtd: a dielectric sleeve on a wire."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Path(Table, tag=("shape", "path")):
    """A wire or a flat strip through a list of points.

    Attributes:
        points: The corners in order. Repeat the first to close a loop.
        radius: The radius of a wire.
        width: In place of radius: the width of a strip, in the plane of the curve.
        across: The direction of a strip's width, if it is bent out of its own plane.
        insulation: wires, mot, laguerre and fdtd: a dielectric sleeve on a wire.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    points: Sequence[Numbers] | Array
    """The corners in order. Repeat the first to close a loop."""
    radius: Number | None = None
    """The radius of a wire."""
    width: Number | None = None
    """In place of radius: the width of a strip, in the plane of the curve."""
    across: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The direction of a strip's width, if it is bent out of its own plane."""
    insulation: ObjectInsulation | None = None
    """wires, mot, laguerre and fdtd: a dielectric sleeve on a wire."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Revolve(Table, tag=("shape", "revolve")):
    """A body of revolution about the z axis.

    Attributes:
        profile: [r, z] for each corner in order. A solid's profile closes by itself.
        sheet: true sweeps the open profile into a sheet, such as a dish.
        sides: The facets round it. The default is 32, or enough to stay within λ/200 of the circle.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    profile: Sequence[Numbers] | Array
    """[r, z] for each corner in order. A solid's profile closes by itself."""
    sheet: bool | None = None
    """true sweeps the open profile into a sheet, such as a dish."""
    sides: int | str | None = None
    """The facets round it. The default is 32, or enough to stay within λ/200 of the circle."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Loft(Table, tag=("shape", "loft")):
    """A solid or a wall that joins polygons, such as a horn.

    Attributes:
        sections: Two or more flat polygons of [x, y, z] points, with equally many corners.
        sheet: true gives the wall alone, with no thickness and open ends.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    sections: Sequence[Sequence[Numbers] | Array] | Array
    """Two or more flat polygons of [x, y, z] points, with equally many corners."""
    sheet: bool | None = None
    """true gives the wall alone, with no thickness and open ends."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Cad(Table, tag=("shape", "cad")):
    """The solids of a STEP or IGES file. It needs Gmsh.

    Attributes:
        file: A STEP or IGES file. Its own unit is used.
        material: The material of every solid that materials does not name.
        materials: A material for each solid, by its name or its number. none leaves it out.
        edges_per_turn: The facets round a curved face. The default is 36.
        name: The name that messages use.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    file: File
    """A STEP or IGES file. Its own unit is used."""
    material: str | None = None
    """The material of every solid that materials does not name."""
    materials: dict[str, str] | None = None
    """A material for each solid, by its name or its number. none leaves it out."""
    edges_per_turn: int | str | None = None
    """The facets round a curved face. The default is 36."""
    name: str | None = None
    """The name that messages use."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Dxf(Table, tag=("shape", "dxf")):
    """The closed outlines of a drawing, as polygons square to z.

    Attributes:
        file: A DXF file in text. An outline inside another is a hole.
        layers: The layers to take. The default is all.
        scale: What 1 in the file is, such as "1 mm". The default is the file's own unit.
        elevation: The z of its plane.
        extrude: A thickness along z.
        name: The name that messages use.
        material: The name of its material.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    file: File
    """A DXF file in text. An outline inside another is a hole."""
    layers: str | Sequence[str] | None = None
    """The layers to take. The default is all."""
    scale: Number | None = None
    """What 1 in the file is, such as "1 mm". The default is the file's own unit."""
    elevation: Number | None = None
    """The z of its plane."""
    extrude: Number | None = None
    """A thickness along z."""
    name: str | None = None
    """The name that messages use."""
    material: str | None = None
    """The name of its material."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class Voxels(Table, tag=("shape", "voxels")):
    """A block of voxels, such as a body model.

    Attributes:
        file: A .npy or HDF5 file of an array that is indexed [z, y, x].
        dataset: The array of numbers in an HDF5 file that has several.
        min: The lower corner.
        max: The upper corner.
        materials: The material of each number, as in { "1" = "fat" }. Other numbers are empty.
        epsilon: In place of materials, each voxel's ε: a dataset of file, or with no file a .npy file.
        conductivity: Its σ in S/m: a dataset of file, or with no file a .npy file.
        density: Its density in kg/m³: a dataset of file, or with no file a .npy file.
        name: The name that messages use.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    file: FileOrArray | None = None
    """A .npy or HDF5 file of an array that is indexed [z, y, x]."""
    dataset: str | None = None
    """The array of numbers in an HDF5 file that has several."""
    min: Numbers
    """The lower corner."""
    max: Numbers
    """The upper corner."""
    materials: dict[str, str] | None = None
    """The material of each number, as in { "1" = "fat" }. Other numbers are empty."""
    epsilon: FileOrArray | None = None
    """In place of materials, each voxel's ε: a dataset of file, or with no file a .npy file."""
    conductivity: FileOrArray | None = None
    """Its σ in S/m: a dataset of file, or with no file a .npy file."""
    density: FileOrArray | None = None
    """Its density in kg/m³: a dataset of file, or with no file a .npy file."""
    name: str | None = None
    """The name that messages use."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


class ObjectLayer(Table):
    """From the top, whose mean level is that of max.

    Attributes:
        materials: One, or several that fill equal shares in patches.
        thickness: The lowest layer needs none.
        roughness: The root mean square height of its upper surface.
    """

    materials: str | Sequence[str]
    """One, or several that fill equal shares in patches."""
    thickness: Number | None = None
    """The lowest layer needs none."""
    roughness: Number | None = None
    """The root mean square height of its upper surface."""


class Soil(Table, tag=("shape", "soil")):
    """Layered ground with fractal patches and rough surfaces.

    Attributes:
        min: The lower corner.
        max: The upper corner.
        voxel: The largest side of a voxel.
        layers: From the top, whose mean level is that of max.
        seed: The same seed always gives the same soil.
        hurst: The Hurst exponent, from 0 (ragged) to 1. The default is 0.5.
        patch_size: Of the largest patches and bumps. The default is a quarter of the longest side.
        name: The name that messages use.
        cell: The largest cell or edge inside this object.
        switch: A parameter that is 0 or 1. At 0 the object is left out.
        intersect: Shapes, written as objects with no material. Only what lies in each is kept.
        subtract: Shapes that are cut out of this object alone, before it is scaled or moved.
        scale: A factor on every length, about the origin.
        rotate: A turn, or a list of turns, made after any scale.
        move: A shift, made after the turns.
        mirror: A reflection, or a list of them, made after the shift.
        array: Copies in a row, or round an axis. A list of arrays makes a lattice.
    """

    min: Numbers
    """The lower corner."""
    max: Numbers
    """The upper corner."""
    voxel: Number
    """The largest side of a voxel."""
    layers: list[ObjectLayer]
    """From the top, whose mean level is that of max."""
    seed: int | str | None = None
    """The same seed always gives the same soil."""
    hurst: Number | None = None
    """The Hurst exponent, from 0 (ragged) to 1. The default is 0.5."""
    patch_size: Number | None = None
    """Of the largest patches and bumps. The default is a quarter of the longest side."""
    name: str | None = None
    """The name that messages use."""
    cell: Number | None = None
    """The largest cell or edge inside this object."""
    switch: str | None = None
    """A parameter that is 0 or 1. At 0 the object is left out."""
    intersect: Object | list[Object] | None = None
    """Shapes, written as objects with no material. Only what lies in each is kept."""
    subtract: Object | list[Object] | None = None
    """Shapes that are cut out of this object alone, before it is scaled or moved."""
    scale: Number | None = None
    """A factor on every length, about the origin."""
    rotate: ObjectRotate | list[ObjectRotate] | None = None
    """A turn, or a list of turns, made after any scale."""
    move: Numbers | None = None
    """A shift, made after the turns."""
    mirror: ObjectMirror | list[ObjectMirror] | None = None
    """A reflection, or a list of them, made after the shift."""
    array: ObjectArray | list[ObjectArray] | None = None
    """Copies in a row, or round an axis. A list of arrays makes a lattice."""


Object: TypeAlias = (
    Box
    | Sphere
    | Cylinder
    | Cone
    | Wire
    | Polygon
    | Disk
    | MeshObject
    | Helix
    | Curve
    | Path
    | Revolve
    | Loft
    | Cad
    | Dxf
    | Voxels
    | Soil
)


class GaussianWaveform(Table, tag=("type", "gaussian")):
    """exp(−u²), with u = (t − delay)/width.

    Attributes:
        width: The time in which the envelope falls to 1/e.
        delay: The time of the pulse's middle. The default is four widths.
    """

    width: Number
    """The time in which the envelope falls to 1/e."""
    delay: Number | None = None
    """The time of the pulse's middle. The default is four widths."""


class GaussianDerivativeWaveform(Table, tag=("type", "gaussian_derivative")):
    """−2u·exp(−u²).

    Attributes:
        width: The time in which the envelope falls to 1/e.
        delay: The time of the pulse's middle. The default is four widths.
    """

    width: Number
    """The time in which the envelope falls to 1/e."""
    delay: Number | None = None
    """The time of the pulse's middle. The default is four widths."""


class RickerWaveform(Table, tag=("type", "ricker")):
    """(1 − 2u²)·exp(−u²), which peaks at the frequency 1/(π·width).

    Attributes:
        width: The time in which the envelope falls to 1/e.
        delay: The time of the pulse's middle. The default is four widths.
    """

    width: Number
    """The time in which the envelope falls to 1/e."""
    delay: Number | None = None
    """The time of the pulse's middle. The default is four widths."""


class ModulatedGaussianWaveform(Table, tag=("type", "modulated_gaussian")):
    """sin(2πf(t − delay))·exp(−u²).

    Attributes:
        width: The time in which the envelope falls to 1/e.
        delay: The time of the pulse's middle. The default is four widths.
        frequency: The frequency f.
    """

    width: Number
    """The time in which the envelope falls to 1/e."""
    delay: Number | None = None
    """The time of the pulse's middle. The default is four widths."""
    frequency: Number
    """The frequency f."""


class DoubleExponentialWaveform(Table, tag=("type", "double_exponential")):
    """exp(−αu) − exp(−βu) from u = t − delay = 0 on, with a peak of 1.

    Attributes:
        alpha: The rate α at which it falls, in 1/s.
        beta: The greater rate β at which it rises, in 1/s.
        delay: The time of the pulse's front. The default is 0.
    """

    alpha: Number
    """The rate α at which it falls, in 1/s."""
    beta: Number
    """The greater rate β at which it rises, in 1/s."""
    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class HempE1Waveform(Table, tag=("type", "hemp_e1")):
    """Early-time HEMP, with a peak of 1. The standard's amplitude is 50 kV/m.

    Attributes:
        delay: The time of the pulse's front. The default is 0.
    """

    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class HempE2Waveform(Table, tag=("type", "hemp_e2")):
    """Intermediate-time HEMP, with a peak of 1. The standard's amplitude is 100 V/m.

    Attributes:
        delay: The time of the pulse's front. The default is 0.
    """

    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class HempBellWaveform(Table, tag=("type", "hemp_bell")):
    """The HEMP of Bell Laboratories, with a peak of 1. The standard's amplitude is 50 kV/m.

    Attributes:
        delay: The time of the pulse's front. The default is 0.
    """

    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class LightningAWaveform(Table, tag=("type", "lightning_a")):
    """Lightning's first return stroke, with a peak of 1. The standard's amplitude is 200 kA.

    Attributes:
        delay: The time of the pulse's front. The default is 0.
    """

    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class LightningBWaveform(Table, tag=("type", "lightning_b")):
    """Lightning's intermediate current, with a peak of 1. The standard's amplitude is 4173 A.

    Attributes:
        delay: The time of the pulse's front. The default is 0.
    """

    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class LightningDWaveform(Table, tag=("type", "lightning_d")):
    """A later stroke of lightning, with a peak of 1. The standard's amplitude is 100 kA.

    Attributes:
        delay: The time of the pulse's front. The default is 0.
    """

    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class LightningHWaveform(Table, tag=("type", "lightning_h")):
    """One pulse of a lightning burst, with a peak of 1. The standard's amplitude is 10 kA.

    Attributes:
        delay: The time of the pulse's front. The default is 0.
    """

    delay: Number | None = None
    """The time of the pulse's front. The default is 0."""


class SineWaveform(Table, tag=("type", "sine")):
    """sin(2πft), switched on smoothly.

    Attributes:
        frequency: The frequency f.
        ramp: The time taken to switch on. The default is five periods.
    """

    frequency: Number
    """The frequency f."""
    ramp: Number | None = None
    """The time taken to switch on. The default is five periods."""


class FileWaveform(Table, tag=("type", "file")):
    """Samples from a table of time and value.

    Attributes:
        column: The values' column, by its name or its number from 1. The default is the one after the times.
        file: A CSV file. Times are in seconds unless the header gives a unit, as in time (ns).
    """

    column: int | str | str | None = None
    """The values' column, by its name or its number from 1. The default is the one after the times."""
    file: FileOrArray
    """A CSV file. Times are in seconds unless the header gives a unit, as in time (ns)."""


class DipoleSource(Table, tag=("type", "dipole")):
    """A point electric current.

    Attributes:
        at: Where it is.
        direction: The direction of the current: an axis or a vector.
        amplitude: The current moment. The default is 1 A·m.
        waveform: The time signal. The default covers the band and has no DC.
    """

    at: Numbers
    """Where it is."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The direction of the current: an axis or a vector."""
    amplitude: Number | None = None
    """The current moment. The default is 1 A·m."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""


class MagneticDipoleSource(Table, tag=("type", "magnetic_dipole")):
    """A point magnetic current.

    Attributes:
        at: Where it is.
        direction: The direction of the current: an axis or a vector.
        amplitude: The magnetic current moment. The default is 1 V·m.
        waveform: The time signal. The default covers the band and has no DC.
    """

    at: Numbers
    """Where it is."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The direction of the current: an axis or a vector."""
    amplitude: Number | None = None
    """The magnetic current moment. The default is 1 V·m."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""


class VoltageSource(Table, tag=("type", "voltage")):
    """wires, mot and laguerre: a voltage across a gap in a wire.

    Attributes:
        from_: The negative end of a gap, on a wire.
        to: The positive end.
        phase: The phase. The default is 0.
        amplitude: The voltage. The default is 1 V.
        waveform: The time signal. The default covers the band and has no DC.
    """

    from_: Numbers
    """The negative end of a gap, on a wire."""
    to: Numbers
    """The positive end."""
    phase: Number | None = None
    """The phase. The default is 0."""
    amplitude: Number | None = None
    """The voltage. The default is 1 V."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""


class CurrentSource(Table, tag=("type", "current")):
    """wires: a current through a gap in a wire. skin: the current in a conductor.

    Attributes:
        from_: The negative end of a gap, on a wire.
        to: The positive end.
        phase: The phase. The default is 0.
        amplitude: The current. The default is 1 A.
        waveform: The time signal. The default covers the band and has no DC.
    """

    from_: Numbers
    """The negative end of a gap, on a wire."""
    to: Numbers
    """The positive end."""
    phase: Number | None = None
    """The phase. The default is 0."""
    amplitude: Number | None = None
    """The current. The default is 1 A."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""


class PlaneWaveSource(Table, tag=("type", "plane_wave")):
    """E = amplitude · w(t − k̂·r/c).

    Attributes:
        direction: The direction of travel.
        polarization: The direction of E.
        amplitude: The field strength. The default is 1 V/m.
        waveform: The time signal. The default covers the band and has no DC.
    """

    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The direction of travel."""
    polarization: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The direction of E."""
    amplitude: Number | None = None
    """The field strength. The default is 1 V/m."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""


class GaussianBeamSource(Table, tag=("type", "gaussian_beam")):
    """fdtd: a beam with E = amplitude · w(t) at its focus.

    Attributes:
        focus: The middle of its waist, which may lie outside the domain.
        direction: The direction of travel.
        polarization: The direction of E.
        waist: The radius at the focus at which E has fallen to 1/e.
        amplitude: The field at the focus. The default is 1 V/m.
        waveform: The time signal. The default covers the band and has no DC.
    """

    focus: Numbers
    """The middle of its waist, which may lie outside the domain."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The direction of travel."""
    polarization: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The direction of E."""
    waist: Number
    """The radius at the focus at which E has fallen to 1/e."""
    amplitude: Number | None = None
    """The field at the focus. The default is 1 V/m."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""


Source: TypeAlias = (
    DipoleSource
    | MagneticDipoleSource
    | VoltageSource
    | CurrentSource
    | PlaneWaveSource
    | GaussianBeamSource
)


class SpiceCircuit(Table, tag=("type", "spice")):
    """A SPICE subcircuit.

    Attributes:
        file: A SPICE file.
        subcircuit: Which .subckt. The default is the only one that no other uses.
        generator: The positive and the negative pin on the generator's side.
        gap: The positive and the negative pin on the gap's side.
    """

    file: File
    """A SPICE file."""
    subcircuit: str | None = None
    """Which .subckt. The default is the only one that no other uses."""
    generator: Sequence[str | int | str]
    """The positive and the negative pin on the generator's side."""
    gap: Sequence[str | int | str]
    """The positive and the negative pin on the gap's side."""


class TouchstoneCircuit(Table, tag=("type", "touchstone")):
    """A two-port, with its port 1 at the generator and its port 2 at the gap.

    Attributes:
        file: A Touchstone file.
        tolerance: The largest |ΔS| of the fit. The default is 0.005.
        poles: A fixed number of poles for the fit.
        passive: false lets the fit have gain, as an amplifier's does.
        up_to: Data above this frequency are left out of the fit. The default is twice the top of the band.
    """

    file: File
    """A Touchstone file."""
    tolerance: Number | None = None
    """The largest |ΔS| of the fit. The default is 0.005."""
    poles: int | str | None = None
    """A fixed number of poles for the fit."""
    passive: bool | None = None
    """false lets the fit have gain, as an amplifier's does."""
    up_to: Number | None = None
    """Data above this frequency are left out of the fit. The default is twice the top of the band."""


Circuit: TypeAlias = (
    SpiceCircuit
    | TouchstoneCircuit
)


class LumpedPort(Table, tag=("type", "lumped")):
    """A generator across a line or a sheet between two conductors.

    Attributes:
        from_: A corner of a line or a sheet, on one conductor.
        to: The opposite corner, on the other conductor.
        direction: From the negative terminal to the positive one, at any angle. A line needs none.
        impedance: The inner resistance and reference impedance. The default is 50 Ω.
        waveform: The time signal. The default covers the band and has no DC.
        voltage: Beside wires: the voltage at its terminals for which fields are given, as a number or [real,
            imaginary]. The default is 1 V behind its impedance.
        current: Beside wires: the current at its terminals for which fields are given, as a number or [real,
            imaginary]. The default is 1 V behind its impedance.
        circuit: fdtd: a circuit between the generator and the gap.
        amplitude: fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a
            single run with no S-parameters.
        delay: With amplitude: how late its waveform is. The default is 0.
    """

    from_: Numbers
    """A corner of a line or a sheet, on one conductor."""
    to: Numbers
    """The opposite corner, on the other conductor."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """From the negative terminal to the positive one, at any angle. A line needs none."""
    impedance: Number | None = None
    """The inner resistance and reference impedance. The default is 50 Ω."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""
    voltage: Number | Numbers | None = None
    """Beside wires: the voltage at its terminals for which fields are given, as a number or [real, imaginary]. The
    default is 1 V behind its impedance."""
    current: Number | Numbers | None = None
    """Beside wires: the current at its terminals for which fields are given, as a number or [real, imaginary]. The
    default is 1 V behind its impedance."""
    circuit: Circuit | None = None
    """fdtd: a circuit between the generator and the gap."""
    amplitude: Number | None = None
    """fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a single run
    with no S-parameters."""
    delay: Number | None = None
    """With amplitude: how late its waveform is. The default is 0."""


class WaveguidePort(Table, tag=("type", "waveguide")):
    """A mode of a hollow guide.

    Attributes:
        from_: A corner of a rectangle across the line.
        to: The opposite corner.
        direction: The way that the incident wave travels, such as "z" or "-z".
        mode: Which mode, counted from 1 by falling propagation constant.
        impedance: The reference impedance. The default is the mode's own.
        reference_plane: How far the reference plane lies from the port, along direction.
        waveform: The time signal. The default covers the band and has no DC.
        amplitude: fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a
            single run with no S-parameters.
        delay: With amplitude: how late its waveform is. The default is 0.
    """

    from_: Numbers
    """A corner of a rectangle across the line."""
    to: Numbers
    """The opposite corner."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The way that the incident wave travels, such as "z" or "-z"."""
    mode: int | str | None = None
    """Which mode, counted from 1 by falling propagation constant."""
    impedance: Number | None = None
    """The reference impedance. The default is the mode's own."""
    reference_plane: Number | None = None
    """How far the reference plane lies from the port, along direction."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""
    amplitude: Number | None = None
    """fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a single run
    with no S-parameters."""
    delay: Number | None = None
    """With amplitude: how late its waveform is. The default is 0."""


class MicrostripPort(Table, tag=("type", "microstrip")):
    """The quasi-TEM mode of a line with two conductors.

    Attributes:
        from_: A corner of a rectangle across the line.
        to: The opposite corner.
        direction: The way that the incident wave travels, such as "z" or "-z".
        mode: Which mode, counted from 1 by falling propagation constant.
        impedance: The reference impedance. The default is the mode's own.
        reference_plane: How far the reference plane lies from the port, along direction.
        waveform: The time signal. The default covers the band and has no DC.
        amplitude: fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a
            single run with no S-parameters.
        delay: With amplitude: how late its waveform is. The default is 0.
    """

    from_: Numbers
    """A corner of a rectangle across the line."""
    to: Numbers
    """The opposite corner."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The way that the incident wave travels, such as "z" or "-z"."""
    mode: int | str | None = None
    """Which mode, counted from 1 by falling propagation constant."""
    impedance: Number | None = None
    """The reference impedance. The default is the mode's own."""
    reference_plane: Number | None = None
    """How far the reference plane lies from the port, along direction."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""
    amplitude: Number | None = None
    """fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a single run
    with no S-parameters."""
    delay: Number | None = None
    """With amplitude: how late its waveform is. The default is 0."""


class CoaxialPort(Table, tag=("type", "coaxial")):
    """The same as microstrip.

    Attributes:
        from_: A corner of a rectangle across the line.
        to: The opposite corner.
        direction: The way that the incident wave travels, such as "z" or "-z".
        mode: Which mode, counted from 1 by falling propagation constant.
        impedance: The reference impedance. The default is the mode's own.
        reference_plane: How far the reference plane lies from the port, along direction.
        waveform: The time signal. The default covers the band and has no DC.
        amplitude: fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a
            single run with no S-parameters.
        delay: With amplitude: how late its waveform is. The default is 0.
    """

    from_: Numbers
    """A corner of a rectangle across the line."""
    to: Numbers
    """The opposite corner."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers
    """The way that the incident wave travels, such as "z" or "-z"."""
    mode: int | str | None = None
    """Which mode, counted from 1 by falling propagation constant."""
    impedance: Number | None = None
    """The reference impedance. The default is the mode's own."""
    reference_plane: Number | None = None
    """How far the reference plane lies from the port, along direction."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""
    amplitude: Number | None = None
    """fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a single run
    with no S-parameters."""
    delay: Number | None = None
    """With amplitude: how late its waveform is. The default is 0."""


class PadPort(Table, tag=("type", "pad")):
    """A lumped port on a pad of the board.

    Attributes:
        reference: The component, such as "J1".
        number: Its pad.
        to_reference: The component of to_number. The default is the same.
        to_number: A pad beside it that the current returns by. The default is the nearest copper above or below.
        impedance: The inner resistance and reference impedance. The default is 50 Ω.
        waveform: The time signal. The default covers the band and has no DC.
        amplitude: fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a
            single run with no S-parameters.
        delay: With amplitude: how late its waveform is. The default is 0.
    """

    reference: str
    """The component, such as "J1"."""
    number: str | int | str
    """Its pad."""
    to_reference: str | None = None
    """The component of to_number. The default is the same."""
    to_number: str | int | str | None = None
    """A pad beside it that the current returns by. The default is the nearest copper above or below."""
    impedance: Number | None = None
    """The inner resistance and reference impedance. The default is 50 Ω."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""
    amplitude: Number | None = None
    """fdtd and fvtd: the generator's volts. Ports that have one are driven together with the sources, in a single run
    with no S-parameters."""
    delay: Number | None = None
    """With amplitude: how late its waveform is. The default is 0."""


Port: TypeAlias = (
    LumpedPort
    | WaveguidePort
    | MicrostripPort
    | CoaxialPort
    | PadPort
)


class SeriesElement(Table, tag=("type", "series")):
    """The parts in series.

    Attributes:
        from_: A corner of a line or a sheet, on one conductor.
        to: The opposite corner, on the other conductor.
        direction: The way that the current flows, at any angle. A line needs none.
        resistance: In ohms.
        inductance: In henries.
        capacitance: In farads.
        reactance: mom and wires: a reactance in ohms that is the same at every frequency.
    """

    from_: Numbers
    """A corner of a line or a sheet, on one conductor."""
    to: Numbers
    """The opposite corner, on the other conductor."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The way that the current flows, at any angle. A line needs none."""
    resistance: Number | None = None
    """In ohms."""
    inductance: Number | None = None
    """In henries."""
    capacitance: Number | None = None
    """In farads."""
    reactance: Number | None = None
    """mom and wires: a reactance in ohms that is the same at every frequency."""


class ParallelElement(Table, tag=("type", "parallel")):
    """The parts in parallel.

    Attributes:
        from_: A corner of a line or a sheet, on one conductor.
        to: The opposite corner, on the other conductor.
        direction: The way that the current flows, at any angle. A line needs none.
        resistance: In ohms.
        inductance: In henries.
        capacitance: In farads.
        reactance: mom and wires: a reactance in ohms that is the same at every frequency.
    """

    from_: Numbers
    """A corner of a line or a sheet, on one conductor."""
    to: Numbers
    """The opposite corner, on the other conductor."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The way that the current flows, at any angle. A line needs none."""
    resistance: Number | None = None
    """In ohms."""
    inductance: Number | None = None
    """In henries."""
    capacitance: Number | None = None
    """In farads."""
    reactance: Number | None = None
    """mom and wires: a reactance in ohms that is the same at every frequency."""


class DiodeElement(Table, tag=("type", "diode")):
    """fdtd: a diode, with its anode at the start of its direction.

    Attributes:
        from_: A corner of a line or a sheet, on one conductor.
        to: The opposite corner, on the other conductor.
        direction: The way that the current flows, at any angle. A line needs none.
        file: A SPICE file with its .model. Other keys override that.
        model: Which .model. The default is the only one.
        saturation_current: IS. The default is 1e-14 A.
        emission: N, the ideality factor. The default is 1.
        resistance: RS, in series. The default is 0.
        breakdown_voltage: BV, above zero. The default is no breakdown.
        breakdown_current: IBV, the current at BV. The default is 1 mA.
        capacitance: CJO, at zero volts. The default is 0.
        junction_potential: VJ. The default is 1 V.
        grading: M. The default is 0.5.
        transit_time: TT. The default is 0.
    """

    from_: Numbers
    """A corner of a line or a sheet, on one conductor."""
    to: Numbers
    """The opposite corner, on the other conductor."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The way that the current flows, at any angle. A line needs none."""
    file: File | None = None
    """A SPICE file with its .model. Other keys override that."""
    model: str | None = None
    """Which .model. The default is the only one."""
    saturation_current: Number | None = None
    """IS. The default is 1e-14 A."""
    emission: Number | None = None
    """N, the ideality factor. The default is 1."""
    resistance: Number | None = None
    """RS, in series. The default is 0."""
    breakdown_voltage: Number | None = None
    """BV, above zero. The default is no breakdown."""
    breakdown_current: Number | None = None
    """IBV, the current at BV. The default is 1 mA."""
    capacitance: Number | None = None
    """CJO, at zero volts. The default is 0."""
    junction_potential: Number | None = None
    """VJ. The default is 1 V."""
    grading: Number | None = None
    """M. The default is 0.5."""
    transit_time: Number | None = None
    """TT. The default is 0."""


class SpiceElement(Table, tag=("type", "spice")):
    """fdtd: a SPICE subcircuit, or two pins of one.

    Attributes:
        from_: A corner of a line or a sheet, on one conductor.
        to: The opposite corner, on the other conductor.
        direction: The way that the current flows, at any angle. A line needs none.
        file: A SPICE file.
        subcircuit: Which .subckt. The default is the only one that no other uses.
        pins: The pins at the start and at the end of direction. The default is the two that it has.
        block: Elements with the same name here are gaps of one circuit.
    """

    from_: Numbers
    """A corner of a line or a sheet, on one conductor."""
    to: Numbers
    """The opposite corner, on the other conductor."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The way that the current flows, at any angle. A line needs none."""
    file: File
    """A SPICE file."""
    subcircuit: str | None = None
    """Which .subckt. The default is the only one that no other uses."""
    pins: Sequence[str | int | str] | None = None
    """The pins at the start and at the end of direction. The default is the two that it has."""
    block: str | None = None
    """Elements with the same name here are gaps of one circuit."""


class TouchstoneElement(Table, tag=("type", "touchstone")):
    """fdtd: a network of S-parameters, or one port of it.

    Attributes:
        from_: A corner of a line or a sheet, on one conductor.
        to: The opposite corner, on the other conductor.
        direction: The way that the current flows, at any angle. A line needs none.
        file: A Touchstone file.
        tolerance: The largest |ΔS| of the fit. The default is 0.005.
        poles: A fixed number of poles for the fit.
        passive: false lets the fit have gain, as an amplifier's does.
        up_to: Data above this frequency are left out of the fit. The default is twice the top of the band.
        port: Which of the file's ports this gap is. The default is 1.
        block: Elements with the same name here are gaps of one circuit.
    """

    from_: Numbers
    """A corner of a line or a sheet, on one conductor."""
    to: Numbers
    """The opposite corner, on the other conductor."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The way that the current flows, at any angle. A line needs none."""
    file: File
    """A Touchstone file."""
    tolerance: Number | None = None
    """The largest |ΔS| of the fit. The default is 0.005."""
    poles: int | str | None = None
    """A fixed number of poles for the fit."""
    passive: bool | None = None
    """false lets the fit have gain, as an amplifier's does."""
    up_to: Number | None = None
    """Data above this frequency are left out of the fit. The default is twice the top of the band."""
    port: int | str | None = None
    """Which of the file's ports this gap is. The default is 1."""
    block: str | None = None
    """Elements with the same name here are gaps of one circuit."""


Element: TypeAlias = (
    SeriesElement
    | ParallelElement
    | DiodeElement
    | SpiceElement
    | TouchstoneElement
)


class NetworkFirst(Table):
    """The gap at its first end.

    Attributes:
        from_: The negative end of a gap, on a wire.
        to: The positive end.
    """

    from_: Numbers
    """The negative end of a gap, on a wire."""
    to: Numbers
    """The positive end."""


class NetworkSecond(Table):
    """The gap at its second end.

    Attributes:
        from_: The negative end of a gap, on a wire.
        to: The positive end.
    """

    from_: Numbers
    """The negative end of a gap, on a wire."""
    to: Numbers
    """The positive end."""


class LineNetwork(Table, tag=("type", "line")):
    """A lossless transmission line.

    Attributes:
        first: The gap at its first end.
        second: The gap at its second end.
        impedance: The characteristic impedance.
        length: The default is the distance between the two gaps.
        velocity_factor: The speed of its wave over that of light. The default is 1.
        crossed: true gives it a half twist.
        first_shunt: An admittance across the first end, in siemens: a number or [real, imaginary]. The default is 0.
        second_shunt: An admittance across the second end, in siemens: a number or [real, imaginary]. The default is 0.
    """

    first: NetworkFirst
    """The gap at its first end."""
    second: NetworkSecond
    """The gap at its second end."""
    impedance: Number
    """The characteristic impedance."""
    length: Number | None = None
    """The default is the distance between the two gaps."""
    velocity_factor: Number | None = None
    """The speed of its wave over that of light. The default is 1."""
    crossed: bool | None = None
    """true gives it a half twist."""
    first_shunt: Number | Numbers | None = None
    """An admittance across the first end, in siemens: a number or [real, imaginary]. The default is 0."""
    second_shunt: Number | Numbers | None = None
    """An admittance across the second end, in siemens: a number or [real, imaginary]. The default is 0."""


class AdmittanceNetwork(Table, tag=("type", "admittance")):
    """A reciprocal two-port.

    Attributes:
        first: The gap at its first end.
        second: The gap at its second end.
        y11: Y11, in siemens: a number or [real, imaginary]. The default is 0.
        y12: Y12 and Y21, in siemens: a number or [real, imaginary]. The default is 0.
        y22: Y22, in siemens: a number or [real, imaginary]. The default is 0.
    """

    first: NetworkFirst
    """The gap at its first end."""
    second: NetworkSecond
    """The gap at its second end."""
    y11: Number | Numbers | None = None
    """Y11, in siemens: a number or [real, imaginary]. The default is 0."""
    y12: Number | Numbers | None = None
    """Y12 and Y21, in siemens: a number or [real, imaginary]. The default is 0."""
    y22: Number | Numbers | None = None
    """Y22, in siemens: a number or [real, imaginary]. The default is 0."""


Network: TypeAlias = (
    LineNetwork
    | AdmittanceNetwork
)


class GroundCliff(Table):
    """A second soil, which only the far field sees.

    Attributes:
        distance: Where it begins: along +x, or from the z axis if it is circular.
        epsilon: Its relative permittivity.
        conductivity: Its conductivity in S/m.
        drop: How far its surface lies below z = 0. The default is 0.
        circular: true makes its edge a circle round the z axis.
    """

    distance: Number
    """Where it begins: along +x, or from the z axis if it is circular."""
    epsilon: Number
    """Its relative permittivity."""
    conductivity: Number
    """Its conductivity in S/m."""
    drop: Number | None = None
    """How far its surface lies below z = 0. The default is 0."""
    circular: bool | None = None
    """true makes its edge a circle round the z axis."""


class PerfectGround(Table, tag=("type", "perfect")):
    """A perfect conductor.

    Attributes:
        cliff: A second soil, which only the far field sees.
    """

    cliff: GroundCliff | None = None
    """A second soil, which only the far field sees."""


class GroundRadials(Table):
    """Buried radial wires round the z axis, for a reflection or a mininec ground.

    Attributes:
        count: How many wires.
        length: The length of each.
        radius: The wires' radius.
        shapes_pattern: false leaves the screen out of the far field, as NEC's RP 0 does.
    """

    count: int | str
    """How many wires."""
    length: Number
    """The length of each."""
    radius: Number
    """The wires' radius."""
    shapes_pattern: bool | None = None
    """false leaves the screen out of the far field, as NEC's RP 0 does."""


class SommerfeldGround(Table, tag=("type", "sommerfeld")):
    """Soil, by Sommerfeld's integrals.

    Attributes:
        epsilon: The soil's relative permittivity.
        conductivity: The soil's conductivity in S/m.
        radials: Buried radial wires round the z axis, for a reflection or a mininec ground.
        cliff: A second soil, which only the far field sees.
    """

    epsilon: Number
    """The soil's relative permittivity."""
    conductivity: Number
    """The soil's conductivity in S/m."""
    radials: GroundRadials | None = None
    """Buried radial wires round the z axis, for a reflection or a mininec ground."""
    cliff: GroundCliff | None = None
    """A second soil, which only the far field sees."""


class ReflectionGround(Table, tag=("type", "reflection")):
    """Soil, by reflection coefficients, for wires a fifth of a wavelength up or more.

    Attributes:
        epsilon: The soil's relative permittivity.
        conductivity: The soil's conductivity in S/m.
        radials: Buried radial wires round the z axis, for a reflection or a mininec ground.
        cliff: A second soil, which only the far field sees.
    """

    epsilon: Number
    """The soil's relative permittivity."""
    conductivity: Number
    """The soil's conductivity in S/m."""
    radials: GroundRadials | None = None
    """Buried radial wires round the z axis, for a reflection or a mininec ground."""
    cliff: GroundCliff | None = None
    """A second soil, which only the far field sees."""


class MininecGround(Table, tag=("type", "mininec")):
    """A perfect conductor for the currents, and soil for the far field.

    Attributes:
        epsilon: The soil's relative permittivity.
        conductivity: The soil's conductivity in S/m.
        radials: Buried radial wires round the z axis, for a reflection or a mininec ground.
        cliff: A second soil, which only the far field sees.
    """

    epsilon: Number
    """The soil's relative permittivity."""
    conductivity: Number
    """The soil's conductivity in S/m."""
    radials: GroundRadials | None = None
    """Buried radial wires round the z axis, for a reflection or a mininec ground."""
    cliff: GroundCliff | None = None
    """A second soil, which only the far field sees."""


Ground: TypeAlias = (
    PerfectGround
    | SommerfeldGround
    | ReflectionGround
    | MininecGround
)


class ProbeMonitor(Table, tag=("type", "probe")):
    """E and H at a point.

    Attributes:
        name: The name of its result.
        at: The point.
        field: total (default), or scattered to leave out the plane wave.
        frequencies: For spectra. The default is none.
    """

    name: str
    """The name of its result."""
    at: Numbers
    """The point."""
    field: Literal["total", "scattered"] | None = None
    """total (default), or scattered to leave out the plane wave."""
    frequencies: Numbers | Number | Range | None = None
    """For spectra. The default is none."""


class FieldMonitor(Table, tag=("type", "field")):
    """E and H over a box, a plane or a line.

    Attributes:
        name: The name of its result.
        min: The lower corner.
        max: The upper corner.
        every: The steps between snapshots.
        components: What snapshots hold: E and H (default), or components such as Ez.
        stride: Keeps every so many nodes of the FDTD grid along each axis. The default is 1.
        compress: true compresses snapshots, without loss.
        raw: true gives each component as FDTD stores it, on its own edges or faces.
        materials: With raw, true adds the medium of each edge and face.
        frequencies: For phasors.
    """

    name: str
    """The name of its result."""
    min: Numbers
    """The lower corner."""
    max: Numbers
    """The upper corner."""
    every: int | str | None = None
    """The steps between snapshots."""
    components: Sequence[str] | None = None
    """What snapshots hold: E and H (default), or components such as Ez."""
    stride: int | str | None = None
    """Keeps every so many nodes of the FDTD grid along each axis. The default is 1."""
    compress: bool | None = None
    """true compresses snapshots, without loss."""
    raw: bool | None = None
    """true gives each component as FDTD stores it, on its own edges or faces."""
    materials: bool | None = None
    """With raw, true adds the medium of each edge and face."""
    frequencies: Numbers | Number | Range | None = None
    """For phasors."""


class ResonancesMonitor(Table, tag=("type", "resonances")):
    """The frequencies and Q of the modes in the band.

    Attributes:
        name: The name of its result.
        at: Where time-domain methods listen.
    """

    name: str
    """The name of its result."""
    at: Numbers | None = None
    """Where time-domain methods listen."""


class FarFieldMonitor(Table, tag=("type", "far_field")):
    """Patterns, or the bistatic radar cross-section under a plane wave.

    Attributes:
        name: The name of its result.
        theta: Degrees from +z. The default is 0 to 180 in steps of 2.
        phi: Degrees from +x. The default is 0, 90, 180 and 270.
        time: true also gives the far field against time.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    theta: Numbers | Number | Range | None = None
    """Degrees from +z. The default is 0 to 180 in steps of 2."""
    phi: Numbers | Number | Range | None = None
    """Degrees from +x. The default is 0, 90, 180 and 270."""
    time: bool | None = None
    """true also gives the far field against time."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class MonostaticRcsMonitor(Table, tag=("type", "monostatic_rcs")):
    """The echo seen by a radar. It needs no source.

    Attributes:
        name: The name of its result.
        theta: Where the radar stands, in degrees from +z.
        phi: Degrees from +x.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    theta: Numbers | Number | Range
    """Where the radar stands, in degrees from +z."""
    phi: Numbers | Number | Range
    """Degrees from +x."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class FluxMonitor(Table, tag=("type", "flux")):
    """The mean power through a plane, along its positive axis, or out of a box.

    Attributes:
        name: The name of its result.
        min: The lower corner.
        max: The upper corner.
        frequencies: The default is 51 over the band.
    """

    name: str
    """The name of its result."""
    min: Numbers
    """The lower corner."""
    max: Numbers
    """The upper corner."""
    frequencies: Numbers | Number | Range | None = None
    """The default is 51 over the band."""


class VoltageMonitor(Table, tag=("type", "voltage")):
    """The voltage of a path's last point against its first.

    Attributes:
        name: The name of its result.
        points: The corners of the path: two or more.
        frequencies: The default is 51 over the band.
    """

    name: str
    """The name of its result."""
    points: Sequence[Numbers] | Array
    """The corners of the path: two or more."""
    frequencies: Numbers | Number | Range | None = None
    """The default is 51 over the band."""


class CurrentMonitor(Table, tag=("type", "current")):
    """The current through a loop, by the right-hand rule.

    Attributes:
        name: The name of its result.
        points: The corners of the loop: three or more. It closes by itself.
        frequencies: The default is 51 over the band.
    """

    name: str
    """The name of its result."""
    points: Sequence[Numbers] | Array
    """The corners of the loop: three or more. It closes by itself."""
    frequencies: Numbers | Number | Range | None = None
    """The default is 51 over the band."""


class PortMonitor(Table, tag=("type", "port")):
    """The voltage and the current of a port against time.

    Attributes:
        name: The name of its result.
        number: Which port, counted from 1 in file order. The default is 1.
        frequencies: For spectra. The default is none.
    """

    name: str
    """The name of its result."""
    number: int | str | None = None
    """Which port, counted from 1 in file order. The default is 1."""
    frequencies: Numbers | Number | Range | None = None
    """For spectra. The default is none."""


class ElementMonitor(Table, tag=("type", "element")):
    """The voltage and the current of a lumped element against time.

    Attributes:
        name: The name of its result.
        number: Which element, counted from 1 in file order. The default is 1.
        frequencies: For spectra. The default is none.
    """

    name: str
    """The name of its result."""
    number: int | str | None = None
    """Which element, counted from 1 in file order. The default is 1."""
    frequencies: Numbers | Number | Range | None = None
    """For spectra. The default is none."""


class CableMonitor(Table, tag=("type", "cable")):
    """The voltages at the ends inside a shielded cable, whose shield is a wire.

    Attributes:
        name: The name of its result.
        cable: The name of the wire, path or curve that is its shield.
        transfer_resistance: The shield's resistance to direct current, in Ω/m.
        transfer_inductance: The leak of a braid, in H/m. The default is 0.
        thickness: That of the shield's wall or strands, for the skin effect. The default is none.
        conductivity: That of the shield, in S/m. The default is copper's.
        impedance: That of the line within. The default is 50.
        epsilon: That of the line within. The default is 2.25.
        loads: The resistances at its start and its end. The default is matched.
        frequencies: The default is 51 over the band.
    """

    name: str
    """The name of its result."""
    cable: str
    """The name of the wire, path or curve that is its shield."""
    transfer_resistance: Number
    """The shield's resistance to direct current, in Ω/m."""
    transfer_inductance: Number | None = None
    """The leak of a braid, in H/m. The default is 0."""
    thickness: Number | None = None
    """That of the shield's wall or strands, for the skin effect. The default is none."""
    conductivity: Number | None = None
    """That of the shield, in S/m. The default is copper's."""
    impedance: Number | None = None
    """That of the line within. The default is 50."""
    epsilon: Number | None = None
    """That of the line within. The default is 2.25."""
    loads: Numbers | None = None
    """The resistances at its start and its end. The default is matched."""
    frequencies: Numbers | Number | Range | None = None
    """The default is 51 over the band."""


class SoundMonitor(Table, tag=("type", "sound")):
    """sound: the scattered field far away, at points and in time.

    Attributes:
        name: The name of its result.
        theta: Degrees from +z. The default is 0 to 180 in steps of 2.
        phi: Degrees from +x. The default is 0.
        points: Where the near field is wanted.
        times: When the pulse is wanted at those points.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    theta: Numbers | Number | Range | None = None
    """Degrees from +z. The default is 0 to 180 in steps of 2."""
    phi: Numbers | Number | Range | None = None
    """Degrees from +x. The default is 0."""
    points: Sequence[Numbers] | Array | None = None
    """Where the near field is wanted."""
    times: Numbers | Number | Range | None = None
    """When the pulse is wanted at those points."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class GhostMonitor(Table, tag=("type", "ghost")):
    """sound: the same under the surface source that moves or hides the body.

    Attributes:
        name: The name of its result.
        shift: From the bodies to where they are to seem to be. Without it they hide.
        theta: Degrees from +z. The default is 0 to 180 in steps of 2.
        phi: Degrees from +x. The default is 0.
        points: Where the near field is wanted.
        times: When the pulse is wanted at those points.
        cost: The weights of the control against the mismatch. The default is 1, 1e-2, 1e-4 and 1e-6.
        radius: That of the sphere on which the fields are to match. The default is twice what holds body and ghost.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    shift: Numbers | None = None
    """From the bodies to where they are to seem to be. Without it they hide."""
    theta: Numbers | Number | Range | None = None
    """Degrees from +z. The default is 0 to 180 in steps of 2."""
    phi: Numbers | Number | Range | None = None
    """Degrees from +x. The default is 0."""
    points: Sequence[Numbers] | Array | None = None
    """Where the near field is wanted."""
    times: Numbers | Number | Range | None = None
    """When the pulse is wanted at those points."""
    cost: Numbers | Number | Range | None = None
    """The weights of the control against the mismatch. The default is 1, 1e-2, 1e-4 and 1e-6."""
    radius: Number | None = None
    """That of the sphere on which the fields are to match. The default is twice what holds body and ghost."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class PowerBalanceMonitor(Table, tag=("type", "power_balance")):
    """The power put in or taken from a plane wave, radiated and absorbed.

    Attributes:
        name: The name of its result.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class SarMonitor(Table, tag=("type", "sar")):
    """The specific absorption rate: local, 1 g and 10 g.

    Attributes:
        name: The name of its result.
        min: The lower corner.
        max: The upper corner.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    min: Numbers
    """The lower corner."""
    max: Numbers
    """The upper corner."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class ReflectionMonitor(Table, tag=("type", "reflection")):
    """Reflection and transmission of a periodic cell under a plane wave.

    Attributes:
        name: The name of its result.
        frequencies: The default is 51 over the band.
    """

    name: str
    """The name of its result."""
    frequencies: Numbers | Number | Range | None = None
    """The default is 51 over the band."""


class MonitorBoundary(Table):
    """The rectangle's sides, as in [domain]. By default one on a face of the domain is that face, and others are pml.

    Attributes:
        x: Both faces along x, or [low, high].
        y: Both faces along y, or [low, high].
        z: Both faces along z, or [low, high].
    """

    x: Literal["pml", "pec", "pmc"] | Sequence[Literal["pml", "pec", "pmc"]] | None = None
    """Both faces along x, or [low, high]."""
    y: Literal["pml", "pec", "pmc"] | Sequence[Literal["pml", "pec", "pmc"]] | None = None
    """Both faces along y, or [low, high]."""
    z: Literal["pml", "pec", "pmc"] | Sequence[Literal["pml", "pec", "pmc"]] | None = None
    """Both faces along z, or [low, high]."""


class ModesMonitor(Table, tag=("type", "modes")):
    """The guided and leaky modes of the cross-section in a flat rectangle. It needs no source.

    Attributes:
        name: The name of its result.
        min: The lower corner.
        max: The upper corner.
        count: How many modes, up to 40. The default is 1.
        near: The effective index to look near, which a leaky mode needs. The default finds those of the highest β.
        direction: The way that the modes travel, such as -z. The default is up the axis that the rectangle is square
            to.
        boundary: The rectangle's sides, as in [domain]. By default one on a face of the domain is that face, and others
            are pml.
        tolerance: The error of an effective index to refine to. The default is 1e-6, or 1e-4 with sharp metal edges.
        samples: The points along each side at which the fields are given. The default is 81.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    min: Numbers
    """The lower corner."""
    max: Numbers
    """The upper corner."""
    count: int | str | None = None
    """How many modes, up to 40. The default is 1."""
    near: Number | None = None
    """The effective index to look near, which a leaky mode needs. The default finds those of the highest β."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """The way that the modes travel, such as -z. The default is up the axis that the rectangle is square to."""
    boundary: Literal["pml", "pec", "pmc"] | MonitorBoundary | None = None
    """The rectangle's sides, as in [domain]. By default one on a face of the domain is that face, and others are
    pml."""
    tolerance: Number | None = None
    """The error of an effective index to refine to. The default is 1e-6, or 1e-4 with sharp metal edges."""
    samples: int | str | None = None
    """The points along each side at which the fields are given. The default is 81."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class BandsMonitor(Table, tag=("type", "bands")):
    """The modes of a periodic cell in the band, along a path of phasings. It needs no source.

    Attributes:
        name: The name of its result.
        path: Its corners: the phase over one period along x, y and z, in turns. 0.5 is the edge of the zone.
        steps: The steps from each corner to the next. The default is 8.
    """

    name: str
    """The name of its result."""
    path: Sequence[Numbers] | Array
    """Its corners: the phase over one period along x, y and z, in turns. 0.5 is the edge of the zone."""
    steps: int | str | None = None
    """The steps from each corner to the next. The default is 8."""


Monitor: TypeAlias = (
    ProbeMonitor
    | FieldMonitor
    | ResonancesMonitor
    | FarFieldMonitor
    | MonostaticRcsMonitor
    | FluxMonitor
    | VoltageMonitor
    | CurrentMonitor
    | PortMonitor
    | ElementMonitor
    | CableMonitor
    | SoundMonitor
    | GhostMonitor
    | PowerBalanceMonitor
    | SarMonitor
    | ReflectionMonitor
    | ModesMonitor
    | BandsMonitor
)


class RectangularNearField(Table, tag=("type", "rectangular")):
    """At every combination of x, y and z.

    Attributes:
        name: The name of its result.
        x: The values of x.
        y: The values of y.
        z: The values of z.
        scattered: true leaves out the incident plane wave.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    x: Numbers | Number | Range
    """The values of x."""
    y: Numbers | Number | Range
    """The values of y."""
    z: Numbers | Number | Range
    """The values of z."""
    scattered: bool | None = None
    """true leaves out the incident plane wave."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class SphericalNearField(Table, tag=("type", "spherical")):
    """At every combination of r, phi and theta.

    Attributes:
        name: The name of its result.
        r: The values of r.
        phi: The values of phi.
        theta: The values of theta.
        scattered: true leaves out the incident plane wave.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    r: Numbers | Number | Range
    """The values of r."""
    phi: Numbers | Number | Range
    """The values of phi."""
    theta: Numbers | Number | Range
    """The values of theta."""
    scattered: bool | None = None
    """true leaves out the incident plane wave."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


class CylindricalNearField(Table, tag=("type", "cylindrical")):
    """At every combination of r, phi and z.

    Attributes:
        name: The name of its result.
        r: The values of r.
        phi: The values of phi.
        z: The values of z.
        scattered: true leaves out the incident plane wave.
        frequencies: The default is the middle of the band.
    """

    name: str
    """The name of its result."""
    r: Numbers | Number | Range
    """The values of r."""
    phi: Numbers | Number | Range
    """The values of phi."""
    z: Numbers | Number | Range
    """The values of z."""
    scattered: bool | None = None
    """true leaves out the incident plane wave."""
    frequencies: Numbers | Number | Range | None = None
    """The default is the middle of the band."""


NearField: TypeAlias = (
    RectangularNearField
    | SphericalNearField
    | CylindricalNearField
)


class Bor(Table):
    """Settings of the method of moments for bodies of revolution.

    Attributes:
        order: The degree of the current along each panel, from 1 to 8. The default is 4.
        grading: The exponent of the mesh at tips and edges, from 1 (none) to 6. The default is 5.
        smooth_angle: A profile that turns by less at each point is a smooth curve. The default is 16, and 0 keeps its
            sides.
    """

    order: int | str | None = None
    """The degree of the current along each panel, from 1 to 8. The default is 4."""
    grading: Number | None = None
    """The exponent of the mesh at tips and edges, from 1 (none) to 6. The default is 5."""
    smooth_angle: Number | None = None
    """A profile that turns by less at each point is a smooth curve. The default is 16, and 0 keeps its sides."""


class DesignGoal(Table):
    """What adds up to the objective.

    Attributes:
        table: ports/S, or a table of a flux or far-field monitor.
        at: Of ports/S: [to, from].
        theta: Of a far field: the polar angle in degrees.
        phi: Its azimuth. The default is 0.
        frequency: One, or several to average.
        minimize: The measure to lower.
        maximize: The measure to raise.
        equal: The value to bring a measure to, by least squares.
        of: With equal: that measure. The default is magnitude.
        weight: Its factor in the objective. The default is 1.
    """

    table: str
    """ports/S, or a table of a flux or far-field monitor."""
    at: Sequence[int | str] | None = None
    """Of ports/S: [to, from]."""
    theta: Number | None = None
    """Of a far field: the polar angle in degrees."""
    phi: Number | None = None
    """Its azimuth. The default is 0."""
    frequency: Numbers | Number | Range
    """One, or several to average."""
    minimize: Literal["value", "magnitude", "power", "decibels", "real", "imaginary", "phase"] | None = None
    """The measure to lower."""
    maximize: Literal["value", "magnitude", "power", "decibels", "real", "imaginary", "phase"] | None = None
    """The measure to raise."""
    equal: Number | None = None
    """The value to bring a measure to, by least squares."""
    of: Literal["value", "magnitude", "power", "decibels", "real", "imaginary", "phase"] | None = None
    """With equal: that measure. The default is magnitude."""
    weight: Number | None = None
    """Its factor in the objective. The default is 1."""


class Design(Table):
    """fdtd: a design region and its goals, for gpucem gradient and gpucem optimize.

    Attributes:
        region: The name of a box. Its material is that of density 1.
        goals: What adds up to the objective.
        background: The material of density 0. The default is vacuum.
        pixel: The largest side of a pixel, or one for each axis. The default gives as many pixels as cells.
        extrude: The axis along which the design does not vary.
        mirror: Axes along which it is its own image.
        min_feature: The width of the narrowest part and gap of the result. The default is three pixels.
        start: The density at the start. The default is 0.5.
        file: In place of start, a .npy or HDF5 file of densities, indexed [z, y, x].
        dataset: The array in an HDF5 file that has several.
        iterations: The designs that are solved. The default is 60.
    """

    region: str
    """The name of a box. Its material is that of density 1."""
    goals: list[DesignGoal]
    """What adds up to the objective."""
    background: str | None = None
    """The material of density 0. The default is vacuum."""
    pixel: Number | Numbers | None = None
    """The largest side of a pixel, or one for each axis. The default gives as many pixels as cells."""
    extrude: Literal["x", "y", "z"] | None = None
    """The axis along which the design does not vary."""
    mirror: Literal["x", "y", "z"] | Sequence[Literal["x", "y", "z"]] | None = None
    """Axes along which it is its own image."""
    min_feature: Number | None = None
    """The width of the narrowest part and gap of the result. The default is three pixels."""
    start: Number | None = None
    """The density at the start. The default is 0.5."""
    file: File | None = None
    """In place of start, a .npy or HDF5 file of densities, indexed [z, y, x]."""
    dataset: str | None = None
    """The array in an HDF5 file that has several."""
    iterations: int | str | None = None
    """The designs that are solved. The default is 60."""


class Fdtd(Table):
    """Settings of the finite-difference time-domain method.

    Attributes:
        courant: The time step as a share of the grid's stability limit. The default is 0.99.
        conformal: false staircases every surface, as a classic Yee code does.
        averaging: tensor makes slanted and curved dielectrics converge faster than diagonal, the default, and their
            cells cost more.
        skin_order: The order of the surface impedance on round conductors, from 1 to 3. The default is the lowest
            within skin_tolerance.
        skin_tolerance: The estimated relative error of that impedance which is allowed. The default is 0.01.
        tile_depth: Time steps per cache tile on the CPU. It changes the speed and never the result.
        sweep_tolerance: Under a slanted wave or a scan, the error allowed between the frequencies that are marched. The
            default is 0.002, and 0 marches them all.
        schedule: How a GPU takes a step. The default is whichever a short trial finds fastest.
        implicit: The axis whose thinnest cells are stepped implicitly, and so do not set the time step. The default
            takes one if that promises a clearly shorter run.
        split: The parts along x, y and z among several devices or ranks. The default is the fastest by an estimate.
    """

    courant: Number | None = None
    """The time step as a share of the grid's stability limit. The default is 0.99."""
    conformal: bool | None = None
    """false staircases every surface, as a classic Yee code does."""
    averaging: Literal["diagonal", "tensor"] | None = None
    """tensor makes slanted and curved dielectrics converge faster than diagonal, the default, and their cells cost
    more."""
    skin_order: int | str | None = None
    """The order of the surface impedance on round conductors, from 1 to 3. The default is the lowest within
    skin_tolerance."""
    skin_tolerance: Number | None = None
    """The estimated relative error of that impedance which is allowed. The default is 0.01."""
    tile_depth: int | str | None = None
    """Time steps per cache tile on the CPU. It changes the speed and never the result."""
    sweep_tolerance: Number | None = None
    """Under a slanted wave or a scan, the error allowed between the frequencies that are marched. The default is 0.002,
    and 0 marches them all."""
    schedule: Literal["auto", "fused", "two_pass"] | None = None
    """How a GPU takes a step. The default is whichever a short trial finds fastest."""
    implicit: Literal["auto", "none", "x", "y", "z"] | None = None
    """The axis whose thinnest cells are stepped implicitly, and so do not set the time step. The default takes one if
    that promises a clearly shorter run."""
    split: Sequence[int | str] | None = None
    """The parts along x, y and z among several devices or ranks. The default is the fastest by an estimate."""


class FemLayer(Table):
    """Layers of prisms to grow from the surface in the mesh file.

    Attributes:
        thickness: Along the surface's normals, or against them if negative.
        material: What fills the layer. The default is vacuum.
        cells: The prisms through the thickness. The default is 1, or what an absorber's design asks.
        over: The groups of the surface that it grows from. The default is all.
        metal: The groups over which its far face is metal.
        absorber: true makes it an isotropic absorber, designed for the table's reflection.
    """

    thickness: Number
    """Along the surface's normals, or against them if negative."""
    material: str | None = None
    """What fills the layer. The default is vacuum."""
    cells: int | str | None = None
    """The prisms through the thickness. The default is 1, or what an absorber's design asks."""
    over: Sequence[str] | None = None
    """The groups of the surface that it grows from. The default is all."""
    metal: Sequence[str] | None = None
    """The groups over which its far face is metal."""
    absorber: bool | None = None
    """true makes it an isotropic absorber, designed for the table's reflection."""


class Fem(Table):
    """Settings of the finite-element method.

    Attributes:
        order: The order of the elements, from 1 to 5. The default is 2.
        adapt: true or iterative refines the orders and the mesh until the S-parameters or the modes settle. one-step
            takes the final orders from the first solution.
        adapt_tolerance: The error of S, or the relative error of the modes, at which adapt ends. The default is 0.005
            with ports and 1e-4 without.
        adapt_passes: The solutions after which adapt gives up. The default is 15.
        keep_mesh: true lets adapt change only the orders, and split no cell.
        max_order: The highest order that adapt gives a cell. The default is 4, and 5 on a cross-section.
        max_unknowns: adapt starts no pass with more unknowns. The default is 300000.
        cross_section: true takes a mesh file of triangles as a metal guide's cross-section, whose resonances are its TE
            cut-offs.
        sweep: fast builds a reduced model of the ports, and discrete solves every frequency. auto (default) is fast
            from five frequencies on.
        sweep_tolerance: The relative error of the fields at which the fast sweep stops. The default is 1e-3.
        solver: direct factors on the host, and iterative runs GMRES on the device. auto (default) is direct while the
            factors are small.
        tolerance: The relative residual at which GMRES stops. The default is 1e-7.
        max_iterations: The iterations after which GMRES gives up. The default is 1000.
        tetrahedra: true meshes boxes too in tetrahedra, and not in bricks.
        grade_edges: true grades bricks deeply towards metal edges, whatever that costs.
        refine: How many times every edge of the mesh file is halved. Curved cells keep their shape.
        absorber: The medium of the layer on a pml face: uniaxial (default) or isotropic.
        reflection: The reflection in decibels that absorbers are designed for. The default is -40.
        absorber_angle: The largest angle of incidence at which that reflection is wanted. The default is 0.
        boundary_integral: true closes the open faces exactly. One flat side is an aperture in an infinite ground plane,
            and any other surface is that of a body in vacuum.
        aperture_product: dense stores an aperture's matrix, and fft iterates without it. auto (default) is dense while
            that is small.
        open_boundary: second_order puts the conformal absorbing condition on every open face, and robin the iterated
            Robin boundary. as_given (default) follows the domain's boundary.
        boundary_tolerance: The relative residual at which the iteration on an open boundary stops. The default is 1e-5.
        layers: Layers of prisms to grow from the surface in the mesh file.
    """

    order: int | str | None = None
    """The order of the elements, from 1 to 5. The default is 2."""
    adapt: Literal["iterative", "one-step"] | bool | None = None
    """true or iterative refines the orders and the mesh until the S-parameters or the modes settle. one-step takes the
    final orders from the first solution."""
    adapt_tolerance: Number | None = None
    """The error of S, or the relative error of the modes, at which adapt ends. The default is 0.005 with ports and 1e-4
    without."""
    adapt_passes: int | str | None = None
    """The solutions after which adapt gives up. The default is 15."""
    keep_mesh: bool | None = None
    """true lets adapt change only the orders, and split no cell."""
    max_order: int | str | None = None
    """The highest order that adapt gives a cell. The default is 4, and 5 on a cross-section."""
    max_unknowns: int | str | None = None
    """adapt starts no pass with more unknowns. The default is 300000."""
    cross_section: bool | None = None
    """true takes a mesh file of triangles as a metal guide's cross-section, whose resonances are its TE cut-offs."""
    sweep: Literal["auto", "fast", "discrete"] | None = None
    """fast builds a reduced model of the ports, and discrete solves every frequency. auto (default) is fast from five
    frequencies on."""
    sweep_tolerance: Number | None = None
    """The relative error of the fields at which the fast sweep stops. The default is 1e-3."""
    solver: Literal["auto", "direct", "iterative"] | None = None
    """direct factors on the host, and iterative runs GMRES on the device. auto (default) is direct while the factors
    are small."""
    tolerance: Number | None = None
    """The relative residual at which GMRES stops. The default is 1e-7."""
    max_iterations: int | str | None = None
    """The iterations after which GMRES gives up. The default is 1000."""
    tetrahedra: bool | None = None
    """true meshes boxes too in tetrahedra, and not in bricks."""
    grade_edges: bool | None = None
    """true grades bricks deeply towards metal edges, whatever that costs."""
    refine: int | str | None = None
    """How many times every edge of the mesh file is halved. Curved cells keep their shape."""
    absorber: Literal["uniaxial", "isotropic"] | None = None
    """The medium of the layer on a pml face: uniaxial (default) or isotropic."""
    reflection: Number | None = None
    """The reflection in decibels that absorbers are designed for. The default is -40."""
    absorber_angle: Number | None = None
    """The largest angle of incidence at which that reflection is wanted. The default is 0."""
    boundary_integral: bool | None = None
    """true closes the open faces exactly. One flat side is an aperture in an infinite ground plane, and any other
    surface is that of a body in vacuum."""
    aperture_product: Literal["auto", "dense", "fft"] | None = None
    """dense stores an aperture's matrix, and fft iterates without it. auto (default) is dense while that is small."""
    open_boundary: Literal["as_given", "second_order", "robin"] | None = None
    """second_order puts the conformal absorbing condition on every open face, and robin the iterated Robin boundary.
    as_given (default) follows the domain's boundary."""
    boundary_tolerance: Number | None = None
    """The relative residual at which the iteration on an open boundary stops. The default is 1e-5."""
    layers: list[FemLayer] | None = None
    """Layers of prisms to grow from the surface in the mesh file."""


class Fvtd(Table):
    """Settings of the finite-volume time-domain method.

    Attributes:
        order: 2 (default) for MUSCL with a predictor and a corrector, or 1 for constant cells and Euler steps.
        time_step: The bound that sets the time step: firsov (default), piperno or bonnet.
        courant: The time step as a share of that bound. The default is 1.
        local_time_stepping: false gives every cell the smallest step.
        tetrahedra: true meshes a case of boxes with Gmsh too. Otherwise it gets hexahedra.
        pml: The absorbing layer: cfs (default), or for layers across one axis b, m, u or gt.
        pml_reflection: The layer's designed reflection at normal incidence, in decibels. The default is -80.
        pml_shift: The frequency below which the cfs layer turns from absorbing waves to stretching space.
        pml_backing: What ends the layer: absorbing (default) or pec.
    """

    order: int | str | None = None
    """2 (default) for MUSCL with a predictor and a corrector, or 1 for constant cells and Euler steps."""
    time_step: Literal["firsov", "piperno", "bonnet"] | None = None
    """The bound that sets the time step: firsov (default), piperno or bonnet."""
    courant: Number | None = None
    """The time step as a share of that bound. The default is 1."""
    local_time_stepping: bool | None = None
    """false gives every cell the smallest step."""
    tetrahedra: bool | None = None
    """true meshes a case of boxes with Gmsh too. Otherwise it gets hexahedra."""
    pml: Literal["cfs", "b", "m", "u", "gt"] | None = None
    """The absorbing layer: cfs (default), or for layers across one axis b, m, u or gt."""
    pml_reflection: Number | None = None
    """The layer's designed reflection at normal incidence, in decibels. The default is -80."""
    pml_shift: Number | None = None
    """The frequency below which the cfs layer turns from absorbing waves to stretching space."""
    pml_backing: Literal["absorbing", "pec"] | None = None
    """What ends the layer: absorbing (default) or pec."""


class Groove(Table):
    """Settings of the two-dimensional solver for a groove in a ground plane.

    Attributes:
        product: How the boundary integral is applied. auto (default) is fft where the apertures allow it, and else fmm.
        tolerance: The relative residual at which GMRES stops. The default is 1e-5.
        max_iterations: The iterations after which GMRES gives up. The default is 1000.
    """

    product: Literal["auto", "dense", "fmm", "windowed_fmm", "far_field", "fft"] | None = None
    """How the boundary integral is applied. auto (default) is fft where the apertures allow it, and else fmm."""
    tolerance: Number | None = None
    """The relative residual at which GMRES stops. The default is 1e-5."""
    max_iterations: int | str | None = None
    """The iterations after which GMRES gives up. The default is 1000."""


class Invert(Table):
    """Finds a two-dimensional contrast from scattered fields.

    Attributes:
        frequency: The frequency of the fields.
        min: The low corner [x, y] of the rectangle that holds the body.
        max: Its high corner.
        pixels: The pixels along x and y. By default they are 20 to a wavelength, and 20 or more along the region.
        background: The relative permittivity of the lossless medium round the body. The default is 1.
        noise: White noise to add, as a share of the norm of the fields.
        seed: Chooses that noise. The default is 1.
        penalty: What keeps each step small. The default is laplacian.
        lambda_: The penalty's weight over the largest singular value. By default the periodogram chooses it.
        tolerance: The relative change of the contrast at which the iteration stops. The default is 0.005.
        max_iterations: The iterations after which it gives up. The default is 30.
        conjugate: Whether the file's fields go as exp(−iωt).
        file: A table of measured fields. Without it, FDTD runs of the objects make them.
        transmitters: A number of plane waves from all round, or the points [x, y] of line currents. The default is 16
            or more.
        transmitter_radius: Makes that number line currents, on a circle round the region's centre.
        receivers: A number of receivers on a circle, or their points [x, y]. The default is 32 or more.
        receiver_radius: The radius of that circle. The default clears the region's corners by half a wavelength.
    """

    frequency: Number
    """The frequency of the fields."""
    min: Numbers
    """The low corner [x, y] of the rectangle that holds the body."""
    max: Numbers
    """Its high corner."""
    pixels: Sequence[int | str] | None = None
    """The pixels along x and y. By default they are 20 to a wavelength, and 20 or more along the region."""
    background: Number | None = None
    """The relative permittivity of the lossless medium round the body. The default is 1."""
    noise: Number | None = None
    """White noise to add, as a share of the norm of the fields."""
    seed: int | str | None = None
    """Chooses that noise. The default is 1."""
    penalty: Literal["laplacian", "identity"] | None = None
    """What keeps each step small. The default is laplacian."""
    lambda_: Number | None = None
    """The penalty's weight over the largest singular value. By default the periodogram chooses it."""
    tolerance: Number | None = None
    """The relative change of the contrast at which the iteration stops. The default is 0.005."""
    max_iterations: int | str | None = None
    """The iterations after which it gives up. The default is 30."""
    conjugate: bool | None = None
    """Whether the file's fields go as exp(−iωt)."""
    file: File | None = None
    """A table of measured fields. Without it, FDTD runs of the objects make them."""
    transmitters: int | str | Sequence[Numbers] | Array | None = None
    """A number of plane waves from all round, or the points [x, y] of line currents. The default is 16 or more."""
    transmitter_radius: Number | None = None
    """Makes that number line currents, on a circle round the region's centre."""
    receivers: int | str | Sequence[Numbers] | Array | None = None
    """A number of receivers on a circle, or their points [x, y]. The default is 32 or more."""
    receiver_radius: Number | None = None
    """The radius of that circle. The default clears the region's corners by half a wavelength."""


class Laguerre(Table):
    """Settings of marching on in degree.

    Attributes:
        formulation: integral (default) expands the current's time integral. derivative expands the current, and
            differentiates the equation.
        scale: The factor s in the Laguerre functions of s·t, in 1/s. The default follows the pulse.
        degrees: The number of Laguerre functions. By default they are added until the series has converged.
        time_step: The spacing of the tabulated delays, and of the results' samples. The default follows the band.
        alpha: The EFIE's share of the CFIE on closed bodies that the pulse can make resonate. The default is 0.9, and 1
            is the plain EFIE.
        refine_edges: false leaves out the row of thin triangles along sharp edges.
        currents_every: The time between snapshots of the surface current, or 0 for none. The default is three in a
            period at first, and ever fewer in a long run.
        acceleration: dense stores every interaction, and grid only the near ones. auto (default) chooses by time and
            memory.
        tolerance: The relative error of the grid's product, from 0.001 to 0.01. The default is 0.01, or 0.001 with
            dielectrics.
    """

    formulation: Literal["integral", "derivative"] | None = None
    """integral (default) expands the current's time integral. derivative expands the current, and differentiates the
    equation."""
    scale: Number | None = None
    """The factor s in the Laguerre functions of s·t, in 1/s. The default follows the pulse."""
    degrees: int | str | None = None
    """The number of Laguerre functions. By default they are added until the series has converged."""
    time_step: Number | None = None
    """The spacing of the tabulated delays, and of the results' samples. The default follows the band."""
    alpha: Number | None = None
    """The EFIE's share of the CFIE on closed bodies that the pulse can make resonate. The default is 0.9, and 1 is the
    plain EFIE."""
    refine_edges: bool | None = None
    """false leaves out the row of thin triangles along sharp edges."""
    currents_every: Number | None = None
    """The time between snapshots of the surface current, or 0 for none. The default is three in a period at first, and
    ever fewer in a long run."""
    acceleration: Literal["auto", "dense", "grid"] | None = None
    """dense stores every interaction, and grid only the near ones. auto (default) chooses by time and memory."""
    tolerance: Number | None = None
    """The relative error of the grid's product, from 0.001 to 0.01. The default is 0.01, or 0.001 with dielectrics."""


class Mom(Table):
    """Settings of the method of moments.

    Attributes:
        currents: The frequencies at which surface currents are written. The default is those of the monitors.
        alpha: The EFIE's share of the CFIE. The default is 0.9, or 0.7 from 50,000 unknowns on.
        tolerance: The relative residual at which GMRES stops, and the error of the MLFMM's product. The default is 1e-3
            for the MLFMM, and else 1e-4.
        formulation: auto (default) is CFIE on closed metal bodies, EFIE on other metal and PMCHWT on dielectrics. efie
            puts the EFIE on all metal.
        acceleration: dense stores the matrix, and mlfmm is the multilevel fast multipole algorithm. auto (default)
            chooses by time and memory.
        solver: auto (default) is lu for a dense matrix and gmres for the MLFMM.
        max_iterations: The iterations after which GMRES gives up. The default is 1000.
        refine_edges: false leaves out the row of thin triangles along sharp metal edges.
    """

    currents: Numbers | Number | Range | None = None
    """The frequencies at which surface currents are written. The default is those of the monitors."""
    alpha: Number | None = None
    """The EFIE's share of the CFIE. The default is 0.9, or 0.7 from 50,000 unknowns on."""
    tolerance: Number | None = None
    """The relative residual at which GMRES stops, and the error of the MLFMM's product. The default is 1e-3 for the
    MLFMM, and else 1e-4."""
    formulation: Literal["auto", "efie", "cfie", "pmchwt"] | None = None
    """auto (default) is CFIE on closed metal bodies, EFIE on other metal and PMCHWT on dielectrics. efie puts the EFIE
    on all metal."""
    acceleration: Literal["auto", "dense", "mlfmm"] | None = None
    """dense stores the matrix, and mlfmm is the multilevel fast multipole algorithm. auto (default) chooses by time and
    memory."""
    solver: Literal["auto", "lu", "gmres"] | None = None
    """auto (default) is lu for a dense matrix and gmres for the MLFMM."""
    max_iterations: int | str | None = None
    """The iterations after which GMRES gives up. The default is 1000."""
    refine_edges: bool | None = None
    """false leaves out the row of thin triangles along sharp metal edges."""


class Mot(Table):
    """Settings of marching on in time.

    Attributes:
        scheme: stable (default), or classic for the implicit central difference, which may grow at late times.
        time_step: The time step. The default follows the band.
        alpha: The EFIE's share of the CFIE on closed bodies that the pulse can make resonate. The default is 0.9, and 1
            is the plain EFIE.
        refine_edges: false leaves out the row of thin triangles along sharp edges.
        currents_every: The time between snapshots of the surface current, or 0 for none. The default is three in a
            period at first, and ever fewer in a long run.
        acceleration: dense stores every interaction, and grid only the near ones. auto (default) chooses by time and
            memory.
        tolerance: The relative error of the grid's product, from 0.001 to 0.01. The default is 0.01, or 0.001 with
            dielectrics.
    """

    scheme: Literal["stable", "classic"] | None = None
    """stable (default), or classic for the implicit central difference, which may grow at late times."""
    time_step: Number | None = None
    """The time step. The default follows the band."""
    alpha: Number | None = None
    """The EFIE's share of the CFIE on closed bodies that the pulse can make resonate. The default is 0.9, and 1 is the
    plain EFIE."""
    refine_edges: bool | None = None
    """false leaves out the row of thin triangles along sharp edges."""
    currents_every: Number | None = None
    """The time between snapshots of the surface current, or 0 for none. The default is three in a period at first, and
    ever fewer in a long run."""
    acceleration: Literal["auto", "dense", "grid"] | None = None
    """dense stores every interaction, and grid only the near ones. auto (default) chooses by time and memory."""
    tolerance: Number | None = None
    """The relative error of the grid's product, from 0.001 to 0.01. The default is 0.01, or 0.001 with dielectrics."""


class Nystrom(Table):
    """Settings of the locally corrected Nyström method. The method sound has the same cells.

    Attributes:
        order: The points along each side of a cell, from 2 to 12. The default is 6.
        cell: The longest side of a cell. The default is 0.8 of the shortest wavelength.
        edge_levels: The rows of ever thinner cells along edges and round tips, up to 5. The default is 1 on sheets and
            at tips, and else 0.
        formulation: The equation on closed bodies. auto (default) is cfie, or mfie on a small, smooth body. Sheets
            always have the EFIE.
        alpha: The EFIE's share of the CFIE. The default is 0.1, or 0.9 on a body with edges.
        basis: mixed gives each component of the current a point more along its own direction. auto (default) does so at
            edges and tips, and wherever the EFIE has a share.
    """

    order: int | str | None = None
    """The points along each side of a cell, from 2 to 12. The default is 6."""
    cell: Number | None = None
    """The longest side of a cell. The default is 0.8 of the shortest wavelength."""
    edge_levels: int | str | None = None
    """The rows of ever thinner cells along edges and round tips, up to 5. The default is 1 on sheets and at tips, and
    else 0."""
    formulation: Literal["auto", "efie", "mfie", "cfie"] | None = None
    """The equation on closed bodies. auto (default) is cfie, or mfie on a small, smooth body. Sheets always have the
    EFIE."""
    alpha: Number | None = None
    """The EFIE's share of the CFIE. The default is 0.1, or 0.9 on a body with edges."""
    basis: Literal["auto", "complete", "mixed"] | None = None
    """mixed gives each component of the current a point more along its own direction. auto (default) does so at edges
    and tips, and wherever the EFIE has a share."""


class OptimizeVary(Table):
    """Parameters with their bounds: [low, high], { from, to, step }, or "switch" for 0 or 1.

    Attributes:
        from_: The lowest value.
        to: The highest value.
        step: The distance between its values, such as 1. Without it, it is continuous.
    """

    from_: Number
    """The lowest value."""
    to: Number
    """The highest value."""
    step: Number | None = None
    """The distance between its values, such as 1. Without it, it is continuous."""


class OptimizeGoal(Table):
    """What to seek. Their weighted sum is the objective.

    Attributes:
        table: A table of results.h5, such as ports/S or pattern/gain.
        at: Indices from 1 along the table's axes, but for frequency, theta and phi. The default is all.
        frequency: One frequency. The default is all.
        band: The lowest and highest frequency, in place of one.
        theta: Some of the table's θ. The default is all.
        phi: Some of the table's φ. The default is all.
        over: Which of several entries counts. The default is worst.
        minimize: The number to make small.
        maximize: The number to make large.
        until: With minimize or maximize: the value that is good enough.
        equal: The value to bring a number to.
        of: With equal: that number. The default is magnitude, or decibels for dB.
        within: With equal: the distance that is near enough.
        weight: Its factor in the objective. The default is 1.
    """

    table: str
    """A table of results.h5, such as ports/S or pattern/gain."""
    at: Sequence[int | str] | None = None
    """Indices from 1 along the table's axes, but for frequency, theta and phi. The default is all."""
    frequency: Number | None = None
    """One frequency. The default is all."""
    band: Numbers | None = None
    """The lowest and highest frequency, in place of one."""
    theta: Numbers | Number | Range | None = None
    """Some of the table's θ. The default is all."""
    phi: Numbers | Number | Range | None = None
    """Some of the table's φ. The default is all."""
    over: Literal["worst", "mean", "best"] | None = None
    """Which of several entries counts. The default is worst."""
    minimize: Literal["magnitude", "decibels", "real", "imaginary", "phase", "dip", "peak", "resonance"] | None = None
    """The number to make small."""
    maximize: Literal["magnitude", "decibels", "real", "imaginary", "phase", "dip", "peak", "resonance"] | None = None
    """The number to make large."""
    until: Number | None = None
    """With minimize or maximize: the value that is good enough."""
    equal: Number | None = None
    """The value to bring a number to."""
    of: Literal["magnitude", "decibels", "real", "imaginary", "phase", "dip", "peak", "resonance"] | None = None
    """With equal: that number. The default is magnitude, or decibels for dB."""
    within: Number | None = None
    """With equal: the distance that is near enough."""
    weight: Number | None = None
    """Its factor in the objective. The default is 1."""


class OptimizeLimit(Table):
    """What a design must keep to.

    Attributes:
        table: A table of results.h5, such as ports/S or pattern/gain.
        at: Indices from 1 along the table's axes, but for frequency, theta and phi. The default is all.
        frequency: One frequency. The default is all.
        band: The lowest and highest frequency, in place of one.
        theta: Some of the table's θ. The default is all.
        phi: Some of the table's φ. The default is all.
        over: Which of several entries counts. The default is worst.
        of: The number to limit. The default is magnitude, or decibels for dB.
        below: The most that it may be.
        above: The least that it may be.
    """

    table: str
    """A table of results.h5, such as ports/S or pattern/gain."""
    at: Sequence[int | str] | None = None
    """Indices from 1 along the table's axes, but for frequency, theta and phi. The default is all."""
    frequency: Number | None = None
    """One frequency. The default is all."""
    band: Numbers | None = None
    """The lowest and highest frequency, in place of one."""
    theta: Numbers | Number | Range | None = None
    """Some of the table's θ. The default is all."""
    phi: Numbers | Number | Range | None = None
    """Some of the table's φ. The default is all."""
    over: Literal["worst", "mean", "best"] | None = None
    """Which of several entries counts. The default is worst."""
    of: Literal["magnitude", "decibels", "real", "imaginary", "phase", "dip", "peak", "resonance"] | None = None
    """The number to limit. The default is magnitude, or decibels for dB."""
    below: Number | None = None
    """The most that it may be."""
    above: Number | None = None
    """The least that it may be."""


class Optimize(Table):
    """What gpucem optimize varies and seeks. A single run ignores it.

    Attributes:
        vary: Parameters with their bounds: [low, high], { from, to, step }, or "switch" for 0 or 1.
        goals: What to seek. Their weighted sum is the objective.
        limits: What a design must keep to.
        search: The default is local if every variable is continuous, and genetic otherwise.
        evaluations: The most solves. The default is 20 and 20 for each continuous variable, beside population ×
            generations in a genetic search.
        tolerance: A local search ends at steps below this share of each range. The default is 0.001.
        seed: That of a genetic search. The default is 1.
        population: The designs in each generation. The default is 30.
        generations: The default is 30.
        screen: Whether a genetic search solves only the children that a model favours. The default is true.
        fix_mesh: Whether a local search moves the nodes of one mesh, and does not mesh anew. The default is true.
    """

    vary: dict[str, Numbers | Literal["switch"] | OptimizeVary]
    """Parameters with their bounds: [low, high], { from, to, step }, or "switch" for 0 or 1."""
    goals: list[OptimizeGoal] | None = None
    """What to seek. Their weighted sum is the objective."""
    limits: list[OptimizeLimit] | None = None
    """What a design must keep to."""
    search: Literal["auto", "local", "genetic", "all"] | None = None
    """The default is local if every variable is continuous, and genetic otherwise."""
    evaluations: int | str | None = None
    """The most solves. The default is 20 and 20 for each continuous variable, beside population × generations in a
    genetic search."""
    tolerance: Number | None = None
    """A local search ends at steps below this share of each range. The default is 0.001."""
    seed: int | str | None = None
    """That of a genetic search. The default is 1."""
    population: int | str | None = None
    """The designs in each generation. The default is 30."""
    generations: int | str | None = None
    """The default is 30."""
    screen: bool | None = None
    """Whether a genetic search solves only the children that a model favours. The default is true."""
    fix_mesh: bool | None = None
    """Whether a local search moves the nodes of one mesh, and does not mesh anew. The default is true."""


class Scan(Table):
    """fdtd: moves the dipoles and probes over one grid, for a B-scan.

    Attributes:
        traces: The number of positions. The first is the case's own.
        step: How far the dipoles and probes move from one trace to the next.
        receiver_step: How far the probes move, if not by step.
        subtract_mean: Subtracts the mean trace from each.
        without: Names of objects. The same scan without them, on the same grid, is subtracted.
        component: What the B-scan shows. The default lies along the first dipole.
    """

    traces: int | str
    """The number of positions. The first is the case's own."""
    step: Numbers
    """How far the dipoles and probes move from one trace to the next."""
    receiver_step: Numbers | None = None
    """How far the probes move, if not by step."""
    subtract_mean: bool | None = None
    """Subtracts the mean trace from each."""
    without: str | Sequence[str] | None = None
    """Names of objects. The same scan without them, on the same grid, is subtracted."""
    component: Literal["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"] | None = None
    """What the B-scan shows. The default lies along the first dipole."""


class Skin(Table):
    """Settings of the two-dimensional solver for the skin effect in long conductors.

    Attributes:
        order: That of the surface impedance: 1 to 3, or 0 for perfect conductors. The default is the lowest that meets
            the tolerance.
        tolerance: The estimated relative error that is allowed. The default is 0.01.
        time_step: The time step. The default follows the waveforms.
        frequencies: Those of the impedances. The default is those of 51 over the band that meet the tolerance.
    """

    order: int | str | None = None
    """That of the surface impedance: 1 to 3, or 0 for perfect conductors. The default is the lowest that meets the
    tolerance."""
    tolerance: Number | None = None
    """The estimated relative error that is allowed. The default is 0.01."""
    time_step: Number | None = None
    """The time step. The default follows the waveforms."""
    frequencies: Numbers | Number | Range | None = None
    """Those of the impedances. The default is those of 51 over the band that meet the tolerance."""


Waveform: TypeAlias = (
    GaussianWaveform
    | GaussianDerivativeWaveform
    | RickerWaveform
    | ModulatedGaussianWaveform
    | DoubleExponentialWaveform
    | HempE1Waveform
    | HempE2Waveform
    | HempBellWaveform
    | LightningAWaveform
    | LightningBWaveform
    | LightningDWaveform
    | LightningHWaveform
    | SineWaveform
    | FileWaveform
)


class Sound(Table):
    """The scalar wave of the method sound, and the surfaces that it meets.

    Attributes:
        speed: The wave's speed in m/s. The default is 343.
        direction: Its direction of travel. The default is +z.
        waveform: The time signal. The default covers the band and has no DC.
        impedance: hard (default), soft, or the surfaces' impedance over that of the medium.
        surfaces: The objects with another impedance, by name.
        compression: Keeps only the matrix's wavelet entries above this over √N, such as 0.01. The default is a dense
            matrix.
    """

    speed: Number | None = None
    """The wave's speed in m/s. The default is 343."""
    direction: Literal["x", "+x", "-x", "y", "+y", "-y", "z", "+z", "-z"] | Numbers | None = None
    """Its direction of travel. The default is +z."""
    waveform: Waveform | None = None
    """The time signal. The default covers the band and has no DC."""
    impedance: Literal["hard", "soft"] | Number | None = None
    """hard (default), soft, or the surfaces' impedance over that of the medium."""
    surfaces: dict[str, Literal["hard", "soft"] | Number] | None = None
    """The objects with another impedance, by name."""
    compression: Number | None = None
    """Keeps only the matrix's wavelet entries above this over √N, such as 0.01. The default is a dense matrix."""


class CaseKeys(Table):
    """The keys of a case file.

    Attributes:
        format: The version of the case format, which is 1.
        length_unit: The unit of bare lengths: m (default), cm, mm, um, nm, mil, in or ft.
        parameters: Named numbers or expressions, which any other number may use.
        band: The lowest and highest frequency. It sets the default mesh, pulse and frequencies.
        materials: Materials by name. vacuum, pec and copper are built in.
        port_frequencies: The frequencies of the S-parameters. The default is 201 over the band.
        measured: A Touchstone file that the report overlays.
        solver: The method and when it stops.
        domain: The space and its faces. Integral methods ignore it.
        mesh: How finely to mesh.
        board: A circuit board. Its bodies come before the objects.
        objects: The bodies. A later one wins where they overlap.
        sources: The sources, which act together.
        ports: The ports, numbered in file order and excited in turn.
        elements: Lumped resistors, inductors, capacitors, diodes and circuits.
        networks: wires: transmission lines and other two-ports between gaps in wires.
        ground: wires, mot and laguerre: a ground that fills z < 0 under wires.
        monitors: What to record.
        near_fields: Phasors of E and H on grids of given points.
        bor: Settings of the method of moments for bodies of revolution.
        design: fdtd: a design region and its goals, for gpucem gradient and gpucem optimize.
        fdtd: Settings of the finite-difference time-domain method.
        fem: Settings of the finite-element method.
        fvtd: Settings of the finite-volume time-domain method.
        groove: Settings of the two-dimensional solver for a groove in a ground plane.
        invert: Finds a two-dimensional contrast from scattered fields.
        laguerre: Settings of marching on in degree.
        mom: Settings of the method of moments.
        mot: Settings of marching on in time.
        nystrom: Settings of the locally corrected Nyström method. The method sound has the same cells.
        optimize: What gpucem optimize varies and seeks. A single run ignores it.
        scan: fdtd: moves the dipoles and probes over one grid, for a B-scan.
        skin: Settings of the two-dimensional solver for the skin effect in long conductors.
        sound: The scalar wave of the method sound, and the surfaces that it meets.
    """

    format: int | str | None = None
    """The version of the case format, which is 1."""
    length_unit: str | None = None
    """The unit of bare lengths: m (default), cm, mm, um, nm, mil, in or ft."""
    parameters: dict[str, Number] = absent()
    """Named numbers or expressions, which any other number may use."""
    band: Numbers | None = None
    """The lowest and highest frequency. It sets the default mesh, pulse and frequencies."""
    materials: dict[str, Material] = absent()
    """Materials by name. vacuum, pec and copper are built in."""
    port_frequencies: Numbers | Number | Range | None = None
    """The frequencies of the S-parameters. The default is 201 over the band."""
    measured: File | None = None
    """A Touchstone file that the report overlays."""
    solver: Solver = absent()
    """The method and when it stops."""
    domain: Domain = absent()
    """The space and its faces. Integral methods ignore it."""
    mesh: Mesh = absent()
    """How finely to mesh."""
    board: Board = absent()
    """A circuit board. Its bodies come before the objects."""
    objects: list[Object] = absent()
    """The bodies. A later one wins where they overlap."""
    sources: list[Source] = absent()
    """The sources, which act together."""
    ports: list[Port] = absent()
    """The ports, numbered in file order and excited in turn."""
    elements: list[Element] = absent()
    """Lumped resistors, inductors, capacitors, diodes and circuits."""
    networks: list[Network] = absent()
    """wires: transmission lines and other two-ports between gaps in wires."""
    ground: Ground | None = None
    """wires, mot and laguerre: a ground that fills z < 0 under wires."""
    monitors: list[Monitor] = absent()
    """What to record."""
    near_fields: list[NearField] = absent()
    """Phasors of E and H on grids of given points."""
    bor: Bor = absent()
    """Settings of the method of moments for bodies of revolution."""
    design: Design | None = None
    """fdtd: a design region and its goals, for gpucem gradient and gpucem optimize."""
    fdtd: Fdtd = absent()
    """Settings of the finite-difference time-domain method."""
    fem: Fem = absent()
    """Settings of the finite-element method."""
    fvtd: Fvtd = absent()
    """Settings of the finite-volume time-domain method."""
    groove: Groove = absent()
    """Settings of the two-dimensional solver for a groove in a ground plane."""
    invert: Invert | None = None
    """Finds a two-dimensional contrast from scattered fields."""
    laguerre: Laguerre = absent()
    """Settings of marching on in degree."""
    mom: Mom = absent()
    """Settings of the method of moments."""
    mot: Mot = absent()
    """Settings of marching on in time."""
    nystrom: Nystrom = absent()
    """Settings of the locally corrected Nyström method. The method sound has the same cells."""
    optimize: Optimize | None = None
    """What gpucem optimize varies and seeks. A single run ignores it."""
    scan: Scan | None = None
    """fdtd: moves the dipoles and probes over one grid, for a B-scan."""
    skin: Skin = absent()
    """Settings of the two-dimensional solver for the skin effect in long conductors."""
    sound: Sound = absent()
    """The scalar wave of the method sound, and the surfaces that it meets."""
