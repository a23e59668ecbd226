namespace GpuCem.Solvers.Fem;

/// <summary>The open faces of a cavity in an infinite ground plane.</summary>
internal sealed class ApertureSurface : IOpenSurface
{
    /// <summary>The two tangential components, and the normal curl.</summary>
    public const int Components = 3;

    private readonly FemModel _model;
    private readonly Vec3 _normal;

    public ApertureSurface(FemModel model)
    {
        var (mesh, origin) = (model.Mesh, model.Settings.Where("boundary_integral"));
        (_model, Faces) = (model, mesh.OpenSides.ConvertAll(model.Space.Face));
        Unknowns = [.. Faces.SelectMany(face => face.Unknowns).Distinct().Order()];
        if (SideOf(mesh) is not var (axis, end) || Unknowns.Length == 0)
        {
            throw new BadInputException(
                origin,
                "The boundary integral needs a cavity that is open on exactly one flat side, "
                    + "where the ground plane is. "
                    + "Give the domain the cavity's size, with boundary = { x = \"pec\", y = \"pec\", "
                    + "z = [\"pec\", \"absorbing\"] } for example."
            );
        }

        foreach (
            var (from, to) in HuygensSurface
                .Rim(mesh.Volume, Faces)
                .Where(edge => model.Space.Edge(edge.From, edge.To) != EdgeSpace.OnMetal)
                .Take(1)
        )
        {
            throw new BadInputException(
                origin,
                "The aperture's rim at "
                    + $"{Si.Point(0.5 * (mesh.Volume.Nodes[from] + mesh.Volume.Nodes[to]))} is no perfect conductor, "
                    + "as the ground plane and what lies in it must be. "
                    + "Make the walls and sheets that meet the aperture pec."
            );
        }

        _normal = (2 * end - 1) * Vec3.Unit(axis);
        Axes = (axis == 0 ? 1 : 0, axis == 2 ? 1 : 2);
    }

    public List<FaceElement> Faces { get; }

    public int[] Unknowns { get; }

    /// <summary>Those along the plane.</summary>
    public (int X, int Y) Axes { get; }

    public int Size => Unknowns.Length;

    /// <summary>The flat side of a mesh in which all its open faces lie, if there is one.</summary>
    public static (int Axis, int End)? SideOf(FemMesh mesh)
    {
        var volume = mesh.Volume;
        var sides = mesh.OpenSides.Select(side =>
            LayerExtruder.SideOf(volume.Ring(side), volume.Nodes, volume.Bounds, volume.Tolerance)
        );
        return sides.Distinct().ToList() is [var only] ? only : null;
    }

    /// <summary>The places of a face's unknowns among the aperture's.</summary>
    public int[] Places(FaceElement face) =>
        Array.ConvertAll(face.Unknowns, unknown => Array.BinarySearch(Unknowns, unknown));

    public double Component(FacePoint point, int function, int component) =>
        component < 2 ? point.Values[function][component == 0 ? Axes.X : Axes.Y] : point.Curls[function];

    /// <summary>The aperture sees the current 2n̂ × H that the wave would cause on an unbroken plane.</summary>
    public Complex[] Side(FemSystem system, double frequency, Func<Vec3, FieldPair> wave) =>
        HuygensSurface.Tested(_model.Space.Count, Faces, point =>
            new Complex(0, 2 * Term.Wavenumber(frequency)) * ((ComplexVec3)_normal).Cross(wave(point.At).H)
        );

    public Complex[] Observe(FemSystem system, double frequency, Complex[] solution, Func<Vec3, FieldPair>? wave) =>
        Array.ConvertAll(Unknowns, unknown => solution[unknown]);

    /// <summary>The magnetic current 2E × n̂. The plane's own reflection is left out.</summary>
    public Radiator Radiator(Complex[] observed)
    {
        var field = Subspace.Of(_model.Space.Count, Unknowns).Expand(observed);
        return new([
            .. Faces.SelectMany(face =>
                face.Points.Select(point =>
                    CurrentElement.OnSurface(point.At, 2 * point.Area * _normal, face.Field(point, field), default)
                )
            ),
        ])
        {
            Grounds = [_normal],
        };
    }

    public double? Outflow(Complex[] observed) => null;

    public void CheckWave(Vec3 direction, Origin? origin) =>
        _model.Job.Findings.Require(
            direction.Normalized().Dot(_normal) < 1e-9,
            origin,
            "This wave would come from behind the ground plane. Let it travel towards the aperture from the open side."
        );

    public void CheckFarField(Origin? origin)
    {
        // The aperture's currents give the far field exactly, whatever lies in the cavity.
    }
}
