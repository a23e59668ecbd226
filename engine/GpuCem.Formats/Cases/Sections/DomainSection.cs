namespace GpuCem.Formats;

/// <summary>The <c>[domain]</c> table.</summary>
internal static class DomainSection
{
    public static readonly Kind<Boundary> BoundaryWord = Kinds.Word(
        ("pml", Boundary.Pml),
        ("pec", Boundary.Pec),
        ("pmc", Boundary.Pmc),
        ("periodic", Boundary.Periodic),
        ("absorbing", Boundary.Absorbing)
    );

    private static readonly Kind<Boundary> Mirror = Kinds.Word(("pec", Boundary.Pec), ("pmc", Boundary.Pmc));

    public static Domain Read(CaseTable table)
    {
        var defaults = new Domain();
        var min = table.Find("min", Kinds.Point, "The lower corner. The default domain is the objects plus a margin.");
        var max = table.Find(
            "max",
            Kinds.Point,
            "The upper corner. The PML is added outside, and a material that touches a face runs on through it."
        );
        table.Require(
            min is null == max is null,
            min is null ? "max" : "min",
            "The domain needs both min and max, or neither."
        );
        return new()
        {
            Origin = table.Origin,
            Region = min is { } low && max is { } high ? new(low, high) : null,
            Boundaries = table.Get(
                "boundary",
                PerFace(BoundaryWord, Boundary.Pml),
                defaults.Boundaries,
                "pml (default), pec, pmc, periodic or absorbing: one word, or per axis one word or [low, high]."
            ),
            PmlCells = table.Get(
                "pml_cells",
                PerFace(Kinds.Count, defaults.PmlCells.XMin),
                defaults.PmlCells,
                "The depth of the layer: one number, or per axis one number or [low, high]. The default is 10."
            ),
            Symmetry = table.Get(
                "symmetry",
                Kinds.Table(Mirrors, default),
                default,
                "Mirror planes through the middle of the domain. Describe the whole problem; "
                    + "only the upper half is solved."
            ),
            Scan = table.Find(
                "scan",
                Kinds.Table(Angles, default),
                "The direction that periodic faces steer the ports' array to. A plane wave's own direction phases it."
            ),
        };
    }

    private static Scan Angles(CaseTable table) =>
        new(
            table.Need("theta", Kinds.Angle, "Degrees from +z."),
            table.Get("phi", Kinds.Angle, 0, "Degrees from +x. The default is 0.")
        );

    private static Symmetry Mirrors(CaseTable table)
    {
        Boundary? Across(string axis) =>
            table.Find(axis, Mirror, $"The mirror across {axis}: pec where E is normal to it, pmc where E lies in it.");
        return new(Across("x"), Across("y"), Across("z"));
    }

    public static Kind<Faces<T>> PerFace<T>(Kind<T> value, T absent)
    {
        var pair = value.Select(both => new[] { both, both }).Or(node => node is ListNode, Kinds.Tuple(value, 2));
        return value
            .Select(all => new Faces<T>(all))
            .Or(
                node => node is MapNode,
                Kinds.Table(
                    table =>
                    {
                        T[][] axes =
                        [
                            .. Enumerable
                                .Range(0, 3)
                                .Select(Si.AxisName)
                                .Select(axis =>
                                    table.Get(axis, pair, [absent, absent], $"Both faces along {axis}, or [low, high].")
                                ),
                        ];
                        return Faces<T>.Of((axis, side) => axes[axis][side]);
                    },
                    new(absent)
                )
            );
    }
}
