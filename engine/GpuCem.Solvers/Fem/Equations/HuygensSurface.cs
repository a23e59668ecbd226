using GpuCem.Solvers.Integral;

namespace GpuCem.Solvers.Fem;

/// <summary>Where plane waves come in and radiation goes out. Within it the unknowns are the total field.</summary>
internal interface IOpenSurface
{
    /// <summary>The right-hand side of an incident wave.</summary>
    Complex[] Side(FemSystem system, double frequency, Func<Vec3, FieldPair> wave);

    /// <summary>The currents that radiate a solution's field, less the incident wave if there is one.</summary>
    Radiator Radiator(FemSystem system, double frequency, Complex[] solution, Func<Vec3, FieldPair>? wave);

    /// <summary>Reports why a plane wave that travels in a direction cannot come in.</summary>
    void CheckWave(Vec3 direction, Origin? origin);

    /// <summary>Reports why a far field would be wrong.</summary>
    void CheckFarField(Origin? origin);
}

/// <summary>The surface between the interior and the absorbing layers or condition, which see only the scattered field.</summary>
internal sealed class HuygensSurface : IOpenSurface
{
    private readonly FemModel _model;
    private readonly List<FaceElement> _faces;
    private readonly Lazy<Func<Complex[], Complex[]>> _inverseMass;
    private readonly List<(int Axis, int End, Boundary Wall)> _grounds = [];
    private readonly string? _flaw;

    public HuygensSurface(FemModel model)
    {
        var (mesh, volume) = (model.Mesh, model.Mesh.Volume);
        (_model, _inverseMass) = (model, new(InvertMass));
        _faces = [.. mesh.Faces.Where(face => face.Kind is FaceKind.Interface or FaceKind.Open && !mesh.IsAbsorber(face.Side.Cell)).Select(face => model.Space.Face(face.Side))];
        (int, int)? SideOf(params int[] nodes) => LayerExtruder.SideOf(nodes, volume.Nodes, volume.Bounds, volume.Tolerance);
        var open = _faces.Select(face => SideOf(volume.Ring(face.Side))).ToHashSet();
        foreach (var (from, to) in Rim(volume, _faces))
        {
            bool LiesIn(int axis, int end) => new[] { from, to }.All(node => Math.Abs(volume.Nodes[node][axis] - (end == 0 ? volume.Bounds.Min : volume.Bounds.Max)[axis]) <= volume.Tolerance);
            if (Enumerable.Range(0, 6).FirstOrDefault(side => !open.Contains((side / 2, side % 2)) && LiesIn(side / 2, side % 2), -1) is not (>= 0 and var wall))
            {
                _flaw ??= $"the open boundary has a hole at {Si.Point(volume.Nodes[from])}";
            }
            else if (!_grounds.Exists(ground => 2 * ground.Axis + ground.End == wall))
            {
                bool isMetal = mesh.Faces.Exists(face => face.Kind is FaceKind.Metal or FaceKind.Impedance && SideOf(volume.Ring(face.Side)) == (wall / 2, wall % 2));
                _grounds.Add((wall / 2, wall % 2, isMetal ? Boundary.Pec : Boundary.Pmc));
            }
        }

        var sheets = mesh.Faces.Where(face => face.Kind is FaceKind.Metal or FaceKind.Impedance && mesh.IsAbsorber(face.Side.Cell) && volume.Across(face.Side) is not null).Select(face => face.Side);
        foreach (var side in _faces.Select(face => face.Side).Where(side => !volume.Material(side.Cell).IsVacuum).Concat(sheets).Take(1))
        {
            _flaw ??= $"an object reaches the open boundary at {Si.Point(volume.Face(side).Center)}";
        }
    }

    /// <summary>The edges that only one of some faces has.</summary>
    public static IEnumerable<(int From, int To)> Rim(VolumeMesh mesh, List<FaceElement> faces) => faces.Select(face => mesh.Ring(face.Side))
        .SelectMany(ring => ring.Zip([.. ring[1..], ring[0]], (a, b) => (Math.Min(a, b), Math.Max(a, b)))).CountBy(edge => edge).Where(edge => edge.Value == 1).Select(edge => edge.Key);

