using System.Text.Json.Nodes;
using GpuCem.Formats;

namespace GpuCem.Engine;

/// <summary>A folder with one run's usual files, and those of the study that it belongs to.</summary>
internal static class StudyFolder
{
    /// <summary>Turns a fault of the disk into a failure of the run.</summary>
    public static void Guarded(string folder, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            throw new RunFailedException(
                Failure.Unavailable,
                $"The study cannot be written to '{folder}': {DiskFault.Explain(error)}",
                cause: error
            );
        }
    }

    /// <exception cref="BadInputException">The folder has a file of one of the names.</exception>
    public static void RequireFree(string folder, IEnumerable<string> names, string study)
    {
        if (names.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new BadInputException(
                new Origin(taken),
                $"No {study} wrote this file, or it is damaged. Move it away, or choose another folder with --out."
            );
        }
    }

    /// <summary>When the run's results were written, by which a study knows them as its own.</summary>
    public static long Written(string folder) => File.GetLastWriteTimeUtc(Path.Combine(folder, "results.h5")).Ticks;

    public static void AddToSummary(string folder, Action<JsonNode> add)
    {
        string path = Path.Combine(folder, "summary.json");
        var summary = JsonNode.Parse(File.ReadAllText(path))!;
        add(summary);
        OutputFile.WriteText(path, summary.ToJsonString(new() { WriteIndented = true }) + "\n");
    }
}
