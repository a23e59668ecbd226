using System.Globalization;
using System.Runtime.InteropServices;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The fields of the finite elements. The far field, the outflow and the losses come from the system's own terms.
/// </summary>
internal sealed class ElementSampling(FemModel model) : FieldSampling(model.Job, FemMethod.Offers)
{
    /// <summary>
    /// The largest share by which the radiated power may differ from what the open boundary takes, without a warning.
    /// </summary>
    private const double Imbalance = 0.05;

    private readonly FemMesh _mesh = model.Mesh;
    private readonly Dictionary<string, Phasors<Complex[]>> _observed = [];

    /// <summary>A field monitor's points are a typical edge over the order apart, and half of one at most.</summary>
    public override Quadrature Quadrature { get; } =
        new MeshQuadrature(
            model.Job,
            model.Mesh.Meshed,
            model.Mesh.Cells.Where(cell => !model.Mesh.IsAbsorber(cell)),
            point => model.Space.CellAt(point),
            _ => model.Mesh.TypicalEdge / Math.Max(2, model.Settings.Order)
        )
        {
            Pieces = Math.Max(1, model.Space.Order - 1),
        };

    public override IReadOnlyList<PortLine> Ports =>
        [
            .. Job.Problem.Ports.Zip(model.Terminals, (port, terminal) =>
                new PortLine(port, terminal.Impedance) { Propagation = terminal.Propagation, Pair = terminal.Pair }
            ),
        ];

    public override bool HasWalls => model.Open.Opening is not null;

    protected override bool HasLoss => true;

    public override WaveMedium Ambient(double frequency) => WaveMedium.Of(model.Surface.Background, frequency);

    public override void CheckPoint(Observer monitor, Vec3 at) =>
        model.RequireSample(at, monitor.Where("at"), $"The probe '{monitor.Name}'");

    public override Phasors<Func<int, FieldPair>> Points(
        Observer monitor,
        IReadOnlyList<Vec3> points,
        double[] frequencies
    )
    {
        var pages = Pages(6 * points.Count, frequencies, (excitation, excited) =>
        {
            var dipoles = excitation.Port is null ? model.Dipoles : [];
            var page = new Complex[6 * points.Count];
            Parallel.For(0, points.Count, Job.Parallelism, i =>
            {
                var incident = monitor.LeavesOutWave && excited.Wave is { } wave ? wave(points[i]) : default;
                MemoryMarshal.Cast<Complex, FieldPair>(page.AsSpan())[i] =
                    Fields(points[i], excited, dipoles) - incident;
            });
            return page;
        });
        return (solution, f) =>
        {
            var page = pages(solution, f);
            return point => MemoryMarshal.Cast<Complex, FieldPair>(page.AsSpan())[point];
        };
    }

    public override Phasors<Radiator> Radiator(Observer monitor, double[] frequencies)
    {
        model.Surface.CheckFarField(monitor.Origin);
        var observed = Observed(monitor, frequencies);
        return (solution, f) => model.Radiator(observed(solution, f), frequencies[f]);
    }

    /// <summary>
    /// The far field is blind to what the boundary sends back, and the flow through it is not. So they differ by its
    /// error.
    /// </summary>
    public override Phasors<Radiation> FarField(
        Observer monitor,
        IReadOnlyList<double> theta,
        IReadOnlyList<double> phi,
        double[] frequencies
    )
    {
        var (radiation, observed) = (base.FarField(monitor, theta, phi, frequencies), Observed(monitor, frequencies));
        var shares = new double[frequencies.Length];
        double Checked(ISolution solution, int f, double power, int copies)
        {
            shares[f] = Math.Abs(copies * model.Surface.Outflow(observed(solution, f)) / power - 1 ?? 0);
            var (worst, share) = shares.Index().MaxBy(each => each.Item);
            Job.Findings.WarnIf(
                f == frequencies.Length - 1 && share > Imbalance && solution.Excitation.Waves.Count == 0,
                monitor.Origin,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"Monitor '{monitor.Name}': the power into the open boundary and that of the far field "
                        + $"differ by {100 * share:F0}% "
                )
                    + $"at {Si.Hertz(frequencies[worst])}, so the gain, the efficiency and the feed's resistance "
                    + "are uncertain by as much. "
                    + "Leave more room round the antenna, or use pml with a lower reflection under [fem]."
            );
            return power;
        }

