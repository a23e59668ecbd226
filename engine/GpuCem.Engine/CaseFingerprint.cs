using System.Security.Cryptography;
using System.Text;
using GpuCem.Formats;

namespace GpuCem.Engine;

/// <summary>Tells whether a study has solved exactly this case before.</summary>
internal static class CaseFingerprint
{
    /// <summary>A case, and a hash of the release, the settings and all the files that it reads.</summary>
    public static (Problem Problem, string Fingerprint) Load(string casePath, string[] settings)
    {
        var (problem, files) = CaseFile.LoadWithFiles(casePath, settings);
        return (problem, Of(settings, files));
    }

    /// <summary>The same hash of any texts and files.</summary>
    public static string Of(IEnumerable<string> settings, IEnumerable<string> files)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(
            Encoding.UTF8.GetBytes(string.Join('\n', [$"{typeof(Sweep).Assembly.GetName().Version}", .. settings]))
        );
        foreach (string file in files)
        {
            using var stream = File.OpenRead(file);
            hash.AppendData(SHA256.HashData(stream));
        }

        return Convert.ToHexString(hash.GetHashAndReset());
    }
}
