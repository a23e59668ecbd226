namespace GpuCem.Formats;

/// <summary>The <c>[sound]</c> table, and the monitors of that method.</summary>
internal sealed class SoundSection : IMethodSection
{
    private static readonly SoundSettings Defaults = new();

    private static readonly Kind<double> Impedance = Kinds
        .Word(("hard", double.PositiveInfinity), ("soft", 0))
        .Or(node => node is ScalarNode { Value: not string }, Kinds.Number);

    public string Name => "sound";

    public string Description => "The scalar wave of the method sound, and the surfaces that it meets.";

    public static SoundMonitor ReadMonitor(string name, CaseTable table)
    {
        var usual = new SoundMonitor(name);
        return usual with
        {
            Theta = table.Get(
                "theta",
                Kinds.Series(Kinds.Angle),
                [.. usual.Theta],
                "Degrees from +z. The default is 0 to 180 in steps of 2."
            ),
            Phi = table.Get("phi", Kinds.Series(Kinds.Angle), [.. usual.Phi], "Degrees from +x. The default is 0."),
            Points = table.Get("points", Kinds.List(Kinds.Point, "a point"), [], "Where the near field is wanted."),
            Times = table.Get("times", Kinds.Series(Kinds.Time), [], "When the pulse is wanted at those points."),
        };
    }

    public static SoundMonitor ReadGhost(string name, CaseTable table)
    {
        var ghost = new Ghost(
            table.Find("shift", Kinds.Point, "From the bodies to where they are to seem to be. Without it they hide.")
        );
        return ReadMonitor(name, table) with
        {
            Ghost = ghost with
            {
                Costs = table.Get(
                    "cost",
                    Kinds.Series(Kinds.Number),
                    [.. ghost.Costs],
                    "The weights of the control against the mismatch. The default is 1, 1e-2, 1e-4 and 1e-6."
                ),
                Radius = table.Find(
                    "radius",
                    Kinds.Length,
                    "That of the sphere on which the fields are to match. The default is twice what holds body and ghost."
                ),
            },
        };
    }

    public MethodSettings Read(CaseTable table) =>
        new SoundSettings
        {
            Origin = table.Origin,
            Speed = table.Get("speed", Kinds.Number, Defaults.Speed, "The wave's speed in m/s. The default is 343."),
            Direction = table.Get(
                "direction",
                Kinds.Direction,
                Defaults.Direction,
                "Its direction of travel. The default is +z."
            ),
            Waveform = SourceSection.ReadWaveform(table),
            Impedance = table.Get(
                "impedance",
                Impedance,
                Defaults.Impedance,
                "hard (default), soft, or the surfaces' impedance over that of the medium."
            ),
            Surfaces =
            [
                .. table
                    .Get("surfaces", Kinds.Map(Impedance), [], "The objects with another impedance, by name.")
                    .Select(entry => new SoundSurface(entry.Key, entry.Value)),
            ],
            Compression = table.Find(
                "compression",
                Kinds.Number,
                "Keeps only the matrix's wavelet entries above this over √N, such as 0.01. The default is a dense matrix."
            ),
        };
}