        return (solution, f) =>
        {
            var far = radiation(solution, f);
            return far with { Power = () => Checked(solution, f, far.Power(), far.Source.Copies) };
        };
    }

    /// <summary>A boundary integral has no absorber, and gives its far field's power.</summary>
    public override Phasors<double> Outflow(Observer monitor, double[] frequencies)
    {
        if (model.Settings.BoundaryIntegral)
        {
            return base.Outflow(monitor, frequencies);
        }

        var observed = model.Surface.Size > 0 ? Observed(monitor, frequencies) : null;
        return (solution, f) => observed is null ? 0 : model.Surface.Outflow(observed(solution, f))!.Value;
    }

    public override Phasors<CellWaves> CellWaves(Observer monitor, double[] frequencies)
    {
        var ends = model.Lattice!.Ends!;
        var orders = ends.Orders(frequencies);
        var pages = Pages(FloquetEnds.PageLength(orders.Count), frequencies, (_, excited) =>
            ends.Page(excited, orders)
        );
        return (solution, f) => ends.Read(pages(solution, f), orders);
    }

    public override Phasors<double> Absorbed(Observer monitor, double[] frequencies)
    {
        var pages = Pages(1, frequencies, (_, excited) => [excited.System.Loss(excited.Frequency, excited.Unknowns)]);
        return (solution, f) => pages(solution, f)[0].Real;
    }

    protected override Phasors<double>? DipolePower(Observer monitor, double[] frequencies) =>
        HasDipoleInLoss(monitor, _mesh.Volume.Tolerance)
            ? null
            : (solution, f) => ((FemSolution)solution).DipolePowers[frequencies[f]]!.Value;

    private Phasors<Complex[]> Observed(Observer monitor, double[] frequencies) =>
        _observed.GetValueOrDefault(monitor.Name)
        ?? (
            _observed[monitor.Name] = Pages(model.Surface.Size, frequencies, (_, excited) =>
                model.Surface.Observe(excited.System, excited.Frequency, excited.Unknowns, excited.Wave)
            )
        );

    private Phasors<Complex[]> Pages(int length, double[] frequencies, Func<Excitation, Excited, Complex[]> sample)
    {
        double bytes = 16.0 * length * frequencies.Length * RunCost.Excitations(Job.Problem);
        var pages = Record(bytes, (FemSolution solution) =>
            solution.Add(frequencies, excited => sample(solution.Excitation, excited), solution.Keeper(length))
        );
        return (solution, f) => pages(solution)(f);
    }

    /// <summary>E and η₀H = j∇×E/(kμ), with what the elements lack of the driven dipoles' own fields.</summary>
    private FieldPair Fields(Vec3 point, Excited excited, List<PointSource> dipoles)
    {
        if (model.Space.Sample(point) is not { } sample || _mesh.IsAbsorber(sample.Cell))
        {
            return default;
        }

        var (field, curl) = (default(ComplexVec3), default(ComplexVec3));
        foreach (var function in sample.Functions)
        {
            field += excited.Unknowns[function.Unknown] * (ComplexVec3)function.Value;
            curl += excited.Unknowns[function.Unknown] * (ComplexVec3)function.Curl;
        }

        var material = _mesh.Volume.Material(sample.Cell);
        double k = Term.Wavenumber(excited.Frequency);
        var stored = new FieldPair(
            field,
            ComplexVec3.Of(axis =>
                Complex.ImaginaryOne * curl[axis] / (k * material.Permeability(excited.Frequency, axis))
            )
        );
        return dipoles.Aggregate(stored, (sum, dipole) => sum + dipole.Remainder(point, excited.Frequency));
    }
}
