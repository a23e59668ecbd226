using GpuCem.Formats;

namespace GpuCem.Engine;

/// <summary>Tables over a design's pixels, as a group of an HDF5 file.</summary>
internal sealed record DesignTables(DesignPixels Pixels, double[,,] Density, double[,,]? Gradient = null)
    : Result("design")
{
    public override IEnumerable<Dataset> Datasets() =>
        [
            .. Enumerable
                .Range(0, 3)
                .Select(axis => new Dataset(Si.AxisName(axis), "m", Pixels.Centers(axis), [Si.AxisName(axis)])),
            new("density", "1", Density, ["z", "y", "x"]),
            .. new[] { Gradient }.OfType<Array>().Select(table => new Dataset("gradient", "1", table, ["z", "y", "x"])),
        ];

    public void Write(string path) => ResultsFile.Write(new(new("fdtd", "cpu"), [this]), path);
}
