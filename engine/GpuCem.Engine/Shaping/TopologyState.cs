using System.Security.Cryptography;
using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Engine;

/// <summary>
/// The file in which an optimisation keeps its state after each design, so that it can be killed. It also marks the
/// study's other files as its own, and holds the folder against a second study.
/// </summary>
internal sealed class TopologyState(string folder, string fingerprint, Action<string>? onWarning) : IDisposable
{
    public const string FileName = "design.state";

    private readonly string _path = Path.Combine(folder, FileName);
    private FileStream? _lock;

    private static ReadOnlySpan<byte> Magic => "GpuCem design 1\n"u8;

    /// <summary>Takes the folder, and loads the state if it is whole and of the same case.</summary>
    /// <exception cref="BadInputException">The user has a file where the study would write.</exception>
    public void Restore(Action<Archive> keep)
    {
        StudyFolder.Guarded(folder, Lock);
        byte[] bytes = File.Exists(_path) ? File.ReadAllBytes(_path) : [];
        if (!bytes.AsSpan().StartsWith(Magic))
        {
            StudyFolder.RequireFree(folder, TopologyFiles.Names.Append(FileName), "optimisation of a design");
            return;
        }

        int head = Math.Min(bytes.Length, Magic.Length + SHA256.HashSizeInBytes);
        var archive = new Archive(new MemoryStream(bytes, head, bytes.Length - head), isLoading: true, _path);
        if (!bytes.AsSpan(Magic.Length..head).SequenceEqual(SHA256.HashData(bytes.AsSpan(head))))
        {
            onWarning?.Invoke($"{_path} is damaged, so the optimisation starts from the beginning.");
        }
        else if (archive.Text("") != fingerprint)
        {
            onWarning?.Invoke($"The case has changed since the optimisation in {folder}, which this one replaces.");
        }
        else
        {
            keep(archive);
        }
    }

    public void Save(Action<Archive> keep)
    {
        using var state = new MemoryStream();
        var archive = new Archive(state, isLoading: false, _path);
        archive.Text(fingerprint);
        keep(archive);
        StudyFolder.Guarded(folder, () => OutputFile.Write(_path, stream =>
            {
                stream.Write(Magic);
                stream.Write(SHA256.HashData(state.GetBuffer().AsSpan(0, (int)state.Length)));
                state.WriteTo(stream);
            }));
    }

    public void Dispose() => _lock?.Dispose();

    private void Lock()
    {
        string path = Path.Combine(OutputFile.CreateFolder(folder), ".gpucem-design-lock");
        try
        {
            _lock = new(
                path,
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None,
                1,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException error) when (DiskFault.IsLock(error))
        {
            throw new IOException("another optimisation is using it");
        }
    }
}
