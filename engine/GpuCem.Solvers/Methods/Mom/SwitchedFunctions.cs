namespace GpuCem.Solvers.Mom;

/// <summary>
/// The functions of all the designs that switching sheets off can make of one mesh. A sheet in open space takes its
/// currents with it. One on a dielectric leaves an interface, with one electric and one magnetic current on each edge.
/// </summary>
internal sealed class SwitchedFunctions
{
    /// <summary>The states of the switches at one edge are all tried.</summary>
    private const int MostAtEdge = 10;

    public List<RwgFunction> Fixed { get; } = [];

    public List<(RwgFunction Function, Presence Presence)> Changing { get; } = [];

    /// <summary>Null unless the switched bodies are all flat sheets of perfect metal, away from printed gaps.</summary>
    /// <param name="basis">That of the design with every switch on.</param>
    public static SwitchedFunctions? Of(RwgBasis basis, List<string> switches)
    {
        var (mesh, all) = (basis.Mesh, new SwitchedFunctions());
        if (SwitchesOfTriangles(mesh, switches) is not { } owners)
        {
            return null;
        }

        foreach (var ((low, high), facing) in MeshEdges.Of(mesh.Triangles))
        {
            int[] own = [.. facing.SelectMany(corner => owners[corner / 3]).Distinct().Order()];
            if (own.Length > MostAtEdge || own.Length > 0 && facing.Exists(corner => mesh.IsPrintedGap(corner / 3)))
            {
                return null;
            }

            List<RwgFunction> InState(int state)
            {
                bool IsOff(int triangle) =>
                    owners[triangle].Length > 0
                    && owners[triangle].All(each => (state >> Array.IndexOf(own, each) & 1) == 0);
                bool Vanishes(int triangle) =>
                    IsOff(triangle) && mesh.Patches[triangle].Front == mesh.Patches[triangle].Back;
                return facing.FindAll(corner => !Vanishes(corner / 3)) is [_, ..] left
                    ? basis.OnEdge(mesh.Vertices[low], mesh.Vertices[high], left, triangle =>
                        mesh.Patches[triangle].Metal is not null && !IsOff(triangle)
                    )
                    : [];
            }

            all.Add(own, [.. Enumerable.Range(0, 1 << own.Length).Select(InState).Select(WithCommonSum)]);
        }

        all.Fixed.Sort((a, b) => a.Halves[0].Facet.CompareTo(b.Halves[0].Facet));
        return all;
    }

    /// <summary>For each triangle, the switches of which any keeps it metal. A fixed one has none.</summary>
    private static int[][]? SwitchesOfTriangles(SurfaceMesh mesh, List<string> switches)
    {
        int SwitchOf(Body body) => switches.IndexOf(body.Switch ?? "");
        static bool IsPlain(Body body) => body.Shape is Box or Polygon && body.Material == Material.Pec;
        var sheets = mesh.Bodies.Where(body => Solid.IsSheet(body.Shape) && body.PlaceIfOff is null).ToList();
        var switched = mesh.Bodies.Where(body => SwitchOf(body) >= 0).ToList();
        double tolerance = 1e-6 * Box.Around(mesh.Vertices).Size.Largest;
        bool Touch(Body a, Body b) => a.Shape.Bounds().Grown(tolerance).Meets(b.Shape.Bounds());
        if (
            switched.Exists(body => !IsPlain(body) || !Solid.IsSheet(body.Shape))
            || sheets.Exists(sheet => !IsPlain(sheet) && switched.Exists(body => Touch(sheet, body)))
        )
        {
            return null;
        }

        var faces = sheets
            .Where(IsPlain)
            .Select(body =>
                (
                    Switch: SwitchOf(body),
                    Face: new FlatFace(ShapeFaces.Of(body.Shape, 0)[0], 0) { Holes = ShapeFaces.HolesIn(body.Shape, 0) }
                )
            )
            .ToList();
        int[] Covering(Triangle shape, int triangle)
        {
            if (mesh.GapOf(triangle) >= 0 || SwitchOf(mesh.Bodies[mesh.Patches[triangle].Owner]) < 0)
            {
                return [];
            }

            int[] covering =
            [
                .. faces
                    .Where(each => Math.Abs(each.Face.Height(shape.Centroid)) <= tolerance)
                    .Where(each => each.Face.Surrounds(shape.Centroid))
                    .Select(each => each.Switch),
            ];
            return covering.Contains(-1) ? [] : covering;
        }

        return [.. mesh.Shapes.Select(Covering)];
    }

    /// <summary>
    /// The same currents, with the last electric one replaced by the sum of all. On a dielectric that sum is the
    /// interface's own electric current, which so joins the fixed part.
    /// </summary>
    private static List<RwgFunction> WithCommonSum(List<RwgFunction> functions)
    {
        int last = functions.FindLastIndex(function => !function.IsMagnetic);
        var electric = functions.Where(function => !function.IsMagnetic).SelectMany(function => function.Halves);
        return
        [
            .. functions.Select(
                (function, index) => Tidy(function.IsMagnetic, index == last ? electric : function.Halves)
            ),
        ];
    }

    /// <summary>A function in the one form by which it is recognised.</summary>
    private static RwgFunction Tidy(bool isMagnetic, IEnumerable<HalfFunction> parts)
    {
        var halves = parts
            .GroupBy(half => half.Facet, (_, alike) => alike.First() with { Weight = alike.Sum(half => half.Weight) })
            .Where(half => half.Weight != 0)
            .OrderBy(half => half.Facet)
            .ToList();
        return new(isMagnetic, [.. halves.Select(half => half with { Weight = half.Weight / halves[0].Weight })]);
    }

    private void Add(int[] switches, List<RwgFunction>[] byState)
    {
        static bool Has(List<RwgFunction> functions, RwgFunction function) =>
            functions.Exists(other =>
                other.IsMagnetic == function.IsMagnetic && other.Halves.SequenceEqual(function.Halves)
            );
        List<RwgFunction> seen = [];
        foreach (var function in byState.SelectMany(functions => functions).Where(function => !Has(seen, function)))
        {
            seen.Add(function);
            bool[] states = Array.ConvertAll(byState, functions => Has(functions, function));
            if (states.Contains(false))
            {
                Changing.Add((function, new(switches, states)));
            }
            else
            {
                Fixed.Add(function);
            }
        }
    }
}
