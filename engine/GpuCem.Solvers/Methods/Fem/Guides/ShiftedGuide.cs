using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>
/// The quadratic eigenproblem made linear in the state (x, n·x⊥), and inverted about a shift σ. A mode is then an
/// eigenvector whose eigenvalue is 1/(n − σ).
/// </summary>
internal sealed class ShiftedGuide
{
    private readonly SectionSpace _space;
    private readonly CellBlock[][] _linear,
        _quadratic;
    private readonly FrontLu _factors;
    private readonly CancellationToken _cancellation;

    public ShiftedGuide(GuideEquations equations, Complex shift, ParallelOptions parallelism)
    {
        (_space, Shift, _cancellation) = (equations.Space, shift, parallelism.CancellationToken);
        (_linear, _quadratic) = (new CellBlock[_space.Unknowns.Length][], new CellBlock[_space.Unknowns.Length][]);
        Complex[] MatrixOf(int cell)
        {
            var blocks = equations.BlocksOf(cell);
            (_linear[cell], _quadratic[cell]) = (blocks[1], blocks[2]);
            var matrix = new Complex[SectionBasis.Count * SectionBasis.Count];
            Array.ForEach(blocks[0], block => block.AddTo(matrix, 1));
            Array.ForEach(blocks[1], block => block.AddTo(matrix, shift));
            Array.ForEach(blocks[2], block => block.AddTo(matrix, shift * shift));
            return matrix;
        }

        _factors = new(_space, MatrixOf, parallelism);
    }

    public Complex Shift { get; }

    /// <summary>The length of a state.</summary>
    public int Size => _space.Count + _space.TransverseCount;

    /// <summary>What the blocks and the factors of a section take.</summary>
    public static double Bytes(SectionSpace space) =>
        2
        * sizeof(double)
        * (space.Fronts.Entries + (double)space.Unknowns.Length * SectionBasis.Count * SectionBasis.Count);

    /// <summary>x′ = −Q(σ)⁻¹·(K₁·x + K₂·(σ·x + y)), and y′ = x + σ·x′.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Apply(Complex[] state)
    {
        _cancellation.ThrowIfCancellationRequested();
        var (next, count, functions) = (new Complex[Size], _space.Count, SectionBasis.Count);
        var (field, mixed, load) = (new Complex[functions], new Complex[functions], new Complex[functions]);
        for (int cell = 0; cell < _linear.Length; cell++)
        {
            int[] unknowns = _space.Unknowns[cell];
            for (int i = 0; i < functions; i++)
            {
                field[i] = unknowns[i] < 0 ? 0 : state[unknowns[i]];
                bool isTransverse = unknowns[i] >= 0 && unknowns[i] < _space.TransverseCount;
                (mixed[i], load[i]) = (isTransverse ? Shift * field[i] + state[count + unknowns[i]] : 0, 0);
            }

            AddProducts(_linear[cell], field, load);
            AddProducts(_quadratic[cell], mixed, load);
            for (int i = 0; i < functions; i++)
            {
                if (unknowns[i] >= 0)
                {
                    next[unknowns[i]] -= load[i];
                }
            }
        }

        _factors.Solve(next);
        for (int i = 0; i < _space.TransverseCount; i++)
        {
            next[count + i] = state[i] + Shift * next[i];
        }

        return next;
    }

    /// <summary>The share of ∫|E⊥|² that lies in the absorbing layers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AbsorberShare(Complex[] state)
    {
        var (field, load) = (new Complex[SectionBasis.Count], new Complex[SectionBasis.Count]);
        var (outside, whole) = (0.0, 0.0);
        for (int cell = 0; cell < _linear.Length; cell++)
        {
            int[] unknowns = _space.Unknowns[cell];
            for (int i = 0; i < unknowns.Length; i++)
            {
                (field[i], load[i]) = (unknowns[i] < 0 ? 0 : state[unknowns[i]], 0);
            }

            AddProducts(_quadratic[cell], field, load);
            double energy = ComplexSpans.Dot(field, load).Magnitude;
            (outside, whole) = (outside + (_space.Mesh.Cells[cell].Layers == 0 ? 0 : energy), whole + energy);
        }

        return outside / whole;
    }

    private static void AddProducts(CellBlock[] blocks, Complex[] vector, Complex[] result)
    {
        foreach (var block in blocks)
        {
            block.AddProduct(vector, result);
        }
    }
}
