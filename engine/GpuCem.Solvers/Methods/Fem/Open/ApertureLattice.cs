namespace GpuCem.Solvers.Fem;

/// <summary>
/// An even lattice that carries the kernel 2G between the quadrature points of an aperture. Its rows lie end to end
/// with a gap after each, so that one long circular convolution is the plane's.
/// </summary>
internal abstract class ApertureLattice(ApertureSurface opening)
{
    /// <summary>What the summary calls it.</summary>
    public abstract string Name { get; }

    /// <summary>Those of all the faces, in their order.</summary>
    public FacePoint[] Points { get; } = [.. opening.Faces.SelectMany(face => face.Points)];

    /// <summary>The values at each node.</summary>
    public abstract int Kinds { get; }

    public abstract int WeightsOfAPoint { get; }

    public virtual double NearBytes => 0;

    /// <summary>The length of the convolution.</summary>
    public double Size => Math.Pow(2, Math.Max(1, Math.Ceiling(Math.Log2((2.0 * Columns - 1) * (2.0 * Rows - 1)))));

    protected int Columns { get; init; }

    protected int Rows { get; init; }

    /// <summary>How the points share their values of one kind with the nodes.</summary>
    public abstract IEnumerable<(int Point, int Node, double Weight)> Shares(int kind);

    /// <summary>What the lattice misses of the kernel between close points, if anything.</summary>
    public virtual SparseMatrix? Near(double wavenumber) => null;

    /// <summary>The kernel from one kind at the first node to another kind at every node.</summary>
    public Complex[] Column(double wavenumber, int test, int source)
    {
        var column = new Complex[(int)Size];
        for (int y = 1 - Rows; y < Rows; y++)
        {
            for (int x = 1 - Columns; x < Columns; x++)
            {
                column[Node(x, y) & (column.Length - 1)] = Kernel(wavenumber, test, source, x, y);
            }
        }

        return column;
    }

    /// <summary>2G as its static part and a smooth rest.</summary>
    /// <param name="inverse">What stands for 1/R, where that is integrated apart.</param>
    protected static Complex Green(double wavenumber, double distance, double? inverse = null)
    {
        var (sine, cosine) = Math.SinCos(wavenumber * distance);
        var rest = distance > 0 ? new Complex((cosine - 1) / distance, -sine / distance) : new(0, -wavenumber);
        return (rest + (inverse ?? 1 / distance)) / (2 * Math.PI);
    }

    protected int Node(int x, int y) => y * (2 * Columns - 1) + x;

    /// <summary>Between two kinds, where the test node lies some steps from the source's.</summary>
    protected abstract Complex Kernel(double wavenumber, int test, int source, int x, int y);
}
