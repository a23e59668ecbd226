using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace GpuCem.Formats;

/// <summary>
/// A case that a converter is building. Each of its values points to the line of the model that gave it.
/// </summary>
internal sealed partial class CaseDraft(string path)
{
    private static readonly string[] Order =
    [
        "length_unit",
        "band",
        "parameters",
        "solver",
        "domain",
        "mesh",
        "fdtd",
        "scan",
        "materials",
        "objects",
        "elements",
        "sources",
        "ports",
        "monitors",
    ];

    private readonly MapNode _root = new(new(path));
    private readonly OrderedDictionary<string, List<Origin>> _notes = [];
    private readonly Dictionary<string, byte[]> _files = [];
    private readonly HashSet<string> _names = new(
        ["material pec", "material vacuum", "monitor ports", "monitor energy_decay"],
        StringComparer.OrdinalIgnoreCase
    );
    private readonly Dictionary<string, int> _repeats = new(StringComparer.OrdinalIgnoreCase);

    public Origin Origin => _root.Origin;

    public string Title { get; set; } = "";

    /// <summary>A remark that several lines share is made once.</summary>
    public IReadOnlyList<string> Warnings =>
        [
            .. _notes
                .OrderBy(note => note.Value[0].Line)
                .Select(note => $"{note.Value[0]}: {note.Key}{Others(note.Value)}"),
        ];

    /// <summary>A table whose every value points to one line. Keys with no value are left out.</summary>
    public static MapNode Table(Origin origin, params (string Key, object? Value)[] entries) =>
        NecTables.Table(origin, entries);

    public static ListNode List(Origin origin, IEnumerable<object> values) =>
        new(origin, [.. values.Select(value => Table(origin, ("", value)).Entries[""])]);

    /// <summary>One value if the three are equal.</summary>
    public static object PerAxis(Vec3 values) => values.X == values.Y && values.Y == values.Z ? values.X : values;

    /// <summary>The same, or nothing if that is the default.</summary>
    public static object? PerAxis(Vec3 values, double usual) =>
        values == (usual, usual, usual) ? null : PerAxis(values);

    /// <summary>A value for each face, in the shortest form that a case allows.</summary>
    public static object PerFace(Origin origin, Func<int, int, object> value)
    {
        object Pair(int axis) =>
            value(axis, 0).Equals(value(axis, 1)) ? value(axis, 0) : List(origin, [value(axis, 0), value(axis, 1)]);
        bool isOne = Enumerable.Range(0, 6).All(face => value(face / 2, face % 2).Equals(value(0, 0)));
        return isOne ? value(0, 0) : Table(origin, ("x", Pair(0)), ("y", Pair(1)), ("z", Pair(2)));
    }

    /// <summary>An axis with the sign of a number.</summary>
    public static string Direction(int axis, double sign) => (sign < 0 ? "-" : "") + Si.AxisName(axis);

    public void Set(Origin origin, string key, object value) =>
        _root.Entries[key] = Table(origin, (key, value)).Entries[key];

    /// <summary>Adds a table to a list such as objects.</summary>
    public void Add(string list, MapNode table)
    {
        _root.Entries.TryAdd(list, new ListNode(table.Origin, []));
        var items = ((ListNode)_root.Entries[list]).Items;
        items.Add(items.Count < Limits.ListLength ? table : throw TooLarge(table.Origin));
    }

    /// <summary>Gives the name that the material has in the case.</summary>
    public string AddMaterial(string name, MapNode material)
    {
        _root.Entries.TryAdd("materials", new MapNode(Origin));
        string own = FreeName("material", name);
        ((MapNode)_root.Entries["materials"]).Entries[own] = material;
        return own;
    }

    public void AddMonitor(string name, Origin origin, params (string Key, object? Value)[] keys) =>
        Add("monitors", Table(origin, [("name", FreeName("monitor", name)), .. keys]));

    /// <summary>Gives the value for the key that names the file.</summary>
    public Node AddFile(string name, string extension, byte[] contents, Origin origin)
    {
        string ending = $"-{FreeName("file", name)}{extension}";
        _files[ending] = contents;
        return new ScalarNode(origin, new FileBeside(ending));
    }

    /// <summary>Names something that is left out or changed.</summary>
    public void Note(Origin origin, string message)
    {
        _notes.TryAdd(message, []);
        _notes[message].Add(origin);
    }

