using GpuCem.Engine;
using GpuCem.Formats;

namespace GpuCem.Tests.LargeRuns;

/// <summary>Runs whose disk fails, whose folder holds the user's files, or whose snapshots are lost.</summary>
public sealed class DiskFaultTests : IDisposable
{
    private const int NoSpace = 28;

    private const string Cavity = """
        length_unit = "mm"
        band = ["1 GHz", "3 GHz"]
        solver = { steps = 200, checkpoint_every = "1 h" }
        mesh = { cell = 5, uniform = true }
        domain = { min = [-20, -20, -20], max = [20, 20, 20], boundary = "pec" }
        objects = [{ shape = "box", min = [0, 0, -15], max = [10, 5, -15], material = "pec" }]
        ports = [{ type = "lumped", from = [0, 0, -20], to = [0, 0, -15] }]
        monitors = [
          { name = "p", type = "probe", at = [5, 5, 5] },
          { name = "s", type = "field", min = [-20, -20, 0], max = [20, 20, 0], every = 80, frequencies = ["2 GHz"] },
        ]
        """;

    private const string Dipole = """
        band = ["280 MHz", "320 MHz"]
        port_frequencies = ["280 MHz", "320 MHz"]
        solver.method = "mom"
        objects = [{ shape = "wire", from = [0, 0, -0.24], to = [0, 0, 0.24], radius = 0.001, material = "pec" }]
        ports = [{ type = "lumped", from = [0, 0, -0.01], to = [0, 0, 0.01] }]
        """;

    private readonly Scratch _scratch = new();

    public void Dispose()
    {
        OutputFile.BeforeChange.Value = null;
        _scratch.Dispose();
    }

    [SkippableTheory]
    [InlineData(Dipole, "ports.1.impedance=75")]
    [InlineData(Cavity, "ports.1.impedance=75")]
    [Trait("Tier", "Long")]
    public void EachWriteFailsInTurn(string text, string earlierSetting)
    {
        Needs.Time();
        var (earlier, unbroken, changes) = Prepare(text, earlierSetting);
        for (int failing = 0; failing < changes; failing++)
        {
            Restore();
            int count = 0;
            Watch(_ => Fail(count++ == failing));
            var failed = _scratch.Run(text);
            Watch(null);
            Assert.True(failed.Status == 4, $"write {failing}: {failed.Error}");
            Assert.Contains("no space left", failed.Error);
            Assert.Equal(failed.Error.Contains("are complete") ? unbroken : earlier, Contents("out"));
            DeleteRescued(failed.Error);
            Assert.Equal(0, _scratch.Run(text, "--resume").Status);
            Assert.Equal(unbroken, Contents("out"));
        }
    }

    /// <summary>An exception that nothing catches leaves the disk as a kill would.</summary>
    [SkippableFact]
    public void AKillDuringTheFinalMoveLeavesOneWholeRun()
    {
        Needs.Time();
        var (earlier, unbroken, changes) = Prepare(Dipole, "ports.1.impedance=75");
        int recovered = 0;
        for (int last = 0; last < changes; last++)
        {
            Restore();
            var (count, isMoving) = (0, false);
            Watch(path =>
            {
                isMoving |= File.Exists(_scratch["out/.gpucem-next"]);
                _ = count++ >= last && isMoving ? throw new InvalidOperationException("killed") : 0;
            });
            _scratch.Run(Dipole);
            Watch(null);
            var left = Contents("out");
            Assert.True(left.All(earlier.Contains) || left.All(unbroken.Contains), "a mixture");
            Assert.True(!File.Exists(_scratch["out/summary.json"]) || left.Count == earlier.Count);
            Assert.True(
                unbroken.SequenceEqual(Contents("out/incomplete-run"))
                    || earlier.SequenceEqual(Contents("out/previous-run"))
            );
            Assert.Equal(0, Scratch.Command("export", _scratch["out"]).Status);
            Assert.Equal(unbroken, Contents("out"));
            Assert.False(Directory.Exists(_scratch["out/previous-run"]));
            recovered += left.Count < earlier.Count ? 1 : 0;
        }

        Assert.InRange(recovered, 4, changes);
    }

