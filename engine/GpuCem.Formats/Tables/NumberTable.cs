using System.Globalization;
using System.Text.RegularExpressions;

namespace GpuCem.Formats;

/// <summary>Columns of numbers as a spreadsheet or an instrument saves them, with any title rows above the header.</summary>
/// <param name="Header">The names of the columns, or none.</param>
internal sealed partial record NumberTable(string Path, IReadOnlyList<string> Header, IReadOnlyList<(int Line, double[] Values)> Rows)
{
    public static NumberTable Read(string path, Origin? namedAt)
    {
        var lines = InputFile.ReadText(path, Limits.TableBytes, namedAt).Replace('−', '-').Replace('\u00A0', ' ').Split('\n')
            .Select((text, index) => (Line: index + 1, Text: text.Trim()))
            .Where(line => line.Text.AsSpan().ContainsAnyExcept(" \t,;|\"") && !line.Text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            .ToList();
        int first = lines.FindIndex(line => DataRow().IsMatch(line.Text));
        if (first < 0)
        {
            throw new BadInputException(new Origin(path), "The file has no rows of numbers. Save the table as CSV, with one sample a row.");
        }

        // A row above the data that starts with a number is a damaged sample, not a header.
        first -= first > 0 && StartsWithNumber().IsMatch(lines[first - 1].Text) ? 1 : 0;
        var data = lines.Skip(first).Where(line => line.Text[0] is not ('#' or '%' or '!')).ToList();
        char separator = Separator(data[0].Text);
        var rows = data.Select(line => (line.Line, Values: Cells(line.Text, separator).Select(cell => Number(cell, new(path, line.Line))).ToArray())).ToList();
        int columns = rows[0].Values.Length;
        if (rows.FirstOrDefault(row => row.Values.Length != columns) is { Values: not null } odd)
        {
            throw new BadInputException(new Origin(path, odd.Line), $"This row has {odd.Values.Length} numbers and the first has {columns}. "
                + "Fill every cell. If commas mark decimals, separate the columns with semicolons.");
        }

        string[] header = first == 0 ? [] : Cells(lines[first - 1].Text.TrimStart('#', '%', '!', ' '), separator);
        if (separator == ',' && header.Length > 1 && header.Length < columns)
        {
            throw new BadInputException(new Origin(path, rows[0].Line), $"This row has {columns} numbers under {header.Length} column names, so its commas are ambiguous. "
                + "If commas mark decimals, separate the columns with semicolons.");
        }

        return new(path, header.Length == columns ? header : [], rows);
    }

    /// <summary>A column's name in lower case, and the unit that follows it, as in <c>time (ns)</c>, <c>f [GHz]</c> or <c>t_s</c>.</summary>
    public (string Name, Quantity? Unit) Column(int index)
    {
        var match = NameWithUnit().Match(Header[index]);
        try
        {
            var unit = match.Success ? Units.Find(match.Groups["unit"].Value) : null;
            return ((unit is null && !Header[index].AsSpan().ContainsAny("([") || !match.Success ? Header[index] : match.Groups["name"].Value).Trim().ToLowerInvariant(), unit);
        }
        catch (FormatException error)
        {
            throw new BadInputException(new Origin(Path), $"In the column name '{Header[index]}', {error.Message}.");
        }
    }

    [GeneratedRegex("""^["']?[-+]?[.,]?\d[-+\d.,eE]*["']?[\s,;|]+["']?[-+]?[.,]?\d[-+\d.,eE\s;|"']*$""", RegexOptions.NonBacktracking)]
    private static partial Regex DataRow();

    [GeneratedRegex(@"^(?<name>.+?)\s*(\(|\[|/|_|\sin\s|\s)\s*(?<unit>[^\s()\[\]_]+)\s*[)\]]?$", RegexOptions.NonBacktracking)]
    private static partial Regex NameWithUnit();

    [GeneratedRegex("""^"?[-+]?[.,]?\d[-+\d.,eE]*"?([,;|\t]|$)""", RegexOptions.NonBacktracking)]
    private static partial Regex StartsWithNumber();

    [GeneratedRegex(@"\d\s+[-+.\d]")]
    private static partial Regex BlankBetweenNumbers();

    [GeneratedRegex(@"\s+(?![(\[])")]
    private static partial Regex Blanks();

    private static char Separator(string row) => row.Contains(';') ? ';' : row.Contains('|') ? '|' : row.Contains('\t') && BlankBetweenNumbers().IsMatch(row.Replace("\"", "")) ? '\t'
        : BlankBetweenNumbers().IsMatch(row.Replace("\"", "")) ? ' ' : ',';

    private static string[] Cells(string row, char separator)
    {
        bool quoted = false;
        string[] cells = separator == ' ' ? Blanks().Split(row)
            : string.Concat(row.Select(c => (quoted ^= c == '"') || c != separator ? c : '\n')).Split('\n');
        return [.. cells.Select(cell => cell.Trim().Trim('"').Trim()).SkipWhile(cell => cell.Length == 0).Reverse().SkipWhile(cell => cell.Length == 0).Reverse()];
    }

    /// <summary>A comma that has not separated two cells marks decimals, and a cell with a point as well is refused.</summary>
    private static double Number(string cell, Origin origin) =>
        double.TryParse(cell.Replace(',', '.').Trim('\''), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new BadInputException(origin, $"'{InputFile.Excerpt(cell)}' is not a number. Write numbers without units or thousands separators, and start notes with #.");
}
