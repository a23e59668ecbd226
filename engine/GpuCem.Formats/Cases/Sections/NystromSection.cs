namespace GpuCem.Formats;

/// <summary>The <c>[nystrom]</c> table.</summary>
internal sealed class NystromSection : IMethodSection
{
    private static readonly NystromSettings Defaults = new();

    public string Name => "nystrom";

    public string Description =>
        "Settings of the locally corrected Nyström method. The method sound has the same cells.";

    public MethodSettings Read(CaseTable table) =>
        new NystromSettings
        {
            Origin = table.Origin,
            Order = table.Get(
                "order",
                Kinds.Count,
                Defaults.Order,
                "The points along each side of a cell, from 2 to 12. The default is 6."
            ),
            Cell = table.Find(
                "cell",
                Kinds.Length,
                "The longest side of a cell. The default is 0.8 of the shortest wavelength."
            ),
            EdgeLevels = table.Find(
                "edge_levels",
                Kinds.Count,
                "The rows of ever thinner cells along edges and round tips, up to 5. "
                    + "The default is 1 on sheets and at tips, and else 0."
            ),
            Formulation = table.Get(
                "formulation",
                Kinds.Word(
                    ("auto", NystromEquation.Auto),
                    ("efie", NystromEquation.Efie),
                    ("mfie", NystromEquation.Mfie),
                    ("cfie", NystromEquation.Cfie)
                ),
                Defaults.Formulation,
                "The equation on closed bodies. auto (default) is cfie, or mfie on a small, smooth body. "
                    + "Sheets always have the EFIE."
            ),
            Alpha = table.Find(
                "alpha",
                Kinds.Number,
                "The EFIE's share of the CFIE. The default is 0.1, or 0.9 on a body with edges."
            ),
            Basis = table.Get(
                "basis",
                Kinds.Word(
                    ("auto", NystromBasis.Auto),
                    ("complete", NystromBasis.Complete),
                    ("mixed", NystromBasis.Mixed)
                ),
                Defaults.Basis,
                "mixed gives each component of the current a point more along its own direction. "
                    + "auto (default) does so at edges and tips, and wherever the EFIE has a share."
            ),
        };
}
