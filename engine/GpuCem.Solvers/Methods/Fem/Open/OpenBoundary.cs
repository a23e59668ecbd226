namespace GpuCem.Solvers.Fem;

/// <summary>
/// An exact open boundary that is not stored as a matrix. The system holds a local condition in its place, and
/// <see cref="OuterIteration"/> makes up the difference.
/// </summary>
internal interface IExterior
{
    /// <summary>What the summary calls it.</summary>
    string Name { get; }

    /// <summary>Those on the open faces, in rising order.</summary>
    int[] Unknowns { get; }

    double Bytes { get; }

    /// <summary>Builds its operator at a frequency, in the device's present scope.</summary>
    void Tune(Device device, double frequency);

    /// <summary>The exact boundary term of a field less the local one, at the frequency it is tuned to.</summary>
    Complex[] Correction(FemSystem system, Complex[] field);
}

/// <summary>Chooses how a model's open faces are closed.</summary>
internal sealed class OpenBoundary
{
    /// <summary>Beyond this a dense aperture is slower than the FFT, unless a fast sweep can use its terms.</summary>
    private const double MostDenseBytes = 5e8;

    private readonly FemModel _model;
    private readonly Lazy<IOpenSurface> _surface;
    private readonly ConformalCondition? _conformal;

    public OpenBoundary(FemModel model)
    {
        _model = model;
        _surface = new(() =>
            (IOpenSurface?)Opening
            ?? Exterior as IOpenSurface
            ?? (IOpenSurface?)model.Lattice?.Ends
            ?? new HuygensSurface(model)
        );
        if (model.Settings.BoundaryIntegral && ClosedSurface.Suits(model.Mesh))
        {
            Exterior = new ClosedSurface(model);
        }
        else if (model.Settings.BoundaryIntegral)
        {
            Opening = new(model);
            var dense = new Aperture(model, Opening);
            (Aperture, Exterior) = PrefersFft(dense)
                ? (null, new FftAperture(model, Opening))
                : (dense, (IExterior?)null);
        }
        else if (model.Settings.OpenBoundary == FemOpenBoundary.Robin)
        {
            Exterior = new RobinBoundary(model, (HuygensSurface)Surface);
        }
        else if (model.Settings.OpenBoundary == FemOpenBoundary.SecondOrder)
        {
            _conformal = new(model);
        }
    }

    /// <summary>The opening in a ground plane, if there is one.</summary>
    public ApertureSurface? Opening { get; }

    /// <summary>Its matrix, if that is stored.</summary>
    public Aperture? Aperture { get; }

    public IExterior? Exterior { get; }

    public IOpenSurface Surface => _surface.Value;

    /// <summary>The sets of unknowns that a local condition couples beyond their cells.</summary>
    public IReadOnlyList<int[]> Patches => _conformal?.Cliques ?? [];

    public double Bytes =>
        Aperture?.Bytes
        ?? (Exterior is null ? 0 : Exterior.Bytes + OuterIteration.Bytes(_model.Job, Exterior.Unknowns.Length));

    /// <summary>What the summary says of it.</summary>
    public Dictionary<string, object> Details =>
        Exterior is not null
            ? new() { ["open_boundary"] = Exterior.Name, ["boundary_unknowns"] = Exterior.Unknowns.Length }
        : _conformal is not null ? new() { ["open_boundary"] = "second_order" }
        : [];

    /// <summary>Its share of the system, besides the first-order condition.</summary>
    public IEnumerable<Term> Terms() =>
        Aperture?.Terms() ?? _conformal?.Terms() ?? (_model.Settings.BoundaryIntegral ? [StandIn()] : []);

    private bool PrefersFft(Aperture dense) =>
        _model.Settings.ApertureProduct switch
        {
            FemApertureProduct.Auto => _model.Job.Rules.IteratesOnApertures
                && !_model.FindsModes
                && _model.Settings.Sweep != FemSweep.Fast
                && dense.Bytes > (_model.CouldSweepFast ? _model.Job.OnHost.Device.MemoryBytes / 4.0 : MostDenseBytes),
            var product => product == FemApertureProduct.Fft,
        };

    /// <summary>
    /// The first-order condition, which stands for a boundary integral in the preconditioner. It is weakened on narrow
    /// faces, whose charges it would short.
    /// </summary>
    private SparseTerm StandIn()
    {
        var (mesh, space) = (_model.Mesh, _model.Space);
        var faces = mesh.OpenSides.ConvertAll(space.Face);
        double wavenumber = Term.Wavenumber(_model.Job.Band.Center);
        Vec3 Share(FaceElement face)
        {
            double edge = HuygensSurface
                .Edges(mesh.Volume.Ring(face.Side))
                .Min(ends => (mesh.Volume.Nodes[ends.From] - mesh.Volume.Nodes[ends.To]).Length);
            return Math.Min(1, wavenumber * edge / space.OrderOf(face.Side)) * new Vec3(1, 1, 1);
        }

        var pattern = SparsePattern.Of(space.Count, faces.ConvertAll(face => face.Unknowns));
        return new(pattern, Term.OnFaces(pattern, faces, Share), f => new(0, Term.Wavenumber(f)), IsOutside: true);
    }
}
