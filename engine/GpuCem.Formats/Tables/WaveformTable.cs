namespace GpuCem.Formats;

/// <summary>Reads a waveform from two columns: time and value.</summary>
internal static class WaveformTable
{
    public static SampledWaveform Read(string path, Origin? namedAt)
    {
        var table = NumberTable.Read(path, namedAt);
        var rows = table.Rows;
        if (rows[0].Values.Length != 2 || rows.Count < 2)
        {
            throw new BadInputException(new Origin(path, rows[0].Line), $"A waveform has two columns, time and value, and at least two rows; this has {rows[0].Values.Length} and {rows.Count}. "
                + "If commas mark decimals, they are ambiguous: separate the columns with semicolons.");
        }

        int time = table.Header.Count > 0 && table.Column(1).Name is "t" or "time" ? 1 : 0;
        var unit = table.Header.Count > 0 ? table.Column(time).Unit : null;
        if (unit is null ? table.Header.Count > 0 && table.Header[time].AsSpan().ContainsAny("([") : unit.Value.Dimension != Dimension.Time)
        {
            throw new BadInputException(new Origin(path), $"The column '{table.Header[time]}' should be a time. Name it like 'time (ns)'.");
        }

        for (int i = 1; i < rows.Count; i++)
        {
            if (rows[i].Values[time] <= rows[i - 1].Values[time])
            {
                throw new BadInputException(new Origin(path, rows[i].Line), "The times must rise from row to row. Sort them, and save them with enough digits.");
            }
        }

        return new([.. rows.Select(row => Expression.Scaled(row.Values[time], unit?.Value ?? 1))], [.. rows.Select(row => row.Values[1 - time])]);
    }
}
