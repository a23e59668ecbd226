using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// The polynomial through the nodes of a face. A mesher puts the inner nodes on the surface exactly, but spaces them
/// only roughly, and taking them as evenly spaced makes a polynomial of high order ripple. So each gets the coordinates
/// of its foot on a stiff surface that has the face's own sides.
/// </summary>
internal sealed class FaceFit
{
    /// <summary>
    /// The weights of a node on a side, and of a coefficient of degree 0, against that of an inner node.
    /// </summary>
    private const double SideWeight = 1e6,
        Stiffness = 1e-3;

    /// <summary>Each degree more makes a coefficient this much dearer.</summary>
    private const double StiffnessOfDegree = 5;

    /// <summary>
    /// A node that would move by more than this share of the spacing keeps its place, as all then do.
    /// </summary>
    private const double MostShift = 0.45;

    private const int NewtonSteps = 4;

    private readonly int _order;
    private readonly double _middle;
    private readonly (int I, int J)[] _lattice;
    private readonly (double S, double T)[] _even;
    private readonly bool[] _isInner;
    private readonly QR<double> _stiff;

    /// <param name="lattice">The place of each node, which also lists the powers of the polynomial.</param>
    public FaceFit(bool isTriangle, int order, (int I, int J)[] lattice)
    {
        (_order, _middle, _lattice) = (order, isTriangle ? 1.0 / 3 : 0.5, lattice);
        _even = Array.ConvertAll(lattice, node => ((double)node.I / order, (double)node.J / order));
        _isInner = Array.ConvertAll(lattice, node =>
            Math.Min(node.I, node.J) > 0 && (isTriangle ? node.I + node.J : Math.Max(node.I, node.J)) < order
        );
        double[] prices = Array.ConvertAll(lattice, power =>
            Stiffness * Math.Pow(StiffnessOfDegree, power.I + power.J)
        );
        _stiff = Weighted(Powers(_even)).Stack(CreateMatrix.DenseOfDiagonalArray(prices)).QR();
    }

    public Func<double, double, Vec3> Through(Vec3[] nodes)
    {
        var offsets = CreateMatrix.Dense(nodes.Length, 3, (node, axis) => (nodes[node] - nodes[0])[axis]);
        var places = _even;
        if (_order > 2)
        {
            var stiff = Polynomial(_stiff.Solve(Weighted(offsets).Stack(0 * offsets)), nodes[0]);
            (double S, double T)[] feet =
            [
                .. _even.Select((place, i) => _isInner[i] ? Foot(stiff, place, nodes[i]) : place),
            ];
            bool areClose = feet.Zip(_even)
                .All(each =>
                    double.Hypot(each.First.S - each.Second.S, each.First.T - each.Second.T) * _order < MostShift
                );
            places = areClose ? feet : _even;
        }

        return Polynomial(Powers(places).Solve(offsets), nodes[0]);
    }

    private static (double S, double T) Foot(Func<double, double, Vec3> surface, (double S, double T) start, Vec3 point)
    {
        const double Step = 1e-4;
        var (s, t) = start;
        for (int step = 0; step < NewtonSteps; step++)
        {
            var alongS = (surface(s + Step, t) - surface(s - Step, t)) / (2 * Step);
            var alongT = (surface(s, t + Step) - surface(s, t - Step)) / (2 * Step);
            var (ds, dt) = new CellPoint(default, alongS, alongT).Components(point - surface(s, t));
            (s, t) = (s + ds, t + dt);
        }

        return (s, t);
    }

    private Matrix<double> Weighted(Matrix<double> rows) =>
        rows.MapIndexed((node, _, value) => _isInner[node] ? value : SideWeight * value);

    private Matrix<double> Powers((double S, double T)[] places) =>
        CreateMatrix.DenseOfRowArrays(places.Select(place => Powers(place.S, place.T)));

    private double[] Powers(double s, double t)
    {
        var (ofS, ofT) = (new double[_order + 1], new double[_order + 1]);
        (ofS[0], ofT[0]) = (1, 1);
        for (int power = 1; power <= _order; power++)
        {
            (ofS[power], ofT[power]) = (2 * (s - _middle) * ofS[power - 1], 2 * (t - _middle) * ofT[power - 1]);
        }

        return Array.ConvertAll(_lattice, power => ofS[power.I] * ofT[power.J]);
    }

    private Func<double, double, Vec3> Polynomial(Matrix<double> coefficients, Vec3 origin)
    {
        Vec3[] terms = [.. coefficients.EnumerateRows().Select(row => new Vec3(row[0], row[1], row[2]))];
        return (s, t) => origin + Powers(s, t).Zip(terms, (power, term) => power * term).Aggregate((a, b) => a + b);
    }
}
