using System.Text;
using System.Text.Json;
using GpuCem.Formats;

namespace GpuCem.Engine;

/// <summary>
/// The solves of an optimisation, a line each, added as they finish. A search is repeatable, so after a kill it starts
/// again and finds here all that it had solved.
/// </summary>
internal sealed class TrialJournal
{
    private const string FileName = "optimization.jsonl",
        Mark = "{\"gpucem_optimization\":";

    private const long MostBytes = 1_000_000_000;

    private readonly string _folder;
    private readonly string _head;
    private readonly StudyCrew _crew;
    private readonly Dictionary<string, Trial> _known = [];
    private bool _isBegun;

    /// <exception cref="BadInputException">The user has a file where the study would write.</exception>
    public TrialJournal(string folder, string fingerprint, StudyCrew crew)
    {
        (_folder, _crew, _head) = (folder, crew, $"{Mark}\"{fingerprint}\"}}");
        crew.FromLeader(Read).ForEach(trial => _known[trial.Key] = trial);
        _isBegun = _known.Count > 0;
    }

    private string File => Path.Combine(_folder, FileName);

    public Trial? Find(string key) => _known.GetValueOrDefault(key);

    /// <summary>Each entry starts its line, so that one cut off by a kill spoils no other.</summary>
    public void Add(Trial trial)
    {
        if (!_crew.IsLeader || trial.MayPass)
        {
            return;
        }

        StudyFolder.Guarded(_folder, () =>
        {
            if (!_isBegun)
            {
                OutputFile.CreateFolder(_folder);
                OutputFile.WriteText(File, _head);
                _isBegun = true;
            }

            byte[] line = Encoding.UTF8.GetBytes("\n" + JsonSerializer.Serialize(trial, PointRecord.Json));
            OutputFile.Extend(File, FileMode.Append, 0, stream => stream.Write(line));
        });
    }

    private static Trial? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<Trial>(line, PointRecord.Json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private List<Trial> Read()
    {
        List<Trial> trials = [];
        StudyFolder.Guarded(_folder, () =>
        {
            var lines = new FileInfo(File) is { Exists: true, Length: <= MostBytes }
                ? System.IO.File.ReadLines(File)
                : [];
            string? head = lines.FirstOrDefault();
            if (head?.StartsWith(Mark, StringComparison.Ordinal) != true)
            {
                StudyFolder.RequireFree(_folder, [FileName, .. OptimizationFiles.Names], "optimisation");
            }

            trials.AddRange(head == _head ? lines.Skip(1).Select(Parse).OfType<Trial>() : []);
        });
        return trials;
    }
}