    [Fact]
    public void AFinishedSolveIsKeptWhereItCanBe()
    {
        var problem = CaseFile.Parse(Dipole);
        Watch(path => Fail(path.EndsWith("results.h5.part", StringComparison.Ordinal)));
        var error = Assert.Throws<RunFailedException>(() => Study.Run(problem, _scratch["out"], Cpu.Options));
        Assert.Equal(Cpu.Run(problem).Network.S, error.Partial.Network.S);
        Assert.True(File.Exists(_scratch["out/incomplete-run/ports.s1p"]));
        Assert.Contains("ports", ResultsFile.Read(Path.Combine(Rescued(error.Message), "results.h5")).Keys);
        DeleteRescued(error.Message);
    }

    [Theory]
    [InlineData("ports.s1p")]
    [InlineData("report.html")]
    [InlineData("summary.json")]
    [InlineData("results.h5")]
    public void AUsersFileIsNeverOverwritten(string name)
    {
        _scratch.Write($"out/{name}", "mine");
        var refused = _scratch.Run(Dipole);
        Assert.Equal(2, refused.Status);
        Assert.Contains($"{name}: The run would write", refused.Error);
        Assert.Equal("mine", File.ReadAllText(_scratch[$"out/{name}"]));
    }

    [Fact]
    public void ASweepLeavesTheUsersTableAlone()
    {
        _scratch.Write("out/sweep.csv", "width,measured\n");
        var refused = Scratch.Command(
            "sweep",
            _scratch.Write("case.toml", Dipole),
            "--vary",
            "ports.1.impedance=50,75",
            "--out",
            _scratch["out"]
        );
        Assert.Equal(2, refused.Status);
        Assert.Equal("width,measured\n", File.ReadAllText(_scratch["out/sweep.csv"]));
    }

    [Fact]
    public void AFolderThatHasLostItsListIsStillKnownAndItsPlotsAreLeftAlone()
    {
        _scratch.Run(Dipole);
        File.Delete(_scratch["out/.gpucem-files"]);
        string plot = Directory.GetFiles(_scratch["out/plots"])[0];
        File.WriteAllText(plot, "mine");
        var again = _scratch.Run(Dipole);
        Assert.Equal(0, again.Status);
        Assert.Contains("is left alone", again.Error);
        Assert.Equal("mine", File.ReadAllText(plot));
        Assert.True(File.Exists(Path.ChangeExtension(plot, "gpucem.png")));
    }

    [SkippableTheory]
    [InlineData("s_00000080.h5", null)]
    [InlineData("s_00000080.h5", 0)]
    [InlineData("s_00000080.h5", 2000)]
    [InlineData("s.xdmf", null)]
    public void AResumedRunNamesTheSnapshotsThatItHasLost(string name, int? bytesLeft)
    {
        Needs.Time();
        _scratch.Run(Cavity);
        string path = _scratch[$"out/fields/{name}"];
        byte[] bytes = File.ReadAllBytes(path);
        File.Delete(path);
        if (bytesLeft is { } length)
        {
            File.WriteAllBytes(path, bytes[..length]);
        }

        var resumed = _scratch.Run(Cavity, "--resume", "--set", "solver.steps=250");
        Assert.Equal(0, resumed.Status);
        Assert.Matches("left out of the series: .*s_00000080.h5", File.ReadAllText(_scratch["out/summary.json"]));
        string index = File.ReadAllText(_scratch["out/fields/s.xdmf"]);
        Assert.DoesNotContain("s_00000080.h5", index);
        Assert.Contains("s_00000240.h5", index);
    }

    [SkippableTheory]
    [InlineData("\"$@\" 2>/dev/full", 0, "")]
    [InlineData("\"$@\" >/dev/full", 4, "standard output cannot be written: there is no space")]
    [InlineData("ulimit -f 20; DOTNET_EnableWriteXorExecute=0 \"$@\"", 4, "ulimit -f")]
    [InlineData("ulimit -f 8000; \"$@\" --set 'monitors.s.frequencies={from=1e9,to=3e9,count=2000}'", 4, "ulimit -f")]
    public void TheProcessSurvivesABrokenLogAndALimitOnFiles(string script, int status, string message)
    {
        Needs.Time();
        Needs.Program("bash");
        Skip.IfNot(File.Exists("/dev/full"), "There is no /dev/full.");
        string path = _scratch.Write("case.toml", Cavity);
        var run = Outside.Run(
            "bash",
            ["-c", script, "bash", "dotnet", Outside.GpuCem, "run", path, "--out", "out", "--device", "cpu"],
            _scratch.Folder,
            ("TMPDIR", _scratch.Folder)
        );
        Assert.True(run.Status == status, run.Error);
        Assert.Contains(message, run.Error);
        Assert.True(
            File.Exists(_scratch[script.Contains("ulimit") ? "out/incomplete-run/summary.json" : "out/summary.json"])
        );
    }

