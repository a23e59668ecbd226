namespace GpuCem.Formats;

/// <summary>The <c>[invert]</c> table.</summary>
internal sealed class InversionSection : IMethodSection
{
    private static readonly InversionSettings Defaults = new();

    private static readonly Kind<Vec3> Place = Kinds.Tuple(Kinds.Length, 2).Select(xy => new Vec3(xy[0], xy[1], 0));

    private static readonly Kind<Antennas> CountOrPlaces = Kinds
        .Count.Select(count => new Antennas(count, null))
        .Or(node => node is ListNode, Kinds.List(Place, "a point").Select(places => new Antennas(null, places)));

    public string Name => "invert";

    public string Description => "Finds a two-dimensional contrast from scattered fields.";

    public MethodSettings Read(CaseTable table)
    {
        var settings = WithSolver(table, WithRegion(table));
        bool isConjugate = table.Get("conjugate", Kinds.Flag, false, "Whether the file's fields go as exp(−iωt).");
        string? file = table.Get(
            "file",
            Kinds.File.Select(string? (path) => path),
            null,
            "A table of measured fields. Without it, FDTD runs of the objects make them."
        );
        var simulated = WithAntennas(table, settings);
        table.Require(
            file is not null || !isConjugate,
            "conjugate",
            "conjugate has no meaning without file. Remove it."
        );
        string[] antennas = ["transmitters", "transmitter_radius", "receivers", "receiver_radius"];
        foreach (string key in antennas.Where(key => file is not null && table.Has(key)))
        {
            table.Context.Findings.Warn(
                table.Where(key),
                $"The file says where the antennas were, so {key} is ignored."
            );
        }

        var use = new FieldTable.Use(settings.Frequency, table.Context.LengthUnit, isConjugate);
        ScatteredField[] Load() => FieldTable.Read(file, table.Where("file"), use, table.Context.Findings);
        return file is null ? simulated : settings with { Data = table.Make("file", Load, []) };
    }

    private static InversionSettings WithRegion(CaseTable table) =>
        new()
        {
            Origin = table.Origin,
            Frequency = table.Need("frequency", Kinds.Frequency, "The frequency of the fields."),
            Region = new(
                table.Need("min", Place, "The low corner [x, y] of the rectangle that holds the body."),
                table.Need("max", Place, "Its high corner.")
            ),
            Pixels = table.Find(
                "pixels",
                Kinds.Tuple(Kinds.Count, 2).Select(counts => (counts[0], counts[1])),
                "The pixels along x and y. By default they are 20 to a wavelength, and 20 or more along the region."
            ),
            Background = table.Get(
                "background",
                Kinds.Number,
                Defaults.Background,
                "The relative permittivity of the lossless medium round the body. The default is 1."
            ),
        };

    private static InversionSettings WithSolver(CaseTable table, InversionSettings settings) =>
        settings with
        {
            Noise = table.Get("noise", Kinds.Number, 0, "White noise to add, as a share of the norm of the fields."),
            Seed = table.Get("seed", Kinds.Count, Defaults.Seed, "Chooses that noise. The default is 1."),
            Penalty = table.Get(
                "penalty",
                Kinds.Word(("laplacian", Penalty.Laplacian), ("identity", Penalty.Identity)),
                Defaults.Penalty,
                "What keeps each step small. The default is laplacian."
            ),
            Lambda = table.Find(
                "lambda",
                Kinds.Number,
                "The penalty's weight over the largest singular value. By default the periodogram chooses it."
            ),
            Tolerance = table.Get(
                "tolerance",
                Kinds.Number,
                Defaults.Tolerance,
                "The relative change of the contrast at which the iteration stops. The default is 0.005."
            ),
            MaxIterations = table.Get(
                "max_iterations",
                Kinds.Count,
                Defaults.MaxIterations,
                "The iterations after which it gives up. The default is 30."
            ),
        };

    /// <summary>
    /// A body within a radius a has about 2ka orders. The periodogram needs each sampled several times.
    /// </summary>
    private static InversionSettings WithAntennas(CaseTable table, InversionSettings settings)
    {
        var transmitters = table.Get(
            "transmitters",
            CountOrPlaces,
            default,
            "A number of plane waves from all round, or the points [x, y] of line currents. The default is 16 or more."
        );
        double? lineRadius = table.Find(
            "transmitter_radius",
            Kinds.Length,
            "Makes that number line currents, on a circle round the region's centre."
        );
        var receivers = table.Get(
            "receivers",
            CountOrPlaces,
            default,
            "A number of receivers on a circle, or their points [x, y]. The default is 32 or more."
        );
        double? radius = table.Find(
            "receiver_radius",
            Kinds.Length,
            "The radius of that circle. The default clears the region's corners by half a wavelength."
        );
        Check(table, "transmitter", transmitters, lineRadius);
        Check(table, "receiver", receivers, radius);
        if (!table.IsSound)
        {
            return settings;
        }

        double reach = settings.Region.Size.Length / 2;
        int orders = (int)Math.Clamp(Math.Ceiling(2 * Math.PI * reach / settings.Wavelength), 0, 100);
        Vec3[] Ring(double[] angles, double distance) =>
            Array.ConvertAll(angles, angle =>
                settings.Region.Center + distance * Transmitter.PlaneWave(angle).Direction
            );
        double[] waves = Round(transmitters.Count ?? Math.Max(16, 2 * orders + 2));
        var lines = transmitters.Places ?? (lineRadius is { } given ? Ring(waves, given) : null);
        return settings with
        {
            Transmitters = lines is null
                ? Array.ConvertAll(waves, Transmitter.PlaneWave)
                : Array.ConvertAll(lines, at => Transmitter.LineCurrent(at.X, at.Y)),
            Receivers = receivers.Places
                ?? Ring(Round(receivers.Count ?? Math.Max(32, 8 * orders)), radius ?? reach + settings.Wavelength / 2),
        };
    }

    private static double[] Round(int count) => [.. Enumerable.Range(0, count).Select(i => 360.0 * i / count)];

    private static void Check(CaseTable table, string what, Antennas antennas, double? radius)
    {
        table.Require(
            (antennas.Count ?? antennas.Places?.Length ?? 1) is >= 1 and <= InversionSettings.MostAntennas,
            $"{what}s",
            $"There must be from 1 to the limit of {InversionSettings.MostAntennas} {what}s."
        );
        table.Require(
            radius is null || antennas.Places is null,
            $"{what}_radius",
            $"The {what}s are given as points, so remove {what}_radius."
        );
    }

    private readonly record struct Antennas(int? Count, Vec3[]? Places);
}
