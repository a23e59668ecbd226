using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>The fields at a point, in the axes u, v and w.</summary>
/// <param name="H">Times η₀.</param>
/// <param name="D">Over ε₀.</param>
internal readonly record struct GuideFields(ComplexVec3 E, ComplexVec3 H, ComplexVec3 D)
{
    /// <summary>A component in the plane, along a unit vector.</summary>
    public static Complex Along(ComplexVec3 vector, Complex direction) =>
        direction.Real * vector.X + direction.Imaginary * vector.Y;

    /// <summary>The squared length of the part in the plane.</summary>
    public static double Across(ComplexVec3 vector) => (vector with { Z = 0 }).SquaredLength();
}

/// <summary>Evaluates one mode.</summary>
internal sealed class ModeField(GuideEquations equations, GuideMode mode)
{
    public GuideEquations Equations => equations;

    public GuideMode Mode => mode;

    public SectionMesh Mesh => equations.Space.Mesh;

    /// <summary>The quadrature points of a triangle, each with its area.</summary>
    public IEnumerable<(CellPoint Point, double Area, GuideFields Fields)> Inside(int cell) =>
        SectionBasis.Inside.Select(point =>
        {
            var mapped = Mesh.Cells[cell].Map(point.At);
            return (mapped, point.Weight * Math.Abs(mapped.Determinant), At(cell, mapped, point.Shapes));
        });

    /// <summary>Those of the whole rectangle.</summary>
    public IEnumerable<(double Area, GuideFields Fields)> InRectangle() =>
        Enumerable
            .Range(0, Mesh.Cells.Count)
            .Where(cell => Mesh.Cells[cell].Layers == 0)
            .SelectMany(Inside)
            .Select(point => (point.Area, point.Fields));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GuideFields At(int cell, CellPoint point, Vec3[] shapes)
    {
        int[] unknowns = equations.Space.Unknowns[cell];
        var transverse = Sum(unknowns, shapes, 0, SectionBasis.Transverse);
        var along = Sum(unknowns, shapes, SectionBasis.Transverse, shapes.Length);
        var (dualX, dualY) = (point.DualX, point.DualY);
        var (towardsU, towardsV) = (new Complex(dualX.Real, dualY.Real), new Complex(dualX.Imaginary, dualY.Imaginary));
        var e = new ComplexVec3(
            GuideFields.Along(transverse, towardsU),
            GuideFields.Along(transverse, towardsV),
            along.Z
        );

        // ∇×E = (∇Ew + j·k₀·n·E⊥) × ŵ + ŵ·∇×E⊥, and η₀·H = j·ν·∇×E/k₀.
        var factor = Complex.ImaginaryOne / equations.Wavenumber;
        var curl = new ComplexVec3(
            factor * GuideFields.Along(along, towardsV) - mode.Index * e.Y,
            mode.Index * e.X - factor * GuideFields.Along(along, towardsU),
            factor * transverse.Z / point.Determinant
        );
        var medium = equations.MediumOf(cell);
        return new(e, Times(medium.Reluctivity, curl), Times(medium.Permittivity, e));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexVec3 Times(Matrix<Complex> tensor, ComplexVec3 vector)
    {
        Complex[] t = tensor.AsColumnMajorArray();
        return vector.X * new ComplexVec3(t[0], t[1], t[2])
            + vector.Y * new ComplexVec3(t[3], t[4], t[5])
            + vector.Z * new ComplexVec3(t[6], t[7], t[8]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ComplexVec3 Sum(int[] unknowns, Vec3[] shapes, int first, int end)
    {
        Vec3 real = default,
            imaginary = default;
        for (int i = first; i < end; i++)
        {
            var value = unknowns[i] < 0 ? default : mode.State[unknowns[i]];
            real += value.Real * shapes[i];
            imaginary += value.Imaginary * shapes[i];
        }

        return new(new(real.X, imaginary.X), new(real.Y, imaginary.Y), new(real.Z, imaginary.Z));
    }
}
