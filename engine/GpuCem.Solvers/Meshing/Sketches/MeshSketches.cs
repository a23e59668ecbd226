using static System.FormattableString;

namespace GpuCem.Solvers;

/// <summary>Each kind of mesh as the 3-D view draws it.</summary>
internal static class MeshSketches
{
    /// <summary>The grid whose lines some pictures hold, or null if they are of another kind of mesh.</summary>
    public static MeshSketch? Of(IReadOnlyList<MeshPicture> pictures)
    {
        // The triangles of a guide's section may follow the pictures of a grid.
        MeshPicture[] grids = [.. pictures.TakeWhile(picture => picture.Lines.All(line => line.X.Length == 2))];
        bool isGrid = pictures
            .Skip(grids.Length)
            .All(picture => picture.Name.EndsWith("_section", StringComparison.Ordinal));
        return isGrid && grids.Any(picture => picture.Lines.Count > 0) ? Grid(grids) : null;
    }

    /// <summary>A mesh in the plane y = 0, from a picture that has four corners for each element it shows.</summary>
    public static MeshSketch Of(MeshPicture picture, int elements)
    {
        var shown = picture.Lines.Take(MeshSketch.MostFaces).ToList();
        return new(Invariant($"{elements:N0} elements"))
        {
            Points = [.. shown.SelectMany(line => line.X.Zip(line.Y, (x, z) => new Vec3(x, 0, z)))],
            Faces = [.. Enumerable.Range(0, 4 * shown.Count)],
            Note = shown.Count < elements ? "Only a part of the mesh is drawn." : null,
        };
    }

    public static MeshSketch Of(SurfaceMesh mesh)
    {
        var sketch = new MeshSketch(Invariant($"{mesh.Count:N0} triangles"));
        if (mesh.Count > MeshSketch.MostFaces)
        {
            return sketch with { Note = "The mesh is too fine to draw." };
        }

        int[] faces = new int[4 * mesh.Count];
        for (int i = 0; i < faces.Length; i++)
        {
            faces[i] = mesh.Triangles[3 * (i / 4) + Math.Min(i % 4, 2)];
        }

        return sketch with
        {
            Points = mesh.Vertices,
            Faces = faces,
        };
    }

    /// <param name="ends">The two ends of each segment of wire.</param>
    public static MeshSketch Of(Vec3[] ends, SurfaceMesh? surfaces)
    {
        string segments = Invariant($"{ends.Length / 2:N0} segments");
        var sketch = surfaces is null ? null : Of(surfaces);
        return (sketch ?? new("")) with
        {
            Detail = sketch is null ? segments : $"{segments}, {sketch.Detail}",
            Joints = ends,
        };
    }

    public static MeshSketch Of(MeshedVolume volume)
    {
        var mesh = volume.Mesh;
        List<int> outer = [];
        List<int> inner = [];
        List<Vec3> points = [];
        int[] numbers = new int[mesh.Nodes.Count];
        void Add(List<int> faces, Side side)
        {
            int[] ring = mesh.Ring(side);
            foreach (int node in (int[])[ring[0], ring[1], ring[2], ring[^1]])
            {
                if (numbers[node] == 0)
                {
                    points.Add(mesh.Nodes[node]);
                    numbers[node] = points.Count;
                }

                faces.Add(numbers[node] - 1);
            }
        }

        bool[] isAir = [.. mesh.Materials.Select(material => material.IsVacuum)];

        // The outside of an absorbing layer would hide everything.
        bool IsShown(Side side) =>
            !volume.IsInLayer(side.Cell)
            && (
                mesh.Neighbour(side) is { } other
                    ? mesh.Medium(other.Cell) != mesh.Medium(side.Cell)
                        && !(isAir[mesh.Medium(side.Cell)] && isAir[mesh.Medium(other.Cell)])
                    : mesh.WallAt(side) is not (Boundary.Pml or Boundary.Absorbing)
            );
        bool hasInside = mesh.CornerCount / 2 <= MeshSketch.MostFaces;
        foreach (var side in mesh.Sides().Where(side => !(mesh.Across(side)?.Cell < side.Cell)))
        {
            if (IsShown(side))
            {
                Add(outer, side);
            }
            else if (hasInside)
            {
                Add(inner, side);
            }
        }

        var sketch = new MeshSketch(Invariant($"{mesh.Count:N0} cells"));
        return outer.Count / 4 > MeshSketch.MostFaces
            ? sketch with
            {
                Note = "The mesh is too fine to draw.",
            }
            : sketch with
            {
                Points = points,
                Faces = [.. outer],
                InnerFaces = [.. inner],
                Note = hasInside ? null : "The mesh is drawn only on walls and interfaces, since it is so fine.",
            };
    }

    private static MeshSketch Grid(IReadOnlyList<MeshPicture> pictures)
    {
        // A line's ends are nodes too, so an axis has none only if the grid is flat along it.
        double[] Nodes(int axis)
        {
            SortedSet<double> nodes = [];
            foreach (var picture in pictures)
            {
                foreach (var line in picture.Lines)
                {
                    nodes.UnionWith(picture.Horizontal == Si.AxisName(axis) ? line.X : []);
                    nodes.UnionWith(picture.Vertical == Si.AxisName(axis) ? line.Y : []);
                }
            }

            return [.. nodes];
        }

        var grid = LatticeMesh.Of(Nodes);
        return new($"{string.Join(" × ", grid.Lines.Select(nodes => Math.Max(1, nodes.Length - 1)))} cells")
        {
            Grid = grid,
        };
    }
}
