using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Lane = System.Numerics.Vector<double>;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>The part of a triangle's matrix between two kinds of function, column by column.</summary>
/// <param name="Row">The first function of the rows.</param>
internal sealed record CellBlock(int Row, int Rows, int Column, Complex[] Values)
{
    /// <summary>result += factor·block·vector, on all the functions of the triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(ReadOnlySpan<Complex> vector, Span<Complex> result)
    {
        for (int j = 0; j * Rows < Values.Length; j++)
        {
            ComplexSpans.Add(result.Slice(Row, Rows), vector[Column + j], Values.AsSpan(j * Rows, Rows));
        }
    }

    public void AddTo(Complex[] matrix, Complex factor)
    {
        for (int j = 0; j * Rows < Values.Length; j++)
        {
            var column = matrix.AsSpan((Column + j) * SectionBasis.Count + Row, Rows);
            ComplexSpans.Add(column, factor, Values.AsSpan(j * Rows, Rows));
        }
    }
}

/// <summary>
/// Integrals over a triangle or one of its edges. A field has six channels: Eu, Ev and the curl of those, from the
/// transverse functions, and then ∂Ew/∂u, ∂Ew/∂v and Ew from the others. Any form is a 6 × 6 matrix between channels.
/// </summary>
internal sealed class CellForms
{
    public const int Channels = 6;

    /// <summary>[channel][function, point], each times the root of the point's weight.</summary>
    private readonly double[][] _values;
    private readonly int _stride;
    private readonly double[]?[] _products = new double[Channels * Channels][];

    /// <param name="edge">
    /// The edge to integrate along, or null for the inside. On it, Eu is the tangential field.
    /// </param>
    public CellForms(SectionCell cell, int? edge = null)
    {
        var rule = edge is null ? SectionBasis.Inside : SectionBasis.OnEdges[edge.Value];
        _stride = (rule.Length + Lane.Count - 1) / Lane.Count * Lane.Count;
        _values =
        [
            .. Enumerable.Range(0, Channels).Select(channel => new double[Functions(channel / 3).Count * _stride]),
        ];
        for (int point = 0; point < rule.Length; point++)
        {
            var mapped = cell.Map(rule[point].At);
            var tangent = edge is null ? 1 : mapped.Tangent(SectionBasis.Direction(edge.Value));
            double measure = edge is null ? Math.Abs(mapped.Determinant) : tangent.Magnitude;
            double root = Math.Sqrt(rule[point].Weight * measure);
            var turn = root * Complex.Conjugate(tangent) / tangent.Magnitude;
            Store(point, rule[point].Shapes, turn * mapped.DualX, turn * mapped.DualY, root / mapped.Determinant, root);
        }
    }

    /// <summary>The blocks that are not zero.</summary>
    public IEnumerable<CellBlock> Of(Matrix<Complex> form)
    {
        for (int kinds = 0; kinds < 4; kinds++)
        {
            var (test, trial) = (kinds / 2, kinds % 2);
            var (rows, columns) = (Functions(test), Functions(trial));
            Complex[]? values = null;
            for (int pair = 0; pair < 9; pair++)
            {
                var (a, b) = (3 * test + pair / 3, 3 * trial + pair % 3);
                if (form.At(a, b) != 0)
                {
                    Add(values ??= new Complex[rows.Count * columns.Count], form.At(a, b), Products(a, b));
                }
            }

            if (values is not null)
            {
                yield return new(rows.First, rows.Count, columns.First, values);
            }
        }
    }

    private static (int First, int Count) Functions(int kind) =>
        kind == 0
            ? (0, SectionBasis.Transverse)
            : (SectionBasis.Transverse, SectionBasis.Count - SectionBasis.Transverse);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(Complex[] values, Complex factor, double[] products)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] += new Complex(factor.Real * products[i], factor.Imaginary * products[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(int point, Vec3[] shapes, Complex dualX, Complex dualY, double ofCurl, double ofValue)
    {
        int transverse = SectionBasis.Transverse;
        for (int i = 0; i < shapes.Length; i++)
        {
            var (channel, place) = i < transverse ? (0, i * _stride + point) : (3, (i - transverse) * _stride + point);
            var shape = shapes[i];
            _values[channel][place] = shape.X * dualX.Real + shape.Y * dualY.Real;
            _values[channel + 1][place] = shape.X * dualX.Imaginary + shape.Y * dualY.Imaginary;
            _values[channel + 2][place] = shape.Z * (i < transverse ? ofCurl : ofValue);
        }
    }

    /// <summary>The integrals of the products of two channels' functions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Products(int test, int trial)
    {
        if (_products[Channels * test + trial] is { } known)
        {
            return known;
        }

        var (left, right, stride) = (_values[test], _values[trial], _stride);
        var (products, next) = (new double[left.Length / stride * (right.Length / stride)], 0);
        for (int column = 0; column < right.Length; column += stride)
        {
            for (int row = 0; row < left.Length; row += stride)
            {
                Lane sum = default;
                for (int point = 0; point < stride; point += Lane.Count)
                {
                    sum += new Lane(left, row + point) * new Lane(right, column + point);
                }

                products[next++] = Vector.Sum(sum);
            }
        }

        return _products[Channels * test + trial] = products;
    }
}
