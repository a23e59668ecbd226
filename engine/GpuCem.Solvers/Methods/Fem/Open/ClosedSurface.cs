namespace GpuCem.Solvers.Fem;

/// <summary>
/// The boundary integral on any closed surface in vacuum. Its currents m = E × n̂ and j = n̂ × η₀H are sums of
/// the functions f = v × n̂, so they have the elements' order and curvature. With M = ρ∮ v·v, C = ∮ v·f and the
/// elements' field e,
/// <code>
/// (L + M)·m + (C/2 − K)·j = ∮ f·η₀Hⁱ + M·e
/// −(C/2 + K)·m − L·j = −∮ f·Eⁱ − C·e
/// </code>
/// and the elements get the term jk[M(e − m) − C·j]. Currents that solve these with no right-hand side radiate nothing
/// outwards, and their field within meets an absorbing condition. So there are none, and no interior resonance.
/// </summary>
internal sealed class ClosedSurface : IExterior, IOpenSurface
{
    /// <summary>The most functions, whose matrix takes 100 GB.</summary>
    private const int MostFunctions = 40_000;

    private readonly FemModel _model;
    private readonly List<SurfacePanel> _panels = [];
    private readonly List<FaceElement> _faces;

    /// <summary>The elements' unknown of each function, or <see cref="EdgeSpace.OnMetal"/>.</summary>
    private readonly List<int> _unknownOf = [];

    private readonly double _radius;
    private readonly SparsePattern _pattern;
    private readonly double[] _mass,
        _twist;
    private (double Frequency, PanelIntegrals Integrals, DenseLu Factors, DenseMatrix Side)? _tuned;

    public ClosedSurface(FemModel model)
    {
        _model = model;
        var numbers = new Dictionary<(FaceKey, int), int>();
        OuterSkin.Of(model).ForEach(side => _panels.Add(Panel(side, numbers)));
        if (Count > MostFunctions)
        {
            throw new BadInputException(
                model.Settings.Where("boundary_integral"),
                $"The closed surface has {Count} functions, and its dense matrix is limited to {MostFunctions}. "
                    + "Draw the domain closer round the objects, or use open_boundary = \"robin\"."
            );
        }

        Unknowns = [.. _unknownOf.Where(unknown => unknown != EdgeSpace.OnMetal).Order()];
        _faces = _panels.ConvertAll(panel => panel.Element);
        _radius = Box.Around(_panels.SelectMany(panel => panel.Corners)).Size.Length / 2;
        _pattern = SparsePattern.Of(Count, _faces.ConvertAll(face => face.Unknowns));
        (_mass, _twist) = (Term.OnFaces(_pattern, _faces), Twist());
    }

    public string Name => "closed_surface";

    public int[] Unknowns { get; }

    public int Size => 2 * Count;

    public double Bytes =>
        PanelIntegrals.Bytes(Count)
        + (double)_model.Job.RealSize * (DenseMatrix.Length(Size, Size) + MatrixProduct.Length(Size));

    private int Count => _unknownOf.Count;

    /// <summary>Whether a mesh has open faces that do not all lie in one flat side.</summary>
    public static bool Suits(FemMesh mesh) => mesh.OpenSides.Count > 0 && ApertureSurface.SideOf(mesh) is null;

    public void Tune(Device device, double frequency)
    {
        _tuned = null;
        var integrals = new PanelIntegrals(_panels, Count, Term.Wavenumber(frequency), _model.Job.Parallelism, Proceed);
        var matrix = new DenseMatrix(device, Size, Size);
        var (mass, twist, penalty) = (new double[Count], new double[Count], Penalty(frequency));
        for (int row = 0; row < Count; row++)
        {
            Array.Clear(mass);
            Array.Clear(twist);
            for (int entry = _pattern.Starts[row]; entry < _pattern.Starts[row + 1]; entry++)
            {
                (mass[_pattern.Columns[entry]], twist[_pattern.Columns[entry]]) = (
                    penalty * _mass[entry],
                    _twist[entry]
                );
            }

            matrix
                .Row(row)
                .Write(
                    (_, j) =>
                        j < Count ? integrals[row, j].L + mass[j] : twist[j - Count] / 2 - integrals[row, j - Count].K
                );
            matrix
                .Row(Count + row)
                .Write((_, j) => j < Count ? -twist[j] / 2 - integrals[row, j].K : -integrals[row, j - Count].L);
        }

        _tuned = (frequency, integrals, DenseLu.Factor(matrix, new(device, Size), Proceed), new(device, Size, 1));
    }

    public Complex[] Correction(FemSystem system, Complex[] field)
    {
        var exact = Reaction(Currents(Trace(field), null));
        return Vectors.Combine([1, -1], [exact, system.Outside(_tuned!.Value.Frequency, field)]);
    }

    public Complex[] Side(FemSystem system, double frequency, Func<Vec3, FieldPair> wave) =>
        Vectors.Scaled(-1, Reaction(Currents(new Complex[Count], wave)));

    /// <summary>The currents of the total field. The incident wave's share of them radiates nothing outwards.</summary>
    public Complex[] Observe(FemSystem system, double frequency, Complex[] solution, Func<Vec3, FieldPair>? wave)
    {
        var trace = Trace(solution);
        return Vectors.Combine([1, 1], [Currents(trace, wave), trace]);
    }

