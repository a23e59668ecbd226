namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// Fatone's adjoint variable: the control that best sends a given field to some points. By reciprocity it is the trace
/// of the wave that sources at those points excite, reversed in time. The transposed matrix would not do: that of a
/// collocation is rough, and leads to controls that only the discrete model obeys.
/// </summary>
internal sealed class AdjointField
{
    private readonly SoundSystem _system;
    private readonly DenseMatrix _once;
    private readonly DenseMatrix _twice;
    private readonly Row[] _traceRows;
    private readonly Func<Complex[], Complex[]> _trace;

    /// <param name="reading">The matrix of the rows that read the field at the points.</param>
    public AdjointField(SoundSystem system, DenseMatrix reading, Row[] rows)
    {
        (_system, _once, _twice) = (system, reading, system.Matrix(rows, couplings: 2));
        _traceRows = system.Model.TraceRows(system.Wavenumber);
        _trace = system.Operator(_traceRows);
    }

    public Complex[] Of(Complex[] field)
    {
        var model = _system.Model;
        model.Job.Options.Cancellation.ThrowIfCancellationRequested();

        // The columns of the two matrices are ∂G/∂n + jκG and ∂G/∂n + 2jκG at each unknown.
        var sources = Array.ConvertAll(field, Complex.Conjugate);
        var once = SoundSystem.Times(_once, sources, isTransposed: true);
        var twice = SoundSystem.Times(_twice, sources, isTransposed: true);
        var coupling = new Complex(0, model.Coupling(_system.Wavenumber));
        Complex Incident(Row row, int i)
        {
            var unknown = row.Own!.Value;
            var (value, slope) = ((twice[i] - once[i]) / coupling, 2 * once[i] - twice[i]);
            return unknown.Scale
                * (row.H.X * value + new Complex(0, row.E.Dot(unknown.Point.Area.Normalized())) * slope);
        }

        var scattered = _trace(_system.Solve([.. _system.Rows.Select((row, i) => -Incident(row, i))]));
        return [.. _traceRows.Select((row, i) => -Complex.Conjugate(Incident(row, i) + scattered[i]) / model.Radius)];
    }
}
