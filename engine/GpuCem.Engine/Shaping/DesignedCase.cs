using System.Text.RegularExpressions;
using GpuCem.Formats;

namespace GpuCem.Engine;

/// <summary>
/// Writes a <see cref="DesignedProblem"/> as a case. It keeps the user's own keys, parameters and units, with the
/// settings applied, and finds their files from its new folder.
/// </summary>
internal sealed partial class DesignedCase
{
    private static readonly string[] FileKeys =
    [
        "file",
        "measured",
        "outline",
        "drills",
        "copper",
        "epsilon",
        "conductivity",
        "density",
    ];

    private readonly Problem _problem;
    private readonly DesignSettings _design;
    private readonly CaseDocument _document;
    private readonly MapNode _region;
    private readonly string _casePath;
    private readonly IReadOnlyList<string> _files;

    /// <exception cref="BadInputException">The region is not an object of the file's own.</exception>
    public DesignedCase(string casePath, string[] settings)
    {
        (_problem, _files) = CaseFile.LoadWithFiles(casePath, settings);
        (_casePath, _design, _document) = (
            casePath,
            DesignSettings.Of(_problem),
            CaseDocument.Load(casePath, settings)
        );
        _region = Tables("objects")
            .FirstOrDefault(table =>
                Get(table, "name") is ScalarNode { Value: string name } && name.Trim() == _design.Region
            )
            ?? throw new BadInputException(
                _design.Where("region"),
                $"The design region must be a box of its own under [[objects]], with name = \"{_design.Region}\"."
            );
    }

    private MapNode Root => _document.Root;

    /// <summary>The text of the case, for a folder that has the design's voxels. It can be taken once.</summary>
    public string Text(string folder, double[,,] density)
    {
        Relocate(Root, "", folder);
        ReplaceRegion(hasSolid: Arrays.Flat<double>(density).Contains(1));
        AddWhatGoalsRead(DesignedProblem.Of(_problem, density));
        Root.Entries.Remove(Root.Spelled("design")!);
        Root.Entries.Remove(Root.Spelled("optimize") ?? "optimize");
        string source = string.Concat(Path.GetFileName(_casePath).Where(letter => !char.IsControl(letter)));
        return string.Join('\n', Lines().Prepend($"# {source}, with the design that gpucem optimize made for it."))
            + "\n";
    }

    private static Node? Get(MapNode table, string key) =>
        table.Spelled(key) is { } spelled ? table.Entries[spelled] : null;

    private static void Set(MapNode table, string key, object value) =>
        table.Entries[table.Spelled(key) ?? key] = NecTables.Table(table.Origin, (key, value)).Entries[key];

    private static IEnumerable<string> Keys(IEnumerable<KeyValuePair<string, Node>> entries) =>
        entries.Select(entry => $"{Key(entry)} = {Inline(entry.Value)}");

    private static string Key(KeyValuePair<string, Node> entry) =>
        BareKey().IsMatch(entry.Key) ? entry.Key : NecTables.Inline(new ScalarNode(entry.Value.Origin, entry.Key));

    private static string Inline(Node node) =>
        node switch
        {
            MapNode table => $"{{ {string.Join(", ", Keys(table.Entries))} }}",
            ListNode list => $"[{string.Join(", ", list.Items.Select(Inline))}]",
            _ => NecTables.Inline(node),
        };

    [GeneratedRegex(@"\A[A-Za-z0-9_-]+\z")]
    private static partial Regex BareKey();

    private IEnumerable<MapNode> Tables(string key) => (Get(Root, key) as ListNode)?.Items.OfType<MapNode>() ?? [];

    private IEnumerable<string> Lines()
    {
        static IEnumerable<string> Section(string header, Node table) =>
            Keys(((MapNode)table).Entries).Prepend($"\n{header}");
        static IEnumerable<string> Sections(KeyValuePair<string, Node> entry) =>
            entry.Value is ListNode list
                ? list.Items.SelectMany(item => Section($"[[{Key(entry)}]]", item))
                : Section($"[{Key(entry)}]", entry.Value);
        var parts = Root.Entries.ToLookup(entry => entry.Value is MapNode or ListNode { Items: [MapNode, ..] });
        return Keys(parts[false]).Concat(parts[true].SelectMany(Sections));
    }

    private void ReplaceRegion(bool hasSolid)
    {
        var box = (Box)_problem.Objects[_design.PlaceIn(_problem)].Shape;
        double unit = _document.Context().LengthUnit;
        Vec3 InUnits(Vec3 corner) =>
            Vec3.Of(axis =>
                double.Parse(
                    FormattableString.Invariant($"{corner[axis] / unit:G14}"),
                    System.Globalization.CultureInfo.InvariantCulture
                )
            );
        var voxels = NecTables.Table(
            _region.Origin,
            ("shape", "voxels"),
            ("file", TopologyFiles.TablesName),
            ("dataset", "design/density"),
            ("min", InUnits(box.Min)),
            ("max", InUnits(box.Max)),
            ("materials", NecTables.Table(_region.Origin, ("1", Get(_region, "material"))))
        );
        var objects = ((ListNode)Get(Root, "objects")!).Items;
        objects.InsertRange(objects.FindIndex(item => ReferenceEquals(item, _region)) + 1, hasSolid ? [voxels] : []);
        Set(_region, "material", (object?)Get((MapNode)Get(Root, "design")!, "background") ?? "vacuum");
    }

    private void AddWhatGoalsRead(Problem designed)
    {
        static void Update(MapNode table, string key, IReadOnlyList<double> before, IReadOnlyList<double> after)
        {
            if (!before.SequenceEqual(after))
            {
                Set(table, key, after.ToArray());
            }
        }

        Update(Root, "port_frequencies", _problem.PortFrequencies, designed.PortFrequencies);
        foreach (var (table, before, after) in Tables("monitors").Zip(_problem.Monitors, designed.Monitors))
        {
            Update(table, "frequencies", before.Frequencies, after.Frequencies);
            if ((before, after) is (FarFieldMonitor given, FarFieldMonitor needed))
            {
                Update(table, "theta", given.Theta, needed.Theta);
                Update(table, "phi", given.Phi, needed.Phi);
            }
        }
    }

    /// <summary>A node with the files that it names as they are found from another folder.</summary>
    private Node Relocate(Node node, string key, string folder)
    {
        switch (node)
        {
            case MapNode table:
                table
                    .Entries.ToList()
                    .ForEach(entry => table.Entries[entry.Key] = Relocate(entry.Value, entry.Key, folder));
                return table;
            case ListNode list:
                return list with { Items = list.Items.ConvertAll(item => Relocate(item, key, folder)) };
            case ScalarNode { Value: string text } when FileKeys.Contains(key.ToLowerInvariant()):
                string path = Path.Combine(Path.GetDirectoryName(_casePath) ?? "", text.Replace('\\', '/'));
                return _files.Contains(path)
                    ? new ScalarNode(node.Origin, Path.GetRelativePath(folder, path).Replace('\\', '/'))
                    : node;
            default:
                return node;
        }
    }
}