    public Radiator Radiator(Complex[] observed)
    {
        var (magnetic, electric) = (observed[..Count], observed[Count..]);
        return new([
            .. from face in _faces
            from point in face.Points
            let area = point.Area * point.Normal
            select new CurrentElement(
                point.At,
                face.Field(point, electric).Cross(area / Physics.Eta0),
                face.Field(point, magnetic).Cross(area)
            ),
        ]);
    }

    public double? Outflow(Complex[] observed) => null;

    public void CheckWave(Vec3 direction, Origin? origin)
    {
        // A wave may come from anywhere.
    }

    public void CheckFarField(Origin? origin)
    {
        // The currents give the far field exactly, whatever lies within.
    }

    /// <summary>
    /// ρ. What the mesh leaves of the equations' balance is absorbed in proportion to 1/ρ, and at an interior resonance
    /// its square is amplified by ρ. A body too small to resonate radiates little, and so gets a larger one.
    /// </summary>
    private double Penalty(double frequency)
    {
        const double Usual = 1e3,
            Largest = 1e15,
            BelowResonance = 2.5;
        return Math.Clamp(Usual * Math.Pow(BelowResonance / (Term.Wavenumber(frequency) * _radius), 8), Usual, Largest);
    }

    private void Proceed(double share) => _model.Job.Options.Cancellation.ThrowIfCancellationRequested();

    /// <summary>A face with its functions numbered. Those on metal have a current too.</summary>
    private SurfacePanel Panel(Side side, Dictionary<(FaceKey, int), int> numbers)
    {
        var (space, volume) = (_model.Space, _model.Mesh.Volume);
        var basis = EdgeBasis.Of(
            volume.Shape(side.Cell),
            Math.Min(MixedOrders.HighestOnAperture, space.Order),
            volume.Corners(side.Cell)
        );
        var chart = new FaceChart(_model.Mesh, side, basis);
        int Number(int index)
        {
            var function = basis.Functions[index];
            int[] nodes =
            [
                .. volume
                    .Corners(side.Cell)
                    .ToArray()
                    .Where((_, corner) => (function.Corners >> corner & 1) != 0)
                    .Order(),
            ];
            var key = new FaceKey(nodes[0], nodes[1], nodes.ElementAtOrDefault(2), nodes.ElementAtOrDefault(3));
            if (numbers.TryAdd((key, function.Index), Count))
            {
                int own = Array.FindIndex(space.Basis(side.Cell).Functions, other =>
                    (other.Corners, other.Index) == (function.Corners, function.Index)
                );
                _unknownOf.Add(own < 0 ? EdgeSpace.OnMetal : space.Unknowns(side.Cell)[own]);
            }

            return numbers[(key, function.Index)];
        }

        return new(chart, Array.ConvertAll(chart.Functions, Number));
    }

    /// <summary>The antisymmetric matrix C.</summary>
    private double[] Twist()
    {
        var values = new double[_pattern.Count];
        foreach (var face in _faces)
        {
            foreach (var (i, row) in face.Unknowns.Index())
            {
                foreach (var (j, column) in face.Unknowns.Index())
                {
                    values[_pattern.Slot(row, column)] += face.Points.Sum(point =>
                        point.Area * point.Values[i].Cross(point.Values[j]).Dot(point.Normal)
                    );
                }
            }
        }

        return values;
    }

    private Complex[] Trace(Complex[] field) =>
        [.. _unknownOf.Select(unknown => unknown == EdgeSpace.OnMetal ? 0 : field[unknown])];

    /// <summary>
    /// m − e and then j, for the elements' field on the surface and an incident wave. Solving for that small
    /// difference keeps its digits in single precision.
    /// </summary>
    private Complex[] Currents(Complex[] trace, Func<Vec3, FieldPair>? wave)
    {
        var (_, integrals, factors, vector) = _tuned!.Value;
        Complex[] Tested(Func<FieldPair, ComplexVec3> part) =>
            wave is null
                ? new Complex[Count]
                : HuygensSurface.Tested(Count, _faces, point =>
                    ((ComplexVec3)point.Normal).Cross(part(wave(point.At)))
                );
        var (ofH, ofE) = (Tested(fields => fields.H), Tested(fields => -1 * fields.E));
        var (byL, byK) = integrals.Times(trace);
        Vectors.Add(ofH, -1, byL);
        Vectors.Add(ofE, 1, byK);
        _pattern.AddProduct(_twist, -0.5, trace, ofE);
        Complex[] side = [.. ofH, .. ofE];
        double scale = Vectors.Norm(side) + double.Epsilon;
        vector.Write((i, _) => side[i] / scale);
        factors.Solve(vector);
        return Vectors.Scaled(scale, vector.ReadColumns()[0]);
    }

    /// <summary>jk[M(e − m) − C·j], for the elements' unknowns.</summary>
    private Complex[] Reaction(Complex[] currents)
    {
        var (gamma, sums) = (new Complex(0, Term.Wavenumber(_tuned!.Value.Frequency)), new Complex[Count]);
        _pattern.AddProduct(_mass, -gamma * Penalty(_tuned.Value.Frequency), currents[..Count], sums);
        _pattern.AddProduct(_twist, -gamma, currents[Count..], sums);
        var reaction = new Complex[_model.Space.Count];
        foreach (var (unknown, sum) in _unknownOf.Zip(sums).Where(pair => pair.First != EdgeSpace.OnMetal))
        {
            reaction[unknown] = sum;
        }

        return reaction;
    }
}
