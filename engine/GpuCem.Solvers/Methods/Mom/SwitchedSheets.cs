namespace GpuCem.Solvers.Mom;

/// <summary>
/// Fills the matrix of a model with switched sheets once, and factors its fixed part once. As in Alfonzetti et al.
/// (2008), a design then only chooses rows and columns.
/// </summary>
internal static class SwitchedSheets
{
    /// <summary>The most entries that the reduced matrices of all frequencies may have.</summary>
    private const double MostEntries = 2e7;

    /// <summary>Null if the model cannot be reduced so.</summary>
    /// <param name="model">That of the design with every switch on.</param>
    public static SwitchedNetwork? Reduce(MomModel model, List<string> switches, Device device)
    {
        var (job, frequencies) = (model.Job, model.PortFrequencies);
        if (
            frequencies.Length == 0
            || job.Problem.DrivesTogether
            || job.Problem.Ports.Any(port => port is not LumpedPort { Impedance: > 0 })
            || model.SplitAt(frequencies.Min()) is not null
            || SwitchedFunctions.Of(model.Basis, switches) is not { Fixed.Count: > 0, Changing.Count: > 0 } functions
            || frequencies.Length * Math.Pow(functions.Changing.Count, 2) > MostEntries
        )
        {
            return null;
        }

        RwgFunction[] kept = [.. functions.Fixed];
        RwgFunction[] changing = [.. functions.Changing.Select(each => each.Function)];
        var all = new SurfaceModel(job, model.Settings, model.Basis.With([.. kept, .. changing]));
        MatrixFill Fill(RwgFunction[] rows, RwgFunction[] columns) =>
            new(device, all.Equations, rows, columns, job.Parallelism);
        var blocks = new Blocks(Fill(kept, kept), Fill(all.Basis.Functions, changing), Fill(changing, kept));
        ReducedMatrix At(double frequency, int index)
        {
            job.Report(
                $"{kept.Length} fixed and {changing.Length} switched unknowns",
                (double)index / frequencies.Length
            );
            return Reduce(all, blocks, kept.Length, frequency, device);
        }

        return new(
            switches.Count,
            [.. functions.Changing.Select(each => each.Presence)],
            [.. frequencies.Select(At)],
            frequencies,
            model.Mesh.Gaps
        );
    }

    /// <summary>
    /// The Schur complement of the fixed block in [Z, sides; −readings/η₀, direct/η₀], whose own complement on the gaps
    /// is their admittance.
    /// </summary>
    private static ReducedMatrix Reduce(SurfaceModel model, Blocks blocks, int size, double frequency, Device device)
    {
        using var scope = device.Scope();
        int border = model.Unknowns - size;
        var (sides, readings, direct) = model.Gaps.At(device, frequency, model.Job.Parallelism);
        var own = new DenseMatrix(device, size, size);
        var (right, below) = (new DenseMatrix(device, model.Unknowns, border), new DenseMatrix(device, border, size));
        blocks.Own.Add(own, frequency);
        blocks.FromChanging.Add(right, frequency);
        blocks.OntoChanging.Add(below, frequency);

        Complex[][] columns = [.. right.ReadColumns(), .. sides];
        var responses = BlockSolvers.ByLu(own)(Array.ConvertAll(columns, column => column[..size]));
        var upper = DenseMatrix.OfColumns(device, border, Array.ConvertAll(columns, column => column[size..]));
        var product = new MatrixProduct(device, model.Unknowns + sides.Length);
        product.Add(upper, -1, below, DenseMatrix.OfColumns(device, size, responses));
        var reduced = upper.ReadColumns();

        Complex OfGap(int gap, int column) =>
            responses[column].Zip(readings[gap], Complex.Multiply).Aggregate(Complex.Add)
            + (column < border ? -readings[gap][size + column] : direct[gap, column - border]);
        return new(columns.Length, (row, column) =>
            row < border ? reduced[column][row] : OfGap(row - border, column) / Physics.Eta0
        );
    }

    private sealed record Blocks(MatrixFill Own, MatrixFill FromChanging, MatrixFill OntoChanging);
}
