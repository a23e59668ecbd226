using System.Text.Encodings.Web;
using System.Text.Json;

namespace GpuCem.Formats;

/// <summary>Reads TOML case files, and NEC decks where the name ends in <c>.nec</c>.</summary>
public static class CaseFile
{
    /// <summary>Reads a case, with the meshes and tables that it names.</summary>
    /// <param name="settings">Overrides such as <c>solver.steps=400</c> or, for a parameter, <c>width=12</c>.</param>
    /// <exception cref="BadInputException">It lists every mistake, each with its line.</exception>
    public static Problem Load(string path, params IEnumerable<string> settings) =>
        LoadWithFiles(path, settings).Problem;

    /// <summary>
    /// Reads a case from text. The path names it in messages, and other files are looked for beside it.
    /// </summary>
    /// <exception cref="BadInputException">It lists every mistake, each with its line.</exception>
    public static Problem Parse(string text, string path = "case.toml", params IEnumerable<string> settings) =>
        Read(text, path, settings).Problem;

    /// <summary>The JSON Schema of case files, for editors.</summary>
    public static string Schema()
    {
        var schema = CaseTable.Describe(RootSection.Read);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "GpuCem case");
        return schema.ToJsonString(
            new JsonSerializerOptions
            {
                WriteIndented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        );
    }

    /// <summary>Also gives every file that the problem came from.</summary>
    internal static (Problem Problem, IReadOnlyList<string> Files) LoadWithFiles(
        string path,
        IEnumerable<string> settings
    )
    {
        var (problem, files) = Read(InputFile.ReadText(path, Limits.CaseBytes), path, settings);
        return (problem, [path, .. files]);
    }

    private static (Problem Problem, IReadOnlyList<string> Files) Read(
        string text,
        string path,
        IEnumerable<string> settings
    )
    {
        if (!NecDeck.IsDeck(path))
        {
            return Read(TomlTree.Parse(text, path), path, settings);
        }

        var findings = new Findings();
        var (runs, others) = NecDeck.Translate(text, path, settings, findings);
        var problems = runs.ConvertAll(run => Read(run, path, others).Problem);
        return (
            problems[0] with
            {
                LaterRuns = problems[1..],
                Notes = [.. findings.Warnings, .. problems[0].Notes],
            },
            []
        );
    }

    private static (Problem Problem, IReadOnlyList<string> Files) Read(
        MapNode root,
        string path,
        IEnumerable<string> settings
    )
    {
        foreach (string setting in settings)
        {
            Overrides.Apply(root, setting);
        }

        var context = new CaseContext(Path.GetDirectoryName(path) ?? "");
        var problem = CaseTable.Read(root, context, RootSection.Read, keepUnsound: true);
        problem = ObjectSwitches.Apply(problem, context);
        ProblemRules.Check(problem, context.Findings);
        foreach (var material in context.Materials.Values)
        {
            MaterialRules.Check(material, context.Findings);
        }

        context.Findings.ThrowIfRefused();
        return (problem with { Notes = [.. context.Findings.Warnings] }, context.Files);
    }
}
