using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>A solution whose error matters.</summary>
/// <param name="Weight">What turns an energy into an error of the result, or null for one over its own energy.</param>
internal sealed record SolvedField(double Frequency, Complex[] Unknowns, double? Weight);

/// <summary>
/// What some solutions tell of one cell. All but the phase are energies, times the solutions' weights.
/// </summary>
/// <param name="Jumps">The error that the jumps on its faces show.</param>
/// <param name="Wave">The error that a wave leaves, by the functions of its highest order.</param>
/// <param name="Phase">The wavenumber times its length.</param>
internal readonly record struct CellError(double Jumps, double Wave, double Energy, double Phase)
{
    public double Total => Jumps + Wave;

    public static CellError operator +(CellError a, CellError b) =>
        new(a.Jumps + b.Jumps, a.Wave + b.Wave, a.Energy + b.Energy, Math.Max(a.Phase, b.Phase));

    public static CellError operator *(double factor, CellError error) =>
        new(factor * error.Jumps, factor * error.Wave, factor * error.Energy, error.Phase);
}

/// <summary>
/// Estimates the error in each cell from the jump of normal D across its faces, which the true field lacks. That jump
/// is blind to a field along the faces, so the jump of tangential H is added. Both cancel between equal cells of even
/// order, so the part of a wave that lies beyond the cell's order is added too. An energy is ∫ εr|E|² + μr|η₀H|².
/// </summary>
internal sealed class ErrorIndicator
{
    private readonly EdgeSpace _space;
    private readonly FemMesh _mesh;
    private readonly IReadOnlyList<SolvedField> _fields;

    /// <summary>[cell][field].</summary>
    private readonly Tensors[][] _media;

    /// <summary>The faces of ports and lumped gaps, and others that carry a current.</summary>
    private readonly HashSet<FaceKey> _loaded;

    private ErrorIndicator(FemModel model, IReadOnlyList<SolvedField> fields)
    {
        (_space, _mesh, _fields, _media) = (model.Space, model.Mesh, fields, new Tensors[model.Mesh.Volume.Count][]);
        foreach (var (medium, cells) in CellMedia.Of(model))
        {
            Tensors[] tensors = [.. fields.Select(field => new Tensors(medium, field.Frequency))];
            Array.ForEach(cells, cell => _media[cell] = tensors);
        }

        var gaps = LumpedPlaces.Gaps(model.Job.Problem).Where(gap => !gap.IsLine && !gap.IsSlanted);
        _loaded =
        [
            .. _mesh.Faces.Where(face => face.Kind != FaceKind.Interface).Select(face => _mesh.Volume.Key(face.Side)),
            .. from sheet in gaps.Select(gap => Box.Around(gap.Corners))
            from side in _mesh.Volume.Sides()
            where _mesh.IsWithin(side, sheet)
            select _mesh.Volume.Key(side),
        ];
    }

    /// <summary>For each field, the error in every cell of the volume.</summary>
    public static List<CellError[]> Of(FemModel model, IReadOnlyList<SolvedField> fields)
    {
        var (indicator, cells) = (new ErrorIndicator(model, fields), model.Mesh.Cells);
        List<CellError[]> errors = [.. fields.Select(_ => new CellError[model.Mesh.Volume.Count])];
        var jumps = new List<(int Cell, double[] Errors)>[cells.Length];
        Parallel.For(0, cells.Length, model.Job.Parallelism, i =>
        {
            indicator.Inside(cells[i], errors);
            jumps[i] = [.. indicator.JudgedSides(cells[i]).SelectMany(indicator.Jumps)];
        });
        foreach (var (cell, shares) in jumps.SelectMany(list => list))
        {
            for (int field = 0; field < shares.Length; field++)
            {
                errors[field][cell] += new CellError(shares[field], 0, 0, 0);
            }
        }

        return errors;
    }