    /// <summary>∫ v·field over some faces, for each function v.</summary>
    public static Complex[] Tested(int size, List<FaceElement> faces, Func<FacePoint, ComplexVec3> field)
    {
        var sums = new Complex[size];
        foreach (var face in faces)
        {
            foreach (var point in face.Points)
            {
                var value = field(point);
                for (int i = 0; i < face.Unknowns.Length; i++)
                {
                    sums[face.Unknowns[i]] += point.Area * value.Dot(point.Values[i]);
                }
            }
        }

        return sums;
    }

    /// <summary>jk∮ v·(n̂ × η₀H) of the wave, and what cancels the absorber's response to the wave's E on the surface.</summary>
    public Complex[] Side(FemSystem system, double frequency, Func<Vec3, FieldPair> wave) => Vectors.Combine(
        [new Complex(0, Term.Wavenumber(frequency)), 1],
        [Tested(_model.Space.Count, _faces, point => ((ComplexVec3)point.Normal).Cross(wave(point.At).H)), Outside(system, frequency, Trace(wave))]);

    /// <summary>The electric current comes from the absorber's reaction, −jωμ₀∮ v·J, which is an order more accurate than a curl.</summary>
    public Radiator Radiator(FemSystem system, double frequency, Complex[] solution, Func<Vec3, FieldPair>? wave)
    {
        var scattered = wave is null ? solution : Vectors.Combine([1, -1], [solution, Trace(wave)]);
        var current = Vectors.Scaled(-1 / Term.Reactance(frequency), _inverseMass.Value(Outside(system, frequency, scattered)));
        List<CurrentElement> currents = [.. _faces.SelectMany(face => face.Points.Select(point =>
            new CurrentElement(point.At, point.Area * face.Field(point, current), face.Field(point, scattered).Cross(point.Area * point.Normal))))];
        var bounds = _model.Mesh.Volume.Bounds;
        _grounds.ForEach(ground => currents.AddRange(currents.ConvertAll(element => element.Image(ground.Axis, (ground.End == 0 ? bounds.Min : bounds.Max)[ground.Axis], ground.Wall))));
        return new(currents) { Grounds = _grounds.ConvertAll(ground => (1 - 2 * ground.End) * Vec3.Unit(ground.Axis)) };
    }

    public void CheckWave(Vec3 direction, Origin? origin) => _model.Job.Findings.Require(_faces.Count > 0 && _grounds.Count == 0 && _flaw is null, origin,
        $"A plane wave needs open vacuum all round the objects, but {_flaw ?? "the domain has walls"}. Enlarge the domain and open all its faces, or use boundary_integral for a cavity in a ground plane.");

    public void CheckFarField(Origin? origin)
    {
        _model.Job.Findings.Require(_faces.Count > 0 && _grounds.DistinctBy(ground => ground.Axis).Count() == _grounds.Count, origin,
            "A far field needs open space, with at most one wall along each axis. Set the domain's boundary to pml or absorbing.");
        if (_flaw is not null)
        {
            _model.Job.Findings.Warn(origin, $"The far field is only approximate, since {_flaw}. Leave vacuum all round the objects.");
        }
    }

    private static Complex[] Outside(FemSystem system, double frequency, Complex[] field) => system.Times(term => term.IsOutside ? term.Weight(frequency) : 0, field);

    /// <summary>The nearest that the surface's functions come to a wave's tangential E.</summary>
    private Complex[] Trace(Func<Vec3, FieldPair> wave) => _inverseMass.Value(Tested(_model.Space.Count, _faces, point => wave(point.At).E));

    private Func<Complex[], Complex[]> InvertMass()
    {
        var pattern = SparsePattern.Of(_model.Space.Count, _faces.ConvertAll(face => face.Unknowns));
        var surface = Subspace.Of(pattern.Size, _faces.SelectMany(face => face.Unknowns).Distinct());
        var mass = surface.Project(pattern, Array.ConvertAll(Term.OnFaces(pattern, _faces), value => (Complex)value));
        var factors = new FrontalFactors(mass, _model.Dissection.Fronts(mass.Pattern, surface), _model.Job.Parallelism);
        return side => surface.Expand(factors.Solve(surface.Restrict(side)));
    }
}
