namespace GpuCem.Formats;

/// <summary>Reads surfaces of triangles from mesh files.</summary>
public static class SurfaceFile
{
    internal const string Formats = "STL or OBJ";

    /// <summary>Reads a surface by its file's extension.</summary>
    /// <param name="unit">What 1 in the file is, in metres.</param>
    /// <exception cref="BadInputException">The file is missing, damaged or of another kind.</exception>
    public static TriangleMesh Load(string path, double unit = 1)
    {
        var mesh = Read(path, null);
        return mesh with { Vertices = [.. mesh.Vertices.Select(vertex => unit * vertex)] };
    }

    internal static TriangleMesh Read(string path, Origin? namedAt)
    {
        Func<byte[], string, TriangleMesh> read = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".stl" => StlReader.Read,
            ".obj" => ObjReader.Read,
            _ => throw new BadInputException(namedAt ?? new(path), $"'{path}' does not end like a mesh file. Export it as {Formats}."),
        };
        var mesh = read(InputFile.ReadBytes(path, Limits.MeshBytes, namedAt), path);
        return mesh.Triangles.Count > 0 ? mesh : throw new BadInputException(new Origin(path), "The file holds no triangles. Export the surface again.");
    }
}
