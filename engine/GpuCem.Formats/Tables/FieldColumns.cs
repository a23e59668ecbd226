using System.Text.RegularExpressions;

namespace GpuCem.Formats;

/// <summary>What a column of a table of scattered fields holds.</summary>
internal enum FieldColumn
{
    Frequency,
    Angle,
    SourceX,
    SourceY,
    X,
    Y,
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

/// <summary>Finds the columns of a table of scattered fields by their names, and reads them in SI units.</summary>
internal sealed partial class FieldColumns
{
    public const string Scattered = "",
        Total = "total",
        Incident = "incident";

    private const string Source = "(source|src|tx|transmitter)",
        Receiver = "(receiver|rx|rec)?";

    private static readonly (FieldColumn Kind, string Pattern)[] Names =
    [
        (FieldColumn.Frequency, string.Join('|', TableHeader.Frequencies)),
        (FieldColumn.Angle, $"({Source}|incidence|incident|inc)?(angle|phi)|(angle|phi)({Source}|inc)"),
        (FieldColumn.SourceX, $"{Source}x|x{Source}"),
        (FieldColumn.SourceY, $"{Source}y|y{Source}"),
        (FieldColumn.X, $"{Receiver}x|x{Receiver}"),
        (FieldColumn.Y, $"{Receiver}y|y{Receiver}"),
        (FieldColumn.Real, "re|real|realpart"),
        (FieldColumn.Imaginary, "im|imag|imaginary|imaginarypart"),
        (FieldColumn.Magnitude, "mag|magnitude|abs|amplitude"),
        (FieldColumn.Phase, "phase|arg"),
    ];

    private readonly NumberTable _table;
    private readonly Dictionary<(FieldColumn Kind, string Field), (int Index, Func<double, double> ToSi)> _found = [];

    public FieldColumns(NumberTable table, double lengthUnit)
    {
        _table = table;
        foreach (var (index, heading) in table.Columns.Index())
        {
            if (Identify(heading) is var (kind, field, hasUnit))
            {
                var unit = hasUnit ? heading : heading with { UnitText = "", Unit = null };
                if (!_found.TryAdd((kind, field), (index, Conversion(kind, unit, index, lengthUnit))))
                {
                    string both = $"{table.Called(_found[(kind, field)].Index)} and {table.Called(index)}";
                    throw new BadInputException(table.Header, $"The columns {both} mean the same. Remove one.");
                }
            }
        }
    }

    public IEnumerable<int> Used => _found.Values.Select(column => column.Index);

    public bool Has(params FieldColumn[] kinds) => kinds.All(kind => _found.ContainsKey((kind, Scattered)));

    public bool HasPhasor(string field) =>
        IsCartesian(field) || HasBoth(field, FieldColumn.Magnitude, FieldColumn.Phase);

    public double Read(TableRow row, FieldColumn kind, string field = Scattered)
    {
        var (index, toSi) = _found[(kind, field)];
        return
            _table.Spelling.Number(row.Cells[index]) is { } number
            && toSi(number) is var value
            && double.IsFinite(value)
            ? value
            : throw NumberTable.NotANumber(_table.At(row.Line), row.Cells[index]);
    }

    public Complex Phasor(TableRow row, string field) =>
        IsCartesian(field)
            ? new(Read(row, FieldColumn.Real, field), Read(row, FieldColumn.Imaginary, field))
            : Complex.FromPolarCoordinates(
                Read(row, FieldColumn.Magnitude, field),
                double.DegreesToRadians(Read(row, FieldColumn.Phase, field))
            );

    /// <summary>What looks like a unit may be part of the name, as in Re(Ez).</summary>
    private static (FieldColumn Kind, string Field, bool HasUnit)? Identify(Heading heading)
    {
        string whole = Heading.Bare(string.Concat(heading.Text.Where(letter => !"()[]".Contains(letter))));
        return Identify(whole) is var (kind, field) ? (kind, field, false)
            : Identify(heading.Name) is var (named, of) ? (named, of, true)
            : null;
    }

    private static (FieldColumn Kind, string Field)? Identify(string name)
    {
        var phasor = PartOfField().Match(name);
        foreach (var (kind, pattern) in Names)
        {
            bool isPart = kind >= FieldColumn.Real;
            if (Regex.IsMatch(isPart ? phasor.Groups["part"].Value : name, $"^({pattern})$"))
            {
                string field =
                    phasor.Groups[Total].Success ? Total
                    : phasor.Groups[Incident].Success ? Incident
                    : Scattered;
                return (kind, isPart ? field : Scattered);
            }
        }

        return null;
    }

    [GeneratedRegex(
        "^(ez?|field|scattered|scat|s|(?<total>total|tot)|(?<incident>incident|inc)){0,3}"
            + "(?<part>re|real|realpart|im|imag|imaginary|imaginarypart|mag|magnitude|abs|amplitude|phase|arg)"
            + "(ez?|field|scattered|scat|s|(?<total>total|tot)|(?<incident>incident|inc)){0,3}$"
    )]
    private static partial Regex PartOfField();

    private bool HasBoth(string field, FieldColumn first, FieldColumn second) =>
        _found.ContainsKey((first, field)) && _found.ContainsKey((second, field));

    private bool IsCartesian(string field) => HasBoth(field, FieldColumn.Real, FieldColumn.Imaginary);

    private Func<double, double> Conversion(FieldColumn kind, Heading heading, int index, double lengthUnit)
    {
        if (kind == FieldColumn.Magnitude && heading.UnitText.Equals("dB", StringComparison.OrdinalIgnoreCase))
        {
            return decibels => Math.Pow(10, decibels / 20);
        }

        var (dimension, example, bare) = kind switch
        {
            FieldColumn.Frequency => (Dimension.Frequency, "GHz", 1),
            FieldColumn.Angle or FieldColumn.Phase => (Dimension.Angle, "deg", 1),
            < FieldColumn.Real => (Dimension.Length, "mm", lengthUnit),
            _ => (new Dimension(Volts: 1) with { Metres = -1 }, "V/m", 1),
        };
        double scale =
            heading.IsPlain ? bare
            : heading.Unit is { } unit && unit.Dimension == dimension ? unit.Value
            : throw new BadInputException(
                _table.Header,
                $"The column {_table.Called(index)} needs a unit such as {example}, or none. Rename it."
            );
        return value => Expression.Scaled(value, scale);
    }
}
