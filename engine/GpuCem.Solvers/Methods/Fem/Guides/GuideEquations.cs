using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// The wave equation on a section at one frequency, for fields that go as exp(−j·k₀·n·w). Tested with fields that go
/// the other way, ∫ ∇×F·ν·∇×E − k₀²·F·ε·E = 0 is a quadratic eigenproblem, (K₀ + n·K₁ + n²·K₂)·x = 0. It has no
/// false modes, and holds for any tensors, so the two directions along a ferrite may differ.
/// </summary>
internal sealed class GuideEquations
{
    private readonly Dictionary<(Material, int), (SectionMedium Medium, Matrix<Complex>[] Forms)> _known = [];
    private readonly (SectionMedium Medium, Matrix<Complex>[] Forms)[] _ofCell;

    /// <param name="center">The frequency nearby about which the materials' tables are made smooth.</param>
    public GuideEquations(SectionSpace space, double frequency, double center)
    {
        var frame = space.Mesh.Scene.Frame;
        (Space, Frequency, Wavenumber) = (space, frequency, frame.Wavenumber(frequency));
        _ofCell =
        [
            .. space.Mesh.Cells.Select(cell =>
                _known.TryGetValue((cell.Material, cell.Layers), out var known)
                    ? known
                    : _known[(cell.Material, cell.Layers)] = WithForms(
                        SectionMedium.Of(cell.Material, cell.Layers, frame, frequency, center)
                    )
            ),
        ];
    }

    public SectionSpace Space { get; }

    public double Frequency { get; }

    /// <summary>k₀ in the units of the frame.</summary>
    public double Wavenumber { get; }

    public SectionMedium MediumOf(int cell) => _ofCell[cell].Medium;

    /// <summary>K₀, K₁ and K₂ of a triangle.</summary>
    public CellBlock[][] BlocksOf(int index)
    {
        var cell = Space.Mesh.Cells[index];
        var inside = new CellForms(cell);
        CellBlock[][] blocks = Array.ConvertAll(_ofCell[index].Forms, form => inside.Of(form).ToArray());
        blocks[0] = [.. blocks[0], .. Enumerable.Range(0, 3).SelectMany(edge => OfWall(cell, edge))];
        return blocks;
    }

    /// <summary>The curl over k₀ is (C₀ + n·C₁) times the channels, and E is V times them.</summary>
    private (SectionMedium, Matrix<Complex>[]) WithForms(SectionMedium medium)
    {
        static Matrix<Complex> Map(params (int Component, int Channel, Complex Factor)[] entries) =>
            CreateMatrix.DenseOfIndexed(3, CellForms.Channels, entries);
        var across = Map((0, 4, 1 / Wavenumber), (1, 3, -1 / Wavenumber), (2, 2, 1 / Wavenumber));
        var along = Map((0, 1, Complex.ImaginaryOne), (1, 0, -Complex.ImaginaryOne));
        var field = Map((0, 0, 1), (1, 1, 1), (2, 5, 1));
        Matrix<Complex> Curls(Matrix<Complex> test, Matrix<Complex> trial) =>
            test.Transpose() * medium.Reluctivity * trial;
        return (
            medium,
            [
                Curls(across, across) - field.Transpose() * medium.Permittivity * field,
                Curls(across, along) - Curls(along, across),
                -Curls(along, along),
            ]
        );
    }

    /// <summary>(j/k₀)·η₀·Y·∫ F·E along a lossy wall or a film, of the tangential fields.</summary>
    private IEnumerable<CellBlock> OfWall(SectionCell cell, int edge)
    {
        if (cell.Walls[edge] is not { IsPec: false } wall)
        {
            return [];
        }

        var chord = cell.ArcOf(edge).Chord;
        var stretch = SectionMedium.StretchOf(cell.Layers, Math.Abs(chord.Real) > Math.Abs(chord.Imaginary) ? 0 : 1);
        var load = Complex.ImaginaryOne / Wavenumber * SectionMedium.Admittance(wall, Frequency);
        var across = chord.Magnitude * SectionMedium.Capped(load / chord.Magnitude);
        return new CellForms(cell, edge).Of(
            CreateMatrix.DenseOfDiagonalArray<Complex>([across / stretch, 0, 0, 0, 0, load * stretch])
        );
    }
}
