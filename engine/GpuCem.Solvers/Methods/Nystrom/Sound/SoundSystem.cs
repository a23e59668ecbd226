namespace GpuCem.Solvers.Nystrom;

/// <summary>The inverse of a matrix, and of its transpose if that was asked for.</summary>
internal interface ISoundSolver
{
    Complex[] Solve(Complex[] side);

    Complex[] SolveTransposed(Complex[] side);
}

/// <summary>
/// The scalar problem of one frequency on a device, which lasts as long as the scope that it is made in.
/// </summary>
internal sealed class SoundSystem
{
    public const int StripRows = 256;

    private readonly OperatorFill _fill;

    /// <param name="wavelets">The basis of a compressed matrix, or null for a dense one.</param>
    public SoundSystem(
        SoundModel model,
        OperatorFill fill,
        WaveletBasis? wavelets,
        Device device,
        double frequency,
        bool needsTranspose,
        Action<double> report
    )
    {
        (Model, _fill, Device, Wavenumber) = (model, fill, device, model.Wavenumber(frequency));
        var rows = model.Rows(Wavenumber);
        Solver = wavelets is null
            ? new FactoredSolver(Matrix(rows, share => report(share / 2)), needsTranspose, share =>
                report((1 + share) / 2)
            )
            : new CompressedSolver(this, wavelets, rows, needsTranspose, report);
        Passive = Solver.Solve(model.Side(rows, Wavenumber));
    }

    public SoundModel Model { get; }

    public Device Device { get; }

    public double Wavenumber { get; }

    public ISoundSolver Solver { get; }

    /// <summary>The density with no control.</summary>
    public Complex[] Passive { get; }

    /// <summary>A row that reads a multiple of u at a point.</summary>
    public static Row Reading(Vec3 point, double weight = 1) => new(point, default, (weight, 0, 0));

    /// <summary>A matrix on the device, or its transpose, times a vector on the host.</summary>
    public static Complex[] Times(DenseMatrix matrix, Complex[] vector, bool isTransposed = false)
    {
        using var scope = matrix.Device.Scope();
        var given = new DenseMatrix(matrix.Device, 1, vector.Length);
        var product = new DenseMatrix(matrix.Device, 1, isTransposed ? matrix.Columns : matrix.Rows);
        given.Write((_, i) => vector[i]);
        if (isTransposed)
        {
            VectorProduct.AddRows(product, 1, matrix, given);
        }
        else
        {
            VectorProduct.Multiply(matrix, given, product);
        }

        return product.ReadRow();
    }

    public void Fill(DenseMatrix matrix, Row[] rows, Action<double>? report = null) =>
        _fill.Fill(matrix, rows, Wavenumber, Model.Coupling(Wavenumber), report);

    public DenseMatrix Matrix(Row[] rows, Action<double>? report = null)
    {
        var matrix = new DenseMatrix(Device, rows.Length, Model.Sampled.Count);
        Fill(matrix, rows, report);
        return matrix;
    }

    /// <summary>What some rows read of a density.</summary>
    public Complex[] Read(IEnumerable<Row> rows, Complex[] density) =>
        [
            .. rows.Chunk(StripRows)
                .SelectMany(strip =>
                {
                    using var scope = Device.Scope();
                    return Times(Matrix(strip), density);
                }),
        ];

    /// <summary>A control needs many solutions both ways, which the inverse gives as products.</summary>
    private sealed class FactoredSolver : ISoundSolver
    {
        private readonly Device _device;
        private readonly DenseLu _factors;
        private readonly DenseMatrix? _inverse;

        public FactoredSolver(DenseMatrix matrix, bool needsTranspose, Action<double> report)
        {
            _device = matrix.Device;
            _factors = DenseLu.Factor(matrix, new(_device, matrix.Rows), report);
            if (needsTranspose)
            {
                _inverse = new(_device, matrix.Rows, matrix.Rows);
                _inverse.Write((i, j) => i == j ? 1 : 0);
                _factors.Solve(_inverse);
            }
        }

        public Complex[] Solve(Complex[] side)
        {
            if (_inverse is not null)
            {
                return Times(_inverse, side);
            }

            using var scope = _device.Scope();
            var column = DenseMatrix.OfColumns(_device, side.Length, [side]);
            _factors.Solve(column);
            return column.ReadColumns()[0];
        }

        public Complex[] SolveTransposed(Complex[] side) => Times(_inverse!, side, isTransposed: true);
    }
}
