using GpuCem.Kernels.Rings;

namespace GpuCem.Solvers.Bor;

/// <summary>A panel as one of the regions beside it sees it.</summary>
internal readonly record struct PanelSide(int Panel, int Region);

/// <summary>A Legendre polynomial on a side, as a part of a component of a function.</summary>
internal readonly record struct LegendreTerm(int Side, int Component, int Degree, double Weight);

/// <summary>
/// A current (u·∂r/∂ξ + j·v·ρ·φ̂)·exp(jmφ) for each dξ·dφ. Its divergence for each is ∂u/∂ξ − m·v.
/// </summary>
/// <param name="Terms">Those of u and v.</param>
/// <param name="Slopes">Those of ∂u/∂ξ.</param>
internal sealed record BorFunction(bool IsMagnetic, LegendreTerm[] Terms, LegendreTerm[] Slopes)
{
    public const int Along = 0,
        Round = 1,
        Charge = RingAssembleKernel.Charge;

    public IEnumerable<LegendreTerm> WithCharges(int mode) =>
        Terms
            .Concat(Slopes)
            .Concat(
                from term in Terms
                where term.Component == Round
                select term with
                {
                    Component = Charge,
                    Weight = -mode * term.Weight,
                }
            );
}

/// <summary>
/// The functions of every mode. Along the profile u is continuous and of the order's degree, and v is of one less.
/// On an interface the two regions have opposite currents, electric and magnetic. On metal each has its own.
/// </summary>
internal sealed class BorBasis
{
    private readonly Panel[] _panels;
    private readonly int _order;
    private readonly Dictionary<PanelSide, int> _numbers;

    public BorBasis(Panel[] panels, int regions, int order)
    {
        (_panels, _order) = (panels, order);
        Sides = [.. panels.SelectMany((panel, i) => panel.Border.Regions.Select(region => new PanelSide(i, region)))];
        _numbers = Sides.Index().ToDictionary(side => side.Item, side => side.Index);
        PanelsOf =
        [
            .. Enumerable
                .Range(0, regions)
                .Select(region => Sides.Where(side => side.Region == region).Select(side => side.Panel).ToArray()),
        ];
        var arms = panels
            .SelectMany(
                (panel, i) => new[] { (Node: panel.Start, Arm: new Arm(i, -1)), (Node: panel.End, Arm: new Arm(i, 1)) }
            )
            .Where(end => end.Node >= 0)
            .GroupBy(end => end.Node, end => end.Arm);
        Functions = [.. arms.SelectMany(AtNode), .. Enumerable.Range(0, panels.Length).SelectMany(Within)];
    }

    public PanelSide[] Sides { get; }

    /// <summary>The panels round each region, in their order.</summary>
    public int[][] PanelsOf { get; }

    public BorFunction[] Functions { get; }

    /// <summary>The length of a table over [side, electric or magnetic, component, degree].</summary>
    public int TableLength => Sides.Length * 6 * (_order + 1);

    /// <summary>The Legendre polynomials up to the order.</summary>
    public double[] Polynomials(double xi)
    {
        var values = new double[_order + 1];
        (values[0], values[1]) = (1, xi);
        for (int n = 1; n < _order; n++)
        {
            values[n + 1] = ((2 * n + 1) * xi * values[n] - n * values[n - 1]) / (n + 1);
        }

        return values;
    }

    /// <summary>Where the degrees of a component start in a table.</summary>
    public int Place(int side, bool isMagnetic, int component) =>
        (6 * side + (isMagnetic ? 3 : 0) + component) * (_order + 1);

    /// <summary>A right-hand side, from a table of the moments of E and η₀H.</summary>
    public Complex[] Tested(Complex[] moments) => Array.ConvertAll(Functions, function =>
        {
            Complex sum = 0;
            foreach (var term in function.Terms)
            {
                sum += term.Weight * moments[Place(term.Side, function.IsMagnetic, term.Component) + term.Degree];
            }

            return sum;
        });

    /// <summary>The table of a solution's currents and their divergences.</summary>
    public Complex[] Expanded(ReadOnlySpan<Complex> solution, int mode)
    {
        var table = new Complex[TableLength];
        foreach (var (unknown, function) in Functions.Index())
        {
            foreach (var term in function.WithCharges(mode))
            {
                table[Place(term.Side, function.IsMagnetic, term.Component) + term.Degree] +=
                    term.Weight * solution[unknown];
            }
        }

        return table;
    }

    /// <summary>Turns a vector of the mode m into that of −m, as a mirror through the axis does.</summary>
    public Complex[] Mirrored(Complex[] vector) =>
        [
            .. Functions.Select(
                (function, i) =>
                    function.Terms[0].Component == BorFunction.Round == function.IsMagnetic ? vector[i] : -vector[i]
            ),
        ];

