using static GpuCem.Model.ElementShape;

namespace GpuCem.Formats;

/// <summary>Reads Gmsh's MSH formats 2.2 and 4.1, as text or binary.</summary>
internal sealed class GmshReader
{
    private static readonly Dictionary<int, (ElementShape? Shape, int Nodes)> Types = new (
        ElementShape? Shape,
        (int Type, int Nodes)[] Orders
    )[]
    {
        (null, [(15, 1), (1, 2), (8, 3), (26, 4), (27, 5), (28, 6), (62, 7), (63, 8), (64, 9), (65, 10), (66, 11)]),
        (Triangle, [(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
        (Triangle, [(42, 28), (43, 36), (44, 45), (45, 55), (46, 66)]),
        (Quadrilateral, [(3, 4), (16, 8), (10, 9), (36, 16), (37, 25)]),
        (Quadrilateral, [(38, 36), (47, 49), (48, 64), (49, 81), (50, 100), (51, 121)]),
        (Tetrahedron, [(4, 4), (11, 10), (29, 20), (30, 35), (31, 56)]),
        (Pyramid, [(7, 5), (19, 13), (14, 14)]),
        (Prism, [(6, 6), (18, 15), (13, 18)]),
        (Hexahedron, [(5, 8), (17, 20), (12, 27), (92, 64), (93, 125)]),
    }
        .SelectMany(family => family.Orders.Select(order => (order.Type, Value: (family.Shape, order.Nodes))))
        .ToDictionary(type => type.Type, type => type.Value);

    private readonly MeshFields _fields;
    private readonly MeshBuilder _mesh;
    private readonly Dictionary<(int Dimension, int Tag), List<int>> _groupsOfEntity = [];
    private readonly List<long> _nodes = [];

    private GmshReader(byte[] bytes, string path, Findings findings)
    {
        var header = new BinaryFields(bytes, path);
        bool isBinary = header.Text() == "$MeshFormat" && header.Text().Split(' ') is [_, "1", _];
        _fields = isBinary ? new BinaryFields(bytes, path) : new TextFields(bytes, path);
        _mesh = new(path, findings);
    }

    public static UnstructuredMesh Read(byte[] bytes, string path, Findings findings) =>
        new GmshReader(bytes, path, findings).ReadSections();

    private UnstructuredMesh ReadSections()
    {
        bool? isVersion4 = null;
        for (string section = _fields.Text(); section.Length > 0; section = _fields.Text())
        {
            if (isVersion4 is null && section is not ("$MeshFormat" or "$Comments"))
            {
                throw new BadInputException(
                    _fields.Origin,
                    "The file does not start with $MeshFormat, so it is no Gmsh mesh. "
                        + "Save it from Gmsh in format 4.1 or 2.2."
                );
            }

            Action? read = section switch
            {
                "$MeshFormat" => () => isVersion4 = ReadFormat(),
                "$PhysicalNames" => ReadNames,
                "$Entities" => ReadEntities,
                "$PartitionedEntities" => throw new BadInputException(
                    _fields.Origin,
                    "The mesh is partitioned. Save it whole."
                ),
                "$Nodes" => isVersion4 == true ? ReadNodeBlocks : () => ReadNodeList(isParametric: false),
                "$ParametricNodes" => () => ReadNodeList(isParametric: true),
                "$Elements" => isVersion4 == true ? ReadElementBlocks : ReadElementList,
                ['$', ..] => null,
                _ => throw _fields.Mistake($"'{InputFile.Excerpt(section)}' stands where a section should start."),
            };
            if (read is null && section != "$Comments")
            {
                _mesh.Unused.Add($"the section {InputFile.Excerpt(section)}", _fields.Line);
            }

            read?.Invoke();
            string end = "$End" + section[1..];
            for (string line = _fields.Text(); line != end; line = _fields.Text())
            {
                if (read is not null || line.Length == 0)
                {
                    throw _fields.Mistake(
                        $"{InputFile.Excerpt(end)} is missing, or the section holds more than its count says."
                    );
                }
            }
        }

        return _mesh.Build();
    }

    private bool ReadFormat()
    {
        string line = _fields.Text();
        if (
            line.Split(' ')
                is not [
                    ("2" or "2.0" or "2.1" or "2.2" or "4.1")
                    and var version,
                    var binary,
                    ("4" or "8")
                    and var size,
                ]
            || binary != (_fields is BinaryFields ? "1" : "0")
        )
        {
            throw new BadInputException(
                _fields.Origin,
                $"The format '{InputFile.Excerpt(line)}' is not read. "
                    + "Save the mesh from Gmsh with -format msh41 or -format msh22."
            );
        }

        if (_fields is BinaryFields fields)
        {
            fields.SizeBytes = version == "4.1" && size == "8" ? sizeof(long) : sizeof(int);
            fields.ReadByteOrder();
        }

        return version == "4.1";
    }

    private void ReadNames()
    {
        for (long left = _fields.Whole(_fields.Text()); left > 0; left--)
        {
            string[] parts = _fields
                .Verbatim()
                .Split([' ', '\t'], 3, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                is { Length: 3 } three
                ? three
                : throw _fields.Mistake("A physical name needs a dimension, a tag and a name.");
            _mesh.NameGroup(
                (int)_fields.Whole(parts[0], 3),
                Math.Abs((int)_fields.Whole(parts[1], int.MaxValue)),
                parts[2].Trim('"')
            );
        }
    }

    private void ReadEntities()
    {
        long[] counts = [_fields.Size(), _fields.Size(), _fields.Size(), _fields.Size()];
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (long left = counts[dimension]; left > 0; left--)
            {
                int tag = _fields.Integer();
                SkipReals(dimension == 0 ? 3 : 6);
                _groupsOfEntity[(dimension, tag)] = Integers(_fields.Size());
                Integers(dimension == 0 ? 0 : _fields.Size());
            }
        }
    }

    private void ReadNodeList(bool isParametric)
    {
        for (long left = _fields.Whole(_fields.Text()); left > 0; left--)
        {
            _mesh.AddNode(_fields.Size(), _fields.Point(), _fields.Line);
            if (isParametric)
            {
                // The entity's dimension and tag, then the place on it if it is a curve or a surface.
                SkipReals(Integers(2)[0] % 3);
            }
        }
    }

    private void ReadNodeBlocks()
    {
        for (long blocks = BlockCount(); blocks > 0; blocks--)
        {
            var (dimension, _, isParametric) = (_fields.Integer(), _fields.Integer(), _fields.Integer() != 0);
            ReadLabels(_fields.Size());
            foreach (long label in _nodes)
            {
                _mesh.AddNode(label, _fields.Point(), _fields.Line);
                SkipReals(isParametric ? dimension : 0);
            }
        }
    }

    private void ReadElementList()
    {
        bool isBinary = _fields is BinaryFields;
        for (long left = _fields.Whole(_fields.Text()); left > 0; )
        {
            // A binary file gives the type and the number of tags once for a run of elements.
            var (type, run, tagCount) = isBinary
                ? (_fields.Integer(), _fields.Integer(), _fields.Integer())
                : (0, 1, 0);
            for (; run > 0; run--, left--)
            {
                long label = _fields.Size();
                (type, tagCount) = isBinary ? (type, tagCount) : (_fields.Integer(), _fields.Integer());
                var tags = Integers(tagCount);
                if (ReadElementNodes(type) is not { } shape)
                {
                    PassOver(tags.Take(1));
                    continue;
                }

                // This format repeats an element for each group that it is in.
                AddToGroup(_mesh.AddElementOnce(label, shape, _nodes, _fields.Line), tags.FirstOrDefault());
            }
        }
    }

    private void ReadElementBlocks()
    {
        for (long blocks = BlockCount(); blocks > 0; blocks--)
        {
            var groups = _groupsOfEntity.GetValueOrDefault((_fields.Integer(), _fields.Integer())) ?? [];
            int type = _fields.Integer();
            for (long left = _fields.Size(); left > 0; left--)
            {
                long label = _fields.Size();
                if (ReadElementNodes(type) is { } shape)
                {
                    int element = _mesh.AddElement(label, shape, _nodes, _fields.Line);
                    groups.ForEach(tag => AddToGroup(element, tag));
                }
                else
                {
                    PassOver(groups);
                }
            }
        }
    }

    /// <summary>Accounts for the point or line that was just read.</summary>
    private void PassOver(IEnumerable<int> groups)
    {
        int dimension = Math.Min(_nodes.Count - 1, 1);
        _mesh.AddLine(dimension == 1 ? _nodes : [], _fields.Line);
        foreach (int tag in groups.Where(tag => tag is not (0 or int.MinValue)))
        {
            _mesh.PassOverGroup(dimension, Math.Abs(tag), _fields.Line);
        }
    }

    /// <summary>A negative tag only reverses the orientation, and 0 is no group.</summary>
    private void AddToGroup(int element, int tag)
    {
        if (tag is not (0 or int.MinValue))
        {
            _mesh.AddToGroup(element, Math.Abs(tag), _fields.Line);
        }
    }

    private ElementShape? ReadElementNodes(int type)
    {
        var (shape, count) = Types.TryGetValue(type, out var known)
            ? known
            : throw new BadInputException(
                _fields.Origin,
                $"Element type {type} is not read. Save the mesh with elements of first or second order, "
                    + "or with complete faces up to order 10."
            );
        ReadLabels(count);
        return shape;
    }

    /// <summary>The number of blocks. The total and the range of labels after it are not needed.</summary>
    private long BlockCount()
    {
        ReadLabels(4);
        return _nodes[0];
    }

    private void ReadLabels(long count)
    {
        _nodes.Clear();
        for (; count > 0; count--)
        {
            _nodes.Add(_fields.Size());
        }
    }

    private List<int> Integers(long count)
    {
        var values = new List<int>();
        for (; count > 0; count--)
        {
            values.Add(_fields.Integer());
        }

        return values;
    }

    /// <summary>
    /// Gmsh gives an empty entity a box so large that it rounds to infinity, so these are not parsed.
    /// </summary>
    private void SkipReals(int count)
    {
        for (; count > 0; count--)
        {
            if (_fields is not TextFields text)
            {
                _fields.Real();
            }
            else if (text.Words.Next().IsEmpty)
            {
                throw _fields.Mistake("A number is missing.");
            }
        }
    }
}
