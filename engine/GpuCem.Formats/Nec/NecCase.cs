using static GpuCem.Formats.NecTables;

namespace GpuCem.Formats;

/// <summary>One run of a deck as the tables of a case, each of which points to its card.</summary>
internal sealed class NecCase(NecGeometry geometry, NecCard end, NecRun run)
{
    private const double PatternStep = 5;

    private readonly Dictionary<NecSegment, string> _metals = [];
    private readonly MapNode _materials = new(end.Origin);

    public MapNode Root(Origin deck)
    {
        CheckGroundFlag();
        double[] frequencies = [.. run.Frequencies];
        double[] middle = [frequencies[frequencies.Length / 2]];
        bool isLit = run.Sources.Any(card => card.Integer(0) == 1);
        bool isPort = run.Sources.Count == 1 && !isLit;
        run.Reference?.Require(isPort || run.Reference[0] == 50, "a reference other than 50 Ω needs a deck with a single source. Remove the card");
        var sources = run.Sources.ConvertAll(card => Source(card, isPort));
        List<MapNode> elements = [.. run.Loads.SelectMany(Load)];
        var patterns = Named("pattern", run.Requests.Where(request => request.Card.Name is "RP" or "XQ" && !IsGroundWave(request.Card)).Select(request => Pattern(request.Card, request.Frequencies)));
        if (patterns.Count == 0)
        {
            patterns = Named("pattern", [FarField(deck, Steps(0, PatternStep, run.Ground is null ? 37 : 19), Steps(0, PatternStep, 73), middle)]);
        }

        // A grid holds both E and H, so an NE and an NH card for the same points make one.
        var grids = run.Requests.Where(request => request.Card.Name is "NE" or "NH").Select(request => NearField(request.Card, request.Frequencies)).OfType<MapNode>().DistinctBy(Inline);
        var groundWaves = run.Requests.Where(request => IsGroundWave(request.Card)).Select(request => GroundWave(request.Card, request.Frequencies));
        var tuning = run.Tuning ?? deck;
        return Table(
            deck,
            ("format", 1),
            ("band", new ListNode(tuning, [new ScalarNode(tuning, frequencies[0]), new ScalarNode(tuning, frequencies[^1])])),
            ("port_frequencies", Series(tuning, frequencies)),
            ("solver", Table(deck, ("method", "mom"))),
            ("ground", run.Ground is null ? null : Ground(run.Ground)),
            ("materials", _materials.Entries.Count > 0 ? _materials : null),
            ("objects", geometry.Wires.SelectMany(Objects).ToList()),
            (isPort ? "ports" : "sources", sources),
            ("elements", elements),
            ("networks", run.Networks.ConvertAll(Network)),
            ("monitors", (List<MapNode>)[.. patterns, .. isLit ? [] : Named("power", [Table(deck, ("type", "power_balance"), ("frequencies", middle))])]),
            ("near_fields", (List<MapNode>)[.. Named("near", grids), .. Named("ground_wave", groundWaves)]));
    }

    private static bool IsGroundWave(NecCard card) => card.Name == "RP" && card.Integer(0) == 1;

    private static double[] Steps(double first, double step, int count) => [.. Enumerable.Range(0, count).Select(i => first + i * step)];

    private static double[] Steps(NecCard card, int countField, int firstField, int stepField)
    {
        card.Require(card.Integer(countField) is >= 0 and <= Limits.ListLength, $"field {countField + 1} must be a count of up to {Limits.ListLength}");
        return Steps(card[firstField], card[stepField], card[stepField] == 0 ? 1 : Math.Max(1, card.Integer(countField)));
    }

    private static List<MapNode> Named(string name, IEnumerable<MapNode?> monitors) => [.. monitors.OfType<MapNode>().Select((monitor, index) =>
    {
        monitor.Entries.Insert(0, "name", new ScalarNode(monitor.Origin, index == 0 ? name : $"{name}{index + 1}"));
        return monitor;
    })];

    private static MapNode FarField(Origin origin, double[] theta, double[] phi, double[] frequencies) =>
        Table(origin, ("type", "far_field"), ("theta", Series(origin, theta)), ("phi", Series(origin, phi)), ("frequencies", Series(origin, frequencies)));