    /// <summary>
    /// The energy that a wave's Legendre series on a cell has beyond an order, over what it has beyond the one before.
    /// </summary>
    public static double WaveRate(double phase, int order) => phase * phase / (4.0 * (4 * order * order - 1));

    /// <summary>The magnetic walls of a cell, and the faces that it shares with a later one.</summary>
    private IEnumerable<Side> JudgedSides(int cell) =>
        from face in Enumerable.Range(0, _mesh.Volume.FaceCount(cell))
        let side = new Side(cell, face)
        where _mesh.Volume.Neighbour(side) is { } other ? other.Cell > cell : _mesh.Volume.WallAt(side) == Boundary.Pmc
        where !_loaded.Contains(_mesh.Volume.Key(side)) && !(_mesh.IsSection && _mesh.Volume.Pattern(side).Length == 3)
        select side;

    private void Inside(int cell, List<CellError[]> errors)
    {
        var (basis, map, order) = (_space.Basis(cell), _mesh.Map(cell), _space.OrderOf(cell));
        var (whole, highest) = (new double[_fields.Count], new double[_fields.Count]);
        foreach (var (point, functions) in basis.AtRule.Index())
        {
            var mapped = map.At(basis.Cell.RuleWeights[point]);
            double volume = basis.Cell.Rule[point].Weight * Math.Abs(mapped.Determinant);
            for (int field = 0; field < _fields.Count; field++)
            {
                var medium = _media[cell][field];
                whole[field] += volume * medium.Energy(Sum(cell, field, functions, mapped, 1));
                highest[field] += volume * medium.Energy(Sum(cell, field, functions, mapped, order));
            }
        }

        double length = _mesh.Length(cell);
        for (int field = 0; field < _fields.Count; field++)
        {
            double phase = _media[cell][field].Wavenumber * length;
            errors[field][cell] = new(0, highest[field] / 2 * WaveRate(phase, order), whole[field], phase);
        }
    }

    /// <summary>
    /// The errors that a face shows in its cells. Along a line, a jump j at both ends of a cell of order p and length h
    /// goes with an error of energy j²h/(8p + 4).
    /// </summary>
    private IEnumerable<(int Cell, double[] Errors)> Jumps(Side side)
    {
        int[] cells = _mesh.Volume.Neighbour(side) is { } other ? [side.Cell, other.Cell] : [side.Cell];
        int[] ring = _mesh.Volume.Ring(side);
        var rule = ReferenceCell.FaceRule(ring.Length, cells.Max(cell => _space.OrderOf(cell)));
        var traces = Array.ConvertAll(cells, cell => Trace(cell, ring, rule));
        var squares = new double[_fields.Count];
        for (int point = 0; point < rule.Length; point++)
        {
            var (area, own) = traces[0][point];
            for (int field = 0; field < squares.Length; field++)
            {
                // The field beyond a magnetic wall is the image of that before it.
                var beyond = cells.Length == 2 ? traces[1][point].Values[field] : (-own[field].D, -1 * own[field].H);
                var (near, far) = (_media[cells[0]][field], _media[cells[^1]][field]);
                double electric =
                        Math.Pow((own[field].D - beyond.Item1).Magnitude, 2) / Math.Max(near.Epsilon, far.Epsilon),
                    magnetic = (own[field].H - beyond.Item2).SquaredLength() * Math.Min(near.Mu, far.Mu);
                squares[field] += rule[point].Weight * area * (electric + magnetic);
            }
        }

        return from cell in cells
            let height = Taper(cell, ring) * _mesh.Volume.Volumes[cell] / _mesh.Volume.Face(side).Area.Length
            select (cell, Array.ConvertAll(squares, square => square * height / (16 * _space.OrderOf(cell) + 8)));
    }

    /// <summary>A cell's height over a face, as a multiple of its volume over that face's area.</summary>
    private int Taper(int cell, int[] ring) =>
        (_mesh.Volume.Shape(cell), ring.Length) switch
        {
            (ElementShape.Tetrahedron, _) => 3,
            (ElementShape.Prism, 4) => 2,
            _ => 1,
        };