    [SkippableFact]
    public void WithoutItsGraphicsLibraryARunWarnsAndWritesTheRest()
    {
        Needs.Time();
        string home = Path.GetDirectoryName(Outside.GpuCem);
        foreach (
            string file in Directory
                .GetFiles(home)
                .Where(file =>
                    file.EndsWith(".dll", StringComparison.Ordinal)
                    || file.EndsWith("gpucem.runtimeconfig.json", StringComparison.Ordinal)
                )
        )
        {
            File.Copy(file, _scratch[Path.GetFileName(file)]);
        }

        // A small budget makes the collector run, and with it any finalizer.
        var run = Outside.Run(
            "dotnet",
            [_scratch["gpucem.dll"], "run", _scratch.Write("case.toml", Cavity), "--out", "out"],
            _scratch.Folder,
            ("DOTNET_GCgen0size", "10000")
        );
        Assert.True(run.Status == 0, run.Error);
        Assert.Contains("warning: The plots are missing", run.Error);
        Assert.Contains("The plots are missing", File.ReadAllText(_scratch["out/report.html"]));
    }

    private static void Fail(bool fails) => _ = fails ? throw new IOException("No space left on device", NoSpace) : 0;

    private static string Rescued(string message) =>
        System.Text.RegularExpressions.Regex.Match(message, @"are in (\S+gpucem-results-\w+)").Groups[1].Value;

    private static void DeleteRescued(string message)
    {
        if (Rescued(message) is { Length: > 0 } folder)
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    /// <summary>Sees every change inside the folder of results.</summary>
    private void Watch(Action<string> see) =>
        OutputFile.BeforeChange.Value = path =>
        {
            if (path.StartsWith(_scratch["out"], StringComparison.Ordinal))
            {
                see?.Invoke(path);
            }
        };

    /// <summary>
    /// The contents of an earlier run and of an unbroken one after it, and the changes that the second makes.
    /// </summary>
    private (List<string> Earlier, List<string> Unbroken, int Changes) Prepare(string text, string earlierSetting)
    {
        Assert.Equal(0, _scratch.Run(text, "--set", earlierSetting).Status);
        Directory.Move(_scratch["out"], _scratch["earlier"]);
        Restore();
        int changes = 0;
        Watch(_ => Interlocked.Increment(ref changes));
        Assert.Equal(0, _scratch.Run(text).Status);
        Watch(null);
        Assert.NotEqual(Contents("earlier"), Contents("out"));
        return (Contents("earlier"), Contents("out"), changes);
    }

    private void Restore()
    {
        if (Directory.Exists(_scratch["out"]))
        {
            Directory.Delete(_scratch["out"], recursive: true);
        }

        foreach (
            string file in Directory
                .GetFiles(_scratch["earlier"], "*", SearchOption.AllDirectories)
                .Where(file => !file.Contains("checkpoint"))
        )
        {
            string copy = _scratch[Path.Combine("out", Path.GetRelativePath(_scratch["earlier"], file))];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    /// <summary>
    /// Each file of a run with a digest of it. The summary and the report hold times, so only their names count.
    /// </summary>
    private List<string> Contents(string folder) =>
        !Directory.Exists(_scratch[folder])
            ? []
            :
            [
                .. from file in Directory.GetFiles(_scratch[folder], "*", SearchOption.AllDirectories)
                let name = Path.GetRelativePath(_scratch[folder], file)
                where
                    !name.StartsWith('.')
                    && !name.StartsWith("checkpoint", StringComparison.Ordinal)
                    && !name.Contains("-run")
                orderby name
                select name is "summary.json" or "report.html"
                    ? name
                    : $"{name} "
                        + $"{Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(file)))}",
            ];
}
