namespace GpuCem.Solvers.Fem;

/// <summary>One polarisation of one diffraction order at an end. Its tangential E is V·along·exp(−jk·r).</summary>
/// <param name="Gamma">It falls as exp(−γd) with the distance from the end.</param>
/// <param name="Load">
/// What the system lacks of its admittance. Its voltage is V times the root of the cell's area.
/// </param>
internal sealed record FloquetWave(
    (int First, int Second) Order,
    Vec3 Along,
    Complex Gamma,
    Complex Admittance,
    WaveLoad Load
)
{
    /// <summary>The watts that it carries away at a voltage.</summary>
    public double Power(Complex voltage) => Admittance.Real * Math.Pow(voltage.Magnitude, 2) / 2;
}

/// <summary>
/// An open end of a cell that repeats along two axes. The absorbing condition gives every wave the admittance of a
/// normal one. Each order that travels, or that is not yet faint there, gets the rest of its own, so the end reflects
/// at no angle.
/// </summary>
internal sealed class FloquetEnd
{
    /// <summary>An order is left out if no more than this share of it reaches the end.</summary>
    private const double Faint = 0.02;

    private const int MostOrders = 200;

    private readonly List<FaceElement> _faces;
    private readonly int[] _unknowns;
    private readonly int[][] _places;
    private readonly int[] _axes;
    private readonly Vec3 _periods;

    /// <summary>The highest numbers along each axis that the faces can tell apart.</summary>
    private readonly int[] _resolved;

    /// <summary>How far the nearest object lies from it.</summary>
    private readonly double _clearance;

    /// <param name="outwards">1 for the high end of its axis, and −1 for the low one.</param>
    public FloquetEnd(FemModel model, int axis, int outwards, List<Side> sides)
    {
        var (mesh, volume) = (model.Mesh, model.Mesh.Volume);
        (Axis, Outwards, Plane, Medium) = (
            axis,
            outwards,
            volume.Face(sides[0]).Center[axis],
            volume.Material(sides[0].Cell)
        );
        (_axes, _periods, _faces) = (
            model.Job.Problem.Domain.PeriodicAxes,
            mesh.Periodic.Cell.Size,
            sides.ConvertAll(side => model.Space.Face(side))
        );
        _unknowns = [.. _faces.SelectMany(face => face.Unknowns).Distinct().Order()];
        _places =
        [
            .. _faces.Select(face =>
                Array.ConvertAll(face.Unknowns, unknown => Array.BinarySearch(_unknowns, unknown))
            ),
        ];

        double Widest(int along) =>
            sides.Max(side => Box.Around(volume.Ring(side).Select(node => volume.Nodes[node])).Size[along]);
        _resolved = Array.ConvertAll(_axes, along =>
            (int)(sides.Min(side => model.Space.OrderOf(side)) * _periods[along] / Widest(along) / 3 + 1e-6)
        );

        var inside = mesh
            .Cells.Where(cell => !IsMedium(volume.Material(cell)))
            .SelectMany(cell => volume.Corners(cell).ToArray());
        var walls = mesh.Faces.Where(face => face.Kind != FaceKind.Open).SelectMany(face => volume.Ring(face.Side));
        var gaps = model
            .Job.Problem.Ports.Select(port => port.Region)
            .Concat(model.Job.Problem.Elements.Select(element => element.Region));
        _clearance = inside
            .Concat(walls)
            .Select(node => volume.Nodes[node])
            .Concat(gaps.SelectMany(gap => gap.Corners()))
            .Select(point => Math.Abs(point[axis] - Plane))
            .DefaultIfEmpty(double.MaxValue)
            .Min();

        double open = sides.Sum(side => volume.Face(side).Area.Length);
        IsUniform =
            Medium.IsIsotropic
            && sides.TrueForAll(side => IsMedium(volume.Material(side.Cell)))
            && Math.Abs(open / Area - 1) < 1e-6
            && _clearance > volume.Tolerance;
    }

    public int Axis { get; }

    public int Outwards { get; }

    /// <summary>Where it lies along its axis.</summary>
    public double Plane { get; }

    public Material Medium { get; }

    /// <summary>Whether one isotropic medium fills it, and nothing else touches it.</summary>
    public bool IsUniform { get; }

    public double Area => _periods[_axes[0]] * _periods[_axes[1]];

    public bool IsMedium(Material other) =>
        ReferenceEquals(other, Medium) || other.IsVacuum && Medium.IsVacuum || other == Medium;

    /// <summary>Whether more orders travel than can be kept, as far as that is known before they are listed.</summary>
    public bool HasTooManyOrders(double frequency)
    {
        double wavenumber = WaveMedium.Of(Medium, frequency).Gamma.Imaginary;
        return _axes.Aggregate(Math.PI / 4, (count, along) => count * (1 + wavenumber * _periods[along] / Math.PI))
            > MostOrders;
    }

    public IEnumerable<(int First, int Second)> Travelling(double frequency, Vec3 wavevector) =>
        Candidates(frequency, wavevector).Where(order => Travels(order, frequency, wavevector));

