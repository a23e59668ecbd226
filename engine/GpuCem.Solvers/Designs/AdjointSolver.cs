namespace GpuCem.Solvers;

/// <summary>
/// Solves the designs of a problem's design region by FDTD, on one grid and one open device. A gradient takes a forward
/// and an adjoint run for each excitation that the goals read, whatever the number of pixels.
/// </summary>
public sealed class AdjointSolver
{
    private readonly Func<double[], bool, DesignGradient> _solve;
    private readonly double[] _start;
    private bool _isClosed;

    internal AdjointSolver(DesignPixels pixels, double[] start, Func<double[], bool, DesignGradient> solve) =>
        (Pixels, _start, _solve) = (pixels, start, solve);

    /// <summary>How the region is divided.</summary>
    public DesignPixels Pixels { get; }

    /// <summary>The densities that the problem gives, as [z, y, x].</summary>
    public double[,,] Start => Pixels.Table(_start);

    /// <summary>The gradient at the densities that a problem's <see cref="DesignSettings"/> give.</summary>
    /// <inheritdoc cref="Use" path="/exception"/>
    public static DesignGradient Gradient(Problem problem, RunOptions? options = null) =>
        Use(problem, solver => solver.Solve(solver.Start), options);

    /// <summary>
    /// Meshes a problem, opens the device, and does some work with its solver, which is of no use afterwards. Of the
    /// ranks of a cluster only the first does the work. The others share its runs, and return the type's default.
    /// </summary>
    /// <exception cref="BadInputException">The problem has mistakes, or parts that have no adjoint here.</exception>
    /// <exception cref="RunFailedException">A run did not finish.</exception>
    public static T Use<T>(Problem problem, Func<AdjointSolver, T> work, RunOptions? options = null)
    {
        T outcome = default!;
        void Lead(AdjointSolver solver)
        {
            try
            {
                outcome = work(solver);
            }
            finally
            {
                solver._isClosed = true;
            }
        }

        var plain = (options ?? new()) with { Checkpoints = null, Resume = false, Snapshots = null };
        Simulation.Run(DesignTask.Posed(problem, Lead), plain);
        return outcome;
    }

    /// <summary>Solves one design.</summary>
    /// <param name="density">From 0 to 1 for each of the <see cref="Pixels"/>, as [z, y, x].</param>
    /// <param name="withGradient">Without it there is no adjoint run.</param>
    /// <exception cref="BadInputException">The densities are of another shape, or out of range.</exception>
    /// <exception cref="RunFailedException">A run did not finish.</exception>
    public DesignGradient Solve(double[,,] density, bool withGradient = true)
    {
        ObjectDisposedException.ThrowIf(_isClosed, this);
        double[] flat = [.. Arrays.Flat<double>(density)];
        bool fits = Enumerable.Range(0, 3).All(axis => density.GetLength(2 - axis) == Pixels.Counts[axis]);
        return fits && flat.All(value => value is >= 0 and <= 1)
            ? Simulation.Guard(() => _solve(flat, withGradient))
            : throw new BadInputException(
                null,
                $"The design needs [{string.Join(", ", Pixels.Counts.Reverse())}] densities, each from 0 to 1."
            );
    }
}
