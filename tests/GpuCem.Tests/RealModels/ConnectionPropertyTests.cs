namespace GpuCem.Tests.RealModels;

/// <summary>
/// Random stacks whose connections follow from their sizes by arithmetic. Faces that should touch are moved by rounding
/// errors, and the others by parts of a cell. Sizes are in millimetres, and the largest cell is one. The mesh is
/// coarser than the default, so that more of it needs mending.
/// </summary>
public class ConnectionPropertyTests
{
    private const double Millimetre = 1e-3;

    private static readonly Material Resin = new("resin") { Epsilon = 2.1 };

    [SkippableTheory]
    [InlineData(1, 15)]
    [InlineData(1000, 80)]
    public void MetalIsConnectedAsDrawnOrRefused(int firstSeed, int count) =>
        ForSeeds(firstSeed, count, (random, place) =>
        {
            var parts = Stack(random);
            var graph = new GridGraph(place.Problem(parts.SelectMany(part => part.Bodies(random))));
            var sets = new DisjointSets(parts.Count);
            foreach (
                var (i, j) in from i in Enumerable.Range(0, parts.Count)
                from j in Enumerable.Range(0, i)
                where parts[i].Touches(parts[j])
                select (i, j)
            )
            {
                sets.Join(i, j);
            }

            foreach (var (i, part) in parts.Index())
            {
                var isReached = graph.MetalFrom(place.Of(part.Inside));
                Assert.Equal(
                    parts.Select((_, j) => sets.Find(i) == sets.Find(j)),
                    parts.Select(other => isReached(place.Of(other.Inside)))
                );
            }
        });

    /// <summary>
    /// A cavity in a block, with a bore that ends on it or short of it, under a lid that sits on the bore or off it.
    /// </summary>
    [SkippableTheory]
    [InlineData(1, 8)]
    [InlineData(1000, 30)]
    [Trait("Tier", "Long")]
    public void OpenSpaceIsConnectedAsDrawnOrRefused(int firstSeed, int count) =>
        ForSeeds(firstSeed, count, (random, place) =>
        {
            var (roof, top, radius) = (
                -0.5 + 0.3 * random.NextDouble(),
                2 + 0.5 * random.NextDouble(),
                0.6 + 0.5 * random.NextDouble()
            );
            var (wall, crack) = (Shift(random), Math.Max(0, Shift(random)));
            var bore = new Part(
                0.3 * random.NextDouble(),
                0.3 * random.NextDouble(),
                radius,
                random.Next(2) == 0,
                roof + wall + Rounding(random),
                top + Rounding(random)
            );
            var lid = new Part(
                0,
                0,
                2,
                random.Next(2) == 0,
                top + crack + Rounding(random),
                top + crack + Pick(random, 0, 0.035, 0.8)
            );
            Body[] bodies =
            [
                new("block", new Box((-3, -3, -3.3), (3, 3, top)), Material.Pec),
                new("cavity", new Box((-2.2, -2.2, -2.6), (2.2, 2.2, roof)), Material.Vacuum),
                new("bore", bore.Shape(), Pick(random, Resin, Material.Vacuum)),
                new("lid", lid.Shape(), Material.Pec),
            ];
            var isReached = new GridGraph(place.Problem(bodies)).SpaceFrom(
                place.Of((bore.X, bore.Y, (roof + top) / 2 + 0.2))
            );
            Assert.Equal((wall <= 0, crack > 0), (isReached(place.Of((0, 0, -1.5))), isReached(place.Of((0, 0, 4.5)))));
        });

    private static void ForSeeds(int first, int count, Action<Random, Placing> check)
    {
        if (count > 20)
        {
            Needs.Time();
        }

        int refused = 0;
        foreach (int seed in Enumerable.Range(first, count))
        {
            var random = new Random(seed);
            try
            {
                check(
                    random,
                    new(
                        Pick(random, 0, 0, 90 * random.NextDouble()),
                        random.Next(3),
                        (random.NextDouble(), random.NextDouble(), 30 * random.NextDouble())
                    )
                );
            }
            catch (BadInputException error)
            {
                Assert.Matches("The grid would .*'.+'", error.Message);
                refused++;
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Seed {seed}: {error.Message}", error);
            }
        }

        // One shift in eight is too narrow for any grid, so some must be refused. Refusing all would prove nothing.
        Measure.AtMost(0.45, (double)refused / count, $"share refused of {count}");
    }

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static double Rounding(Random random) => Pick(random, 0, 1e-15, 1e-12, 1e-9, 1e-6) * Pick(random, -1, 1);

    /// <summary>None for faces that touch, or an overlap or a gap of part of a cell.</summary>
    private static double Shift(Random random) =>
        Pick(random, 0, 0, 0, -0.02, -0.3, 0.001, 0.03, 0.3) * (1 + random.NextDouble() / 2);

