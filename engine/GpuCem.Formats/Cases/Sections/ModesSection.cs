namespace GpuCem.Formats;

/// <summary>The keys of a <c>modes</c> monitor.</summary>
internal static class ModesSection
{
    public static ModesMonitor Read(ModesMonitor plain, CaseTable table) =>
        plain with
        {
            Count = table.Get("count", Kinds.Count, plain.Count, "How many modes, up to 40. The default is 1."),
            Near = table.Find(
                "near",
                Kinds.Number,
                "The effective index to look near, which a leaky mode needs. The default finds those of the highest β."
            ),
            Direction = table.Find(
                "direction",
                Kinds.Direction,
                "The way that the modes travel, such as -z. The default is up the axis that the rectangle is square to."
            ),
            Boundaries = table.Find(
                "boundary",
                DomainSection.PerFace(
                    Kinds.Word(("pml", Boundary.Pml), ("pec", Boundary.Pec), ("pmc", Boundary.Pmc)),
                    Boundary.Pml
                ),
                "The rectangle's sides, as in [domain]. By default one on a face of the domain is that face, and "
                    + "others are pml."
            ),
            Tolerance = table.Find(
                "tolerance",
                Kinds.Number,
                "The error of an effective index to refine to. The default is 1e-6, or 1e-4 with sharp metal edges."
            ),
            Samples = table.Get(
                "samples",
                Kinds.Count,
                plain.Samples,
                "The points along each side at which the fields are given. The default is 81."
            ),
        };
}
