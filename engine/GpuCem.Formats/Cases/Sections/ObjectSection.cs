using System.Text.Json.Nodes;

namespace GpuCem.Formats;

/// <summary>One of the shapes that a table gives.</summary>
/// <param name="Name">Its name within a file, if it has one.</param>
/// <param name="Material">Its own, in place of the table's.</param>
internal sealed record Piece(Shape Shape, string? Name = null, Material? Material = null);

/// <summary>
/// The <c>[[objects]]</c> tables. One with an array, a curve or a file of parts gives several bodies.
/// </summary>
internal static class ObjectSection
{
    private static readonly ShapeKind[] Shapes =
    [
        new("box", "A box along the axes. Flat along one axis, it is a sheet.", One(PlainShapes.ReadBox)),
        new("sphere", "A ball.", One(PlainShapes.ReadSphere)),
        new("cylinder", "A solid cylinder.", One(PlainShapes.ReadCylinder)),
        new("cone", "A solid cone, which may be cut off.", One(PlainShapes.ReadCone)),
        new("wire", "A straight metal wire, which may be thinner than a cell.", One(PlainShapes.ReadWire)),
        new("polygon", "A flat polygon, or a solid extruded from one.", One(PlainShapes.ReadPolygon)),
        new("disk", "A flat disk, a ring or an arc of one.", One(PlainShapes.ReadDisk)),
        new("mesh", "A surface of triangles, from a file or written out.", One(PlainShapes.ReadMesh))
        {
            HasOwnScale = true,
        },
        new("helix", "A helix of wire or of tape.", Several(CurveShapes.ReadHelix)),
        new("curve", "A wire or a flat strip along a parametric curve.", Several(CurveShapes.ReadCurve)),
        new("path", "A wire or a flat strip through a list of points.", Several(CurveShapes.ReadPath)),
        new("revolve", "A body of revolution about the z axis.", One(SweptShapes.ReadRevolution)),
        new("loft", "A solid or a wall that joins polygons, such as a horn.", One(SweptShapes.ReadLoft)),
        new("cad", "The solids of a STEP or IGES file. It needs Gmsh.", FileShapes.ReadCad) { HasOwnMaterials = true },
        new("dxf", "The closed outlines of a drawing, as polygons square to z.", Several(FileShapes.ReadDrawing))
        {
            HasOwnScale = true,
        },
        new("voxels", "A block of voxels, such as a body model.", VoxelShapes.ReadVoxels) { HasOwnMaterials = true },
        new("soil", "Layered ground with fractal patches and rough surfaces.", VoxelShapes.ReadSoil)
        {
            HasOwnMaterials = true,
        },
    ];

    public static readonly Kind<Body[]> Kind = Variants(isTool: false);

    /// <summary>
    /// A shape under subtract or intersect, with its copies. The schema does not spell out its keys again.
    /// </summary>
    private static readonly Kind<Shape[]> Tool = Variants(isTool: true)
        .Select(bodies => Array.ConvertAll(bodies, body => body.Shape)) with
    {
        Schema = () => new() { ["type"] = "object", ["required"] = new JsonArray("shape") },
    };

    private static Func<CaseTable, Piece[]> One(Func<CaseTable, Shape> read) => table => [new(read(table))];

    private static Func<CaseTable, Piece[]> Several(Func<CaseTable, Shape[]> read) =>
        table => [.. read(table).Select(shape => new Piece(shape))];

    private static Kind<Body[]> Variants(bool isTool) =>
        Kinds.Variants<Body[]>(
            "shape",
            [],
            [
                .. Shapes.Select(shape =>
                    (shape.Word, shape.Description, (Func<CaseTable, Body[]>)(table => Read(table, shape, isTool)))
                ),
            ]
        );

    private static Body[] Read(CaseTable table, ShapeKind kind, bool isTool)
    {
        var pieces = kind.Read(table);
        string name = table.Get(
            "name",
            Kinds.Text,
            $"{kind.Word} at line {table.Origin?.Line}",
            "The name that messages use."
        );
        var material =
            isTool || kind.HasOwnMaterials
                ? Material.Vacuum
                : table.Need("material", MaterialSection.Reference, "The name of its material.");
        double? cell = isTool ? null : table.Find("cell", Kinds.Length, "The largest cell or edge inside this object.");
        var state = isTool
            ? null
            : table.Find("switch", ObjectSwitches.Kind, "A parameter that is 0 or 1. At 0 the object is left out.");
        var cutting = new Cutting(table, Tool);
        var placement = new Placement(table, kind.HasOwnScale);
        if (!table.IsSound)
        {
            return [];
        }

        Body[] bodies =
        [
            .. pieces.Select(piece => new Body(
                piece.Name is null ? name : $"{name}: {piece.Name}",
                piece.Shape,
                piece.Material ?? material
            )
            {
                Origin = table.Origin,
                Cell = cell,
                Switch = state?.Name,
                PlaceIfOff = state is { IsOn: false } ? 0 : null,
            }),
        ];

        // A shape is checked as it was written, since a turn would put the corners of a reversed box in order.
        var findings = table.Context.Findings;
        int before = findings.Mistakes.Count;
        bool AreSound(Body[] all)
        {
            Array.ForEach(all, body => BodyRules.Check(body, findings));
            return findings.Mistakes.Count == before;
        }

        bodies = AreSound(bodies) ? cutting.Apply(bodies) : [];
        table.Context.Count(table, bodies, placement.Copies);
        return table.IsSound && AreSound(bodies) ? placement.Apply(bodies)
            : isTool ? throw new BadInputException([])
            : [];
    }

    /// <summary>A value of the key shape, and the reader of its own keys.</summary>
    private sealed record ShapeKind(string Word, string Description, Func<CaseTable, Piece[]> Read)
    {
        public bool HasOwnScale { get; init; }

        public bool HasOwnMaterials { get; init; }
    }
}
