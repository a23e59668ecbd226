using GpuCem.Solvers.Fem;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Tests.Fem;

public class EdgeBasisTests
{
    private static readonly int[] Scrambled = [7, 2, 9, 4, 1, 8, 3, 5];

    /// <summary>The sizes are those of Nédélec's spaces, and of the scalars whose gradients they hold.</summary>
    [Theory]
    [InlineData(ElementShape.Tetrahedron, 3, 45, 20)]
    [InlineData(ElementShape.Tetrahedron, 4, 84, 35)]
    [InlineData(ElementShape.Tetrahedron, 5, 140, 56)]
    [InlineData(ElementShape.Prism, 3, 90, 40)]
    [InlineData(ElementShape.Hexahedron, 3, 144, 64)]
    public void FunctionsAreIndependentAndOnlyGradientsHaveNoCurl(ElementShape shape, int order, int size, int scalars)
    {
        var basis = EdgeBasis.Of(shape, order, Scrambled.AsSpan(0, Elements.CornerCount(shape)));
        AssertComplete(basis, size, scalars, basis.Cell.Corners.Length);
    }

    /// <summary>The counts are those of Preissig and Peterson's table.</summary>
    [Theory]
    [InlineData(1, 3, 3)]
    [InlineData(2, 8, 6)]
    [InlineData(3, 15, 10)]
    [InlineData(4, 24, 15)]
    [InlineData(5, 35, 21)]
    public void TrianglesHaveTheirFunctions(int order, int size, int scalars) =>
        AssertComplete(EdgeBasis.OfSection(ElementShape.Prism, order, Scrambled.AsSpan(0, 6)), size, scalars, 3);

    [Theory]
    [InlineData(ElementShape.Tetrahedron)]
    [InlineData(ElementShape.Prism)]
    [InlineData(ElementShape.Hexahedron)]
    public void CurlsAndGradientsAreThoseOfDifferences(ElementShape shape)
    {
        const double Step = 1e-5;
        var (basis, at) = (
            EdgeBasis.Of(shape, 5, Scrambled.AsSpan(0, Elements.CornerCount(shape))),
            new Vec3(0.2, 0.3, 0.15)
        );
        var (curls, slopes) = (new Vec3[basis.Functions.Length], new Vec3[basis.Functions.Length]);
        foreach (var step in Enumerable.Range(0, 6).Select(i => (i < 3 ? Step : -Step) * Vec3.Unit(i % 3)))
        {
            var (values, potentials) = (basis.At(at + step), basis.Potentials(at + step));
            for (int i = 0; i < curls.Length; i++)
            {
                curls[i] += step.Cross(values[i].Value) / (2 * Step * Step);
                slopes[i] += potentials[i] * step / (2 * Step * Step);
            }
        }

        foreach (var (i, (value, curl)) in basis.At(at).Index())
        {
            Assert.InRange((curl - curls[i]).Length, 0, 1e-6);
            Assert.InRange(
                ((basis.Functions[i].Kind == FunctionKind.Gradient ? value : default) - slopes[i]).Length,
                0,
                1e-6
            );
        }
    }

    private static void AssertComplete(EdgeBasis basis, int size, int scalars, int corners)
    {
        var table = basis.AtRule;
        int Rank(Func<(Vec3 Value, Vec3 Curl), Vec3> part) =>
            CreateMatrix
                .Dense<double>(3 * table.Length, basis.Functions.Length, (row, i) => part(table[row / 3][i])[row % 3])
                .Svd(computeVectors: false)
                .S.Count(value => value > 1e-9);
        Assert.Equal(size, basis.Functions.Length);
        Assert.Equal(size, Rank(function => function.Value));
        Assert.Equal(size - (scalars - 1), Rank(function => function.Curl));
        Assert.Equal(scalars - corners, basis.Functions.Count(function => function.Kind == FunctionKind.Gradient));
    }
}
