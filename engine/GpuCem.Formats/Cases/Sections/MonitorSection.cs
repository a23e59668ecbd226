namespace GpuCem.Formats;

/// <summary>The <c>[[monitors]]</c> tables.</summary>
internal static class MonitorSection
{
    private const string AtCenter = "The default is the middle of the band.";
    private const string OverBand = "The default is 51 over the band.";

    public static readonly Kind<Observer> Kind = Kinds.Variants<Observer>(
        "type",
        new Probe("", default),
        ("probe", "E and H at a point.", table =>
            Tuned(
                table,
                "For spectra. The default is none.",
                new Probe(Name(table), table.Need("at", Kinds.Point, "The point."))
                {
                    IsScattered = table.Get(
                        "field",
                        Kinds.Word(("total", false), ("scattered", true)),
                        false,
                        "total (default), or scattered to leave out the plane wave."
                    ),
                }
            )
        ),
        ("field", "E and H over a box, a plane or a line.", table => Tuned(
                table,
                "For phasors.",
                new FieldMonitor(Name(table), Region(table))
                {
                    Every = table.Get("every", Kinds.Count, 0, "The steps between snapshots."),
                    Components = table.Get(
                        "components",
                        Kinds.List(Kinds.Text, "a component"),
                        ["E", "H"],
                        "What snapshots hold: E and H (default), or components such as Ez."
                    ),
                    Stride = table.Get(
                        "stride",
                        Kinds.Count,
                        1,
                        "Keeps every so many nodes of the FDTD grid along each axis. The default is 1."
                    ),
                    IsCompressed = table.Get("compress", Kinds.Flag, false, "true compresses snapshots, without loss."),
                    IsRaw = table.Get(
                        "raw",
                        Kinds.Flag,
                        false,
                        "true gives each component as FDTD stores it, on its own edges or faces."
                    ),
                    HasMaterials = table.Get(
                        "materials",
                        Kinds.Flag,
                        false,
                        "With raw, true adds the medium of each edge and face."
                    ),
                }
            )),
        ("resonances", "The frequencies and Q of the modes in the band.", table => new ResonanceMonitor(
            Name(table),
            table.Find("at", Kinds.Point, "Where time-domain methods listen.")
        )
        {
            Origin = table.Origin,
        }),
        ("far_field", "Patterns, or the bistatic radar cross-section under a plane wave.", table =>
            Tuned(
                table,
                AtCenter,
                new FarFieldMonitor(
                    Name(table),
                    table.Get(
                        "theta",
                        Kinds.Series(Kinds.Angle),
                        Spacing.Linear(0, 180, 91),
                        "Degrees from +z. The default is 0 to 180 in steps of 2."
                    ),
                    table.Get(
                        "phi",
                        Kinds.Series(Kinds.Angle),
                        [0, 90, 180, 270],
                        "Degrees from +x. The default is 0, 90, 180 and 270."
                    )
                )
                {
                    InTime = table.Get("time", Kinds.Flag, false, "true also gives the far field against time."),
                }
            )
        ),
        ("monostatic_rcs", "The echo seen by a radar. It needs no source.", table =>
            Tuned(
                table,
                AtCenter,
                new MonostaticMonitor(
                    Name(table),
                    table.Need("theta", Kinds.Series(Kinds.Angle), "Where the radar stands, in degrees from +z."),
                    table.Need("phi", Kinds.Series(Kinds.Angle), "Degrees from +x.")
                )
            )
        ),
        ("flux", "The mean power through a plane, along its positive axis, or out of a box.", table =>
            Tuned(table, OverBand, new FluxMonitor(Name(table), Region(table)))
        ),
        ("voltage", "The voltage of a path's last point against its first.", table =>
            Tuned(
                table,
                OverBand,
                new VoltageMonitor(Name(table), Path(table, "The corners of the path: two or more."))
            )
        ),
        ("current", "The current through a loop, by the right-hand rule.", table =>
            Tuned(
                table,
                OverBand,
                new CurrentMonitor(
                    Name(table),
                    Path(table, "The corners of the loop: three or more. It closes by itself.")
                )
            )
        ),
        ("port", "The voltage and the current of a port against time.", table => Terminals(table, "port")),
        ("element", "The voltage and the current of a lumped element against time.", table =>
            Terminals(table, "element")
        ),
        ("cable", "The voltages at the ends inside a shielded cable, whose shield is a wire.", table =>
            Tuned(table, OverBand, CableSection.Read(Name(table), table))
        ),
        ("sound", "sound: the scattered field far away, at points and in time.", table =>
            Tuned(table, AtCenter, SoundSection.ReadMonitor(Name(table), table))
        ),
        ("ghost", "sound: the same under the surface source that moves or hides the body.", table =>
            Tuned(table, AtCenter, SoundSection.ReadGhost(Name(table), table))
        ),
        ("power_balance", "The power put in or taken from a plane wave, radiated and absorbed.", table =>
            Tuned(table, AtCenter, new PowerBalanceMonitor(Name(table)))
        ),
        ("sar", "The specific absorption rate: local, 1 g and 10 g.", table =>
            Tuned(table, AtCenter, new SarMonitor(Name(table), Region(table)))
        ),
        ("reflection", "Reflection and transmission of a periodic cell under a plane wave.", table =>
            Tuned(table, OverBand, new ReflectionMonitor(Name(table)))
        ),
        ("modes", "The guided and leaky modes of the cross-section in a flat rectangle. It needs no source.", table =>
            Tuned(table, AtCenter, ModesSection.Read(new(Name(table), Region(table)), table))
        ),
        (
            "bands",
            "The modes of a periodic cell in the band, along a path of phasings. It needs no source.",
            table => new BandMonitor(
                Name(table),
                table.Need(
                    "path",
                    Kinds.List(
                        Kinds.Tuple(Kinds.Number, 3).Select(turns => new Vec3(turns[0], turns[1], turns[2])),
                        "a corner"
                    ),
                    "Its corners: the phase over one period along x, y and z, in turns. 0.5 is the edge of the zone."
                )
            )
            {
                Origin = table.Origin,
                Steps = table.Get(
                    "steps",
                    Kinds.Count,
                    new BandMonitor("", []).Steps,
                    "The steps from each corner to the next. The default is 8."
                ),
            }
        )
    );

    private static Observer Terminals(CaseTable table, string kind) =>
        Tuned(
            table,
            "For spectra. The default is none.",
            new TerminalMonitor(
                Name(table),
                table.Get("number", Kinds.Count, 1, $"Which {kind}, counted from 1 in file order. The default is 1."),
                IsElement: kind == "element"
            )
        );

    private static string Name(CaseTable table) => table.Need("name", Kinds.Text, "The name of its result.");

    private static Vec3[] Path(CaseTable table, string description) =>
        table.Need("points", Kinds.List(Kinds.Point, "a point"), description);

    private static Box Region(CaseTable table) =>
        new(table.Need("min", Kinds.Point, "The lower corner."), table.Need("max", Kinds.Point, "The upper corner."));

    private static Observer Tuned(CaseTable table, string description, Observer monitor) =>
        monitor with
        {
            Origin = table.Origin,
            Frequencies = table.Get("frequencies", Kinds.Series(Kinds.Frequency), [], description),
        };
}
