using System.Text;
using System.Text.RegularExpressions;

namespace GpuCem.Formats;

/// <summary>Safe names for output files, and a way to write them that never leaves half a file.</summary>
internal static partial class OutputFile
{
    /// <summary>A user's name as a file name that means the same on every system. Other characters become <c>%XX</c>.</summary>
    public static string Safe(string name)
    {
        var safe = new StringBuilder();
        foreach (var (index, rune) in name.EnumerateRunes().Index())
        {
            bool isPlain = Rune.IsLetterOrDigit(rune) || rune.Value is '_' or '-' or '+' or '=' || index > 0 && rune.Value is '.' or ' ';
            safe.Append(isPlain && (index > 0 || !WindowsDevice().IsMatch(name))
                ? rune.ToString()
                : string.Concat(Encoding.UTF8.GetBytes(rune.ToString()).Select(code => $"%{code:X2}")));
        }

        return safe.ToString();
    }

    /// <summary>Has a temporary file written, and then renames it.</summary>
    public static void Replace(string path, Action<string> write)
    {
        string temporary = path + ".part";
        try
        {
            write(temporary);
            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public static void WriteText(string path, string text) => Replace(path, temporary => File.WriteAllText(temporary, text));

    [GeneratedRegex(@"^(con|prn|aux|nul|com\d|lpt\d)(\.|$)", RegexOptions.IgnoreCase)]
    private static partial Regex WindowsDevice();
}
