namespace GpuCem.Solvers.Fem;

/// <summary>Where plane waves come in and radiation goes out. Within it the unknowns are the total field.</summary>
internal interface IOpenSurface
{
    /// <summary>The length of what it observes.</summary>
    int Size { get; }

    /// <summary>The medium that waves come through and go into.</summary>
    Material Background => Material.Vacuum;

    /// <summary>The right-hand side of an incident wave.</summary>
    Complex[] Side(FemSystem system, double frequency, Func<Vec3, FieldPair> wave);

    /// <summary>All that the far field needs of a solution, less the incident wave if there is one.</summary>
    Complex[] Observe(FemSystem system, double frequency, Complex[] solution, Func<Vec3, FieldPair>? wave);

    /// <summary>The currents that radiate what was observed.</summary>
    Radiator Radiator(Complex[] observed);

    /// <summary>The power into the absorber, or null if the boundary is exact.</summary>
    double? Outflow(Complex[] observed);

    /// <summary>Reports why a plane wave that travels in a direction cannot come in.</summary>
    void CheckWave(Vec3 direction, Origin? origin);

    /// <summary>Reports why a far field would be wrong.</summary>
    void CheckFarField(Origin? origin);
}

/// <summary>
/// The surface between the interior and the absorbing layers or condition, which see only the scattered field.
/// </summary>
internal sealed class HuygensSurface : IOpenSurface
{
    private readonly FemModel _model;
    private readonly List<FaceElement> _faces;
    private readonly Subspace _surface;
    private readonly Lazy<Func<Complex[], Complex[]>> _inverseMass;

    public HuygensSurface(FemModel model)
    {
        var (mesh, volume) = (model.Mesh, model.Mesh.Volume);
        (_model, _inverseMass) = (model, new(InvertMass));
        _faces =
        [
            .. mesh
                .Faces.Where(face =>
                    face.Kind is FaceKind.Interface or FaceKind.Open && !mesh.IsAbsorber(face.Side.Cell)
                )
                .Select(face => model.Space.Face(face.Side)),
        ];
        _surface = Subspace.Of(model.Space.Count, _faces.SelectMany(face => face.Unknowns).Distinct());

        // The surface's own bounds, since a ground may be the top of a metal block as well as a face of the domain.
        var bounds = Box.Around(
            _faces.SelectMany(face => volume.Ring(face.Side)).Select(node => volume.Nodes[node]).DefaultIfEmpty()
        );
        var open = _faces
            .Select(face => LayerExtruder.SideOf(volume.Ring(face.Side), volume.Nodes, bounds, volume.Tolerance))
            .ToHashSet();
        var metal = mesh
            .Faces.Where(face => face.Kind is FaceKind.Metal or FaceKind.Impedance)
            .SelectMany(face => Edges(volume.Ring(face.Side)))
            .ToHashSet();
        static double Plane(Box box, int side) => (side % 2 == 0 ? box.Min : box.Max)[side / 2];
        bool LiesIn(int node, int side) =>
            Math.Abs(volume.Nodes[node][side / 2] - Plane(bounds, side)) <= volume.Tolerance;
        int WallOf((int From, int To) edge) =>
            Enumerable
                .Range(0, 6)
                .FirstOrDefault(
                    side => !open.Contains((side / 2, side % 2)) && LiesIn(edge.From, side) && LiesIn(edge.To, side),
                    -1
                );
        foreach (var rim in Rim(volume, _faces).GroupBy(WallOf))
        {
            // A wall is judged where it runs out into the open, since metal may also lie in a plane of symmetry.
            bool isMetal = rim.All(metal.Contains);
            if (
                rim.Key < 0
                || !isMetal && Math.Abs(Plane(bounds, rim.Key) - Plane(volume.Bounds, rim.Key)) > volume.Tolerance
            )
            {
                Flaw ??= $"the open boundary has a hole at {Si.Point(volume.Nodes[rim.First().From])}";
                continue;
            }

            Grounds.Add(new(rim.Key / 2, rim.Key % 2, Plane(bounds, rim.Key), isMetal ? Boundary.Pec : Boundary.Pmc));
        }

        var sheets = mesh
            .Faces.Where(face =>
                face.Kind is FaceKind.Metal or FaceKind.Impedance
                && mesh.IsAbsorber(face.Side.Cell)
                && volume.Across(face.Side) is not null
            )
            .Select(face => face.Side);
        var media = _faces.Select(face => volume.Material(face.Side.Cell)).Distinct().ToList();
        Background =
            model.Job.Rules.RadiatesIntoBackground && media is [var only] && only.IsIsotropic ? only : Material.Vacuum;
        foreach (
            var side in _faces
                .Select(face => face.Side)
                .Where(side => volume.Material(side.Cell) is { IsVacuum: false } medium && medium != Background)
                .Concat(sheets)
                .Take(1)
        )
        {
            Flaw ??= $"an object reaches the open boundary at {Si.Point(volume.Face(side).Center)}";
        }
    }

    public Material Background { get; }

    /// <summary>The walls that run out into the open.</summary>
    public List<DomainWall> Grounds { get; } = [];

    public bool HasFacingWalls => Grounds.DistinctBy(ground => ground.Axis).Count() < Grounds.Count;

    /// <summary>Why its currents do not give the field beyond it, if they do not.</summary>
    public string? Flaw { get; }

    public int Size => 2 * _surface.Columns.Length;

