using System.Collections.Concurrent;

namespace GpuCem.Solvers.Bor;

/// <summary>The total field at any point, from the currents round its region.</summary>
internal sealed class BorNearField(BorField field)
{
    /// <summary>A panel is halved until it is this many of its lengths from the point.</summary>
    private const double Apart = 1.3;

    private const int MostHalvings = 30;

    /// <summary>Rings with this clearance share even pieces, whatever the point.</summary>
    private const double Clear = 0.6;

    private readonly BorModel _model = field.Model;
    private readonly ConcurrentDictionary<RingPoint, SurfaceElement[]>[] _rings =
    [
        .. field.Model.Regions.Select(_ => new ConcurrentDictionary<RingPoint, SurfaceElement[]>()),
    ];

    /// <summary>E and η₀H. In metal there are none.</summary>
    public FieldPair At(Vec3 point, int region)
    {
        var sum = default(FieldPair);
        foreach (var (side, _) in _model.Basis.Sides.Index().Where(side => side.Item.Region == region))
        {
            sum += OfPart(point, side, -1, 1, 0);
        }

        return field.Sources.Where(source => source.Region == region).Aggregate(sum, (all, one) => all + one.At(point));
    }

    private FieldPair OfPart(Vec3 point, int side, double low, double high, int halvings)
    {
        var (index, region) = _model.Basis.Sides[side];
        var (panel, place, middle) = (_model.Panels[index], _model.Axis.Place(point), (low + high) / 2);
        if ((panel.At(middle) - place).Magnitude < Apart * panel.Length * (high - low) / 2 && halvings < MostHalvings)
        {
            return OfPart(point, side, low, middle, halvings + 1) + OfPart(point, side, middle, high, halvings + 1);
        }

        var (sum, medium) = (default(FieldPair), field.Tuning.Media[region]);
        foreach (var ring in halvings == 0 ? _model.Points[index] : _model.PointsOf(panel, low, high))
        {
            double clearance = RoundRule.Clearance(place.Real, ring.At.Real, (place - ring.At).Magnitude);
            double rate = field.Rate(region, ring.At.Real);
            var pieces =
                halvings == 0 && clearance >= Clear
                    ? _rings[region]
                        .GetOrAdd(ring, _ => field.Ring(side, ring, 2 * (int)RoundRule.EvenCount(rate, Clear)))
                    : Crowded(
                        side,
                        ring,
                        _model.Axis.Azimuth(point - _model.Axis.Origin),
                        RoundRule.Of(rate, clearance)
                    );
            foreach (ref readonly var piece in pieces.AsSpan())
            {
                sum += piece.Field(point, medium);
            }
        }

        return sum;
    }

    /// <summary>A ring in pieces that crowd round an azimuth.</summary>
    private SurfaceElement[] Crowded(int side, RingPoint ring, double azimuth, (double Angle, double Weight)[] rule)
    {
        var harmonics = field.Harmonics(side, ring);
        return
        [
            .. rule.Select(node => field.Element(ring, harmonics, azimuth + node.Angle, node.Weight)),
            .. rule.Select(node => field.Element(ring, harmonics, azimuth - node.Angle, node.Weight)),
        ];
    }
}