    private static MapNode? Pattern(NecCard card, double[] frequencies)
    {
        int mode = card.Integer(0);
        if (card.Name == "XQ")
        {
            card.Require(mode is >= 0 and <= 3, "field 1 must be from 0 to 3");
            return mode == 0 ? null : FarField(card.Origin, Steps(0, 1, 91), mode == 3 ? [0, 90] : [90.0 * (mode - 1)], frequencies);
        }

        card.Require(mode == 0, "cliffs and radial screens (modes 2 to 6) are not supported. Use mode 0, or 1 for the ground wave");
        return FarField(card.Origin, Steps(card, 1, 4, 6), Steps(card, 2, 5, 7), frequencies);
    }

    private static MapNode GroundWave(NecCard card, double[] frequencies)
    {
        card.Require(card[8] > 0, "the ground wave needs its distance from the z axis, in field 9");
        return Table(card.Origin, ("type", "cylindrical"), ("r", new[] { card[8] }), ("phi", Series(card.Origin, Steps(card, 2, 5, 7))), ("z", Series(card.Origin, Steps(card, 1, 4, 6))),
            ("frequencies", Series(card.Origin, frequencies)));
    }

    private static MapNode? NearField(NecCard card, double[] frequencies)
    {
        card.Require(card.Integer(0) is 0 or 1, "field 1 must be 0 for rectangular coordinates or 1 for spherical ones");
        string[] words = card.Integer(0) == 0 ? ["rectangular", "x", "y", "z"] : ["spherical", "r", "phi", "theta"];
        (string, object?) Axis(int axis) => (words[axis], Series(card.Origin, Steps(card, axis, 3 + axis, 6 + axis)));
        return card[1] * card[2] * card[3] == 0 ? null : Table(card.Origin, ("type", words[0]), Axis(1), Axis(2), Axis(3), ("frequencies", Series(card.Origin, frequencies)));
    }

    private static MapNode Ground(NecCard card)
    {
        int type = card.Integer(0);
        card.Require(type is >= 0 and <= 3, "field 1 must be −1 (none), 0 (reflection coefficients), 1 (perfect), 2 (Sommerfeld) or 3 (MININEC)");
        card.Require(type == 1 || card.Integer(1) == 0, "the approximation of a radial screen is not supported. Model the radials as wires just above a Sommerfeld ground");
        card.Require(type == 1 || card[6] == 0 && card[7] == 0, "a second ground medium is not supported. Clear fields 7 to 10");
        card.Require(type == 1 || card[5] >= 0, "a negative conductivity, for the imaginary part of the permittivity, is not supported. Give it in S/m");
        return type == 1
            ? Table(card.Origin, ("type", "perfect"))
            : Table(card.Origin, ("type", type == 0 ? "reflection" : type == 2 ? "sommerfeld" : "mininec"), ("epsilon", card[4]), ("conductivity", card[5]));
    }

    /// <summary>A wire that ends on the ground is always joined to it here, so a deck that says otherwise cannot be honoured.</summary>
    private void CheckGroundFlag()
    {
        if (geometry.Wires.Find(wire => Math.Min(Math.Abs(wire.From.Z), Math.Abs(wire.To.Z)) < 1e-3 * (wire.To - wire.From).Length / wire.Segments) is { } standing)
        {
            end.Require(run.Ground is null || end.Integer(0) == 1 || Math.Min(standing.From.Z, standing.To.Z) < -standing.Radius,
                $"the wire at line {standing.Origin.Line} ends on the ground but this card does not join it. Write GE 1, or raise the wire");
            end.Require(run.Ground is not null || end.Integer(0) != 1, $"it joins the wire at line {standing.Origin.Line} to a ground, but no GN card gives one. Add GN 1, or write GE 0");
        }
    }

    /// <summary>A wire, in as many pieces as it has stretches of one metal.</summary>
    private IEnumerable<MapNode> Objects(NecWire wire, int index)
    {
        string Metal(int place) => _metals.GetValueOrDefault(new(index, place), "pec");
        for (int first = 0, last = 1; first < wire.Segments; last++)
        {
            if (last == wire.Segments || Metal(last) != Metal(first))
            {
                yield return Table(wire.Origin, ("name", $"tag {wire.Tag}"), ("shape", "wire"), ("from", wire.Node(first)), ("to", wire.Node(last)),
                    ("radius", wire.Radius), ("segments", last - first), ("material", Metal(first)));
                first = last;
            }
        }
    }