    /// <summary>The sides of a face, each with its lower node first.</summary>
    public static IEnumerable<(int From, int To)> Edges(int[] ring) =>
        ring.Zip([.. ring[1..], ring[0]], (a, b) => (Math.Min(a, b), Math.Max(a, b)));

    /// <summary>The edges that only one of some faces has.</summary>
    public static IEnumerable<(int From, int To)> Rim(VolumeMesh mesh, List<FaceElement> faces) =>
        faces
            .SelectMany(face => Edges(mesh.Ring(face.Side)))
            .CountBy(edge => edge)
            .Where(edge => edge.Value == 1)
            .Select(edge => edge.Key);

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

    /// <summary>
    /// jk∮ v·(n̂ × η₀H) of the wave, and what cancels the absorber's response to the wave's E on the surface.
    /// </summary>
    public Complex[] Side(FemSystem system, double frequency, Func<Vec3, FieldPair> wave) =>
        Vectors.Combine(
            [new Complex(0, Term.Wavenumber(frequency)), 1],
            [
                Tested(_model.Space.Count, _faces, point => ((ComplexVec3)point.Normal).Cross(wave(point.At).H)),
                system.Outside(frequency, Trace(wave)),
            ]
        );

    /// <summary>
    /// The electric current comes from the absorber's reaction, −jωμ₀∮ v·J, which is an order more accurate than a
    /// curl.
    /// </summary>
    public Complex[] Observe(FemSystem system, double frequency, Complex[] solution, Func<Vec3, FieldPair>? wave)
    {
        var scattered = wave is null ? solution : Vectors.Combine([1, -1], [solution, Trace(wave)]);
        var reaction = system.Outside(frequency, scattered);
        Vectors.Add(reaction, 1, _model.Open.Exterior?.Correction(system, solution) ?? []);
        var current = Vectors.Scaled(-1 / Term.Reactance(frequency), _inverseMass.Value(reaction));
        return [.. _surface.Restrict(scattered), .. _surface.Restrict(current)];
    }

    public Radiator Radiator(Complex[] observed)
    {
        var (scattered, current) = Split(observed);
        var currents =
            from face in _faces
            from point in face.Points
            select new CurrentElement(
                point.At,
                point.Area * face.Field(point, current),
                face.Field(point, scattered).Cross(point.Area * point.Normal)
            );
        return DomainWall.Imaged(currents, Grounds);
    }

    /// <summary>−½Re∮ E·J*.</summary>
    public double? Outflow(Complex[] observed)
    {
        var (scattered, current) = Split(observed);
        return -_faces.Sum(face =>
                face.Points.Sum(point =>
                    point.Area * face.Field(point, scattered).Dot(face.Field(point, current).Conjugate()).Real
                )
            ) / 2;
    }

    public void CheckWave(Vec3 direction, Origin? origin) =>
        _model.Job.Findings.Require(
            _faces.Count > 0 && Grounds.Count == 0 && Flaw is null,
            origin,
            $"A plane wave needs one open medium all round the objects, but {Flaw ?? "the domain has walls"}. "
                + "Enlarge the domain and open all its faces, or use boundary_integral for a "
                + "cavity in a ground plane."
        );

    public void CheckFarField(Origin? origin)
    {
        _model.Job.Findings.Require(
            _faces.Count > 0 && !HasFacingWalls,
            origin,
            "A far field needs open space, with at most one wall along each axis. "
                + "Set the domain's boundary to pml or absorbing."
        );
        if (
            !Surroundings.IsClear(
                frequency => WaveMedium.Of(Background, frequency),
                _model.Job.Band,
                _model.Mesh.Meshed.Interior.Size.Length
            )
        )
        {
            var problem = _model.Job.Problem;
            bool isLit =
                problem.Sources.Any(source => source is PlaneWave)
                || problem.Monitors.Any(monitor => monitor is MonostaticMonitor);
            _model.Job.Findings.Require(!isLit, origin, $"There is no cross-section: {Surroundings.TooLossy}");
            _model.Job.Findings.Warn(origin, $"The pattern and gain mean nothing: {Surroundings.TooLossy}");
        }

        if (Flaw is not null)
        {
            _model.Job.Findings.Warn(
                origin,
                $"The far field is only approximate, since {Flaw}. Leave vacuum all round the objects."
            );
        }
    }

    private (Complex[] Field, Complex[] Current) Split(Complex[] observed) =>
        (_surface.Expand(observed[..(Size / 2)]), _surface.Expand(observed[(Size / 2)..]));

    /// <summary>The nearest that the surface's functions come to a wave's tangential E.</summary>
    private Complex[] Trace(Func<Vec3, FieldPair> wave) =>
        _inverseMass.Value(Tested(_model.Space.Count, _faces, point => wave(point.At).E));

    private Func<Complex[], Complex[]> InvertMass()
    {
        var pattern = SparsePattern.Of(_model.Space.Count, _faces.ConvertAll(face => face.Unknowns));
        var mass = _surface.Project(
            new SparseMatrix(pattern, Array.ConvertAll(Term.OnFaces(pattern, _faces), value => (Complex)value))
        );
        var factors = new FrontalFactors(_model.Dissection.Fronts(mass.Pattern, _surface), _model.Job.Parallelism);
        factors.Factor(mass);
        return side => _surface.Expand(factors.Solve(_surface.Restrict(side)));
    }
}
