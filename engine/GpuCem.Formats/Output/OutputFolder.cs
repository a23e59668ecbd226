namespace GpuCem.Formats;

/// <summary>
/// A folder of results that a failed run cannot damage. A run writes into a subfolder, and its files replace those of the
/// run before only when it has finished. Files that no run wrote are left alone.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    public const string SnapshotsName = "fields";

    private const string ManifestName = ".gpucem-files";
    private const string AbandonedName = "abandoned-run";

    private readonly string _path;
    private readonly FileStream _lock;

    /// <param name="resume">Whether to keep the checkpoint, and what its run had written.</param>
    public OutputFolder(string path, bool resume = false)
    {
        _path = Path.GetFullPath(path);
        Staging = Path.Combine(_path, "incomplete-run");
        Checkpoint = CheckpointOf(_path);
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

        IsResuming = resume && Checkpoint.Exists;
        if (!resume && Checkpoint.Exists && (Directory.Exists(Staging) || !Checkpoint.IsOfResults))
        {
            SetAside = Path.Combine(_path, AbandonedName);
            Delete(SetAside);
            Directory.CreateDirectory(SetAside);
            Directory.CreateDirectory(Staging);
            Array.ForEach([Checkpoint.Location, Staging], part => Directory.Move(part, Path.Combine(SetAside, Path.GetFileName(part))));
        }

        if (!IsResuming)
        {
            Checkpoint.Clear();
            Delete(Staging);
        }

        Directory.CreateDirectory(Staging);
    }

    public CheckpointFolder Checkpoint { get; }

    /// <summary>Whether there is a checkpoint to continue from.</summary>
    public bool IsResuming { get; }

    /// <summary>Where an unfinished run was moved to, if this one starts again in its place.</summary>
    public string? SetAside { get; }

    /// <summary>The snapshots of the finished run that the checkpoint belongs to, if it is of one.</summary>
    public string? EarlierSnapshots => Checkpoint.IsOfResults ? Path.Combine(_path, SnapshotsName) : null;

    public static CheckpointFolder CheckpointOf(string path) => new(Path.Combine(Path.GetFullPath(path), "checkpoint"));

    /// <summary>Where the run writes, and where its files stay if it fails.</summary>
    public string Staging { get; }

    /// <summary>Moves the run's files into the folder, and removes those that only the run before had.</summary>
    /// <param name="keepCheckpoint">Whether the run may be lengthened later.</param>
    public void Commit(bool keepCheckpoint = false)
    {
        string manifest = Path.Combine(_path, ManifestName);
        string[] earlier = File.Exists(manifest) ? File.ReadAllLines(manifest) : [];
        string[] files = [.. Directory.EnumerateFiles(Staging, "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(Staging, file).Replace('\\', '/')).Order(StringComparer.Ordinal)];
        string[] kept = [.. files.Union(earlier.Where(file => Checkpoint.IsOfResults && file.StartsWith(SnapshotsName + "/", StringComparison.Ordinal)))];
        File.WriteAllLines(manifest, earlier.Union(files));
        foreach (string stale in earlier.Except(kept).Select(file => Path.GetFullPath(file, _path)))
        {
            if (stale.StartsWith(_path + Path.DirectorySeparatorChar, StringComparison.Ordinal) && File.Exists(stale))
            {
                File.Delete(stale);
            }
        }

        Checkpoint.MarkOfResults();

        // The summary goes last, since its presence says that the rest is there.
        foreach (string file in files.OrderBy(file => file == "summary.json"))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(_path, file))!);
            File.Move(Path.Combine(Staging, file), Path.Combine(_path, file), overwrite: true);
        }

        File.WriteAllLines(manifest, kept);
        Delete(Staging);
        Delete(Path.Combine(_path, AbandonedName));
        if (!keepCheckpoint)
        {
            Checkpoint.Clear();
        }
    }

    public void Dispose()
    {
        if (Directory.Exists(Staging) && !Directory.EnumerateFileSystemEntries(Staging).Any())
        {
            Directory.Delete(Staging);
        }

        _lock.Dispose();
    }

    private static void Delete(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