    /// <summary>
    /// The element of area, and each field's n·εE and n×η₀H, at the points of a face as a cell has them.
    /// </summary>
    private (double Area, (Complex D, ComplexVec3 H)[] Values)[] Trace(int cell, int[] ring, WeightedPoint[] rule)
    {
        var (basis, map) = (_space.Basis(cell), _mesh.Map(cell));
        var (origin, along, across) = _mesh.FaceFrame(cell, ring);
        return Array.ConvertAll(rule, point =>
        {
            var reference = origin + point.At.X * along + point.At.Y * across;
            var (mapped, functions) = (map.At(reference), basis.At(reference));
            var area = mapped.Tangent(along).Cross(mapped.Tangent(across));
            var values = _media[cell]
                .Select((medium, field) => medium.OnFace(area.Normalized(), Sum(cell, field, functions, mapped, 1)));
            return (area.Length, values.ToArray());
        });
    }

    /// <summary>E and its curl, from the functions of an order and above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (ComplexVec3 E, ComplexVec3 Curl) Sum(
        int cell,
        int field,
        (Vec3 Value, Vec3 Curl)[] functions,
        in MappedPoint mapped,
        int lowest
    )
    {
        var (unknowns, kinds, solution) = (
            _space.Unknowns(cell),
            _space.Basis(cell).Functions,
            _fields[field].Unknowns
        );
        Vec3 real = default,
            imaginary = default,
            realCurl = default,
            imaginaryCurl = default;
        for (int i = 0; i < unknowns.Length; i++)
        {
            if (unknowns[i] != EdgeSpace.OnMetal && kinds[i].Order >= lowest)
            {
                var share = solution[unknowns[i]];
                real += share.Real * functions[i].Value;
                imaginary += share.Imaginary * functions[i].Value;
                realCurl += share.Real * functions[i].Curl;
                imaginaryCurl += share.Imaginary * functions[i].Curl;
            }
        }

        return (
            (ComplexVec3)mapped.Field(real) + Complex.ImaginaryOne * (ComplexVec3)mapped.Field(imaginary),
            (ComplexVec3)mapped.Curl(realCurl) + Complex.ImaginaryOne * (ComplexVec3)mapped.Curl(imaginaryCurl)
        );
    }

    /// <summary>A medium at one frequency.</summary>
    private sealed class Tensors
    {
        private readonly ComplexVec3 _permittivity;

        /// <summary>1/(kμ), which turns the curl into η₀H but for a factor j.</summary>
        private readonly ComplexVec3 _reluctance;

        public Tensors(CellMedium medium, double frequency)
        {
            double k = Term.Wavenumber(frequency);
            var permeability = ComplexVec3.Of(axis => medium.Permeability(frequency, axis));
            _permittivity = ComplexVec3.Of(axis => medium.Permittivity(frequency, axis));
            _reluctance = ComplexVec3.Of(axis => 1 / (k * permeability[axis]));
            (Epsilon, Mu) = (Math.Sqrt(_permittivity.SquaredLength() / 3), Math.Sqrt(permeability.SquaredLength() / 3));
            Wavenumber = k * Math.Sqrt(Epsilon * Mu);
        }

        public double Epsilon { get; }

        public double Mu { get; }

        public double Wavenumber { get; }

        public double Energy((ComplexVec3 E, ComplexVec3 Curl) field) =>
            Epsilon * field.E.SquaredLength() + Mu * Times(_reluctance, field.Curl).SquaredLength();

        public (Complex D, ComplexVec3 H) OnFace(Vec3 normal, (ComplexVec3 E, ComplexVec3 Curl) field) =>
            (
                ((ComplexVec3)normal).Dot(Times(_permittivity, field.E)),
                ((ComplexVec3)normal).Cross(Times(_reluctance, field.Curl))
            );

        private static ComplexVec3 Times(ComplexVec3 a, ComplexVec3 b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z);
    }
}