    private IEnumerable<BorFunction> Within(int panel)
    {
        var border = _panels[panel].Border;
        int Side(int region) => _numbers[new(panel, region)];
        IEnumerable<(int Side, int Sign)[]> carriers = border.IsMetal
            ? border.Regions.Select(region => new[] { (Side(region), 1) })
            :
            [
                [(Side(border.Left), 1), (Side(border.Right), -1)],
            ];
        foreach (
            var (sides, isMagnetic) in carriers.SelectMany(sides =>
                Kinds(!border.IsMetal).Select(kind => (sides, kind))
            )
        )
        {
            LegendreTerm[] On(int component, int degree, double weight) =>
                Array.ConvertAll(sides, each => new LegendreTerm(each.Side, component, degree, each.Sign * weight));
            for (int n = 2; n <= _order; n++)
            {
                double weight = 1.0 / (2 * n - 1);
                LegendreTerm[] bubble = [.. On(BorFunction.Along, n, weight), .. On(BorFunction.Along, n - 2, -weight)];
                yield return new(isMagnetic, bubble, On(BorFunction.Charge, n - 1, 1));
            }

            for (int n = 0; n < _order; n++)
            {
                yield return new(isMagnetic, On(BorFunction.Round, n, 1), []);
            }
        }
    }

    private static bool[] Kinds(bool hasMagnetic) => hasMagnetic ? [false, true] : [false];

    /// <summary>
    /// The panels at a node part it into wedges, through each of which a current passes from one panel to the next.
    /// Wedges that an interface parts share theirs. The two faces of a sheet in one medium carry only their sum, so
    /// functions that depend on the others are left out.
    /// </summary>
    private IEnumerable<BorFunction> AtNode(IEnumerable<Arm> meeting)
    {
        double near = meeting.Min(arm => _panels[arm.Panel].Length);
        Arm[] arms = [.. meeting.OrderBy(arm => Bearing(arm, near))];
        var wedges = new DisjointSets(arms.Length);
        foreach (var (i, _) in arms.Index().Where(arm => !_panels[arm.Item.Panel].Border.IsMetal))
        {
            wedges.Join(i, (i + arms.Length - 1) % arms.Length);
        }

        var flows =
            from i in Enumerable.Range(0, arms.Length)
            let border = _panels[arms[i].Panel].Border
            let region = arms[i].End < 0 ? border.Left : border.Right
            where region != Drawing.InMetal
            from flow in new[] { (Arm: arms[i], Inwards: 1), (Arm: arms[(i + 1) % arms.Length], Inwards: -1) }
            where _numbers.ContainsKey(new(flow.Arm.Panel, region))
            group (
                Side: _numbers[new(flow.Arm.Panel, region)],
                flow.Arm.End,
                Sign: flow.Inwards * flow.Arm.End
            ) by wedges.Find(i);
        var sums = flows.Select(group =>
            group.AggregateBy(flow => (flow.Side, flow.End), 0.0, (sum, flow) => sum + flow.Sign).ToDictionary()
        );
        return from sum in Independent(sums)
            from isMagnetic in Kinds(arms.All(arm => !_panels[arm.Panel].Border.IsMetal))
            select Hat(isMagnetic, sum.Where(each => each.Value != 0).ToList());
    }

    /// <summary>
    /// The direction of a panel's chord of some length from a node, which also orders tangent panels.
    /// </summary>
    private double Bearing(Arm arm, double length)
    {
        var panel = _panels[arm.Panel];
        return (panel.At(arm.End * (1 - length / panel.Length)) - panel.At(arm.End)).Phase;
    }

    private static BorFunction Hat(bool isMagnetic, List<KeyValuePair<(int Side, int End), double>> halves)
    {
        IEnumerable<LegendreTerm> On(int component, int degree, bool isOdd) =>
            halves.Select(half => new LegendreTerm(
                half.Key.Side,
                component,
                degree,
                half.Value * (isOdd ? half.Key.End : 1) / 2
            ));
        return new(
            isMagnetic,
            [.. On(BorFunction.Along, 0, isOdd: false), .. On(BorFunction.Along, 1, isOdd: true)],
            [.. On(BorFunction.Charge, 0, isOdd: true)]
        );
    }

    /// <summary>The sparse vectors that no earlier ones add up to, by Gauss's elimination.</summary>
    private static IEnumerable<Dictionary<TKey, double>> Independent<TKey>(
        IEnumerable<Dictionary<TKey, double>> vectors
    )
        where TKey : notnull
    {
        List<(TKey Pivot, Dictionary<TKey, double> Left)> reduced = [];
        foreach (var vector in vectors)
        {
            var rest = new Dictionary<TKey, double>(vector);
            foreach (var (pivot, earlier) in reduced)
            {
                double factor = rest.GetValueOrDefault(pivot) / earlier[pivot];
                earlier
                    .ToList()
                    .ForEach(each => rest[each.Key] = rest.GetValueOrDefault(each.Key) - factor * each.Value);
            }

            if (rest.MaxBy(each => Math.Abs(each.Value)) is var largest && Math.Abs(largest.Value) > 1e-9)
            {
                reduced.Add((largest.Key, rest));
                yield return vector;
            }
        }
    }

    /// <summary>A panel at a node, and its ξ there.</summary>
    private readonly record struct Arm(int Panel, int End);
}