    /// <summary>
    /// Parts on top of one another, and a ground round one of them, whose hole clears it or grazes it.
    /// </summary>
    private static List<Part> Stack(Random random)
    {
        List<Part> parts = [];
        for (double level = -4; parts.Count < 4; level = parts[^1].Top)
        {
            double height = parts is [.., { IsThin: true }]
                ? 1 + random.NextDouble()
                : Pick(random, 0, 0.035, 1.2, 1.7);
            double size = height > 1 ? Pick(random, 0.15, 0.45, 1.3) : 2.3 + 0.5 * random.NextDouble();
            double bottom =
                level
                + (parts is [.., { IsThin: true }] ? Math.Max(0, Shift(random)) : Shift(random))
                + Rounding(random);
            parts.Add(
                new(
                    0.2 * random.NextDouble(),
                    0.2 * random.NextDouble(),
                    size,
                    size < 1 || random.Next(2) == 0,
                    bottom,
                    bottom + height
                )
            );
        }

        var via = parts.First(part => !part.IsThin);
        double clearance = Pick(random, -0.04, 0.04, 0.15, 0.5),
            offset = 0.2,
            middle = (via.Bottom + via.Top) / 2 + 0.05;
        var hole = new Part(
            via.X + 0.6 * offset,
            via.Y + 0.8 * offset,
            via.Size + offset + clearance,
            true,
            middle,
            middle + Pick(random, 0, 0.035)
        );
        return via.IsRound ? [new(0, 0, 3.5, false, hole.Bottom, hole.Top) { Hole = hole }, .. parts] : parts;
    }

    /// <summary>A cylinder or a square box about a point, or a disk or a sheet if it has no height.</summary>
    private sealed record Part(double X, double Y, double Size, bool IsRound, double Bottom, double Top)
    {
        public Part Hole { get; init; }

        public bool IsThin => Top - Bottom < 0.1;

        /// <summary>A point of its own. That of a thin part lies clear of whatever stands on it.</summary>
        public Vec3 Inside =>
            (
                X
                    + (
                        Hole is not null ? 2.8
                        : IsThin ? 1.9
                        : 0
                    ),
                Y,
                (Bottom + Top) / 2
            );

        /// <summary>
        /// All the parts overlap when seen from above, except that a ground meets only what reaches the rim of its
        /// hole.
        /// </summary>
        public bool Touches(Part earlier) =>
            Math.Max(Bottom, earlier.Bottom) - Math.Min(Top, earlier.Top) < 1e-5
            && (earlier.Hole is not { } hole || double.Hypot(X - hole.X, Y - hole.Y) + Size > hole.Size);

        public Shape Shape() =>
            (IsRound, Top - Bottom < 1e-5) switch
            {
                (true, true) => Polygon.Disk((X, Y, Bottom), 2, Size),
                (true, false) => new Cylinder((X, Y, Bottom), (X, Y, Top), Size),
                (false, var isSheet) => new Box(
                    (X - Size, Y - Size, Bottom),
                    (X + Size, Y + Size, isSheet ? Bottom : Top)
                ),
            };

        public IEnumerable<Body> Bodies(Random random) =>
            [
                new($"part at {Bottom:F2}", Shape(), Pick(random, Material.Pec, Material.Copper)),
                .. Hole is null ? Array.Empty<Body>() : [new("antipad", Hole.Shape(), Material.Vacuum)],
            ];
    }

    /// <summary>A turn about the stack's axis, a change of axes, and a shift.</summary>
    private sealed record Placing(double Degrees, int Turns, Vec3 Shift)
    {
        public Vec3 Of(Vec3 point) => ((Sphere)Placed(new Sphere(point, 1))).Center;

        public Problem Problem(IEnumerable<Body> bodies) =>
            new()
            {
                Band = new(1e9, 10e9),
                Mesh = new() { Cell = Millimetre, CellsPerWavelength = 4 },
                Domain = new()
                {
                    Region = new Box(Of(default), Of(default)).Grown(7 * Millimetre),
                    Boundaries = new(Boundary.Pmc),
                },
                Objects = [.. bodies.Select(body => body with { Shape = Placed(body.Shape) })],
            };

        private Shape Placed(Shape shape)
        {
            var cycled = new Similarity(
                Millimetre * Vec3.Unit(Turns),
                Millimetre * Vec3.Unit((Turns + 1) % 3),
                Millimetre * Vec3.Unit((Turns + 2) % 3),
                Millimetre * Shift
            );
            var moved = shape.Rotated((0, 0, 1), Degrees).Transformed(cycled);
            return moved is Cone cone
                ? cone with
                {
                    FromRadius = Millimetre * cone.FromRadius,
                    ToRadius = Millimetre * cone.ToRadius,
                }
                : moved;
        }
    }
}
