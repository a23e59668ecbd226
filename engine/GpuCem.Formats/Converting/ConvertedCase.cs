namespace GpuCem.Formats;

/// <summary>Another program's model as a case, as <c>gpucem convert</c> writes it.</summary>
public sealed class ConvertedCase
{
    private readonly Func<string, string> _text;
    private readonly Func<string, IReadOnlyDictionary<string, byte[]>> _files;
    private readonly string _stem;

    private ConvertedCase(
        string stem,
        IReadOnlyList<string> warnings,
        Func<string, string> text,
        Func<string, IReadOnlyDictionary<string, byte[]>> files
    ) => (_stem, Warnings, _text, _files) = (stem, warnings, text, files);

    /// <summary>The text of the case file. Its comments repeat the warnings.</summary>
    public string Text => _text(_stem);

    /// <summary>The waveforms and voxels that <see cref="Text"/> expects beside it, by their names.</summary>
    public IReadOnlyDictionary<string, byte[]> Files => _files(_stem);

    /// <summary>Whatever was left out or changed, each with its line in the model.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// Reads a NEC deck (<c>.nec</c>), a gprMax input file (<c>.in</c>) or an openEMS model (<c>.xml</c>). No code in
    /// a model is ever run.
    /// </summary>
    /// <param name="settings">Overrides of the case's keys, and for a deck those of <see cref="NecDeck"/>.</param>
    /// <exception cref="BadInputException">The model has mistakes, or is of another kind.</exception>
    public static ConvertedCase From(string path, params IEnumerable<string> settings)
    {
        string stem = Path.GetFileNameWithoutExtension(path);
        if (NecDeck.IsDeck(path))
        {
            string text = NecDeck.ToCase(path, settings);
            return new(stem, [], _ => text, _ => new Dictionary<string, byte[]>());
        }

        var draft = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".in" => GprMaxModel.Convert(path),
            ".xml" => OpenEmsModel.Convert(path),
            _ => throw new BadInputException(
                new Origin(path),
                "The name of a NEC deck ends in .nec, that of a gprMax input file in .in, and that of an openEMS "
                    + "model in .xml. Rename the file."
            ),
        };
        draft.Finish(settings);
        return new(stem, draft.Warnings, draft.Text, draft.Files);
    }

    /// <summary>Reads a gprMax input file as a scan of so many traces, which is what gprMax's option -n runs.</summary>
    /// <param name="settings">Overrides of the case's keys.</param>
    /// <exception cref="BadInputException">The model has mistakes, is of another kind, or does not move.</exception>
    public static ConvertedCase ScanFrom(string path, int traces, params IEnumerable<string> settings)
    {
        if (traces is < 1 or > ScanSettings.MostTraces || !path.EndsWith(".in", StringComparison.OrdinalIgnoreCase))
        {
            throw new BadInputException(
                new Origin(path),
                $"A scan is made from a gprMax input file (.in), and has from 1 to {ScanSettings.MostTraces} traces."
            );
        }

        var draft = GprMaxModel.Convert(path, traces);
        draft.Finish(settings);
        return new(Path.GetFileNameWithoutExtension(path), draft.Warnings, draft.Text, draft.Files);
    }

    /// <summary>Writes the case, and beside it the files that it needs, which are named after it.</summary>
    /// <exception cref="BadInputException">One of those files exists. Nothing is written.</exception>
    public void Save(string path)
    {
        if (Path.GetFileName(path).Length == 0 || Path.Exists(path))
        {
            throw new BadInputException(null, "--out needs the name of a file that does not exist yet.");
        }

        var (folder, stem) = (Path.GetDirectoryName(path)!, Path.GetFileNameWithoutExtension(path));
        var files = _files(stem).ToDictionary(file => Path.Combine(folder, file.Key), file => file.Value);
        if (files.Keys.FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new BadInputException(
                new Origin(taken),
                "The case needs a file of this name, and there is one already. Give the case another name."
            );
        }

        files.ToList().ForEach(file => OutputFile.WriteBytes(file.Key, file.Value));
        OutputFile.WriteText(path, _text(stem));
    }
}
