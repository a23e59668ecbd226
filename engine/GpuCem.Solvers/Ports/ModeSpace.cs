using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace GpuCem.Solvers;

/// <summary>An estimate of an eigenvalue and its vector.</summary>
/// <param name="Shares">The vector, of unit length, in the basis of the space.</param>
/// <param name="Residual">|A·x − value·x| over |value|.</param>
internal sealed record RitzPair(Complex Value, Column Shares, double Residual);

/// <summary>
/// The search for the modes of a cross-section, for ports and for the <c>modes</c> monitor. It is the block Krylov
/// space of a shifted inverse, whose largest eigenvalues are the modes nearest to the shift. It finds as many modes of
/// one eigenvalue as it has vectors to start from.
/// </summary>
internal sealed class ModeSpace
{
    /// <summary>A vector with less than this share of it outside the space adds only rounding.</summary>
    private const double Dependent = 1e-12;

    private readonly Func<Complex[], Complex[]> _inverse;
    private readonly Func<Complex[]> _noise;
    private readonly List<Complex[]> _basis = [];

    /// <summary>The starting vectors, and the image of each vector of the basis, in that basis.</summary>
    private readonly List<Complex[]> _starts,
        _images = [];

    /// <param name="noise">Gives a vector to go on with, where an image lies in the space.</param>
    public ModeSpace(Func<Complex[], Complex[]> inverse, Func<Complex[]> noise, List<Complex[]> starts)
    {
        (_inverse, _noise) = (inverse, noise);
        _starts = starts.ConvertAll(start => Extend([.. start]));
    }

    /// <summary>The number of vectors whose images are known.</summary>
    public int Size => _images.Count;

    /// <summary>Grows the space to a size, if it can, and gives its estimates from the largest value down.</summary>
    public List<RitzPair> Pairs(int size)
    {
        while (Size < Math.Min(size, _basis.Count))
        {
            int before = _basis.Count;
            _images.Add(Extend(_inverse(_basis[Size])));
            if (_basis.Count == before)
            {
                Extend(_noise());
            }
        }

        // The eigensolver's thresholds are absolute, so its matrix is scaled to entries near 1.
        var images = Images();
        double scale = images.Enumerate().Max(entry => entry.Magnitude);
        var eigen = (images.SubMatrix(0, Size, 0, Size) / scale).Evd(Symmetricity.Asymmetric);
        return
        [
            .. from i in Enumerable.Range(0, Size)
            let value = scale * eigen.EigenValues[i]
            let shares = eigen.EigenVectors.Column(i).Normalize(2)
            orderby value.Magnitude descending
            select new RitzPair(value, shares, Length([.. (images * shares).Skip(Size)]) / value.Magnitude),
        ];
    }

    /// <summary>The vector of an estimate, after one more step that damps what is left of the fine modes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] VectorOf(RitzPair pair)
    {
        var shares = (Images() * pair.Shares).Normalize(2);
        var vector = new Complex[_basis[0].Length];
        for (int i = 0; i < _basis.Count; i++)
        {
            ComplexSpans.Add(vector, shares[i], _basis[i]);
        }

        return vector;
    }

    /// <summary>One of the starting vectors, in the basis.</summary>
    public Column SharesOfStart(int start) => CreateVector.Dense(Size, i => _starts[start].ElementAtOrDefault(i));

    private static double Length(Complex[] vector) => Math.Sqrt(ComplexSpans.Dot(vector, vector).Real);

    private Matrix<Complex> Images() =>
        CreateMatrix.Dense(_basis.Count, Size, (i, j) => i < _images[j].Length ? _images[j][i] : 0);

    /// <summary>Uses up a vector to extend the basis, by Gram–Schmidt done twice, and gives it in that basis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] Extend(Complex[] vector)
    {
        double whole = Length(vector);
        if (!double.IsFinite(whole))
        {
            throw new RunFailedException(
                Failure.Diverged,
                "The equations of a cross-section are singular. Check its materials, the frequencies and length_unit."
            );
        }

        var shares = new Complex[_basis.Count];
        for (int step = 0; step < 2 * shares.Length; step++)
        {
            var share = ComplexSpans.Dot(_basis[step % shares.Length], vector);
            ComplexSpans.Add(vector, -share, _basis[step % shares.Length]);
            shares[step % shares.Length] += share;
        }

        double rest = Length(vector);
        if (rest <= Dependent * whole || _basis.Count == vector.Length)
        {
            return shares;
        }

        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] /= rest;
        }

        _basis.Add(vector);
        return [.. shares, rest];
    }
}
