using System.Text.Json;
using GpuCem.Formats;

namespace GpuCem.Engine;

/// <summary>What is kept of the run on one mesh.</summary>
/// <param name="Size">Its cells or unknowns.</param>
internal sealed record MeshRecord(
    double Refine,
    long Size,
    double Seconds,
    IReadOnlyList<Highlight> Numbers,
    IReadOnlyList<string> Warnings
);

/// <summary>
/// The meshes that a convergence study has solved. It is saved at each change, so the study can be killed.
/// </summary>
internal sealed class ConvergenceHistory
{
    private const string FileName = "convergence.json";

    private const long MostBytes = 10_000_000;

    private readonly string _folder;
    private readonly StudyCrew _crew;
    private Saved _saved;

    private ConvergenceHistory(string folder, StudyCrew crew, Saved saved) =>
        (_folder, _crew, _saved) = (folder, crew, saved);

    public List<MeshRecord> Meshes => _saved.Meshes;

    /// <summary>That of the runs, if the study has lengthened them.</summary>
    public double? Duration => _saved.Duration;

    /// <summary>
    /// The history in a folder if it is of the same case and its last run is still there, or else a new one.
    /// </summary>
    /// <exception cref="BadInputException">The user has a file where the study would write.</exception>
    public static ConvergenceHistory Open(string folder, string fingerprint, StudyCrew crew) =>
        new(folder, crew, crew.FromLeader(() => Find(folder, fingerprint)));

    /// <summary>Whether an earlier try at a mesh has left its checkpoint.</summary>
    public bool Resumes(double refine) =>
        _saved.Running == refine && _crew.FromLeader(() => OutputFolder.CheckpointOf(_folder).Exists);

    public void Begin(double refine) => Save(_saved with { Running = refine });

    public void Lengthen(double duration) => Save(_saved with { Duration = duration, Running = null });

    public void Add(IEnumerable<MeshRecord> meshes) =>
        Save(_saved with { Meshes = [.. Meshes, .. meshes], Running = null, Written = StudyFolder.Written(_folder) });

    private static Saved Find(string folder, string fingerprint)
    {
        var found = Read(Path.Combine(folder, FileName));
        if (found is null)
        {
            StudyFolder.RequireFree(folder, [.. ConvergenceFiles.Names, FileName], "convergence study");
        }

        // A run that had finished when the study was killed has replaced the results, and is solved again.
        bool isOwn =
            found?.Fingerprint == fingerprint
            && (found.Running is not null || found.Written == StudyFolder.Written(folder));
        return isOwn ? found! : new(Hdf5.Format, fingerprint, [], null, null, 0);
    }

    private static Saved? Read(string path)
    {
        try
        {
            return new FileInfo(path).Length > MostBytes
                ? null
                : JsonSerializer.Deserialize<Saved>(File.ReadAllText(path), PointRecord.Json);
        }
        catch (Exception error) when (error is IOException or JsonException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void Save(Saved saved)
    {
        _saved = saved;
        void Write() =>
            OutputFile.WriteText(
                Path.Combine(OutputFile.CreateFolder(_folder), FileName),
                JsonSerializer.Serialize(saved, PointRecord.Json)
            );
        _crew.OnLeader(() => StudyFolder.Guarded(_folder, Write));
    }

    /// <param name="Running">The mesh that is being solved, if any.</param>
    /// <param name="Written">When the results of the last mesh were written.</param>
    private sealed record Saved(
        int Format,
        string Fingerprint,
        List<MeshRecord> Meshes,
        double? Duration,
        double? Running,
        long Written
    );
}
