using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>A mode of a section.</summary>
/// <param name="Index">(β − jα)/k₀.</param>
/// <param name="State">Its unknowns, and then the transverse ones times the index.</param>
/// <param name="AbsorberShare">That of ∫|E⊥|² in the absorbing layers.</param>
internal sealed record GuideMode(Complex Index, Complex[] State, double AbsorberShare);

/// <summary>
/// Finds the modes of a guide among those of its section, many of which belong to the absorbing layers.
/// </summary>
internal static class GuideSearch
{
    /// <summary>A mode with more of its field in the layers than this is one of theirs.</summary>
    private const double MostInAbsorber = 0.5;

    /// <summary>The residuals of a mode that is used, and of one that is only told apart from those.</summary>
    private const double Converged = 1e-8,
        Recognised = 1e-2;

    /// <summary>A passive mode lies on the real axis or under it, so a shift above it is never singular.</summary>
    private static readonly Complex Aside = new(1, 2e-5);

    /// <summary>The most vectors that a search for some modes holds.</summary>
    public static int MostVectors(int count) => 120 + 12 * count;

    /// <summary>
    /// The modes nearest to an index that travel or decay along +w, from the nearest on. There may be fewer than were
    /// asked for, and there are more if the last has twins.
    /// </summary>
    /// <param name="block">How many modes of one index can be told apart.</param>
    /// <param name="twins">Modes this near to one another are twins.</param>
    public static List<GuideMode> Nearest(
        GuideEquations equations,
        double index,
        int count,
        int block,
        double twins,
        ParallelOptions parallelism
    )
    {
        var guide = new ShiftedGuide(equations, index * Aside, parallelism);
        var random = new Random(1);
        Complex[] Noise() =>
            guide.Apply([.. Enumerable.Range(0, guide.Size).Select(_ => new Complex(random.NextDouble() - 0.5, 0))]);
        var space = new ModeSpace(guide.Apply, Noise, [.. Enumerable.Range(0, block).Select(_ => Noise())]);
        List<GuideMode> found = [];
        foreach (var pairs in Growing(space, 4 * block + 2 * count, MostVectors(count)))
        {
            found = [];
            foreach (var pair in pairs.Where(pair => IsForward(IndexOf(pair, guide))))
            {
                var own = IndexOf(pair, guide);
                if (found.Count >= count && (own - found[^1].Index).Magnitude > twins)
                {
                    return found;
                }

                if (pair.Residual > Recognised)
                {
                    break;
                }

                var state = space.VectorOf(pair);
                double share = guide.AbsorberShare(state);
                if (share <= MostInAbsorber && pair.Residual > Converged)
                {
                    break;
                }

                found.AddRange(share <= MostInAbsorber ? [new(own, state, share)] : []);
            }
        }

        return found;
    }

    /// <summary>What the indices of some modes become at a frequency close by. One that is lost is NaN.</summary>
    public static Complex[] Followed(GuideEquations equations, List<GuideMode> modes, ParallelOptions parallelism)
    {
        var middle = modes.Aggregate(Complex.Zero, (sum, mode) => sum + mode.Index) / modes.Count;
        var guide = new ShiftedGuide(equations, middle + (Aside - 1) * middle.Magnitude, parallelism);
        var space = new ModeSpace(guide.Apply, () => new Complex[guide.Size], modes.ConvertAll(mode => mode.State));
        RitzPair[] heirs = [];
        foreach (var pairs in Growing(space, 3 * modes.Count, MostVectors(modes.Count)))
        {
            // The search began with the old modes. Each is mostly one of the new.
            var vectors = CreateMatrix.DenseOfColumnVectors(pairs.Select(pair => pair.Shares)).LU();
            heirs =
            [
                .. modes.Select((_, mode) => pairs[vectors.Solve(space.SharesOfStart(mode)).AbsoluteMaximumIndex()]),
            ];
            if (heirs.All(pair => pair.Residual <= Converged))
            {
                break;
            }
        }

        return Array.ConvertAll(heirs, pair => pair.Residual <= Converged ? IndexOf(pair, guide) : Complex.NaN);
    }

    /// <summary>Whether a mode gains more phase than it loses amplitude.</summary>
    public static bool Travels(Complex index) => Math.Abs(index.Real) > Math.Abs(index.Imaginary);

    private static bool IsForward(Complex index) => Travels(index) ? index.Real > 0 : index.Imaginary < 0;

    private static Complex IndexOf(RitzPair pair, ShiftedGuide guide) => guide.Shift + 1 / pair.Value;

    private static IEnumerable<List<RitzPair>> Growing(ModeSpace space, int first, int most)
    {
        for (int size = first; ; size = Math.Min(most, size + Math.Max(4, size / 4)))
        {
            yield return space.Pairs(size);
            if (size >= most || space.Size < size)
            {
                yield break;
            }
        }
    }
}
