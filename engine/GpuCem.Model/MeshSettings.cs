namespace GpuCem.Model;

/// <summary>How finely to mesh. Lengths are in metres.</summary>
public sealed record MeshSettings : ProblemPart
{
    /// <summary>The largest cell or edge along each axis.</summary>
    public Diagonal? Cell { get; init; }

    /// <summary>Cells or edges per shortest wavelength in each material.</summary>
    public double? CellsPerWavelength { get; init; }

    /// <summary>Whether a grid has equal cells along each axis, with no grading.</summary>
    public bool Uniform { get; init; }

    /// <summary>The largest ratio between neighbouring cells of a graded grid.</summary>
    public double Growth { get; init; } = 1.5;

    /// <summary>Grid lines to add along x.</summary>
    public IReadOnlyList<double> LinesX { get; init; } = [];

    /// <summary>Grid lines to add along y.</summary>
    public IReadOnlyList<double> LinesY { get; init; } = [];

    /// <summary>Grid lines to add along z.</summary>
    public IReadOnlyList<double> LinesZ { get; init; } = [];

    internal IReadOnlyList<double> Lines(int axis) => axis == 0 ? LinesX : axis == 1 ? LinesY : LinesZ;
}
