using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace GpuCem.Solvers;

/// <summary>
/// The parts of a problem, and their properties, that the methods have been told of. Either every method honours an
/// entry, or a <see cref="Feature"/> says which do. Whatever is not listed is refused, so a new property can never be
/// ignored.
/// </summary>
/// <param name="known">The names of each type's own properties, with spaces between them.</param>
internal sealed class Vocabulary(IReadOnlyDictionary<Type, string> known)
{
    /// <summary>
    /// A user's subclass of these acts only through what they declare, so it is honoured as they are.
    /// </summary>
    private static readonly Type[] Open = [typeof(Waveform), typeof(Pole), typeof(Cone)];

    /// <summary>
    /// A monitor's properties are its output's affair, and settings are their method's. The others are plain data.
    /// </summary>
    private static readonly Type[] Opaque =
    [
        typeof(Observer),
        typeof(MethodSettings),
        typeof(Origin),
        typeof(UnstructuredMesh),
        typeof(VoxelGrid),
    ];

    private readonly ConcurrentDictionary<Type, Layout> _layouts = new();

    public static IReadOnlyDictionary<Type, string> Entries { get; } =
        new Dictionary<Type, string>
        {
            [typeof(ProblemPart)] = "Origin",
            [typeof(Problem)] =
                "Band Solver Domain Mesh Objects Sources Ports Elements Networks Ground Monitors PortFrequencies "
                + "MeasuredFile Methods LaterRuns Notes SwitchedOff",
            [typeof(SolverSettings)] = "Method Duration Steps DecayDecibels Tail Precision CheckpointEvery",
            [typeof(Domain)] = "Region Boundaries PmlCells Symmetry Scan",
            [typeof(MeshSettings)] =
                "Cell CellsPerWavelength Refine Uniform Growth LinesX LinesY LinesZ File Regions Generator",
            [typeof(MeshRegion)] = "Group Material Boundary",
            [typeof(Body)] = "Name Shape Material Cell Switch PlaceIfOff",
            [typeof(Box)] = "Min Max",
            [typeof(Sphere)] = "Center Radius",
            [typeof(Cone)] = "From To FromRadius ToRadius",
            [typeof(Cylinder)] = "",
            [typeof(Wire)] = "From To Radius Segments Insulation IsChord",
            [typeof(Insulation)] = "Radius Epsilon",
            [typeof(Polygon)] = "Points Extrusion Holes",
            [typeof(TriangleMesh)] = "Vertices Triangles IsSheet Faces",
            [typeof(VoxelRegion)] = "Grid Label Frame",
            [typeof(Combination)] = "Blank Tools KeepsInside _bounds",
            [typeof(Material)] =
                "Name Epsilon Mu EpsilonOffDiagonal MuOffDiagonal Ferrite MagneticPoles "
                + "Conductivity MagneticConductivity LossTangent MagneticLossTangent LossFrequency Poles "
                + "Table PermeabilityTable MeasuredLoss Format1Table SheetResistance Layers Density IsPenetrable",
            [typeof(Ferrite)] = "Saturation Bias G Damping",
            [typeof(WallLayer)] = "Material Thickness",
            [typeof(DebyePole)] = "Delta Tau",
            [typeof(DrudePole)] = "Plasma Damping",
            [typeof(LorentzPole)] = "Delta Resonance Damping",
            [typeof(Source)] = "Amplitude Waveform",
            [typeof(Dipole)] = "At Direction IsMagnetic",
            [typeof(PlaneWave)] = "Direction Polarization",
            [typeof(GaussianBeam)] = "Focus Direction Polarization Waist",
            [typeof(WireFeed)] = "From To IsCurrent Phase",
            [typeof(Port)] = "From To Waveform Amplitude Delay",
            [typeof(LumpedPort)] = "Direction Impedance Voltage Current Circuit",
            [typeof(PortCircuit)] = "Netlist Generator Gap",
            [typeof(ModePort)] = "Direction IsTransmissionLine Mode Impedance ReferencePlane",
            [typeof(LumpedElement)] =
                "From To Direction Resistance Inductance Capacitance Reactance IsParallel Circuit Pins Block",
            [typeof(Netlist)] = "Name Pins Branches Mutuals",
            [typeof(Branch)] = "Name Positive Negative",
            [typeof(Resistor)] = "Ohms",
            [typeof(Inductor)] = "Henries",
            [typeof(Capacitor)] = "Farads",
            [typeof(Diode)] = "Model",
            [typeof(VoltageControlledSource)] = "Control Gain IsCurrent",
            [typeof(CurrentControlledSource)] = "Control Gain IsCurrent",
            [typeof(DiodeModel)] =
                "SaturationCurrent Emission SeriesResistance BreakdownVoltage BreakdownCurrent BreakdownEmission "
                + "Capacitance JunctionPotential Grading ForwardCoefficient TransitTime RecombinationCurrent "
                + "RecombinationEmission KneeCurrent",
            [typeof(TwoPort)] = "First Second",
            [typeof(TransmissionLine)] = "Impedance Length VelocityFactor IsCrossed FirstShunt SecondShunt",
            [typeof(AdmittanceNetwork)] = "Y11 Y12 Y22",
            [typeof(Ground)] = "Model Epsilon Conductivity Radials Cliff",
            [typeof(RadialScreen)] = "Count Length WireRadius ShapesPattern",
            [typeof(Cliff)] = "Distance Epsilon Conductivity Drop IsCircular",
        };

