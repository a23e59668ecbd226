namespace GpuCem.Formats;

/// <summary>The <c>[mesh]</c> table.</summary>
internal static class MeshSection
{
    public static MeshSettings Read(CaseTable table)
    {
        double[][] lines = table.Get("lines", Kinds.Table(Lines, [[], [], []]), [[], [], []], "Grid lines to add, per axis.");
        return new()
        {
            Origin = table.Origin,
            Cell = table.Find("cell", Kinds.PerAxis(Kinds.Length), "The largest cell or edge, or one for each axis."),
            CellsPerWavelength = table.Find("cells_per_wavelength", Kinds.Number, "Cells or edges per shortest wavelength in each material. FDTD's default is 20."),
            Uniform = table.Get("uniform", Kinds.Flag, false, "FDTD: equal cells along each axis, with no grading."),
            Growth = table.Get("growth", Kinds.Number, new MeshSettings().Growth, "FDTD: the largest ratio between neighbouring cells. The default is 1.5."),
            LinesX = lines[0],
            LinesY = lines[1],
            LinesZ = lines[2],
        };
    }

    private static double[][] Lines(CaseTable table) =>
        [.. Enumerable.Range(0, 3).Select(Si.AxisName).Select(axis => table.Get(axis, Kinds.Series(Kinds.Length), [], $"The {axis} coordinates."))];
}