    /// <summary>Applies the settings, and notes whatever would keep the case from being read.</summary>
    public void Finish(IEnumerable<string> settings)
    {
        foreach (string setting in settings)
        {
            Overrides.Apply(_root, setting);
        }

        var folder = Directory.CreateTempSubdirectory("gpucem-convert-");
        try
        {
            Files("case")
                .ToList()
                .ForEach(file => File.WriteAllBytes(Path.Combine(folder.FullName, file.Key), file.Value));
            var mistakes = Mistakes(folder.FullName);
            if (
                mistakes.FirstOrDefault(mistake =>
                    mistake.Origin?.File.StartsWith("--set", StringComparison.Ordinal) == true
                ) is
                { } own
            )
            {
                throw new BadInputException([own]);
            }

            foreach (var mistake in mistakes.Take(Findings.MostAlike))
            {
                Note(mistake.Origin ?? Origin, $"The case will not run until this is mended. {mistake.Message}");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        if (Encoding.UTF8.GetByteCount(Text("case")) > Limits.CaseBytes)
        {
            throw TooLarge(Origin);
        }
    }

    /// <param name="stem">What the names of the files start with.</param>
    public IReadOnlyDictionary<string, byte[]> Files(string stem) =>
        _files.ToDictionary(file => stem + file.Key, file => file.Value);

    public string Text(string stem)
    {
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } name ? name + Path.DirectorySeparatorChar : "\0";
        var comments = new[] { Title, $"Converted from {Path.GetFileName(path)}." }
            .Where(comment => comment.Length > 0)
            .Concat(Warnings.Select(warning => $"Warning: {warning.Replace(folder, "")}"))
            .Select(comment => "# " + string.Concat(comment.Select(c => char.IsControl(c) ? ' ' : c)));
        return string.Join('\n', comments.Concat(Lines((MapNode)Tidied(_root, stem)))) + "\n";
    }

    private static string Others(List<Origin> places)
    {
        var lines = places.Distinct().Skip(1).Select(place => place.Line).ToList();
        string more = lines.Count > Findings.MostAlike ? $" and {lines.Count - Findings.MostAlike} more" : "";
        return lines.Count == 0 ? "" : $" (Also on line {string.Join(", ", lines.Take(Findings.MostAlike))}{more}.)";
    }

    private static BadInputException TooLarge(Origin origin) =>
        new(
            origin,
            $"The case would pass the limit of {Si.Bytes(Limits.CaseBytes)}, "
                + $"or of {Limits.ListLength} items in a list. "
                + "Save the geometry as a mesh or as voxels, or record less."
        );

    private static IEnumerable<string> Lines(MapNode root)
    {
        static IEnumerable<string> Keys(IEnumerable<KeyValuePair<string, Node>> entries) =>
            entries.Select(entry => $"{entry.Key} = {NecTables.Inline(entry.Value)}");
        static IEnumerable<string> Section(string header, Node table) =>
            Keys(((MapNode)table).Entries).Prepend($"\n{header}");
        static IEnumerable<string> Sections(string key, Node node) =>
            node switch
            {
                MapNode named when key == "materials" => named.Entries.SelectMany(each =>
                    Section($"[{key}.{each.Key}]", each.Value)
                ),
                MapNode => Section($"[{key}]", node),
                _ => ((ListNode)node).Items.SelectMany(item => Section($"[[{key}]]", item)),
            };
        var parts = root
            .Entries.OrderBy(entry => (uint)Array.IndexOf(Order, entry.Key))
            .ToLookup(entry => entry.Value is MapNode or ListNode { Items: [MapNode, ..] });
        return Keys(parts[false]).Concat(parts[true].SelectMany(entry => Sections(entry.Key, entry.Value)));
    }

    /// <summary>Numbers lose the noise of arithmetic, and files get their names.</summary>
    private static Node Tidied(Node node, string stem)
    {
        switch (node)
        {
            case MapNode map:
                var copy = new MapNode(map.Origin);
                map.Entries.ToList().ForEach(entry => copy.Entries[entry.Key] = Tidied(entry.Value, stem));
                return copy;
            case ListNode list:
                return list with { Items = list.Items.ConvertAll(item => Tidied(item, stem)) };
            case ScalarNode { Value: double number }:
                string rounded = number.ToString("G12", CultureInfo.InvariantCulture);
                return double.IsFinite(number)
                    ? new ScalarNode(node.Origin, double.Parse(rounded, CultureInfo.InvariantCulture))
                    : throw new BadInputException(
                        node.Origin,
                        "A value that follows from this line is not finite. Check its numbers."
                    );
            case ScalarNode { Value: FileBeside file }:
                return new ScalarNode(node.Origin, stem + file.Ending);
            default:
                return node;
        }
    }

    [GeneratedRegex("[^A-Za-z0-9_-]+")]
    private static partial Regex Unsafe();

    private IReadOnlyList<Mistake> Mistakes(string folder)
    {
        var context = new CaseContext(folder);
        try
        {
            var problem = CaseTable.Read((MapNode)Tidied(_root, "case"), context, RootSection.Read, keepUnsound: true);
            ProblemRules.Check(problem, context.Findings);
            context.Materials.Values.ToList().ForEach(material => MaterialRules.Check(material, context.Findings));
        }
        catch (BadInputException error)
        {
            context.Findings.Refuse(error.Mistakes);
        }

        return context.Findings.Mistakes;
    }

    /// <summary>
    /// A name that TOML takes without quotes, and that nothing else of its kind has in any letter case.
    /// </summary>
    private string FreeName(string kind, string wanted)
    {
        const int Longest = 50;
        string plain = Unsafe().Replace(wanted[..Math.Min(wanted.Length, Longest)], "_");
        string stem = plain.Length > 0 ? plain : kind;
        string name = stem;
        while (!_names.Add($"{kind} {name}"))
        {
            int number = _repeats[$"{kind} {stem}"] = _repeats.GetValueOrDefault($"{kind} {stem}", 1) + 1;
            name = $"{stem}_{number}";
        }

        return name;
    }

    private sealed record FileBeside(string Ending);
}
