namespace GpuCem.Formats;

/// <summary>Reads tabulated permittivities for <see cref="Material.Table"/>.</summary>
public static class MaterialTable
{
    private const string Columns = "Name the columns in a header row: frequency (Hz unless it gives a unit) or wavelength (µm unless it gives a unit), "
        + "then eps_real and eps_imag, or epsilon and loss_tangent, or epsilon and conductivity, or n and k.";

    /// <summary>Reads a CSV file or a refractiveindex.info YAML file.</summary>
    /// <exception cref="BadInputException">The file is missing or cannot be understood.</exception>
    public static PermittivitySample[] Load(string path) => Read(path, null, null);

    /// <param name="band">Where a formula is to be sampled finely.</param>
    internal static PermittivitySample[] Read(string path, Band? band, Origin? namedAt) =>
    [
        .. (Path.GetExtension(path).ToLowerInvariant() is ".yml" or ".yaml" ? RefractiveIndexFile.Read(path, band, namedAt) : FromColumns(NumberTable.Read(path, namedAt)))
            .OrderBy(sample => sample.Frequency)
            .DistinctBy(sample => sample.Frequency),
    ];

    private static IEnumerable<PermittivitySample> FromColumns(NumberTable table)
    {
        var columns = table.Header.Select((_, index) => table.Column(index)).ToList();
        int Find(params string[] names) => columns.FindIndex(column => names.Contains(string.Concat(column.Name.Where(c => c is not (' ' or '_' or '-')))));
        int frequency = Find("frequency", "freq", "f");
        int wavelength = Find("wavelength", "wl", "lambda", "λ");
        int real = Find("epsreal", "epsilonreal", "epsilon", "eps", "epsr", "er", "eps'", "e'", "ε'", "ε′", "εr", "eps1", "epsre", "permittivity", "dk", "real");
        int imaginary = Find("epsimag", "epsilonimag", "eps''", "e''", "ε''", "ε″", "eps2", "epsim", "epsi", "imag");
        int tangent = Find("losstangent", "tandelta", "tand", "tanδ", "df");
        int conductivity = Find("conductivity", "sigma", "σ");
        int n = Find("n");
        int k = Find("k", "kappa");
        int axis = Math.Max(frequency, wavelength);
        int[] used = [.. new[] { axis, real, n, n >= 0 ? k : imaginary >= 0 ? imaginary : tangent >= 0 ? tangent : conductivity }.Where(column => column >= 0)];
        bool unitSuits = axis >= 0 && (columns[axis].Unit?.Dimension ?? (table.Header[axis].AsSpan().ContainsAny("([") ? default(Dimension) : null)) is var given
            && (given is null || given == (axis == frequency ? Dimension.Frequency : Dimension.Length));
        if (!unitSuits || real >= 0 == n >= 0 || used.Length < Math.Min(3, columns.Count))
        {
            throw new BadInputException(new Origin(table.Path, Math.Max(1, table.Rows[0].Line - 1)), $"It is not clear what the columns are. {Columns}");
        }

        double Scale(int column)
        {
            string unit = table.Header[column].Split('(', '[') is [_, var rest, ..] ? rest.Trim(' ', ')', ']') : "";
            return column == axis ? columns[column].Unit?.Value ?? (column == wavelength ? 1e-6 : 1)
                : columns[column].Unit is { } known && column == conductivity && known.Dimension == Dimension.Conductivity ? known.Value
                : unit == "%" && column == tangent ? 0.01
                : columns[column].Unit is null && unit is "" or "-" or "1" ? 1
                : throw new BadInputException(new Origin(table.Path, Math.Max(1, table.Rows[0].Line - 1)),
                    $"The unit in the column name '{table.Header[column]}' does not suit it. A conductivity may be in S/m or S/cm, with a prefix, and a loss tangent in %. The rest are plain numbers.");
        }

        var scales = used.Distinct().ToDictionary(column => column, Scale);
        foreach (var (line, values) in table.Rows)
        {
            double Value(int column) => column < 0 ? 0 : values[column] * scales[column];
            double hertz = axis == frequency ? Value(axis) : Physics.C0 / Value(axis);
            double loss = n >= 0 ? 2 * Value(n) * Value(k)
                : imaginary >= 0 ? Value(imaginary)
                : tangent >= 0 ? Value(real) * Value(tangent)
                : Value(conductivity) / (2 * Math.PI * hertz * Physics.Epsilon0);
            yield return !ProblemRules.IsPositive(hertz) ? throw new BadInputException(new Origin(table.Path, line), "A frequency or wavelength must be above zero. Remove this row.")
                : loss < 0 ? throw new BadInputException(new Origin(table.Path, line), "This row has a negative loss, which makes the material active. Give ε″, k or tan δ as a positive number.")
                : new(hertz, new(n >= 0 ? Value(n) * Value(n) - Value(k) * Value(k) : Value(real), -loss));
        }
    }
}
