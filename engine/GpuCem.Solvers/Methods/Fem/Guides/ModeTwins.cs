using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// Modes of one index are found in any mixture. They are parted into TE and TM if they differ so, and otherwise into
/// the most and the least polarised along u.
/// </summary>
internal static class ModeTwins
{
    /// <summary>The modes in the same order, with each run of twins made pure.</summary>
    public static List<GuideMode> Parted(GuideEquations equations, List<GuideMode> modes, double within)
    {
        List<GuideMode> parted = [];
        while (parted.Count < modes.Count)
        {
            var first = modes[parted.Count];
            List<GuideMode> twins =
            [
                .. modes.Skip(parted.Count).TakeWhile(mode => (mode.Index - first.Index).Magnitude <= within),
            ];
            parted.AddRange(twins.Count == 1 ? twins : Pure(equations, twins));
        }

        return parted;
    }

    private static IEnumerable<GuideMode> Pure(GuideEquations equations, List<GuideMode> twins)
    {
        var (ofU, ofV, ofW) = Overlaps(equations, twins);

        // With ∫|E|² = L·Lᴴ, the shares of a component are the eigenvalues of L⁻¹·overlaps·L⁻ᴴ.
        var whitening = Hermitian(ofU + ofV + ofW).Cholesky().Factor.Inverse();
        var byLength = Hermitian(whitening * ofW * whitening.ConjugateTranspose()).Evd(Symmetricity.Hermitian);
        var byWidth = Hermitian(-whitening * ofU * whitening.ConjugateTranspose()).Evd(Symmetricity.Hermitian);
        var (least, most) = (byLength.EigenValues[0].Real, byLength.EigenValues[twins.Count - 1].Real);
        var mixtures = whitening.ConjugateTranspose() * (most > 2 * least + 1e-6 ? byLength : byWidth).EigenVectors;
        var states = twins.ConvertAll(mode => mode.State);
        return twins.Select((mode, i) => mode with { State = Vectors.Combine([.. mixtures.Column(i)], states) });
    }

    private static Matrix<Complex> Hermitian(Matrix<Complex> matrix) => 0.5 * (matrix + matrix.ConjugateTranspose());

    /// <summary>∫ Eᵢ*·Eⱼ for each component.</summary>
    private static (Matrix<Complex>, Matrix<Complex>, Matrix<Complex>) Overlaps(
        GuideEquations equations,
        List<GuideMode> twins
    )
    {
        var samples = twins.ConvertAll(mode =>
            new ModeField(equations, mode)
                .InRectangle()
                .Select(point => Math.Sqrt(point.Area) * point.Fields.E)
                .ToArray()
        );
        Matrix<Complex> Of(int axis)
        {
            var components = samples.ConvertAll(own => Array.ConvertAll(own, e => e[axis]));
            return CreateMatrix.Dense(twins.Count, twins.Count, (i, j) =>
                ComplexSpans.Dot(components[i], components[j])
            );
        }

        return (Of(0), Of(1), Of(2));
    }
}
