namespace GpuCem.Formats;

/// <summary>Reads and writes scattered fields as a table, with one row for each transmitter and receiver.</summary>
internal static class FieldTable
{
    public const string FileName = "scattered.csv";

    /// <summary>Frequencies that differ by less than this share are the same.</summary>
    private const double SameFrequency = 1e-4;

    /// <summary>What the case says of the table.</summary>
    /// <param name="LengthUnit">That of columns which name none.</param>
    /// <param name="IsConjugate">Whether the fields go as exp(−iωt).</param>
    public sealed record Use(double Frequency, double LengthUnit, bool IsConjugate);

    public static ScatteredField[] Read(string path, Origin? namedAt, Use use, Findings findings)
    {
        var table = OnlyTable(TableFile.Read(path, namedAt, findings), findings);
        var columns = new FieldColumns(table, use.LengthUnit);
        RequireColumns(table, columns);
        table.WarnOfOthers(columns.Used, "Remove it, or see the manual for the names that are read.", findings);
        var rows = AtFrequency(table, Complete(table, columns, findings), columns, use.Frequency);
        return rows.Count <= InversionSettings.MostSamples
            ? [.. rows.Select(row => FieldOf(row, columns, use))]
            : throw new BadInputException(
                table.Header,
                $"The limit is {InversionSettings.MostSamples} fields at one frequency. Keep fewer rows."
            );
    }

    /// <summary>
    /// Writes the fields of an inversion so that they can be read again, unless its transmitters are mixed.
    /// </summary>
    public static void Write(InversionResult result, string folder)
    {
        bool hasWaves = result.Data[0].Transmitter.Angle is not null;
        if (result.Data.Any(each => each.Transmitter.Angle is not null != hasWaves))
        {
            return;
        }

        using var text = new StringWriter();
        string[] source = hasWaves ? ["angle (deg)"] : ["source x (m)", "source y (m)"];
        CsvFile.WriteRow(text, ["frequency (Hz)", .. source, "x (m)", "y (m)", "real (V/m)", "imag (V/m)"]);
        foreach (var ((angle, from), at, value) in result.Data)
        {
            object?[] transmitter = hasWaves ? [angle] : [from.X, from.Y];
            CsvFile.WriteRow(text, [result.Frequency, .. transmitter, at.X, at.Y, value.Real, value.Imaginary]);
        }

        OutputFile.WriteText(Path.Combine(folder, FileName), text.ToString());
    }

    /// <summary>
    /// Single rows of numbers above the table are an instrument's settings, and those below it are totals.
    /// </summary>
    private static NumberTable OnlyTable(List<NumberTable> tables, Findings findings)
    {
        var longest = tables.MaxBy(table => table.Rows.Count)!;
        foreach (var other in tables.Where(table => !ReferenceEquals(table, longest)))
        {
            var origin = other.At(other.Rows[0].Line);
            if (other.Rows.Count > 1)
            {
                throw new BadInputException(
                    origin,
                    "A line of text divides these rows from the others. Make them one table, and start notes with #."
                );
            }

            findings.Warn(origin, "This row stands apart from the table, and is not used. Start notes with #.");
        }

        return longest;
    }

    private static void RequireColumns(NumberTable table, FieldColumns columns)
    {
        bool hasTotals = columns.HasPhasor(FieldColumns.Total) && columns.HasPhasor(FieldColumns.Incident);
        string? lacking =
            !columns.Has(FieldColumn.X, FieldColumn.Y) ? "x and y of the receiver"
            : columns.Has(FieldColumn.Angle) == columns.Has(FieldColumn.SourceX, FieldColumn.SourceY)
                ? "either the angle of a plane wave, or source x and source y of a line current"
            : !columns.HasPhasor(FieldColumns.Scattered) && !hasTotals
                ? "real and imag of the scattered field, or its magnitude and phase, "
                    + "or those of both the total and the incident field"
            : null;
        if (lacking is not null)
        {
            throw new BadInputException(
                table.Header,
                $"The table needs columns for {lacking}. Name them in a header such as 'angle, x, y, real, imag'."
            );
        }
    }

    /// <summary>An inversion does not need every pair of antennas.</summary>
    private static List<TableRow> Complete(NumberTable table, FieldColumns columns, Findings findings)
    {
        int[] used = [.. columns.Used];
        var rows = table.Rows.ToLookup(row => used.Any(i => row.Cells[i].Length == 0 || TableText.IsGap(row.Cells[i])));
        if (rows[true].Count() is > 0 and int gaps)
        {
            findings.Warn(
                table.At(rows[true].First().Line),
                gaps == 1
                    ? "This row lacks a value, and is left out."
                    : $"This row and {gaps - 1} more lack a value, and are left out."
            );
        }

        return rows[false].Any()
            ? [.. rows[false]]
            : throw new BadInputException(table.Header, "No row of the table has all its values. Fill them in.");
    }

    private static List<TableRow> AtFrequency(
        NumberTable table,
        List<TableRow> rows,
        FieldColumns columns,
        double wanted
    )
    {
        if (!columns.Has(FieldColumn.Frequency))
        {
            return rows;
        }

        double Of(TableRow row) => columns.Read(row, FieldColumn.Frequency);
        var chosen = rows.FindAll(row => Math.Abs(Of(row) - wanted) <= SameFrequency * wanted);
        return chosen.Count > 0
            ? chosen
            : throw new BadInputException(
                table.Header,
                $"No row is at {Si.Hertz(wanted)}. The nearest is at "
                    + $"{Si.Hertz(rows.Select(Of).MinBy(frequency => Math.Abs(frequency - wanted)))}. "
                    + "Change frequency, or name the column's unit, as in 'frequency (GHz)'."
            );
    }

    private static ScatteredField FieldOf(TableRow row, FieldColumns columns, Use use)
    {
        double Read(FieldColumn kind) => columns.Read(row, kind);
        Complex Phasor(string field) =>
            use.IsConjugate ? Complex.Conjugate(columns.Phasor(row, field)) : columns.Phasor(row, field);
        var transmitter = columns.Has(FieldColumn.Angle)
            ? Transmitter.PlaneWave(Read(FieldColumn.Angle))
            : Transmitter.LineCurrent(Read(FieldColumn.SourceX), Read(FieldColumn.SourceY));
        Complex? incident = columns.HasPhasor(FieldColumns.Incident) ? Phasor(FieldColumns.Incident) : null;
        var scattered = columns.HasPhasor(FieldColumns.Scattered)
            ? Phasor(FieldColumns.Scattered)
            : Phasor(FieldColumns.Total) - incident!.Value;
        return new(transmitter, new(Read(FieldColumn.X), Read(FieldColumn.Y), 0), scattered) { Incident = incident };
    }
}
