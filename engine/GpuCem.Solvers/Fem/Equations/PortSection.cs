namespace GpuCem.Solvers.Fem;

/// <summary>Finds the mode of a port on the faces of its cross-section: the TEM mode of a line, or the lowest mode of a hollow guide.</summary>
internal sealed class PortSection
{
    private readonly FemModel _model;
    private readonly ModePort _port;
    private readonly string _name;
    private readonly List<FaceElement> _faces;
    private readonly SparsePattern _pattern;
    private readonly List<Material> _media;
    private readonly List<(int From, int To, int Unknown)> _edges;

    public PortSection(FemModel model, ModePort port, string name)
    {
        (_model, _port, _name) = (model, port, name);
        _faces = [.. model.Mesh.Faces.Where(face => ReferenceEquals(face.Port, port)).Select(face => model.Space.Face(face.Side))];
        Require(_faces.Sum(face => face.Unknowns.Length) > 0,
            $"lies on no face of the mesh: no cell in front of {Si.Point(port.Region.Center)} has a face in its rectangle. Check from, to and length_unit, and that direction points into the structure.");
        _pattern = SparsePattern.Of(model.Space.Count, _faces.ConvertAll(face => face.Unknowns));
        _media = [.. _faces.Select(Medium).Distinct()];
        Require(_media.TrueForAll(VolumeTerms.IsIsotropic), "crosses an anisotropic material, whose modes the method fem does not find. Start the line in an isotropic one.");
        _edges = [.. _faces.Select(face => model.Mesh.Volume.Ring(face.Side)).SelectMany(ring => ring.Zip([.. ring[1..], ring[0]], (a, b) => (From: Math.Min(a, b), To: Math.Max(a, b))))
            .Distinct().Select(edge => (edge.From, edge.To, model.Space.Edge(edge.From, edge.To)!.Value))];
        var conductors = Conductors();
        Require(conductors.Count > 1 || !port.IsTransmissionLine, "crosses fewer than two separate perfect conductors, so it has no TEM mode. Make the conductors pec at the port, or use type = \"waveguide\".");
        Require(conductors.Count > 0, "has no rim of perfect metal. Make the guide's walls pec at the port.");
        Terminal = conductors.Count > 1 ? Line(conductors) : Guide();
    }

    public Terminal Terminal { get; }

    private int Size => _model.Space.Count;

    private Material Medium(FaceElement face) => _model.Mesh.Volume.Material(face.Side.Cell);

