namespace GpuCem.Formats;

/// <summary>
/// A folder of results that a failed run cannot damage. A run writes into a subfolder, and its files replace those of the
/// run before only when it has finished. Files that no run wrote are left alone.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string ManifestName = ".gpucem-files";

    private readonly string _path;
    private readonly FileStream _lock;

    public OutputFolder(string path)
    {
        _path = Path.GetFullPath(path);
        Staging = Path.Combine(_path, "incomplete-run");
        Directory.CreateDirectory(_path);
        string lockPath = Path.Combine(_path, ".gpucem-lock");
        try
        {
            _lock = new(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(lockPath))
        {
            throw new IOException("another run is using it", error);
        }

        if (Directory.Exists(Staging))
        {
            Directory.Delete(Staging, recursive: true);
        }

        Directory.CreateDirectory(Staging);
    }

    /// <summary>Where the run writes, and where its files stay if it fails.</summary>
    public string Staging { get; }

    /// <summary>Moves the run's files into the folder, and removes those that only the run before had.</summary>
    public void Commit()
    {
        string manifest = Path.Combine(_path, ManifestName);
        string[] earlier = File.Exists(manifest) ? File.ReadAllLines(manifest) : [];
        string[] files = [.. Directory.EnumerateFiles(Staging, "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(Staging, file).Replace('\\', '/')).Order(StringComparer.Ordinal)];
        File.WriteAllLines(manifest, earlier.Union(files));
        foreach (string stale in earlier.Except(files).Select(file => Path.GetFullPath(file, _path)))
        {
            if (stale.StartsWith(_path + Path.DirectorySeparatorChar, StringComparison.Ordinal) && File.Exists(stale))
            {
                File.Delete(stale);
            }
        }

        // The summary goes last, since its presence says that the rest is there.
        foreach (string file in files.OrderBy(file => file == "summary.json"))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(_path, file))!);
            File.Move(Path.Combine(Staging, file), Path.Combine(_path, file), overwrite: true);
        }

        File.WriteAllLines(manifest, files);
        Directory.Delete(Staging, recursive: true);
    }

    public void Dispose()
    {
        if (Directory.Exists(Staging) && !Directory.EnumerateFileSystemEntries(Staging).Any())
        {
            Directory.Delete(Staging);
        }

        _lock.Dispose();
    }
}
