namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// The scalar problem of one frequency on a device, which lasts as long as the scope that it is made in.
/// </summary>
internal sealed class SoundSystem
{
    public const int StripRows = 256;

    private readonly OperatorFill _fill;
    private readonly WaveletBasis? _wavelets;
    private readonly DenseLu? _factors;

    /// <param name="wavelets">The basis of a compressed matrix, or null for a dense one.</param>
    public SoundSystem(
        SoundModel model,
        OperatorFill fill,
        WaveletBasis? wavelets,
        Device device,
        double frequency,
        Action<double> report
    )
    {
        (Model, _fill, _wavelets, Device) = (model, fill, wavelets, device);
        Wavenumber = model.Wavenumber(frequency);
        Rows = model.Rows(Wavenumber);
        if (wavelets is null)
        {
            var matrix = Matrix(Rows, share => report(share / 2));
            _factors = DenseLu.Factor(matrix, new(device, Rows.Length), share => report((1 + share) / 2));
        }
        else
        {
            Compressed = new(this, wavelets, Rows, report);
        }

        Passive = Solve(model.Side(Rows, Wavenumber));
    }

    public SoundModel Model { get; }

    public Device Device { get; }

    public double Wavenumber { get; }

    public Row[] Rows { get; }

    /// <summary>Null if the matrix is dense.</summary>
    public CompressedMatrix? Compressed { get; }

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

    public void Fill(DenseMatrix matrix, Row[] rows) =>
        _fill.Fill(matrix, rows, Wavenumber, Model.Coupling(Wavenumber));

    /// <param name="couplings">The multiple of the model's κ.</param>
    public DenseMatrix Matrix(Row[] rows, Action<double>? report = null, double couplings = 1)
    {
        var matrix = new DenseMatrix(Device, rows.Length, Model.Sampled.Count);
        _fill.Fill(matrix, rows, Wavenumber, couplings * Model.Coupling(Wavenumber), report);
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

    /// <summary>The product with a row for each unknown, whose matrix is held as the system's own is.</summary>
    public Func<Complex[], Complex[]> Operator(Row[] rows)
    {
        if (_wavelets is not null)
        {
            return new CompressedMatrix(this, _wavelets, rows, _ => { }).Times;
        }

        var matrix = Matrix(rows);
        return density => Times(matrix, density);
    }

    public Complex[] Solve(Complex[] side)
    {
        if (Compressed is not null)
        {
            return Compressed.Solve(side);
        }

        using var scope = Device.Scope();
        var column = DenseMatrix.OfColumns(Device, side.Length, [side]);
        _factors!.Solve(column);
        return column.ReadColumns()[0];
    }
}