    public static Vocabulary Current { get; } = new(Entries);

    /// <summary>Whether a type is one of the model's, and not a user's or the runtime's.</summary>
    public static bool IsOurs(Type type) => type.Assembly == typeof(Problem).Assembly;

    /// <summary>The unknown parts within a part, and the unknown properties that are set.</summary>
    public IEnumerable<Use> Unknown(object part, Origin? within = null)
    {
        var (type, origin) = (part.GetType(), (part as ProblemPart)?.Origin ?? within);
        var layout = _layouts.GetOrAdd(type, LayOut);
        var properties =
            from field in layout.Unknown
            where IsSet(field.GetValue(part))
            select new Use(origin, $"the property {NameOf(field)} of {type.Name}");
        var inner =
            from field in layout.Parts
            let value = field.GetValue(part)
            from each in (value as IEnumerable ?? new[] { value }).OfType<object>()
            from use in Unknown(each, origin)
            select use;
        return layout.IsKnown ? properties.Concat(inner) : [new(origin, $"a part of the type {type.Name}")];
    }

    private static string NameOf(FieldInfo field) => field.Name.TrimStart('<').Split('>')[0];

    private static bool IsSet(object? value) =>
        value is not (null or ICollection { Count: 0 })
        && !(value is ValueType && value.Equals(Activator.CreateInstance(value.GetType())));

    private static bool HoldsParts(FieldInfo field)
    {
        var held = field.FieldType.GenericTypeArguments.FirstOrDefault() ?? field.FieldType;
        return held.IsClass && IsOurs(held) && !Opaque.Contains(held);
    }

    private static IEnumerable<FieldInfo> Fields(Type? type) =>
        type is null ? []
        : !IsOurs(type) ? Fields(type.BaseType)
        : type.GetFields(
                BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.Public | BindingFlags.DeclaredOnly
            )
            .Concat(Fields(type.BaseType));

    private Layout LayOut(Type type)
    {
        // Every method knows a waveform only by its value at a time.
        FieldInfo[] fields = type.IsAssignableTo(typeof(Waveform)) ? [] : [.. Fields(type)];
        bool IsListed(FieldInfo field) =>
            known.GetValueOrDefault(field.DeclaringType!, "").Split(' ').Contains(NameOf(field));
        bool isOpen = Open.Any(type.IsAssignableTo) && (!IsOurs(type) || fields.Length == 0);
        return new(
            known.ContainsKey(type) || isOpen,
            Array.FindAll(fields, field => !IsListed(field)),
            Array.FindAll(fields, HoldsParts)
        );
    }

    /// <param name="Parts">The fields that hold further parts.</param>
    private sealed record Layout(bool IsKnown, FieldInfo[] Unknown, FieldInfo[] Parts);
}
