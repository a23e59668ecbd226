namespace GpuCem.Formats;

/// <summary>Writes the data files of a run.</summary>
public static class ResultFiles
{
    /// <summary>
    /// Writes <c>results.h5</c>, <c>summary.json</c>, <c>ports.sNp</c>, and field phasors for ParaView under
    /// <c>fields</c>.
    /// </summary>
    public static void Write(Results results, string folder)
    {
        // The small files go first, so that a disk too full for the rest still keeps them.
        OutputFile.CreateFolder(folder);
        OutputFile.WriteText(Path.Combine(folder, "summary.json"), SummaryFile.ToJson(results.Summary) + "\n");
        if (results.Network is { } network)
        {
            OutputFile.WriteText(
                Path.Combine(folder, $"ports.s{network.ReferenceImpedance.Length}p"),
                TouchstoneFile.Format(network, results.Summary.Warnings)
            );
            if (network.SAt50Ohms is { } renormalised)
            {
                var plain = network with
                {
                    S = renormalised,
                    PortImpedance = null,
                    ReferenceImpedance = [.. network.ReferenceImpedance.Select(_ => 50.0)],
                };
                OutputFile.WriteText(
                    Path.Combine(folder, $"ports_50ohm.s{network.ReferenceImpedance.Length}p"),
                    TouchstoneFile.Format(plain, results.Summary.Warnings)
                );
            }
        }

        foreach (var inversion in results.Items.OfType<InversionResult>())
        {
            FieldTable.Write(inversion, folder);
        }

        ResultsFile.Write(results, Path.Combine(folder, "results.h5"));
        PhasorSeries.Write(results, Path.Combine(folder, OutputFolder.SnapshotsName));
    }

    /// <summary>The files that a run of a problem writes straight into its folder.</summary>
    internal static string[] Names(Problem problem) =>
        [
            "results.h5",
            "summary.json",
            "report.html",
            .. problem.Ports.Count > 0 ? [$"ports.s{problem.Ports.Count}p"] : (string[])[],
        ];

    /// <summary>
    /// Whether a file is as GpuCem writes one of its name. A copied folder may have lost the list that says so.
    /// </summary>
    internal static bool IsOwn(string path)
    {
        const int Window = 1 << 20;
        string[] marks = Path.GetExtension(path) switch
        {
            ".h5" => ["HDF", "format", "axes", "units"],
            ".json" => ["\"method\"", "\"estimated_memory_bytes\""],
            ".html" => ["<h2>How the run was made</h2>", "<th>GpuCem</th>"],
            _ => ["! Note: S-parameters from GpuCem"],
        };
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var file = File.OpenRead(path);
        var (head, tail) = (new byte[Math.Min(Window, file.Length)], new byte[Math.Min(Window, file.Length)]);
        file.ReadExactly(head);
        file.Seek(-tail.Length, SeekOrigin.End);
        file.ReadExactly(tail);
        string ends = System.Text.Encoding.Latin1.GetString([.. head, .. tail]);
        return marks.All(ends.Contains);
    }
}