    private void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new BadInputException(_port.Origin, $"{_name} {fault}");
        }
    }

    private SparseMatrix Form(Func<FaceElement, double>? scale = null, bool curls = false) => new(_pattern, Array.ConvertAll(Term.OnFaces(_pattern, _faces, scale, curls), value => (Complex)value));

    private Terminal Measuring(Complex[] weights, Func<double, Complex> impedance, Func<double, Complex> propagation) =>
        Terminal.Of(weights.Select((weight, unknown) => (unknown, weight.Real)).Where(share => share.Real != 0), impedance) with { Propagation = propagation };

    /// <summary>The nodes of each connected piece of metal, the smallest piece first and, among equals, the highest.</summary>
    private List<HashSet<int>> Conductors()
    {
        var (nodes, metal) = (_model.Mesh.Volume.Nodes, _edges.FindAll(edge => edge.Unknown == EdgeSpace.OnMetal));
        var sets = new DisjointSets(nodes.Count);
        metal.ForEach(edge => sets.Join(edge.From, edge.To));
        Box Bounds(HashSet<int> piece) => Box.Around(piece.Select(node => nodes[node]));
        return [.. metal.SelectMany(edge => new[] { edge.From, edge.To }).GroupBy(sets.Find).Select(piece => piece.ToHashSet())
            .OrderBy(piece => Math.Round(Bounds(piece).Size.Length / _model.Mesh.Volume.Tolerance)).ThenByDescending(piece => Bounds(piece).Center.Dot((1, 1, 1)))];
    }

    /// <summary>L and C from the static fields with one volt on the first conductor. The port's current follows the magnetic field.</summary>
    private Terminal Line(List<HashSet<int>> conductors)
    {
        if (conductors.Count > 2)
        {
            _model.Job.Findings.Warn(_port.Origin, $"{_name} crosses {conductors.Count} separate conductors. It drives the smallest against all the others, as in a stripline or a coplanar line.");
        }

        var bubbles = _faces.SelectMany(face => face.Unknowns).Distinct().Where(unknown => _model.Space.Kind(unknown) == FunctionKind.Gradient);
        var potentials = new Subspace(Size, [.. Subspace.NodeGradients(_edges), .. Subspace.Of(Size, bubbles).Columns]);
        var step = new Complex[Size];
        foreach (var (from, to, unknown) in _edges.Where(edge => edge.Unknown != EdgeSpace.OnMetal))
        {
            step[unknown] = (conductors[0].Contains(from) ? 1 : 0) - (conductors[0].Contains(to) ? 1 : 0);
        }

        Complex[] Static(SparseMatrix energy) => Vectors.Combine([1, -1], [step, potentials.Inverse(energy)(energy.Times(step))]);
        double center = _model.Job.Band.Center;
        var reluctance = Form(face => 1 / Medium(face).Permeability(center).Real);
        var (electric, magnetic) = (Static(Form(face => Medium(face).Permittivity(center).Magnitude)), Static(reluctance));
        var shares = _media.ConvertAll(medium => Form(face => Medium(face) == medium ? 1 : 0))
            .ConvertAll(form => (Electric: Vectors.Dot(electric, form.Times(electric)).Real, Magnetic: Vectors.Dot(magnetic, form.Times(magnetic)).Real));

        // C/ε₀ and L/μ₀.
        Complex Capacitance(double f) => _media.Zip(shares, (medium, share) => medium.Permittivity(f) * share.Electric).Aggregate(Complex.Add);
        Complex Inductance(double f) => 1 / _media.Zip(shares, (medium, share) => share.Magnetic / medium.Permeability(f)).Aggregate(Complex.Add);
        var current = reluctance.Times(magnetic);
        return Measuring(
            Vectors.Scaled(1 / Vectors.Dot(magnetic, current), current),
            f => Physics.Eta0 * Complex.Sqrt(Inductance(f) / Capacitance(f)),
            f => new Complex(0, Term.Wavenumber(f)) * Complex.Sqrt(Inductance(f) * Capacitance(f)));
    }

    /// <summary>
    /// The lowest mode of S·e = k_c²·M·e that is no gradient, which is TE. A step multiplies each mode by k_c²/(k_c² + σ)², which is
    /// zero for gradients and largest for that one.
    /// </summary>
    private Terminal Guide()
    {
        const int MostSteps = 200;
        const double Shift = 0.01, Settled = 1e-5;
        Require(_media.Count == 1, "is a hollow guide with more than one filling, whose modes the method fem does not find. Start the guide in one material.");
        var (stiffness, mass, medium) = (Form(curls: true), Form(), _media[0]);
        var extent = Box.Around(_edges.SelectMany(edge => new[] { edge.From, edge.To }).Select(node => _model.Mesh.Volume.Nodes[node])).Size;
        var solve = Subspace.Of(Size, _faces.SelectMany(face => face.Unknowns).Distinct())
            .Inverse(new(_pattern, Vectors.Combine([1, Shift / extent.Dot(extent)], [stiffness.Values, mass.Values])));

        // It starts from a uniform field along the shorter side, which fixes the sign, and the polarisation in a round or square guide.
        int[] axes = [.. Enumerable.Range(0, 3).Except(_port.Region.FlatAxes())];
        int shorter = extent[axes[1]] < 0.99 * extent[axes[0]] ? axes[1] : axes[0];
        var load = Terminal.Of(_faces.SelectMany(face => face.Unknowns.Select((unknown, i) => (unknown, face.Points.Sum(point => point.Area * point.Values[i][shorter])))), _ => 0).Vector(Size);
        var (field, cutoff) = (load, 0.0);
        for (int step = 0; step < MostSteps; step++)
        {
            var next = solve(stiffness.Times(solve(load)));
            next = Vectors.Scaled(1 / Complex.Sqrt(Vectors.Dot(next, mass.Times(next))), next);
            bool isSettled = Vectors.Norm(Vectors.Combine([1, -1], [next, field])) < Settled * Vectors.Norm(next);
            (field, load, cutoff) = (next, mass.Times(next), Vectors.Dot(next, stiffness.Times(next)).Real);
            if (isSettled)
            {
                break;
            }
        }

        Complex Propagation(double f) => Complex.Sqrt(cutoff - Math.Pow(Term.Wavenumber(f), 2) * medium.Permittivity(f) * medium.Permeability(f)) is var root && root.Imaginary < 0 ? -root : root;
        if (Propagation(_model.PortFrequencies.Min()) is var lowest && lowest.Real > lowest.Imaginary)
        {
            _model.Job.Findings.Warn(_port.Origin, $"{_name} is below its cut-off at {Si.Hertz(_model.PortFrequencies.Min())}, where it carries no power and its S-parameters are those of a decaying wave.");
        }

        return Measuring(load, f => Term.Reactance(f) * medium.Permeability(f) / Propagation(f), Propagation);
    }
}
