using System.Runtime.InteropServices;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The boundary integral of <see cref="Aperture"/> without its matrix. The two components and the curl of the field are
/// taken at the quadrature points, and each meets the same kernel 2G, which on a lattice is a convolution.
/// </summary>
internal sealed class FftAperture : IExterior
{
    private const int Components = ApertureSurface.Components;

    /// <summary>A weight and its place, in a map and in its transpose.</summary>
    private const double BytesPerWeight = 2 * (sizeof(double) + sizeof(int));

    private readonly FemModel _model;
    private readonly ApertureSurface _opening;
    private readonly ApertureLattice _lattice;
    private Func<Complex[], Complex[]>? _product;
    private double _frequency;

    public FftAperture(FemModel model, ApertureSurface opening)
    {
        (_model, _opening) = (model, opening);
        _lattice = (ApertureLattice?)UniformLattice.Of(model.Mesh.Volume, opening)
            ?? new OverlaidLattice(model, opening);
    }

    public string Name => _lattice.Name;

    public int[] Unknowns => _opening.Unknowns;

    public double Bytes =>
        _model.Job.RealSize * Convolution.Length(_lattice.Size, Components, _lattice.Kinds)
        + (2.0 * sizeof(double) + _lattice.Kinds * sizeof(int)) * _lattice.Size
        + BytesPerWeight * Components * _opening.Faces.Sum(face => (double)face.Points.Length * face.Unknowns.Length)
        + BytesPerWeight * _lattice.WeightsOfAPoint * _lattice.Points.Length
        + _lattice.NearBytes;

    public void Tune(Device device, double frequency)
    {
        var (k, points, size, kinds) = (
            Term.Wavenumber(frequency),
            _lattice.Points.Length,
            (int)_lattice.Size,
            _lattice.Kinds
        );
        var convolution = new Convolution(device, size, Components, kinds, (test, source) =>
            _lattice.Column(k, test, source)
        );
        SparseMap[] Maps(int count, int rows, Func<int, IEnumerable<(int, int, double)>> entries) =>
            [.. Enumerable.Range(0, count).Select(index => new SparseMap(device, rows, entries(index)))];
        var sample = Maps(Components, points, component => Samples(component));
        var test = Maps(Components, Unknowns.Length, component =>
            Samples(component)
                .Select(entry => (entry.Unknown, entry.Point, (component < 2 ? -k * k : 1) * entry.Weight))
        );
        var spread = Maps(kinds, size, kind =>
            _lattice.Shares(kind).Select(share => (share.Node, share.Point, share.Weight))
        );
        var gather = Maps(kinds, points, kind =>
            _lattice.Shares(kind).Select(share => (share.Point, convolution.ColumnOf(share.Node), share.Weight))
        );
        var near = _lattice.Near(k) is { } matrix ? Upload(device, matrix) : null;
        DenseMatrix vector = new(device, 1, Unknowns.Length),
            values = new(device, Components, points),
            potentials = new(device, 1, points);
        _frequency = frequency;
        _product = field =>
        {
            double scale = Vectors.Norm(field) + double.Epsilon;
            vector.Write((_, i) => field[i] / scale);
            for (int row = 0; row < Components * kinds; row++)
            {
                var (component, kind) = Math.DivRem(row, kinds);
                if (kind == 0)
                {
                    sample[component].Apply(vector, values.Row(component));
                }

                spread[kind].Apply(values.Row(component), convolution.Values.Row(row));
            }

            var convolved = convolution.Multiply();
            for (int component = 0; component < Components; component++)
            {
                near?.Multiply(values.Row(component), potentials);
                for (int kind = 0; kind < kinds; kind++)
                {
                    gather[kind]
                        .Apply(convolved.Row(component * kinds + kind), potentials, adds: kind > 0 || near is not null);
                }

                test[component].Apply(potentials, vector, adds: component > 0);
            }

            return Vectors.Scaled(scale, vector.ReadRow());
        };
    }

    public Complex[] Correction(FemSystem system, Complex[] field)
    {
        var correction = Vectors.Scaled(-1, system.Outside(_frequency, field));
        foreach (var (unknown, exact) in Unknowns.Zip(_product!(Array.ConvertAll(Unknowns, unknown => field[unknown]))))
        {
            correction[unknown] += exact;
        }

        return correction;
    }

    private static DeviceSparse Upload(Device device, SparseMatrix matrix)
    {
        var copy = new DeviceSparse(device, matrix.Pattern.Starts);
        copy.Write(0, matrix.Pattern.Columns, MemoryMarshal.Cast<Complex, double>(matrix.Values));
        return copy;
    }

    /// <summary>One component of the functions at the points, times the points' areas.</summary>
    private IEnumerable<(int Point, int Unknown, double Weight)> Samples(int component)
    {
        int index = 0;
        foreach (var face in _opening.Faces)
        {
            int[] places = _opening.Places(face);
            foreach (var point in face.Points)
            {
                for (int i = 0; i < places.Length; i++)
                {
                    yield return (index, places[i], point.Area * _opening.Component(point, i, component));
                }

                index++;
            }
        }
    }
}