    private MapNode Source(NecCard card, bool isPort)
    {
        const double SlopeGapShare = 0.05, SlopeGapRadii = 2;
        int type = card.Integer(0);
        card.Require(type is 0 or 1 or 5 or 6, "only voltage sources (0 and 5), linear plane waves (1) and current sources (6) are supported");
        if (type == 1)
        {
            card.Require(run.Sources.Count == 1, "a plane wave cannot act together with other sources. Put an XQ card between them");
            int thetas = Math.Max(1, card.Integer(1));
            var (radial, theta, phi) = Vec3.Spherical(card[4] + run.Direction % thetas * card[7], card[5] + run.Direction / thetas * card[8]);
            return Table(card.Origin, ("type", "plane_wave"), ("direction", -radial), ("polarization", double.CosPi(card[6] / 180) * theta + double.SinPi(card[6] / 180) * phi));
        }

        var segment = geometry.Range(card, 1, 2, 2)[0];
        var (from, to) = geometry.Ends(segment);
        if (type == 5)
        {
            // The current-slope source sits at the start of its segment, and stands for a narrow gap.
            to = from + Math.Min(1, Math.Max(SlopeGapShare, SlopeGapRadii * geometry.Wires[segment.Wire].Radius / (to - from).Length)) * (to - from);
        }

        // NEC takes a voltage of zero as one volt.
        var drive = card.Phasor(4) == 0 ? 1 : card.Phasor(4);
        return isPort
            ? Table(card.Origin, ("type", "lumped"), ("from", from), ("to", to), ("direction", (to - from).Normalized()), ("impedance", run.Reference?[0] ?? 50), (type == 6 ? "current" : "voltage", drive))
            : Table(card.Origin, ("type", type == 6 ? "current" : "voltage"), ("from", from), ("to", to), ("amplitude", drive.Magnitude), ("phase", double.RadiansToDegrees(drive.Phase)));
    }

    private List<MapNode> Load(NecCard card)
    {
        int type = card.Integer(0);
        card.Require(type is >= 0 and <= 5, "only types 0 to 5 are supported. Write a trap as type 1; insulation has no equivalent");
        bool isWhole = card[2] == 0 && card[3] == 0 && !card.IsPercentage(2);
        var segments = isWhole ? geometry.Tagged(card.Integer(1)) : geometry.Range(card, 1, 2, card[3] == 0 ? 2 : 3);
        card.Require(segments.Count > 0, $"no wire has the tag {card.Integer(1)}. Correct the tag");
        if (type == 5)
        {
            string name = $"metal{_materials.Entries.Count + 1}";
            card.Require(card[4] > 0, "the conductivity, in field 5, must be above zero");
            card.Require(segments.TrueForAll(segment => _metals.TryAdd(segment, name)), "an earlier card has already given some of these segments a conductivity. Give each segment one");
            _materials.Entries[name] = Table(card.Origin, ("conductivity", card[4]), ("mu", card[5] > 0 ? card[5] : null));
            return [];
        }

        bool isEmpty = card[4] == 0 && card[5] == 0 && (type == 4 || card[6] == 0);
        card.Require(!isEmpty || type is not (1 or 3), "a parallel load needs a resistance, an inductance or a capacitance");
        return isEmpty ? [] : [.. segments.Select(geometry.Ends).Select(gap =>
        {
            // Types 2 and 3 give all three values per metre.
            double? Value(int field) => card[field] == 0 ? null : card[field] * (type is 2 or 3 ? (gap.To - gap.From).Length : 1);
            return Table(card.Origin, ("type", type is 1 or 3 ? "parallel" : "series"), ("from", gap.From), ("to", gap.To), ("direction", (gap.To - gap.From).Normalized()),
                ("resistance", Value(4)), (type == 4 ? "reactance" : "inductance", Value(5)), ("capacitance", type == 4 ? null : Value(6)));
        })];
    }

    private MapNode Network(NecCard card)
    {
        var (first, second) = (geometry.Gap(card, 0), geometry.Gap(card, 2));
        Complex? Admittance(int field) => card.Phasor(field) == 0 ? null : card.Phasor(field);
        return card.Name == "NT"
            ? Table(card.Origin, ("type", "admittance"), ("first", first), ("second", second), ("y11", Admittance(4)), ("y12", Admittance(6)), ("y22", Admittance(8)))
            : Table(card.Origin, ("type", "line"), ("first", first), ("second", second), ("impedance", Math.Abs(card[4])), ("crossed", card[4] < 0 ? true : null),
                ("length", card[5] == 0 ? null : card[5]), ("first_shunt", Admittance(6)), ("second_shunt", Admittance(8)));
    }
}