    /// <summary>
    /// The share that reaches the end of the strongest order that is left out, if the cell can have any.
    /// </summary>
    public double StrongestLeftOut(double frequency, Vec3 wavevector) =>
        Candidates(frequency, wavevector)
            .Except(Kept(frequency, wavevector))
            .Where(order => (order.First == 0 || _resolved[0] > 0) && (order.Second == 0 || _resolved[1] > 0))
            .Select(order => Share(order, frequency, wavevector))
            .DefaultIfEmpty()
            .Max();

    /// <summary>TM and then TE of each order, with those of order zero first.</summary>
    public List<FloquetWave> Waves(double frequency, Vec3 wavevector)
    {
        var (medium, waves) = (WaveMedium.Of(Medium, frequency), new List<FloquetWave>());
        var normal = 1 / (Physics.Eta0 * medium.Impedance);
        var absorbing = Complex.Sqrt(Medium.Permittivity(frequency) / Medium.Permeability(frequency)) / Physics.Eta0;
        foreach (var order in Kept(frequency, wavevector))
        {
            var (across, gamma) = (Across(order, wavevector), Gamma(order, frequency, wavevector));
            var inPlane = across.Length > 0 ? across.Normalized() : Vec3.Unit(_axes[0]);
            foreach (
                var (along, admittance) in new[]
                {
                    (inPlane, normal * medium.Gamma / gamma),
                    (Vec3.Unit(Axis).Cross(inPlane), normal * gamma / medium.Gamma),
                }
            )
            {
                waves.Add(
                    new(
                        order,
                        along,
                        gamma,
                        admittance,
                        new(_unknowns, Shares(along, across), Term.Reactance(frequency) * (admittance - absorbing))
                    )
                );
            }
        }

        return waves;
    }

    private Vec3 Across((int First, int Second) order, Vec3 wavevector) =>
        wavevector
        + 2
            * Math.PI
            * (
                order.First / _periods[_axes[0]] * Vec3.Unit(_axes[0])
                + order.Second / _periods[_axes[1]] * Vec3.Unit(_axes[1])
            );

    private Complex Gamma((int, int) order, double frequency, Vec3 wavevector)
    {
        // An order that just grazes the cell would have no admittance, or an infinite one.
        const double Grazing = 1e-5;
        var own = WaveMedium.Of(Medium, frequency).Gamma;
        var squared = Math.Pow(Across(order, wavevector).Length, 2) + own * own;
        var gamma = Complex.Sqrt(new(squared.Real, Math.Abs(squared.Imaginary)));
        return gamma.Magnitude < Grazing * own.Magnitude ? Grazing * own : gamma;
    }

    private bool Travels((int, int) order, double frequency, Vec3 wavevector) =>
        order == (0, 0) || Across(order, wavevector).Length < WaveMedium.Of(Medium, frequency).Gamma.Imaginary;

    private double Share((int, int) order, double frequency, Vec3 wavevector) =>
        Math.Exp(-Gamma(order, frequency, wavevector).Real * _clearance);

    /// <summary>All that travel or that the faces resolve, and one more each way.</summary>
    private IEnumerable<(int First, int Second)> Candidates(double frequency, Vec3 wavevector)
    {
        double reach = WaveMedium.Of(Medium, frequency).Gamma.Imaginary + wavevector.Length;
        IEnumerable<int> Numbers(int i) =>
            1 + Math.Max(Math.Min(_resolved[i], MostOrders), (int)(reach * _periods[_axes[i]] / (2 * Math.PI)))
                is var most
                ? Enumerable.Range(-most, 2 * most + 1)
                : [];
        return from first in Numbers(0) from second in Numbers(1) select (first, second);
    }

    private List<(int First, int Second)> Kept(double frequency, Vec3 wavevector) =>
        [
            .. Candidates(frequency, wavevector)
                .Where(order =>
                    Travels(order, frequency, wavevector)
                    || Math.Abs(order.First) <= _resolved[0]
                        && Math.Abs(order.Second) <= _resolved[1]
                        && Share(order, frequency, wavevector) > Faint
                )
                .OrderBy(order => order == (0, 0) ? -1 : Across(order, wavevector).Length)
                .Where((order, rank) => rank < MostOrders || Travels(order, frequency, wavevector)),
        ];

    /// <summary>∫ v·along·exp(+jk·r) over the root of the area, for each function v.</summary>
    private Complex[] Shares(Vec3 along, Vec3 across)
    {
        var shares = new Complex[_unknowns.Length];
        foreach (var (face, places) in _faces.Zip(_places))
        {
            foreach (var point in face.Points)
            {
                var weight = Complex.FromPolarCoordinates(point.Area / Math.Sqrt(Area), across.Dot(point.At));
                for (int i = 0; i < places.Length; i++)
                {
                    shares[places[i]] += along.Dot(point.Values[i]) * weight;
                }
            }
        }

        return shares;
    }
}
