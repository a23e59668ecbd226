namespace GpuCem.Solvers.Fem;

/// <summary>Finds the mode of a port on the faces of its cross-section: the TEM mode of a line, or the lowest mode of a hollow guide.</summary>
internal sealed class PortSection
{
    /// <summary>How far a mode that is used must settle, and one whose cut-off alone is wanted.</summary>
    private const double Settled = 1e-6, Rough = 1e-2;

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
        _edges = [.. _faces.SelectMany(face => HuygensSurface.Edges(model.Mesh.Volume.Ring(face.Side))).Distinct().Select(edge => (edge.From, edge.To, model.Space.Edge(edge.From, edge.To)!.Value))];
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

        if (_media.Count > 1)
        {
            _model.Job.Findings.Warn(_port.Origin, $"{_name} crosses several materials, and takes the line's static mode. Its impedance, propagation constant and reference plane leave out dispersion.");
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
        var permittivity = Form(face => Medium(face).Permittivity(center).Magnitude);
        var (electric, magnetic) = (Static(permittivity), Static(reluctance));

        // At a cut-off the fields do not vary along the line, so with these weights λ is k₀².
        WarnOfHigherMode(Modes(Form(face => 1 / Medium(face).Permeability(center).Real, curls: true), permittivity, _media.Max(SquaredIndex)).Next(Rough)?.Value);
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

    private double SquaredIndex(Material medium) => (medium.Permittivity(_model.Job.Band.Center) * medium.Permeability(_model.Job.Band.Center)).Magnitude;

    private SectionModes Modes(SparseMatrix stiffness, SparseMatrix mass, double squaredIndex)
    {
        const double Shift = 0.05;
        var extent = Box.Around(_edges.SelectMany(edge => new[] { edge.From, edge.To }).Select(node => _model.Mesh.Volume.Nodes[node])).Size;
        return new(Subspace.Of(Size, _faces.SelectMany(face => face.Unknowns).Distinct()), stiffness, mass, Shift / extent.Dot(extent) / squaredIndex);
    }

    /// <param name="cutoff">k₀² at the cut-off of the mode after the port's own.</param>
    private void WarnOfHigherMode(double? cutoff)
    {
        if (cutoff < Math.Pow(Term.Wavenumber(_model.PortFrequencies.Max()), 2))
        {
            _model.Job.Findings.Warn(_port.Origin, $"{_name} carries a second mode above {Si.Hertz(Math.Sqrt(cutoff.Value) / Term.Wavenumber(1))}, and reflects it as a magnetic wall would. "
                + "The results there hold only if the structure does not excite that mode.");
        }
    }

    /// <summary>The lowest TE mode. Of two with one cut-off, as in a round guide, it is the one along the axis after the port's direction.</summary>
    private Terminal Guide()
    {
        const double Degenerate = 1.02, Aslant = 0.618;
        Require(_media.Count == 1, "is a hollow guide with more than one filling, whose modes the method fem does not find. Start the guide in one material.");
        var (stiffness, mass, medium) = (Form(curls: true), Form(), _media[0]);
        var modes = Modes(stiffness, mass, 1);
        var (first, second) = (modes.Next(Settled), modes.Next(Settled));
        Require(first is not null, "has too few cells across it to carry a mode. Use a smaller cell.");
        WarnOfHigherMode(second?.Value / SquaredIndex(medium));
        var field = first!.Value.Field;
        int normal = _port.Direction.AlignedAxis();
        double Mean(Complex[] mode, int turn) => _faces.Sum(face => face.Points.Sum(point => point.Area * face.Field(point, mode)[(normal + turn) % 3].Real));
        if (second is { Field: var twin } && second.Value.Value < Degenerate * first.Value.Value)
        {
            var (sine, cosine) = Math.SinCos(Math.Atan2(Mean(twin, 1), Mean(field, 1)));
            field = Vectors.Combine([cosine, sine], [field, twin]);
        }

        // The sign is judged along a slant, so that rounding cannot decide it in a guide that is turned by 45 or 90 degrees.
        var load = Vectors.Scaled(Mean(field, 1) + Aslant * Mean(field, 2) < 0 ? -1 : 1, mass.Times(field));
        double cutoff = Vectors.Dot(field, stiffness.Times(field)).Real;
        Complex Propagation(double f) => Complex.Sqrt(cutoff - Math.Pow(Term.Wavenumber(f), 2) * medium.Permittivity(f) * medium.Permeability(f)) is var root && root.Imaginary < 0 ? -root : root;
        if (Propagation(_model.PortFrequencies.Min()) is var lowest && lowest.Real > lowest.Imaginary)
        {
            _model.Job.Findings.Warn(_port.Origin, $"{_name} is below its cut-off at {Si.Hertz(_model.PortFrequencies.Min())}, where it carries no power and its S-parameters are those of a decaying wave.");
        }

        return Measuring(load, f => Term.Reactance(f) * medium.Permeability(f) / Propagation(f), Propagation);
    }
}
